//! Groups whose rules are the same but for their names are solved once. A project has many: each
//! use of `List.iter` with a function of constant cost is another.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::group::Group;
use super::{Budget, Need, RuleSummary, Sampled, Settings};
use crate::algebra::Sort;
use crate::rewriting::{Block, Output, Step};

/// All that the solution of a group depends on.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Key {
    members: Vec<Member>,
    budget: Budget,
    sampled: Sampled,
    is_selective: bool,
}

#[derive(PartialEq, Eq, Hash)]
struct Member {
    parameters: Vec<Sort>,
    results: Vec<Output>,
    need: Need,
    /// Its calls name members by their places.
    body: Block,
}

impl Key {
    pub fn of(group: &Group) -> Self {
        let mut members = Vec::new();
        for (member, body) in group.bodies.iter().enumerate() {
            let function = group.function(member);
            let mut body = body.clone();
            body.change_steps(&mut |step| {
                if let Step::Call(call) = step {
                    call.function = group.member(call.function);
                }
            });
            members.push(Member {
                parameters: function.parameters.iter().map(|parameter| parameter.sort).collect(),
                results: function.results.clone(),
                need: group.summaries[member].need,
                body,
            });
        }
        let Settings { budget, sampled, is_selective, .. } = group.settings;
        Self { members, budget, sampled, is_selective }
    }
}

#[derive(Default)]
pub(crate) struct Twins(Mutex<FxHashMap<Key, Vec<RuleSummary>>>);

impl Twins {
    pub(super) fn get(&self, key: &Key) -> Option<Vec<RuleSummary>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(key).cloned()
    }

    pub(super) fn insert(&self, key: Key, summaries: Vec<RuleSummary>) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(key, summaries);
    }
}
