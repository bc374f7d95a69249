(* Bytes. The table of names gives the models of String their types here. *)

include String

type t = bytes

let of_string = to_bytes
let to_string = of_bytes
let sub_string = sub
let blit_string = blit

external unsafe_to_string : bytes -> string = "%size_same"
external unsafe_of_string : string -> bytes = "%size_same"

let extend (text : string) left right =
  let length = text_length text + left + right in
  let made = caml_create_bytes length and skipped = max 0 (0 - left) and start = max 0 left in
  let kept = min (text_length text - skipped) (length - start) in
  if kept > 0 then caml_blit_string text skipped made start kept;
  made

external store : bytes -> int -> 'a -> unit = "%size_outside_set"

let set_uint8 = store
let set_int8 = store
let set_uint16_ne = store
let set_uint16_be = store
let set_uint16_le = store
let set_int16_ne = store
let set_int16_be = store
let set_int16_le = store
let set_int32_ne = store
let set_int32_be = store
let set_int32_le = store
let set_int64_ne = store
let set_int64_be = store
let set_int64_le = store
