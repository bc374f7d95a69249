(* Stack. *)

exception Empty

type 'a t = { mutable items : 'a list }

let create () = { items = [] }
let length stack = list_length stack.items
let is_empty stack = stack.items = []
let clear stack = stack.items <- []
let push first stack = stack.items <- first :: stack.items
let top stack = match stack.items with first :: _ -> first | [] -> raise Empty
let top_opt stack = match stack.items with first :: _ -> Some first | [] -> None
let pop stack = match stack.items with first :: others -> stack.items <- others; first | [] -> raise Empty
let pop_opt stack = match stack.items with first :: others -> stack.items <- others; Some first | [] -> None
let drop stack = ignore (pop stack)
let copy stack = { items = stack.items }
let iter visit stack = List.iter visit stack.items
let fold step state stack = List.fold_left step state stack.items
let to_seq stack = List.to_seq stack.items
let add_seq stack items = Seq.iter (fun it -> push it stack) items
let of_seq items = let stack = create () in add_seq stack items; stack
