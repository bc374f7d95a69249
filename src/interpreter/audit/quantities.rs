//! The value that a symbol has in a run.
//!
//! Where a symbol's place does not say which values or calls it speaks of, it gets the greatest number
//! of its sort in the whole run. docs/testing.md lists these cases.

use rustc_hash::FxHashMap;

use super::sizes::{greatest_measure, measure, size};
use super::trace::{Call, Callee, Trace};
use super::{Globals, Subject};
use crate::interpreter::Machine;
use crate::interpreter::choices::Site;
use crate::interpreter::value::{Heap, Value};
use crate::source::Span;
use crate::summary::{About, Gauge, Kind, Root, Step, Summary, Symbol};
use crate::syntax::tree::LambdaId;

/// A size in an argument or a global; `None` for a symbol that only the run can tell.
pub(super) fn at_start(
    heap: &Heap,
    symbol: &Symbol,
    arguments: &[Value],
    globals: &Globals,
) -> Option<i64> {
    let whole = match &symbol.root {
        Root::Argument(place) => arguments[*place],
        Root::Global(id, _) => *globals.get(id)?,
        Root::Quantity(own) if own.kind == Kind::Mutable => {
            return globals.values().map(|&value| greatest_measure(heap, value)).chain([1]).max();
        }
        _ => return None,
    };
    Some(measure(heap, whole, &symbol.steps, symbol.gauge))
}

/// Reads a finished run.
pub(super) struct Reader<'a> {
    subject: &'a Subject<'a>,
    summary: &'a Summary,
    machine: &'a Machine<'a>,
    trace: &'a Trace,
}

/// The functions that call one another: a local `let rec`, or a group of definitions.
#[derive(Clone, Copy, PartialEq)]
enum Recursion {
    Local(LambdaId),
    TopLevel(usize),
}

fn greatest(numbers: impl Iterator<Item = i64>) -> i64 {
    numbers.max().unwrap_or(0)
}

/// How often the commonest item comes.
fn most_alike<T: std::hash::Hash + Eq>(items: impl Iterator<Item = T>) -> i64 {
    let mut counts: FxHashMap<T, i64> = FxHashMap::default();
    for item in items {
        *counts.entry(item).or_default() += 1;
    }
    greatest(counts.into_values())
}

impl<'a> Reader<'a> {
    pub fn new(subject: &'a Subject, summary: &'a Summary, machine: &'a Machine) -> Self {
        let trace = &machine.audit.as_ref().expect("the run is audited").trace;
        Self { subject, summary, machine, trace }
    }

    pub fn value(&self, symbol: &Symbol) -> i64 {
        let Root::Quantity(quantity) = &symbol.root else { return self.peak(symbol) };
        let place = quantity.place.span;
        match (quantity.kind, &quantity.about) {
            (kind, About::Everything) => self.merged(kind).max(1),
            (Kind::Global, About::Named(name)) => {
                let world = self.machine.world.as_ref().expect("a run keeps its world");
                let value = world.kept.get(&Site::default().then(name));
                value.map_or(0, |&value| self.measure(value, &symbol.steps, symbol.gauge))
            }
            (Kind::Returned, About::Code) if self.is_outside(place) => {
                greatest(self.calls_at(place).map(|call| match call.callee {
                    Callee::Outside(result, _) => self.measure(result, &symbol.steps, symbol.gauge),
                    _ => 0,
                }))
            }
            (Kind::Returned, About::Callback) if self.is_outside(place) => {
                greatest(self.callbacks(place).map(|call| self.handed(call, symbol)))
            }
            (Kind::Returned, About::Callback) => {
                let calls = self.trace.calls.iter();
                greatest(calls.map(|call| self.handed(call, symbol))).max(self.peak(symbol))
            }
            (Kind::Calls, _) if self.is_outside(place) => {
                most_alike(self.callbacks(place).map(|call| (call.lender, object(call.function))))
            }
            (Kind::Calls, _) => most_alike(self.own_lambdas()),
            (Kind::Turns, _) => self.turns(Some(place)),
            (Kind::Steps, about) => self.steps(place, about),
            (Kind::Peak, About::Named(name)) if &**name == "what is compared" => {
                greatest(self.heap().values().map(|value| size(self.heap(), value, true)))
            }
            _ => self.peak(symbol),
        }
    }

    fn heap(&self) -> &Heap {
        &self.machine.heap
    }

    fn measure(&self, value: Value, steps: &[Step], gauge: Gauge) -> i64 {
        measure(self.heap(), value, steps, gauge)
    }

    fn calls_at(&self, place: Span) -> impl Iterator<Item = &Call> {
        self.trace.calls.iter().filter(move |call| call.place == place)
    }

    fn callbacks(&self, place: Span) -> impl Iterator<Item = &Call> {
        self.calls_at(place).filter(|call| call.lender.is_some())
    }

    /// Whether all that is handed over at a place goes to or comes from the adversary.
    fn is_outside(&self, place: Span) -> bool {
        let written = self.subject.source.text.get(place.start..place.end).unwrap_or_default();
        self.summary.trust.unseen.contains(written)
            || !self.calls_stored_closures()
                && self.calls_at(place).any(|call| matches!(call.callee, Callee::Outside(..)))
    }

    /// Whether the program may itself call a closure that the summary has let go of.
    fn calls_stored_closures(&self) -> bool {
        let trust = &self.summary.trust;
        trust.unseen.iter().any(|name| name.contains(' '))
            || trust.assumes.iter().any(|text| text.contains("passed in from outside"))
    }

    /// The arguments of a callback are one tuple, if there are several.
    fn handed(&self, call: &Call, symbol: &Symbol) -> i64 {
        match (&symbol.steps[..], &call.arguments[..]) {
            ([Step::Field(place, 0), rest @ ..], arguments) => arguments
                .get(*place as usize)
                .map_or(0, |&argument| self.measure(argument, rest, symbol.gauge)),
            (steps, &[only]) => self.measure(only, steps, symbol.gauge),
            _ => 0,
        }
    }

    /// The function of each call, unless it is one of the library's recursions.
    fn own_lambdas(&self) -> impl Iterator<Item = LambdaId> {
        self.trace.calls.iter().filter_map(|call| match call.callee {
            Callee::Lambda(id) => Some(id).filter(|&id| {
                let lambda = &self.subject.program.lambdas[id];
                lambda.file == 0 || lambda.siblings.is_empty()
            }),
            _ => None,
        })
    }

    /// The greatest of a measure over all the values of the run.
    fn peak(&self, symbol: &Symbol) -> i64 {
        let numbers = self.trace.numbers.iter().filter(|_| symbol.steps.is_empty());
        let numbers = numbers.map(|&number| match symbol.gauge {
            Gauge::High => number,
            Gauge::Low => -number,
            _ => 0,
        });
        let sizes =
            self.heap().values().map(|value| self.measure(value, &symbol.steps, symbol.gauge));
        greatest(sizes.chain(numbers))
    }

    fn merged(&self, kind: Kind) -> i64 {
        let calls = self.trace.calls.iter();
        match kind {
            Kind::Calls if self.calls_stored_closures() => self.own_lambdas().count() as i64,
            Kind::Calls => calls.filter(|call| call.lender.is_some()).count() as i64,
            Kind::Turns => self.turns(None),
            Kind::Steps => calls.map(|call| call.steps).sum(),
            _ => {
                let sizes = self.heap().values().map(|value| greatest_measure(self.heap(), value));
                greatest(sizes.chain(self.trace.numbers.iter().map(|number| number.abs())))
            }
        }
    }

    fn recursion(&self, call: &Call) -> Option<Recursion> {
        let Callee::Lambda(id) = call.callee else { return None };
        let lambda = &self.subject.program.lambdas[id];
        if let Some(&(_, first)) = lambda.siblings.first() {
            return Some(Recursion::Local(first));
        }
        let groups = &self.subject.summaries.groups;
        (self.subject.program.definitions[lambda.owner].lambda() == Some(id))
            .then(|| groups.iter().position(|group| group.contains(&lambda.owner)))?
            .map(Recursion::TopLevel)
    }

    /// The most recursive calls below one entry, of the recursions that are called at a place. If none is,
    /// of any recursion: the place is that of only one of its calls.
    fn turns(&self, place: Option<Span>) -> i64 {
        let calls = &self.trace.calls;
        let recursions: Vec<_> = calls.iter().map(|call| self.recursion(call)).collect();
        let mut entries: Vec<usize> = (0..calls.len()).collect();
        let mut wanted = Vec::new();
        for (number, call) in calls.iter().enumerate() {
            let Callee::Lambda(id) = call.callee else { continue };
            let is_own = self.subject.program.lambdas[id].file == 0;
            let is_same = |&other: &usize| {
                recursions[other] == recursions[number]
                    && (is_own || calls[other].place == call.place)
            };
            let mut payers = std::iter::successors(call.payer(), |&other| calls[other].payer());
            if let Some(outer) = recursions[number].and_then(|_| payers.find(is_same)) {
                entries[number] = entries[outer];
            }
            if Some(call.place) == place && recursions[number].is_some() {
                wanted.push((recursions[number], Some(call.place).filter(|_| !is_own)));
            }
        }
        let is_wanted = |number: usize| {
            let fits = |&(recursion, place): &(_, Option<Span>)| {
                recursion == recursions[number]
                    && place.is_none_or(|own| own == calls[number].place)
            };
            wanted.is_empty() || wanted.iter().any(fits)
        };
        let repeated = (0..calls.len()).filter(|&number| entries[number] != number);
        most_alike(repeated.filter(|&number| is_wanted(number)).map(|number| entries[number]))
    }

    /// The most steps of one call at a place, or of the function that is defined there. Without such a
    /// call, those of the whole run.
    fn steps(&self, place: Span, about: &About) -> i64 {
        let calls = &self.trace.calls;
        let mut totals: Vec<i64> = calls.iter().map(|call| call.steps).collect();
        for (number, call) in calls.iter().enumerate().rev() {
            if let Some(payer) = call.payer() {
                totals[payer] += totals[number];
            }
        }
        let program = self.subject.program;
        let is_meant = |call: &Call| match (about, &call.callee) {
            (About::Function, Callee::Lambda(id)) => {
                program.definitions[program.lambdas[*id].owner].header.span == place
            }
            (_, Callee::Partial) => false,
            _ => call.place == place,
        };
        let meant = calls.iter().zip(&totals).filter(|(call, _)| is_meant(call));
        meant.map(|(_, &total)| total).max().unwrap_or(totals[0])
    }
}

fn object(value: Value) -> Option<u32> {
    if let Value::Object(place) = value { Some(place) } else { None }
}
