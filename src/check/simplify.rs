//! Removes the tests, minima and maxima of a formula that the prover can decide.

use super::entails;
use crate::algebra::{Condition, Operator, Size};
use crate::budget::Deadline;
use crate::limits;

/// A formula that is equal to `size` wherever the facts hold.
pub(crate) fn simplified(size: &Size, facts: &[Condition], deadline: Deadline) -> Size {
    if size.is_polynomial() || size.weight() > limits::SIMPLIFIED_WEIGHT {
        return size.clone();
    }
    size.replace(&|atom| {
        let application = atom.application()?;
        let selector = application.selector()?;
        let is_test = matches!(application.operator, Operator::If(_));
        let side = |place: usize, holds: &Condition| {
            simplified(
                &application.arguments[place],
                &[facts, if is_test { holds.conjuncts() } else { &[] }].concat(),
                deadline,
            )
        };
        let first = side(0, &selector);
        let second = side(1, &selector.not());
        // One side serves for both if they agree wherever the other would be chosen.
        let serves = |chosen: &Condition| {
            entails(facts, &chosen.clone().or(Condition::equal(&first, &second)), deadline)
        };
        Some(if serves(&selector) {
            first
        } else if serves(&selector.not()) {
            second
        } else {
            Size::apply(application.operator.clone(), &[first, second])
        })
    })
}
