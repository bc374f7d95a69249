//! What the walk over one group of definitions keeps, and the small steps that all its rules use.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::blame::{Blame, Manner, Role};
use super::brevity::{is_unwieldy, merged};
use super::comparing::Instantiation;
use super::integers::{Fact, Linear, common_facts, is_lesser, outcomes, truth};
use super::path::{About, Gauge, Kind, Place, Symbol};
use super::polynomial::Polynomial;
use super::recursion::{CallId, Recursion};
use super::spending::{Spent, Stack};
use super::store::{Entry, Store, Writes};
use super::trust::Notes;
use super::value::{Age, Node, Value};
use super::{Summaries, Summary};
use crate::limits;
use crate::source::Span;
use crate::syntax::tree::{DefinitionId, LambdaId, LocalId};

pub(super) struct Walker<'s, 'p> {
    pub summaries: &'s Summaries<'p>,
    /// The definitions that are being summarised.
    pub group: &'s [DefinitionId],
    /// The others that they are mutually recursive with are not followed.
    pub is_apart: bool,
    pub state: State,
    /// The steps of the paths that have ended without a value. A path that may raise and goes on is
    /// not here: it only gets dearer.
    pub ended: Spent,
    pub stack: Stack,
    pub log: Log,
    pub notes: Notes<'s>,
    /// Those whose bodies are being walked, outermost first.
    pub recursions: Vec<Recursion>,
    /// For each of them, whether a path has gone on from a list's cell without a recursive call.
    pub early_returns: Vec<bool>,
    /// The closures whose bodies are being walked for code out of sight.
    pub escaping: Vec<LambdaId>,
    /// How many handlers, and how many bodies walked in place, enclose the present expression.
    pub handlers: usize,
    pub nesting: usize,
    /// Expressions walked.
    pub work: usize,
    budget: usize,
    /// How often each function has been entered since work became scarce.
    pub late_walks: FxHashMap<LambdaId, usize>,
}

/// What differs from one path to another.
#[derive(Clone)]
pub(super) struct State {
    pub spent: Spent,
    pub store: Store,
    pub facts: Vec<Fact>,
    /// The recursive calls that may have been made in the present activations.
    pub calls: Vec<CallId>,
}

/// What has happened on any path so far, in order. A handler or a loop looks back at its part of it.
#[derive(Default)]
pub(super) struct Log {
    pub events: Vec<Event>,
}

pub(super) enum Event {
    Read(Entry),
    /// Some shared field was read.
    ReadShared,
    Write(Entry),
    /// Shared fields were written, under whatever name.
    Disturb(Writes),
    /// A cell of this age was let go of.
    Share(Age),
    Raise(Value),
}

impl Log {
    pub fn since(&self, mark: usize) -> &[Event] {
        &self.events[mark..]
    }

    pub fn mark(&self) -> usize {
        self.events.len()
    }

    /// What has been done to shared fields since a mark.
    pub fn writes(&self, mark: usize) -> Writes {
        let mut all = Writes::default();
        for event in self.since(mark) {
            if let Event::Disturb(writes) = event {
                all.add(writes);
            }
        }
        all
    }

    pub fn written(&self, mark: usize) -> impl Iterator<Item = &Entry> {
        self.since(mark).iter().filter_map(|event| match event {
            Event::Write(entry) => Some(entry),
            _ => None,
        })
    }

    pub fn exception(&self, mark: usize) -> Value {
        Value::either(self.since(mark).iter().filter_map(|event| match event {
            Event::Raise(exception) => Some(exception.clone()),
            _ => None,
        }))
    }
}

/// One function body being walked.
pub(super) struct Frame {
    pub locals: FxHashMap<LocalId, Value>,
    pub types: Instantiation,
    /// Stack frames in use here, this function's included.
    pub height: u64,
    /// The definition that the code is written in, and its file.
    pub owner: DefinitionId,
    pub file: usize,
    pub caller: Rc<Location>,
    /// As for a closure.
    pub within: Option<u8>,
}

/// An operation in a user's code. All that the library does for it happens there.
pub(super) struct Location {
    pub place: Place,
    /// The call in the summarised definition that leads here, if this lies elsewhere.
    pub via: Option<Place>,
    /// How many calls lie between the two.
    pub distance: u8,
    pub operands: Vec<(Value, Place)>,
}

impl Location {
    pub fn at(place: Place) -> Rc<Self> {
        Rc::new(Self { place, via: None, distance: 0, operands: Vec::new() })
    }

    /// Where a value, or what it is a part of, is written among the operands.
    pub fn operand(&self, value: &Value) -> Option<Place> {
        let wholes = std::iter::successors(Some(value), |part| match &part.node {
            Node::Part(whole, _) | Node::Elements(whole) => Some(whole),
            _ => None,
        });
        let mut spans = wholes.filter_map(|whole| self.operands.iter().find(|own| own.0.is(whole)));
        spans.next().map(|own| own.1)
    }

    pub fn blame(&self, role: Role, measured: Option<&Value>) -> Option<Arc<Blame>> {
        Some(Arc::new(Blame {
            role,
            place: self.place,
            operand: measured.and_then(|value| self.operand(value)),
            via: self.via,
            distance: self.distance,
            manner: if measured.is_some_and(is_lesser) { Manner::Descent } else { Manner::Scan },
            is_of_result: false,
            age: measured.map_or(Age::NEW, |value| value.age),
            repeat: None,
        }))
    }

    /// A bound on an integer, each of whose factors is put down to this place.
    pub fn amount(&self, role: Role, amount: &Linear) -> Polynomial {
        let mut all = Polynomial::default();
        for (atom, share) in amount.shares(Gauge::High) {
            all.add(&share.whole().blamed(&self.blame(role, atom.map(|atom| &atom.value))));
        }
        all
    }

    /// A bound on a cost here that can be worked with: at worst, "the steps of this call".
    pub fn wieldy(&self, cost: Polynomial) -> Polynomial {
        let cost = if cost.terms().len() > limits::COST_TERMS / 8 { merged(&cost) } else { cost };
        if is_unwieldy(&cost, limits::COST_TERMS) {
            let mut steps = self.count(Role::Pass, Kind::Steps, About::Code);
            steps.add(&cost.repetitions());
            return steps;
        }
        cost
    }

    /// A quantity that counts what happens here.
    pub fn count(&self, role: Role, kind: Kind, about: About) -> Polynomial {
        Polynomial::from(Symbol::count(kind, self.place, about)).blamed(&self.blame(role, None))
    }
}

impl<'s, 'p> Walker<'s, 'p> {
    pub fn new(summaries: &'s Summaries<'p>, group: &'s [DefinitionId]) -> Self {
        Self {
            summaries,
            group,
            is_apart: false,
            state: State {
                spent: Spent::nothing(),
                store: Store::default(),
                facts: Vec::new(),
                calls: Vec::new(),
            },
            ended: Spent::unreached(),
            stack: Stack::default(),
            log: Log::default(),
            notes: Notes::default(),
            recursions: Vec::new(),
            early_returns: Vec::new(),
            escaping: Vec::new(),
            handlers: 0,
            nesting: 0,
            work: 0,
            late_walks: FxHashMap::default(),
            budget: summaries.budget(group),
        }
    }

    /// The frame in which a definition's own expression is evaluated.
    pub fn top_frame(&self, owner: DefinitionId) -> Frame {
        Frame {
            locals: FxHashMap::default(),
            types: Instantiation::default(),
            height: 0,
            owner,
            file: self.summaries.program.definitions[owner].header.file,
            caller: Location::at(self.summaries.place_of(owner)),
            within: None,
        }
    }

    pub fn is_left_out(&self, id: DefinitionId) -> bool {
        self.is_apart && id != self.group[0] && self.summaries.are_in_one_group(id, self.group[0])
    }

    pub fn is_exhausted(&self) -> bool {
        self.work > self.budget
    }

    /// Whether there is work to spare for walking a callee again.
    pub fn can_afford(&self, work: usize) -> bool {
        self.work + work <= self.budget / limits::SPARE_WORK
    }

    pub fn summary(&self, id: DefinitionId) -> Option<Option<&'s Summary>> {
        self.summaries.done(id)
    }

    pub fn place(&self, span: Span, frame: &Frame) -> Place {
        if span.is_empty() || !self.summaries.is_given(frame.file) {
            return frame.caller.place;
        }
        self.summaries.place(frame.owner, frame.file, span)
    }

    pub fn locate(&self, span: Span, operands: Vec<(Value, Span)>, frame: &Frame) -> Rc<Location> {
        if span.is_empty() || !self.summaries.is_given(frame.file) {
            return frame.caller.clone();
        }
        let is_own = self.group.binary_search(&frame.owner).is_ok();
        let via = (!is_own).then(|| frame.caller.via.unwrap_or(frame.caller.place));
        let distance = if is_own { 0 } else { frame.caller.distance.saturating_add(1) };
        let placed = |(value, span)| (value, Place { file: frame.file, span, key: 0 });
        let operands = operands.into_iter().map(placed).collect();
        Rc::new(Location { place: self.place(span, frame), via, distance, operands })
    }

    /// The stack holds at least so many frames here.
    pub fn reach(&mut self, frames: &Polynomial, height: u64) {
        if self.summaries.counts_stack {
            let mut all = frames.clone();
            all.add(&height.into());
            self.stack.own.join(&all);
        }
    }

    pub fn spend(&mut self, steps: &Polynomial) {
        self.state.spent.add(steps);
    }

    /// The present path goes no further.
    pub fn end(&mut self) -> Option<Value> {
        self.ended.join(&self.state.spent);
        None
    }

    pub fn learn(&mut self, fact: Fact) {
        let facts = &mut self.state.facts;
        if !facts.iter().any(|known| known.is(&fact)) {
            if facts.len() >= limits::REMEMBERED_FACTS {
                facts.remove(0);
            }
            facts.push(fact);
        }
    }

    /// Goes on from whichever of some paths was taken.
    pub fn join(&mut self, mut ends: Vec<(State, Value)>, place: Place) -> Option<Value> {
        if ends.len() <= 1 {
            let (state, value) = ends.pop()?;
            self.state = state;
            return Some(value);
        }
        let facts = common_facts(ends.iter().map(|(state, _)| state.facts.as_slice()))?;
        if let Some(depth) = self.recursions.len().checked_sub(1) {
            let has_called =
                |state: &State| state.calls.iter().any(|call| call.0 as usize == depth);
            let has_cell =
                |state: &State| state.facts.iter().any(|fact| self.recursions[depth].walks(fact));
            self.early_returns[depth] |= ends.iter().any(|(state, _)| has_called(state))
                && ends.iter().any(|(state, _)| !has_called(state) && has_cell(state));
        }
        let stores: Vec<&Store> = ends.iter().map(|(state, _)| &state.store).collect();
        let store = Store::join(&stores, place);
        let mut spent = Spent::unreached();
        let mut calls = Vec::new();
        for (state, _) in &ends {
            spent.join(&state.spent);
            calls.extend_from_slice(&state.calls);
        }
        calls.sort_unstable();
        calls.dedup();
        self.state = State { spent, store, facts, calls };
        if ends.iter().any(|(_, value)| matches!(value.node, Node::Truth(_))) {
            return Some(joined_truth(&ends));
        }
        Some(Value::either(ends.into_iter().map(|(_, value)| value)))
    }
}

/// `i < n && p` is true only on the path that knows `i < n`, and so it keeps that fact.
fn joined_truth(ends: &[(State, Value)]) -> Value {
    let known_if = |side: usize| {
        let on_path = |(state, value): &(State, Value)| {
            Some([state.facts.clone(), outcomes(value)[side].take()?].concat())
        };
        let paths: Vec<Vec<Fact>> = ends.iter().filter_map(on_path).collect();
        common_facts(paths.iter().map(Vec::as_slice))
    };
    truth(known_if(0), known_if(1))
}
