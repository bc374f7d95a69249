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

let pp_print_result ~ok ~error formatter = function Ok value -> ok formatter value | Error cause -> error formatter cause
let pp_print_either ~left ~right formatter = function Either.Left value -> left formatter value | Either.Right value -> right formatter value
let pp_print_nothing _ () = ()

let pp_print_iter ?(pp_sep = pp_print_cut) each item formatter whole =
  let is_first = ref true in
  each (fun next -> if !is_first then is_first := false else pp_sep formatter (); item formatter next) whole

let pp_print_seq ?pp_sep item formatter items = pp_print_iter ?pp_sep Seq.iter item formatter items
let print_as _ text = print text
let print_bool truth = pp_print_bool () truth
let print_break = mark
let force_newline = print_space
let print_if_newline = print_space
let pp_print_if_newline = mark
let pp_open_stag = mark
let pp_close_stag = mark
let pp_open_tag = mark
let pp_close_tag = mark
let ikfprintf finish formatter format = pieces format (fun _ -> finish formatter)
let ksprintf finish format = pieces format (fun emit -> emit write (fun own -> write (own ())); finish (unknown ()))
let kdprintf finish format = pieces format (fun emit -> finish (fun formatter -> emit print (fun own -> own formatter)))
let dprintf format = kdprintf (fun printer -> printer) format

(* Formatters and their settings. *)

let str_formatter = unknown ()
let get_std_formatter () = std_formatter
let get_err_formatter () = err_formatter
let formatter_of_out_channel _ = unknown ()
let formatter_of_buffer buffer = World.share buffer; unknown ()
let pp_set_margin _ _ = ()
let pp_set_max_indent = pp_set_margin
let pp_set_max_boxes = pp_set_margin
let pp_set_tags _ _ = ()
let pp_set_mark_tags = pp_set_tags
let pp_set_print_tags = pp_set_tags
let set_margin _ = ()
let set_max_indent = set_margin
let set_max_boxes = set_margin
let pp_get_margin _ () : int = unknown ()
let pp_get_max_indent = pp_get_margin
let pp_get_max_boxes = pp_get_margin
let get_margin () : int = unknown ()
let get_max_indent = get_margin
let get_max_boxes = get_margin
let pp_over_max_boxes _ () : bool = unknown ()
let over_max_boxes () : bool = unknown ()
