//! Bounds the value of some rules: by a potential alone if it can, and otherwise with counts and sizes.

use super::{counting, potentials, sizes, templates};
use crate::algebra::{Condition, Number, Relation, Size, Variable};
use crate::budget::Effort;
use crate::check::{LINEAR, Ledger, Lemmas, Proved, Rule, System, Transition, grade};

/// For each location that is `wanted`, an upper bound on the value of its rules.
pub(crate) fn values(
    locations: Vec<Vec<Variable>>,
    rules: &[Rule],
    wanted: &[usize],
    is_amortised: bool,
    effort: &Effort,
    lemmas: Option<&Lemmas>,
) -> Vec<Option<Proved<Size>>> {
    if rules.iter().any(|rule| is_boundless(rule, &locations[rule.from], effort)) {
        return Vec::new();
    }
    let Some(system) = System::new(locations, rules, effort) else { return Vec::new() };
    let from =
        |&start: &usize| quickly(templates::ledger(&system, start, effort, lemmas), is_amortised);
    wanted.iter().map(from).collect()
}

/// For a program's functions, of which there may be thousands. It gives up at the first loop without a rank.
fn quickly(mut ledger: Ledger, is_amortised: bool) -> Option<Proved<Size>> {
    let transitions = &ledger.system.transitions;
    // Most bounds are a potential alone, and only halving or doubling could do better.
    let may_double = counting::may_double(ledger.system);
    let is_steady = !may_double && !transitions.iter().any(Transition::has_rounding);
    if is_steady && let Some(linear) = potentials::bound(&ledger, is_amortised) {
        return Some(linear);
    }
    if may_double {
        sizes::tighten(&mut ledger);
    }
    let is_recursive = transitions.iter().any(|transition| !transition.jumps.is_empty());
    if counting::count(&mut ledger, 1).is_empty() && is_steady && is_recursive {
        return None;
    }
    let plain = potentials::bound(&ledger, is_amortised);
    if is_amortised || plain.as_ref().is_some_and(|bound| grade(bound) <= LINEAR) {
        return plain;
    }
    sizes::tighten(&mut ledger);
    let bound = potentials::bound(&ledger, false).or(plain)?;
    Some(bound.with_one_logarithm())
}

/// For a system that is worth more work: ranks may have two phases, and are looked for again once
/// the sizes are tighter.
pub(super) fn thoroughly(mut ledger: Ledger) -> Option<Proved<Size>> {
    if let Some(linear) = potentials::bound(&ledger, false) {
        return Some(linear);
    }
    counting::count(&mut ledger, 2);
    let plain = potentials::bound(&ledger, false);
    if plain.as_ref().is_some_and(|bound| grade(bound) <= 2 * LINEAR) {
        return plain;
    }
    sizes::tighten(&mut ledger);
    counting::count(&mut ledger, 1);
    let tighter = potentials::bound(&ledger, false);
    plain.into_iter().chain(tighter).min_by_key(|bound| grade(bound))
}

/// Whether a rule can be taken, and adds a value that no fact keeps from growing.
fn is_boundless(rule: &Rule, parameters: &[Variable], effort: &Effort) -> bool {
    let is_free = |variable: Variable| {
        let allows = |fact: &Condition| match fact {
            Condition::Compare(Relation::NonNegative | Relation::Positive, size) => {
                only_rises(size, variable)
            }
            _ => !fact.mentions(&|other| other == variable),
        };
        let mut results = rule.jumps.iter().flat_map(|jump| &jump.result);
        !parameters.contains(&variable)
            && !results.any(|result| result.mentions(&|other| other == variable))
            && rule.facts.iter().all(allows)
    };
    let added = rule.value.terms().iter().filter(|(_, factor)| factor.is_positive());
    let mut variables = added.filter_map(|(monomial, _)| monomial.as_variable());
    variables.any(|variable| only_rises(&rule.value, variable) && is_free(variable))
        && rule.linear(parameters, effort).is_some()
}

/// Whether a formula has a variable only as a term of its own, and adds it.
fn only_rises(size: &Size, variable: Variable) -> bool {
    size.terms().iter().all(|(monomial, factor)| match monomial.as_variable() {
        Some(own) => own != variable || factor.is_positive(),
        None => !Size::term(monomial.clone(), Number::ONE).mentions(&|other| other == variable),
    })
}
