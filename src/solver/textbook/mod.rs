//! Candidates read off the equations of a recurrence, by the methods of a textbook. They reach what
//! samples cannot: symbolic factors, irrational values and long periods. Like any candidate, they
//! count only once the checker has proved them.
//!
//! `f(1) = 1; f(n) = a*f(n - 1)` is a product of `n - 1` factors `a`, so the candidate is `a^(n - 1)`.

mod products;
mod sequence;
mod sums;

use crate::algebra::{Condition, Operator, Relation, Size, Sort, Variable};
use crate::check::{Branch, Equation, FIRST_LOCAL, WeightedCall};
use sequence::Sequence;

pub(super) fn candidates(parameters: &[Size], branches: &[Branch]) -> Vec<Size> {
    let mut limit = None;
    let mut equations = Vec::new();
    for branch in branches {
        let linear = branch.equation(&branch.value).or_else(|| {
            let (inner, own) = Limit::around(branch)?;
            limit = Some(own);
            branch.equation(&inner)
        });
        let Some(equation) = linear.filter(|equation| equation.choices.is_empty()) else {
            return Vec::new();
        };
        equations.push(equation);
    }
    let (bases, steps): (Vec<_>, Vec<_>) = equations.iter().partition(|own| own.calls.is_empty());
    let Some(step) = merged(&steps) else { return Vec::new() };
    let mut found = counted_loop(parameters, &bases, &step);
    let Some(sequence) = Sequence::of(parameters, &bases, &step) else { return found };
    found.extend(sequence.solution());
    match limit {
        Some(limit) => {
            found.iter().map(|free| sequence.with_first_values(limit.on(free))).collect()
        }
        None => found,
    }
}

/// What keeps a linear step within bounds. Applying it after each step is mostly the same as
/// applying it once at the end: `d(n) = min(2*d(n - 1), 100)` is `min(d(0)*2^n, 100)`.
enum Limit {
    /// `min` or `max`, and its other argument.
    Cap(Operator, Size),
    Remainder(Size),
}

impl Limit {
    /// The step inside the limit, and the limit.
    fn around(branch: &Branch) -> Option<(Size, Self)> {
        let mut applications =
            branch.value.atoms().filter_map(|atom| Some((atom, atom.application()?)));
        let (atom, outer) =
            applications.find(|(atom, _)| branch.is_recursive(&(*atom).clone().into()))?;
        let [rest, factor] = &branch.value.coefficients_in(atom)[..] else { return None };
        match (&outer.operator, outer.arguments.as_slice()) {
            (Operator::Floor, [_]) => Some((rest.clone(), Self::Remainder(-factor))),
            (Operator::Min | Operator::Max, [a, b]) if factor.as_i64() == Some(1) => {
                let (inner, cap) = if branch.is_recursive(a) { (a, b) } else { (b, a) };
                Some((inner + rest, Self::Cap(outer.operator.clone(), cap + rest)))
            }
            _ => None,
        }
        .filter(|(_, Self::Cap(_, bound) | Self::Remainder(bound))| !branch.is_recursive(bound))
    }

    fn on(&self, free: &Size) -> Size {
        match self {
            Self::Cap(operator, cap) => Size::apply(operator.clone(), &[free.clone(), cap.clone()]),
            Self::Remainder(divisor) => free.modulo(divisor),
        }
    }
}

/// One equation for paths that differ only in their tolls.
fn merged(steps: &[&Equation]) -> Option<Equation> {
    let (&last, others) = steps.split_last()?;
    let mut whole = last.clone();
    for other in others.iter().rev() {
        if other.calls != whole.calls {
            return None;
        }
        let (shared, own) =
            other.facts.iter().cloned().partition(|fact| whole.facts.contains(fact));
        whole.toll = Size::choose(Condition::all(own), other.toll.clone(), whole.toll);
        whole.facts = shared;
    }
    Some(whole)
}

/// For `f(x) = f(x + d) + toll(x) if guard(x) >= 0`: the tolls of the turns until the guard fails,
/// and the base case there.
fn counted_loop(parameters: &[Size], bases: &[&Equation], step: &Equation) -> Vec<Size> {
    let [WeightedCall { factor, arguments }] = step.calls.as_slice() else { return Vec::new() };
    let shifts: Vec<_> = arguments.iter().zip(parameters).map(|(new, old)| new - old).collect();
    let after = |turns: &Size| -> Vec<Size> {
        parameters.iter().zip(&shifts).map(|(at, by)| at + &(by * turns)).collect()
    };
    let is_steady = |size: &Size| size.at(arguments) == *size;
    // Where the step is a number, a toll that changes is left to the methods for sequences.
    let is_symbolic = shifts.iter().any(|shift| shift.as_constant().is_none());
    let is_counted = factor.as_i64() == Some(1)
        && shifts.iter().all(is_steady)
        && (is_steady(&step.toll) || is_symbolic && step.toll.is_polynomial());
    let turn = Variable::new(FIRST_LOCAL, Sort::Natural);
    let tolls = is_counted
        .then(|| sums::of_polynomial(&step.toll.at(&after(&Size::from(turn).plus(-1))), turn));
    let Some(tolls) = tolls.flatten() else { return Vec::new() };
    let mut found = Vec::new();
    for fact in &step.facts {
        let Condition::Compare(Relation::NonNegative, guard) = fact else { continue };
        let fall = &**guard - &guard.at(arguments);
        if fall.is_zero() {
            continue;
        }
        let turns = (&**guard + &fall).divide(&fall).floor().greater(&Size::ZERO);
        let paid = sums::at(&tolls, turn, &turns);
        found.extend(bases.iter().map(|base| &paid + &base.toll.at(&after(&turns))));
    }
    found.dedup();
    found
}
