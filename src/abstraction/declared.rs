//! The layouts of types.

use std::sync::Arc;

use super::layout::{Bindings, Layout, View};
use super::trees::Trees;
use crate::core::{Constructor, Program};
use crate::limits;
use crate::syntax::tree::{self, Container, Name, TypeExpression, TypeId, TypeKind};
use crate::typing::{Type, TypeNode};

/// How data is described: a view, and whether the elements of arrays are followed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Perspective {
    pub view: View,
    /// Whether the arrays inside an array have sizes. Those hold only until some code replaces a
    /// row.
    pub follows_rows: bool,
}

/// Lays out types from one perspective.
#[derive(Clone, Copy)]
pub(super) struct TypeLayouts<'a> {
    pub program: &'a Program,
    pub trees: &'a Trees,
    pub perspective: Perspective,
}

/// What is left of a layout's allowance, and the declarations that are being laid out.
struct Room {
    nodes: usize,
    open: Vec<TypeId>,
}

impl Room {
    fn new() -> Self {
        Self { nodes: limits::LAYOUT_NODES, open: Vec::new() }
    }

    fn take(&mut self) -> bool {
        self.nodes = self.nodes.saturating_sub(1);
        self.nodes > 0
    }

    fn copy(&mut self, layout: &Layout, depth: usize) -> Layout {
        if depth == 0 || !self.take() {
            Layout::Hidden
        } else {
            layout.map(&mut |part| self.copy(part, depth - 1))
        }
    }
}

impl TypeLayouts<'_> {
    pub fn layout(&self, of: Option<Type>, bindings: &Bindings) -> Layout {
        of.map_or(Layout::Hidden, |of| {
            self.layout_within(of, bindings, limits::LAYOUT_DEPTH, &mut Room::new())
        })
    }

    fn layout_within(
        &self,
        of: Type,
        bindings: &Bindings,
        depth: usize,
        room: &mut Room,
    ) -> Layout {
        let types = &self.program.types;
        if depth == 0 || !room.take() {
            return Layout::Hidden;
        }
        let mut all = |parts: &[Type]| {
            parts
                .iter()
                .map(|&part| self.layout_within(part, bindings, depth - 1, room))
                .collect::<Vec<_>>()
        };
        match types.node(of) {
            TypeNode::Variable(..) | TypeNode::Rigid(_) => {
                match bindings.binary_search_by_key(&types.find(of), |binding| binding.0) {
                    Ok(place) if let Layout::Compared(own, _) = &bindings[place].1 => {
                        room.copy(own, depth)
                    }
                    Ok(place) => room.copy(&bindings[place].1, depth),
                    Err(_) => Layout::Hidden,
                }
            }
            TypeNode::Arrow(..) => Layout::Function,
            TypeNode::Tuple(parts) => Layout::tuple(all(parts)),
            TypeNode::Named(id, arguments) => {
                let arguments = all(arguments);
                self.named(*id, &arguments, room)
            }
            TypeNode::Link(_) | TypeNode::Sealed(..) | TypeNode::Unseen(..) => Layout::Hidden,
        }
    }

    fn named(&self, id: TypeId, arguments: &[Layout], room: &mut Room) -> Layout {
        let declaration = &self.program.declarations[id];
        let view = self.perspective.view;
        let element =
            || arguments.first().map_or(Layout::Opaque, |argument| self.element(argument));
        let inside = |written: &TypeExpression, room: &mut Room| {
            room.open.push(id);
            let layout = self.written(written, &declaration.parameters, arguments, room);
            room.open.pop();
            layout
        };
        match (id, &declaration.kind) {
            (tree::INT, _) => Layout::Int,
            (tree::BOOL, _) => Layout::Bool,
            (tree::STRING | tree::BYTES, _) => Layout::sized(Container::Text, Layout::Opaque),
            (tree::LIST, _) => Layout::sized(Container::List, element()),
            (tree::ARRAY, _) if self.perspective.follows_rows => {
                Layout::sized(Container::Array, element())
            }
            (tree::ARRAY | tree::FLOAT_ARRAY, _) => Layout::sized(Container::Array, Layout::Opaque),
            (tree::PACKAGE, _) => Layout::Function,
            (_, TypeKind::Abstract) if &*declaration.name == "format6" => Layout::Function,
            (_, TypeKind::Abstract | TypeKind::Extension { .. }) => Layout::Opaque,
            _ if self.trees.is_tree(id, view) => Layout::sized(Container::Tree(id), Layout::Opaque),
            (_, TypeKind::Record(_))
                if room.open.contains(&id)
                    && view == View::Parts
                    && self.trees.is_recursive(id) =>
            {
                Layout::sized(Container::Tree(id), Layout::Opaque)
            }
            (_, TypeKind::Variant(_)) if self.trees.is_recursive(id) => Layout::Opaque,
            _ if id != tree::OPTION && room.open.contains(&id) => Layout::Opaque,
            (_, TypeKind::Alias(meaning) | TypeKind::Sealed(meaning)) => inside(meaning, room),
            (_, TypeKind::Record(fields)) => {
                let field = |field: &tree::FieldDeclaration| match inside(&field.of_type, room) {
                    // It has a slot only where its value is known, so never in a reported type.
                    _ if *field.name == *tree::SPARE_BUCKETS => {
                        Layout::Mutable(field.name.clone(), Box::new(Layout::Hidden))
                    }
                    layout if field.mutable => {
                        Layout::Mutable(field.name.clone(), Box::new(layout))
                    }
                    layout => layout,
                };
                Layout::tuple(fields.iter().map(field).collect())
            }
            (_, TypeKind::Variant(constructors))
                if constructors.len() <= limits::ALTERNATIVES || view == View::Parts =>
            {
                let mut cases = Vec::new();
                for (place, own) in constructors.iter().enumerate() {
                    let payload = match &own.argument {
                        // A GADT's constructor has type variables of its own.
                        Some(argument) if own.result.is_some() => {
                            self.written(argument, &[], &[], room)
                        }
                        Some(argument) => inside(argument, room),
                        None => Layout::Opaque,
                    };
                    cases.push((Constructor::of((id, place), &self.program.declarations), payload));
                }
                if cases.iter().all(|case| case.1 == Layout::Opaque) {
                    Layout::Opaque
                } else {
                    Layout::Variant(id, cases.into())
                }
            }
            (_, TypeKind::Variant(_)) => Layout::Opaque,
        }
    }

    fn written(
        &self,
        written: &TypeExpression,
        names: &[Name],
        arguments: &[Layout],
        room: &mut Room,
    ) -> Layout {
        if !room.take() {
            return Layout::Hidden;
        }
        let mut parts = || {
            written
                .parts()
                .iter()
                .map(|part| self.written(part, names, arguments, room))
                .collect::<Vec<_>>()
        };
        match written {
            TypeExpression::Variable(name) => {
                match names.iter().zip(arguments).find(|(known, _)| *known == name) {
                    Some((_, layout)) => room.copy(layout, limits::LAYOUT_DEPTH),
                    None => Layout::Hidden,
                }
            }
            TypeExpression::Tuple(_) => Layout::tuple(parts()),
            TypeExpression::Named(id, ..) => {
                let parts = parts();
                self.named(*id, &parts, room)
            }
            TypeExpression::Arrow(..) => Layout::Function,
            TypeExpression::Polymorphic(_, body) => self.written(body, names, arguments, room),
            TypeExpression::Rigid(_) | TypeExpression::Unseen(..) => Layout::Hidden,
        }
    }

    /// Inside a container only sequences and trees keep their sizes.
    pub fn element(&self, layout: &Layout) -> Layout {
        match layout {
            Layout::Sized(..) | Layout::Function | Layout::Hidden => layout.clone(),
            Layout::Compared(own, bulk) => {
                Layout::Compared(Box::new(self.element(own)), bulk.clone())
            }
            Layout::Tuple(parts) => {
                Layout::tuple(parts.iter().map(|part| self.element(part)).collect())
            }
            Layout::Variant(tree::OPTION, cases) => match self.element(&cases[1].1) {
                content if content.holds(&|part| matches!(part, Layout::Sized(..))) => {
                    Layout::sized(Container::Option, content)
                }
                _ => Layout::Opaque,
            },
            Layout::Variant(id, _)
                if self.perspective.view == View::Parts
                    && layout.holds(&|part| matches!(part, Layout::Sized(..))) =>
            {
                Layout::sized(Container::Tree(*id), Layout::Opaque)
            }
            _ => Layout::Opaque,
        }
    }

    /// In the view of parts, what counts towards a value's size below a constructor, or in a record.
    /// The values of a type parameter do not, and nor does what may change.
    pub fn counted_parts(&self, id: TypeId, place: usize) -> Layout {
        let declaration = &self.program.declarations[id];
        let parameters = vec![Layout::Opaque; declaration.parameters.len()];
        let room = &mut Room::new();
        let fixed =
            Self { perspective: Perspective { follows_rows: false, ..self.perspective }, ..*self };
        let layout = match declaration.constructors().get(place) {
            None => fixed.named(id, &parameters, room),
            Some(own) => own.argument.as_ref().map_or(Layout::Opaque, |argument| {
                fixed.written(argument, &declaration.parameters, &parameters, room)
            }),
        };
        self.element(&layout).without(&|part| matches!(part, Layout::Function | Layout::Hidden))
    }

    /// The layouts of a polymorphic variable's type variables at one use.
    pub fn bind(&self, substitution: &[(Type, Type)], bindings: &Bindings) -> Bindings {
        let mut bound: Vec<_> = substitution
            .iter()
            .map(|&(variable, of)| (variable, self.layout(Some(of), bindings)))
            .collect();
        bound.retain(|(_, layout)| *layout != Layout::Hidden);
        bound.sort_by_key(|(variable, _)| *variable);
        Arc::new(bound)
    }

    /// Drops what a function cannot see of its type variables, so that equal instances are shared:
    /// `reverse` on integers is `reverse` on anything.
    pub fn narrowed(&self, bindings: &Bindings, types: &[Option<Type>]) -> Bindings {
        let narrow = |(variable, layout): &(Type, Layout)| {
            let uses: Vec<_> =
                types.iter().flatten().map(|&of| occurrence(self.program, *variable, of)).collect();
            let only_inside =
                uses.iter().any(|usage| usage.inside) && uses.iter().all(|usage| !usage.outside);
            (*variable, if only_inside { self.element(layout) } else { layout.clone() })
        };
        if bindings.iter().all(|binding| binding.1 == Layout::Opaque) {
            bindings.clone()
        } else {
            Arc::new(bindings.iter().map(narrow).collect())
        }
    }
}

/// Whether a type variable occurs inside a sequence or among a function's parameters, and whether elsewhere.
#[derive(Clone, Copy, Default)]
pub(super) struct Occurrence {
    pub inside: bool,
    pub outside: bool,
}

pub(super) fn occurrence(program: &Program, variable: Type, of: Type) -> Occurrence {
    let types = &program.types;
    let mut found = Occurrence::default();
    let mut pending = vec![(of, false)];
    for _ in 0..4 * limits::LAYOUT_NODES {
        let Some((next, inside)) = pending.pop() else { return found };
        found.inside |= inside && types.find(next) == variable;
        found.outside |= !inside && types.find(next) == variable;
        match types.node(next) {
            TypeNode::Arrow(_, [parameter, result]) => {
                pending.extend([(*parameter, true), (*result, inside)])
            }
            node => {
                let contains = matches!(node, TypeNode::Named(tree::LIST | tree::ARRAY, _));
                pending.extend(types.parts(next).iter().map(|&part| (part, inside || contains)));
            }
        }
    }
    Occurrence { inside: true, outside: true }
}
