//! Evaluates one call: by rewriting for recurrences, by running for a program.

use std::collections::BTreeMap;

use super::Options;
use crate::budget::{Deadline, Exhausted};
use crate::interpreter::{Machine, Stop};
use crate::limits;
use crate::measure::Cost;
use crate::rewriting::{Evaluator, Outcome, Thoroughness};
use crate::source::{Error, Language, Problem, Source, Span};
use crate::syntax::tree::Body;
use crate::syntax::{psz, recurrences};
use crate::typing;
use crate::workers::with_deep_stack;

/// The longest value that is written out.
const SHOWN: usize = 8 << 20;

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
/// source. An empty `call` is a program's own final expression.
pub fn evaluate(source: &Source, call: &str, options: &Options) -> Result<Evaluation, Error> {
    let query = Source::new("call", call, source.language);
    let deadline = Deadline::after(options.timeout);
    with_deep_stack(|| match source.language {
        Language::Recurrences => rewrite(source, &query, deadline),
        Language::Psz => run(source, &query, deadline),
        Language::Ocaml => Err(source.error(Problem::new(
            Span::default(),
            "only `.psz` programs and recurrences can be evaluated",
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
    let mut file = recurrences::read(&source.text).map_err(|problem| source.error(problem))?;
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
    let text = |outcome: &Outcome| {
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

fn run(source: &Source, query: &Source, deadline: Deadline) -> Result<Evaluation, Error> {
    let offset = source.text.len() + 1;
    let located = |problem: Problem| match problem.span.start.checked_sub(offset) {
        Some(start) => query
            .error(Problem::new(Span { start, end: problem.span.end - offset }, problem.message)),
        None => source.error(problem),
    };
    let program =
        psz::read(&source.text, Some(query.text.as_str()).filter(|text| !text.trim().is_empty()))
            .map_err(located)?;
    let typing = typing::infer(&program);
    if let Some(problem) = typing.definitions.iter().find_map(|typed| typed.as_ref().err()) {
        return Err(located(problem.clone()));
    }
    let Some(Body::Value(expression)) =
        program.definitions.iter().rev().find(|it| it.name.is_empty()).map(|it| &it.body)
    else {
        return Err(query.error(Problem::new(
            Span::default(),
            "the file does not end in an expression, so a call is needed",
        )));
    };
    let mut machine = Machine::new(&program, &typing, limits::RUN_STEPS, deadline);
    Ok(match machine.evaluate(expression) {
        Ok(value) => match machine.show(value, SHOWN) {
            Some(text) => Evaluation {
                values: vec![text],
                costs: Cost::ALL.map(|cost| (cost, machine.cost(cost).to_big())).into(),
                failure: None,
            },
            None => Evaluation {
                failure: Some(format!("the value is longer than {SHOWN} characters")),
                ..Evaluation::default()
            },
        },
        Err(Stop::Exhausted(reason)) => stopped(reason),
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
