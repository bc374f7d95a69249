(* Unix. A call costs the length of the names and the data that it is given. Its types stay unseen. *)

open struct
  type descriptor = Unix.file_descr

  let on_descriptor (_ : descriptor) = World.call ()
end

let stdin : descriptor = unknown ()
let stdout = stdin
let stderr = stdin

(* Files. *)

let openfile name (flags : Unix.open_flag list) (_ : int) : descriptor = steps (list_length flags); World.on_text name
let close file : unit = on_descriptor file
let fsync = close
let set_nonblock = close
let clear_nonblock = close
let set_close_on_exec = close
let clear_close_on_exec = close
let isatty file : bool = on_descriptor file
let fstat file : Unix.stats = on_descriptor file
let ftruncate file (_ : int) : unit = on_descriptor file
let fchmod = ftruncate
let lseek file (_ : int) (_ : Unix.seek_command) : int = on_descriptor file
let lockf (_ : descriptor) (_ : Unix.lock_command) (_ : int) : unit = World.wait ()
let dup ?cloexec:(_ : bool option) file : descriptor = on_descriptor file
let dup2 ?cloexec:(_ : bool option) file (_ : descriptor) : unit = on_descriptor file
let pipe ?cloexec:(_ : bool option) () : descriptor * descriptor = World.call ()
let in_channel_of_descr file : in_channel = on_descriptor file
let out_channel_of_descr file : out_channel = on_descriptor file
let descr_of_in_channel (_ : in_channel) : descriptor = World.call ()
let descr_of_out_channel (_ : out_channel) : descriptor = World.call ()

let read (_ : descriptor) buffer start most = disturb (); input (unknown ()) buffer start most

let write_substring (_ : descriptor) text start most =
  let count = any 0 (max most 0) in
  disturb ();
  World.on_text (text_slice text start count);
  count

let single_write_substring = write_substring
let write file buffer = write_substring file (text_of_bytes buffer)
let single_write = write

(* Names. *)

let stat name : Unix.stats = World.on_text name
let lstat = stat
let unlink name : unit = World.on_text name
let rmdir = unlink
let chdir = unlink
let mkdir name (_ : int) = unlink name
let chmod = mkdir
let truncate = mkdir
let chown name (_ : int) (_ : int) = unlink name
let utimes name (_ : float) (_ : float) = unlink name
let access name (rights : Unix.access_permission list) = steps (list_length rights); unlink name
let rename source target : unit = World.on_texts source target
let link ?follow:(_ : bool option) source target = rename source target
let symlink ?to_dir:(_ : bool option) source target = rename source target
let has_symlink () : bool = unknown ()
let umask (_ : int) : int = unknown ()
let opendir name : Unix.dir_handle = World.on_text name
let closedir (_ : Unix.dir_handle) : unit = World.call ()

(* Processes and time. *)

let putenv = rename
let getpid () : int = unknown ()
let getppid = getpid
let getuid = getpid
let geteuid = getpid
let getgid = getpid
let getegid = getpid
let kill (_ : int) (_ : int) : unit = World.wait ()
let wait () : int * Unix.process_status = World.wait ()
let waitpid (flags : Unix.wait_flag list) (_ : int) = steps (list_length flags); wait ()
let alarm (_ : int) : int = World.call ()
let sleep (_ : int) : unit = World.wait ()
let sleepf (_ : float) : unit = World.wait ()
let time () : float = unknown ()
let gettimeofday = time
let times () : Unix.process_times = unknown ()
let gmtime (_ : float) : Unix.tm = World.call ()
let localtime = gmtime
