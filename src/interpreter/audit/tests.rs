#![allow(clippy::unwrap_used, clippy::print_stdout)]

use std::collections::BTreeMap;
use std::time::Duration;

use super::programs::{OPEN, PLAIN, RECURSIVE, program};
use super::{Run, Subject};
use crate::interpreter::Catalogue;
use crate::summary::{Kind, Polynomial, Root, Summaries, Summary, Symbol};
use crate::workers::{Workers, with_deep_stack};
use crate::{Cost, Language, Source};

const RUNS: u64 = 8;

/// Shows each function whose name starts with `f`, and that has a summary, with its runs that return.
fn each_function(text: &str, seed: u64, mut visit: impl FnMut(&str, &Summary, Vec<Run>)) {
    with_deep_stack(|| {
        let workers = Workers::new(1);
        let mut sources = vec![Source::new("test.ml", text, Language::Ocaml)];
        let program =
            &crate::core::lower(crate::modules::resolve(&mut sources, None, &workers, None).0);
        let costs = [Cost::Steps, Cost::Stack];
        let summaries = &Summaries::new(program, &sources, 1, Duration::from_secs(120), &costs);
        let catalogue = Catalogue::new(program);
        let subject = Subject { program, source: &sources[0], summaries, catalogue };
        for (id, definition) in program.definitions.iter().enumerate() {
            let name = &definition.header.name;
            let number = name.strip_prefix('f').and_then(|rest| rest.parse::<u64>().ok());
            let Some(number) = number.filter(|_| definition.header.file == 0) else { continue };
            summaries.make(&[id], &workers);
            let scheme = definition.typed().unwrap_or_else(|| panic!("{name} in\n{text}")).scheme;
            let arity = program.types.split_arrows(scheme, usize::MAX).0.len();
            if let Some(summary) = summaries.of_call(id, arity) {
                let first = (100 * seed + number) * RUNS;
                let runs = (first..first + RUNS).map(|seed| subject.run(id, &summary, seed));
                visit(name, &summary, runs.flatten().collect());
            }
        }
    });
}

/// The same run, as if the quantities of a kind had been half as large.
fn halved(run: &Run, kind: Option<Kind>) -> Run {
    let mut values = run.values.clone();
    for (_, value) in values.iter_mut().filter(|(symbol, _)| symbol.kind() == kind) {
        *value /= 2;
    }
    Run { values, ..*run }
}

fn describe(bound: &Polynomial, run: &Run, text: &str) -> String {
    let symbol = |symbol: &Symbol| {
        let root = match &symbol.root {
            Root::Quantity(own) => {
                let span = own.place.span;
                let written = text.get(span.start..span.end.min(span.start + 20));
                format!("{:?} {:?} `{}`", own.kind, own.about, written.unwrap_or_default())
            }
            Root::Global(id, _) => format!("Global({id})"),
            other => format!("{other:?}"),
        };
        format!(" * ({root} {:?} {:?} = {})", symbol.steps, symbol.gauge, run.values[symbol])
    };
    let mut lines = String::new();
    for term in bound.terms() {
        lines += &format!("  + {}", term.coefficient);
        for factor in term.factors.iter() {
            lines += &format!("{} {:?}", symbol(&factor.symbol), factor.taken);
        }
        lines += "\n";
    }
    lines
}

/// How a run exceeds a bound, if it does.
fn excess(summary: &Summary, run: &Run, text: &str) -> Option<String> {
    let costs = [("steps", run.steps, &summary.steps), ("stack", run.stack, &summary.frames)];
    let (name, counted, bound) = costs.into_iter().find(|own| own.1 > run.allowed(own.2))?;
    Some(format!("{name}: {counted} > {}\n{}", run.allowed(bound), describe(bound, run, text)))
}

#[derive(Default, Debug)]
struct Tally {
    functions: usize,
    runs: usize,
    /// By the kind of a symbol, or `None` for an argument's size: the runs whose bound has one, and those
    /// that exceed it once such symbols are halved.
    kinds: BTreeMap<Option<Kind>, (usize, usize)>,
}

/// `POLYSIZE_SEEDS=FROM..TO` replaces the quick slice.
fn hold_to_runs(quick: u64, program: impl Fn(u64) -> String) -> Tally {
    let range = std::env::var("POLYSIZE_SEEDS").unwrap_or(format!("0..{quick}"));
    let (from, to) = range.split_once("..").expect("POLYSIZE_SEEDS is FROM..TO");
    let mut tally = Tally::default();
    let mut faults = Vec::new();
    for seed in from.parse().unwrap()..to.parse().unwrap() {
        let text = program(seed);
        each_function(&text, seed, |name, summary, runs| {
            if let Some(excess) = runs.iter().find_map(|run| excess(summary, run, &text)) {
                let own = text.split_once("let f0").unwrap().1;
                faults.push(format!("seed {seed}, {name}: {excess}let f0{own}"));
            }
            tally.functions += usize::from(!runs.is_empty());
            tally.runs += runs.len();
            for run in &runs {
                let mut kinds: Vec<_> = run.values.keys().map(Symbol::kind).collect();
                kinds.sort_unstable();
                kinds.dedup();
                for kind in kinds {
                    let (used, refused) = tally.kinds.entry(kind).or_default();
                    *used += 1;
                    *refused += usize::from(!halved(run, kind).is_within(summary));
                }
            }
        });
    }
    println!("{tally:?}");
    assert!(faults.is_empty(), "{} faults\n{}", faults.len(), faults.join("\n"));
    tally
}

#[test]
fn closed_summaries_hold_of_random_runs() {
    let tally =
        hold_to_runs(18, |seed| program(seed, if seed % 3 == 0 { &PLAIN } else { &RECURSIVE }));
    assert!(tally.kinds[&None].1 > 0);
}

#[test]
fn relative_summaries_hold_of_random_runs() {
    let tally = hold_to_runs(30, |seed| program(seed, &OPEN));
    for kind in [Kind::Mutable, Kind::Returned, Kind::Calls, Kind::Peak, Kind::Turns] {
        assert!(tally.kinds[&Some(kind)].1 > 0, "no run depends on {kind:?}");
    }
}

#[test]
fn each_kind_of_quantity_has_a_false_twin() {
    let examples = [
        (Kind::Global, "let all = List.init 9 succ @ Far.all let f0 () = List.rev all"),
        (Kind::Mutable, "let all = ref [ 1 ] let f0 () = List.rev !all"),
        (Kind::Mutable, "let f0 (all : int list ref) = List.rev !all"),
        (Kind::Returned, "let f0 () = List.rev (Far.rows () : int list)"),
        (Kind::Returned, "let f0 () : unit = Far.each (fun (l : int list) -> ignore (List.rev l))"),
        (Kind::Calls, "let f0 () : unit = Far.each (fun () -> ()); Far.run (); Far.run ()"),
        (Kind::Peak, "let all = ref [ 1 ] let f0 () = (Far.run () : unit); List.rev !all"),
        (Kind::Turns, "let f0 (n : int) = let rec go n = if n <> 17 then go (n + 1) in go n"),
        (
            Kind::Steps,
            "let odd (l : int list) (r : int list ref) = r := Obj.magic l; List.rev l\n\
             let f0 l r = odd l r",
        ),
    ];
    for (kind, text) in examples {
        let mut refused = 0;
        for seed in 0..4 {
            each_function(text, seed, |_, summary, runs| {
                for run in runs {
                    assert_eq!(excess(summary, &run, text), None, "{text}");
                    let is_refused = !halved(&run, Some(kind)).is_within(summary);
                    refused += usize::from(is_refused);
                }
            });
        }
        assert!(refused > 0, "{kind:?} in {text}");
    }
}
