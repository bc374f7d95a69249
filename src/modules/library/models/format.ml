(* Format. Each character that is given takes a step. A formatter's own output functions may raise,
   and write to any shared state. Line breaks depend on the margin, so the length of a formatted
   string is unknown. *)

external trust_output : unit -> unit
  = "%size_assume a formatter's own output functions end, and cost nothing beyond what they are given"

let print text = trust_output (); steps (text_length text); disturb (); may_raise (unknown ())
let std_formatter = unknown ()
let err_formatter = unknown ()

let kfprintf finish formatter format =
  pieces format (fun emit -> emit print (fun own -> own formatter); finish formatter)

let fprintf formatter format = pieces format (fun emit -> emit print (fun own -> own formatter))
let printf format = fprintf std_formatter format
let eprintf format = fprintf err_formatter format
let ifprintf _ format = pieces format (fun _ -> ())
let kasprintf finish format = kfprintf (fun _ -> finish (unknown ())) (unknown ()) format
let asprintf format = kfprintf (fun _ -> unknown ()) (unknown ()) format
let sprintf format = pieces format (fun emit -> emit write (fun own -> write (own ())); unknown ())
let pp_print_string _ text = print text
let pp_print_as _ _ text = print text
let pp_print_bytes _ text = print (text_of_bytes text)
let pp_print_text _ text = print text
let pp_print_int _ number = print (show_int number)
let pp_print_float _ number = print (show_float number)
let pp_print_char _ letter = print (text_make 1 letter)
let pp_print_bool _ truth = print (string_of_bool truth)
let mark _ _ = print " "
let pp_print_break formatter _ offset = mark formatter offset
let pp_print_space = mark
let pp_print_cut = mark
let pp_print_flush = mark
let pp_print_newline = mark
let pp_force_newline = mark
let pp_open_box = mark
let pp_open_hbox = mark
let pp_open_vbox = mark
let pp_open_hvbox = mark
let pp_open_hovbox = mark
let pp_close_box = mark
let print_string = print
let print_int number = pp_print_int () number
let print_float number = pp_print_float () number
let print_char letter = pp_print_char () letter
let print_space () = print " "
let print_cut = print_space
let print_flush = print_space
let print_newline = print_space
let close_box = print_space
let open_box _ = print " "
let open_vbox = open_box
let open_hbox = open_box
let open_hvbox = open_box
let open_hovbox = open_box

let pp_print_list ?(pp_sep = pp_print_cut) item formatter items =
  let rec each = function
    | [] -> ()
    | [ last ] -> item formatter last
    | first :: others -> item formatter first; pp_sep formatter (); each others
  in
  each items

let pp_print_array ?pp_sep item formatter items = pp_print_list ?pp_sep item formatter (list_of_array items)

let pp_print_option ?(none = fun _ () -> ()) item formatter = function
  | Some content -> item formatter content
  | None -> none formatter ()
