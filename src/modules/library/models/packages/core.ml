(* Core. *)

include Base

let printf = Printf.printf
let eprintf = Printf.eprintf
let fprintf = Printf.fprintf
let sprintf = Printf.sprintf
let ksprintf = Printf.ksprintf
let is_some = Option.is_some
let is_none = Option.is_none

(* These differ from the standard modules of their names, and have no model. *)
module In_channel = Core.In_channel
module Out_channel = Core.Out_channel
module Sys = Core.Sys
module Unix = Core.Unix
