//! Proves what the rules assert: that matrices stay rectangular, and that calls end.

use super::group::Group;

use super::RuleSummary;
use crate::algebra::Condition;
use crate::bound::terminates;
use crate::check::Goal;
use crate::rewriting::{Block, Callee, Fresh, Purpose, Step, link};

impl Group<'_> {
    fn asserts(&self, member: usize, wanted: Purpose) -> bool {
        self.bodies[member]
            .has_step(&|step| matches!(step, Step::Assert(_, purpose) if *purpose == wanted))
    }

    /// Proves that inner lists keep one common length, which the matrix view's claims assume. It
    /// tries all arguments first. Failing that it looks for a condition on them, such as that an
    /// accumulator's rows are as long as the new ones.
    pub(super) fn check_rectangular(&mut self) {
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
                *summary = RuleSummary {
                    statistics: summary.statistics,
                    need: summary.need,
                    ..RuleSummary::default()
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
            self.summaries.iter_mut().zip(proofs).filter(|(_, obligations)| !obligations.is_empty())
        {
            summary.record.proofs.push((None, obligations));
        }
        true
    }

    /// Proves termination: for all arguments if possible, otherwise for those in the domain.
    pub(super) fn check_termination(&mut self) {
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
            if within.contains(&Condition::FALSE) {
                return false;
            }
            let lemmas = self.settings.record.then_some(&self.lemmas);
            self.with_induction(|induction| {
                terminates(induction, self.members, &bodies, within, lemmas)
            })
        };
        if let Some(within) = conditions.into_iter().find(ends) {
            for (summary, condition) in self.summaries.iter_mut().zip(within) {
                summary.terminates = Some(condition);
            }
        }
    }
}
