//! What a comparison costs, which depends on the type of its operands.
//!
//! Comparing two strings, or two values of a type that the caller chooses, counts one step. Comparing
//! two lists counts their cells. A polymorphic function is told at each use which kind it has.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Summaries;
use super::blame::Role;
use super::measure::peak;
use super::path::{About, Gauge};
use super::value::{Node, Value};
use super::walker::{Frame, Walker};
use crate::limits;
use crate::rewriting::components;
use crate::syntax::tree::{self, DefinitionId, TypeDeclaration, TypeExpression, TypeKind};
use crate::typing::{Substitution, Type, TypeNode};

/// How far a comparison may go into values of a type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(super) enum Depth {
    /// No further than the type itself says.
    Fixed,
    /// Through lists or recursive types.
    Immutable,
    /// Through a mutable field or an array that holds such data.
    Mutable,
}

/// What is known of a type.
#[derive(Clone, PartialEq)]
struct Bulk {
    depth: Depth,
    /// The type variables in it that nothing has bound yet, as those of `let order = compare` are not.
    open: Vec<Type>,
}

/// What the type variables of a function stand for in one use of it.
#[derive(Clone, Default)]
pub(super) struct Instantiation(Arc<[(Type, Bulk)]>);

impl Instantiation {
    /// Whether comparing values of any of them takes one step.
    pub fn is_plain(&self) -> bool {
        self.0.iter().all(|(_, bulk)| bulk.depth == Depth::Fixed && bulk.open.is_empty())
    }

    pub fn is_deeper_than(&self, other: &Self) -> bool {
        let known = |variable: Type| other.get(variable).map_or(Depth::Fixed, |bulk| bulk.depth);
        self.0.iter().any(|(variable, bulk)| bulk.depth > known(*variable))
    }

    fn get(&self, variable: Type) -> Option<&Bulk> {
        self.0.iter().find(|own| own.0 == variable).map(|own| &own.1)
    }

    /// With the variables of some definitions' types as elements of unknown type.
    pub fn chosen_by_caller(&self, definitions: &[DefinitionId], summaries: &Summaries) -> Self {
        let types = &summaries.program.types;
        let schemes =
            definitions.iter().filter_map(|&id| summaries.program.definitions[id].typed());
        let variables = schemes.flat_map(|typed| types.variables(typed.scheme));
        self.bound(
            variables.map(|own| (own, Bulk { depth: Depth::Fixed, open: Vec::new() })).collect(),
        )
    }

    /// The same after one use of a polymorphic value; `None` if that changes nothing.
    pub fn with(
        &self,
        substitution: &Substitution,
        user: &Self,
        summaries: &Summaries,
    ) -> Option<Self> {
        let types = &summaries.program.types;
        let binding = |&(variable, value): &(Type, Type)| {
            (types.find(variable), user.bulk(value, summaries).0)
        };
        (!substitution.is_empty()).then(|| self.bound(substitution.iter().map(binding).collect()))
    }

    fn bound(&self, mut new: Vec<(Type, Bulk)>) -> Self {
        let count = new.len();
        for (variable, bulk) in self.0.iter() {
            let mut own = Bulk { depth: bulk.depth, open: Vec::new() };
            for open in &bulk.open {
                match new[..count].iter().find(|binding| binding.0 == *open) {
                    Some((_, value)) if value.depth == Depth::Fixed => own.open.extend(&value.open),
                    // Whether it lies in a mutable field is no longer known.
                    Some((_, value)) => {
                        own.depth =
                            if own.depth == Depth::Fixed { value.depth } else { Depth::Mutable }
                    }
                    None => own.open.push(*open),
                }
            }
            if new[..count].iter().all(|binding| binding.0 != *variable) {
                new.push((*variable, own));
            }
        }
        Self(new.into())
    }

    /// With whether the type has variables.
    fn bulk(&self, of: Type, summaries: &Summaries) -> (Bulk, bool) {
        let types = &summaries.program.types;
        let mut bulk = Bulk { depth: Depth::Fixed, open: Vec::new() };
        let mut has_variables = false;
        let mut pending = vec![(of, false)];
        for _ in 0..limits::TYPE_NODES {
            let Some((next, is_held)) = pending.pop() else { return (bulk, has_variables) };
            let (own, holds) = match types.node(next) {
                TypeNode::Arrow(..) => continue,
                TypeNode::Unseen(name, _) if tree::has_tagged_arguments(name) => {
                    (Depth::Immutable, false)
                }
                TypeNode::Named(id, _) => summaries.depths[*id],
                node @ (TypeNode::Variable(..) | TypeNode::Rigid(_)) => {
                    has_variables = true;
                    match self.get(types.find(next)) {
                        Some(known) => {
                            bulk.open.extend(&known.open);
                            (known.depth, false)
                        }
                        // Unseen code has chosen it.
                        None if matches!(node, TypeNode::Variable(_, true)) => {
                            (Depth::Fixed, false)
                        }
                        None => {
                            bulk.open.push(types.find(next));
                            (Depth::Fixed, false)
                        }
                    }
                }
                _ => (Depth::Fixed, false),
            };
            bulk.depth =
                bulk.depth.max(if is_held && own != Depth::Fixed { Depth::Mutable } else { own });
            pending.extend(types.parts(next).iter().map(|&part| (part, is_held || holds)));
        }
        (Bulk { depth: Depth::Mutable, ..bulk }, true)
    }
}

/// For each declared type its depth, and whether it may hold its parameters in mutable fields.
pub(super) fn depths(declarations: &[TypeDeclaration]) -> Vec<(Depth, bool)> {
    let mut edges = Vec::new();
    // Those that hold data of a type which they do not show.
    let mut opaque = FxHashSet::default();
    for (id, declaration) in declarations.iter().enumerate() {
        let mut pending: Vec<(&TypeExpression, bool)> = Vec::new();
        pending.extend(declaration.meaning().map(|meaning| (meaning, false)));
        pending.extend(
            declaration
                .constructors()
                .iter()
                .filter_map(|own| Some((own.argument.as_ref()?, false))),
        );
        pending.extend(declaration.fields().iter().map(|field| (&field.of_type, field.mutable)));
        if declaration.constructors().iter().any(|own| own.hides_a_type()) {
            opaque.insert(id);
        }
        while let Some((written, is_held)) = pending.pop() {
            if matches!(written, TypeExpression::Unseen(name, _) if tree::has_tagged_arguments(name))
            {
                opaque.insert(id);
            }
            if let TypeExpression::Named(used, ..) = written {
                edges.push((id, *used));
            }
            if !matches!(written, TypeExpression::Arrow(..)) {
                pending.extend(written.parts().iter().map(|part| (part, is_held)));
            }
        }
    }
    let mut uses = vec![Vec::new(); declarations.len()];
    for &(user, used) in &edges {
        uses[user].push(used);
    }
    let mut all = vec![(Depth::Fixed, false); declarations.len()];
    let extended = declarations.iter().flat_map(TypeDeclaration::constructors).filter_map(|own| {
        match (&own.result, &own.argument) {
            (Some(TypeExpression::Named(id, ..)), Some(_))
                if matches!(declarations[*id].kind, TypeKind::Abstract) =>
            {
                Some(*id)
            }
            _ => None,
        }
    });
    let extended: FxHashSet<usize> = extended.collect();
    for group in components(declarations.len(), edges) {
        if let [id] = group[..]
            && extended.contains(&id)
        {
            all[id] = (Depth::Mutable, true);
            continue;
        }
        let used = || group.iter().flat_map(|&id| &uses[id]);
        let is_mutable = |&id: &usize| {
            matches!(id, tree::ARRAY | tree::FLOAT_ARRAY)
                || matches!(&declarations[id].kind, TypeKind::Record(fields) if fields.iter().any(|field| field.mutable))
        };
        let holds = group.iter().any(is_mutable) || used().any(|&id| all[id].1);
        let is_long = |id: &usize| matches!(*id, tree::LIST | tree::ARRAY | tree::FLOAT_ARRAY);
        let is_deep = group.iter().any(|id| is_long(id) || opaque.contains(id))
            || used().any(|id| group.contains(id) || all[*id].0 != Depth::Fixed);
        let depth = match (is_deep, holds && !group.iter().any(is_long)) {
            (false, _) => Depth::Fixed,
            (true, false) => Depth::Immutable,
            (true, true) => Depth::Mutable,
        };
        for &id in &group {
            all[id] = (depth, holds);
        }
    }
    all
}

impl Walker<'_, '_> {
    /// It goes no further than the smaller operand does.
    pub fn pay_for_comparing(&mut self, operands: &[Value], of_type: Option<Type>, frame: &Frame) {
        self.notes.assume("comparing or hashing an element or a string counts one step");
        let depth = of_type.map_or(Depth::Fixed, |of| {
            let (bulk, has_variables) = frame.types.bulk(of, self.summaries);
            self.notes.compares_any_type |= has_variables;
            if bulk.open.is_empty() { bulk.depth } else { Depth::Mutable }
        });
        // A polymorphic variant has no type here, but it shows what it is made of.
        let is_built = |operand: &Value| matches!(&operand.node, Node::Construct(own, Some(_)) if own.member.is_none());
        let depth = if operands.iter().any(is_built) { depth.max(Depth::Immutable) } else { depth };
        self.spend(&1.into());
        let location = &frame.caller;
        let parts = match depth {
            Depth::Fixed => return,
            Depth::Immutable => {
                let size = |operand: &Value| operand.measure(&[], Gauge::Size);
                size(&operands[0]).better(size(&operands[1]))
            }
            Depth::Mutable => {
                peak(location.place, About::Named("what is compared".into()), Gauge::High)
            }
        };
        self.spend(&parts.whole().blamed(&location.blame(Role::Comparison, None)));
    }
}
