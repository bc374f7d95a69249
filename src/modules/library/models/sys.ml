(* Sys. A call to the system costs the length of the names that it is given. *)

let unix : bool = contract unknown (fun () -> true)
let win32 : bool = contract unknown (fun () -> false)
let cygwin : bool = contract unknown (fun () -> false)
let os_type = contract (fun () -> World.some_text 4 6) (fun () -> "Unix")
let word_size = contract (fun () -> any 32 64) (fun () -> 64)
let int_size = contract (fun () -> any 31 63) (fun () -> 63)
let file_exists name : bool = steps (text_length name); unknown ()
let is_directory name : bool = World.on_text name
let is_regular_file = is_directory
let remove name : unit = World.on_text name
let rmdir = remove
let chdir = remove
let mkdir name _ = remove name
let rename source target : unit = World.on_texts source target
let time () : float = unknown ()
let catch_break _ = ()
