(* Char. *)

[@@@primitives]

external equal : char -> char -> bool = "%equal"
external code : char -> int = "%identity"
external as_character : int -> char = "%size_outside_character"
external trust_range : unit -> unit = "%size_assume `Char.unsafe_chr` is given a number from 0 to 255"
external show : char -> string = "%size_show%C"

let compare left right = code left - code right
let chr = char_of_int
let unsafe_chr number = trust_range (); as_character number
let shifted letter by = as_character (code letter + by)
let lowercase_ascii = function 'A' .. 'Z' as letter -> shifted letter 32 | other -> other
let uppercase_ascii = function 'a' .. 'z' as letter -> shifted letter (-32) | other -> other
let escaped letter = let quoted = show letter in text_slice quoted 1 (text_length quoted - 2)
