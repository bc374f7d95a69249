(* Either. *)

type ('a, 'b) t = Left of 'a | Right of 'b

let left content = Left content
let right content = Right content
let is_left = function Left _ -> true | Right _ -> false
let is_right = function Right _ -> true | Left _ -> false
let find_left = function Left content -> Some content | Right _ -> None
let find_right = function Right content -> Some content | Left _ -> None
let fold ~left ~right = function Left content -> left content | Right content -> right content
let map ~left ~right = function Left it -> Left (left it) | Right it -> Right (right it)
