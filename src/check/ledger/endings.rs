//! Termination, by the same ranks that count transitions.
//!
//! An endless run would at last stay on one loop. If a rank never rises there, the transitions that
//! lower it cannot go on for ever, so they leave the graph. Runs end once no loop is left. For Ackermann's
//! function, `m` takes out the two calls that lower it, and then `n` takes out the third.

use super::{Descent, RankingFunction};
use crate::algebra::Affine;
use crate::budget::Effort;
use crate::check::system::{Lemmas, System};

pub(crate) struct Endings<'a> {
    system: &'a System,
    /// The transitions of each loop that a run may still stay on.
    loops: Vec<Vec<usize>>,
    lemmas: Option<&'a Lemmas>,
}

impl<'a> Endings<'a> {
    pub fn new(system: &'a System, lemmas: Option<&'a Lemmas>) -> Self {
        Self { system, loops: system.loops(&system.all_transitions()), lemmas }
    }

    /// `None` once every run is shown to end.
    pub fn next_loop(&self) -> Option<&[usize]> {
        self.loops.last().map(Vec::as_slice)
    }

    /// Takes the transitions that lower a rank out of the next loop. Says whether there were any.
    pub fn take_out(&mut self, rank: &RankingFunction, effort: &Effort) -> bool {
        if self.next_loop() != Some(&rank.scope) || rank.descent != Descent::Steady {
            return false;
        }
        let is_inside = self.system.sources(&rank.scope);
        let premises = Lemmas::default();
        let mut rest = Vec::new();
        for &number in &rank.scope {
            let transition = &self.system.transitions[number];
            let implies = |goal: &Affine| {
                let holds = transition.implies(goal, effort);
                if holds && !goal.terms.is_empty() && self.lemmas.is_some() {
                    premises.borrow_mut().push(transition.lemma(goal, "Termination"));
                }
                holds
            };
            let crossing = rank.across(transition, &is_inside);
            if transition.jumps.len() != 1 {
                return false;
            } else if crossing.falls(&implies) {
                continue;
            } else if !crossing.never_rises(&implies) {
                return false;
            }
            rest.push(number);
        }
        if rest.len() == rank.scope.len() {
            return false;
        }
        if let Some(lemmas) = self.lemmas {
            lemmas.borrow_mut().extend(premises.take());
        }
        self.loops.pop();
        self.loops.extend(self.system.loops(&rest));
        true
    }
}
