(* What the models of calls to the system are written with. Programs do not see it.

   A call whose result has a size, such as a line or a folder's entries, has no model: it stays out
   of sight, and its size gets a name in a relative bound. *)

[@@@primitives]

(* Other code may run here, and from now on it can reach the argument. *)
external share : 'a -> unit = "%size_disturb"

let call () = may_raise (unknown ()); unknown ()
let on_text text = steps (text_length text); call ()
let on_texts first second = steps (text_length first); on_text second

(* Signal handlers and other threads run meanwhile. *)
let wait () = disturb (); call ()

let some_text least most = text_make (any least most) (unknown ())
