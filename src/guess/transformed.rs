//! Sequences that are in another family once they have been changed a little.
//!
//! `1, 2, 10/3, 11/2` times `n + 1` is `1, 4, 10, 22`, which is `3*2^n - 2`. In the same way
//! the reciprocals may have a formula, or the exponents of the primes, or the values at each remainder.

use super::fit::{combination, products};
use super::space::{Hints, Region, Series, Space};
use super::{any_family, exponential, hypergeometric, polynomial};
use crate::algebra::{Condition, Number, Operator, Size, Variable};

pub(super) fn fit(space: &Space, series: &mut Series) -> Option<Size> {
    let region = Region::sampled(space, series, Condition::TRUE);
    let found = match *space.variables.as_slice() {
        [n] => mixed(space, &region, &n.into())
            .or_else(|| over_lines(space, series, n))
            .or_else(|| by_reciprocals(space, series))
            .or_else(|| by_primes(space, series, &region))
            .or_else(|| {
                [2, 3, 4, 6].into_iter().find_map(|period| by_residues(space, series, n, period))
            }),
        [a, b] => hypergeometric::fit(space, &region).or_else(|| {
            [(a, b), (b, a)].into_iter().find_map(|(n, m)| {
                with_quotient(space, &region, n, m)
                    .or_else(|| times_a_power(space, series, &region, n, m))
            })
        }),
        _ => None,
    }?;
    region
        .data
        .iter()
        .all(|(point, value)| found.value_at(point).as_ref() == Some(value))
        .then_some(found)
}

/// Polynomials times a harmonic number or a power of two, or a factorial beside a power.
fn mixed(space: &Space, region: &Region, n: &Size) -> Option<Size> {
    let harmonic = Size::apply(Operator::Harmonic, std::slice::from_ref(n));
    let factorial = Size::apply(Operator::Factorial, std::slice::from_ref(n));
    let mut bases = vec![products(&space.monomials(3), &[1.into(), harmonic])];
    for base in [2, 3, -1, 4, -2, 5] {
        let kinds = [1.into(), factorial.clone(), Size::from(base).power(n)];
        bases.push(products(&space.monomials(2), &kinds));
    }
    // A remainder by the argument starts again at each power of two.
    for offset in 0..=2 {
        let digits = Size::apply(Operator::FloorLog, &[n.plus(offset), 2.into()]);
        bases
            .push(products(&space.monomials(1), &[1.into(), Size::from(2).power(&digits), digits]));
    }
    bases.iter().find_map(|basis| combination(basis, &region.data, 3))
}

/// A polynomial, or a sum of exponential and periodic terms.
fn linear(space: &Space, series: &mut Series) -> Option<Size> {
    let region = Region::sampled(space, series, Condition::TRUE);
    polynomial::fit(space, &region).or_else(|| exponential::fit(space, series, &region))
}

/// Over one or two factors `n + c`.
fn over_lines(space: &Space, series: &mut Series, n: Variable) -> Option<Size> {
    let singles = (-2..=4).map(|offset| vec![offset]);
    let pairs = (-1..=4).flat_map(|low| (low..=4).map(move |high| vec![low, high]));
    singles.chain(pairs).take_while(|_| !space.deadline.passed()).find_map(|offsets| {
        let above = linear(space, &mut |point| {
            let below: i64 = offsets
                .iter()
                .map(|offset| point[n.index()].saturating_add(*offset))
                .try_fold(1, i64::checked_mul)?;
            Some(&series(point)? * &below.into())
        })?;
        Some(offsets.iter().fold(above, |rest, &offset| rest.divide(&Size::from(n).plus(offset))))
    })
}

/// A quotient of linear rules is linear in one over the distance from a fixed point.
fn by_reciprocals(space: &Space, series: &mut Series) -> Option<Size> {
    let fixed_points = [0, 1, -1, 2, -2, 3, -3].into_iter().map(Number::from);
    fixed_points.take_while(|_| !space.deadline.passed()).find_map(|fixed| {
        let below = linear(space, &mut |point| (&series(point)? - &fixed).pow(-1))?;
        Some((&Size::from(1) + &below.scale(&fixed)).divide(&below))
    })
}

/// A rule of products and powers is linear in the exponent of each prime.
fn by_primes(space: &Space, series: &mut Series, region: &Region) -> Option<Size> {
    let mut primes = Vec::new();
    for (_, value) in region.data.iter().take(5) {
        (value.is_positive() && value.bits() < 1000).then_some(())?;
        for (prime, _) in (&value.numerator() * &value.denominator()).factors() {
            primes.push(prime.to_i64()?);
        }
    }
    primes.sort_unstable();
    primes.dedup();
    primes.retain(|prime| *prime > 1);
    primes.into_iter().try_fold(Size::from(1), |product, prime| {
        let mut exponents = |point: &[i64]| {
            let value = series(point).filter(Number::is_positive)?;
            let count = |part: Number| hypergeometric::in_integer(prime, part);
            Some((count(value.numerator()) - count(value.denominator())).into())
        };
        // Repeated powers soon pass the limit on numbers, and leave only a few samples.
        let exponent = linear(space, &mut exponents).or_else(|| {
            let data = Region::sampled(space, &mut exponents, Condition::TRUE).data;
            let n = Size::from(*space.variables.first()?);
            (2..=9).find_map(|base| combination(&[1.into(), Size::from(base).power(&n)], &data, 2))
        })?;
        Some(&product * &Size::from(prime).power(&exponent))
    })
}

/// Polynomials in two variables and their quotient, such as `n % m`.
fn with_quotient(space: &Space, region: &Region, n: Variable, m: Variable) -> Option<Size> {
    let offsets = [(0, 0), (-1, 0), (1, 0), (0, 1), (1, 1)];
    offsets.into_iter().find_map(|(above, below)| {
        let quotient = Size::from(n).plus(above).divide(&Size::from(m).plus(below)).floor();
        let powers = [1.into(), quotient.clone(), quotient.pow(2)];
        combination(&products(&space.monomials(1), &powers), &region.data, 3)
    })
}

/// The values at `base = 1`, times a power of `base` whose exponent is `n` and a constant.
fn times_a_power(
    space: &Space,
    series: &mut Series,
    region: &Region,
    n: Variable,
    base: Variable,
) -> Option<Size> {
    let line = Space::new(space.arity, vec![n], space.max_degree, space.deadline, Hints::default);
    let at_one = linear(&line, &mut |point| {
        let mut point = point.to_vec();
        point[base.index()] = 1;
        series(&point)
    })?;
    let count = Size::from(n);
    [count.clone(), count.plus(1), count.plus(-1).greater(&Size::ZERO)].iter().find_map(
        |exponent| combination(&[&at_one * &Size::from(base).power(exponent)], &region.data, 3),
    )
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
