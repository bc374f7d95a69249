//! Divide and conquer: exact forms with rounded logarithms, and bounds of the right growth.
//!
//! At `n = 2^k` rounding plays no part, and the samples are a sum of exponentials `g(k)`. Its
//! bases are the terms to fit with, and `g` at the rounded logarithm bounds the values between.

use super::exponential::{self, recurrence};
use super::fit::{combination, products};
use super::space::{Point, Region, Series, Space};
use super::univariate::rational_roots;
use crate::algebra::{Condition, Number, Operator, Size, Variable};
use crate::limits;
use crate::rewriting::Side;

fn divided(space: &Space) -> Vec<(Variable, i64)> {
    let divisors = space.hints().divisors.iter().take(2);
    divisors
        .flat_map(|&divisor| space.variables.iter().take(3).map(move |&axis| (axis, divisor)))
        .collect()
}

fn logarithm(operator: Operator, argument: &Size, base: i64) -> Size {
    Size::apply(operator, &[argument.clone(), base.into()])
}

fn moved(point: &[i64], axis: Variable, value: i64) -> Point {
    let mut point = Point::from(point);
    point[axis.index()] = value;
    point
}

/// The region's samples, and more around the powers of the base.
pub(super) fn spread(
    space: &Space,
    series: &mut Series,
    region: &Region,
    (axis, base): (Variable, i64),
) -> Vec<(Point, Number)> {
    let mut data = region.data.clone();
    for start in
        region.starts(space, axis).iter().take(if space.variables.len() == 1 { 1 } else { 2 })
    {
        let powers = (2..=limits::SAMPLED_EXPONENT)
            .map_while(|exponent| base.checked_pow(exponent).filter(|&power| power < 1 << 40));
        let values = powers
            .flat_map(|power| [power - 1, power, power + 1, power + power / 2 + 1])
            .filter(|&at| at > space.reach());
        let inside = values
            .map(|value| moved(start, axis, value))
            .filter(|point| region.condition.holds_at(point));
        data.extend(inside.map_while(|point| series(&point).map(|value| (point, value))));
    }
    data
}

pub(super) fn fit(space: &Space, series: &mut Series, region: &Region) -> Option<Size> {
    divided(space).into_iter().find_map(|(axis, base)| {
        let start = region.starts(space, axis).into_iter().next()?;
        let at_powers = recurrence(&mut |exponent| {
            let point = moved(
                &start,
                axis,
                base.checked_pow(exponent as u32 + 2).filter(|&power| power < 1 << 40)?,
            );
            series(&point).map(|value| (point, value))
        });
        let mut bases: Vec<Number> = at_powers
            .iter()
            .flat_map(|polynomial| rational_roots(&polynomial.0).0)
            .map(|(root, _)| root)
            .collect();
        bases.retain(|root| root.is_positive() && !root.is_one() && *root != base.into());
        bases.insert(0, base.into());
        let data = spread(space, series, region, (axis, base));
        let n = Size::from(axis);
        let others: Vec<Size> = [1.into()]
            .into_iter()
            .chain(
                space.variables.iter().filter(|&&other| other != axis).map(|&other| other.into()),
            )
            .collect();
        let roundings = [
            (Operator::FloorLog, 0),
            (Operator::CeilLog, 0),
            (Operator::FloorLog, 1),
            (Operator::CeilLog, 1),
            (Operator::FloorLog, -1),
        ];
        roundings.into_iter().find_map(|(operator, shift)| {
            let log = logarithm(operator, &n.plus(shift), base);
            let powers: Vec<_> =
                bases.iter().map(|root| Size::from(root.clone()).power(&log)).collect();
            let mut basis = products(
                &[&[1.into(), n.clone()], powers.as_slice()].concat(),
                &[1.into(), log.clone()],
            );
            basis.extend([n.pow(2), log.pow(2), &n * &powers[0], &n * &log.pow(2)]);
            combination(&products(&basis, &others), &data, 4)
        })
    })
}

pub(super) fn bounds(space: &Space, series: &mut Series, side: Side) -> Vec<Size> {
    let whole = Region::sampled(space, series, Condition::TRUE);
    let mut found = Vec::new();
    for (axis, base) in divided(space) {
        let Some(at_powers) =
            (0..=2).find_map(|first| at_powers(space, series, (axis, base), first))
        else {
            continue;
        };
        let data = spread(space, series, &whole, (axis, base));
        let n = Size::from(axis);
        let start = data.iter().find(|(point, _)| point[axis.index()] <= 0);
        let argument = if start.is_some() && space.variables.len() > 1 {
            n.greater(&1.into())
        } else {
            n.clone()
        };
        let floor = logarithm(Operator::FloorLog, &argument, base);
        let ceiling = logarithm(Operator::CeilLog, &argument, base);
        let at = |exponent: &Size| {
            at_powers.substitute(&|variable| (variable == axis).then(|| exponent.clone()))
        };
        let smooth = |exponent: &Size| {
            let power = Size::from(base).power(exponent);
            at(exponent).replace(&|atom| (Some(atom) == power.as_atom()).then(|| n.clone()))
        };
        let beyond = if side == Side::Upper { floor.plus(1) } else { ceiling.plus(-1) };
        for mut candidate in
            [smooth(&floor), smooth(&ceiling), at(&floor), at(&ceiling), at(&beyond)]
        {
            if let Some((_, value)) = start.filter(|_| space.variables.len() == 1) {
                candidate = Size::choose(
                    Condition::at_least(&Size::ZERO, &n),
                    value.clone().into(),
                    candidate,
                );
            }
            if super::bounds::holds(&candidate, side, &data) {
                found.push(candidate);
            }
        }
    }
    found
}

/// The formula in `k` for the samples at `axis = base^k`, from `k = first` on.
fn at_powers(
    space: &Space,
    series: &mut Series,
    (axis, base): (Variable, i64),
    first: i64,
) -> Option<Size> {
    let mut by_exponent = |point: &[i64]| {
        let power = base
            .checked_pow(u32::try_from(point[axis.index()]).ok()?)
            .filter(|&power| power < 1 << 40)?;
        series(&moved(point, axis, power))
    };
    let exponent = Size::from(axis);
    let condition = Condition::at_least(&exponent, &first.into())
        .and(Condition::at_least(&14.into(), &exponent));
    let region = Region::sampled(space, &mut by_exponent, condition);
    super::polynomial::fit(space, &region)
        .or_else(|| exponential::fit(space, &mut by_exponent, &region))
}
