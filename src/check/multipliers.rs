//! Refutes polynomial inequalities with Handelman multipliers: a non-negative combination of the
//! facts and their products that is visibly negative.
//!
//! A linear program proposes the multipliers in floats. They count only after the combination has
//! been rebuilt and read in exact rationals.

use std::collections::BTreeMap;

use super::elimination::{Inequality, inequalities, is_tractable, linearised};
use crate::algebra::linear::Echelon;
use crate::algebra::optimise::{self, Constraint};
use crate::algebra::{Condition, Monomial, Number, Size};
use crate::budget::Deadline;
use crate::limits;
use crate::sorting::Arrange;

pub(super) fn refute(facts: &[Condition], deadline: Deadline) -> bool {
    let products: Vec<Inequality> = products(inequalities(facts))
        .iter()
        .filter(|(size, _)| is_tractable(size))
        .map(|(size, strict)| (scaled(&linearised(size)), *strict))
        .collect();
    // One row for each monomial: the combination's coefficient there must not be positive.
    let mut rows: BTreeMap<Monomial, Vec<Number>> = BTreeMap::new();
    for (column, (size, _)) in products.iter().enumerate() {
        for (monomial, value) in size.terms() {
            rows.entry(monomial.clone()).or_insert_with(|| vec![Number::ZERO; products.len()])
                [column] = value.clone();
        }
    }
    let mut constraints: Vec<_> = rows
        .into_iter()
        .map(|(monomial, coefficients)| Constraint {
            coefficients,
            bound: Number::ZERO,
            exact: !monomial.sort().is_non_negative(),
        })
        .collect();
    // Either the constant is negative, or a strict inequality takes part.
    let margin = |(size, strict): &Inequality| &size.constant_term() - &i64::from(*strict).into();
    constraints.push(Constraint {
        coefficients: products.iter().map(margin).collect(),
        bound: (-1).into(),
        exact: false,
    });
    let Some(proposal) =
        optimise::minimise(&vec![1.0; products.len()], &constraints, deadline.remaining())
    else {
        return false;
    };
    let rounded: Vec<_> =
        proposal.iter().map(|&value| optimise::nearby_fraction(value, 100_000)).collect();
    is_contradiction(&products, &rounded)
        || on_support(&proposal, &constraints)
            .is_some_and(|exact| is_contradiction(&products, &exact))
}

/// The only test that decides.
pub(super) fn is_contradiction(inequalities: &[Inequality], multipliers: &[Number]) -> bool {
    let parts = || inequalities.iter().zip(multipliers);
    let sum: Size = parts().map(|((size, _), multiplier)| size.scale(multiplier)).sum();
    let strict = parts().any(|((_, strict), multiplier)| *strict && multiplier.is_positive());
    !multipliers.iter().any(Number::is_negative)
        && sum.is_non_positive()
        && (strict || sum.constant_term().is_negative())
}

/// Brings the largest coefficient to 1, because the solver fails on large constants.
fn scaled(size: &Size) -> Size {
    size.terms()
        .iter()
        .map(|term| term.1.abs())
        .max()
        .map_or(Size::ZERO, |largest| size.scale(&(&Number::ONE / &largest)))
}

/// Solves the constraints that the proposal meets exactly, for the multipliers that it uses.
fn on_support(proposal: &[f64], constraints: &[Constraint]) -> Option<Vec<Number>> {
    let support: Vec<_> =
        (0..proposal.len()).filter(|&column| !optimise::is_about(proposal[column], 0.0)).collect();
    let mut equations = Echelon::default();
    for constraint in constraints.iter().filter(|constraint| constraint.is_tight(proposal)) {
        let row = support.iter().map(|&column| constraint.coefficients[column].clone());
        equations.insert(row.chain([constraint.bound.clone()]).collect());
    }
    let mut multipliers = vec![Number::ZERO; proposal.len()];
    for (&column, value) in support.iter().zip(equations.solution(support.len())?) {
        multipliers[column] = value;
    }
    Some(multipliers)
}

/// The facts, each fact times the monomials that lead to another fact's terms, and pairs of facts.
fn products(facts: Vec<Inequality>) -> Vec<Inequality> {
    let degree = facts.iter().map(|(size, _)| size.degree()).max().unwrap_or(0);
    let monomials: Vec<&Monomial> =
        facts.iter().flat_map(|(size, _)| size.varying_terms()).map(|term| &term.0).collect();
    let mut all = facts.clone();
    for (size, _) in &facts {
        let quotients = size
            .varying_terms()
            .iter()
            .flat_map(|(own, _)| monomials.iter().filter_map(move |other| quotient(other, own)));
        let mut factors: Vec<_> = quotients
            .filter(|factor| !factor.is_one() && factor.sort().is_non_negative())
            .collect();
        factors.arrange();
        factors.dedup();
        all.extend(
            factors.into_iter().map(|factor| (size * &Size::term(factor, Number::ONE), false)),
        );
    }
    for (place, (left, strict)) in facts.iter().enumerate() {
        let partners = facts[place..]
            .iter()
            .filter(|(right, _)| left.degree() + right.degree() <= degree.max(2));
        all.extend(partners.map(|(right, also)| (left * right, *strict && *also)));
    }
    // Squares of differences, for facts such as 2*n*m <= n^2 + m^2.
    let mut atoms: Vec<_> = monomials
        .iter()
        .flat_map(|it| &it.0)
        .filter(|(_, power)| *power >= 2)
        .map(|it| Size::from(it.0.clone()))
        .collect();
    atoms.arrange();
    atoms.dedup();
    for (place, left) in atoms.iter().enumerate().take(4) {
        all.extend(atoms[place + 1..].iter().map(|right| ((left - right).pow(2), false)));
    }
    all.truncate(limits::PRODUCTS);
    all
}

fn quotient(dividend: &Monomial, divisor: &Monomial) -> Option<Monomial> {
    let divides = divisor.0.iter().all(|(atom, power)| dividend.exponent(atom) >= *power);
    let rest =
        dividend.0.iter().map(|(atom, power)| (atom.clone(), power - divisor.exponent(atom)));
    divides.then(|| Monomial(rest.filter(|(_, power)| *power != 0).collect()))
}
