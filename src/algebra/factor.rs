//! Finds the linear factors that a person would pull out of a polynomial.

use super::{Atom, Monomial, Number, Operator, Size};

/// A constant, and factors with their multiplicities, whose product is `size`.
pub(super) fn factorise(size: &Size) -> (Number, Vec<(Size, i32)>) {
    let mut constant = Size::content(size.terms());
    let mut rest = size.scale(&(&Number::ONE / &constant));
    let mut atoms: Vec<Atom> = rest.atoms().cloned().collect();
    atoms.sort();
    atoms.dedup();
    let mut factors = Vec::new();
    for atom in &atoms {
        let common =
            rest.terms().iter().map(|(monomial, _)| monomial.exponent(atom)).min().unwrap_or(0);
        if common > 0 {
            let lower = |(other, exponent): &(Atom, i32)| {
                (other.clone(), exponent - if other == atom { common } else { 0 })
            };
            let terms = rest.terms().iter().map(|(monomial, value)| {
                (
                    Monomial(monomial.0.iter().map(lower).filter(|factor| factor.1 != 0).collect()),
                    value.clone(),
                )
            });
            rest = Size::from_terms(terms.collect());
            factors.push((atom.clone().into(), common));
        }
    }
    if rest.is_polynomial()
        && (2..=24).contains(&rest.degree())
        && atoms.len() <= 4
        && rest.terms().len() <= 200
    {
        let variables: Vec<_> = rest.variables().into_iter().map(Atom::Variable).collect();
        for (place, atom) in variables.iter().enumerate() {
            for (multiple, offset) in offsets(&variables[place + 1..]) {
                let root = offset.scale(&Number::ratio(-1, multiple));
                let mut count = 0;
                while rest.degree() > 0
                    && let Some(quotient) = divide(&rest, atom, &root)
                {
                    rest = quotient.scale(&Number::ratio(1, multiple));
                    count += 1;
                }
                if count > 0 {
                    factors
                        .push((&Size::from(atom.clone()).scale(&multiple.into()) + &offset, count));
                }
            }
        }
    }
    match rest.as_constant() {
        Some(value) => constant = &constant * &value,
        None => factors.push((rest, 1)),
    }
    (constant, factors)
}

/// The `(a, b)` of each factor `a*x + b` to try.
fn offsets(later: &[Atom]) -> Vec<(i64, Size)> {
    let mut offsets: Vec<(i64, Size)> =
        (1..=12).flat_map(|step| [-step, step]).map(|offset| (1, offset.into())).collect();
    offsets.extend(
        [(2, -1), (2, 1), (2, 3), (2, 5), (3, -1), (3, 1), (3, 2)].map(|(a, b)| (a, Size::from(b))),
    );
    for other in later.iter().cloned().map(Size::from) {
        offsets.extend(
            [0, -1, 1]
                .into_iter()
                .flat_map(|step| [(1, other.plus(step)), (1, (-&other).plus(step))]),
        );
    }
    offsets
}

/// The exact quotient by `atom - root`, by Horner's rule.
fn divide(size: &Size, atom: &Atom, root: &Size) -> Option<Size> {
    // A root must be one at this arbitrary point too, which is far cheaper to test.
    let elsewhere =
        |variable: super::Variable| Some(Number::from(variable.index() as i64 * 6 + 17));
    let at_root = root.evaluate(&elsewhere).ok();
    let probe = size.evaluate(&|variable| {
        if Atom::Variable(variable) == *atom { at_root.clone() } else { elsewhere(variable) }
    });
    if !probe.ok()?.is_zero() {
        return None;
    }
    let mut quotient = Size::ZERO;
    let mut carry = Size::ZERO;
    for coefficient in size.coefficients_in(atom).iter().rev() {
        quotient = &(&quotient * &atom.clone().into()) + &carry;
        carry = &(&carry * root) + coefficient;
    }
    carry.is_zero().then_some(quotient)
}

impl Size {
    /// What is above the line and what is below it, once all terms are over one.
    pub fn as_fraction(&self) -> (Size, Size) {
        let mut above = self.clone();
        let mut below = Size::from(1);
        for atom in self.atoms() {
            let inverse = atom.application().filter(|own| own.operator == Operator::Inverse);
            let Some(divisor) = inverse.map(|own| &own.arguments[0]) else { continue };
            let powers = above.coefficients_in(atom);
            above = powers.iter().fold(Size::ZERO, |sum, next| &(&sum * divisor) + next);
            below = &below * &divisor.pow(powers.len() as i64 - 1);
        }
        (above, below)
    }

    /// With each factor cancelled that is both above and below the line. It may have a value where
    /// this formula has none.
    pub fn in_lowest_terms(&self) -> Size {
        let mut size = self.clone();
        for atom in self.atoms() {
            let Some(inverse) = atom.application().filter(|own| own.operator == Operator::Inverse)
            else {
                continue;
            };
            let mut powers = size.coefficients_in(atom);
            while let [.., _, highest] = powers.as_slice()
                && let Some((quotient, remainder)) = highest.divided_by(&inverse.arguments[0])
                && remainder.is_zero()
            {
                powers.pop();
                let last = powers.len() - 1;
                powers[last] = &powers[last] + &quotient;
            }
            let inverse = Size::from(atom.clone());
            size = powers.iter().rev().fold(Size::ZERO, |sum, next| &(&sum * &inverse) + next);
        }
        size
    }

    /// The quotient and the remainder, by a divisor that is linear in its last atom, with a constant slope.
    pub fn divided_by(&self, divisor: &Size) -> Option<(Size, Size)> {
        let atom = divisor.atoms().last()?;
        let mut terms = self.terms().iter().chain(divisor.terms());
        if terms.any(|(monomial, _)| monomial.exponent(atom) < 0) {
            return None;
        }
        let [offset, slope] = &divisor.coefficients_in(atom)[..] else { return None };
        let share = slope.as_constant()?.pow(-1)?;
        let mut coefficients = self.coefficients_in(atom);
        let mut quotient = Size::ZERO;
        let mut rest = coefficients.pop()?;
        for next in coefficients.iter().rev() {
            let digit = rest.scale(&share);
            quotient = &(&quotient * &atom.clone().into()) + &digit;
            rest = next - &(&digit * offset);
        }
        Some((quotient, rest))
    }
}
