(* Before OCaml 5.2, this default is computed when [b] is given. *)
let adder ?(a = (Raml.tick 1.0; 1)) = function () -> (function b -> a + b)

(* expect added(n): ticks = n accept any *)
let added (l : int list) = List.map (adder ()) l
