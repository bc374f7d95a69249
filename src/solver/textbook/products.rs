//! Closed forms of products over `n`.
//!
//! A factor `n + a` gives a factorial. Over a factor `n + b` it gives a binomial, or if the two are
//! close, all but a few factors cancel: the product of `(2*n + 1)/(2*n - 1)` is `2*n + 1`.

use super::sums::{at, by_kernel, of_polynomial, varies};
use crate::algebra::{Atom, Number, Operator, Size, Variable};
use crate::guess::rational_roots;
use crate::limits;

/// The product from `start + 1` to `n` of a rational function, times powers with polynomial exponents.
pub(super) fn product(factor: &Size, n: Variable, start: i64) -> Option<Size> {
    let (above, below) = factor.as_fraction();
    let [(kernel, above)] = &by_kernel(&above, n)[..] else { return None };
    let mut product = if varies(&below, n) || above.coefficients_in(&Atom::Variable(n)).len() > 2 {
        of_fraction(above, &below, n, start)?
    } else {
        of_line(&above.divide(&below), n, start)?
    };
    for (atom, times) in &kernel.terms().first()?.0.0 {
        let power = atom.application().filter(|own| own.operator == Operator::Power)?;
        let sum = of_polynomial(&power.arguments[1].scale(&i64::from(*times).into()), n)?;
        product = &product * &power.arguments[0].power(&(&sum - &at(&sum, n, &start.into())));
    }
    Some(product)
}

fn factorial(size: &Size) -> Size {
    Size::apply(Operator::Factorial, std::slice::from_ref(size))
}

/// The line may have parameters.
fn of_line(line: &Size, n: Variable, start: i64) -> Option<Size> {
    let count = Size::from(n).plus(-start);
    match line.coefficients_in(&Atom::Variable(n)).as_slice() {
        [constant] => Some(constant.power(&count)),
        [_, slope] => {
            let top = line.divide(&slope.as_constant()?.into());
            let falling = match &top - &count {
                below if below.as_i64() >= Some(0) => factorial(&top).divide(&factorial(&below)),
                _ => &factorial(&count) * &Size::apply(Operator::Binomial, &[top, count.clone()]),
            };
            Some(&slope.power(&count) * &falling)
        }
        _ => None,
    }
}

fn of_fraction(above: &Size, below: &Size, n: Variable, start: i64) -> Option<Size> {
    let (leading, tops) = linear_factors(above, n)?;
    let (divisor, mut bottoms) = linear_factors(below, n)?;
    let shifted = |offset: &Number| &Size::from(n) + &offset.clone().into();
    // Each part is right up to a constant factor, which is settled at the end.
    let mut term = Size::from(&leading / &divisor).power(&n.into());
    for top in &tops {
        let gaps = bottoms
            .iter()
            .enumerate()
            .filter_map(|(place, own)| Some(((top - own).to_i64()?, place)));
        let Some((gap, place)) = gaps.min_by_key(|(gap, _)| gap.abs()) else {
            term = &term * &factorial(&shifted(top));
            continue;
        };
        let bottom = bottoms.remove(place);
        let [low, high] = [top.min(&bottom), top.max(&bottom)].map(shifted);
        let left = if gap.abs() <= limits::RATIO_DEGREE as i64 {
            (1..=gap.abs()).map(|step| low.plus(step)).collect()
        } else if top.is_negative() && top < &bottom {
            // The factors `a - n` fall to zero, as they do along a row of Pascal's triangle.
            let row = Size::apply(Operator::Binomial, &[(-gap - 1).into(), high]);
            term = &(&term * &row) * &Size::from(-1).power(&n.into());
            continue;
        } else {
            vec![Size::apply(Operator::Binomial, &[high, low])]
        };
        term = left
            .iter()
            .fold(term, |term, own| if gap > 0 { &term * own } else { term.divide(own) });
    }
    for bottom in &bottoms {
        term = term.divide(&factorial(&shifted(bottom)));
    }
    let first = at(&term, n, &start.into()).as_constant()?;
    Some(term.scale(&first.pow(-1)?))
}

/// The leading coefficient, and the `c` of each factor `n + c`, if the polynomial has no other.
fn linear_factors(polynomial: &Size, n: Variable) -> Option<(Number, Vec<Number>)> {
    let coefficients = polynomial.coefficients_in(&Atom::Variable(n));
    let coefficients: Vec<_> = coefficients.iter().map(Size::as_constant).collect::<Option<_>>()?;
    let (roots, rest) = rational_roots(&coefficients);
    let [leading] = &rest[..] else { return None };
    let offsets = roots.iter().flat_map(|(root, count)| std::iter::repeat_n(-root, *count));
    Some((leading.clone(), offsets.collect()))
}
