//! How much work a group is allowed. A project has thousands of groups, and most searches that
//! outrun a small allowance would end without a formula anyway.

use rustc_hash::FxHashMap;

use super::group::{Group, Place};
use crate::algebra::Sort;
use crate::limits;
use crate::rewriting::{Role, Slice, Step};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Thrift {
    /// Rules, `.psz` programs, and whatever a declared signature rests on.
    None,
    /// The sizes and counts of OCaml functions.
    Sizes,
    /// Their running times, which need the order of many sizes and the formula of few.
    RunningTime,
}

impl Thrift {
    pub fn is_frugal(self) -> bool {
        self != Self::None
    }

    /// What the allowances for samples are divided by. Those for proofs are divided by its root.
    pub fn divisor(self) -> u64 {
        if self.is_frugal() { limits::THRIFT } else { 1 }
    }

    /// The rewriting steps for all the samples of one size.
    pub fn sampling_steps(self) -> u64 {
        limits::SAMPLING_STEPS / self.divisor() / if self == Self::RunningTime { 4 } else { 1 }
    }

    /// The cases that the prover looks at, for each function of a group, before the search narrows.
    pub fn search_cases(self) -> u64 {
        limits::SEARCH_CASES
            / self.divisor().isqrt()
            / if self == Self::RunningTime { 6 } else { 1 }
    }

    /// The points at which one function is sampled.
    pub fn pool(self) -> usize {
        if self == Self::RunningTime { limits::SMALL_POOL } else { limits::POOL }
    }

    /// The arithmetic in the linear programmes for the sizes of a recursion.
    pub fn size_effort(self) -> i64 {
        limits::GROUP_EFFORT / if self == Self::RunningTime { 12 } else { 4 }
    }

    /// The arithmetic for a second try at a cost or a size, with sums in place of maxima.
    pub fn second_effort(self, is_cost: bool) -> i64 {
        if self == Self::RunningTime && !is_cost {
            self.size_effort()
        } else {
            limits::GROUP_EFFORT
        }
    }
}

impl Group<'_> {
    /// From now on, only so much work is allowed, if work is to be saved.
    pub(super) fn allow(&mut self, work: u64) {
        if self.settings.thrift.is_frugal() && self.settings.runner.is_none() {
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
        if self.settings.thrift != Thrift::RunningTime {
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
