//! The root of a characteristic equation, exactly or between two rationals.
//!
//! Floats only suggest where to look: each end is confirmed in exact arithmetic.

use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::algebra::Number;
use crate::limits;

/// The root is `low`, which is then `high` too, or lies strictly between them.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Root {
    pub low: Number,
    pub high: Number,
}

/// The `p` for which the terms `a*b^p` add up to 1. Each `a` is positive, and `0 < b < 1`.
pub(super) fn exponent(terms: &[(Number, Number)]) -> Option<Root> {
    let estimate = |p: f64| terms.iter().map(|(a, b)| a.to_f64() * b.to_f64().powf(p)).sum();
    locate(-limits::LARGEST_EXPONENT, limits::LARGEST_EXPONENT, &estimate, &|p| {
        let mut least = Number::ZERO;
        let mut most = Number::ZERO;
        for (a, b) in terms {
            let power = rational_power(b, p)?;
            least = &least + &(a * &power.low);
            most = &most + &(a * &power.high);
        }
        Some(least.cmp(&Number::ONE)).filter(|side| *side == most.cmp(&Number::ONE))
    })
}

/// The positive `r` for which the terms `a/r^d` add up to 1. Each `a` and `d` is positive.
pub(super) fn base(terms: &[(Number, i64)]) -> Option<Root> {
    let estimate = |r: f64| terms.iter().map(|(a, d)| a.to_f64() / r.powf(*d as f64)).sum();
    locate(1.0 / limits::LARGEST_EXPONENT, limits::LARGEST_EXPONENT.powi(3), &estimate, &|r| {
        let mut sum = Number::ZERO;
        for (a, d) in terms {
            sum = &sum + &(a * &r.pow(-d)?);
        }
        Some(sum.cmp(&Number::ONE))
    })
}

/// Where a falling function is 1. `compare` sets its exact value against 1.
fn locate(
    mut left: f64,
    mut right: f64,
    estimate: &dyn Fn(f64) -> f64,
    compare: &dyn Fn(&Number) -> Option<Ordering>,
) -> Option<Root> {
    for _ in 0..80 {
        let middle = left.midpoint(right);
        (left, right) = if estimate(middle) > 1.0 { (middle, right) } else { (left, middle) };
    }
    for denominator in 1..=limits::ROOT_DENOMINATOR {
        let scaled = left * denominator as f64;
        let near = Number::ratio(scaled.round() as i64, denominator);
        if approx::abs_diff_eq!(scaled, scaled.round(), epsilon = 1e-6)
            && compare(&near) == Some(Ordering::Equal)
        {
            return Some(Root { low: near.clone(), high: near });
        }
    }
    let below = (left * limits::ROOT_PRECISION as f64).floor() as i64;
    let low = Number::ratio(below, limits::ROOT_PRECISION);
    let high = Number::ratio(below + 1, limits::ROOT_PRECISION);
    match (compare(&low)?, compare(&high)?) {
        (Ordering::Greater, Ordering::Less) => Some(Root { low, high }),
        (Ordering::Equal, _) => Some(Root { high: low.clone(), low }),
        (_, Ordering::Equal) => Some(Root { low: high.clone(), high }),
        _ => None,
    }
}

/// A positive number to a rational power.
fn rational_power(base: &Number, exponent: &Number) -> Option<Root> {
    let degree = u32::try_from(exponent.denominator().to_i64()?).ok()?;
    let whole = base.pow(exponent.floor().to_i64()?)?;
    let fraction = exponent - &exponent.floor();
    let power = base.pow((&fraction * &exponent.denominator()).to_i64()?)?.to_big();
    let above = power.numer().nth_root(degree);
    let below = power.denom().nth_root(degree);
    let part = |above: BigInt, below: &BigInt| &(&whole * &above.into()) / &below.clone().into();
    if above.pow(degree) == *power.numer() && below.pow(degree) == *power.denom() {
        let exact = part(above, &below);
        return Some(Root { low: exact.clone(), high: exact });
    }
    let unit = BigInt::from(1u64 << 32);
    let floor = (power.numer() * unit.pow(degree) / power.denom()).nth_root(degree);
    Some(Root { low: part(floor.clone(), &unit), high: part(floor + 1, &unit) })
}
