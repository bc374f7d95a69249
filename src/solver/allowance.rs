//! How much work a group is allowed. A project has thousands of groups, and most searches that
//! outrun a small allowance would end without a formula anyway.

use rustc_hash::FxHashMap;

use super::group::{Group, Place};
use crate::algebra::Sort;
use crate::budget::Effort;
use crate::limits;
use crate::rewriting::{Role, Slice, Step};

/// What the solver may spend on one group.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Budget {
    /// Whether each search ends after a count of terms, and is skipped where the rules are tangled.
    pub is_capped: bool,
    /// Rewriting steps for all the samples of one size, so that a capped search has work left for guessing.
    pub sampling_steps: u64,
    /// The prover's cases, for each member, after which only linear bounds are tried. At twice this
    /// the search ends.
    pub proof_cases: u64,
    /// Arithmetic in the linear programmes for one phase of sizes.
    pub size_effort: i64,
}

impl Budget {
    /// For recurrences, `.psz` programs, and whatever a declared signature rests on.
    pub const FULL: Self = Self {
        is_capped: false,
        sampling_steps: 600_000,
        proof_cases: 4_000,
        size_effort: limits::GROUP_EFFORT,
    };

    /// For the sizes and counts of OCaml functions.
    pub const SIZES: Self =
        Self { is_capped: true, sampling_steps: 37_500, proof_cases: 1_000, ..Self::FULL };

    /// For their running times, which need the order of many sizes and the formula of few.
    pub const RUNNING_TIME: Self =
        Self { is_capped: true, sampling_steps: 9_375, proof_cases: 166, size_effort: 125_000 };
}

impl Group<'_> {
    /// For the linear programmes that bound a cost, or else the sizes of a phase.
    pub(super) fn effort(&self, is_cost: bool) -> Effort {
        let granted = if is_cost { limits::GROUP_EFFORT } else { self.settings.budget.size_effort };
        Effort::new(granted, self.deadline)
    }

    /// From now on only so many terms may be built or evaluated, if the budget is capped.
    pub(super) fn allow(&mut self, work: u64) {
        if self.settings.budget.is_capped && self.settings.runner.is_none() {
            self.deadline = self.deadline.with_work(work);
        }
    }

    /// The work for so many results. A short recursion over a few sizes gets more.
    pub(super) fn work_for(&self, results: usize) -> u64 {
        let parameters = &self.function(0).parameters;
        let body = &self.bodies[0];
        let is_small = self.members.len() == 1
            && body.has_calls()
            && parameters.iter().any(|parameter| parameter.sort == Sort::Natural)
            && parameters.len() <= 2 * limits::SAMPLED_PARAMETERS
            && body.paths() <= limits::INLINED_PATHS;
        limits::SEARCH_WORK * results.min(4) as u64 * if is_small { 4 } else { 1 }
    }

    /// The work for sampling and guessing a phase, whose clusters have these slices.
    pub(super) fn search_work(&self, phase: &[Place], slices: &[FxHashMap<usize, Slice>]) -> u64 {
        let output = &self.function(phase[0].0).results[phase[0].1];
        let is_count = output.role == Role::Cost && !output.is_time();
        let has_choice =
            slices.iter().flat_map(|slice| slice.values()).any(|slice| slice.body.has_choice());
        if self.settings.budget != Budget::RUNNING_TIME {
            self.work_for(phase.len())
        } else if is_count || has_choice && slices.iter().all(is_promising) {
            3 * limits::SEARCH_WORK
        } else if has_choice {
            limits::SEARCH_WORK / 10
        } else {
            limits::SEARCH_WORK
        }
    }
}

/// Whether samples are likely to show a formula: the rules have no choices, or they are a recursion
/// over a few parameters with at most one value that is picked.
fn is_promising(cluster: &FxHashMap<usize, Slice>) -> bool {
    let mut picks = 0;
    let mut parameters = 0;
    for slice in cluster.values() {
        slice.body.each_step(&mut |step| picks += usize::from(matches!(step, Step::Pick(..))));
        parameters = parameters.max(slice.parameters.count_ones() as usize);
    }
    let is_recursive = cluster.values().any(|slice| slice.body.has_calls());
    !cluster.values().any(|slice| slice.body.has_choice())
        || is_recursive && picks <= 1 && parameters <= limits::SAMPLED_PARAMETERS
}
