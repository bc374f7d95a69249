//! A group of mutually recursive functions, with all that they call linked in and what is known so far.

use std::cell::{Cell, OnceCell, RefCell};

use super::{Need, RuleSummary, Settings};
use crate::algebra::Condition;
use crate::budget::Deadline;
use crate::check::{Goal, Hypotheses, Induction, Obligation};
use crate::limits;
use crate::rewriting::interval::Ranges;
use crate::rewriting::{
    Block, Callee, Fresh, Function, FunctionId, Mask, Purpose, Step, link, slice,
};

/// A member and one of its results.
pub(super) type Place = (usize, usize);

pub(super) struct Group<'a> {
    pub functions: &'a [Function],
    /// Sorted. A "member" is a place in this list.
    pub members: &'a [FunctionId],
    /// The members' rules, with all other functions linked in.
    pub bodies: Vec<Block>,
    /// What each result of each member depends on, once it has been asked for.
    slices: Vec<Vec<OnceCell<Block>>>,
    pub summaries: Vec<RuleSummary>,
    pub settings: Settings<'a>,
    pub deadline: Deadline,
    /// The prover's cases so far.
    pub cases: Cell<u64>,
    /// If proofs are recorded: what termination and the ledger rest on, each with its member.
    pub lemmas: RefCell<Vec<(usize, Obligation)>>,
}

/// What a caller must show in order to rely on a summary.
fn owed(summary: &RuleSummary) -> Vec<Step> {
    let ends = summary.terminates.clone().unwrap_or(Condition::FALSE);
    let owed = [
        (summary.only_when.clone().unwrap_or(Condition::TRUE), Purpose::Rectangular),
        (ends, Purpose::Terminates),
    ];
    owed.into_iter()
        .filter(|(condition, _)| !condition.is_true())
        .map(|(condition, purpose)| Step::Assert(condition, purpose))
        .collect()
}

impl<'a> Group<'a> {
    /// `solved` has the summaries of all that the members call.
    pub fn new(
        functions: &'a [Function],
        solved: &[RuleSummary],
        members: &'a [FunctionId],
        needs: &[Need],
        settings: Settings<'a>,
    ) -> Self {
        let callee = |id: FunctionId| {
            let summary = &solved[id];
            match &summary.inlined {
                _ if members.binary_search(&id).is_ok() => Callee::Keep,
                Some(body) => Callee::Inline(body),
                None => Callee::Known(&summary.knowledge, owed(summary)),
            }
        };
        let linked = |&id: &FunctionId| {
            link(&functions[id].body, functions, &callee, &mut Fresh(functions[id].variables))
        };
        Self {
            functions,
            members,
            bodies: members.iter().map(linked).collect(),
            slices: members
                .iter()
                .map(|&id| vec![OnceCell::new(); functions[id].results.len()])
                .collect(),
            summaries: needs
                .iter()
                .map(|&need| RuleSummary { need, ..RuleSummary::default() })
                .collect(),
            settings,
            deadline: Deadline::after(settings.timeout),
            cases: Cell::new(0),
            lemmas: RefCell::default(),
        }
    }

    /// Whether the rules are small and have no calls, so that a caller can take a copy of them.
    pub fn can_be_inlined(&self) -> bool {
        let body = &self.bodies[0];
        let mut steps = 0;
        body.each_step(&mut |_| steps += 1);
        !body.has_calls() && body.paths() <= limits::INLINED_PATHS && steps <= limits::INLINED_STEPS
    }

    pub fn member(&self, id: FunctionId) -> usize {
        self.members.binary_search(&id).expect("linked rules call only members")
    }

    pub fn function(&self, member: usize) -> &'a Function {
        &self.functions[self.members[member]]
    }

    pub fn slice(&self, member: usize, results: Mask, assertions: Option<Purpose>) -> Block {
        slice(self.function(member).parameters.len(), &self.bodies[member], results, assertions)
    }

    /// The rules of one result.
    pub fn rules_of(&self, (member, index): Place) -> &Block {
        self.slices[member][index].get_or_init(|| self.slice(member, 1 << index, None))
    }

    pub fn with_induction<T>(&self, work: impl FnOnce(&Induction) -> T) -> T {
        let assumed = |id| &*self.summaries[self.member(id)].knowledge;
        work(&Induction {
            functions: self.functions,
            assumed: &assumed,
            deadline: self.deadline,
            cases: &self.cases,
        })
    }

    /// An empty set of hypotheses, on top of what is already proved of the members.
    pub fn hypotheses<Key: Copy + Ord>(&self) -> Hypotheses<'a, Key> {
        let proved = self.summaries.iter().map(|summary| summary.knowledge.clone());
        Hypotheses::new(self.members, &self.bodies, proved.collect())
    }

    /// Whether a hypothesis follows from them all, and the obligations if they are recorded.
    pub fn check_hypothesis<Key: Copy + Ord>(
        &self,
        hypotheses: &mut Hypotheses<Key>,
        key: Key,
        body: &Block,
    ) -> (bool, Vec<Obligation>) {
        let mut obligations = Vec::new();
        let record = self.settings.record.then_some(&mut obligations);
        let holds = self.with_induction(|setting| hypotheses.check(key, body, setting, record));
        (holds, obligations)
    }

    /// Keeps the hypotheses, if all have passed their checks.
    pub fn conclude<Key: Copy + Ord>(&mut self, hypotheses: Hypotheses<Key>) {
        for (summary, knowledge) in self.summaries.iter_mut().zip(hypotheses.conclude()) {
            summary.knowledge = knowledge;
        }
    }

    /// Checks a goal with what is proved of the members.
    pub fn check(&self, member: usize, body: &Block, goal: Goal) -> (bool, Vec<Obligation>) {
        let mut obligations = Vec::new();
        let record = self.settings.record.then_some(&mut obligations);
        (
            self.with_induction(|induction| {
                induction.proves(self.members[member], body, goal, record)
            }),
            obligations,
        )
    }

    /// Whether a value without a bound goes straight into a result.
    pub fn is_hopeless(&self, place: Place) -> bool {
        let body = self.rules_of(place);
        let mut ranges = Ranges::default();
        ranges.ignore_calls = true;
        body.has_unknowns() && ranges.block(body).is_some_and(|all| all[place.1].upper.is_none())
    }
}
