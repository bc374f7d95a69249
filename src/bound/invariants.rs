//! Invariants by elimination: guess what holds after each jump, and drop whatever some jump breaks.
//!
//! After `start(n) -> loop(0, n)` the guesses at `loop(i, n)` include `i >= 0` and `i <= 0`. The jump
//! `loop(i + 1, n)` breaks the second and keeps the first.

use std::collections::VecDeque;

use crate::algebra::{Affine, Variable};
use crate::budget::Effort;
use crate::check::{Jump, System, Transition};
use crate::limits;

/// For each location, forms that are not negative there. One that is never reached has `-1`.
pub(super) fn find(system: &System, start: usize, effort: &Effort) -> Vec<Vec<Affine>> {
    let mut candidates: Vec<Option<Vec<Affine>>> = vec![None; system.locations.len()];
    candidates[start] = Some(Vec::new());
    let mut pending = VecDeque::from([start]);
    while let Some(from) = pending.pop_front() {
        for transition in system.departures(from) {
            let mut known = transition.clone();
            known.assume(candidates[from].iter().flatten().cloned());
            for jump in transition.jumps.iter().filter(|_| known.is_possible(effort)) {
                let is_new = candidates[jump.to].is_none();
                let own = candidates[jump.to].get_or_insert_with(|| guesses(system, &known, jump));
                let before = own.len();
                own.retain(|form| known.implies(&form.at(&jump.arguments), effort));
                if (is_new || own.len() < before) && !pending.contains(&jump.to) {
                    pending.push_back(jump.to);
                }
            }
        }
    }
    let unreached = vec![Affine::ZERO.plus(-1)];
    let locations = candidates.into_iter().zip(&system.locations);
    locations
        .map(|(forms, parameters)| {
            essential(forms.unwrap_or(unreached.clone()), parameters, effort)
        })
        .collect()
}

/// Without the forms that the others imply.
fn essential(forms: Vec<Affine>, parameters: &[Variable], effort: &Effort) -> Vec<Affine> {
    let mut all = Transition::assuming(parameters, forms);
    for place in (0..all.guard.len()).rev() {
        let form = all.guard.remove(place);
        if !all.implies(&form, effort) {
            all.guard.push(form);
        }
    }
    all.guard
}

/// Candidate invariants for a jump's target: what held before the jump, relations among its
/// arguments, their signs, and the target's own guards, loosened by one step.
fn guesses(system: &System, known: &Transition, jump: &Jump<Affine>) -> Vec<Affine> {
    let arity = jump.arguments.len();
    let mut forms = after(known, jump);
    for (number, other) in system.arrivals(jump.to) {
        forms.extend(after(&system.transitions[number], other));
    }
    for column in (0..arity).map(Affine::column) {
        forms.extend([column.plus(-1), column.negated().plus(-1)]);
    }
    for next in system.departures(jump.to) {
        let is_on_parameters = |form: &&Affine| form.columns().all(|column| column < arity);
        forms.extend(next.guard.iter().filter(is_on_parameters).cloned());
        for turn in next.jumps.iter().filter(|turn| turn.to == jump.to) {
            forms.extend(kept_differences(jump, turn));
        }
    }
    forms.retain(|form| !form.terms.is_empty());
    let mut forms: Vec<_> = forms.into_iter().flat_map(|form| [form.plus(1), form]).collect();
    forms.sort_by(|left, right| (left.terms.len(), left).cmp(&(right.terms.len(), right)));
    forms.dedup();
    forms.truncate(limits::INVARIANTS);
    forms
}

/// Two parameters that a loop's `turn` steps by constants keep the weighted difference that they have on `entry`.
fn kept_differences(entry: &Jump<Affine>, turn: &Jump<Affine>) -> Vec<Affine> {
    /// The pairs of more parameters would crowd out the other guesses.
    const COUNTERS: usize = 6;
    let step = |(place, argument): (usize, &Affine)| {
        let change = argument.minus(&Affine::column(place));
        (change.terms.is_empty() && !change.constant.is_zero()).then_some((place, change.constant))
    };
    let steps: Vec<_> = turn.arguments.iter().enumerate().filter_map(step).take(COUNTERS).collect();
    let mut forms = Vec::new();
    for (left, left_step) in &steps {
        for (right, right_step) in steps.iter().filter(|(right, _)| right != left) {
            let kept = Affine::column(*left)
                .scale(right_step)
                .minus(&Affine::column(*right).scale(left_step));
            let first = in_parameters(&kept.at(&entry.arguments), entry, &[*left, *right]);
            forms.extend(first.map(|first| kept.minus(&first)));
        }
    }
    forms
}

/// What the guard says of a jump's arguments, and how they are related.
fn after(transition: &Transition, jump: &Jump<Affine>) -> Vec<Affine> {
    let mut forms: Vec<_> =
        transition.guard.iter().filter_map(|form| in_parameters(form, jump, &[])).collect();
    for (place, argument) in jump.arguments.iter().enumerate() {
        if let Some(equal) = in_parameters(argument, jump, &[place]) {
            let difference = Affine::column(place).minus(&equal);
            forms.extend([difference.negated(), difference]);
        }
    }
    forms
}

/// A form in a transition's columns as one in the parameters that it jumps to, apart from some.
fn in_parameters(form: &Affine, jump: &Jump<Affine>, except: &[usize]) -> Option<Affine> {
    let mut sum = Affine::constant(form.constant.clone());
    for (column, factor) in &form.terms {
        let is_source = |(place, argument): &(usize, &Affine)| {
            !except.contains(place) && argument.columns().eq([*column])
        };
        let (place, argument) = jump.arguments.iter().enumerate().find(is_source)?;
        let multiple = argument.coefficient(*column)?;
        let passed = Affine::column(place).minus(&Affine::constant(argument.constant.clone()));
        sum = sum.add_scaled(&(factor / multiple), &passed);
    }
    Some(sum)
}
