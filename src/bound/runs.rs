//! Bounds the steps of an integer transition system, in ever finer views of its control flow.

use super::counting::{self, Count};
use super::{invariants, templates};
use crate::algebra::{Affine, Size};
use crate::budget::Effort;
use crate::check::{Flow, LINEAR, Lemmas, Obligation, Proved, System, grade};
use crate::limits;

/// A bound, and what it rests on.
pub(crate) struct Proof {
    pub bound: Proved<Size>,
    pub system: System,
    /// For each location, the one of the given rules that it is a copy of.
    pub origins: Vec<usize>,
    pub invariants: Vec<Vec<Affine>>,
    pub counts: Vec<Count>,
    /// If they were asked for: that the invariants are kept, and the premises of the ledger's rules.
    pub lemmas: Vec<Obligation>,
}

/// How far rules are chained, as the rules that taking out one location may add.
const LIGHTLY: usize = 4;
const FULLY: usize = 40;
/// How often locations may be split by the transition that leads to them.
const MOST_SPLITS: usize = 2;
/// The views in the order in which they are tried: how far to chain, and how often to split.
const VIEWS: [(usize, usize); 5] =
    [(LIGHTLY, 0), (LIGHTLY, 1), (FULLY, 0), (FULLY, 1), (FULLY, MOST_SPLITS)];

/// A bound on the steps of every run.
pub(crate) fn runs(mut flow: Flow, effort: &Effort, record: bool) -> Option<Proof> {
    let mut best: Option<Proof> = None;
    flow.slice();
    for (growth, splits) in VIEWS {
        let rules_before = flow.rules.len();
        flow.chain(growth, effort);
        flow.slice();
        let locations_in_use =
            flow.locations.iter().filter(|(_, parameters)| !parameters.is_empty()).count();
        let is_repeated = growth == FULLY
            && splits < MOST_SPLITS
            && flow.rules.len() == rules_before
            && locations_in_use <= 2;
        let best_grade = best.as_ref().map(|proof| grade(&proof.bound));
        let is_enough = best_grade.is_some_and(|grade| grade <= LINEAR || splits == MOST_SPLITS);
        if is_repeated || is_enough {
            continue;
        }
        // A lower degree is worth less work than a first bound.
        let shares = if best.is_some() { 8 } else { 2 };
        if let Some(proof) = effort.sharing(shares, |share| attempt(&flow, splits, share, record))
            && best_grade.is_none_or(|best_grade| grade(&proof.bound) < best_grade)
        {
            best = Some(proof);
        }
    }
    best
}

fn attempt(flow: &Flow, splits: usize, effort: &Effort, record: bool) -> Option<Proof> {
    let lemmas = Lemmas::default();
    let noted = record.then_some(&lemmas);
    let mut system = flow.system(effort)?;
    let mut origins: Vec<_> = (0..flow.locations.len()).collect();
    let mut invariants = Vec::new();
    for round in 0..=splits {
        if round > 0 {
            let (refined, parents) = system.by_last_transition()?;
            system = refined;
            origins = parents.into_iter().map(|parent| origins[parent]).collect();
        }
        invariants = invariants::find(&system, flow.start, effort);
        system = system.strengthened(flow.start, &invariants, effort, noted)?;
    }
    let mut ledger = templates::ledger(&system, flow.start, effort, noted);
    let counts = counting::count(&mut ledger, limits::PHASES);
    let bound = flow.steps(&ledger.sum_of_values()?);
    let lemmas = lemmas.take().into_iter().map(|(_, lemma)| lemma).collect();
    Some(Proof { bound, system, origins, invariants, counts, lemmas })
}
