//! Products and quotients of factorials in two variables, such as the triangles of combinatorics.
//!
//! How often a prime divides such a product is linear in the factorials' exponents, so each sample
//! and each prime gives one linear equation. The rook numbers 1; 1, 1; 1, 4, 2; 1, 9, 18, 6 lead to
//! `factorial(n)^2/(factorial(k)*factorial(n - k)^2)`. That is written `binomial(n, k)^2*factorial(k)`,
//! which is also zero where it should be.

use super::fit::{combination, solve};
use super::space::{Point, Region, Space};
use crate::algebra::{Number, Operator, Size};

const PRIMES: [i64; 6] = [2, 3, 5, 7, 11, 13];

pub(super) fn fit(space: &Space, region: &Region) -> Option<Size> {
    let [n, k] = <[_; 2]>::try_from(space.variables.as_slice()).ok()?.map(Size::from);
    let samples: Vec<_> = region.data.iter().filter(|(_, value)| !value.is_zero()).collect();
    let counts = counts(&n, &k, &samples)?;
    // The unknowns: an exponent for each factorial, then for each prime those of `p`, `p^n` and `p^k`.
    let lines = [1.into(), n.clone(), k.clone()];
    let weights = solve(samples.len() * PRIMES.len(), 2 * PRIMES.len(), &mut |number| {
        let (point, value) = samples[number / PRIMES.len()];
        let prime = PRIMES[number % PRIMES.len()];
        let mut row = Vec::new();
        for count in &counts {
            row.push(in_factorial(prime, count.value_at(point)?.to_i64()?).into());
        }
        for own in PRIMES {
            for line in &lines {
                row.push(if own == prime { line.value_at(point)? } else { Number::ZERO });
            }
        }
        row.push(
            (in_integer(prime, value.numerator()) - in_integer(prime, value.denominator())).into(),
        );
        Some(row)
    })?;
    let weights: Vec<_> = weights.iter().map(Number::to_i64).collect::<Option<_>>()?;
    let (exponents, powers) = weights.split_at(counts.len());
    let mut term = with_binomials(counts.into_iter().zip(exponents.iter().copied()).collect());
    for (prime, own) in PRIMES.into_iter().zip(powers.chunks(lines.len())) {
        term = &term
            * &Size::from(prime).power(&(&n.scale(&own[1].into()) + &k.scale(&own[2].into())));
    }
    [Size::ZERO, n.clone(), k.clone(), &n + &k]
        .iter()
        .find_map(|signs| combination(&[&term * &Size::from(-1).power(signs)], &region.data, 3))
}

/// The arguments of the factorials to try. Each starts at 0 or 1 where the samples start.
fn counts(n: &Size, k: &Size, samples: &[&(Point, Number)]) -> Option<Vec<Size>> {
    let twice = |size: &Size| size.scale(&2.into());
    let least =
        |form: &Size| samples.iter().filter_map(|(point, _)| form.value_at(point)?.to_i64()).min();
    let mut counts = vec![n.clone(), k.clone(), n + k, n.plus(1), k.plus(1), (n + k).plus(1)];
    counts.extend([twice(n), twice(k)]);
    for (top, bottom) in [(n, k.clone()), (k, n.clone()), (n, twice(k)), (k, twice(n))] {
        // Only a difference that the zeros keep from falling far can be such an argument.
        let offset = -least(&(top - &bottom))?;
        let ends_there = samples
            .iter()
            .filter(|(point, _)| (top - &bottom).value_at(point) == Some((-offset).into()));
        if ends_there.count() > 2 {
            let difference = (top - &bottom).plus(offset);
            counts.extend([difference.clone(), difference.plus(1), top.plus(offset.max(0))]);
        }
    }
    let mut distinct = Vec::new();
    for count in counts {
        if !distinct.contains(&count) {
            distinct.push(count);
        }
    }
    Some(distinct)
}

/// The product of factorials to these powers. One below the line whose argument may be negative
/// becomes part of a binomial.
fn with_binomials(mut factorials: Vec<(Size, i64)>) -> Size {
    let mut product = Size::from(1);
    while let Some(place) =
        factorials.iter().position(|(count, power)| *power < 0 && !count.is_non_negative())
    {
        let (count, power) = factorials.remove(place);
        let subtracted = count.varying_terms().iter().filter(|term| term.1.is_negative());
        let bottom = -&Size::from_terms(subtracted.cloned().collect());
        let top = &count + &bottom;
        product =
            &product * &Size::apply(Operator::Binomial, &[top.clone(), bottom.clone()]).pow(-power);
        if !top.is_non_negative() {
            break;
        }
        for (argument, change) in [(top, power), (bottom, -power)] {
            match factorials.iter_mut().find(|(own, _)| *own == argument) {
                Some((_, own)) => *own += change,
                None => factorials.push((argument, change)),
            }
        }
    }
    let factor =
        |(count, power): (Size, i64)| Size::apply(Operator::Factorial, &[count]).pow(power);
    factorials.into_iter().map(factor).fold(product, |product, factor| &product * &factor)
}

/// Legendre's formula.
fn in_factorial(prime: i64, count: i64) -> i64 {
    if count < prime { 0 } else { count / prime + in_factorial(prime, count / prime) }
}

/// How often a prime divides an integer that is not zero.
pub(super) fn in_integer(prime: i64, value: Number) -> i64 {
    use num_integer::Integer;
    let mut rest = value.to_big().numer().clone();
    // The prime to the powers 1, 2, 4, ..., so that a huge value takes few divisions.
    let mut powers = vec![num_bigint::BigInt::from(prime)];
    while let Some(last) = powers.last().filter(|last| rest.is_multiple_of(last)) {
        powers.push(last * last);
    }
    let mut count = 0;
    for (place, power) in powers.iter().enumerate().rev() {
        if rest.is_multiple_of(power) {
            rest /= power;
            count += 1 << place;
        }
    }
    count
}
