//! Bounds that need no samples: by substitution where there is no recursion, and otherwise from the
//! `bound` stage.

use super::group::{Group, Place};
use super::{Attempt, Budget, SUBSTITUTED, Verdict};
use crate::algebra::{Number, Order, Scale, Size};
use crate::bound;
use crate::budget::Effort;
use crate::check::{Proved, Rule, with_sums_for_maxima};
use crate::rewriting::{Block, Claim, Role, Side, Target, slice};

/// The `method` of an attempt that the ledger has proved.
const RANKED: &str = "ranks and potentials";

/// How fast an upper bound grows when all its variables do.
pub(crate) fn rate(upper: &Size) -> Scale {
    Order::up_to(upper).scale()
}

/// A proved claim on a member, and how it was found.
pub(super) struct Composed {
    member: usize,
    pub claim: Proved<Claim>,
    method: &'static str,
}

impl Group<'_> {
    pub(super) fn bound_of(&self, (member, index): Place, side: Side) -> Option<&Size> {
        self.summaries[member].knowledge.bound(index, side)
    }

    fn trusting(&self, member: usize, target: &Target) -> Block {
        slice(
            self.function(member).parameters.len(),
            &self.bodies[member].trusting(),
            target.results(),
            None,
        )
    }

    /// Proved claims for the results of a phase that are `open`. They are not yet among the knowledge.
    pub(super) fn compose(&self, phase: &[Place], open: &dyn Fn(Place) -> bool) -> Vec<Composed> {
        let output = |(member, index): Place| &self.function(member).results[index];
        let places: Vec<_> = phase
            .iter()
            .copied()
            .filter(|&place| open(place) && !output(place).role.may_be_blank())
            .collect();
        let mut claims: Vec<_> =
            places.iter().filter_map(|&place| self.by_substitution(place)).collect();
        let left = |claims: &[Composed]| -> Vec<Place> {
            let is_bounded = |&(member, index): &Place| {
                claims.iter().any(|found| {
                    found.member == member && found.claim.target.single() == Some(index)
                })
            };
            places.iter().copied().filter(|place| !is_bounded(place)).collect()
        };
        let is_cost = output(phase[0]).role == Role::Cost;
        let effort = &self.effort(is_cost);
        // A result that takes in an unbounded value seldom has a bound, so a running time does not
        // try.
        let is_given_up =
            |place: Place| self.settings.budget == Budget::RUNNING_TIME && self.is_hopeless(place);
        if is_cost && phase.iter().any(|&place| is_given_up(place)) {
            return claims;
        } else if is_cost {
            // A member whose cost nobody needs is not in the phase.
            let mut targets = vec![Target(Vec::new()); self.members.len()];
            for &(member, index) in phase {
                targets[member] = Target::result(index);
            }
            claims.extend(self.by_ranks(&targets, &left(&claims), effort));
            return claims;
        }
        // One result at a time, each with a result of the same name in the other members.
        for place in left(&claims).into_iter().filter(|&place| !is_given_up(place)) {
            let like = |member: usize| {
                self.function(member).results.iter().position(|other| {
                    other.label == output(place).label && other.role == Role::Value
                })
            };
            let mut targets: Vec<_> = (0..self.members.len())
                .map(|member| like(member).map_or(Target(Vec::new()), Target::result))
                .collect();
            targets[place.0] = Target::result(place.1);
            claims.extend(self.by_ranks(&targets, &[place], effort));
        }
        // Sizes that flow into one another are each at most their sum.
        let is_length = |&place: &Place| {
            output(place).role == Role::Value && output(place).sort.is_non_negative()
        };
        let sum = |member: usize| {
            Target(
                phase
                    .iter()
                    .filter(|place| place.0 == member && is_length(place))
                    .map(|place| (place.1, Number::ONE))
                    .collect(),
            )
        };
        let sums: Vec<_> = (0..self.members.len()).map(sum).collect();
        if sums.iter().any(|sum| sum.0.len() > 1) {
            let lengths: Vec<_> = left(&claims)
                .into_iter()
                .filter(is_length)
                .filter(|&place| !is_given_up(place))
                .collect();
            claims.extend(self.by_ranks(&sums, &lengths, effort));
        }
        claims
    }

    fn by_substitution(&self, (member, index): Place) -> Option<Composed> {
        let body = self.rules_of((member, index));
        let claim = Proved::by_substitution(self.function(member), body, index)?;
        Some(Composed { member, claim, method: SUBSTITUTED })
    }

    /// Bounds each wanted result by its member's target.
    fn by_ranks(&self, targets: &[Target], wanted: &[Place], effort: &Effort) -> Vec<Composed> {
        if wanted.is_empty() || !effort.spend(1) {
            return Vec::new();
        }
        let mut starts: Vec<_> = wanted.iter().map(|place| place.0).collect();
        starts.dedup();
        let bounds = self.values(targets, &starts, false, effort);
        let claim = |&(member, index): &Place| {
            let bound = bounds.get(starts.binary_search(&member).ok()?)?.clone()?;
            let claim = bound.on(targets[member].clone()).on_part(self.function(member), index)?;
            Some(Composed { member, claim, method: RANKED })
        };
        wanted.iter().filter_map(claim).collect()
    }

    fn values(
        &self,
        targets: &[Target],
        starts: &[usize],
        is_amortised: bool,
        effort: &Effort,
    ) -> Vec<Option<Proved<Size>>> {
        let bodies: Vec<_> = targets
            .iter()
            .enumerate()
            .map(|(member, target)| self.trusting(member, target))
            .collect();
        let Some(rules) =
            self.with_induction(|induction| induction.rules(self.members, &bodies, targets))
        else {
            return Vec::new();
        };
        let parameters = |member: usize| {
            (0..self.function(member).parameters.len())
                .map(|index| self.function(member).parameter(index))
                .collect()
        };
        let locations: Vec<_> = (0..self.members.len()).map(parameters).collect();
        let lemmas = self.settings.record.then_some(&self.lemmas);
        let bounds = bound::values(locations.clone(), &rules, starts, is_amortised, effort, lemmas);
        // A stack depth is a maximum over the calls, whose cases may be too many. Their sum has none.
        let summed: Vec<_> = rules
            .iter()
            .map(|rule| Rule { value: with_sums_for_maxima(&rule.value), ..rule.clone() })
            .collect();
        if bounds.iter().flatten().count() < starts.len() && summed != rules {
            let results = &self.function(starts[0]).results;
            let is_cost =
                targets[starts[0]].0.iter().any(|part| results[part.0].role == Role::Cost);
            let effort = &self.effort(is_cost);
            return bound::values(locations, &summed, starts, is_amortised, effort, lemmas);
        }
        bounds
    }

    /// For a single loop of linear cost, bounds on that cost against each size that it changes. With
    /// them a caller pays only for the index that it advances, or the stack that it empties.
    pub(super) fn amortise(&mut self, cost: usize) {
        let Some(bound) = self.bound_of((0, cost), Side::Upper).filter(|bound| {
            self.members.len() == 1 && self.bodies[0].has_calls() && rate(bound) == Scale::LINEAR
        }) else {
            return;
        };
        let turn =
            bound.varying_terms().iter().map(|term| term.1.abs()).max().unwrap_or(Number::ONE);
        let results = &self.function(0).results;
        let effort = &self.effort(false).part(2);
        let is_open = |index: &usize| {
            results[*index].role == Role::Value
                && self.summaries[0].need.has(*index)
                && self.bound_of((0, *index), Side::Exact).is_none()
        };
        for index in (0..cost).filter(is_open).take(3).collect::<Vec<_>>() {
            for weight in [turn.clone(), -&turn] {
                let target = Target(vec![(index, weight), (cost, Number::ONE)]);
                let bound = self
                    .values(std::slice::from_ref(&target), &[0], true, effort)
                    .pop()
                    .flatten()
                    .filter(|bound| bound.is_linear());
                if let Some(bound) = bound {
                    self.summaries[0].knowledge.add(bound.on(target));
                }
            }
        }
    }

    /// Adds each claim that is better than what is known.
    pub(super) fn adopt(&mut self, claims: Vec<Composed>) {
        for Composed { member, claim, method } in claims {
            let summary = &mut self.summaries[member];
            let index = claim.target.0[0].0;
            if summary.knowledge.exact(index).is_some()
                || summary
                    .knowledge
                    .bound(index, Side::Upper)
                    .is_some_and(|known| rate(known) <= rate(&claim.bound))
            {
                continue;
            }
            if self.settings.record {
                let Claim { target, side, bound, .. } = Claim::clone(&claim);
                summary.record.attempts.push(Attempt {
                    target,
                    side,
                    formula: bound,
                    method,
                    verdict: Verdict::Proved,
                });
            }
            summary.knowledge.prefer(claim);
        }
    }
}
