(* Digest. *)

let string text = steps (text_length text); World.some_text 16 16
let bytes text = string (text_of_bytes text)
let substring text start length = string (text_slice text start length)
let subbytes text = substring (text_of_bytes text)
let compare = String.compare
let equal = String.equal
let output _ digest = write digest
let input _ = may_raise (unknown ()); World.some_text 16 16
let to_hex digest = if text_length digest <> 16 then refuse "Digest.to_hex" else paid_text (World.some_text 32 32)
let from_hex text = World.on_text text; World.some_text 16 16
let of_hex = from_hex
