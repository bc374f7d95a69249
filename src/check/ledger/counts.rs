//! How often transitions are taken.
//!
//! Transitions are counted in batches, since one rank counts all that lower it: two that each lower
//! `n` are taken `n` times between them, not `n` times each.

use super::Ledger;
use crate::algebra::Size;
use crate::check::Proved;
use crate::check::majorant::larger;
use crate::check::system::System;
use crate::limits;

pub(super) struct Counts {
    /// For each batch, a bound on how often its transitions are taken in all.
    bounds: Vec<Size>,
    /// By transition.
    batch_of: Vec<Option<usize>>,
}

impl Counts {
    /// What the graph alone shows: a run without branching ends once, and leaves each component once.
    pub fn new(system: &System, component: &[usize]) -> Self {
        let mut counts =
            Self { bounds: Vec::new(), batch_of: vec![None; system.transitions.len()] };
        if system.transitions.iter().any(|transition| transition.jumps.len() > 1) {
            return counts;
        }
        let mut last = Vec::new();
        for (number, transition) in system.transitions.iter().enumerate() {
            match transition.jumps.first() {
                None => last.push(number),
                Some(jump) if component[jump.to] != component[transition.from] => {
                    counts.enter(vec![number], 1.into());
                }
                Some(_) => {}
            }
        }
        counts.enter(last, 1.into());
        counts
    }

    /// Notes that some transitions are taken only so often in all. Gives those that had no count.
    pub fn enter(&mut self, mut transitions: Vec<usize>, bound: Size) -> Option<Vec<usize>> {
        transitions.retain(|&number| self.batch_of[number].is_none());
        if transitions.is_empty() {
            return None;
        }
        for &number in &transitions {
            self.batch_of[number] = Some(self.bounds.len());
        }
        self.bounds.push(bound);
        Some(transitions)
    }

    /// The sum of an amount for each time that its transition is taken.
    pub fn total(&self, amounts: Vec<(usize, Size)>) -> Option<Size> {
        let mut most = vec![Size::ZERO; self.bounds.len()];
        for (number, amount) in amounts.into_iter().filter(|(_, amount)| !amount.is_zero()) {
            let batch = self.batch_of[number]?;
            most[batch] = larger(&most[batch], &amount);
        }
        let total: Size = most.iter().zip(&self.bounds).map(|(amount, count)| amount * count).sum();
        (total.weight() <= limits::FORMULA_WEIGHT).then_some(total)
    }
}

impl Ledger<'_> {
    pub fn count(&self, transition: usize) -> Option<&Size> {
        self.counts.batch_of[transition].map(|batch| &self.counts.bounds[batch])
    }

    /// A location is left no more often than it is reached. Says whether that counts anything new.
    pub fn count_by_flow(&mut self, location: usize) -> bool {
        let transitions = &self.system.transitions;
        let is_open =
            |&number: &usize| transitions[number].from == location && self.count(number).is_none();
        let open: Vec<_> = (0..transitions.len()).filter(is_open).collect();
        if open.is_empty() {
            return false;
        }
        let mut arrivals = Vec::new();
        for (number, _) in self.system.arrivals(location) {
            let jumps = transitions[number].jumps.iter().filter(|jump| jump.to == location);
            arrivals.push((number, Size::from(jumps.count() as i64)));
        }
        let Some(visits) = self.counts.total(arrivals) else { return false };
        self.counts.enter(open, visits.plus((location == self.start).into()));
        true
    }

    /// The sum of the values of all the transitions in a run.
    pub fn sum_of_values(&self) -> Option<Proved<Size>> {
        let mut values = Vec::new();
        for (number, transition) in self.system.transitions.iter().enumerate() {
            values.push((number, self.upper(number, &transition.value)?));
        }
        self.counts.total(values).map(Proved)
    }
}
