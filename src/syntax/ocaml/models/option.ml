(* Option. *)

type 'a t = 'a option

let none = None
let some content = Some content
let is_some = function Some _ -> true | None -> false
let is_none = function Some _ -> false | None -> true
let get = function Some content -> content | None -> invalid_arg "get"
let value option ~default = match option with Some content -> content | None -> default
let bind option next = match option with Some content -> next content | None -> None
let join = function Some inner -> inner | None -> None
let map change = function Some content -> Some (change content) | None -> None
let fold ~none ~some = function Some content -> some content | None -> none
let iter visit = function Some content -> visit content | None -> ()
let to_list = function Some content -> [ content ] | None -> []
let to_result ~none = function Some content -> Ok content | None -> Error none
