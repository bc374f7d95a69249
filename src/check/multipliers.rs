//! Refutes polynomial inequalities with Handelman multipliers: a non-negative combination of the
//! facts and their products that is visibly negative.
//!
//! A linear programme proposes the multipliers. They count only after the combination has been
//! multiplied out again.

use std::collections::BTreeMap;

use super::elimination::{Inequality, inequalities, is_tractable, linearised};
use crate::algebra::{Affine, Condition, Monomial, Number, Programme, Size};
use crate::budget::{Deadline, Effort, count_work};
use crate::limits;

pub(super) fn refute(facts: &[Condition], deadline: Deadline) -> bool {
    let products: Vec<Inequality> = products(inequalities(facts))
        .iter()
        .filter(|(size, _)| is_tractable(size))
        .map(|(size, strict)| (linearised(size), *strict))
        .collect();
    let mut programme = Programme::default();
    // For each monomial, its coefficient in the negated combination.
    let mut coefficients: BTreeMap<Monomial, Affine> = BTreeMap::new();
    // Either the constant is negative, or a strict inequality takes part.
    let mut margin = Affine::ZERO.plus(-1);
    for (size, is_strict) in &products {
        let multiplier = programme.natural(0);
        for (monomial, value) in size.terms() {
            coefficients
                .entry(monomial.clone())
                .or_insert(Affine::ZERO)
                .terms
                .push((multiplier, -value));
        }
        let share = &Number::from(i64::from(*is_strict)) - &size.constant_term();
        margin = margin.add_scaled(&share, &Affine::column(multiplier));
    }
    count_work(products.len() * (coefficients.len() + 1));
    for (monomial, coefficient) in coefficients {
        if monomial.sort().is_non_negative() {
            programme.require_natural(coefficient);
        } else {
            programme.require_zero(coefficient);
        }
    }
    programme.require_natural(margin);
    let proposal = programme.solve(&Effort::new(limits::PROGRAMME_EFFORT, deadline));
    proposal.is_some_and(|multipliers| is_contradiction(&products, &multipliers[..products.len()]))
}

/// Checks the multipliers in exact numbers. Only this decides; the search for them does not.
pub(super) fn is_contradiction(inequalities: &[Inequality], multipliers: &[Number]) -> bool {
    let parts = || inequalities.iter().zip(multipliers);
    let sum: Size = parts().map(|((size, _), multiplier)| size.scale(multiplier)).sum();
    let strict = parts().any(|((_, strict), multiplier)| *strict && multiplier.is_positive());
    !multipliers.iter().any(Number::is_negative)
        && sum.is_non_positive()
        && (strict || sum.constant_term().is_negative())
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
        factors.sort();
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
        .flat_map(|monomial| &monomial.0)
        .filter(|(_, power)| *power >= 2)
        .map(|factor| Size::from(factor.0.clone()))
        .collect();
    atoms.sort();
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
