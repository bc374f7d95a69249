(* The part of Stdlib that is in scope everywhere. An external named "%..." has a meaning for
   sizes; one named "" is known by its type alone. *)

type 'a ref = { mutable contents : 'a }
type ('a, 'e) result = Ok of 'a | Error of 'e

external raise : exn -> 'a = "%raise"
external raise_notrace : exn -> 'a = "%raise"
external failwith : string -> 'a = "%raise"
external invalid_arg : string -> 'a = "%raise"
external exit : int -> 'a = "%raise"

external ( = ) : 'a -> 'a -> bool = "%equal"
external ( <> ) : 'a -> 'a -> bool = "%notequal"
external ( < ) : 'a -> 'a -> bool = "%lessthan"
external ( > ) : 'a -> 'a -> bool = "%greaterthan"
external ( <= ) : 'a -> 'a -> bool = "%lessequal"
external ( >= ) : 'a -> 'a -> bool = "%greaterequal"
external ( == ) : 'a -> 'a -> bool = "%eq"
external ( != ) : 'a -> 'a -> bool = "%noteq"
external min : 'a -> 'a -> 'a = "%size_min"
external max : 'a -> 'a -> 'a = "%size_max"
external compare : 'a -> 'a -> int = ""

external not : bool -> bool = "%boolnot"
external ( && ) : bool -> bool -> bool = "%sequand"
external ( || ) : bool -> bool -> bool = "%sequor"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "%revapply"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "%apply"
external ignore : 'a -> unit = "%ignore"

external ( + ) : int -> int -> int = "%addint"
external ( - ) : int -> int -> int = "%subint"
external ( * ) : int -> int -> int = "%mulint"
external ( / ) : int -> int -> int = "%divint"
external ( mod ) : int -> int -> int = "%modint"
external ( ~- ) : int -> int = "%negint"
external succ : int -> int = "%succint"
external pred : int -> int = "%predint"
external ( lsl ) : int -> int -> int = "%lslint"
external ( asr ) : int -> int -> int = "%asrint"
external ( land ) : int -> int -> int = "%andint"
external ( lsr ) : int -> int -> int = ""
external ( lor ) : int -> int -> int = ""
external ( lxor ) : int -> int -> int = ""
external max_int : int = ""
external min_int : int = ""

external ( +. ) : float -> float -> float = ""
external ( -. ) : float -> float -> float = ""
external ( *. ) : float -> float -> float = ""
external ( /. ) : float -> float -> float = ""
external ( ** ) : float -> float -> float = ""
external ( ~-. ) : float -> float = ""
external sqrt : float -> float = ""
external abs_float : float -> float = ""
external float : int -> float = ""
external float_of_int : int -> float = ""
external int_of_float : float -> int = ""

external ( ^ ) : string -> string -> string = ""
external string_of_int : int -> string = ""
external string_of_float : float -> string = ""
external int_of_string : string -> int = ""
external int_of_string_opt : string -> int option = ""
external float_of_string : string -> float = ""
external print_string : string -> unit = ""
external print_endline : string -> unit = ""
external print_int : int -> unit = ""
external print_newline : unit -> unit = ""
external prerr_endline : string -> unit = ""

external ref : 'a -> 'a ref = ""
external ( ! ) : 'a ref -> 'a = ""
external ( := ) : 'a ref -> 'a -> unit = ""
external incr : int ref -> unit = ""
external decr : int ref -> unit = ""

let abs k = max k (0 - k)
let fst (first, _) = first
let snd (_, second) = second

let rec ( @ ) front back =
  match front with [] -> back | first :: others -> first :: (others @ back)
