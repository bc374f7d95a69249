(* Lazy. *)

let from_fun = delay
let from_val known = { lazy_progress = Forced known }
let force_val = caml_lazy_force
let map change value = lazy (change (caml_lazy_force value))

(* The compiler makes [lazy x] a value at once, if [x] needs no computing. *)
let is_val value = match value.lazy_progress with Forced _ -> true | Delayed _ -> unlucky () | Started -> false
let lazy_from_fun = from_fun
let lazy_from_val = from_val
let lazy_is_val = is_val
