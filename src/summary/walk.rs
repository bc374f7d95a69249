//! The rules for expressions: statements, tests and handlers.
//!
//! Each gives the value, and leaves the walker in the state after it; `None` if no path gets there.

use super::integers::outcomes;
use super::path::{About, Kind, Place};
use super::spending::Spent;
use super::store::Writes;
use super::value::{Node, Value};
use super::walker::{Event, Frame, State, Walker};
use crate::core::{Arm, Constructor, Expression, Statement};
use crate::measure::Cost;
use crate::syntax::tree::{self, LocalId};

/// Whether a call here replaces the present stack frame.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Tail,
    Inner,
}

impl<'p> Walker<'_, 'p> {
    pub fn walk(
        &mut self,
        expression: &'p Expression,
        frame: &mut Frame,
        position: Position,
    ) -> Option<Value> {
        self.work += 1;
        if self.is_exhausted() {
            return None;
        }
        match expression {
            Expression::Value(term, _) => Some(self.term(term, frame)),
            Expression::Let(statements, body) => {
                for statement in statements {
                    self.statement(statement, frame)?;
                }
                self.walk(body, frame, position)
            }
            Expression::If(test, sides) => {
                let test = self.term(test, frame);
                let mut ends = Vec::new();
                for (side, state) in sides.iter().zip(self.split(&test)) {
                    let Some(state) = state else { continue };
                    self.state = state;
                    let value = self.walk(side, frame, position);
                    ends.extend(value.map(|value| (self.state.clone(), value)));
                }
                self.join(ends, frame.caller.place)
            }
            Expression::Match(subject, arms, span) => {
                let subject = self.term(subject, frame);
                let place = self.place(*span, frame);
                let ends = self.arms(&subject, arms, place, false, frame, position);
                self.join(ends, place)
            }
            Expression::Try(body, returned, handlers) => {
                self.handle(body, returned.as_ref(), handlers, frame, position)
            }
            Expression::Raise(exception, span) => {
                let exception = self.term(exception, frame);
                self.let_go(&exception, &self.locate(*span, Vec::new(), frame));
                self.log.events.push(Event::Raise(exception));
                self.end()
            }
            Expression::Undefined(_) => self.end(),
            Expression::Apply(application) => self.application(application, frame, position),
            Expression::Operate(primitive, operands, _, place) => {
                let operands = self.terms(operands, frame);
                self.operate(primitive, &operands, *place, frame)
            }
            Expression::Read(record, field) => {
                let record = self.term(record, frame);
                Some(self.read_field(&record, field, frame))
            }
            Expression::Write(record, field, value) => {
                let record = self.term(record, frame);
                let value = self.term(value, frame);
                self.write_field(&record, field, value, frame);
                Some(Value::scalar())
            }
            Expression::Unknown(description, reached) => {
                let reached = self.terms(reached, frame);
                let about = About::Named(description.clone());
                Some(self.lose(about, &reached, &frame.caller, frame.height))
            }
            Expression::Contract(sides) => self.walk(&sides[0], frame, position),
            Expression::Uncounted(Some(cost), body) if *cost != Cost::Steps => {
                self.walk(body, frame, Position::Inner)
            }
            Expression::Uncounted(_, body) => {
                let before = self.state.spent.clone();
                let ended = std::mem::replace(&mut self.ended, Spent::unreached());
                let value = self.walk(body, frame, Position::Inner);
                self.state.spent = self.state.spent.each_with(&before);
                self.ended = self.ended.each_with(&before);
                self.ended.join(&ended);
                value
            }
        }
    }

    /// The state if a value is true, and the state if it is false.
    pub fn split(&mut self, test: &Value) -> [Option<State>; 2] {
        let before = self.state.clone();
        outcomes(test).map(|facts| {
            self.state = before.clone();
            for fact in facts? {
                self.learn(fact);
            }
            Some(self.state.clone())
        })
    }

    fn statement(&mut self, statement: &'p Statement, frame: &mut Frame) -> Option<()> {
        match statement {
            Statement::Functions(functions) => {
                for &(local, lambda) in functions {
                    let closure = Node::Closure(self.close(lambda, frame));
                    frame.locals.insert(local, closure.into());
                }
            }
            Statement::Destructure(pattern, value, span) => {
                let value = self.term(value, frame);
                self.destructure(pattern, &value, *span, frame)?;
            }
            Statement::Evaluate(group) => match group.as_slice() {
                [(local, only)] => {
                    let value = self.walk(only, frame, Position::Inner)?;
                    frame.locals.insert(*local, value);
                }
                _ => self.in_any_order(group, frame)?,
            },
        }
        Some(())
    }

    /// If one operand changes what another looks at, all are walked again with that state forgotten.
    fn in_any_order(
        &mut self,
        group: &'p [(LocalId, Expression)],
        frame: &mut Frame,
    ) -> Option<()> {
        let start = self.checkpoint();
        let place = frame.caller.place;
        let mut unsettled = Writes::default();
        loop {
            let (marks, goes_on) = self.each_operand(group, &unsettled, frame);
            let (writes, cells) = self.interference(&marks);
            let known = unsettled.clone();
            unsettled.add(&writes);
            if cells.is_empty() && (known == unsettled || start.state.store.is_blind_to(&unsettled))
            {
                self.disturb(&unsettled, place);
                return goes_on.then_some(());
            }
            self.restore(&start);
            for cell in &cells {
                self.let_go(cell, &frame.caller.clone());
            }
        }
    }

    /// Gives where each operand's part of the log starts, and whether all may return.
    fn each_operand(
        &mut self,
        group: &'p [(LocalId, Expression)],
        unsettled: &Writes,
        frame: &mut Frame,
    ) -> (Vec<usize>, bool) {
        let before = std::mem::replace(&mut self.state.spent, Spent::nothing());
        let ended = std::mem::replace(&mut self.ended, Spent::unreached());
        let facts = self.state.facts.clone();
        let (mut returning, mut ending) = (before.clone(), before);
        let (mut marks, mut learnt) = (Vec::new(), Vec::new());
        let (mut goes_on, mut may_end) = (true, false);
        for (local, operand) in group {
            // What the operands before it have written may as well come after it.
            self.suffer(unsettled, frame.caller.place);
            if let Some(&previous) = marks.last() {
                self.suffer(&self.log.writes(previous), frame.caller.place);
            }
            marks.push(self.log.mark());
            let start = self.checkpoint();
            let mut either = match self.walk(operand, frame, Position::Inner) {
                Some(value) => {
                    frame.locals.insert(*local, value);
                    returning = returning.then(&self.state.spent);
                    std::mem::replace(&mut self.state.spent, Spent::nothing())
                }
                None => {
                    // The other operands may have come first, in the same activation.
                    let made = self.calls_since(&start);
                    self.state = start.state;
                    self.state.calls.extend(made);
                    goes_on = false;
                    Spent::nothing()
                }
            };
            may_end |= self.ended.is_reached();
            either.join(&std::mem::replace(&mut self.ended, Spent::unreached()));
            ending = ending.then(&either);
            learnt.append(&mut std::mem::replace(&mut self.state.facts, facts.clone()));
        }
        for fact in learnt {
            self.learn(fact);
        }
        (self.state.spent, self.ended) = (returning, ended);
        if may_end {
            self.ended.join(&ending);
        }
        (marks, goes_on)
    }

    /// What one operand writes while another uses state: shared fields, and private cells.
    fn interference(&self, marks: &[usize]) -> (Writes, Vec<Value>) {
        let ends = marks[1..].iter().copied().chain([self.log.mark()]);
        let parts: Vec<&[Event]> =
            marks.iter().zip(ends).map(|(&from, to)| &self.log.events[from..to]).collect();
        let (mut writes, mut cells) = (Writes::default(), Vec::<Value>::new());
        for (index, own) in parts.iter().enumerate() {
            let others = parts.iter().enumerate().filter(|(other, _)| *other != index);
            let used = others.flat_map(|(_, events)| *events).filter_map(|event| match event {
                Event::ReadShared => Some(None),
                Event::Read(entry) | Event::Write(entry) => Some(Some(&entry.cell)),
                _ => None,
            });
            let used: Vec<Option<&Value>> = used.collect();
            let uses_shared = used.iter().any(|cell| cell.is_none_or(|cell| !cell.is_private()));
            for event in *own {
                match event {
                    Event::Disturb(more) if uses_shared => writes.add(more),
                    Event::Write(entry)
                        if entry.cell.is_private()
                            && used.iter().flatten().any(|cell| cell.is(&entry.cell)) =>
                    {
                        cells.push(entry.cell.clone());
                    }
                    _ => {}
                }
            }
        }
        (writes, cells)
    }

    /// The body may have stopped anywhere, so a handler starts from all that it may have done.
    fn handle(
        &mut self,
        body: &'p Expression,
        returned: Option<&'p (LocalId, Box<Expression>)>,
        handlers: &'p [Arm],
        frame: &mut Frame,
        position: Position,
    ) -> Option<Value> {
        let start = self.checkpoint();
        let place = frame.caller.place;
        self.ended = Spent::unreached();
        self.handlers += 1;
        let mut value = self.walk(body, frame, Position::Inner);
        self.handlers -= 1;
        let mut reached = std::mem::replace(&mut self.ended, start.ended.clone());
        reached.join(&start.state.spent);
        if value.is_some() {
            reached.join(&self.state.spent);
        }
        let mut caught = State { spent: reached.each_with(&reached), ..start.state.clone() };
        caught.calls.extend(self.calls_since(&start));
        let after = std::mem::replace(&mut self.state, caught);
        let written: Vec<_> = self.log.written(start.mark).cloned().collect();
        let writes = self.log.writes(start.mark);
        for entry in written {
            if let Some(earlier) = self.state.store.content(&entry.cell) {
                let content = Value::either([earlier.clone(), entry.content]);
                self.state.store.set(&entry.cell, &entry.field, content);
            }
        }
        self.suffer(&writes, place);
        let caught = std::mem::replace(&mut self.state, after);
        let exception = Value::either([self.log.exception(start.mark), self.built_in(place)]);
        if let Some(((local, rest), own)) = returned.zip(value.clone()) {
            frame.locals.insert(*local, own);
            value = self.walk(rest, frame, position);
        }
        let mut ends: Vec<_> = value.map(|value| (self.state.clone(), value)).into_iter().collect();
        self.state = caught;
        ends.extend(self.arms(&exception.sealed(), handlers, place, true, frame, position));
        self.join(ends, place)
    }

    /// The exceptions with arguments that the runtime raises by itself.
    fn built_in(&self, place: Place) -> Value {
        let declarations = &self.summaries.program.declarations;
        let message = Value::quantity(Kind::Returned, place, About::Code);
        let raised = [tree::INVALID_ARGUMENT, tree::MATCH_FAILURE].map(|id| {
            Node::Construct(Constructor::of((id, 0), declarations), Some(message.clone())).into()
        });
        Value::either(raised)
    }
}
