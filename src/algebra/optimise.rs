//! Linear programs in floating point. Their answers are proposals, never decisions.

use std::time::Duration;

use approx::{abs_diff_eq, relative_eq};
use good_lp::{
    Expression, ProblemVariables, Solution, SolverModel, WithTimeLimit, microlp, variable,
};

use super::Number;

/// The weighted sum of the unknowns is at most `bound`, or equals it.
pub(crate) struct Constraint {
    pub coefficients: Vec<Number>,
    pub bound: Number,
    pub exact: bool,
}

impl Constraint {
    pub fn is_tight(&self, values: &[f64]) -> bool {
        is_about(
            self.coefficients.iter().zip(values).map(|(a, b)| a.to_f64() * b).sum(),
            self.bound.to_f64(),
        )
    }
}

/// Minimises over non-negative unknowns. Free ones are left to the caller to split in two,
/// because the solver mishandles them.
pub(crate) fn minimise(
    objective: &[f64],
    constraints: &[Constraint],
    time: Duration,
) -> Option<Vec<f64>> {
    crate::budget::count_work(objective.len() * constraints.len());
    let mut problem = ProblemVariables::new();
    let unknowns = problem.add_vector(variable().min(0), objective.len());
    // The solver accepts values that are not numbers, and then answers anything.
    let sum = |weights: &[f64]| {
        let terms = weights.iter().zip(&unknowns).filter(|(weight, _)| **weight != 0.0);
        weights
            .iter()
            .all(|weight| weight.abs() < 1e15)
            .then(|| terms.map(|(weight, unknown)| *weight * *unknown).sum::<Expression>())
    };
    let mut model = problem
        .minimise(sum(objective)?)
        .using(microlp)
        .with_time_limit(time.as_secs_f64().min(1e9));
    for constraint in constraints {
        let left = sum(&constraint.coefficients.iter().map(Number::to_f64).collect::<Vec<_>>())?;
        let right = Some(constraint.bound.to_f64()).filter(|bound| bound.abs() < 1e15)?;
        model.add_constraint(if constraint.exact { left.eq(right) } else { left.leq(right) });
    }
    let solution = model.solve().ok()?;
    Some(unknowns.iter().map(|unknown| solution.value(*unknown)).collect())
}

pub(crate) fn is_about(left: f64, right: f64) -> bool {
    abs_diff_eq!(left, right, epsilon = 1e-7) || relative_eq!(left, right, max_relative = 1e-9)
}

/// The last continued-fraction convergent whose denominator is within the limit.
pub(crate) fn nearby_fraction(value: f64, limit: i64) -> Number {
    let (mut previous, mut current, mut rest) = ((0.0, 1.0), (1.0, 0.0), value);
    while current.1 == 0.0 || !is_about(current.0 / current.1, value) {
        let whole = rest.floor();
        let next = (whole * current.0 + previous.0, whole * current.1 + previous.1);
        if !next.0.is_finite() || next.1 > limit as f64 {
            break;
        }
        (previous, current, rest) = (current, next, (rest - whole).recip());
    }
    Number::ratio(current.0 as i64, (current.1 as i64).max(1))
}
