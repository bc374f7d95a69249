//! Commands, exit codes and JSON.

use serde_json::{Value, json};

use crate::support::{project, run};

fn json_of(arguments: &[&str], input: &str) -> Value {
    serde_json::from_str(&run(&[arguments, &["--format", "json"]].concat(), input).output).unwrap()
}

#[test]
fn json_has_the_documented_fields() {
    let mut report =
        json_of(&["infer", "examples/paper.psz", "--function", "cprod", "--cost", "heap"], "");
    let fields = report["functions"][0].as_object_mut().unwrap();
    assert!(fields.remove("findings").unwrap().is_array());
    assert!(fields.remove("fingerprint").unwrap().is_string());
    let function = json!({
        "name": "cprod", "line": 15, "status": "exact",
        "signature": "L[n](a) * L[m](a) -> L[n*m](L[2](a))",
        "variables": [{"name": "n", "of": "arg0", "measure": "length"}, {"name": "m", "of": "arg1", "measure": "length"}],
        "domain": "true",
        "sizes": [
            {"of": "result", "measure": "length", "lower": "n*m", "upper": "n*m", "order": "n*m"},
            {"of": "result[]", "measure": "length", "lower": "2", "upper": "2", "order": "1"}
        ],
        "costs": [{"measure": "heap", "lower": "4*n*m", "upper": "4*n*m", "order": "n*m", "causes": [
            {"file": "examples/paper.psz", "line": 18, "text": "`cprod` runs once for each element or turn"},
            {"file": "examples/paper.psz", "line": 12, "text": "`pairs` runs once for each element or turn"}
        ], "relative": null}],
        "termination": "proved", "assumes": [], "unseen": [], "reason": null, "counterexample": null
    });
    assert_eq!(
        report,
        json!({"schema": 1, "file": "examples/paper.psz", "method": "static", "functions": [function]})
    );
}

#[test]
fn exit_codes_say_what_fell_short() {
    let unknown = "f(l) = match l with | [] -> [] | h :: _ -> [1 .. h]";
    let cases: &[(&[&str], &str, i32)] = &[
        (&["infer", "-"], unknown, 0),
        (&["infer", "-", "--strict"], unknown, 1),
        (&["infer", "-"], "f : L[n](a) -> L[n + 1](a)\nf(l) = l", 1),
        (&["check", "-"], &format!("f : L[n](Int) -> L[0 .. n](Int)\n{unknown}"), 1),
        (&["check", "-"], &format!("{unknown}\ng : L[n](a) -> L[n](a)\ng(l) = l"), 0),
        (&["infer", "-"], "f(l) = g(l)", 2),
        (&["infer", "-", "--function", "g"], "f(l) = l", 2),
        (&["infer", "-", "--timeout", "0"], "", 2),
        (&["infer", "missing.psz"], "", 2),
        (&["infer", "recurrences/paper.rec"], "", 2),
        (&["solve", "recurrences/no-closed-form.rec"], "", 1),
        (&["solve", "-"], "f(n) = n", 0),
        (&["eval", "-", "f([])"], "f(l) = undefined", 1),
        (&["compare", "examples/paper.psz"], "", 0),
    ];
    for (arguments, input, code) in cases {
        assert_eq!(run(arguments, *input).code, *code, "{arguments:?} on {input}");
    }
}

#[test]
fn a_bad_file_does_not_hide_the_others() {
    let finished =
        run(&["infer", "tests/cases/shapely/error-unknown-function.psz", "examples/paper.psz"], "");
    assert_eq!(finished.code, 2);
    assert!(finished.output.contains("progression"));
    insta::assert_snapshot!(finished.errors);
}

#[test]
fn a_false_signature_is_rejected_with_its_place() {
    let report = json_of(
        &["check", "-"],
        "f : L[n](a) -> L[0 .. 5*n](a)\nf(l) = match l with\n | [] -> []\n | _ :: t -> l ++ f(t)",
    );
    assert_eq!(report["functions"][0]["counterexample"], json!({"n": 10}));
    assert_eq!(
        report["functions"][0]["reason"],
        "at n = 10, result is 55, but the signature says at most 50 (line 4, the branch `l ++ f(t)`)"
    );
}

#[test]
fn a_declared_cost_is_a_gate() {
    let gate = std::fs::read_to_string(project("examples/gate.ml")).unwrap();
    let quadratic = gate.replace("onto (first :: made) others", "onto [] others @ (first :: made)");
    assert_eq!(run(&["check", "-", "--lang", "ocaml"], gate).code, 0);
    assert_eq!(
        json_of(&["check", "-", "--lang", "ocaml"], &quadratic)["functions"][0]["status"],
        "rejected"
    );
}

#[test]
fn output_is_the_same_for_every_job_count() {
    let wide: String = (0..40).map(|number| format!("f{number}(l) = match l with | [] -> [1 .. {number}] | h :: t -> if h then l ++ f{number}(t) else f{number}(t)\n")).collect();
    let [one, four] = ["1", "4"].map(|jobs| {
        run(
            &["infer", "-", "examples", "tests/cases/bounds", "--jobs", jobs, "--timeout", "100"],
            wide.as_str(),
        )
        .output
    });
    assert!(one.contains("f39") && one == four);
}

#[test]
fn the_static_method_runs_nothing() {
    let cells = |method: &str| {
        json_of(&["infer", "examples/paper.psz", "--stats", "--method", method], "")["functions"][2]
            ["stats"]["cells"]
            .as_u64()
            .unwrap()
    };
    assert!(cells("static") == 0 && cells("dynamic") > 0);
}

#[test]
fn the_dynamic_method_says_why_it_has_no_samples() {
    let reason = |program: &str| {
        json_of(&["infer", "-", "--method", "dynamic", "--function", "f"], program)["functions"][0]
            ["reason"]
            .to_string()
    };
    assert!(
        reason("letextern make : L[n](Int) -> L[n + 1](a)\nf(l) = make(l)")
            .contains("no inhabitant")
    );
    let compared = json_of(&["compare", "-"], "f(l) = l ++ [1 .. 99999999999999]");
    assert_eq!(
        (
            &compared["functions"][0]["agreement"],
            &compared["functions"][0]["dynamic"]["out_of_budget"]
        ),
        (&json!("static_only"), &json!(true))
    );
}

#[test]
fn a_closed_pipe_ends_cleanly() {
    use std::process::{Command, Stdio};
    let mut command = Command::new(env!("CARGO_BIN_EXE_polysize"));
    let mut child = command
        .args(["eval", "-", "[1 .. 200000]"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let finished = child.wait_with_output().unwrap();
    assert!(finished.status.success() && finished.stderr.is_empty());
}
