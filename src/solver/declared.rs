//! Checks the claims that users have declared.

use super::group::Group;

use super::{Attempt, StatedClaims, Verdict};
use crate::algebra::Size;
use crate::check::{Goal, Hypothesis, Obligation};
use crate::rewriting::{Block, Call, Claim, Fresh, Origin, Step, Tail};

/// A declared claim that is not yet proved.
struct Open<'d> {
    member: usize,
    /// Its place among the member's declared claims.
    number: usize,
    claim: &'d Claim,
    body: Block,
}

impl Group<'_> {
    /// A declared claim follows from what was inferred, or else by induction beside the others.
    pub(super) fn check_declared(&mut self, declared: &StatedClaims) {
        let mut open = Vec::new();
        for (member, id) in self.members.iter().enumerate() {
            for (number, claim) in declared.get(id).into_iter().flatten().enumerate() {
                let (proved, obligations) =
                    self.check(member, &self.self_call(member), Goal::Claim(claim));
                self.summaries[member].declared.push(proved);
                if proved {
                    self.note(member, claim, true, obligations);
                } else {
                    let body = self.slice(member, claim.target.results(), None);
                    open.push(Open { member, number, claim, body });
                }
            }
        }
        while !open.is_empty() {
            open = self.prove_together(open);
        }
    }

    /// Assumes them all, and keeps them if each is then proved. Otherwise none is kept, and those that
    /// did not fail are given back, since their proofs may have used one that did.
    fn prove_together<'d>(&mut self, open: Vec<Open<'d>>) -> Vec<Open<'d>> {
        let mut hypotheses = self.hypotheses();
        for (key, own) in open.iter().enumerate() {
            hypotheses.suppose(key, own.member, Some(Hypothesis::Claim(own.claim.clone())));
        }
        let check =
            |(key, own): (usize, &Open)| self.check_hypothesis(&mut hypotheses, key, &own.body);
        let verdicts: Vec<_> = open.iter().enumerate().map(check).collect();
        self.conclude(hypotheses);
        let are_all_proved = verdicts.iter().all(|(proved, _)| *proved);
        let mut left = Vec::new();
        for (own, (proved, obligations)) in open.into_iter().zip(verdicts) {
            self.summaries[own.member].declared[own.number] = are_all_proved;
            if proved && !are_all_proved {
                left.push(own);
            } else {
                self.note(own.member, own.claim, proved, obligations);
            }
        }
        left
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
            let target = claim.target.clone();
            let side = claim.side;
            let formula = claim.bound.clone();
            record.attempts.push(Attempt {
                target,
                side,
                formula,
                method: super::DECLARED,
                verdict,
            });
            if proved {
                record.proofs.push((Some(claim.clone()), obligations));
            }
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
}
