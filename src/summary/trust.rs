//! What a summary leaves out, and what it takes on trust.

use std::collections::BTreeSet;

use super::Summary;
use super::store::Writes;
use crate::syntax::tree::{Name, concurrency_assumption};

#[derive(Clone, Default)]
pub(crate) struct Trust {
    /// The functions whose own cost is left out.
    pub unseen: BTreeSet<Name>,
    pub assumes: BTreeSet<Name>,
}

/// The last bit serves all later arguments too.
pub(super) fn argument_bit(index: usize) -> u64 {
    1 << index.min(63)
}

/// What a walk notes on its way, whichever path it is on.
#[derive(Default)]
pub(super) struct Notes<'s> {
    own: Trust,
    /// The summaries that it has used, and those of the functions that it has walked in place.
    pub used: Vec<&'s Summary>,
    pub inlined: Vec<&'s Summary>,
    /// It compares values of a type that its caller chooses.
    pub compares_any_type: bool,
    /// Its calls of functions that are taken for parameters because of where they seem to come from.
    pub indirect_calls: usize,
    /// A bit for each argument that it may call, or call a part of.
    pub called_arguments: u64,
    /// A recursion branches, and has no rank.
    pub branches: bool,
    /// Its calls of functions that are kept in data, and may be the program's own.
    pub stored_calls: usize,
    /// What the closures that code out of sight has got may write.
    pub lent_writes: Writes,
    /// A recursive call is at other types than its caller's.
    pub changes_types: bool,
    /// It takes a value for one of another type.
    pub casts: bool,
    /// It changes a value in place, whatever its type says.
    pub overwrites: bool,
}

impl<'s> Notes<'s> {
    pub fn assume(&mut self, text: &str) {
        if !self.own.assumes.contains(text) {
            self.own.assumes.insert(text.into());
        }
    }

    pub fn leave_out(&mut self, name: &Name) {
        self.own.unseen.insert(name.clone());
        if let Some(text) = concurrency_assumption(name) {
            self.assume(&text);
        }
    }

    /// It calls a function that came from one of its arguments: that one, or with `None` any.
    pub fn call_argument(&mut self, index: Option<usize>) {
        self.called_arguments |= index.map_or(u64::MAX, argument_bit);
        self.indirect_calls += usize::from(index.is_none());
    }

    pub fn draw_on(&mut self, summary: &'s Summary) {
        self.compares_any_type |= summary.compares_any_type;
        self.stored_calls += usize::from(summary.calls_stored);
        self.lent_writes.add(&summary.lent_writes);
        if !self.used.iter().any(|known| std::ptr::eq(*known, summary)) {
            self.used.push(summary);
        }
    }

    pub fn trust(&self) -> Trust {
        let mut all = self.own.clone();
        for summary in &self.used {
            all.unseen.extend(summary.trust_for_callers.unseen.iter().cloned());
            all.assumes.extend(summary.trust_for_callers.assumes.iter().cloned());
        }
        all
    }
}
