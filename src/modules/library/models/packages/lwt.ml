(* Lwt. A continuation runs at most once, and is counted as if it ran at once. Other code may run
   first, so shared state is forgotten there. A continuation that has to wait does not run in this
   call at all, and whoever wakes it can reach what it has captured. *)

open struct
  type 'a t = Fulfilled of 'a | Unfulfilled

  let waits continuation = World.share continuation; unlucky ()
end

type nonrec 'a t = 'a t

let return value : _ t = Fulfilled value
let return_unit = Fulfilled ()
let return_none = Fulfilled None
let return_nil = Fulfilled []
let return_true = Fulfilled true
let return_false = Fulfilled false
let return_some value = Fulfilled (Some value)
let return_ok value = Fulfilled (Ok value)
let return_error reason = Fulfilled (Error reason)
let fail (_ : exn) = Unfulfilled
let fail_with (_ : string) = Unfulfilled
let fail_invalid_arg (_ : string) = Unfulfilled
let of_result = function Ok value -> Fulfilled value | Error reason -> fail reason
let pause () = if unlucky () then Unfulfilled else return_unit

let bind promise next =
  if waits next then Unfulfilled else match promise with Fulfilled value -> next value | Unfulfilled -> Unfulfilled

let map change promise =
  if waits change then Unfulfilled
  else match promise with
    | Fulfilled value -> ( try Fulfilled (change value) with _ -> Unfulfilled)
    | Unfulfilled -> Unfulfilled

let apply start argument = try start argument with _ -> Unfulfilled
let wrap compute = try Fulfilled (compute ()) with _ -> Unfulfilled

let try_bind start next (recover : exn -> _) =
  let promise = apply start () in
  if waits (next, recover) then Unfulfilled
  else match promise with Fulfilled value -> next value | Unfulfilled -> recover (unknown ())

let catch start recover = try_bind start return recover

let finalize start (finish : unit -> unit t) =
  let promise = apply start () in
  if waits finish then Unfulfilled else match finish () with Fulfilled () -> promise | Unfulfilled -> Unfulfilled

let both first second =
  match (first, second) with Fulfilled left, Fulfilled right -> Fulfilled (left, right) | _ -> Unfulfilled

let all promises =
  let rec onto values = function
    | [] -> Fulfilled (reversed values)
    | Fulfilled value :: others -> onto (value :: values) others
    | Unfulfilled :: others -> ignore (onto values others); Unfulfilled
  in
  onto [] promises

let join (promises : unit t list) = steps (list_length promises); pause ()

let choose promises =
  steps (list_length promises);
  match promises with
  | [] -> may_raise (unknown ()); Unfulfilled
  | first :: _ -> contract (fun () -> (list_get promises (unknown ()) : _ t)) (fun () -> first)

(* It also cancels the others, which runs their handlers. *)
let pick promises = disturb (); choose promises

(* The hook for a failure may raise. *)
let async (start : unit -> unit t) = ignore (apply start ()); disturb (); may_raise (unknown ())
let dont_wait start recover = async (fun () -> catch start (fun failure -> return (recover failure)))
let on_success promise (next : _ -> unit) = async (fun () -> map next promise)

module Infix = struct
  let ( >>= ) = bind
  let ( =<< ) next promise = bind promise next
  let ( >|= ) promise change = map change promise
  let ( =|< ) = map
  let ( <&> ) first second = join [ first; second ]
  let ( <?> ) first second = choose [ first; second ]

  module Let_syntax = struct
    let return = return
    let bind promise ~f = bind promise f
    let map promise ~f = map f promise
    let both = both
  end
end

module Syntax = struct
  let ( let* ) = bind
  let ( let+ ) promise change = map change promise
  let ( and* ) = both
  let ( and+ ) = both
end

include Infix

module Let_syntax = struct
  module Let_syntax = Let_syntax
end
