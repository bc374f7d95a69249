//! A term of a cost that grows fast enough to deserve a person's time.

use borsh::{BorshDeserialize, BorshSerialize};
use serde::{Deserialize, Serialize};

use crate::measure::Cost;
use crate::rule::Rule;
use crate::source::Span;

/// One term of a function's cost that grows faster than `n*log2(n)`, or a stack that grows like `n`.
#[derive(Clone, Debug, Serialize, Deserialize, BorshSerialize, BorshDeserialize)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind.
    pub rule: Rule,
    /// Whether the work could be avoided.
    pub level: Level,
    /// The cost that it is a term of.
    pub measure: Cost,
    /// The term, as a formula. Two versions' orders are compared by reading it back.
    pub order: String,
    /// The source of the line to look at first.
    pub file: String,
    /// That line, from 1.
    pub line: usize,
    /// One for each factor, outermost first.
    pub causes: Vec<Cause>,
    /// What is usually done about it.
    pub remedy: String,
    /// Runs that show the growth, if they were asked for and found.
    pub witness: Option<Witness>,
    /// A witness was looked for.
    #[serde(skip)]
    pub(crate) was_run: bool,
    /// The function that has every factor, if this one only calls it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) inherited_from: Option<Callee>,
    /// The same for the same code, wherever it stands and whatever its variables are called.
    pub(crate) fingerprint: String,
}

impl Finding {
    /// It has its rule's remedy, stands at its innermost cause, and is the function's own.
    /// `None` if there is no cause.
    pub(crate) fn new(
        rule: Rule,
        level: Level,
        measure: Cost,
        order: String,
        causes: Vec<Cause>,
    ) -> Option<Self> {
        let innermost = causes.last()?;
        Some(Self {
            rule,
            level,
            measure,
            order,
            file: innermost.file.clone(),
            line: innermost.line,
            remedy: rule.wording().remedy.to_owned(),
            causes,
            witness: None,
            was_run: false,
            inherited_from: None,
            fingerprint: String::new(),
        })
    }
}

/// How much a finding matters. A warning is the greater.
#[derive(
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Debug,
    Serialize,
    Deserialize,
    BorshSerialize,
    BorshDeserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Level {
    /// The work may well be needed.
    Note,
    /// A maintainer could avoid the work.
    Warning,
}

/// One factor of a cost's order, and the line that it comes from.
#[derive(Clone, Eq, Debug, Serialize, Deserialize, BorshSerialize, BorshDeserialize)]
#[non_exhaustive]
pub struct Cause {
    /// The source's name.
    pub file: String,
    /// From 1.
    pub line: usize,
    /// Such as "`List.fold_left` runs n times".
    pub text: String,
    /// The code that it speaks of, which starts on that line. It is empty in a cause read from JSON.
    #[serde(skip)]
    pub(crate) span: Span,
}

/// By its public fields, so that a cause equals what its JSON reads back as.
impl PartialEq for Cause {
    fn eq(&self, other: &Self) -> bool {
        (&self.file, self.line, &self.text) == (&other.file, other.line, &other.text)
    }
}

/// Runs of a function on inputs of growing size.
#[derive(Clone, Debug, Serialize, Deserialize, BorshSerialize, BorshDeserialize)]
#[non_exhaustive]
pub struct Witness {
    /// Pairs of a size and the steps that were counted.
    pub steps: Vec<(u64, u64)>,
    /// Their slope on logarithmic scales.
    pub degree: f64,
    /// The source of a `fun n -> ...` that makes the call, unless stand-ins replace unseen code.
    pub ocaml: Option<String>,
    /// What was stood in for, in words.
    #[serde(default)]
    pub stand_ins: Vec<String>,
    /// The closed bound on the steps at each size, if there is one.
    #[serde(skip)]
    pub(crate) bound: Vec<(u64, f64)>,
}

/// A function that another inherits a finding from.
#[derive(Clone, PartialEq, Eq, Debug, Serialize, Deserialize, BorshSerialize, BorshDeserialize)]
pub(crate) struct Callee {
    /// The name of its source.
    pub file: String,
    /// As its report has it.
    pub name: String,
    #[serde(skip)]
    pub line: usize,
}
