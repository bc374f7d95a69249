//! Bounds the size of a part of a value, from how the value was made.
//!
//! The sum of the lengths of the strings in `"ab" :: names` is `2 + total(names)`: the step `Every`
//! adds up over the items and the rest of a sequence.

use std::sync::PoisonError;

use super::bound::Bound;
use super::brevity::{is_unwieldy, merged};
use super::clock;
use super::path::{ARRAY_ELEMENT, About, Gauge, Kind, Place, Quantity, Root, Step, Steps, Symbol};
use super::polynomial::Polynomial;
use super::substitution::Substitution;
use super::value::{Age, Node, Value};
use crate::limits;

/// The greatest size of a part of a value that was lost at some place.
pub(super) fn peak(place: Place, about: About, gauge: Gauge) -> Bound {
    Symbol::new(Root::Quantity(Quantity { kind: Kind::Peak, place, about }), &[], gauge).into()
}

fn joined(first: &[Step], rest: &[Step]) -> Steps {
    first.iter().chain(rest).cloned().collect()
}

fn sum(bounds: impl IntoIterator<Item = Bound>) -> Bound {
    bounds.into_iter().fold(Bound::default(), |all, next| all.plus(&next))
}

/// The same path with no regard to the order of a list's elements: a list holds all that its tail does.
pub(super) fn unordered(steps: &[Step]) -> Steps {
    let loose = |step: &Step| if *step == Step::Head { Step::Element } else { step.clone() };
    steps.iter().filter(|step| **step != Step::Tail).map(loose).collect()
}

/// A size that is to be multiplied by others must be short. `None` if it cannot be made so.
fn brief(size: Bound) -> Option<Bound> {
    let is_long = |own: &Polynomial| own.terms().len() > limits::QUANTITIES + 1;
    let size = if size.alternatives().iter().any(is_long) { size.map(merged) } else { size };
    let is_short = |own: &Polynomial| {
        !is_unwieldy(own, 2 * limits::READABLE_TERMS) && own.degree() <= limits::STEEPEST_TERM / 2
    };
    size.alternatives().iter().all(is_short).then_some(size)
}

/// A symbol, or where its path is too long a greater one.
fn symbol(root: &Root, steps: &[Step], gauge: Gauge) -> Bound {
    let own = Symbol::new(root.clone(), steps, gauge);
    if steps.len() <= limits::PATH_STEPS {
        return own.into();
    }
    let (kept, cut) = steps.split_at(limits::PATH_STEPS);
    let is_mutable = cut.iter().any(|step| matches!(step, Step::Content(_)));
    if gauge.counts_parts() && !is_mutable {
        Symbol::new(root.clone(), kept, Gauge::Size).into()
    } else {
        peak(Place::NOWHERE, About::Code, gauge)
    }
}

impl Value {
    pub fn measure(&self, steps: &[Step], gauge: Gauge) -> Bound {
        match &self.node {
            Node::Root(root) => return symbol(root, steps, gauge),
            Node::Part(whole, step) => {
                return whole.measure(&joined(std::slice::from_ref(step), steps), gauge);
            }
            Node::Scalar if gauge == Gauge::Size => return Bound::default(),
            _ => {}
        }
        let measured = || self.measured.lock().unwrap_or_else(PoisonError::into_inner);
        let question = (Steps::from(steps), gauge);
        if let Some(known) = measured().get(&question) {
            return known.clone();
        }
        clock::check();
        let found = stacker::maybe_grow(limits::STACK_BYTES / 16, limits::STACK_BYTES, || {
            let measure = || self.measure_anew(steps, gauge).and_then(brief);
            if self.born == Age::GLOBAL { clock::uncounted(measure) } else { measure() }
        });
        let found = found.unwrap_or_else(|| peak(Place::NOWHERE, About::Code, gauge));
        measured().insert(question, found.clone());
        found
    }

    /// `None` if the question does not fit the value.
    fn measure_anew(&self, steps: &[Step], gauge: Gauge) -> Option<Bound> {
        let whole = |value: &Self| value.measure(&[], Gauge::Size);
        Some(match (&self.node, steps) {
            (Node::Either(all), _) => {
                Bound::greatest(all.iter().map(|value| value.measure(steps, gauge)))
            }
            (Node::Outside(value, _) | Node::Sealed(value), _) => value.measure(steps, gauge),
            (Node::Global(name, value), _) => {
                let named = name.measure(steps, gauge);
                let is_mutable = steps.iter().any(|step| matches!(step, Step::Content(_)));
                let initial = (!is_mutable).then(|| value.measure(steps, gauge));
                initial.filter(|bound| bound.whole().is_constant()).unwrap_or(named)
            }
            (Node::Substituted(value, actual), _) => actual.in_size(&match **actual {
                Substitution::Call { .. } => clock::uncounted(|| value.measure(steps, gauge)),
                Substitution::Entry { .. } => value.measure(steps, gauge),
            }),
            (Node::Solved(value, flow, reading), _) => {
                flow.read(&value.measure(steps, gauge), *reading)
            }
            (Node::AtMost(size), _) => {
                let is_mutable = steps.iter().any(|step| matches!(step, Step::Content(_)));
                (gauge.counts_parts() && !is_mutable).then(|| size.clone())?
            }
            (Node::IfInteger(value), []) if !gauge.counts_parts() => value.measure(steps, gauge),
            (Node::IfInteger(_), _) => Bound::default(),
            (Node::Cell(cell), [_, ..]) => {
                peak(cell.place, About::Field(cell.field.clone()), gauge)
            }
            (Node::Tuple(parts), [Step::Field(index, width), rest @ ..]) => parts
                .get(*index as usize)
                .filter(|_| parts.len() == *width as usize)?
                .measure(rest, gauge),
            (Node::Construct(own, Some(payload)), [Step::Payload(name), rest @ ..])
                if own.name == *name =>
            {
                payload.measure(rest, gauge)
            }
            (Node::Construct(..), [Step::Payload(_), ..]) => Bound::default(),
            (Node::Sequence(..) | Node::Repeat(..) | Node::Slice(..), _) => {
                self.measure_sequence(&unordered(steps), gauge)?
            }
            (Node::Array(list), []) => list.measure(&[], Gauge::Length),
            (Node::Array(list), [first, Step::Content(_), rest @ ..]) => {
                list.measure(&joined(std::slice::from_ref(first), rest), gauge)
            }
            (Node::Elements(array), _) => {
                let content = Step::Content(ARRAY_ELEMENT.into());
                match (unordered(steps).split_first(), gauge) {
                    (Some((first, rest)), _) => {
                        array.measure(&joined(&[first.clone(), content], rest), gauge)
                    }
                    (None, Gauge::Size) => array
                        .measure(&[], Gauge::Length)
                        .plus(&array.measure(&[Step::Every, content], gauge)),
                    (None, _) => array.measure(&[], gauge),
                }
            }
            (Node::Linear(linear), []) if !gauge.counts_parts() => linear.measure(gauge),
            (Node::Operation(operation, operands), []) if !gauge.counts_parts() => {
                operation.measure(operands, gauge)
            }
            (Node::Tuple(parts), []) if gauge == Gauge::Size => sum(parts.iter().map(whole)),
            (Node::Construct(_, Some(payload)), []) if gauge == Gauge::Size => {
                whole(payload).plus(&1.into())
            }
            (_, []) if gauge == Gauge::Size => Bound::default(),
            _ => return None,
        })
    }

    fn measure_sequence(&self, steps: &[Step], gauge: Gauge) -> Option<Bound> {
        let high = |number: &Self| number.measure(&[], Gauge::High);
        Some(match (&self.node, steps) {
            (_, []) if !gauge.counts_parts() => return None,
            (Node::Sequence(items, rest), []) => {
                let inside = items.iter().filter(|_| gauge == Gauge::Size).chain(rest);
                sum(inside.map(|value| value.measure(&[], gauge)))
                    .plus(&(items.len() as u64).into())
            }
            (Node::Sequence(items, rest), [first @ (Step::Element | Step::Every), inner @ ..]) => {
                let items = items.iter().map(|item| item.measure(inner, gauge));
                let all = items.chain(rest.iter().map(|list| list.measure(steps, gauge)));
                if *first == Step::Every { sum(all) } else { Bound::greatest(all) }
            }
            (Node::Repeat(count, element), []) if gauge == Gauge::Size => {
                high(count).times(&element.measure(&[], gauge).plus(&1.into()))
            }
            (Node::Repeat(count, _), []) => high(count),
            (Node::Repeat(_, element), [Step::Element, inner @ ..]) => {
                element.measure(inner, gauge)
            }
            (Node::Repeat(count, element), [Step::Every, inner @ ..]) => {
                high(count).times(&element.measure(inner, gauge))
            }
            (Node::Slice(count, whole), []) if gauge != Gauge::Size => {
                whole.measure(&[], gauge).better(high(count))
            }
            (Node::Slice(_, whole), _) => whole.measure(steps, gauge),
            _ => return None,
        })
    }
}
