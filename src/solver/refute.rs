//! Looks for sizes at which the rules contradict a declared claim.
//!
//! Only real rewritings count: a callee's bounds are not used, and a path through an unknown
//! value is dropped.

use rustc_hash::FxHashMap;

use super::{Budget, RuleSummary};
use crate::algebra::{Condition, Number, Size};
use crate::budget::Deadline;
use crate::guess::{Hints, Point, Space};
use crate::limits;
use crate::rewriting::{
    Callee, Claim, Evaluator, Fresh, Function, FunctionId, Origin, Side, Step, Tail, Thoroughness,
    link, reachable,
};

#[derive(Debug)]
pub(crate) struct Violation {
    /// A place in the list of claims.
    pub claim: usize,
    pub point: Point,
    pub actual: Number,
    pub origin: Origin,
}

pub(crate) fn refute(
    functions: &[Function],
    summaries: &[RuleSummary],
    id: FunctionId,
    claims: &[Claim],
    deadline: Deadline,
) -> Option<Violation> {
    let callee = |callee: FunctionId| {
        let summary = &summaries[callee];
        let exact = (0..functions[callee].results.len())
            .all(|index| summary.knowledge.exact(index).is_some());
        if summary.total && exact {
            Callee::Known(&summary.knowledge, Vec::new())
        } else {
            Callee::Keep
        }
    };
    let linked = |id: FunctionId| {
        (id, link(&functions[id].body, functions, &callee, &mut Fresh(functions[id].variables)))
    };
    let bodies: FxHashMap<_, _> = reachable(functions, &[id]).into_iter().map(linked).collect();
    let mut evaluator =
        Evaluator::new(functions, |id| &bodies[&id], Thoroughness::Witness, deadline);

    let mut numbers = Vec::new();
    let mut note = |size: &Size| note_numbers(size, &mut numbers);
    for claim in claims {
        note(&claim.bound);
        claim.when.each_size(&mut note);
    }
    for claim in &summaries[id].knowledge.claims {
        note(&claim.bound);
    }
    bodies[&id].each_block(&mut |block| {
        for step in &block.steps {
            if let Step::Define(_, value) = step {
                note(value)
            }
        }
        if let Tail::If(condition, ..) = &block.tail {
            condition.each_size(&mut note);
        }
    });
    for point in points(&functions[id], &numbers, deadline) {
        let applicable: Vec<_> =
            claims.iter().enumerate().filter(|(_, claim)| claim.when.holds_at(&point)).collect();
        if evaluator.steps > 10 * Budget::FULL.sampling_steps || deadline.passed() {
            return None;
        }
        if applicable.iter().all(|(_, claim)| is_safe(claim, &summaries[id], &point)) {
            continue;
        }
        let arguments: Vec<Number> = point.iter().map(|&value| value.into()).collect();
        for (outcome, origin) in
            evaluator.traced(id, &arguments, 2 * limits::SAMPLE_STEPS).unwrap_or_default()
        {
            for &(number, claim) in &applicable {
                if let Some(actual) =
                    claim.target.value(&outcome).filter(|actual| breaks(actual, claim, &point))
                {
                    return Some(Violation { claim: number, point, actual, origin });
                }
            }
        }
    }
    None
}

fn breaks(actual: &Number, claim: &Claim, point: &[i64]) -> bool {
    if let Some(bound) = claim.bound.value_at(point) {
        return claim.side.relate(&actual.clone().into(), &bound.into()) == Condition::FALSE;
    }
    // An irrational bound is compared only where the gap is far wider than any rounding.
    let actual = actual.to_f64();
    let bound = claim
        .bound
        .approximate(&|variable| point.get(variable.index()).map(|&coordinate| coordinate.into()));
    approx::relative_ne!(actual, bound, epsilon = 1e-7, max_relative = 1e-9)
        && (claim.side != Side::Upper && actual < bound
            || claim.side != Side::Lower && actual > bound)
}

/// Whether the proved bounds already rule out a violation here.
fn is_safe(claim: &Claim, summary: &RuleSummary, point: &[i64]) -> bool {
    [Side::Lower, Side::Upper]
        .into_iter()
        .filter(|&side| claim.side == Side::Exact || claim.side == side)
        .all(|side| {
            let known = claim
                .target
                .single()
                .and_then(|index| summary.knowledge.bound(index, side)?.value_at(point));
            known.is_some_and(|value| !breaks(&value, claim, point))
        })
}

fn note_numbers(size: &Size, numbers: &mut Vec<i64>) {
    let mut own = |size: &Size| {
        numbers.extend(
            size.terms()
                .iter()
                .filter_map(|term| term.1.abs().ceil().to_i64())
                .filter(|coefficient| (4..1 << 40).contains(coefficient)),
        )
    };
    own(size);
    size.each_application(&mut |application| application.each_size(&mut own));
}

/// The usual pool, then far points: beside the numbers in the rules and claims, and doubling.
fn points(function: &Function, numbers: &[i64], deadline: Deadline) -> Vec<Point> {
    let arity = function.parameters.len();
    let space = Space::new(
        arity,
        (0..arity).map(|index| function.parameter(index)).collect(),
        0,
        deadline,
        Hints::default,
    );
    let beside = numbers
        .iter()
        .take(64)
        .flat_map(|&number| [number - 1, number, number + 1, number + 2, 2 * number + 2]);
    let mut far: Vec<i64> = beside.chain(0..=40).chain((6..=20).map(|power| 1 << power)).collect();
    far.sort();
    far.dedup();
    let mut points = space.points().to_vec();
    for value in far {
        points.push(Point::from_elem(value, arity));
        for (axis, rest) in (0..arity).flat_map(|axis| [(axis, 0), (axis, 1)]).filter(|_| arity > 1)
        {
            points.push((0..arity).map(|index| if index == axis { value } else { rest }).collect());
        }
    }
    points
}
