(* Each function named [slow_...] is quadratic for some behaviour of code that is not given. *)
let slow_beside_a_log items =
  List.fold_left (fun all item -> Log.note item; all @ [ item ]) [] items

let slow_rows db =
  List.fold_left (fun all (name, _) -> all @ [ name ]) [] (Db.rows db)

let slow_until_the_end source =
  let lines = ref [] in
  (try while true do
       lines := !lines @ [ Scanner.next source ]
     done with End_of_file -> ());
  !lines

let slow_in_a_callback store =
  let all = ref [] in
  Store.iter store (fun key ->
      all := !all @ [ key ]);
  !all

let known : int list ref = ref []
let slow_in_a_global wanted = List.filter (fun item -> List.mem item !known) wanted

let rec slow_on_an_unseen_tree = function
  | Tree.Leaf text -> text
  | Tree.Group parts -> "(" ^ String.concat " " (List.map slow_on_an_unseen_tree parts) ^ ")"
