//! What inference learns, in tables beside the tree.

use super::types::{Substitution, Type, Types};
use crate::source::Problem;
use crate::syntax::tree::{self, DefinitionId, Label, Member, Program};

pub(crate) struct Typing {
    pub types: Types,
    pub integer: Type,
    /// `None` for a definition that no reported one needs.
    pub definitions: Vec<Option<Result<DefinitionType, Problem>>>,
    /// Each function's parameter types and result type.
    pub lambdas: Vec<(Vec<Type>, Type)>,
    pub sites: Vec<Resolved>,
    /// The typed definitions, each after those that it uses unless they use it too.
    pub order: Vec<DefinitionId>,
}

impl Typing {
    pub(super) fn new(program: &Program) -> Self {
        let mut types = Types::default();
        types.tagged =
            (0..program.types.len()).filter(|&id| program.types[id].has_tags()).collect();
        Self {
            integer: types.named(tree::INT, &[]),
            types,
            definitions: vec![None; program.definitions.len()],
            lambdas: vec![Default::default(); program.lambdas.len()],
            sites: vec![Resolved::Nothing; program.sites],
            order: Vec::new(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct DefinitionType {
    pub scheme: Type,
    /// The types that its signature gives to its type variables.
    pub declared: Substitution,
    /// It only passes values of its type variables around: it neither makes nor stores one.
    pub parametric: bool,
}

#[derive(Clone, Default)]
pub(crate) enum Resolved {
    /// A constructor or field whose type is not known, or a variable that is not polymorphic.
    #[default]
    Nothing,
    Instance(Substitution),
    /// A use of a function inside its own definition, with any variables that an annotation quantifies.
    Recursive(Substitution),
    Application(Application),
    /// A constructor or a field. In a record expression, with the field's type.
    Member(Member, Type),
    /// A string literal that is a format.
    Format,
}

#[derive(Clone)]
pub(crate) struct Application {
    /// What each of the callee's parameters gets, in the callee's order.
    pub slots: Vec<Slot>,
    /// The callee's type is not known, so its parameters may come in another order.
    pub is_guessed: bool,
    pub result: Type,
}

#[derive(Clone)]
pub(crate) struct Slot {
    pub label: Label,
    pub of_type: Type,
    pub argument: Argument,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Argument {
    /// By its place in the call. It is a function whose first so many optional parameters get `None`.
    Given(usize, usize),
    /// For an optional parameter, which gets `Some` of it.
    Wrapped(usize),
    /// An optional parameter that gets `None`.
    Omitted,
    /// Left for a later application.
    Open,
}
