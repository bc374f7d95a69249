(* What the other models are written with, and the runtime's own primitives.

   Nothing here is a call. The operations named "%size_..." are free: a model pays for them with
   [steps]. A function named "caml_..." is the meaning of any [external] of that name. *)

[@@@primitives]

type 'a ref = { mutable contents : 'a }
type ('a, 'b, 'c, 'd, 'e, 'f) format6

external raise : exn -> 'a = "%raise"
external ignore : 'a -> unit = "%ignore"
external not : bool -> bool = "%boolnot"
external ( && ) : bool -> bool -> bool = "%sequand"
external ( || ) : bool -> bool -> bool = "%sequor"
external ( = ) : 'a -> 'a -> bool = "%equal"
external ( < ) : 'a -> 'a -> bool = "%lessthan"
external ( > ) : 'a -> 'a -> bool = "%greaterthan"
external ( <= ) : 'a -> 'a -> bool = "%lessequal"
external ( >= ) : 'a -> 'a -> bool = "%greaterequal"
external ( + ) : int -> int -> int = "%addint"
external ( - ) : int -> int -> int = "%subint"
external ( * ) : int -> int -> int = "%mulint"
external ( / ) : int -> int -> int = "%divint"
external min : 'a -> 'a -> 'a = "%size_min"
external max : 'a -> 'a -> 'a = "%size_max"
external ref : 'a -> 'a ref = "%makemutable"
external ( ! ) : 'a ref -> 'a = "%field0"
external ( := ) : 'a ref -> 'a -> unit = "%setfield0"

(* Costs. Each [some_...] spends any amount up to its argument. *)

external tick : float -> unit = "%size_tick"
external steps : int -> unit = "%size_steps"
external some_steps : int -> unit = "%size_some_steps"
external some_heap : int -> unit = "%size_some_heap"
external some_stack : int -> unit = "%size_some_stack"
external untimed : (unit -> 'a) -> 'a = "%size_untimed"
external uncounted : (unit -> 'a) -> 'a = "%size_uncounted"

(* Contracts. The analysis follows the first function of a [contract], which says what any
   implementation may do. The interpreter runs the second, which is one that does so. *)

external contract : (unit -> 'a) -> (unit -> 'a) -> 'a = "%size_contract"
external any : int -> int -> int = "%size_any"
external bits : int -> int = "%size_bits"
external unknown : unit -> 'a = "%size_outside_value"
external unlucky : unit -> bool = "%size_outside_failure"
external disturb : unit -> unit = "%size_disturb"

(* Code that is not followed, and that can reach the argument. In the model of a functor, a member
   without a model of its own stands for the one named [unmodelled], which lets go of the parameter. *)
external out_of_sight : 'a -> 'b = "%size_out_of_sight"

let may_raise failure = if unlucky () then raise failure

(* Sequences. *)

external list_length : 'a list -> int = "%size_length"
external list_get : 'a list -> int -> 'a = "%size_get"
external list_slice : 'a list -> int -> int -> 'a list = "%size_slice"
external list_append : 'a list -> 'a list -> 'a list = "%size_concatenate"
external reversed : 'a list -> 'a list = "%size_reverse"
external insert_at : int -> 'a -> 'a list -> 'a list = "%size_insert"
external remove_at : int -> 'a list -> 'a * 'a list = "%size_remove"
external position : 'a -> ('a * 'b) list -> int = "%size_position"

let push first others = insert_at 0 first others

external array_length : 'a array -> int = "%size_length"
external array_get : 'a array -> int -> 'a = "%size_get"
external array_make : int -> 'a -> 'a array = "%size_make"
external array_slice : 'a array -> int -> int -> 'a array = "%size_slice"
external array_append : 'a array -> 'a array -> 'a array = "%size_concatenate"
external array_blit : 'a array -> int -> 'a array -> int -> int -> unit = "%size_blit"
external array_of_list : 'a list -> 'a array = "%size_convert"
external array_of_reversed : 'a list -> 'a array = "%size_reverse"
external list_of_array : 'a array -> 'a list = "%size_convert"

external text_length : string -> int = "%size_length"
external text_get : string -> int -> char = "%size_get"
external text_make : int -> char -> string = "%size_make"
external text_slice : string -> int -> int -> string = "%size_slice"
external text_append : string -> string -> string = "%size_concatenate"
external text_blit : string -> int -> string -> int -> int -> unit = "%size_blit"
external text_of_reversed : char list -> string = "%size_reverse"
external list_of_text : string -> char list = "%size_convert"
external text_of_bytes : bytes -> string = "%size_same"
external bytes_of_text : string -> bytes = "%size_same"
external show_int : int -> string = "%size_show%d"
external show_float : float -> string = "%size_show%F"
external show_quoted : string -> string = "%size_show%S"

(* The library's messages differ between versions, so only a limit on their length is known. *)
let message text = contract (fun () -> text_make (any 0 80) (unknown ())) (fun () -> text)
let fail text = raise (Failure (message text))
let refuse text = raise (Invalid_argument (message text))

let paid_text text = steps (text_length text); text
let paid_array items = steps (array_length items); items

let is_blank = function ' ' | '\012' | '\n' | '\r' | '\t' -> true | _ -> false

let rec join separator = function
  | [] -> ""
  | [ last ] -> last
  | first :: others -> text_append first (text_append separator (join separator others))

let rec split separator current = function
  | [] -> [ current ]
  | first :: others when first = separator -> current :: split separator "" others
  | first :: others -> split separator (text_append current (text_make 1 first)) others

let rec join_arrays = function
  | [] -> [||]
  | first :: others -> array_append first (join_arrays others)

(* A format literal is a function. It takes [run] and its own arguments, and gives [run] a way to
   write the pieces: text goes to [put], and a %a or %t printer to [call]. *)
type ('a, 'b, 'c, 'f) runner = (((string -> unit) -> (('b -> 'c) -> unit) -> unit) -> 'f) -> 'a

external pieces : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'f) runner = "%size_same"

let write text = steps (text_length text); may_raise (Sys_error (unknown ()))

(* A walk of a mutable container. Once a visit may have changed the container, any number of further
   visits may follow. *)

external mark : unit -> int = "%size_mark"
external was_written : 'a -> int -> bool = "%size_was_written"

external trust_visits : unit -> unit
  = "%size_assume code out of sight does not change a queue or a table while it is walked"

external trust_sequence : unit -> unit
  = "%size_assume a queue or a table does not change while its `to_seq` is in use"

let rec wander step state = if unlucky () then (steps 1; wander step (step state (unknown ()))) else state

(* Sorted lists stand for balanced trees, whose height is at most twice the least possible. *)

let height items = 2 * bits (list_length items)

let consult count test items =
  for _ = 1 to any 0 count do ignore (test (list_get items (unknown ()))) done

(* The place of the element for which [order] gives 0; if none, -1 less the place for it. *)
let bisect order items =
  let low = ref 0 and high = ref (list_length items) and found = ref (-1) in
  while !low < !high do
    let middle = (!low + !high) / 2 in
    let side = order (list_get items middle) in
    if side = 0 then (found := middle; high := !low)
    else if side < 0 then high := middle
    else low := middle + 1
  done;
  if !found >= 0 then !found else -1 - !low

let search order items : int =
  contract
    (fun () -> consult (height items) order items; unknown ())
    (fun () -> bisect order items)

(* The first or the last element that passes a test, which from some element on gives the other answer. *)
let boundary ~is_last test items =
  let at = search (fun item -> if test item = is_last then 1 else -1) items in
  let place = if is_last then -2 - at else -1 - at in
  if place < 0 || place >= list_length items then None else Some (list_get items place)

(* The elements before and after a place that [search] gave, and the one there. *)
let split_at at items =
  let cut count items =
    let total = list_length items in
    let count = contract (fun () -> any 0 total) (fun () -> count) in
    (list_slice items 0 count, list_slice items count (total - count))
  in
  if at < 0 then let before, after = cut (-1 - at) items in (before, None, after)
  else
    let found, others = remove_at at items in
    let before, after = cut at others in
    (before, Some found, after)

let rebalance items = some_steps (height items); some_heap (height items); some_stack (height items)
let traverse items = some_stack (height items)

let insertion_sort order keeps_equals items =
  let sorted = ref [] in
  for index = 0 to list_length items - 1 do
    let next = list_get items index in
    let side other = match order next other with 0 when keeps_equals -> 1 | side -> side in
    let place = bisect side !sorted in
    if place < 0 then sorted := insert_at (-1 - place) next !sorted
  done;
  !sorted

(* What sorting with at most [effort * n * log2 n] comparisons costs. *)
let pay_for_sorting effort order items =
  let count = list_length items in
  let work = effort * count * bits count in
  consult work (fun first -> order first (list_get items (unknown ()))) items;
  some_steps (work + count);
  some_stack (bits count + 1)

let sorted effort order items =
  contract
    (fun () -> pay_for_sorting effort order items; items)
    (fun () -> insertion_sort order true items)

let sorted_distinct effort order items =
  let count = list_length items in
  contract
    (fun () -> pay_for_sorting effort order items; list_slice items 0 (any (min count 1) count))
    (fun () -> insertion_sort order false items)

(* Lazy values. *)

type 'a progress = Delayed of (unit -> 'a) | Started | Forced of 'a
type 'a lazy_t = { mutable lazy_progress : 'a progress }

let delay compute = { lazy_progress = Delayed compute }

let caml_lazy_force value =
  match value.lazy_progress with
  | Forced known -> known
  | Started -> raise (unknown ())
  | Delayed compute ->
    value.lazy_progress <- Started;
    let known = compute () in
    value.lazy_progress <- Forced known;
    known

(* The runtime's primitives on sequences. *)

let caml_make_vect length element = paid_array (array_make length element)
let caml_array_make = caml_make_vect
let caml_make_float_vect length = caml_make_vect length 0.
let caml_floatarray_create = caml_make_float_vect
let caml_array_create_float = caml_make_float_vect
let caml_array_sub items start length = paid_array (array_slice items start length)
let caml_array_append front back = paid_array (array_append front back)
let caml_array_concat rows = steps (list_length rows); paid_array (join_arrays rows)
let caml_array_blit source from target at length = array_blit source from target at length; steps length

let caml_array_fill items start length element =
  caml_array_blit (array_make length element) 0 items start length

let caml_create_bytes length = paid_text (text_make length '\000')
let caml_create_string = caml_create_bytes
let caml_blit_string source from target at length = text_blit source from target at length; steps length
let caml_blit_bytes = caml_blit_string
let caml_fill_bytes text start length letter = caml_blit_string (text_make length letter) 0 text start length
let caml_fill_string = caml_fill_bytes
let caml_ml_output _ text start length = write (text_slice text start length)
let caml_ml_output_bytes = caml_ml_output
let caml_ml_flush _ = may_raise (Sys_error (unknown ()))

external parsed : string -> 'a = "%size_outside_number"

let caml_int_of_string text = steps (text_length text); may_raise (Failure (message "int_of_string")); parsed text
let caml_float_of_string = caml_int_of_string
let caml_int32_of_string = caml_int_of_string
let caml_int64_of_string = caml_int_of_string
let caml_nativeint_of_string = caml_int_of_string

(* A width in the format can be any number, so only the plain formats have a bound. *)
let caml_format_int format _ =
  paid_text (if text_length format <= 2 then text_make (any 1 22) (unknown ()) else unknown ())

let caml_int32_format = caml_format_int
let caml_int64_format = caml_format_int
let caml_nativeint_format = caml_format_int
