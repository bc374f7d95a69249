//! A program under analysis, and the functions of it that are reported.

use super::Context;
use super::declaration::Declaration;
use crate::abstraction::{Abstraction, Trees};
use crate::budget::Statistics;
use crate::core::{Body, Program};
use crate::report::{FunctionReport, Status};
use crate::rewriting::FunctionId;
use crate::solver::{Solver, StatedClaims, Twins};
use crate::source::{Source, Span};
use crate::syntax::tree::{DefinitionId, Dialect, Header};
use crate::syntax::type_printer::{Position, TypePrinter};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;

/// A program that has been read, and what is shared by all who make rules for it.
pub(super) struct Read<'p> {
    pub program: &'p Program,
    pub sources: &'p [Source],
    /// The sources from this number on are the library's.
    pub given_files: usize,
    /// By definition, where its parameters are written.
    pub parameters: Vec<Vec<Span>>,
    pub trees: Arc<Trees>,
    pub twins: Arc<Twins>,
}

pub(super) fn is_declared(header: &Header) -> bool {
    header.signature.is_some() || header.unchecked.is_some()
}

impl Read<'_> {
    pub fn is_given(&self, id: DefinitionId) -> bool {
        self.program.definitions[id].header.file < self.given_files
    }

    /// How many parameters a definition's type has.
    pub fn arity(&self, id: DefinitionId) -> usize {
        let typed = self.program.definitions[id].typed();
        typed.map_or(0, |own| self.program.types.split_arrows(own.scheme, usize::MAX).0.len())
    }

    /// Whether it is a function, or is taken for one.
    pub fn is_listed(&self, id: DefinitionId) -> bool {
        let definition = &self.program.definitions[id];
        is_declared(&definition.header)
            || matches!(definition.body, Body::Unsupported(_, true))
            || self.arity(id) > 0
            || self.program.dialect == Dialect::Psz && definition.typed().is_some()
    }

    /// A report that claims nothing.
    pub fn bare_report(&self, id: DefinitionId, status: Status) -> FunctionReport {
        let header = &self.program.definitions[id].header;
        let source = &self.sources[header.file];
        let mut report =
            FunctionReport::new(&header.name, source.line(header.span), header.span, status);
        report.detail.last_line =
            source.line(Span { start: header.span.end, end: header.span.end });
        report.detail.is_declared = is_declared(header);
        report
    }

    /// Its type, without sizes.
    pub fn plain_signature(&self, id: DefinitionId) -> String {
        let Program { definitions, types, declarations, dialect, .. } = self.program;
        let Some(typed) = definitions[id].typed() else { return String::new() };
        let unit = crate::modules::unit_name(&self.sources[definitions[id].header.file]);
        let (parameters, result) = types.split_arrows(typed.scheme, usize::MAX);
        let mut printer = TypePrinter::new(*dialect, declarations, &unit);
        if parameters.is_empty() {
            return printer.text(&types.expression(result), Position::Free);
        }
        let written = |(label, of)| (label, types.expression(of));
        let parameters: Vec<_> = parameters.into_iter().map(written).collect();
        printer.function(&parameters, &types.expression(result))
    }
}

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
    pub declared: StatedClaims,
    /// The rules whose work has been put down to a reported function.
    pub charged: FxHashSet<FunctionId>,
}
