//! Linear recurrences in one argument, whose factors and first values may have parameters.
//!
//! `g(0) = 0; g(n) = p*g(n - 1) + q^n` has the particular solution `q^(n + 1)/(q - p)`. A multiple of
//! `p^n` makes it meet the first value, and `q == p` is a case of its own.

use super::products::product;
use super::sums;
use crate::algebra::{Atom, Condition, Number, Operator, Relation, Size, Variable};
use crate::check::Equation;
use crate::limits;

/// A recurrence in which only the first parameter changes.
pub(super) struct Sequence<'a> {
    n: Variable,
    /// The base cases that come before the first recursive one, by argument.
    first: Vec<(i64, Size)>,
    step: &'a Equation,
}

impl<'a> Sequence<'a> {
    pub fn of(parameters: &[Size], bases: &[&Equation], step: &'a Equation) -> Option<Self> {
        if step.calls.iter().any(|call| call.arguments[1..] != parameters[1..]) {
            return None;
        }
        let written_at = |fact: &Condition| match fact {
            Condition::Compare(Relation::Zero, size) => (&parameters[0] - size).as_i64(),
            _ => Some(0),
        };
        let places = bases.iter().filter_map(|base| base.facts.iter().filter_map(written_at).max());
        let least = places.min().unwrap_or(0).min(i32::MAX.into());
        let mut first = Vec::new();
        for at in least..least + limits::FIRST_VALUES {
            let mut cases = bases.iter().map(|base| base.at(&[at.into()]));
            match cases.find(|case| case.facts.iter().all(Condition::is_true)) {
                Some(case) => first.push((at, case.toll)),
                None if first.is_empty() => {}
                None => break,
            }
        }
        Some(Self { n: parameters[0].as_variable()?, first, step })
    }

    pub fn solution(&self) -> Option<Size> {
        let n = Size::from(self.n);
        if let [call] = self.step.calls.as_slice()
            && let Some(period @ 2..=limits::RESIDUES) = (&n - &call.arguments[0]).as_i64()
        {
            return self.by_residues(period);
        }
        let mut factors = [Size::ZERO, Size::ZERO];
        for call in &self.step.calls {
            let argument = &call.arguments[0];
            match (&n - argument).as_i64() {
                Some(back @ 1..=2) => {
                    factors[back as usize - 1] = &factors[back as usize - 1] + &call.factor;
                }
                _ if *argument == n.sqrt().floor() => return self.by_square_roots(),
                _ => return None,
            }
        }
        match &factors {
            [factor, second] if second.is_zero() => {
                Some(self.with_first_values(self.first_order(factor)?))
            }
            [first, second] if first.mentions(&|_| true) || second.mentions(&|_| true) => {
                self.second_order(first, second)
            }
            _ => None,
        }
    }

    pub fn with_first_values(&self, mut formula: Size) -> Size {
        for (at, value) in self.first.iter().rev() {
            let there = [Size::from(*at)];
            let is_equal = Condition::equal(&formula.at(&there).in_lowest_terms(), value).is_true();
            if !is_equal || formula.defined().at(&there) == Condition::FALSE {
                let is_there = Condition::equal(&self.n.into(), &there[0]);
                formula = Size::choose(is_there, value.clone(), formula);
            }
        }
        formula
    }

    fn varies(&self, size: &Size) -> bool {
        sums::varies(size, self.n)
    }

    fn before(&self, size: &Size) -> Size {
        size.at(&[Size::from(self.n).plus(-1)])
    }

    /// `f(n) = factor*f(n - period) + toll` is one sequence in `floor(n/period)` for each remainder.
    fn by_residues(&self, period: i64) -> Option<Size> {
        let n = Size::from(self.n);
        let mut formula: Option<Size> = None;
        for (at, value) in self.first.iter().rev().take(period as usize) {
            let step = self.step.at(&[n.scale(&period.into()).plus(at % period)]);
            let part =
                Sequence { n: self.n, first: vec![(at / period, value.clone())], step: &step };
            let factor = &step.calls[0].factor;
            let piece = part.first_order(factor)?.at(&[n.scale(&Number::ratio(1, period)).floor()]);
            let applies = Condition::equal(&n.modulo(&period.into()), &(at % period).into());
            formula = Some(match formula {
                Some(others) => Size::choose(applies, piece, others),
                None => piece,
            });
        }
        Some(self.with_first_values(formula?))
    }

    /// `f(n) = factor*f(n - 1) + toll`
    fn first_order(&self, factor: &Size) -> Option<Size> {
        let (start, value) = self.first.last()?;
        let through_start = |particular: &Size, homogeneous: &Size| {
            particular + &(homogeneous * &(value - &particular.at(&[(*start).into()])))
        };
        if self.varies(factor) {
            let particular = self.particular_by_division(factor)?;
            return Some(through_start(&particular, &product(factor, self.n, *start)?));
        }
        let count = Size::from(self.n).plus(-start);
        let mut particular = Size::ZERO;
        // The values of the factor for which the formula would divide by zero, each with its own formula.
        let mut resonances = Vec::new();
        for (kernel, polynomial) in sums::by_kernel(&self.step.toll, self.n) {
            if let Some(shrink) = self.before(&kernel).divide(&kernel).as_constant() {
                // The kernel is `b^n`, and `ratio` is `factor/b`.
                let ratio = factor.scale(&shrink);
                if factor.mentions(&|_| true) {
                    let base = Size::from(&Number::ONE / &shrink);
                    resonances.push((self.first_order(&base)?, base));
                }
                particular = &particular + &(&kernel * &self.particular(&ratio, &polynomial)?);
            } else if let Some(base) = self.symbolic_base(&kernel) {
                let next = &kernel.at(&[Size::from(self.n).plus(1)]) * &polynomial;
                if base == *factor {
                    particular =
                        &particular + &(&kernel * &sums::of_polynomial(&polynomial, self.n)?);
                } else if !self.varies(&polynomial) {
                    particular = &particular + &next.divide(&(&base - factor));
                    resonances.push((self.first_order(&base)?, base));
                } else {
                    return None;
                }
            } else if factor.as_i64() == Some(1) && !self.varies(&polynomial) {
                particular =
                    &particular + &(&polynomial * &sums::of_kernel(&kernel, self.n, *start)?);
            } else {
                return None;
            }
        }
        let general = through_start(&particular, &factor.power(&count));
        Some(resonances.into_iter().fold(general, |general, (special, base)| {
            Size::choose(Condition::equal(factor, &base), special, general)
        }))
    }

    /// `b` for `b^n`, where `b` has parameters. In a toll with several such kernels, each case
    /// would lead to the others without end.
    fn symbolic_base(&self, kernel: &Size) -> Option<Size> {
        let power = kernel.as_application().filter(|own| own.operator == Operator::Power)?;
        let [base, exponent] = power.arguments.as_slice() else { return None };
        let is_only = sums::by_kernel(&self.step.toll, self.n).len() == 1;
        (is_only && !self.varies(base) && !self.varies(&(exponent - &self.n.into())))
            .then(|| base.clone())
    }

    /// A polynomial `p` with `p(n) = factor(n)*p(n - 1) + toll(n)`, found from its highest term down.
    fn particular_by_division(&self, factor: &Size) -> Option<Size> {
        let n = Atom::Variable(self.n);
        let factor_terms = factor.coefficients_in(&n);
        let mut particular = Size::ZERO;
        let mut rest = self.step.toll.clone();
        for _ in 0..limits::FIRST_VALUES {
            if rest.is_zero() {
                return Some(particular);
            }
            (factor.is_polynomial() && rest.is_polynomial()).then_some(())?;
            let terms = rest.coefficients_in(&n);
            let degree = terms.len().checked_sub(factor_terms.len())?;
            let weight = terms.last()?.scale(&factor_terms.last()?.as_constant()?.pow(-1)?);
            let term = -&(&weight * &Size::from(self.n).pow(degree as i64));
            rest = &(&rest + &(factor * &self.before(&term))) - &term;
            particular = &particular + &term;
        }
        None
    }

    /// A polynomial `p` with `p(n) = ratio*p(n - 1) + toll(n)`.
    fn particular(&self, ratio: &Size, toll: &Size) -> Option<Size> {
        if ratio.as_i64() == Some(1) {
            return sums::of_polynomial(toll, self.n);
        }
        let unit = Size::content(ratio.plus(-1).terms()).pow(-1)?;
        let share = ratio.plus(-1).scale(&unit).inverse().scale(&unit);
        let mut sum = Size::ZERO;
        let mut weight = -&share;
        let mut difference = toll.clone();
        for _ in 0..limits::FIRST_VALUES {
            if difference.is_zero() {
                return Some(sum);
            }
            sum = &sum + &(&weight * &difference);
            weight = &(&weight * ratio) * &share;
            difference = &difference - &self.before(&difference);
        }
        None
    }

    /// `f(n) = first*f(n - 1) + second*f(n - 2)`, where the characteristic roots are parts of `first`.
    fn second_order(&self, first: &Size, second: &Size) -> Option<Size> {
        let [.., (start, older), (_, newer)] = self.first.as_slice() else { return None };
        if !self.step.toll.is_zero() || self.varies(first) || self.varies(second) {
            return None;
        }
        let terms = first
            .terms()
            .iter()
            .map(|(monomial, value)| Size::term(monomial.clone(), value.clone()));
        let small = (-8..=8).map(Size::from);
        let mut roots = terms.chain(small).chain([first.scale(&Number::ratio(1, 2))]);
        let a = roots.find(|root| (&(root * &(first - root)) + second).is_zero())?;
        let b = first - &a;
        let count = Size::from(self.n).plus(-start);
        let apart = &(&(newer - &(&b * older)) * &a.power(&count))
            - &(&(newer - &(&a * older)) * &b.power(&count));
        let double = &(older * &a.power(&count))
            + &(&(&count * &(newer - &(&a * older))) * &a.power(&count.plus(-1)));
        let formula = Size::choose(Condition::equal(&a, &b), double, apart.divide(&(&a - &b)));
        Some(Size::choose(Condition::equal(&count, &Size::ZERO), older.clone(), formula))
    }

    /// `f(n) = f(sqrt(n)) + toll`: each call halves the number of binary digits.
    fn by_square_roots(&self) -> Option<Size> {
        let (last, value) = self.first.last()?;
        let logarithm = |size: Size| Size::apply(Operator::FloorLog, &[size, 2.into()]);
        let depth = |size: Size| logarithm(logarithm(size));
        let calls = (&depth(self.n.into()) - &depth((last + 1).into())).plus(1);
        let is_base = Condition::at_least(&(*last).into(), &self.n.into());
        Some(Size::choose(is_base, value.clone(), value + &(&self.step.toll * &calls)))
    }
}
