//! The runs that confirm a warning, in words and as a plot.

use super::pictures::{Curve, figure};
use crate::finding::{Finding, Witness};

/// What running a finding showed; nothing if it was not run.
pub(super) fn notes(finding: &Finding) -> Vec<String> {
    let Some(witness) = &finding.witness else {
        let text = "not confirmed: no input that was tried is that slow, which disproves nothing";
        return finding.was_run.then(|| text.to_owned()).into_iter().collect();
    };
    let sizes = witness.steps.iter().map(|&(size, _)| grouped(size));
    let steps = witness.steps.iter().map(|&(_, steps)| grouped(steps));
    let mut notes = vec![format!("confirmed: {} steps at n = {}", listed(steps), listed(sizes))];
    notes.extend(witness.ocaml.iter().map(|call| format!("run by: {call}")));
    if !witness.stand_ins.is_empty() {
        notes.push(format!("with stand-ins for {}", listed(witness.stand_ins.iter().cloned())));
    }
    notes
}

/// The counts as dots, under the proved bound if it is a closed one.
pub(super) fn plot(witness: &Witness) -> Option<String> {
    let dots = witness.steps.iter().map(|&(size, steps)| (size as f64, steps as f64)).collect();
    let bound: Vec<_> = witness.bound.iter().map(|&(size, most)| (size as f64, most)).collect();
    let floor = bound.iter().map(|&(size, _)| (size, 0.0)).collect();
    let caption = if bound.is_empty() {
        "steps against n"
    } else {
        "steps against n, under the proved bound"
    };
    let curve = Curve { label: String::new(), dots, ends: [floor, bound] };
    figure(&[curve], witness.steps.last()?.0 as f64, caption)
}

/// "5,150".
fn grouped(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// "a, b and c".
fn listed(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<_> = items.collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
