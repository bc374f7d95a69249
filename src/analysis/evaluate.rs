//! Evaluates one call: by rewriting for recurrences, by running for a program.

use std::collections::BTreeMap;

use super::Options;
use crate::budget::{Deadline, Exhausted};
use crate::core::{self, Body};
use crate::interpreter::{Machine, Stop};
use crate::limits;
use crate::measure::Cost;
use crate::rewriting::{Evaluator, ResultValues, Thoroughness};
use crate::source::{Error, Language, Problem, Source, Span};
use crate::syntax::{notation, psz, trs};
use crate::terms::{self, Failure};
use crate::workers::with_deep_stack;

/// What a call gives.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Evaluation {
    /// A program's value, or each value of a recurrence in ascending order, as they are written.
    pub values: Vec<String>,
    /// For a program, what the call cost, not counting its arguments.
    pub costs: BTreeMap<Cost, num_rational::BigRational>,
    /// Why there is no value, or why there may be more.
    pub failure: Option<String>,
}

/// Evaluates an expression such as `cprod([1, 2], [3])` or `p(10, 20)` over a `.psz` or `.rec`
/// source, or `cprod [1; 2] [3]` over an OCaml one. An empty `call` is a program's own final expression.
/// Over a term rewriting system it is a term, such as `(half (s (s 0)))`.
pub fn evaluate(source: &Source, call: &str, options: &Options) -> Result<Evaluation, Error> {
    let query = Source::new("call", call, source.language);
    let deadline = Deadline::after(options.timeout);
    with_deep_stack(|| match source.language {
        Language::Recurrences => rewrite(source, &query, deadline),
        Language::Psz | Language::Ocaml => run(source, &query, options, deadline),
        Language::Transitions
            if matches!(trs::format(&source.text), Ok(trs::Format::Terms) | Err(_)) =>
        {
            rewrite_term(source, &query, deadline)
        }
        _ => Err(source.error(Problem::new(
            Span::default(),
            "only programs, recurrences and term rewriting systems can be evaluated",
        ))),
    })
}

fn stopped(reason: Exhausted) -> Evaluation {
    Evaluation {
        failure: Some(format!("no value: {}", reason.describe())),
        ..Evaluation::default()
    }
}

fn rewrite(source: &Source, query: &Source, deadline: Deadline) -> Result<Evaluation, Error> {
    let (mut file, reading) = notation::read(&source.text, notation::Extremes::Computed)
        .map_err(|problem| source.error(problem))?;
    if reading.is_inequality || !reading.constants.is_empty() {
        let cause = "rules with `O`, `Θ` or `<=` do not fix any values; `solve` gives their order";
        return Err(source.error(Problem::new(Span::default(), cause)));
    }

    let call = file.query(&query.text).map_err(|problem| query.error(problem))?;
    file.functions.push(call);
    let functions = &file.functions;
    let mut evaluator =
        Evaluator::new(functions, |id| &functions[id].body, Thoroughness::Complete, deadline);
    let outcomes = match evaluator.call(functions.len() - 1, &[], limits::EVALUATION_STEPS) {
        Ok(outcomes) => outcomes,
        Err(reason) => return Ok(stopped(reason)),
    };
    let failure = match (outcomes.is_empty(), evaluator.looped) {
        _ if evaluator.met_unknown => {
            Some("a value is picked from an unbounded range, so the values cannot all be listed")
        }
        (true, true) => Some("no value: a call rewrites to itself"),
        (true, false) => Some(
            "undefined: no rule fits a call, an argument is negative, or a formula has no value",
        ),
        (false, true) => Some("a call rewrites to itself, so there may be more values"),
        (false, false) => None,
    };
    let text = |outcome: &ResultValues| {
        let parts = outcome
            .iter()
            .map(|part| part.as_ref().map_or("_".into(), ToString::to_string))
            .collect::<Vec<_>>()
            .join(", ");
        if outcome.len() == 1 { parts } else { format!("({parts})") }
    };
    Ok(Evaluation {
        values: outcomes.iter().map(text).collect(),
        costs: BTreeMap::new(),
        failure: failure.map(str::to_owned),
    })
}

/// The normal forms of a term, and the steps of its longest run.
fn rewrite_term(source: &Source, query: &Source, deadline: Deadline) -> Result<Evaluation, Error> {
    let system = trs::read(&source.text).map_err(|problem| source.error(problem))?;
    if let Some(obstacle) = system.obstacle() {
        return Err(source.error(obstacle));
    }
    let term = trs::read_term(&system, &query.text).map_err(|problem| query.error(problem))?;
    let failure = match terms::rewrite(&system, &term, deadline) {
        Ok((values, steps)) => {
            let steps = num_rational::BigRational::from_integer(steps.into());
            return Ok(Evaluation { values, costs: [(Cost::Steps, steps)].into(), failure: None });
        }
        Err(Failure::Exhausted(reason)) => return Ok(stopped(reason)),
        Err(Failure::Endless) => "a run never ends: a call rewrites to itself".into(),
        Err(Failure::TooLong) => {
            format!("the value is longer than {} characters", limits::SHOWN_VALUE)
        }
    };
    Ok(Evaluation { failure: Some(failure), ..Evaluation::default() })
}

/// Stands between an OCaml source and the call.
const BINDING: &str = "\n;; let call' =\n";

fn run(
    source: &Source,
    query: &Source,
    options: &Options,
    deadline: Deadline,
) -> Result<Evaluation, Error> {
    let is_ocaml = source.language == Language::Ocaml;
    let offset = source.text.len() + if is_ocaml { BINDING.len() } else { 1 };
    let located = |problem: Problem| match problem.span.start.checked_sub(offset) {
        Some(start) => query
            .error(Problem::new(Span { start, end: problem.span.end - offset }, problem.message)),
        None => source.error(problem),
    };
    let call = Some(query.text.as_str()).filter(|text| !text.trim().is_empty());
    let tree = if is_ocaml {
        let text =
            call.map_or(source.text.clone(), |call| format!("{}{BINDING}{call}", source.text));
        let (tree, mut problems) = crate::modules::resolve(
            &mut vec![Source::new(&source.name, text, source.language)],
            options.ocaml,
            &crate::workers::Workers::new(1),
            None,
        );
        problems.swap_remove(0).map_or(Ok(tree), Err)
    } else {
        psz::read(&source.text, call)
    };
    let tree = tree.map_err(located)?;
    let program = core::lower(tree);
    let last = program
        .definitions
        .iter()
        .rev()
        .find(|definition| definition.header.name == if is_ocaml { "call'" } else { "" })
        .map(|definition| &definition.body);
    match (last, program.first_problem().filter(|_| !is_ocaml)) {
        (_, Some(problem)) | (Some(Body::Unsupported(problem, _)), _) => {
            return Err(located(problem.clone()));
        }
        _ => {}
    }
    let Some(Body::Value(expression, typed)) = last else {
        return Err(query.error(Problem::new(
            Span::default(),
            "the file does not end in an expression, so a call is needed",
        )));
    };
    let mut machine = Machine::new(&program, limits::RUN_STEPS, deadline);
    Ok(match machine.evaluate(expression) {
        Ok(value) => {
            match machine.show(
                value,
                Some(&program.types.expression(typed.scheme)),
                limits::SHOWN_VALUE,
            ) {
                Some(text) => Evaluation {
                    values: vec![text],
                    costs: Cost::ALL.map(|cost| (cost, machine.cost(cost).to_big())).into(),
                    failure: None,
                },
                None => Evaluation {
                    failure: Some(format!(
                        "the value is longer than {} characters",
                        limits::SHOWN_VALUE
                    )),
                    ..Evaluation::default()
                },
            }
        }
        Err(Stop::Exhausted(reason)) => stopped(reason),
        Err(Stop::Raised(exception, _)) => Evaluation {
            failure: Some(format!(
                "no value: it raises {}",
                machine.show(exception, None, limits::SHOWN_VALUE).unwrap_or_default()
            )),
            ..Evaluation::default()
        },
        Err(Stop::Failed(span)) => {
            let place = located(Problem::new(span, ""));
            Evaluation {
                failure: Some(format!(
                    "undefined: there is no value at {}:{}:{}",
                    place.file, place.line, place.column
                )),
                ..Evaluation::default()
            }
        }
    })
}
