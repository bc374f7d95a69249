//! The evaluation loop: a stack of tasks, the last value, and one slot for each variable.
//!
//! A binding overwrites its variable's slot and notes the old value on a trail, which is unwound
//! when the function returns or makes a tail call.

use std::rc::Rc;

use smallvec::SmallVec;

use super::choices::Site;
use super::value::{Heap, Object, UNIT, Value};
use super::world::{Whereabouts, World};
use crate::algebra::Number;
use crate::budget::{Deadline, Exhausted};
use crate::core::{
    Application, Arm, Body, Constructor, Expression, Field, Pattern, Program, Statement,
};
use crate::limits;
use crate::measure::Cost;
use crate::source::Span;
use crate::syntax::tree::{self, DefinitionId, LambdaId, LambdaKind, LocalId, TypeId};

/// Why a run gave no value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stop {
    /// `undefined`, or a value that no arm fits.
    Failed(Span),
    Raised(Value, Span),
    Exhausted(Exhausted),
}

impl From<Exhausted> for Stop {
    fn from(reason: Exhausted) -> Self {
        Self::Exhausted(reason)
    }
}

/// The arms that are left to try for a value. If `is_handler`, it is raised again when none fits.
#[derive(Clone, Copy)]
struct Arms<'p> {
    left: &'p [Arm],
    subject: Value,
    is_handler: bool,
    span: Span,
}

/// `None` leaves a parameter for later.
type Arguments = SmallVec<[Option<Value>; 6]>;

enum Task<'p> {
    Evaluate(&'p Expression),
    Execute(&'p [Statement], &'p Expression),
    Bind(LocalId),
    /// Makes this the last value.
    Give(Value),
    /// The guard of the first of the arms has been evaluated.
    Guarded(Box<Arms<'p>>),
    /// Applies the last value to these further arguments.
    Apply(Box<[Option<Value>]>),
    /// Unwinds the trail to this length; the flag says whether a stack frame ends.
    Return(usize, bool),
    /// A `try`, with the length of the trail and the height to go back to.
    Catch(&'p Expression, u32, u32),
    /// One cost, or each, goes back to what it was.
    Refund(Option<Cost>, Box<Costs>),
}

#[derive(Clone)]
pub(super) struct Costs {
    ticks: Number,
    /// By cost; that of ticks is not used.
    counts: [i64; Cost::ALL.len()],
    /// The steps on watched lines.
    watched: i64,
}

/// On the trail, it says that the whereabouts go back to the last that were left.
const MOVED: LocalId = LocalId::MAX;

const NOTHING: Costs = Costs { ticks: Number::ZERO, counts: [0; Cost::ALL.len()], watched: 0 };

pub(crate) struct Machine<'p> {
    pub(super) program: &'p Program,
    pub(super) heap: Heap,
    /// Decides the tests on unknown values.
    pub(super) coin: fastrand::Rng,
    tasks: Vec<Task<'p>>,
    last: Value,
    locals: Vec<Value>,
    trail: Vec<(LocalId, Value)>,
    globals: rustc_hash::FxHashMap<DefinitionId, Value>,
    pub(super) height: i64,
    costs: Costs,
    pub steps: u64,
    allowed: u64,
    deadline: Deadline,
    /// Only a run on made-up inputs has one, and keeps track of where it is.
    pub(super) world: Option<Box<World<'p>>>,
    pub(super) here: Whereabouts,
    left: Vec<Whereabouts>,
    #[cfg(test)]
    pub(super) audit: Option<super::audit::Audit>,
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, allowed: u64, deadline: Deadline) -> Self {
        let (heap, tasks, locals, trail, globals) = Default::default();
        let coin = fastrand::Rng::with_seed(0);
        Self {
            program,
            heap,
            coin,
            tasks,
            last: UNIT,
            locals,
            trail,
            globals,
            height: 0,
            costs: NOTHING,
            steps: 0,
            allowed,
            deadline,
            world: None,
            here: Whereabouts::default(),
            left: Vec::new(),
            #[cfg(test)]
            audit: None,
        }
    }

    /// Forgets the last run, but keeps the room for the program's variables.
    pub(super) fn restart(&mut self, world: World<'p>, allowed: u64) {
        self.unwind(0);
        let locals = std::mem::take(&mut self.locals);
        let world = Some(Box::new(world));
        *self = Self { locals, world, ..Self::new(self.program, allowed, self.deadline) };
    }

    pub(super) fn watched_steps(&self) -> u64 {
        self.costs.watched as u64
    }

    pub fn cost(&self, cost: Cost) -> Number {
        if cost == Cost::Ticks {
            self.costs.ticks.clone()
        } else {
            self.costs.counts[cost as usize].into()
        }
    }

    pub fn cells(&self) -> u64 {
        self.heap.used as u64
    }

    /// Evaluates an expression. If it is a call, the costs are those of the call without its arguments.
    pub fn evaluate(&mut self, mut expression: &'p Expression) -> Result<Value, Stop> {
        static DONE: Expression =
            Expression::Value(crate::core::Term::UNIT, Span { start: 0, end: 0 });
        if let Expression::Let(statements, body) = expression
            && matches!(**body, Expression::Apply(_))
        {
            self.run(Task::Execute(statements, &DONE))?;
            expression = body;
        }
        let Expression::Apply(application) = expression else {
            return self.run(Task::Evaluate(expression));
        };
        let (function, arguments) = self.operands_of(application)?;
        self.costs = NOTHING;
        self.last = function;
        self.run(Task::Apply(arguments.as_slice().into()))
    }

    pub(super) fn call(&mut self, function: Value, arguments: &[Value]) -> Result<Value, Stop> {
        (self.costs, self.last) = (NOTHING, function);
        self.run(Task::Apply(arguments.iter().copied().map(Some).collect()))
    }

    /// A top-level value is computed when it is first needed, at no cost.
    pub(super) fn definition(&mut self, id: DefinitionId) -> Result<Value, Stop> {
        if let Some(&known) = self.globals.get(&id) {
            return Ok(known);
        }
        let definition = &self.program.definitions[id];
        let own = match (self.false_global(id, false)?, &definition.body) {
            (Some(stand_in), _) => Ok(stand_in),
            (_, Body::Extern(_)) if self.world.is_none() => self.heap.add(Object::Extern(id)),
            (_, Body::Value(value, _)) => {
                self.globals.insert(id, Value::Unknown);
                let (tasks, costs) = (std::mem::take(&mut self.tasks), self.costs.clone());
                let value = stacker::maybe_grow(1 << 20, 16 << 20, || {
                    self.compute(value, definition.header.file)
                });
                (self.tasks, self.costs) = (tasks, costs);
                value
            }
            _ => Err(Exhausted::NotRunnable.into()),
        };
        let value = match own {
            Ok(value) => value,
            Err(stop) => self.false_global(id, true)?.ok_or(stop)?,
        };
        self.globals.insert(id, value);
        Ok(value)
    }

    /// Runs top-level code.
    pub(super) fn compute(&mut self, code: &'p Expression, file: usize) -> Result<Value, Stop> {
        let (trail, height) = (self.trail.len(), self.height);
        self.move_to(Whereabouts { file, is_watched: false, is_near: false });
        let value = self.run(Task::Evaluate(code));
        self.unwind(trail);
        self.height = height;
        value
    }

    fn move_to(&mut self, there: Whereabouts) {
        if self.world.is_some() {
            self.left.push(std::mem::replace(&mut self.here, there));
            self.trail.push((MOVED, UNIT));
            #[cfg(test)]
            if let Some(audit) = &mut self.audit {
                audit.trace.enter();
            }
        }
    }

    /// Calls each function with its arguments. The last value is then `result`, or the last call's.
    pub(super) fn call_in_turn(&mut self, calls: Vec<(Value, Vec<Value>)>, result: Option<Value>) {
        self.tasks.extend(result.map(Task::Give));
        for (function, arguments) in calls.into_iter().rev() {
            self.tasks.push(Task::Apply(arguments.into_iter().map(Some).collect()));
            self.tasks.push(Task::Give(function));
        }
    }

    /// As `call_in_turn`, from a place of its own, and each call under the handlers of a `try`.
    #[cfg(test)]
    pub(super) fn call_from_outside(
        &mut self,
        calls: Vec<(Value, Vec<Value>)>,
        result: Value,
        handlers: Option<&'p Expression>,
    ) {
        self.tasks.extend([Task::Return(self.trail.len(), false), Task::Give(result)]);
        self.move_to(self.here);
        let catch = |own| Task::Catch(own, self.trail.len() as u32, self.height as u32);
        for (function, arguments) in calls.into_iter().rev() {
            self.tasks.extend(handlers.map(catch));
            self.tasks.push(Task::Apply(arguments.into_iter().map(Some).collect()));
            self.tasks.push(Task::Give(function));
        }
    }

    /// An exception that the nearest handler waits for, if one is near.
    pub(super) fn awaited(&self) -> Option<&'p Constructor> {
        let mut pattern =
            self.tasks.iter().rev().take(limits::NEAR_HANDLER).find_map(|task| match task {
                Task::Catch(Expression::Try(_, _, handlers), ..) => {
                    Some(&handlers.first()?.pattern)
                }
                _ => None,
            })?;
        loop {
            match pattern {
                Pattern::Construct(exception, _) => return Some(exception),
                _ => pattern = pattern.parts().first()?,
            }
        }
    }

    fn run(&mut self, task: Task<'p>) -> Result<Value, Stop> {
        self.tasks.push(task);
        while let Some(task) = self.tasks.pop() {
            self.work(1)?;
            let mut outcome = self.perform(task);
            while let Err(Stop::Raised(exception, span)) = outcome {
                let Some(handlers) = self.unwind_to_handler() else { break };
                outcome = self.select(Arms {
                    left: handlers,
                    subject: exception,
                    is_handler: true,
                    span,
                });
            }
            outcome?;
        }
        Ok(self.last)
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
        self.costs.ticks = &self.costs.ticks + amount;
    }

    /// For the stack, the amount is the depth beyond the present one.
    pub(super) fn spend(&mut self, cost: Cost, amount: i64) {
        if cost == Cost::Steps && self.here.is_watched {
            self.costs.watched = self.costs.watched.saturating_add(amount.max(0));
        }
        #[cfg(test)]
        if let (Some(audit), Cost::Steps) = (&mut self.audit, cost) {
            audit.trace.spend(amount.max(0));
        }
        let count = &mut self.costs.counts[cost as usize];
        *count = if cost == Cost::Stack {
            (self.height + amount).max(*count)
        } else {
            count.saturating_add(amount.max(0))
        };
    }

    pub(super) fn local(&self, local: LocalId) -> Value {
        self.locals.get(local).copied().unwrap_or(Value::Unknown)
    }

    pub(super) fn bind(&mut self, local: LocalId, value: Value) {
        #[cfg(test)]
        if let Some(audit) = &mut self.audit {
            audit.trace.numbers.extend(self.heap.as_integer(value));
        }
        self.locals.resize(self.locals.len().max(local + 1), Value::Unknown);
        self.trail.push((local, std::mem::replace(&mut self.locals[local], value)));
    }

    fn unwind(&mut self, length: usize) {
        for (local, old) in self.trail.drain(length..).rev() {
            if local == MOVED {
                self.here = self.left.pop().unwrap_or_default();
                #[cfg(test)]
                if let Some(audit) = &mut self.audit {
                    audit.trace.leave();
                }
            } else {
                self.locals[local] = old;
            }
        }
    }

    fn refund(&mut self, cost: Option<Cost>, before: Costs) {
        if cost == Some(Cost::Steps) {
            self.costs.watched = before.watched;
        }
        match cost {
            Some(cost) => self.costs.counts[cost as usize] = before.counts[cost as usize],
            None => self.costs = before,
        }
    }

    fn unwind_to_handler(&mut self) -> Option<&'p [Arm]> {
        loop {
            match self.tasks.pop()? {
                Task::Catch(Expression::Try(_, _, handlers), trail, height) => {
                    self.unwind(trail as usize);
                    self.height = height.into();
                    return Some(handlers);
                }
                Task::Refund(cost, before) => self.refund(cost, *before),
                _ => {}
            }
        }
    }

    /// One of OCaml's own exceptions. In `.psz` there is simply no value.
    pub(super) fn failure(&mut self, id: TypeId, span: Span) -> Stop {
        if self.program.dialect == tree::Dialect::Psz {
            return Stop::Failed(span);
        }
        let exception =
            Object::Constructed(Constructor::of((id, 0), &self.program.declarations), None);
        self.heap.add(exception).map_or_else(|stop| stop, |value| Stop::Raised(value, span))
    }

    fn perform(&mut self, task: Task<'p>) -> Result<(), Stop> {
        match task {
            Task::Evaluate(expression) => return self.start(expression),
            Task::Execute(statements, body) => return self.execute(statements, body),
            Task::Bind(local) => self.bind(local, self.last),
            Task::Give(value) => self.last = value,
            Task::Guarded(arms) if self.is_true(self.last) => {
                self.tasks.push(Task::Evaluate(&arms.left[0].body))
            }
            Task::Guarded(arms) => return self.select(Arms { left: &arms.left[1..], ..*arms }),
            Task::Apply(arguments) => return self.apply(self.last, &arguments, None),
            Task::Return(trail, is_frame) => {
                self.unwind(trail);
                self.height -= i64::from(is_frame);
            }
            Task::Catch(Expression::Try(_, Some((local, rest)), _), ..) => {
                self.tasks.extend([Task::Evaluate(rest), Task::Bind(*local)])
            }
            Task::Catch(..) => {}
            Task::Refund(cost, before) => self.refund(cost, *before),
        }
        Ok(())
    }

    fn execute(&mut self, statements: &'p [Statement], body: &'p Expression) -> Result<(), Stop> {
        for (place, statement) in statements.iter().enumerate() {
            match statement {
                Statement::Evaluate(group) => {
                    self.tasks.push(Task::Execute(&statements[place + 1..], body));
                    self.tasks.extend(
                        group
                            .iter()
                            .rev()
                            .flat_map(|(local, value)| [Task::Bind(*local), Task::Evaluate(value)]),
                    );
                    return Ok(());
                }
                Statement::Destructure(pattern, term, span) => {
                    let value = self.term(term)?;
                    if !self.matches(pattern, value, true)? {
                        return Err(self.failure(tree::MATCH_FAILURE, *span));
                    }
                }
                Statement::Functions(functions) => {
                    for &(local, lambda) in functions {
                        let closure = self.close(lambda)?;
                        self.bind(local, closure);
                    }
                }
            }
        }
        self.tasks.push(Task::Evaluate(body));
        Ok(())
    }

    fn operands_of(&mut self, application: &'p Application) -> Result<(Value, Arguments), Stop> {
        let arguments = application
            .arguments
            .iter()
            .map(|it| it.as_ref().map(|it| self.term(&it.value)).transpose());
        let arguments = arguments.collect::<Result<_, _>>()?;
        Ok((self.term(&application.function)?, arguments))
    }

    fn start(&mut self, expression: &'p Expression) -> Result<(), Stop> {
        match expression {
            Expression::Value(term, _) => self.last = self.term(term)?,
            Expression::Let(statements, body) => return self.execute(statements, body),
            Expression::If(test, sides) => {
                let test = self.term(test)?;
                let side = usize::from(!self.is_true(test));
                self.tasks.push(Task::Evaluate(&sides[side]));
            }
            Expression::Match(subject, arms, span) => {
                let subject = self.term(subject)?;
                return self.select(Arms { left: arms, subject, is_handler: false, span: *span });
            }
            Expression::Try(body, ..) => self.tasks.extend([
                Task::Catch(expression, self.trail.len() as u32, self.height as u32),
                Task::Evaluate(body),
            ]),
            Expression::Raise(exception, span) => {
                return Err(Stop::Raised(self.term(exception)?, *span));
            }
            Expression::Undefined(span) => return Err(self.failure(tree::MATCH_FAILURE, *span)),
            Expression::Apply(application) => {
                let (function, arguments) = self.operands_of(application)?;
                return self.apply(function, &arguments, Some(application));
            }
            Expression::Operate(primitive, terms, _, place) => {
                let operands = self.terms(terms)?;
                self.last = self.operate(primitive, &operands, place.span)?;
            }
            Expression::Read(record, field) => {
                let cell = self.cell_of(record, field)?;
                self.last = self.heap.content(cell);
            }
            Expression::Write(record, field, value) => {
                let (cell, value) = (self.cell_of(record, field)?, self.term(value)?);
                match self.heap.object_mut(cell) {
                    Some(Object::Cell(content)) => *content = value,
                    _ => _ = self.world()?,
                }
                self.last = UNIT;
            }
            Expression::Unknown(description, _) => {
                self.world()?;
                self.last = self.unseen(Site::at(expression), || description.clone())?;
            }
            Expression::Contract(sides) => self.tasks.push(Task::Evaluate(&sides[1])),
            Expression::Uncounted(cost, body) => self
                .tasks
                .extend([Task::Refund(*cost, Box::new(self.costs.clone())), Task::Evaluate(body)]),
        }
        Ok(())
    }

    fn cell_of(&mut self, record: &crate::core::Term, field: &Field) -> Result<Value, Stop> {
        let record = self.term(record)?;
        match field.place {
            Some((place, _)) => self.part(record, place),
            None => self.field(record, &field.name),
        }
    }

    fn select(&mut self, arms: Arms<'p>) -> Result<(), Stop> {
        for (number, arm) in arms.left.iter().enumerate() {
            if self.matches(&arm.pattern, arms.subject, number + 1 == arms.left.len())? {
                match &arm.guard {
                    Some(guard) => self.tasks.extend([
                        Task::Guarded(Box::new(Arms { left: &arms.left[number..], ..arms })),
                        Task::Evaluate(guard),
                    ]),
                    None => self.tasks.push(Task::Evaluate(&arm.body)),
                }
                return Ok(());
            }
        }
        Err(if arms.is_handler {
            Stop::Raised(arms.subject, arms.span)
        } else {
            self.failure(tree::MATCH_FAILURE, arms.span)
        })
    }

    pub(super) fn close(&mut self, lambda: LambdaId) -> Result<Value, Stop> {
        let captured =
            self.program.lambdas[lambda].captures.iter().map(|&local| self.local(local)).collect();
        self.heap.add(Object::Closure(lambda, captured, Rc::default()))
    }

    fn apply(
        &mut self,
        function: Value,
        arguments: &[Option<Value>],
        application: Option<&Application>,
    ) -> Result<(), Stop> {
        #[cfg(test)]
        if self.audit.is_some() && self.audit_call(function, arguments, application)? {
            return Ok(());
        }
        self.last = match self.heap.object(function).cloned() {
            Some(Object::Given(own, earlier)) => self.apply_given(own, &earlier, arguments)?,
            Some(Object::Harmless) => {
                self.spend(Cost::Steps, 1);
                Value::Unknown
            }
            Some(Object::Extern(id)) => {
                self.count_call(i64::from(!matches!(self.tasks.last(), Some(Task::Return(..)))));
                self.inhabit(id, &arguments.iter().flatten().copied().collect::<Vec<_>>())?
            }
            Some(Object::Closure(lambda, captured, given)) => {
                let (mut given, mut arguments): (SmallVec<[_; 6]>, _) =
                    (given.iter().copied().collect(), arguments.iter().copied());
                given.resize(self.program.lambdas[lambda].parameters.len(), None);
                for (slot, argument) in
                    given.iter_mut().filter(|slot| slot.is_none()).zip(&mut arguments)
                {
                    *slot = argument;
                }
                if given.iter().all(Option::is_some) {
                    if arguments.len() > 0 {
                        self.tasks.push(Task::Apply(arguments.collect()));
                    }
                    let is_watched = self.here.is_watched
                        || self.world.as_ref().zip(application).is_some_and(|(world, call)| {
                            world.watch.covers(self.here.file, call.place)
                        });
                    return self.enter(lambda, &captured, &given, is_watched);
                }
                self.heap.add(Object::Closure(lambda, captured, given.as_slice().into()))?
            }
            Some(Object::Open(_)) => return self.stand_in(function, arguments, application),
            _ => {
                self.world()?;
                let open =
                    self.unseen(Site::default(), || "functions that are not modelled".into())?;
                return self.stand_in(open, arguments, application);
            }
        };
        Ok(())
    }

    fn count_call(&mut self, above: i64) {
        self.spend(Cost::Calls, 1);
        self.spend(Cost::Steps, 1);
        self.spend(Cost::Stack, above);
    }

    fn enter(
        &mut self,
        id: LambdaId,
        captured: &Rc<[Value]>,
        arguments: &[Option<Value>],
        is_watched: bool,
    ) -> Result<(), Stop> {
        let lambda = &self.program.lambdas[id];
        let is_call = lambda.kind == LambdaKind::Call;
        // A tail call ends its caller first. A loop or an operator is no call, and ends none.
        while let Some(&Task::Return(trail, is_frame)) = self.tasks.last()
            && (is_call || !is_frame)
        {
            self.tasks.pop();
            self.perform(Task::Return(trail, is_frame))?;
        }
        self.tasks.push(Task::Return(self.trail.len(), is_call));
        if let Some(world) = &self.world {
            let is_near = world.watch.meets(lambda.file, lambda.span);
            self.move_to(Whereabouts { file: lambda.file, is_watched, is_near });
        }
        if is_call {
            self.height += 1;
            self.count_call(0);
        }
        for (&local, &value) in lambda.captures.iter().zip(captured.iter()) {
            self.bind(local, value);
        }
        for &(local, sibling) in &lambda.siblings {
            let closure =
                self.heap.add(Object::Closure(sibling, captured.clone(), Rc::default()))?;
            self.bind(local, closure);
        }
        for (parameter, &value) in lambda.parameters.iter().zip(arguments.iter().flatten()) {
            self.bind(parameter.local, value);
        }
        self.tasks.push(Task::Evaluate(&lambda.body));
        Ok(())
    }
}
