//! The loop of sample, guess and check, run on each group of mutually recursive functions.

mod group;
mod ladder;
mod refute;
mod search;
mod study;

pub(crate) use refute::refute;

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::algebra::{Condition, Number, Size};
use crate::budget::{Deadline, Exhausted, Statistics};
use crate::check::Obligation;
use crate::guess::Point;
use crate::rewriting::{
    Block, Claim, Function, FunctionId, Knowledge, Outcome, Side, Target, groups,
};
use crate::workers::Workers;

/// A source of samples other than the rules themselves.
pub(crate) trait Runner: Sync {
    /// Outcomes at these sizes. With `variety`, on several inputs that have them.
    fn run(&self, request: Request, work: &mut Statistics) -> Result<Vec<Outcome>, Exhausted>;
}

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub function: FunctionId,
    pub point: &'a [i64],
    pub variety: bool,
    pub steps: u64,
    pub deadline: Deadline,
}

#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub max_degree: usize,
    pub timeout: Duration,
    /// Keep samples, candidates and obligations.
    pub record: bool,
    /// Settle for an exponential bound even where the rules have no choices.
    pub exponential_bounds: bool,
    pub runner: Option<&'a dyn Runner>,
}

/// Everything found out about one function.
#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    pub knowledge: Knowledge,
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
    pub assumes: Vec<Arc<str>>,
    pub gaps: Vec<Arc<str>>,
    pub statistics: Statistics,
    pub record: Record,
    /// Small rules without calls, which say more than their bounds do.
    inlined: Option<Block>,
}

impl Summary {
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
}

/// The work behind a summary, for showing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub samples: Vec<SampleTable>,
    pub attempts: Vec<Attempt>,
    /// For each proved statement its obligations. The claim is `None` for the domain and for assertions.
    pub proofs: Vec<(Option<Claim>, Vec<Obligation>)>,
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

/// The `method` of an attempt that a user stated.
pub(crate) const DECLARED: &str = "the declared signature";

/// The claims that users have stated, by function.
pub(crate) type Declared = FxHashMap<FunctionId, Vec<Claim>>;

/// Extends `summaries` to the functions that have none yet, callees first.
pub(crate) fn solve(
    functions: &[Function],
    summaries: &mut Vec<Summary>,
    declared: &Declared,
    settings: Settings,
    workers: &Workers,
) {
    let layers = groups(functions, summaries.len());
    workers.progress.expect(functions.len() - summaries.len());
    summaries.resize(functions.len(), Summary::default());
    for layer in layers {
        let solved = workers.map(&layer, 8, |members| {
            let solved = group::solve(functions, summaries, members, declared, settings);
            workers.progress.advance(members.len());
            solved
        });
        for (&member, summary) in layer.iter().flatten().zip(solved.into_iter().flatten()) {
            summaries[member] = summary;
        }
    }
}
