(* Fun. *)

exception Finally_raised of exn

let id same = same
let const kept _ = kept
let flip call first second = call second first
let compose outer inner argument = outer (inner argument)
let negate test argument = not (test argument)

let protect ~finally work =
  let finish () = try finally () with failure -> raise (Finally_raised failure) in
  match work () with result -> finish (); result | exception failure -> finish (); raise failure
