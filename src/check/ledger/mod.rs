//! What is proved of the runs from one location: how often each transition is taken, and how large
//! each parameter gets. Bounds enter only through the rules here, whose premises are linear.
//!
//! The alternation of counts and sizes follows Brockschmidt, Emmes, Falke, Fuhs and Giesl (TOPLAS
//! 38(4), 2016), and ranks with phases follow Ben-Amram and Genaim (CAV 2017).

mod potentials;
mod races;
mod ranks;
mod sizes;

pub(crate) use races::{Race, Racer};
pub(crate) use ranks::{Descent, Rank};

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::Proved;
use super::induction::Obligation;
use super::majorant::larger;
use super::system::{System, Transition};
use crate::algebra::{Affine, Number, Size};
use crate::budget::Effort;
use sizes::Inflow;

/// A column or its negation, as a side of a bound.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Signed {
    pub column: usize,
    pub is_negated: bool,
}

/// Proposes a form that is at least the given one, from some sides, each with its price. It is not trusted.
pub(crate) type Estimator = fn(&Transition, &Affine, &[(Signed, i64)], &Effort) -> Option<Affine>;

/// Implications that were proved, each with its location.
pub(crate) type Lemmas = RefCell<Vec<(usize, Obligation)>>;

pub(crate) struct Ledger<'a> {
    pub system: &'a System,
    pub start: usize,
    pub effort: &'a Effort,
    /// Where the premises that hold are noted, if anywhere.
    pub lemmas: Option<&'a Lemmas>,
    estimator: Estimator,
    /// Bounds on how often some transitions are taken in all.
    batches: Vec<Size>,
    /// By transition.
    batch_of: Vec<Option<usize>>,
    /// The sides of all locations' parameters are numbered in a row; these are each location's first.
    offsets: Vec<usize>,
    /// By side: a rising bound in the parameters at the start.
    sizes: Vec<Option<Size>>,
    /// By side.
    inflows: RefCell<FxHashMap<usize, Inflow>>,
    /// By side: whether the cycles through its location only ever copy it.
    is_frozen: Vec<bool>,
}

impl Signed {
    pub fn sign(self) -> i64 {
        if self.is_negated { -1 } else { 1 }
    }

    pub fn form(self) -> Affine {
        Affine { terms: vec![(self.column, self.sign().into())], constant: Number::ZERO }
    }
}

/// The `grade` of a linear bound.
pub(crate) const LINEAR: i32 = 4;

/// What the search pays for a quantity of this grade.
pub(crate) fn price(grade: i32) -> i64 {
    let grade = grade.clamp(0, 23) as u32;
    200i64.pow(grade / 4) * 3i64.pow(grade % 4)
}

impl<'a> Ledger<'a> {
    pub fn new(system: &'a System, start: usize, estimator: Estimator, effort: &'a Effort) -> Self {
        let mut offsets = vec![0];
        for own in &system.locations {
            offsets.push(offsets[offsets.len() - 1] + 2 * own.len());
        }
        let (sides, batch_of) =
            (offsets[system.locations.len()], vec![None; system.transitions.len()]);
        let (batches, inflows) = (vec![1.into()], RefCell::default());
        let mut ledger = Self {
            system,
            start,
            effort,
            lemmas: None,
            estimator,
            batches,
            batch_of,
            offsets,
            sizes: vec![None; sides],
            inflows,
            is_frozen: vec![true; sides],
        };
        let mut component = vec![0; system.locations.len()];
        for (number, group) in
            system.components(&Vec::from_iter(0..system.transitions.len())).into_iter().enumerate()
        {
            for location in group {
                component[location] = number;
            }
        }
        // A run without branching ends once, and leaves each component once.
        if system.transitions.iter().all(|it| it.jumps.len() <= 1) {
            for (number, transition) in system.transitions.iter().enumerate() {
                match transition.jumps.first() {
                    None => ledger.batch_of[number] = Some(0),
                    Some(jump) if component[jump.to] != component[transition.from] => {
                        ledger.enter(vec![number], 1.into());
                    }
                    Some(_) => {}
                }
            }
        }
        while ledger.thaw(&component) {}
        ledger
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

    fn side(&self, location: usize, signed: Signed) -> usize {
        self.offsets[location] + 2 * signed.column + usize::from(signed.is_negated)
    }

    pub fn sides(&self, location: usize) -> impl Iterator<Item = Signed> + use<> {
        (0..2 * self.system.locations[location].len())
            .map(|it| Signed { column: it / 2, is_negated: it % 2 == 1 })
    }

    pub fn count(&self, transition: usize) -> Option<&Size> {
        self.batch_of[transition].map(|batch| &self.batches[batch])
    }

    /// Notes that some transitions are taken only so often in all. Gives those that had no count.
    fn enter(&mut self, mut transitions: Vec<usize>, bound: Size) -> Option<Vec<usize>> {
        transitions.retain(|&number| self.batch_of[number].is_none());
        for &number in &transitions {
            self.batch_of[number] = Some(self.batches.len());
        }
        self.batches.push(bound);
        Some(transitions).filter(|it| !it.is_empty())
    }

    /// The sum of an amount for each time that its transition is taken.
    fn total(&self, amounts: Vec<(usize, Size)>) -> Option<Size> {
        let mut most = vec![Size::ZERO; self.batches.len()];
        for (number, amount) in amounts.into_iter().filter(|it| !it.1.is_zero()) {
            let batch = self.batch_of[number]?;
            most[batch] = larger(&most[batch], &amount);
        }
        Some(most.iter().zip(&self.batches).map(|(amount, count)| amount * count).sum())
            .filter(|it: &Size| it.weight() <= crate::limits::FORMULA_WEIGHT)
    }

    /// A location is left no more often than it is reached. Says whether that counts anything new.
    pub fn count_by_flow(&mut self, location: usize) -> bool {
        let open: Vec<_> = (0..self.batch_of.len())
            .filter(|&it| {
                self.batch_of[it].is_none() && self.system.transitions[it].from == location
            })
            .collect();
        let jumps = |number: usize| {
            (self.system.transitions[number].jumps.iter().filter(|it| it.to == location).count()
                as i64)
                .into()
        };
        let visits = (!open.is_empty())
            .then(|| {
                self.total(
                    self.system
                        .arrivals(location)
                        .map(|(number, _)| (number, jumps(number)))
                        .collect(),
                )
            })
            .flatten();
        visits
            .map(|visits| self.enter(open, visits.plus((location == self.start).into())))
            .is_some()
    }

    fn at_start(&self, form: &Affine) -> Size {
        self.system.size(self.start, form)
    }

    /// The sum of the values of all the transitions in a run.
    pub fn sum_of_values(&self) -> Option<Proved<Size>> {
        let value =
            |(number, own): (usize, &Transition)| Some((number, self.upper(number, &own.value)?));
        self.total(self.system.transitions.iter().enumerate().map(value).collect::<Option<_>>()?)
            .map(Proved)
    }
}
