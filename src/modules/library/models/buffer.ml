(* Buffer. An addition costs what it adds. *)

type t = { mutable text : string }

let create _ = { text = "" }
let length buffer = text_length buffer.text
let sub buffer start length = paid_text (text_slice buffer.text start length)
let contents buffer = sub buffer 0 (text_length buffer.text)
let to_bytes = contents
let blit buffer from target at length = caml_blit_string buffer.text from target at length
let nth buffer place = String.get buffer.text place
let clear buffer = buffer.text <- ""
let reset = clear
let truncate buffer length = buffer.text <- text_slice buffer.text 0 length
let output_buffer _ buffer = write buffer.text
let add_string buffer more = buffer.text <- text_append buffer.text (paid_text more)
let add_bytes = add_string
let add_char buffer letter = buffer.text <- text_append buffer.text (text_make 1 letter)
let add_substring buffer text start length = add_string buffer (text_slice text start length)
let add_subbytes = add_substring
let add_buffer buffer other = add_string buffer other.text

(* What was read before the end of the file is kept. *)
let add_channel buffer _ length =
  if unlucky () then (add_string buffer (World.some_text 0 (max length 0)); raise (unknown ()))
  else add_string buffer (text_make length (unknown ()))

let add_seq buffer letters = Seq.iter (add_char buffer) letters
let of_seq letters = let buffer = create 0 in add_seq buffer letters; buffer

(* Encodings, of which only the length is modelled. *)

let add_encoded least most buffer _ = add_string buffer (text_make (any least most) (unknown ()))
let add_utf_8_uchar buffer = add_encoded 1 4 buffer
let add_utf_16le_uchar buffer = add_encoded 2 4 buffer
let add_utf_16be_uchar buffer = add_encoded 2 4 buffer
let add_uint8 buffer = add_encoded 1 1 buffer
let add_int8 buffer = add_encoded 1 1 buffer
let add_uint16_ne buffer = add_encoded 2 2 buffer
let add_uint16_be buffer = add_encoded 2 2 buffer
let add_uint16_le buffer = add_encoded 2 2 buffer
let add_int16_ne buffer = add_encoded 2 2 buffer
let add_int16_be buffer = add_encoded 2 2 buffer
let add_int16_le buffer = add_encoded 2 2 buffer
let add_int32_ne buffer = add_encoded 4 4 buffer
let add_int32_be buffer = add_encoded 4 4 buffer
let add_int32_le buffer = add_encoded 4 4 buffer
let add_int64_ne buffer = add_encoded 8 8 buffer
let add_int64_be buffer = add_encoded 8 8 buffer
let add_int64_le buffer = add_encoded 8 8 buffer
