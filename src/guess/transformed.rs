//! Sequences that are in another family once they have been changed a little.
//!
//! `1, 2, 10/3, 11/2` times `n + 1` is `1, 4, 10, 22`, which is `3*2^n - 2`.

use super::fit::{combination, products};
use super::space::{Hints, Region, Series, Space};
use super::{any_family, exponential};
use crate::algebra::{Condition, Number, Operator, Size, Variable};

pub(super) fn fit(space: &Space, series: &mut Series) -> Option<Size> {
    let [n] = *space.variables.as_slice() else { return None };
    let region = Region::sampled(space, series, Condition::TRUE);
    let found =
        mixed(space, &region, &n.into()).or_else(|| over_a_line(space, series, n)).or_else(
            || [2, 3, 4, 6].into_iter().find_map(|period| by_residues(space, series, n, period)),
        )?;
    region
        .data
        .iter()
        .all(|(point, value)| found.value_at(point).as_ref() == Some(value))
        .then_some(found)
}

/// Polynomials times a harmonic number, or a factorial beside a power.
fn mixed(space: &Space, region: &Region, n: &Size) -> Option<Size> {
    let harmonic = Size::apply(Operator::Harmonic, std::slice::from_ref(n));
    let factorial = Size::apply(Operator::Factorial, std::slice::from_ref(n));
    let mut bases = vec![products(&space.monomials(3), &[1.into(), harmonic])];
    for base in [2, 3, -1, 4, -2, 5] {
        let kinds = [1.into(), factorial.clone(), Size::from(base).power(n)];
        bases.push(products(&space.monomials(2), &kinds));
    }
    bases.iter().find_map(|basis| combination(basis, &region.data, 3))
}

fn over_a_line(space: &Space, series: &mut Series, n: Variable) -> Option<Size> {
    (-2..=4).find_map(|offset| {
        let mut scaled =
            |point: &[i64]| Some(&series(point)? * &(point[n.index()] + offset).into());
        let region = Region::sampled(space, &mut scaled, Condition::TRUE);
        let above = super::polynomial::fit(space, &region)
            .or_else(|| exponential::fit(space, &mut scaled, &region))?;
        Some(above.divide(&Size::from(n).plus(offset)))
    })
}

/// A formula in `floor(n/period)` for each remainder.
fn by_residues(space: &Space, series: &mut Series, n: Variable, period: i64) -> Option<Size> {
    let quotients =
        Space::new(space.arity, vec![n], space.max_degree, space.deadline, Hints::default);
    let quotient = Size::from(n).scale(&Number::ratio(1, period)).floor();
    let mut formula = None;
    for residue in (0..period).rev() {
        let mut part = |point: &[i64]| series(&space.point([point[n.index()] * period + residue]));
        let region = Region::sampled(&quotients, &mut part, Condition::TRUE);
        if region.data.is_empty() {
            continue;
        }
        let piece =
            any_family(&quotients, &mut part, &region)?.substitute(&|_| Some(quotient.clone()));
        let applies = Condition::equal(&Size::from(n).modulo(&period.into()), &residue.into());
        formula = Some(match formula {
            Some(others) => Size::choose(applies, piece, others),
            None => piece,
        });
    }
    formula
}
