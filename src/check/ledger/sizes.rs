//! The ledger's rules that bound how large parameters get.

use rustc_hash::FxHashMap;

use super::{Ledger, Signed, price};
use crate::algebra::{Affine, Number, Size, Sort, Variable};
use crate::check::majorant::{grade, larger, majorant, positive_part};
use crate::check::system::Transition;
use crate::rewriting::components;
use crate::sorting::Arrange;

/// For each jump to a side, the transition and a rising bound in the sides before it.
pub(super) type Inflow = Vec<(usize, Option<Size>)>;

impl Ledger<'_> {
    /// Notes the parameters that a cycle changes. Says whether there are new ones.
    pub(super) fn thaw(&mut self, component: &[usize]) -> bool {
        let mut has_changed = false;
        for transition in &self.system.transitions {
            for jump in transition
                .jumps
                .iter()
                .filter(|jump| component[jump.to] == component[transition.from])
            {
                for (place, argument) in jump.arguments.iter().enumerate() {
                    let is_kept = |column: usize| {
                        column < self.system.locations[transition.from].len()
                            && *argument == Affine::column(column)
                            && self.is_frozen[self.offsets[transition.from] + 2 * column]
                    };
                    let side = self.offsets[jump.to] + 2 * place;
                    if self.is_frozen[side] && !argument.columns().all(is_kept) {
                        self.is_frozen[side..side + 2].fill(false);
                        has_changed = true;
                    }
                }
            }
        }
        has_changed
    }

    /// A rising bound on a form in the sides of the transition's location, from those that have a price.
    fn local(
        &self,
        number: usize,
        form: &Affine,
        cost: &dyn Fn(usize) -> Option<i64>,
    ) -> Option<Size> {
        let transition = &self.system.transitions[number];
        let from = transition.from;
        let priced: Vec<_> =
            self.sides(from).filter_map(|it| Some((it, cost(self.side(from, it))?))).collect();
        let own = |signed: Signed| match signed.is_negated && transition.is_natural(signed.column) {
            true => Some(Size::ZERO),
            false => (signed.column < self.system.locations[from].len())
                .then(|| Variable::new(self.side(from, signed), Sort::Natural).into()),
        };
        self.estimate(transition, form, &priced, &own).or_else(|| {
            let leaves = |variable: Variable, is_negated: bool| {
                let column =
                    transition.columns.iter().position(|it| it.as_variable() == Some(variable))?;
                self.estimate(transition, &Signed { column, is_negated }.form(), &priced, &own)
            };
            let near = transition.guard_on(form.columns());
            let is_near = |column: usize| {
                near.iter().copied().chain([form]).any(|it| it.coefficient(column).is_some())
            };
            let products = (0..2 * transition.columns.len())
                .filter(|it| is_near(it / 2))
                .filter(|it| transition.columns[it / 2].as_variable().is_none())
                .filter_map(|it| {
                    let product =
                        Size::term(transition.columns[it / 2].clone(), [1, -1][it % 2].into());
                    self.effort
                        .spend(crate::limits::TERM_EFFORT * product.weight())
                        .then_some(())?;
                    let bound = majorant(&product, &leaves)?;
                    Some((Signed { column: it / 2, is_negated: it % 2 == 1 }, bound))
                });
            let products: FxHashMap<_, _> = products.collect();
            let mut all: Vec<_> = products
                .iter()
                .map(|(signed, bound)| (*signed, price(grade(bound))))
                .chain(priced.iter().copied())
                .collect();
            all.arrange_by_key(|it| (it.0.column, it.0.is_negated));
            (!products.is_empty()).then(|| {
                self.estimate(transition, form, &all, &|signed| {
                    products.get(&signed).cloned().or_else(|| own(signed))
                })
            })?
        })
    }

    fn estimate(
        &self,
        transition: &Transition,
        form: &Affine,
        priced: &[(Signed, i64)],
        bound: &dyn Fn(Signed) -> Option<Size>,
    ) -> Option<Size> {
        self.effort.spend(8 * (transition.guard.len() + priced.len())).then_some(())?;
        let above = (self.estimator)(transition, form, priced, self.effort)
            .filter(|it| self.implies(transition, &it.minus(form)))?;
        let term = |(column, factor): &(usize, Number)| {
            Some(
                bound(Signed { column: *column, is_negated: factor.is_negative() })?
                    .scale(&factor.abs()),
            )
        };
        above
            .terms
            .iter()
            .map(term)
            .chain([Some(above.constant.clone().max(Number::ZERO).into())])
            .sum()
    }

    fn at_sizes(&self, local: &Size) -> Option<Size> {
        let is_known = !local.mentions(&|side| self.sizes[side.index()].is_none());
        is_known
            .then(|| local.substitute(&|side| self.sizes[side.index()].clone()))
            .filter(|it| it.weight() <= crate::limits::FORMULA_WEIGHT)
    }

    /// A rising bound on a form whenever a transition is taken.
    pub fn upper(&self, transition: usize, form: &Affine) -> Option<Size> {
        self.at_sizes(&self.local(transition, form, &|side| {
            self.sizes[side].as_ref().map(|it| price(grade(it)) + 1)
        })?)
    }

    pub fn size(&self, location: usize, signed: Signed) -> Option<&Size> {
        self.sizes[self.side(location, signed)].as_ref()
    }

    fn inflow(&self, location: usize, signed: Signed) -> Inflow {
        if signed.is_negated && self.system.locations[location][signed.column].sort == Sort::Natural
        {
            return Vec::new();
        }
        let find = || {
            let arrivals = self.system.arrivals(location).map(|(number, jump)| {
                let (form, first) = (
                    signed.form().at(&jump.arguments),
                    self.offsets[self.system.transitions[number].from],
                );
                let cost = |side: usize| {
                    Some(
                        if self.is_frozen[side] { 200 } else { 40_000 }
                            - i64::from(form.coefficient((side - first) / 2).is_some()) * 50,
                    )
                };
                (number, self.local(number, &form, &cost))
            });
            arrivals.collect()
        };
        self.inflows.borrow_mut().entry(self.side(location, signed)).or_insert_with(find).clone()
    }

    /// Sides that feed one another are at most the largest value put into them plus all that is ever added.
    pub fn bound_sizes(&mut self) {
        let all: Vec<_> = (0..self.system.locations.len())
            .flat_map(|location| self.sides(location).map(move |it| (location, it)))
            .collect();
        let mut edges = Vec::new();
        for (side, &(location, signed)) in
            all.iter().enumerate().filter(|it| self.sizes[it.0].is_none())
        {
            for local in self.inflow(location, signed).iter().flat_map(|it| &it.1) {
                local.each_variable(&mut |it| edges.push((side, it.index())));
            }
        }
        for group in components(all.len(), edges) {
            if group.iter().all(|&side| self.sizes.get(side) == Some(&None)) {
                let bound = self.size_of_group(&group, &all);
                for side in group {
                    self.sizes[side] = bound.clone();
                }
            }
        }
    }

    fn size_of_group(&self, group: &[usize], all: &[(usize, Signed)]) -> Option<Size> {
        let is_inside = |variable: Variable| group.binary_search(&variable.index()).is_ok();
        let (mut put, mut added) = (Size::ZERO, Vec::new());
        for (location, signed) in group.iter().map(|&side| all[side]) {
            if location == self.start {
                put = larger(
                    &put,
                    &positive_part(
                        self.system.locations[location][signed.column],
                        signed.is_negated,
                    )?,
                );
            }
            for (number, local) in self.inflow(location, signed) {
                let (inner, rest): (Vec<_>, Vec<_>) =
                    local?.terms().iter().cloned().partition(|term| {
                        Size::term(term.0.clone(), Number::ONE).mentions(&is_inside)
                    });
                let rest = self.at_sizes(&Size::from_terms(rest))?;
                let share = inner.iter().try_fold(Number::ZERO, |sum, term| {
                    term.0.as_variable().map(|_| &sum + &term.1)
                })?;
                match share.cmp(&Number::ONE) {
                    std::cmp::Ordering::Less => {
                        put = larger(&put, &rest.scale(&(&Number::ONE / &(&Number::ONE - &share))))
                    }
                    std::cmp::Ordering::Equal => added.push((number, rest)),
                    std::cmp::Ordering::Greater => return None,
                }
            }
        }
        Some(&put + &self.total(added)?)
    }

    /// A side is at most a sum that covers it, which is at most its first value plus all its rises.
    pub fn bound_by_sum(&mut self, location: usize, signed: Signed, sums: &[Affine]) -> Option<()> {
        let mut rises = Vec::new();
        for (number, transition) in self.system.transitions.iter().enumerate() {
            let before = &sums[transition.from];
            (transition.from != location
                || self.implies(transition, &before.minus(&signed.form())))
            .then_some(())?;
            for rise in
                transition.jumps.iter().map(|jump| sums[jump.to].at(&jump.arguments).minus(before))
            {
                if !self.implies(transition, &rise.negated()) {
                    rises.push((number, self.upper(number, &rise)?));
                }
            }
        }
        let side = self.side(location, signed);
        self.sizes[side] = Some(
            &majorant(&self.at_start(&sums[self.start]), &positive_part)? + &self.total(rises)?,
        );
        Some(())
    }
}
