//! Hindley-Milner type inference, and with it the choice among constructors and fields.
//!
//! After `type a = Leaf | Wrap of a` and `type b = Leaf`, the `Leaf` in `function Leaf -> 0 | Wrap _ -> 1`
//! waits until `Wrap` has shown the type. A name whose type stays open gets OCaml's own preference,
//! unless unseen code may have told the compiler more; then it gets none.
//!
//! What is learnt goes into tables beside the tree, which changes only where a part does not fit
//! ([`misfits`]). Sizes play no part.

mod applications;
mod definitions;
mod expressions;
mod inference;
mod members;
mod misfits;
mod patterns;
mod types;

pub(crate) use types::{Substitution, Type, TypeNode, Types};

use crate::limits;
use crate::rewriting::components;
use crate::source::Problem;
use crate::syntax::tree::{Body, DefinitionId, Expression, Label, Member, Node, Program};
use inference::Inference;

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

/// One definition's error does not stop the others: its users see a value of any type.
pub(crate) fn infer(program: &mut Program) -> Typing {
    let mut typing = Typing::new(program);
    let mut locals = vec![None; program.locals];
    for group in groups(program) {
        for round in 0..=limits::TYPING_ROUNDS {
            let may_rewrite = round < limits::TYPING_ROUNDS;
            let misfits =
                Inference::new(program, &mut typing, &mut locals).group(&group, may_rewrite);
            if misfits.is_empty() {
                break;
            }
            for (id, misfits) in misfits {
                misfits::rewrite(program, id, &misfits);
            }
            typing.sites.resize(program.sites, Resolved::Nothing);
        }
        typing.order.extend(group);
    }
    typing
}

/// The definitions that are wanted and those that they use, in groups that use one another.
fn groups(program: &Program) -> Vec<Vec<DefinitionId>> {
    let is_wanted = |id: &DefinitionId| {
        let header = &program.definitions[*id].header;
        header.reported || header.is_effect || header.name.is_empty()
    };
    let mut needed: Vec<DefinitionId> = (0..program.definitions.len()).filter(is_wanted).collect();
    let mut places: rustc_hash::FxHashMap<_, _> =
        needed.iter().enumerate().map(|(place, &id)| (id, place)).collect();
    let (mut uses, mut from) = (Vec::new(), 0);
    while let Some(&id) = needed.get(from) {
        let mut pending: Vec<&Expression> = Vec::new();
        if let Body::Value(value) = &program.definitions[id].body {
            pending.push(value);
        }
        while let Some(expression) = pending.pop() {
            if let Node::Global(used, _) = expression.node {
                let to = *places.entry(used).or_insert_with(|| {
                    needed.push(used);
                    needed.len() - 1
                });
                uses.push((from, to));
            }
            expression.each_part(program, &mut |part| pending.push(part));
        }
        from += 1;
    }
    let members = |group: Vec<usize>| group.into_iter().map(|place| needed[place]).collect();
    components(needed.len(), uses).into_iter().map(members).collect()
}
