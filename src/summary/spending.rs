//! The steps and the stack that a path has used so far.

use smallvec::{SmallVec, smallvec};

use super::polynomial::Polynomial;

/// Steps, kept apart by which of the enclosing recursions the path has called again.
///
/// In `| [] -> List.rev made | x :: rest -> go (x :: made) rest`, the reversal is on the path without
/// a recursive call, and so is paid once and not in each turn.
#[derive(Clone)]
pub(super) struct Spent(SmallVec<[(Recursed, Polynomial); 1]>);

/// A bit for each recursion, by its depth.
type Recursed = u64;

impl Spent {
    pub fn nothing() -> Self {
        Self(smallvec![(0, Polynomial::default())])
    }

    /// For where no path arrives.
    pub fn unreached() -> Self {
        Self(SmallVec::new())
    }

    pub fn is_reached(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn add(&mut self, steps: &Polynomial) {
        for (_, own) in &mut self.0 {
            own.add(steps);
        }
    }

    /// These steps, and then those.
    pub fn then(&self, later: &Self) -> Self {
        let mut all = Self::unreached();
        for (recursed, steps) in &self.0 {
            for (more_recursed, more) in &later.0 {
                let mut sum = steps.clone();
                sum.add(more);
                all.admit(recursed | more_recursed, &sum);
            }
        }
        all
    }

    fn admit(&mut self, recursed: Recursed, steps: &Polynomial) {
        match self.0.iter_mut().find(|(own, _)| *own == recursed) {
            Some((_, own)) => own.join(steps),
            None => self.0.push((recursed, steps.clone())),
        }
    }

    pub fn join(&mut self, other: &Self) {
        for (recursed, steps) in &other.0 {
            self.admit(*recursed, steps);
        }
    }

    /// The same after a call of the recursion at this depth.
    pub fn recursed(&self, depth: u8) -> Self {
        self.then(&Self(smallvec![(1 << depth, Polynomial::default())]))
    }

    /// These steps, on each path that `self` has.
    pub fn each_with(&self, steps: &Polynomial) -> Self {
        Self(self.0.iter().map(|(recursed, _)| (*recursed, steps.clone())).collect())
    }

    /// The steps of the paths that have called the recursion at this depth, or of those that have not.
    pub fn of_paths(&self, depth: u8, has_recursed: bool) -> Polynomial {
        let mut all = Polynomial::default();
        for (recursed, steps) in &self.0 {
            if (recursed & 1 << depth != 0) == has_recursed {
                all.join(steps);
            }
        }
        all
    }

    pub fn whole(&self) -> Polynomial {
        let mut all = Polynomial::default();
        for (_, steps) in &self.0 {
            all.join(steps);
        }
        all
    }
}

#[derive(Clone, Default)]
pub(super) struct Stack {
    /// The deepest nesting of the calls in sight.
    pub own: Polynomial,
    /// What the closures that code out of sight has got may add, wherever it calls them.
    pub lent: Polynomial,
}

impl Stack {
    pub fn whole(&self) -> Polynomial {
        let mut whole = self.own.clone();
        whole.add(&self.lent);
        whole
    }

    pub fn map(&self, change: impl Fn(&Polynomial) -> Polynomial) -> Self {
        Self { own: change(&self.own), lent: change(&self.lent) }
    }

    /// Takes in the stack of code that runs above so many frames.
    pub fn include(&mut self, other: &Self, below: u64) {
        let mut own = other.own.clone();
        own.add(&below.into());
        self.own.join(&own);
        self.lent.add(&other.lent);
    }
}
