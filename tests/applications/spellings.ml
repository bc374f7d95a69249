(* One fault in many spellings. Each `slow_` function has a warning, and no `fast_` one has. *)

let slow_1 f l = List.fold_left (fun acc x -> List.rev (f x :: List.rev acc)) [] l
let slow_2 f l = Array.to_list (List.fold_left (fun acc x -> Array.append acc [|f x|]) [||] l)
let slow_3 f l = List.fold_left (fun acc x -> List.concat [acc; [f x]]) [] l
let slow_4 f l = let rec go = function [] -> [] | x :: r -> go r @ [f x] in go (List.rev l)
let slow_5 f l = for i = 0 to List.length l - 1 do f (List.nth l i) done
let slow_6 f l = let r = ref l in while List.length !r > 0 do f (List.hd !r); r := List.tl !r done
let slow_7 p l = List.filter (fun x -> List.memq x l && p x) l
let slow_8 f l = List.fold_right (fun x acc -> acc @ [f x]) (List.rev l) []
let slow_9 f l = List.mapi (fun i _ -> f (List.nth l i)) l
let slow_10 f l = List.iteri (fun i x -> if i < List.length l then f x) l
let slow_11 p l = List.fold_left (fun acc x -> if p x then List.rev_append (List.rev acc) [x] else acc) [] l
let slow_12 f l = let rec go acc = function [] -> acc | x :: r -> go (List.fold_right List.cons acc [f x]) r in go [] l
let slow_13 f l = let rec go l = match List.rev (List.rev l) with [] -> () | x :: r -> f x; go r in go l
let slow_14 f l = List.iter (fun x -> ignore (List.exists (fun y -> y == x) l); f x) l
let slow_15 f l = let rec snoc l x = match l with [] -> [x] | y :: r -> y :: snoc r x in List.fold_left (fun a x -> snoc a (f x)) [] l
let slow_16 f l = let a = ref [||] in List.iter (fun x -> a := Array.concat [!a; [|f x|]]) l; Array.to_list !a
let slow_17 f l = let rec go i = if i < List.length l then (f (List.nth l i); go (i + 1)) in go 0
let slow_18 p l = let s = List.filter p l in List.filter (fun x -> List.memq x s) l
let slow_19 f l = List.map (fun x -> f (List.find (fun y -> y == x) l)) l
let slow_20 f l = let rec go l = if l <> [] then (f (List.hd l); go (List.filteri (fun i _ -> i > 0) l)) in go l
let slow_21 f l = List.init (List.length l) (fun i -> f (Array.of_list l).(i))
let slow_22 f l = List.fold_left (fun acc x -> List.flatten [acc; [f x]]) [] l
let slow_23 f l = let rec go = function [] -> () | l -> let n = List.length l in f (List.nth l (n - n)); go (List.tl l) in go l
let slow_24 f l = let idx = List.mapi (fun i x -> (i, x)) l in List.mapi (fun i _ -> f (List.assoc i idx)) l
let slow_25 f l = let q = Queue.create () in List.iter (fun x -> Queue.add (f x) q; ignore (Queue.fold (fun n _ -> n + 1) 0 q)) l; List.of_seq (Queue.to_seq q)
let slow_26 f l = List.rev (List.fold_left (fun acc x -> if List.length acc >= 0 then f x :: acc else acc) [] l)
let slow_27 f l = let rec go l = match List.rev l with [] -> [] | x :: r -> let h = go (List.rev r) in h @ [f x] in go l
let slow_28 f l = let rec drop n l = if n = 0 then l else drop (n-1) (List.tl l) in List.mapi (fun i _ -> f (List.hd (drop i l))) l
let slow_29 f l = let r = ref [] in for i = List.length l - 1 downto 0 do r := f (List.nth l i) :: !r done; !r
let slow_30 f l = Seq.fold_left (fun a x -> a @ [f x]) [] (List.to_seq l)
let slow_32 f l = let rec go n l = if n > 0 then (f (List.hd l); go (List.length l - 1) (List.tl l)) in go (List.length l) l
let fast_1 f l = List.fold_right (fun x acc -> [f x] @ acc) l []
let fast_2 f l = let n = List.length l in List.iteri (fun i x -> if i < n then f x) l
let fast_3 f l = List.concat (List.map (fun x -> [f x]) l)
let fast_4 f l = let r = ref l in while !r <> [] do f (List.hd !r); r := List.tl !r done
let fast_5 f l = List.rev (List.fold_left (fun acc x -> List.rev_append [f x] acc) [] l)
let fast_6 f l = let rec go l = if l <> [] then (f (List.hd l); go (List.tl l)) in go l
let fast_7 f l = let rec go l = match List.nth_opt l 0 with None -> () | Some x -> f x; go (List.tl l) in go l
let fast_8 f l = let rec go l = if List.compare_lengths l [] > 0 then (f (List.nth l 0); go (List.tl l)) in go l
let fast_9 p l = List.concat_map (fun x -> if p x then [x] else []) l
let fast_10 p l = List.fold_left (fun acc x -> if List.exists p [x] then x :: acc else acc) [] (List.rev l)
let fast_11 f l = let h = Hashtbl.create 8 in List.iteri (fun i x -> Hashtbl.replace h i x) l; List.mapi (fun i _ -> f (Hashtbl.find h i)) l
module S = Set.Make(Int)
let fast_12 ls = List.fold_left (fun acc l -> S.union acc (S.of_list (Db.get l))) S.empty ls
let fast_13 l = let rec go line out = function [] -> List.rev line :: out | 0 :: r -> go [] (List.rev line :: out) r | x :: r -> Log.x (); go (x :: line) out r in go [] [] (Db.rows l)
