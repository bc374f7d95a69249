(* Base's Option. *)

type 'a t = 'a option = None | Some of 'a

let some = Option.some
let return = some
let is_some = Option.is_some
let is_none = Option.is_none
let join = Option.join
let to_list = Option.to_list
let equal = Option.equal
let compare = Option.compare
let value = Option.value
let value_map option ~default ~f = match option with Some content -> f content | None -> default

let value_exn ?here:(_ : Lexing.position option) ?error:(_ : Error.t option) ?message:(_ : string option) option =
  match option with Some content -> content | None -> raise (unknown ())

let map option ~f = Option.map f option
let bind option ~f = Option.bind option f
let iter option ~f = Option.iter f option
let fold option ~init ~f = match option with Some content -> f init content | None -> init
let exists option ~f = match option with Some content -> f content | None -> false
let for_all option ~f = match option with Some content -> f content | None -> true
let mem option wanted ~equal = exists option ~f:(fun content -> equal wanted content)
let filter option ~f = if exists option ~f then option else None
let find = filter
let some_if test content = if test then Some content else None
let first_some first second = match first with Some _ -> first | None -> second
let both first second = match (first, second) with Some left, Some right -> Some (left, right) | _ -> None
let map2 first second ~f = match (first, second) with Some left, Some right -> Some (f left right) | _ -> None
let try_with compute = try Some (compute ()) with _ -> None

let merge first second ~f =
  match (first, second) with Some left, Some right -> Some (f left right) | None, only | only, None -> only

module Monad_infix = struct
  let ( >>= ) = Option.bind
  let ( >>| ) option change = Option.map change option
end

include Monad_infix

module Let_syntax = struct
  include Monad_infix

  let return = return

  module Let_syntax = struct
    let return = return
    let bind = bind
    let map = map
    let both = both
  end
end
