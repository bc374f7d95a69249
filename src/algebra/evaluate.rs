//! The value of a formula at a point: exact, or as a float for plots and linear programs.

use num_bigint::BigInt;

use super::{Application, Atom, Condition, Monomial, Number, Operator, Size, Variable};
use crate::limits;

/// Why a formula has no exact value.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum NoValue {
    Undefined,
    Blank,
    TooLarge,
    Irrational,
}

/// The variables' values; `None` is blank.
pub(crate) type Values<'a> = dyn Fn(Variable) -> Option<Number> + 'a;

/// Most terms are a whole multiple of some variables, and fit a machine word.
#[inline]
fn small_term(monomial: &Monomial, coefficient: &Number, values: &Values) -> Option<i64> {
    let mut product = coefficient.to_i64()?;
    for factor in &monomial.0 {
        let (Atom::Variable(variable), 1) = factor else { return None };
        product = product.checked_mul(values(*variable)?.to_i64()?)?;
    }
    Some(product)
}

impl Size {
    pub fn evaluate(&self, values: &Values) -> Result<Number, NoValue> {
        crate::budget::count_work(1);
        match self.rational_value(values) {
            // Square roots may cancel, as in Binet's formula: let the normal form do the sums.
            Err(NoValue::Irrational)
                if self.contains(&|root| root.operator == Operator::Sqrt)
                    && self.mentions(&|_| true) =>
            {
                self.substitute(&|variable| values(variable).map(Size::from))
                    .as_constant()
                    .ok_or(NoValue::Irrational)
            }
            result => result,
        }
    }

    /// The value where variable number `i` is `point[i]`.
    pub fn value_at(&self, point: &[i64]) -> Option<Number> {
        self.evaluate(&|variable| point.get(variable.index()).map(|&value| value.into())).ok()
    }

    fn rational_value(&self, values: &Values) -> Result<Number, NoValue> {
        let mut sum = Number::ZERO;
        let mut small = 0;
        for (monomial, coefficient) in self.terms() {
            if let Some(more) = small_term(monomial, coefficient, values)
                .and_then(|product| product.checked_add(small))
            {
                small = more;
                continue;
            }
            let mut product = coefficient.clone();
            for (atom, exponent) in &monomial.0 {
                let mut value = match atom {
                    Atom::Variable(variable) => values(*variable).ok_or(NoValue::Blank)?,
                    Atom::Application(application) => application.evaluate(values)?,
                };
                if *exponent != 1 {
                    value = value.pow((*exponent).into()).ok_or(NoValue::TooLarge)?;
                }
                product = &product * &value;
                if matches!(product, Number::Big(_)) && product.bits() > limits::NUMBER_BITS {
                    return Err(NoValue::TooLarge);
                }
            }
            sum = &sum + &product;
        }
        Ok(if sum.is_zero() { small.into() } else { &sum + &small.into() })
    }

    /// Not a number where the formula has no value.
    pub fn approximate(&self, values: &Values) -> f64 {
        if let Ok(exact) = self.evaluate(values) {
            return exact.to_f64();
        }
        let atom = |atom: &Atom| match atom {
            Atom::Variable(variable) => values(*variable).map_or(f64::NAN, |value| value.to_f64()),
            Atom::Application(application) => application.approximate(values),
        };
        let terms = self.terms().iter().map(|(monomial, coefficient)| {
            coefficient.to_f64()
                * monomial
                    .0
                    .iter()
                    .map(|(base, exponent)| atom(base).powi(*exponent))
                    .product::<f64>()
        });
        terms.sum()
    }
}

impl Condition {
    pub fn evaluate(&self, values: &Values) -> Result<bool, NoValue> {
        match self {
            Self::Constant(value) => Ok(*value),
            Self::Compare(relation, size) => Ok(relation.holds(&size.evaluate(values)?)),
            Self::All(parts) | Self::Any(parts) => {
                let decisive = matches!(self, Self::Any(_));
                for part in parts {
                    if part.evaluate(values)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
        }
    }

    /// Whether it holds where variable number `i` is `point[i]`.
    pub fn holds_at(&self, point: &[i64]) -> bool {
        self.evaluate(&|variable| point.get(variable.index()).map(|&value| value.into()))
            == Ok(true)
    }
}

impl Application {
    fn evaluate(&self, values: &Values) -> Result<Number, NoValue> {
        let argument = |place: usize| self.arguments[place].evaluate(values);
        match &self.operator {
            Operator::Blank => Err(NoValue::Blank),
            Operator::If(condition) => argument(usize::from(!condition.evaluate(values)?)),
            Operator::Min => Ok(argument(0)?.min(argument(1)?)),
            Operator::Max => Ok(argument(0)?.max(argument(1)?)),
            Operator::Product => Ok(&argument(0)? * &argument(1)?),
            Operator::Floor => match self.arguments[0].as_application() {
                Some(root) if root.operator == Operator::Sqrt => {
                    let square = root.arguments[0].evaluate(values)?.floor();
                    if square.is_negative() {
                        Err(NoValue::Undefined)
                    } else {
                        Ok(square.to_big().numer().sqrt().into())
                    }
                }
                _ => match argument(0) {
                    Err(NoValue::Irrational) => {
                        let surd = self.arguments[0].substitute(&|own| values(own).map(Size::from));
                        floor_of_surd(&surd).ok_or(NoValue::Irrational)
                    }
                    exact => Ok(exact?.floor()),
                },
            },
            Operator::Inverse => argument(0)?.pow(-1).ok_or(NoValue::Undefined),
            Operator::Sqrt => power(&argument(0)?, &Number::ratio(1, 2)),
            Operator::Power => power(&argument(0)?, &argument(1)?),
            Operator::Factorial => Ok((1..=count(&argument(0)?)?)
                .fold(Number::ONE, |product, factor| &product * &factor.into())),
            Operator::Harmonic => Ok(harmonic(count(&argument(0)?)?)),
            Operator::Binomial => binomial(&argument(0)?, &argument(1)?),
            Operator::Log | Operator::FloorLog | Operator::CeilLog => {
                let (floor, exact) = logarithm(&argument(0)?, &argument(1)?)?;
                match self.operator {
                    Operator::Log if !exact => Err(NoValue::Irrational),
                    Operator::CeilLog if !exact => Ok((floor + 1).into()),
                    _ => Ok(floor.into()),
                }
            }
        }
    }

    fn approximate(&self, values: &Values) -> f64 {
        let argument = |place: usize| self.arguments[place].approximate(values);
        match &self.operator {
            Operator::If(condition) => {
                condition.evaluate(values).map_or(f64::NAN, |holds| argument(usize::from(!holds)))
            }
            // A float's own `min` would pass over a missing value.
            Operator::Min | Operator::Max if argument(0).is_nan() || argument(1).is_nan() => {
                f64::NAN
            }
            Operator::Min => argument(0).min(argument(1)),
            Operator::Max => argument(0).max(argument(1)),
            Operator::Product => argument(0) * argument(1),
            Operator::Floor => argument(0).floor(),
            Operator::Inverse => argument(0).recip(),
            Operator::Sqrt => argument(0).sqrt(),
            Operator::Power => argument(0).powf(argument(1)),
            Operator::Log => argument(0).log(argument(1)),
            _ => self.evaluate(values).map_or(f64::NAN, |value| value.to_f64()),
        }
    }
}

/// `(p + q*sqrt(d))/r` is rounded down as the same with `q*sqrt(d)` rounded down first.
fn floor_of_surd(surd: &Size) -> Option<Number> {
    let [(root, factor)] = surd.varying_terms() else { return None };
    let square = root.0.first()?.0.application()?.constant_square().filter(|_| surd.is_surd())?;
    let unit = surd.constant_term().denominator();
    let multiple = &(factor * &unit).pow(2)? * &square;
    let below = Number::from(multiple.floor().to_big().numer().sqrt());
    let rounded = if factor.is_negative() { &-&below - &Number::ONE } else { below };
    Some((&(&surd.constant_term().numerator() + &rounded) / &unit).floor())
}

fn count(value: &Number) -> Result<i64, NoValue> {
    if value.is_negative() || !value.is_integer() {
        return Err(NoValue::Undefined);
    }
    value.to_i64().filter(|&count| count <= limits::FACTORIAL).ok_or(NoValue::TooLarge)
}

/// Reduces the fraction only once, which is far quicker.
fn harmonic(count: i64) -> Number {
    let mut above = BigInt::from(0);
    let mut below = BigInt::from(1);
    for term in 1..=count {
        above = above * term + &below;
        below *= term;
    }
    &Number::from(above) / &below.into()
}

fn power(base: &Number, exponent: &Number) -> Result<Number, NoValue> {
    if base.is_zero() && exponent.is_negative() || base.is_negative() && !exponent.is_integer() {
        return Err(NoValue::Undefined);
    }
    let root = match exponent.denominator().to_i64() {
        Some(1) => base.clone(),
        Some(2) => base.sqrt().ok_or(NoValue::Irrational)?,
        _ => return Err(NoValue::Irrational),
    };
    exponent.numerator().to_i64().and_then(|exponent| root.pow(exponent)).ok_or(NoValue::TooLarge)
}

fn binomial(top: &Number, bottom: &Number) -> Result<Number, NoValue> {
    let natural = top.is_integer() && !top.is_negative();
    if bottom.is_integer() && (bottom.is_negative() || natural && bottom > top) {
        return Ok(Number::ZERO);
    }
    let mut product = Number::ONE;
    for step in 0..count(bottom)? {
        product = &(&product * &(top - &step.into())) / &(step + 1).into();
        if product.bits() > limits::NUMBER_BITS {
            return Err(NoValue::TooLarge);
        }
    }
    Ok(product)
}

/// The logarithm rounded down, and whether nothing was lost.
fn logarithm(value: &Number, base: &Number) -> Result<(i64, bool), NoValue> {
    if !value.is_positive() || *base <= Number::ONE {
        return Err(NoValue::Undefined);
    }
    let mut floor = 0;
    let mut power = Number::ONE;
    while power > *value || &power * base <= *value {
        (floor, power) =
            if power > *value { (floor - 1, &power / base) } else { (floor + 1, &power * base) };
        if power.bits() > 1 << 14 {
            return Err(NoValue::TooLarge);
        }
    }
    Ok((floor, power == *value))
}
