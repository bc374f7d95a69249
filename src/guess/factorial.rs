//! Factorials and binomials.
//!
//! If the ratio of neighbouring samples is a rational function, its linear factors name the
//! factorials: `t(n + 1)/t(n) = 4*(n + 1/2)/(n + 2)` gives `binomial(2*n, n)/(n + 1)`. Sums and
//! terms in two variables are tried from a short list.

use super::fit::{combination, products, solve};
use super::space::{Region, Series, Space};
use super::univariate::{rational_roots, trimmed};
use crate::algebra::{Number, Operator, Size, Variable};
use crate::limits;

pub(super) fn fit(space: &Space, series: &mut Series, region: &Region) -> Option<Size> {
    if space.variables.len() > 4 {
        return None;
    }
    let plain = space.monomials(if space.variables.len() == 1 { 3 } else { 1 });
    let with = |term: &Size| {
        combination(
            &[products(&plain, std::slice::from_ref(term)), plain.clone()].concat(),
            &region.data,
            3,
        )
    };
    let is_term = |formula: &Size| !formula.is_polynomial();
    let from_list = || listed(&space.variables).iter().find_map(|term| with(term).filter(is_term));
    let mut from_ratio = || {
        space
            .variables
            .iter()
            .find_map(|&axis| with(&term_by_ratio(space, series, region, axis)?).filter(is_term))
    };
    if space.variables.len() == 1 {
        from_ratio().or_else(from_list).map(|formula| formula.in_lowest_terms())
    } else {
        from_list().or_else(from_ratio)
    }
}

fn factorial(size: &Size) -> Size {
    Size::apply(Operator::Factorial, std::slice::from_ref(size))
}

fn binomial(top: &Size, bottom: &Size) -> Size {
    Size::apply(Operator::Binomial, &[top.clone(), bottom.clone()])
}

fn listed(variables: &[Variable]) -> Vec<Size> {
    let values: Vec<Size> = variables.iter().map(|&variable| variable.into()).collect();
    let mut terms: Vec<_> =
        values.iter().flat_map(|n| [factorial(n), binomial(&n.scale(&2.into()), n)]).collect();
    for (n, k) in
        values.iter().flat_map(|n| values.iter().map(move |k| (n, k))).filter(|(n, k)| n != k)
    {
        let sum = n + k;
        terms.extend([
            binomial(n, k),
            binomial(&sum, k),
            binomial(&n.plus(1), k),
            binomial(n, &k.plus(1)),
        ]);
        terms.extend([
            binomial(&n.plus(1), &k.plus(1)),
            binomial(&sum.plus(1), k),
            binomial(&sum.plus(-1), k),
        ]);
        terms.extend([
            binomial(&sum, k).divide(&n.plus(1)),
            &binomial(n, k) * &factorial(k),
            factorial(&sum).divide(&factorial(k)),
        ]);
    }
    terms
}

fn term_by_ratio(
    space: &Space,
    series: &mut Series,
    region: &Region,
    axis: Variable,
) -> Option<Size> {
    let start = region.starts(space, axis).into_iter().next()?;
    let line: Vec<_> = (1..2 * limits::RATIO_DEGREE + 7)
        .map_while(|step| region.along(series, &start, axis, step))
        .collect();
    // below(n)*t(n + 1) = above(n)*t(n), with `below` monic of the least degree that works.
    let (above, below) = (0..=limits::RATIO_DEGREE).find_map(|degree| {
        let mut weights = solve(line.len().checked_sub(1)?, 2, &mut |place| {
            let power =
                |exponent: usize| Number::from(line[place].0[axis.index()]).pow(exponent as i64);
            let here =
                (0..=limits::RATIO_DEGREE).map(|exponent| Some(&power(exponent)? * &line[place].1));
            let lower =
                (0..degree).map(|exponent| Some(-&(&power(exponent)? * &line[place + 1].1)));
            here.chain(lower)
                .chain([power(degree).map(|weight| &weight * &line[place + 1].1)])
                .collect()
        })?;
        let below = [weights.split_off(limits::RATIO_DEGREE + 1), vec![Number::ONE]].concat();
        Some((trimmed(weights), below))
    })?;
    let n = Size::from(axis);
    let mut term = Size::from(above.last()?.clone()).power(&n);
    // Each factor n + c of the ratio is a factor (n + c - 1)! of the term.
    let mut offsets: [Vec<i64>; 2] = [Vec::new(), Vec::new()];
    let mut centrals = 0;
    for (side, polynomial) in [above, below].iter().enumerate() {
        for (root, count) in rational_roots(polynomial).0 {
            let mut offset = (-&root).floor().to_i64().filter(|offset| offset.abs() <= 16)?;
            if !root.is_integer() {
                // (1/2)*(3/2)*...*(n - 1/2) is binomial(2*n, n)*n!/4^n.
                (&root * &2.into()).to_i64()?;
                let half = &n + &Number::ratio(1, 2).into();
                let factor =
                    if side == 0 { rising(&half, 0, offset) } else { rising(&half, offset, 0) };
                term = &term * &factor.pow(count as i64);
                centrals += if side == 0 { count as i64 } else { -(count as i64) };
                offset = 1;
            }
            offsets[side].extend(std::iter::repeat_n(offset, count));
        }
    }
    let central = binomial(&n.scale(&2.into()), &n).divide(&Size::from(4).power(&n));
    term = &term * &central.pow(centrals);
    let [mut above, mut below] = offsets;
    loop {
        term = match (above.pop(), below.pop()) {
            (Some(top), Some(bottom)) => &term * &rising(&n, bottom, top),
            (Some(top), None) => &term * &factorial(&n.plus(top - 1)),
            (None, Some(bottom)) => term.divide(&factorial(&n.plus(bottom - 1))),
            (None, None) => return Some(term.in_lowest_terms()),
        };
    }
}

/// `(x + from)*...*(x + to - 1)`, or the inverse of the product the other way round.
fn rising(x: &Size, from: i64, to: i64) -> Size {
    let above = (from..to).fold(Size::from(1), |product, step| &product * &x.plus(step));
    (to..from).fold(above, |product, step| product.divide(&x.plus(step)))
}
