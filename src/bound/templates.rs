//! Forms with unknown coefficients, and Farkas' lemma to make a guard imply one.

use crate::algebra::{Affine, Number, Programme, Variable};
use crate::budget::Effort;
use crate::check::{Ledger, Signed, Transition, price};

/// A number, times a column and an unknown of the programme; either may be absent.
#[derive(Clone)]
struct Term {
    column: Option<usize>,
    unknown: Option<usize>,
    factor: Number,
}

/// A sum of terms, which are only put in order once it is complete.
#[derive(Clone, Default)]
pub(super) struct Template(Vec<Term>);

fn parts(form: &Affine) -> impl Iterator<Item = (Option<usize>, &Number)> {
    form.terms.iter().map(|(column, value)| (Some(*column), value)).chain([(None, &form.constant)])
}

impl Template {
    pub fn known(form: &Affine) -> Self {
        Self::default().with(None, &Number::ONE, form)
    }

    /// Any form in the first so many columns.
    pub fn any(programme: &mut Programme, columns: usize) -> Self {
        let term = |column| Term { column, unknown: Some(programme.free()), factor: Number::ONE };
        Self((0..columns).map(Some).chain([None]).map(term).collect())
    }

    /// A sum of some sides and a constant, each at its price. The constant is negative only if `is_signed`.
    pub fn priced(
        programme: &mut Programme,
        sides: impl Iterator<Item = (Signed, i64)>,
        constant: i64,
        is_signed: bool,
    ) -> Self {
        let signs = [(1, constant), (-1, 0)].into_iter().take(1 + usize::from(is_signed));
        let sides = sides.map(|(it, price)| (Some(it.column), it.sign(), price));
        let term = |(column, sign, price): (Option<usize>, i64, i64)| Term {
            column,
            unknown: Some(programme.natural(price)),
            factor: sign.into(),
        };
        Self(sides.chain(signs.map(|(sign, price)| (None, sign, price))).map(term).collect())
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

    /// Adds the product of an unknown, a number and a form in the columns.
    fn with(mut self, unknown: Option<usize>, factor: &Number, form: &Affine) -> Self {
        for (column, value) in parts(form).filter(|part| !part.1.is_zero()) {
            self.0.push(Term { column, unknown, factor: factor * value });
        }
        self
    }

    pub fn add_scaled(mut self, factor: &Number, other: &Self) -> Self {
        self.0.extend(other.0.iter().map(|it| Term { factor: factor * &it.factor, ..*it }));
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
        self.0.iter().fold(Self::default(), |sum, term| {
            sum.with(term.unknown, &term.factor, term.column.map_or(&one, |it| &arguments[it]))
        })
    }

    /// Requires that the transition's guard shows it not to be negative.
    pub fn require(self, transition: &Transition, programme: &mut Programme) {
        // For the constant, and then for each column, a form in the unknowns.
        let row = |column: Option<usize>| column.map_or(0, |it| it + 1);
        let mut sums = vec![Affine::ZERO; transition.columns.len() + 1];
        for Term { column, unknown, factor } in self.0 {
            let sum = &mut sums[row(column)];
            match unknown {
                Some(unknown) => sum.terms.push((unknown, factor)),
                None => sum.constant = &sum.constant + &factor,
            }
        }
        for sum in &mut sums {
            *sum = Affine::from_terms(std::mem::take(&mut sum.terms), sum.constant.clone());
        }
        let facts = transition.premises_for(&|column| sums[column + 1] != Affine::ZERO);
        for fact in facts.into_iter().chain([&Affine::ZERO.plus(1)]) {
            let multiplier = programme.natural(0);
            for (column, value) in parts(fact).filter(|part| !part.1.is_zero()) {
                sums[row(column)].terms.push((multiplier, -value));
            }
        }
        for sum in sums.into_iter().filter(|it| *it != Affine::ZERO) {
            programme.require_zero(sum);
        }
    }

    pub fn solved(&self, values: &[Number]) -> Affine {
        let (mut terms, mut constant) = (Vec::new(), Number::ZERO);
        for term in &self.0 {
            let value = term.unknown.map_or(term.factor.clone(), |it| &values[it] * &term.factor);
            match term.column {
                Some(column) => terms.push((column, value)),
                None => constant = &constant + &value,
            }
        }
        Affine::from_terms(terms, constant)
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
