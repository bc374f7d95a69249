//! The rule for a comparison that looks inside its operands: what it costs, and whether it returns.
//!
//! The operands' type says what it may go through, and their shapes say how much of that there is.
//! Comparing `(l, 0)` with `(m, 1)` takes from 1 to `1 + min(|l|, |m|)` steps. A polymorphic
//! function that compares learns the bulk of its type variables from its caller.

use std::sync::Arc;

use super::bulk::{Bulk, Counted, Hazards};
use super::join::select;
use super::layout::{Bindings, Layout, View};
use super::shape::{Inner, Shape};
use super::trees::Trees;
use super::walker::{Frame, Walker};
use crate::algebra::{Condition, Size, Sort};
use crate::core::Program;
use crate::limits;
use crate::measure::Cost;
use crate::rewriting::Purpose;
use crate::syntax::tree::{self, Container, DefinitionId, Name, TypeExpression, TypeId, TypeKind};
use crate::typing::{Substitution, Type, TypeNode};

/// Data of any depth, whose parts the type does not show.
const UNCOUNTED: Bulk = Bulk::Nested(Counted::Not, Hazards::NONE);

/// Finds the `Bulk` of a type: which parts of its values a comparison goes through.
struct Weigher<'a> {
    program: &'a Program,
    trees: &'a Trees,
    /// The parts of types that may still be looked at.
    room: usize,
    /// The tree whose constructors are being looked at.
    open: Option<TypeId>,
}

impl Weigher<'_> {
    fn has_room(&mut self) -> bool {
        self.room = self.room.saturating_sub(1);
        self.room > 0
    }

    fn of_type(&mut self, of: Type, bindings: &Bindings) -> Bulk {
        if !self.has_room() {
            return Bulk::Nested(Counted::Not, Hazards::ALL);
        }
        let types = &self.program.types;
        let mut all = |parts: &[Type]| -> Vec<Bulk> {
            parts.iter().map(|&part| self.of_type(part, bindings)).collect()
        };
        match types.node(of) {
            TypeNode::Arrow(..) => Bulk::Function,
            TypeNode::Unseen(name, _) if tree::has_tagged_arguments(name) => UNCOUNTED,
            TypeNode::Tuple(parts) => Bulk::parts(all(parts)),
            TypeNode::Named(id, arguments) => {
                let arguments = all(arguments);
                self.named(*id, &arguments)
            }
            _ => match bindings.iter().find(|binding| binding.0 == types.find(of)) {
                Some((_, Layout::Compared(_, bulk))) => Bulk::clone(bulk),
                _ => Bulk::Flat,
            },
        }
    }

    fn written(&mut self, written: &TypeExpression, names: &[Name], arguments: &[Bulk]) -> Bulk {
        if !self.has_room() {
            return Bulk::Nested(Counted::Not, Hazards::ALL);
        }
        let mut all = |parts: &[TypeExpression]| -> Vec<Bulk> {
            parts.iter().map(|part| self.written(part, names, arguments)).collect()
        };
        match written {
            TypeExpression::Variable(name) => {
                let bound = names.iter().zip(arguments).find(|(known, _)| *known == name);
                bound.map_or(Bulk::Flat, |(_, bulk)| bulk.clone())
            }
            TypeExpression::Arrow(..) => Bulk::Function,
            TypeExpression::Tuple(parts) => Bulk::parts(all(parts)),
            TypeExpression::Named(id, parts, _) => {
                let parts = all(parts);
                self.named(*id, &parts)
            }
            TypeExpression::Polymorphic(_, body) => self.written(body, names, arguments),
            TypeExpression::Unseen(name, _) if tree::has_tagged_arguments(name) => UNCOUNTED,
            TypeExpression::Rigid(_) | TypeExpression::Unseen(..) => Bulk::Flat,
        }
    }

    fn named(&mut self, id: TypeId, arguments: &[Bulk]) -> Bulk {
        let declaration = &self.program.declarations[id];
        let names = &declaration.parameters;
        match (id, &declaration.kind) {
            (tree::LIST | tree::ARRAY | tree::FLOAT_ARRAY, _) => {
                Bulk::Sequence(Box::new(arguments.first().cloned().unwrap_or(Bulk::Flat)))
            }
            (tree::PACKAGE, _) => Bulk::Function,
            _ if self.open == Some(id) && arguments.iter().all(|bulk| *bulk == Bulk::Flat) => {
                Bulk::Flat
            }
            _ if self.trees.is_recursive(id) => self.nested(id, arguments),
            (_, TypeKind::Alias(meaning) | TypeKind::Sealed(meaning)) => {
                self.written(meaning, names, arguments)
            }
            (_, TypeKind::Record(fields)) => {
                let field = |field: &tree::FieldDeclaration| {
                    let content = self.written(&field.of_type, names, arguments);
                    if field.mutable { Bulk::mutable(content) } else { content }
                };
                Bulk::parts(fields.iter().map(field).collect())
            }
            (_, TypeKind::Variant(_)) => self.cases(id, arguments),
            (_, TypeKind::Abstract | TypeKind::Extension { .. }) => Bulk::Flat,
        }
    }

    fn cases(&mut self, id: TypeId, arguments: &[Bulk]) -> Bulk {
        let declaration = &self.program.declarations[id];
        let mut cases = Vec::new();
        for constructor in declaration.constructors() {
            if let Some(argument) = &constructor.argument {
                let bulk = match constructor.hides_a_type() {
                    true => UNCOUNTED,
                    false => self.written(argument, &declaration.parameters, arguments),
                };
                cases.push((constructor.name.clone(), bulk));
            }
        }
        Bulk::cases(cases)
    }

    fn nested(&mut self, id: TypeId, arguments: &[Bulk]) -> Bulk {
        let own = self.trees.hazards(id);
        let hazards = arguments.iter().fold(own, |all, argument| all.with(argument.hazards()));
        if arguments.iter().any(|argument| *argument != Bulk::Flat) {
            return Bulk::Nested(Counted::Not, hazards);
        }
        if self.open.is_none() && self.trees.is_tree(id, View::Totals) {
            self.open = Some(id);
            let beside_nodes = self.cases(id, arguments);
            self.open = None;
            if beside_nodes == Bulk::Flat {
                return Bulk::Nested(Counted::ByNodes, hazards);
            }
        }
        Bulk::Nested(if own.has_state { Counted::Not } else { Counted::BySize }, hazards)
    }
}

impl Walker<'_, '_> {
    fn bulk(&self, of: Type, bindings: &Bindings) -> Bulk {
        let trees = &self.abstraction.trees;
        Weigher { program: self.program, trees, room: 4 * limits::LAYOUT_NODES, open: None }
            .of_type(of, bindings)
    }

    /// What code in a definition knows of its type variables at one use.
    pub(super) fn bindings_for(
        &self,
        owner: DefinitionId,
        substitution: &Substitution,
        frame: &Frame,
    ) -> Bindings {
        let mut bindings = self.declared().bind(substitution, &frame.bindings);
        if !self.program.definitions[owner].compares {
            return bindings;
        }
        let counts_bulk = self.counts(Cost::Steps) || self.program.has_cycles;
        for &(variable, of) in substitution {
            let bulk = self.bulk(of, &frame.bindings);
            let hazards = bulk.hazards();
            if bulk == Bulk::Flat || !(counts_bulk || hazards.has_functions || hazards.has_cycles) {
                continue;
            }
            let bound = Arc::make_mut(&mut bindings);
            let place = bound.partition_point(|binding| binding.0 < variable);
            let is_bound = bound.get(place).is_some_and(|binding| binding.0 == variable);
            let layout = if is_bound { bound.remove(place).1 } else { Layout::Hidden };
            bound.insert(place, (variable, Layout::Compared(Box::new(layout), Arc::new(bulk))));
        }
        bindings
    }

    /// Notes what may keep a comparison of these values from returning, and gives their bulk.
    pub(super) fn risk_comparing(
        &mut self,
        operands: &[Shape],
        of: Option<Type>,
        frame: &Frame,
    ) -> Bulk {
        let bulk = of.map_or(Bulk::Flat, |of| self.bulk(of, &frame.bindings));
        let hazards = bulk.hazards();
        let shows_function = operands.iter().any(|operand| self.shows_function(operand));
        self.traits.compares_functions |= hazards.has_functions || shows_function;
        let is_made_here = operands.iter().any(|operand| matches!(operand, Shape::Sized(..)));
        if hazards.has_cycles || self.program.has_cycles && bulk != Bulk::Flat && !is_made_here {
            self.notes.gap("a comparison of values that may hold themselves");
            self.builder.assert(Condition::FALSE, Purpose::Terminates);
        }
        bulk
    }

    fn shows_function(&self, shape: &Shape) -> bool {
        self.reaches(shape, &|part| match part {
            Shape::Closure(_) | Shape::Family(..) => true,
            Shape::Sized(_, _, inner) => {
                inner.layout().holds(&|element| matches!(element, Layout::Closure(_)))
            }
            // Until a function parameter is called, it is all that comes from one.
            Shape::Outside(tree::Outside::Parameter) => !self.traits.calls_outside,
            _ => false,
        })
    }

    /// Charges the steps of a comparison, which stops at the end of the smaller value.
    pub(super) fn pay_for_comparing(&mut self, operands: &[Shape], bulk: &Bulk) {
        if !self.counts(Cost::Steps) {
            return;
        }
        self.notes.assume("comparing or hashing an element or a string counts one step");
        let sizes = operands.iter().filter_map(|operand| self.compared_size(operand, bulk));
        // Where the type says nothing, an operand that shows no size may be as large as the other.
        let limit = if *bulk == Bulk::Flat { Size::greater } else { Size::lesser };
        let amount = match sizes.reduce(|left, right| limit(&left, &right)) {
            Some(smaller) => self.builder.pick(1.into(), smaller.plus(1)),
            None => {
                self.notes.gap("the size of the values that are compared");
                self.builder.unknown(Sort::Natural)
            }
        };
        self.charge(Cost::Steps, &amount, None);
    }

    /// How many cells, elements and nodes a value has at most; `None` if its shape does not say.
    fn compared_size(&mut self, shape: &Shape, bulk: &Bulk) -> Option<Size> {
        match (bulk, shape) {
            // The type may be one that only the compiler knows.
            (Bulk::Flat, Shape::Sized(Container::Text | Container::Option, ..)) => Some(Size::ZERO),
            (Bulk::Flat, Shape::Sized(_, size, _)) => Some(size.clone()),
            (Bulk::Flat, Shape::Tuple(_) | Shape::Constructed(..)) => {
                shape.parts().into_iter().map(|part| self.compared_size(part, bulk)).sum()
            }
            (Bulk::Flat | Bulk::Function, _) | (_, Shape::Never) => Some(Size::ZERO),
            (_, Shape::Cases(tag, cases)) => {
                let sizes: Option<Vec<_>> =
                    cases.iter().map(|case| self.compared_size(case, bulk)).collect();
                Some(select(tag, sizes?))
            }
            (Bulk::Parts(bulks), Shape::Tuple(parts)) if bulks.len() == parts.len() => {
                parts.iter().zip(bulks).map(|(part, bulk)| self.compared_size(part, bulk)).sum()
            }
            (Bulk::Mutable(bulk), Shape::Cell(_)) => {
                let content = self.read(shape);
                self.compared_size(&content, bulk)
            }
            (Bulk::Cases(_), Shape::Constructed(constructor, argument)) => {
                self.compared_size(argument, bulk.case(&constructor.name))
            }
            (_, Shape::Sized(container, size, inner)) => {
                self.compared_contents(*container, size, inner, bulk)
            }
            _ => None,
        }
    }

    /// The same for containers that have this size, and these elements, in all.
    fn compared_contents(
        &self,
        container: Container,
        size: &Size,
        inner: &Inner,
        bulk: &Bulk,
    ) -> Option<Size> {
        match (bulk, container) {
            (Bulk::Sequence(element), Container::List | Container::Array) => {
                Some(size + &self.compared_elements(inner, element)?)
            }
            (Bulk::Cases(_), Container::Option) => self.compared_elements(inner, bulk.case("Some")),
            (Bulk::Nested(counted, _), Container::Tree(_)) => {
                let is_covered = match counted {
                    Counted::ByNodes => self.view() != View::Heights,
                    Counted::BySize => self.view() == View::Parts,
                    Counted::Not => false,
                };
                is_covered.then(|| size.clone())
            }
            _ => None,
        }
    }

    fn compared_elements(&self, inner: &Inner, bulk: &Bulk) -> Option<Size> {
        match (bulk, inner) {
            (Bulk::Flat | Bulk::Function, _) | (_, Inner::Never) => Some(Size::ZERO),
            (Bulk::Parts(bulks), Inner::Tuple(parts)) if bulks.len() == parts.len() => {
                parts.iter().zip(bulks).map(|(part, bulk)| self.compared_elements(part, bulk)).sum()
            }
            (_, Inner::Sized(extent)) if self.view().has_totals() => {
                self.compared_contents(extent.container, &extent.high, &extent.inner, bulk)
            }
            _ => None,
        }
    }
}
