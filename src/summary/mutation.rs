//! The rules for mutable fields, and for letting go of closures and cells.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::blame::Role;
use super::path::{ARRAY_ELEMENT, About, Gauge, Kind, Place, Root, Step, Symbol};
use super::polynomial::{Factor, Polynomial, Term};
use super::recursion::Checkpoint;
use super::repetition::Loop;
use super::spending::{Spent, Stack};
use super::store::{Change, Entry, Writes, lost_content};
use super::value::{Closure, Node, Stranger, Value};
use super::walker::{Event, Frame, Location, Walker};
use crate::core::Field;
use crate::syntax::tree::Name;

/// The cost of a closure, times its calls. The closures that it lends in its turn are called no more
/// often than all closures together, so that those counts do not multiply.
fn for_each_call(body: &Polynomial, calls: &Polynomial) -> Polynomial {
    let is_calls = |factor: &Factor| factor.symbol.kind() == Some(Kind::Calls);
    let lends = |term: &Term| term.factors.iter().any(is_calls);
    let mut all = body.filtered(|term| !lends(term)).times(calls);
    all.add(&body.filtered(lends).map_factors(|factor| {
        if is_calls(factor) {
            factor.symbol = Symbol::merged(Kind::Calls);
        }
    }));
    all
}

impl Walker<'_, '_> {
    pub fn read(&mut self, cell: &Value, field: &Name, place: Place) -> Value {
        let content = self.state.store.read(cell, field, place);
        let mut pending = vec![cell];
        while let Some(next) = pending.pop() {
            match &next.node {
                Node::Either(all) if next.has_identities => pending.extend(all),
                _ => {
                    let entry = Entry {
                        cell: next.clone(),
                        field: field.clone(),
                        content: content.clone(),
                    };
                    self.log.events.push(Event::Read(entry));
                }
            }
        }
        content
    }

    pub fn write(&mut self, cell: &Value, field: &Name, content: Value, location: &Rc<Location>) {
        if !cell.is_private() {
            self.let_go(cell, location);
            self.let_go(&content, location);
            self.disturb(&Writes::of(field, content.is_scalar()), location.place);
        }
        self.state
            .store
            .released
            .extend(Some(content.clone()).filter(|own| own.has_identities && !cell.is_private()));
        self.put(cell, field, content);
    }

    /// Follows a cell's new content. What the write does to other names for it is noted already.
    pub fn put(&mut self, cell: &Value, field: &Name, content: Value) {
        self.state.store.set(cell, field, content.clone());
        self.log.events.push(Event::Write(Entry {
            cell: cell.clone(),
            field: field.clone(),
            content,
        }));
    }

    pub fn disturb(&mut self, writes: &Writes, place: Place) {
        if !writes.is_empty() {
            self.suffer(writes, place);
            self.log.events.push(Event::Disturb(writes.clone()));
        }
    }

    /// Forgets what some writes may change, having let go of all that they may reach.
    pub fn suffer(&mut self, writes: &Writes, place: Place) {
        if !writes.is_empty() {
            self.release(&Location::at(place));
            self.state.store.suffer(writes, place);
        }
    }

    pub fn release(&mut self, location: &Rc<Location>) {
        loop {
            let contents = self.state.store.release();
            if contents.is_empty() {
                return;
            }
            for content in &contents {
                self.let_go(content, location);
            }
        }
    }

    /// Whether code in sight may have written fields of this name, if need be for code out of sight.
    pub fn is_written_in_sight(&self, writes: &Writes, field: &str) -> bool {
        writes.in_sight(field) != Change::None
            || writes.is_anything && self.notes.lent_writes.in_sight(field) != Change::None
    }

    fn cell_of(&mut self, record: &Value, field: &Field, frame: &Frame) -> Option<Value> {
        let (index, width) = field.place?;
        Some(self.part(record, &Step::Field(index as u32, width as u32), frame))
    }

    pub fn read_field(&mut self, record: &Value, field: &Field, frame: &Frame) -> Value {
        match self.cell_of(record, field, frame) {
            Some(cell) => self.read(&cell, &field.name, self.place(field.span, frame)),
            None => self.inside(record, Some(&field.name), frame),
        }
    }

    pub fn write_field(&mut self, record: &Value, field: &Field, content: Value, frame: &Frame) {
        let location = self.locate(field.span, Vec::new(), frame);
        match self.cell_of(record, field, frame) {
            Some(cell) => self.write(&cell, &field.name, content, &location),
            None => {
                self.let_go(record, &location);
                self.let_go(&content, &location);
                self.disturb(&Writes::of(&field.name, false), location.place);
            }
        }
    }

    /// A part of a value whose type is not known, which may be a record with this field.
    pub fn inside(&mut self, whole: &Value, field: Option<&Name>, frame: &Frame) -> Value {
        let Some(field) = field else {
            self.let_go(whole, &frame.caller);
            return Value::lost(frame.caller.place);
        };
        self.log.events.push(Event::ReadShared);
        self.notes.assume("code out of sight changes no field of a record whose type is not given");
        if self.is_written_in_sight(&self.state.store.writes, field) {
            self.let_go(whole, &frame.caller);
            return lost_content(field, frame.caller.place, whole.age);
        }
        self.part(whole, &Step::Named(field.clone()), frame)
    }

    /// From now on the value may be reached in ways that the walk does not see. So its cells are
    /// shared, and its closures are paid for as often as code out of sight calls them.
    pub fn let_go(&mut self, value: &Value, location: &Rc<Location>) {
        if matches!(value.node, Node::Outside(_, Stranger::Unanalysed(_))) {
            self.pay_unknown(About::Code, location, 0);
        }
        self.share_cells(value, true, location);
    }

    /// Unless the value itself `is_exposed`, only the closures that its cells hold are paid for.
    pub fn share_cells(&mut self, value: &Value, is_exposed: bool, location: &Rc<Location>) {
        if !value.has_identities {
            return;
        }
        let mut closures = Vec::new();
        let mut has_lost_code = false;
        let mut seen = FxHashSet::default();
        let mut pending = vec![(value.clone(), is_exposed)];
        while let Some((next, is_exposed)) = pending.pop() {
            if !next.has_identities || !seen.insert((next.address(), is_exposed)) {
                continue;
            }
            self.work += 1;
            let mut is_exposed = is_exposed;
            match &next.node {
                Node::Cell(cell) if cell.share() => {
                    self.log.events.push(Event::Share(next.born));
                    let content =
                        self.state.store.content(&next).filter(|own| own.has_identities).cloned();
                    self.state.store.released.extend(content.clone());
                    pending.extend(content.map(|inner| (inner, true)));
                }
                // What a closure holds is called only by that closure.
                Node::Closure(closure) if is_exposed && self.may_lend(closure) => {
                    closures.push(closure.clone());
                    is_exposed = false;
                }
                Node::Closure(_) => has_lost_code |= is_exposed,
                _ => {}
            }
            pending.extend(next.node.parts().into_iter().map(|part| (part.clone(), is_exposed)));
        }
        if has_lost_code {
            self.pay_unknown(About::Code, location, 0);
        }
        for closure in closures {
            self.lend(closure, location);
        }
    }

    fn may_lend(&self, closure: &Closure) -> bool {
        let program = self.summaries.program;
        let definition = &program.definitions[program.lambdas[closure.lambda].owner];
        let is_top_level = definition.lambda() == Some(closure.lambda);
        let is_own = self.group.contains(&program.lambdas[closure.lambda].owner);
        closure.member_of.is_some()
            || self.may_enter(closure.lambda) && (self.can_afford(0) || is_own)
            || is_top_level && closure.given.iter().all(Option::is_none)
    }

    /// Walks a closure as the body of a loop that code out of sight runs, now or later.
    fn lend(&mut self, closure: Closure, location: &Rc<Location>) {
        let place = location.place;
        if self.escaping.contains(&closure.lambda) {
            return self.pay_unknown(About::Code, location, 0);
        }
        self.notes.assume(
            "code out of sight does not call a closure while one of the same `fun` is running",
        );
        self.escaping.push(closure.lambda);
        let loose_calls = self.notes.stored_calls + self.notes.indirect_calls;
        let start = self.checkpoint();
        (self.state.spent, self.ended) = (Spent::nothing(), Spent::unreached());
        self.stack = Stack::default();
        self.state.store.suffer(&Writes::everything(), place);
        let missing = closure.given.iter().filter(|given| given.is_none()).count();
        let argument = |index: usize| {
            let all = Value::quantity(Kind::Returned, place, About::Callback);
            Some(if missing == 1 { all } else { all.then(Step::Field(index as u32, 0)) })
        };
        let arguments: Vec<_> = (0..missing).map(argument).collect();
        self.handlers += 1;
        if let Some(result) =
            self.apply_plainly(&Node::Closure(closure).into(), &arguments, location)
        {
            self.let_go(&result, location);
            self.end();
        }
        self.handlers -= 1;
        self.escaping.pop();

        let calls = location.count(Role::Turns, Kind::Calls, About::Code);
        let own = Loop { is_in_sight: false, ..self.loop_since(&start, place) };
        let steps =
            location.wieldy(for_each_call(&own.mark(&self.ended.whole(), &|_| None), &calls));
        // A closure that calls what is kept in data may come to be called by itself.
        let mut frames = self.stack.whole();
        if self.notes.stored_calls + self.notes.indirect_calls > loose_calls {
            frames = location.wieldy(for_each_call(&frames, &calls));
        }
        self.notes.lent_writes.add(&self.log.writes(start.mark));
        self.drop_events(start.mark);
        self.repeat_calls(&start, &|call| call.lent(&calls, &frames));
        let made = self.calls_since(&start);
        (self.state, self.ended, self.stack) = (start.state, start.ended, start.stack);
        self.may_have_called(made);
        self.spend(&steps);
        self.stack.lent.add(&frames);
    }

    /// The loop whose body has been walked since a checkpoint.
    pub fn loop_since(&self, start: &Checkpoint, place: Place) -> Loop {
        let read_at = |root: &Root, field: &Name| match root {
            Root::Quantity(own) if own.about == About::Field(field.clone()) => Some(own.place),
            _ => None,
        };
        let mut grown = Vec::new();
        for entry in self.log.written(start.mark) {
            let is_lasting = entry.cell.born < start.age || &*entry.field == ARRAY_ELEMENT;
            if !is_lasting || entry.cell.is_private() || entry.content.is_scalar() {
                continue;
            }
            let size = entry.content.measure(&[], Gauge::Size).whole();
            let known = grown.len();
            let is_added_to =
                |symbol: &&Symbol| size.terms().len() > 1 && !symbol.steps.contains(&Step::Tail);
            grown.extend(
                size.symbols()
                    .filter(is_added_to)
                    .filter_map(|symbol| read_at(&symbol.root, &entry.field)),
            );
            for event in self
                .log
                .since(start.mark)
                .iter()
                .filter(|_| grown.len() > known)
                .collect::<Vec<_>>()
            {
                if let Event::Read(read) = event
                    && let Node::Root(root) = &read.content.node
                    && read.cell.is(&entry.cell)
                {
                    grown.extend(read_at(root, &entry.field));
                }
            }
        }
        Loop { start: start.age, place, owner: self.group[0], grown, is_in_sight: true }
    }
}
