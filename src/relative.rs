//! Bounds that also use quantities other than the sizes of the arguments.

use borsh::{BorshDeserialize, BorshSerialize};
use serde::Serialize;

use crate::finding::Cause;
use crate::formula::Formula;

/// A proved bound on a cost, such as "quadratic in the rows that `Db.rows` returns". It holds of every
/// call that returns, with each quantity at the value that it has in that call.
#[derive(Clone, Debug, Serialize, BorshSerialize, BorshDeserialize)]
#[non_exhaustive]
pub struct RelativeBound {
    /// In the function's variables and in `quantities`.
    pub upper: Formula,
    /// A formula `g` such that the cost is O(g).
    pub order: String,
    /// Where each factor of the order comes from.
    pub causes: Vec<Cause>,
    /// What the other names in the formulas stand for.
    pub quantities: Vec<Quantity>,
}

/// A number that a call's cost depends on, and that its arguments do not tell.
#[derive(Clone, PartialEq, Eq, Debug, Serialize, BorshSerialize, BorshDeserialize)]
#[non_exhaustive]
pub struct Quantity {
    /// Its name in the formulas.
    pub name: String,
    /// Where it comes from.
    pub kind: QuantityKind,
    /// The source that it speaks of.
    pub file: String,
    /// The line there, from 1.
    pub line: usize,
    /// Such as "the longest list that `Db.rows` returns here".
    pub text: String,
}

/// The first three kinds describe the program's input. The last three are admissions, used only where
/// nothing better was found.
#[derive(
    Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Serialize, BorshSerialize, BorshDeserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum QuantityKind {
    /// A size in a global, or in mutable state that an argument reaches, when the call starts.
    State,
    /// The greatest size that code out of sight hands over at one place.
    Returned,
    /// How often code out of sight calls the closure that it gets at one place.
    Calls,
    /// The greatest size of a value that the analysis has lost track of.
    Peak,
    /// How often a loop or a recursion runs, where no rank was found.
    Turns,
    /// The time spent in code that could not be analysed.
    Steps,
}
