//! Formulas in pieces.
//!
//! The rules' guards cut the space into cells. Each cell gets a formula, unless one found already
//! fits it. The pieces are then put together with as few tests as the samples allow, and as `min`
//! or `max` where they are that.

use std::collections::BTreeMap;

use super::space::{Hints, Point, Region, Series, Space};
use crate::algebra::{Condition, Number, Operator, Size};
use crate::limits;

type Fit<'a> = dyn Fn(&Space, &mut Series, &Region) -> Option<Size> + 'a;

/// Which cuts are made beside the rules' own. Too many at once leave cells too small to fit.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Cuts {
    /// Where two variables cross.
    Diagonals,
    /// A step or two from each cut, and from the origin.
    Neighbours,
    Both,
    /// Where one variable crosses twice another, or the sum of two others.
    Slanted,
}

/// Empty if this kind adds nothing for so many variables.
pub(super) fn cuts(space: &Space, kind: Cuts) -> Vec<(Size, i64)> {
    let mut hints = Hints { cuts: space.hints().cuts.clone(), ..Hints::default() };
    let values: Vec<Size> =
        space.variables.iter().take(4).map(|&variable| variable.into()).collect();
    let has_own = values.len() > 2 && hints.cuts.iter().any(|(form, _)| form.terms().len() > 1);
    let mut forms: Vec<Size> = match (kind, values.as_slice()) {
        (Cuts::Slanted, [a, b]) => vec![&(a + a) - b, &(a - b) - b],
        (Cuts::Slanted, [a, b, c]) => vec![&(a - b) - c, &(a - b) + c, &(a + b) - c],
        (Cuts::Slanted, _) | (Cuts::Both, [] | [_]) => return Vec::new(),
        _ => Vec::new(),
    };
    if kind != Cuts::Neighbours && !(kind == Cuts::Diagonals && has_own) {
        forms.extend(
            values
                .iter()
                .enumerate()
                .flat_map(|(place, a)| values[place + 1..].iter().map(move |b| a - b)),
        );
    }
    for form in &forms {
        for threshold in [0, 1] {
            hints.add_cut(form, threshold);
        }
    }
    if matches!(kind, Cuts::Neighbours | Cuts::Both) {
        for value in &values {
            hints.add_cut(value, 1);
        }
        let shifts = if values.len() == 1 { [-2, -1, 1, 2, 3].as_slice() } else { &[-1, 1] };
        for (form, threshold) in hints.cuts.clone() {
            for shift in shifts {
                hints.add_cut(&form, threshold + shift);
            }
        }
    }
    hints.cuts
}

pub(super) fn reaches(form: &Size, threshold: i64) -> Condition {
    Condition::at_least(form, &threshold.into())
}

pub(super) fn guess(space: &Space, series: &mut Series, kind: Cuts, fit: &Fit) -> Vec<Size> {
    let cuts = cuts(space, kind);
    if cuts.is_empty() {
        return Vec::new();
    }
    let data = Region::sampled(space, series, Condition::TRUE).data;
    let mut tests: Vec<_> =
        cuts.iter().map(|(form, threshold)| Test::new(reaches(form, *threshold), &data)).collect();
    let Some(pieces) = pieces(space, series, &data, &tests, fit) else { return Vec::new() };
    for (form, threshold) in cuts
        .iter()
        .filter(|(form, at)| cuts.iter().any(|(other, next)| other == form && *next == at + 1))
    {
        tests.push(Test::new(Condition::equal(form, &(*threshold).into()), &data));
    }
    let everywhere: Vec<_> = (0..data.len()).collect();
    // Where `n` is 0 the constant 0 may really be `n`, as in `min(n, 1)`.
    let variables = space.variables.iter().map(|&variable| Piece::new(variable.into(), &data));
    let extra: Vec<_> = variables
        .filter(|other| {
            pieces.len() <= 3 && pieces.iter().all(|piece| piece.formula != other.formula)
        })
        .take(2)
        .collect();
    let with_extremes = extremes(&[pieces.clone(), extra].concat());
    let mut found: Vec<_> = [with_extremes, pieces]
        .iter()
        .filter_map(|pieces| Assembly::new(pieces, &tests, &data).build(&everywhere, 6))
        .collect();
    found.dedup();
    found
}

struct Test {
    condition: Condition,
    holds: Vec<bool>,
}

impl Test {
    fn new(condition: Condition, data: &[(Point, Number)]) -> Self {
        Self { holds: data.iter().map(|(point, _)| condition.holds_at(point)).collect(), condition }
    }
}

#[derive(Clone)]
struct Piece {
    formula: Size,
    values: Vec<Option<Number>>,
}

impl Piece {
    fn new(formula: Size, data: &[(Point, Number)]) -> Self {
        Self { values: data.iter().map(|(point, _)| formula.value_at(point)).collect(), formula }
    }
}

fn pieces(
    space: &Space,
    series: &mut Series,
    data: &[(Point, Number)],
    tests: &[Test],
    fit: &Fit,
) -> Option<Vec<Piece>> {
    let mut cells: BTreeMap<Vec<bool>, Vec<usize>> = BTreeMap::new();
    for place in 0..data.len() {
        cells.entry(tests.iter().map(|test| test.holds[place]).collect()).or_default().push(place);
    }
    let mut cells: Vec<_> = cells.into_iter().collect();
    cells.sort_by_key(|(_, places)| std::cmp::Reverse(places.len()));
    let mut pieces: Vec<Piece> = Vec::new();
    for (signs, places) in cells {
        if pieces.iter().any(|piece| {
            places.iter().all(|&place| piece.values[place].as_ref() == Some(&data[place].1))
        }) {
            continue;
        }
        if pieces.len() == limits::PIECES || space.deadline.passed() {
            return None;
        }
        let sides = tests
            .iter()
            .zip(signs)
            .map(|(test, holds)| if holds { test.condition.clone() } else { test.condition.not() });
        let region = Region {
            condition: Condition::all(sides.collect()),
            data: places.iter().map(|&place| data[place].clone()).collect(),
        };
        // Cells of a point or two say little apart, and together they may lie on one polynomial.
        let is_left = |place: &usize| {
            pieces.iter().all(|piece| piece.values[*place].as_ref() != Some(&data[*place].1))
        };
        let left = || Region {
            condition: Condition::TRUE,
            data: (0..data.len()).filter(is_left).map(|place| data[place].clone()).collect(),
        };
        let together = (places.len() <= 2)
            .then(left)
            .and_then(|left| super::polynomial::fit(space, &left))
            .map(|formula| Piece::new(formula, data));
        let together = together.filter(|piece| {
            places.iter().all(|&place| piece.values[place].as_ref() == Some(&data[place].1))
        });
        pieces
            .push(together.or_else(|| {
                fit(space, series, &region).map(|formula| Piece::new(formula, data))
            })?);
    }
    Some(pieces)
}

/// The pieces, then the minima and maxima of two and of three that differ linearly.
fn extremes(pieces: &[Piece]) -> Vec<Piece> {
    let both = |a: &Piece, b: &Piece| {
        let pairs = || a.values.iter().zip(&b.values).map(|(x, y)| x.as_ref().zip(y.as_ref()));
        [
            Piece {
                formula: a.formula.lesser(&b.formula),
                values: pairs().map(|pair| pair.map(|(x, y)| x.min(y).clone())).collect(),
            },
            Piece {
                formula: a.formula.greater(&b.formula),
                values: pairs().map(|pair| pair.map(|(x, y)| x.max(y).clone())).collect(),
            },
        ]
    };
    let close = |a: &Piece, b: &Piece| {
        let difference = &a.formula - &b.formula;
        difference.degree() <= 1 && !difference.contains(&|own| own.operator != Operator::Floor)
    };
    let mut twos = Vec::new();
    let mut threes = Vec::new();
    for (first, a) in pieces.iter().enumerate().take(6) {
        for (second, b) in pieces.iter().enumerate().take(first).filter(|(_, b)| close(a, b)) {
            for two in both(a, b) {
                let others = pieces.iter().enumerate().filter(|(third, c)| {
                    pieces.len() <= 5 && *third != first && *third != second && close(a, c)
                });
                threes.extend(others.flat_map(|(_, c)| both(&two, c)));
                twos.push(two);
            }
        }
    }
    [pieces.to_vec(), twos, threes].concat().into_iter().take(128).collect()
}

struct Assembly<'a> {
    pieces: &'a [Piece],
    tests: &'a [Test],
    /// For each sample, the pieces that give its value.
    fitting: Vec<u128>,
}

impl<'a> Assembly<'a> {
    fn new(pieces: &'a [Piece], tests: &'a [Test], data: &[(Point, Number)]) -> Self {
        let fitting = |(place, (_, value)): (usize, &(Point, Number))| {
            pieces.iter().rev().fold(0, |mask, piece| {
                mask << 1 | u128::from(piece.values[place].as_ref() == Some(value))
            })
        };
        Self { pieces, tests, fitting: data.iter().enumerate().map(fitting).collect() }
    }

    /// Roughly how many pieces these samples need.
    fn needed(&self, places: &[usize]) -> usize {
        let mut masks: Vec<_> = places.iter().map(|&place| self.fitting[place]).collect();
        masks.sort_by_key(|mask| (mask.count_ones(), *mask));
        masks.dedup();
        let mut shared: Vec<u128> = Vec::new();
        for mask in masks {
            match shared.iter_mut().find(|common| **common & mask != 0) {
                Some(common) => *common &= mask,
                None => shared.push(mask),
            }
        }
        shared.len()
    }

    fn build(&self, places: &[usize], depth: usize) -> Option<Size> {
        let common = places.iter().fold(u128::MAX, |mask, &place| mask & self.fitting[place]);
        if common != 0 {
            return self
                .pieces
                .get(common.trailing_zeros() as usize)
                .map(|piece| piece.formula.clone());
        }
        let splits = self.tests.iter().map(|test| {
            (test, places.iter().partition::<Vec<usize>, _>(|&&place| test.holds[place]))
        });
        let (test, (yes, no)) = splits
            .filter(|(_, (yes, no))| depth > 0 && !yes.is_empty() && !no.is_empty())
            .min_by_key(|(_, (yes, no))| {
                let left = self.needed(yes);
                let right = self.needed(no);
                // Among equals, take the test that settles the most samples at once.
                (
                    left + right,
                    if left == 1 {
                        no.len()
                    } else if right == 1 {
                        yes.len()
                    } else {
                        places.len()
                    }
                    .min(places.len() * usize::from(left + right > 2)),
                )
            })?;
        Some(either(&test.condition, self.build(&yes, depth - 1)?, self.build(&no, depth - 1)?))
    }
}

/// Joins two tests that lead to the same piece, and puts the shorter branch first.
fn either(condition: &Condition, yes: Size, no: Size) -> Size {
    let (condition, short, long) = if yes.weight() < no.weight() {
        (condition.clone(), yes, no)
    } else {
        (condition.not(), no, yes)
    };
    if let Some(inner) = long.as_application()
        && let Operator::If(test) = &inner.operator
        && let Some(same) = inner.arguments.iter().position(|branch| *branch == short)
    {
        return Size::choose(
            condition.or(if same == 0 { test.clone() } else { test.not() }),
            short,
            inner.arguments[1 - same].clone(),
        );
    }
    Size::choose(condition, short, long)
}
