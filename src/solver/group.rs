//! Solves one group: its sizes, then the declared claims, then rectangularity and termination.

use std::cell::Cell;
use std::time::Instant;

use super::composition::rate;
use super::search::search;
use super::twins::{Key, Twins};
use super::{Attempt, Declared, Need, Settings, Shortfall, Summary, Verdict};
use crate::algebra::{Condition, Operator, Size, Sort};
use crate::budget::{Deadline, Exhausted};
use crate::check::{Goal, Induction, Obligation, terminates};
use crate::limits;
use crate::measure::Cost;
use crate::rewriting::interval::Ranges;
use crate::rewriting::{
    Block, Call, Callee, Claim, Fresh, Function, FunctionId, Mask, Origin, Purpose, Role, Side,
    Step, Tail, Trust, link, slice,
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
}

/// Whether a call's argument is a rounded quotient, so that the recursion may be only logarithmically deep.
fn rounds(step: &Step) -> bool {
    let is_rounded = |size: &Size| size.contains(&|it| it.operator == Operator::Floor);
    matches!(step, Step::Call(call) if call.arguments.iter().any(is_rounded))
        || matches!(step, Step::Define(_, value) if is_rounded(value))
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
        }
    }

    pub fn solved(
        mut self,
        solved: &[Summary],
        declared: &Declared,
        twins: &Twins,
    ) -> Vec<Summary> {
        let started = Instant::now();
        let Settings { thrift, record, runner, .. } = self.settings;
        let key = (thrift > 1 && !record && runner.is_none()).then(|| Key::of(&self));
        if let Some(summaries) = key.as_ref().and_then(|key| twins.get(key)) {
            self.summaries = summaries;
        } else {
            for phase in self.phases() {
                self.solve_phase(&phase);
            }
            self.check_declared(declared);
            self.check_rectangular();
            self.with_allowance(1, Group::check_termination);
            if let Some(key) = key {
                twins.insert(key, self.summaries.clone());
            }
        }
        self.inherit(solved);
        let seconds = started.elapsed().as_secs_f64() / self.members.len() as f64;
        for summary in &mut self.summaries {
            summary.statistics.seconds = seconds;
        }
        self.summaries
    }

    /// Whether the rules are small and have no calls, so that a caller can take a copy of them.
    fn can_be_inlined(&self) -> bool {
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

    /// Samples give exact formulas, and ranks reach where samples do not. Running times come from
    /// ranks first, since their order is what matters.
    fn solve_phase(&mut self, phase: &[(usize, usize)]) {
        let is_time = self.function(phase[0].0).results[phase[0].1].label == Cost::Steps.name();
        if self.settings.runner.is_some() {
            return search(self, phase);
        }
        let is_tangled = self.settings.thrift > 1 && self.is_tangled(phase);
        if !is_time && !self.settings.only_bounds && !is_tangled {
            let is_worth_sampling = |place: &(usize, usize)| {
                self.settings.thrift == 1
                    || !self.is_hopeless(*place) && !self.is_arithmetic(*place)
            };
            let mut sampled: Vec<_> = phase.iter().copied().filter(is_worth_sampling).collect();
            // The domain is found along with the first result.
            sampled.extend(phase.first().filter(|it| {
                sampled.is_empty()
                    && !self.is_arithmetic(**it)
                    && self.bodies[it.0].can_fail()
                    && !self.bodies[it.0].has_calls()
            }));
            if !sampled.is_empty() {
                search(self, &sampled);
            }
            let is_open = |place| {
                self.bound_of(place, Side::Upper)
                    .is_none_or(|it| rate(it) > 4 || self.bodies[place.0].has_step(&rounds))
            };
            let is_exact = |place| self.bound_of(place, Side::Exact).is_some();
            self.adopt(self.compose(phase, &|place| !is_exact(place) && is_open(place)));
            return self.note_shortfalls(phase);
        }
        let claims = self.compose(phase, &|_| true);
        let worst =
            claims.iter().map(|it| rate(&it.1.bound)).max().filter(|_| claims.len() == phase.len());
        let body = self.slice(phase[0].0, 1 << phase[0].1, None);
        let is_small = phase.len() <= 2
            && self.function(phase[0].0).parameters.len() <= limits::SAMPLED_PARAMETERS
            && !body.has_unknowns();
        let may_be_better =
            body.has_calls() && (!body.has_choice() || worst.is_none_or(|rate| rate > 4));
        if is_small && may_be_better && !self.settings.only_bounds && !is_tangled {
            search(self, phase);
        }
        self.adopt(claims);
        if is_time {
            self.amortise(phase[0].1);
        }
        self.note_shortfalls(phase);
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

    /// Whether sampling is unlikely to repay its time.
    fn is_tangled(&self, phase: &[(usize, usize)]) -> bool {
        if !self.bodies.iter().any(Block::has_choice) {
            return false;
        }
        let (mut steps, mut calls) = (0, 0);
        for body in &self.bodies {
            body.each_step(&mut |step| {
                steps += 1;
                calls += usize::from(matches!(step, Step::Call(_)));
            });
        }
        let is_wide = |member: usize| {
            self.function(member).parameters.len() > 3 * limits::SAMPLED_PARAMETERS
                || self.bodies[member].paths() > limits::SAMPLED_PATHS
        };
        let is_open =
            |&(member, index): &(usize, usize)| self.slice(member, 1 << index, None).has_unknowns();
        let is_hidden = self.summaries.iter().all(|summary| !summary.need.is_shown);
        is_hidden && (self.can_be_inlined() || calls > 1 && steps > limits::SAMPLED_HELPER_STEPS)
            || steps > limits::SAMPLED_STEPS
            || calls > 0 && phase.iter().all(is_open)
            || self.members.len() > limits::SAMPLED_MEMBERS
            || (0..self.members.len()).any(is_wide)
    }

    /// Whether a result is an integer that comes from integers alone, without recursion. Samples add
    /// little to substitution there.
    fn is_arithmetic(&self, (member, index): (usize, usize)) -> bool {
        let (function, body) = (self.function(member), &self.bodies[member]);
        let is_of_integers = function.parameters.iter().all(|it| it.sort == Sort::Integer)
            && !function.parameters.is_empty();
        is_of_integers
            && function.results[index].sort == Sort::Integer
            && !body.has_calls()
            && !body.returns().is_empty()
    }

    /// Whether a value without a bound goes straight into a result.
    pub fn is_hopeless(&self, (member, index): (usize, usize)) -> bool {
        let (body, mut ranges) = (self.slice(member, 1 << index, None), Ranges::default());
        ranges.ignore_calls = true;
        body.has_unknowns() && ranges.block(&body).is_some_and(|all| all[index].upper.is_none())
    }

    fn note_shortfalls(&mut self, phase: &[(usize, usize)]) {
        for &(member, index) in phase {
            if self.bound_of((member, index), Side::Upper).is_none()
                && self.summaries[member].shortfalls.iter().all(|it| it.0 != index)
            {
                let (is_open, exhausted) = (
                    self.slice(member, 1 << index, None).has_unknowns(),
                    self.deadline.passed().then_some(Exhausted::Time),
                );
                self.summaries[member].shortfalls.push((
                    index,
                    Shortfall { varies: true, is_open, exhausted, ..Shortfall::default() },
                ));
            }
        }
    }

    /// Outer sizes come first, then inner ones, then each cost: each may depend on the earlier ones.
    fn phases(&self) -> Vec<Vec<(usize, usize)>> {
        let mut phases = vec![Vec::new(); 2];
        for member in 0..self.members.len() {
            let mut costs = 1;
            for (index, output) in self.function(member).results.iter().enumerate() {
                costs += usize::from(output.role == Role::Cost);
                let phase = if output.role == Role::Cost {
                    costs
                } else {
                    usize::from(output.role.may_be_blank())
                };
                phases.resize(phases.len().max(phase + 1), Vec::new());
                if self.summaries[member].need.has(index) {
                    phases[phase].push((member, index));
                }
            }
        }
        if !phases[1].is_empty()
            && phases[0].iter().any(|&(member, index)| self.needs_inner_sizes(member, index))
        {
            let inner = std::mem::take(&mut phases[1]);
            phases[0].extend(inner);
            phases[0].sort_unstable();
        }
        phases.retain(|phase| !phase.is_empty());
        phases
    }

    /// Whether an outer size depends on the inner sizes of a recursive call, as the number of permutations does.
    fn needs_inner_sizes(&self, member: usize, index: usize) -> bool {
        let uses_inner = |call: &Call| {
            call.results
                .iter()
                .zip(&self.functions[call.function].results)
                .any(|(used, output)| used.is_some() && output.role.may_be_blank())
        };
        self.slice(member, 1 << index, None)
            .has_step(&|step| matches!(step, Step::Call(call) if uses_inner(call)))
    }

    /// A declared claim follows from what was inferred, or else by induction beside the others.
    fn check_declared(&mut self, declared: &Declared) {
        let mut open = Vec::new();
        for (member, id) in self.members.iter().enumerate() {
            for (number, claim) in declared.get(id).into_iter().flatten().enumerate() {
                let (proved, obligations) =
                    self.check(member, &self.self_call(member), Goal::Claim(claim));
                self.summaries[member].declared.push(proved);
                if proved {
                    self.note(member, claim, true, obligations);
                } else {
                    open.push((
                        member,
                        number,
                        claim,
                        self.slice(member, claim.target.results(), None),
                    ));
                }
            }
        }
        let settled: Vec<_> =
            self.summaries.iter().map(|summary| summary.knowledge.claims.len()).collect();
        while !open.is_empty() {
            open.iter().for_each(|(member, _, claim, _)| {
                self.summaries[*member].knowledge.claims.push((*claim).clone())
            });
            let verdicts: Vec<_> = open
                .iter()
                .map(|(member, _, claim, body)| self.check(*member, body, Goal::Claim(claim)))
                .collect();
            let all = verdicts.iter().all(|(proved, _)| *proved);
            let mut verdicts = verdicts.into_iter();
            open.retain(|(member, number, claim, _)| {
                let (proved, obligations) = verdicts.next().unwrap_or_default();
                let summary = &mut self.summaries[*member];
                summary.declared[*number] = all;
                if !all {
                    summary.knowledge.claims.truncate(settled[*member]);
                }
                if all || !proved {
                    self.note(*member, claim, proved, obligations);
                }
                proved && !all
            });
        }
    }

    fn note(
        &mut self,
        member: usize,
        claim: &Claim,
        proved: bool,
        mut obligations: Vec<Obligation>,
    ) {
        if self.settings.record {
            let record = &mut self.summaries[member].record;
            let verdict =
                if proved { Verdict::Proved } else { Verdict::Unproved(obligations.pop()) };
            let (target, side, formula) = (claim.target.clone(), claim.side, claim.bound.clone());
            record.attempts.push(Attempt {
                target,
                side,
                formula,
                method: super::DECLARED,
                verdict,
            });
            record.proofs.extend(proved.then(|| (Some(claim.clone()), obligations)));
        }
    }

    /// Rules that only pass on what the member returns.
    fn self_call(&self, member: usize) -> Block {
        let function = self.function(member);
        let mut fresh = Fresh(function.parameters.len());
        let results: Vec<_> =
            function.results.iter().map(|output| fresh.variable(output.sort)).collect();
        let arguments =
            (0..function.parameters.len()).map(|index| function.parameter(index).into()).collect();
        let call = Call {
            function: self.members[member],
            arguments,
            results: results.iter().copied().map(Some).collect(),
        };
        let origin = Origin { span: function.span, rule: "Signature" };
        Block {
            steps: vec![Step::Call(call)],
            tail: Tail::Return(results.into_iter().map(Size::from).collect(), origin),
        }
    }

    fn asserts(&self, member: usize, wanted: Purpose) -> bool {
        self.bodies[member]
            .has_step(&|step| matches!(step, Step::Assert(_, purpose) if *purpose == wanted))
    }

    /// The claims hold of runs up to the first ragged matrix. This shows that there is none: for
    /// all arguments or, as with an accumulator whose rows must match the new ones, for some.
    fn check_rectangular(&mut self) {
        if !(0..self.members.len()).any(|member| self.asserts(member, Purpose::Rectangular)) {
            return;
        }
        let bodies: Vec<_> = (0..self.members.len())
            .map(|member| self.slice(member, 0, Some(Purpose::Rectangular)))
            .collect();
        if self.stays_rectangular(&bodies, &vec![Condition::TRUE; bodies.len()]) {
            return;
        }
        let need = |(&id, body)| {
            self.with_induction(|induction| induction.precondition(id, body, Purpose::Rectangular))
        };
        let needs: Vec<_> = self.members.iter().zip(&bodies).map(need).collect();
        let is_enough =
            needs.iter().all(|need| need.weight() < 100) && self.stays_rectangular(&bodies, &needs);
        for (summary, need) in self.summaries.iter_mut().zip(needs) {
            if !is_enough {
                *summary = Summary {
                    statistics: summary.statistics,
                    need: summary.need,
                    ..Summary::default()
                };
            }
            summary.declared.clear();
            summary.only_when = Some(if is_enough { need } else { Condition::FALSE });
        }
    }

    /// Whether calls that meet their member's condition keep their matrices, and make only such calls.
    fn stays_rectangular(&mut self, bodies: &[Block], within: &[Condition]) -> bool {
        let callee = |id| match &within[self.member(id)] {
            Condition::Constant(true) => Callee::Keep,
            condition => Callee::After(Step::Assert(condition.clone(), Purpose::Rectangular)),
        };
        let proof = |(member, body): (usize, &Block)| {
            let guarded = link(body, self.functions, &callee, &mut Fresh(0))
                .after(vec![Step::Require(within[member].clone())]);
            let (proved, obligations) =
                self.check(member, &guarded, Goal::Assertions(Purpose::Rectangular));
            proved.then_some(obligations)
        };
        let Some(proofs) = bodies.iter().enumerate().map(proof).collect::<Option<Vec<_>>>() else {
            return false;
        };
        for (summary, obligations) in
            self.summaries.iter_mut().zip(proofs).filter(|(_, it)| !it.is_empty())
        {
            summary.record.proofs.push((None, obligations));
        }
        true
    }

    /// For all arguments if possible, otherwise for those in the domain.
    fn check_termination(&mut self) {
        if self.summaries[0].only_when == Some(Condition::FALSE) {
            return;
        }
        if !self.bodies[0].has_calls() && !self.asserts(0, Purpose::Terminates) {
            self.summaries[0].terminates = Some(Condition::TRUE);
            return;
        }
        let bodies: Vec<_> = (0..self.members.len())
            .map(|member| self.slice(member, 0, Some(Purpose::Terminates)))
            .collect();
        let domains =
            self.summaries.iter().map(|summary| summary.knowledge.domain.clone()).collect();
        let mut conditions = vec![vec![Condition::TRUE; bodies.len()], domains];
        conditions.dedup();
        let ends = |within: &Vec<Condition>| {
            !within.contains(&Condition::FALSE)
                && self.with_induction(|induction| {
                    terminates(induction, self.members, &bodies, within)
                })
        };
        for (summary, condition) in
            conditions.into_iter().find(ends).into_iter().flatten().enumerate().collect::<Vec<_>>()
        {
            self.summaries[summary].terminates = Some(condition);
        }
    }

    /// Gathers what the group and its callees take on trust, and keeps small inexact rules for inlining.
    fn inherit(&mut self, solved: &[Summary]) {
        let (mut trust, mut total) = (Trust::default(), true);
        for (member, summary) in self.summaries.iter().enumerate() {
            let function = self.function(member);
            trust.add(&function.trust);
            total &= summary.terminates == Some(Condition::TRUE) && !function.body.can_fail();
            for callee in
                function.callees().into_iter().filter(|id| self.members.binary_search(id).is_err())
            {
                trust.add(&solved[callee].trust);
                total &= solved[callee].total;
            }
        }
        let group: std::sync::Arc<[FunctionId]> = self.members.into();
        for summary in &mut self.summaries {
            (summary.trust, summary.total, summary.group) = (trust.clone(), total, group.clone());
        }
        let summary = &self.summaries[0];
        let is_inexact = (0..self.function(0).results.len())
            .any(|index| summary.need.has(index) && summary.knowledge.exact(index).is_none());
        if is_inexact && !summary.is_void() && summary.declared.is_empty() && self.can_be_inlined()
        {
            self.summaries[0].inlined = Some(self.bodies[0].clone());
        }
    }
}
