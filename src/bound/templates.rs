//! Forms with unknown coefficients, and Farkas' lemma to make a guard imply one.

use std::collections::BTreeMap;

use crate::algebra::{Affine, Number, Programme, Variable};
use crate::budget::Effort;
use crate::check::{Ledger, Signed, Transition, price};

/// For each column, and under `None` for the constant, a form in a programme's unknowns.
#[derive(Clone, Default)]
pub(super) struct Template(BTreeMap<Option<usize>, Affine>);

fn parts(form: &Affine) -> impl Iterator<Item = (Option<usize>, &Number)> {
    form.terms.iter().map(|(column, value)| (Some(*column), value)).chain([(None, &form.constant)])
}

impl Template {
    pub fn known(form: &Affine) -> Self {
        Self::default().with(&Affine::ZERO.plus(1), form)
    }

    /// Any form in the first so many columns.
    pub fn any(programme: &mut Programme, columns: usize) -> Self {
        Self(
            (0..columns)
                .map(Some)
                .chain([None])
                .map(|column| (column, Affine::column(programme.free())))
                .collect(),
        )
    }

    /// A sum of some sides and a constant, each at its price. The constant is negative only if `is_signed`.
    pub fn priced(
        programme: &mut Programme,
        sides: impl Iterator<Item = (Signed, i64)>,
        constant: i64,
        is_signed: bool,
    ) -> Self {
        let signs = [(1, constant), (-1, 0)].into_iter().take(1 + usize::from(is_signed));
        let forms = sides
            .map(|(side, price)| (side.form(), price))
            .chain(signs.map(|(sign, price)| (Affine::ZERO.plus(sign), price)));
        forms.fold(Self::default(), |sum, (form, price)| {
            sum.with(&Affine::column(programme.natural(price)), &form)
        })
    }

    /// A form at each location. At the start each side has the price of a linear term, except that
    /// subtracting a natural parameter has this one.
    pub fn at_each_location(
        ledger: &Ledger,
        programme: &mut Programme,
        subtraction: i64,
    ) -> Vec<Self> {
        let form = |(location, parameters): (usize, &Vec<Variable>)| {
            let own = |side: Signed| {
                if side.is_negated && parameters[side.column].sort.is_non_negative() {
                    subtraction
                } else {
                    price(4)
                }
            };
            match location == ledger.start {
                true => Self::priced(
                    programme,
                    ledger.sides(location).map(|side| (side, own(side))),
                    1,
                    false,
                ),
                false => Self::any(programme, parameters.len()),
            }
        };
        ledger.system.locations.iter().enumerate().map(form).collect()
    }

    /// Adds the product of a form in the unknowns and a form in the columns.
    fn with(mut self, unknown: &Affine, form: &Affine) -> Self {
        for (column, value) in parts(form).filter(|part| !part.1.is_zero()) {
            let sum = self.0.entry(column).or_insert(Affine::ZERO);
            *sum = sum.add_scaled(value, unknown);
        }
        self
    }

    pub fn add_scaled(mut self, factor: &Number, other: &Self) -> Self {
        for (column, unknown) in &other.0 {
            let sum = self.0.entry(*column).or_insert(Affine::ZERO);
            *sum = sum.add_scaled(factor, unknown);
        }
        self
    }

    pub fn add(self, other: &Self) -> Self {
        self.add_scaled(&Number::ONE, other)
    }

    pub fn minus(self, other: &Self) -> Self {
        self.add_scaled(&(-1).into(), other)
    }

    pub fn plus(self, constant: i64) -> Self {
        self.add(&Self::known(&Affine::ZERO.plus(constant)))
    }

    pub fn at(&self, arguments: &[Affine]) -> Self {
        let one = Affine::ZERO.plus(1);
        self.0.iter().fold(Self::default(), |sum, (column, unknown)| {
            sum.with(unknown, column.map_or(&one, |it| &arguments[it]))
        })
    }

    /// Requires that the transition's guard shows it not to be negative.
    pub fn require(mut self, transition: &Transition, programme: &mut Programme) {
        self.0.retain(|_, unknown| *unknown != Affine::ZERO);
        let one = Affine::ZERO.plus(1);
        for fact in transition.guard_on(self.0.keys().flatten().copied()).into_iter().chain([&one])
        {
            self = self.with(&Affine::column(programme.natural(0)).negated(), fact);
        }
        for unknown in self.0.into_values() {
            programme.require_zero(unknown);
        }
    }

    pub fn solved(&self, values: &[Number]) -> Affine {
        let part = |(column, unknown): (&Option<usize>, &Affine)| {
            column.map_or(Affine::ZERO.plus(1), Affine::column).scale(&unknown.value_at(values))
        };
        self.0.iter().map(part).fold(Affine::ZERO, |sum, it| sum.add(&it))
    }
}

/// The cheapest sum of sides that the guard shows to be at least a form.
pub(super) fn estimate(
    transition: &Transition,
    form: &Affine,
    sides: &[(Signed, i64)],
    effort: &Effort,
) -> Option<Affine> {
    let near = transition.guard_on(form.columns());
    let is_near = |side: &(Signed, i64)| {
        near.iter().copied().chain([form]).any(|it| it.coefficient(side.0.column).is_some())
    };
    if near.is_empty() {
        let is_offered = |(column, factor): &(usize, Number)| {
            sides
                .iter()
                .any(|it| it.0 == Signed { column: *column, is_negated: factor.is_negative() })
        };
        return form.terms.iter().all(is_offered).then(|| form.clone());
    }
    let mut programme = Programme::default();
    let above = Template::priced(&mut programme, sides.iter().copied().filter(is_near), 1, false);
    above.clone().minus(&Template::known(form)).require(transition, &mut programme);
    Some(above.solved(&programme.solve(effort)?))
}
