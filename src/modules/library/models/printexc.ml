(* Printexc. [to_string] runs the program's own printers, and so stays out of sight. *)

let record_backtrace _ = ()
let backtrace_status () : bool = unknown ()
let get_raw_backtrace () = unknown ()
let raw_backtrace_length _ : int = unknown ()
