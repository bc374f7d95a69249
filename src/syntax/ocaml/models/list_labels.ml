(* ListLabels: the model of List, with labels. *)

include List

let init ~len ~f = init len f
let compare_length_with items ~len = compare_length_with items len
let iter ~f items = iter f items
let iteri ~f items = iteri f items
let map ~f items = map f items
let mapi ~f items = mapi f items
let rev_map ~f items = rev_map f items
let filter ~f items = filter f items
let filteri ~f items = filteri f items
let find_all ~f items = find_all f items
let filter_map ~f items = filter_map f items
let concat_map ~f items = concat_map f items
let take_while ~f items = take_while f items
let drop_while ~f items = drop_while f items
let fold_left ~f ~init items = fold_left f init items
let fold_right ~f items ~init = fold_right f items init
let fold_left_map ~f ~init items = fold_left_map f init items
let partition ~f items = partition f items
let partition_map ~f items = partition_map f items
let iter2 ~f left right = iter2 f left right
let map2 ~f left right = map2 f left right
let rev_map2 ~f left right = rev_map2 f left right
let fold_left2 ~f ~init left right = fold_left2 f init left right
let fold_right2 ~f left right ~init = fold_right2 f left right init
let for_all ~f items = for_all f items
let exists ~f items = exists f items
let for_all2 ~f left right = for_all2 f left right
let exists2 ~f left right = exists2 f left right
let mem wanted ~set = mem wanted set
let memq wanted ~set = memq wanted set
let mem_assoc key ~map = mem_assoc key map
let mem_assq key ~map = mem_assq key map
let find ~f items = find f items
let find_opt ~f items = find_opt f items
let find_map ~f items = find_map f items
let equal ~eq left right = equal eq left right
let compare ~cmp left right = compare cmp left right
let merge ~cmp left right = merge cmp left right
let sort ~cmp items = sort cmp items
let stable_sort ~cmp items = stable_sort cmp items
let fast_sort ~cmp items = fast_sort cmp items
let sort_uniq ~cmp items = sort_uniq cmp items
