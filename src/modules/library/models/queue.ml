(* Queue. *)

exception Empty

type 'a t = { mutable queued : 'a list }

let create () = { queued = [] }
let length queue = list_length queue.queued
let is_empty queue = queue.queued = []
let clear queue = queue.queued <- []

(* Cells are linked in place, so a walk that is under way meets what is added. *)
external link : 'a list -> 'a list -> 'a list = "%size_link"

let add last queue = queue.queued <- link queue.queued [ last ]
let push = add
let peek queue = match queue.queued with first :: _ -> first | [] -> raise Empty
let peek_opt queue = match queue.queued with first :: _ -> Some first | [] -> None
let top = peek
let take queue = match queue.queued with first :: others -> queue.queued <- others; first | [] -> raise Empty
let take_opt queue = match queue.queued with first :: others -> queue.queued <- others; Some first | [] -> None
let pop = take
let drop queue = ignore (take queue)
let copy queue = { queued = reversed (List.rev queue.queued) }

(* Nothing here is a call. *)
module Cells = struct
  [@@@primitives]

  let rec walk (queue : _ t) step state = function
    | [] -> state
    | first :: others ->
      steps 1;
      let before = mark () in
      let state = step state first in
      if was_written queue before then wander step state else walk queue step state others
end

open Cells

let fold step state queue = trust_visits (); walk queue step state queue.queued
let iter visit queue = fold (fun () item -> visit item) () queue
let transfer source target = target.queued <- link target.queued source.queued; source.queued <- []
let to_seq queue = trust_sequence (); List.to_seq queue.queued
let add_seq queue items = Seq.iter (fun it -> add it queue) items
let of_seq items = { queued = List.of_seq items }
