(* Int. *)

type t = int

external add : int -> int -> int = "%addint"
external sub : int -> int -> int = "%subint"
external mul : int -> int -> int = "%mulint"
external div : int -> int -> int = "%divint"
external rem : int -> int -> int = "%modint"
external neg : int -> int = "%negint"
external succ : int -> int = "%succint"
external pred : int -> int = "%predint"
external min : int -> int -> int = "%size_min"
external max : int -> int -> int = "%size_max"
external equal : int -> int -> bool = "%equal"
external compare : int -> int -> int = ""
external to_string : int -> string = ""

let zero = 0
let one = 1
let abs = abs
