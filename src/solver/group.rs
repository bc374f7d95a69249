//! A group of mutually recursive functions, with all that they call linked in and what is known so far.

use std::cell::{Cell, RefCell};

use super::{Need, Settings, Summary};
use crate::algebra::{Condition, Sort};
use crate::budget::Deadline;
use crate::check::{Goal, Induction, Obligation};
use crate::limits;
use crate::rewriting::interval::Ranges;
use crate::rewriting::{
    Block, Callee, Fresh, Function, FunctionId, Mask, Purpose, Step, link, slice,
};

pub(super) struct Group<'a> {
    pub functions: &'a [Function],
    /// Sorted. A "member" is a place in this list.
    pub members: &'a [FunctionId],
    /// The members' rules, with all other functions linked in.
    pub bodies: Vec<Block>,
    pub summaries: Vec<Summary>,
    pub settings: Settings<'a>,
    pub deadline: Deadline,
    /// The prover's cases so far.
    pub cases: Cell<u64>,
    /// If proofs are recorded: what termination and the ledger rest on, each with its member.
    pub lemmas: RefCell<Vec<(usize, Obligation)>>,
}

/// What a caller must show in order to rely on a summary.
fn owed(summary: &Summary) -> Vec<Step> {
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
        solved: &[Summary],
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
            summaries: needs.iter().map(|&need| Summary { need, ..Summary::default() }).collect(),
            settings,
            deadline: Deadline::after(settings.timeout),
            cases: Cell::new(0),
            lemmas: RefCell::default(),
        }
    }

    /// Whether the rules are small and have no calls, so that a caller can take a copy of them.
    pub fn can_be_inlined(&self) -> bool {
        let (body, mut steps) = (&self.bodies[0], 0);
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

    pub fn with_induction<T>(&self, work: impl FnOnce(&Induction) -> T) -> T {
        let assumed = |id| &self.summaries[self.member(id)].knowledge;
        work(&Induction {
            functions: self.functions,
            assumed: &assumed,
            deadline: self.deadline,
            cases: &self.cases,
        })
    }

    /// Checks a goal with the members' present knowledge as the hypothesis.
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

    /// Where work is to be saved, runs a search with an allowance for so many results.
    pub fn with_allowance(&mut self, results: usize, search: impl FnOnce(&mut Self)) {
        let whole = self.deadline;
        let is_small = self.members.len() == 1
            && self.bodies[0].has_calls()
            && self.function(0).parameters.iter().any(|it| it.sort == Sort::Natural)
            && self.function(0).parameters.len() <= 2 * limits::SAMPLED_PARAMETERS
            && self.bodies[0].paths() <= limits::INLINED_PATHS;
        if self.settings.thrift > 1 && self.settings.runner.is_none() {
            self.deadline = whole.with_work(
                limits::SEARCH_WORK * results.min(4) as u64 * if is_small { 4 } else { 1 },
            );
        }
        search(self);
        self.deadline = whole;
    }

    /// Whether a value without a bound goes straight into a result.
    pub fn is_hopeless(&self, (member, index): (usize, usize)) -> bool {
        let (body, mut ranges) = (self.slice(member, 1 << index, None), Ranges::default());
        ranges.ignore_calls = true;
        body.has_unknowns() && ranges.block(&body).is_some_and(|all| all[index].upper.is_none())
    }
}
