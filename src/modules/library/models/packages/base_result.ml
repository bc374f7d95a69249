(* Base's Result. *)

type ('a, 'e) t = ('a, 'e) result = Ok of 'a | Error of 'e

let return value = Ok value
let fail reason = Error reason
let is_ok = Result.is_ok
let is_error = Result.is_error
let ok = Result.to_option
let error = function Error reason -> Some reason | Ok _ -> None
let of_option option ~error = Option.to_result ~none:error option
let ok_exn = function Ok value -> value | Error failure -> raise failure
let ok_or_failwith = function Ok value -> value | Error message -> failwith message
let map result ~f = Result.map f result
let map_error result ~f = Result.map_error f result
let bind result ~f = Result.bind result f
let iter result ~f = Result.iter f result
let iter_error result ~f = Result.iter_error f result
let try_with compute = try Ok (compute ()) with failure -> Error failure

module Monad_infix = struct
  let ( >>= ) = Result.bind
  let ( >>| ) result change = Result.map change result
end

include Monad_infix

module Let_syntax = struct
  include Monad_infix

  let return = return

  module Let_syntax = struct
    let return = return
    let bind = bind
    let map = map
    let both first second = bind first ~f:(fun left -> map second ~f:(fun right -> (left, right)))
  end
end
