//! The ledger's rules that bound how large parameters get.
//!
//! In `f(n, a) -> f(n - 1, a + 3)`, the side `a` feeds itself and gains 3. Once the transition is counted
//! `n` times, `a` is at most its first value plus `3*n`.

use std::cmp::Ordering;

use super::{LINEAR, Ledger, Signed, price};
use crate::algebra::{Affine, Number, Size, Sort, Variable};
use crate::check::majorant::{larger, majorant, positive_part};
use crate::rewriting::components;

/// For each jump to a side, the transition and a local bound on what it passes.
pub(super) type Inflow = Vec<(usize, Option<Size>)>;

impl Ledger<'_> {
    pub fn size(&self, location: usize, side: Signed) -> Option<&Size> {
        self.sizes[self.sides.number(location, side)].as_ref()
    }

    /// Bounds what it can, each group of sides that feed one another after those that feed it.
    pub fn bound_sizes(&mut self) {
        let all = self.all_sides();
        let mut feeds = Vec::new();
        for (number, &(location, side)) in all.iter().enumerate() {
            if self.sizes[number].is_some() {
                continue;
            }
            for local in self.inflow(location, side).iter().filter_map(|(_, local)| local.as_ref())
            {
                local.each_variable(&mut |source| feeds.push((number, source.index())));
            }
        }
        for group in components(all.len(), feeds) {
            if group.iter().all(|&number| self.sizes.get(number) == Some(&None)) {
                let bound = self.size_of_group(&group, &all);
                for number in group {
                    self.sizes[number] = bound.clone();
                }
            }
        }
    }

    fn inflow(&self, location: usize, side: Signed) -> Inflow {
        if side.is_negated && self.system.locations[location][side.column].sort == Sort::Natural {
            return Vec::new();
        }
        let find = || {
            let arrivals = self.system.arrivals(location);
            arrivals
                .map(|(number, jump)| {
                    (number, self.passed(number, &side.form().at(&jump.arguments)))
                })
                .collect()
        };
        let number = self.sides.number(location, side);
        self.inflows.borrow_mut().entry(number).or_insert_with(find).clone()
    }

    /// A bound on one argument of a jump, in the parameters before it. It prefers a parameter that
    /// the loop leaves alone to one that the loop changes, and among equals the argument's own
    /// parameter.
    fn passed(&self, transition: usize, argument: &Affine) -> Option<Size> {
        let from = self.system.transitions[transition].from;
        let price_of = |side: Signed| {
            let grade = if self.sides.is_frozen(from, side) { LINEAR } else { 2 * LINEAR };
            let rebate =
                if argument.coefficient(side.column).is_some() { price(LINEAR) / 4 } else { 0 };
            Some(price(grade) - rebate)
        };
        self.local(transition, argument, &price_of)
    }

    /// Sides that feed one another are at most the largest value put into them plus all that is ever added.
    fn size_of_group(&self, group: &[usize], all: &[(usize, Signed)]) -> Option<Size> {
        let is_inside = |side: Variable| group.binary_search(&side.index()).is_ok();
        let mut put = Size::ZERO;
        let mut added = Vec::new();
        for (location, side) in group.iter().map(|&number| all[number]) {
            if location == self.start {
                let parameter = self.system.locations[location][side.column];
                put = larger(&put, &positive_part(parameter, side.is_negated)?);
            }
            for (transition, local) in self.inflow(location, side) {
                // How much of the group's own values is passed on, and what comes from outside.
                let mut share = Number::ZERO;
                let mut outside = Vec::new();
                for (monomial, factor) in local?.terms() {
                    if Size::term(monomial.clone(), Number::ONE).mentions(&is_inside) {
                        monomial.as_variable()?;
                        share = &share + factor;
                    } else {
                        outside.push((monomial.clone(), factor.clone()));
                    }
                }
                let outside = self.at_sizes(&Size::from_terms(outside))?;
                match share.cmp(&Number::ONE) {
                    // `x -> share*x + outside` never passes its fixed point.
                    Ordering::Less => {
                        let fixed_point = outside.scale(&(&Number::ONE / &(&Number::ONE - &share)));
                        put = larger(&put, &fixed_point);
                    }
                    Ordering::Equal => added.push((transition, outside)),
                    Ordering::Greater => return None,
                }
            }
        }
        Some(&put + &self.counts.total(added)?)
    }

    /// A side is at most a sum that covers it, which is at most its first value plus all its rises.
    /// There is a sum for each location.
    pub fn bound_by_sum(&mut self, location: usize, side: Signed, sums: &[Affine]) -> Option<()> {
        let mut rises = Vec::new();
        for (number, transition) in self.system.transitions.iter().enumerate() {
            let before = &sums[transition.from];
            if transition.from == location && !self.implies(transition, &before.minus(&side.form()))
            {
                return None;
            }
            for jump in &transition.jumps {
                let rise = sums[jump.to].at(&jump.arguments).minus(before);
                if !self.implies(transition, &rise.negated()) {
                    rises.push((number, self.upper(number, &rise)?));
                }
            }
        }
        let first = majorant(&self.at_start(&sums[self.start]), &positive_part)?;
        self.sizes[self.sides.number(location, side)] = Some(&first + &self.counts.total(rises)?);
        Some(())
    }
}
