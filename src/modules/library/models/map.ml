(* Map. A map is the sorted list of its bindings. Each operation may compare as often as it would
   in a balanced tree. *)

module Make (Order : sig
  type t
  val compare : t -> t -> int
end) =
struct
  type key = Order.t
  type 'a t = (key * 'a) list

  let place wanted map = search (fun (key, _) -> Order.compare wanted key) map
  let empty = []
  let singleton key value = [ (key, value) ]
  let is_empty map = map = []
  let cardinal map = traverse map; List.length map
  let bindings map = traverse map; reversed (List.rev map)
  let to_list = bindings
  let mem key map = place key map >= 0 && map <> []
  let find_opt key map = let at = place key map in if at < 0 then None else Some (snd (list_get map at))
  let found = function Some it -> it | None -> raise Not_found
  let find key map = found (find_opt key map)
  let find_first_opt test map = boundary ~is_last:false (fun (key, _) -> test key) map
  let find_last_opt test map = boundary ~is_last:true (fun (key, _) -> test key) map
  let find_first test map = found (find_first_opt test map)
  let find_last test map = found (find_last_opt test map)

  let split key map =
    let before, there, after = split_at (place key map) map in
    rebalance map;
    (before, (match there with Some (_, value) -> Some value | None -> None), after)

  let add key value map =
    let at = place key map in
    rebalance (push (key, value) map);
    if at < 0 then insert_at (-1 - at) (key, value) map else insert_at at (key, value) (snd (remove_at at map))

  let remove key map =
    let at = place key map in
    rebalance map;
    if at < 0 then map else snd (remove_at at map)

  let update key change map =
    let at = place key map in
    let put at others = function Some value -> insert_at at (key, value) others | None -> others in
    let changed =
      if at < 0 then put (-1 - at) map (change None)
      else let (_, old), others = remove_at at map in put at others (change (Some old))
    in
    some_steps (height map + 2); some_heap (height map + 2); traverse map;
    changed

  let add_to_list key value map =
    update key (function Some others -> Some (value :: others) | None -> Some [ value ]) map

  let min_binding_opt map = some_steps (height map); match map with first :: _ -> Some first | [] -> None
  let max_binding_opt map = min_binding_opt (reversed map)
  let min_binding map = found (min_binding_opt map)
  let max_binding map = found (max_binding_opt map)
  let choose = min_binding
  let choose_opt = min_binding_opt
  let iter visit map = traverse map; List.iter (fun (key, value) -> visit key value) map
  let fold step map state = traverse map; List.fold_left (fun state (key, it) -> step key it state) state map
  let for_all test map = traverse map; List.for_all (fun (key, value) -> test key value) map
  let exists test map = traverse map; List.exists (fun (key, value) -> test key value) map
  let filter keep map = traverse map; List.filter (fun (key, value) -> keep key value) map
  let partition test map = traverse map; List.partition (fun (key, value) -> test key value) map
  let mapi change map = traverse map; reversed (List.rev_map (fun (key, it) -> (key, change key it)) map)
  let map change map = mapi (fun _ value -> change value) map

  let filter_map choose map =
    traverse map;
    List.filter_map (fun (key, it) -> match choose key it with Some it -> Some (key, it) | None -> None) map

  let union join left right =
    let both = list_append left right in
    let work = 2 * min (list_length left) (list_length right) * height both in
    let compare_keys (key, _) = Order.compare key (fst (list_get both (unknown ()))) in
    let put map (key, value) =
      let at = contract unknown (fun () -> uncounted (fun () -> place key map)) in
      if at < 0 then insert_at (-1 - at) (key, value) map
      else
        let (_, old), others = remove_at at map in
        match join key old value with Some it -> insert_at at (key, it) others | None -> others
    in
    contract (fun () -> consult work compare_keys both; some_heap work; traverse both) (fun () -> ());
    List.fold_left put left right

  let merge join left right =
    let both = list_length left + list_length right in
    let keys = list_append (List.rev_map fst left) (List.rev_map fst right) in
    let compare_keys key = Order.compare key (list_get keys (unknown ())) in
    let work = 2 * both * height keys in
    contract (fun () -> consult work compare_keys keys; some_heap work; traverse keys) (fun () -> ());
    let put made key own other =
      steps 1;
      match join key own other with Some value -> push (key, value) made | None -> made
    in
    let order key other = contract unknown (fun () -> Order.compare key other) in
    let rec onto made left right =
      match (left, right) with
      | [], [] -> reversed made
      | (key, own) :: left, [] -> onto (put made key (Some own) None) left []
      | [], (key, other) :: right -> onto (put made key None (Some other)) [] right
      | (key, own) :: later, (next, other) :: others ->
        let side : int = order key next in
        if side < 0 then onto (put made key (Some own) None) later right
        else if side > 0 then onto (put made next None (Some other)) left others
        else onto (put made key (Some own) (Some other)) later others
    in
    onto [] left right

  let equal same left right = List.equal (fun (a, x) (b, y) -> Order.compare a b = 0 && same x y) left right

  let compare order left right =
    List.compare (fun (a, x) (b, y) -> match Order.compare a b with 0 -> order x y | side -> side) left right

  let of_list pairs = List.fold_left (fun map (key, value) -> add key value map) empty pairs
  let to_seq map = List.to_seq map
  let to_rev_seq map = List.to_seq (reversed map)

  let to_seq_from least map =
    match split_at (place least map) map with
    | _, Some first, after -> to_seq (push first after)
    | _, None, after -> to_seq after

  let unmodelled first = out_of_sight (Order.compare, first)
  let add_seq pairs map = Seq.fold_left (fun map (key, value) -> add key value map) map pairs
  let of_seq pairs = add_seq pairs empty
end
