(* String: types only. A string has no size here. *)

type t = string

external length : string -> int = ""
external get : string -> int -> char = ""
external make : int -> char -> string = ""
external sub : string -> int -> int -> string = ""
external concat : string -> string list -> string = ""
external trim : string -> string = ""
external escaped : string -> string = ""
external equal : string -> string -> bool = ""
external compare : string -> string -> int = ""
external contains : string -> char -> bool = ""
external uppercase_ascii : string -> string = ""
external lowercase_ascii : string -> string = ""
external capitalize_ascii : string -> string = ""
external split_on_char : char -> string -> string list = ""
