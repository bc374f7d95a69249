(* Set. A set is the sorted list of its elements. Each operation may compare as often as it would
   in a balanced tree. *)

module Make (Order : sig
  type t
  val compare : t -> t -> int
end) =
struct
  type elt = Order.t
  type t = elt list

  let place wanted set = search (Order.compare wanted) set
  let empty = []
  let singleton only = [ only ]
  let is_empty set = set = []
  let cardinal set = traverse set; List.length set
  let elements set = traverse set; reversed (List.rev set)
  let to_list = elements
  let mem wanted set = place wanted set >= 0 && set <> []
  let find_opt wanted set = let at = place wanted set in if at < 0 then None else Some (list_get set at)
  let found = function Some element -> element | None -> raise Not_found
  let find wanted set = found (find_opt wanted set)
  let find_first_opt test set = boundary ~is_last:false test set
  let find_last_opt test set = boundary ~is_last:true test set
  let find_first test set = found (find_first_opt test set)
  let find_last test set = found (find_last_opt test set)

  let split wanted set =
    let before, there, after = split_at (place wanted set) set in
    rebalance set;
    (before, there <> None, after)

  let add element set =
    let at = place element set in
    rebalance (push element set);
    if at >= 0 && set <> [] then set else insert_at (-1 - at) element set

  let remove element set =
    let at = place element set in
    rebalance set;
    if at < 0 then set else snd (remove_at at set)

  let min_elt_opt set = some_steps (height set); match set with first :: _ -> Some first | [] -> None
  let max_elt_opt set = min_elt_opt (reversed set)
  let min_elt set = found (min_elt_opt set)
  let max_elt set = found (max_elt_opt set)
  let choose = min_elt
  let choose_opt = min_elt_opt
  let iter visit set = traverse set; List.iter visit set
  let fold step set state = traverse set; List.fold_left (fun state it -> step it state) state set
  let for_all test set = traverse set; List.for_all test set
  let exists test set = traverse set; List.exists test set
  let filter keep set = traverse set; List.filter keep set
  let partition test set = traverse set; List.partition test set
  let of_list items = some_heap (list_length items * height items); sorted_distinct 2 Order.compare items
  let map change set = of_list (List.rev (List.rev_map change set))
  let filter_map choose set = of_list (List.filter_map choose set)

  (* Two sets: the smaller one's elements are looked for in the larger. *)
  let combine left right describe compute =
    let both = list_append left right in
    let work = 2 * min (list_length left) (list_length right) * height both in
    contract
      (fun () ->
        consult work (fun first -> Order.compare first (list_get both (unknown ()))) both;
        some_steps (8 * work + 10);
        some_heap work;
        some_stack (2 * height both + 4);
        uncounted (fun () -> describe both))
      (fun () -> uncounted compute)

  let union left right =
    let count = list_length left and other = list_length right in
    combine left right
      (fun both -> list_slice both 0 (any (max count other) (count + other)))
      (fun () -> List.fold_left (fun set it -> add it set) left right)

  let inter left right =
    combine left right
      (fun _ -> list_slice left 0 (any 0 (min (list_length left) (list_length right))))
      (fun () -> List.filter (fun it -> mem it right) left)

  let diff left right =
    let count = list_length left in
    combine left right
      (fun _ -> list_slice left 0 (any (max 0 (count - list_length right)) count))
      (fun () -> List.filter (fun it -> not (mem it right)) left)

  let disjoint left right = inter left right = []
  let subset left right = diff left right = []
  let compare left right = List.compare Order.compare left right
  let equal left right = compare left right = 0
  let to_seq set = List.to_seq set
  let to_rev_seq set = List.to_seq (reversed set)

  let to_seq_from least set =
    match split_at (place least set) set with
    | _, Some first, after -> to_seq (push first after)
    | _, None, after -> to_seq after

  let unmodelled first = out_of_sight (Order.compare, first)
  let add_seq items set = Seq.fold_left (fun set it -> add it set) set items
  let of_seq items = add_seq items empty
end
