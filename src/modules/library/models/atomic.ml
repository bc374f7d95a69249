(* Atomic, as one thread sees it. *)

type 'a t = { mutable current : 'a }

let make current = { current }
let make_contended = make
let get cell = cell.current
let set cell value = cell.current <- value
let exchange cell value = let old = cell.current in cell.current <- value; old
let compare_and_set cell seen value = cell.current == seen && (cell.current <- value; true)
let fetch_and_add cell step = exchange cell (cell.current + step)
let incr cell = cell.current <- cell.current + 1
let decr cell = cell.current <- cell.current - 1
