//! Polynomial interpolation (Shkaravska, van Eekelen and van Kesteren, sections 5.2 to 5.5).
//!
//! The nodes are the points `origin + a` with `a1 + ... + ak <= d`. They lie on parallel lines
//! holding `d + 1`, `d`, ..., `1` of them, an NCA configuration, so one polynomial of degree `d`
//! passes through them. In the basis of binomials each new layer adds terms and changes none, and
//! a layer that adds nothing signals a candidate. For `0, 1, 3, 6` the coefficients are
//! `0, 1, 1, 0`, which is `n + binomial(n, 2)`.

use std::collections::BTreeSet;

use super::fit::{combination, products};
use super::space::{Region, Series, Space};
use crate::algebra::{Atom, Number, Size, Variable, combinatorics};
use crate::limits;

#[derive(Default)]
pub(super) struct Newton {
    /// Which origin is in use: a hole among the nodes moves it.
    attempt: usize,
    origin: Vec<i64>,
    /// The next layer.
    degree: usize,
    terms: Vec<(Vec<usize>, Number)>,
    /// How many terms the last candidate had.
    offered: Option<usize>,
}

impl Newton {
    pub fn next(&mut self, space: &Space, series: &mut Series) -> Option<Size> {
        let count = space.variables.len();
        self.origin.resize(count, 0);
        while self.degree <= space.max_degree + 1
            && combinatorics::count(count, self.degree) <= limits::POLYNOMIAL_NODES
            && !space.deadline.passed()
        {
            if self.degree == limits::TESTED_DEGREE
                && count > 1
                && !self.is_polynomial_on_axes(space, series)
            {
                return None;
            }
            let before = self.terms.len();
            if self.add_layer(space, series).is_none() {
                *self = Self {
                    origin: self.next_origin(space, series)?,
                    attempt: self.attempt + 1,
                    ..Self::default()
                };
                continue;
            }
            self.degree += 1;
            if self.terms.len() == before && self.degree > 1 && self.offered != Some(before) {
                self.offered = Some(before);
                if self.degree > limits::TESTED_DEGREE + 1 || self.fits_fresh_points(space, series)
                {
                    return Some(self.formula(space));
                }
            }
        }
        None
    }

    fn sample(
        &self,
        space: &Space,
        series: &mut Series,
        steps: impl Iterator<Item = i64>,
    ) -> Option<Number> {
        series(&space.point(self.origin.iter().zip(steps).map(|(start, step)| start + step)))
    }

    fn add_layer(&mut self, space: &Space, series: &mut Series) -> Option<()> {
        for node in combinatorics::layer(space.variables.len(), self.degree) {
            let steps: smallvec::SmallVec<[i64; 8]> =
                node.iter().map(|&step| step as i64).collect();
            let surplus = &self.sample(space, series, steps.iter().copied())? - &self.value(&steps);
            if !surplus.is_zero() {
                self.terms.push((node, surplus));
            }
        }
        Some(())
    }

    fn value(&self, steps: &[i64]) -> Number {
        let mut sum = Number::ZERO;
        for (node, coefficient) in &self.terms {
            if node.iter().zip(steps).all(|(&k, &n)| n < 0 || k as i64 <= n) {
                let factors = node.iter().zip(steps).filter(|(k, _)| **k > 0);
                sum = &sum
                    + &factors.fold(coefficient.clone(), |product, (&k, &n)| {
                        &product * &choose(n, k as i64)
                    });
            }
        }
        sum
    }

    fn formula(&self, space: &Space) -> Size {
        let term = |(node, coefficient): &(Vec<usize>, Number)| {
            let factors =
                space.variables.iter().zip(&self.origin).zip(node).filter(|(_, k)| **k > 0);
            factors.fold(Size::from(coefficient.clone()), |product, ((&variable, start), &k)| {
                &product * &combinatorics::binomial(&Size::from(variable).plus(-start), k)
            })
        };
        self.terms.iter().map(term).sum()
    }

    fn fits_fresh_points(&self, space: &Space, series: &mut Series) -> bool {
        let count = space.variables.len() as i64;
        let far: Vec<i64> = (0..count)
            .map(|place| if place == 0 { self.degree as i64 + 1 } else { 2 + place % 2 })
            .collect();
        let mut points = vec![far.iter().rev().copied().collect(), far];
        if space.variables.iter().any(|variable| !variable.sort.is_non_negative()) {
            points.push(
                space
                    .variables
                    .iter()
                    .map(|variable| if variable.sort.is_non_negative() { 1 } else { -2 })
                    .collect(),
            );
        }
        points.iter().all(|steps: &Vec<i64>| {
            self.sample(space, series, steps.iter().copied())
                .is_none_or(|sample| sample == self.value(steps))
        })
    }

    /// A quick test for giving up early: a polynomial in several variables is also a polynomial
    /// along each line.
    fn is_polynomial_on_axes(&self, space: &Space, series: &mut Series) -> bool {
        (0..space.variables.len()).all(|axis| {
            let mut differences: Vec<Number> = Vec::new();
            for step in 0..=space.max_degree as i64 + 2 {
                let steps = (0..).map(|place| if place == axis { step } else { 2 });
                let Some(mut next) = self.sample(space, series, steps) else { return true };
                for difference in &mut differences {
                    next = &next - &std::mem::replace(difference, next.clone());
                }
                differences.push(next);
                if step >= 4 && differences.iter().rev().take(2).all(Number::is_zero) {
                    return true;
                }
            }
            false
        })
    }

    /// Off the axes, where an outer list is empty; then off the diagonals too; then at the first point that has a value.
    fn next_origin(&self, space: &Space, series: &mut Series) -> Option<Vec<i64>> {
        match self.attempt {
            0 => Some(vec![1; space.variables.len()]),
            1 if space.variables.len() > 1 => {
                Some((0..space.variables.len() as i64).map(|place| 1 + 3 * place).collect())
            }
            attempt if attempt == 1 + usize::from(space.variables.len() > 1) => {
                let first = space.points().iter().find(|point| series(point).is_some())?;
                Some(space.variables.iter().map(|variable| first[variable.index()]).collect())
            }
            _ => None,
        }
    }
}

fn choose(n: i64, k: i64) -> Number {
    let small =
        (0..k).try_fold(1i64, |product, step| Some(product.checked_mul(n - step)? / (step + 1)));
    small.map_or_else(
        || (0..k).fold(Number::ONE, |product, step| &product * &Number::ratio(n - step, step + 1)),
        Number::from,
    )
}

/// The polynomial of least degree through samples that lie anywhere: the search around
/// incomplete measurements of section 5.4, by exact elimination.
pub(super) fn fit(space: &Space, region: &Region) -> Option<Size> {
    let count = space.variables.len();
    let mut degrees =
        [0, 1, 2, 3, 5, 8, 12, 16].map(|degree| degree.min(space.max_degree)).to_vec();
    degrees.dedup();
    degrees
        .into_iter()
        .take_while(|&degree| combinatorics::count(count, degree) <= limits::BASIS)
        .find_map(|degree| {
            // A region of a few points, such as an irregular start, has none to spare.
            combination(
                &space.monomials(degree),
                &region.data,
                if degree <= 1 && region.data.len() <= 2 { 0 } else { degree.clamp(1, 2) },
            )
            .filter(|formula| {
                space.variables.iter().all(|&variable| is_supported(formula, variable, region))
            })
        })
}

/// A high degree in a variable that takes few values would fit anything.
fn is_supported(formula: &Size, variable: Variable, region: &Region) -> bool {
    let degree = formula.coefficients_in(&Atom::Variable(variable)).len() - 1;
    degree <= 1
        || region
            .data
            .iter()
            .map(|(point, _)| point[variable.index()])
            .collect::<BTreeSet<_>>()
            .len()
            >= degree + 2
}

/// A polynomial in the variables and, linearly, in the rules' own terms: a loop around a call that
/// costs `min(m, k)` costs `n*min(m, k)`.
pub(super) fn fit_with_terms(space: &Space, region: &Region) -> Option<Size> {
    let terms: Vec<Size> =
        [1.into()].into_iter().chain(space.hints().terms.iter().take(4).cloned()).collect();
    let fits = |degree: &usize| {
        terms.len() > 1
            && combinatorics::count(space.variables.len(), *degree) * terms.len() <= limits::BASIS
    };
    (1..=space.max_degree.min(3)).take_while(fits).find_map(|degree| {
        combination(&products(&space.monomials(degree), &terms), &region.data, 4)
    })
}

/// Whether the samples on the diagonal are a polynomial of a degree past the limit, up to four times that.
pub(crate) fn has_higher_degree(space: &Space, series: &mut Series) -> bool {
    let length = (4 * space.max_degree).clamp(40, 240) as i64;
    let line = (1..length).map_while(|at| series(&space.point(std::iter::repeat(at))));
    // The differences of fractions with ever longer denominators would soon be huge.
    let is_tame =
        |value: &Number| value.denominator().to_i64().is_some() && !space.deadline.passed();
    let Some(mut differences) =
        line.map(|value| Some(value).filter(is_tame)).collect::<Option<Vec<_>>>()
    else {
        return false;
    };
    for order in 0..differences.len().saturating_sub(3) {
        if space.deadline.passed() {
            return false;
        }
        if differences.iter().all(Number::is_zero) {
            return order > space.max_degree + 1;
        }
        differences = differences.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
    }
    false
}
