(* Everyday list code. *)

let stutter items = List.fold_left (fun made x -> x :: x :: made) [] items

let product xs ys = List.concat_map (fun x -> List.map (fun y -> (x, y)) ys) xs

let rec take count = function
  | first :: others when count > 0 -> first :: take (count - 1) others
  | _ -> []

let join rows = List.fold_right ( @ ) rows []

let by_sign numbers = List.partition (fun x -> x < 0) numbers

let rec merge_sort = function
  | ([] | [ _ ]) as sorted -> sorted
  | items ->
    let deal x (left, right) = (x :: right, left) in
    let left, right = List.fold_right deal items ([], []) in
    let order x y = Raml.tick 1.0; compare x y in
    List.merge order (merge_sort left) (merge_sort right)
