//! Polynomials in one unknown, as coefficients from the constant up, and their rational roots.

use crate::algebra::Number;

/// The quotient and the remainder. The divisor's last coefficient is not zero.
pub(super) fn divide(dividend: &[Number], divisor: &[Number]) -> (Vec<Number>, Vec<Number>) {
    let mut rest = dividend.to_vec();
    let mut quotient = vec![Number::ZERO; (dividend.len() + 1).saturating_sub(divisor.len())];
    for place in (0..quotient.len()).rev() {
        quotient[place] = &rest[place + divisor.len() - 1] / &divisor[divisor.len() - 1];
        for (value, other) in rest[place..].iter_mut().zip(divisor) {
            *value = &*value - &(&quotient[place] * other);
        }
    }
    (quotient, trimmed(rest))
}

pub(super) fn trimmed(mut polynomial: Vec<Number>) -> Vec<Number> {
    while polynomial.last().is_some_and(Number::is_zero) {
        polynomial.pop();
    }
    polynomial
}

/// The monic polynomial with the same roots, each once.
pub(super) fn square_free(polynomial: &[Number]) -> Vec<Number> {
    let derivative =
        polynomial.iter().zip(0i64..).skip(1).map(|(value, power)| value * &power.into()).collect();
    let mut common = polynomial.to_vec();
    let mut next: Vec<Number> = derivative;
    while !next.is_empty() {
        (common, next) = (next.clone(), divide(&common, &next).1);
    }
    let quotient = divide(polynomial, &common).0;
    quotient.iter().map(|value| value / &quotient[quotient.len() - 1]).collect()
}

/// The rational roots with their multiplicities, and the factor that has the other roots.
pub(crate) fn rational_roots(polynomial: &[Number]) -> (Vec<(Number, usize)>, Vec<Number>) {
    let mut rest = polynomial.to_vec();
    let mut roots = Vec::new();
    let mut remove = |rest: &mut Vec<Number>, root: Number| {
        let mut count = 0;
        while rest.len() > 1
            && rest.iter().rev().fold(Number::ZERO, |sum, next| &(&sum * &root) + next).is_zero()
        {
            *rest = divide(rest, &[-&root, Number::ONE]).0;
            count += 1;
        }
        if count > 0 {
            roots.push((root, count));
        }
    };
    remove(&mut rest, Number::ZERO);
    remove(&mut rest, Number::ONE);
    let content = rest.iter().map(Number::abs).reduce(|a, b| a.gcd(&b)).unwrap_or(Number::ONE);
    if let [constant, .., leading] = rest.clone().as_slice() {
        for bottom in divisors(&(leading / &content)) {
            for top in divisors(&(constant / &content)) {
                remove(&mut rest, &top / &bottom);
                remove(&mut rest, -&(&top / &bottom));
            }
        }
    }
    (roots, rest)
}

fn divisors(value: &Number) -> Vec<Number> {
    let mut divisors = vec![Number::ONE];
    for (prime, count) in value.abs().factors() {
        let powers: Vec<_> =
            (0..=count.min(6)).filter_map(|power| prime.pow(power.into())).collect();
        divisors = powers
            .iter()
            .flat_map(|power| divisors.iter().map(move |divisor| divisor * power))
            .take(64)
            .collect();
    }
    divisors
}
