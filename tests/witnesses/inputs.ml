(* Each function named [slow_...] is quadratic on some input that its type allows. *)
module Names = Map.Make (String)
module Ids = Set.Make (Int)

type seat = { row : int; taken : bool }
type tree = Leaf | Node of tree * int * tree
type folder = { files : string list; inside : folder Names.t }

let add seen item = if List.mem item seen then seen else item :: seen
let slow_only_if_taken seats = List.fold_left (fun rows seat -> if seat.taken then add rows seat.row else rows) [] seats
let slow_if_refused keep items = List.fold_left (fun all item -> if keep item then all else all @ [ item ]) [] items
let slow_with_a_label ?(first = []) ~items () = List.fold_left (fun all item -> all @ [ item ]) first items
let slow_in_a_set ids = Ids.fold (fun id all -> all @ [ id ]) ids []
let slow_in_a_table table = Hashtbl.fold (fun (key : string) (_ : int) all -> all @ [ key ]) table []
let slow_in_a_queue queue = Queue.fold (fun all item -> all @ [ item ]) [] queue
let rec slow_on_the_left = function Leaf -> [] | Node (left, item, right) -> slow_on_the_left left @ (item :: slow_on_the_left right)

let rec slow_on_the_right = function
  | Leaf -> []
  | Node (left, item, right) -> slow_on_the_right right @ (item :: slow_on_the_right left)

let rec slow_through_a_map folder =
  Names.fold (fun _ child all -> slow_through_a_map child @ all) folder.inside folder.files

let slow_on_commas text =
  let all = ref [] in
  String.iter (fun letter -> if letter = ',' then all := !all @ [ letter ]) text;
  !all

let rec slow_on_slashes path =
  let last = String.length path - 1 in
  if last >= 0 && path.[last] = '/' then slow_on_slashes (String.sub path 0 last) else path

module Inner = struct
  let slow_to count =
    let all = ref [] in
    for place = 1 to count do all := !all @ [ place ] done;
    !all
end

(* Its bound is quadratic, but no number is both. *)
let never items = List.fold_left (fun all item -> if item * item = 2 then all @ [ item ] else all) [] items
