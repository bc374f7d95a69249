(* `polysize check` fails if a change makes [reverse] quadratic. *)

let reverse items =
  let rec onto made = function [] -> made | first :: others -> onto (first :: made) others in
  onto [] items
[@@size "'a list[n] -> 'a list[n] with heap <= n, stack <= 1"]
