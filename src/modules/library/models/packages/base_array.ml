(* Base's Array. *)

type 'a t = 'a array

external length : 'a array -> int = "%array_length"
external get : 'a array -> int -> 'a = "%array_safe_get"
external set : 'a array -> int -> 'a -> unit = "%array_safe_set"
external unsafe_get : 'a array -> int -> 'a = "%array_unsafe_get"
external unsafe_set : 'a array -> int -> 'a -> unit = "%array_unsafe_set"

let is_empty items = length items = 0
let create ~len element = Array.make len element
let init length ~f = Array.init length f
let make_matrix ~dimx ~dimy element = Array.make_matrix dimx dimy element
let copy = Array.copy
let append = Array.append
let concat = Array.concat
let of_list = Array.of_list
let to_list = Array.to_list
let sub items ~pos ~len = Array.sub items pos len
let fill items ~pos ~len element = Array.fill items pos len element
let blit ~src ~src_pos ~dst ~dst_pos ~len = Array.blit src src_pos dst dst_pos len
let last items = items.(length items - 1)
let swap items first second = let kept = items.(first) in items.(first) <- items.(second); items.(second) <- kept
let iter items ~f = Array.iter f items
let iteri items ~f = Array.iteri f items
let map items ~f = Array.map f items
let mapi items ~f = Array.mapi f items
let fold items ~init ~f = Array.fold_left f init items
let fold_right items ~f ~init = Array.fold_right f items init
let count items ~f = Array.fold_left (fun seen item -> if f item then seen + 1 else seen) 0 items
let find items ~f = Array.find_opt f items
let find_map items ~f = Array.find_map f items
let filter_map items ~f = of_list (Array.fold_left (fun kept item -> match f item with Some made -> made :: kept | None -> kept) [] items |> reversed)
let filter items ~f = filter_map items ~f:(fun item -> if f item then Some item else None)
let stable_sort items ~compare = Array.stable_sort compare items

(* These start at the last element. *)
let exists items ~f =
  let rec before stop = stop > 0 && (f (unsafe_get items (stop - 1)) || before (stop - 1)) in
  before (length items)

let for_all items ~f = not (exists items ~f:(fun item -> not (f item)))
let mem items wanted ~equal = exists items ~f:(fun item -> equal wanted item)
