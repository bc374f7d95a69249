//! Rewrites calls to their values: exactly, with a memo table, on a stack of its own.
//!
//! A body is run until it needs calls that are not in the table. Those go on the stack, and the
//! body is run again when they are done.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Block, Call, Function, FunctionId, Origin, Step, Tail};
use crate::algebra::{NoValue, Number, Size, Variable};
use crate::budget::{Deadline, Exhausted};
use crate::limits;

/// One way for a call to return: a value or a blank for each result.
pub(crate) type ResultValues = SmallVec<[Option<Number>; 2]>;

type Key = (FunctionId, SmallVec<[Number; 3]>);
type Found = Vec<(ResultValues, Origin)>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Thoroughness {
    /// Large sets of outcomes are cut to their extremes, and an unknown value is tried at a few places.
    Sample,
    /// As `Sample`, but a range is tried only at its ends and its middle.
    Sketch,
    /// As `Sample`, but a path through an unknown value is dropped: every outcome is a real one.
    Witness,
    /// Every outcome.
    Complete,
}

pub(crate) struct Evaluator<'a> {
    functions: &'a [Function],
    body: Box<dyn Fn(FunctionId) -> &'a Block + 'a>,
    thoroughness: Thoroughness,
    deadline: Deadline,
    /// `None` while the call waits for others.
    memo: FxHashMap<Key, Option<Rc<[ResultValues]>>>,
    values: Vec<Option<Number>>,
    missing: Vec<Key>,
    allowed: u64,
    pub steps: u64,
    /// Some call rewrote to itself, so its outcomes may be incomplete.
    pub looped: bool,
    /// Some path was dropped at an unknown value.
    pub met_unknown: bool,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        functions: &'a [Function],
        body: impl Fn(FunctionId) -> &'a Block + 'a,
        thoroughness: Thoroughness,
        deadline: Deadline,
    ) -> Self {
        Self {
            functions,
            body: Box::new(body),
            thoroughness,
            deadline,
            memo: FxHashMap::default(),
            values: Vec::new(),
            missing: Vec::new(),
            allowed: 0,
            steps: 0,
            looped: false,
            met_unknown: false,
        }
    }

    /// The outcomes of a call, within `budget` further steps. None means that it is undefined.
    pub fn call(
        &mut self,
        function: FunctionId,
        arguments: &[Number],
        budget: u64,
    ) -> Result<Rc<[ResultValues]>, Exhausted> {
        self.allowed = self.steps.saturating_add(budget);
        let key: Key = (function, arguments.into());
        let mut stack = vec![key.clone()];
        if let Err(reason) = self.drain(&mut stack) {
            for waiting in &stack {
                if matches!(self.memo.get(waiting), Some(None)) {
                    self.memo.remove(waiting);
                }
            }
            return Err(reason);
        }
        Ok(self.memo.get(&key).cloned().flatten().unwrap_or_default())
    }

    /// As `call`, with the branch that gives each outcome.
    pub fn traced(
        &mut self,
        function: FunctionId,
        arguments: &[Number],
        budget: u64,
    ) -> Result<Found, Exhausted> {
        self.call(function, arguments, budget)?;
        self.allowed = self.steps.saturating_add(budget);
        self.run(&(function, arguments.into()))
    }

    fn drain(&mut self, stack: &mut Vec<Key>) -> Result<(), Exhausted> {
        while let Some(key) = stack.last() {
            if self.memo.entry(key.clone()).or_default().is_some() {
                stack.pop();
                continue;
            }
            let found = self.run(key)?;
            if self.missing.is_empty() {
                let outcomes =
                    self.distinct(found).into_iter().map(|(outcome, _)| outcome).collect();
                self.memo.insert(key.clone(), Some(outcomes));
                stack.pop();
            } else if self.memo.len() + stack.len() > limits::PENDING_CALLS {
                return Err(Exhausted::Memory);
            } else {
                self.missing.sort();
                self.missing.dedup();
                stack.append(&mut self.missing);
            }
        }
        Ok(())
    }

    fn run(&mut self, (function, arguments): &Key) -> Result<Found, Exhausted> {
        self.missing.clear();
        self.values.clear();
        self.values.extend(arguments.iter().cloned().map(Some));
        let body = (self.body)(*function);
        let mut found = Vec::new();
        self.block(&body.steps, &body.tail, &mut found)?;
        Ok(found)
    }

    fn tick(&mut self, cost: u64) -> Result<(), Exhausted> {
        let before = self.steps;
        self.steps += cost;
        if self.steps > self.allowed {
            Err(Exhausted::Steps)
        } else if before >> 5 != self.steps >> 5 && self.deadline.passed() {
            Err(Exhausted::Time)
        } else {
            Ok(())
        }
    }

    fn assign(&mut self, variable: Variable, value: Option<Number>) {
        self.values.resize(self.values.len().max(variable.index() + 1), None);
        self.values[variable.index()] = value;
    }

    fn lookup(&self) -> impl Fn(Variable) -> Option<Number> {
        |variable| self.values.get(variable.index()).cloned().flatten()
    }

    /// `None` if undefined, `Some(None)` if blank.
    fn value(&mut self, size: &Size) -> Result<Option<Option<Number>>, Exhausted> {
        let value = size.evaluate(&self.lookup());
        match value {
            Ok(value @ Number::Small(..)) => Ok(Some(Some(value))),
            Ok(value)
                if self.thoroughness != Thoroughness::Complete
                    && value.bits() > limits::SAMPLE_BITS =>
            {
                Err(Exhausted::Numbers)
            }
            Ok(value) => self.tick(value.bits() / 32).map(|()| Some(Some(value))),
            Err(NoValue::Blank) => Ok(Some(None)),
            Err(reason) => failure(reason),
        }
    }

    fn test(&self, condition: &crate::algebra::Condition) -> Result<Option<bool>, Exhausted> {
        condition.evaluate(&self.lookup()).map(Some).or_else(failure)
    }

    fn block(&mut self, steps: &[Step], tail: &Tail, found: &mut Found) -> Result<(), Exhausted> {
        self.tick(steps.len() as u64 + 1)?;
        for (place, step) in steps.iter().enumerate() {
            let (variables, outcomes): (SmallVec<[Option<Variable>; 4]>, Rc<[ResultValues]>) =
                match step {
                    Step::Assert(..) => continue,
                    Step::Require(condition) if self.test(condition)? == Some(true) => continue,
                    Step::Require(_) => return Ok(()),
                    Step::Know(_) => continue,
                    Step::Define(variable, size) => {
                        let Some(value) = self.value(size)? else { return Ok(()) };
                        self.assign(*variable, value);
                        continue;
                    }
                    Step::Pick(variable, lower, upper) => {
                        let values = self.picks(*variable, lower.as_ref(), upper.as_ref())?;
                        (
                            smallvec::smallvec![Some(*variable)],
                            values
                                .into_iter()
                                .map(|value| smallvec::smallvec![Some(value)])
                                .collect(),
                        )
                    }
                    Step::Call(call) => {
                        let Some(outcomes) = self.outcomes(call)? else { return Ok(()) };
                        (call.results.as_slice().into(), outcomes)
                    }
                    Step::Bind(variables, inner) => {
                        let mut results = Vec::new();
                        self.block(&inner.steps, &inner.tail, &mut results)?;
                        (
                            variables.iter().copied().map(Some).collect(),
                            self.distinct(results).into_iter().map(|entry| entry.0).collect(),
                        )
                    }
                };
            for outcome in outcomes.iter() {
                for (variable, value) in variables.iter().zip(outcome) {
                    if let Some(variable) = variable {
                        self.assign(*variable, value.clone());
                    }
                }
                if outcomes.len() > 1 {
                    self.block(&steps[place + 1..], tail, found)?;
                }
            }
            if outcomes.len() != 1 {
                return Ok(());
            }
        }
        self.tail(tail, found)
    }

    fn tail(&mut self, tail: &Tail, found: &mut Found) -> Result<(), Exhausted> {
        match tail {
            Tail::Undefined => Ok(()),
            Tail::Choice(options) => {
                options.iter().try_for_each(|option| self.block(&option.steps, &option.tail, found))
            }
            Tail::If(condition, yes, no) => match self.test(condition)? {
                Some(true) => self.block(&yes.steps, &yes.tail, found),
                Some(false) => self.block(&no.steps, &no.tail, found),
                None => Ok(()),
            },
            Tail::Return(sizes, origin) => {
                let mut outcome = ResultValues::new();
                for size in sizes {
                    let Some(value) = self.value(size)? else { return Ok(()) };
                    outcome.push(value);
                }
                found.push((outcome, *origin));
                if found.len().is_multiple_of(1 << 16) {
                    *found = self.distinct(std::mem::take(found));
                }
                if found.len() > limits::PENDING_CALLS { Err(Exhausted::Memory) } else { Ok(()) }
            }
        }
    }

    fn outcomes(&mut self, call: &Call) -> Result<Option<Rc<[ResultValues]>>, Exhausted> {
        let mut key: Key = (call.function, SmallVec::new());
        for (argument, parameter) in
            call.arguments.iter().zip(&self.functions[call.function].parameters)
        {
            match self.value(argument)?.flatten() {
                Some(value) if !(value.is_negative() && parameter.sort.is_non_negative()) => {
                    key.1.push(value)
                }
                _ => return Ok(None),
            }
        }
        match self.memo.get(&key) {
            Some(Some(outcomes)) => return Ok(Some(outcomes.clone())),
            Some(None) => self.looped = true,
            None => self.missing.push(key),
        }
        Ok(None)
    }

    fn picks(
        &mut self,
        variable: Variable,
        lower: Option<&Size>,
        upper: Option<&Size>,
    ) -> Result<Vec<Number>, Exhausted> {
        let mut ends = [None, None];
        for (end, (size, round)) in ends
            .iter_mut()
            .zip([(lower, Number::ceil as fn(&Number) -> Number), (upper, Number::floor)])
        {
            if let Some(size) = size {
                let Some(value) = self.value(size)?.flatten() else { return Ok(Vec::new()) };
                *end = Some(if variable.sort.is_integer() { round(&value) } else { value });
            }
        }
        let [lower, upper] = ends;
        let lower =
            if variable.sort.is_non_negative() { lower.max(Some(Number::ZERO)) } else { lower };
        let from = |start: &Number, offsets: &[i64]| {
            offsets.iter().map(|&offset| start + &offset.into()).collect::<Vec<_>>()
        };
        Ok(match (lower, upper) {
            (Some(lower), Some(upper)) => {
                let width = (&upper - &lower).floor().to_i64().unwrap_or(i64::MAX);
                let middle = || &lower + &(&(&upper - &lower) / &2.into()).floor();
                let mut values = if self.thoroughness == Thoroughness::Sketch && width > 3 {
                    vec![lower.clone(), middle()]
                } else if width <= limits::NARROW_RANGE
                    || self.thoroughness == Thoroughness::Complete
                {
                    self.tick(
                        width.clamp(0, i64::MAX / 2) as u64
                            * u64::from(width > limits::NARROW_RANGE)
                            * 16,
                    )?;
                    (0..=width).map(|offset| &lower + &offset.into()).collect()
                } else {
                    [from(&lower, &[0, 1, 2]), from(&middle(), &[0, 1]), from(&upper, &[-2, -1])]
                        .concat()
                };
                if lower <= upper && values.last() != Some(&upper) {
                    values.push(upper);
                }
                values
            }
            _ if matches!(self.thoroughness, Thoroughness::Witness | Thoroughness::Complete) => {
                self.met_unknown = true;
                Vec::new()
            }
            (Some(lower), None) => from(&lower, &[0, 1, 2, 41]),
            (None, Some(upper)) => from(&upper, &[0, -1, -2, -41]),
            (None, None) => from(&Number::ZERO, &[-41, 0, 1, 2, 41]),
        })
    }

    /// Sorts and removes repeats. A sample keeps the extremes of each result and of each sum of
    /// two, and a few outcomes between them.
    fn distinct(&self, mut found: Found) -> Found {
        if found.len() <= 1 {
            return found;
        }
        found.sort_by(|a, b| a.0.cmp(&b.0));
        found.dedup_by(|a, b| a.0 == b.0);
        if found.len() <= 2 * limits::KEPT_OUTCOMES || self.thoroughness == Thoroughness::Complete {
            return found;
        }
        let mut keep: Vec<bool> = (0..found.len())
            .map(|place| place % found.len().div_ceil(limits::KEPT_OUTCOMES) == 1)
            .collect();
        let varying: Vec<_> = (0..found[0].0.len())
            .filter(|&index| found.iter().any(|entry| entry.0[index] != found[0].0[index]))
            .collect();
        for (place, &first) in varying.iter().enumerate() {
            for &second in varying[place..].iter().take(4) {
                let sums = found.iter().enumerate().filter_map(|(place, (outcome, _))| {
                    Some((outcome[first].as_ref()? + outcome[second].as_ref()?, place))
                });
                for (_, place) in sums.clone().min().into_iter().chain(sums.max()) {
                    keep[place] = true;
                }
            }
        }
        found.into_iter().zip(keep).filter_map(|(outcome, keep)| keep.then_some(outcome)).collect()
    }
}

fn failure<T>(reason: NoValue) -> Result<Option<T>, Exhausted> {
    match reason {
        NoValue::Undefined | NoValue::Blank => Ok(None),
        NoValue::TooLarge => Err(Exhausted::Numbers),
        NoValue::Irrational => Err(Exhausted::Irrational),
    }
}
