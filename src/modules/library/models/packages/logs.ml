(* Logs. A message is made at most once, if its level is reported. The reporter is out of sight. *)

open struct
  external report : unit -> unit = "%size_unseen Logs.report"

  let printer ?header:(_ : string option) ?tags:(_ : Logs.Tag.set option) format =
    Format.kfprintf (fun _ -> report ()) (unknown ()) format
end

let msg ?src:(_ : Logs.src option) (_ : Logs.level) message : unit = if unlucky () then message printer
let app ?src message = msg ?src (unknown ()) message
let err = app
let warn = app
let info = app
let debug = app

module type LOG = sig
  val msg : Logs.level -> ((?header:string -> ?tags:Logs.Tag.set -> ('a, Format.formatter, unit, unit) format4 -> 'a) -> unit) -> unit
  val app : ((?header:string -> ?tags:Logs.Tag.set -> ('a, Format.formatter, unit, unit) format4 -> 'a) -> unit) -> unit
  val err : ((?header:string -> ?tags:Logs.Tag.set -> ('a, Format.formatter, unit, unit) format4 -> 'a) -> unit) -> unit
  val warn : ((?header:string -> ?tags:Logs.Tag.set -> ('a, Format.formatter, unit, unit) format4 -> 'a) -> unit) -> unit
  val info : ((?header:string -> ?tags:Logs.Tag.set -> ('a, Format.formatter, unit, unit) format4 -> 'a) -> unit) -> unit
  val debug : ((?header:string -> ?tags:Logs.Tag.set -> ('a, Format.formatter, unit, unit) format4 -> 'a) -> unit) -> unit
end

let src_log (src : Logs.src) =
  (module struct
    let msg level message = msg ~src level message
    let app message = app ~src message
    let err = app
    let warn = app
    let info = app
    let debug = app
  end : LOG)
