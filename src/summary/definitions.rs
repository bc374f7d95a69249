//! Walks a group of definitions from their start, and keeps what callers and reports need.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::blame::{Blame, Manner, Repeat, Repetition};
use super::brevity::{for_callers, shortened};
use super::calls::{Site, is_nameable};
use super::path::{Gauge, Kind, Root};
use super::polynomial::{Factor, Polynomial, Term};
use super::spending::Spent;
use super::terms::as_global;
use super::value::{Closure, Node, Value};
use super::walk::Position;
use super::walker::{Event, Walker};
use super::{Hot, Summaries, Summary, Trust};
use crate::core::Body;
use crate::limits;
use crate::measure::Cost;
use crate::syntax::tree::DefinitionId;

fn arguments(count: usize) -> Vec<Value> {
    (0..count).map(|index| Value::root(Root::Argument(index), false)).collect()
}

/// A summary for each of some functions that call one another, or for one value, where the walk stays within its budget.
pub(super) fn summarise(summaries: &Summaries, group: &[DefinitionId]) -> Vec<Option<Summary>> {
    let program = summaries.program;
    if let [id] = *group {
        return vec![alone(Walker::new(summaries, group), id)];
    }
    let mut walker = Walker::new(summaries, group);
    let mut frame = walker.top_frame(group[0]);
    frame.types = frame.types.chosen_by_caller(group, summaries);
    let lambdas = group.iter().filter_map(|&id| program.definitions[id].lambda());
    let closures: Vec<_> = lambdas.map(|lambda| walker.close(lambda, &frame)).collect();
    let solution = walker.solve(&closures, None, &Site::plain(&frame.caller));
    let trust = Arc::new(walker.notes.trust());
    let work = walker.work;
    let mut all = Vec::new();
    for (member, (&id, closure)) in group.iter().zip(&closures).enumerate() {
        let site = Site::plain(&walker.top_frame(id).caller);
        let result = walker.leave(&solution, member as u32, &arguments(closure.given.len()), &site);
        all.push(walker.finish(id, result, Some(trust.clone())));
        walker.work = work;
    }
    all
}

/// One function of a group that is too much to walk at once. Its calls of the others are quantities.
pub(super) fn apart(summaries: &Summaries, id: DefinitionId) -> Option<Summary> {
    let group = [id];
    let mut walker = Walker::new(summaries, &group);
    walker.is_apart = true;
    // A caller that walked it in place would come to the whole group.
    Some(Summary { work: usize::MAX, ..alone(walker, id)? })
}

fn alone(mut walker: Walker, id: DefinitionId) -> Option<Summary> {
    let Walker { summaries, group, .. } = walker;
    let definition = &summaries.program.definitions[id];
    let mut frame = walker.top_frame(id);
    if let Some(lambda) = definition.lambda() {
        frame.types = frame.types.chosen_by_caller(group, summaries);
        let function = Node::Closure(walker.close(lambda, &frame)).into();
        let count = summaries.program.lambdas[lambda].parameters.len();
        return walker.call_with_arguments(id, &function, count);
    }
    let Body::Value(expression, _) = &definition.body else { return None };
    let initial = walker.walk(expression, &mut frame, Position::Inner);
    let name = Value::root(Root::Global(id, frame.caller.place), true);
    let global = initial.as_ref().map(|value| as_global(value, name, limits::GLOBAL_PARTS));
    // What is inside a function is found where it is applied to its arguments.
    let kept = initial
        .map(|value| if matches!(value.node, Node::Closure(_)) { Value::scalar() } else { value });
    Some(Summary { result: global, ..walker.finish(id, kept, None)? })
}

/// A definition applied to so many arguments, where that is not how it is written.
pub(super) fn applied(summaries: &Summaries, id: DefinitionId, count: usize) -> Option<Summary> {
    let group = [id];
    let mut walker = Walker::new(summaries, &group);
    let mut function = walker.global(id, &walker.top_frame(id));
    if let Node::Closure(closure) = &function.node {
        let types = closure.types.chosen_by_caller(&group, summaries);
        function = Node::Closure(Closure { types, ..closure.clone() }).into();
    }
    if matches!(summaries.done(id), Some(None)) {
        return None;
    }
    walker.call_with_arguments(id, &function, count)
}

/// A term without the factors that only say how often unknown code runs a repetition.
fn essence(term: &Term) -> Term {
    let Some((inner, repeat)) = term.repeated().filter(|own| own.1.kind.is_avoidable()) else {
        return term.clone();
    };
    let belongs = |factor: &&Factor| {
        let is_inner = factor
            .blame
            .as_ref()
            .is_some_and(|own| own.place == inner.place || own.place == repeat.turns);
        is_inner
            || factor.symbol.kind().is_none_or(|kind| kind <= Kind::Mutable)
                && !factor.symbol.is_at_least_one()
    };
    Term::new(term.coefficient, term.factors.iter().filter(belongs).cloned().collect())
}

/// Whether an avoidable repetition concerns a function. One that lies wholly behind a single call does
/// only if a callee has it, and it grows with this function's own arguments.
fn is_its_business(hot: &Hot, id: DefinitionId) -> bool {
    let mut blames = hot.term.factors.iter().filter_map(|factor| factor.blame.as_ref());
    let via = blames.next().and_then(|blame| blame.via);
    let is_foreign = via.is_some() && blames.all(|blame| blame.via == via);
    let is_of_arguments =
        hot.term.factors.iter().all(|factor| matches!(factor.symbol.root, Root::Argument(_)));
    if hot.owner == id { !is_foreign || is_of_arguments } else { is_of_arguments }
}

impl Walker<'_, '_> {
    fn call_with_arguments(
        &mut self,
        id: DefinitionId,
        function: &Value,
        count: usize,
    ) -> Option<Summary> {
        let arguments: Vec<_> = arguments(count).into_iter().map(Some).collect();
        let result = self.apply_plainly(function, &arguments, &self.top_frame(id).caller);
        self.finish(id, result, None)
    }

    fn finish(
        &mut self,
        id: DefinitionId,
        result: Option<Value>,
        trust: Option<Arc<Trust>>,
    ) -> Option<Summary> {
        let location = self.top_frame(id).caller;
        let spent = if result.is_some() { self.state.spent.clone() } else { self.ended.clone() };
        let stack = self.stack.whole();
        let own_trust = trust.clone().unwrap_or_else(|| self.notes.trust().into());
        let work = self.work;
        // A caller that does not walk it again lets go of what it returns.
        let gives_identities = result.as_ref().is_some_and(|value| value.has_identities);
        if let Some(value) = &result {
            self.let_go(value, &location);
        }
        self.release(&location);
        let writes = self.log.writes(0);
        let is_unsafe = self.notes.overwrites
            || self.notes.changes_types && self.notes.compares_any_type
            || self.notes.casts && writes.names_any();
        if self.is_exhausted() || is_unsafe {
            return None;
        }
        let with_result =
            if result.is_some() { self.state.spent.clone() } else { Spent::unreached() };
        let mut all_steps = with_result.whole();
        all_steps.join(&self.ended.whole());
        let mut hot = self.hot_terms(id, Cost::Steps, &all_steps, result.as_ref());
        let returning = spent.whole();
        for own in &mut hot {
            own.is_on_return =
                returning.terms().iter().any(|term| Hot::key_of(term, own.cost) == own.key());
        }
        hot.extend(self.hot_terms(id, Cost::Stack, &self.stack.whole(), None));
        let entries = self
            .state
            .store
            .entries
            .iter()
            .filter(|entry| result.is_some() && is_nameable(&entry.cell));
        let reads_state = self.log.events.iter().any(|event| match event {
            Event::Read(entry) => !entry.cell.is_private(),
            other => matches!(other, Event::ReadShared),
        });
        let summary = Summary {
            steps: shortened(&spent.whole()),
            frames: shortened(&stack),
            trust_for_callers: if gives_identities && trust.is_none() {
                self.notes.trust().into()
            } else {
                own_trust.clone()
            },
            trust: own_trust,
            hot,
            may_branch_endlessly: self.notes.branches,
            steps_for_callers: for_callers(&with_result.whole(), &location),
            raising: self.ended.is_reached().then(|| for_callers(&self.ended.whole(), &location)),
            stack: self.stack.map(|own| for_callers(own, &location)),
            exception: Node::AtMost(self.log.exception(0).measure(&[], Gauge::Size).map(shortened))
                .into(),
            entries: entries.cloned().collect(),
            result,
            writes,
            reads_state,
            lent_writes: self.notes.lent_writes.clone(),
            calls_stored: self.notes.stored_calls > 0,
            called_arguments: self.notes.called_arguments,
            gives_identities,
            compares_any_type: self.notes.compares_any_type,
            work,
        };
        Some(summary)
    }

    /// The terms of a cost that may be findings: for each repetition its greatest, and the greatest of the rest.
    fn hot_terms(
        &self,
        id: DefinitionId,
        cost: Cost,
        bound: &Polynomial,
        result: Option<&Value>,
    ) -> Vec<Hot> {
        let least = if cost == Cost::Stack { 1 } else { 2 };
        let mut terms: Vec<&Term> =
            bound.terms().iter().filter(|term| term.degree() >= least).collect();
        // The plainest term that shows a repetition is the one to read.
        terms.sort_by_cached_key(|term| {
            let kind = term.repeated().map(|own| own.1.kind);
            (
                std::cmp::Reverse(kind.filter(|kind| kind.is_avoidable())),
                term.degree(),
                std::cmp::Reverse(term.factors.len()),
            )
        });
        let mut all: Vec<Hot> = Vec::new();
        let mut keys = FxHashSet::default();
        let mut repeated = FxHashSet::default();
        let mut notes = 0;
        for term in terms {
            let mut hot = Hot {
                cost,
                term: essence(term),
                owner: id,
                is_size_of_result: false,
                is_on_return: true,
            };
            let Some(key) = hot.key() else { continue };
            let is_note = !term.repeated().is_some_and(|own| own.1.kind.is_avoidable());
            if !keys.insert(key) || is_note && notes >= limits::NOTES {
                continue;
            }
            hot.owner = self.owner(id, &hot);
            if !is_note && !is_its_business(&hot, id) {
                continue;
            }
            let via = term.repeated().and_then(|own| own.0.via);
            // Loops within one another may all repeat one operation. It is one thing to mend.
            if !is_note && !repeated.insert((key.1, via, hot.owner)) {
                continue;
            }
            let may_build_result = |(blame, repeat): (&Blame, Repeat)| {
                repeat.kind == Repetition::Searched && blame.manner != Manner::Search
            };
            if term.repeated().is_some_and(may_build_result) && hot.owner == id {
                let size =
                    result.map(|value| value.measure(&[], Gauge::Size).whole()).unwrap_or_default();
                hot.is_size_of_result =
                    size.terms().iter().any(|own| hot.term.quotient(own).is_some());
            }
            notes += usize::from(is_note && hot.owner == id);
            if is_note && hot.owner != id && !all.is_empty() {
                continue;
            }
            all.push(hot);
        }
        all
    }

    /// The definition that has a term as its own: the callee that it comes from, or the one of the group
    /// that it is written in.
    fn owner(&self, id: DefinitionId, hot: &Hot) -> DefinitionId {
        let Some(key) = hot.key() else { return id };
        let callees = self.notes.inlined.iter().chain(&self.notes.used);
        let has_it = |own: &&Hot| own.cost == hot.cost && own.key() == Some(key);
        if let Some(inherited) = callees.flat_map(|callee| &callee.hot).find(has_it) {
            return inherited.owner;
        }
        let named =
            hot.term.repeated().map(|own| own.1.owner).filter(|own| !self.group.contains(own));
        let holds = |member: &&DefinitionId| {
            let header = &self.summaries.program.definitions[**member].header;
            header.file == key.0.file
                && (header.span.start..header.span.end).contains(&key.0.span.start)
        };
        named.or(self.group.iter().find(holds).copied()).unwrap_or(if self.group.len() > 1 {
            self.group[0]
        } else {
            id
        })
    }
}
