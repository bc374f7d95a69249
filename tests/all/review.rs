//! `hotspots` and `diff`.

use serde_json::Value;

use crate::support::{Run, files, run};

const SLOW: &str = "let gather items =\n  List.fold_left\n    (fun all it -> all @ [ it ]) [] items\nlet twice l = gather (gather l)\n";
const FIXED: &str = "let gather items = List.rev (List.fold_left (fun all it -> it :: all) [] items)\nlet twice l = gather (gather l)\n";

/// Writes the files to a folder, and runs a command in which `@` stands for that folder.
fn run_among(written: &[(&str, &str)], arguments: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in written {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let words: Vec<_> = arguments
        .split(' ')
        .chain(["--timeout=100"])
        .map(|it| it.replace('@', folder.path().to_str().unwrap()))
        .collect();
    run(&words.iter().map(String::as_str).collect::<Vec<_>>(), "")
}

#[test]
fn a_hotspot_has_a_line_for_each_factor_and_its_callers_folded() {
    let finished = run_among(&[("a.ml", SLOW)], "hotspots @ --cost steps --strict");
    for part in [
        "a.ml:1: `gather`: steps quadratic in the length of `items`",
        "a.ml:2: `List.fold_left` runs",
        "a.ml:3: `@` copies",
        "inherited by `twice`",
        "1 hotspot in 2",
    ] {
        assert!(finished.output.contains(part), "{part}\n{}", finished.output);
    }
    assert_eq!((finished.code, run_among(&[("a.ml", FIXED)], "hotspots @ --strict").code), (1, 0));
}

#[test]
fn a_declared_cost_takes_a_function_off_the_list() {
    let text = "let rec copy = function [] -> [] | h :: t -> h :: copy t";
    let declared = format!("{text} [@@size \"'a list[n] -> 'a list[n] with stack <= n + 1\"]");
    assert_eq!(
        [text, &declared].map(|it| run_among(&[("a.ml", it)], "hotspots @ --strict").code),
        [1, 0]
    );
}

#[test]
fn each_known_bug_is_caught_and_its_fix_passes() {
    let paths = files("tests/bugs", &["ml"]);
    assert!(paths.len() >= 10);
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let [old, new] = ["fixed", "slow"].map(|it| text.replace(it, "subject"));
        let listed = run_among(&[("a.ml", &text)], "hotspots @ --all").output;
        assert!(
            listed.contains("`slow`") && !listed.contains("`fixed`: steps"),
            "{}\n{listed}",
            path.display()
        );
        let verdict = |order: &str| {
            run_among(
                &[("old.ml", &old), ("new.ml", &new)],
                &format!("diff {order} --function subject"),
            )
            .output
        };
        assert!(verdict("@/old.ml @/new.ml").contains(" grew from "), "{}", path.display());
    }
}

#[test]
fn moving_and_renaming_is_no_change() {
    let moved = "(* moved *)\nlet other x = x\n\nlet gather things = List.fold_left (fun a b -> a @ [ b ]) [] things\nlet twice z =\n  gather (gather z)\n";
    let finished = run_among(
        &[("old/lib/a.ml", SLOW), ("new/lib/a.ml", moved), ("new/bin/b.ml", "let f x = x")],
        "diff @/old @/new --strict",
    );
    assert_eq!((finished.code, finished.output.as_str()), (0, "no order has changed\n"));
}

#[test]
fn a_baseline_gives_the_verdict_of_its_sources_or_an_error() {
    let stored = |costs: &str| {
        run_among(&[("a.ml", FIXED)], &format!("infer @ --format json --cost {costs}")).output
    };
    let against = |baseline: &str| {
        run_among(&[("old.json", baseline), ("new/a.ml", SLOW)], "diff @/old.json @/new")
    };
    let whole = stored("steps,stack");
    assert_eq!(against(&whole).code, 1);
    assert!(against(&whole).output.contains("`gather`: steps grew from O(n) to O(n^2)"));
    for (baseline, cause) in [
        (stored("stack"), "has no `steps`"),
        (whole[..200].into(), "not JSON"),
        (String::new(), "empty"),
        (whole.replace("\"order\":\"n\"", "\"order\":\"(\""), "no formula"),
    ] {
        let finished = against(&baseline);
        assert!(
            finished.code == 2 && finished.errors.contains(cause),
            "{cause}: {}",
            finished.errors
        );
    }
}

#[test]
fn a_lost_bound_fails_only_when_strict() {
    let written = [("old.ml", "let f c = ignore c"), ("new.ml", "let f c = while c () do () done")];
    assert_eq!(
        ["", " --strict"]
            .map(|it| run_among(&written, &format!("diff @/old.ml @/new.ml{it}")).code),
        [0, 1]
    );
}

#[test]
fn sarif_has_relative_paths_and_related_locations() {
    let log: Value =
        serde_json::from_str(&run_among(&[("a b.ml", SLOW)], "hotspots @ --format sarif").output)
            .unwrap();
    let result = &log["runs"][0]["results"][0];
    let uri =
        result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].as_str().unwrap();
    assert!(!uri.starts_with('/') && uri.ends_with("a%20b.ml"), "{uri}");
    assert_eq!(result["relatedLocations"][1]["physicalLocation"]["region"]["startLine"], 3);
}

#[test]
fn strict_refuses_a_time_bound_that_leaves_work_out() {
    let written = [(
        "a.ml",
        "let f (l : int list) : unit = Other.log l [@@size \"int list[n] -> unit with steps <= 2\"]",
    )];
    assert_eq!(
        ["", " --strict"].map(|it| run_among(&written, &format!("check @{it}")).code),
        [0, 1]
    );
    assert!(run_among(&written, "check @ --strict").errors.contains("leaves out Other.log"));
    assert!(run_among(&written, "infer @ --cost steps").output.contains("besides Other.log"));
}

#[test]
fn a_descent_of_a_tree_is_noted_and_ranked_last() {
    let text = "type t = Leaf | Node of t * int * t
let rec add x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, y, r) -> if x < y then Node (add x l, y, r) else Node (l, y, add x r)
let of_list items = List.fold_left (fun tree x -> add x tree) Leaf items
let rec reverse = function
  | [] -> []
  | first :: others -> reverse others @ [ first ]";
    let listed = run_among(&[("a.ml", text)], "hotspots @ --cost steps").output;
    let places = ["`reverse`: steps", "`of_list`: steps", "note: `add` only goes down one path"]
        .map(|part| listed.find(part).unwrap_or_else(|| panic!("{part}\n{listed}")));
    assert!(places.is_sorted() && listed.contains("in the length of argument 1,"), "{listed}");
    let exact = run_among(&[("a.ml", text)], "hotspots @ --cost stack --function reverse").output;
    assert!(exact.contains("`reverse`: stack linear in"), "{exact}");
}
