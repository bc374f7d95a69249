//! Keeps a bound short enough to read, and to put into its callers'.
//!
//! A function that reaches forty calls of unseen code would have forty quantities. They become one,
//! "the greatest size that code out of sight hands over in this call". Each step only raises the bound.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::path::{About, Gauge, Kind, Root, Step, Symbol};
use super::polynomial::{Factor, Polynomial, Taken, Term};
use super::walker::Location;
use crate::limits;

fn renamed(bound: &Polynomial, rename: impl Fn(&Symbol) -> Option<Symbol>) -> Polynomial {
    bound.substitute(&mut |factor| {
        let symbol = rename(&factor.symbol)?;
        Some(Factor { symbol, taken: Taken::Whole, blame: factor.blame.clone() }.into())
    })
}

/// The kind of a quantity that can be merged with others. A caller must put what it knows in place of
/// a size in an argument, or in a field that it may have written.
fn mergeable(symbol: &Symbol) -> Option<Kind> {
    let has_named = symbol.steps.iter().any(|step| matches!(step, Step::Named(_)));
    let kind =
        symbol.kind().filter(|_| matches!(symbol.root, Root::Global(..) | Root::Quantity(_)))?;
    (kind > Kind::Mutable || !has_named).then_some(kind)
}

/// Whether a bound is too long or too steep to tell a person anything, or to be multiplied further.
pub(super) fn is_unwieldy(bound: &Polynomial, terms: usize) -> bool {
    !bound.is_finite() || bound.terms().len() > terms || bound.degree() > limits::STEEPEST_TERM
}

/// The same with at most so many quantities, or else with one of each kind.
fn with_quantities(bound: &Polynomial, most: usize) -> Polynomial {
    let symbols: FxHashSet<&Symbol> = bound.symbols().collect();
    let mut counts: BTreeMap<Kind, usize> = BTreeMap::new();
    for kind in symbols.into_iter().filter_map(mergeable) {
        *counts.entry(kind).or_default() += 1;
    }
    let mut total: usize = counts.values().sum();
    let mut counts: Vec<(Kind, usize)> = counts.into_iter().collect();
    // The kinds with the most quantities go first, so that a lone one keeps its own words.
    counts.sort_by_key(|&(_, count)| Reverse(count));
    let mut merged = Vec::new();
    for (kind, count) in counts {
        if total > most && (count > 1 || most == 0) {
            total -= count - 1;
            merged.push((kind, Symbol::merged(kind)));
        }
    }
    if merged.is_empty() {
        return bound.clone();
    }
    renamed(bound, |own| {
        let kind = mergeable(own).filter(|_| !own.is_at_least_one())?;
        merged.iter().find(|other| other.0 == kind).map(|other| other.1.clone())
    })
}

pub(super) fn merged(bound: &Polynomial) -> Polynomial {
    with_quantities(bound, limits::QUANTITIES)
}

/// A bound that is short enough to be put into others. If it is long and admits that something is not
/// known, the time of the whole `function` stands for its steep terms. What a caller's loop might
/// repeat stays.
pub(super) fn for_callers(bound: &Polynomial, function: &Location) -> Polynomial {
    let bound = shortened(bound);
    let admits = |symbol: &Symbol| symbol.kind().is_some_and(Kind::is_admission);
    let is_long =
        bound.terms().len() > limits::READABLE_TERMS || bound.degree() > limits::STEEPEST_TERM / 2;
    if !is_long || !bound.symbols().any(admits) {
        return bound;
    }
    let mut kept = bound.filtered(|term| {
        term.degree() <= 1 && !term.factors.iter().any(|own| own.symbol.is_at_least_one())
    });
    kept.add(&Symbol::count(Kind::Steps, function.place, About::Function).into());
    kept
}

pub(super) fn shortened(bound: &Polynomial) -> Polynomial {
    let mut bound = merged(bound);
    let sizes: FxHashSet<&Symbol> =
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
    if bound.terms().len() > limits::READABLE_TERMS {
        bound = absorbed(&bound);
    }
    if bound.terms().len() > limits::READABLE_TERMS {
        bound = absorbed(&with_quantities(&bound, 0));
    }
    bound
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
    terms.sort_by_key(|term| Reverse((term.factors.len(), term.repeated().map(|own| own.1.kind))));
    let mut kept: Vec<Term> = Vec::new();
    for term in terms {
        match kept.iter_mut().find(|other| !term.factors.is_empty() && is_below(term, other)) {
            Some(other) => other.coefficient = other.coefficient.saturating_add(term.coefficient),
            None => kept.push(term.clone()),
        }
    }
    kept.into_iter().collect()
}
