(* List, as far as sizes and costs go. A function here is tail-recursive exactly where the
   library documents that it is. *)

type 'a t = 'a list = [] | ( :: ) of 'a * 'a list

let length items =
  let rec count seen = function [] -> seen | _ :: others -> count (seen + 1) others in
  count 0 items

let is_empty = function [] -> true | _ :: _ -> false
let cons first others = first :: others
let hd = function first :: _ -> first | [] -> fail "hd"
let tl = function _ :: others -> others | [] -> fail "tl"

let rec nth items place =
  match items with
  | first :: others when place >= 0 -> if place = 0 then first else nth others (place - 1)
  | _ -> if place < 0 then refuse "nth" else fail "nth"

let rec nth_opt items place =
  match items with
  | _ when place < 0 -> refuse "nth_opt"
  | first :: others -> if place = 0 then Some first else nth_opt others (place - 1)
  | [] -> None

let rec compare_lengths left right =
  match (left, right) with
  | _ :: left, _ :: right -> compare_lengths left right
  | [], [] -> 0
  | _ :: _, [] -> 1
  | [], _ :: _ -> -1

let rec compare_length_with items wanted =
  match items with
  | _ :: others when wanted > 0 -> compare_length_with others (wanted - 1)
  | _ :: _ -> 1
  | [] -> max (-1) (min 1 (0 - wanted))

let append = ( @ )

let rec rev_append pending finished =
  match pending with first :: others -> rev_append others (first :: finished) | [] -> finished

let rev items = rev_append items []

let init count make =
  let rec from place =
    if place < count then
      let made = make place in
      made :: from (place + 1)
    else []
  in
  if count >= 0 then from 0 else refuse "init"

let rec concat = function row :: rows -> row @ concat rows | [] -> []
let flatten = concat

let rec map change = function
  | first :: others ->
    let changed = change first in
    changed :: map change others
  | [] -> []

let mapi change items =
  let rec from place = function
    | first :: others ->
      let changed = change place first in
      changed :: from (place + 1) others
    | [] -> []
  in
  from 0 items

let rec fold_left step state = function
  | first :: others -> fold_left step (step state first) others
  | [] -> state

let rec fold_right step items state =
  match items with first :: others -> step first (fold_right step others state) | [] -> state

let rec iter visit = function
  | first :: others -> visit first; iter visit others
  | [] -> ()

let iteri visit items =
  let rec from place = function
    | first :: others -> visit place first; from (place + 1) others
    | [] -> ()
  in
  from 0 items

let rev_map change items =
  let rec onto made = function first :: others -> onto (change first :: made) others | [] -> made in
  onto [] items

let filteri keep items =
  let rec onto kept place = function
    | first :: others -> onto (if keep place first then first :: kept else kept) (place + 1) others
    | [] -> rev kept
  in
  onto [] 0 items

let filter keep items =
  let rec onto kept = function
    | first :: others -> onto (if keep first then first :: kept else kept) others
    | [] -> rev kept
  in
  onto [] items

let find_all = filter

let filter_map choose items =
  let rec onto kept = function
    | first :: others -> onto (match choose first with Some it -> it :: kept | None -> kept) others
    | [] -> rev kept
  in
  onto [] items

let concat_map expand items =
  let rec onto made = function
    | first :: others -> onto (rev_append (expand first) made) others
    | [] -> rev made
  in
  onto [] items

let fold_left_map step state items =
  let rec onto made state = function
    | first :: others ->
      let state, changed = step state first in
      onto (changed :: made) state others
    | [] -> (state, rev made)
  in
  onto [] state items

let partition test items =
  let rec onto passed failed = function
    | first :: others when test first -> onto (first :: passed) failed others
    | first :: others -> onto passed (first :: failed) others
    | [] -> (rev passed, rev failed)
  in
  onto [] [] items

let partition_map side items =
  let rec onto lefts rights = function
    | first :: others -> (
      match side first with
      | Either.Left it -> onto (it :: lefts) rights others
      | Either.Right it -> onto lefts (it :: rights) others)
    | [] -> (rev lefts, rev rights)
  in
  onto [] [] items

let take count items =
  let rec first count = function
    | item :: others when count > 0 -> item :: first (count - 1) others
    | _ -> []
  in
  if count < 0 then refuse "take" else first count items

let drop count items =
  let rec skip count = function _ :: others when count > 0 -> skip (count - 1) others | rest -> rest in
  if count < 0 then refuse "drop" else skip count items

let rec take_while test = function
  | first :: others when test first -> first :: take_while test others
  | _ -> []

let rec drop_while test = function
  | first :: others when test first -> drop_while test others
  | rest -> rest

(* Two lists side by side. *)

let rec map2 change left right =
  match (left, right) with
  | x :: left, y :: right ->
    let changed = change x y in
    changed :: map2 change left right
  | [], [] -> []
  | _ -> refuse "map2"

let rec fold_left2 step state left right =
  match (left, right) with
  | x :: left, y :: right -> fold_left2 step (step state x y) left right
  | [], [] -> state
  | _ -> refuse "fold_left2"

let rec fold_right2 step left right state =
  match (left, right) with
  | x :: left, y :: right -> step x y (fold_right2 step left right state)
  | [], [] -> state
  | _ -> refuse "fold_right2"

let rev_map2 change left right = fold_left2 (fun made x y -> change x y :: made) [] left right
let iter2 visit left right = fold_left2 (fun () x y -> visit x y) () left right

let rec for_all2 test left right =
  match (left, right) with
  | x :: left, y :: right -> test x y && for_all2 test left right
  | [], [] -> true
  | _ -> refuse "for_all2"

let exists2 test left right = not (for_all2 (fun x y -> not (test x y)) left right)

let rec combine left right =
  match (left, right) with
  | x :: left, y :: right -> (x, y) :: combine left right
  | [], [] -> []
  | _ -> refuse "combine"

let rec split = function
  | (x, y) :: pairs ->
    let firsts, seconds = split pairs in
    (x :: firsts, y :: seconds)
  | [] -> ([], [])

let rec equal same left right =
  match (left, right) with
  | x :: left, y :: right -> same x y && equal same left right
  | [], [] -> true
  | _ -> false

(* Searching. *)

let rec exists test = function first :: others -> test first || exists test others | [] -> false
let rec for_all test = function first :: others -> test first && for_all test others | [] -> true
let rec mem wanted = function first :: others -> first = wanted || mem wanted others | [] -> false
let rec memq wanted = function first :: others -> first == wanted || memq wanted others | [] -> false

let rec find test = function
  | first :: others -> if test first then first else find test others
  | [] -> raise Not_found

let rec find_opt test = function
  | first :: others -> if test first then Some first else find_opt test others
  | [] -> None

let rec find_map choose = function
  | first :: others -> ( match choose first with None -> find_map choose others | found -> found)
  | [] -> None

let find_mapi choose items =
  let rec from place = function
    | first :: others -> ( match choose place first with None -> from (place + 1) others | found -> found)
    | [] -> None
  in
  from 0 items

let find_index test items = find_mapi (fun place it -> if test it then Some place else None) items

let rec assoc key = function
  | (own, value) :: others -> if own = key then value else assoc key others
  | [] -> raise Not_found

let rec assoc_opt key = function
  | (own, value) :: others -> if own = key then Some value else assoc_opt key others
  | [] -> None

let rec mem_assoc key = function (own, _) :: others -> own = key || mem_assoc key others | [] -> false

let rec remove_assoc key = function
  | ((own, _) as binding) :: others -> if own = key then others else binding :: remove_assoc key others
  | [] -> []

let rec assq key = function
  | (own, value) :: others -> if own == key then value else assq key others
  | [] -> raise Not_found

let rec assq_opt key = function
  | (own, value) :: others -> if own == key then Some value else assq_opt key others
  | [] -> None

let rec mem_assq key = function (own, _) :: others -> own == key || mem_assq key others | [] -> false

let rec remove_assq key = function
  | ((own, _) as binding) :: others -> if own == key then others else binding :: remove_assq key others
  | [] -> []

(* Sorting. *)

let rec merge order left right =
  match (left, right) with
  | x :: xs, y :: ys -> if order x y > 0 then y :: merge order left ys else x :: merge order xs right
  | [], rest | rest, [] -> rest

let copies items = some_heap (2 * list_length items * bits (list_length items))
let stable_sort order items = copies items; sorted 1 order items
let sort = stable_sort
let fast_sort = stable_sort
let sort_uniq order items = copies items; sorted_distinct 1 order items

let rec compare order left right =
  match (left, right) with
  | x :: left, y :: right -> ( match order x y with 0 -> compare order left right | other -> other)
  | _ -> compare_lengths left right

(* Sequences. *)

let rec to_seq items () =
  match items with first :: others -> Seq.Cons (first, to_seq others) | [] -> Seq.Nil

let of_seq items = reversed (Seq.fold_left (fun made it -> it :: made) [] items)

(* From OCaml 5.1 on these build their result in place, and need no stack. *)

let map change items = reversed (rev_map change items) [@@since 5.1]

let mapi change items =
  let rec onto made place = function
    | first :: others -> onto (change place first :: made) (place + 1) others
    | [] -> reversed made
  in
  onto [] 0 items
[@@since 5.1]

let map2 change left right = reversed (rev_map2 change left right) [@@since 5.1]

let init count make =
  let rec onto made place = if place < count then onto (make place :: made) (place + 1) else reversed made in
  if count >= 0 then onto [] 0 else refuse "init"
[@@since 5.1]
