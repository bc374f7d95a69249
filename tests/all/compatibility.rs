//! What the first release (commit 1e40dca) printed for the examples is still read, and still holds.
//!
//! `tests/release` has its `infer --cost stack --cost calls --format json` and its `rules`.

use std::collections::BTreeMap;
use std::slice;
use std::time::Duration;

use num_rational::BigRational;
use polysize::{
    Cost, CostBound, Domain, Error, Evaluation, Formula, FunctionReport, Language, Measure, Method,
    Options, Report, SizeBound, SizeVariable, Source, Statistics, Status, Termination,
};
use serde_json::Value;

use crate::support::{files, project, run};

fn lost_field(old: &Value, new: &Value) -> Option<String> {
    match (old, new) {
        (Value::Object(old), _) => old.iter().find_map(|(key, old)| {
            new.get(key).map_or(Some(key.clone()), |new| lost_field(old, new))
        }),
        (Value::Array(old), Value::Array(new)) => {
            old.iter().zip(new).find_map(|(old, new)| lost_field(old, new))
        }
        _ => None,
    }
}

#[test]
fn stored_reports_keep_their_fields_and_serve_as_baselines() {
    let stored = files("tests/release", &["json"]);
    assert_eq!(stored.len(), 5);
    for path in stored {
        let old: Value = serde_json::from_str(&std::fs::read_to_string(&path).unwrap()).unwrap();
        let (file, costs) = (old["file"].as_str().unwrap(), "--cost=stack,calls");
        let new: Value =
            serde_json::from_str(&run(&["infer", file, costs, "--format", "json"], "").output)
                .unwrap();
        assert_eq!(lost_field(&old, &new), None, "{file}");
        let finished = run(&["diff", path.to_str().unwrap(), file, costs], "");
        assert!(
            finished.code == 0 && !finished.output.contains("was lost"),
            "{file}: {}{}",
            finished.output,
            finished.errors
        );
    }
    assert_eq!(
        lost_field(&serde_json::json!({ "a": [{ "b": 1 }] }), &serde_json::json!({ "a": [{}] })),
        Some("b".into())
    );
}

#[test]
fn stored_rules_are_solved() {
    for path in files("tests/release", &["rec"]) {
        let finished = run(&["solve", path.to_str().unwrap()], "");
        assert!(finished.code < 2 && finished.output.contains(" = "), "{}", finished.errors);
    }
}

#[test]
fn printed_signatures_are_accepted() {
    let old: Value = serde_json::from_str(
        &std::fs::read_to_string(project("tests/release/paper.json")).unwrap(),
    )
    .unwrap();
    let mut text = std::fs::read_to_string(project("examples/paper.psz")).unwrap();
    for function in old["functions"].as_array().unwrap() {
        text = format!(
            "{} : {}\n{text}",
            function["name"].as_str().unwrap(),
            function["signature"].as_str().unwrap()
        );
    }
    let report =
        polysize::analyse(&Source::new("paper.psz", text, Language::Psz), &Options::default())
            .unwrap();
    assert_eq!(report.functions.iter().map(|it| it.status).collect::<Vec<_>>(), [Status::Exact; 5]);
}

/// Names every public item of that release with its type, so it compiles only while they last.
#[test]
fn a_program_for_the_first_release_still_works() -> Result<(), Error> {
    let mut options = Options::default();
    (options.method, options.costs, options.function) = (Method::Static, vec![Cost::Heap], None);
    (options.declared_only, options.max_degree, options.jobs) = (false, 16usize, 1usize);
    options.timeout = Duration::from_secs(100);
    let source = Source::new("a.psz", "twice(l) = l ++ l", Language::Psz);

    let all: Vec<Result<Report, Error>> = polysize::analyse_all(slice::from_ref(&source), &options);
    let report: Report = polysize::analyse(&source, &options)?;
    let Report { file, method, functions, .. } = &report;
    assert_eq!((file.as_str(), *method, functions.len()), ("a.psz", Method::Static, all.len()));
    let twice: &FunctionReport = report.function("twice").unwrap();
    let FunctionReport { name, line, status, signature, termination, reason, .. } = twice;
    assert_eq!((name.as_str(), *line, status.to_string().as_str()), ("twice", 1usize, "exact"));
    assert_eq!((signature.as_str(), reason), ("L[n](a) -> L[2*n](a)", &None::<String>));
    assert_eq!((*termination, &twice.assumes), (Termination::Proved, &Vec::<String>::new()));
    assert_eq!(twice.counterexample, None::<BTreeMap<String, i64>>);
    let SizeVariable { name, of, measure, .. } = &twice.variables[0];
    assert_eq!((name.as_str(), of.as_str(), *measure), ("n", "arg0", Measure::Length));
    let Statistics { seconds, samples, steps, cells, .. } = twice.statistics;
    let _: (f64, u64, u64, u64) = (seconds, samples, steps, cells);
    let domain: &Domain = &twice.domain;
    assert_eq!((domain.contains(&[("n", 3)]), domain.to_string().as_str()), (Some(true), "true"));

    let text = |end: &Option<Formula>| end.as_ref().unwrap().to_string();
    let SizeBound { of, measure: Measure::Length, lower, upper, .. } = &twice.sizes[0] else {
        panic!("{twice:?}")
    };
    assert_eq!([of.clone(), text(lower), text(upper)], ["result", "2*n", "2*n"]);
    let CostBound { measure, lower, upper, .. } = &twice.costs[0];
    assert_eq!((*measure, [text(lower), text(upper)]), (Cost::Heap, ["n".into(), "n".into()]));
    let size: &Formula = twice.exact("result").unwrap();
    assert_eq!(size.evaluate(&[("n", 3)]), Some(BigRational::from_integer(6.into())));
    assert_eq!(Formula::parse("2*n")?.approximate(&[("n", 3)]), Some(6.0));
    assert!([size.growth(), size.to_latex(), size.to_sympy()].iter().all(|it| it.contains('n')));

    let Evaluation { values, costs, failure, .. } =
        polysize::evaluate(&source, "twice([1])", &options)?;
    assert_eq!((values, failure), (vec!["[1, 1]".to_owned()], None::<String>));
    assert_eq!(costs[&Cost::Heap], BigRational::from_integer(1.into()));
    let Error { file, line, column, message, .. } = polysize::solve("f(", &options).unwrap_err();
    assert!(!file.is_empty() && line == 1 && column >= 1 && !message.is_empty());

    let _ = [Measure::Total, Measure::Longest, Measure::Nodes, Measure::Height, Measure::Value];
    let _ = [Status::Bounded, Status::Unknown, Status::Unsupported, Status::Assumed];
    let _ = (Status::Rejected, Termination::Unknown, Method::Dynamic, polysize::run_command_line);
    let _ = ([Cost::Ticks, Cost::Calls, Cost::Stack], Language::Ocaml, Language::Recurrences);
    Ok(())
}
