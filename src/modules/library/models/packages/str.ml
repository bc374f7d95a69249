(* Str. Matching may backtrack without limit, so whatever matches stays out of sight. *)

let string_before text length = String.sub text 0 length
let first_chars = string_before
let string_after text start = String.sub text start (text_length text - start)
let last_chars text length = String.sub text (text_length text - length) length
let quote text = paid_text (World.some_text (text_length text) (2 * text_length text))
let match_beginning () : int = World.call ()
let match_end = match_beginning
let group_beginning (_ : int) : int = World.call ()
let group_end = group_beginning
let matched_string text = may_raise (unknown ()); paid_text (World.some_text 0 (text_length text))
let matched_group (_ : int) text = matched_string text
