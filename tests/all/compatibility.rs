//! What earlier releases printed for the examples is still read, and still holds.
//!
//! `tests/release` has a folder for each, named by its commit, with its `rules` and its
//! `infer --format json` for the costs below. `c78eb3f/commands` has that release's flags, and what
//! its `hotspots` and `diff` printed.

use std::collections::BTreeMap;
use std::slice;
use std::time::Duration;

use num_rational::BigRational;
use polysize::{
    Cause, Cost, CostBound, Domain, Error, Evaluation, Formula, FunctionReport, Language, Measure,
    Method, OcamlVersion, Options, Report, SizeBound, SizeVariable, Source, Statistics, Status,
    Termination,
};
use serde_json::Value;

use crate::support::{files, project, run};

const RELEASES: [(&str, &str); 2] =
    [("1e40dca", "--cost=stack,calls"), ("c78eb3f", "--cost=steps,stack")];

fn stored(path: &str) -> String {
    std::fs::read_to_string(project("tests/release").join(path)).unwrap()
}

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
    let of_release = |(commit, costs)| {
        files(&format!("tests/release/{commit}"), &["json"])
            .into_iter()
            .map(move |path| (path, costs))
    };
    let baselines: Vec<_> = RELEASES.into_iter().flat_map(of_release).collect();
    assert_eq!(baselines.len(), 11);
    for (path, costs) in baselines {
        let old: Value = serde_json::from_str(&std::fs::read_to_string(&path).unwrap()).unwrap();
        let file = old["file"].as_str().unwrap();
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
        assert_eq!(
            run(&["diff", path.to_str().unwrap(), file, costs, "--fail-on=warning"], "").code,
            0,
            "{file}"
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
    for (path, language) in [
        ("1e40dca/paper.json", Language::Psz),
        ("c78eb3f/paper.json", Language::Psz),
        ("c78eb3f/lists.json", Language::Ocaml),
        ("c78eb3f/trees.json", Language::Ocaml),
    ] {
        let old: Value = serde_json::from_str(&stored(path)).unwrap();
        let functions = old["functions"].as_array().unwrap();
        let mut text = std::fs::read_to_string(project(old["file"].as_str().unwrap())).unwrap();
        for function in functions {
            let [name, signature] =
                ["name", "signature"].map(|key| function[key].as_str().unwrap());
            text = match language {
                Language::Psz => format!("{name} : {signature}\n{text}"),
                _ => format!("{text}\nlet {name} = {name} [@@size \"{signature}\"]"),
            };
        }
        let mut options = crate::support::options(&[]);
        options.declared_only = true;
        let report = polysize::analyse(&Source::new("example", text, language), &options).unwrap();
        assert_eq!(report.functions.len(), functions.len(), "{path}");
        for function in report.functions {
            assert!(
                function.status <= Status::Bounded,
                "{path}: {}: {:?}",
                function.name,
                function.reason
            );
        }
    }
}

#[test]
fn every_released_flag_and_value_is_still_offered() {
    for line in stored("c78eb3f/commands/flags.txt").lines() {
        let (command, words) = line.split_once(' ').unwrap();
        let help = run(&[command, "--help"], "").output;
        let offered: Vec<_> =
            help.split(|letter: char| !letter.is_alphanumeric() && letter != '-').collect();
        for word in words.split(' ') {
            assert!(offered.contains(&word), "{command} {word}");
        }
    }
}

#[test]
fn hotspots_and_diff_keep_their_fields_and_exit_codes() {
    let fixed = "let distinct (words : string list) = List.rev words";
    for (name, arguments, code) in [
        ("hotspots.txt", "hotspots examples/words.ml --format json --strict", 1),
        ("hotspots.sarif", "hotspots examples/words.ml --format sarif", 0),
        ("diff.txt", "diff - examples/words.ml --lang ocaml --cost steps --format json", 1),
    ] {
        let finished = run(&arguments.split(' ').collect::<Vec<_>>(), fixed);
        let [old, new] = [&stored(&format!("c78eb3f/commands/{name}")), &finished.output]
            .map(|text| serde_json::from_str::<Value>(text).unwrap());
        assert_eq!((finished.code, lost_field(&old, &new)), (code, None), "{arguments}");
    }
}

/// Names the public items that the second release added.
#[test]
fn a_program_for_the_second_release_still_works() -> Result<(), String> {
    let mut options = crate::support::options(&[Cost::Steps]);
    let version: OcamlVersion = "5.3".parse()?;
    options.ocaml =
        Some(version).filter(|version| "4.14".parse().is_ok_and(|older| *version > older));
    let sources = [
        Source::new("a.ml", "let twice l = Log.note l; l @ l", Language::Ocaml),
        Source::new("a.mli", "val twice : 'a list -> 'a list", Language::OcamlInterface),
        Source::new("dune", "(library (name a))", Language::Dune),
    ];
    let report =
        polysize::analyse_all(&sources, &options).remove(0).map_err(|error| error.to_string())?;
    let FunctionReport { unseen, sizes, costs, .. } = &report.functions[0];
    assert_eq!(*unseen, ["Log.note".to_owned()]);
    let CostBound { order, causes, .. } = &costs[0];
    assert_eq!([order, &sizes[0].order], [&Some("n".to_owned()); 2]);
    let Cause { file, line, text, .. } = &causes[0];
    assert!(file == "a.ml" && *line == 1usize && text.contains('@'));
    let read_back: Cause = serde_json::from_value(serde_json::json!(causes[0])).unwrap();
    assert_eq!(read_back, causes[0]);
    let _ = (Measure::Size, Language::Transitions);
    Ok(())
}

/// Names every public item of that release with its type, so it compiles only while they last.
#[test]
fn a_program_for_the_first_release_still_works() -> Result<(), Error> {
    let mut options = Options::default();
    options.method = Method::Static;
    options.costs = vec![Cost::Heap];
    options.function = None;
    options.declared_only = false;
    options.max_degree = 16usize;
    options.jobs = 1usize;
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
    assert!(
        [size.growth(), size.to_latex(), size.to_sympy()].iter().all(|text| text.contains('n'))
    );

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
