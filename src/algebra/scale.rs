//! How fast something grows in one quantity `n`, up to a constant factor.
//!
//! Scales are totally ordered: `log2(n) < sqrt(n) < n < n*log2(n) < 2^n < factorial(n) < 2^(n^2)`.

use super::Number;

/// `factorial(n)^factorials * base^n * n^power * log(n)^logs * log(log(n))^log_logs`.
/// A larger scale grows faster.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) struct Scale {
    /// `(e, b)` for a further factor `b^e` that outgrows every power of `factorial(n)`. Only the
    /// largest is kept, so such a scale serves for comparing orders and for nothing else.
    pub beyond: Option<Box<(Scale, Number)>>,
    pub factorials: Number,
    pub base: Number,
    pub power: Number,
    pub logs: Number,
    pub log_logs: Number,
}

impl Scale {
    pub const CONSTANT: Self = Self::polynomial(Number::ZERO);
    pub const LINEAR: Self = Self::polynomial(Number::ONE);

    pub const fn polynomial(power: Number) -> Self {
        Self {
            beyond: None,
            factorials: Number::ZERO,
            base: Number::ONE,
            power,
            logs: Number::ZERO,
            log_logs: Number::ZERO,
        }
    }

    /// `n*log(n)`
    pub fn linearithmic() -> Self {
        Self { logs: Number::ONE, ..Self::LINEAR }
    }

    pub fn exponential(base: Number) -> Self {
        Self { base, ..Self::CONSTANT }
    }

    /// `factorial(n + offset)`
    pub fn factorial(offset: i64) -> Self {
        Self { factorials: Number::ONE, ..Self::polynomial(offset.into()) }
    }

    /// Whether it has no factor but powers of `n` and of its logarithms.
    pub fn is_polynomial(&self) -> bool {
        self.beyond.is_none() && self.factorials.is_zero() && self.base.is_one()
    }

    /// Whether it is smaller than `other` by a power of `n` at least.
    pub fn is_far_below(&self, other: &Self) -> bool {
        (&self.factorials, &self.base, &self.power) < (&other.factorials, &other.base, &other.power)
    }

    pub fn times(&self, other: &Self) -> Self {
        let beyond = match (&self.beyond, &other.beyond) {
            (Some(a), Some(b)) if a.0 == b.0 => Some(Box::new((a.0.clone(), &a.1 * &b.1))),
            (a, b) => a.max(b).clone(),
        };
        Self {
            beyond,
            factorials: &self.factorials + &other.factorials,
            base: &self.base * &other.base,
            power: &self.power + &other.power,
            logs: &self.logs + &other.logs,
            log_logs: &self.log_logs + &other.log_logs,
        }
    }

    /// `None` if the base would not be rational.
    pub fn raised(&self, exponent: &Number) -> Option<Self> {
        let base =
            if self.base.is_one() { Number::ONE } else { self.base.pow(exponent.to_i64()?)? };
        let beyond = match self.beyond.as_deref() {
            Some((inner, base)) => Some(Box::new((inner.clone(), base.pow(exponent.to_i64()?)?))),
            None => None,
        };
        Some(Self {
            beyond,
            factorials: &self.factorials * exponent,
            base,
            power: &self.power * exponent,
            logs: &self.logs * exponent,
            log_logs: &self.log_logs * exponent,
        })
    }

    /// `None` if it does not grow, or too slowly for its logarithm to have a scale.
    pub(super) fn logarithm(&self) -> Option<Self> {
        if *self <= Self::CONSTANT {
            None
        } else if let Some(beyond) = &self.beyond {
            Some(beyond.0.clone())
        } else if !self.factorials.is_zero() {
            Some(Self::linearithmic())
        } else if !self.base.is_one() {
            Some(Self::LINEAR)
        } else if !self.power.is_zero() {
            Some(Self { logs: Number::ONE, ..Self::CONSTANT })
        } else {
            (!self.logs.is_zero()).then_some(Self { log_logs: Number::ONE, ..Self::CONSTANT })
        }
    }

    /// Roughly where `base` to the power of this scale stands among the others.
    pub(super) fn as_exponent_of(&self, base: Number) -> Self {
        if base.is_one() || *self <= Self::CONSTANT {
            Self::CONSTANT
        } else if *self <= Self::LINEAR || base < Number::ONE {
            Self::exponential(base)
        } else if *self <= Self::linearithmic() {
            Self::factorial(0)
        } else {
            Self { beyond: Some(Box::new((self.clone(), base))), ..Self::CONSTANT }
        }
    }

    /// Roughly this scale of a quantity that itself grows like `inner`.
    pub(super) fn after(&self, inner: &Self) -> Self {
        if *inner == Self::LINEAR {
            return self.clone();
        }
        let logarithm = inner.logarithm().unwrap_or(Self::CONSTANT);
        let mut product = inner.as_exponent_of(self.base.clone());
        for (factor, exponent) in [(inner, &self.power), (&logarithm, &self.logs)] {
            if !exponent.is_zero() {
                product = product.times(&factor.raised(exponent).unwrap_or(factor.clone()));
            }
        }
        product
    }

    /// Such as "quadratic times a logarithm".
    pub fn in_words(&self) -> String {
        if self.beyond.is_some() || self.factorials.is_positive() {
            return "more than exponential".into();
        } else if self.base > Number::ONE {
            return "exponential".into();
        }
        let has_logarithm = self.logs.is_positive();
        let degree = match self.power.to_i64() {
            Some(0) => return if has_logarithm { "logarithmic" } else { "constant" }.into(),
            Some(degree @ 1..=3) => ["linear", "quadratic", "cubic"][degree as usize - 1].into(),
            _ => format!("of degree {}", self.power.to_f64()),
        };
        degree + if has_logarithm { " times a logarithm" } else { "" }
    }
}
