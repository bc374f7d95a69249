//! The rules for terms: variables, closures and the data that is built.

use std::sync::Arc;

use super::instance::Traits;
use super::layout::{Bindings, Layout, View};
use super::shape::{Closure, Inner, Shape};
use super::state::State;
use super::walk::Position;
use super::walker::{Frame, Walker};
use crate::algebra::{Condition, Size};
use crate::core::{Body, Constructor, Expression, Term};
use crate::limits;
use crate::measure::Cost;
use crate::rewriting::{Purpose, Step};
use crate::syntax::tree::{Constant, Container, DefinitionId, LambdaId, Outside};
use crate::typing::Substitution;

impl<'p> Walker<'_, 'p> {
    pub(super) fn terms(&mut self, terms: &'p [Term], frame: &mut Frame) -> Vec<Shape> {
        terms.iter().map(|term| self.term(term, frame)).collect()
    }

    pub(super) fn term(&mut self, term: &'p Term, frame: &mut Frame) -> Shape {
        match term {
            Term::Constant(constant) => constant_shape(constant),
            Term::Local(local, substitution) => {
                let shape = frame.locals.get(local).cloned().unwrap_or(Shape::Opaque);
                self.instantiated(shape, substitution, frame)
            }
            Term::Global(id, substitution, is_own) => {
                let own = self.bindings_for(*id, substitution, frame);
                let bindings =
                    if *is_own { overridden(&frame.bindings, substitution, &own) } else { own };
                self.global(*id, bindings)
            }
            Term::Outside(outside) => {
                if let Outside::Unseen(name) | Outside::Library(name) = outside {
                    self.notes.gap(&format!("the unseen `{name}`"));
                }
                Shape::Outside(outside.clone())
            }
            Term::Lambda(lambda) => self.close(*lambda, frame),
            Term::Tuple(parts) => {
                let tuple = Shape::Tuple(self.terms(parts, frame).into());
                self.bounded(tuple)
            }
            Term::Cell(field, of_type, content) => {
                let mut declared = self.layout(*of_type, frame);
                let mut content = self.term(content, frame);
                if !self.follows(field) {
                    declared = Layout::Opaque;
                    content = Shape::Opaque;
                }
                Shape::Cell(self.allocate(field.clone(), declared, content))
            }
            Term::Part(whole, place, width) => {
                let whole = self.term(whole, frame);
                self.part(&whole, *place, *width)
            }
            Term::Inside(whole, _) => {
                let whole = self.term(whole, frame);
                self.inside(&whole)
            }
            Term::List(elements, rest) => {
                let rest = rest.as_ref().map_or(Shape::Never, |rest| self.term(rest, frame));
                let (length, inner) = self.sequence(elements, &rest, frame);
                self.spend(Cost::Heap, &(elements.len() as i64).into());
                Shape::sized(Container::List, length, inner)
            }
            Term::Array(elements) => {
                let (length, inner) = self.sequence(elements, &Shape::Never, frame);
                self.filled(Container::Array, length, inner)
            }
            Term::Construct(constructor, argument, is_built) => {
                let payload =
                    argument.as_ref().map_or(Shape::Opaque, |term| self.term(term, frame));
                self.spend(Cost::Heap, &i64::from(*is_built && argument.is_some()).into());
                self.construct(constructor, payload)
            }
            Term::Pure(primitive, operands) => {
                let operands = self.terms(operands, frame);
                self.calculate(primitive, &operands)
            }
            Term::Comparison(primitive, operands, of_type) => {
                let operands = self.terms(operands.as_slice(), frame);
                let bulk = self.risk_comparing(&operands, *of_type, frame);
                self.pay_for_comparing(&operands, &bulk);
                self.calculate(primitive, &operands)
            }
            Term::Forget(description, parts) => {
                for part in &self.terms(parts, frame) {
                    self.leak(part);
                }
                self.notes.gap(description);
                self.lose_code();
                Shape::Opaque
            }
        }
    }

    fn sequence(&mut self, elements: &'p [Term], rest: &Shape, frame: &mut Frame) -> (Size, Inner) {
        let mut list = self.contents(rest, Container::List);
        for element in elements.iter().rev() {
            let head = self.term(element, frame);
            list = self.cons(&head, &list);
        }
        list
    }

    /// Caps the size of a shape. Without a cap, `let b = (a, a) in let c = (b, b) in ...` doubles
    /// it with each line.
    pub(super) fn bounded(&mut self, shape: Shape) -> Shape {
        if shape.is_larger_than(limits::SHAPE_NODES) { self.forget(&shape) } else { shape }
    }

    fn construct(&mut self, constructor: &Constructor, payload: Shape) -> Shape {
        if let Some(member) = constructor.member {
            let trees = &self.abstraction.trees;
            self.traits.has_trees |= trees.is_tree(member.0, View::Totals);
            self.traits.has_nested_data |= trees.is_recursive(member.0);
            if trees.is_tree(member.0, self.view()) {
                return self.fold(member, &payload);
            }
        }
        self.bounded(Shape::Constructed(constructor.clone(), Arc::new(payload)))
    }

    pub(super) fn close(&mut self, lambda: LambdaId, frame: &Frame) -> Shape {
        let own = &self.program.lambdas[lambda];
        let captured = own
            .captures
            .iter()
            .map(|local| frame.locals.get(local).cloned().unwrap_or(Shape::Opaque))
            .collect();
        let closure = Closure {
            lambda,
            bindings: frame.bindings.clone(),
            captured,
            given: vec![None; own.parameters.len()],
        };
        self.bounded(Shape::Closure(Arc::new(closure)))
    }

    /// A polymorphic local function learns the layouts of its type variables where it is used.
    fn instantiated(&self, shape: Shape, substitution: &Substitution, frame: &Frame) -> Shape {
        match shape {
            Shape::Closure(closure) if !substitution.is_empty() => {
                let owner = self.program.lambdas[closure.lambda].owner;
                let own = self.bindings_for(owner, substitution, frame);
                let bindings = overridden(&closure.bindings, substitution, &own);
                Shape::Closure(Arc::new(Closure { bindings, ..Arc::unwrap_or_clone(closure) }))
            }
            shape => shape,
        }
    }

    pub(super) fn global(&mut self, id: DefinitionId, bindings: Bindings) -> Shape {
        let definition = &self.program.definitions[id];
        let frame = Frame { bindings, file: definition.header.file, ..Frame::default() };
        match &definition.body {
            Body::Extern(_) => Shape::Extern(id),
            Body::Value(..) if !(self.abstraction.reach.is_followed)(id) => {
                self.notes
                    .gap(&format!("`{}`, which lies beyond the limits", definition.header.name));
                self.lose_code();
                Shape::Opaque
            }
            Body::Value(Expression::Value(Term::Lambda(lambda), _), _) => {
                self.close(*lambda, &frame)
            }
            Body::Value(value, typed) => {
                self.trust_definition(id);
                if self.layout(Some(typed.scheme), &frame) == Layout::Opaque {
                    return Shape::Opaque;
                }
                self.initial_value(id, value, frame)
            }
            Body::Unsupported(..) | Body::Unused => {
                self.notes.gap(&format!("`{}`, which is not supported", definition.header.name));
                self.lose_code();
                Shape::Opaque
            }
        }
    }

    /// A top-level value was computed before any call. So it costs nothing here, and whatever is
    /// mutable in it may have changed since.
    fn initial_value(
        &mut self,
        id: DefinitionId,
        value: &'p Expression,
        mut frame: Frame,
    ) -> Shape {
        let key = (id, frame.bindings.clone(), self.perspective);
        if let Some((shape, assumes, has_lost_code)) = self.abstraction.constants.get(&key).cloned()
        {
            for text in &assumes {
                self.notes.assume(text);
            }
            self.state.disturbance.has_lost_code |= has_lost_code;
            return shape;
        }
        let start = State { spent: vec![Size::ZERO; self.state.spent.len()], ..State::default() };
        let state = std::mem::replace(&mut self.state, start);
        let steps = self.builder.switch_to(Vec::new());
        let aside = self.notes.aside();
        let notes = std::mem::replace(&mut self.notes, aside);
        let caught = std::mem::take(&mut self.caught);
        let traits = self.traits;
        let before = self.history.now();
        // What it does to its arrays is no trait of a caller, so their rows are not followed.
        let perspective = self.perspective;
        self.perspective.follows_rows = false;
        self.traits = Traits::default();
        let block = self.flow(value, &mut frame, Position::Inner);
        let settled = self.settle(block).ok().filter(|_| !self.traits.may_change_anything());
        self.perspective = perspective;
        self.state.disturbance.has_lost_code = false;
        let shape = settled.as_ref().map_or(Shape::Opaque, |shape| self.immutable_part(shape));
        let has_lost_code = self.state.disturbance.has_lost_code
            || matches!(value, Expression::Value(Term::Forget(..), _));
        let own = self.builder.switch_to(steps);
        let (trusted, _) = std::mem::replace(&mut self.notes, notes).finish();
        self.state = state;
        self.caught = caught;
        self.traits = traits;
        self.history.rewind(before);
        self.state.disturbance.has_lost_code |= has_lost_code;
        for text in &trusted.assumes {
            self.notes.assume(text);
        }
        if shape.has_variables() {
            self.builder.extend(
                own.into_iter()
                    .filter(|step| !matches!(step, Step::Assert(_, Purpose::Terminates))),
            );
        } else if !self.fuel.is_spent() {
            self.abstraction.constants.insert(key, (shape.clone(), trusted.assumes, has_lost_code));
        }
        shape
    }

    fn immutable_part(&mut self, shape: &Shape) -> Shape {
        match shape {
            Shape::Cell(_) => self.forget(shape),
            Shape::Cases(_, cases) if cases.iter().any(|case| matches!(case, Shape::Cell(_))) => {
                self.forget(shape)
            }
            Shape::Sized(container, size, inner)
                if *container == Container::Array || inner.layout().has_rows() =>
            {
                self.leak_elements(inner);
                Shape::Sized(*container, size.clone(), Inner::Opaque)
            }
            _ => shape.map(&mut |part| self.immutable_part(part)),
        }
    }
}

/// The old bindings, with what a substitution says of its variables instead.
fn overridden(old: &Bindings, substitution: &Substitution, new: &Bindings) -> Bindings {
    if substitution.is_empty() {
        return old.clone();
    }
    let kept = old
        .iter()
        .filter(|(variable, _)| substitution.iter().all(|binding| binding.0 != *variable));
    let mut bindings: Vec<_> = kept.chain(new.iter()).cloned().collect();
    bindings.sort_by_key(|(variable, _)| *variable);
    Arc::new(bindings)
}

fn constant_shape(constant: &Constant) -> Shape {
    match constant {
        Constant::Integer(value) => Shape::Int((*value).into()),
        Constant::Boolean(value) => Shape::Bool(Some(Condition::Constant(*value))),
        Constant::Text(text) => Shape::text((text.len() as i64).into()),
        Constant::Unit | Constant::Character(_) | Constant::Float(_) | Constant::Other(_) => {
            Shape::Opaque
        }
    }
}
