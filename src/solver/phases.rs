//! Solves one group: its sizes, then the declared claims, then rectangularity and termination.

use super::composition::rate;
use super::group::{Group, Place};
use super::search::search;
use super::twins::{Key, Twins};
use super::{Budget, RuleSummary, Sampled, Settings, Shortfall, StatedClaims};
use crate::algebra::{Condition, Operator, Scale, Size, Sort};
use crate::budget::Exhausted;
use crate::limits;
use crate::rewriting::{Block, Call, FunctionId, Role, Side, Step, Trust};
use std::time::Instant;

/// Whether a call's argument is a rounded quotient, so that the recursion may be only logarithmically deep.
fn rounds(step: &Step) -> bool {
    let is_rounded = |size: &Size| size.contains(&|own| own.operator == Operator::Floor);
    matches!(step, Step::Call(call) if call.arguments.iter().any(is_rounded))
        || matches!(step, Step::Define(_, value) if is_rounded(value))
}

impl Group<'_> {
    pub fn solved(
        mut self,
        solved: &[RuleSummary],
        declared: &StatedClaims,
        twins: &Twins,
    ) -> Vec<RuleSummary> {
        let started = Instant::now();
        let Settings { budget, record, runner, .. } = self.settings;
        let key = (budget.is_capped && !record && runner.is_none()).then(|| Key::of(&self));
        if let Some(summaries) = key.as_ref().and_then(|key| twins.get(key)) {
            self.summaries = summaries;
        } else if budget.is_capped && self.is_too_large() {
            for summary in &mut self.summaries {
                *summary = RuleSummary::void("rules that are too large to solve");
            }
        } else {
            for phase in self.phases() {
                self.solve_phase(&phase);
            }
            self.check_declared(declared);
            self.check_rectangular();
            self.allow(self.work_for(1));
            self.check_termination();
            if let Some(key) = key {
                twins.insert(key, self.summaries.clone());
            }
        }
        for (member, lemma) in self.lemmas.take() {
            self.summaries[member].record.lemmas.push(lemma);
        }
        self.inherit(solved);
        let seconds = started.elapsed().as_secs_f64() / self.members.len() as f64;
        for summary in &mut self.summaries {
            summary.statistics.seconds = seconds;
        }
        self.summaries
    }

    /// Each result gets a slice of the rules of its own, so that this bounds the memory for a group.
    fn is_too_large(&self) -> bool {
        let mut size = 0;
        for (member, body) in self.bodies.iter().enumerate() {
            let results = self.function(member).results.len();
            body.each_block(&mut |block| size += (block.steps.len() + 1) * results);
        }
        size > limits::SLICED_STEPS
    }

    /// Samples give exact formulas, and ranks reach where samples do not. Running times come from
    /// ranks first, since their order is what matters.
    fn solve_phase(&mut self, phase: &[Place]) {
        let is_time = self.function(phase[0].0).results[phase[0].1].is_time();
        if self.settings.runner.is_some() {
            return search(self, phase);
        }
        let is_allowed = match self.settings.sampled {
            Sampled::Everything => true,
            Sampled::ShownSizes => {
                !is_time && self.summaries.iter().any(|summary| summary.need.is_shown)
            }
            Sampled::Nothing => false,
        };
        let may_sample = is_allowed && !(self.settings.budget.is_capped && self.is_tangled(phase));
        if !is_time && may_sample {
            let is_worth_sampling = |place: &Place| {
                !self.settings.budget.is_capped
                    || !self.is_hopeless(*place) && !self.is_arithmetic(*place)
            };
            let mut sampled: Vec<_> = phase.iter().copied().filter(is_worth_sampling).collect();
            // The domain is found along with the first result.
            sampled.extend(phase.first().filter(|first| {
                sampled.is_empty()
                    && !self.is_arithmetic(**first)
                    && self.bodies[first.0].can_fail()
                    && !self.bodies[first.0].has_calls()
            }));
            if !sampled.is_empty() {
                search(self, &sampled);
            }
            let is_open = |place| {
                self.bound_of(place, Side::Upper).is_none_or(|bound| {
                    rate(bound) > Scale::LINEAR || self.bodies[place.0].has_step(&rounds)
                })
            };
            let is_exact = |place| self.bound_of(place, Side::Exact).is_some();
            self.adopt(self.compose(phase, &|place| !is_exact(place) && is_open(place)));
            return self.note_shortfalls(phase);
        }
        let claims = self.compose(phase, &|_| true);
        let worst = claims
            .iter()
            .map(|found| rate(&found.claim.bound))
            .max()
            .filter(|_| claims.len() == phase.len());
        let body = self.rules_of(phase[0]);
        let is_small = phase.len() <= 2
            && self.function(phase[0].0).parameters.len() <= limits::SAMPLED_PARAMETERS
            && !body.has_unknowns();
        let may_be_better = body.has_calls()
            && (!body.has_choice() || worst.is_none_or(|rate| rate > Scale::LINEAR));
        if is_small && may_be_better && may_sample {
            search(self, phase);
        }
        self.adopt(claims);
        if is_time {
            self.amortise(phase[0].1);
        }
        self.note_shortfalls(phase);
    }

    /// Whether sampling is unlikely to repay its time.
    fn is_tangled(&self, phase: &[Place]) -> bool {
        if !self.bodies.iter().any(Block::has_choice) {
            return false;
        }
        let mut steps = 0;
        let mut calls = 0;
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
        let is_open = |&(member, index): &Place| self.rules_of((member, index)).has_unknowns();
        let is_hidden = self.summaries.iter().all(|summary| !summary.need.is_shown);
        let is_long = if calls == 0 {
            steps > limits::TIMED_STEPS || self.bodies[0].paths() > limits::TIMED_PATHS
        } else {
            steps > if is_hidden { limits::TIMED_HELPER_STEPS } else { limits::TIMED_STEPS }
        };
        self.settings.budget == Budget::RUNNING_TIME && is_long
            || is_hidden
                && (self.can_be_inlined() || calls > 1 && steps > limits::SAMPLED_HELPER_STEPS)
            || steps > limits::SAMPLED_STEPS
            || calls > 0 && phase.iter().all(is_open)
            || self.members.len() > limits::SAMPLED_MEMBERS
            || (0..self.members.len()).any(is_wide)
    }

    /// Whether a result is an integer that comes from integers alone, without recursion. Samples add
    /// little to substitution there.
    fn is_arithmetic(&self, (member, index): Place) -> bool {
        let function = self.function(member);
        let body = &self.bodies[member];
        let is_of_integers =
            function.parameters.iter().all(|parameter| parameter.sort == Sort::Integer)
                && !function.parameters.is_empty();
        is_of_integers
            && function.results[index].sort == Sort::Integer
            && !body.has_calls()
            && !body.returns().is_empty()
    }

    fn note_shortfalls(&mut self, phase: &[Place]) {
        for &(member, index) in phase {
            if self.bound_of((member, index), Side::Upper).is_none()
                && self.summaries[member].shortfalls.iter().all(|shortfall| shortfall.0 != index)
            {
                let is_open = self.rules_of((member, index)).has_unknowns();
                let exhausted = self.deadline.passed().then_some(Exhausted::Time);
                self.summaries[member].shortfalls.push((
                    index,
                    Shortfall { varies: true, is_open, exhausted, ..Shortfall::default() },
                ));
            }
        }
    }

    /// Outer sizes come first, then inner ones, then each cost: each may depend on the earlier ones.
    fn phases(&self) -> Vec<Vec<Place>> {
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
            phases[0].sort();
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
        self.rules_of((member, index))
            .has_step(&|step| matches!(step, Step::Call(call) if uses_inner(call)))
    }

    /// Gathers what the group and its callees take on trust, and keeps small inexact rules for inlining.
    fn inherit(&mut self, solved: &[RuleSummary]) {
        let mut trust = Trust::default();
        let mut total = true;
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
            summary.trust = trust.clone();
            summary.total = total;
            summary.group = group.clone();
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
