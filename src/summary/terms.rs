//! The rules for terms: variables, closures and the data that is built.

use super::integers::{Linear, Operation};
use super::integers::{between, calculate, compare, outcomes, truth};
use super::path::{About, Gauge, Kind, Quantity, Root, Step};
use super::value::{Age, Cell, Closure, Node, Stranger, Value};
use super::walker::{Frame, Walker};
use crate::core::{Body, Constructor, Term};
use crate::syntax::tree::{Constant, Container, DefinitionId, LambdaId, Outside, Primitive};
use crate::typing::Substitution;

pub(super) fn gauge_of(container: Container) -> Gauge {
    if container == Container::Text { Gauge::Characters } else { Gauge::Length }
}

impl<'p> Walker<'_, 'p> {
    pub fn terms(&mut self, terms: &'p [Term], frame: &mut Frame) -> Vec<Value> {
        terms.iter().map(|term| self.term(term, frame)).collect()
    }

    pub fn term(&mut self, term: &'p Term, frame: &mut Frame) -> Value {
        let place = frame.caller.place;
        match term {
            Term::Constant(constant) => constant_value(constant, frame),
            Term::Local(local, substitution) => {
                let value = frame.locals.get(local).cloned().unwrap_or_else(|| Value::lost(place));
                self.instantiated(value, substitution, frame)
            }
            Term::Global(id, substitution, _) => {
                let value = self.global(*id, frame);
                self.instantiated(value, substitution, frame)
            }
            Term::Outside(outside) => {
                let (about, stranger) = match outside {
                    Outside::Parameter => (About::Code, Stranger::Parameter),
                    Outside::Unseen(name) | Outside::Library(name) => {
                        (About::Named(name.clone()), Stranger::Unseen(name.clone()))
                    }
                };
                let place = self.summaries.place_of(self.group[0]);
                let root = Root::Quantity(Quantity { kind: Kind::Global, place, about });
                let outside = Node::Outside(Node::Root(root).into(), stranger);
                Value::dated(outside, Age::now(), Age::GLOBAL)
            }
            Term::Lambda(lambda) => Node::Closure(self.close(*lambda, frame)).into(),
            Term::Tuple(parts) => Node::Tuple(self.terms(parts, frame)).into(),
            Term::Cell(field, _, content) => {
                let content = self.term(content, frame);
                let cell = Value::from(Node::Cell(Cell::new(field.clone(), place)));
                self.state.store.add(&cell, field, content);
                cell
            }
            Term::Part(whole, index, width) => {
                let whole = self.term(whole, frame);
                self.part(&whole, &Step::Field(*index as u32, *width as u32), frame)
            }
            Term::Inside(whole, name) => {
                let whole = self.term(whole, frame);
                self.inside(&whole, name.as_ref(), frame)
            }
            Term::List(items, rest) => {
                let items = self.terms(items, frame);
                let rest = rest.iter().map(|list| self.term(list, frame)).collect();
                Node::Sequence(items, rest).into()
            }
            Term::Array(items) => {
                let list = Node::Sequence(self.terms(items, frame), Vec::new()).into();
                self.array(list, &frame.caller.clone())
            }
            Term::Construct(constructor, payload, _) => {
                let payload = payload.as_ref().map(|inner| self.term(inner, frame));
                Node::Construct(self.original(constructor), payload).into()
            }
            Term::Pure(primitive, operands) => {
                let operands = self.terms(operands, frame);
                self.pure(primitive, &operands, frame)
            }
            Term::Comparison(primitive, operands, of_type) => {
                let operands = self.terms(operands.as_slice(), frame);
                self.pay_for_comparing(&operands, *of_type, frame);
                match primitive {
                    Primitive::Min | Primitive::Max => Value::either(operands),
                    Primitive::Compare => between(-1, 1),
                    _ => truth(Some(Vec::new()), Some(Vec::new())),
                }
            }
            Term::Forget(description, parts) => {
                for part in &self.terms(parts, frame) {
                    self.let_go(part, &frame.caller.clone());
                }
                Value::quantity(Kind::Peak, place, About::Named(description.clone()))
            }
        }
    }

    /// A constructor by the name that it was declared with, whatever other names it has been given.
    pub fn original(&self, constructor: &Constructor) -> Constructor {
        let declared = |member| Constructor::of(member, &self.summaries.program.declarations);
        constructor.member.map_or_else(|| constructor.clone(), declared)
    }

    pub fn part(&mut self, whole: &Value, step: &Step, frame: &Frame) -> Value {
        whole.part(step).unwrap_or_else(|| {
            self.let_go(whole, &frame.caller);
            Value::lost(frame.caller.place)
        })
    }

    pub fn pure(&mut self, primitive: &Primitive, operands: &[Value], frame: &Frame) -> Value {
        let known = match (primitive, operands) {
            (Primitive::Not, [test]) => {
                let [if_true, if_false] = outcomes(test);
                Some(truth(if_false, if_true))
            }
            (
                Primitive::Equal | Primitive::Same | Primitive::Less | Primitive::LessOrEqual,
                [a, b],
            ) => {
                let is_integer = |value: &Value| matches!(value.node, Node::Linear(_));
                // One value is not equal to itself if it is a NaN.
                let is_telling = !a.is(b) || is_integer(a);
                let known = is_telling.then(|| compare(primitive, a, b)).flatten();
                known.or_else(|| Some(truth(Some(Vec::new()), Some(Vec::new()))))
            }
            (Primitive::Compare, _) => Some(between(-1, 1)),
            (Primitive::Code, _) => Some(between(0, 255)),
            (Primitive::Length(container), [sequence]) => {
                Some(Linear::length_of(sequence, gauge_of(*container)).into())
            }
            (Primitive::Bits, [count]) => Some(Operation::Bits.of(count, count)),
            (Primitive::Scalar(name, _), _) => {
                for operand in operands {
                    self.let_go(operand, &frame.caller);
                }
                let is_input = name.starts_with("%size_outside");
                is_input.then(|| Value::quantity(Kind::Returned, frame.caller.place, About::Code))
            }
            (_, [left, right]) => calculate(primitive, left, right),
            _ => None,
        };
        known.unwrap_or_else(|| Value::lost(frame.caller.place))
    }

    pub fn close(&self, lambda: LambdaId, frame: &Frame) -> Closure {
        let own = &self.summaries.program.lambdas[lambda];
        let value = |local| frame.locals.get(local).cloned();
        let lost = || Value::lost(frame.caller.place);
        Closure {
            lambda,
            captured: own.captures.iter().map(|local| value(local).unwrap_or_else(lost)).collect(),
            given: vec![None; own.parameters.len()],
            types: frame.types.clone(),
            within: frame.within,
            member_of: None,
        }
    }

    /// A polymorphic function learns its types where it is used.
    fn instantiated(&self, value: Value, substitution: &Substitution, frame: &Frame) -> Value {
        let Node::Closure(closure) = &value.node else { return value };
        match closure.types.with(substitution, &frame.types, self.summaries) {
            Some(types) => Node::Closure(Closure { types, ..closure.clone() }).into(),
            None => value,
        }
    }

    pub fn global(&mut self, id: DefinitionId, frame: &Frame) -> Value {
        let definition = &self.summaries.program.definitions[id];
        if let Some(lambda) = definition.lambda() {
            let is_member =
                self.summaries.are_in_one_group(id, frame.owner) && !self.is_left_out(id);
            let within = frame.within.filter(|_| is_member);
            let mut closure = Closure { within, member_of: within, ..self.close(lambda, frame) };
            if within.is_none() {
                closure.types = Default::default();
            }
            return Value::dated(Node::Closure(closure), Age::GLOBAL, Age::GLOBAL);
        }
        for text in &definition.header.assumes {
            self.notes.assume(text);
        }
        match (self.summary(id), &definition.body) {
            (Some(Some(summary)), Body::Value(..)) if let Some(value) = &summary.result => {
                value.clone()
            }
            _ => {
                let name = Value::root(Root::Global(id, self.summaries.place_of(id)), true);
                let stranger = Stranger::Unanalysed(definition.header.name.as_str().into());
                Value::dated(Node::Outside(name, stranger), Age::now(), Age::GLOBAL)
            }
        }
    }
}

fn constant_value(constant: &Constant, frame: &Frame) -> Value {
    match constant {
        Constant::Integer(value) => Value::integer(*value),
        Constant::Boolean(value) => truth(value.then(Vec::new), (!value).then(Vec::new)),
        Constant::Text(text) => Value::text(Value::integer(text.len() as i64)),
        Constant::Unit | Constant::Character(_) | Constant::Float(_) => Value::scalar(),
        Constant::Other(_) => Value::lost(frame.caller.place),
    }
}

/// A top-level value as later calls see it, given the one that its definition gave. Its mutable
/// fields may have changed since, and its sizes are the global's own unless they are constants.
///
/// `room` is for the parts that are looked into. A closure beyond it is one that is kept in data.
pub(super) fn as_global(initial: &Value, name: Value, room: usize) -> Value {
    let holders = initial.node.parts().iter().filter(|part| part.has_identities).count();
    let inner = |value: &Value, index: usize, width: usize| {
        let name = name.then(Step::Field(index as u32, width as u32));
        as_global(value, name, (room - 1) / holders.max(1))
    };
    let node = match &initial.node {
        Node::Cell(_) => return name,
        Node::Outside(..) | Node::Global(..) | Node::Scalar => return initial.clone(),
        Node::Closure(_) if initial.node.parts().is_empty() => return initial.clone(),
        Node::Truth(sides) => Node::Truth(sides.clone().map(|facts| facts.map(|_| Vec::new()))),
        Node::Tuple(parts) if initial.has_identities && room > 0 => Node::Tuple(
            parts.iter().enumerate().map(|(index, part)| inner(part, index, parts.len())).collect(),
        ),
        Node::Closure(closure) if room > 0 => {
            let count = closure.captured.len();
            let captured = closure.captured.iter().enumerate();
            let given = closure.given.iter().enumerate();
            Node::Closure(Closure {
                captured: captured.map(|(index, value)| inner(value, index, 0)).collect(),
                given: given
                    .map(|(index, value)| Some(inner(value.as_ref()?, count + index, 0)))
                    .collect(),
                ..closure.clone()
            })
        }
        _ => Node::Global(name.clone(), initial.clone()),
    };
    Value::dated(node, Age::GLOBAL, Age::GLOBAL)
}
