//! The evaluation loop: a stack of tasks, a stack of values, and one slot for each variable.
//!
//! A binding overwrites its variable's slot and notes the old value on a trail, which is unwound
//! when the function returns or makes a tail call.

use std::rc::Rc;

use super::value::{Heap, NIL, Object, Value};
use crate::algebra::Number;
use crate::budget::{Deadline, Exhausted};
use crate::limits;
use crate::measure::Cost;
use crate::source::Span;
use crate::syntax::tree::{
    Body, DefinitionId, Dialect, Expression, LambdaId, LocalId, Mystery, Node, Pattern, Program,
};
use crate::typing::{Argument, Resolved, Typing};

/// Why a run gave no value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    /// `undefined`, a value that no arm fits, a division by zero, or an exception.
    Failed(Span),
    Exhausted(Exhausted),
}

impl From<Exhausted> for Stop {
    fn from(reason: Exhausted) -> Self {
        Self::Exhausted(reason)
    }
}

enum Task<'p> {
    Evaluate(&'p Expression),
    /// Its operands are on the value stack.
    Finish(&'p Expression),
    Bind(&'p Pattern),
    /// The guard of this arm of a `match` has been evaluated for the value.
    Guarded(&'p Expression, usize, Value),
    /// Applies the value on the stack to these further arguments.
    Apply(Box<[Option<Value>]>),
    /// Unwinds the trail to this length; the flag says whether a counted frame ends.
    Return(usize, bool),
    /// A handler, with the lengths of the value stack and the trail, and the height, to go back to.
    Catch(&'p Expression, Box<[usize; 3]>),
    /// A top-level value is done: the costs go back to what they were.
    Refund(Box<[Number; 4]>),
}

pub(crate) struct Machine<'p> {
    pub(super) program: &'p Program,
    pub(super) typing: &'p Typing,
    pub(super) heap: Heap,
    /// Decides the tests on unknown values.
    pub(super) coin: fastrand::Rng,
    tasks: Vec<Task<'p>>,
    values: Vec<Value>,
    locals: Vec<Value>,
    trail: Vec<(LocalId, Value)>,
    functions: Vec<Option<Value>>,
    height: usize,
    ticks: Number,
    /// Heap cells, calls and the greatest height.
    counts: [usize; 3],
    pub steps: u64,
    allowed: u64,
    deadline: Deadline,
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, typing: &'p Typing, allowed: u64, deadline: Deadline) -> Self {
        let (heap, tasks, values, locals, trail, functions, counts) = Default::default();
        let coin = fastrand::Rng::with_seed(0);
        Self {
            program,
            typing,
            heap,
            coin,
            tasks,
            values,
            locals,
            trail,
            functions,
            height: 0,
            ticks: Number::ZERO,
            counts,
            steps: 0,
            allowed,
            deadline,
        }
    }

    pub fn cost(&self, cost: Cost) -> Number {
        if cost == Cost::Ticks {
            self.ticks.clone()
        } else {
            (self.counts[cost as usize - 1] as i64).into()
        }
    }

    pub fn cells(&self) -> u64 {
        self.heap.used as u64
    }

    pub fn show(&self, value: Value, limit: usize) -> Option<String> {
        self.heap.show(value, limit)
    }

    /// Evaluates an expression. If it is a call, the costs are those of the call without its arguments.
    pub fn evaluate(&mut self, expression: &'p Expression) -> Result<Value, Stop> {
        let Node::Apply(function, arguments, _) = &expression.node else {
            return self.run(Task::Evaluate(expression));
        };
        let arguments = arguments
            .iter()
            .map(|(_, argument)| self.run(Task::Evaluate(argument)))
            .collect::<Result<Vec<_>, _>>()?;
        let function = self.run(Task::Evaluate(function))?;
        self.call(function, &arguments)
    }

    pub(super) fn call(&mut self, function: Value, arguments: &[Value]) -> Result<Value, Stop> {
        (self.ticks, self.counts) = (Number::ZERO, [0; 3]);
        self.values.push(function);
        self.run(Task::Apply(arguments.iter().copied().map(Some).collect()))
    }

    pub(super) fn definition(&mut self, id: DefinitionId) -> Result<Value, Stop> {
        self.global(id)?;
        self.drain()
    }

    fn run(&mut self, task: Task<'p>) -> Result<Value, Stop> {
        self.tasks.push(task);
        self.drain()
    }

    fn drain(&mut self) -> Result<Value, Stop> {
        while let Some(task) = self.tasks.pop() {
            self.work(1)?;
            match self.perform(task) {
                Err(Stop::Failed(span)) => self.raise(span)?,
                other => other?,
            }
        }
        Ok(self.pop())
    }

    pub(super) fn work(&mut self, steps: u64) -> Result<(), Stop> {
        let before = self.steps;
        self.steps += steps;
        if self.steps > self.allowed {
            Err(Exhausted::Steps.into())
        } else if before >> 16 == self.steps >> 16 {
            Ok(())
        } else if self.heap.used + 2 * (self.tasks.len() + self.trail.len()) > limits::RUN_CELLS {
            Err(Exhausted::Memory.into())
        } else if self.deadline.passed() {
            Err(Exhausted::Time.into())
        } else {
            Ok(())
        }
    }

    pub(super) fn tick(&mut self, amount: &Number) {
        self.ticks = &self.ticks + amount;
    }

    pub(super) fn allocate(&mut self, cells: usize) {
        self.counts[0] += cells;
    }

    fn pop(&mut self) -> Value {
        self.values.pop().unwrap_or(Value::Unknown)
    }

    fn local(&self, local: LocalId) -> Value {
        self.locals.get(local).copied().unwrap_or(Value::Unknown)
    }

    pub(super) fn bind(&mut self, local: LocalId, value: Value) {
        self.locals.resize(self.locals.len().max(local + 1), Value::Unknown);
        self.trail.push((local, std::mem::replace(&mut self.locals[local], value)));
    }

    fn unwind(&mut self, length: usize) {
        for (local, old) in self.trail.drain(length..).rev() {
            self.locals[local] = old;
        }
    }

    fn raise(&mut self, span: Span) -> Result<(), Stop> {
        while let Some(task) = self.tasks.pop() {
            if let Task::Catch(handler, marks) = task {
                self.values.truncate(marks[0]);
                self.unwind(marks[1]);
                self.height = marks[2];
                self.tasks.push(Task::Evaluate(handler));
                return Ok(());
            }
        }
        Err(Stop::Failed(span))
    }

    fn perform(&mut self, task: Task<'p>) -> Result<(), Stop> {
        match task {
            Task::Evaluate(expression) => return self.start(expression),
            Task::Finish(expression) => return self.finish(expression),
            Task::Bind(pattern) => {
                let value = self.pop();
                return if self.matches(pattern, value, true)? {
                    Ok(())
                } else {
                    Err(Stop::Failed(pattern.span))
                };
            }
            Task::Guarded(expression, arm, subject) => {
                let test = self.pop();
                match &expression.node {
                    Node::Match(_, arms) if self.is_true(test) => {
                        self.tasks.push(Task::Evaluate(&arms[arm].body))
                    }
                    _ => return self.select(expression, arm + 1, subject),
                }
            }
            Task::Apply(arguments) => {
                let function = self.pop();
                return self.apply(function, &arguments);
            }
            Task::Return(trail, counted) => {
                self.unwind(trail);
                self.height -= usize::from(counted);
            }
            Task::Catch(..) => {}
            Task::Refund(costs) => {
                let [ticks, counts @ ..] = *costs;
                (self.ticks, self.counts) =
                    (ticks, counts.map(|count| count.to_i64().unwrap_or(0) as usize));
            }
        }
        Ok(())
    }

    fn start(&mut self, expression: &'p Expression) -> Result<(), Stop> {
        let value = match &expression.node {
            Node::Integer(value) => self.heap.integer(value.to_i64().ok_or(Exhausted::Numbers)?)?,
            Node::Boolean(value) => Value::Small((*value).into()),
            Node::Constant(..) => Value::Unknown,
            Node::Local(local, _) => self.local(*local),
            Node::Global(id, _) => return self.global(*id),
            Node::Lambda(lambda) => self.close(*lambda)?,
            Node::Fail => return Err(Stop::Failed(expression.span)),
            _ => return self.schedule(expression),
        };
        self.values.push(value);
        Ok(())
    }

    /// Pushes the tasks of an expression that has parts.
    fn schedule(&mut self, expression: &'p Expression) -> Result<(), Stop> {
        match &expression.node {
            Node::Annotated(inner, _) => self.tasks.push(Task::Evaluate(inner)),
            Node::Let(bindings, body) => {
                self.tasks.push(Task::Evaluate(body));
                self.tasks.extend(
                    bindings
                        .iter()
                        .rev()
                        .flat_map(|(pattern, value)| [Task::Bind(pattern), Task::Evaluate(value)]),
                );
            }
            Node::LetRec(bindings, body) => {
                for &(local, lambda) in bindings {
                    let closure = self.close(lambda)?;
                    self.bind(local, closure);
                }
                self.tasks.push(Task::Evaluate(body));
            }
            Node::Try(parts) => {
                self.tasks.extend([
                    Task::Catch(
                        &parts[1],
                        Box::new([self.values.len(), self.trail.len(), self.height]),
                    ),
                    Task::Evaluate(&parts[0]),
                ]);
            }
            Node::If(parts) => {
                self.tasks.extend([Task::Finish(expression), Task::Evaluate(&parts[0])])
            }
            Node::Match(subject, _) => {
                self.tasks.extend([Task::Finish(expression), Task::Evaluate(subject)])
            }
            _ => {
                self.tasks.push(Task::Finish(expression));
                let first = self.tasks.len();
                expression
                    .each_part(self.program, &mut |part| self.tasks.push(Task::Evaluate(part)));
                if self.program.dialect == Dialect::Psz {
                    self.tasks[first..].reverse();
                }
            }
        }
        Ok(())
    }

    fn operands(&mut self, expression: &'p Expression) -> smallvec::SmallVec<[Value; 6]> {
        let mut count = 0;
        expression.each_part(self.program, &mut |_| count += 1);
        let operands = self.values.drain(self.values.len() - count..);
        if self.program.dialect == Dialect::Psz {
            operands.collect()
        } else {
            operands.rev().collect()
        }
    }

    fn finish(&mut self, expression: &'p Expression) -> Result<(), Stop> {
        if let Node::If(parts) = &expression.node {
            let test = self.pop();
            let branch = if self.is_true(test) { 1 } else { 2 };
            self.tasks.push(Task::Evaluate(&parts[branch]));
            return Ok(());
        } else if let Node::Match(..) = expression.node {
            let subject = self.pop();
            return self.select(expression, 0, subject);
        }
        let operands = self.operands(expression);
        let member = |site: &usize| {
            if let Resolved::Member(member) = self.typing.sites[*site] {
                Some(member)
            } else {
                None
            }
        };
        let value = match &expression.node {
            Node::Apply(_, _, site) => {
                let slots = if let Resolved::Arguments(slots) = &self.typing.sites[*site] {
                    slots.as_slice()
                } else {
                    &[]
                };
                let argument = |(_, slot): &(_, Argument)| match *slot {
                    Argument::Given(place) => Ok(Some(operands[place])),
                    Argument::Wrapped(place) => self.heap.cons(operands[place], NIL).map(Some),
                    Argument::Omitted => Ok(Some(NIL)),
                    Argument::Open => Ok(None),
                };
                let arguments: smallvec::SmallVec<[_; 6]> =
                    slots.iter().map(argument).collect::<Result<_, _>>()?;
                return self.apply(operands[operands.len() - 1], &arguments);
            }
            Node::Primitive(primitive, arguments) => {
                self.operate(*primitive, &operands, &arguments[0], expression.span)?
            }
            Node::Tuple(_) => self.heap.add(Object::Tuple(operands.as_slice().into()))?,
            Node::List(_, Some(_)) => {
                self.build_list(&operands[..operands.len() - 1], operands[operands.len() - 1])?
            }
            Node::List(..) | Node::Option(_) => self.build_list(&operands, NIL)?,
            Node::Construct(_, _, site) => {
                let object = member(site).map(|member| {
                    Object::Constructed(member, operands.first().copied().unwrap_or(Value::Unknown))
                });
                self.allocate(operands.len());
                object.map_or(Ok(Value::Unknown), |object| self.heap.add(object))?
            }
            Node::Field(_, _, site) => {
                member(site).map_or(Value::Unknown, |(_, place)| self.heap.part(operands[0], place))
            }
            Node::Record(fields, _, site) => {
                let declared =
                    member(site).map_or([].as_slice(), |(id, _)| self.program.types[id].fields());
                let parts = declared.iter().enumerate().map(|(place, field)| {
                    match fields.iter().position(|it| it.0.name == field.name) {
                        _ if field.mutable => Value::Unknown,
                        Some(given) => operands[given],
                        None => operands
                            .get(fields.len())
                            .map_or(Value::Unknown, |&base| self.heap.part(base, place)),
                    }
                });
                self.heap.add(Object::Tuple(parts.collect()))?
            }
            Node::Unknown(unknown) if unknown.kind == Mystery::Standard && unknown.arity() > 0 => {
                self.heap.add(Object::Harmless)?
            }
            Node::Unknown(unknown) if unknown.kind == Mystery::Computed => {
                return Err(Exhausted::NotRunnable.into());
            }
            _ => Value::Unknown,
        };
        self.values.push(value);
        Ok(())
    }

    fn build_list(&mut self, elements: &[Value], rest: Value) -> Result<Value, Stop> {
        self.allocate(elements.len());
        self.heap.list(elements.len(), rest, |_, place| Ok(elements[place]))
    }

    fn select(
        &mut self,
        expression: &'p Expression,
        first: usize,
        subject: Value,
    ) -> Result<(), Stop> {
        let arms = if let Node::Match(_, arms) = &expression.node { arms.as_slice() } else { &[] };
        for (number, arm) in arms.iter().enumerate().skip(first) {
            if self.matches(&arm.pattern, subject, number + 1 == arms.len())? {
                match &arm.guard {
                    Some(guard) => self.tasks.extend([
                        Task::Guarded(expression, number, subject),
                        Task::Evaluate(guard),
                    ]),
                    None => self.tasks.push(Task::Evaluate(&arm.body)),
                }
                return Ok(());
            }
        }
        Err(Stop::Failed(expression.span))
    }

    fn global(&mut self, id: DefinitionId) -> Result<(), Stop> {
        self.functions.resize(self.functions.len().max(id + 1), None);
        let value = match (&self.program.definitions[id].body, self.functions[id]) {
            (_, Some(known)) => known,
            (Body::Extern, _) => self.heap.add(Object::Extern(id))?,
            _ if self.typing.definitions[id].is_err() => return Err(Exhausted::NotRunnable.into()),
            (Body::Value(Expression { node: Node::Lambda(lambda), .. }), _) => {
                self.close(*lambda)?
            }
            (Body::Value(value), _) => {
                self.tasks.extend([
                    Task::Refund(Box::new(Cost::ALL.map(|cost| self.cost(cost)))),
                    Task::Evaluate(value),
                ]);
                return Ok(());
            }
            (Body::Unsupported(_), _) => Value::Unknown,
        };
        self.functions[id] = Some(value);
        self.values.push(value);
        Ok(())
    }

    fn close(&mut self, lambda: LambdaId) -> Result<Value, Stop> {
        let captured =
            self.typing.lambdas[lambda].captures.iter().map(|&local| self.local(local)).collect();
        self.heap.add(Object::Closure(lambda, captured, Rc::default()))
    }

    fn apply(&mut self, function: Value, arguments: &[Option<Value>]) -> Result<(), Stop> {
        let value = match self.heap.object(function).cloned() {
            Some(Object::Harmless) => Value::Unknown,
            Some(Object::Extern(id)) => {
                self.count_call(usize::from(!matches!(self.tasks.last(), Some(Task::Return(..)))));
                self.inhabit(id, &arguments.iter().flatten().copied().collect::<Vec<_>>())?
            }
            Some(Object::Closure(lambda, captured, given)) => {
                let (mut given, mut arguments): (smallvec::SmallVec<[_; 6]>, _) =
                    (given.iter().copied().collect(), arguments.iter().copied());
                given.resize(self.program.lambdas[lambda].parameters.len(), None);
                given
                    .iter_mut()
                    .filter(|slot| slot.is_none())
                    .zip(&mut arguments)
                    .for_each(|(slot, argument)| *slot = argument);
                if given.iter().all(Option::is_some) {
                    self.tasks
                        .extend((arguments.len() > 0).then(|| Task::Apply(arguments.collect())));
                    return self.enter(lambda, &captured, &given);
                }
                self.heap.add(Object::Closure(lambda, captured, given.as_slice().into()))?
            }
            _ => return Err(Exhausted::NotRunnable.into()),
        };
        self.values.push(value);
        Ok(())
    }

    fn count_call(&mut self, above: usize) {
        self.counts[1] += 1;
        self.counts[2] = self.counts[2].max(self.height + above);
    }

    fn enter(
        &mut self,
        id: LambdaId,
        captured: &Rc<[Value]>,
        arguments: &[Option<Value>],
    ) -> Result<(), Stop> {
        let (lambda, typed) = (&self.program.lambdas[id], &self.typing.lambdas[id]);
        // A tail call ends its caller first. A loop or an operator is no call, and ends none.
        while let Some(&Task::Return(trail, counted)) = self.tasks.last()
            && (lambda.counted || !counted)
        {
            self.tasks.pop();
            self.perform(Task::Return(trail, counted))?;
        }
        self.tasks.push(Task::Return(self.trail.len(), lambda.counted));
        if lambda.counted {
            self.height += 1;
            self.count_call(0);
        }
        typed
            .captures
            .iter()
            .zip(captured.iter())
            .for_each(|(&local, &value)| self.bind(local, value));
        for &(local, sibling) in &typed.siblings {
            let closure =
                self.heap.add(Object::Closure(sibling, captured.clone(), Rc::default()))?;
            self.bind(local, closure);
        }
        for ((_, pattern), argument) in lambda.parameters.iter().zip(arguments.iter().flatten()) {
            if !self.matches(pattern, *argument, true)? {
                return Err(Stop::Failed(pattern.span));
            }
        }
        self.tasks.push(Task::Evaluate(&lambda.body));
        Ok(())
    }
}
