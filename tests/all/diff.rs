//! `diff`: what counts as a change, baselines, git, and the manual's dune rule.

use crate::folder::{Folder, POLYSIZE, assert_has};
use crate::hotspots::{FIXED, SLOW};
use crate::support::{Run, project};

const GATHER: &str = "let gather items = List.fold_left (fun all it -> all @ [ it ]) [] items\n";
const COMMON: &str = "let common (a : int list) b = List.for_all (fun x -> List.mem x b) a\n";
const GATE: &str = "--fail-on warning";

type Files<'a> = &'a [(&'a str, &'a str)];

fn diff(old: Files, new: Files, flags: &str) -> Run {
    let folder = Folder::with(&[]);
    for (side, files) in [("old", old), ("new", new)] {
        files.iter().for_each(|(name, text)| folder.write(&format!("{side}/{name}"), text));
    }
    folder.run(format!("diff old new {flags}").trim_end())
}

fn gate(old: &str, new: &str) -> i32 {
    diff(&[("a.ml", old)], &[("a.ml", new)], GATE).code
}

#[test]
fn moving_and_renaming_is_no_change() {
    let relaid = "(* moved *)\nlet other x = x\n\nlet gather things = List.fold_left (fun a b -> a @ [b]) [] things\nlet twice z =\n  gather (gather z)\n";
    let renamed = SLOW.replace("gather", "collect");
    for new in [
        &[("lib/a.ml", relaid), ("bin/b.ml", "let f x = x")][..],
        &[("lib/a.ml", &renamed)],
        &[("src/core/z.ml", SLOW), ("src/y.ml", "let f x = x")],
        &[
            ("lib/a.ml", "let twice l = Z.collect (Z.collect l)"),
            ("lib/z.ml", &GATHER.replace("gather", "collect")),
        ],
    ] {
        let finished = diff(&[("lib/a.ml", SLOW)], new, "--strict --cost steps");
        assert_eq!(
            (finished.code, finished.output.as_str()),
            (0, "no order has changed\n"),
            "{new:?}"
        );
    }
}

#[test]
fn the_gate_passes_what_adds_no_warning() {
    let edited = "let gather items = print_newline (); List.fold_left (fun all it -> all @ [ it + 1 ]) [] items";
    for (old, new) in [
        ("let key (u : string) = u", "let key u = \"k:\" ^ u"),
        (GATHER, edited),
        (GATHER, &edited.replace("gather", "collect")),
        (GATHER, &format!("{GATHER}let caller l = gather l")),
        (GATHER, &format!("{GATHER}let gather l = List.rev l")),
        (FIXED, &format!("{FIXED}let rec copy = function [] -> [] | h :: t -> h :: copy t")),
        (FIXED, &format!("{} [@@polysize.allow \"few\"]", GATHER.trim_end())),
        (SLOW, FIXED),
    ] {
        assert_eq!(gate(old, new), 0, "{new}");
    }
}

#[test]
fn the_gate_stops_a_warning_that_the_old_side_lacks() {
    let cubic = "let gather items = List.iter (fun _ -> ignore (List.fold_left (fun all it -> all @ [ it ]) [] items)) items";
    for (old, new) in [
        (FIXED, SLOW),
        (FIXED, &format!("{FIXED}{COMMON}")),
        (SLOW, &format!("{SLOW}{}", GATHER.replace("gather", "copied"))),
        (GATHER, &format!("{GATHER}{GATHER}")),
        (GATHER, &format!("{FIXED}{COMMON}")),
        (GATHER, cubic),
    ] {
        assert_eq!(gate(old, new), 1, "{new}");
    }
    let namesake = diff(
        &[("a.ml", GATHER)],
        &[("a.ml", &format!("{GATHER}{}", COMMON.replace("common", "gather")))],
        GATE,
    );
    assert_has(&namesake.output, &["a.ml:2: `gather`", "List.mem", "1 new warning"]);
}

#[test]
fn without_the_gate_only_a_grown_order_fails() {
    let codes = |old: &str, new: &str| {
        ["", "--strict"].map(|flags| diff(&[("a.ml", old)], &[("a.ml", new)], flags).code)
    };
    assert_eq!(codes("let key (u : string) = u", "let key u = \"k:\" ^ u"), [1, 1]);
    assert_eq!(codes(FIXED, &format!("{FIXED}{COMMON}")), [0, 1]);
    assert_eq!(codes("let f c = ignore c", "let f c = while c () do () done"), [0, 1]);
    assert_eq!(codes(SLOW, FIXED), [0, 0]);
}

#[test]
fn it_says_when_a_comparison_means_little() {
    let hidden =
        diff(&[("a.ml", GATHER)], &[("a.ml", "let gather items = Other.gather items")], "");
    assert_has(&hidden.output, &["fell from O(n^2)", "out of sight", "Other.gather"]);
    let unrelated = diff(&[("a.ml", FIXED)], &[("b.ml", "let f x = x")], "");
    assert_has(&unrelated.output, &["no function could be paired"]);
}

#[test]
fn an_unreadable_file_hides_nothing_and_fails_the_gate_only_if_it_is_newly_so() {
    let unreadable = [("b.ml", "let ("), ("c.ml", "#if X\nlet f = 1\n#endif")];
    let with = |text| [&unreadable[..], &[("a.ml", text)]].concat();
    let same = diff(&with(FIXED), &with(FIXED), GATE);
    assert_eq!(same.code, 0);
    assert_has(&same.errors, &["new/b.ml:1:", "both sides", "new/c.ml"]);
    assert_eq!(diff(&with(FIXED), &with(SLOW), GATE).code, 1);
    for finished in
        [diff(&[("a.ml", FIXED)], &with(SLOW), GATE), diff(&with(FIXED), &with(SLOW), "")]
    {
        assert_eq!(finished.code, 2);
        assert_has(&finished.output, &["`gather`"]);
    }
}

#[test]
fn a_baseline_gives_the_verdict_of_its_sources_or_an_error() {
    let folder = Folder::with(&[
        ("old/a.ml", &format!("{FIXED}{COMMON}")),
        ("new/b.ml", &format!("{COMMON}{SLOW}")),
    ]);
    let stored =
        |flags: &str| folder.run(&format!("infer old --format json --cost {flags}")).output;
    let against = |baseline: &str, arguments: &str| {
        folder.write("old.json", baseline);
        folder.run(&format!("diff old.json {arguments}"))
    };
    let whole = stored("steps,stack");
    assert_eq!(against(&whole, "old --strict").code, 0);
    assert_eq!(against(&whole, "new").output, folder.run("diff old new").output);
    let gated = against(&whole, "new --fail-on warning");
    assert_eq!(gated.code, 1);
    assert_has(&gated.output, &["`gather`: steps grew from O(n) to O(n^2)", "1 new warning"]);

    let recent = stored("steps,stack --ocaml 5.3");
    folder.write("old/map.ml", "let f l = List.map succ l");
    assert_eq!(against(&stored("steps,stack --ocaml 5.3"), "old --strict").code, 0);
    for (baseline, arguments, cause) in [
        (stored("stack"), "new", "has no `steps`"),
        (whole[..200].into(), "new", "not JSON"),
        (String::new(), "new", "empty"),
        (whole.replace("\"order\":\"n\"", "\"order\":\"(\""), "new", "no formula"),
        (recent, "new --ocaml 4.14", "written for OCaml 5.3"),
        (whole, "new --ocaml 5.3", "written for no version"),
    ] {
        let finished = against(&baseline, arguments);
        assert_eq!(finished.code, 2);
        assert_has(&finished.errors, &[cause]);
    }
}

#[test]
fn against_a_baseline_without_findings_a_warning_is_new_if_its_order_grew() {
    let function = |name: &str, order: &str| {
        format!(
            r#"{{"name":"{name}","line":1,"reason":null,"costs":[{{"measure":"steps","upper":"{order}"}}]}}"#
        )
    };
    for (order, code) in [("n^2", 0), ("n", 1)] {
        let baseline =
            format!(r#"{{"schema":1,"file":"a.ml","functions":[{}]}}"#, function("gather", order));
        let folder = Folder::with(&[("old.json", &baseline), ("a.ml", GATHER)]);
        assert_eq!(folder.run("diff old.json a.ml --cost steps --fail-on warning").code, code);
    }
}

fn git(folder: &Folder, arguments: &str) -> String {
    let identity = "-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false";
    let finished = folder.tool("git", &format!("{identity} {arguments}"));
    assert_eq!(finished.code, 0, "{}", finished.errors);
    finished.output
}

/// `main` and, checked out, `topic`: each has one commit that the other lacks.
fn repository() -> Folder {
    let folder = Folder::with(&[
        ("lib/a.ml", FIXED),
        ("lib/b.ml", COMMON),
        ("lib/dune", "(library (name shop))"),
    ]);
    for step in [
        "init -q -b main",
        "add .",
        "commit -qm first",
        "branch topic",
        "rm -q lib/b.ml",
        "commit -qm mend",
    ] {
        git(&folder, step);
    }
    for step in ["checkout -q topic", "mv lib/b.ml lib/c.ml", "commit -qm move"] {
        git(&folder, step);
    }
    folder
}

#[test]
#[ignore = "needs git"]
fn since_compares_the_work_tree_with_the_merge_base() {
    let folder = repository();
    let gate = "diff --since main --fail-on warning";
    assert_eq!(folder.run(gate).output, "no order has changed\n");
    folder.write("lib/a.ml", SLOW);
    folder.write("bin/new.ml", GATHER);
    let state = || {
        git(&folder, "status --porcelain --ignored")
            + &git(&folder, "worktree list")
            + &git(&folder, "count-objects")
    };
    let before = state();
    for (below, path, name) in [
        ("", " lib", "lib/a.ml:1"),
        ("lib", "", "./a.ml:1"),
        ("", " lib/a.ml", "lib/a.ml:1"),
        ("", " bin", "bin/new.ml:1"),
    ] {
        let finished = folder.run_in(below, &format!("{gate}{path}"));
        assert_eq!(finished.code, 1, "{}", finished.errors);
        assert_has(&finished.output, &[name, "1 new warning"]);
    }
    assert_eq!(state(), before);
    assert_has(&folder.run("diff --since nowhere").errors, &["has no revision `nowhere`"]);
    assert_has(
        &Folder::with(&[("a.ml", SLOW)]).run("diff --since main").errors,
        &["not a git repository"],
    );
}

#[test]
#[ignore = "needs git"]
fn in_a_shallow_clone_the_fetch_that_is_named_is_enough() {
    let origin = repository();
    for branches in ["--single-branch", "--no-single-branch"] {
        let clone = Folder::with(&[]);
        git(
            &clone,
            &format!("clone -q --depth 1 {branches} file://{} .", origin.path("").display()),
        );
        let refused = clone.run("diff --since origin/main");
        assert_eq!(refused.code, 2);
        git(&clone, refused.errors.split("`git ").nth(1).unwrap().trim_end().trim_end_matches('`'));
        assert_eq!(clone.run("diff --since origin/main").output, "no order has changed\n");
    }
}

#[test]
#[ignore = "needs dune"]
fn the_manuals_dune_rule_works_beside_generated_and_preprocessed_files() {
    let manual = std::fs::read_to_string(project("docs/hotspots.md")).unwrap();
    let rule = manual.split("```dune\n").nth(1).unwrap().split("```").next().unwrap();
    // It runs as a ppx does, and like one leaves a binary `.pp.ml` beside each source.
    let rewriter = "let () =
      let rec after flag i = if Sys.argv.(i) = flag then Sys.argv.(i + 1) else after flag (i + 1) in
      Pparse.write_ast Structure (after \"-o\" 0) (Pparse.parse_implementation ~tool_name:\"same\" (after \"--impl\" 0))
    let main () = ()";
    let folder = Folder::with(&[
        ("dune-project", "(lang dune 2.0)"),
        (
            "same/dune",
            "(library (name same) (kind ppx_rewriter) (libraries compiler-libs.common) (ppx.driver (main Same.main)))",
        ),
        ("same/same.ml", rewriter),
        (
            "lib/dune",
            &format!(
                "(library (name shop) (preprocess (pps same))) (ocamllex lexer)\n{}",
                rule.replace("polysize", POLYSIZE)
            ),
        ),
        ("lib/lexer.mll", &format!("{{ {GATHER} }} rule token = parse _ {{ () }}")),
        ("lib/cart.ml", FIXED),
    ]);
    folder.write(
        "lib/baseline.json",
        folder.run_in("lib", "infer . --cost steps,stack --format json").output,
    );
    for command in ["build --root=.", "test --root=. --force"] {
        let finished = folder.tool("dune", command);
        assert_eq!(finished.code, 0, "{}", finished.errors);
    }
    assert!(folder.path("_build/default/lib/cart.pp.ml").exists());
    folder.write("lib/cart.ml", SLOW);
    let failed = folder.tool("dune", "test --root=.");
    assert_eq!(failed.code, 1);
    assert_has(&failed.errors, &["1 new warning"]);
}
