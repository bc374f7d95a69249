(* Base's Map, Set and Hashtbl. A map or a set is a sorted list, as for the standard ones. Each value
   carries its own way to compare keys, which is not followed. *)

open struct
  external trust_keys : unit -> unit
    = "%size_assume comparing or hashing a key of a Map, Set or Hashtbl of Base takes one step, and does nothing else"

  let place key_of wanted items =
    let order item = steps 1; contract unknown (fun () -> uncounted (fun () -> compare wanted (key_of item))) in
    trust_keys ();
    search order items

  let found = function Some value -> value | None -> raise (unknown ())
end

module Map = struct
  type ('k, 'v, 'c) t = { sorted_bindings' : ('k * 'v) list }

  open struct
    let made sorted_bindings' = { sorted_bindings' }
    let all map = traverse map.sorted_bindings'; map.sorted_bindings'
    let place map key = place fst key map.sorted_bindings'
  end

  let empty (_ : Comparator.Module.t) = made []
  let singleton (_ : Comparator.Module.t) key data = made [ (key, data) ]
  let length map = list_length map.sorted_bindings'
  let is_empty map = length map = 0
  let mem map key = place map key >= 0 && not (is_empty map)
  let find map key = let at = place map key in if at < 0 then None else Some (snd (list_get map.sorted_bindings' at))
  let find_exn map key = found (find map key)
  let find_multi map key = match find map key with Some values -> values | None -> []

  let change map key ~f =
    let bindings = map.sorted_bindings' and at = place map key in
    let put at others = function Some data -> insert_at at (key, data) others | None -> others in
    let changed =
      if at < 0 then put (-1 - at) bindings (f None)
      else let (_, old), others = remove_at at bindings in put at others (f (Some old))
    in
    rebalance bindings;
    made changed

  let update map key ~f = change map key ~f:(fun old -> Some (f old))
  let set map ~key ~data = change map key ~f:(fun _ -> Some data)
  let remove map key = change map key ~f:(fun _ -> None)
  let add_exn map ~key ~data = change map key ~f:(function None -> Some data | Some _ -> raise (unknown ()))
  let add_multi map ~key ~data = update map key ~f:(function Some others -> data :: others | None -> [ data ])
  let of_alist_exn keys pairs = List.fold_left (fun map (key, data) -> add_exn map ~key ~data) (empty keys) pairs
  let to_alist ?key_order:(_ : Key_order.t option) map = reversed (List.rev (all map))
  let keys map = reversed (List.rev_map fst (all map))
  let data map = reversed (List.rev_map snd (all map))
  let fold map ~init ~f = List.fold_left (fun state (key, data) -> f ~key ~data state) init (all map)
  let iteri map ~f = List.iter (fun (key, data) -> f ~key ~data) (all map)
  let iter map ~f = List.iter (fun (_, data) -> f data) (all map)
  let iter_keys map ~f = List.iter (fun (key, _) -> f key) (all map)
  let exists map ~f = List.exists (fun (_, data) -> f data) (all map)
  let for_all map ~f = List.for_all (fun (_, data) -> f data) (all map)
  let mapi map ~f = made (reversed (List.rev_map (fun (key, data) -> (key, f ~key ~data)) (all map)))
  let map map ~f = mapi map ~f:(fun ~key:_ ~data -> f data)
  let filteri map ~f = made (List.filter (fun (key, data) -> f ~key ~data) (all map))
  let filter map ~f = made (List.filter (fun (_, data) -> f data) (all map))
  let filter_keys map ~f = made (List.filter (fun (key, _) -> f key) (all map))
  let filter_map map ~f = made (List.filter_map (fun (key, data) -> Option.map (fun kept -> (key, kept)) (f data)) (all map))
end

module Set = struct
  type ('a, 'c) t = { sorted_elements' : 'a list }

  open struct
    let made sorted_elements' = { sorted_elements' }
    let all set = traverse set.sorted_elements'; set.sorted_elements'
    let place set element = place Fun.id element set.sorted_elements'
  end

  let empty (_ : Comparator.Module.t) = made []
  let singleton (_ : Comparator.Module.t) only = made [ only ]
  let length set = list_length set.sorted_elements'
  let is_empty set = length set = 0
  let mem set element = place set element >= 0 && not (is_empty set)

  let add set element =
    let at = place set element in
    rebalance set.sorted_elements';
    if at >= 0 && not (is_empty set) then set else made (insert_at (-1 - at) element set.sorted_elements')

  let remove set element =
    let at = place set element in
    rebalance set.sorted_elements';
    if at < 0 then set else made (snd (remove_at at set.sorted_elements'))

  let of_list keys items = List.fold_left add (empty keys) items
  let to_list set = reversed (List.rev (all set))
  let elements = to_list
  let fold set ~init ~f = List.fold_left f init (all set)
  let iter set ~f = List.iter f (all set)
  let exists set ~f = List.exists f (all set)
  let for_all set ~f = List.for_all f (all set)
  let filter set ~f = made (List.filter f (all set))
  let union left right = if length left < length right then fold left ~init:right ~f:add else fold right ~init:left ~f:add
  let inter left right = if length left < length right then filter left ~f:(mem right) else filter right ~f:(mem left)
  let diff left right = filter left ~f:(fun element -> not (mem right element))
  let is_subset set ~of_ = for_all set ~f:(mem of_)
end

module Hashtbl = struct
  type ('k, 'v) t = ('k, 'v) Hashtbl.t

  open struct
    module Standard = Hashtbl
  end

  let create ?growth_allowed:(_ : bool option) ?(size = 0) (_ : Hashtbl.Key.t) = Standard.create size
  let length = Standard.length
  let is_empty table = length table = 0
  let clear = Standard.clear
  let copy = Standard.copy
  let find table key = trust_keys (); Standard.find_opt table key
  let find_exn table key = found (find table key)
  let find_multi table key = match find table key with Some values -> values | None -> []
  let mem table key = trust_keys (); Standard.mem table key
  let set table ~key ~data = trust_keys (); Standard.replace table key data
  let remove table key = trust_keys (); Standard.remove table key
  let add table ~key ~data = if mem table key then `Duplicate else (set table ~key ~data; `Ok)
  let add_exn table ~key ~data = if mem table key then raise (unknown ()) else set table ~key ~data
  let add_multi table ~key ~data = set table ~key ~data:(data :: find_multi table key)
  let update table key ~f = set table ~key ~data:(f (find table key))
  let change table key ~f = match f (find table key) with Some data -> set table ~key ~data | None -> remove table key

  let find_or_add table key ~default =
    match find table key with Some data -> data | None -> let data = default () in set table ~key ~data; data

  let fold table ~init ~f = Standard.fold (fun key data state -> f ~key ~data state) table init
  let iteri table ~f = Standard.iter (fun key data -> f ~key ~data) table
  let iter table ~f = Standard.iter (fun _ data -> f data) table
  let iter_keys table ~f = Standard.iter (fun key _ -> f key) table
  let keys table = Standard.fold (fun key _ others -> key :: others) table []
  let data table = Standard.fold (fun _ data others -> data :: others) table []
  let to_alist table = Standard.fold (fun key data others -> (key, data) :: others) table []
end
