//! Hindley-Milner type inference, and with it the choice among constructors and fields.
//!
//! In goes a tree; out comes a [`Typing`], with a type or an error for each definition.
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
mod tables;
mod types;

pub(crate) use tables::{Application, Argument, DefinitionType, Resolved, Slot, Typing};
pub(crate) use types::{Substitution, Type, TypeNode, Types};

use crate::limits;
use crate::rewriting::components;
use crate::syntax::tree::{Body, DefinitionId, Expression, Node, Program};
use inference::Inference;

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
    let mut uses = Vec::new();
    let mut from = 0;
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
