//! A program under analysis, and the functions of it that are reported.

use super::Context;
use super::declaration::Declaration;
use crate::abstraction::Abstraction;
use crate::budget::Statistics;
use crate::rewriting::FunctionId;
use crate::solver::{Declared, Solver};
use crate::source::{Source, Span};
use crate::syntax::tree::{DefinitionId, Header};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// A function that is being reported.
pub(super) struct Subject<'p> {
    pub id: DefinitionId,
    pub header: &'p Header,
    pub is_extern: bool,
    /// Where its parameters are written.
    pub parameters: Vec<Span>,
    /// Its rules in each view taken so far.
    pub roots: Vec<FunctionId>,
    pub declaration: Option<Declaration<'p>>,
    /// The rules that its last view was the first to need; `None` once they are solved.
    pub unsolved: Option<Range<FunctionId>>,
    pub work: Statistics,
}

pub(super) struct Analysis<'a, 'p> {
    pub context: &'a Context<'a>,
    pub sources: &'a [Source],
    pub abstraction: Abstraction<'p>,
    pub solver: Solver,
    /// The declared claims, on the rules of each view so far.
    pub declared: Declared,
    /// The rules whose work has been put down to a reported function.
    pub charged: FxHashSet<FunctionId>,
}
