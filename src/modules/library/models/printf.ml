(* Printf. Each character that is written takes a step. *)

let kfprintf finish channel format =
  pieces format (fun emit -> emit write (fun print -> print channel); finish channel)

let fprintf channel format = pieces format (fun emit -> emit write (fun print -> print channel))
let printf format = fprintf stdout format
let eprintf format = fprintf stderr format
let ikfprintf finish target format = pieces format (fun _ -> finish target)
let ifprintf _ format = pieces format (fun _ -> ())
let ikbprintf = ikfprintf
let ibprintf = ifprintf

let kbprintf finish buffer format =
  pieces format (fun emit -> emit (Buffer.add_string buffer) (fun print -> print buffer); finish buffer)

let bprintf buffer format = kbprintf ignore buffer format

let written emit =
  let text = ref "" in
  let put more = text := text_append !text (paid_text more) in
  emit put (fun print -> put (print ()));
  !text

let sprintf format = pieces format written
let ksprintf finish format = pieces format (fun emit -> finish (written emit))
let kprintf = ksprintf
