//! The rule for a recursion, and so for every loop: one walk of its body, for all its activations.
//!
//! In `let rec go made = function [] -> made | x :: rest -> go (made @ [x]) rest`, the parameters
//! become the symbols `made` and `items`. The walk finds that an activation costs `length made`, and
//! hands on `made @ [x]` and the tail of `items`. From that `ranks` counts the activations, and `flow`
//! bounds `made` in all of them. Their product is the cost.

use std::rc::Rc;

use super::calls::Site;
use super::integers::Fact;
use super::path::{Root, Slot};
use super::polynomial::Polynomial;
use super::solution::Solution;
use super::spending::{Spent, Stack};
use super::store::{Entry, Writes};
use super::value::{Age, Closure, Node, Value};
use super::walk::Position;
use super::walker::{Event, Location, State, Walker};
use crate::syntax::tree::{LambdaId, Name};

/// A recursive call: the depth of its recursion, and its place among that one's calls.
pub(super) type CallId = (u8, u32);

#[derive(Clone)]
pub(super) struct Call {
    pub caller: u32,
    pub callee: u32,
    /// By slot; `None` for a parameter that is kept as it is.
    pub arguments: Vec<Option<Value>>,
    /// The same, summed over the turns of the loops that it is in; `None` if that is not known.
    pub totals: Vec<Option<Value>>,
    /// How often one activation makes it, if it is in a loop.
    pub count: Option<Polynomial>,
    /// The calls that the activation may have made before it, and the most that it has made.
    pub earlier: Vec<u32>,
    pub ordinal: u32,
    pub facts: Vec<Fact>,
    /// The stack that the caller keeps meanwhile.
    pub frames: Polynomial,
    /// The steps that the activation has spent on its way there.
    pub spent: Polynomial,
    /// It is in a closure that code out of sight has got.
    pub is_lent: bool,
}

impl Call {
    pub fn times(&self) -> Polynomial {
        self.count.clone().unwrap_or_else(|| 1.into())
    }

    /// The same in a closure that code out of sight calls so often, and which needs so much stack.
    pub fn lent(&mut self, calls: &Polynomial, frames: &Polynomial) {
        self.count = Some(self.times().times(calls));
        self.totals.fill(None);
        self.is_lent = true;
        self.frames.add(frames);
    }
}

/// One of a recursion's functions.
pub(super) struct Member {
    pub closure: Closure,
    /// For each parameter, its value if all activations have the same.
    pub kept: Vec<Option<Value>>,
    /// By slot, what its body is walked with, unless that is kept.
    pub carried: Vec<Option<Value>>,
}

/// What a walk of a recursion takes to be all that changes between activations. It only grows.
#[derive(Clone, Default)]
pub(super) struct Assumed {
    /// The cells whose content is followed from one activation to the next.
    pub cells: Vec<(Value, Name)>,
    pub writes: Writes,
    /// The parameters that are not kept as they are.
    varying: Vec<(LambdaId, usize)>,
}

/// A recursion whose body is being walked.
pub(super) struct Recursion {
    pub start: Age,
    handlers: usize,
    pub members: Vec<Member>,
    present: u32,
    pub calls: Vec<Call>,
    /// Where the first of them is.
    pub location: Option<Rc<Location>>,
    pub assumed: Assumed,
    /// Some activation may go on after a recursive call has raised.
    pub catches: bool,
    may_hold_lost_code: bool,
}

impl Recursion {
    /// Whether a fact says that something which the present function carries has a cell.
    pub fn walks(&self, fact: &Fact) -> bool {
        let member = &self.members[self.present as usize];
        matches!(fact, Fact::Filled(list) if member.carried.iter().flatten().any(|own| own.is(list)))
    }
}

/// Enough to walk something again.
pub(super) struct Checkpoint {
    pub state: State,
    pub ended: Spent,
    pub stack: Stack,
    pub mark: usize,
    pub age: Age,
    calls: Vec<usize>,
}

/// What the walk of one member's body has found.
pub(super) struct Body {
    pub returning: Spent,
    pub ending: Spent,
    pub stack: Stack,
    /// It may return without a further call although its list has a cell.
    pub stops_early: bool,
    /// By slot, what it leaves in the cells, and last its result.
    pub exit: Option<Vec<Value>>,
}

impl Walker<'_, '_> {
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            state: self.state.clone(),
            ended: self.ended.clone(),
            stack: self.stack.clone(),
            mark: self.log.mark(),
            age: Age::now(),
            calls: self.recursions.iter().map(|own| own.calls.len()).collect(),
        }
    }

    /// Cells that were let go of stay so, and so the log keeps that.
    pub fn restore(&mut self, start: &Checkpoint) {
        self.state = start.state.clone();
        self.ended = start.ended.clone();
        self.stack = start.stack.clone();
        self.drop_events(start.mark);
        for (recursion, &count) in self.recursions.iter_mut().zip(&start.calls) {
            recursion.calls.truncate(count);
        }
    }

    pub fn drop_events(&mut self, mark: usize) {
        let later = self.log.events.split_off(mark);
        self.log.events.extend(later.into_iter().filter(|event| matches!(event, Event::Share(_))));
    }

    pub fn calls_since(&self, start: &Checkpoint) -> Vec<CallId> {
        let mut all = Vec::new();
        for (depth, (recursion, &first)) in self.recursions.iter().zip(&start.calls).enumerate() {
            all.extend((first..recursion.calls.len()).map(|index| (depth as u8, index as u32)));
        }
        all
    }

    /// Restates the calls of enclosing recursions that a loop has made.
    pub fn repeat_calls(&mut self, start: &Checkpoint, change: &dyn Fn(&mut Call)) {
        for (recursion, &first) in self.recursions.iter_mut().zip(&start.calls) {
            recursion.calls[first..].iter_mut().for_each(change);
        }
    }

    pub fn may_have_called(&mut self, calls: Vec<CallId>) {
        let mut depths: Vec<u8> = calls.iter().map(|call| call.0).collect();
        depths.dedup();
        for depth in depths {
            let recursed = self.state.spent.recursed(depth);
            self.state.spent.join(&recursed);
        }
        self.state.calls.extend(calls);
    }

    /// Whether the walk since a checkpoint may have relied on state that these writes change.
    fn is_outdated_by(&self, start: &Checkpoint, writes: &Writes) -> bool {
        let is_shared = |entry: &Entry| !entry.cell.is_private();
        let reads_shared = self.log.since(start.mark).iter().any(|event| match event {
            Event::Read(entry) => is_shared(entry),
            other => matches!(other, Event::ReadShared),
        });
        reads_shared
            && (self.log.written(start.mark).any(is_shared)
                || !start.state.store.is_blind_to(writes))
    }

    pub fn recurse(
        &mut self,
        closure: &Closure,
        arguments: Vec<Value>,
        site: &Site,
    ) -> Option<Value> {
        let solution = self.solve(std::slice::from_ref(closure), Some(&arguments), site);
        self.leave(&solution, 0, &arguments, site)
    }

    /// Walks the bodies until a walk finds no more changes than it has assumed. The arguments of the
    /// first function may be given; without them, the solution serves for any.
    pub fn solve(
        &mut self,
        closures: &[Closure],
        arguments: Option<&[Value]>,
        site: &Site,
    ) -> Solution {
        let depth = self.recursions.len() as u8;
        let mut assumed = Assumed::default();
        loop {
            let mut recursion = Recursion {
                start: Age::now(),
                handlers: self.handlers,
                members: Vec::new(),
                present: 0,
                calls: Vec::new(),
                location: None,
                assumed: assumed.clone(),
                catches: false,
                may_hold_lost_code: false,
            };
            let mut carried = self.contents(&assumed.cells, &site.location);
            for (index, argument) in arguments.unwrap_or_default().iter().enumerate() {
                if !self.may_keep(&recursion, closures[0].lambda, index, argument) {
                    self.let_go(argument, &site.location);
                    carried.push(argument.clone());
                }
            }
            recursion.may_hold_lost_code = carried.iter().any(|value| value.may_hold_lost_code);
            self.release(&site.location);
            let start = self.checkpoint();
            let parameter_calls = self.notes.indirect_calls;
            self.recursions.push(recursion);
            for closure in closures {
                self.member(depth, closure, arguments);
            }
            let bodies = self.walk_members(depth, &start, site);
            let mut recursion = self.recursions.pop().expect("it was pushed above");

            let is_settled = self.widen(&mut recursion.assumed, &assumed, &start);
            if is_settled || self.is_exhausted() {
                let mut handed = recursion.calls.iter().flat_map(|call| &call.arguments).flatten();
                if self.notes.indirect_calls > parameter_calls
                    && !recursion.may_hold_lost_code
                    && handed.any(|value| value.may_hold_lost_code)
                {
                    self.notes.leave_out(&"a function that is kept in data".into());
                }
                return self.conclude(recursion, &bodies, start, arguments, site);
            }
            assumed = recursion.assumed;
            self.restore(&start);
        }
    }

    /// Adds what a walk has done to what it has assumed. Gives whether that walk stands.
    fn widen(&self, found: &mut Assumed, assumed: &Assumed, start: &Checkpoint) -> bool {
        found.writes.add(&self.log.writes(start.mark));
        for entry in self.log.written(start.mark).filter(|entry| entry.cell.born < start.age) {
            if !found.cells.iter().any(|(cell, _)| cell.is(&entry.cell)) {
                found.cells.push((entry.cell.clone(), entry.field.clone()));
            }
        }
        let is_older_share =
            |event: &Event| matches!(event, Event::Share(born) if *born < start.age);
        found.cells.len() == assumed.cells.len()
            && found.varying.len() == assumed.varying.len()
            && !self.log.since(start.mark).iter().any(is_older_share)
            && (found.writes == assumed.writes || !self.is_outdated_by(start, &found.writes))
    }

    fn may_keep(
        &self,
        recursion: &Recursion,
        lambda: LambdaId,
        index: usize,
        value: &Value,
    ) -> bool {
        let own = &self.summaries.program.lambdas[lambda];
        let is_likely = own.parameters[index].is_invariant || value.has_identities;
        is_likely
            && value.born < recursion.start
            && !recursion.assumed.varying.contains(&(lambda, index))
    }

    /// The number of a recursion's function, which is added when it is first called.
    fn member(&mut self, depth: u8, closure: &Closure, arguments: Option<&[Value]>) -> u32 {
        let recursion = &self.recursions[depth as usize];
        if let Some(known) =
            recursion.members.iter().position(|own| own.closure.lambda == closure.lambda)
        {
            return known as u32;
        }
        let member = recursion.members.len() as u32;
        let keep = |index: usize| {
            let value = &arguments?[index];
            self.may_keep(recursion, closure.lambda, index, value).then(|| value.clone())
        };
        let kept: Vec<Option<Value>> = (0..closure.given.len()).map(keep).collect();
        let cells = recursion.assumed.cells.iter().map(|_| true);
        let root = |(index, is_carried): (usize, bool)| {
            let slot = Slot { depth, member, index: index as u32 };
            is_carried.then(|| Value::root(Root::Carried(slot), recursion.may_hold_lost_code))
        };
        let carried = cells.chain(kept.iter().map(Option::is_none)).enumerate().map(root).collect();
        let lambda = &self.summaries.program.lambdas[closure.lambda];
        let within = if lambda.siblings.is_empty() { Some(depth) } else { closure.within };
        let closure = Closure { within, member_of: Some(depth), ..closure.clone() };
        self.recursions[depth as usize].members.push(Member { closure, kept, carried });
        member
    }

    fn walk_members(&mut self, depth: u8, start: &Checkpoint, site: &Site) -> Vec<Body> {
        let location = &site.location;
        let Assumed { cells, writes, .. } = self.recursions[depth as usize].assumed.clone();
        let mut bodies = Vec::new();
        while let Some(member) = self.recursions[depth as usize].members.get(bodies.len()) {
            let closure = member.closure.clone();
            let values = member.kept.iter().zip(&member.carried[cells.len()..]);
            let arguments = values
                .filter_map(|(kept, carried)| kept.clone().or_else(|| carried.clone()))
                .collect();
            self.state = State { spent: Spent::nothing(), ..start.state.clone() };
            self.state.store.suffer(&writes, location.place);
            for ((cell, field), content) in cells.iter().zip(member.carried.iter().flatten()) {
                self.state.store.set(cell, field, content.clone());
            }
            self.ended = Spent::unreached();
            self.stack = Stack::default();
            self.recursions[depth as usize].present = bodies.len() as u32;
            self.early_returns.push(false);
            let mut own = Site::plain(location);
            own.position = Position::Tail;
            let exit = self.enter(&closure, arguments, &own).map(|result| {
                self.let_go(&result, location);
                let mut exit = self.contents(&cells, location);
                exit.push(result);
                exit
            });
            let returning =
                if exit.is_some() { self.state.spent.clone() } else { Spent::unreached() };
            let stops_early = self.early_returns.pop() == Some(true);
            bodies.push(Body {
                stops_early,
                returning,
                ending: self.ended.clone(),
                stack: self.stack.clone(),
                exit,
            });
        }
        bodies
    }

    /// What some cells hold, for handing on to where the walk does not follow closures and cells.
    fn contents(&mut self, cells: &[(Value, Name)], location: &Rc<Location>) -> Vec<Value> {
        let mut all = Vec::new();
        for (cell, field) in cells {
            let content = self.read(cell, field, location.place);
            self.let_go(&content, location);
            all.push(content);
        }
        all
    }

    /// A call of a recursion that is being walked. What it costs and gives is found afterwards.
    pub fn call_again(
        &mut self,
        depth: u8,
        closure: &Closure,
        given: Vec<Value>,
        site: &Site,
    ) -> Value {
        let location = &site.location;
        let callee = self.member(depth, closure, Some(&given));
        let recursion = &self.recursions[depth as usize];
        let Assumed { cells, writes, .. } = recursion.assumed.clone();
        let kept = recursion.members[callee as usize].kept.clone();
        self.notes.changes_types |=
            closure.types.is_deeper_than(&recursion.members[callee as usize].closure.types);
        let mut arguments: Vec<_> = self.contents(&cells, location).into_iter().map(Some).collect();
        for (index, (value, kept)) in given.into_iter().zip(kept).enumerate() {
            match &kept {
                Some(kept) if is_same(kept, &value) => {}
                Some(_) => {
                    self.recursions[depth as usize].assumed.varying.push((closure.lambda, index))
                }
                None => self.let_go(&value, location),
            }
            arguments.push(kept.is_none().then_some(value));
        }
        let recursion = &mut self.recursions[depth as usize];
        let own_calls = self.state.calls.iter().filter(|call| call.0 == depth);
        let earlier: Vec<u32> = own_calls.map(|call| call.1).collect();
        let ordinals = earlier.iter().map(|&call| recursion.calls[call as usize].ordinal + 1);
        let ordinal = ordinals.max().unwrap_or(0);
        self.state.calls.push((depth, recursion.calls.len() as u32));
        self.state.spent = self.state.spent.recursed(depth);
        recursion.catches |= self.handlers > recursion.handlers;
        recursion.location.get_or_insert_with(|| location.clone());
        recursion.calls.push(Call {
            caller: recursion.present,
            callee,
            totals: arguments.clone(),
            arguments,
            count: None,
            earlier,
            ordinal,
            facts: self.state.facts.clone(),
            spent: self.state.spent.whole(),
            is_lent: false,
            frames: site.below(self.summaries.program.lambdas[closure.lambda].kind).into(),
        });

        let result = |index: usize| {
            let slot = Slot { depth, member: callee, index: index as u32 };
            Value::root(Root::Result(slot, ordinal), true)
        };
        self.disturb(&writes, location.place);
        for (index, (cell, field)) in cells.iter().enumerate() {
            self.put(cell, field, result(index));
        }
        self.log.events.push(Event::Raise(Value::lost(location.place)));
        result(cells.len())
    }
}

/// Each use of a function's name makes its closure anew.
fn is_same(kept: &Value, given: &Value) -> bool {
    let (Node::Closure(own), Node::Closure(other)) = (&kept.node, &given.node) else {
        return kept.is(given);
    };
    let is_same_argument = |(own, other): (&Option<Value>, &Option<Value>)| match (own, other) {
        (Some(own), Some(other)) => own.is(other),
        _ => own.is_none() && other.is_none(),
    };
    (own.lambda, own.member_of) == (other.lambda, other.member_of)
        && own.captured.iter().zip(other.captured.iter()).all(|(own, other)| own.is(other))
        && own.given.iter().zip(&other.given).all(is_same_argument)
}
