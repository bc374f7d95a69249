//! Forms with unknown coefficients, and Farkas' lemma to make a guard imply one.
//!
//! The guard `n - 1 >= 0` implies `a*n + b >= 0` just if `a*n + b = k*(n - 1) + c` for some `k, c >= 0`.
//! Comparing coefficients gives `a = k` and `b = c - k`, which are linear in all four unknowns.

use crate::algebra::{Affine, Number, Programme, Variable};
use crate::budget::Effort;
use crate::check::{LINEAR, Ledger, Lemmas, Signed, System, Transition, price};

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

    /// A linear form in the first so many columns, whose coefficients are all unknowns.
    pub fn any(programme: &mut Programme, columns: usize) -> Self {
        let term = |column| Term { column, unknown: Some(programme.free()), factor: Number::ONE };
        Self((0..columns).map(Some).chain([None]).map(term).collect())
    }

    /// A constant that is not negative, at its price.
    pub fn constant(programme: &mut Programme, price: i64) -> Self {
        Self(vec![Term {
            column: None,
            unknown: Some(programme.natural(price)),
            factor: Number::ONE,
        }])
    }

    /// A sum of some sides and a constant, each at its price.
    pub fn priced(
        programme: &mut Programme,
        sides: impl Iterator<Item = (Signed, i64)>,
        constant: i64,
    ) -> Self {
        let term = |(side, price): (Signed, i64)| Term {
            column: Some(side.column),
            unknown: Some(programme.natural(price)),
            factor: side.sign().into(),
        };
        Self(sides.map(term).collect()).add(&Self::constant(programme, constant))
    }

    /// A form at each location. At the start each side has the price of a linear term, except that
    /// subtracting a natural parameter has this one.
    pub fn at_each_location(
        ledger: &Ledger,
        programme: &mut Programme,
        subtraction: i64,
    ) -> Vec<Self> {
        let form = |(location, parameters): (usize, &Vec<Variable>)| {
            if location != ledger.start {
                return Self::any(programme, parameters.len());
            }
            let with_price = |side: Signed| {
                let subtracts = side.is_negated && parameters[side.column].sort.is_non_negative();
                (side, if subtracts { subtraction } else { price(LINEAR) })
            };
            Self::priced(programme, ledger.sides(location).map(with_price), 1)
        };
        ledger.system.locations.iter().enumerate().map(form).collect()
    }

    /// Adds the product of an unknown, a number and a form in the columns.
    fn with(mut self, unknown: Option<usize>, factor: &Number, form: &Affine) -> Self {
        for (column, value) in parts(form).filter(|(_, value)| !value.is_zero()) {
            self.0.push(Term { column, unknown, factor: factor * value });
        }
        self
    }

    fn add_scaled(mut self, factor: &Number, other: &Self) -> Self {
        self.0.extend(other.0.iter().map(|term| Term { factor: factor * &term.factor, ..*term }));
        self
    }

    pub fn scale(&self, factor: &Number) -> Self {
        Self::default().add_scaled(factor, self)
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
            sum.with(
                term.unknown,
                &term.factor,
                term.column.map_or(&one, |column| &arguments[column]),
            )
        })
    }

    /// Requires that the transition's guard shows it not to be negative.
    pub fn require(self, transition: &Transition, programme: &mut Programme) {
        // For the constant, and then for each column, a form in the unknowns.
        let row = |column: Option<usize>| column.map_or(0, |column| column + 1);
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
            for (column, value) in parts(fact).filter(|(_, value)| !value.is_zero()) {
                sums[row(column)].terms.push((multiplier, -value));
            }
        }
        for sum in sums.into_iter().filter(|sum| *sum != Affine::ZERO) {
            programme.require_zero(sum);
        }
    }

    pub fn solved(&self, values: &[Number]) -> Affine {
        let mut terms = Vec::new();
        let mut constant = Number::ZERO;
        for term in &self.0 {
            let value =
                term.unknown.map_or(term.factor.clone(), |unknown| &values[unknown] * &term.factor);
            match term.column {
                Some(column) => terms.push((column, value)),
                None => constant = &constant + &value,
            }
        }
        Affine::from_terms(terms, constant)
    }
}

/// An empty ledger that takes its estimates from here.
pub(super) fn ledger<'a>(
    system: &'a System,
    start: usize,
    effort: &'a Effort,
    lemmas: Option<&'a Lemmas>,
) -> Ledger<'a> {
    let mut ledger = Ledger::new(system, start, estimate, effort);
    ledger.lemmas = lemmas;
    ledger
}

/// The cheapest sum of sides that the guard shows to be at least a form.
pub(super) fn estimate(
    transition: &Transition,
    form: &Affine,
    sides: &[(Signed, i64)],
    effort: &Effort,
) -> Option<Affine> {
    let near = transition.guard_on(form.columns());
    if near.is_empty() {
        let is_offered = |term| sides.iter().any(|(side, _)| *side == Signed::of_term(term));
        return form.terms.iter().all(is_offered).then(|| form.clone());
    }
    let is_near = |(side, _): &(Signed, i64)| {
        near.iter().chain([&form]).any(|fact| fact.coefficient(side.column).is_some())
    };
    let mut programme = Programme::default();
    let above = Template::priced(&mut programme, sides.iter().copied().filter(is_near), 1);
    above.clone().minus(&Template::known(form)).require(transition, &mut programme);
    Some(above.solved(&programme.solve(effort)?))
}
