//! Sums of polynomials times exponential and periodic terms.
//!
//! Along each axis the samples' shortest linear recurrence is found. Its roots say which terms
//! occur: `1, 3, 7, 15` obeys `x^2 = 3*x - 2`, so the formula combines `1` and `2^n`.

use super::fit::{PRIME, combination, inverse, products, residue, solve};
use super::space::{Point, Region, Series, Space};
use super::univariate::{divide, rational_roots, square_free};
use crate::algebra::{Condition, Number, Operator, Size, Variable};
use crate::limits;

/// The terms that one axis contributes.
struct Axis {
    variable: Variable,
    /// Each with how many powers of the variable it is multiplied by.
    terms: Vec<(Size, usize)>,
    period: Option<usize>,
    /// What the periodic terms are multiplied by, such as `(-4)^floor(n/4)`.
    growth: Size,
    /// A base that is itself a formula in another variable.
    open_base: Option<Size>,
}

pub(super) fn fit(space: &Space, series: &mut Series, region: &Region) -> Option<Size> {
    // With one variable the line that shows the recurrence settles the formula too.
    let mut data = if space.variables.len() > 1 || region.data.len() < 8 {
        region.data.clone()
    } else {
        Vec::new()
    };
    let axes: Vec<Axis> = space
        .variables
        .iter()
        .map(|&variable| axis(space, series, region, variable, &mut data))
        .collect::<Option<_>>()?;
    if axes.iter().all(|axis| axis.terms.iter().all(|(term, _)| term.as_constant().is_some())) {
        return None;
    }
    let open_base = axes.iter().find_map(|axis| axis.open_base.as_ref());
    let basis = |least: usize| {
        axes.iter().fold(vec![Size::from(1)], |basis, axis| {
            // The degree in a base's own variable is that of the sampled line, not of the formula.
            let is_base =
                open_base.is_some_and(|base| base.mentions(&|variable| variable == axis.variable));
            let terms = axis.terms.iter().flat_map(|(term, count)| {
                let count = if is_base {
                    2
                } else if axis.terms.len() == 1 {
                    least.max(*count)
                } else {
                    *count
                };
                (0..count).map(move |power| term * &Size::from(axis.variable).pow(power as i64))
            });
            if basis.len() > limits::BASIS {
                basis
            } else {
                products(&basis, &terms.collect::<Vec<_>>())
            }
        })
    };
    let first = basis(1);
    // On one line, as many samples as terms settle the weights; the far end is compared below.
    let settling = if axes.len() == 1 && region.data.len() >= 8 {
        data.len().min(first.len() + 2)
    } else {
        data.len()
    };
    let found =
        jointly_periodic(space, &axes, &data).or_else(|| combination(&first, &data[..settling], 2));
    // A variable may play no part on the sampled line and still do so on the next.
    let found = found.or_else(|| combination(&basis(2), &data, 2));
    let found = found.or_else(|| {
        combination(&products(&basis(1), &[open_base?.plus(-1).inverse()]), &data, 2)
    })?;
    let mut far = region.data.iter().rev().take(1).chain(region.data.first());
    if far.any(|(point, value)| found.value_at(point).as_ref() != Some(value)) {
        return None;
    }
    Some(match axes.as_slice() {
        [Axis { variable, period: Some(period), growth, .. }] if growth.as_constant().is_none() => {
            by_residues(&found.divide(growth), *variable, *period)
                .map_or(found, |table| &table * growth)
        }
        [Axis { variable, period: Some(period), .. }] => alternating(&found, *variable)
            .or_else(|| by_residues(&found, *variable, *period))
            .unwrap_or(found),
        _ => found,
    })
}

/// Terms such as `floor((n + m)/2)`, which products of one-variable terms spell badly.
fn jointly_periodic(space: &Space, axes: &[Axis], data: &[(Point, Number)]) -> Option<Size> {
    let periodic: Vec<_> = axes.iter().filter(|axis| axis.period.is_some()).collect();
    let [first, second, ..] = periodic.as_slice() else { return None };
    let sum: Size = periodic.iter().map(|axis| Size::from(axis.variable)).sum();
    [sum, &Size::from(first.variable) - &second.variable.into()].iter().find_map(|form| {
        combination(
            &[space.monomials(2), products(&space.monomials(1), &remainders(form, first.period?))]
                .concat(),
            data,
            2,
        )
    })
}

/// With a constant, these span the functions of this period.
fn remainders(form: &Size, period: usize) -> Vec<Size> {
    (0..period as i64 - 1).map(|shift| form.plus(shift).modulo(&(period as i64).into())).collect()
}

/// The formula through `(-1)^n`, if that needs no more terms and no fractions.
fn alternating(formula: &Size, variable: Variable) -> Option<Size> {
    let n = Size::from(variable);
    let half = n.scale(&Number::ratio(1, 2));
    let floor = &half + &Size::from(-1).power(&n).plus(-1).scale(&Number::ratio(1, 4));
    let spelled =
        formula.replace(&|atom| (half.floor().as_atom() == Some(atom)).then(|| floor.clone()));
    (spelled != *formula
        && spelled.sort().is_integer()
        && spelled.terms().len() <= formula.terms().len())
    .then_some(spelled)
}

/// A plainer spelling: a table of constants, or a polynomial rounded down.
fn by_residues(formula: &Size, variable: Variable, period: usize) -> Option<Size> {
    let period = period as i64;
    let value = Size::from(variable);
    let piece = |rest: i64| {
        formula.replace(&|atom| {
            let argument =
                &atom.application().filter(|own| own.operator == Operator::Floor)?.arguments[0];
            let there = argument.substitute(&|_| Some(rest.into()));
            Some(&(argument - &there) + &there.floor())
        })
    };
    let pieces: Vec<_> = (0..period).map(piece).collect();
    let common = pieces[0].without_constant();
    if pieces.iter().any(|piece| piece.without_constant() != common) || !common.is_polynomial() {
        return None;
    }
    if common.is_zero() && formula.terms().len() > 3 {
        let table =
            pieces.iter().enumerate().rev().map(|(rest, piece)| (piece.clone(), rest as i64));
        return table
            .reduce(|(rest, _), (piece, at)| {
                (
                    Size::choose(
                        Condition::equal(&value.modulo(&period.into()), &at.into()),
                        piece,
                        rest,
                    ),
                    at,
                )
            })
            .map(|sample| sample.0);
    }
    let rounded = (&common + &pieces.iter().map(Size::constant_term).max()?.into()).floor();
    let agrees = (0..4 * period).all(|at| {
        rounded.substitute(&|_| Some(at.into())) == formula.substitute(&|_| Some(at.into()))
    });
    (agrees && (common.degree() > 1 || rounded.weight() < formula.weight())).then_some(rounded)
}

fn axis(
    space: &Space,
    series: &mut Series,
    region: &Region,
    variable: Variable,
    data: &mut Vec<(Point, Number)>,
) -> Option<Axis> {
    let mut axis =
        Axis { variable, terms: Vec::new(), period: None, growth: 1.into(), open_base: None };
    let starts = region.starts(space, variable);
    let mut with_room = |length: usize| {
        starts.iter().find(|start| {
            (0..length).all(|step| region.along(series, start, variable, step).is_some())
        })
    };
    let Some(start) = with_room(10).or_else(|| with_room(6)) else {
        // The region is too thin here to show more than a line.
        axis.terms.push((1.into(), 2));
        return Some(axis);
    };
    let (characteristic, line) =
        recurrence(&mut |step| region.along(series, start, variable, step))?;
    data.extend(line);
    let (mut roots, rest) = rational_roots(&characteristic);
    roots.retain(|(root, _)| !root.is_zero());
    let value = Size::from(variable);
    let alternating = roots.iter().position(|(root, _)| root.to_i64() == Some(-1));
    let mut repeats = alternating
        .filter(|_| roots.iter().all(|(root, _)| root.abs().is_one()))
        .map(|place| roots.remove(place).1);
    axis.period = repeats.map(|_| 2);

    if rest.len() > 1 {
        let distinct = square_free(&rest);
        let count = rest.len() - distinct.len() + 1;
        if let Some((period, factor)) = period_of(&distinct, axis.period.unwrap_or(1)) {
            axis.growth =
                Size::from(factor).power(&value.scale(&Number::ratio(1, period as i64)).floor());
            axis.period = Some(period);
            repeats = repeats.max(Some(count.div_ceil(2)));
        } else {
            axis.terms
                .extend(conjugate_powers(&distinct, &value)?.map(|term| (term, count.div_ceil(2))));
        }
    }
    for (root, count) in roots {
        let open = (!root.is_one())
            .then(|| open_base(space, series, region, (start, variable), &root))
            .flatten();
        axis.terms.push((open.clone().unwrap_or(root.into()).power(&value), count));
        axis.open_base = axis.open_base.or(open);
    }
    if let (Some(period), Some(count)) = (axis.period, repeats) {
        let growth = axis.growth.clone();
        axis.terms.push((growth.clone(), count));
        axis.terms.extend(remainders(&value, period).iter().map(|term| (term * &growth, count)));
    }
    if axis.terms.is_empty() {
        axis.terms.push((1.into(), 1));
    }
    Some(axis)
}

/// If a root moves with another variable, as in `a^n`, the formula that it follows.
fn open_base(
    space: &Space,
    series: &mut Series,
    region: &Region,
    (start, axis): (&Point, Variable),
    root: &Number,
) -> Option<Size> {
    space.variables.iter().filter(|&&other| other != axis).find_map(|&other| {
        let mut beside = start.clone();
        beside[other.index()] += 1;
        let (roots, _) =
            rational_roots(&recurrence(&mut |step| region.along(series, &beside, axis, step))?.0);
        let has = |value: &Number| roots.iter().any(|(root, _)| root == value);
        let slope = (1..=4).find(|&slope| !has(root) && has(&(root + &slope.into())))?;
        Some(
            &Size::from(other).plus(-start[other.index()]).scale(&slope.into())
                + &root.clone().into(),
        )
    })
}

/// The least multiple `m` of `unit` for which every root's `m`th power is one rational other than -1.
fn period_of(polynomial: &[Number], unit: usize) -> Option<(usize, Number)> {
    (2..=limits::PERIOD).filter(|period| period % unit == 0).find_map(|period| {
        let power = [vec![Number::ZERO; period], vec![Number::ONE]].concat();
        match divide(&power, polynomial).1.as_slice() {
            [factor] if !factor.is_zero() && *factor != (-1).into() => {
                Some((period, factor.clone()))
            }
            _ => None,
        }
    })
}

/// For real roots `a` and `b` of a quadratic, the rational sequences that span `a^n` and `b^n`.
fn conjugate_powers(monic: &[Number], exponent: &Size) -> Option<[Size; 2]> {
    let [constant, linear, _] = monic else { return None };
    let discriminant =
        Some(&(linear * linear) - &(constant * &4.into())).filter(Number::is_positive)?;
    let gap = Size::from(discriminant).sqrt();
    let power = |signed: &Size| {
        (signed - &linear.clone().into()).scale(&Number::ratio(1, 2)).power(exponent)
    };
    let larger = power(&gap);
    let smaller = power(&-&gap);
    Some([(&larger - &smaller).divide(&gap), &larger + &smaller])
}

type Line = Vec<(Point, Number)>;

/// The characteristic polynomial of the shortest recurrence along a line, and the samples used.
/// Berlekamp and Massey's algorithm, run modulo a prime, finds its length.
pub(super) fn recurrence(
    next: &mut dyn FnMut(usize) -> Option<(Point, Number)>,
) -> Option<(Vec<Number>, Line)> {
    let mut line: Line = Vec::new();
    let mut values: Vec<u64> = Vec::new();
    let mut current = vec![1u64];
    let mut previous = vec![1u64];
    let mut previous_error = 1;
    let mut age = 1;
    let mut order = 0;
    while values.len() < (2 * order + 4).max(8) {
        let Some(sample) = next(values.len()) else { break };
        values.push(residue(&sample.1));
        line.push(sample);
        let error =
            current.iter().zip(values.iter().rev()).fold(0, |sum, (a, b)| (sum + a * b) % PRIME);
        if error != 0 {
            let factor = PRIME - error * inverse(previous_error) % PRIME;
            let before = current.clone();
            current.resize(current.len().max(previous.len() + age), 0);
            for (value, other) in current[age..].iter_mut().zip(&previous) {
                *value = (*value + factor * other) % PRIME;
            }
            if 2 * order < values.len() {
                order = values.len() - order;
                previous = before;
                previous_error = error;
                age = 0;
            }
        }
        age += 1;
        if order > limits::RECURRENCE_ORDER {
            return None;
        }
    }
    let weights = solve(line.len().checked_sub(order)?, 2, &mut |first| {
        Some(line[first..=first + order].iter().map(|sample| sample.1.clone()).collect())
    })?;
    Some((weights.iter().map(|weight| -weight).chain([Number::ONE]).collect(), line))
}

/// An estimate of `r` for a sequence in one variable that obeys a linear recurrence and grows like `r^n`.
pub(crate) fn growth_rate(space: &Space, series: &mut Series) -> Option<f64> {
    let [variable] = *space.variables.as_slice() else { return None };
    let region = Region::sampled(space, series, Condition::TRUE);
    let start = region.data.first()?.0.clone();
    let (characteristic, line) =
        recurrence(&mut |step| region.along(series, &start, variable, step))?;
    let order = characteristic.len() - 1;
    let mut window: Vec<f64> =
        line[line.len() - order..].iter().map(|(_, value)| value.to_f64()).collect();
    let mut logarithm = 0.0;
    for step in 0..20_000 {
        window.push(
            -window
                .iter()
                .zip(&characteristic)
                .map(|(value, weight)| value * weight.to_f64())
                .sum::<f64>(),
        );
        window.remove(0);
        let norm = window.iter().map(|value| value.abs()).sum::<f64>();
        for value in &mut window {
            *value /= norm;
        }
        logarithm += if step >= 1_000 { norm.ln() / 19_000.0 } else { 0.0 };
    }
    Some(logarithm.exp()).filter(|rate| rate.is_finite() && *rate > 1.01)
}
