//! The closest combination of some features that stays on one side of the samples, by a linear
//! programme in floating point.
//!
//! For the feature `n` and the samples 0, 1, 3, 5 at `n` = 0 to 3, the upper envelope has the weight
//! 1.666..., which is read as 5/3. A weight is only a proposal: the bound that is built from it is
//! held to the samples in exact numbers, and then goes to the checker.

use approx::relative_eq;
use good_lp::{
    Expression, ProblemVariables, Solution, SolverModel, WithTimeLimit, microlp, variable,
};

use super::space::Point;
use crate::algebra::{Number, Size};
use crate::budget::{Deadline, count_work};
use crate::rewriting::Side;

/// What a unit of weight costs, against 1 for the samples' mean distance from the bound. It decides
/// between features that the samples cannot tell apart.
const WEIGHT_PRICE: f64 = 1e-4;

/// The largest denominator of a weight.
const DENOMINATOR: f64 = 12.0;

/// Non-negative weights for the features that, with a free constant, come closest to the samples.
pub(super) fn weights(
    features: &[Size],
    data: &[(Point, Number)],
    side: Side,
    deadline: Deadline,
) -> Option<Vec<Number>> {
    if features.is_empty() {
        return Some(Vec::new());
    }
    count_work((features.len() + 2) * data.len());
    let mut problem = ProblemVariables::new();
    let weights = problem.add_vector(variable().min(0), features.len());
    // The solver mishandles free unknowns, so the constant is a difference.
    let above = problem.add(variable().min(0));
    let below = problem.add(variable().min(0));
    let sign = if side == Side::Upper { 1.0 } else { -1.0 };
    let mut cost = (weights.iter().sum::<Expression>() + above + below) * WEIGHT_PRICE;
    let mut constraints = Vec::new();
    for (point, value) in data {
        let mut bound = above - below;
        for (feature, &weight) in features.iter().zip(&weights) {
            let factor = as_float(&feature.value_at(point)?)?;
            if factor != 0.0 {
                bound.add_mul(factor, weight);
            }
        }
        cost.add_mul(sign / data.len() as f64, &bound);
        constraints.push((bound * -sign).leq(as_float(value)? * -sign));
    }
    let seconds = deadline.remaining().as_secs_f64().min(1e9);
    let model = problem.minimise(cost).using(microlp).with_time_limit(seconds);
    let solution = model.with_all(constraints).solve();
    if deadline.is_late() {
        return None;
    }
    let solution = solution.ok()?;
    Some(weights.iter().map(|&weight| nearby_fraction(solution.value(weight))).collect())
}

/// `None` for a number that the solver would fail on.
fn as_float(value: &Number) -> Option<f64> {
    Some(value.to_f64()).filter(|float| float.abs() < 1e15)
}

/// The first convergent of a number's continued fraction that equals it but for rounding, or else
/// the last with a small denominator.
fn nearby_fraction(value: f64) -> Number {
    // Each is a numerator and a denominator.
    let mut previous = [1.0, 0.0];
    let mut current = [value.floor(), 1.0];
    let mut rest = value - value.floor();
    while !relative_eq!(current[0] / current[1], value, epsilon = 1e-7, max_relative = 1e-9) {
        let whole = rest.recip().floor();
        let next = [0, 1].map(|part| whole * current[part] + previous[part]);
        if !next[0].is_finite() || next[1] > DENOMINATOR {
            break;
        }
        previous = std::mem::replace(&mut current, next);
        rest = rest.recip() - whole;
    }
    Number::ratio(current[0] as i64, current[1] as i64)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::algebra::{Sort, Variable};

    fn slope(samples: &[i64], side: Side) -> Option<Vec<Number>> {
        let sample = |(n, &value): (i64, &i64)| (Point::from(&[n][..]), value.into());
        let data: Vec<_> = (0..).zip(samples).map(sample).collect();
        let n = Variable::new(0, Sort::Natural).into();
        weights(&[n], &data, side, Deadline::after(Duration::MAX))
    }

    #[test]
    fn each_side_gets_its_slope_as_a_fraction() {
        assert_eq!(slope(&[0, 1, 3, 5], Side::Upper), Some(vec![Number::ratio(5, 3)]));
        assert_eq!(slope(&[0, 1, 3, 5], Side::Lower), Some(vec![2.into()]));
    }

    #[test]
    fn samples_that_a_float_cannot_hold_get_no_proposal() {
        assert_eq!(slope(&[0, 1, i64::MAX], Side::Upper), None);
    }
}
