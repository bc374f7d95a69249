//! The rules of a function that calls only itself, as one linear equation for each path.
//!
//! `T(n) = 2*T(n/2) + n if n > 1` has the facts `n > 1`, one call with the factor 2, and the toll `n`.

use super::Induction;
use super::paths::Stop;
use crate::algebra::{Atom, Condition, Size, Variable};
use crate::rewriting::Block;

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Equation {
    pub facts: Vec<Condition>,
    /// The calls that the value uses.
    pub calls: Vec<WeightedCall>,
    /// What is added to them.
    pub toll: Size,
}

#[derive(Clone, PartialEq, Debug)]
pub(crate) struct WeightedCall {
    pub factor: Size,
    pub arguments: Vec<Size>,
}

impl Equation {
    /// With `arguments[i]` for parameter number `i`.
    pub fn at(&self, arguments: &[Size]) -> Self {
        let call = |call: &WeightedCall| WeightedCall {
            factor: call.factor.at(arguments),
            arguments: call.arguments.iter().map(|it| it.at(arguments)).collect(),
        };
        Self {
            facts: self.facts.iter().map(|fact| fact.at(arguments)).collect(),
            calls: self.calls.iter().map(call).collect(),
            toll: self.toll.at(arguments),
        }
    }
}

impl Induction<'_> {
    /// `None` unless every value is linear in the calls, and all else depends on the parameters alone.
    /// Nothing may be assumed of the calls.
    pub fn equations(&self, parameters: usize, body: &Block) -> Option<Vec<Equation>> {
        let is_local = |variable: Variable| variable.index() >= parameters;
        let mut equations = Vec::new();
        let is_linear = self.walk(body, false, &mut |stop, path| {
            let Stop::Return(results, _) = stop else { return true };
            let [value] = results else { return false };
            let (mut toll, mut calls) = (path.size(value), Vec::new());
            for call in &path.calls {
                let Some(result) = call.results[0] else { continue };
                match toll.coefficients_in(&Atom::Variable(result)).as_slice() {
                    [_] => {}
                    [rest, factor] => {
                        let arguments = call.arguments.iter().map(|it| path.size(it)).collect();
                        calls.push(WeightedCall { factor: factor.clone(), arguments });
                        toll = rest.clone();
                    }
                    _ => return false,
                }
            }
            let parts = calls.iter().flat_map(|call| call.arguments.iter().chain([&call.factor]));
            let is_closed = !parts.chain([&toll]).any(|size| size.mentions(&is_local));
            let facts = path.facts.iter().filter(|it| !it.mentions(&is_local)).cloned().collect();
            equations.push(Equation { facts, calls, toll });
            is_closed
        });
        is_linear.then_some(equations)
    }
}
