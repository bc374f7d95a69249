//! What a comparison costs, which depends on the type of its operands.
//!
//! Comparing two strings, or two values of a type that the caller chooses, counts one step. Comparing
//! two lists counts their cells. A polymorphic function is told at each use which kind it has.

use std::sync::Arc;

use super::Summaries;
use super::blame::Role;
use super::measure::peak;
use super::path::{About, Gauge};
use super::value::Value;
use super::walker::{Frame, Walker};
use crate::limits;
use crate::syntax::tree::{self, TypeDeclaration, TypeExpression, TypeKind};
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

/// The type variables that stand for types of which a comparison takes more than a step.
#[derive(Clone, Default)]
pub(super) struct Instantiation(Option<Arc<[(Type, Depth)]>>);

impl Instantiation {
    pub fn is_plain(&self) -> bool {
        self.0.is_none()
    }

    fn all(&self) -> &[(Type, Depth)] {
        self.0.as_deref().unwrap_or_default()
    }

    /// The same after one use of a polymorphic value; `None` if that changes nothing.
    pub fn with(
        &self,
        substitution: &Substitution,
        user: &Self,
        summaries: &Summaries,
    ) -> Option<Self> {
        let types = &summaries.program.types;
        let mut all = self.all().to_vec();
        for &(variable, value) in substitution {
            let own = (types.find(variable), user.depth(value, summaries).0);
            if own.1 != Depth::Fixed && !all.contains(&own) {
                all.push(own);
            }
        }
        (all.len() > self.all().len()).then(|| Self(Some(all.into())))
    }

    /// With whether the type has variables.
    fn depth(&self, of: Type, summaries: &Summaries) -> (Depth, bool) {
        let types = &summaries.program.types;
        let (mut deepest, mut has_variables) = (Depth::Fixed, false);
        let mut pending = vec![(of, false)];
        for _ in 0..limits::TYPE_NODES {
            let Some((next, is_held)) = pending.pop() else { return (deepest, has_variables) };
            let (own, holds) = match types.node(next) {
                TypeNode::Arrow(..) => continue,
                TypeNode::Named(id, _) => summaries.depths[*id],
                TypeNode::Variable(..) | TypeNode::Rigid(_) => {
                    has_variables = true;
                    let bound = self.all().iter().filter(|own| own.0 == types.find(next));
                    (bound.map(|own| own.1).max().unwrap_or(Depth::Fixed), false)
                }
                _ => (Depth::Fixed, false),
            };
            deepest =
                deepest.max(if is_held && own != Depth::Fixed { Depth::Mutable } else { own });
            pending.extend(types.parts(next).iter().map(|&part| (part, is_held || holds)));
        }
        (Depth::Mutable, true)
    }
}

/// For each declared type its depth, and whether it may hold its parameters in mutable fields.
pub(super) fn depths(declarations: &[TypeDeclaration]) -> Vec<(Depth, bool)> {
    let mut edges = Vec::new();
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
        while let Some((written, is_held)) = pending.pop() {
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
    for group in crate::rewriting::components(declarations.len(), edges) {
        let used = || group.iter().flat_map(|&id| &uses[id]);
        let is_mutable = |&id: &usize| {
            matches!(id, tree::ARRAY | tree::FLOAT_ARRAY)
                || matches!(&declarations[id].kind, TypeKind::Record(fields) if fields.iter().any(|field| field.mutable))
        };
        let holds = group.iter().any(is_mutable) || used().any(|&id| all[id].1);
        let is_long = |id: &usize| matches!(*id, tree::LIST | tree::ARRAY | tree::FLOAT_ARRAY);
        let is_deep = group.iter().any(is_long)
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
        let known = of_type.map(|of| frame.types.depth(of, self.summaries));
        let (depth, has_variables) = known.unwrap_or((Depth::Fixed, false));
        self.notes.compares_any_type |= has_variables;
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
