(* Fun. *)

let id it = it
let const kept _ = kept
let flip two second first = two first second
let negate test it = not (test it)
let compose outer inner it = outer (inner it)
