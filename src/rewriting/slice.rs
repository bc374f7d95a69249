//! Cuts rules down to what some of their results depend on.
//!
//! Dropping a step can only add behaviours, so a claim proved of a slice holds of the whole.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Block, Call, Function, FunctionId, Purpose, Step, Tail, interval};
use crate::algebra::{Condition, Size, Variable};

/// A set of parameters or of results.
pub(crate) type Mask = u128;

pub(crate) fn members(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let next = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        next
    })
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Slice {
    pub body: Block,
    /// The parameters that matter. Calls pass zero for the others.
    pub parameters: Mask,
    /// The results that are computed. The others are zero.
    pub results: Mask,
}

/// The part of a body that the results depend on, and the assertions of one kind with every call
/// that may lead to one. Calls keep all their arguments.
pub(crate) fn slice(
    arity: usize,
    body: &Block,
    results: Mask,
    assertions: Option<Purpose>,
) -> Block {
    narrowed(arity, body, results, assertions, &|_| Mask::MAX).0
}

/// The body without the steps that nothing uses. Unlike a slice it is never widened.
pub(super) fn without_unused_steps(
    arity: usize,
    body: &Block,
    parameters: &dyn Fn(FunctionId) -> Mask,
) -> Block {
    Slicer::new(arity, body, None).block(body, &Returns::Function(Mask::MAX), parameters)
}

/// For each function, its natural parameters, and the integer ones that some result depends on.
pub(crate) fn parameters_that_matter(functions: &[Function]) -> Vec<Mask> {
    let naturals = |function: &Function| {
        (0..function.parameters.len())
            .filter(|&index| function.parameters[index].sort.is_non_negative())
            .fold(0, |mask, index| mask | 1 << index)
    };
    let mut masks: Vec<Mask> = functions.iter().map(naturals).collect();
    for group in super::groups(functions, &Vec::from_iter(0..functions.len())).into_iter().flatten()
    {
        let grow = |masks: &mut Vec<Mask>, id: FunctionId| {
            let Function { parameters, body, .. } = &functions[id];
            let mut slicer = Slicer::new(parameters.len(), body, None);
            slicer.block(body, &Returns::Function(Mask::MAX), &|callee| masks[callee]);
            let grown = masks[id] | slicer.live_parameters(parameters.len());
            std::mem::replace(&mut masks[id], grown) != grown
        };
        while group.iter().rev().chain(&group).filter(|&&id| grow(&mut masks, id)).count() > 0 {}
    }
    masks
}

fn narrowed(
    arity: usize,
    body: &Block,
    results: Mask,
    assertions: Option<Purpose>,
    parameters: &dyn Fn(FunctionId) -> Mask,
) -> (Block, Slicer) {
    let once = |body: &Block| {
        let mut slicer = Slicer::new(arity, body, assertions);
        (slicer.block(body, &Returns::Function(results), parameters), slicer)
    };
    let (mut body, slicer) = once(body);
    if interval::widen(&mut body) { once(&body) } else { (body, slicer) }
}

/// Slices a (sorted) group for sampling, following calls until the slices agree with one another.
/// Members are named by their place in the group.
pub(crate) fn slice_together(
    functions: &[Function],
    group: &[FunctionId],
    bodies: &[Block],
    wanted: &[(usize, Mask)],
) -> FxHashMap<usize, Slice> {
    let place = |function: FunctionId| {
        group.binary_search(&function).expect("linked rules call only members")
    };
    let mut slices: FxHashMap<usize, Slice> = FxHashMap::default();
    for &(member, results) in wanted {
        slices.entry(member).or_default().results |= results;
    }
    let mut callers: FxHashMap<usize, BTreeSet<usize>> = FxHashMap::default();
    let mut pending: BTreeSet<usize> = wanted.iter().map(|(member, _)| *member).collect();
    while let Some(member) = pending.pop_first() {
        let arity = functions[group[member]].parameters.len();
        let parameters =
            |function| slices.get(&place(function)).map_or(0, |slice| slice.parameters);
        let (body, slicer) =
            narrowed(arity, &bodies[member], slices[&member].results, None, &parameters);
        for (callee, used) in slicer.calls.iter().map(|&(callee, used)| (place(callee), used)) {
            callers.entry(callee).or_default().insert(member);
            let results = &mut slices.entry(callee).or_default().results;
            if used & !*results != 0 {
                pending.insert(callee);
            }
            *results |= used;
        }
        let live = slicer.live_parameters(arity);
        let slice = slices.entry(member).or_default();
        if live & !slice.parameters != 0 {
            pending.extend(callers.get(&member).into_iter().flatten());
        }
        slice.parameters |= live;
        slice.body = body;
    }
    slices
}

enum Returns<'a> {
    Function(Mask),
    /// Of a `Bind`: the places to keep.
    Inner(&'a [usize]),
}

struct Slicer {
    live: Vec<bool>,
    /// Variables that depend on no choice and no call.
    determined: Vec<bool>,
    assertions: Option<Purpose>,
    calls: Vec<(FunctionId, Mask)>,
}

fn mark(set: &mut Vec<bool>, variable: Variable) {
    set.resize(set.len().max(variable.index() + 1), false);
    set[variable.index()] = true;
}

impl Slicer {
    fn new(arity: usize, body: &Block, assertions: Option<Purpose>) -> Self {
        let mut determined = vec![true; arity];
        body.each_step(&mut |step| {
            if let Step::Define(variable, value) = step
                && !value.mentions(&|other| determined.get(other.index()) != Some(&true))
            {
                mark(&mut determined, *variable);
            }
        });
        Self { live: Vec::new(), determined, assertions, calls: Vec::new() }
    }

    fn is_live(&self, index: usize) -> bool {
        self.live.get(index) == Some(&true)
    }

    fn live_parameters(&self, arity: usize) -> Mask {
        (0..arity).filter(|&index| self.is_live(index)).fold(0, |mask, index| mask | 1 << index)
    }

    fn keep(&mut self, size: &Size) {
        size.each_variable(&mut |variable| mark(&mut self.live, variable));
    }

    fn kept(&mut self, size: &Size) -> Size {
        self.keep(size);
        size.clone()
    }

    fn block(
        &mut self,
        block: &Block,
        returns: &Returns,
        parameters: &dyn Fn(FunctionId) -> Mask,
    ) -> Block {
        let tail = match &block.tail {
            Tail::Undefined => Block::default(),
            Tail::Return(sizes, origin) => {
                let sizes = match returns {
                    Returns::Inner(places) => {
                        places.iter().map(|&place| self.kept(&sizes[place])).collect()
                    }
                    Returns::Function(mask) => sizes
                        .iter()
                        .enumerate()
                        .map(
                            |(index, size)| {
                                if mask >> index & 1 == 1 { self.kept(size) } else { Size::ZERO }
                            },
                        )
                        .collect(),
                };
                Tail::Return(sizes, *origin).into()
            }
            Tail::If(condition, yes, no) => {
                let yes = self.block(yes, returns, parameters);
                let no = self.block(no, returns, parameters);
                if yes != no {
                    condition.each_size(&mut |size| self.keep(size));
                }
                Block::branch(condition.clone(), yes, no)
            }
            Tail::Choice(options) => Block::choice(
                options.iter().map(|option| self.block(option, returns, parameters)).collect(),
            ),
        };
        let mut steps: Vec<_> =
            block.steps.iter().rev().filter_map(|step| self.step(step, parameters)).collect();
        steps.reverse();
        tail.after(steps)
    }

    fn step(&mut self, step: &Step, parameters: &dyn Fn(FunctionId) -> Mask) -> Option<Step> {
        match step {
            Step::Define(variable, value) => {
                self.is_live(variable.index()).then(|| self.keep(value))?
            }
            Step::Pick(variable, lower, upper) => {
                self.is_live(variable.index())
                    .then(|| lower.iter().chain(upper).for_each(|end| self.keep(end)))?;
            }
            Step::Know(_) => return None,
            Step::Require(condition) => {
                let determined =
                    |variable: Variable| self.determined.get(variable.index()) == Some(&true);
                // "No rows, so no cells" is not worth a parameter more to sample.
                let invariant = matches!(condition, Condition::Any(_))
                    && !condition.mentions(&|variable| !determined(variable));
                let idle = |variable: Variable| {
                    !self.is_live(variable.index()) && (invariant || !determined(variable))
                };
                (!condition.mentions(&idle))
                    .then(|| condition.each_size(&mut |size| self.keep(size)))?;
            }
            Step::Assert(condition, purpose) => {
                (self.assertions == Some(*purpose))
                    .then(|| condition.each_size(&mut |size| self.keep(size)))?;
            }
            Step::Call(call) => return self.call(call, parameters(call.function)).map(Step::Call),
            Step::Bind(variables, inner) => {
                let places: Vec<_> = (0..variables.len())
                    .filter(|&place| self.is_live(variables[place].index()))
                    .collect();
                let matters = |step: &Step| matches!(step, Step::Call(_) | Step::Assert(..));
                if places.is_empty() && !(self.assertions.is_some() && inner.has_step(&matters)) {
                    return None;
                }
                let inner = self.block(inner, &Returns::Inner(&places), parameters);
                return Some(Step::Bind(
                    places.iter().map(|&place| variables[place]).collect(),
                    inner,
                ));
            }
        }
        Some(step.clone())
    }

    fn call(&mut self, call: &Call, parameters: Mask) -> Option<Call> {
        let results: Vec<_> = call
            .results
            .iter()
            .map(|result| result.filter(|variable| self.is_live(variable.index())))
            .collect();
        let used = results
            .iter()
            .enumerate()
            .fold(0, |mask, (index, result)| mask | Mask::from(result.is_some()) << index);
        if used == 0 && self.assertions.is_none() {
            return None;
        }
        self.calls.push((call.function, used));
        let arguments = call.arguments.iter().enumerate();
        let arguments =
            arguments.map(
                |(index, size)| {
                    if parameters >> index & 1 == 1 { self.kept(size) } else { Size::ZERO }
                },
            );
        Some(Call { function: call.function, arguments: arguments.collect(), results })
    }
}
