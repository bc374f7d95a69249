//! What some results of a function depend on, found without building its slice.

use super::{Block, Function, FunctionId, Mask, Step, Tail};
use crate::algebra::{Condition, Size, Variable};

/// The parameters that some results depend on, and the results of calls that they do.
/// `parameters` gives those that matter of each callee.
pub(crate) fn uses(
    function: &Function,
    results: Mask,
    parameters: &dyn Fn(FunctionId) -> Mask,
) -> (Mask, Vec<(FunctionId, Mask)>) {
    let arity = function.parameters.len();
    let mut is_determined = vec![false; function.variables.max(arity)];
    let is_live = is_determined.clone();
    is_determined[..arity].fill(true);
    function.body.each_step(&mut |step| {
        if let Step::Define(variable, value) = step {
            is_determined[variable.index()] = !value.mentions(&|used| !is_determined[used.index()]);
        }
    });
    let mut uses = Uses { is_live, is_determined, parameters, calls: Vec::new() };
    uses.block(&function.body, &|index| results >> index & 1 == 1);
    let live = (0..arity).filter(|&index| uses.is_live[index]);
    (live.fold(0, |mask, index| mask | 1 << index), uses.calls)
}

struct Uses<'a> {
    /// By variable.
    is_live: Vec<bool>,
    /// By variable: it depends on no choice and no call.
    is_determined: Vec<bool>,
    parameters: &'a dyn Fn(FunctionId) -> Mask,
    calls: Vec<(FunctionId, Mask)>,
}

impl Uses<'_> {
    fn keep(&mut self, size: &Size) {
        size.each_variable(&mut |variable| self.is_live[variable.index()] = true);
    }

    fn block(&mut self, block: &Block, is_wanted: &dyn Fn(usize) -> bool) {
        for branch in block.branches() {
            self.block(branch, is_wanted);
        }
        match &block.tail {
            Tail::Return(sizes, _) => {
                for index in (0..sizes.len()).filter(|&index| is_wanted(index)) {
                    self.keep(&sizes[index]);
                }
            }
            Tail::If(condition, ..) => condition.each_size(&mut |size| self.keep(size)),
            Tail::Choice(_) | Tail::Undefined => {}
        }
        for step in block.steps.iter().rev() {
            self.step(step);
        }
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Define(variable, value) if self.is_live[variable.index()] => self.keep(value),
            Step::Pick(variable, lower, upper) if self.is_live[variable.index()] => {
                for end in lower.iter().chain(upper) {
                    self.keep(end);
                }
            }
            Step::Require(Condition::Any(_)) => {}
            Step::Require(condition) | Step::Know(condition) => {
                let is_idle = |variable: Variable| {
                    !self.is_live[variable.index()] && !self.is_determined[variable.index()]
                };
                if !condition.mentions(&is_idle) {
                    condition.each_size(&mut |size| self.keep(size));
                }
            }
            Step::Call(call) => {
                let mut used: Mask = 0;
                for (index, result) in call.results.iter().enumerate() {
                    used |=
                        Mask::from(result.is_some_and(|variable| self.is_live[variable.index()]))
                            << index;
                }
                if used != 0 {
                    self.calls.push((call.function, used));
                    let wanted = super::members((self.parameters)(call.function));
                    for argument in wanted.filter_map(|index| call.arguments.get(index)) {
                        self.keep(argument);
                    }
                }
            }
            Step::Bind(variables, inner) => {
                let is_live: Vec<_> =
                    variables.iter().map(|variable| self.is_live[variable.index()]).collect();
                if is_live.contains(&true) {
                    self.block(inner, &|index| is_live[index]);
                }
            }
            Step::Define(..) | Step::Pick(..) | Step::Assert(..) => {}
        }
    }
}
