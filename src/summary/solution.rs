//! Turns the walk of a recursion's bodies into its cost, and goes on after it.

use std::sync::Arc;

use super::blame::{Blame, Manner};
use super::calls::Site;
use super::flow::{Flow, Over, Reading};
use super::path::{Root, Slot};
use super::polynomial::Polynomial;
use super::ranks::rank;
use super::recursion::{Assumed, Body, Checkpoint, Member, Recursion};
use super::spending::Stack;
use super::store::{Change, Entry, lost_content};
use super::substitution::Substitution;
use super::value::{Node, Value};
use super::walker::{Event, Location, Walker};

/// A recursion in terms of what it is entered with.
pub(super) struct Solution {
    start: Checkpoint,
    flow: Arc<Flow>,
    assumed: Assumed,
    members: Vec<Member>,
    /// Of the runs that return, and of all runs.
    steps: Polynomial,
    raising: Polynomial,
    stack: Stack,
    /// The stack that the activations which wait for another keep.
    frames: Polynomial,
    written: Vec<Entry>,
    read: Vec<Entry>,
    reads_shared: bool,
    exception: Value,
}

/// By slot, what a function is entered with.
fn entry_values(
    assumed: &Assumed,
    member: &Member,
    arguments: &[Value],
    start: &Checkpoint,
    site: &Site,
) -> Vec<Option<Value>> {
    let content =
        |(cell, field): &(Value, _)| Some(start.state.store.read(cell, field, site.location.place));
    let carried = |(value, kept): (&Value, &Option<Value>)| kept.is_none().then(|| value.clone());
    assumed
        .cells
        .iter()
        .map(content)
        .chain(arguments.iter().zip(&member.kept).map(carried))
        .collect()
}

/// What an activation may leave in the cells if it raises, or as `exit` says if it returns.
fn exit_or_raise(
    exit: &Option<Vec<Value>>,
    member: &Member,
    assumed: &Assumed,
    written: &[Entry],
    location: &Location,
) -> Vec<Value> {
    let returned = |index: usize| exit.iter().map(move |values| values[index].clone());
    let mut all = Vec::new();
    for (index, (cell, field)) in assumed.cells.iter().enumerate() {
        let is_lost = !cell.is_private() && assumed.writes.to(field) != Change::None;
        let lost = is_lost.then(|| lost_content(field, location.place, cell.age));
        let own =
            written.iter().filter(|entry| entry.cell.is(cell)).map(|entry| entry.content.clone());
        all.push(Value::either(
            returned(index).chain(own).chain(member.carried[index].clone()).chain(lost),
        ));
    }
    all.push(Value::either(returned(assumed.cells.len())));
    all
}

impl Walker<'_, '_> {
    pub fn conclude(
        &mut self,
        recursion: Recursion,
        bodies: &[Body],
        start: Checkpoint,
        arguments: Option<&[Value]>,
        site: &Site,
    ) -> Solution {
        let Recursion { members, calls, assumed, catches, .. } = recursion;
        let depth = self.recursions.len() as u8;
        let first_call = recursion.location.as_ref().unwrap_or(&site.location);
        let operands = site.location.operands.clone();
        let location = Location {
            place: first_call.place,
            via: first_call.via,
            distance: first_call.distance,
            operands,
        };
        let written: Vec<Entry> = self.log.written(start.mark).cloned().collect();
        let exit = |(body, member): (&Body, &Member)| match catches {
            true => Some(exit_or_raise(&body.exit, member, &assumed, &written, &location)),
            false => body.exit.clone(),
        };
        let exits = bodies.iter().zip(&members).map(exit).collect();
        let first =
            arguments.map(|arguments| entry_values(&assumed, &members[0], arguments, &start, site));
        let outer = self.calls_since(&start).into_iter().map(|(depth, index)| {
            (depth, self.recursions[depth as usize].calls[index as usize].ordinal)
        });
        let mut rank = rank(depth, &members, &calls, first.as_deref(), recursion.start, &location);
        let manner = match &rank.descent {
            Some(descent) if rank.is_linear && descent.chooses_a_branch() => Manner::Descent,
            Some(_) if rank.is_linear => Manner::Chain,
            _ if bodies.iter().any(|body| body.stops_early) => Manner::Search,
            _ if assumed.writes.is_empty() => Manner::Scan,
            _ => Manner::Visit,
        };
        let in_manner = |blame: &mut Blame| {
            if blame.manner != Manner::Descent {
                blame.manner = manner;
            }
        };
        rank.calls = rank.calls.map_factors(|factor| factor.change_blame(in_manner));
        self.notes.branches |= !rank.is_linear && rank.descent.is_none();
        let flow = Arc::new(Flow::new(
            depth,
            location.place,
            assumed.cells.len() as u32,
            calls,
            exits,
            rank,
            outer.collect(),
        ));

        let own = self.loop_since(&start, location.place);
        let paid = |has_recursed: bool, may_raise: bool, over: Over| {
            let steps = |body: &Body| {
                let mut steps = body.returning.of_paths(depth, has_recursed);
                if may_raise {
                    steps.join(&body.ending.of_paths(depth, has_recursed));
                }
                steps
            };
            // Where only closures in the hands of unseen code make it branch, it most likely ends once.
            let turns = (over != Over::Leaves || flow.branches_in_sight()).then_some(&own);
            flow.sum(&bodies.iter().map(steps).collect::<Vec<_>>(), over, turns)
        };
        // The last activation may raise on its way to a call.
        let mut raising = paid(true, true, Over::All);
        raising.add(&paid(false, true, Over::Leaves));
        let mut steps = raising.clone();
        if !catches {
            steps = paid(true, false, Over::Calling);
            steps.add(&paid(false, false, Over::Leaves));
        }
        let frames = flow.frames();
        let mut stack = Stack::default();
        for body in bodies {
            stack.include(&body.stack.map(|own| flow.greatest(own)), 0);
        }
        stack.own.add(&frames);
        let (mut read, mut reads_shared) = (Vec::<Entry>::new(), false);
        for event in self.log.since(start.mark) {
            match event {
                Event::Read(entry) if !entry.cell.is_private() => reads_shared = true,
                Event::Read(entry) if !read.iter().any(|known| known.cell.is(&entry.cell)) => {
                    read.push(entry.clone());
                }
                other => reads_shared |= matches!(other, Event::ReadShared),
            }
        }
        let exception = self.log.exception(start.mark);
        Solution {
            start,
            flow,
            assumed,
            members,
            steps,
            raising,
            stack,
            frames,
            written,
            read,
            reads_shared,
            exception,
        }
    }

    /// Goes on after a recursion that is entered at one of its functions.
    pub fn leave(
        &mut self,
        solution: &Solution,
        member: u32,
        arguments: &[Value],
        site: &Site,
    ) -> Option<Value> {
        let Solution { start, flow, assumed, .. } = solution;
        let entered = &solution.members[member as usize];
        let location = &site.location;
        let values = entry_values(assumed, entered, arguments, start, site);
        let walked = flow.walked(member, &values);
        let actual = Arc::new(Substitution::Entry { depth: flow.depth, member, values, walked });
        let locate = |blame: &mut Blame, value: Option<&Value>| {
            if let Some(value) =
                value.filter(|_| blame.operand.is_none() && blame.place == flow.place)
            {
                blame.operand = location.operand(value);
            }
        };
        let cost = |own: &Polynomial| location.wieldy(actual.in_cost(own, &locate));
        let outside = |value: &Value, reading: Reading| -> Value {
            let solved = Node::Solved(value.clone(), flow.clone(), reading).into();
            Node::Substituted(solved, actual.clone()).into()
        };
        let below = site.below(self.summaries.program.lambdas[entered.closure.lambda].kind);
        self.repeat_calls(start, &|call| {
            call.count =
                Some(cost(&flow.sum(&[call.times()], flow.activations_with(&call.facts), None)));
            call.frames = cost(&flow.greatest(&call.frames));
            call.frames.add(&cost(&solution.frames));
            call.frames.add(&below.into());
            for value in call.arguments.iter_mut().flatten() {
                *value = outside(value, Reading::Greatest);
            }
            for value in call.totals.iter_mut().flatten() {
                *value = outside(value, Reading::Sum);
            }
        });
        let made = self.calls_since(start);
        self.state = start.state.clone();
        self.ended = start.ended.clone();
        self.stack = start.stack.clone();
        self.drop_events(start.mark);
        self.may_have_called(made);
        self.stack.include(&solution.stack.map(cost), below);
        let mut raising = self.state.spent.clone();
        raising.add(&cost(&solution.raising));
        self.ended.join(&raising);
        self.spend(&cost(&solution.steps));

        self.log.events.extend(solution.read.iter().cloned().map(Event::Read));
        self.log.events.extend(solution.reads_shared.then_some(Event::ReadShared));
        self.log.events.push(Event::Raise(outside(&solution.exception, Reading::Greatest)));
        self.disturb(&assumed.writes, location.place);
        let result = |index: usize| {
            let slot = Slot { depth: flow.depth, member, index: index as u32 };
            outside(&Value::root(Root::Result(slot, 0), true), Reading::Greatest)
        };
        for (index, (cell, field)) in assumed.cells.iter().enumerate() {
            // A handler around the recursion may find in the cell whatever was put there on the way.
            let own = solution.written.iter().filter(|entry| entry.cell.is(cell));
            let any = Value::either(own.map(|entry| entry.content.clone()));
            self.put(cell, field, outside(&any, Reading::Greatest));
            self.state.store.set(cell, field, result(index));
        }
        if flow.returns(member) { Some(result(assumed.cells.len())) } else { self.end() }
    }
}
