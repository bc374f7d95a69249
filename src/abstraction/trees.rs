//! Which declared types are recursive, and where their values hold more of the same.

use rustc_hash::FxHashMap;

use super::bulk::Hazards;
use super::layout::View;
use crate::rewriting::components;
use crate::syntax::tree::{self, Container, TypeDeclaration, TypeExpression, TypeId, TypeKind};

/// Where a constructor's argument holds values of the constructor's own type.
#[derive(Clone, PartialEq, Debug)]
pub(crate) enum Holds {
    Nothing,
    Itself,
    /// Also a record.
    Tuple(Vec<Holds>),
    Many(Container, Box<Holds>),
}

impl Holds {
    /// How many shares a constructor's size is divided into.
    pub fn places(&self) -> usize {
        match self {
            Self::Nothing => 0,
            Self::Tuple(parts) => parts.iter().map(Self::places).sum(),
            Self::Itself | Self::Many(..) => 1,
        }
    }
}

pub(crate) struct Trees {
    /// For each type that contains itself other than under a function, the first type of its cycle.
    cycles: Vec<Option<TypeId>>,
    variants: Vec<bool>,
    /// What each type holds at any depth, apart from its arguments.
    hazards: Vec<Hazards>,
    /// For each type whose nodes can be counted, what each constructor holds; `None` for a constant one.
    counted: FxHashMap<TypeId, Vec<Option<Holds>>>,
}

fn add_mentioned(written: &TypeExpression, found: &mut Vec<TypeId>) {
    match written {
        TypeExpression::Arrow(..) => return,
        TypeExpression::Named(id, ..) => found.push(*id),
        _ => {}
    }
    for part in written.parts() {
        add_mentioned(part, found);
    }
}

impl Trees {
    pub fn new(types: &[TypeDeclaration]) -> Self {
        let mut edges = Vec::new();
        let mut hazards = vec![Hazards::default(); types.len()];
        for (id, declaration) in types.iter().enumerate() {
            let arguments =
                declaration.constructors().iter().flat_map(|constructor| &constructor.argument);
            let mut found = Vec::new();
            for written in arguments
                .chain(declaration.fields().iter().map(|field| &field.of_type))
                .chain(declaration.meaning())
            {
                add_mentioned(written, &mut found);
                hazards[id].has_functions |= written.contains(&|part| part.arity() > 0);
            }
            hazards[id].has_functions |= id == tree::PACKAGE;
            hazards[id].has_state =
                id == tree::ARRAY || declaration.fields().iter().any(|field| field.mutable);
            edges.extend(found.into_iter().map(|other| (id, other)));
        }
        let mut cycles = vec![None; types.len()];
        for &(id, _) in edges.iter().filter(|(from, to)| from == to) {
            cycles[id] = Some(id);
        }
        for group in
            components(types.len(), edges.clone()).into_iter().filter(|group| group.len() > 1)
        {
            for &id in &group {
                cycles[id] = Some(group[0]);
            }
        }
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for &(id, held) in &edges {
                let mut all = hazards[id].with(hazards[held]);
                all.has_cycles |= all.has_state && cycles[id].is_some();
                is_settled &= std::mem::replace(&mut hazards[id], all) == all;
            }
        }
        let variants = types
            .iter()
            .map(|declaration| matches!(declaration.kind, TypeKind::Variant(_)))
            .collect();
        let mut trees = Self { cycles, variants, hazards, counted: FxHashMap::default() };
        for id in 0..types.len() {
            let argument = |constructor: &tree::Constructor| match &constructor.argument {
                Some(written) => trees.holds(written, id, types, &mut vec![id]).map(Some),
                None => Some(None),
            };
            if trees.is_tree(id, View::Parts)
                && let Some(all) = types[id].constructors().iter().map(argument).collect()
            {
                trees.counted.insert(id, all);
            }
        }
        trees
    }

    pub fn is_recursive(&self, id: TypeId) -> bool {
        self.cycles[id].is_some()
    }

    pub(super) fn hazards(&self, id: TypeId) -> Hazards {
        self.hazards[id]
    }

    /// Whether a view measures the values of a type by one number.
    pub fn is_tree(&self, id: TypeId, view: View) -> bool {
        if view == View::Parts {
            self.is_recursive(id) && self.variants[id]
        } else {
            self.counted.contains_key(&id)
        }
    }

    pub fn constructors(&self, id: TypeId) -> &[Option<Holds>] {
        self.counted.get(&id).map_or(&[], Vec::as_slice)
    }

    /// `None` if the type occurs where it cannot be counted: in a mutable place, or in another variant.
    fn holds(
        &self,
        written: &TypeExpression,
        own: TypeId,
        types: &[TypeDeclaration],
        seen: &mut Vec<TypeId>,
    ) -> Option<Holds> {
        let none = |parts: &[Holds]| parts.iter().all(|part| *part == Holds::Nothing);
        if matches!(written, TypeExpression::Named(id, ..) if *id == own) {
            return Some(Holds::Itself);
        }
        let mut parts = written
            .parts()
            .iter()
            .map(|part| self.holds(part, own, types, seen))
            .collect::<Option<Vec<_>>>()?;
        match written {
            TypeExpression::Tuple(_) if !none(&parts) => Some(Holds::Tuple(parts)),
            TypeExpression::Named(tree::LIST, ..) if !none(&parts) => {
                Some(Holds::Many(Container::List, Box::new(parts.pop()?)))
            }
            TypeExpression::Named(tree::OPTION, ..) if !none(&parts) => {
                Some(Holds::Many(Container::Option, Box::new(parts.pop()?)))
            }
            _ if !none(&parts) => None,
            TypeExpression::Named(id, ..) if self.cycles[*id] == self.cycles[own] => {
                if seen.contains(id) || seen.len() > crate::limits::LAYOUT_DEPTH {
                    return None;
                }
                seen.push(*id);
                let inside = match &types[*id].kind {
                    TypeKind::Alias(meaning) | TypeKind::Sealed(meaning) => {
                        self.holds(meaning, own, types, seen)
                    }
                    TypeKind::Record(fields) => {
                        let field = |field: &tree::FieldDeclaration| {
                            self.holds(&field.of_type, own, types, seen)
                                .filter(|holds| !field.mutable || *holds == Holds::Nothing)
                        };
                        fields.iter().map(field).collect::<Option<_>>().map(Holds::Tuple)
                    }
                    TypeKind::Abstract | TypeKind::Variant(_) | TypeKind::Extension { .. } => None,
                };
                seen.pop();
                inside
            }
            _ => Some(Holds::Nothing),
        }
    }
}
