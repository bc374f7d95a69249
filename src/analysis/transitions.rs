//! Reports on an integer transition system: a bound on the steps of every run from its entry point.

use std::sync::Arc;

use super::entries::{Entry, Shown};
use super::{Context, Unit};
use crate::algebra::{Affine, Condition, Monomial, Notation, Operator, Size, Sort, Variable};
use crate::bound::{self, Count, Proof, Reason};
use crate::budget::{Deadline, Effort};
use crate::check::{Descent, Flow, majorant};
use crate::formula::with_printer;
use crate::limits;
use crate::measure::{Cost, Measure, Quantity};
use crate::report::{FunctionReport, Method, Report, SizeVariable, Status, Termination};
use crate::source::{Parsed, Source, counted};
use crate::syntax::ari;

pub(super) fn analyse(context: &Context, source: &Source) -> Parsed<Unit> {
    let (flow, span) = ari::read(&source.text)?;
    let (name, parameters) = &flow.locations[flow.start];
    let deadline = Deadline::after(context.options.timeout);
    let proof =
        bound::runs(flow.clone(), &Effort::new(limits::SYSTEM_EFFORT, deadline), context.record);
    let mut report = FunctionReport::new(name, source.line(span), span, Status::Unknown);
    let names = plain_names(parameters);
    let variable = |(place, name): (usize, &String)| SizeVariable {
        name: name.clone(),
        of: format!("arg{place}"),
        measure: Measure::Value,
    };
    report.variables = names.iter().enumerate().map(variable).collect();
    report.signature = format!("{name}({})", names.join(", "));
    report.detail.ran_out = proof.is_none() && deadline.passed();
    match proof {
        Some(proof) => {
            let range = proof.bound.of_count();
            let entry =
                Entry { quantity: Quantity::Cost(Cost::Steps), range, shown: Shown::InNote };
            entry.add_to(&mut report, &names, &Condition::TRUE);
            report.detail.notes = vec![with_printer(&names, Notation::Plain, |printer| {
                super::wording::note(&entry, printer, &Condition::TRUE)
            })];
            report.status = Status::Bounded;
            report.termination = Termination::Proved;
            report.detail.degree = degree(&proof.bound);
            report.detail.lemmas = proof.lemmas.clone();
            report.detail.argument =
                if context.record { argument(&flow, &proof) } else { Vec::new() };
        }
        None if deadline.passed() => {
            report.reason = Some(crate::budget::Exhausted::Time.describe().into())
        }
        None => {
            report.reason = Some("no rank was found for some loop, so a run may never end".into())
        }
    }
    let functions = context.wants(name).then_some(report).into_iter().collect();
    Ok(Unit {
        reports: vec![(0, Ok(Report::new(&source.name, Method::Static, functions)))],
        names: vec![name.clone()],
        ..Unit::default()
    })
}

/// The least whole power of `n` that bounds a polynomial with logarithms, if `n` bounds its variables.
pub(super) fn degree(bound: &Size) -> Option<i32> {
    let common = Size::from(Variable::new(0, Sort::Natural));
    let size = majorant(bound, &|_, _| Some(common.clone()))?;
    let is_tame = !size.contains(&|application| application.operator != Operator::CeilLog);
    let of_term = |monomial: &Monomial| {
        let (logarithms, variables): (Vec<_>, Vec<_>) =
            monomial.0.iter().partition(|(atom, _)| atom.application().is_some());
        variables.iter().map(|(_, power)| power).sum::<i32>() + i32::from(!logarithms.is_empty())
    };
    is_tame.then(|| size.terms().iter().map(|(monomial, _)| of_term(monomial)).max().unwrap_or(0))
}

/// Names that a formula can hold.
fn plain_names(parameters: &[(Variable, String)]) -> Arc<[String]> {
    let is_plain = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
            && !crate::syntax::recurrences::is_reserved(name)
    };
    let are_plain = parameters.iter().all(|(_, name)| is_plain(name));
    parameters
        .iter()
        .enumerate()
        .map(|(place, own)| if are_plain { own.1.clone() } else { format!("x{place}") })
        .collect()
}

/// The invariants and ranks, a line each.
fn argument(flow: &Flow, proof: &Proof) -> Vec<String> {
    let text = |location: usize, size: &Size| {
        with_printer(
            &plain_names(&flow.locations[proof.origins[location]].1),
            Notation::Plain,
            |printer| printer.size(size),
        )
    };
    let form = |location: usize, form: &Affine| text(location, &proof.system.size(location, form));
    let name = |location: usize| match proof.origins[location] {
        origin if origin == location => flow.locations[origin].0.clone(),
        origin => format!("{}#{location}", flow.locations[origin].0),
    };
    let mut lines = Vec::new();
    for (location, forms) in proof.invariants.iter().enumerate() {
        let facts: Vec<_> = forms
            .iter()
            .filter(|fact| !fact.terms.is_empty())
            .map(|fact| form(location, fact) + " >= 0")
            .collect();
        if !facts.is_empty() {
            lines.push(format!("invariant at {}: {}", name(location), facts.join(" and ")));
        }
    }
    for Count { reason, transitions, bound } in &proof.counts {
        let from = proof.system.transitions[transitions[0]].from;
        let (kind, change) = match reason {
            Reason::Rank(rank) => {
                let phases: Vec<_> =
                    rank.phases.iter().map(|phase| form(from, &phase[from])).collect();
                let verb =
                    if rank.descent == Descent::Steady { "falls" } else { "shrinks by a factor" };
                ("rank", format!("{} {verb}", phases.join(", then ")))
            }
            Reason::Race(race) => {
                let [chaser, leader] =
                    [&race.chaser, &race.leader].map(|racer| text(from, &racer.size));
                ("race", format!("{chaser} gains on {leader}"))
            }
        };
        let paths = counted(transitions.len(), "path");
        let bound = text(flow.start, bound);
        lines.push(format!(
            "{kind} at {}: {change} on {paths}, taken at most {bound} times",
            name(from)
        ));
    }
    lines
}
