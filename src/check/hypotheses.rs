//! Claims that are being tried, kept apart from those that are proved.
//!
//! The functions of a group call one another, so their claims are assumed all at once, and each is
//! checked with the others as its induction hypothesis. When a hypothesis changes, those that may
//! have leaned on it are unchecked again. They become [`Proved`] together, and only if none is
//! left unchecked.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::{Goal, Induction, Obligation, Proved};
use crate::algebra::Condition;
use crate::rewriting::{Block, Claim, FunctionId, Knowledge, Step};

#[derive(Clone, Debug)]
pub(crate) enum Hypothesis {
    Claim(Claim),
    /// Every call that returns meets the condition.
    Domain(Condition),
}

/// Each hypothesis has a `Key` of the caller's choice. A "member" is a place in `members`.
pub(crate) struct Hypotheses<'a, Key> {
    members: &'a [FunctionId],
    /// By member, as are the next three.
    proved: Vec<Proved<Knowledge>>,
    /// What is proved and what is supposed.
    assumed: Vec<Knowledge>,
    keys: Vec<Vec<Key>>,
    callers: Vec<BTreeSet<usize>>,
    supposed: BTreeMap<Key, (usize, Hypothesis)>,
    unchecked: BTreeSet<Key>,
    /// The unchecked keys that `next` has not given out, oldest first.
    queue: VecDeque<Key>,
}

impl<'a, Key: Copy + Ord> Hypotheses<'a, Key> {
    /// For some sorted functions, with their rules and what is proved of them so far.
    pub fn new(
        members: &'a [FunctionId],
        bodies: &[Block],
        proved: Vec<Proved<Knowledge>>,
    ) -> Self {
        let mut callers = vec![BTreeSet::new(); members.len()];
        for (caller, body) in bodies.iter().enumerate() {
            body.each_step(&mut |step| {
                if let Step::Call(call) = step {
                    callers[place(members, call.function)].insert(caller);
                }
            });
        }
        Self {
            members,
            assumed: proved.iter().map(|known| known.0.clone()).collect(),
            proved,
            keys: vec![Vec::new(); members.len()],
            callers,
            supposed: BTreeMap::new(),
            unchecked: BTreeSet::new(),
            queue: VecDeque::new(),
        }
    }

    fn get(&self, key: Key) -> Option<&Hypothesis> {
        self.supposed.get(&key).map(|(_, hypothesis)| hypothesis)
    }

    /// Puts a hypothesis on a member, or none, in place of the one with this key.
    pub fn suppose(&mut self, key: Key, member: usize, hypothesis: Option<Hypothesis>) {
        if !self.keys[member].contains(&key) {
            self.keys[member].push(key);
        }
        match hypothesis {
            Some(hypothesis) => self.supposed.insert(key, (member, hypothesis)),
            None => self.supposed.remove(&key),
        };
        let mut assumed = self.proved[member].0.clone();
        for hypothesis in self.keys[member].iter().filter_map(|&own| self.get(own)) {
            match hypothesis {
                Hypothesis::Claim(claim) => assumed.claims.push(claim.clone()),
                Hypothesis::Domain(domain) => assumed.domain = domain.clone(),
            }
        }
        self.assumed[member] = assumed;
        let leaning = self.callers[member].iter().flat_map(|&caller| &self.keys[caller]);
        for &stale in leaning.chain([&key]) {
            self.unchecked.insert(stale);
            if !self.queue.contains(&stale) {
                self.queue.push_back(stale);
            }
        }
    }

    /// The hypothesis that has waited longest for its check.
    pub fn next(&mut self) -> Option<Key> {
        std::iter::from_fn(|| self.queue.pop_front()).find(|key| self.supposed.contains_key(key))
    }

    /// Checks one hypothesis on the part of its member's rules that it depends on. All else about
    /// the proof is as in `setting`.
    pub fn check(
        &mut self,
        key: Key,
        body: &Block,
        setting: &Induction,
        record: Option<&mut Vec<Obligation>>,
    ) -> bool {
        let Some((member, hypothesis)) = self.supposed.get(&key) else { return false };
        let goal = match hypothesis {
            Hypothesis::Claim(claim) => Goal::Claim(claim),
            Hypothesis::Domain(domain) => Goal::Domain(domain),
        };
        let assumed = |function| &self.assumed[place(self.members, function)];
        let induction = Induction { assumed: &assumed, ..*setting };
        let holds = induction.proves(self.members[*member], body, goal, record);
        if holds {
            self.unchecked.remove(&key);
        }
        holds
    }

    /// What is now proved of each member: the hypotheses too, if all have passed their checks.
    pub fn conclude(self) -> Vec<Proved<Knowledge>> {
        if self.unchecked.iter().any(|key| self.supposed.contains_key(key)) {
            return self.proved;
        }
        let proved = |mut knowledge: Knowledge| {
            knowledge.join_equal_bounds();
            Proved(knowledge)
        };
        self.assumed.into_iter().map(proved).collect()
    }
}

fn place(members: &[FunctionId], function: FunctionId) -> usize {
    members.binary_search(&function).expect("linked rules call only members")
}
