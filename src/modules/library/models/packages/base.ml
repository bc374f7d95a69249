(* Base, and what Core shares with it. *)

module Array = Base_array
module Hashtbl = Base_keyed.Hashtbl
module List = Base_list
module Map = Base_keyed.Map
module Option = Base_option
module Result = Base_result
module Set = Base_keyed.Set
module String = Base_string

module Fn = struct
  external id : 'a -> 'a = "%size_same"

  let const value _ = value
  let non test value = not (test value)
  let flip apply first second = apply second first
  let compose outer inner value = outer (inner value)
end

module Poly = struct
  let ( = ) = ( = )
  let ( <> ) = ( <> )
  let ( < ) = ( < )
  let ( > ) = ( > )
  let ( <= ) = ( <= )
  let ( >= ) = ( >= )
  let equal = ( = )
  let compare = compare
  let min = min
  let max = max
end

module Int = struct
  include Poly

  type t = int

  let equal = Int.equal
  let compare = Int.compare
  let zero = 0
  let one = 1
  let abs = abs
  let succ = succ
  let pred = pred
  let incr = incr
  let decr = decr
  let to_string = string_of_int
  let of_string text : int = World.on_text text
end

module Char = struct
  include Poly

  type t = char

  let to_int = Char.code
  let to_string letter = text_make 1 letter
  let lowercase = Char.lowercase_ascii
  let uppercase = Char.uppercase_ascii
  let is_digit = function '0' .. '9' -> true | _ -> false
  let is_lowercase = function 'a' .. 'z' -> true | _ -> false
  let is_uppercase = function 'A' .. 'Z' -> true | _ -> false
  let is_alpha letter = is_lowercase letter || is_uppercase letter
  let is_alphanum letter = is_alpha letter || is_digit letter
  let is_whitespace = function ' ' | '\t' .. '\r' -> true | _ -> false
end

(* These differ from the standard modules of their names, and have no model. *)
module Bytes = Base.Bytes
module Either = Base.Either
module Lazy = Base.Lazy
module Queue = Base.Queue
module Random = Base.Random
module Stack = Base.Stack

let ( @ ) = List.append
let phys_equal = ( == )
let force = Stdlib.Lazy.force
