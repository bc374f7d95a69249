(* In_channel. *)

type t = in_channel

let stdin = stdin
let open_bin = open_in_bin
let open_text = open_in
let open_gen = open_in_gen
let close = close_in
let close_noerr = close_in_noerr
let with_open channel read = Fun.protect ~finally:(fun () -> close_noerr channel) (fun () -> read channel)
let with_open_bin name read = with_open (open_bin name) read
let with_open_text = with_open_bin
let with_open_gen flags mode name read = with_open (open_gen flags mode name) read
let input_char _ : char option = World.call ()
let input_byte _ : int option = World.call ()
let input = input
let really_input channel buffer start length = if unlucky () then None else Some (really_input channel buffer start length)
let really_input_string channel length = if unlucky () then None else Some (really_input_string channel length)
let seek _ _ : unit = World.call ()
let pos _ : int64 = World.call ()
let length = pos
let set_binary_mode = set_binary_mode_in
