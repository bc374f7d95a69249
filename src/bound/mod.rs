//! Candidates without samples: invariants, ranks and potentials, each from a linear programme.
//!
//! For `f(n, m) = f(n, m - 1) + 1 if m > 0; f(n, m) = f(n - 1, n) + 1 if n > 0` the rank `n` counts
//! the second rule. Then `m` never exceeds `m + n`, the rank `m` counts the first rule after each
//! use of the second, and the two compose to `n^2 + n + m`. Nothing here is trusted: the checker's
//! ledger accepts or refuses each proposal.

mod invariants;
mod potentials;
mod races;
mod ranks;
mod sizes;
mod templates;
pub(crate) mod terms;
#[cfg(test)]
mod tests;

pub(crate) use ranks::{Count, Reason};

use crate::algebra::{Affine, Condition, Number, Relation, Size, Variable};
use crate::budget::Effort;
use crate::check::{
    Flow, LINEAR, Ledger, Lemmas, Obligation, Proved, Rule, System, Transition, grade,
};

/// A bound, and what it rests on.
pub(crate) struct Proof {
    pub bound: Proved<Size>,
    pub system: System,
    /// For each location, the one of the given rules that it is a copy of.
    pub origins: Vec<usize>,
    pub invariants: Vec<Vec<Affine>>,
    pub counts: Vec<Count>,
    /// If they were asked for: that the invariants are kept, and the premises of the ledger's rules.
    pub lemmas: Vec<Obligation>,
}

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
    let from = |&start: &usize| {
        let mut ledger = Ledger::new(&system, start, templates::estimate, effort);
        ledger.lemmas = lemmas;
        // Most bounds are a potential alone, and only halving or doubling could do better.
        let may_double = ranks::may_double(&system);
        let is_steady = !may_double && !system.transitions.iter().any(Transition::has_rounding);
        if is_steady && let Some(linear) = potentials::bound(&ledger, is_amortised) {
            return Some(linear);
        }
        if may_double {
            sizes::tighten(&mut ledger);
        }
        let is_recursive = system.transitions.iter().any(|it| !it.jumps.is_empty());
        if ranks::count(&mut ledger, 1).is_empty() && is_steady && is_recursive {
            return None;
        }
        let plain = potentials::bound(&ledger, is_amortised);
        if plain.as_ref().is_some_and(|it| grade(it) <= 4) || is_amortised {
            return plain;
        }
        sizes::tighten(&mut ledger);
        potentials::bound(&ledger, false).or(plain).map(|bound| bound.with_one_logarithm())
    };
    wanted.iter().map(from).collect()
}

/// An upper bound on the value of a system's runs from one location.
fn recursion(
    system: &System,
    start: usize,
    effort: &Effort,
    lemmas: Option<&Lemmas>,
) -> Option<Proved<Size>> {
    let mut ledger = Ledger::new(system, start, templates::estimate, effort);
    ledger.lemmas = lemmas;
    if let Some(linear) = potentials::bound(&ledger, false) {
        return Some(linear);
    }
    ranks::count(&mut ledger, 2);
    let plain = potentials::bound(&ledger, false);
    if plain.as_ref().is_some_and(|bound| grade(bound) <= 2 * LINEAR) {
        return plain;
    }
    sizes::tighten(&mut ledger);
    ranks::count(&mut ledger, 1);
    [plain, potentials::bound(&ledger, false)]
        .into_iter()
        .flatten()
        .min_by_key(|bound| grade(bound))
}

/// Whether a rule can be taken, and adds a value that no fact keeps from growing.
fn is_boundless(rule: &Rule, parameters: &[Variable], effort: &Effort) -> bool {
    let only_rises = |size: &Size, variable: Variable| {
        size.terms().iter().all(|(monomial, factor)| {
            monomial.as_variable().is_some_and(|it| it != variable || factor.is_positive())
                || !Size::term(monomial.clone(), Number::ONE).mentions(&|it| it == variable)
        })
    };
    let is_free = |variable: Variable| {
        let allows = |fact: &Condition| match fact {
            Condition::Compare(Relation::NonNegative | Relation::Positive, size) => {
                only_rises(size, variable)
            }
            _ => !fact.mentions(&|it| it == variable),
        };
        let mut results = rule.jumps.iter().flat_map(|jump| &jump.result);
        !parameters.contains(&variable)
            && !results.any(|result| result.mentions(&|it| it == variable))
            && rule.facts.iter().all(allows)
    };
    let mut added = rule.value.terms().iter().filter(|term| term.1.is_positive());
    added.any(|term| {
        term.0.as_variable().is_some_and(|it| only_rises(&rule.value, it) && is_free(it))
    }) && rule.linear(parameters, effort).is_some()
}

/// A bound on the steps of every run. Coarser views of the control flow come first.
pub(crate) fn runs(mut flow: Flow, effort: &Effort, record: bool) -> Option<Proof> {
    let mut best: Option<Proof> = None;
    flow.slice();
    for (growth, refinements) in [(4, 0), (4, 1), (40, 0), (40, 1), (40, 2)] {
        let before = flow.rules.len();
        flow.chain(growth, effort);
        flow.slice();
        let is_repeated = growth > 4
            && refinements < 2
            && flow.rules.len() == before
            && flow.locations.iter().filter(|it| !it.1.is_empty()).count() <= 2;
        if is_repeated || best.as_ref().is_some_and(|it| grade(&it.bound) <= 4 || refinements == 2)
        {
            continue;
        }
        let share = effort.part(if best.is_some() { 8 } else { 2 });
        if let Some(proof) = attempt(&flow, refinements, &share, record)
            .filter(|new| best.as_ref().is_none_or(|old| grade(&new.bound) < grade(&old.bound)))
        {
            best = Some(proof);
        }
        effort.settle(&share);
    }
    best
}

fn attempt(flow: &Flow, refinements: usize, effort: &Effort, record: bool) -> Option<Proof> {
    let (mut system, mut origins) = (flow.system(effort)?, Vec::from_iter(0..flow.locations.len()));
    let (mut invariants, lemmas) = (Vec::new(), Lemmas::default());
    for round in 0..=refinements {
        if round > 0 {
            let (refined, own) = system.by_last_transition()?;
            (system, origins) = (refined, own.into_iter().map(|it| origins[it]).collect());
        }
        invariants = invariants::find(&system, flow.start, effort);
        system = system.strengthened(flow.start, &invariants, effort)?;
        for transition in system.transitions.iter().filter(|_| record) {
            for jump in &transition.jumps {
                for form in &invariants[jump.to] {
                    lemmas
                        .borrow_mut()
                        .push(transition.lemma(&form.at(&jump.arguments), "Invariant"));
                }
            }
        }
    }
    let mut ledger = Ledger::new(&system, flow.start, templates::estimate, effort);
    ledger.lemmas = record.then_some(&lemmas);
    let counts = ranks::count(&mut ledger, crate::limits::PHASES);
    let bound = ledger.sum_of_values()?;
    let lemmas = lemmas.take().into_iter().map(|(_, lemma)| lemma).collect();
    Some(Proof { bound: bound.with_slack(flow.slack), system, origins, invariants, counts, lemmas })
}
