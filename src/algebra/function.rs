//! The functions of the formula language, with the simplifications that always hold.

use std::sync::Arc;

use borsh::{BorshDeserialize, BorshSerialize};

use super::{Atom, Condition, Monomial, Number, Size, Sort, combinatorics};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, BorshSerialize, BorshDeserialize)]
pub(crate) enum Operator {
    /// A base and an exponent.
    Power,
    Factorial,
    Binomial,
    Min,
    Max,
    If(Condition),
    Floor,
    /// An argument and a base, as for the next two.
    Log,
    FloorLog,
    CeilLog,
    Sqrt,
    /// `1 + 1/2 + ... + 1/n`
    Harmonic,
    Inverse,
    /// A product too large to multiply out.
    Product,
    /// No value: the inner size of an empty list.
    Blank,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, BorshSerialize, BorshDeserialize)]
pub(crate) struct Application {
    pub operator: Operator,
    pub arguments: Vec<Size>,
    pub sort: Sort,
    pub(super) weight: usize,
}

impl Application {
    pub fn each_size(&self, visit: &mut dyn FnMut(&Size)) {
        if let Operator::If(condition) = &self.operator {
            condition.each_size(visit);
        }
        self.arguments.iter().for_each(visit);
    }

    /// For `min`, `max` and `if`: when the value is the first argument rather than the second.
    pub fn selector(&self) -> Option<Condition> {
        match (&self.operator, self.arguments.as_slice()) {
            (Operator::If(condition), _) => Some(condition.clone()),
            (Operator::Min, [a, b]) => Some(Condition::at_least(b, a)),
            (Operator::Max, [a, b]) => Some(Condition::at_least(a, b)),
            _ => None,
        }
    }

    /// The base of `c^e` for a rational `c`.
    pub fn constant_base(&self) -> Option<Number> {
        (self.operator == Operator::Power).then(|| self.arguments[0].as_constant()).flatten()
    }

    pub(super) fn constant_square(&self) -> Option<Number> {
        match self.operator {
            Operator::Sqrt => self.arguments[0].as_constant().filter(Number::is_positive),
            Operator::Power if self.arguments[0].as_i64() == Some(-1) && self.sort.is_integer() => {
                Some(Number::ONE)
            }
            _ => None,
        }
    }

    pub(super) fn replaced(&self, value: &dyn Fn(&Atom) -> Option<Size>) -> Option<Size> {
        let mut operator = None;
        if let Operator::If(condition) = &self.operator {
            match condition.replaced(value) {
                Some(Condition::Constant(holds)) => {
                    return Some(self.arguments[usize::from(!holds)].replace(value));
                }
                changed => operator = changed.map(Operator::If),
            }
        }
        let changes: Vec<_> =
            self.arguments.iter().map(|argument| argument.replaced(value)).collect();
        if operator.is_none() && changes.iter().all(Option::is_none) {
            return None;
        }
        let arguments = changes
            .into_iter()
            .zip(&self.arguments)
            .map(|(new, old)| new.unwrap_or_else(|| old.clone()));
        Some(Size::apply(
            operator.unwrap_or_else(|| self.operator.clone()),
            &arguments.collect::<Vec<_>>(),
        ))
    }
}

impl Size {
    pub fn apply(operator: Operator, arguments: &[Size]) -> Size {
        match (operator, arguments) {
            (Operator::If(condition), [a, b]) => Size::choose(condition, a.clone(), b.clone()),
            _ if arguments.iter().any(Size::is_blank) => Size::blank(),
            (Operator::Power, [base, exponent]) => base.power(exponent),
            (Operator::Min, [a, b]) => a.lesser(b),
            (Operator::Max, [a, b]) => a.greater(b),
            (Operator::Floor, [x]) => x.floor(),
            (Operator::Sqrt, [x]) => x.sqrt(),
            (Operator::Inverse, [x]) => x.inverse(),
            (Operator::Product, [a, b]) => a * b,
            (Operator::Binomial, [n, k]) if matches!(k.as_i64(), Some(0..=32)) => {
                combinatorics::binomial(n, k.as_i64().unwrap_or(0) as usize)
            }
            (operator, _) => {
                let size = Size::opaque(operator, arguments.to_vec());
                size.evaluate(&|_| None).map_or(size, Size::from)
            }
        }
    }

    /// The application as it stands.
    pub fn opaque(operator: Operator, arguments: Vec<Size>) -> Size {
        let sorts: Vec<_> = arguments.iter().map(Size::sort).collect();
        let all = sorts.iter().fold(Sort::Natural, |a, b| a.join(*b));
        let sort = match operator {
            Operator::Power if sorts[1] == Sort::Natural => sorts[0],
            Operator::Power => Sort::of(false, sorts[0].is_non_negative()),
            Operator::Factorial => Sort::Natural,
            Operator::Max => {
                Sort::of(all.is_integer(), sorts.iter().any(|sort| sort.is_non_negative()))
            }
            Operator::Floor => Sort::of(true, all.is_non_negative()),
            Operator::FloorLog | Operator::CeilLog => Sort::of(true, sorts[0].is_integer()),
            Operator::Binomial => Sort::of(sorts[0].is_integer(), sorts[0] == Sort::Natural),
            Operator::Min | Operator::If(_) | Operator::Product => all,
            Operator::Sqrt | Operator::Harmonic => Sort::NonNegative,
            Operator::Inverse => Sort::of(false, all.is_non_negative()),
            Operator::Log | Operator::Blank => Sort::Rational,
        };
        let mut application = Application { operator, arguments, sort, weight: 1 };
        let mut weight = 1usize;
        application.each_size(&mut |size| weight = weight.saturating_add(size.weight()));
        application.weight = weight;
        Atom::Application(Arc::new(application)).into()
    }

    pub fn blank() -> Size {
        Size::opaque(Operator::Blank, Vec::new())
    }

    pub fn is_blank(&self) -> bool {
        self.atoms()
            .filter_map(Atom::application)
            .any(|application| application.operator == Operator::Blank)
    }

    /// `if condition then yes else no`.
    pub fn choose(condition: Condition, yes: Size, no: Size) -> Size {
        match condition {
            Condition::Constant(true) => yes,
            Condition::Constant(false) => no,
            _ if yes == no => yes,
            condition => {
                // Tests that both sides share move out, so that a chain of tests is a sum and not a tree.
                let is_test = |atom: &Atom| {
                    atom.application()
                        .is_some_and(|application| matches!(application.operator, Operator::If(_)))
                };
                let common = Size::from_terms(
                    yes.terms()
                        .iter()
                        .filter(|term| no.terms().binary_search(term).is_ok())
                        .cloned()
                        .collect(),
                );
                if !common.atoms().any(is_test) {
                    return Size::opaque(Operator::If(condition), vec![yes, no]);
                }
                &common + &Size::choose(condition, &yes - &common, &no - &common)
            }
        }
    }

    pub fn lesser(&self, other: &Size) -> Size {
        self.extreme(other, Operator::Min)
    }

    pub fn greater(&self, other: &Size) -> Size {
        self.extreme(other, Operator::Max)
    }

    fn extreme(&self, other: &Size, operator: Operator) -> Size {
        if self.is_blank() || other.is_blank() {
            return Size::blank();
        }
        let least = operator == Operator::Min;
        let difference = self - other;
        if difference.is_non_negative() || difference.is_non_positive() {
            return if difference.is_non_negative() == least { other } else { self }.clone();
        }
        // In max(max(a, b) + c, d), an inner argument may settle the matter or be outdone.
        for (nested, plain) in [(self, other), (other, self)] {
            let varying = nested.without_constant();
            let Some(inner) =
                varying.as_application().filter(|application| application.operator == operator)
            else {
                continue;
            };
            let offset = Size::from(nested.constant_term());
            for (place, argument) in inner.arguments.iter().enumerate() {
                let lead = &(argument + &offset) - plain;
                let lead = if least { -&lead } else { lead };
                if lead.is_non_negative() {
                    return nested.clone();
                } else if lead.is_non_positive() {
                    return (&inner.arguments[1 - place] + &offset).extreme(plain, operator);
                }
            }
        }
        let mut arguments = vec![self.clone(), other.clone()];
        arguments.sort_by_cached_key(|size| {
            (size.as_constant().is_some(), size.without_constant(), size.clone())
        });
        Size::opaque(operator, arguments)
    }

    /// Whole multiples of integers move out of the brackets, so equal floors have one form.
    pub fn floor(&self) -> Size {
        if let Some(log) =
            self.as_application().filter(|application| application.operator == Operator::Log)
            && log.arguments[1].as_i64().is_some_and(|base| base >= 2)
        {
            return Size::apply(Operator::FloorLog, &log.arguments);
        }
        let negated = -self;
        if let Some(log) =
            negated.as_application().filter(|application| application.operator == Operator::Log)
            && log.arguments[1].as_i64().is_some_and(|base| base >= 2)
        {
            return -&Size::apply(Operator::CeilLog, &log.arguments);
        }
        if self.is_integer_valued() {
            return self.clone();
        }
        let whole = self.whole_part();
        let rest = self - &whole;
        if rest.as_constant().is_some() {
            whole
        } else if whole.is_zero() {
            Size::opaque(Operator::Floor, vec![rest])
        } else {
            &whole + &rest.floor()
        }
    }

    pub fn ceil(&self) -> Size {
        let step = Size::content(self.terms()).gcd(&Number::ONE);
        if self.terms().iter().all(|(monomial, _)| monomial.sort().is_integer()) {
            return (self + &Size::from(&Number::ONE - &step)).floor();
        }
        -&(-self).floor()
    }

    /// The integer monomials with their coefficients rounded down.
    pub(super) fn whole_part(&self) -> Size {
        let integers = self.terms().iter().filter(|(monomial, _)| monomial.sort().is_integer());
        Size::from_terms(
            integers.map(|(monomial, value)| (monomial.clone(), value.floor())).collect(),
        )
    }

    /// Also true of `n*(n + 1)/2`, whose coefficients in the binomial basis are integers.
    pub fn is_integer_valued(&self) -> bool {
        if self.sort().is_integer() {
            return true;
        }
        let factorials = |monomial: &Monomial| {
            let factors = monomial.0.iter().flat_map(|(_, exponent)| 1..=i64::from(*exponent));
            factors.fold(Number::ONE, |product, factor| &product * &factor.into())
        };
        (2..=20).contains(&self.degree())
            && self.terms().iter().all(|(monomial, _)| monomial.sort().is_integer())
            && combinatorics::in_falling_powers(self, &|_| true)
                .terms()
                .iter()
                .all(|(monomial, value)| (value * &factorials(monomial)).is_integer())
    }

    pub fn divide(&self, divisor: &Size) -> Size {
        self * &divisor.inverse()
    }

    /// The remainder of division rounded down.
    pub fn modulo(&self, divisor: &Size) -> Size {
        self - &(divisor * &self.divide(divisor).floor())
    }

    pub fn abs(&self) -> Size {
        self.greater(&-self)
    }

    /// Where the formula has a value: no division by zero, no logarithm of zero, and so on.
    pub fn defined(&self) -> Condition {
        self.requirement(&|application| {
            let zero = Size::ZERO;
            let arguments = &application.arguments;
            let whole = |size: &Size| Condition::equal(&size.floor(), size);
            match application.operator {
                Operator::Inverse => Condition::equal(&arguments[0], &zero).not(),
                Operator::Sqrt => Condition::at_least(&arguments[0], &zero),
                Operator::Factorial | Operator::Harmonic => {
                    Condition::at_least(&arguments[0], &zero).and(whole(&arguments[0]))
                }
                Operator::Binomial => whole(&arguments[1]),
                Operator::Log | Operator::FloorLog | Operator::CeilLog => {
                    Condition::above(&arguments[0], &zero)
                        .and(Condition::above(&arguments[1], &1.into()))
                }
                Operator::Power if arguments[0].is_surd() && arguments[1].is_integer_valued() => {
                    Condition::TRUE
                }
                Operator::Power => Condition::any(vec![
                    Condition::above(&arguments[0], &zero),
                    whole(&arguments[1]).and(
                        Condition::equal(&arguments[0], &zero)
                            .not()
                            .or(Condition::at_least(&arguments[1], &zero)),
                    ),
                ]),
                _ => Condition::TRUE,
            }
        })
    }

    /// Where the formula is not blank.
    pub fn present(&self) -> Condition {
        self.requirement(&|application| {
            Condition::Constant(application.operator != Operator::Blank)
        })
    }

    /// What `needs` asks of every application that evaluation reaches.
    fn requirement(&self, needs: &dyn Fn(&Application) -> Condition) -> Condition {
        let mut all = Vec::new();
        for application in self.atoms().filter_map(Atom::application) {
            all.push(needs(application));
            if let Operator::If(condition) = &application.operator {
                condition.each_size(&mut |size| all.push(size.requirement(needs)));
                all.push(condition.not().or(application.arguments[0].requirement(needs)));
                all.push(condition.clone().or(application.arguments[1].requirement(needs)));
            } else {
                all.extend(
                    application.arguments.iter().map(|argument| argument.requirement(needs)),
                );
            }
        }
        Condition::all(all)
    }

    /// A formula that agrees with this one wherever this one is not blank.
    pub fn without_blanks(&self) -> Size {
        self.replace(&|atom| {
            let application = atom
                .application()
                .filter(|application| matches!(application.operator, Operator::If(_)))?;
            let blank = application.arguments.iter().position(Size::is_blank)?;
            Some(application.arguments[1 - blank].without_blanks())
        })
    }
}
