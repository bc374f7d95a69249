(* Option. *)

type 'a t = 'a option = None | Some of 'a

let none = None
let some content = Some content
let is_some = function Some _ -> true | None -> false
let is_none = function Some _ -> false | None -> true
let get = function Some content -> content | None -> refuse "get"
let value option ~default = match option with Some content -> content | None -> default
let bind option next = match option with Some content -> next content | None -> None
let join = function Some inner -> inner | None -> None
let map change = function Some content -> Some (change content) | None -> None
let fold ~none ~some = function Some content -> some content | None -> none
let iter visit = function Some content -> visit content | None -> ()
let to_list = function Some content -> [ content ] | None -> []
let to_result ~none = function Some content -> Ok content | None -> Error none
let to_seq = function Some content -> Seq.return content | None -> Seq.empty

let equal same left right =
  match (left, right) with Some x, Some y -> same x y | None, None -> true | _ -> false

let compare order left right =
  match (left, right) with
  | Some x, Some y -> order x y
  | None, None -> 0
  | None, Some _ -> -1
  | Some _, None -> 1
