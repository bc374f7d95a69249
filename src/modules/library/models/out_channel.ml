(* Out_channel. *)

type t = out_channel

let stdout = stdout
let stderr = stderr
let open_bin = open_out_bin
let open_text = open_out
let open_gen = open_out_gen
let close = close_out
let close_noerr = close_out_noerr
let with_open channel print = Fun.protect ~finally:(fun () -> close_noerr channel) (fun () -> print channel)
let with_open_bin name print = with_open (open_bin name) print
let with_open_text = with_open_bin
let with_open_gen flags mode name print = with_open (open_gen flags mode name) print
let output_char = output_char
let output_byte = output_byte
let output_string = output_string
let output_bytes = output_bytes
let output = output
let output_substring = output_substring
let flush = flush
let seek _ _ : unit = World.call ()
let pos _ : int64 = World.call ()
let length = pos
let set_binary_mode = set_binary_mode_out
