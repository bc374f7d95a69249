//! `hotspots`, and the ways to accept a finding.

use serde_json::Value;

use crate::folder::{Folder, assert_has};
use crate::support::{files, project};

pub const SLOW: &str = "let gather items =\n  List.fold_left\n    (fun all it -> all @ [ it ]) [] items\nlet twice l = gather (gather l)\n";
pub const FIXED: &str = "let gather items = List.rev (List.fold_left (fun all it -> it :: all) [] items)\nlet twice l = gather (gather l)\n";
const GATHER: &str = "let gather items = List.fold_left (fun all it -> all @ [ it ]) [] items";
const DEEP: &str = "let rec copy = function [] -> [] | h :: t -> h :: copy t";

fn with_module(text: &str) -> Folder {
    Folder::with(&[("a.ml", text)])
}

#[test]
fn a_warning_shows_the_line_of_each_factor_and_folds_its_callers() {
    let folder = with_module(SLOW);
    let finished = folder.run("hotspots a.ml --cost steps");
    assert_eq!(finished.code, 0);
    let parts = [
        "a.ml:1: `gather`: steps quadratic in the length of `items`",
        "a.ml:2:3",
        "a.ml:3:",
        "3 |     (fun all it -> all @ [ it ]) [] items",
        "remedy: ",
        "inherited by `twice`",
        "1 warning, 0 notes in 2 functions; 0 without a bound\n",
    ];
    assert_has(&finished.output, &parts);
    let listed = folder.functions("hotspots a.ml --cost steps");
    assert_eq!(listed.len(), 1);
    let finding = &listed[0]["findings"][0];
    assert_eq!(
        [&finding["level"], &finding["measure"], &finding["order"]],
        ["warning", "steps", "n^2"]
    );
    assert_eq!((&finding["line"], &finding["witness"]), (&Value::from(3), &Value::Null));
}

#[test]
fn notes_are_counted_and_each_flag_fails_at_its_level() {
    let codes = |folder: &Folder| {
        ["", " --fail-on warning", " --strict"]
            .map(|flag| folder.run(&format!("hotspots .{flag}")).code)
    };
    assert_eq!(codes(&with_module(FIXED)), [0, 0, 0]);
    assert_eq!(codes(&with_module(DEEP)), [0, 0, 1]);
    let slow = with_module(SLOW);
    assert_eq!(codes(&slow), [0, 1, 1]);
    slow.write("polysize.toml", "fail-on = \"warning\"");
    assert_eq!(codes(&slow), [1, 1, 1]);

    let deep = with_module(DEEP);
    assert!(deep.run("hotspots .").output.starts_with("0 warnings, 1 note (shown with --all)"));
    assert_has(&deep.run("hotspots . --all").output, &["note[", "`copy`: stack linear"]);
}

#[test]
fn an_attribute_silences_its_binding_or_the_rest_of_its_file() {
    let other = GATHER.replace("gather", "other");
    let local = "let inner l = List.fold_left (fun all it -> all @ [ it ]) [] l";
    for (text, listed) in [
        (format!("{GATHER} [@@polysize.allow \"few\"]\nlet caller l = gather l\n{other}"), &["other"][..]),
        (format!("{}\n{other}", GATHER.replace("let", "let[@polysize.allow \"few\"]")), &["other"]),
        (format!("{GATHER}\n[@@@polysize.allow \"tests\"]\n{other}"), &["gather"]),
        (format!("module M = struct [@@@polysize.allow \"tests\"] {GATHER} end\n{other}"), &["other"]),
        (format!("let rec f l = l [@@polysize.allow \"few\"]\n{}", other.replace("let", "and")), &["other"]),
        (format!("let outer l = {local} [@@polysize.allow \"few\"] in inner l"), &[]),
        (format!("{GATHER} (* [@@polysize.allow \"few\"] *)"), &["gather"]),
        (
            "let snoc l x = l @ [ x ] [@@polysize.allow \"few\"]\nlet all l = List.fold_left snoc [] l".into(),
            &["all"],
        ),
    ] {
        let functions = with_module(&text).functions("hotspots . --cost steps");
        let names: Vec<_> = functions.iter().map(|function| function["name"].as_str().unwrap()).collect();
        assert_eq!(names, listed, "{text}");
    }
    let allowed = with_module(&format!("{GATHER} [@@polysize.allow \"few\"]"))
        .run("hotspots . --cost steps --strict");
    assert_eq!(allowed.code, 0);
    assert_has(&allowed.output, &["0 notes, 1 allowed in 1 function"]);
}

#[test]
fn a_declared_cost_silences_only_if_it_is_proved() {
    for (definition, clause, cost, is_proved) in [
        (DEEP, "stack <= n + 1", "stack", true),
        (DEEP, "stack <= O(n)", "stack", true),
        (DEEP, "stack <= O(log2(n))", "stack", false),
        (GATHER, "steps <= O(n^2)", "steps", true),
        (GATHER, "steps <= O(2^n)", "steps", true),
        (GATHER, "steps <= O(n*log2(n))", "steps", false),
    ] {
        let folder = with_module(&format!(
            "{definition} [@@size \"'a list[n] -> 'a list[n] with {clause}\"]"
        ));
        let codes = ["check .", &format!("hotspots . --strict --cost {cost}")]
            .map(|command| folder.run(command).code);
        assert_eq!(codes, [i32::from(!is_proved); 2], "{clause}");
    }
}

#[test]
fn a_declared_order_holds_in_each_variable() {
    let check = |order: &str| {
        let definition = "let common (a : int list) b = List.for_all (fun x -> List.mem x b) a";
        with_module(&format!(
            "{definition} [@@size \"int list[n] -> int list[m] -> bool with steps <= O({order})\"]"
        ))
        .run("check .")
    };
    assert_eq!(check("n*m").code, 0);
    assert_has(&check("n^2").output, &["steps <= O(n^2) is not proved", "O(n*m)"]);
    assert_has(&check("n*max(m - n, 0)").errors, &["a.ml:1:", "an order is a sum of products"]);
}

#[test]
fn each_known_bug_is_caught_and_its_fix_passes() {
    let paths = files("tests/bugs", &["ml"]);
    assert!(paths.len() >= 10);
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let [old, new] = ["fixed", "slow"].map(|name| text.replace(name, "subject"));
        let folder = Folder::with(&[("a.ml", &text), ("old/a.ml", &old), ("new/a.ml", &new)]);
        let listed = folder.run("hotspots a.ml --all").output;
        assert!(
            listed.contains("`slow`") && !listed.contains("`fixed`: steps"),
            "{}\n{listed}",
            path.display()
        );
        assert_has(&folder.run("diff old new --function subject").output, &[" grew from "]);
    }
}

#[test]
fn an_unreadable_file_hides_no_finding() {
    let finished = Folder::with(&[("a.ml", SLOW), ("b.ml", "let (")]).run("hotspots . missing.ml");
    assert_eq!(finished.code, 2);
    assert_has(&finished.output, &["`gather`"]);
    assert_has(&finished.errors, &["b.ml:1:", "missing.ml: No such file"]);
}

#[test]
fn sarif_has_what_code_scanning_asks_for() {
    let log = |text: &str| {
        let printed = Folder::with(&[("lib/a b.ml", text)])
            .run("hotspots . --cost steps --format sarif")
            .output;
        serde_json::from_str::<Value>(&printed).unwrap()["runs"][0].take()
    };
    let run = log(&SLOW.replace("(fun", "(* 𝄞 *) (fun"));
    let result = &run["results"][0];
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "lib/a%20b.ml");
    let [line, start, end] =
        ["startLine", "startColumn", "endColumn"].map(|key| place["region"][key].as_u64().unwrap());
    let units: Vec<_> =
        "    (* 𝄞 *) (fun all it -> all @ [ it ]) [] items".encode_utf16().collect();
    let marked = String::from_utf16(&units[start as usize - 1..end as usize - 1]).unwrap();
    assert!(line == 3 && ["@", "all @ [ it ]"].contains(&marked.as_str()), "{place}");
    assert_eq!(result["relatedLocations"][0]["physicalLocation"]["region"]["startLine"], 2);
    assert_has(result["message"]["text"].as_str().unwrap(), &["](1)", "](2)"]);
    let rule = &run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize];
    assert_eq!(rule["id"], result["ruleId"]);
    assert!(rule["fullDescription"]["text"].is_string() && rule["help"]["text"].is_string());

    let manual = std::fs::read_to_string(project("docs/hotspots.md")).unwrap();
    for rule in run["tool"]["driver"]["rules"].as_array().unwrap() {
        assert_has(&manual, &[&format!("`{}`", rule["id"].as_str().unwrap())]);
    }

    let moved = log(&format!(
        "let first = 1\n\n{}\n{GATHER}",
        SLOW.replace("all", "acc").replace("gather", "collect")
    ));
    let fingerprints = [0, 1].map(|place| &moved["results"][place]["partialFingerprints"]);
    assert_eq!(fingerprints[0], &result["partialFingerprints"]);
    assert!(fingerprints[1].is_object() && fingerprints[1] != fingerprints[0]);
}

#[test]
fn a_report_opens_with_the_warnings() {
    let folder = with_module(&format!("{DEEP}\n{}", SLOW.replace("[ it ]", "[ it (* <b> *) ]")));
    assert_eq!(folder.run("report a.ml -o page.html").code, 0);
    let page = std::fs::read_to_string(folder.path("page.html")).unwrap();
    let places = ["Warnings (1)", "(* &lt;b&gt; *)", "Notes (", "class=\"counts\""]
        .map(|part| page.find(part).expect(part));
    assert!(places.is_sorted());
}

#[test]
fn strict_refuses_a_time_bound_that_leaves_work_out() {
    let folder = with_module(
        "let f (l : int list) : unit = Other.log l [@@size \"int list[n] -> unit with steps <= 2\"]",
    );
    assert_eq!(["check .", "check . --strict"].map(|command| folder.run(command).code), [0, 1]);
    assert_has(&folder.run("check . --strict").errors, &["leaves out Other.log"]);
    assert_has(&folder.run("infer . --cost steps").output, &["besides Other.log"]);
}

#[test]
fn a_descent_of_a_tree_is_noted_and_ranked_last() {
    let folder = with_module(
        "type t = Leaf | Node of t * int * t
let rec add x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) -> if x < y then Node (add x l, y, r) else Node (l, y, add x r)
let of_list items = List.fold_left (fun tree x -> add x tree) Leaf items
let rec reverse = function
  | [] -> []
  | first :: others -> reverse others @ [ first ]",
    );
    let listed = folder.run("hotspots . --cost steps --all").output;
    let parts = ["`reverse`: steps", "`of_list`: steps", "note: `add` only goes down one path"];
    assert_has(&listed, &parts);
    assert!(parts.map(|part| listed.find(part)).is_sorted(), "{listed}");
}
