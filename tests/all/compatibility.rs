//! What the first release (commit 1e40dca) printed for the examples is still read, and still holds.
//!
//! `tests/release` has its `infer --cost stack --cost calls --format json` and its `rules`.

use polysize::{Language, Options, Source, Status};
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
