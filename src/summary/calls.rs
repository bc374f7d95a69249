//! The rule for application: a closure that waits for more, a callee's summary, a body walked in
//! place, a recursion, or code out of sight.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Summary;
use super::blame::{Blame, Role};
use super::clock;
use super::path::{About, Kind, Quantity, Root, Step};
use super::polynomial::Polynomial;
use super::store::{Store, Writes};
use super::substitution::Substitution;
use super::trust::argument_bit;
use super::value::{Age, Closure, Node, Stranger, Value};
use super::walk::Position;
use super::walker::{Event, Frame, Location, Walker};
use crate::core::Application;
use crate::limits;
use crate::syntax::tree::{Label, LambdaId, LambdaKind};

/// What the source says of one application.
#[derive(Clone)]
pub(super) struct Site {
    pub location: Rc<Location>,
    /// Stack frames in use there.
    pub height: u64,
    pub position: Position,
    /// The callee's type is not known, so this is right only if it has no labels.
    is_guessed: bool,
    has_labels: bool,
}

impl Site {
    pub fn plain(location: &Rc<Location>) -> Self {
        let location = location.clone();
        Self {
            location,
            height: 0,
            position: Position::Inner,
            is_guessed: false,
            has_labels: false,
        }
    }

    /// The frames that stay while a callee of this kind runs.
    pub fn below(&self, kind: LambdaKind) -> u64 {
        let is_replaced = self.position == Position::Tail && kind == LambdaKind::Call;
        self.height.saturating_sub(is_replaced.into())
    }
}

impl<'s, 'p> Walker<'s, 'p> {
    pub fn application(
        &mut self,
        application: &'p Application,
        frame: &mut Frame,
        position: Position,
    ) -> Option<Value> {
        let Application { function, arguments, is_guessed, has_labels, place, .. } = application;
        let (mut values, mut operands) = (Vec::new(), Vec::new());
        for argument in arguments {
            let own = argument.as_ref().map(|given| (self.term(&given.value, frame), given.span));
            values.push(own.as_ref().map(|(value, _)| value.clone()));
            operands.extend(own);
        }
        let function = self.term(function, frame);
        let span = if place.name.is_empty() { place.span } else { place.name };
        let site = Site {
            location: self.locate(span, operands, frame),
            height: frame.height,
            position,
            is_guessed: *is_guessed,
            has_labels: *has_labels,
        };
        self.apply(&function, &values, &site)
    }

    /// Gives a function its parameters in their own order.
    pub fn apply_plainly(
        &mut self,
        function: &Value,
        arguments: &[Option<Value>],
        location: &Rc<Location>,
    ) -> Option<Value> {
        self.apply(function, arguments, &Site::plain(location))
    }

    fn apply(
        &mut self,
        function: &Value,
        arguments: &[Option<Value>],
        site: &Site,
    ) -> Option<Value> {
        match &function.node {
            _ if self.is_exhausted() => None,
            Node::Closure(closure) => self.apply_closure(closure, arguments, site),
            Node::Either(all) if function.has_identities && all.len() <= limits::CALLEES => {
                let (known, others): (Vec<_>, Vec<_>) =
                    all.iter().cloned().partition(|one| one.has_identities);
                let others = (!others.is_empty()).then(|| Value::either(others));
                let (before, mut ends) = (self.state.clone(), Vec::new());
                for one in known.iter().chain(&others) {
                    self.work += 1;
                    self.state = before.clone();
                    let value = self.apply(one, arguments, site);
                    ends.extend(value.map(|value| (self.state.clone(), value)));
                }
                self.join(ends, site.location.place)
            }
            _ => {
                let given: Vec<Value> =
                    arguments.iter().flatten().chain([function]).cloned().collect();
                let stranger = self.stranger(function, site);
                Some(self.apply_stranger(stranger, &given, site))
            }
        }
    }

    fn stranger(&mut self, function: &Value, site: &Site) -> Stranger {
        match &function.base().0.node {
            Node::Outside(_, stranger) => stranger.clone(),
            Node::Root(Root::Argument(index)) if !function.may_hold_lost_code => {
                self.notes.call_argument(Some(*index));
                Stranger::Parameter
            }
            Node::Root(Root::Quantity(_)) if !function.may_hold_lost_code => Stranger::Parameter,
            _ if !function.may_hold_lost_code => {
                self.notes.call_argument(None);
                Stranger::Parameter
            }
            _ => {
                self.notes.stored_calls += 1;
                Stranger::Unseen(self.summaries.stored_function(site.location.place))
            }
        }
    }

    /// A callee calls a function in this value, and has taken it for its caller's business. The closures
    /// in sight are paid for when they are let go of, and the rest are named.
    fn note_called(&mut self, value: &Value, site: &Site) {
        let mut pending = vec![value];
        let mut seen = FxHashSet::default();
        while let Some(next) = pending.pop() {
            match &next.node {
                _ if !seen.insert(next.address()) || next.is_scalar() => {}
                Node::Closure(_) => {}
                Node::Either(_) | Node::Tuple(_) | Node::Construct(..) | Node::Sequence(..) => {
                    pending.extend(next.node.parts());
                }
                _ => match self.stranger(next, site) {
                    Stranger::Unseen(name) => self.notes.leave_out(&name),
                    Stranger::Parameter | Stranger::Unanalysed(_) => {}
                },
            }
        }
    }

    fn apply_stranger(&mut self, stranger: Stranger, given: &[Value], site: &Site) -> Value {
        let place = site.location.place;
        match stranger {
            Stranger::Unanalysed(name) => return self.lose(About::Named(name), given, &site.location, site.height),
            Stranger::Unseen(name) => self.notes.leave_out(&name),
            Stranger::Parameter => self.notes.assume(
                "a function that is passed in from outside costs nothing beyond the step of its call",
            ),
        }
        for value in given {
            self.let_go(value, &site.location);
        }
        self.spend(&1.into());
        self.disturb(&Writes::everything(), place);
        let quantity = Quantity { kind: Kind::Returned, place, about: About::Code };
        let result = Value::root(Root::Quantity(quantity), false);
        self.log.events.push(Event::Raise(result.clone()));
        result
    }

    /// The time and the stack of code that is not followed.
    pub fn pay_unknown(&mut self, about: About, location: &Location, height: u64) {
        let steps = location.count(Role::Pass, Kind::Steps, about);
        self.spend(&steps);
        self.reach(&steps, height);
    }

    /// Code that is given but not followed may do anything with what it reaches.
    pub fn lose(
        &mut self,
        about: About,
        reached: &[Value],
        location: &Rc<Location>,
        height: u64,
    ) -> Value {
        for value in reached {
            self.let_go(value, location);
        }
        self.notes.assume("code that could not be analysed changes no immutable data");
        self.pay_unknown(about.clone(), location, height);
        self.disturb(&Writes::everything(), location.place);
        let result = Value::quantity(Kind::Peak, location.place, about);
        self.log.events.push(Event::Raise(result.clone()));
        result
    }

    /// As `lose`, for a closure. Its own steps are in the quantity, so it is not walked.
    fn lose_closure(
        &mut self,
        closure: &Closure,
        arguments: &[Option<Value>],
        site: &Site,
    ) -> Value {
        let held = closure.captured.iter().chain(closure.given.iter().chain(arguments).flatten());
        let reached: Vec<Value> = held.cloned().collect();
        self.lose(About::Code, &reached, &site.location, site.height)
    }

    fn apply_closure(
        &mut self,
        closure: &Closure,
        arguments: &[Option<Value>],
        site: &Site,
    ) -> Option<Value> {
        let lambda = &self.summaries.program.lambdas[closure.lambda];
        let (mut given, mut used, mut has_labels) = (closure.given.clone(), 0, site.has_labels);
        for (slot, parameter) in
            given.iter_mut().zip(&lambda.parameters).filter(|own| own.0.is_none())
        {
            has_labels |= parameter.label != Label::None;
            if let Some(argument) = arguments.get(used) {
                slot.clone_from(argument);
                used += 1;
            }
        }
        let further = &arguments[used..];
        let is_saturated = given.iter().all(Option::is_some);
        if site.is_guessed && has_labels
            || !is_saturated && (!further.is_empty() || lambda.has_early_effects)
        {
            let whole = Node::Closure(closure.clone()).into();
            self.let_go(&whole, &site.location);
            return Some(self.lose_closure(closure, arguments, site));
        } else if !is_saturated {
            return Some(Node::Closure(Closure { given, ..closure.clone() }).into());
        }
        let given: Vec<Value> = given.into_iter().flatten().collect();
        if further.is_empty() {
            return self.invoke(closure, given, site);
        }
        let function =
            self.invoke(closure, given, &Site { position: Position::Inner, ..site.clone() })?;
        self.apply(&function, further, site)
    }

    fn invoke(&mut self, closure: &Closure, arguments: Vec<Value>, site: &Site) -> Option<Value> {
        if let Some(depth) = closure.member_of {
            return Some(self.call_again(depth, closure, arguments, site));
        }
        let program = self.summaries.program;
        let lambda = &program.lambdas[closure.lambda];
        let definition = &program.definitions[lambda.owner];
        let is_top_level = definition.lambda() == Some(closure.lambda);
        let give_up = |walker: &mut Self| {
            let arguments: Vec<_> = arguments.iter().cloned().map(Some).collect();
            Some(walker.lose_closure(closure, &arguments, site))
        };
        match self.summary(lambda.owner).filter(|_| is_top_level) {
            _ if is_top_level && self.is_left_out(lambda.owner) => return give_up(self),
            Some(None) => return give_up(self),
            Some(Some(summary)) if self.is_worth_walking(summary, closure, &arguments) => {
                self.notes.inlined.push(summary);
            }
            Some(Some(summary)) => return self.use_summary(summary, closure, arguments, site),
            None if self.nesting >= limits::INLINED_DEPTH || !self.may_enter(closure.lambda) => {
                return give_up(self);
            }
            None => {}
        }
        for text in &definition.header.assumes {
            self.notes.assume(text);
        }
        if !lambda.siblings.is_empty() || is_top_level && self.summaries.is_recursive(lambda.owner)
        {
            if self.recursions.len() >= limits::NESTED_RECURSIONS {
                return give_up(self);
            }
            return self.recurse(closure, arguments, site);
        }
        self.enter(closure, arguments, site)
    }

    /// Whether a closure or a model that has no summary can be walked. Once work is scarce, only the
    /// group's own closures are, and each only a few times more: a parser that is made of combinators
    /// has thousands of ways to reach one.
    pub fn may_enter(&self, id: LambdaId) -> bool {
        let lambda = &self.summaries.program.lambdas[id];
        let walks = self.late_walks.get(&id).copied().unwrap_or(0);
        self.can_afford(0)
            || !self.summaries.is_given(lambda.file)
            || self.group.contains(&lambda.owner) && walks < limits::LATE_WALKS
            || lambda.kind == LambdaKind::Inline
    }

    /// A summary knows nothing of the closures and cells that go in or come out, nor of tests.
    fn is_worth_walking(&self, summary: &Summary, closure: &Closure, arguments: &[Value]) -> bool {
        let sees_more = arguments.iter().any(|argument| argument.has_identities)
            || summary.gives_identities
            || summary.compares_any_type && !closure.types.is_plain();
        let most = if sees_more { limits::SPECIALISED_WORK } else { limits::INLINED_WORK };
        summary.work <= most
            && self.can_afford(summary.work)
            && self.nesting < limits::INLINED_DEPTH
    }

    /// Walks a function's body in place.
    pub fn enter(
        &mut self,
        closure: &Closure,
        arguments: Vec<Value>,
        site: &Site,
    ) -> Option<Value> {
        let lambda = &self.summaries.program.lambdas[closure.lambda];
        let is_call = lambda.kind == LambdaKind::Call;
        let mut frame = Frame {
            locals: lambda.captures.iter().copied().zip(closure.captured.iter().cloned()).collect(),
            types: closure.types.clone(),
            height: site.below(lambda.kind) + u64::from(is_call && self.summaries.counts_stack),
            owner: lambda.owner,
            file: lambda.file,
            caller: site.location.clone(),
            within: closure.within,
        };
        for &(local, sibling) in &lambda.siblings {
            let given = vec![None; self.summaries.program.lambdas[sibling].parameters.len()];
            let sibling = Closure { lambda: sibling, given, ..closure.clone() };
            frame.locals.insert(local, Node::Closure(sibling).into());
        }
        frame.locals.extend(lambda.parameters.iter().map(|own| own.local).zip(arguments));
        if is_call {
            self.spend(&1.into());
            self.stack.own.join(&frame.height.into());
        }
        if !self.can_afford(0) {
            *self.late_walks.entry(closure.lambda).or_default() += 1;
        }
        clock::check();
        let start = Age::now();
        self.nesting += 1;
        let position = if is_call { Position::Tail } else { site.position };
        let value = stacker::maybe_grow(limits::STACK_BYTES / 4, limits::STACK_BYTES, || {
            self.walk(&lambda.body, &mut frame, position)
        });
        self.nesting -= 1;
        if value.as_ref().is_some_and(|own| !own.has_identities) {
            self.state.store.drop_unreachable(start);
        }
        value
    }

    fn use_summary(
        &mut self,
        summary: &'s Summary,
        closure: &Closure,
        arguments: Vec<Value>,
        site: &Site,
    ) -> Option<Value> {
        let location = &site.location;
        for (index, argument) in arguments.iter().enumerate() {
            if summary.called_arguments & argument_bit(index) != 0 {
                self.note_called(argument, site);
            }
            self.let_go(argument, location);
        }
        self.notes.draw_on(summary);
        if summary.reads_state {
            self.log.events.push(Event::ReadShared);
        }
        let shared = self.state.store.entries.iter().filter(|entry| !entry.cell.is_private());
        let store = Store {
            entries: shared.cloned().collect(),
            writes: self.state.store.writes.clone(),
            ..Store::default()
        };
        let actual = Arc::new(Substitution::Call {
            arguments: arguments.clone(),
            store,
            place: location.place,
        });
        let locate = |blame: &mut Blame, _: Option<&Value>| {
            blame.via = Some(location.via.unwrap_or(location.place));
            blame.distance = blame.distance.saturating_add(location.distance).saturating_add(1);
        };
        let mut each = Polynomial::from(1);
        if summary.compares_any_type && !closure.types.is_plain() {
            each.add(&location.count(
                Role::Comparison,
                Kind::Peak,
                About::Named("what is compared".into()),
            ));
        }
        let cost =
            |steps: &Polynomial| location.wieldy(actual.in_cost(steps, &locate).times(&each));
        let kind = self.summaries.program.lambdas[closure.lambda].kind;
        self.stack.include(
            &summary.stack.map(|own| location.wieldy(actual.in_cost(own, &locate))),
            site.below(kind),
        );
        if let Some(raising) = &summary.raising {
            let mut spent = self.state.spent.clone();
            spent.add(&cost(raising));
            self.ended.join(&spent);
        }
        self.log.events.push(Event::Raise(actual.apply(&summary.exception)));
        self.disturb(&summary.writes, location.place);
        let Some(result) = &summary.result else { return self.end() };
        self.spend(&cost(&summary.steps_for_callers));
        for entry in &summary.entries {
            let (base, steps) = entry.cell.base();
            let cell = match &base.node {
                Node::Root(Root::Argument(index)) => {
                    steps.iter().try_fold(arguments[*index].clone(), |whole, step| whole.part(step))
                }
                _ => Some(entry.cell.clone()),
            };
            if let Some(cell) = cell.filter(|cell| !matches!(cell.node, Node::Either(_))) {
                self.put(&cell, &entry.field, actual.apply(&entry.content));
            }
        }
        Some(actual.apply(result))
    }
}

/// Whether a caller can name this cell: it lies at a fixed place in an argument or a global.
pub(super) fn is_nameable(cell: &Value) -> bool {
    let is_fixed =
        |step: &Step| step.is_definite() && !matches!(step, Step::Content(_) | Step::Named(_));
    let (base, steps) = cell.base();
    let is_root = matches!(base.node, Node::Root(Root::Argument(_))) || base.born == Age::GLOBAL;
    is_root && steps.iter().all(is_fixed)
}
