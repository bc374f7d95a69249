(* A polymorphic function compares whatever it is given. *)
let rec count wanted = function [] -> 0 | first :: others -> (if first = wanted then 1 else 0) + count wanted others

(* expect pairs(n): steps ~ n^2 *)
let pairs (l : int list) = count (l, 0) (List.map (fun _ -> (List.rev l, 0)) l)

(* expect cells(n): steps ~ n^2 *)
let cells (l : int list) =
  let first = ref l and second = ref (List.rev l) in
  List.for_all (fun _ -> first = second) l

(* expect aliased(n): steps ~ n^2 *)
let aliased (l : int list) =
  let same = ( = ) in
  List.for_all (fun _ -> same (Some l) (Some l)) l

(* expect numbers(n): steps ~ n *)
let numbers (l : int list) = count 0 l
