//! What a walk notes for the report: assumptions, gaps, and the operations to blame for a cost.

use crate::algebra::Size;
use crate::measure::Cost;
use crate::rewriting::{Charge, FunctionId, Gap, Location, Trust};
use crate::syntax::tree::Name;

#[derive(Default)]
pub(super) struct Notes {
    trust: Trust,
    charges: Vec<Charge>,
    /// The last operation in the user's own code that the walk has come to. Gaps and charges are
    /// placed there.
    pub location: Option<Location>,
}

impl Notes {
    /// Empty notes, for a part of the walk that starts at the same place.
    pub fn aside(&self) -> Self {
        Self { location: self.location, ..Self::default() }
    }

    pub fn assume(&mut self, text: &str) {
        if !self.trust.assumes.iter().any(|known| **known == *text) {
            self.trust.assumes.push(text.into());
        }
    }

    pub fn unseen(&mut self, name: &Name) {
        if !self.trust.unseen.contains(name) {
            self.trust.unseen.push(name.clone());
        }
    }

    /// Notes a value that is not followed.
    pub fn gap(&mut self, text: &str) {
        self.trust.add_gap(Gap { text: text.into(), location: self.location, hides_cost: false });
    }

    /// Notes code that is not followed, and so may cost anything.
    pub fn costly_gap(&mut self, text: &str) {
        self.trust.add_gap(Gap { text: text.into(), location: self.location, hides_cost: true });
    }

    pub fn charge(&mut self, cost: Cost, amount: Size, callee: Option<FunctionId>) {
        self.charges.push(Charge { cost, amount, location: self.location, callee });
    }

    pub fn charge_count(&self) -> usize {
        self.charges.len()
    }

    /// Takes back all but the first so many charges.
    pub fn keep_charges(&mut self, count: usize) {
        self.charges.truncate(count);
    }

    pub fn finish(self) -> (Trust, Vec<Charge>) {
        (self.trust, self.charges)
    }
}
