//! The ledger's rule that bounds a result by a potential.
//!
//! For `f(n) = f(n - 1) + 2` the potential `2*n` pays for every step. For `f(n) = f(n - 1) + n` no linear
//! one does. There the transition leaks at most `n`, is counted `n` times, and so `f(n) <= n^2`.

use super::Ledger;
use crate::algebra::{Affine, Number, Size};
use crate::check::Proved;
use crate::check::majorant::logarithm;
use crate::check::system::Transition;

impl Ledger<'_> {
    /// By induction, a result is at most a potential plus what each transition adds beyond it. The
    /// hypothesis is used for the jumps that are `chosen`. Each call may also spend its `level`, if there is one.
    pub fn bound_by_potential(
        &self,
        potential: &[Affine],
        level: Option<&[Affine]>,
        chosen: &dyn Fn(&Transition, &Affine) -> bool,
    ) -> Option<Proved<Size>> {
        let mut leaks = Vec::new();
        for (number, transition) in self.system.transitions.iter().enumerate() {
            let mut excess = transition.value.minus(&potential[transition.from]);
            if let Some(level) = level {
                excess = excess.minus(&level[transition.from]);
            }
            for jump in &transition.jumps {
                if let Some(result) =
                    jump.result.as_ref().filter(|result| chosen(transition, result))
                {
                    excess = excess.minus(result).add(&potential[jump.to].at(&jump.arguments));
                }
            }
            if !self.implies(transition, &excess.negated()) {
                leaks.push((number, self.upper(number, &excess)?));
            }
        }
        let mut bound = self.at_start(&potential[self.start]);
        if let Some(level) = level {
            bound = &bound + &self.sum_over_calls(level)?;
        }
        Some(Proved(&bound + &self.counts.total(leaks)?))
    }

    /// If calls share out a quantity and none gets more than three quarters, each level of the
    /// recursion has at most all of it, and there are logarithmically many levels.
    fn sum_over_calls(&self, level: &[Affine]) -> Option<Size> {
        for transition in self.system.transitions.iter().filter(|own| !own.jumps.is_empty()) {
            let require = |form: &Affine| self.implies(transition, form).then_some(());
            let whole = &level[transition.from];
            require(&whole.plus(-1))?;
            let mut rest = whole.clone();
            for share in transition.jumps.iter().map(|jump| level[jump.to].at(&jump.arguments)) {
                require(&share)?;
                require(&whole.scale(&Number::ratio(3, 4)).minus(&share))?;
                rest = rest.minus(&share);
            }
            require(&rest)?;
        }
        let first = self.at_start(&level[self.start]).greater(&Size::ZERO);
        Some(&first * &logarithm(&first).scale(&3.into()).plus(1))
    }
}
