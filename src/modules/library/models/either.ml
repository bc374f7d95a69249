(* Either. *)

type ('a, 'b) t = Left of 'a | Right of 'b

let left content = Left content
let right content = Right content
let is_left = function Left _ -> true | Right _ -> false
let is_right = function Left _ -> false | Right _ -> true
let find_left = function Left content -> Some content | Right _ -> None
let find_right = function Left _ -> None | Right content -> Some content
let fold ~left ~right = function Left content -> left content | Right content -> right content
let iter = fold
let for_all = fold
let map ~left ~right = function Left it -> Left (left it) | Right it -> Right (right it)
let map_left change = function Left it -> Left (change it) | Right _ as other -> other
let map_right change = function Right it -> Right (change it) | Left _ as other -> other
