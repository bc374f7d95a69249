//! Exact rationals that stay in machine words for as long as they fit.

use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroI64;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::limits;

/// A rational in lowest terms, in two words. `Big` is used only for what `Small` cannot hold.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Number {
    Small(i64, NonZeroI64),
    Big(Arc<BigRational>),
}

/// The denominator of an integer.
const WHOLE: NonZeroI64 = NonZeroI64::new(1).expect("one is not zero");

impl Number {
    pub const ZERO: Self = Self::Small(0, WHOLE);
    pub const ONE: Self = Self::Small(1, WHOLE);

    /// From parts that are in lowest terms.
    fn small(top: i64, bottom: i64) -> Self {
        Self::Small(top, NonZeroI64::new(bottom).expect("a denominator is not zero"))
    }

    fn small_parts(&self) -> Option<(i64, i64)> {
        match self {
            Self::Small(top, bottom) => Some((*top, bottom.get())),
            Self::Big(_) => None,
        }
    }

    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::reduced(numerator.into(), denominator.into())
    }

    /// Reads digits with an optional decimal point.
    pub fn parse(text: &str) -> Option<Self> {
        if let Ok(small) = text.parse::<i64>() {
            return Some(small.into());
        }
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        if text.len() > limits::LITERAL_DIGITS {
            return None;
        }
        let digits: BigInt = format!("{whole}{fraction}").parse().ok()?;
        let scale = num_traits::pow(BigInt::from(10), fraction.len());
        Some(BigRational::new(digits, scale).into())
    }

    fn reduced(numerator: i128, denominator: i128) -> Self {
        if let (Ok(top), Ok(bottom)) = (i64::try_from(numerator), i64::try_from(denominator))
            && top != i64::MIN
            && bottom != i64::MIN
        {
            if bottom == 1 {
                return Self::Small(top, WHOLE);
            }
            let divisor = top.gcd(&bottom) * bottom.signum();
            return Self::small(top / divisor, bottom / divisor);
        }
        let divisor = numerator.gcd(&denominator) * denominator.signum();
        BigRational::new_raw((numerator / divisor).into(), (denominator / divisor).into()).into()
    }

    pub fn to_big(&self) -> BigRational {
        match self {
            Self::Small(top, bottom) => BigRational::new_raw((*top).into(), bottom.get().into()),
            Self::Big(big) => (**big).clone(),
        }
    }

    pub fn to_i64(&self) -> Option<i64> {
        match self {
            Self::Small(value, WHOLE) => Some(*value),
            _ => None,
        }
    }

    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Small(top, bottom) => *top as f64 / bottom.get() as f64,
            Self::Big(big) => big.to_f64().unwrap_or(f64::NAN),
        }
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0, _))
    }

    pub fn is_one(&self) -> bool {
        matches!(self, Self::Small(1, WHOLE))
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        match self {
            Self::Small(_, bottom) => *bottom == WHOLE,
            Self::Big(big) => big.is_integer(),
        }
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match self {
            Self::Small(top, _) => *top < 0,
            Self::Big(big) => big.is_negative(),
        }
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn floor(&self) -> Self {
        match self {
            Self::Small(top, bottom) => Self::Small(top.div_euclid(bottom.get()), WHOLE),
            Self::Big(big) => big.floor().into(),
        }
    }

    pub fn ceil(&self) -> Self {
        -&(-self).floor()
    }

    pub fn numerator(&self) -> Self {
        match self {
            Self::Small(top, _) => Self::Small(*top, WHOLE),
            Self::Big(big) => big.numer().clone().into(),
        }
    }

    pub fn denominator(&self) -> Self {
        match self {
            Self::Small(_, bottom) => Self::Small(bottom.get(), WHOLE),
            Self::Big(big) => big.denom().clone().into(),
        }
    }

    /// The greatest rational of which both are whole multiples.
    pub fn gcd(&self, other: &Self) -> Self {
        if let Some(((a, b), (c, d))) = self.small_parts().zip(other.small_parts()) {
            if b == 1 && d == 1 {
                return a.gcd(&c).into();
            }
            let bottom =
                if b == d { i128::from(b) } else { i128::from(b / b.gcd(&d)) * i128::from(d) };
            return Self::reduced(a.gcd(&c).into(), bottom);
        }
        let left = self.to_big();
        let right = other.to_big();
        BigRational::new(left.numer().gcd(right.numer()), left.denom().lcm(right.denom())).into()
    }

    #[inline]
    pub fn bits(&self) -> u64 {
        match self {
            Self::Small(top, bottom) => u64::from(64 - (top.abs() | bottom.get()).leading_zeros()),
            Self::Big(big) => big.numer().bits().max(big.denom().bits()),
        }
    }

    /// `None` for a negative power of zero and for a result past the limit on numbers.
    pub fn pow(&self, exponent: i64) -> Option<Self> {
        if exponent < 0 {
            return if self.is_zero() {
                None
            } else {
                (&Self::ONE / self).pow(exponent.checked_neg()?)
            };
        }
        if (self.bits() - 1).saturating_mul(exponent as u64) > limits::NUMBER_BITS {
            return None;
        }
        if let Some(small) =
            self.to_i64().and_then(|base| base.checked_pow(exponent.try_into().ok()?))
        {
            return Some(small.into());
        }
        let mut result = Self::ONE;
        let mut square = self.clone();
        let mut rest = exponent;
        while rest > 0 {
            if rest & 1 == 1 {
                result = &result * &square;
            }
            rest >>= 1;
            if rest > 0 {
                square = &square * &square;
            }
        }
        Some(result)
    }

    /// The exact square root, if it is rational.
    pub fn sqrt(&self) -> Option<Self> {
        if self.is_negative() {
            return None;
        }
        let big = self.to_big();
        let root: Self = BigRational::new(big.numer().sqrt(), big.denom().sqrt()).into();
        (&root * &root == *self).then_some(root)
    }

    /// The small prime factors of a positive integer, with whatever is left as a last factor.
    pub fn factors(&self) -> Vec<(Self, i32)> {
        let Some(mut rest) = self.to_i64() else { return vec![(self.clone(), 1)] };
        let mut factors = Vec::new();
        for prime in 2..1000 {
            if prime * prime > rest {
                break;
            }
            let mut count = 0;
            while rest % prime == 0 {
                rest /= prime;
                count += 1;
            }
            if count > 0 {
                factors.push((prime.into(), count));
            }
        }
        if rest > 1 {
            factors.push((rest.into(), 1));
        }
        factors
    }

    /// num-rational's own reduction takes a step for each bit, which would dominate big arithmetic.
    fn in_lowest_terms(top: BigInt, bottom: BigInt) -> Self {
        if bottom.is_one() {
            return top.into();
        }
        let divisor = common_divisor(top.abs(), bottom.abs()) * bottom.signum();
        BigRational::new_raw(top / &divisor, bottom / &divisor).into()
    }

    /// Most arithmetic stays among small integers. Only that much is compiled into its callers.
    #[inline]
    fn as_integers(&self, other: &Self, operation: fn(i64, i64) -> Option<i64>) -> Option<Self> {
        let result = operation(self.to_i64()?, other.to_i64()?)?;
        (result != i64::MIN).then_some(Self::Small(result, WHOLE))
    }

    #[inline(never)]
    fn fraction_sum(&self, other: &Self) -> Self {
        if let Some(((a, b), (c, d))) = self.small_parts().zip(other.small_parts()) {
            let [a, b, c, d] = [a, b, c, d].map(i128::from);
            return match (i64::try_from(a * d + c * b), b == 1 || d == 1) {
                // Adding an integer keeps a fraction in lowest terms.
                (Ok(top), true) if top != i64::MIN => Self::small(top, (b * d) as i64),
                _ => Self::reduced(a * d + c * b, b * d),
            };
        }
        let (a, b) = self.to_big().into_raw();
        let (c, d) = other.to_big().into_raw();
        if b == d {
            Self::in_lowest_terms(a + c, b)
        } else {
            Self::in_lowest_terms(a * &d + c * &b, b * d)
        }
    }

    #[inline(never)]
    fn fraction_product(&self, other: &Self) -> Self {
        if let Some(((a, b), (c, d))) = self.small_parts().zip(other.small_parts()) {
            return Self::reduced(i128::from(a) * i128::from(c), i128::from(b) * i128::from(d));
        }
        let (a, b) = self.to_big().into_raw();
        let (c, d) = other.to_big().into_raw();
        Self::in_lowest_terms(a * c, b * d)
    }

    #[inline(never)]
    fn fraction_order(&self, other: &Self) -> Ordering {
        match self.small_parts().zip(other.small_parts()) {
            Some(((a, b), (c, d))) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            None => self.to_big().cmp(&other.to_big()),
        }
    }

    #[inline(never)]
    fn big_negation(big: &BigRational) -> Self {
        (-big).into()
    }
}

/// Euclid's algorithm on natural numbers, in machine words as soon as they fit.
fn common_divisor(mut left: BigInt, mut right: BigInt) -> BigInt {
    while !right.is_zero() {
        if let Some((left, right)) = left.to_u128().zip(right.to_u128()) {
            return left.gcd(&right).into();
        }
        left %= &right;
        std::mem::swap(&mut left, &mut right);
    }
    left
}

impl From<i64> for Number {
    #[inline]
    fn from(value: i64) -> Self {
        if value == i64::MIN { BigInt::from(value).into() } else { Self::Small(value, WHOLE) }
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Self {
        BigRational::new_raw(value, BigInt::one()).into()
    }
}

impl From<BigRational> for Number {
    fn from(value: BigRational) -> Self {
        match (value.numer().to_i64(), value.denom().to_i64()) {
            (Some(top), Some(bottom)) if top != i64::MIN => Self::small(top, bottom),
            _ => {
                let words = (value.numer().bits() + value.denom().bits()) as usize / 64;
                crate::budget::count_work(16 + words * words.min(64));
                Self::Big(Arc::new(value))
            }
        }
    }
}

impl Add for &Number {
    type Output = Number;
    #[inline]
    fn add(self, other: Self) -> Number {
        self.as_integers(other, i64::checked_add).unwrap_or_else(|| self.fraction_sum(other))
    }
}

impl Mul for &Number {
    type Output = Number;
    #[inline]
    fn mul(self, other: Self) -> Number {
        self.as_integers(other, i64::checked_mul).unwrap_or_else(|| self.fraction_product(other))
    }
}

impl Sub for &Number {
    type Output = Number;
    #[inline]
    fn sub(self, other: Self) -> Number {
        self.add(&other.neg())
    }
}

/// The divisor must not be zero.
impl Div for &Number {
    type Output = Number;
    fn div(self, other: Self) -> Number {
        let Some(((a, b), (c, d))) = self.small_parts().zip(other.small_parts()) else {
            let (a, b) = self.to_big().into_raw();
            let (c, d) = other.to_big().into_raw();
            return Number::in_lowest_terms(a * d, b * c);
        };
        if c.abs() == 1 && d == 1 {
            return Number::small(a * c, b);
        }
        Number::reduced(i128::from(a) * i128::from(d), i128::from(b) * i128::from(c))
    }
}

impl Neg for &Number {
    type Output = Number;
    #[inline]
    fn neg(self) -> Number {
        match self {
            Number::Small(top, bottom) => Number::Small(-top, *bottom),
            Number::Big(big) => Number::big_negation(big),
        }
    }
}

impl Ord for Number {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Small(a, b), Self::Small(c, d)) if b == d => a.cmp(c),
            _ => self.fraction_order(other),
        }
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Small(top, WHOLE) => write!(formatter, "{top}"),
            Self::Small(top, bottom) => write!(formatter, "{top}/{bottom}"),
            Self::Big(big) => write!(formatter, "{big}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{BigInt, BigRational, Number};

    #[test]
    fn arithmetic_agrees_with_num_rational() {
        let mut random = fastrand::Rng::with_seed(0);
        let mut rational = || {
            let mut whole = |least| {
                BigInt::from(random.i64(least..9)) * BigInt::from(6).pow(random.u32(..3) * 20)
            };
            BigRational::new(whole(-9), whole(1))
        };
        for _ in 0..2_000 {
            let a = rational();
            let b = rational();
            let left = Number::from(a.clone());
            let right = Number::from(b.clone());
            let parts = |number: Number| number.to_big().into_raw();
            assert_eq!(parts(&left + &right), (&a + &b).into_raw());
            assert_eq!(parts(&left * &right), (&a * &b).into_raw());
            if !right.is_zero() {
                assert_eq!(parts(&left / &right), (&a / &b).into_raw());
            }
        }
    }
}
