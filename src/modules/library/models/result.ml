(* Result. *)

let ok content = Ok content
let error cause = Error cause
let value result ~default = match result with Ok content -> content | Error _ -> default
let get_ok = function Ok content -> content | Error _ -> refuse "get_ok"
let get_error = function Error cause -> cause | Ok _ -> refuse "get_error"
let bind result next = match result with Ok content -> next content | Error _ as failed -> failed
let join = function Ok inner -> inner | Error _ as failed -> failed
let map change = function Ok content -> Ok (change content) | Error _ as failed -> failed
let map_error change = function Error cause -> Error (change cause) | Ok _ as fine -> fine
let fold ~ok ~error = function Ok content -> ok content | Error cause -> error cause
let iter visit = function Ok content -> visit content | Error _ -> ()
let iter_error visit = function Error cause -> visit cause | Ok _ -> ()
let is_ok = function Ok _ -> true | Error _ -> false
let is_error = function Ok _ -> false | Error _ -> true
let to_option = function Ok content -> Some content | Error _ -> None
let to_list = function Ok content -> [ content ] | Error _ -> []
let to_seq = function Ok content -> Seq.return content | Error _ -> Seq.empty

let equal ~ok ~error left right =
  match (left, right) with Ok x, Ok y -> ok x y | Error x, Error y -> error x y | _ -> false

let compare ~ok ~error left right =
  match (left, right) with Ok x, Ok y -> ok x y | Error x, Error y -> error x y | Ok _, Error _ -> -1 | Error _, Ok _ -> 1
