//! The ledger's rule that bounds a result by a potential.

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
            excess = level.iter().fold(excess, |rest, level| rest.minus(&level[transition.from]));
            for jump in &transition.jumps {
                if let Some(result) = jump.result.as_ref().filter(|it| chosen(transition, it)) {
                    excess = excess.minus(result).add(&potential[jump.to].at(&jump.arguments));
                }
            }
            if !self.implies(transition, &excess.negated()) {
                leaks.push((number, self.upper(number, &excess)?));
            }
        }
        let levels = level.map_or(Some(Size::ZERO), |it| self.sum_over_calls(it))?;
        Some(Proved(&(&self.at_start(&potential[self.start]) + &levels) + &self.total(leaks)?))
    }

    /// If calls share out a quantity and none gets more than three quarters, each level of the
    /// recursion has at most all of it, and there are logarithmically many levels.
    fn sum_over_calls(&self, level: &[Affine]) -> Option<Size> {
        for transition in self.system.transitions.iter().filter(|it| !it.jumps.is_empty()) {
            let (whole, implies) =
                (&level[transition.from], |form: &Affine| self.implies(transition, form));
            let shares: Vec<_> =
                transition.jumps.iter().map(|jump| level[jump.to].at(&jump.arguments)).collect();
            let is_part = |share: &Affine| {
                implies(share) && implies(&whole.scale(&Number::ratio(3, 4)).minus(share))
            };
            let rest = shares.iter().fold(whole.clone(), |rest, share| rest.minus(share));
            (implies(&whole.plus(-1)) && shares.iter().all(is_part) && implies(&rest))
                .then_some(())?;
        }
        let first = self.at_start(&level[self.start]).greater(&Size::ZERO);
        Some(&first * &logarithm(&first).scale(&3.into()).plus(1))
    }
}
