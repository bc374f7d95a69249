//! Bounds that no interpolation gives, by linear programming over the sampled extremes.
//!
//! A bound is fitted to the samples near the origin and must then hold at the others. Upper
//! bounds are tried from slow growth to fast, lower bounds the other way.

use super::envelope;
use super::space::{Point, Region, Space};
use crate::algebra::{Number, Operator, Size, combinatorics};
use crate::limits;
use crate::rewriting::Side;

pub(super) fn holds(bound: &Size, side: Side, data: &[(Point, Number)]) -> bool {
    data.iter().all(|(point, value)| {
        bound.value_at(point).is_some_and(|limit| {
            if side == Side::Upper { limit >= *value } else { limit <= *value }
        })
    })
}

/// The candidates from one set of features; `None` past the last set.
pub(super) fn fit(space: &Space, region: &Region, side: Side, number: usize) -> Option<Vec<Size>> {
    let features =
        feature_sets(space, side).into_iter().nth(number).filter(|_| !region.data.is_empty())?;
    let near = &region.data[..(region.data.len() * 3).div_ceil(5)];
    let Some(fractions) = envelope::weights(&features, near, side, space.deadline) else {
        return Some(Vec::new());
    };
    // An amortised bound such as 2*n is only approached by the samples, so also round outwards.
    let outwards = fractions
        .iter()
        .map(if side == Side::Upper { Number::ceil } else { Number::floor })
        .collect();
    let nearest = fractions.iter().map(|weight| (weight + &Number::ratio(1, 2)).floor()).collect();
    let mut found = Vec::new();
    for weights in [fractions, nearest, outwards] {
        let slope: Size =
            features.iter().zip(&weights).map(|(feature, weight)| feature.scale(weight)).sum();
        let gaps = near.iter().filter_map(|(point, value)| Some(value - &slope.value_at(point)?));
        let constant = if side == Side::Upper { gaps.max() } else { gaps.min() };
        let bound = constant
            .map(|gap| &slope + &gap.into())
            .filter(|bound| holds(bound, side, &region.data));
        // A line that dips below zero makes a weak hypothesis for a size that never does.
        let is_natural = side == Side::Lower && holds(&Size::ZERO, side, &region.data);
        found.extend(
            bound
                .clone()
                .filter(|bound| is_natural && bound.is_linear())
                .map(|bound| bound.greater(&Size::ZERO))
                .into_iter()
                .chain(bound),
        );
    }
    Some(found)
}

fn feature_sets(space: &Space, side: Side) -> Vec<Vec<Size>> {
    let signed = |size: &Size| size.mentions(&|variable| !variable.sort.is_non_negative());
    let values: Vec<Size> = space.variables.iter().map(|&variable| variable.into()).collect();
    let mut sizes: Vec<Size> = values.iter().map(|value| value.greater(&Size::ZERO)).collect();
    for (form, threshold) in
        space.hints().cuts.iter().filter(|(form, _)| signed(form) && form.terms().len() > 1).take(2)
    {
        sizes.extend(
            [form.plus(1 - threshold), (-form).plus(*threshold)]
                .map(|side| side.greater(&Size::ZERO)),
        );
    }
    let up_to = |degree: usize| -> Vec<Size> {
        if degree > space.max_degree
            || combinatorics::count(sizes.len(), degree) > limits::BOUND_FEATURES
        {
            return Vec::new();
        }
        let term = |powers: Vec<usize>| {
            sizes
                .iter()
                .zip(powers)
                .fold(Size::from(1), |all, (size, k)| &all * &combinatorics::binomial(size, k))
        };
        (1..=degree).flat_map(|total| combinatorics::layer(sizes.len(), total)).map(term).collect()
    };
    let any_sign = [
        up_to(1),
        values.iter().filter(|value| signed(value)).cloned().collect(),
        values.iter().map(|value| -value).collect(),
    ]
    .concat();
    let logarithms: Vec<Size> = space.hints().divisors.first().map_or(Vec::new(), |&base| {
        sizes
            .iter()
            .map(|size| Size::apply(Operator::CeilLog, &[size.plus(1), base.into()]))
            .collect()
    });
    let mut sets = if side == Side::Lower {
        let capped = sizes.iter().map(|size| size.lesser(&1.into())).collect();
        vec![up_to(2), up_to(1), any_sign, capped]
    } else {
        let linearithmic = super::fit::products(&sizes, &logarithms);
        let linearithmic =
            if logarithms.is_empty() { Vec::new() } else { [up_to(1), linearithmic].concat() };
        vec![logarithms, up_to(1), any_sign, linearithmic, up_to(2), up_to(3), up_to(4)]
    };
    if side == Side::Upper && space.hints().exponential_bounds {
        let powers = |base: i64, size: &Size| Size::from(base).power(size);
        let total: Size = sizes.iter().cloned().sum();
        sets.extend(
            (2..=4)
                .map(|base| sizes.iter().map(|size| powers(base, size)).chain(up_to(1)).collect()),
        );
        sets.push(super::fit::products(&[vec![1.into()], up_to(1)].concat(), &[powers(2, &total)]));
    }
    sets.retain(|set| !set.is_empty() && set.len() <= limits::BOUND_FEATURES);
    sets.insert(if side == Side::Upper { 0 } else { sets.len() }, Vec::new());
    sets
}

/// The whole number beyond the samples, if the first half of them gives the same.
pub(super) fn constant(region: &Region, side: Side) -> Option<Size> {
    let beyond = |count: usize| {
        let values = region.data.iter().take(count).map(|sample| &sample.1);
        if side == Side::Lower {
            values.min().map(Number::floor)
        } else {
            values.max().map(Number::ceil)
        }
    };
    let count = region.data.len();
    beyond(count).filter(|bound| beyond(count / 2).as_ref() == Some(bound)).map(Size::from)
}
