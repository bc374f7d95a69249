//! Running times and findings in the kinds of code that applications have.

use fastrand::Rng;
use polysize::{Cost, FunctionReport, Language, Level};
use serde_json::Value;

use crate::folder::Folder;
use crate::support::{analyse, files, seeds};

/// The `hot` and `cool` lines of `tests/applications` that are not met.
const UNMET: [&str; 2] = ["hot apply_one_by_one", "cool shared_indent"];

fn is_warned_of(function: &FunctionReport) -> bool {
    function.findings.iter().any(|finding| finding.level == Level::Warning)
}

#[test]
fn every_function_has_a_bound_and_the_slow_ones_a_finding() {
    let mut unmet = Vec::new();
    let mut judged = 0;
    for path in files("tests/applications", &["ml"]) {
        let text = std::fs::read_to_string(&path).unwrap();
        let report = analyse(Language::Ocaml, &text, &[Cost::Steps, Cost::Stack]);
        for function in &report.functions {
            let mut steps = function.costs.iter().filter(|cost| cost.measure == Cost::Steps);
            let is_bounded = steps.any(|cost| cost.upper.is_some() || cost.relative.is_some());
            assert!(is_bounded, "{} in {}", function.name, path.display());
            if function.name.starts_with("slow_") || function.name.starts_with("fast_") {
                let is_slow = function.name.starts_with("slow_");
                assert_eq!(is_warned_of(function), is_slow, "{}", function.name);
            }
        }
        for line in text.lines() {
            let words: Vec<&str> = line.split([' ', ':']).collect();
            let is_met = match words[..] {
                ["(*", "cool", name, "*)"] => !is_warned_of(report.function(name).unwrap()),
                ["(*", "hot", _, "at", line, "", kind, "*)"] => {
                    let mut findings = report.functions.iter().flat_map(|own| &own.findings);
                    findings.any(|finding| {
                        let is_of_kind = match kind {
                            "stack" => finding.measure == Cost::Stack,
                            _ => finding.level == Level::Warning,
                        };
                        let is_there =
                            finding.causes.iter().any(|own| own.line.to_string() == line);
                        is_of_kind && is_there
                    }) || kind == "time" && report.function(words[2]).is_some_and(is_warned_of)
                }
                _ => continue,
            };
            judged += 1;
            if !is_met {
                unmet.push(words[1..3].join(" "));
            }
        }
    }
    unmet.retain(|line| !UNMET.contains(&line.as_str()));
    assert_eq!(unmet, Vec::<String>::new());
    assert!(judged > 50);
}

/// The kinds of the quantities in the bound on `f`. An unseen result keeps rules from giving a closed one.
fn kinds(definitions: &str, call: &str) -> Vec<String> {
    let text = format!("{definitions}\nlet f text = List.iter ignore (Db.rows ()); {call}");
    let function = analyse(Language::Ocaml, &text, &[Cost::Steps]).functions.pop().unwrap();
    let relative = function.costs[0].relative.as_ref().unwrap();
    let mut kinds: Vec<_> =
        relative.quantities.iter().map(|own| format!("{:?}", own.kind)).collect();
    kinds.dedup();
    kinds
}

#[test]
fn a_scanner_of_several_states_is_ranked_and_its_false_twins_are_not() {
    let scanner = |to_inside: &str, to_outside: &str| {
        let definitions = format!(
            "let rec outside s n i = if i < n then if s.[i] = '<' then inside s n ({to_inside}) else outside s n (i + 1)
             and inside s n j = if j < n then if s.[j] = '>' then outside s n ({to_outside}) else inside s n (j + 1)"
        );
        kinds(&definitions, "outside text (String.length text) 0")
    };
    assert_eq!(scanner("i + 1", "j + 1"), ["Returned"]);
    assert_eq!(scanner("i", "j + 1"), ["Returned"]);
    for (to_inside, to_outside) in [("i", "j"), ("i + 1", "j - 1"), ("i + 1", "0")] {
        assert_eq!(
            scanner(to_inside, to_outside),
            ["Returned", "Turns"],
            "{to_inside}, {to_outside}"
        );
    }
}

#[test]
fn a_loop_to_a_square_root_is_counted_so_and_its_false_twins_are_not() {
    let order = |test: &str, next: &str| {
        let text = format!("let f n = let rec go i = if {test} then go ({next}) else i in go 2");
        let function = analyse(Language::Ocaml, &text, &[Cost::Steps]).functions.pop().unwrap();
        let orders = function.costs.iter().filter_map(|cost| cost.order.as_ref());
        orders.into_iter().any(|order| order.contains("sqrt"))
    };
    assert!(order("i * i <= n", "i + 1"));
    assert!(
        !order("i * i <= n", "i")
            && !order("i * i >= n", "i + 1")
            && !order("i * i <= n * i", "i + 1")
    );
}

const LONG_CALLER: &str = "let run f l =
    List.iter ignore l; List.iter ignore l; List.iter ignore l; List.iter ignore l;
    List.iter ignore l; List.iter ignore l; List.iter ignore l; List.iter ignore l; f l
    let slow l = List.iter (fun _ -> List.iter ignore l) l";

/// The first `f`s take n^2 steps, and the others n steps or frames.
#[test]
fn no_work_is_left_out_in_silence() {
    let sibling = "let cell = ref 0
        let rec other l = if l = [] then (cell := Obj.magic l; f [ 1 ]) else slow l
        and f l = run other l";
    for text in ["let hook = ref slow\nlet f l = run !hook l", sibling] {
        let report = analyse(Language::Ocaml, &format!("{LONG_CALLER}\n{text}"), &[Cost::Steps]);
        let function = report.function("f").unwrap();
        let is_linear = function.costs.iter().any(|cost| cost.order.as_deref() == Some("n"));
        assert!(!is_linear || !function.unseen.is_empty(), "{text}");
    }
    for text in [
        "let f (a : [ `A of int list ]) b = a = b",
        "type r = { v : [ `L of int list ] }\nlet f (a : r) b = a = b",
        "type e = E : 'a -> e\nlet f (a : int list) b = (E a, 1) = (E b, 1)",
        "let f (a : int list) b = `A a = `A b",
        "let f k l = let r = ref k in List.iter (fun _ -> let o = !r in r := (fun x -> 1 + o x)) l; !r 0",
    ] {
        let cost = if text.contains("ref") { Cost::Stack } else { Cost::Steps };
        let function = analyse(Language::Ocaml, text, &[cost]).functions.pop().unwrap();
        assert!(function.costs.iter().all(|own| own.order.as_deref() != Some("1")), "{text}");
    }
}

#[test]
fn an_overflow_or_a_signal_handler_in_sight_is_not_assumed_away_in_silence() {
    let last = |text| analyse(Language::Ocaml, text, &[]).functions.pop().unwrap();
    let overflow = last("let f () = if 4611686018427387903 + 1 < 0 then [ 1; 2 ] else []");
    assert_eq!(overflow.signature, "unit -> int list[0 .. 2]");
    let handler = last("let f () = Sys.set_signal 2 (Sys.Signal_handle ignore); []");
    assert!(handler.assumes.iter().any(|text| text.contains("`Sys.set_signal` is given")));
}

#[test]
fn state_is_a_peak_once_unseen_code_has_run_but_a_lazy_value_is_not() {
    assert_eq!(kinds("let names = ref [ 1 ]", "List.length !names"), ["Returned", "Peak"]);
    assert_eq!(
        kinds("let names = lazy (Db.names ())", "List.length (Lazy.force names)"),
        ["State", "Returned"]
    );
}

#[test]
fn guards_that_cost_something_do_not_double_the_work_for_each_arm() {
    let arms: String =
        (0..60).map(|arm| format!("| Some (Far.C{arm} x) when Far.holds x -> [ x ]\n")).collect();
    let text = format!("let f kind = match kind with\n{arms}| _ -> []");
    let function = analyse(Language::Ocaml, &text, &[Cost::Steps]).functions.pop().unwrap();
    assert_eq!(function.costs[0].order.as_deref(), Some("1"));
}

#[test]
fn operands_in_one_another_do_not_double_the_rules() {
    let chain = ["len l"; 40].join(" + ");
    let text = format!("let rec len = function [] -> 0 | _ :: r -> 1 + len r\nlet f l = {chain}");
    let function = analyse(Language::Ocaml, &text, &[Cost::Steps]).functions.pop().unwrap();
    assert_eq!(function.costs[0].order.as_deref(), Some("n"));
}

/// A function's report without what says where it stands.
fn without_places(value: &mut Value) {
    match value {
        Value::Object(fields) => {
            fields.remove("line");
            fields.values_mut().for_each(without_places);
        }
        Value::Array(items) => items.iter_mut().for_each(without_places),
        Value::String(text) if text.contains(".ml:") => text.retain(|own| !own.is_ascii_digit()),
        _ => {}
    }
}

#[test]
fn no_answer_depends_on_the_order_of_files_or_definitions_or_on_the_threads() {
    let spellings = include_str!("../applications/spellings.ml");
    let is_chosen = |line: &&str| line.starts_with("let ") && !line.contains("S.");
    let definitions: Vec<&str> = spellings.lines().filter(is_chosen).step_by(3).collect();
    let users = [
        "let both f l = Lists.slow_1 f (Lists.slow_4 f (Db.rows l))",
        "let table = ref []\nlet add x = table := !table @ [ x ]\nlet all l = List.iter add l",
        "let rec even = function [] -> [] | _ :: l -> odd l\nand odd = function [] -> [] | x :: l -> even l @ [ x ]",
    ];
    let answers = |random: Option<&mut Rng>| {
        let mut definitions = definitions.clone();
        let mut users = users.to_vec();
        let mut names = ["lists.ml", "users.ml"];
        let mut jobs = 1;
        if let Some(random) = random {
            random.shuffle(&mut definitions);
            random.shuffle(&mut users);
            random.shuffle(&mut names);
            jobs = random.usize(1..5);
        }
        let folder =
            Folder::with(&[("lists.ml", &definitions.join("\n")), ("users.ml", &users.join("\n"))]);
        let mut functions = folder
            .functions(&format!("infer {} --cost steps,stack --jobs {jobs}", names.join(" ")));
        functions.iter_mut().for_each(without_places);
        functions.sort_by_key(|function| function["name"].to_string());
        functions
    };
    let expected = answers(None);
    assert!(expected.len() > 15);
    for seed in seeds(3) {
        assert_eq!(answers(Some(&mut Rng::with_seed(seed))), expected, "seed {seed}");
    }
}
