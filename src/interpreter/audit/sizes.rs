//! Measures a real value as a summary's symbol says.

use crate::interpreter::value::{Facet, Heap, Object, Value};
use crate::summary::{Gauge, Step};

/// What an open value has turned out to be; any other value itself.
fn formed(heap: &Heap, value: Value) -> Value {
    facet(heap, value, |facet| matches!(facet, Facet::Sequence(_))).unwrap_or(value)
}

fn facet(heap: &Heap, value: Value, is_it: impl Fn(&Facet) -> bool) -> Option<Value> {
    let Object::Open(open) = heap.object(value)? else { return None };
    open.facets.iter().find(|(own, _)| is_it(own)).map(|(_, seen)| heap.content(*seen))
}

/// A path that does not fit the value measures 0.
pub(super) fn measure(heap: &Heap, value: Value, steps: &[Step], gauge: Gauge) -> i64 {
    let Some((step, rest)) = steps.split_first() else {
        let number = heap.as_integer(value).unwrap_or(0);
        return match gauge {
            Gauge::Length | Gauge::Characters => {
                heap.length(formed(heap, value)).unwrap_or(0) as i64
            }
            Gauge::Size => size(heap, value, false),
            Gauge::High => number.max(0),
            Gauge::Low => (-number).max(0),
        };
    };
    let inner = |part| measure(heap, part, rest, gauge);
    let items = || heap.items(formed(heap, value)).unwrap_or_default().into_iter();
    let part = match (step, heap.object(value)) {
        (Step::Every, _) => return items().map(inner).sum(),
        (Step::Element, _) => return items().map(inner).max().unwrap_or(0),
        (Step::Head, _) => items().next(),
        (Step::Tail, _) => heap.split(formed(heap, value)).map(|(_, tail)| tail),
        (Step::Content(_), _) => Some(heap.content(value)),
        (Step::Field(place, _), Some(Object::Tuple(parts))) => parts.get(*place as usize).copied(),
        (Step::Field(place, _), Some(Object::Closure(_, captured, given))) => {
            let held = captured.iter().copied().map(Some).chain(given.iter().copied());
            held.into_iter().nth(*place as usize).flatten()
        }
        (Step::Field(place, _), _) => {
            facet(heap, value, |own| *own == Facet::Part(*place as usize))
        }
        (Step::Named(name), _) => facet(heap, value, |own| *own == Facet::Field(name.clone())),
        (Step::Payload(name), Some(Object::Constructed(own, argument))) => {
            argument.filter(|_| own.name == *name)
        }
        (Step::Payload(name), _) => facet(heap, value, |own| *own == Facet::Argument(name.clone())),
    };
    part.map_or(0, inner)
}

/// The values that one holds, and the cells or constructors that hold them.
fn parts(heap: &Heap, value: Value, with_mutable: bool) -> (Vec<Value>, i64) {
    match heap.object(value) {
        Some(Object::Tuple(parts)) => (parts.to_vec(), 0),
        Some(Object::Cell(content)) if with_mutable => (vec![*content], 0),
        Some(Object::Closure(_, captured, given)) if with_mutable => {
            (captured.iter().chain(given.iter().flatten()).copied().collect(), 0)
        }
        Some(Object::Sequence(items)) if !with_mutable => (Vec::new(), items.len() as i64),
        Some(Object::Open(open)) => {
            let constructors = open.facets.iter().filter(|own| matches!(own.0, Facet::Argument(_)));
            let seen = open.facets.iter().map(|(_, seen)| heap.content(*seen));
            (seen.collect(), constructors.count() as i64)
        }
        _ => {
            let items = heap.items(value).unwrap_or_default();
            let count = items.len() as i64;
            (items, count)
        }
    }
}

/// The sum of a number over a value and all that it holds. A cycle is not followed round.
fn total(
    heap: &Heap,
    value: Value,
    with_mutable: bool,
    count: &impl Fn(Value, i64) -> i64,
    around: &mut Vec<Value>,
) -> i64 {
    let (inner, holders) = parts(heap, value, with_mutable);
    let mut sum = count(value, holders);
    if !inner.is_empty() && !around.contains(&value) {
        around.push(value);
        for part in inner {
            sum += total(heap, part, with_mutable, count, around);
        }
        around.pop();
    }
    sum
}

pub(super) fn size(heap: &Heap, value: Value, with_mutable: bool) -> i64 {
    total(heap, value, with_mutable, &|_, holders| holders, &mut Vec::new())
}

/// No less than any measure of any part of a value: its whole size, or the sum of its integers.
pub(super) fn greatest_measure(heap: &Heap, value: Value) -> i64 {
    let number = |part, _| heap.as_integer(part).map_or(0, i64::abs);
    size(heap, value, true).max(total(heap, value, true, &number, &mut Vec::new()))
}
