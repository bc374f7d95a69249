//! Counts transitions, outer loops first, until every one is counted or no rank helps.

use super::races;
use super::ranks::RankSearch;
use crate::algebra::Size;
use crate::check::{Descent, Ledger, Race, RankingFunction, System};

/// Why some transitions are taken only so often.
pub(crate) enum Reason {
    Rank(RankingFunction),
    Race(Race),
}

/// What the ledger accepted.
pub(crate) struct Count {
    pub reason: Reason,
    pub transitions: Vec<usize>,
    pub bound: Size,
}

impl Count {
    fn new(ledger: &Ledger, reason: Reason, transitions: Vec<usize>) -> Option<Self> {
        let bound = ledger.count(transitions[0])?.clone();
        Some(Self { reason, transitions, bound })
    }
}

/// Ranks may have so many `phases`.
pub(super) fn count(ledger: &mut Ledger, phases: usize) -> Vec<Count> {
    let system = ledger.system;
    let all = system.all_transitions();
    let mut found = Vec::new();
    for component in system.components(&all) {
        let inside = system.staying_in(&component, &all);
        loop {
            count_by_flow(ledger, &component);
            let open: Vec<_> =
                inside.iter().copied().filter(|&number| ledger.count(number).is_none()).collect();
            if open.is_empty() {
                break;
            }
            ledger.bound_sizes();
            let Some(next) = next_count(ledger, &inside, &open, phases) else { return found };
            found.push(next);
        }
    }
    ledger.bound_sizes();
    found
}

fn count_by_flow(ledger: &mut Ledger, locations: &[usize]) {
    let mut has_counted = true;
    while has_counted {
        has_counted = false;
        for &location in locations {
            has_counted |= ledger.count_by_flow(location);
        }
    }
}

/// Whether some jump multiplies a parameter.
pub(super) fn may_double(system: &System) -> bool {
    let jumps = system.transitions.iter().flat_map(|transition| &transition.jumps);
    let mut terms = jumps.flat_map(|jump| &jump.arguments).flat_map(|argument| &argument.terms);
    terms.any(|(_, factor)| *factor >= 2.into())
}

/// The kinds of rank that are worth a try, each with its phases. Those that give a logarithm come first.
fn kinds_of_rank(system: &System, open: &[usize], phases: usize) -> Vec<(Descent, usize)> {
    let mut kinds = Vec::new();
    if open.iter().any(|&number| system.transitions[number].has_rounding()) {
        kinds.extend([(Descent::Halving, 1), (Descent::Shrinking, 1)]);
    }
    if phases == 1 && may_double(system) {
        kinds.push((Descent::Doubling, 1));
    }
    kinds.extend((1..=phases).map(|depth| (Descent::Steady, depth)));
    kinds
}

/// A rank over the whole component gives the lowest degree. Failing that, one over a loop that
/// is still open, and last a race.
fn next_count(
    ledger: &mut Ledger,
    inside: &[usize],
    open: &[usize],
    phases: usize,
) -> Option<Count> {
    let system = ledger.system;
    let loops = system.loops(open);
    let mut scopes = vec![inside];
    scopes.extend(loops.iter().map(Vec::as_slice).filter(|scope| *scope != inside));
    let is_on_a_loop = |number: &&usize| loops.iter().any(|own| own.contains(number));
    let kinds = kinds_of_rank(system, open, phases);
    // With one kind of rank, one loop that has none of its own spares the search for all the others.
    let mut may_give_up = kinds.len() == 1;
    for (descent, depth) in kinds {
        for scope in &scopes {
            let search = RankSearch { system, scope, descent, depth };
            for &target in scope.iter().filter(is_on_a_loop) {
                if let Some(rank) = search.cheapest_rank(target, ledger)
                    && let Some(counted) = ledger.count_by_rank(&rank)
                {
                    return Count::new(ledger, Reason::Rank(rank), counted);
                }
                ledger.effort.spend(1).then_some(())?;
                if std::mem::take(&mut may_give_up)
                    && open.iter().any(|&number| is_endless(ledger, number))
                {
                    return None;
                }
            }
        }
    }
    for race in loops.iter().flat_map(|scope| races::propose(system, scope)) {
        if let Some(counted) = ledger.count_by_race(&race) {
            return Count::new(ledger, Reason::Race(race), counted);
        }
    }
    None
}

/// Whether a transition leads back to its location, with nothing linear that limits how often.
fn is_endless(ledger: &Ledger, number: usize) -> bool {
    let system = ledger.system;
    let transition = &system.transitions[number];
    let alone = RankSearch { system, scope: &[number], descent: Descent::Steady, depth: 1 };
    transition.jumps.iter().any(|jump| jump.to == transition.from)
        && transition.columns.iter().all(|column| column.degree() == 1)
        && alone.cheapest_rank(number, ledger).is_none()
}
