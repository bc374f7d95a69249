//! Keeps a bound short enough to read, and to put into its callers'.
//!
//! A function that reaches forty calls of unseen code would have forty quantities. They become one,
//! "the greatest size that code out of sight hands over in `main`". Each step only raises the bound.

use std::collections::BTreeSet;

use super::path::{About, Gauge, Kind, Place, Root, Step, Symbol};
use super::polynomial::{Factor, Polynomial, Term};
use crate::limits;

fn renamed(bound: &Polynomial, rename: impl Fn(&Symbol) -> Option<Symbol>) -> Polynomial {
    bound.map_factors(|factor| {
        if let Some(symbol) = rename(&factor.symbol) {
            factor.symbol = symbol;
        }
    })
}

/// The kind of a quantity that can be merged with others. A caller must put what it knows in place of
/// a size in an argument, or in a field that it may have written.
fn mergeable(symbol: &Symbol) -> Option<Kind> {
    let has_named = symbol.steps.iter().any(|step| matches!(step, Step::Named(_)));
    let kind = symbol.kind().filter(|_| !matches!(symbol.root, Root::Argument(_)))?;
    (kind > Kind::Mutable || !has_named).then_some(kind)
}

/// `function` is where the function that it is a bound of is defined.
pub(super) fn shortened(bound: &Polynomial, function: Place) -> Polynomial {
    let mut bound = bound.clone();
    // The kinds with the most quantities go first, so that a lone one keeps its own words.
    loop {
        let quantities: BTreeSet<&Symbol> =
            bound.symbols().filter(|own| mergeable(own).is_some()).collect();
        let count =
            |kind: Kind| quantities.iter().filter(|own| mergeable(own) == Some(kind)).count();
        let commonest = quantities
            .iter()
            .filter_map(|own| mergeable(own))
            .max_by_key(|&kind| (count(kind), kind));
        let Some(kind) =
            commonest.filter(|&kind| count(kind) > 1 && quantities.len() > limits::QUANTITIES)
        else {
            break;
        };
        let merged = Symbol::count(kind, function, About::Everything);
        bound = renamed(&bound, |own| (mergeable(own) == Some(kind)).then(|| merged.clone()));
    }
    let sizes: BTreeSet<&Symbol> =
        bound.symbols().filter(|own| matches!(own.root, Root::Argument(_))).collect();
    if sizes.len() > 2 * limits::QUANTITIES {
        let is_inner = |own: &Symbol| {
            matches!(own.root, Root::Argument(_)) && own.is_within_size() && !own.steps.is_empty()
        };
        let has_named = |own: &Symbol| own.steps.iter().any(|step| matches!(step, Step::Named(_)));
        bound = renamed(&bound, |own| {
            (is_inner(own) && !has_named(own))
                .then(|| Symbol::new(own.root.clone(), &[], Gauge::Size))
        });
    }
    if bound.terms().len() > limits::READABLE_TERMS { absorbed(&bound) } else { bound }
}

/// Whether one term is never more than a multiple of another.
fn is_below(term: &Term, other: &Term) -> bool {
    let is_not_zero = |factor: &&Factor| {
        factor.symbol.is_at_least_one()
            || term.factors.iter().any(|own| own.symbol == factor.symbol)
    };
    term.quotient(other).is_some_and(|rest| rest.iter().all(is_not_zero))
}

/// With each term added to a greater one, where there is one.
fn absorbed(bound: &Polynomial) -> Polynomial {
    let mut terms: Vec<&Term> = bound.terms().iter().collect();
    terms.sort_by_key(|term| {
        std::cmp::Reverse((term.factors.len(), term.repeated().map(|own| own.1.kind)))
    });
    let mut kept: Vec<Term> = Vec::new();
    for term in terms {
        match kept.iter_mut().find(|other| !term.factors.is_empty() && is_below(term, other)) {
            Some(other) => other.coefficient = other.coefficient.saturating_add(term.coefficient),
            None => kept.push(term.clone()),
        }
    }
    kept.into_iter().collect()
}
