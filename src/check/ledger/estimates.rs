//! Bounds a form on one transition by the sides of the parameters before it.
//!
//! Under the guard `k <= n`, the form `k + 1 - m` is at most `n + 1 + max(-m, 0)`. Such a *local* bound
//! is a rising formula with a variable for each side's number, so sizes can be put into it.

use std::collections::BTreeMap;

use super::{Ledger, Signed};
use crate::algebra::{Affine, Number, Size, Sort, Variable};
use crate::budget::Effort;
use crate::check::majorant::{grade, majorant};
use crate::check::system::Transition;
use crate::limits;

/// Proposes a form that is at least the given one, from some sides, each with its price. It is not trusted.
pub(crate) type Estimator = fn(&Transition, &Affine, &[(Signed, i64)], &Effort) -> Option<Affine>;

/// The `grade` of a linear bound.
pub(crate) const LINEAR: i32 = 4;

/// What the search pays for a quantity of this grade. One power outweighs any likely sum of lower ones.
pub(crate) fn price(grade: i32) -> i64 {
    let grade = grade.clamp(0, 6 * LINEAR - 1);
    200i64.pow((grade / LINEAR) as u32) * 3i64.pow((grade % LINEAR) as u32)
}

impl Ledger<'_> {
    /// A rising bound on a form whenever a transition is taken, in the parameters at the start.
    pub fn upper(&self, transition: usize, form: &Affine) -> Option<Size> {
        let from = self.system.transitions[transition].from;
        let by_size = |side: Signed| Some(price(grade(self.size(from, side)?)) + 1);
        self.at_sizes(&self.local(transition, form, &by_size)?)
    }

    /// A local bound with the known sizes put in.
    pub(super) fn at_sizes(&self, local: &Size) -> Option<Size> {
        if local.mentions(&|side| self.sizes[side.index()].is_none()) {
            return None;
        }
        let bound = local.substitute(&|side| self.sizes[side.index()].clone());
        (bound.weight() <= limits::FORMULA_WEIGHT).then_some(bound)
    }

    /// A local bound from the sides that have a price: a linear one, or else one with products.
    pub(super) fn local(
        &self,
        number: usize,
        form: &Affine,
        price_of: &dyn Fn(Signed) -> Option<i64>,
    ) -> Option<Size> {
        let transition = &self.system.transitions[number];
        let from = transition.from;
        let mut priced: Vec<_> =
            self.sides(from).filter_map(|side| Some((side, price_of(side)?))).collect();
        let variable = |side: Signed| {
            if side.is_negated && transition.is_natural(side.column) {
                return Some(Size::ZERO);
            }
            let is_parameter = side.column < self.system.locations[from].len();
            is_parameter.then(|| Variable::new(self.sides.number(from, side), Sort::Natural).into())
        };
        let linear = |form: &Affine| self.estimate(transition, form, &priced, &variable);
        if let Some(bound) = linear(form) {
            return Some(bound);
        }
        let products = self.products_near(transition, form, &linear);
        if products.is_empty() {
            return None;
        }
        priced.extend(products.iter().map(|(side, bound)| (*side, price(grade(bound)))));
        priced.sort_by_key(|(side, _)| *side);
        let bound_of = |side: Signed| products.get(&side).cloned().or_else(|| variable(side));
        self.estimate(transition, form, &priced, &bound_of)
    }

    /// Local bounds on the columns that are no variables and that the guard links to a form, from
    /// `linear` bounds on their factors.
    fn products_near(
        &self,
        transition: &Transition,
        form: &Affine,
        linear: &dyn Fn(&Affine) -> Option<Size>,
    ) -> BTreeMap<Signed, Size> {
        let of_factor = |variable: Variable, is_negated: bool| {
            let column =
                transition.columns.iter().position(|own| own.as_variable() == Some(variable))?;
            linear(&Signed { column, is_negated }.form())
        };
        let near = transition.guard_on(form.columns());
        let mut bounds = BTreeMap::new();
        for (column, monomial) in transition.columns.iter().enumerate() {
            let is_near = near.iter().chain([&form]).any(|fact| fact.coefficient(column).is_some());
            if !is_near || monomial.as_variable().is_some() {
                continue;
            }
            for side in Signed::both(column) {
                let product = Size::term(monomial.clone(), side.sign().into());
                if self.effort.spend(limits::TERM_EFFORT * product.weight()) {
                    bounds.extend(majorant(&product, &of_factor).map(|bound| (side, bound)));
                }
            }
        }
        bounds
    }

    /// Checks the estimator's proposal, and puts in a bound for each of its sides.
    fn estimate(
        &self,
        transition: &Transition,
        form: &Affine,
        priced: &[(Signed, i64)],
        bound_of: &dyn Fn(Signed) -> Option<Size>,
    ) -> Option<Size> {
        self.effort.spend(8 * (transition.guard.len() + priced.len())).then_some(())?;
        let above = (self.estimator)(transition, form, priced, self.effort)?;
        self.implies(transition, &above.minus(form)).then_some(())?;
        let constant = Size::from(above.constant.clone().max(Number::ZERO));
        let terms = above
            .terms
            .iter()
            .map(|term| Some(bound_of(Signed::of_term(term))?.scale(&term.1.abs())));
        terms.chain([Some(constant)]).sum()
    }
}
