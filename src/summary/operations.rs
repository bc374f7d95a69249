//! The rules for primitives that may raise, cost something or change state.

use std::rc::Rc;

use super::blame::Role;
use super::integers::{Fact, Linear, Operation, between, calculate, truth};
use super::path::{ARRAY_ELEMENT, About, Gauge, Kind, Place, Step};
use super::store::{Change, Entry, Writes};
use super::terms::gauge_of;
use super::value::{Node, Value};
use super::walker::{Event, Frame, Location, Walker};
use crate::core;
use crate::measure::Cost;
use crate::syntax::format::Conversion;
use crate::syntax::tree::{Container, Primitive};

impl Walker<'_, '_> {
    pub fn operate(
        &mut self,
        primitive: &Primitive,
        operands: &[Value],
        place: core::Place,
        frame: &Frame,
    ) -> Option<Value> {
        let span = if place.name.is_empty() { place.span } else { place.name };
        let location = self.locate(span, Vec::new(), frame);
        let lost = || Value::lost(location.place);
        Some(match (primitive, operands) {
            (Primitive::Exit, _) => return self.end(),
            (Primitive::Divide | Primitive::Remainder, [left, right]) => {
                calculate(primitive, left, right).unwrap_or_else(lost)
            }
            (Primitive::Spend(Cost::Steps, _), [amount]) => {
                self.spend(&location.amount(Role::Pass, &Linear::of(amount)));
                Value::scalar()
            }
            (Primitive::Spend(Cost::Stack, _), [amount]) => {
                self.reach(&location.amount(Role::Frames, &Linear::of(amount)), frame.height);
                Value::scalar()
            }
            (Primitive::Spend(..) | Primitive::Tick, _) => Value::scalar(),
            (Primitive::Assume(text), _) => {
                self.notes.assume(text);
                Value::scalar()
            }
            (Primitive::Any, [least, most]) => Operation::Between.of(least, most),
            (Primitive::Found, [list, ..]) => {
                let results = Value::quantity(Kind::Returned, location.place, About::Code);
                let count = Linear::length_of(&results, Gauge::Length).into();
                Node::Repeat(count, self.part(list, &Step::Element, frame)).into()
            }
            (Primitive::Show(conversion), [value]) => {
                shown_length(conversion, value).map_or_else(lost, Value::text)
            }
            (Primitive::Cast, [value]) => {
                self.notes.casts |= !value.is_scalar();
                self.let_go(value, &location);
                lost()
            }
            (Primitive::Disturb, _) => {
                for operand in operands {
                    self.share_cells(operand, false, &location);
                }
                self.disturb(&Writes::everything(), location.place);
                Value::scalar()
            }
            (Primitive::Mark, _) => Value::integer(self.log.mark() as i64),
            (Primitive::WasWritten, [record, mark]) => self.was_written(record, mark),
            (Primitive::Scalar(..), _) => self.pure(primitive, operands, frame),
            _ => match self.on_sequences(primitive, operands, &location, frame) {
                Some(value) => value,
                // What is not understood may do anything to what it is given.
                None => {
                    self.notes.overwrites = true;
                    lost()
                }
            },
        })
    }

    /// Whether code in sight may have written one of a record's fields since a mark.
    fn was_written(&self, record: &Value, mark: &Value) -> Value {
        let mark =
            Linear::of(mark).as_constant().map_or(0, |mark| mark as usize).min(self.log.mark());
        let is_its_own = |cell: &Value| match &cell.node {
            Node::Part(whole, _) => whole.is(record),
            _ => record.node.parts().iter().any(|part| part.is(cell)),
        };
        let read = self.log.events.iter().rev().find_map(|event| match event {
            Event::Read(entry) if is_its_own(&entry.cell) => Some(entry),
            _ => None,
        });
        let writes = self.log.writes(mark);
        let may_be = match read {
            Some(own) if own.cell.is_private() => {
                self.log.written(mark).any(|entry| entry.cell.is(&own.cell))
            }
            Some(own) => self.is_written_in_sight(&writes, &own.field),
            None => writes.names_any() || self.log.written(mark).next().is_some(),
        };
        truth(may_be.then(Vec::new), Some(Vec::new()))
    }

    /// An array with the elements of a list. Any code that has the array may reach them.
    pub fn array(&mut self, list: Value, location: &Rc<Location>) -> Value {
        self.let_go(&list, location);
        Node::Array(list).into()
    }

    fn element(&mut self, array: &Value, place: Place) -> Value {
        self.read(&array.then(Step::Element), &ARRAY_ELEMENT.into(), place)
    }

    /// The elements of a sequence, as a list.
    fn listed(&mut self, sequence: &Value, container: Container, place: Place) -> Value {
        let length = || Value::from(Linear::length_of(sequence, gauge_of(container)));
        match container {
            Container::Text => Value::text(length()),
            Container::Array if self.state.store.writes.to(ARRAY_ELEMENT) != Change::None => {
                let repeat = Node::Repeat(length(), self.element(sequence, place));
                sequence.restated(repeat)
            }
            Container::Array => {
                self.log.events.push(Event::ReadShared);
                sequence.restated(Node::Elements(sequence.clone()))
            }
            _ => sequence.clone(),
        }
    }

    fn contained(&mut self, list: Value, container: Container, location: &Rc<Location>) -> Value {
        if container == Container::Array { self.array(list, location) } else { list }
    }

    /// An access that returns was in range.
    fn learn_in_range(&mut self, sequence: &Value, container: Container, index: &Value) {
        let index = Linear::of(index);
        let room = Linear::length_of(sequence, gauge_of(container)).add(&index, -1);
        for form in room.and_then(|room| room.plus(-1)).into_iter().chain([index]) {
            self.learn(Fact::NotNegative(form));
        }
    }

    fn on_sequences(
        &mut self,
        primitive: &Primitive,
        operands: &[Value],
        location: &Rc<Location>,
        frame: &Frame,
    ) -> Option<Value> {
        let place = location.place;
        if let (
            Primitive::Get(container, true) | Primitive::Set(container, true),
            [sequence, index, ..],
        ) = (primitive, operands)
        {
            self.learn_in_range(sequence, *container, index);
        }
        Some(match (primitive, operands) {
            (Primitive::Get(Container::Text, _) | Primitive::Set(Container::Text, _), _)
            | (Primitive::Blit(Container::Text), _) => Value::scalar(),
            (Primitive::Get(Container::Array, _), [array, _]) => self.element(array, place),
            (Primitive::Get(..), [list, _]) => self.part(list, &Step::Element, frame),
            (Primitive::Latest, [array, _, listed]) => {
                self.log.events.push(Event::ReadShared);
                match self.state.store.writes.to(ARRAY_ELEMENT) {
                    Change::None => listed.clone(),
                    _ => self.element(array, place),
                }
            }
            (Primitive::Set(..), [array, _, value]) => {
                let entry = Entry {
                    cell: array.then(Step::Element),
                    field: ARRAY_ELEMENT.into(),
                    content: value.clone(),
                };
                self.log.events.push(Event::Write(entry));
                self.let_go(value, location);
                self.disturb(&Writes::of(&ARRAY_ELEMENT.into(), value.is_scalar()), place);
                Value::scalar()
            }
            (Primitive::Blit(_), _) => {
                self.disturb(&Writes::of(&ARRAY_ELEMENT.into(), false), place);
                Value::scalar()
            }
            (Primitive::Make(container), [length, element]) => {
                let list = Node::Repeat(length.clone(), element.clone()).into();
                self.contained(list, *container, location)
            }
            (Primitive::Link, [_, _]) => Node::Sequence(Vec::new(), operands.to_vec()).into(),
            (Primitive::Concatenate(container), [_, _]) => {
                let is_array = *container == Container::Array;
                let side = |own: &Value| {
                    if is_array { self.listed(own, *container, place) } else { own.clone() }
                };
                let list = Node::Sequence(Vec::new(), operands.iter().map(side).collect()).into();
                self.contained(list, *container, location)
            }
            (Primitive::Slice(container), [sequence, _, length]) => {
                let is_array = *container == Container::Array;
                let whole = if is_array {
                    self.listed(sequence, *container, place)
                } else {
                    sequence.clone()
                };
                let slice = sequence.restated(Node::Slice(length.clone(), whole));
                self.contained(slice, *container, location)
            }
            (Primitive::Convert(from, Container::Text, _), [sequence]) => {
                Value::text(Linear::length_of(sequence, gauge_of(*from)).into())
            }
            (Primitive::Convert(from, to, _), [sequence]) => {
                // The order may change, so that its head and tail are no longer the same.
                let list = self.listed(sequence, *from, place);
                let list = sequence.restated(Node::Sequence(Vec::new(), vec![list]));
                self.contained(list, *to, location)
            }
            (Primitive::Insert, [_, item, list]) => {
                Node::Sequence(vec![item.clone()], vec![list.clone()]).into()
            }
            (Primitive::Remove, [_, list]) => {
                let fewer = Linear::length_of(list, Gauge::Length).plus(-1)?;
                let rest = Node::Slice(fewer.into(), list.clone()).into();
                self.learn(Fact::Filled(list.clone()));
                Node::Tuple(vec![self.part(list, &Step::Element, frame), rest]).into()
            }
            (Primitive::Position, [_, list]) => Operation::Between
                .of(&Value::integer(-1), &Linear::length_of(list, Gauge::Length).into()),
            _ => return None,
        })
    }
}

/// The length of a value as a format's conversion prints it.
fn shown_length(conversion: &str, value: &Value) -> Option<Value> {
    let Conversion { width, precision, letter } = Conversion::read(conversion)?;
    let text = Linear::length_of(value, Gauge::Characters);
    let padding = Linear::constant(i64::try_from(width + precision.unwrap_or(0)).ok()?);
    let most = match letter {
        's' if padding.constant == 0 => return Some(text.into()),
        's' => padding.add(&text, 1)?,
        'S' => padding.add(&text, 4)?.plus(2)?,
        'c' | 'C' | 'b' | 'B' => padding.plus(6)?,
        'f' => padding.plus(320)?,
        _ => padding.plus(32)?,
    };
    Some(most.as_constant().map_or_else(
        || Operation::Between.of(&Value::integer(0), &most.clone().into()),
        |most| between(0, most),
    ))
}
