(* Scanf. What is read goes to the receiver from out of sight, since only the format knows how many
   values that is. *)

external deliver : 'a -> 'b = "%size_unseen Scanf.sscanf"

let sscanf text _ receive = steps (text_length text); deliver receive
let sscanf_opt = sscanf
let unescaped text = World.on_text text; World.some_text 0 (text_length text)
