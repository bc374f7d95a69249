(* Fmt, in terms of Format. *)

type 'a t = Format.formatter -> 'a -> unit

let stdout = Format.std_formatter
let stderr = Format.err_formatter
let pf = Format.fprintf
let pr = Format.printf
let epr = Format.eprintf
let kpf = Format.kfprintf
let str = Format.asprintf
let kstr = Format.kasprintf
let failwith format = kstr (fun message -> raise (Failure message)) format
let invalid_arg format = kstr (fun message -> raise (Invalid_argument message)) format
let error_msg format = kstr (fun message -> Error (`Msg message)) format
let to_to_string print value = str "%a" print value

let nop : _ t = fun _ _ -> ()
let any (format : (unit, Format.formatter, unit) format) : _ t = fun formatter _ -> pf formatter format
let fmt format formatter = pf formatter format
let const (print : _ t) value : _ t = fun formatter _ -> print formatter value
let using view (print : _ t) : _ t = fun formatter value -> print formatter (view value)
let of_to_string show : _ t = fun formatter value -> Format.pp_print_string formatter (show value)
let ( ++ ) (first : _ t) (second : _ t) : _ t = fun formatter value -> first formatter value; second formatter value

let cut : _ t = fun formatter _ -> Format.pp_print_cut formatter ()
let sp : _ t = fun formatter _ -> Format.pp_print_space formatter ()
let comma : _ t = fun formatter _ -> pf formatter ",@ "
let semi : _ t = fun formatter _ -> pf formatter ";@ "

let string = Format.pp_print_string
let text = Format.pp_print_text
let int = Format.pp_print_int
let bool = Format.pp_print_bool
let char = Format.pp_print_char
let float = Format.pp_print_float

let box ?indent:(_ : int option) (print : _ t) : _ t = fun formatter value -> pf formatter "@[%a@]" print value
let vbox = box
let hvbox = box
let hovbox = box
let hbox print = box print
let parens (print : _ t) : _ t = fun formatter value -> pf formatter "@[(%a)@]" print value
let brackets = parens
let braces = parens

let option ?(none = nop) (print : _ t) : _ t =
 fun formatter -> function Some value -> print formatter value | None -> none formatter ()

let result ~(ok : _ t) ~(error : _ t) : _ t =
 fun formatter -> function Ok value -> ok formatter value | Error reason -> error formatter reason

let pair ?(sep = cut) (first : _ t) (second : _ t) : _ t =
 fun formatter (left, right) -> first formatter left; sep formatter (); second formatter right

let list ?(sep = cut) print formatter items = Format.pp_print_list ~pp_sep:sep print formatter items
let array ?sep print formatter items = list ?sep print formatter (list_of_array items)

let iter ?(sep = cut) each (print : _ t) : _ t =
 fun formatter whole ->
  let is_first = ref true in
  each (fun item -> if !is_first then is_first := false else sep formatter (); print formatter item) whole
