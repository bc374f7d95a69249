//! Ways to measure a term by a natural number.

use super::{Symbol, Term, TermSystem};
use crate::algebra::{Affine, Number};

/// The measure of `f(t1, .., tk)` is `own + factors[0]*|t1| + ..`.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Weight {
    pub own: u32,
    pub factors: Vec<u32>,
}

/// A weight for each symbol. That of a defined symbol measures a call of it that is stuck.
///
/// Any weights are sound. With 1 for `s` and its argument and 0 for `0`, a numeral measures its value.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Norm {
    pub weights: Vec<Weight>,
}

impl Norm {
    /// The number of symbols in a term.
    pub fn symbols(system: &TermSystem) -> Self {
        let weight = |symbol: Symbol| Weight { own: 1, factors: vec![1; system[symbol].arity] };
        Self { weights: system.symbols().map(weight).collect() }
    }

    /// The same, with a stuck call as one symbol, whatever its arguments are.
    pub fn outer_symbols(system: &TermSystem) -> Self {
        let mut norm = Self::symbols(system);
        for function in system.functions() {
            norm.weights[function.0].factors.fill(0);
        }
        norm
    }

    /// A term's measure, with a column for the measure of each variable.
    pub fn of(&self, term: &Term) -> Affine {
        match term {
            Term::Variable(variable) => Affine::column(*variable),
            Term::Apply(symbol, arguments) => {
                let weight = &self.weights[symbol.0];
                let mut sum = Affine::ZERO.plus(weight.own.into());
                for (argument, &factor) in arguments.iter().zip(&weight.factors) {
                    if factor > 0 {
                        sum = sum.add_scaled(&Number::from(i64::from(factor)), &self.of(argument));
                    }
                }
                sum
            }
        }
    }

    /// The most that a term of constructors measures for each of its symbols. There is no such
    /// number if a constructor multiplies an argument.
    pub fn most_per_symbol(&self, system: &TermSystem) -> Option<u32> {
        let mut most = 0;
        for constructor in system.symbols().filter(|&symbol| !system.is_defined(symbol)) {
            let weight = &self.weights[constructor.0];
            if weight.factors.iter().any(|&factor| factor > 1) {
                return None;
            }
            most = most.max(weight.own);
        }
        Some(most)
    }
}
