//! `hotspots --confirm`: the runs that it finds, and how it shows them.

use std::path::{Path, PathBuf};

use polysize::{Cost, Finding, Level, Witness};

use crate::external::tool;
use crate::support::{files, options, project, run, source_at};

/// Each function that has a warning, with its warnings.
fn warnings(path: &Path) -> Vec<(String, Vec<Finding>)> {
    let mut options = options(&[Cost::Steps]);
    options.confirm = true;
    let mut functions = polysize::analyse(&source_at(path), &options).unwrap().functions;
    for function in &mut functions {
        function.findings.retain(|finding| finding.level == Level::Warning);
    }
    functions.retain(|function| !function.findings.is_empty());
    functions.into_iter().map(|function| (function.name, function.findings)).collect()
}

/// The witness of each function that is named as slow. All of them must have one.
fn witnesses(path: &Path) -> Vec<(String, Witness)> {
    let slow = warnings(path).into_iter().filter(|(name, _)| name.contains("slow"));
    let witness = |(name, findings): (String, Vec<Finding>)| {
        let witness = findings.into_iter().find_map(|finding| finding.witness);
        let witness = witness.unwrap_or_else(|| panic!("{name} in {}", path.display()));
        (name, witness)
    };
    slow.map(witness).collect()
}

fn programs_in_sight() -> Vec<PathBuf> {
    [files("tests/bugs", &["ml"]), vec![project("tests/witnesses/inputs.ml")]].concat()
}

#[test]
fn slow_functions_are_confirmed_with_a_call() {
    let all: Vec<_> = programs_in_sight().iter().flat_map(|path| witnesses(path)).collect();
    assert!(all.len() >= 16, "only {} warnings", all.len());
    for (name, witness) in all {
        assert!(witness.steps.len() >= 3 && witness.degree >= 1.5, "{name}: {witness:?}");
        assert!(witness.ocaml.is_some_and(|call| call.starts_with("fun n -> ")), "{name}");
    }
}

#[test]
fn a_warning_that_no_input_bears_out_says_so() {
    let path = "tests/witnesses/inputs.ml";
    let finished = run(&["hotspots", "--confirm", path], "");
    assert_eq!((finished.code, finished.errors.as_str()), (0, ""));
    let last = finished.output.rsplit("warning[").next().unwrap();
    assert!(last.contains("`never`") && last.contains("not confirmed"), "{last}");
    assert_eq!(finished.output.matches("not confirmed").count(), 1);
    assert!(!run(&["hotspots", path], "").output.contains("confirmed"));
}

#[test]
fn stand_ins_are_named_and_leave_no_call() {
    let all = witnesses(&project("tests/witnesses/unseen.ml"));
    let named = [
        "`Log.note`",
        "`Db.rows`",
        "`Scanner.next`",
        "`Store.iter`",
        "`known`",
        "arguments whose types are not in sight",
    ];
    assert_eq!(all.len(), named.len());
    for ((name, witness), wanted) in all.iter().zip(named) {
        assert!(witness.stand_ins.iter().any(|own| own == wanted), "{name}: {witness:?}");
        assert_eq!(witness.ocaml, None, "{name}");
    }
}

#[test]
fn a_run_does_not_reach_the_machine() {
    let folder = tempfile::tempdir().unwrap();
    let [kept, made] = ["kept", "made"].map(|name| folder.path().join(name));
    std::fs::write(&kept, "").unwrap();
    let text = format!(
        "let slow items =\n  Sys.remove {kept:?}; close_out (open_out {made:?}); print_string \"leaked\";\n  \
         List.fold_left (fun all item -> all @ [ item ]) [] items\n"
    );
    let finished =
        run(&["hotspots", "--confirm", "--lang", "ocaml", "--format", "json", "-"], text);
    assert!(finished.output.contains("\"degree\""), "{}", finished.output);
    assert!(kept.exists() && !made.exists() && !finished.output.starts_with("leaked"));
}

#[test]
fn sarif_and_the_report_carry_the_witness() {
    let path = "tests/bugs/snoc_loop.ml";
    let log = run(&["hotspots", "--confirm", "--format", "sarif", path], "").output;
    let log: serde_json::Value = serde_json::from_str(&log).unwrap();
    let result = &log["runs"][0]["results"][0];
    assert_eq!(result["properties"]["witness"]["steps"].as_array().unwrap().len(), 3);
    assert!(result["message"]["text"].as_str().unwrap().contains("confirmed: "));
    let page = crate::output::page(&[path, "--confirm"], "");
    assert!(page.contains("<figcaption>steps against n, under the proved bound"));
}

/// Prints the slope of a witness's processor time, between sizes at which it takes a while.
const TIMING: &str = r#"
let slope name is_exponential witness =
  let once n = let start = Sys.time () in ignore (Sys.opaque_identity (witness n)); Sys.time () -. start in
  let time n = min (once n) (min (once n) (once n)) in
  let rec grown n = if n > 2_000_000 || once n > 0.003 then n else grown (if is_exponential then n + 1 else n + n / 2) in
  let n = grown 4 in
  let far = if is_exponential then n + 3 else 3 * n in
  Printf.printf "%s %f\n" name (log (time far /. time n) /. log (float far /. float n))
"#;

#[test]
#[ignore = "needs ocamlopt"]
fn each_call_is_superlinear_under_the_external_compiler() {
    let script = "ocamlopt -w -a -o timed timed.ml && ulimit -s unlimited && ./timed";
    let mut timed = 0;
    for path in programs_in_sight() {
        let all = witnesses(&path);
        let mut text = std::fs::read_to_string(&path).unwrap() + TIMING;
        for (name, witness) in &all {
            let call = witness.ocaml.as_ref().unwrap();
            text += &format!("let () = slope {name:?} {} ({call})\n", witness.degree > 3.0);
        }
        let printed = tool("sh", &["-c", script], "timed.ml", &text);
        print!("{printed}");
        assert_eq!(printed.lines().count(), all.len());
        for (name, slope) in printed.lines().map(|line| line.split_once(' ').unwrap()) {
            assert!(slope.parse::<f64>().unwrap() > 1.5, "{name} in {}: {slope}", path.display());
            timed += 1;
        }
    }
    assert!(timed >= 16);
}
