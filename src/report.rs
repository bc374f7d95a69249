//! What an analysis finds. These types serialise to the documented JSON.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use borsh::{BorshDeserialize, BorshSerialize};
use serde::Serialize;

use crate::algebra::Condition;
use crate::budget::Statistics;
use crate::check::Obligation;
pub(crate) use crate::finding::Cause;
use crate::finding::Finding;
use crate::formula::{Domain, Formula};
use crate::measure::{Cost, Measure};
use crate::relative::RelativeBound;
use crate::rewriting::FunctionId;
use crate::source::Span;

/// The version of the JSON format.
pub(crate) const SCHEMA: u32 = 1;

/// Where samples come from.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// From rewriting rules over sizes. No program is run.
    #[default]
    Static,
    /// From running the program, as in the paper.
    Dynamic,
}

/// The results for one source.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    schema: u32,
    /// The source's name.
    pub file: String,
    /// The method that was used.
    pub method: Method,
    /// The version of OCaml's standard library, if one was chosen.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ocaml: Option<String>,
    /// In source order.
    pub functions: Vec<FunctionReport>,
    /// For recurrences in a looser notation, the rules that they were read as.
    #[serde(skip)]
    pub(crate) rules_as_read: Vec<String>,
}

impl Report {
    pub(crate) fn new(file: &str, method: Method, functions: Vec<FunctionReport>) -> Self {
        let file = file.to_owned();
        Self { schema: SCHEMA, file, method, ocaml: None, functions, rules_as_read: Vec::new() }
    }

    /// The last function of this name.
    pub fn function(&self, name: &str) -> Option<&FunctionReport> {
        self.functions.iter().rev().find(|function| function.name == name)
    }
}

/// What is proved of one function.
///
/// Each entry of `sizes` and `costs` holds of every call that returns and whose sizes are in `domain`.
#[derive(Clone, Debug, Serialize, BorshSerialize, BorshDeserialize)]
#[non_exhaustive]
pub struct FunctionReport {
    /// With the names of its submodules in front.
    pub name: String,
    /// Where its definition starts, from 1.
    pub line: usize,
    /// How much is known.
    pub status: Status,
    /// The sized type, or for a recurrence the solution, as it is printed.
    pub signature: String,
    /// What the variables in the formulas measure.
    pub variables: Vec<SizeVariable>,
    /// The sizes for which the claims hold.
    pub domain: Domain,
    /// Bounds on the result. One measure may have several.
    pub sizes: Vec<SizeBound>,
    /// Bounds on the costs that were asked for or declared.
    pub costs: Vec<CostBound>,
    /// The terms of those costs that grow fast.
    pub findings: Vec<Finding>,
    /// Whether every call in the domain ends.
    pub termination: Termination,
    /// What the claims take on trust.
    pub assumes: Vec<String>,
    /// The functions, neither given nor modelled, whose own cost the costs leave out.
    pub unseen: Vec<String>,
    /// Why there is no better result.
    pub reason: Option<String>,
    /// The variables' values at which a declared signature fails.
    pub counterexample: Option<BTreeMap<String, i64>>,
    /// Where costs are asked for: the same for the same text, whatever its layout and its variables' names.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) fingerprint: Option<String>,
    /// The work for this function and for the copies of its callees that it was the first to need.
    #[serde(skip)]
    pub statistics: Statistics,
    /// The statistics, where the JSON is to have them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) stats: Option<Statistics>,
    #[serde(skip)]
    pub(crate) detail: Detail,
}

/// What the renderers need beyond the public fields.
#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub(crate) struct Detail {
    /// How a run exceeded one of its proved bounds.
    pub fault: Option<String>,
    pub span: Span,
    /// Its rules in each view that was used, the most telling first.
    pub roots: Vec<FunctionId>,
    /// Claims that the signature has no room for.
    pub notes: Vec<String>,
    pub is_declared: bool,
    /// The costs that its signature bounds.
    pub declared_costs: Vec<Cost>,
    /// The findings that an attribute or its signature accepts.
    pub silenced: Vec<Finding>,
    /// Its result has no size to speak of, and no cost is reported.
    pub is_sizeless: bool,
    pub ran_out: bool,
    /// A recurrence with an order and no formula.
    pub is_order_only: bool,
    pub last_line: usize,
    /// Each variable, and what it measures in words.
    pub meanings: Vec<(String, String)>,
    /// A recurrence is Θ of its result's order.
    pub is_order_tight: bool,
    /// It is unknown only for the size of a string, an array or a container.
    pub is_excused: bool,
    /// For a transition system, the degree of its bound.
    pub degree: Option<i32>,
    /// For a transition system, its invariants and ranks in words.
    pub argument: Vec<String>,
    /// The implications that they rest on.
    #[borsh(skip)]
    pub lemmas: Vec<Obligation>,
}

impl FunctionReport {
    pub(crate) fn new(name: &str, line: usize, span: Span, status: Status) -> Self {
        let (signature, variables, sizes, costs, assumes, reason, counterexample, statistics) =
            Default::default();
        let domain = Domain { condition: Condition::TRUE, names: Arc::default() };
        let detail = Detail { span, ..Detail::default() };
        let termination = Termination::Unknown;
        Self {
            name: name.to_owned(),
            line,
            status,
            signature,
            variables,
            domain,
            sizes,
            costs,
            findings: Vec::new(),
            termination,
            assumes,
            unseen: Vec::new(),
            reason,
            counterexample,
            statistics,
            fingerprint: None,
            stats: None,
            detail,
        }
    }

    /// The exact formula for a path such as `result` or `result[]`, if there is one.
    pub fn exact(&self, path: &str) -> Option<&Formula> {
        let own = self.sizes.iter().filter(|bound| {
            bound.of == path && !matches!(bound.measure, Measure::Total | Measure::Height)
        });
        own.filter_map(|bound| bound.lower.as_ref().zip(bound.upper.as_ref()))
            .find(|(lower, upper)| lower.size == upper.size)
            .map(|(exact, _)| exact)
    }
}

/// How much is known of a function.
#[derive(
    Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Serialize, BorshSerialize, BorshDeserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Every size of the result is determined.
    Exact,
    /// The result's size lies between proved bounds.
    Bounded,
    /// No upper bound was proved, or a declared signature was neither proved nor refuted.
    Unknown,
    /// It uses a construct outside the language that is analysed.
    Unsupported,
    /// An extern, whose signature is trusted.
    Assumed,
    /// The size rules contradict its declared signature.
    Rejected,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(match self {
            Self::Exact => "exact",
            Self::Bounded => "bounded",
            Self::Unknown => "unknown",
            Self::Unsupported => "unsupported",
            Self::Assumed => "assumed",
            Self::Rejected => "rejected",
        })
    }
}

/// Whether calls are known to end.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, BorshSerialize, BorshDeserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Termination {
    /// By a ranking function.
    Proved,
    /// The claims hold of the calls that do return.
    Unknown,
}

/// A variable of the formulas.
#[derive(Clone, PartialEq, Eq, Debug, Serialize, BorshSerialize, BorshDeserialize)]
#[non_exhaustive]
pub struct SizeVariable {
    /// A name that is listed twice requires equal sizes.
    pub name: String,
    /// A path such as `arg0` or `arg1[]`, or `param` for a recurrence's parameter.
    pub of: String,
    /// What is measured there.
    pub measure: Measure,
}

/// Proved bounds on one size of the result. `None` is no bound.
#[derive(Clone, Debug, Serialize, BorshSerialize, BorshDeserialize)]
#[non_exhaustive]
pub struct SizeBound {
    /// A path such as `result[]`, or a sum such as `result.0 + result.1`.
    pub of: String,
    /// What is measured there.
    pub measure: Measure,
    /// The least it can be.
    pub lower: Option<Formula>,
    /// The most it can be.
    pub upper: Option<Formula>,
    /// A formula `g` such that it is O(g).
    pub order: Option<String>,
}

/// Proved bounds on one cost. `None` is no bound.
#[derive(Clone, Debug, Serialize, BorshSerialize, BorshDeserialize)]
#[non_exhaustive]
pub struct CostBound {
    /// What is counted.
    pub measure: Cost,
    /// The best case.
    pub lower: Option<Formula>,
    /// The worst case.
    pub upper: Option<Formula>,
    /// A formula `g` such that it is O(g).
    pub order: Option<String>,
    /// Where each factor of the order comes from.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub causes: Vec<Cause>,
    /// Where there is no `upper`, a bound that also uses other quantities than the arguments' sizes.
    pub relative: Option<RelativeBound>,
}

impl CostBound {
    pub(crate) fn unknown(measure: Cost) -> Self {
        Self { measure, lower: None, upper: None, order: None, causes: Vec::new(), relative: None }
    }
}
