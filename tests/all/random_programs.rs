//! Whatever is proved of a random program holds when it is run.

use fastrand::Rng;
use polysize::{FunctionReport, Language, Method, Source, Status, Termination};

use crate::generator::{self, Function};
use crate::support::{ALL_COSTS, analyse, options, seeds};
use crate::values::{Census, Value, bind, violation};

const RUNS: usize = 24;

/// Small arguments first. Every other set has matrices.
pub fn arguments(function: &Function, random: &mut Rng, round: usize) -> Vec<Value> {
    let mut one = |of: &crate::values::Type| {
        let size = random.usize(..=(1 + round / 4).min(6));
        let width = (round.is_multiple_of(2)).then(|| random.usize(..4));
        of.value(random, size, width)
    };
    function.parameters.iter().map(&mut one).collect()
}

/// Runs a function and holds each report on it to the results. Gives how many runs returned.
fn hold_to_runs(text: &str, function: &Function, reports: &[&FunctionReport], seed: u64) -> usize {
    let source = Source::new("test", text, Language::Psz);
    let mut random = Rng::with_seed(seed);
    let mut limits = options(&[]);
    let mut returned = 0;
    limits.timeout = std::time::Duration::from_millis(10);
    for round in 0..RUNS {
        let arguments = arguments(function, &mut random, round);
        let call = format!(
            "{}({})",
            function.name,
            arguments
                .iter()
                .map(|argument| argument.source(Language::Psz))
                .collect::<Vec<_>>()
                .join(", ")
        );
        let run = polysize::evaluate(&source, &call, &limits).unwrap();
        let is_undefined = run.failure.as_ref().is_some_and(|cause| cause.starts_with("undefined"));
        if run.failure.is_some() && !is_undefined {
            break;
        }
        returned += run.values.len();
        for (report, point) in reports
            .iter()
            .filter_map(|report| Some((report, bind(report, &arguments, random.i64(0..4))?)))
        {
            let fault = match run.values.first() {
                Some(result) => violation(report, &point, &Value::parse(result), &run.costs),
                None => (report.termination == Termination::Proved
                    && report.domain.contains(&point) == Some(true))
                .then(|| "termination".into()),
            };
            assert!(
                fault.is_none(),
                "seed {seed}: {call} = {:?} breaks {fault:?} of\n{}\n{text}",
                run.values,
                report.signature
            );
        }
    }
    returned
}

#[test]
fn no_run_leaves_its_proved_bounds() {
    let mut census = Census::default();
    for seed in seeds(150) {
        let program = generator::program(seed, Language::Psz);
        let report = analyse(
            Language::Psz,
            &program.text,
            &ALL_COSTS[seed as usize % 8 / 2..][..seed as usize % 2],
        );
        for (function, claims) in program.functions.iter().zip(&report.functions) {
            census.add(claims);
            census.count(
                "a run that returned",
                hold_to_runs(&program.text, function, &[claims], seed) > 0,
            );
        }
    }
    census.require("a size bound with a variable", 40);
    census.require("a run that returned", 90);
}

#[test]
fn the_two_methods_never_prove_different_things() {
    let mut dynamic = options(&[]);
    let mut census = Census::default();
    dynamic.method = Method::Dynamic;
    dynamic.timeout = std::time::Duration::from_millis(300);
    for seed in seeds(25) {
        let program = generator::program(seed, Language::Psz);
        let reports = [
            analyse(Language::Psz, &program.text, &[]),
            polysize::analyse(&Source::new("test", &program.text, Language::Psz), &dynamic)
                .unwrap(),
        ];
        for (place, function) in program.functions.iter().enumerate() {
            // Two exact formulas that both match every run agree at every run.
            hold_to_runs(
                &program.text,
                function,
                &reports.each_ref().map(|report| &report.functions[place]),
                seed,
            );
            census.add(&reports[1].functions[place]);
            assert_eq!(reports[0].functions[place].statistics.cells, 0);
        }
    }
    census.require("a size bound with a variable", 25);
}

/// An inferred signature is accepted when it is declared, and its false twin is not.
#[test]
fn declared_signatures_are_accepted_only_if_true() {
    let mut census = Census::default();
    for seed in seeds(100) {
        let program = generator::program(seed, Language::Psz);
        let function = &program.functions[2];
        let inferred = analyse(Language::Psz, &program.text, &[]).functions.remove(2);
        let Some(size) = inferred.exact("result").filter(|_| inferred.signature.contains("-> L["))
        else {
            continue;
        };
        let declare = |signature: &str| {
            analyse(Language::Psz, &format!("{}f2 : {signature}", program.text), &[])
                .functions
                .remove(2)
                .status
        };
        let truth = declare(&inferred.signature);
        let twin = declare(
            &inferred.signature.replace(&format!("-> L[{size}]"), &format!("-> L[({size}) + 1]")),
        );
        assert_ne!(
            truth,
            Status::Rejected,
            "seed {seed}: {}\n{}",
            inferred.signature,
            program.text
        );
        if hold_to_runs(&program.text, function, &[], seed) > 0
            && inferred.variables.iter().all(|variable| !variable.of.contains("[]"))
        {
            assert!(
                twin > Status::Bounded,
                "seed {seed}: {}\n{}",
                inferred.signature,
                program.text
            );
        }
        census.count("functions", true);
        census.count("accepted", truth <= Status::Bounded);
        census.count("its twin rejected", twin == Status::Rejected);
    }
    census.require("accepted", 90);
    census.require("its twin rejected", 90);
}
