#![allow(clippy::unwrap_used)]

use crate::workers::{Workers, with_deep_stack};
use crate::{Cost, Formula, Language, Options, Source};

const SLOW: &str = "let slow items = List.fold_left (fun all item -> all @ [ item ]) [] items";

/// The fault that runs find, once the proved bound has been changed.
fn fault(change: impl Fn(&mut Formula) + Sync) -> Option<String> {
    let source = Source::new("slow.ml", SLOW, Language::Ocaml);
    let options = Options { costs: vec![Cost::Steps], ..Options::default() };
    let mut report = crate::analyse(&source, &options).unwrap();
    change(report.functions[0].costs[0].upper.as_mut().unwrap());
    with_deep_stack(|| {
        let workers = Workers::new(1);
        let mut sources = vec![source.clone()];
        let program =
            crate::core::lower(crate::modules::resolve(&mut sources, None, &workers, None).0);
        let mut reports = [(0, Ok(report.clone()))];
        super::confirm(&program, &sources, &mut reports, &workers);
        reports[0].1.as_ref().unwrap().functions[0].detail.fault.clone()
    })
}

#[test]
fn a_run_that_exceeds_a_bound_is_a_fault() {
    assert_eq!(fault(|_| {}), None);
    let found = fault(|upper| *upper = Formula::parse("10*n").unwrap()).unwrap();
    assert!(found.starts_with("steps <= 10*n allows "), "{found}");
    assert!(found.contains("(fun n -> slow"), "{found}");
}
