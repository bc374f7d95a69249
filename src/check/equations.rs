//! The rules of a function that calls only itself, as one equation for each path.
//!
//! `T(n) = 2*T(n/2) + n if n > 1` is a [`Branch`] with the fact `n > 1` and the value `2*r + n`, where
//! `r` is what its call returns. That is linear in `r`, so it is also an [`Equation`]: one call with
//! the factor 2, and the toll `n`.

use super::Induction;
use super::paths::Stop;
use crate::algebra::{Atom, Condition, Size, Variable};
use crate::rewriting::Block;

#[derive(Clone, Debug)]
pub(crate) struct Branch {
    /// How many parameters the function has.
    parameters: usize,
    /// Those that do not depend on what a call returns.
    facts: Vec<Condition>,
    /// Each call's result and arguments.
    calls: Vec<(Variable, Vec<Size>)>,
    pub value: Size,
}

#[derive(Clone, PartialEq, Debug, Default)]
pub(crate) struct Equation {
    pub facts: Vec<Condition>,
    /// The calls that the value uses.
    pub calls: Vec<WeightedCall>,
    /// The toll: the part of the value that is added to the calls, such as `n` in `2*T(n/2) + n`.
    pub toll: Size,
    /// The variables beside the parameters that the value depends on. Only the facts restrict them.
    pub choices: Vec<Variable>,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct WeightedCall {
    pub factor: Size,
    pub arguments: Vec<Size>,
}

impl Equation {
    /// With `arguments[i]` for parameter number `i`.
    pub fn at(&self, arguments: &[Size]) -> Self {
        self.substitute(&|variable| arguments.get(variable.index()).cloned())
    }

    pub fn substitute(&self, value: &dyn Fn(Variable) -> Option<Size>) -> Self {
        let call = |call: &WeightedCall| WeightedCall {
            factor: call.factor.substitute(value),
            arguments: call.arguments.iter().map(|argument| argument.substitute(value)).collect(),
        };
        Self {
            facts: self.facts.iter().map(|fact| fact.substitute(value)).collect(),
            calls: self.calls.iter().map(call).collect(),
            toll: self.toll.substitute(value),
            choices: self.choices.clone(),
        }
    }
}

impl Branch {
    /// Those of each call.
    pub fn arguments(&self) -> impl Iterator<Item = &[Size]> {
        self.calls.iter().map(|(_, arguments)| arguments.as_slice())
    }

    /// Whether a formula depends on what a call returns.
    pub fn is_recursive(&self, size: &Size) -> bool {
        size.mentions(&|variable| self.calls.iter().any(|(result, _)| *result == variable))
    }

    /// The equation that this branch would be with the given value, if that is linear in the calls.
    pub fn equation(&self, value: &Size) -> Option<Equation> {
        let mut toll = value.clone();
        let mut calls = Vec::new();
        for (result, arguments) in &self.calls {
            match toll.coefficients_in(&Atom::Variable(*result)).as_slice() {
                [_] => {}
                [rest, factor] => {
                    calls.push(WeightedCall {
                        factor: factor.clone(),
                        arguments: arguments.clone(),
                    });
                    toll = rest.clone();
                }
                _ => return None,
            }
        }
        let mut choices = Vec::new();
        let parts = calls.iter().flat_map(|call| call.arguments.iter().chain([&call.factor]));
        for part in parts.chain([&toll]) {
            if self.is_recursive(part) {
                return None;
            }
            choices
                .extend(part.variables().into_iter().filter(|own| own.index() >= self.parameters));
        }
        choices.sort();
        choices.dedup();
        let is_other = |own: Variable| own.index() >= self.parameters && !choices.contains(&own);
        let facts = self.facts.iter().filter(|fact| !fact.mentions(&is_other)).cloned().collect();
        Some(Equation { facts, calls, toll, choices })
    }
}

impl Induction<'_> {
    /// For a function with one result. Nothing may be assumed of the calls.
    pub fn branches(&self, parameters: usize, body: &Block) -> Option<Vec<Branch>> {
        let mut branches = Vec::new();
        let is_whole = self.walk(body, false, &mut |stop, path| {
            let Stop::Return(results, _) = stop else { return true };
            let [value] = results else { return false };
            let mut calls = Vec::new();
            for call in &path.calls {
                let arguments = call.arguments.iter().map(|argument| path.size(argument)).collect();
                calls.extend(call.results[0].map(|result| (result, arguments)));
            }
            let is_result = |variable| calls.iter().any(|(result, _)| *result == variable);
            let facts =
                path.facts.iter().filter(|fact| !fact.mentions(&is_result)).cloned().collect();
            branches.push(Branch { parameters, facts, calls, value: path.size(value) });
            true
        });
        is_whole.then_some(branches)
    }
}
