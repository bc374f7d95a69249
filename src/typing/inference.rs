//! The state of type inference, and what all its rules use.

use rustc_hash::{FxHashMap, FxHashSet};

use super::misfits::Misfit;
use super::tables::Typing;
use super::types::{Clash, Type, TypeNode};
use crate::source::{Parsed, Problem, Span};
use crate::syntax::tree::{
    self, DefinitionId, Dialect, LocalId, Name, Overloaded, Program, TypeExpression, TypeId,
};
use crate::syntax::type_printer::{Position, TypePrinter};

/// A variable's type. While it is being defined, only `quantified` is polymorphic in it.
#[derive(Clone, Default)]
pub(super) struct Scheme {
    pub of_type: Type,
    pub quantified: Option<Vec<Type>>,
}

/// A constructor, or some fields of one record, whose type is still to be chosen.
pub(super) struct Choice<'a> {
    pub kind: Kind,
    pub names: Vec<&'a Overloaded>,
    pub owner: Type,
    /// The type of the constructor's argument, or of each field.
    pub parts: Vec<Type>,
    pub definition: DefinitionId,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Constructor,
    Fields,
    /// All the fields of a record.
    Record,
    /// The new fields of a copy of a record of this type.
    Copy(Type),
}

pub(super) struct Inference<'a> {
    pub program: &'a Program,
    pub typing: &'a mut Typing,
    pub locals: &'a mut [Option<Scheme>],
    /// The variables that have their types from this round.
    pub bound: FxHashSet<LocalId>,
    /// The definitions being typed.
    pub open: FxHashMap<DefinitionId, Scheme>,
    /// The constructors and fields that wait for their type.
    pub choices: Vec<Choice<'a>>,
    /// Nothing so far makes or stores a value of a type variable.
    pub parametric: bool,
    /// The type variables that this definition's annotations name.
    pub named: FxHashMap<Name, Type>,
    /// The definition being read.
    pub current: DefinitionId,
    /// The parts that did not fit, each with its definition and the clash.
    pub misfits: Vec<(DefinitionId, Misfit, Problem)>,
    /// The last clash was between two of the language's own types.
    pub is_plain_clash: bool,
}

impl<'a> Inference<'a> {
    pub fn new(
        program: &'a Program,
        typing: &'a mut Typing,
        locals: &'a mut [Option<Scheme>],
    ) -> Self {
        Self {
            program,
            typing,
            locals,
            bound: FxHashSet::default(),
            open: FxHashMap::default(),
            choices: Vec::new(),
            parametric: true,
            named: FxHashMap::default(),
            current: 0,
            misfits: Vec::new(),
            is_plain_clash: false,
        }
    }

    /// Notes a part that does not fit, so that inference can go on. In `.psz` it is an error.
    pub fn blame(&mut self, misfit: Misfit, problem: Problem) -> Parsed<()> {
        if self.program.dialect == Dialect::Psz {
            return Err(problem);
        }
        self.misfits.push((self.current, misfit, problem));
        Ok(())
    }

    pub fn printer(&self) -> TypePrinter<'a> {
        TypePrinter::new(self.program.dialect, &self.program.types, "")
    }

    pub fn agree(&mut self, found: Type, expected: Type, span: Span) -> Parsed<()> {
        self.typing.types.unify(found, expected).map_err(|clash| {
            let is_built_in = |own| matches!(self.typing.types.node(own), TypeNode::Named(id, _) if *id < tree::PACKAGE);
            self.is_plain_clash = is_built_in(found) && is_built_in(expected);
            let mut printer = self.printer();
            let [found, expected] = [found, expected]
                .map(|side| printer.text(&self.typing.types.expression(side), Position::Free));
            let message = format!("this has type `{found}`, but `{expected}` is expected");
            match clash {
                Clash::TooLarge => too_large(span),
                Clash::Different => Problem::new(span, message),
                Clash::Infinite => Problem::new(span, message + ", and no type can contain itself"),
            }
        })
    }

    pub fn is(&mut self, id: TypeId, arguments: &[Type], expected: Type, span: Span) -> Parsed<()> {
        let found = self.typing.types.named(id, arguments);
        self.agree(found, expected, span)
    }

    /// Makes `expected` a list, an array or the like, and gives the type of its elements.
    pub fn container(&mut self, id: TypeId, expected: Type, span: Span) -> Parsed<Type> {
        let element = self.typing.types.fresh();
        self.is(id, &[element], expected, span).map(|()| element)
    }

    pub fn tuple(&mut self, width: usize, expected: Type, span: Span) -> Parsed<Vec<Type>> {
        let parts: Vec<_> = (0..width).map(|_| self.typing.types.fresh()).collect();
        let found = self.typing.types.add(TypeNode::Tuple(parts.clone()));
        self.agree(found, expected, span).map(|()| parts)
    }

    pub fn truth(&mut self) -> Type {
        let id = if self.program.dialect == Dialect::Psz { tree::INT } else { tree::BOOL };
        self.typing.types.named(id, &[])
    }

    pub fn annotation(&mut self, written: &TypeExpression) -> Type {
        self.parametric &= !written.contains(&|part| {
            matches!(part, TypeExpression::Unseen(..) | TypeExpression::Rigid(_))
        });
        let body = if let TypeExpression::Polymorphic(_, body) = written { body } else { written };
        self.typing.types.written(body, &self.program.types, &mut self.named)
    }

    /// A type whose variables are its own.
    pub fn declared_type(&mut self, written: &TypeExpression) -> Type {
        self.typing.types.written(written, &self.program.types, &mut FxHashMap::default())
    }
}

pub(super) fn too_large(span: Span) -> Problem {
    Problem::new(span, "the type of this is too large")
}
