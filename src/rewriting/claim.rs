//! Statements about what a function returns.

use crate::algebra::{Condition, Number, Size};

/// A weighted sum of results, usually a single one.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Target(pub Vec<(usize, Number)>);

impl Target {
    pub fn result(index: usize) -> Self {
        Self(vec![(index, Number::ONE)])
    }

    pub fn single(&self) -> Option<usize> {
        match self.0.as_slice() {
            [(index, _)] => Some(*index),
            _ => None,
        }
    }

    pub fn results(&self) -> super::Mask {
        self.0.iter().fold(0, |mask, (index, _)| mask | 1 << index)
    }

    pub fn of(&self, result: &dyn Fn(usize) -> Option<Size>) -> Option<Size> {
        self.0.iter().map(|(index, weight)| Some(result(*index)?.scale(weight))).sum()
    }

    pub fn value(&self, results: &[Option<Number>]) -> Option<Number> {
        self.0.iter().try_fold(Number::ZERO, |sum, (index, weight)| {
            Some(&sum + &(results[*index].as_ref()? * weight))
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Side {
    Exact,
    Lower,
    Upper,
}

impl Side {
    pub fn relate(self, value: &Size, bound: &Size) -> Condition {
        match self {
            Self::Exact => Condition::equal(value, bound),
            Self::Lower => Condition::at_least(value, bound),
            Self::Upper => Condition::at_least(bound, value),
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Exact => "=",
            Self::Lower => ">=",
            Self::Upper => "<=",
        }
    }
}

/// If `when` holds of the parameters and the call returns, the target is on this side of `bound`.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Claim {
    pub target: Target,
    pub side: Side,
    pub bound: Size,
    pub when: Condition,
}

impl Claim {
    pub fn new(target: Target, side: Side, bound: Size) -> Self {
        Self { target, side, bound, when: Condition::TRUE }
    }
}

/// What is proved of a function, or is being assumed of it in an induction.
#[derive(Clone, Debug)]
pub(crate) struct Knowledge {
    pub claims: Vec<Claim>,
    /// Holds of the parameters of every call that returns.
    pub domain: Condition,
}

impl Default for Knowledge {
    fn default() -> Self {
        Self { claims: Vec::new(), domain: Condition::TRUE }
    }
}

impl Knowledge {
    /// The first unconditional bound of this kind on one result; an exact formula serves for all.
    pub fn bound(&self, result: usize, side: Side) -> Option<&Size> {
        let on = |side: Side| {
            self.claims.iter().find(|claim| {
                claim.side == side && claim.target.single() == Some(result) && claim.when.is_true()
            })
        };
        on(Side::Exact).or_else(|| on(side)).map(|claim| &claim.bound)
    }

    /// A lower and an upper bound that are one formula become an exact claim.
    pub fn join_equal_bounds(&mut self) {
        let opposite = |claim: &Claim, side: Side| Claim { side, ..claim.clone() };
        while let Some(lower) = self.claims.iter().position(|claim| {
            claim.side == Side::Lower && self.claims.contains(&opposite(claim, Side::Upper))
        }) {
            let upper = opposite(&self.claims[lower], Side::Upper);
            self.claims[lower].side = Side::Exact;
            self.claims.retain(|claim| *claim != upper);
        }
    }

    pub fn exact(&self, result: usize) -> Option<&Size> {
        self.bound(result, Side::Exact)
    }
}
