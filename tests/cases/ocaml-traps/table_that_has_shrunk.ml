(* A table keeps its buckets when its bindings go. *)

(* expect emptied(n): steps ~ n^2 *)
let emptied (l : int list) =
  let table = Hashtbl.create 1 in
  List.iter (fun key -> Hashtbl.replace table key ()) l;
  List.iter (Hashtbl.remove table) l;
  List.iter (fun _ -> Hashtbl.clear table) l

(* expect small(n): steps ~ n *)
let small (l : int list) =
  let table = Hashtbl.create 1 in
  List.iter (fun key -> Hashtbl.replace table key (); Hashtbl.clear table) l
