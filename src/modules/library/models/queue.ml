(* Queue. *)

exception Empty

type 'a t = { mutable items : 'a list }

let create () = { items = [] }
let length queue = list_length queue.items
let is_empty queue = queue.items = []
let clear queue = queue.items <- []

(* Cells are linked in place, so a walk that is under way meets what is added. *)
external link : 'a list -> 'a list -> 'a list = "%size_link"

let add last queue = queue.items <- link queue.items [ last ]
let push = add
let peek queue = match queue.items with first :: _ -> first | [] -> raise Empty
let peek_opt queue = match queue.items with first :: _ -> Some first | [] -> None
let top = peek
let take queue = match queue.items with first :: others -> queue.items <- others; first | [] -> raise Empty
let take_opt queue = match queue.items with first :: others -> queue.items <- others; Some first | [] -> None
let pop = take
let drop queue = ignore (take queue)
let copy queue = { items = reversed (List.rev queue.items) }
let iter visit queue = walk queue (fun () it -> visit it) () queue.items
let fold step state queue = walk queue step state queue.items
let transfer source target = target.items <- link target.items source.items; source.items <- []
let to_seq queue = List.to_seq queue.items
let add_seq queue items = Seq.iter (fun it -> add it queue) items
let of_seq items = { items = List.of_seq items }
