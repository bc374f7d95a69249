//! Reads races off a loop's guard: in `a < b*b`, the left side may be chasing the right.

use crate::algebra::{Number, Size};
use crate::check::{Race, Racer, System};

/// The races that the first transition of a loop suggests.
pub(super) fn propose(system: &System, scope: &[usize]) -> Vec<Race> {
    let first = &system.transitions[scope[0]];
    let mut races = Vec::new();
    for form in &first.guard {
        let gap = first.size(form);
        let (ahead, behind): (Vec<_>, Vec<_>) =
            gap.varying_terms().iter().cloned().partition(|term| term.1.is_positive());
        let lead = &Size::from_terms(ahead) + &form.constant.clone().max(Number::ZERO).into();
        let Some(leader) = racer(system, scope, lead, Number::max) else { continue };
        for (monomial, factor) in behind {
            if let Some(chaser) = racer(system, scope, Size::term(monomial, -&factor), Number::min)
                && chaser.factor > leader.factor
            {
                races.push(Race {
                    location: first.from,
                    scope: scope.to_vec(),
                    chaser,
                    leader: leader.clone(),
                });
            }
        }
    }
    races
}

/// The factor is the extreme one by which any turn multiplies any term.
fn racer(
    system: &System,
    scope: &[usize],
    size: Size,
    extreme: fn(Number, Number) -> Number,
) -> Option<Racer> {
    let mut factors = Vec::new();
    for &number in scope {
        let after = system.after_turn(number, &size)?;
        for (monomial, before) in size.varying_terms() {
            factors.push(&after.terms().iter().find(|term| term.0 == *monomial)?.1 / before);
        }
    }
    Some(Racer { size, factor: factors.into_iter().reduce(extreme)? })
}
