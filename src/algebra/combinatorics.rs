//! The binomial and falling-power bases, and the simplices of points that go with them.

use super::{Atom, Monomial, Number, Size};

/// `binomial(top, count)` as a polynomial in `top`.
pub(crate) fn binomial(top: &Size, count: usize) -> Size {
    (0..count as i64).fold(Size::from(1), |product, step| {
        (&product * &top.plus(-step)).scale(&Number::ratio(1, step + 1))
    })
}

/// Every way to write `total` as an ordered sum of `parts` natural numbers.
pub(crate) fn layer(parts: usize, total: usize) -> Vec<Vec<usize>> {
    if parts <= 1 {
        return if parts == 1 || total == 0 { vec![vec![total; parts]] } else { Vec::new() };
    }
    let mut all = Vec::new();
    for last in 0..=total {
        for mut rest in layer(parts - 1, total - last) {
            rest.push(last);
            all.push(rest);
        }
    }
    all
}

/// How many points the layers up to `degree` hold.
pub(crate) fn count(parts: usize, degree: usize) -> usize {
    (1..=degree).fold(1usize, |count, step| count.saturating_mul(parts + step) / step)
}

/// The same polynomial with `x^k` standing for `x*(x - 1)*...*(x - k + 1)`, for chosen atoms.
///
/// Falling powers of a natural number are never negative, so `n^3 - n^2` shows its sign here.
pub(crate) fn in_falling_powers(size: &Size, chosen: &dyn Fn(&Atom) -> bool) -> Size {
    let mut terms = Vec::new();
    for (monomial, coefficient) in size.terms() {
        let mut partial = vec![(Monomial::default(), coefficient.clone())];
        for (atom, exponent) in &monomial.0 {
            let parts: Vec<_> = if *exponent > 1 && chosen(atom) {
                (1..).zip(stirling(*exponent as usize)).collect()
            } else {
                vec![(*exponent, Number::ONE)]
            };
            let extend = |(monomial, value): &(Monomial, Number),
                          (power, factor): &(i32, Number)| {
                let mut longer = monomial.clone();
                longer.0.push((atom.clone(), *power));
                (longer, value * factor)
            };
            partial = partial
                .iter()
                .flat_map(|term| parts.iter().map(move |part| extend(term, part)))
                .collect();
        }
        terms.append(&mut partial);
    }
    Size::from_terms(terms)
}

/// The Stirling numbers of the second kind `S(n, 1)` to `S(n, n)`.
fn stirling(n: usize) -> Vec<Number> {
    let mut row = vec![Number::ONE];
    for length in 2..=n {
        row.push(Number::ZERO);
        for k in (1..length).rev() {
            row[k] = &(&row[k] * &Number::from(k as i64 + 1)) + &row[k - 1];
        }
    }
    row
}
