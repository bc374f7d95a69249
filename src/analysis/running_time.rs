//! Adds what a function's summary says of its steps and its stack to what its rules have proved.

use super::repetitions::causes;
use super::symbols::{Meaning, Named, Names};
use crate::algebra::Order;
use crate::limits;
use crate::measure::Cost;
use crate::relative::RelativeBound;
use crate::report::{CostBound, FunctionReport, Status};
use crate::summary::{Polynomial, Summary};

/// The costs that a summary bounds.
pub(super) const SUMMARISED: [Cost; 2] = [Cost::Stack, Cost::Steps];

/// A summary's bound serves where the rules have none, or one of a higher order.
pub(super) fn add_bounds(
    report: &mut FunctionReport,
    summary: &Summary,
    costs: &[Cost],
    names: &mut Names,
) {
    let mut explained: Vec<Named> = Vec::new();
    let mut notes = Vec::new();
    for cost in SUMMARISED.into_iter().filter(|cost| costs.contains(cost)) {
        let bound = if cost == Cost::Steps { &summary.steps } else { &summary.frames };
        let (upper, used) = names.formula(bound);
        let is_closed = used.iter().all(|own| matches!(own.meaning, Meaning::Variable(_)));
        let leaves_more_out =
            summary.trust.unseen.iter().any(|name| !report.unseen.iter().any(|own| **name == *own));
        if let Some(proved) = report.order(cost)
            && (!is_closed || leaves_more_out || proved.growth <= Order::up_to(&upper.size).scale())
        {
            continue;
        }
        let order = upper.order();
        let causes = leading(bound).map_or_else(Vec::new, |term| causes(term, cost, names));
        if !report.costs.iter().any(|own| own.measure == cost && own.upper.is_none()) {
            report.costs.push(CostBound::unknown(cost));
        }
        let Some(entry) =
            report.costs.iter_mut().find(|own| own.measure == cost && own.upper.is_none())
        else {
            continue;
        };
        let mut note = format!("{} = O({order})", cost.name());
        if is_closed {
            note = format!("{} <= {upper}   O({order})", cost.name());
            (entry.upper, entry.order, entry.causes) = (Some(upper), Some(order), causes);
        } else {
            let quantities = used.iter().filter_map(|own| match &own.meaning {
                Meaning::Quantity(quantity) => Some(quantity.clone()),
                Meaning::Variable(_) => None,
            });
            entry.relative =
                Some(RelativeBound { upper, order, causes, quantities: quantities.collect() });
        }
        report.detail.notes.retain(|old| !old.starts_with(&format!("{} ", cost.name())));
        notes.push(note);
        for own in used {
            if !explained.iter().any(|known| known.name == own.name) {
                explained.push(own);
            }
        }
    }
    if notes.is_empty() {
        return;
    }
    take_trust(report, summary);
    let besides = besides(&report.unseen);
    report.detail.notes.extend(notes.into_iter().map(|note| note + &besides));
    for Named { name, text, meaning, .. } in explained {
        match meaning {
            Meaning::Quantity(own) if own.file != names.file() => {
                report.detail.notes.push(format!("  {name}: {text} ({}:{})", own.file, own.line));
            }
            Meaning::Quantity(own) => {
                report.detail.notes.push(format!("  {name}: {text} (line {})", own.line))
            }
            Meaning::Variable(own) if report.variables.contains(&own) => continue,
            Meaning::Variable(own) => {
                report.detail.notes.push(format!("  {name}: {text}"));
                report.variables.push(own);
            }
        }
        report.detail.meanings.push((name, text));
    }
    report.detail.is_sizeless = false;
    let has_bound = |own: &CostBound| {
        report.costs.iter().any(|other| {
            other.measure == own.measure && (other.upper.is_some() || other.relative.is_some())
        })
    };
    if report.status <= Status::Bounded && report.costs.iter().all(has_bound) {
        report.reason = None;
    }
}

fn take_trust(report: &mut FunctionReport, summary: &Summary) {
    report.unseen.extend(summary.trust.unseen.iter().map(ToString::to_string));
    report.assumes.extend(summary.trust.assumes.iter().map(ToString::to_string));
    if !summary.trust.unseen.is_empty() {
        report
            .assumes
            .push("each function in `unseen` costs nothing beyond the step of its call".into());
    }
    for list in [&mut report.unseen, &mut report.assumes] {
        list.sort();
        list.dedup();
    }
}

/// What follows a bound that leaves out the cost of some functions.
pub(super) fn besides(unseen: &[String]) -> String {
    let (named, others) = unseen.split_at(unseen.len().min(limits::NAMED_UNSEEN));
    match (named.is_empty(), others.len()) {
        (true, _) => String::new(),
        (false, 0) => format!(", besides {}", named.join(", ")),
        (false, more) => format!(", besides {} and {more} more", named.join(", ")),
    }
}

/// The term that grows fastest, unless all are constant.
fn leading(bound: &Polynomial) -> Option<&crate::summary::Term> {
    let growing = bound.terms().iter().filter(|term| !term.factors.is_empty());
    growing.max_by_key(|term| {
        (term.degree(), term.factors.len(), term.repeated().map(|own| own.1.kind))
    })
}
