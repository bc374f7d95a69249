(* Int. *)

[@@@primitives]

external equal : int -> int -> bool = "%equal"
external compare : int -> int -> int = "%compare"
external min : int -> int -> int = "%size_min"
external max : int -> int -> int = "%size_max"

let zero = 0
let one = 1
let minus_one = -1
let max_int = max_int
let min_int = min_int
let abs = abs
let lognot = lnot
let to_string = string_of_int
