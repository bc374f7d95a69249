//! The loop of sample, guess and check, run on each group of mutually recursive functions.
//!
//! For `p(0) = 0; p(n) = n + p(n - 1)` the rules give the samples 0, 1, 3, 6, `guess` fits
//! `n*(n + 1)/2` through them, and `check` proves it. A caller's rules then have that formula in
//! place of each call of `p`. Where samples give nothing, the candidates come from `bound`.

mod allowance;
mod assertions;
mod composition;
mod declared;
mod demand;
mod group;
mod ladder;
mod phases;
mod recurrence;
mod refute;
mod search;
mod study;
mod textbook;
mod twins;

pub(crate) use allowance::Budget;
pub(crate) use composition::rate;
pub(crate) use demand::Need;
pub(crate) use recurrence::{MissingCall, Solved};
pub(crate) use refute::refute;
pub(crate) use twins::Twins;

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::algebra::{Condition, Number, Size};
use crate::budget::{Deadline, Exhausted, Statistics};
use crate::check::{Obligation, Proved};
use crate::guess::Point;
use crate::limits;
use crate::rewriting::{
    Block, Claim, Function, FunctionId, Gap, Knowledge, Mask, ResultValues, Side, Target, Trust,
    groups, reachable,
};
use crate::workers::Workers;
use demand::Demand;

/// A source of samples other than the rules themselves.
pub(crate) trait SampleSource: Sync {
    /// Outcomes at these sizes. With `variety`, on several inputs that have them.
    fn run(&self, request: Request, work: &mut Statistics) -> Result<Vec<ResultValues>, Exhausted>;
}

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub function: FunctionId,
    pub point: &'a [i64],
    pub variety: bool,
    pub steps: u64,
    pub deadline: Deadline,
}

/// Which results may be sampled. The others get only upper bounds, from ranks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Sampled {
    Everything,
    /// For the view of heights, where the rest would only come out exponential.
    ShownSizes,
    Nothing,
}

#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub max_degree: usize,
    pub timeout: Duration,
    /// Keep samples, candidates and obligations.
    pub record: bool,
    /// Settle for an exponential bound even where the rules have no choices.
    pub exponential_bounds: bool,
    pub sampled: Sampled,
    pub budget: Budget,
    /// Only the results that have been asked for are solved.
    pub is_selective: bool,
    /// The rules were written by hand, so every family of formulas is worth a try.
    pub is_thorough: bool,
    pub runner: Option<&'a dyn SampleSource>,
}

/// Everything found out about one function.
#[derive(Clone, Debug, Default)]
pub(crate) struct RuleSummary {
    pub knowledge: Proved<Knowledge>,
    /// Whether each declared claim was proved.
    pub declared: Vec<bool>,
    /// If its rules are not shown to keep every matrix rectangular, the calls for which they are.
    /// Nothing else here holds of other calls.
    only_when: Option<Condition>,
    /// Calls that meet this condition end.
    pub terminates: Option<Condition>,
    /// Every call returns.
    pub total: bool,
    /// Why a result has no exact formula.
    pub shortfalls: Vec<(usize, Shortfall)>,
    /// Its own and its callees'.
    pub trust: Trust,
    /// The functions that it was solved with, itself included.
    pub group: Arc<[FunctionId]>,
    /// What it was solved for.
    pub need: Need,
    is_solved: bool,
    pub statistics: Statistics,
    pub record: Record,
    /// Small rules without calls, which say more than their bounds do.
    inlined: Option<Block>,
}

impl RuleSummary {
    /// It says nothing of any call, for this reason.
    fn void(reason: &str) -> Self {
        let mut summary =
            Self { only_when: Some(Condition::FALSE), need: Need::EVERYTHING, ..Self::default() };
        summary.trust.add_gap(Gap { text: reason.into(), location: None, hides_cost: true });
        summary
    }

    /// Whether there are arguments of which it says nothing.
    pub fn is_void(&self) -> bool {
        self.only_when.is_some()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Shortfall {
    /// The result differs between runs at one size.
    pub varies: bool,
    /// It depends on a value that has no bound.
    pub is_open: bool,
    pub exhausted: Option<Exhausted>,
    /// The first samples: a point, and the least and greatest value there.
    pub first: Vec<(Point, Number, Number)>,
    /// A formula that fits the samples but was not proved.
    pub unproved: Option<Size>,
    pub growth: Option<f64>,
    /// The samples along a line fit a polynomial of too high a degree.
    pub is_polynomial: bool,
}

/// The work behind a summary, for showing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub samples: Vec<SampleTable>,
    pub attempts: Vec<Attempt>,
    /// For each proved statement its obligations. The claim is `None` for the domain and for assertions.
    pub proofs: Vec<(Option<Claim>, Vec<Obligation>)>,
    /// The obligations behind termination, and the premises of the ledger's rules.
    pub lemmas: Vec<Obligation>,
}

#[derive(Clone, Debug)]
pub(crate) struct SampleTable {
    pub result: usize,
    /// The parameters that matter.
    pub parameters: Vec<usize>,
    /// The least and greatest value at each point, those that the guess used first.
    pub rows: Vec<(Point, Option<(Number, Number)>)>,
    /// The points to plot, which are among the rows.
    pub showcase: Vec<Point>,
}

#[derive(Clone, Debug)]
pub(crate) struct Attempt {
    pub target: Target,
    pub side: Side,
    pub formula: Size,
    pub method: &'static str,
    pub verdict: Verdict,
}

#[derive(Clone, Debug)]
pub(crate) enum Verdict {
    Proved,
    /// This sample is against it.
    Contradicted(Point, Number),
    /// This obligation was not proved. There is none if the rules have too many paths.
    Unproved(Option<Obligation>),
}

/// The `method` of an attempt that was read off rules without calls.
const SUBSTITUTED: &str = "substitution into the rules";

/// The `method` of an attempt that a user stated.
pub(crate) const DECLARED: &str = "the declared signature";

/// The claims that users have stated, by function.
pub(crate) type StatedClaims = FxHashMap<FunctionId, Vec<Claim>>;

/// What has been solved so far of a growing list of functions.
#[derive(Default)]
pub(crate) struct Solver {
    /// By function.
    pub summaries: Vec<RuleSummary>,
    demand: Demand,
    twins: Arc<Twins>,
}

impl Solver {
    /// It shares with others what it finds of groups that have the same rules.
    pub fn sharing(twins: Arc<Twins>) -> Self {
        Self { twins, ..Self::default() }
    }

    /// Notes results that a report will show, for settings that are selective.
    pub fn ask_for(&mut self, functions: &[Function], shown: &[(FunctionId, Mask)]) {
        self.demand.add(functions, shown);
    }

    /// Solves the roots and all that they call, callees first. Gives the functions that it worked on.
    pub fn solve(
        &mut self,
        functions: &[Function],
        roots: &[FunctionId],
        declared: &StatedClaims,
        settings: Settings,
        workers: &Workers,
    ) -> Vec<FunctionId> {
        self.summaries.resize(functions.len(), RuleSummary::default());
        // No work is spared on what a declared signature rests on.
        let relied_on = reachable(functions, &declared.keys().copied().collect::<Vec<_>>());
        let need = |id: FunctionId| {
            let is_selective = settings.is_selective && !relied_on.contains(&id);
            if is_selective { self.demand.of(id) } else { Need::EVERYTHING }
        };
        let mut open = Vec::new();
        for id in reachable(functions, roots) {
            let summary = &self.summaries[id];
            if !summary.is_solved {
                open.push(id);
            } else if summary.need != need(id) && summary.need != Need::EVERYTHING {
                open.extend(summary.group.iter());
            }
        }
        open.sort();
        open.dedup();
        workers.progress.expect(open.len());
        for layer in groups(functions, &open) {
            let solved = workers.map(&layer, limits::PARALLEL_GROUPS, |members| {
                let budget =
                    if relied_on.contains(&members[0]) { Budget::FULL } else { settings.budget };
                let needs: Vec<_> = members.iter().map(|&id| need(id)).collect();
                let settings = Settings { budget, ..settings };
                // A fault in a library costs this group its claims, and no other.
                let work =
                    std::panic::AssertUnwindSafe(|| {
                        group::Group::new(functions, &self.summaries, members, &needs, settings)
                            .solved(&self.summaries, declared, &self.twins)
                    });
                let solved = std::panic::catch_unwind(work).unwrap_or_else(|_| {
                    vec![RuleSummary::void("an internal fault"); members.len()]
                });
                workers.progress.advance(members.len());
                solved
            });
            for (&member, summary) in layer.iter().flatten().zip(solved.into_iter().flatten()) {
                self.summaries[member] = RuleSummary { is_solved: true, ..summary };
            }
        }
        open
    }
}
