//! The rules for expressions: statements, tests, state, raises and handlers.
//!
//! Each gives a block that goes on from the present steps, and whose ends are numbered leaves.

use std::sync::Arc;

use super::instance::Caught;
use super::shape::Shape;
use super::walker::{Ending, Frame, Walker};
use crate::algebra::{Condition, Size};
use crate::core::{Arm, Constructor, Expression, Field, Pattern, Statement, Term};
use crate::measure::Cost;
use crate::rewriting::{Block, Origin, Purpose};
use crate::source::Span;
use crate::syntax::tree::{self, LocalId, TypeId};

/// Whether a call here replaces the present stack frame.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    Tail,
    Inner,
}

impl<'p> Walker<'_, 'p> {
    pub(super) fn flow(
        &mut self,
        expression: &'p Expression,
        frame: &mut Frame,
        position: Position,
    ) -> Block {
        if !self.has_fuel() {
            return self.anything(Shape::Opaque, self.home.1, frame);
        }
        self.nested(|walker| walker.flow_by_kind(expression, frame, position))
    }

    fn flow_by_kind(
        &mut self,
        expression: &'p Expression,
        frame: &mut Frame,
        position: Position,
    ) -> Block {
        match expression {
            Expression::Value(term, span) => {
                let shape = self.term(term, frame);
                self.leave(shape, (*span, rule_for(term)), frame)
            }
            Expression::Let(statements, body) => self.statements(statements, body, frame, position),
            Expression::If(test, sides) => {
                let test = self.term(test, frame);
                self.fork(truth(&test), &mut |walker, holds| {
                    walker.flow(&sides[usize::from(!holds)], frame, position)
                })
            }
            Expression::Match(subject, arms, _) => {
                let subject = self.term(subject, frame);
                self.arms(subject, arms, frame, position, &mut Self::no_match)
            }
            Expression::Try(body, returned, handlers) => {
                self.handle(body, returned.as_ref(), handlers, frame, position)
            }
            Expression::Raise(exception, _) => {
                let exception = self.term(exception, frame);
                self.raise(&exception)
            }
            Expression::Undefined(_) => self.no_match(),
            Expression::Apply(application) => self.application(application, frame, position),
            Expression::Operate(primitive, operands, of_type, place) => {
                self.operate(primitive, operands, *of_type, *place, frame)
            }
            Expression::Read(record, field) => {
                self.on_field(record, field, frame, &mut |walker, field| walker.read(field))
            }
            Expression::Write(record, field, value) => {
                let value = self.term(value, frame);
                self.on_field(record, field, frame, &mut |walker, own| {
                    walker.write(own, &field.name, value.clone());
                    Shape::Opaque
                })
            }
            Expression::Unknown(description, reached) => {
                for shape in &self.terms(reached, frame) {
                    self.leak(shape);
                }
                self.lose_track(description);
                self.anything(Shape::Opaque, self.home.1, frame)
            }
            Expression::Contract(sides) => self.flow(&sides[0], frame, position),
            Expression::Uncounted(cost, body) => self.uncounted(*cost, body, frame),
        }
    }

    /// The value, or any exception.
    pub(super) fn anything(&mut self, shape: Shape, span: Span, frame: &Frame) -> Block {
        let returned = self.leave(shape, (span, "FunApp"), frame);
        if self.caught.is_empty() {
            return returned;
        }
        let raised = self.apart(|walker| walker.raise(&Shape::Opaque));
        Block::choice(vec![returned, raised])
    }

    fn on_field(
        &mut self,
        record: &'p Term,
        field: &Field,
        frame: &mut Frame,
        act: &mut dyn FnMut(&mut Self, &Shape) -> Shape,
    ) -> Block {
        let record = self.term(record, frame);
        let own = match field.place {
            Some((place, width)) => self.part(&record, place, width),
            None => self.inside(&record),
        };
        self.by_case(&own, &mut |walker, own| {
            let shape = act(walker, own);
            walker.leave(shape, (walker.home.1, "Value"), frame)
        })
    }

    fn statements(
        &mut self,
        statements: &'p [Statement],
        body: &'p Expression,
        frame: &mut Frame,
        position: Position,
    ) -> Block {
        for (place, statement) in statements.iter().enumerate() {
            let (locals, block): (Vec<LocalId>, _) = match statement {
                Statement::Functions(functions) => {
                    for &(local, lambda) in functions {
                        let closure = self.close(lambda, frame);
                        frame.locals.insert(local, closure);
                    }
                    continue;
                }
                Statement::Destructure(pattern, value, span) => {
                    let shape = self.term(value, frame);
                    let Some(block) = self.destructure(pattern, shape, *span, frame) else {
                        continue;
                    };
                    let mut locals = Vec::new();
                    pattern.each_local(&mut |local| locals.push(local));
                    (locals, block)
                }
                Statement::Evaluate(group) => match group.as_slice() {
                    [(local, Expression::Value(term, _))] => {
                        let shape = self.term(term, frame);
                        frame.locals.insert(*local, shape);
                        continue;
                    }
                    [(local, only)] => (vec![*local], self.flow(only, frame, Position::Inner)),
                    _ => (
                        group.iter().map(|function| function.0).collect(),
                        self.in_any_order(group, frame),
                    ),
                },
            };
            let is_single = matches!(statement, Statement::Evaluate(group) if group.len() == 1);
            let bind = |walker: &mut Self, shape: Shape, frame: &mut Frame| {
                for (place, &local) in locals.iter().enumerate() {
                    let part = if is_single {
                        shape.clone()
                    } else {
                        walker.part(&shape, place, locals.len())
                    };
                    frame.locals.insert(local, part);
                }
            };
            match self.settle(block) {
                Ok(shape) => bind(self, shape, frame),
                Err(block) => {
                    return self.resume(block, Ending::Returns, &mut |walker, shape| {
                        bind(walker, shape, frame);
                        let rest = &statements[place + 1..];
                        walker.nested(|walker| walker.statements(rest, body, frame, position))
                    });
                }
            }
        }
        self.flow(body, frame, position)
    }

    /// A raise that no handler may catch ends its branch.
    pub(super) fn raise(&mut self, exception: &Shape) -> Block {
        self.by_case(exception, &mut |walker, exception| {
            let constructor = if let Shape::Constructed(constructor, _) = exception {
                Some(constructor)
            } else {
                None
            };
            if !walker.caught.may_catch(constructor, &walker.program.declarations) {
                return Block::default();
            }
            walker.end(
                Ending::Raises,
                exception.clone(),
                Origin { span: walker.home.1, rule: "Raise" },
            )
        })
    }

    pub(super) fn built_in_exception(&self, id: TypeId) -> Constructor {
        Constructor::of((id, 0), &self.program.declarations)
    }

    pub(super) fn raise_built_in(&mut self, id: TypeId) -> Block {
        self.raise(&Shape::Constructed(self.built_in_exception(id), Arc::new(Shape::Opaque)))
    }

    /// No arm fits. In `.psz` that never returns.
    pub(super) fn no_match(&mut self) -> Block {
        if self.is_ocaml() {
            return self.raise_built_in(tree::MATCH_FAILURE);
        }
        self.builder.assert(Condition::FALSE, Purpose::Terminates);
        Block::default()
    }

    fn handle(
        &mut self,
        body: &'p Expression,
        returned: Option<&'p (LocalId, Box<Expression>)>,
        handlers: &'p [Arm],
        frame: &mut Frame,
        position: Position,
    ) -> Block {
        let outer = self.caught.clone();
        for arm in handlers {
            add_caught(&arm.pattern, &mut self.caught);
        }
        let block = self.guarded_by(handlers, body, frame);
        self.caught = outer;
        // The two sets of arms are independent: the handlers do not catch what a value's arm
        // raises, and a handler's result is not matched again.
        let values = self.leaves_of(&block, Ending::Returns);
        let exceptions = self.leaves_of(&block, Ending::Raises);
        let handle = &mut |walker: &mut Self, ending: Ending, shape: Shape| match (ending, returned)
        {
            (Ending::Raises, _) => {
                walker.arms(shape.clone(), handlers, frame, position, &mut |walker| {
                    walker.raise(&shape)
                })
            }
            (Ending::Returns, Some((local, rest))) => {
                frame.locals.insert(*local, shape);
                walker.flow(rest, frame, position)
            }
            (Ending::Returns, None) => walker.leave(shape, (walker.home.1, "Try"), frame),
        };
        let values = if returned.is_some() { values } else { Vec::new() };
        self.continue_leaves(
            block,
            &[(Ending::Returns, values), (Ending::Raises, exceptions)],
            handle,
        )
    }

    /// Running out of stack or memory, and comparing functions, raise where the rules do not say so.
    /// If a handler waits for that, the body may have stopped anywhere.
    fn guarded_by(&mut self, handlers: &[Arm], body: &'p Expression, frame: &mut Frame) -> Block {
        let first = self.builder.position();
        let state = self.state.clone();
        let earlier = std::mem::take(&mut self.traits.compares_functions);
        let block = self.flow(body, frame, Position::Inner);
        let refusal = self.built_in_exception(tree::INVALID_ARGUMENT);
        let is_refused = self.traits.compares_functions
            && self.caught.may_catch(Some(&refusal), &self.program.declarations);
        self.traits.compares_functions |= earlier;
        let gap = if handlers.iter().any(|arm| awaits_exhaustion(&arm.pattern)) {
            "a handler for running out of stack or memory"
        } else if is_refused {
            "a comparison of functions, which raises"
        } else {
            return block;
        };
        let whole = block.after(self.builder.take_from(first));
        self.state = state;
        let interrupted = self.apart(|walker| {
            walker.lose_everything(gap);
            walker.raise(&Shape::Opaque)
        });
        Block::choice(vec![whole, interrupted])
    }

    fn uncounted(&mut self, cost: Option<Cost>, body: &'p Expression, frame: &mut Frame) -> Block {
        let before = self.state.spent.clone();
        let first = self.leaves.len();
        let charges = self.notes.charge_count();
        let block = self.flow(body, frame, Position::Inner);
        for (place, &own) in self.abstraction.costs.iter().enumerate() {
            if cost.is_none_or(|cost| cost == own) {
                for leaf in &mut self.leaves[first..] {
                    leaf.state.spent[place] = before[place].clone();
                }
            }
        }
        self.notes.keep_charges(charges);
        block
    }
}

/// `None` if sizes do not decide.
pub(super) fn truth(shape: &Shape) -> Option<Condition> {
    match shape {
        Shape::Bool(condition) => condition.clone(),
        Shape::Int(size) => Some(Condition::equal(size, &Size::ZERO).not()),
        _ => None,
    }
}

/// The paper's name for the typing rule of a value.
fn rule_for(term: &Term) -> &'static str {
    match term {
        Term::List(elements, None) if elements.is_empty() => "Nil",
        Term::List(..) => "Cons",
        Term::Local(..) | Term::Global(..) => "Var",
        Term::Constant(_) => "IConst",
        Term::Pure(..) => "IBinop",
        _ => "Value",
    }
}

fn add_caught(pattern: &Pattern, caught: &mut Caught) {
    match pattern {
        Pattern::Construct(constructor, _) => caught.add(constructor),
        Pattern::Or(_) | Pattern::Bind(..) => {
            for part in pattern.parts() {
                add_caught(part, caught);
            }
        }
        _ => *caught = Caught::Everything,
    }
}

fn awaits_exhaustion(pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Construct(constructor, _) => {
            matches!(&*constructor.name, "Stack_overflow" | "Out_of_memory")
        }
        _ => pattern.parts().iter().any(awaits_exhaustion),
    }
}
