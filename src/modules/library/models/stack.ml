(* Stack. *)

exception Empty

type 'a t = { mutable stacked : 'a list }

let create () = { stacked = [] }
let length stack = list_length stack.stacked
let is_empty stack = stack.stacked = []
let clear stack = stack.stacked <- []
let push first stack = stack.stacked <- first :: stack.stacked
let top stack = match stack.stacked with first :: _ -> first | [] -> raise Empty
let top_opt stack = match stack.stacked with first :: _ -> Some first | [] -> None
let pop stack = match stack.stacked with first :: others -> stack.stacked <- others; first | [] -> raise Empty
let pop_opt stack = match stack.stacked with first :: others -> stack.stacked <- others; Some first | [] -> None
let drop stack = ignore (pop stack)
let copy stack = { stacked = stack.stacked }
let iter visit stack = List.iter visit stack.stacked
let fold step state stack = List.fold_left step state stack.stacked
let to_seq stack = List.to_seq stack.stacked
let add_seq stack items = Seq.iter (fun it -> push it stack) items
let of_seq items = let stack = create () in add_seq stack items; stack
