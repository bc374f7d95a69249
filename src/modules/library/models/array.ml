(* Array. A walk goes down the list of the elements, so that the rows of a matrix add up. *)

external unsafe_set : 'a array -> int -> 'a -> unit = "%array_unsafe_set"

(* An element may have been replaced since the walk began. *)
external latest : 'a array -> int -> 'a -> 'a = "%size_latest"

let fold_places step state items =
  let rec from place state = function
    | first :: others -> from (place + 1) (step state place (latest items place first)) others
    | [] -> state
  in
  from 0 state (list_of_array items)

let iteri visit items = fold_places (fun () place it -> visit place it) () items
let iter visit items = fold_places (fun () _ it -> visit it) () items
let fold_left step state items = fold_places (fun state _ it -> step state it) state items

let mapi change items =
  array_of_reversed (fold_places (fun made place it -> push (change place it) made) [] items)

let map change items = array_of_reversed (fold_places (fun made _ it -> push (change it) made) [] items)
let map_inplace change items = iteri (fun place it -> unsafe_set items place (change it)) items
let mapi_inplace change items = iteri (fun place it -> unsafe_set items place (change place it)) items

let fold_right step items state =
  let rec from place state = function
    | last :: earlier -> from (place - 1) (step (latest items place last) state) earlier
    | [] -> state
  in
  from (array_length items - 1) state (reversed (list_of_array items))

let fold_left_map step state items =
  let next (state, made) _ it = let state, changed = step state it in (state, push changed made) in
  let state, made = fold_places next (state, []) items in
  (state, array_of_reversed made)

let find_mapi choose items =
  let rec from place = function
    | first :: others -> (
      match choose place (latest items place first) with None -> from (place + 1) others | found -> found)
    | [] -> None
  in
  from 0 (list_of_array items)

let exists test items =
  let rec from place = function
    | first :: others -> test (latest items place first) || from (place + 1) others
    | [] -> false
  in
  from 0 (list_of_array items)

let for_all test items = not (exists (fun it -> not (test it)) items)
let mem wanted items = exists (fun it -> it = wanted) items
let memq wanted items = exists (fun it -> it == wanted) items
let find_map choose items = find_mapi (fun _ it -> choose it) items
let find_opt test items = find_mapi (fun _ it -> if test it then Some it else None) items
let find_index test items = find_mapi (fun place it -> if test it then Some place else None) items

let init count make =
  if count < 0 then refuse "Array.init";
  let made = ref [] in
  for place = 0 to count - 1 do made := push (make place) !made done;
  array_of_reversed !made

(* From OCaml 5.2 on, a negative width is refused even if there are no rows. *)
let check_width columns = if columns < 0 && unlucky () then refuse "Array.make_matrix"
let make_matrix rows columns element = check_width columns; init rows (fun _ -> caml_make_vect columns element)
let create_matrix = make_matrix
let init_matrix rows columns make = check_width columns; init rows (fun row -> init columns (make row))
let make_float = caml_make_float_vect

let same_length left right = if array_length left <> array_length right then refuse "lengths"
let iter2 visit left right = same_length left right; iteri (fun place it -> visit it (array_get right place)) left
let map2 change left right = same_length left right; mapi (fun place it -> change it (array_get right place)) left

let exists2 test left right =
  same_length left right;
  Option.is_some (find_mapi (fun place it -> if test it (array_get right place) then Some () else None) left)

let for_all2 test left right = not (exists2 (fun x y -> not (test x y)) left right)
let combine left right = map2 (fun x y -> (x, y)) left right
let split pairs = (map fst pairs, map snd pairs)

let append = caml_array_append
let concat = caml_array_concat
let sub = caml_array_sub
let fill = caml_array_fill
let blit = caml_array_blit
let copy items = paid_array (array_of_list (list_of_array items))
let of_list items = paid_array (array_of_list items)
let to_list items = fold_right (fun it made -> it :: made) items []

let sort order items =
  let ordered = sorted 3 order (list_of_array items) in
  array_blit (array_of_list ordered) 0 items 0 (array_length items)

let stable_sort = sort
let fast_sort = sort

let rec rest_of items place listed () =
  match listed with
  | first :: others -> Seq.Cons (latest items place first, rest_of items (place + 1) others)
  | [] -> Seq.Nil

let to_seq items = rest_of items 0 (list_of_array items)
let to_seqi items = Seq.mapi (fun place it -> (place, it)) (to_seq items)
let of_seq items = array_of_reversed (Seq.fold_left (fun made it -> it :: made) [] items)
