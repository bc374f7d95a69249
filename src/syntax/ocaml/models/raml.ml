(* The cost annotation of Resource Aware ML. *)

external tick : float -> unit = "%size_tick"
