//! The rules for patterns. A variable gets a part of the subject, and the path learns what it has met.

use super::integers::{Fact, Linear};
use super::path::{ARRAY_ELEMENT, About, Gauge, Kind, Place, Step};
use super::value::{Node, Value};
use super::walk::Position;
use super::walker::{Frame, State, Walker};
use crate::core::{Arm, Constructor, Pattern};
use crate::source::Span;
use crate::syntax::tree::{Constant, LocalId, TypeId};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Never,
    Maybe,
    Always,
}

/// What a pattern is tried in.
#[derive(Clone, Copy)]
struct Trial {
    place: Place,
    /// An exception of unseen code may be another name for any other.
    is_handler: bool,
}

impl<'p> Walker<'_, 'p> {
    /// The ends of the arms that may be taken.
    pub fn arms(
        &mut self,
        subject: &Value,
        arms: &'p [Arm],
        place: Place,
        is_handler: bool,
        frame: &mut Frame,
        position: Position,
    ) -> Vec<(State, Value)> {
        let mut ends = Vec::new();
        let mut pending = Some(self.state.clone());
        for arm in arms {
            let Some(before) = pending.take() else { break };
            self.state = before.clone();
            let fit = self.bind(&arm.pattern, subject, Trial { place, is_handler }, frame);
            let mut passed = Vec::new();
            let mut is_taken = fit != Fit::Never;
            if let Some(guard) = arm.guard.as_ref().filter(|_| is_taken) {
                let test = self.walk(guard, frame, Position::Inner);
                let [holds, fails] = test.map_or([None, None], |test| self.split(&test));
                passed.extend(fails.map(|state| (state, Value::scalar())));
                is_taken = holds.is_some();
                self.state = holds.unwrap_or_else(|| before.clone());
            }
            if is_taken && let Some(value) = self.walk(&arm.body, frame, position) {
                ends.push((self.state.clone(), value));
            }
            if fit != Fit::Always {
                self.state = before;
                if let Pattern::Constant(Constant::Integer(value)) = arm.pattern
                    && let Some(gap) =
                        value.checked_neg().and_then(|by| Linear::of(subject).plus(by))
                {
                    self.learn(Fact::NotZero(gap));
                }
                passed.push((self.state.clone(), Value::scalar()));
            }
            pending = self.join(passed, place).map(|_| self.state.clone());
        }
        // What has been spent on the way to no arm is no more than on the way to the last.
        if let Some(state) = pending.filter(|_| ends.is_empty() || arms.iter().any(has_guard)) {
            self.ended.join(&state.spent);
        }
        ends
    }

    pub fn destructure(
        &mut self,
        pattern: &Pattern,
        value: &Value,
        span: Span,
        frame: &mut Frame,
    ) -> Option<()> {
        let trial = Trial { place: self.place(span, frame), is_handler: false };
        if self.bind(pattern, value, trial, frame) == Fit::Never {
            self.end()?;
        }
        Some(())
    }

    fn bind(&mut self, pattern: &Pattern, value: &Value, trial: Trial, frame: &mut Frame) -> Fit {
        match pattern {
            Pattern::Any | Pattern::Constant(Constant::Unit) => Fit::Always,
            Pattern::Bind(local, inner) => {
                frame.locals.insert(*local, value.clone());
                self.bind(inner, value, trial, frame)
            }
            Pattern::Constant(Constant::Boolean(wanted)) => {
                let [if_true, if_false] = super::integers::outcomes(value);
                let (own, other) = if *wanted { (if_true, if_false) } else { (if_false, if_true) };
                let Some(facts) = own else { return Fit::Never };
                for fact in facts {
                    self.learn(fact);
                }
                if other.is_some() { Fit::Maybe } else { Fit::Always }
            }
            Pattern::Constant(_) | Pattern::Range(..) => Fit::Maybe,
            Pattern::Tuple(parts, record) => self.bind_tuple(parts, *record, value, trial, frame),
            Pattern::Nil => match known_length(value) {
                Some(0) => Fit::Always,
                Some(_) => Fit::Never,
                None => Fit::Maybe,
            },
            Pattern::Cons(_) if known_length(value) == Some(0) => Fit::Never,
            Pattern::Cons(parts) => {
                self.learn(Fact::Filled(value.clone()));
                let mut fit = Fit::Maybe;
                for (part, step) in parts.iter().zip([Step::Head, Step::Tail]) {
                    fit = fit.min(self.bind_part(part, value, &step, trial, frame));
                }
                fit
            }
            Pattern::Array(parts) => {
                for part in parts {
                    let cell = value.then(Step::Element);
                    let element = self.read(&cell, &ARRAY_ELEMENT.into(), trial.place);
                    self.bind(part, &element, trial, frame);
                }
                Fit::Maybe
            }
            Pattern::Construct(constructor, payload) => {
                self.bind_constructor(constructor, payload.as_deref(), value, trial, frame)
            }
            Pattern::Or(sides) => self.bind_either(sides, value, trial, frame),
            Pattern::Inside(parts, names, may_fail) => {
                let mut fit = if *may_fail { Fit::Maybe } else { Fit::Always };
                for (index, part) in parts.iter().enumerate() {
                    let inner = self.inside(value, names.get(index), frame);
                    fit = fit.min(self.bind(part, &inner, trial, frame));
                }
                fit
            }
        }
    }

    fn bind_part(
        &mut self,
        pattern: &Pattern,
        whole: &Value,
        step: &Step,
        trial: Trial,
        frame: &mut Frame,
    ) -> Fit {
        if matches!(pattern, Pattern::Any) {
            return Fit::Always;
        }
        let part = self.part(whole, step, frame);
        self.bind(pattern, &part, trial, frame)
    }

    fn bind_tuple(
        &mut self,
        parts: &[Pattern],
        record: Option<TypeId>,
        value: &Value,
        trial: Trial,
        frame: &mut Frame,
    ) -> Fit {
        let fields = record.map_or(&[][..], |id| self.summaries.program.declarations[id].fields());
        let mut fit = Fit::Always;
        for (index, part) in parts.iter().enumerate() {
            let step = Step::Field(index as u32, parts.len() as u32);
            fit = fit.min(match fields.get(index).filter(|field| field.mutable) {
                Some(field) if !matches!(part, Pattern::Any) => {
                    let cell = self.part(value, &step, frame);
                    let content = self.read(&cell, &field.name, trial.place);
                    self.bind(part, &content, trial, frame)
                }
                _ => self.bind_part(part, value, &step, trial, frame),
            });
        }
        fit
    }

    fn bind_constructor(
        &mut self,
        wanted: &Constructor,
        payload: Option<&Pattern>,
        value: &Value,
        trial: Trial,
        frame: &mut Frame,
    ) -> Fit {
        let declarations = &self.summaries.program.declarations;
        let wanted = &self.original(wanted);
        if !value.may_be(&|own| own.is(wanted, declarations) != Some(false)) {
            return Fit::Never;
        }
        let is_sure = matches!(&value.node, Node::Construct(own, _) if own.is(wanted, declarations) == Some(true));
        let fit = if is_sure { Fit::Always } else { Fit::Maybe };
        let Some(payload) = payload else { return fit };
        let is_alias =
            |own: &Constructor| own.name != wanted.name && own.is(wanted, declarations).is_none();
        if wanted.member.is_none() && trial.is_handler && !wanted.name.starts_with('`') {
            let handed =
                Value::quantity(Kind::Returned, trial.place, About::Named(wanted.name.clone()));
            let raised = self.part(value, &Step::Payload(wanted.name.clone()), frame);
            return fit.min(self.bind(payload, &Value::either([handed, raised]), trial, frame));
        } else if matches!(&value.node, Node::Construct(own, _) if is_alias(own)) {
            self.let_go(value, &frame.caller.clone());
            return fit.min(self.bind(payload, &Value::lost(trial.place), trial, frame));
        }
        if !matches!(payload, Pattern::Any) {
            self.learn(Fact::Filled(value.clone()));
        }
        fit.min(self.bind_part(payload, value, &Step::Payload(wanted.name.clone()), trial, frame))
    }

    fn bind_either(
        &mut self,
        sides: &[Pattern; 2],
        value: &Value,
        trial: Trial,
        frame: &mut Frame,
    ) -> Fit {
        let mut locals: Vec<LocalId> = Vec::new();
        sides[0].each_local(&mut |local| locals.push(local));
        let before = self.state.facts.clone();
        let mut fit = Fit::Never;
        let (mut bound, mut facts) = (Vec::new(), Vec::new());
        for side in sides {
            self.state.facts.clone_from(&before);
            let own = self.bind(side, value, trial, frame);
            fit = fit.max(own);
            if own != Fit::Never {
                let value = |local| frame.locals.get(local).cloned();
                bound.push(locals.iter().map(value).collect::<Vec<_>>());
                facts.push(self.state.facts.clone());
            }
        }
        for (index, local) in locals.into_iter().enumerate() {
            let values = bound.iter().map(|side| side[index].clone());
            let lost = || Value::lost(trial.place);
            frame
                .locals
                .insert(local, Value::either(values.map(|value| value.unwrap_or_else(lost))));
        }
        self.state.facts =
            super::integers::common_facts(facts.iter().map(Vec::as_slice)).unwrap_or(before);
        fit
    }
}

fn has_guard(arm: &Arm) -> bool {
    arm.guard.is_some()
}

fn known_length(list: &Value) -> Option<i64> {
    let is_built = matches!(list.node, Node::Sequence(..) | Node::Slice(..));
    is_built.then(|| Linear::length_of(list, Gauge::Length).as_constant()).flatten()
}
