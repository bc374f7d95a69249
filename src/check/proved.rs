//! The one type for what has been proved.
//!
//! Only this stage can make a [`Proved`] or change one. Other stages read it as the value inside,
//! and get a further claim from it by the rules here, each of which keeps a true claim true.
//!
//! | Proved | Comes from |
//! | --- | --- |
//! | `Knowledge` | Hypotheses that have all been checked, and single claims |
//! | `Size`, an upper bound on the value of some rules | The ledger |
//! | `Claim` | Substitution in rules without calls, or a bound of the ledger |
//! | `Bounds` | Knowledge, a bound of the ledger, or a signature |
//! | `Order`, `OrderBounds` | Bounds, or a theorem on recurrences |

use std::ops::Deref;

use super::majorant::{majorant, positive_part, with_one_logarithm};
use super::simplify::simplified;
use crate::algebra::{Condition, Order, Size};
use crate::budget::Deadline;
use crate::limits;
use crate::rewriting::interval::{Interval, Ranges};
use crate::rewriting::{Block, Claim, Function, Knowledge, Role, Side, Target};

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Proved<T>(pub(super) T);

impl<T> Deref for Proved<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// What a quantity lies between.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Bounds {
    interval: Interval,
    /// It is not negative, whatever its lower end is.
    pub(super) is_non_negative: bool,
}

impl Deref for Bounds {
    type Target = Interval;

    fn deref(&self) -> &Interval {
        &self.interval
    }
}

/// Nothing is claimed.
impl Default for Proved<Knowledge> {
    fn default() -> Self {
        Self(Knowledge::default())
    }
}

impl Proved<Knowledge> {
    pub fn add(&mut self, claim: Proved<Claim>) {
        self.0.claims.push(claim.0);
    }

    /// Adds a claim that is to be used before the others.
    pub fn prefer(&mut self, claim: Proved<Claim>) {
        self.0.claims.insert(0, claim.0);
    }

    /// The unconditional bounds on a target of the function that this is known of.
    pub fn bounds(&self, function: &Function, target: &Target) -> Proved<Bounds> {
        let on = |side: Side| {
            let is_wanted = |claim: &&Claim| {
                claim.side == side && claim.target == *target && claim.when.is_true()
            };
            self.claims.iter().find(is_wanted).map(|claim| claim.bound.clone())
        };
        let end = |side: Side| on(Side::Exact).or_else(|| on(side));
        let is_non_negative = target.0.iter().all(|(index, weight)| {
            function.results[*index].sort.is_non_negative() && weight.is_positive()
        });
        let lower = end(Side::Lower).or(is_non_negative.then_some(Size::ZERO));
        Proved(Bounds { interval: Interval { lower, upper: end(Side::Upper) }, is_non_negative })
    }
}

impl Proved<Claim> {
    /// A claim on one result of rules without calls, by interval arithmetic.
    pub fn by_substitution(function: &Function, body: &Block, index: usize) -> Option<Self> {
        if body.has_calls() {
            return None;
        }
        let range = Ranges::default().block(body)?.into_iter().nth(index)?;
        let is_short =
            |size: &Size| size.weight() <= limits::SHORT_FORMULA && size.defined().is_true();
        let upper = range.upper.as_ref()?;
        let is_cost = function.results[index].role == Role::Cost;
        let (side, bound) = if is_short(upper) && range.exact().is_some() {
            (Side::Exact, upper.clone())
        } else if is_short(upper) && (upper.is_polynomial() || !is_cost) {
            (Side::Upper, upper.clone())
        } else {
            (Side::Upper, with_one_logarithm(&majorant(upper, &positive_part)?))
        };
        Some(Self(Claim::new(Target::result(index), side, bound)))
    }

    /// The claim on one result of a sum, if the other results cannot make up for it.
    pub fn on_part(&self, function: &Function, index: usize) -> Option<Self> {
        let mut parts = self.target.0.iter();
        let follows = self.side == Side::Upper
            && parts.clone().any(|(own, _)| *own == index)
            && parts.all(|(own, weight)| {
                weight.is_one() && (*own == index || function.results[*own].sort.is_non_negative())
            });
        follows.then(|| Self(Claim { target: Target::result(index), ..self.0.clone() }))
    }
}

impl Proved<Size> {
    /// A bound that is no lower, and shorter to read.
    pub fn with_one_logarithm(&self) -> Self {
        Self(with_one_logarithm(self))
    }

    /// A bound on what is at most so much more.
    pub(super) fn with_slack(&self, slack: i64) -> Self {
        Self(self.0.plus(slack.max(0)))
    }

    /// As a claim on the target whose values the ledger's rules had.
    pub fn on(self, target: Target) -> Proved<Claim> {
        Proved(Claim::new(target, Side::Upper, self.0))
    }

    /// As the bounds on a count.
    pub fn of_count(&self) -> Proved<Bounds> {
        let interval = Interval { lower: Some(Size::ZERO), upper: Some(self.0.clone()) };
        Proved(Bounds { interval, is_non_negative: true })
    }
}

impl Proved<Bounds> {
    /// The bounds that a signature states, once each has been proved of the function's rules or is
    /// an extern's, which is trusted and reported as such.
    pub fn of_signature(interval: Interval, is_non_negative: bool) -> Self {
        Self(Bounds { interval, is_non_negative })
    }

    fn with(&self, interval: Interval) -> Self {
        Self(Bounds { interval, is_non_negative: self.is_non_negative })
    }

    /// With `values[i]` for variable number `i`, whatever the variables in `ranges` are.
    pub fn at(&self, values: &[Size], ranges: &Ranges) -> Self {
        let end = |side: Side| ranges.size(&self.end(side)?.at(values)).end(side).cloned();
        self.with(Interval { lower: end(Side::Lower), upper: end(Side::Upper) })
    }

    /// For a quantity whose sort keeps it from being negative: zero in place of a lower end that says less.
    pub fn of_natural(&self) -> Self {
        let says_more =
            |lower: &Size| Some(lower) == self.upper.as_ref() || !lower.is_non_positive();
        let lower = Some(self.lower.clone().filter(says_more).unwrap_or_default());
        let interval = Interval { lower, upper: self.upper.clone() };
        Self(Bounds { interval, is_non_negative: true })
    }

    /// With the upper end of other bounds on this quantity, or on one that is never smaller.
    pub fn with_upper_of(&self, other: &Self) -> Self {
        self.with(Interval { lower: self.lower.clone(), upper: other.upper.clone() })
    }

    /// These bounds, but where a condition holds, others that were proved under it.
    pub fn except_where(&self, condition: &Condition, special: &Self) -> Self {
        let end = |side: Side| {
            let general = self.end(side)?.clone();
            Some(Size::choose(condition.clone(), special.end(side)?.clone(), general))
        };
        self.with(Interval { lower: end(Side::Lower), upper: end(Side::Upper) })
    }

    /// Without the tests that the domain decides.
    pub fn simplified(&self, domain: &Condition, deadline: Deadline) -> Self {
        self.with(self.map(|end| simplified(end, domain.conjuncts(), deadline)))
    }

    /// The order of the quantity's absolute value, within its domain.
    pub fn order(&self, domain: &Condition) -> Option<Proved<Order>> {
        let lower = if self.is_non_negative { &Size::ZERO } else { self.lower.as_ref()? };
        Some(Proved(Order::between(lower, self.upper.as_ref()?, domain)))
    }
}
