(* StdLabels. Only its List has a model; the others hide the unlabelled modules. *)

module List = ListLabels
module String = StringLabels
module Array = ArrayLabels
module Bytes = BytesLabels
