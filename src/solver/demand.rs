//! Which results are worth solving for: those that a report shows, and those that they depend on.
//!
//! The running time of `List.iter print (List.map f l)` needs the length that `map` returns, but
//! nothing of the sizes of its elements.

use std::collections::BTreeSet;

use crate::rewriting::{Function, FunctionId, Mask, uses};

/// What is wanted of one function.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub(crate) struct Need {
    pub results: Mask,
    /// A report shows its formulas, so they are worth tidying.
    pub is_shown: bool,
}

impl Need {
    pub const EVERYTHING: Self = Self { results: Mask::MAX, is_shown: true };

    pub fn has(self, result: usize) -> bool {
        self.results >> result & 1 == 1
    }
}

#[derive(Clone, Default)]
struct Entry {
    need: Need,
    /// The parameters that the needed results depend on.
    parameters: Mask,
    callers: BTreeSet<FunctionId>,
}

#[derive(Default)]
pub(super) struct Demand(Vec<Entry>);

impl Demand {
    pub fn of(&self, id: FunctionId) -> Need {
        self.0.get(id).map_or(Need::default(), |entry| entry.need)
    }

    /// Adds results that a report shows, and all that they depend on.
    pub fn add(&mut self, functions: &[Function], shown: &[(FunctionId, Mask)]) {
        self.0.resize(functions.len(), Entry::default());
        let mut pending = BTreeSet::new();
        for &(id, results) in shown {
            self.0[id].need = Need { results: self.0[id].need.results | results, is_shown: true };
            pending.insert(id);
        }
        while let Some(id) = pending.pop_last() {
            let (parameters, calls) =
                uses(&functions[id], self.0[id].need.results, &|callee| self.0[callee].parameters);
            for (callee, results) in calls {
                let entry = &mut self.0[callee];
                entry.callers.insert(id);
                if results & !entry.need.results != 0 {
                    entry.need.results |= results;
                    pending.insert(callee);
                }
            }
            let entry = &mut self.0[id];
            if parameters & !entry.parameters != 0 {
                entry.parameters |= parameters;
                pending.extend(&entry.callers);
            }
        }
    }
}
