(* Search trees, measured by their nodes and by their height. *)

type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree

let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (left, y, right) as tree ->
    Raml.tick 1.0;
    if x < y then Node (insert x left, y, right)
    else if y < x then Node (left, y, insert x right)
    else tree

let rec elements = function
  | Leaf -> []
  | Node (left, x, right) -> elements left @ (x :: elements right)

let distinct items = elements (List.fold_right insert items Leaf)
