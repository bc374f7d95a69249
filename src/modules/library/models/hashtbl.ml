(* Hashtbl. A table is the list of its bindings, and a look-up takes one step. *)

type ('a, 'b) t = { mutable bindings : ('a * 'b) list }

(* What needs no look-up. *)
module Common = struct
  let length table = list_length table.bindings
  let clear table = some_steps (list_length table.bindings); table.bindings <- []
  let reset = clear
  let copy table = { bindings = reversed (List.rev table.bindings) }
  let iter visit table = walk table (fun () (key, value) -> visit key value) () table.bindings
  let fold step table state = walk table (fun state (key, value) -> step key value state) state table.bindings

  let filter_map_inplace choose table =
    let keep kept (key, value) = match choose key value with Some value -> push (key, value) kept | None -> kept in
    table.bindings <- reversed (walk table keep [] table.bindings)

  let to_seq table = List.to_seq table.bindings
  let to_seq_keys table = Seq.map fst (to_seq table)
  let to_seq_values table = Seq.map snd (to_seq table)
end

module With (Key : sig
  val hash : 'a -> unit
  val grow : ('a * 'b) list -> unit
  val place : 'a -> ('a * 'b) list -> int
end) =
struct
  include Common

  let put table bindings = table.bindings <- bindings; Key.grow bindings
  let add table key value = Key.hash key; put table ((key, value) :: table.bindings)

  let find_opt table key =
    Key.hash key;
    let place = Key.place key table.bindings in
    if place < 0 then None else Some (snd (list_get table.bindings place))

  let find table key = match find_opt table key with Some value -> value | None -> raise Not_found
  let mem table key = Key.hash key; Key.place key table.bindings >= 0 && table.bindings <> []

  let find_all table key =
    let rec among bindings =
      let place = Key.place key bindings in
      if place < 0 then [] else let (_, value), others = remove_at place bindings in value :: among others
    in
    Key.hash key;
    among table.bindings

  let without key bindings =
    let place = Key.place key bindings in
    if place < 0 then bindings else snd (remove_at place bindings)

  let remove table key = Key.hash key; table.bindings <- without key table.bindings
  let replace table key value = Key.hash key; put table ((key, value) :: without key table.bindings)
  let add_seq table pairs = Seq.iter (fun (key, value) -> add table key value) pairs
  let replace_seq table pairs = Seq.iter (fun (key, value) -> replace table key value) pairs
  let of_seq pairs = let table = { bindings = [] } in replace_seq table pairs; table
end

include With (struct
  external hash : 'a -> unit = "%ignore"
  external grow : ('a * 'b) list -> unit = "%ignore"
  external place : 'a -> ('a * 'b) list -> int = "%size_position"
end)

(* The first buckets are filled at once. *)
let create ?random:_ size = steps (max size 0); { bindings = [] }

external hash : 'a -> int = "%size_outside_hash"
external seeded_hash : int -> 'a -> int = "%size_outside_hash"

module Make (Key : sig
  type t
  val equal : t -> t -> bool
  val hash : t -> int
end) =
struct
  type key = Key.t
  type nonrec 'a t = (key, 'a) t

  (* A bad hash makes the user's [equal] run on every key, but only the steps of one comparison
     count. A table that grows hashes its keys again. *)
  include With (struct
    let hash key = ignore (Key.hash key)

    let grow bindings =
      let again () = consult (list_length bindings) (fun (key, _) -> Key.hash key) bindings in
      contract (fun () -> untimed again) (fun () -> ())

    let place key bindings =
      let is_it (other, _) = Key.equal key other in
      let scan () =
        let found = ref (-1) in
        for place = list_length bindings - 1 downto 0 do
          if Key.equal key (fst (list_get bindings place)) then found := place
        done;
        !found
      in
      contract
        (fun () ->
          consult 1 is_it bindings;
          untimed (fun () -> consult (list_length bindings) is_it bindings);
          unknown ())
        (fun () -> untimed scan)
  end)

  let create size = create size
end
