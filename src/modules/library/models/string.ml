(* String. Bytes shares these models. *)

external unsafe_set : string -> int -> char -> unit = "%string_unsafe_set"
external equal : string -> string -> bool = "%equal"
external compare : string -> string -> int = "%compare"

let empty = ""
let make length letter = paid_text (text_make length letter)
let sub text start length = paid_text (text_slice text start length)
let copy text = sub text 0 (text_length text)
let of_bytes = copy
let to_bytes = copy
let blit = caml_blit_string
let fill = caml_fill_bytes
let cat front back = paid_text (text_append front back)
let concat separator parts = steps (list_length parts); paid_text (join separator parts)
let split_on_char separator text = steps (2 * text_length text); split separator "" (list_of_text text)

let init length letter_at =
  let made = text_make length ' ' in
  for place = 0 to length - 1 do unsafe_set made place (letter_at place) done;
  made

let mapi change text = init (text_length text) (fun place -> change place (text_get text place))
let map change text = init (text_length text) (fun place -> change (text_get text place))
let iteri visit text = for place = 0 to text_length text - 1 do visit place (text_get text place) done
let iter visit text = for place = 0 to text_length text - 1 do visit (text_get text place) done

let fold_left step state text =
  let rec from place state =
    if place < text_length text then from (place + 1) (step state (text_get text place)) else state
  in
  from 0 state

let fold_right step text state =
  let rec before place state =
    if place > 0 then before (place - 1) (step (text_get text (place - 1)) state) else state
  in
  before (text_length text) state

let exists test text =
  let rec from place = place < text_length text && (test (text_get text place) || from (place + 1)) in
  from 0

let for_all test text = not (exists (fun letter -> not (test letter)) text)
let uppercase_ascii text = map Char.uppercase_ascii text
let lowercase_ascii text = map Char.lowercase_ascii text
let with_first change text = mapi (fun place letter -> if place = 0 then change letter else letter) text
let capitalize_ascii text = with_first Char.uppercase_ascii text
let uncapitalize_ascii text = with_first Char.lowercase_ascii text
let uppercase = uppercase_ascii
let lowercase = lowercase_ascii
let capitalize = capitalize_ascii
let uncapitalize = uncapitalize_ascii
let escaped text = let quoted = show_quoted text in paid_text (text_slice quoted 1 (text_length quoted - 2))

let trim text =
  let length = text_length text in
  let without_blanks () =
    let first = ref 0 and stop = ref length in
    while !first < !stop && is_blank (text_get text !first) do incr first done;
    while !first < !stop && is_blank (text_get text (!stop - 1)) do decr stop done;
    text_slice text !first (!stop - !first)
  in
  some_steps (length + 2);
  contract (fun () -> text_slice text 0 (any 0 length)) (fun () -> uncounted without_blanks)

let starts_with ~prefix text =
  let length = text_length prefix in
  some_steps length;
  length <= text_length text && text_slice text 0 length = prefix

let ends_with ~suffix text =
  let length = text_length suffix in
  some_steps length;
  length <= text_length text && text_slice text (text_length text - length) length = suffix

(* Searching. *)

let index_from_opt text start wanted =
  let rec from place =
    if place >= text_length text then None
    else if text_get text place = wanted then Some place
    else from (place + 1)
  in
  if start < 0 || start > text_length text then refuse "index_from" else from start

let rindex_from_opt text start wanted =
  let rec before stop =
    if stop <= 0 then None else if text_get text (stop - 1) = wanted then Some (stop - 1) else before (stop - 1)
  in
  if start < -1 || start >= text_length text then refuse "rindex_from" else before (start + 1)

let found = function Some place -> place | None -> raise Not_found
let index_opt text wanted = index_from_opt text 0 wanted
let rindex_opt text wanted = rindex_from_opt text (text_length text - 1) wanted
let index text wanted = found (index_opt text wanted)
let rindex text wanted = found (rindex_opt text wanted)
let index_from text start wanted = found (index_from_opt text start wanted)
let rindex_from text start wanted = found (rindex_from_opt text start wanted)
let contains text wanted = index_opt text wanted <> None
let contains_from text start wanted = index_from_opt text start wanted <> None
let rcontains_from text start wanted =
  if start < 0 then refuse "rcontains_from" else rindex_from_opt text start wanted <> None

let rec last_letters text count () =
  if count = 0 then Seq.Nil
  else Seq.Cons (text_get text (text_length text - count), last_letters text (count - 1))

let to_seq text = last_letters text (text_length text)
let to_seqi text = Seq.mapi (fun place letter -> (place, letter)) (to_seq text)
let of_seq letters = text_of_reversed (Seq.fold_left (fun made letter -> push letter made) [] letters)

(* Numbers in binary. *)

external read : string -> int -> 'a = "%size_outside_get"

let get_uint8 = read
let get_int8 = read
let get_uint16_ne = read
let get_uint16_be = read
let get_uint16_le = read
let get_int16_ne = read
let get_int16_be = read
let get_int16_le = read
let get_int32_ne = read
let get_int32_be = read
let get_int32_le = read
let get_int64_ne = read
let get_int64_be = read
let get_int64_le = read

let hash text : int = some_steps (text_length text); unknown ()
let seeded_hash _ text = hash text
