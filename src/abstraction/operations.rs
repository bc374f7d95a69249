//! The rules for primitives that may raise, cost something or change state.

use super::layout::Layout;
use super::shape::{Inner, Shape, is_filled};
use super::walker::{Frame, Walker};
use crate::algebra::{Condition, Size, Sort};
use crate::core::{Place, Term};
use crate::limits;
use crate::measure::Cost;
use crate::rewriting::Block;
use crate::syntax::format::Conversion;
use crate::syntax::tree::{self, Constant, Container, Primitive, TypeId, TypeKind};
use crate::typing::{Type, TypeNode};

/// The condition under which a primitive returns and does not raise.
struct Check {
    /// What the result's sizes rest on.
    needed: Condition,
    /// The rest, such as an index being in range. Only bounds on loops use it.
    further: Condition,
    /// Whether the primitive is sure to return if both conditions hold.
    is_complete: bool,
    exception: TypeId,
}

impl Check {
    /// `length` elements from `start` on lie in a sequence of this size.
    fn range(start: Option<&Size>, length: Option<&Size>, size: Option<&Size>) -> Self {
        let natural = |number: Option<&Size>| {
            number.map_or(Condition::TRUE, |number| Condition::at_least(number, &Size::ZERO))
        };
        let end: Size = start.into_iter().chain(length).cloned().sum();
        let fits = size.map_or(Condition::TRUE, |size| Condition::at_least(size, &end));
        let is_complete = start.is_some() && length.is_some() && size.is_some();
        Self {
            needed: natural(length),
            further: natural(start).and(fits),
            is_complete,
            exception: tree::INVALID_ARGUMENT,
        }
    }

    fn of(needed: Option<Condition>, exception: TypeId) -> Self {
        Self {
            is_complete: needed.is_some(),
            needed: needed.unwrap_or(Condition::TRUE),
            further: Condition::TRUE,
            exception,
        }
    }
}

fn length_of(shape: &Shape) -> Option<&Size> {
    if let Shape::Sized(_, size, _) = shape { Some(size) } else { None }
}

fn value_of(shape: &Shape) -> Option<&Size> {
    if let Shape::Int(size) = shape { Some(size) } else { None }
}

impl<'p> Walker<'_, 'p> {
    pub(super) fn operate(
        &mut self,
        primitive: &Primitive,
        terms: &'p [Term],
        of_type: Option<Type>,
        place: Place,
        frame: &mut Frame,
    ) -> Block {
        let primitive = match primitive {
            Primitive::Found => &Primitive::Slice(Container::List),
            other => other,
        };
        let mut operands = self.terms(terms, frame);
        if !place.span.is_empty() {
            self.come_to(place, frame);
        }
        match (primitive, terms) {
            (Primitive::Exit, _) => return Block::default(),
            (Primitive::WasWritten, _) => {
                let is_written = self.was_written(&operands[0], of_type, &operands[1]);
                let truth = Shape::Bool(Some(Condition::Constant(is_written)));
                return self.leave(truth, (place.span, "Value"), frame);
            }
            (Primitive::Tick, [Term::Constant(Constant::Float(amount))]) => {
                operands[0] = Shape::Int(amount.clone().into())
            }
            (Primitive::Scalar(_, true), _) => {
                let shape = self.calculate(primitive, &operands);
                return self.anything(shape, place.span, frame);
            }
            (Primitive::Set(Container::Array, _) | Primitive::Blit(Container::Array), _) => {
                self.traits.writes_elements = true;
                self.traits.writes_rows |=
                    !of_type.is_some_and(|of| self.is_array_of_scalars(of, frame));
            }
            (Primitive::Set(..) | Primitive::Blit(_), _) => self.traits.writes_elements = true,
            (Primitive::Position, _) => _ = self.risk_comparing(&operands[..1], of_type, frame),
            (Primitive::Cast, [value]) => self.traits.casts |= !matches!(value, Term::Constant(_)),
            _ => {}
        }
        let rule = if matches!(primitive, Primitive::Divide | Primitive::Remainder) {
            "IBinop"
        } else {
            "Value"
        };
        let returning = |walker: &mut Self| {
            let shape = walker.perform(primitive, &operands, frame);
            walker.leave(shape, (place.span, rule), frame)
        };
        let Some(Check { needed, further, is_complete, exception }) =
            self.check(primitive, &operands)
        else {
            return returning(self);
        };
        if !self.is_ocaml()
            || !self
                .caught
                .may_catch(Some(&self.built_in_exception(exception)), &self.program.declarations)
        {
            self.require(needed);
            self.builder.know(&further);
            return returning(self);
        }
        self.fork(is_complete.then(|| needed.clone().and(further.clone())), &mut |walker, holds| {
            if !holds {
                return walker.raise_built_in(exception);
            }
            walker.require(needed.clone());
            walker.builder.know(&further);
            returning(walker)
        })
    }

    /// Whether no array of this type has elements that are followed. Under a type variable, even
    /// one of which nothing is known here, an array may be one whose rows are followed elsewhere.
    fn is_array_of_scalars(&self, array: Type, frame: &Frame) -> bool {
        match self.program.types.node(array) {
            TypeNode::Named(tree::FLOAT_ARRAY, _) => true,
            TypeNode::Named(tree::ARRAY, element) => self.is_scalar(element[0], frame),
            _ => false,
        }
    }

    fn is_scalar(&self, of: Type, frame: &Frame) -> bool {
        match self.program.types.node(of) {
            TypeNode::Named(tree::CHAR | tree::FLOAT | tree::UNIT, _) => true,
            TypeNode::Named(tree::INT32 | tree::INT64 | tree::NATIVEINT, _) => true,
            TypeNode::Tuple(parts) => parts.iter().all(|&part| self.is_scalar(part, frame)),
            TypeNode::Named(id, _)
                if let TypeKind::Variant(constructors) = &self.program.declarations[*id].kind =>
            {
                constructors.iter().all(|constructor| constructor.argument.is_none())
            }
            _ => matches!(self.layout(Some(of), frame), Layout::Int | Layout::Bool),
        }
    }

    /// `None` for an operation that always returns.
    fn check(&mut self, primitive: &Primitive, operands: &[Shape]) -> Option<Check> {
        Some(match (primitive, operands) {
            (Primitive::Divide | Primitive::Remainder, [_, divisor]) => Check::of(
                self.integer(divisor).map(|divisor| Condition::equal(&divisor, &Size::ZERO).not()),
                tree::DIVISION_BY_ZERO,
            ),
            (Primitive::Get(_, true) | Primitive::Set(_, true), [sequence, index, ..]) => {
                Check::range(value_of(index), Some(&1.into()), length_of(sequence))
            }
            (Primitive::Make(_), [length, _]) => {
                Check { is_complete: false, ..Check::range(None, value_of(length), None) }
            }
            (Primitive::Slice(_), [sequence, start, length]) => {
                Check::range(value_of(start), value_of(length), length_of(sequence))
            }
            (Primitive::Blit(_), [source, from, target, at, length]) => {
                let [read, written] = [(source, from), (target, at)].map(|(whole, start)| {
                    Check::range(value_of(start), value_of(length), length_of(whole))
                });
                Check {
                    further: read.further.and(written.further),
                    is_complete: read.is_complete && written.is_complete,
                    ..read
                }
            }
            _ => return None,
        })
    }

    fn perform(&mut self, primitive: &Primitive, operands: &[Shape], frame: &Frame) -> Shape {
        match (primitive, operands) {
            (Primitive::Divide | Primitive::Remainder, [left, right]) => {
                let left = self.integer(left);
                self.integer(right)
                    .map_or(Shape::Opaque, |right| self.divide(primitive, left, &right))
            }
            (Primitive::Tick, [amount]) => {
                if self.counts(Cost::Ticks) {
                    let amount = self.integer(amount).unwrap_or_else(|| {
                        self.builder.unknown(self.abstraction.cost_sort(Cost::Ticks))
                    });
                    self.charge(Cost::Ticks, &amount, None);
                }
                if self.is_ocaml() { Shape::Opaque } else { Shape::Int(Size::ZERO) }
            }
            (Primitive::Spend(cost, is_most), [amount]) if self.counts(*cost) => {
                let most = match value_of(amount) {
                    Some(size) if self.is_natural(size) => size.clone(),
                    Some(size) => size.greater(&Size::ZERO),
                    None => self.builder.unknown(Sort::Natural),
                };
                let amount = if *is_most { self.builder.pick(Size::ZERO, most) } else { most };
                self.charge(
                    *cost,
                    &amount.plus(if *cost == Cost::Stack { frame.height } else { 0 }),
                    None,
                );
                Shape::Opaque
            }
            (Primitive::Any, [least, most]) => {
                let sort = Sort::of(true, value_of(least).is_some_and(Size::is_non_negative));
                Shape::Int(self.builder.pick_between(
                    sort,
                    value_of(least).cloned(),
                    value_of(most).cloned(),
                ))
            }
            (Primitive::Show(conversion), [value]) => {
                Shape::text(self.shown_length(conversion, value))
            }
            (Primitive::Cast, [value]) => self.forget(value),
            (Primitive::Overwrite | Primitive::Disturb, _) => {
                for operand in operands {
                    if *primitive == Primitive::Disturb {
                        self.expose_captures(operand);
                    } else {
                        self.leak(operand);
                    }
                }
                if *primitive == Primitive::Overwrite {
                    self.traits.casts = true;
                    self.traits.writes_blindly = true;
                    self.traits.writes_rows = true;
                }
                self.traits.calls_outside = true;
                self.disturb_everything();
                Shape::Opaque
            }
            (Primitive::Mark, _) => Shape::Int((self.history.assignments().len() as i64).into()),
            (Primitive::Assume(text), _) => {
                self.notes.assume(text);
                Shape::Opaque
            }
            // The rows of an array are followed only where nothing writes one.
            (Primitive::Latest, [Shape::Sized(..), _, listed]) => listed.clone(),
            (Primitive::Latest, [array, index, _]) => self.on_sequences(
                &Primitive::Get(Container::Array, false),
                &[array.clone(), index.clone()],
            ),
            (Primitive::Spend(..), _) => Shape::Opaque,
            _ => self.on_sequences(primitive, operands),
        }
    }

    fn on_sequences(&mut self, primitive: &Primitive, operands: &[Shape]) -> Shape {
        match (primitive, operands) {
            (Primitive::Append | Primitive::Concatenate(_) | Primitive::Link, [left, right]) => {
                let container = if let Primitive::Concatenate(own) = primitive {
                    *own
                } else {
                    Container::List
                };
                let left = self.contents(left, container);
                let right = self.contents(right, container);
                if *primitive == Primitive::Append {
                    self.charge(Cost::Heap, &left.0, None);
                    self.charge(Cost::Steps, &left.0, None);
                }
                let inner =
                    self.merge(&(left.1, is_filled(&left.0)), &(right.1, is_filled(&right.0)));
                let length = self.builder.named(&left.0 + &right.0);
                self.filled(container, length, inner)
            }
            (Primitive::Range, [first, last]) => {
                let length = match self.integer(first).zip(self.integer(last)) {
                    Some((first, last)) => (&last - &first).plus(1).greater(&Size::ZERO),
                    None => self.builder.unknown(Sort::Natural),
                };
                self.charge(Cost::Heap, &length, None);
                self.charge(Cost::Steps, &length, None);
                Shape::sized(Container::List, length, Inner::Opaque)
            }
            (
                Primitive::Get(Container::Text, _)
                | Primitive::Set(Container::Text, _)
                | Primitive::Blit(Container::Text),
                _,
            ) => Shape::Opaque,
            (Primitive::Get(..), [Shape::Sized(_, _, Inner::Opaque), _]) => Shape::Opaque,
            (Primitive::Get(..), [Shape::Sized(_, size, inner), _]) => {
                if inner.layout().holds(&|part| matches!(part, Layout::Sized(..))) {
                    self.require(is_filled(size));
                }
                self.take(inner, &size.plus(-1)).0
            }
            (Primitive::Get(..), [Shape::Outside(_), _])
                if self.state.disturbance.has_lost_code =>
            {
                Shape::Opaque
            }
            (Primitive::Get(..), [sequence, _]) => self.inside(sequence),
            (Primitive::Set(..), [_, _, value]) => self.forget(value),
            (Primitive::Blit(_), [source, ..]) => self.forget(source),
            (Primitive::Make(container), [length, element]) => {
                let length = value_of(length)
                    .cloned()
                    .unwrap_or_else(|| self.builder.unknown(Sort::Natural));
                let one = self.as_element(element, limits::ELEMENT_DEPTH);
                self.traits.has_nested_lists |=
                    one.layout().holds(&|part| matches!(part, Layout::Sized(..)));
                let inner = if self.view().has_totals() {
                    one.map_totals(&|total| total * &length)
                } else {
                    one
                };
                self.filled(*container, length, inner)
            }
            (Primitive::Slice(container), [sequence, _, length]) => {
                let (size, mut inner) = self.contents(sequence, *container);
                let length = value_of(length)
                    .cloned()
                    .unwrap_or_else(|| self.builder.pick(Size::ZERO, size.clone()));
                if self.view().has_totals() && inner.layout() != Layout::Opaque {
                    self.require(Condition::at_least(&size, &length));
                    inner = self.share(&inner, &length, &(&size - &length)).0;
                }
                self.filled(*container, length, inner)
            }
            (Primitive::Convert(from, to, _), [sequence]) => {
                let (size, inner) = self.contents(sequence, *from);
                self.filled(*to, size, inner)
            }
            (Primitive::Insert, [_, element, list]) => {
                let list = self.contents(list, Container::List);
                let (size, inner) = self.cons(element, &list);
                Shape::sized(Container::List, size, inner)
            }
            (Primitive::Remove, [_, list]) => {
                let (size, inner) = self.contents(list, Container::List);
                self.require(is_filled(&size));
                let (element, rest) = self.take(&inner, &size.plus(-1));
                Shape::Tuple([element, Shape::sized(Container::List, size.plus(-1), rest)].into())
            }
            (Primitive::Position, _) => Shape::Opaque,
            _ => self.calculate(primitive, operands),
        }
    }

    /// The length of a value as a format prints it.
    fn shown_length(&mut self, conversion: &str, value: &Shape) -> Size {
        let Some(Conversion { width, precision, letter }) = Conversion::read(conversion) else {
            return self.builder.unknown(Sort::Natural);
        };
        let digits = precision.unwrap_or(0) as i64;
        let (least, most): (Size, Size) = match letter {
            's' | 'S' => {
                let own = self.contents(value, Container::Text).0;
                if letter == 's' {
                    (own.clone(), own)
                } else {
                    (own.plus(2), own.scale(&4.into()).plus(2))
                }
            }
            'c' => (1.into(), 1.into()),
            'C' => (3.into(), 6.into()),
            'b' | 'B' => (4.into(), 5.into()),
            'd' | 'i' => (
                i64::from(precision != Some(0)).into(),
                (20 + digits + if conversion.contains('#') { 6 } else { 0 }).into(),
            ),
            'f' => (1.into(), (320 + digits).into()),
            _ => (i64::from(precision != Some(0)).into(), (32 + digits).into()),
        };
        let width = Size::from(width as i64);
        self.builder.pick(least.greater(&width), most.greater(&width))
    }
}
