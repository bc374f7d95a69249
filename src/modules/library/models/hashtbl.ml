(* Hashtbl. A table is the list of its bindings, and a look-up takes one step.

   A table grows with its bindings but does not shrink with them, and a walk goes through every
   bucket. So it has buckets in proportion to its bindings, and up to [spare_buckets'] more. *)

type ('a, 'b) t = { mutable bindings : ('a * 'b) list; mutable spare_buckets' : int }

external found_among : 'a list -> int -> int -> 'a list = "%size_found"

(* Nothing here is a call. *)
module Buckets = struct
  [@@@primitives]

  external same : 'a -> 'a -> bool = "%eq"

  let scan table = let spare = table.spare_buckets' in contract (fun () -> some_steps spare) (fun () -> steps spare)
  let keep_buckets table = table.spare_buckets' <- max table.spare_buckets' (list_length table.bindings)

  (* A binding that was listed when a walk began, as it is now. One that is added later is not
     visited, as when its bucket has been passed. *)
  let present table listed ((key, _) as binding) =
    let rec is_among = function [] -> false | first :: others -> same first binding || is_among others in
    let look () =
      if same table.bindings listed || is_among table.bindings then Some binding
      else let place = position key table.bindings in
        if place < 0 then None else Some (list_get table.bindings place)
    in
    uncounted look

  let rec walk (table : (_, _) t) step state = function
    | [] -> state
    | first :: others ->
      steps 1;
      let before = mark () in
      let state = step state first in
      if was_written table before then wander step state else walk table step state others

  let visit_each table step state =
    let listed = table.bindings in
    let visit state binding = match present table listed binding with Some now -> step state now | None -> state in
    trust_visits ();
    scan table;
    contract (fun () -> walk table step state listed) (fun () -> walk table visit state listed)

  (* Each binding is replaced or removed before the next is visited. *)
  let rec sift (table : (_, _) t) choose kept = function
    | [] -> ()
    | (key, value) :: others ->
      steps 1;
      let before = mark () in
      let chosen = choose key value in
      if was_written table before then (
        let lose () = table.bindings <- unknown () in
        lose ();
        wander (fun () (key, value) -> ignore (choose key value); lose ()) ())
      else (
        let kept = match chosen with Some value -> push (key, value) kept | None -> kept in
        table.bindings <- list_append (reversed kept) others;
        sift table choose kept others)
end

open Buckets

(* What needs no look-up. *)
module Common = struct
  let length table = list_length table.bindings
  let reset table = scan table; some_steps (list_length table.bindings); table.bindings <- []
  let clear table = keep_buckets table; scan table; table.bindings <- []
  let copy table = scan table; { table with bindings = reversed (List.rev table.bindings) }
  let iter visit table = visit_each table (fun () (key, value) -> visit key value) ()
  let fold step table state = visit_each table (fun state (key, value) -> step key value state) state

  let filter_map_inplace choose table =
    trust_visits ();
    scan table;
    keep_buckets table;
    sift table choose [] table.bindings

  let to_seq table = trust_sequence (); scan table; List.to_seq table.bindings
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
    let rec values found =
      ignore (Key.place key table.bindings);
      match found with [] -> [] | (_, value) :: others -> value :: values others
    in
    let bindings = table.bindings in
    Key.hash key;
    contract
      (fun () -> values (found_among bindings 0 (any 0 (list_length bindings))))
      (fun () -> among bindings)

  let without key bindings =
    let place = Key.place key bindings in
    if place < 0 then bindings else snd (remove_at place bindings)

  let remove table key = Key.hash key; keep_buckets table; table.bindings <- without key table.bindings
  let replace table key value = Key.hash key; put table ((key, value) :: without key table.bindings)
  let add_seq table pairs = Seq.iter (fun (key, value) -> add table key value) pairs
  let replace_seq table pairs = Seq.iter (fun (key, value) -> replace table key value) pairs
  let of_seq pairs = let table = { bindings = []; spare_buckets' = 0 } in replace_seq table pairs; table
end

include With (struct
  external hash : 'a -> unit = "%ignore"
  external grow : ('a * 'b) list -> unit = "%ignore"
  external place : 'a -> ('a * 'b) list -> int = "%size_position"
end)

(* The first buckets are filled at once. *)
let create ?random:_ size = steps (max size 0); { bindings = []; spare_buckets' = max size 0 }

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
  let unmodelled first = out_of_sight (Key.equal, Key.hash, first)
end
