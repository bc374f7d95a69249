//! What making values needs to know of a program's declared types.

use crate::abstraction::Trees;
use crate::core::Program;
use crate::syntax::tree::{self, Name, TypeDeclaration, TypeExpression, TypeId, TypeKind};

pub(crate) struct Catalogue<'p> {
    pub(super) declarations: &'p [TypeDeclaration],
    trees: Trees,
    /// For each type, how deep its smallest value is.
    depths: Vec<u32>,
}

impl<'p> Catalogue<'p> {
    pub fn new(program: &'p Program) -> Self {
        let declarations = &program.declarations[..];
        let depths = vec![u32::MAX; declarations.len()];
        let mut catalogue = Self { declarations, trees: Trees::new(declarations), depths };
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for id in 0..declarations.len() {
                let depth = catalogue.declared_depth(id).saturating_add(1);
                is_settled &= std::mem::replace(&mut catalogue.depths[id], depth) == depth;
            }
        }
        catalogue
    }

    fn declared_depth(&self, id: TypeId) -> u32 {
        match &self.declarations[id].kind {
            TypeKind::Alias(meaning) | TypeKind::Sealed(meaning) => self.depth(meaning),
            TypeKind::Record(fields) => {
                fields.iter().map(|field| self.depth(&field.of_type)).max().unwrap_or(0)
            }
            TypeKind::Variant(all) => all.iter().map(|own| self.depth_of(own)).min().unwrap_or(0),
            TypeKind::Abstract | TypeKind::Extension { .. } => 0,
        }
    }

    fn depth(&self, written: &TypeExpression) -> u32 {
        match written {
            TypeExpression::Named(tree::LIST | tree::ARRAY | tree::OPTION, ..) => 0,
            TypeExpression::Named(id, ..) => self.depths[*id],
            TypeExpression::Tuple(parts) => {
                parts.iter().map(|part| self.depth(part)).max().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// How deep the smallest value with this constructor is.
    pub(super) fn depth_of(&self, constructor: &tree::Constructor) -> u32 {
        constructor.argument.as_ref().map_or(0, |argument| self.depth(argument).saturating_add(1))
    }

    pub(super) fn is_recursive(&self, id: TypeId) -> bool {
        self.trees.is_recursive(id)
    }

    /// Whether a type is declared by this module of the standard library.
    pub(super) fn is_from(&self, id: TypeId, module: &str) -> bool {
        self.declarations[id].library.as_deref() == Some(module)
    }

    /// Whether a value of a type may have a mutable part, as far as a few steps into it show.
    pub(super) fn has_state(&self, of: &TypeExpression, steps: usize) -> bool {
        let TypeExpression::Named(id, arguments, _) = of else {
            return matches!(of, TypeExpression::Tuple(parts) if parts.iter().any(|part| self.has_state(part, steps)));
        };
        let declaration = &self.declarations[*id];
        let inside = declaration.fields().iter().map(|field| &field.of_type);
        *id == tree::ARRAY
            || declaration.fields().iter().any(|field| field.mutable)
            || steps > 0
                && (inside.chain(declaration.meaning()).chain(arguments))
                    .any(|part| self.has_state(part, steps - 1))
    }
}

/// A declared part of a type, at the type's arguments.
pub(super) fn applied(
    written: &TypeExpression,
    names: &[Name],
    arguments: &[TypeExpression],
) -> TypeExpression {
    let part = |part: &TypeExpression| applied(part, names, arguments);
    let parts = || written.parts().iter().map(part).collect();
    match written {
        TypeExpression::Variable(name) => {
            let bound = names.iter().zip(arguments).find(|(known, _)| *known == name);
            bound.map_or(TypeExpression::Rigid(0), |(_, argument)| argument.clone())
        }
        TypeExpression::Tuple(_) => TypeExpression::Tuple(parts()),
        TypeExpression::Named(id, ..) => TypeExpression::Named(*id, parts(), None),
        TypeExpression::Arrow(label, sides) => {
            TypeExpression::Arrow(label.clone(), Box::new(sides.each_ref().map(part)))
        }
        _ => TypeExpression::Rigid(0),
    }
}
