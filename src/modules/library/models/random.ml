(* Random. The interpreter always draws the least value. *)

[@@@primitives]

let int bound = if bound <= 0 then refuse "Random.int" else (may_raise (Invalid_argument (message "Random.int")); any 0 (bound - 1))
let full_int = int
let bool () = unlucky ()
