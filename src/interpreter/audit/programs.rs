//! The random OCaml of the other tests, with more in it: recursions of many forms, and then the unseen
//! module `Far`, globals, mutable arguments, function parameters, closures that are kept in data, and
//! loops without a rank.

#[allow(clippy::unwrap_used)]
#[path = "../../../tests/all/ocaml_generator.rs"]
mod generator;

pub(super) use generator::PLAIN;
use generator::{Extension, FUNCTIONS, Kind};

/// A bound has slack, in which a size that is one too small would hide. These walk a value so often that
/// it shows.
const WEIGHTS: &str = "
let weigh (l : int list) = for _ = 1 to 40 do ignore (List.length l) done
let weigh_text (s : string) = for _ = 1 to 40 do ignore (s ^ \"\") done
let weigh_number n = if n > 0 then for _ = 1 to 40 do ignore (Bytes.create n) done
type rose = Rose of int list * rose list
let rose l = List.fold_left (fun (Rose (own, below) as tree) x -> if x > 2 then Rose ([ x ], [ tree ]) else Rose (x :: own, Rose (own, []) :: below)) (Rose ([], [])) l
let odd (l : int list) (cell : int list ref) = cell := Obj.magic l; List.rev l
";

/// After `f0` to `f4` come `f5` to `f9`, each of which calls one and weighs what that leaves.
pub(super) fn program(seed: u64, extension: &Extension) -> String {
    let mut text = WEIGHTS.to_owned() + &generator::program(seed, extension);
    let Extension { parameters, arguments, .. } = extension;
    for number in 0..FUNCTIONS {
        let call = format!("(f{number} l s k{arguments})");
        let body = match (seed as usize + number) % 5 {
            0 => format!("shared := l; ignore {call}; weigh !shared"),
            1 if !arguments.is_empty() => format!("ignore {call}; weigh !r; weigh e.seen"),
            _ => format!("{} {call}", ["weigh", "weigh_text"][number % 2]),
        };
        let own = FUNCTIONS + number;
        text +=
            &format!("let f{own} (l : int list) (s : string) (k : int){parameters} = ({body})\n");
    }
    text
}

pub(super) const RECURSIVE: Extension = Extension { forms: &[recursions], ..PLAIN };

pub(super) const OPEN: Extension = Extension {
    prelude: "
type env = { names : string list; mutable seen : int list; inner : int list ref }
let count = ref 0
let known : int list list ref = ref []
let slots : int list array = Array.make 3 []
let waiting : int Queue.t = Queue.create ()
let memo : (int, int list) Hashtbl.t = Hashtbl.create 8
let hooks : (int list -> unit) list ref = ref []
let current = { id = 0; pending = [] }
let fixed = List.init 7 (fun i -> i)
let note x = shared := x :: !shared
let tally () = let n = ref 0 in List.iter (fun row -> List.iter (fun _ -> incr n) row) !known; !n
let fetch () : int list = Far.rows ()
let on_each (visit : int list -> unit) : unit = Far.each visit
let rec drain made = match (Far.next () : int option) with None -> made | Some x -> drain (made @ [ x ])
let rec collatz n = if n <= 1 then [] else n :: collatz (if n mod 2 = 0 then n / 2 else 3 * n + 1)
let rec leaves (Rose (own, below)) = own @ List.concat_map leaves below
let rec ping (l : int list) = match l with [] -> [] | x :: t -> if Far.test x then pong (x :: t) else x :: ping t
and pong l = match l with [] -> [] | _ :: t -> List.rev (ping t)
let rec repeat f n (x : int list) = if n <= 0 then x else repeat f (n - 1) (f x)
let counter = let own = ref [ 0 ] in fun x -> own := x :: !own; List.rev !own
let previous (l : int list) (_ : string) (_ : int) (r : int list ref) (g : int list -> int list) (rows : int list list) (e : env) =
  r := List.rev_append l !r; e.seen <- List.concat rows; List.filter (fun x -> List.mem x !shared) (g !(e.inner))
",
    parameters: " (r : int list ref) (g : int list -> int list) (rows : int list list) (e : env)",
    arguments: " r g rows e",
    forms: &[recursions, out_of_sight, out_of_sight],
};

fn recursions(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::List => &[
            "let own = $L in weigh own; own",
            "let own = $L in weigh own; own",
            "let own = $L in weigh own; own",
            "let rec go a %L = match a with [] -> [] | %I :: t -> go t $L in go $L $L",
            "let rec go a b = match a with [] -> b | %I :: t -> let %L = b in weigh b; go t ($L @ b) in go $L $L",
            "let rec go a b = match a with [] -> b | h :: t -> let %L = t in weigh b; if $B then go t (h :: b) else go t $L in go $L $L",
            "let rec go a b = match a with [] -> b | h :: t -> weigh a; if $B then go b t else h :: go t b in go $L $L",
            "let rec go a b = match (a, b) with x :: t, y :: u -> if x < y then x :: go t b else y :: go a u | _ -> a @ b in go $L $L",
            "let rec go = function [] -> $L | %I :: t -> let below = go t in weigh below; let %L = below in $L @ below in go $L",
            "let rec go = function [] -> $L | _ :: t -> let %L = go t in $L in go $L",
            "let rec go = function [] -> [] | h :: t -> h :: go (List.filter (fun %I -> $B) t) in go $L",
            "let rec go = function [] -> [] | h :: t -> let %L = t in let next = $L in if List.length next <= List.length t then h :: go next else next in go $L",
            "let rec go = function ([] | [ _ ]) as a -> a | x :: y :: t -> if $B then x :: go (y :: t) else y :: x :: go t in go $L",
            "let rec go = function [] -> [] | h :: t -> let a, b = List.partition (fun x -> x < h) t in go a @ h :: go b in go $L",
            "let rec go a b = match a with [] -> b | h :: t -> let %G = go t in if $B then &G (h :: b) else $G b in go (List.filteri (fun i _ -> i < 4) $L) $L",
            "let rec go a = match a with [] -> raise (Stop $L) | h :: t -> (try h :: go t with Stop b -> weigh b; if $B then raise (Stop (h :: b)) else b) in try go $L with Stop b -> b",
            "let rec split = function [] -> ([], $L) | h :: t -> let a, b = split t in (h :: b, if $B then a else h :: a) in fst (split $L)",
            "let rec even a b = match a with [] -> b | h :: t -> other t (h :: $L @ b) and other a b = match a with [] -> List.rev b | _ :: t -> weigh b; if $B then even a b else other t (0 :: b) in even $L $L",
            "let rec go i b = if i <= 0 then b else let %I = i in let %L = b in go (i - 1) ($I :: $L) in go $I $L",
            "let rec go i j b = if i >= j then b else if $B then go (i + 1) j (i :: b) else go i (j - 2) (i :: j :: b) in go $I $I $L",
            "let rec go i j = if i <= 0 then $L else if j > 0 then j :: go i (j - 1) else go (i - 1) $I in go $I $I",
            "let rec go i j = if i < j then i :: go (i + 2) (if $B then j + 1 else j) else $L in go $I $I",
            "let rec go i = if i = 0 then $L else i :: go (i / 2) in go $I",
            "let rec go i = if i <> 0 then i :: go (i - 1) else $L in go (abs $I)",
            "let rec go i j = if j - i <= 1 then $L else let m = (i + j) / 2 in go i m @ go m j in go $I $I",
            "let rec go t b = match t with Tip -> b | Fork (x, %I, y) -> weigh b; go x ($I :: go y b) in go (List.fold_right grow $L Tip) $L",
            "let rec go = function Tip -> $L | Fork (x, %I, y) -> if $B then $I :: go x else let a = go y in weigh a; a @ flat x in go (List.fold_right grow $L Tip)",
            "let rec go = function Fork (Fork (a, x, b), y, c) -> go (Fork (a, x, Fork (b, y, c))) | Fork (Tip, %I, c) -> $I :: go c | Tip -> [] in go (List.fold_right grow $L Tip)",
            "let rec go b (Rose (own, below)) = weigh own; List.fold_left go (if $B then own @ b else 0 :: b) below in go $L (rose $L)",
            "let rec go (Rose (%L, below)) = $L @ List.concat_map go below in go (rose $L)",
            "let rec go = function [] -> [] | Rose (own, below) :: rest -> own @ go (if $B then below @ rest else rest) in go [ rose $L ]",
            "let made = ref $L in let rec go = function [] -> () | %I :: t -> made := $L @ !made; go t; weigh !made; $U in go $L; !made",
            "let made = ref $L in let rec go (Rose (own, below)) = List.iter go below; made := own @ !made; $U in go (rose $L); !made",
            "let a = ref $L and b = ref $L in List.iter (fun %I -> let old = !a in a := $I :: !b; b := old; $U) $L; !a",
            "let left = ref $L and made = ref [] in while !left <> [] do made := $L @ !made; left := List.tl !left; $U done; !made",
            "let made = ref [] in (try List.iter (fun %I -> made := $L @ !made; if $B then raise Halt; made := List.tl (0 :: !made)) $L with Halt -> ()); !made",
            "let rows = List.map (fun %I -> $L) $L in List.iter weigh rows; List.concat rows",
            "List.concat (List.fold_left (fun all x -> [ x ] :: List.map (fun row -> x :: row) all) [ $L ] $L)",
            "let q = queue $L in let made = ref [] in while not (Queue.is_empty q) do let x = Queue.pop q in made := x :: !made; if x > 0 && $B then Queue.add (x - 1) q done; !made",
            "odd $L $S",
        ],
        Kind::Text => &[
            "let own = $T in weigh_text own; own",
            "let own = $T in let rec go i made = if i >= String.length own then made else go (i + 1) (made ^ $T) in go (max 0 $I) $T",
            "let rec go own = if String.length own <= 1 then own else $T ^ go (String.sub own 1 (String.length own - 1)) in go $T",
            "let own = $T in let rec go i = match String.index_from_opt own i 'a' with None -> [] | Some j -> String.sub own i (j - i) :: go (j + 1) in String.concat $T (go 0)",
            "List.fold_left (fun made %I -> weigh_text made; made ^ $T) $T $L",
        ],
        Kind::Int => &[
            "let own = $I in weigh_number own; own",
            "let own = $I in weigh_number (-own); own",
            "$I * $I",
            "$I mod $I",
            "$I / $I",
            "$I land $I",
            "$I lor $I",
            "$I lxor $I",
            "$I asr 1",
            "(-3)",
            "abs $I",
            "- $I",
            "compare $I $I",
            "List.fold_left (fun a %I -> a + $I) $I $L",
            "List.fold_left (fun a %I -> $I - a) $I $L",
            "let rec go = function [] -> $I | %I :: t -> $I + go t in go $L",
            "let n = ref $I in List.iter (fun %I -> if $B then incr n else n := !n - $I) $L; !n",
        ],
        Kind::Unit => &[
            "weigh $L",
            "weigh $L",
            "weigh !$S",
            "weigh_text $T",
            "weigh_number $I",
            "weigh_number !$C",
            "for %I = $I downto $I do $U done",
            "let i = ref $I and last = $I in while !i < last do incr i; $U done",
            "let i = $C in while !i > 0 && $B do $U; decr i done",
        ],
        _ => &[],
    }
}

fn out_of_sight(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::List => &[
            "(Far.rows $I : int list)",
            "(Far.rows $I : int list)",
            "fetch ()",
            "(Far.defaults : int list)",
            "List.concat (Far.table $L : int list list)",
            "List.concat_map (fun %L -> $L) (Far.table () : int list list)",
            "List.concat_map (fun %I -> (Far.rows &I : int list)) $L",
            "match (Far.lookup $T : (int list * string) option) with None -> $L | Some (%L, %T) -> $L",
            "flat (Far.tree ())",
            "leaves (Far.rose ())",
            "let rec down (Rose (own, below)) = List.iter (fun %I -> $U) own; List.iter down below in down (Far.rose ()); $L",
            "List.rev_map succ (Far.config ()).Far.ports",
            "match Far.answer () with Far.Found %L -> $L | _ -> $L",
            "try (Far.rows () : int list) with Stop %L -> $L",
            "(Far.fold (fun (%L : int list) (%I : int) -> $L) $L : int list)",
            "(Far.apply (fun (%L : int list) -> ($G) &L) : int list)",
            "let made = ref $L in Far.each (fun (%I : int) -> made := !made @ [ &I ]); List.rev !made",
            "let own = ref $L in let before = !own in (Far.keep own : unit); $U; before @ !own",
            "let own = ref [] in (Far.later (fun () -> weigh !own) : unit); own := $L; (Far.run () : unit); $L",
            "let own = [| $L; [] |] in (Far.keep own : unit); own.(1) @ own.(0)",
            "g $L",
            "previous $L $T $I $S $G rows e",
            "previous $L s k r g [ $L; $L ] { e with inner = $S }",
            "List.concat_map (fun %L -> previous &L s k r g rows e) rows",
            "List.concat rows",
            "List.concat_map (fun %L -> $L) rows",
            "List.concat_map (fun %L -> $L) !known",
            "List.rev e.seen",
            "List.map String.length e.names",
            "List.rev current.pending",
            "List.rev slots.(1)",
            "List.concat (Array.to_list slots)",
            "fixed",
            "counter $I",
            "Queue.fold (fun a x -> x :: a) [] waiting",
            "Hashtbl.fold (fun _ row all -> row @ all) memo []",
            "try Hashtbl.find memo $I with Not_found -> $L",
            "List.concat (Hashtbl.find_all memo $I)",
            "drain $L",
            "collatz $I",
            "ping $L",
            "repeat $G $I $L",
            "let rec go %L = if Far.more () then go $L else $L in go $L",
            "let rec go %L = if Far.more () then $I :: go (0 :: &L) else $L in go $L",
            "let rec go n %L = if n > 0 && Far.more () then go (n - 1) $L @ go (n - 2) &L else $L in go (min 4 $I) $L",
            "let made = ref $L in while Far.more () do made := $L @ !made done; List.rev !made",
            "let rec work made = function [] -> made | x :: rest -> work (x :: made) (if x > 1 then (x / 2) :: (x / 3) :: rest else rest) in work [] $L",
            "List.fold_left (fun made step -> step made) $L [ $G; $G ]",
            "(if Far.more () then $G else $G) $L",
            "let steps = [| $G; $G |] in steps.(1) (steps.(0) $L)",
            "let step = ref $G in if $B then step := $G; !step $L",
            "List.of_seq (Seq.unfold (fun n -> if Far.more () then Some (n, n + 1) else None) 0)",
            "List.init (min 20 $I) (fun i -> i)",
        ],
        Kind::Text => &[
            "(Far.name $I : string)",
            "String.concat $T (Far.words $T)",
            "String.concat \"\" e.names",
            "String.concat \"\" (List.map string_of_int $L)",
            "try (Far.name () : string) with Failure %T -> $T",
            "let made = ref $T in Far.each (fun (%T : string) -> made := !made ^ &T); !made",
        ],
        Kind::Int => &[
            "(Far.number () : int)",
            "!count",
            "tally ()",
            "List.fold_left ( + ) 0 $L",
            "List.fold_left max 0 $L",
            "(Far.limit : int)",
        ],
        Kind::Bool => &["(Far.more () : bool)", "$L = $L", "List.mem $L rows", "$S = $S"],
        Kind::Unit => &[
            "(Far.run () : unit)",
            "(Far.keep $S : unit)",
            "(Far.each (fun (%I : int) -> $U) : unit)",
            "(Far.each (fun (%L : int list) -> $U; weigh $L) : unit)",
            "(Far.each (fun (%L : int list) (%T : string) -> weigh $L; weigh_text $T) : unit)",
            "(Far.each (fun () -> Far.each (fun (%L : int list) -> weigh $L)) : unit)",
            "(Far.all [ (fun () -> $U); (fun () -> weigh $L) ] : unit)",
            "on_each (fun %L -> weigh $L)",
            "hooks := (fun %L -> weigh $L) :: !hooks",
            "let given = $L in List.iter (fun hook -> hook given) !hooks",
            "while Far.more () do $U done",
            "for %I = 1 to $I do $U done",
            "try while true do (Far.step () : unit); $U done with Halt -> $U",
            "note $I",
            "List.iter note $L",
            "known := $L :: !known",
            "e.seen <- $L",
            "current.pending <- $L",
            "slots.(1) <- $L",
            "count := $I",
            "Hashtbl.replace memo $I $L",
        ],
        Kind::Store => &["r", "r", "e.inner", "(Far.cell () : int list ref)"],
        Kind::Counter => &["count"],
        Kind::Array => &["(Far.cells () : int array)"],
        Kind::Queue => &["waiting"],
        Kind::Function => &["g", "drain", "(fun (x : int list) -> (Far.change x : int list))"],
        Kind::Buffer => &[],
    }
}
