//! How a formula behaves as one variable grows and the others stay fixed.
//!
//! `3*floor(n/2) + c*log2(n)` has the scale `n`, from above and from below.

use std::cell::RefCell;

use super::{
    Application, Atom, Condition, Monomial, Number, Operator, Relation, Scale, Size, Sort, Variable,
};

/// What holds of a formula from some value of the variable on, up to constant factors.
#[derive(Clone, Debug)]
pub(crate) struct Magnitude {
    /// Bounds its absolute value. `None` if the formula is 0.
    pub upper: Option<Scale>,
    /// It is positive, and at least this.
    pub lower: Option<Scale>,
    pub is_non_negative: bool,
}

impl Magnitude {
    fn tight(scale: Scale) -> Self {
        Self { upper: Some(scale.clone()), lower: Some(scale), is_non_negative: true }
    }

    fn bounded(is_non_negative: bool) -> Self {
        Self { upper: Some(Scale::CONSTANT), lower: None, is_non_negative }
    }

    /// The scale of which it is Θ.
    pub fn scale(&self) -> Option<&Scale> {
        self.lower.as_ref().filter(|_| self.lower == self.upper)
    }

    fn times(&self, other: &Self) -> Self {
        let product = |a: &Option<Scale>, b: &Option<Scale>| Some(a.as_ref()?.times(b.as_ref()?));
        Self {
            upper: product(&self.upper, &other.upper),
            lower: product(&self.lower, &other.lower),
            is_non_negative: self.is_non_negative && other.is_non_negative,
        }
    }

    fn raised(&self, exponent: &Number) -> Option<Self> {
        if exponent.is_negative() {
            return Some(Self::tight(self.scale()?.raised(exponent)?));
        }
        let upper = Some(self.upper.as_ref()?.raised(exponent)?);
        let lower = self.lower.as_ref().and_then(|scale| scale.raised(exponent));
        Some(Self { upper, lower, is_non_negative: self.is_non_negative })
    }
}

/// The variables that stand for what rounding takes away are numbered from here.
const FIRST_ERROR: usize = 1 << 26;

/// Looks at formulas as one variable grows.
pub(crate) struct Asymptotics {
    variable: Variable,
    /// The variables below this number are fixed. Nothing is known of the others.
    fixed: usize,
    /// The floors met so far. Each is its argument less an error between 0 and 1.
    floors: RefCell<Vec<Application>>,
}

impl Asymptotics {
    pub fn new(variable: Variable, fixed: usize) -> Self {
        Self { variable, fixed, floors: RefCell::default() }
    }

    pub fn magnitude(&self, size: &Size) -> Option<Magnitude> {
        self.of_sum(&self.smooth(size))
    }

    /// `a` and `p` such that the formula is `a*n^p`, but for a part that is smaller by a power of `n`.
    pub fn leading_term(&self, size: &Size) -> Option<(Number, Number)> {
        let mut terms = Vec::new();
        for (monomial, coefficient) in self.smooth(size).terms() {
            terms.push((
                self.of_product(monomial)?.upper?,
                self.exact_power(monomial),
                coefficient.clone(),
            ));
        }
        terms.sort();
        let (scale, power, coefficient) = terms.pop()?;
        terms.iter().all(|rest| rest.0.is_far_below(&scale)).then_some((coefficient, power?))
    }

    /// The condition's truth from some value of the variable on, if that can be told.
    pub fn settles(&self, condition: &Condition) -> Option<bool> {
        match condition {
            Condition::Constant(holds) => Some(*holds),
            Condition::Compare(relation, size) => {
                let is_positive = |size: &Size| {
                    self.magnitude(size).is_some_and(|magnitude| magnitude.lower.is_some())
                };
                if is_positive(size) {
                    Some(*relation != Relation::Zero)
                } else {
                    is_positive(&-&**size).then_some(*relation == Relation::NonZero)
                }
            }
            Condition::All(parts) | Condition::Any(parts) => {
                let decisive = matches!(condition, Condition::Any(_));
                let truths: Vec<_> = parts.iter().map(|part| self.settles(part)).collect();
                if truths.contains(&Some(decisive)) {
                    Some(decisive)
                } else {
                    (!truths.contains(&None)).then_some(!decisive)
                }
            }
        }
    }

    /// Equal to the formula for large values, with no floors and no tests that settle outside functions.
    fn smooth(&self, size: &Size) -> Size {
        size.replace(&|atom| {
            let application = atom.application()?;
            let arguments = &application.arguments;
            let logarithm = || Size::opaque(Operator::Log, arguments.clone());
            Some(match application.operator {
                Operator::Floor => &self.smooth(&arguments[0]) - &self.error(application),
                Operator::FloorLog => &logarithm() - &self.error(application),
                Operator::CeilLog => &logarithm() + &self.error(application),
                _ => match application.selector().and_then(|test| self.settles(&test)) {
                    Some(is_first) => self.smooth(&arguments[usize::from(!is_first)]),
                    None => atom.clone().into(),
                },
            })
        })
    }

    fn error(&self, floor: &Application) -> Size {
        let mut floors = self.floors.borrow_mut();
        let place = floors.iter().position(|known| known == floor).unwrap_or(floors.len());
        if place == floors.len() {
            floors.push(floor.clone());
        }
        Variable::new(FIRST_ERROR + place, Sort::NonNegative).into()
    }

    /// `p` if the monomial is exactly `n^p`.
    fn exact_power(&self, monomial: &Monomial) -> Option<Number> {
        let mut sum = Number::ZERO;
        for (atom, count) in &monomial.0 {
            let (base, power) = match atom.application() {
                None => (atom.clone().into(), Number::ONE),
                Some(application) => {
                    (application.arguments.first()?.clone(), constant_exponent(application)?)
                }
            };
            if base.as_variable() != Some(self.variable) {
                return None;
            }
            sum = &sum + &(&power * &i64::from(*count).into());
        }
        Some(sum)
    }

    fn of_sum(&self, size: &Size) -> Option<Magnitude> {
        let mut upper = None;
        let mut lower = None;
        let mut lowering = None;
        for (monomial, coefficient) in size.terms() {
            let term = self.of_product(monomial)?;
            upper = upper.max(term.upper.clone());
            if coefficient.is_positive() && term.is_non_negative {
                lower = lower.max(term.lower);
            } else {
                lowering = lowering.max(term.upper);
            }
        }
        let lower = lower.filter(|scale| Some(scale) > lowering.as_ref());
        Some(Magnitude { is_non_negative: lower.is_some() || lowering.is_none(), upper, lower })
    }

    fn of_product(&self, monomial: &Monomial) -> Option<Magnitude> {
        let mut product = Magnitude::tight(Scale::CONSTANT);
        for (atom, count) in &monomial.0 {
            product = product.times(&self.of_atom(atom)?.raised(&i64::from(*count).into())?);
        }
        Some(product)
    }

    fn of_atom(&self, atom: &Atom) -> Option<Magnitude> {
        match atom {
            Atom::Variable(variable) if *variable == self.variable => {
                Some(Magnitude::tight(Scale::polynomial(Number::ONE)))
            }
            Atom::Variable(variable) => {
                let is_bounded = !(self.fixed..FIRST_ERROR).contains(&variable.index());
                is_bounded.then(|| Magnitude::bounded(variable.sort.is_non_negative()))
            }
            Atom::Application(application) => self.of_application(application),
        }
    }

    fn of_application(&self, application: &Application) -> Option<Magnitude> {
        let arguments = &application.arguments;
        if application.operator == Operator::Factorial {
            let offset = (&arguments[0] - &self.variable.into()).as_i64()?;
            return Some(Magnitude::tight(Scale::factorial(offset)));
        }
        // `log(n^n)` has a scale, though `n^n` has none.
        if application.operator == Operator::Log
            && let Some(power) =
                arguments[0].as_application().filter(|own| own.operator == Operator::Power)
            && self.magnitude(&power.arguments[0])?.lower > Some(Scale::CONSTANT)
        {
            let logarithm =
                Size::opaque(Operator::Log, vec![power.arguments[0].clone(), arguments[1].clone()]);
            return self.magnitude(&(&power.arguments[1] * &logarithm));
        }
        let first = self.magnitude(arguments.first()?)?;
        if let Some(exponent) = constant_exponent(application) {
            return first.raised(&exponent);
        }
        match application.operator {
            Operator::Power => self.of_exponential(&arguments[0].as_constant()?, &arguments[1]),
            Operator::Log if arguments[1].as_constant()? <= Number::ONE => None,
            Operator::Log if arguments[0].as_constant() > Some(Number::ONE) => Some(first),
            Operator::Log | Operator::Harmonic => {
                let lower = Some(first.lower?.logarithm()?);
                Some(Magnitude {
                    upper: Some(first.upper?.logarithm()?),
                    lower,
                    is_non_negative: true,
                })
            }
            Operator::Min | Operator::Max | Operator::If(_) => {
                let second = self.magnitude(&arguments[1])?;
                Some(Magnitude {
                    upper: first.upper.max(second.upper),
                    lower: first.lower.min(second.lower),
                    is_non_negative: first.is_non_negative && second.is_non_negative,
                })
            }
            _ => None,
        }
    }

    fn of_exponential(&self, base: &Number, exponent: &Size) -> Option<Magnitude> {
        let rest = self.magnitude(&(exponent - &self.variable.into()))?;
        if base.abs().is_one() {
            return Some(Magnitude::bounded(false));
        }
        let is_plain = base.is_positive() && rest.upper <= Some(Scale::CONSTANT);
        is_plain.then(|| Magnitude::tight(Scale { base: base.clone(), ..Scale::CONSTANT }))
    }
}

/// `p` if the application raises its first argument to the power `p`.
pub(super) fn constant_exponent(application: &Application) -> Option<Number> {
    match application.operator {
        Operator::Sqrt => Some(Number::ratio(1, 2)),
        Operator::Inverse => Some((-1).into()),
        Operator::Power => application.arguments[1].as_constant(),
        _ => None,
    }
}
