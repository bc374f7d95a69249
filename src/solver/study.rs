//! The samples of some results of a group, taken on demand and kept.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Budget, Request, SampleSource, Settings};
use crate::algebra::{Condition, Number, Operator, Size, Variable};
use crate::budget::{Deadline, Exhausted, Statistics};
use crate::guess::{Hints, Point};
use crate::limits;
use crate::rewriting::{
    Block, Evaluator, Function, FunctionId, ResultValues, Slice, Step, Tail, Thoroughness,
};

type Sample = Result<Rc<[ResultValues]>, Exhausted>;

enum Supplier<'a> {
    Rules(Box<Evaluator<'a>>),
    Runs(&'a dyn SampleSource),
}

pub(super) struct Study<'a> {
    members: &'a [FunctionId],
    /// By member; only those that take part.
    pub slices: &'a FxHashMap<usize, Slice>,
    pub has_choice: bool,
    pub deadline: Deadline,
    source: RefCell<Supplier<'a>>,
    table: RefCell<FxHashMap<(usize, Point), Sample>>,
    pub work: RefCell<FxHashMap<usize, Statistics>>,
    /// The first limit that a sample ran into.
    pub exhausted: Cell<Option<Exhausted>>,
    failures: Cell<u32>,
    sampling_steps: u64,
    longest: Cell<u64>,
}

impl<'a> Study<'a> {
    pub fn new(
        functions: &'a [Function],
        members: &'a [FunctionId],
        slices: &'a FxHashMap<usize, Slice>,
        Settings { runner, budget, .. }: Settings<'a>,
        deadline: Deadline,
    ) -> Self {
        let body = move |id| {
            &slices[&members.binary_search(&id).expect("linked rules call only members")].body
        };
        let thoroughness = if budget == Budget::RUNNING_TIME {
            Thoroughness::Sketch
        } else {
            Thoroughness::Sample
        };
        let source = runner.map_or_else(
            || Supplier::Rules(Box::new(Evaluator::new(functions, body, thoroughness, deadline))),
            Supplier::Runs,
        );
        Self {
            members,
            slices,
            has_choice: slices.values().any(|slice| slice.body.has_choice()),
            deadline,
            source: RefCell::new(source),
            table: RefCell::default(),
            work: RefCell::default(),
            exhausted: Cell::new(None),
            failures: Cell::new(0),
            sampling_steps: budget.sampling_steps,
            longest: Cell::new(0),
        }
    }

    pub fn sample(&self, member: usize, point: &[i64]) -> Sample {
        let key = (member, Point::from(point));
        if let Some(known) = self.table.borrow().get(&key) {
            return known.clone();
        }
        let sample =
            if self.deadline.passed() { Err(Exhausted::Time) } else { self.take(member, point) };
        if let Err(reason) = sample {
            self.exhausted.set(self.exhausted.get().or(Some(reason)));
            self.failures.set(self.failures.get() + u32::from(reason != Exhausted::Numbers));
        }
        self.table.borrow_mut().insert(key, sample.clone());
        sample
    }

    /// Each failure halves the budget of later samples, so that endless rules cost little.
    fn take(&self, member: usize, point: &[i64]) -> Sample {
        let cut =
            |steps: u64| (steps >> self.failures.get().min(32)).max(limits::LEAST_SAMPLE_STEPS);
        let function = self.members[member];
        let mut work = self.work.borrow_mut();
        let work = work.entry(member).or_default();
        let before = work.steps;
        work.samples += 1;
        let sample = match &mut *self.source.borrow_mut() {
            Supplier::Rules(evaluator) => {
                let spent = evaluator.steps;
                let distance =
                    point.iter().map(|value| value.unsigned_abs().min(1 << 20)).sum::<u64>()
                        + self.slices.len() as u64;
                let left =
                    (self.sampling_steps + 400 * self.slices.len() as u64).saturating_sub(spent);
                let budget =
                    cut((limits::SAMPLE_STEPS / 10 + 32 * distance).min(limits::SAMPLE_STEPS))
                        .min(left);
                let arguments: smallvec::SmallVec<[Number; 4]> =
                    point.iter().map(|&value| value.into()).collect();
                let sample = evaluator.call(function, &arguments, budget);
                work.steps += evaluator.steps - spent;
                sample
            }
            Supplier::Runs(runner) => {
                let steps = cut((200 * self.longest.get()).clamp(2_000_000, limits::RUN_STEPS));
                runner
                    .run(
                        Request {
                            function,
                            point,
                            variety: self.has_choice,
                            steps,
                            deadline: self.deadline,
                        },
                        work,
                    )
                    .map(Rc::from)
            }
        };
        if sample.is_ok() {
            self.longest.set(self.longest.get().max(work.steps - before));
        }
        sample
    }

    /// Whether a call returns; a sample that outruns its steps counts as one that does not.
    pub fn returns(&self, member: usize, point: &[i64]) -> Option<bool> {
        match self.sample(member, point) {
            Ok(outcomes) => Some(!outcomes.is_empty()),
            Err(reason) => (reason == Exhausted::Steps).then_some(false),
        }
    }

    /// The points sampled so far for a member and those in `also`, nearest the origin first.
    pub fn points(&self, member: usize, also: &[Point]) -> Vec<Point> {
        let mut points: Vec<_> = self
            .table
            .borrow()
            .keys()
            .filter(|key| key.0 == member)
            .map(|key| key.1.clone())
            .collect();
        points.extend_from_slice(also);
        points.sort_by_cached_key(|point| {
            (
                point.iter().any(|&value| value < 0),
                point.iter().map(|value| value.abs()).sum::<i64>(),
                point.clone(),
            )
        });
        points.dedup();
        points
    }

    /// In a small group, each member's guards are hints for the others too.
    pub fn hints(&self, member: usize) -> Hints {
        let mut hints = Hints { has_choice: self.has_choice, ..Hints::default() };
        let mut others: Vec<_> = if self.slices.len() <= 8 {
            self.slices.keys().copied().filter(|&other| other != member).collect()
        } else {
            Vec::new()
        };
        others.sort();
        for member in [member].into_iter().chain(others) {
            gather(&self.slices[&member].body, &mut hints);
        }
        hints
    }
}

fn gather(body: &Block, hints: &mut Hints) {
    let mut definitions: FxHashMap<Variable, Size> = FxHashMap::default();
    let mut conditions = Vec::new();
    let mut sizes = Vec::new();
    let mut calls = Vec::new();
    body.each_block(&mut |block| {
        for step in &block.steps {
            let expanded = |size: &Size| {
                Some(size.substitute(&|variable| definitions.get(&variable).cloned()))
                    .filter(|expansion| expansion.weight() < 200)
            };
            match step {
                Step::Define(variable, value) => {
                    let value = expanded(value);
                    sizes.extend(value.clone().map(|definition| (definition, false)));
                    definitions.extend(value.map(|definition| (*variable, definition)));
                }
                Step::Pick(_, lower, upper) => sizes
                    .extend(lower.iter().chain(upper).filter_map(expanded).map(|end| (end, true))),
                Step::Call(call) => {
                    let arguments: Vec<_> = call.arguments.iter().filter_map(expanded).collect();
                    calls.push(arguments.clone());
                    sizes.extend(arguments.into_iter().map(|argument| (argument, true)));
                }
                Step::Require(condition) => conditions.push(condition.clone()),
                Step::Assert(..) | Step::Know(_) | Step::Bind(..) => {}
            }
        }
        match &block.tail {
            Tail::If(condition, ..) => conditions.push(condition.clone()),
            Tail::Return(results, _) => {
                sizes.extend(results.iter().map(|result| (result.clone(), false)))
            }
            _ => {}
        }
    });
    for (size, is_argument) in sizes {
        for term in
            size.atoms().filter(|atom| atom.application().is_some()).cloned().map(Size::from)
        {
            if !is_argument && term.present().is_true() && !hints.terms.contains(&term) {
                hints.terms.push(term);
            }
        }
        size.each_application(&mut |application| {
            conditions.extend(application.selector());
            let divisor = match application.operator {
                Operator::Floor if is_argument => {
                    Size::content(application.arguments[0].terms()).denominator().to_i64()
                }
                Operator::FloorLog | Operator::CeilLog => application.arguments[1].as_i64(),
                _ => None,
            };
            hints.divisors.extend(
                divisor.filter(|divisor| {
                    (2..=16).contains(divisor) && !hints.divisors.contains(divisor)
                }),
            );
        });
    }
    conditions.reverse();
    while let Some(condition) = conditions.pop() {
        match condition.substitute(&|variable| definitions.get(&variable).cloned()) {
            Condition::Compare(relation, size) => hints.add_comparison(relation, &size),
            Condition::All(parts) | Condition::Any(parts) => conditions.extend(parts),
            Condition::Constant(_) => {}
        }
    }
    let guards = hints.cuts.clone();
    for race in calls.iter().take(4).flat_map(|arguments| races(&guards, arguments)) {
        if let Condition::Compare(relation, size) = race {
            hints.add_comparison(relation, &size);
        }
    }
}

/// For two guards that a call moves towards at fixed speeds, the line on which they are reached together.
fn races(cuts: &[(Size, i64)], arguments: &[Size]) -> Vec<Condition> {
    let mut moving: Vec<(Size, Number)> = Vec::new();
    for (form, threshold) in cuts
        .iter()
        .filter(|(form, _)| !form.mentions(&|variable| variable.index() >= arguments.len()))
    {
        let is_new =
            moving.len() < 3 && moving.iter().all(|(known, _)| known.without_constant() != *form);
        let Some(speed) =
            (&form.at(arguments) - form).as_constant().filter(|speed| is_new && !speed.is_zero())
        else {
            continue;
        };
        // Falling, the last step is taken from the threshold; rising, from just below it.
        let end = if speed.is_negative() {
            &Number::from(*threshold) + &speed
        } else {
            Number::from(*threshold)
        };
        moving.push((form - &end.into(), speed));
    }
    let pairs = moving
        .iter()
        .enumerate()
        .flat_map(|(place, a)| moving[place + 1..].iter().map(move |b| (a, b)));
    pairs.map(|(a, b)| Condition::at_least(&a.0.scale(&b.1), &b.0.scale(&a.1))).collect()
}
