//! Powers, roots and inverses in normal form.
//!
//! A rational base is split into primes and the exponent into its terms, so that `4^(n + 1)` and
//! `4*2^n*2^n` are the same polynomial in the atom `2^n`. A quadratic surd such as
//! `(1 + sqrt(5))/2` stays whole as a base, and arithmetic on it is exact.

use super::{Atom, Monomial, Number, Operator, Size};
use crate::limits;

impl Size {
    pub fn pow(&self, exponent: i64) -> Size {
        let unexpanded = || Size::opaque(Operator::Power, vec![self.clone(), exponent.into()]);
        if let Some(base) = self.as_constant() {
            return base.pow(exponent).map_or_else(unexpanded, Size::from);
        }
        if exponent < 0 {
            return exponent
                .checked_neg()
                .map_or_else(unexpanded, |positive| self.inverse().pow(positive));
        }
        if exponent == 1 {
            return self.clone();
        }
        let mut result = Size::from(1);
        let mut square = self.clone();
        let mut rest = exponent;
        while rest > 0 {
            if rest & 1 == 1 {
                let Some(product) = result.expanded_product(&square) else { return unexpanded() };
                result = product;
            }
            rest >>= 1;
            if rest > 0 {
                let Some(product) = square.expanded_product(&square) else { return unexpanded() };
                square = product;
            }
        }
        result
    }

    pub fn power(&self, exponent: &Size) -> Size {
        let unexpanded = |base: &Size, exponent: &Size| {
            Size::opaque(Operator::Power, vec![base.clone(), exponent.clone()])
        };
        if let Some(whole) = exponent.as_i64() {
            return self.pow(whole);
        }
        if let Some(halves) = exponent.scale(&2.into()).as_i64() {
            return self.sqrt().pow(halves);
        }
        let constant = self.as_constant();
        if constant.as_ref().is_some_and(Number::is_one) {
            return 1.into();
        }
        if self.is_zero() && exponent.is_non_negative() {
            return Size::choose(
                super::Condition::equal(exponent, &Size::ZERO),
                1.into(),
                Size::ZERO,
            );
        }
        let splits = match &constant {
            Some(base) => base.is_positive() || base.is_negative() && exponent.sort().is_integer(),
            None => self.is_surd() && exponent.sort().is_integer(),
        };
        let whole = exponent.whole_part();
        let small = |value: &Number| {
            value.to_i64().is_some_and(|count| count.abs() <= i64::from(limits::DEGREE) / 64)
        };
        if !splits || !whole.varying_terms().iter().all(|(_, value)| small(value)) {
            return unexpanded(self, exponent);
        }
        let Some(shift) = whole.constant_term().to_i64().filter(|shift| shift.abs() <= 4096) else {
            return unexpanded(self, exponent);
        };
        let mut result = self.pow(shift);
        for (monomial, multiple) in whole.varying_terms() {
            let variable = Size::term(monomial.clone(), Number::ONE);
            let multiple = multiple.to_i64().unwrap_or(0) as i32;
            for (base, count) in self.prime_bases() {
                let count = if base.as_i64() == Some(-1) {
                    (count * multiple).rem_euclid(2)
                } else {
                    count * multiple
                };
                if let Some(atom) = unexpanded(&base, &variable).as_atom().filter(|_| count != 0) {
                    result = &result * &Size::term(Monomial::of(atom.clone(), count), Number::ONE);
                }
            }
        }
        let rest = exponent - &whole;
        if rest.is_zero() { result } else { &result * &unexpanded(self, &rest) }
    }

    fn prime_bases(&self) -> Vec<(Size, i32)> {
        let Some(base) = self.as_constant() else { return vec![(self.clone(), 1)] };
        let sign = base.is_negative().then(|| (Number::from(-1), 1));
        let above = base.numerator().abs().factors();
        let below = base.denominator().factors().into_iter().map(|(prime, count)| (prime, -count));
        sign.into_iter()
            .chain(above)
            .chain(below)
            .map(|(prime, count)| (prime.into(), count))
            .collect()
    }

    pub fn sqrt(&self) -> Size {
        let Some(value) = self.as_constant().filter(|value| !value.is_negative()) else {
            return Size::opaque(Operator::Sqrt, vec![self.clone()]);
        };
        if let Some(root) = value.sqrt() {
            return root.into();
        }
        let mut outside = &Number::ONE / &value.denominator();
        let mut inside = Number::ONE;
        for (prime, count) in (&value.numerator() * &value.denominator()).factors() {
            for _ in 0..count / 2 {
                outside = &outside * &prime;
            }
            if count % 2 == 1 {
                inside = &inside * &prime;
            }
        }
        Size::opaque(Operator::Sqrt, vec![inside.into()]).scale(&outside)
    }

    /// Whether this is `a + b*sqrt(d)` for rationals `a`, `b` and `d`, and irrational.
    pub fn is_surd(&self) -> bool {
        match self.varying_terms() {
            [(Monomial(atoms), _)] => matches!(atoms.as_slice(), [(Atom::Application(root), 1)]
                if root.operator == Operator::Sqrt && root.constant_square().is_some_and(|square| square.sqrt().is_none())),
            _ => false,
        }
    }

    pub fn inverse(&self) -> Size {
        if self.is_surd() {
            let conjugate = &Size::from(self.constant_term()) - &self.without_constant();
            if let Some(norm) = (self * &conjugate).as_constant() {
                return conjugate.scale(&(&Number::ONE / &norm));
            }
        }
        let [(monomial, coefficient)] = self.terms() else {
            return Size::opaque(Operator::Inverse, vec![self.clone()]);
        };
        let mut result = Size::from(&Number::ONE / coefficient);
        for (atom, exponent) in &monomial.0 {
            let never_zero = atom.application().is_some_and(|own| {
                own.constant_base().is_some_and(|base| base.is_positive())
                    || own.operator == Operator::Power && own.arguments[0].is_surd()
            });
            let base = Size::from(atom.clone());
            let factor = if never_zero {
                Size::term(Monomial::of(atom.clone(), -exponent), Number::ONE)
            } else if let Some(square) = atom.application().and_then(|root| root.constant_square())
            {
                base.scale(&(&Number::ONE / &square))
            } else {
                Size::opaque(Operator::Inverse, vec![base]).pow((*exponent).into())
            };
            result = &result * &factor;
        }
        result
    }
}
