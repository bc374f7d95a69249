(* Stdlib. Its externals need no model: the table of names says which primitive each one is. *)

let rec ( @ ) front back =
  match front with [] -> back | first :: others -> first :: (others @ back)

let ( @ ) front back =
  let rec onto made = function
    | first :: others -> onto (first :: made) others
    | [] -> list_append (reversed made) back
  in
  onto [] front
[@@since 5.1]

[@@@primitives]

type nonrec 'a ref = 'a ref = { mutable contents : 'a }
type nonrec ('a, 'b, 'c, 'd, 'e, 'f) format6 = ('a, 'b, 'c, 'd, 'e, 'f) format6

exception Match_failure = Match_failure
exception Assert_failure = Assert_failure
exception Invalid_argument = Invalid_argument
exception Failure = Failure
exception Not_found = Not_found
exception Out_of_memory = Out_of_memory
exception Stack_overflow = Stack_overflow
exception Sys_error = Sys_error
exception End_of_file = End_of_file
exception Division_by_zero = Division_by_zero
exception Sys_blocked_io = Sys_blocked_io
exception Undefined_recursive_module = Undefined_recursive_module

external min : 'a -> 'a -> 'a = "%size_min"
external max : 'a -> 'a -> 'a = "%size_max"
external exit : int -> 'a = "caml_sys_exit"
external char_of_code : int -> char = "%size_outside_character"

let failwith message = raise (Failure message)
let invalid_arg message = raise (Invalid_argument message)
let abs number = max number (0 - number)
let lnot number = -1 - number
let max_int : int = contract unknown (fun () -> 0x3FFF_FFFF_FFFF_FFFF)
let min_int : int = contract unknown (fun () -> lnot max_int)
let char_of_int code = if code < 0 || code > 255 then refuse "char_of_int" else char_of_code code

let ( ^ ) front back = paid_text (text_append front back)
let string_of_bool truth = if truth then "true" else "false"
let string_of_int number = paid_text (show_int number)
let string_of_float number = paid_text (show_float number)
let bool_of_string_opt = function "true" -> Some true | "false" -> Some false | _ -> None
let bool_of_string = function "true" -> true | "false" -> false | _ -> refuse "bool_of_string"
let int_of_string_opt text = try Some (caml_int_of_string text) with Failure _ -> None
let float_of_string_opt = int_of_string_opt

let flush = caml_ml_flush
let print_string = write
let print_bytes text = write (text_of_bytes text)
let print_char letter = write (text_make 1 letter)
let print_int number = write (show_int number)
let print_float number = write (show_float number)
let print_newline () = write "\n"
let print_endline text = write text; write "\n"
let prerr_string = print_string
let prerr_bytes = print_bytes
let prerr_char = print_char
let prerr_int = print_int
let prerr_float = print_float
let prerr_newline = print_newline
let prerr_endline = print_endline
let output_char _ letter = print_char letter
let output_string _ text = write text
let output_bytes _ text = print_bytes text
let output_substring = caml_ml_output
let output channel text start length = caml_ml_output channel (text_of_bytes text) start length

(* Channels. *)

let stdin = unknown ()
let stdout = unknown ()
let stderr = unknown ()
let open_in name = steps (text_length name); may_raise (Sys_error (unknown ())); unknown ()
let open_in_bin = open_in
let open_in_gen flags _ name = steps (list_length flags); open_in name
let open_out = open_in
let open_out_bin = open_in
let open_out_gen = open_in_gen
let close_in_noerr _ = ()
let close_out_noerr _ = ()
let set_binary_mode_in channel _ = flush channel
let set_binary_mode_out = set_binary_mode_in
let in_channel_length channel : int = flush channel; unknown ()
let out_channel_length = in_channel_length

let read_into buffer start count =
  may_raise (unknown ());
  caml_blit_string (text_make count (unknown ())) 0 (text_of_bytes buffer) start count

let input _ buffer start most = let count = any 0 (max most 0) in read_into buffer start count; count
let really_input _ buffer start length = read_into buffer start length
let really_input_string _ length = may_raise (unknown ()); paid_text (text_make length (unknown ()))

(* Formats. *)

external as_format : ('a, 'b, 'c, 'f) runner -> ('a, 'b, 'c, 'd, 'e, 'f) format6 = "%size_same"

let ( ^^ ) front back =
  as_format (fun run ->
    pieces front (fun first ->
      pieces back (fun second -> run (fun put call -> first put call; second put call))))
