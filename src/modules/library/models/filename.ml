(* Filename. The lengths hold on any system; the interpreter has Unix's separator. *)

let current_dir_name = "."
let parent_dir_name = ".."
let dir_sep = contract (fun () -> World.some_text 1 1) (fun () -> "/")

(* A name that is found by one scan of [name], and is at most so long. *)
let scanned name most compute =
  some_steps (2 * text_length name + 1);
  contract (fun () -> World.some_text 0 most) (fun () -> uncounted compute)

let concat folder name =
  let length = text_length folder in
  let needs_separator = contract unknown (fun () -> length > 0 && text_get folder (length - 1) <> '/') in
  paid_text (text_append folder (text_append (if needs_separator then "/" else "") name))

let is_relative name = contract unknown (fun () -> name = "" || text_get name 0 <> '/')

let is_implicit name =
  let starts prefix = String.starts_with ~prefix name in
  contract unknown (fun () -> uncounted (fun () -> not (starts "/" || starts "./" || starts "../")))

let check_suffix name suffix =
  some_steps (text_length suffix);
  text_length suffix <= text_length name
  && contract unknown (fun () -> uncounted (fun () -> String.ends_with ~suffix name))

(* From OCaml 4.14 on, it also refuses a name with another ending. *)
let chop_suffix name suffix =
  may_raise (Invalid_argument (message "Filename.chop_suffix"));
  String.sub name 0 (text_length name - text_length suffix)

let chop_suffix_opt ~suffix name =
  if check_suffix name suffix then Some (String.sub name 0 (text_length name - text_length suffix)) else None

(* The place after the last character before [stop] that fails the test. *)
let rec back_over test name stop =
  if stop > 0 && test (text_get name (stop - 1)) then back_over test name (stop - 1) else stop

let before_separators = back_over (fun letter -> letter = '/')
let before_word = back_over (fun letter -> letter <> '/')

let basename name =
  scanned name (max 1 (text_length name)) (fun () ->
    let stop = before_separators name (text_length name) in
    let start = before_word name stop in
    if name = "" then "." else if stop = 0 then "/" else text_slice name start (stop - start))

(* On Windows "c:" is in "c:.". *)
let dirname name =
  scanned name (text_length name + 1) (fun () ->
    let stop = before_separators name (before_word name (before_separators name (text_length name))) in
    if stop > 0 then text_slice name 0 stop else if is_relative name then "." else "/")

(* A dot that only dots come before starts no extension. *)
let stem_length name =
  let length = text_length name in
  let start = before_word name length in
  let dot = back_over (fun letter -> letter <> '.') name length - 1 in
  if dot > start && back_over (fun letter -> letter = '.') name dot > start then dot else length

let extension name =
  scanned name (text_length name) (fun () ->
    let stem = stem_length name in
    text_slice name stem (text_length name - stem))

let remove_extension name = scanned name (text_length name) (fun () -> text_slice name 0 (stem_length name))

let chop_extension name =
  let stem = remove_extension name in
  if text_length stem = text_length name then refuse "Filename.chop_extension" else stem

let quote name =
  let length = text_length name in
  let quoted () = "'" ^ String.concat "'\\''" (String.split_on_char '\'' name) ^ "'" in
  paid_text (contract (fun () -> World.some_text (length + 2) (4 * length + 2)) (fun () -> uncounted quoted))
