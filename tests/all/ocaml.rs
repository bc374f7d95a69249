//! OCaml that is easy to misread.

use polysize::{Cost, Formula, Language, Source, Status, Termination};

use crate::support::{analyse, last, options};

/// The bounds on the last function's result, as text.
fn bounds(text: &str) -> String {
    let function = last(Language::Ocaml, text);
    let end = |end: &Option<Formula>| end.as_ref().map_or("_".into(), Formula::to_string);
    let size = function.sizes.iter().find(|size| size.of == "result" && size.upper.is_some());
    size.map_or(function.status.to_string(), |size| {
        if end(&size.lower) == end(&size.upper) {
            end(&size.upper)
        } else {
            format!("{} .. {}", end(&size.lower), end(&size.upper))
        }
    })
}

#[test]
fn sizes_follow_the_language() {
    for (text, expected) in [
        ("let g ~a ~b = a @ a @ b\nlet f x y = g ~b:x ~a:y", "n + 2*m"),
        ("let g ~a ~b = a @ a @ b\nlet f x = let h = g ~b:x in h ~a:[1]", "n + 2"),
        ("let g ?(tail = [0]) l = l @ tail\nlet f l = g l @ g ~tail:l l", "3*n + 1"),
        ("open ListLabels\nlet f l = fold_left l ~init:[] ~f:(fun a x -> x :: x :: a)", "2*n"),
        (
            "type r = { a : int list; b : int list }\nlet f l = let r = { a = l; b = [] } in { r with b = l @ l }.b",
            "2*n",
        ),
        (
            "let uncons = function [] -> None | h :: t -> Some (h, t)\nlet f l = match uncons (0 :: l) with Some (_, t) -> t | None -> []",
            "n",
        ),
        ("let f keep l = if keep then l else []", "0 .. n"),
        ("let f () = Printf.sprintf \"%.3s%5c%2.4s%0.9s\" \"\" 'a' \"\" \"\"", "6"),
        ("let f s = try ignore (int_of_string s); \"\" with Failure text -> text", "0 .. 80"),
        ("let f q = List.of_seq (Queue.to_seq q)", "n"),
        ("let f c l = match (c, l, l @ l) with (`A, own, _) | (_, _, own) -> own", "n .. 2*n"),
        ("let f l = match List.length l mod 2 with 0 -> l | _ -> 0 :: l", "n + n % 2"),
        ("let f l = List.init ((0 - List.length l) / 2 + List.length l) Fun.id", "ceil(n/2)"),
        (
            "let ( let* ) l g = List.concat_map g l\nlet f a b = let* x = a in let* y = b in [ x + y ]",
            "n*m",
        ),
        (
            "type t = Node of int * t list\nlet rec f (Node (x, kids)) = x :: List.concat_map f kids",
            "n",
        ),
        (
            "module M : sig val id : 'a -> 'a end = struct let ( @ ) a _ = a let id x = x end\nopen M\nlet f l = l @ l",
            "2*n",
        ),
        (
            "module M : S = struct let ( @ ) a _ = a end\nopen M\nlet f (l : int list) : int list = l @ l",
            "n .. 2*n",
        ),
        ("module L = List\nlet f l = L.(rev (cons 1 l))", "n + 1"),
        (
            "let f l = let rec go l k = match l with [] -> k [] | h :: t -> go t (fun r -> k (h :: r)) in go l Fun.id",
            "n",
        ),
        ("let base = [ 1; 2 ]\nlet f l = base @ l", "n + 2"),
        ("let f l = match List.hd l with x -> [ x ] | exception Failure _ -> []", "min(n, 1)"),
        ("type r = { mutable a : int list }\nlet f l = let r = { a = l } in r.a <- []; r.a", "0"),
        (
            "let f (l : int list) : int list = let module List = struct let rev _ = [] end in List.rev l",
            "0",
        ),
        ("let f l = let r = ref l in let alias = r in alias := 0 :: !r; !r", "n + 1"),
        ("let f a b = Printf.sprintf \"%s, %s\" a b", "n + m + 2"),
        ("let g = function Ok x -> Ok [ x ] | Error _ as e -> e\nlet f l = List.map g l", "n"),
    ] {
        assert_eq!(bounds(text), expected, "{text}");
    }
}

#[test]
fn what_cannot_be_followed_is_not_claimed() {
    for text in [
        "let f (l : int list) = let r = ref l in Other.keep r; !r",
        "let f (a : int list ref) (b : int list ref) = a := []; b := [ 1 ]; !a",
        "let f (l : int list) : int list = Other.shuffle l",
        "let f (l : int list) : int list = Obj.magic (l, l)",
        "module List = Other\nlet f (l : int list) : int list = List.rev l",
        "module F (List : sig val rev : 'a list -> 'a list end) = struct let f (l : int list) : int list = List.rev l end",
        "let f (module List : S) (l : int list) : int list = List.rev l",
        "let f (l : int list) : int list = let%lwt x = l in x",
        "let f l = let rec ones = 1 :: ones in l @ ones",
        "let f g (l : int list) : int list = g l",
    ] {
        assert_eq!(bounds(text), "unknown", "{text}");
    }
    assert_eq!(bounds("type t = [] | ( :: ) of int * t\nlet f (l : t) : t = 1 :: l"), "unknown");
}

#[test]
fn an_unseen_function_may_make_up_elements() {
    let function = last(
        Language::Ocaml,
        "let rec g = function [] -> [] | h :: t -> (if h = h then Other.make h else h) :: g t\nlet f l = g [ l; l ]",
    );
    assert!(
        function.sizes.iter().all(|size| size.of == "result" || size.upper.is_none()),
        "{}",
        function.signature
    );
}

#[test]
fn a_result_of_an_unseen_type_is_not_said_never_to_return() {
    for text in [
        "let f = function [] -> Other.Nothing | h :: _ -> Other.Just h",
        "let f l = { Other.items = 1 :: l }",
    ] {
        let reason = last(Language::Ocaml, text).reason.unwrap();
        assert!(reason.contains("unseen"), "{text}: {reason}");
    }
}

#[test]
fn what_is_trusted_is_listed() {
    let assumes = last(Language::Ocaml, "open Other\nlet f l = List.rev l").assumes;
    assert_eq!(
        assumes,
        [
            "the model of the library function `List.rev`",
            "the unseen module Other redefines no name that is used here"
        ]
    );
}

#[test]
fn files_see_one_another_as_modules() {
    let sources = [
        ("main.ml", "let f l = Util.twice (List.rev l)"),
        ("util.ml", "let twice l = l @ l"),
        ("list.ml", "let rev l = 0 :: l"),
        ("broken.ml", "let ("),
    ];
    let reports = polysize::analyse_all(
        &sources.map(|(name, text)| Source::new(name, text, Language::Ocaml)),
        &options(&[]),
    );
    assert_eq!(
        reports[0].as_ref().unwrap().functions[0].signature,
        "int list[n] -> int list[2*n + 2]"
    );
    assert!(reports[3].is_err());
}

#[test]
fn costs_are_counted_or_left_open() {
    let cost = |cost: Cost, text: &str| {
        let function = analyse(Language::Ocaml, text, &[cost]).functions.pop().unwrap();
        (
            function.costs[0].upper.as_ref().map_or("_".into(), Formula::to_string),
            function.assumes.iter().any(|assumption| assumption.contains("costs nothing")),
        )
    };
    for (measure, text, upper, is_assumed) in [
        (Cost::Ticks, "let f l = for _ = 1 to List.length l do Raml.tick 0.25 done", "n/4", false),
        (
            Cost::Ticks,
            "module Raml = struct let tick _ = () end\nlet f l = List.iter (fun _ -> Raml.tick 1.0) l",
            "n",
            false,
        ),
        (Cost::Ticks, "let f g l = List.iter (fun x -> Raml.tick 1.0; g x) l", "n", true),
        (Cost::Ticks, "let f a = Array.iter (fun _ -> Raml.tick 1.0) a", "n", false),
        (
            Cost::Ticks,
            "let f l = List.sort (fun a b -> Raml.tick 1.0; compare a b) l",
            "n*ceil(log2(n + 1))",
            false,
        ),
        (Cost::Ticks, "let f l = List.iter Raml.tick l", "_", false),
        (Cost::Ticks, "let f c = while c () do Raml.tick 1.0 done", "_", true),
        (
            Cost::Ticks,
            "let f l = let n = ref 0 in List.iter (fun x -> n := x) l; for _ = 1 to !n do Raml.tick 1.0 done",
            "_",
            false,
        ),
        (Cost::Ticks, "let f l = try Raml.tick 5.0; raise Exit with Exit -> l", "5", false),
        (Cost::Stack, "let rec f l = match l with [] -> false | h :: t -> h || f t", "1", false),
        (
            Cost::Stack,
            "let rec f l = match l with [] -> false | h :: t -> f t || h",
            "n + 1",
            false,
        ),
        (Cost::Heap, "let rec f = function [] -> [] | h :: t -> Some (h, h) :: f t", "2*n", false),
    ] {
        assert_eq!(cost(measure, text), (upper.to_owned(), is_assumed), "{text}");
    }
}

#[test]
fn the_sizes_that_a_closure_captures_are_bounded_apart() {
    let text = "
        let rec split (a : int list) (b : int list) = function
          | [] -> fun () -> ignore a; b
          | x :: rest -> if x > 0 then split (x :: a) b rest else split a (x :: x :: x :: b) rest
        let f l = split [] [] l ()";
    let function = last(Language::Ocaml, text);
    assert!(function.sizes[0].upper.as_ref().unwrap().approximate(&[("n", 10)]).unwrap() >= 30.0);
}

#[test]
fn an_amortised_bound_uses_what_a_callee_consumes() {
    let text = "
        let rec pop_smaller x = function y :: rest when y < x -> Raml.tick 1.0; pop_smaller x rest | stack -> stack
        let rec scan stack = function [] -> stack | x :: later -> Raml.tick 1.0; scan (x :: pop_smaller x stack) later
        let f l = scan [] l";
    let function = analyse(Language::Ocaml, text, &[Cost::Ticks]).functions.pop().unwrap();
    assert!(
        function.costs[0].upper.as_ref().unwrap().approximate(&[("n", 1000)]).unwrap() <= 2000.0,
        "{:?}",
        function.costs
    );
}

#[test]
fn signatures_speak_of_totals_heights_and_matrices() {
    let status = |body: &str, signature: &str| {
        last(Language::Ocaml, &format!("type t = L | N of t * t\n{body} [@@size \"{signature}\"]"))
            .status
    };
    let join = "let f rows = List.concat rows";
    let graft = "let f t = N (t, t)";
    assert_eq!(status(join, "'a list[total t] list[n] -> 'a list[t]"), Status::Exact);
    assert_eq!(status(join, "'a list[total t] list[n] -> 'a list[n]"), Status::Rejected);
    assert_eq!(status(join, "'a list[m] list[n] -> 'a list[n*m]"), Status::Exact);
    assert_eq!(status(join, "'a list[0 .. w] list[n] -> 'a list[0 .. n*w]"), Status::Bounded);
    assert_ne!(status(join, "'a list[0 .. w] list[n] -> 'a list[n*w]"), Status::Exact);
    assert_eq!(status(graft, "t[height h] -> t[height h + 1]"), Status::Exact);
    assert_eq!(status(graft, "t[n] -> t[n + 1]"), Status::Rejected);
    // True of matrices only, which this signature does not ask for.
    let gap = "let f rows = match rows with a :: b :: _ when List.length a > List.length b -> [ 1 ] | _ -> []";
    assert_eq!(status(gap, "'a list list[n] -> int list[0]"), Status::Unknown);
}

#[test]
fn an_applied_functors_types_are_its_arguments() {
    for (text, expected) in [
        (
            "module S = Set.Make (Int)\nlet f l = S.elements (S.of_list l)",
            "int list[n] -> int list",
        ),
        ("module M = Map.Make (Char)\nlet f k = M.singleton k ()", "char -> unit M.t"),
        (
            "module F (O : sig type t end) = struct let id (x : O.t) = x end\n\
             module A = F (struct type t = bool end)\nlet f x = A.id x",
            "bool -> bool",
        ),
    ] {
        let signature = last(Language::Ocaml, text).signature;
        assert!(signature.starts_with(expected), "{signature}\n{text}");
    }
}

#[test]
fn a_walk_that_also_counts_its_lists_is_linear() {
    let text = "type t = Leaf of int | Node of t list
let rec weight = function
  | Leaf _ -> 1
  | Node kids -> List.fold_left (fun sum kid -> sum + weight kid) (List.length kids) kids";
    let function = analyse(Language::Ocaml, text, &[Cost::Steps]).functions.remove(0);
    let order = function.costs[0].order.as_deref().unwrap();
    assert!(order == "s" || order == "n", "{order}");
}

#[test]
fn a_walk_round_a_cycle_is_not_said_to_end() {
    for (text, termination) in [
        ("let f () = let rec ones = 1 :: ones in List.length ones", Termination::Unknown),
        ("let rec ones = 1 :: ones\nlet f () = List.map succ ones", Termination::Unknown),
        (
            "let r = ref []\nlet rec o = 1 :: o\nlet () = r := o\nlet f () = List.length !r",
            Termination::Unknown,
        ),
        ("let rec ones = 1 :: ones\nlet f l = List.map succ l", Termination::Proved),
    ] {
        assert_eq!(last(Language::Ocaml, text).termination, termination, "{text}");
    }
}

#[test]
fn a_handler_for_what_the_runtime_raises_may_run() {
    for (body, may_run) in [
        ("try List.map succ l with Stack_overflow -> []", true),
        ("match List.rev l with r -> r | exception (Not_found | Out_of_memory) -> []", true),
        ("try if succ = pred then l else l with Invalid_argument _ -> []", true),
        ("try if List.mem succ [ pred ] then l else l with _ -> []", true),
        ("try if g = g then l else l with Invalid_argument _ -> []", true),
        ("try if succ = pred then l else l with Not_found -> []", false),
        ("try if l = [ 1 ] then l else l with Invalid_argument _ -> []", false),
        ("try List.map succ l with Not_found -> []", false),
    ] {
        let signature =
            last(Language::Ocaml, &format!("let f (g : int -> int) l = {body}")).signature;
        assert!(
            signature.ends_with(if may_run { "[0 .. n]" } else { "[n]" }),
            "{body}: {signature}"
        );
    }
}

#[test]
fn a_walk_that_changes_its_container_has_no_bound() {
    for (body, is_bounded) in [
        ("Queue.iter (fun x -> if x > 0 then Queue.add (x - 1) q) q", false),
        ("Queue.iter (fun x -> Queue.add x q; ignore (Queue.pop q)) q", false),
        ("Hashtbl.iter (fun k v -> Hashtbl.add t (k + 1) v) t", false),
        ("let copy = Queue.create () in Queue.iter (fun x -> Queue.add x copy) q", true),
        ("Hashtbl.iter (fun k _ -> Queue.add k q) t", true),
        ("Queue.iter (fun x -> visit x; print_int x) q", true),
    ] {
        let text = format!("let f visit (q : int Queue.t) (t : (int, int) Hashtbl.t) = {body}");
        let function = analyse(Language::Ocaml, &text, &[Cost::Steps]).functions.remove(0);
        let ends = function.termination == Termination::Proved;
        assert!(function.costs[0].upper.is_some() == is_bounded && (is_bounded || !ends), "{body}");
    }
}

#[test]
fn an_intricate_caller_does_not_cost_an_iterator_its_other_callers() {
    let text = format!(
        "let rec iter f = function [] -> () | x :: rest -> f x; iter f rest
         let busy l m = {}()
         let plain l = iter (fun x -> ignore [ x ]) l",
        "iter (fun x -> ignore (x :: m)) l; ".repeat(190)
    );
    let functions = analyse(Language::Ocaml, &text, &[Cost::Steps]).functions;
    let steps = |index: usize| functions[index].costs[0].upper.as_ref().map(Formula::to_string);
    assert_eq!((steps(1), steps(2)), (Some("380*n + 191".into()), Some("2*n + 2".into())));
}

#[test]
fn a_function_that_writes_through_a_cast_has_its_type_and_no_sizes() {
    let text = "let cut (l : int list) = Obj.set_field (Obj.repr l) 1 (Obj.repr []); l";
    let function = last(Language::Ocaml, text);
    assert_eq!(function.signature, "int list -> int list");
    assert!(function.status == Status::Unknown && function.sizes.is_empty());
}
