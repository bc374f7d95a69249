//! What is proved of the runs from one location: how often each transition is taken, and how large
//! each parameter gets. Bounds enter only through the rules here, whose premises are linear.
//!
//! In go a transition system and proposals from `bound`; out comes a bound on the value of its runs. Take
//!
//! ```text
//! outer(i) -> inner(i, i) if i > 0      inner(i, j) -> inner(i, j - 1) if j > 0      inner(i, j) -> outer(i - 1)
//! ```
//!
//! The rank `i` counts the first transition: at most `i` times. The third is taken no more often.
//! Nothing raises `i`, so `j` is at most `i` wherever the inner loop is entered. The rank `j` then counts
//! the second transition: at most `i` times for each entry, which is `i^2` in all.
//!
//! | File | Job |
//! | --- | --- |
//! | `counts` | Keeps the counts, and multiplies them out |
//! | `ranks`, `races` | Count the transitions of a loop |
//! | `sides` | Numbers the parameters and their negations |
//! | `estimates` | Bounds a form on one transition by the parameters before it |
//! | `sizes` | Bounds parameters over a whole run |
//! | `potentials` | Bounds a run's value |
//! | `endings` | Uses the same ranks where runs need only end |
//!
//! The alternation of counts and sizes follows Brockschmidt, Emmes, Falke, Fuhs and Giesl (TOPLAS
//! 38(4), 2016), and ranks with phases follow Ben-Amram and Genaim (CAV 2017).

mod counts;
mod endings;
mod estimates;
mod potentials;
mod races;
mod ranks;
mod sides;
mod sizes;

pub(crate) use endings::Endings;
pub(crate) use estimates::{LINEAR, price};
pub(crate) use races::{Race, Racer};
pub(crate) use ranks::{Descent, RankingFunction};
pub(crate) use sides::Signed;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::system::{Lemmas, System, Transition};
use crate::algebra::{Affine, Size};
use crate::budget::Effort;
use counts::Counts;
use estimates::Estimator;
use sides::Sides;
use sizes::Inflow;

pub(crate) struct Ledger<'a> {
    pub system: &'a System,
    pub start: usize,
    pub effort: &'a Effort,
    /// Where the premises that hold are noted, if anywhere.
    pub lemmas: Option<&'a Lemmas>,
    estimator: Estimator,
    counts: Counts,
    sides: Sides,
    /// By side: a rising bound in the parameters at the start.
    sizes: Vec<Option<Size>>,
    /// By side, for those that have been asked for.
    inflows: RefCell<FxHashMap<usize, Inflow>>,
}

impl<'a> Ledger<'a> {
    pub fn new(system: &'a System, start: usize, estimator: Estimator, effort: &'a Effort) -> Self {
        let component = system.component_numbers(&system.all_transitions());
        let sides = Sides::new(system, &component);
        Self {
            system,
            start,
            effort,
            lemmas: None,
            estimator,
            counts: Counts::new(system, &component),
            sizes: vec![None; sides.count()],
            sides,
            inflows: RefCell::default(),
        }
    }

    /// Every premise of a rule is decided here.
    fn implies(&self, transition: &Transition, goal: &Affine) -> bool {
        let holds = transition.implies(goal, self.effort);
        if holds
            && !goal.terms.is_empty()
            && let Some(lemmas) = self.lemmas
        {
            lemmas.borrow_mut().push(transition.lemma(goal, "Ledger"));
        }
        holds
    }

    /// A form in the start's parameters as a formula.
    fn at_start(&self, form: &Affine) -> Size {
        self.system.size(self.start, form)
    }
}
