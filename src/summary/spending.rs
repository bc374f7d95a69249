//! The steps and the stack that a path has used so far.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::brevity::{merged, shortened};
use super::polynomial::Polynomial;
use crate::limits;

/// Steps, kept apart by which of the enclosing recursions the path has called again.
///
/// In `| [] -> List.rev made | x :: rest -> go (x :: made) rest`, the reversal is on the path without
/// a recursive call, and so is paid once and not in each turn.
#[derive(Clone)]
pub(super) struct Spent(SmallVec<[(Recursed, Steps); 1]>);

/// A bit for each recursion, by its depth.
type Recursed = u64;

/// Most steps are constant, and most branches add nothing else, so they share the rest.
#[derive(Clone, Default)]
struct Steps {
    constant: u64,
    varying: Rc<Polynomial>,
}

impl Steps {
    fn of(steps: &Polynomial) -> Self {
        let varying = steps.filtered(|term| !term.factors.is_empty());
        Self { constant: steps.constant(), varying: varying.into() }
    }

    fn combine(&mut self, other: &Self, combine: fn(&mut Polynomial, &Polynomial)) {
        if self.varying.is_zero() {
            self.varying = other.varying.clone();
        } else if !other.varying.is_zero() {
            let before = self.varying.terms().len();
            let own = Rc::make_mut(&mut self.varying);
            combine(own, &other.varying);
            // Merging again at each addition would take longer than it saves.
            if own.terms().len() / MERGED_EVERY > before / MERGED_EVERY {
                *own = merged(own);
            }
        }
    }

    fn add(&mut self, other: &Self) {
        self.constant = self.constant.saturating_add(other.constant);
        self.combine(other, Polynomial::add);
    }

    fn join(&mut self, other: &Self) {
        self.constant = self.constant.max(other.constant);
        if !Rc::ptr_eq(&self.varying, &other.varying) {
            self.combine(other, Polynomial::join);
        }
    }

    fn whole(self) -> Polynomial {
        let mut whole = Rc::unwrap_or_clone(self.varying);
        whole.add(&self.constant.into());
        whole
    }
}

const MERGED_EVERY: usize = limits::COST_TERMS / 4;

impl Spent {
    pub fn nothing() -> Self {
        Self(smallvec![(0, Steps::default())])
    }

    /// For where no path arrives.
    pub fn unreached() -> Self {
        Self(SmallVec::new())
    }

    pub fn is_reached(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn add(&mut self, steps: &Polynomial) {
        let more = Steps::of(steps);
        for (_, own) in &mut self.0 {
            own.add(&more);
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

    fn admit(&mut self, recursed: Recursed, steps: &Steps) {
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
        self.then(&Self(smallvec![(1 << depth, Steps::default())]))
    }

    fn greatest(&self, is_wanted: impl Fn(Recursed) -> bool) -> Steps {
        let mut all = Steps::default();
        for (_, steps) in self.0.iter().filter(|(recursed, _)| is_wanted(*recursed)) {
            all.join(steps);
        }
        all
    }

    /// The most that another has spent, on each path that this has.
    pub fn each_with(&self, other: &Self) -> Self {
        let steps = other.greatest(|_| true);
        Self(self.0.iter().map(|(recursed, _)| (*recursed, steps.clone())).collect())
    }

    /// The steps of the paths that have called the recursion at this depth, or of those that have not.
    pub fn of_paths(&self, depth: u8, has_recursed: bool) -> Polynomial {
        self.greatest(|recursed| (recursed & 1 << depth != 0) == has_recursed).whole()
    }

    pub fn whole(&self) -> Polynomial {
        self.greatest(|_| true).whole()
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
        for own in [&mut self.own, &mut self.lent] {
            if own.terms().len() > MERGED_EVERY / 2 {
                *own = shortened(own);
            }
        }
    }
}
