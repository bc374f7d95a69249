//! What is proved of how a recurrence grows: an order above it, and perhaps one below.

use super::roots::Root;
use super::{Bounds, Proved};
use crate::algebra::{Asymptotics, Condition, Number, Order, Scale, Size, Sort, Variable};

/// For large arguments and fixed parameters, the function is O(upper), and Ω(lower) if it has one.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct OrderBounds {
    pub upper: Order,
    pub lower: Option<Order>,
    /// If set, `upper` and `lower` differ only by rounding this number up and down.
    pub irrational: Option<Irrational>,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) enum Irrational {
    Base(Root),
    Exponent(Root),
    /// The exponent, which is the logarithm of the first number to the base of the second.
    Logarithm(Number, Number),
}

impl OrderBounds {
    /// Whether the function is Θ of its order, with the irrational number in its place.
    pub fn is_tight(&self) -> bool {
        let meets = |lower: &Order| self.irrational.is_some() || self.upper.is_within(lower);
        self.lower.as_ref().is_some_and(meets)
    }
}

impl Proved<OrderBounds> {
    pub fn without_lower(self) -> Self {
        Self(OrderBounds { lower: None, ..self.0 })
    }

    /// With the lower end of a function that is never larger, if that is higher.
    pub fn with_lower_of(self, smaller: &Self) -> Self {
        let Some(other) = &smaller.lower else { return self };
        let is_higher =
            self.irrational.is_none() && self.lower.iter().all(|own| own.is_within(other));
        if is_higher { Self(OrderBounds { lower: Some(other.clone()), ..self.0 }) } else { self }
    }

    /// The better ends of two claims on one function.
    pub fn meet(self, other: Self) -> Self {
        if self.irrational.is_some() && self.lower.is_some() {
            return self;
        } else if !self.upper.is_within(&other.upper) && other.upper.is_within(&self.upper) {
            return other.meet(self);
        }
        self.with_lower_of(&other)
    }
}

impl Proved<Bounds> {
    /// As one variable grows, and the others of the first `fixed` do not.
    pub fn growth(
        &self,
        n: Variable,
        fixed: usize,
        domain: &Condition,
    ) -> Option<Proved<OrderBounds>> {
        let asymptotics = Asymptotics::new(n, fixed);
        // An integer has a second way to be large, of which the leading term says nothing.
        if n.sort != Sort::Natural || asymptotics.settles(domain) == Some(false) {
            return None;
        }
        let magnitude = |end: &Option<Size>| asymptotics.magnitude(end.as_ref()?);
        let least = magnitude(&self.lower);
        let mut upper = magnitude(&self.upper)?.upper;
        if !self.is_non_negative && !least.as_ref()?.is_non_negative {
            upper = upper.max(least.as_ref()?.upper.clone());
        }
        let negated = self.upper.as_ref().map(|upper| -upper);
        let lower = least.and_then(|end| end.lower).or_else(|| magnitude(&negated)?.lower);
        Some(Proved(OrderBounds {
            upper: Order::in_variable(n, upper.unwrap_or(Scale::CONSTANT)),
            lower: lower.map(|scale| Order::in_variable(n, scale)),
            irrational: None,
        }))
    }
}
