//! Closed forms of sums over `n`.

use super::products;
use crate::algebra::{
    Atom, Condition, Monomial, Number, Operator, Relation, Size, Variable, combinatorics,
};
use crate::limits;

pub(super) fn at(size: &Size, n: Variable, value: &Size) -> Size {
    size.substitute(&|variable| (variable == n).then(|| value.clone()))
}

pub(super) fn varies(size: &Size, n: Variable) -> bool {
    size.mentions(&|variable| variable == n)
}

/// The terms as pairs of a kernel, which is a product of functions of `n`, and a polynomial in `n`.
pub(super) fn by_kernel(size: &Size, n: Variable) -> Vec<(Size, Size)> {
    let mut parts: Vec<(Size, Size)> = Vec::new();
    for (monomial, coefficient) in size.terms() {
        let is_kernel = |(atom, _): &(Atom, i32)| {
            atom.application().is_some() && varies(&atom.clone().into(), n)
        };
        let (inside, outside) = monomial.0.iter().cloned().partition(is_kernel);
        let kernel = Size::term(Monomial(inside), Number::ONE);
        let rest = Size::term(Monomial(outside), coefficient.clone());
        match parts.iter_mut().find(|part| part.0 == kernel) {
            Some(part) => part.1 = &part.1 + &rest,
            None => parts.push((kernel, rest)),
        }
    }
    parts
}

/// The sum of a polynomial from 1 to `n`, by Newton's forward differences.
pub(super) fn of_polynomial(polynomial: &Size, n: Variable) -> Option<Size> {
    let mut sum = Size::ZERO;
    let mut difference = polynomial.clone();
    for degree in 1..limits::FIRST_VALUES as usize {
        if difference.is_zero() {
            return Some(sum);
        }
        sum =
            &sum + &(&at(&difference, n, &1.into()) * &combinatorics::binomial(&n.into(), degree));
        difference = &at(&difference, n, &Size::from(n).plus(1)) - &difference;
    }
    None
}

/// Up to a constant, the sum from `start + 1` to `n` of reciprocals, of logarithms, of binomials, or
/// of a term that differs once in each period.
pub(super) fn of_kernel(kernel: &Size, n: Variable, start: i64) -> Option<Size> {
    let Some(application) = kernel.as_application() else { return of_alternating_row(kernel, n) };
    let arguments = &application.arguments;
    let is_shifted = !varies(&(&arguments[0] - &n.into()), n);
    match &application.operator {
        Operator::Inverse if is_shifted => Some(Size::apply(Operator::Harmonic, arguments)),
        Operator::Log => {
            let product = if is_shifted {
                Size::apply(Operator::Factorial, &arguments[..1])
            } else {
                products::product(&arguments[0], n, start)?
            };
            Some(Size::apply(Operator::Log, &[product, arguments[1].clone()]))
        }
        // Down a column or a diagonal of Pascal's triangle.
        Operator::Binomial if is_shifted => {
            let bottom = arguments[1].plus((!varies(&arguments[1], n)).into());
            Some(Size::apply(Operator::Binomial, &[arguments[0].plus(1), bottom]))
        }
        Operator::If(Condition::Compare(relation @ (Relation::Zero | Relation::NonZero), test)) => {
            let mut applications = test.atoms().filter_map(Atom::application);
            let floor = applications.find(|own| own.operator == Operator::Floor)?;
            let period = Size::content(floor.arguments[0].terms()).denominator().to_i64()?;
            let is_hit =
                |place: &i64| test.value_at(&[*place]).is_some_and(|value| value.is_zero());
            let hit = (0..period.min(1 << 16)).find(is_hit)?;
            let hits = Size::from(n).plus(-hit).scale(&Number::ratio(1, period)).floor();
            let rare = usize::from(*relation == Relation::NonZero);
            let usual = &arguments[1 - rare];
            Some(&(usual * &n.into()) + &(&(&arguments[rare] - usual) * &hits))
        }
        _ => None,
    }
}

/// The sums of `(-1)^n*binomial(m, n)` are the same terms of the row above.
fn of_alternating_row(kernel: &Size, n: Variable) -> Option<Size> {
    let sign = Size::from(-1).power(&n.into());
    let unsigned = kernel * &sign;
    let binomial = unsigned.as_application().filter(|own| own.operator == Operator::Binomial)?;
    let [top, bottom] = binomial.arguments.as_slice() else { return None };
    let is_row = !varies(top, n) && !varies(&(bottom - &n.into()), n);
    is_row.then(|| &sign * &Size::apply(Operator::Binomial, &[top.plus(-1), bottom.clone()]))
}
