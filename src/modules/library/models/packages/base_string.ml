(* Base's String. *)

type t = string

external length : string -> int = "%string_length"
external get : string -> int -> char = "%string_safe_get"
external unsafe_get : string -> int -> char = "%string_unsafe_get"

let equal = String.equal
let compare = String.compare
let ( = ) = equal
let ( <> ) left right = not (equal left right)
let ( ^ ) = ( ^ )
let is_empty text = length text < 1
let make = String.make
let init length ~f = String.init length f
let of_char letter = make 1 letter
let to_string (text : string) = text
let of_string = to_string
let to_list text = steps (length text); some_heap (length text); list_of_text text
let of_char_list letters = paid_text (text_of_reversed (reversed letters))
let rev text = paid_text (text_of_reversed (list_of_text text))
let concat ?(sep = "") parts = String.concat sep parts
let sub text ~pos ~len = String.sub text pos len
let prefix text count = String.sub text 0 (min count (length text))
let suffix text count = let count = min count (length text) in String.sub text (length text - count) count
let drop_prefix text count = if count < 0 then refuse "drop_prefix" else suffix text (max 0 (length text - count))
let drop_suffix text count = if count < 0 then refuse "drop_suffix" else prefix text (max 0 (length text - count))
let is_prefix text ~prefix = String.starts_with ~prefix text
let is_suffix text ~suffix = String.ends_with ~suffix text
let chop_prefix text ~prefix = if is_prefix text ~prefix then Some (drop_prefix text (length prefix)) else None
let chop_suffix text ~suffix = if is_suffix text ~suffix then Some (drop_suffix text (length suffix)) else None
let chop_prefix_exn text ~prefix = Option.get (chop_prefix text ~prefix)
let chop_suffix_exn text ~suffix = Option.get (chop_suffix text ~suffix)
let uppercase = String.uppercase_ascii
let lowercase = String.lowercase_ascii
let capitalize = String.capitalize_ascii
let uncapitalize = String.uncapitalize_ascii
let escaped = String.escaped

let iter text ~f = String.iter f text
let iteri text ~f = String.iteri f text
let map text ~f = String.map f text
let mapi text ~f = String.mapi f text
let tr ~target ~replacement text = String.map (fun letter -> if letter == target then replacement else letter) text
let fold text ~init ~f = String.fold_left f init text
let exists text ~f = String.exists f text
let for_all text ~f = String.for_all f text
let count text ~f = String.fold_left (fun seen letter -> if f letter then seen + 1 else seen) 0 text
let filter text ~f = of_char_list (List.filter f (list_of_text text))
let mem = String.contains
let index = String.index_opt
let rindex = String.rindex_opt
let index_from = String.index_from_opt
let index_exn text wanted = match index text wanted with Some place -> place | None -> raise (unknown ())
let split text ~on = String.split_on_char on text

open struct
  let around text = function
    | Some place -> Some (String.sub text 0 place, String.sub text (place + 1) (length text - place - 1))
    | None -> None

  let is_space = function ' ' | '\t' .. '\r' -> true | _ -> false
end

let lsplit2 text ~on = around text (index text on)
let rsplit2 text ~on = around text (rindex text on)

let lstrip ?(drop = is_space) text =
  let rec from place = if place < length text && drop (text_get text place) then from (place + 1) else place in
  drop_prefix text (from 0)

let rstrip ?(drop = is_space) text =
  let rec before stop = if stop > 0 && drop (text_get text (stop - 1)) then before (stop - 1) else stop in
  prefix text (before (length text))

let strip ?drop text = rstrip ?drop (lstrip ?drop text)
