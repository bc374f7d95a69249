//! Hindley-Milner type inference, and the facts about names that come out of it.
//!
//! The tree is left as it is; what is learnt goes into tables beside it. Sizes play no part.

mod infer;
mod patterns;
mod types;

pub(crate) use types::{Type, TypeNode, Types};

use crate::rewriting::components;
use crate::source::Problem;
use crate::syntax::tree::{
    Body, DefinitionId, Expression, Label, LambdaId, LocalId, Member, Node, Program,
};

pub(crate) struct Typing {
    pub types: Types,
    pub definitions: Vec<Result<DefinitionType, Problem>>,
    pub lambdas: Vec<LambdaType>,
    pub sites: Vec<Resolved>,
}

#[derive(Clone)]
pub(crate) struct DefinitionType {
    pub scheme: Type,
    /// The types that its signature gives to its type variables.
    pub declared: Vec<(Type, Type)>,
    /// Values of its type variables can only come from its arguments.
    pub parametric: bool,
}

#[derive(Clone, Default)]
pub(crate) struct LambdaType {
    pub parameters: Vec<Type>,
    pub result: Type,
    /// The variables from outside that it, or a sibling, uses.
    pub captures: Vec<LocalId>,
    /// The functions of its local `let rec`, itself included.
    pub siblings: Vec<(LocalId, LambdaId)>,
    pub recursive: bool,
    /// The definition that it is the whole of.
    pub definition: Option<DefinitionId>,
    /// The definition that it is written in.
    pub owner: DefinitionId,
}

#[derive(Clone, Default)]
pub(crate) enum Resolved {
    /// An unseen constructor or field, or a variable that is not polymorphic here.
    #[default]
    Nothing,
    /// The types given to a polymorphic variable's type variables.
    Instance(Vec<(Type, Type)>),
    /// What each of the callee's parameters gets, in the callee's order.
    Arguments(Vec<(Label, Argument)>),
    /// A constructor, a field, or (with place zero) a record.
    Member(Member),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Argument {
    /// By its place in the call.
    Given(usize),
    /// For an optional parameter, which gets `Some` of it.
    Wrapped(usize),
    /// An optional parameter that gets `None`.
    Omitted,
    /// Left for a later application.
    Open,
}

/// One definition's error does not stop the others: its users see a value of any type.
pub(crate) fn infer(program: &Program) -> Typing {
    let mut uses = Vec::new();
    for (from, definition) in program.definitions.iter().enumerate() {
        let mut pending: Vec<&Expression> =
            if let Body::Value(value) = &definition.body { vec![value] } else { Vec::new() };
        while let Some(expression) = pending.pop() {
            if let Node::Global(to, _) = expression.node {
                uses.push((from, to));
            }
            expression.each_part(program, &mut |part| pending.push(part));
        }
    }
    let mut inference = infer::Inference::new(program);
    for group in components(program.definitions.len(), uses) {
        inference.group(&group);
    }
    inference.typing
}
