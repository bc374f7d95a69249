//! Extensions, objects, parts that do not type-check, and the models of other libraries.

use polysize::{Cost, Formula, FunctionReport, Language, Source, Status};

use crate::support::{analyse, options, run};

fn last(text: &str, cost: Cost) -> FunctionReport {
    analyse(Language::Ocaml, text, &[cost]).functions.pop().unwrap()
}

fn most(function: &FunctionReport) -> Option<String> {
    function.costs[0].upper.as_ref().map(Formula::to_string)
}

const TICKS: &str = "let work l = List.iter (fun _ -> Raml.tick 1.0) l\n";

#[test]
fn an_unknown_escape_keeps_its_backslash() {
    let function = last(r#"let f s = "\.\#a\1\x+1\\." ^ s"#, Cost::Ticks);
    assert_eq!(function.signature, "string[n] -> string[n + 13]");
}

#[test]
fn a_latin_1_literal_has_a_byte_for_each_character() {
    let source = b"let f s = \"\xe9\x80\n\" ^ {|\xff|} ^ s".to_vec();
    let output = run(&["infer", "--lang=ocaml", "-"], source).output;
    assert!(output.contains("string[n] -> string[n + 4]"), "{output}");
}

#[test]
fn binds_run_their_continuation_at_most_once() {
    for (body, expected) in [
        ("let%lwt () = Socket.ready () in work l; Lwt.return ()", "n"),
        ("let%lwt a = Lwt.return l and b = Lwt.return l in Lwt.return (work (a @ b))", "2*n"),
        ("match%lwt Lwt.return l with [] -> Lwt.return () | a -> Lwt.return (work a)", "n"),
        ("try%lwt Lwt.fail Exit with Exit -> Lwt.return (work l)", "n"),
        ("Lwt.pause () ;%lwt work l; Lwt.pause () ;%lwt Lwt.return (work l)", "2*n"),
        ("for%lwt _ = 1 to 3 do Lwt.return (work l) done", "3*n"),
        ("if%lwt Lwt.return true then Lwt.return (work l)", "n"),
        ("Lwt_list.iter_s (fun _ -> Lwt.return (work l)) l", "n^2"),
        ("Lwt.Syntax.(let* (a : _ list) = Lwt.return l in Lwt.return (work a))", "n"),
        ("let open Base in let%map.List _ = l in work l", "n^2"),
        ("let open Base.Option.Let_syntax in let%bind a = Some l in Some (work a)", "n"),
    ] {
        let function = last(&format!("{TICKS}let f l = {body}"), Cost::Ticks);
        assert_eq!(most(&function).as_deref(), Some(expected), "{body}");
    }
}

#[test]
fn a_continuation_may_run_late() {
    let text = "let f (l : int list) =
        let cell = ref [] and promise, waker = Lwt.wait () in
        ignore (Lwt.bind promise (fun () -> cell := l; Lwt.return ()));
        cell := [];
        Lwt.wakeup waker ();
        !cell";
    let function = last(text, Cost::Ticks);
    assert!(function.sizes.iter().all(|size| size.upper.is_none()), "{}", function.signature);
    let walking = last(&text.replace("!cell", "List.length !cell"), Cost::Steps);
    assert!(walking.costs.iter().all(|cost| cost.upper.is_none()), "{:?}", walking.costs);
}

#[test]
fn code_out_of_sight_is_named_and_leaves_the_rest() {
    for (text, name) in [
        ("let f l = [%log.info \"start\"]; work l", "[%log.info]"),
        ("let f o l = o#show 1; work l", "#show"),
        ("let f l = ignore (new Gui.window ~width:1 ()); work l", "Gui.new window"),
        ("open Other\nlet f l = ignore (List.nth 1 2); work l", "List.nth"),
        ("let f l = ignore (Other.size + [ 1 ]); work l", "what does not type-check in f"),
    ] {
        let function = last(&format!("{TICKS}{text}"), Cost::Ticks);
        assert_eq!(most(&function).as_deref(), Some("n"), "{text}");
        assert_eq!(function.unseen, [name], "{text}");
    }
}

#[test]
fn given_code_is_not_left_out_where_it_may_run() {
    for text in [
        "let f l = [%repeat work l]",
        "let f l = let%twice () = () in work l",
        "let%traced f l = work l",
        "let o = object method run l = work l end\nlet f l = o#run l",
        "class c l = object initializer work l end\nlet f l = ignore (new c l)",
        "let f g l = match g () with () -> () | effect Ask, k -> work l",
    ] {
        let function = last(&format!("{TICKS}{text}"), Cost::Ticks);
        assert_ne!(function.status, Status::Unsupported, "{text}");
        assert_eq!(most(&function), None, "{text}");
    }
}

#[test]
fn a_misfit_takes_neither_its_function_nor_its_group() {
    let text = "
        let rec even = function [] -> true | _ :: rest -> Raml.tick 1.0; odd rest
        and odd = function [] -> 1 + true = 0 | _ :: rest -> even rest";
    for function in analyse(Language::Ocaml, text, &[Cost::Ticks]).functions {
        assert!(most(&function).is_some(), "{function:?}");
    }
}

#[test]
fn a_name_with_two_definitions_costs_the_greater() {
    let text = "module S = struct
        let starts_with ~prefix:(_ : string) (_ : string) = Raml.tick 5.0; true
        include String
        let f text = starts_with ~prefix:text text
      end";
    let function = last(text, Cost::Ticks);
    let least = function.costs[0].lower.as_ref().map(Formula::to_string);
    assert_eq!((least.as_deref(), most(&function).as_deref()), (Some("0"), Some("5")));
}

#[test]
fn labels_show_that_an_unseen_module_has_replaced_a_standard_one() {
    for (body, signature, like) in [
        (
            "List.fold l ~init:[] ~f:(fun a x -> x :: x :: a)",
            "'a list[n] -> 'a list[2*n]",
            "Base.List",
        ),
        ("Fn.id (List.map l ~f:Fn.id)", "'a list[n] -> 'a list[n]", "Base.List"),
        ("List.sort ~cmp:compare l", "'a list[n] -> 'a list[n]", "ListLabels"),
    ] {
        let function = last(&format!("open Import\nlet f l = {body}"), Cost::Ticks);
        let assumption = format!("the unseen module Import replaces `List` by one like `{like}`");
        assert_eq!(function.signature, signature);
        assert!(function.assumes.contains(&assumption), "{:?}", function.assumes);
    }
}

#[test]
fn a_model_never_hides_the_projects_own_module() {
    let unseen = |others: &[&str]| {
        let user = Source::new("app/main.ml", "let f l = Lwt.return l", Language::Ocaml);
        let own = |name: &&str| Source::new(*name, "let return l = l @ l", Language::Ocaml);
        let sources: Vec<_> = [user].into_iter().chain(others.iter().map(own)).collect();
        let report = polysize::analyse_all(&sources, &options(&[Cost::Steps])).remove(0).unwrap();
        let function = &report.functions[0];
        (
            function.assumes.iter().any(|text| text.contains("function `Lwt")),
            function.exact("result").is_some(),
        )
    };
    assert_eq!(unseen(&[]), (true, false));
    assert_eq!(unseen(&["lib/lwt.ml"]), (false, true));
    assert_eq!(unseen(&["one/lwt.ml", "two/lwt.ml"]), (false, false));
}

#[test]
fn formats_are_joined() {
    let text =
        "let tagged format = Printf.sprintf (\"[%s] \" ^^ format)\nlet f a b = tagged \"%s!\" a b";
    assert_eq!(last(text, Cost::Ticks).signature, "string[n] -> string[m] -> string[n + m + 4]");
}

#[test]
fn a_look_up_of_all_bindings_is_no_search() {
    let warns = |body: &str| {
        let text = format!("let f t l = List.iter (fun k -> ignore ({body})) l");
        run(&["hotspots", "--fail-on=warning", "--lang=ocaml", "-"], text).code == 1
    };
    assert!(!warns("Hashtbl.find_all t k"));
    assert!(warns("Hashtbl.fold (fun own v all -> if own = k + 0 then v :: all else all) t []"));
}

#[test]
fn folding_a_set_needs_a_logarithmic_stack() {
    let text =
        "module S = Set.Make (Int)\nlet f l = List.fold_left (fun s x -> S.add x s) S.empty l";
    let orders: Vec<_> =
        last(text, Cost::Stack).costs.into_iter().filter_map(|cost| cost.order).collect();
    assert!(orders.contains(&"log2(n)".to_owned()), "{orders:?}");
}
