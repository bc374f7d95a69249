//! Seeded random OCaml: modules, functors, shadowing, labels, exceptions, state, strings and containers.
//!
//! Every function takes a list, a string and an integer, and gives a list or a string. All of them end.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    List,
    Text,
    Int,
    Bool,
    Unit,
    /// An `int list ref`.
    Store,
    /// An `int ref`.
    Counter,
    Array,
    Buffer,
    Queue,
    /// From lists to lists.
    Function,
}

const KINDS: &str = "LTIBUSCAFQG";

const PRELUDE: &str = "
exception Stop of int list
exception Halt
type first = Leaf | Wrap of int list
type second = Wrap of int list * int list | Other
type near = { items : int list; tag : int }
type far = { mutable items : int list; mutable more : int list }
type tree = Tip | Fork of tree * int * tree
let rec grow x = function Tip -> Fork (Tip, x, Tip) | Fork (a, y, b) -> if x < y then Fork (grow x a, y, b) else Fork (a, y, grow x b)
let rec flat = function Tip -> [] | Fork (a, x, b) -> flat a @ x :: flat b
let shared = ref [ 0 ]
let pad ?(by = [ 0 ]) ~front back = front @ by @ back
module type STEP = sig val step : int list -> int list end
module Twice (S : STEP) = struct let step l = S.step (S.step l) end
module Hidden : STEP = struct let ( @ ) a _ = a let step l = 1 :: (l @ l) end
module Odd = struct let ( @ ) a b = List.rev_append a (0 :: b) let length _ = 2 end
module Ints = Set.Make (Int)
module Table = Map.Make (Int)
let table l = List.fold_left (fun t x -> Table.add x (x + 1) t) Table.empty l
let keys t = List.map fst (Table.bindings t)
let stack l = Stack.of_seq (List.to_seq l)
type job = { id : int; mutable pending : int list }
let rec fill cells from value = if from < Array.length cells then (cells.(from) <- value; fill cells (from + 1) value)
let rec enter rows (v : int list) = function [] -> () | _ :: t -> ignore (gather rows v t); rows.(0) <- v
and gather rows v = function [] -> [] | _ :: t -> down rows v t; Array.fold_left ( @ ) [] rows
and down rows v = function [] -> () | _ :: t -> further rows v t
and further rows v = function [] -> () | _ :: t -> enter rows v t
let rule = let parts = Array.make 2 [] in parts.(1) <- [ 1; 2 ]; List.concat (Array.to_list parts)
let snapshot { pending; _ } () = pending
let remember ?(seen = ref []) { contents = (_ : int) } (x : int) = seen := x :: !seen; !seen
let scale ?by = Raml.tick 1.0; let by = Option.value by ~default:2 in fun x -> by * x
let adder ?(a = (Raml.tick 1.0; 1)) = function () -> (function b -> a + b)
let queue l = let q = Queue.create () in List.iter (fun x -> Queue.add (min x 3) q) l; q
let pour source target = Queue.iter (fun x -> Raml.tick 1.0; if x > 0 then Queue.add (min x 3 - 1) target) source
";

/// `$X` is an expression of the kind with that letter, `%X` a new variable of it for the rest of the
/// form, and `&X` the name of the last such variable before it is in scope.
fn forms(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::List => &[
            "$I :: $L",
            "$L @ $L",
            "List.rev $L",
            "List.map (fun %I -> $I) $L",
            "List.filter (fun %I -> $B) $L",
            "List.tl $L",
            "match $L with [] -> $L | %I :: %L -> $L",
            "List.concat_map (fun %I -> $L) $L",
            "$G $L",
            "$G $L",
            "!$S",
            "Array.to_list $A",
            "List.fold_left (fun %L %I -> $I :: &L) $L $L",
            "List.init (min 4 $I) (fun %I -> $I)",
            "List.sort compare $L",
            "try $L with Stop %L -> $L",
            "try $L with Failure _ | Halt -> $L",
            "match (List.hd ($L @ [ 1 ]), $L, $L) with (1, own, _) | (_, _, 0 :: own) -> own @ own | _ -> $L",
            "match List.fold_right grow $L Tip with Fork (own, 1, _) | Fork (_, (0 | 2), Fork (_, _, own)) -> flat own | _ -> $L",
            "try $L with _ -> $L",
            "if $B then raise (Stop $L) else $L",
            "match $L with exception Stop %L -> $L | %L -> $L",
            "pad ~front:$L $L",
            "pad $L ~by:$L ~front:$L",
            "Odd.($L @ $L)",
            "let open Hidden in step ($L @ $L)",
            "let module M = Twice (struct let step = $G end) in M.step $L",
            "match (if $B then Leaf else (Wrap $L : first)) with Leaf -> $L | Wrap %L -> $L",
            "match Wrap ($L, $L) with Other -> [] | Wrap (_, %L) -> $L",
            "({ items = $L; tag = 0 } : near).items",
            "let r = { items = $L; more = $L } in let alias = r in if $B then alias.items <- r.more; r.items",
            "flat (List.fold_left (fun t x -> grow x t) Tip $L)",
            "Ints.elements (Ints.of_list $L)",
            "Queue.fold (fun a x -> x :: a) [] $Q",
            "match List.partition (fun x -> x > 1) $L with %L, %L -> $L",
            "match List.find_opt (fun x -> x > 1) $L with None -> $L | Some %I -> $L",
            "let rec go i a = if i >= String.length s then a else go (i + 2) (i :: a) in go $I $L",
            "Fun.protect ~finally:(fun () -> $U) (fun () -> $L)",
            "Lazy.force (lazy $L)",
            "let rec go l next = match l with [] -> next [] | h :: t -> go t (fun r -> next (if $B then h :: r else 0 :: h :: r)) in go $L $G",
            "List.fold_left (fun made x -> let part = $L in fun tail -> made (x :: part @ tail)) $G $L $L",
            "let rec join = function Tip -> $G | Fork (a, x, b) -> let a = join a and b = join b in fun tail -> a (x :: b tail) in join (List.fold_right grow $L Tip) $L",
            "let t = Hashtbl.create 4 in List.iter (fun x -> Hashtbl.replace t x ()) $L; Hashtbl.fold (fun _ () a -> 0 :: a) t []",
            "List.concat [ $L; $L ]",
            "let rows = Array.make 2 $L in if $B then rows.(0) <- $L; rows.(0)",
            "List.of_seq (Seq.map succ (List.to_seq $L))",
            "List.of_seq (Seq.filter (fun %I -> $B) (Seq.append (List.to_seq $L) (Array.to_seq $A)))",
            "List.of_seq (Seq.flat_map (fun %I -> List.to_seq $L) (Queue.to_seq $Q))",
            "List.of_seq (Seq.filter_map (fun x -> if x > 1 then Some x else None) (Seq.cons 1 (List.to_seq $L)))",
            "let st = stack $L in let alias = st in Stack.push $I alias; if $B then ignore (Stack.pop_opt st); Stack.fold (fun a x -> x :: a) [] st",
            "let st = stack $L in let other = Stack.copy st in Stack.clear st; List.of_seq (Stack.to_seq other)",
            "keys (Table.remove $I (table $L))",
            "keys (Table.union (fun _ a _ -> if a > 2 then None else Some a) (table $L) (table $L))",
            "keys (Table.update $I (function None -> Some 1 | Some _ -> None) (table $L))",
            "keys (Table.filter (fun %I _ -> $B) (Table.map succ (table $L)))",
            "Table.fold (fun x _ a -> x :: a) (fst (Table.partition (fun x _ -> x > 1) (table $L))) $L",
            "Ints.elements (Ints.union (Ints.of_list $L) (Ints.add $I (Ints.of_list $L)))",
            "Ints.elements (Ints.diff (Ints.of_list $L) (Ints.inter (Ints.of_list $L) (Ints.singleton 1)))",
            "Ints.fold List.cons (Ints.map (fun x -> x / 2) (Ints.remove $I (Ints.of_list $L))) []",
            "let t = Hashtbl.create 1 in List.iter (fun x -> Hashtbl.add t (x mod 2) x) $L; Hashtbl.remove t 0; Hashtbl.find_all t $I",
            "let t = Hashtbl.create 1 in List.iter (fun x -> Hashtbl.add t x x) $L; Hashtbl.filter_map_inplace (fun _ x -> if x > 1 then Some x else None) t; List.of_seq (Hashtbl.to_seq_keys t)",
            "Result.value ~default:$L (Result.bind (if $B then Ok $L else Error 0) (fun %L -> Ok $L))",
            "Result.fold ~ok:$G ~error:$G (if $B then Ok $L else Error $L)",
            "Option.to_list (List.nth_opt $L (max 0 $I))",
            "Option.fold ~none:$L ~some:$G (if $B then Some $L else None)",
            "ListLabels.fold_left $L ~init:$L ~f:(fun %L %I -> $I :: &L)",
            "ArrayLabels.to_list (ArrayLabels.mapi $A ~f:( + ))",
            "List.sort_uniq (fun a b -> $U; compare a b) $L",
            "List.merge compare $L $L",
            "List.filter_map (fun %I -> if $B then Some $I else None) $L",
            "List.map2 ( + ) $L $L",
            "fst (List.split (List.remove_assoc $I (List.combine l l)))",
            "snd (List.fold_left_map (fun a x -> (a + 1, x)) 0 $L)",
            "List.filteri (fun i _ -> i < 2) $L",
            "let a = $A in Array.stable_sort (fun x y -> $U; compare x y) a; Array.fold_right List.cons a $L",
            "Array.to_list (Array.concat (Array.to_list (Array.make_matrix 2 (min 3 $I) 0)))",
            "match Ints.split $I (Ints.of_list $L) with below, _, _ -> Ints.elements below",
            "keys (Table.merge (fun _ a b -> $U; if a = None then b else None) (table $L) (table $L))",
            "Option.to_list (Ints.find_first_opt (fun x -> x > 1) (Ints.of_list $L))",
        ],
        Kind::Text => &[
            "$T ^ $T",
            "String.make (min 5 $I) 'a'",
            "String.sub $T 0 $I",
            "String.concat $T (List.map (fun %I -> $T) $L)",
            "Buffer.contents $F",
            "Printf.sprintf \"%%sx%%s\" $T $T",
            "String.uppercase_ascii $T",
            "String.concat \"\" (String.split_on_char 'a' $T)",
            "try $T with Invalid_argument _ -> $T",
            "Bytes.to_string (Bytes.of_string $T)",
            "Bytes.to_string (Bytes.map (fun _ -> 'c') (Bytes.extend (Bytes.of_string $T) (min 3 $I) (-1)))",
            "String.trim $T",
            "String.of_seq (Seq.filter (fun c -> c = 'a') (String.to_seq $T))",
            "StringLabels.sub $T ~pos:1 ~len:$I",
            "String.init (min 4 $I) (fun _ -> $U; 'a')",
            "string_of_int $I ^ Printf.sprintf \"%%3d%%c\" $I 'a'",
            "Buffer.sub $F 0 $I",
        ],
        Kind::Int => &[
            "$I + $I",
            "$I - $I",
            "$I / 2",
            "$I mod 3",
            "min $I $I",
            "max $I $I",
            "List.length $L",
            "String.length $T",
            "Array.length $A",
            "!$C",
            "List.hd $L",
            "Odd.length $L",
            "Queue.length $Q",
            "Buffer.length $F",
            "Table.cardinal (table $L)",
            "Ints.cardinal (Ints.of_list $L)",
            "String.index $T 'b'",
            "try $A.($I) with Invalid_argument _ -> $I",
            "try 6 / $I with Division_by_zero -> $I",
        ],
        Kind::Bool => &[
            "$I < $I",
            "$I = $I",
            "$L = []",
            "$B && $B",
            "$B || $B",
            "not $B",
            "List.mem $I $L",
            "$T = \"\"",
            "Queue.is_empty $Q",
        ],
        Kind::Unit => &[
            "Raml.tick 1.0",
            "Raml.tick 1.0",
            "$S := $L",
            "$C := $I",
            "incr $C",
            "List.iter (fun %I -> $U) $L",
            "let last = min 4 $I in for %I = 1 to last do $U done",
            "let left = ref (min 6 $I) in while !left > 0 do decr left; $U done",
            "Buffer.add_string $F $T",
            "Buffer.add_char $F 'b'",
            "Queue.add $I $Q",
            "Queue.transfer $Q $Q",
            "Queue.clear $Q",
            "Buffer.add_buffer $F $F",
            "Buffer.add_substring $F $T 0 $I",
            "Buffer.truncate $F $I",
            "Buffer.clear $F",
            "Printf.bprintf $F \"%%s-\" $T",
            "Table.iter (fun %I _ -> $U) (table $L)",
            "Ints.iter (fun %I -> $U) (Ints.of_list $L)",
            "Stack.iter (fun %I -> $U) (stack $L)",
            "Array.blit $A 0 $A 0 $I",
            "ignore (Queue.pop $Q)",
            "if $B then raise Halt",
            "try $U with Halt | Queue.Empty -> $U",
            "String.iter (fun _ -> $U) $T",
            "$A.($I) <- $I",
        ],
        Kind::Store => &["ref $L", "shared"],
        Kind::Counter => &["ref $I"],
        Kind::Array => &[
            "Array.of_list $L",
            "Array.append $A $A",
            "Array.make (min 5 $I) 0",
            "Array.map succ $A",
            "Array.sub $A 0 $I",
        ],
        Kind::Buffer => &["Buffer.create 4"],
        Kind::Queue => &["Queue.create ()"],
        Kind::Function => &[
            "fun %L -> $L",
            "fun %L -> $L",
            "List.rev_append $L",
            "fun x -> pad ~front:$L x",
            "Hidden.step",
        ],
    }
}

/// Lists that depend on a write under another name, or on the moment of an effect.
const SUBTLE: &[&str] = &[
    "let slots = Array.make 3 None in slots.(1) <- Some $I; match slots.(1) with Some _ -> $L | None -> []",
    "let rows = Array.make 2 [] in fill rows 0 $L; rows.(0)",
    "let rows = [| $L |] and other = $L in let rec put cells x n = if n > 0 then put cells x (n - 1) else cells.(0) <- x in put rows other 1; rows.(0)",
    "gather [| [] |] $L (0 :: 0 :: 0 :: 0 :: $L)",
    "rule @ $L",
    "let rows = [| []; [] |] and other = $L in Array.fold_left (fun all row -> fill rows 0 other; row @ all) [] rows",
    "let q = queue $L in Queue.fold (fun a x -> if x > 0 then Queue.add (x - 1) q; Format.pp_print_flush Format.str_formatter (); x :: a) [] q",
    "let q = queue $L in pour q q; List.of_seq (Queue.to_seq q)",
    "let own = queue $L in let alias = List.hd [ own ] in Queue.fold (fun a x -> if x > 0 then Queue.add (x - 1) alias; x :: a) [] own",
    "let j = { id = 0; pending = $L } in { j with id = (j.pending <- $L; 0) }.pending",
    "let j = { id = 0; pending = $L } in let later = snapshot j in j.pending <- $L; later ()",
    "let add = remember (ref 0) in ignore (add 1); add 2 @ $L",
    "List.map scale $L",
    "List.map (adder ()) $L",
    "let cell = ref $L in match (1, cell) with 0, { contents = [ _ ] } -> [] | _ when (cell := $L; false) -> [] | _, { contents } -> contents",
    "let own = $L in let cell = lazy own in if Lazy.is_val cell then Lazy.force cell else []",
];

fn kind_of(letter: char) -> Kind {
    use Kind::*;
    [List, Text, Int, Bool, Unit, Store, Counter, Array, Buffer, Queue, Function]
        [KINDS.find(letter).unwrap()]
}

/// What a test adds to the programs.
pub struct Extension {
    pub prelude: &'static str,
    /// The parameters after the first three, and the arguments that one function gives another for them.
    pub parameters: &'static str,
    pub arguments: &'static str,
    /// In these, `previous` is the latest function that gives a list. The prelude defines the first.
    pub forms: &'static [Forms],
}

pub type Forms = fn(Kind) -> &'static [&'static str];

pub const PLAIN: Extension = Extension { prelude: "", parameters: "", arguments: "", forms: &[] };

struct Writer {
    random: Rng,
    more_forms: &'static [Forms],
    scope: Vec<(String, Kind)>,
    names: usize,
}

impl Writer {
    fn leaf(&mut self, kind: Kind) -> String {
        let known: Vec<_> = self.scope.iter().filter(|it| it.1 == kind).collect();
        let plain = [
            "[ 1; 2 ]",
            "\"ab\"",
            "2",
            "true",
            "()",
            "shared",
            "(ref 1)",
            "[| 3; 0 |]",
            "(Buffer.create 4)",
            "(Queue.create ())",
            "List.rev",
        ];
        self.random
            .choice(known)
            .filter(|_| self.random.u8(..8) > 0)
            .map_or(plain[kind as usize].into(), |it| it.0.clone())
    }

    fn expression(&mut self, kind: Kind, depth: usize) -> String {
        let is_state = matches!(kind, Kind::Store | Kind::Counter | Kind::Buffer | Kind::Queue);
        if depth == 0
            || self.random.u8(..8) == 0
            || is_state && self.scope.iter().any(|it| it.1 == kind)
        {
            return self.leaf(kind);
        }
        let (own, other) = (
            KINDS.as_bytes()[kind as usize] as char,
            char::from(*self.random.choice(b"LLTISSCAFQG").unwrap()),
        );
        let more = self.random.choice(self.more_forms).map_or(&[][..], |forms| forms(kind));
        let form = match self.random.u8(..10) {
            _ if !more.is_empty() && self.random.bool() => {
                (*self.random.choice(more).unwrap()).to_owned()
            }
            0 => format!("if $B then ${own} else ${own}"),
            1 | 2 => format!("${other} |> fun %{other} -> $U; ${own}"),
            3 => format!("let value = ${other} in let %{other} = value in $U; $U; ${own}"),
            4 if kind == Kind::List => (*self.random.choice(SUBTLE).unwrap()).to_owned(),
            _ => (*self.random.choice(forms(kind)).unwrap()).to_owned(),
        };
        self.filled(&form, depth - 1)
    }

    /// A variable's scope ends with the bracket or the arm that it is bound in.
    fn filled(&mut self, form: &str, depth: usize) -> String {
        let (mut text, mut marks, mut letters) =
            (String::from("("), vec![self.scope.len()], form.chars().peekable());
        while let Some(next) = letters.next() {
            let kind = if "$%&".contains(next) {
                letters.next_if(|it| KINDS.contains(*it)).map(kind_of)
            } else {
                None
            };
            match (next, kind) {
                ('$', Some(kind)) => text += &self.expression(kind, depth),
                ('%', Some(kind)) => {
                    self.names += 1;
                    text += &format!("v{}", self.names);
                    self.scope.push((format!("v{}", self.names), kind));
                }
                ('&', Some(kind)) => text += &self.scope.iter().rfind(|it| it.1 == kind).unwrap().0,
                _ => {
                    match next {
                        '(' if !text.ends_with("Wrap ") => marks.push(self.scope.len()),
                        ')' if marks.len() > 1 => self.scope.truncate(marks.pop().unwrap()),
                        '|' => self.scope.truncate(marks[marks.len() - 1]),
                        '%' => _ = letters.next(),
                        _ => {}
                    }
                    text.push(next);
                }
            }
        }
        self.scope.truncate(marks[0]);
        text + ")"
    }
}

pub const FUNCTIONS: usize = 5;

/// The functions are `f0`, `f1` and so on; those with an odd number give strings.
pub fn program(seed: u64, extension: &Extension) -> String {
    let Extension { prelude, parameters, arguments, forms } = extension;
    let scope = [("l", Kind::List), ("s", Kind::Text), ("k", Kind::Int)]
        .map(|(name, kind)| (name.to_owned(), kind));
    let random = Rng::with_seed(seed);
    let mut writer = Writer { random, more_forms: forms, scope: scope.into(), names: 0 };
    let mut text = format!("{PRELUDE}{prelude}");
    let mut previous = "previous".to_owned();
    for number in 0..FUNCTIONS {
        let depth = writer.random.usize(2..4);
        let body = writer.expression([Kind::List, Kind::Text][number % 2], depth);
        let body = body.replace("previous", &previous);
        text +=
            &format!("let f{number} (l : int list) (s : string) (k : int){parameters} = {body}\n");
        if number % 2 == 0 {
            previous = format!("f{number}");
            writer.scope.push((format!("(fun x -> {previous} x s k{arguments})"), Kind::Function));
        }
    }
    text
}
