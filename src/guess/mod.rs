//! Samples in, candidate formulas out, cheapest first. Nothing here is trusted, and nothing here
//! knows where the samples come from.
//!
//! The samples 0, 1, 3, 7, 15 fit no polynomial. They obey `x(n) = 3*x(n - 1) - 2*x(n - 2)`, whose
//! roots are 1 and 2, so the next family combines `1` and `2^n`, and offers `2^n - 1`.

mod bounds;
mod domain;
mod envelope;
mod exponential;
mod factorial;
mod fit;
mod hypergeometric;
mod logarithmic;
mod piecewise;
mod polynomial;
mod space;
mod transformed;
mod univariate;

pub(crate) use domain::guess_domain;
pub(crate) use exponential::growth_rate;
pub(crate) use polynomial::has_higher_degree;
pub(crate) use space::{Hints, Point, Series, Space};
pub(crate) use univariate::rational_roots;

use std::collections::VecDeque;

use crate::algebra::{Condition, Size};
use crate::rewriting::Side;
use piecewise::Cuts;
use space::Region;

/// A family of formulas to search.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Family {
    /// Newton interpolation on a simplex of nodes.
    Polynomial,
    /// A polynomial around holes, or sums of exponential and periodic terms.
    Exponential,
    /// Polynomial pieces along the rules' own guards.
    Pieces,
    /// Polynomials times the terms that the rules themselves contain.
    OwnTerms,
    /// Factorials, binomials and logarithms.
    Special,
    /// Pieces of any family.
    FinePieces(Cuts),
    /// Those of another family after a change of variable, and products of factorials.
    Transformed,
    /// The whole number next to the extreme sample.
    Constant(Side),
    /// Bounds from the values at the powers of a divisor.
    Halving(Side),
    /// Bounds by linear programming, from the feature set with this number on.
    Fitted(Side, usize),
}

impl Family {
    /// The families whose formulas are short enough to stand in for one read off the rules.
    pub const TIDY: [Self; 3] = [Self::Polynomial, Self::Exponential, Self::Pieces];
    /// Where a formula through every sample is looked for, once no polynomial fits.
    pub const BEYOND_POLYNOMIALS: [Self; 8] = [
        Self::Exponential,
        Self::Pieces,
        Self::OwnTerms,
        Self::Special,
        Self::FinePieces(Cuts::Diagonals),
        Self::FinePieces(Cuts::Neighbours),
        Self::FinePieces(Cuts::Both),
        Self::FinePieces(Cuts::Slanted),
    ];

    /// Whether its formulas pass through every sample, rather than above or below them.
    pub fn interpolates(self) -> bool {
        !matches!(self, Self::Constant(_) | Self::Halving(_) | Self::Fitted(..))
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Polynomial => "polynomial interpolation",
            Self::Exponential => "a linear recurrence or polynomial fitted to the samples",
            Self::Pieces | Self::FinePieces(_) => "interpolation in pieces",
            Self::OwnTerms => "the rules' own terms fitted to the samples",
            Self::Special => "factorials, binomials or logarithms fitted to the samples",
            Self::Transformed => "a formula fitted to the samples after a change of variable",
            Self::Constant(_) => "the extreme sample",
            Self::Halving(_) => "the values at powers of the divisor",
            Self::Fitted(..) => "a linear program over the samples",
        }
    }
}

/// Draws candidates from a list of families, one at a time.
#[derive(Default)]
pub(crate) struct Guesser {
    families: VecDeque<Family>,
    ready: VecDeque<(Size, Family)>,
    newton: polynomial::Newton,
}

impl Guesser {
    pub fn new(families: impl IntoIterator<Item = Family>) -> Self {
        Self { families: families.into_iter().collect(), ..Self::default() }
    }

    pub fn next(&mut self, space: &Space, series: &mut Series) -> Option<(Size, Family)> {
        while self.ready.is_empty() && !space.deadline.passed() {
            let family = self.families.pop_front()?;
            let whole = |series: &mut Series| Region::sampled(space, series, Condition::TRUE);
            let found = match family {
                Family::Polynomial => {
                    let candidate = self.newton.next(space, series);
                    if candidate.is_some() {
                        self.families.push_front(family);
                    }
                    candidate.into_iter().collect()
                }
                Family::Exponential => {
                    let region = whole(series);
                    let has_holes = region.data.len() < space.points().len();
                    let around_holes = has_holes.then(|| polynomial::fit(space, &region)).flatten();
                    let found = around_holes.or_else(|| exponential::fit(space, series, &region));
                    found.into_iter().collect()
                }
                Family::OwnTerms => {
                    polynomial::fit_with_terms(space, &whole(series)).into_iter().collect()
                }
                Family::Special => {
                    let region = whole(series);
                    special(space, series, &region).into_iter().collect()
                }
                Family::Pieces => {
                    piecewise::guess(space, series, Cuts::Diagonals, &|space, _, region| {
                        polynomial::fit(space, region)
                    })
                }
                Family::FinePieces(cuts) => piecewise::guess(space, series, cuts, &any_family),
                Family::Transformed => transformed::fit(space, series).into_iter().collect(),
                Family::Constant(side) => {
                    bounds::constant(&whole(series), side).into_iter().collect()
                }
                Family::Halving(side) => logarithmic::bounds(space, series, side),
                Family::Fitted(side, number) => {
                    let candidates = bounds::fit(space, &whole(series), side, number);
                    if candidates.is_some() {
                        self.families.push_front(Family::Fitted(side, number + 1));
                    }
                    candidates.unwrap_or_default()
                }
            };
            self.ready.extend(found.into_iter().map(|formula| (formula, family)));
        }
        self.ready.pop_front()
    }
}

fn special(space: &Space, series: &mut Series, region: &Region) -> Option<Size> {
    logarithmic::fit(space, series, region).or_else(|| factorial::fit(space, series, region))
}

fn any_family(space: &Space, series: &mut Series, region: &Region) -> Option<Size> {
    polynomial::fit(space, region)
        .or_else(|| exponential::fit(space, series, region))
        .or_else(|| special(space, series, region))
}
