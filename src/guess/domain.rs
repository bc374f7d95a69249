//! Guesses where a partial function returns, such as `n >= 1` or `n == m`.

use super::piecewise::{Cuts, cuts, reaches};
use super::space::{Point, Space};
use crate::algebra::{Condition, Relation, Size};

/// A conjunction that holds at every sampled point where the call returns, and that excludes as
/// many of the other points as it can.
pub(crate) fn guess_domain(
    space: &Space,
    returns: &mut dyn FnMut(&[i64]) -> Option<bool>,
) -> Condition {
    let sampled = space.points().iter().filter_map(|point| Some((point, returns(point)?)));
    let (inside, mut outside): (Vec<(&Point, bool)>, Vec<_>) =
        sampled.partition(|(_, returns)| *returns);
    if inside.is_empty() {
        return Condition::Constant(outside.is_empty());
    }
    let mut tests: Vec<_> =
        cuts(space, if space.variables.len() > 1 { Cuts::Both } else { Cuts::Neighbours })
            .iter()
            .flat_map(|(form, at)| [reaches(form, *at), reaches(form, *at).not()])
            .collect();
    if let [variable] = *space.variables.as_slice() {
        let n = Size::from(variable);
        let at = |sample: &(&Point, bool)| sample.0[variable.index()];
        let first = at(&inside[0]);
        let last = at(&inside[inside.len() - 1]);
        // A bound at the edge of the sampled points shows only where sampling stopped.
        if last < space.reach() / 2 {
            tests.push(Condition::at_least(&last.into(), &n));
        }
        tests.push(Condition::at_least(&n, &first.into()));
        for period in (2..=space.reach() / 3).filter(|_| inside.len() > 2) {
            tests.push(Condition::equal(
                &n.modulo(&period.into()),
                &first.rem_euclid(period).into(),
            ));
        }
    }
    tests.retain(|test| inside.iter().all(|(point, _)| test.holds_at(point)));
    let mut chosen: Vec<Condition> = Vec::new();
    loop {
        let excluded =
            |test: &Condition| outside.iter().filter(|(point, _)| !test.holds_at(point)).count();
        let Some(best) =
            tests.iter().rev().max_by_key(|test| excluded(test)).filter(|test| excluded(test) > 0)
        else {
            break;
        };
        outside.retain(|(point, _)| best.holds_at(point));
        // Two opposite inequalities read better as an equation.
        let opposite = chosen.iter_mut().find_map(|known| match (&*known, best) {
            (
                Condition::Compare(Relation::NonNegative, a),
                Condition::Compare(Relation::NonNegative, b),
            ) if (&**a + b).is_zero() => Some((Condition::equal(a, &Size::ZERO), known)),
            _ => None,
        });
        match opposite {
            Some((equation, known)) => *known = equation,
            None => chosen.push(best.clone()),
        }
    }
    Condition::all(chosen)
}
