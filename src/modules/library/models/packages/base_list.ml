(* Base's List. Its functions keep the stack small. *)

type 'a t = 'a list

let length = List.length
let is_empty = List.is_empty
let cons = List.cons
let return only = [ only ]
let rev = List.rev
let rev_append = List.rev_append
let append front back = rev_append (reversed front) back
let unordered_append front = function [] -> front | back -> rev_append front back
let to_list (items : _ list) = items
let of_list = to_list
let to_array = Array.of_list
let hd = function first :: _ -> Some first | [] -> None
let tl = function _ :: others -> Some others | [] -> None
let hd_exn = List.hd
let tl_exn = List.tl
let nth items place = if place < 0 then None else List.nth_opt items place
let nth_exn items place = match nth items place with Some item -> item | None -> refuse "nth_exn"
let rec last = function [ only ] -> Some only | _ :: others -> last others | [] -> None
let last_exn items = match last items with Some item -> item | None -> refuse "last"

let fold items ~init ~f = List.fold_left f init items
let fold_left = fold
let fold_right items ~f ~init = List.fold_left (fun state item -> f item state) init (rev items)

let foldi items ~init ~f =
  let rec from place state = function first :: others -> from (place + 1) (f place state first) others | [] -> state in
  from 0 init items

let rec fold_result items ~init ~f =
  match items with
  | [] -> Ok init
  | first :: others -> ( match f init first with Ok init -> fold_result others ~init ~f | Error reason -> Error reason)

let fold_map items ~init ~f = List.fold_left_map f init items
let folding_map items ~init ~f = snd (fold_map items ~init ~f)
let reduce items ~f = match items with first :: others -> Some (List.fold_left f first others) | [] -> None
let reduce_exn items ~f = match items with first :: others -> List.fold_left f first others | [] -> refuse "reduce_exn"
let min_elt items ~compare = reduce items ~f:(fun least item -> if compare least item > 0 then item else least)
let max_elt items ~compare = reduce items ~f:(fun most item -> if compare most item < 0 then item else most)
let iter items ~f = List.iter f items
let iteri items ~f = List.iteri f items
let count items ~f = List.fold_left (fun seen item -> if f item then seen + 1 else seen) 0 items

let rev_map items ~f = List.rev_map f items
let map items ~f = reversed (List.rev_map f items)
let rev_mapi items ~f = foldi items ~init:[] ~f:(fun place made item -> f place item :: made)
let mapi items ~f = reversed (rev_mapi items ~f)
let rev_map_append items rest ~f = List.fold_left (fun made item -> f item :: made) rest items
let filter items ~f = List.filter f items
let filteri items ~f = List.filteri f items
let rev_filter items ~f = reversed (filter items ~f)
let filter_map items ~f = List.filter_map f items
let rev_filter_map items ~f = reversed (filter_map items ~f)
let filter_opt items = List.filter_map Fun.id items
let filter_mapi items ~f = filter_opt (mapi items ~f)
let concat_map items ~f = List.concat_map f items
let concat rows = List.concat_map Fun.id rows
let concat_mapi items ~f = concat (mapi items ~f)
let concat_no_order = concat
let join = concat
let bind = concat_map
let partition_tf items ~f = List.partition f items
let cartesian_product left right = concat_map left ~f:(fun first -> map right ~f:(fun second -> (first, second)))
let intersperse items ~sep = match items with [] -> [] | first :: others -> first :: concat_map others ~f:(fun item -> [ sep; item ])

(* From the last place to the first. *)
let init count ~f =
  let rec onto made place = if place > 0 then onto (f (place - 1) :: made) (place - 1) else made in
  if count < 0 then refuse "init" else onto [] count

let exists items ~f = List.exists f items
let for_all items ~f = List.for_all f items
let mem items wanted ~equal = List.exists (fun item -> equal wanted item) items
let find items ~f = List.find_opt f items
let find_map items ~f = List.find_map f items
let find_mapi items ~f = List.find_mapi f items
let findi items ~f = List.find_mapi (fun place item -> if f place item then Some (place, item) else None) items
let existsi items ~f = Option.is_some (findi items ~f)
let for_alli items ~f = not (existsi items ~f:(fun place item -> not (f place item)))
let find_exn items ~f = match find items ~f with Some item -> item | None -> raise (unknown ())
let find_map_exn items ~f = match find_map items ~f with Some item -> item | None -> raise (unknown ())

let split_n items count =
  let rec onto taken count = function
    | first :: others when count > 0 -> onto (first :: taken) (count - 1) others
    | rest -> (reversed taken, rest)
  in
  onto [] count items

let take items count = fst (split_n items count)
let rec drop items count = match items with _ :: others when count > 0 -> drop others (count - 1) | rest -> rest

let split_while items ~f =
  let rec onto taken = function first :: others when f first -> onto (first :: taken) others | rest -> (reversed taken, rest) in
  onto [] items

let take_while items ~f = fst (split_while items ~f)
let drop_while items ~f = List.drop_while f items
let drop_last items = match rev items with _ :: others -> Some (rev others) | [] -> None
let drop_last_exn items = rev (tl_exn (rev items))

let sub items ~pos ~len =
  if pos < 0 || len < 0 || pos + len > length items then refuse "sub" else take (drop items pos) len

let group items ~break =
  let rec onto groups current previous = function
    | [] -> rev (rev current :: groups)
    | first :: others when break previous first -> onto (rev current :: groups) [ first ] first others
    | first :: others -> onto groups (first :: current) first others
  in
  match items with [] -> [] | first :: others -> onto [] [ first ] first others

let equal = List.equal
let compare = List.compare
let sort items ~compare = List.sort compare items
let stable_sort = sort
let dedup_and_sort items ~compare = List.sort_uniq compare items

let merge left right ~compare =
  let rec onto made left right =
    match (left, right) with
    | x :: xs, y :: ys -> if compare x y <= 0 then onto (x :: made) xs right else onto (y :: made) left ys
    | [], rest | rest, [] -> rev_append made rest
  in
  onto [] left right

(* The lengths are compared before anything else is done. *)
open struct
  let check left right = if List.compare_lengths left right <> 0 then raise (unknown ())
end

let map2_exn left right ~f = check left right; reversed (List.rev_map2 f left right)
let iter2_exn left right ~f = check left right; List.iter2 f left right
let fold2_exn left right ~init ~f = check left right; List.fold_left2 f init left right
let for_all2_exn left right ~f = check left right; List.for_all2 f left right
let exists2_exn left right ~f = check left right; List.exists2 f left right
let zip_exn left right = map2_exn left right ~f:(fun first second -> (first, second))
let unzip pairs = (map pairs ~f:fst, map pairs ~f:snd)

module Assoc = struct
  type ('a, 'b) t = ('a * 'b) list

  let find pairs ~equal key = List.find_map (fun (own, value) -> if equal key own then Some value else None) pairs
  let find_exn pairs ~equal key = match find pairs ~equal key with Some value -> value | None -> raise (unknown ())
  let mem pairs ~equal key = List.exists (fun (own, _) -> equal key own) pairs
  let remove pairs ~equal key = List.filter (fun (own, _) -> not (equal key own)) pairs
  let add pairs ~equal key value = (key, value) :: remove pairs ~equal key
  let map pairs ~f = map pairs ~f:(fun (key, value) -> (key, f value))
end

module Monad_infix = struct
  let ( >>= ) items f = bind items ~f
  let ( >>| ) items f = map items ~f
end

include Monad_infix

module Let_syntax = struct
  include Monad_infix

  let return = return

  module Let_syntax = struct
    let return = return
    let bind = bind
    let map = map
    let both = cartesian_product
  end
end
