(* Seq. A sequence is a function, so each reading of it pays again. *)

type 'a t = unit -> 'a node
and 'a node = Nil | Cons of 'a * 'a t

let empty () = Nil
let return only () = Cons (only, empty)
let cons first others () = Cons (first, others)
let uncons items = match items () with Cons (first, others) -> Some (first, others) | Nil -> None
let is_empty items = match items () with Cons _ -> false | Nil -> true

let rec append front back () =
  match front () with Cons (first, others) -> Cons (first, append others back) | Nil -> back ()

let rec map change items () =
  match items () with Cons (first, others) -> Cons (change first, map change others) | Nil -> Nil

let mapi change items =
  let rec from place items () =
    match items () with
    | Cons (first, others) -> Cons (change place first, from (place + 1) others)
    | Nil -> Nil
  in
  from 0 items

let rec filter keep items () =
  match items () with
  | Cons (first, others) -> if keep first then Cons (first, filter keep others) else filter keep others ()
  | Nil -> Nil

let rec filter_map choose items () =
  match items () with
  | Cons (first, others) -> (
    match choose first with
    | Some chosen -> Cons (chosen, filter_map choose others)
    | None -> filter_map choose others ())
  | Nil -> Nil

let rec continuing current expand later () =
  match current () with
  | Cons (first, others) -> Cons (first, continuing others expand later)
  | Nil -> flat_map expand later ()

and flat_map expand items () =
  match items () with
  | Cons (first, later) -> continuing (expand first) expand later ()
  | Nil -> Nil

let concat_map = flat_map
let concat rows = flat_map (fun row -> row) rows

let rec unfold step state () =
  match step state with Some (first, state) -> Cons (first, unfold step state) | None -> Nil

let rec ints first () = Cons (first, ints (first + 1))

(* What [make] gives for the numbers from [first] up to [stop]. *)
let rec between make first stop () =
  if first < stop then Cons (make first, between make (first + 1) stop) else Nil

let init count make = if count < 0 then refuse "init" else between make 0 count

let take count items =
  let rec first count items () =
    if count = 0 then Nil
    else match items () with Cons (item, others) -> Cons (item, first (count - 1) others) | Nil -> Nil
  in
  if count < 0 then refuse "take" else first count items

let rec take_while test items () =
  match items () with
  | Cons (first, others) when test first -> Cons (first, take_while test others)
  | _ -> Nil

let rec zip left right () =
  match left () with
  | Nil -> Nil
  | Cons (x, left) -> ( match right () with Cons (y, right) -> Cons ((x, y), zip left right) | Nil -> Nil)

let rec fold_left step state items =
  match items () with Cons (first, others) -> fold_left step (step state first) others | Nil -> state

let rec iter visit items =
  match items () with Cons (first, others) -> visit first; iter visit others | Nil -> ()

let iteri visit items = ignore (fold_left (fun place it -> visit place it; place + 1) 0 items)
let length items = fold_left (fun count _ -> count + 1) 0 items

let rec find test items =
  match items () with Cons (first, others) -> if test first then Some first else find test others | Nil -> None

let rec exists test items =
  match items () with Cons (first, others) -> test first || exists test others | Nil -> false

let rec for_all test items =
  match items () with Cons (first, others) -> test first && for_all test others | Nil -> true

let rec find_map choose items =
  match items () with
  | Cons (first, others) -> ( match choose first with None -> find_map choose others | found -> found)
  | Nil -> None

let fold_lefti step state items =
  snd (fold_left (fun (place, state) item -> (place + 1, step state place item)) (0, state) items)

let map2 change left right = map (fun (x, y) -> change x y) (zip left right)
let iter2 visit left right = iter (fun (x, y) -> visit x y) (zip left right)
let fold_left2 step state left right = fold_left (fun state (x, y) -> step state x y) state (zip left right)
let exists2 test left right = exists (fun (x, y) -> test x y) (zip left right)
let for_all2 test left right = for_all (fun (x, y) -> test x y) (zip left right)
let unzip pairs = (map fst pairs, map snd pairs)
let split = unzip
let partition test items = (filter test items, filter (fun item -> not (test item)) items)
let rec repeat only () = Cons (only, repeat only)
let rec forever make () = Cons (make (), forever make)

let drop count items =
  let rec skip count items =
    if count <= 0 then items () else match items () with Cons (_, others) -> skip (count - 1) others | Nil -> Nil
  in
  if count < 0 then refuse "drop" else fun () -> skip count items

let rec drop_while test items () =
  match items () with Cons (first, others) when test first -> drop_while test others () | node -> node

let rec of_dispenser next () = match next () with Some first -> Cons (first, of_dispenser next) | None -> Nil
