(* Mutex. Other threads may have changed shared state by the time that a lock is taken. *)

let create () = unknown ()
let lock _ : unit = World.wait ()
let try_lock _ : bool = World.wait ()
let unlock _ : unit = World.wait ()
let protect mutex work = lock mutex; Fun.protect ~finally:(fun () -> unlock mutex) work
