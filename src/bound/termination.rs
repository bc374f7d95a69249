//! Finds the ranks that show a group's calls to end, one loop at a time.

use super::invariants;
use super::ranks::RankSearch;
use crate::algebra::Condition;
use crate::algebra::{Affine, Variable};
use crate::budget::Effort;
use crate::check::{Descent, Endings, Induction, Lemmas, RankingFunction, RecursiveCalls, System};
use crate::limits;
use crate::rewriting::{Block, FunctionId};

/// Whether every call of the (sorted) group that meets its function's condition in `within` ends.
/// If so, the implications that this rests on are added to `lemmas`, each with its member.
pub(crate) fn terminates(
    induction: &Induction,
    group: &[FunctionId],
    bodies: &[Block],
    within: &[Condition],
    lemmas: Option<&Lemmas>,
) -> bool {
    let own = Lemmas::default();
    let noted = lemmas.map(|_| &own);
    let Some(calls) = RecursiveCalls::new(induction, group, bodies, within, noted) else {
        return false;
    };
    let effort = Effort::new(limits::TERMINATION_EFFORT, induction.deadline);
    let ends = runs_end(&calls.plain_system(&effort), &effort, noted)
        || calls.detailed_system(&effort).is_some_and(|system| {
            runs_end(&system, &effort, noted) || runs_end_by_cases(&system, &effort, noted)
        });
    if let Some(lemmas) = lemmas.filter(|_| ends) {
        lemmas.borrow_mut().extend(own.take());
    }
    ends
}

fn runs_end(system: &System, effort: &Effort, lemmas: Option<&Lemmas>) -> bool {
    let mut endings = Endings::new(system, lemmas);
    while let Some(scope) = endings.next_loop().map(<[usize]>::to_vec) {
        if endings.take_out(&sum_of_naturals(system, &scope), effort) {
            continue;
        }
        let search = RankSearch { system, scope: &scope, descent: Descent::Steady, depth: 1 };
        let mut targets = scope.iter().take_while(|_| effort.spend(scope.len()));
        let rank = targets.find_map(|&target| search.any_rank(target, effort));
        if !rank.is_some_and(|rank| endings.take_out(&rank, effort)) {
            return false;
        }
    }
    true
}

/// Most recursions take their arguments apart, and this rank then spares a linear programme.
fn sum_of_naturals(system: &System, scope: &[usize]) -> RankingFunction {
    let sum = |parameters: &Vec<Variable>| {
        let naturals =
            (0..parameters.len()).filter(|&place| parameters[place].sort.is_non_negative());
        naturals.fold(Affine::ZERO.plus(1), |sum, place| sum.add(&Affine::column(place)))
    };
    RankingFunction {
        scope: scope.to_vec(),
        phases: vec![system.locations.iter().map(sum).collect()],
        descent: Descent::Steady,
    }
}

/// Gives each transition's target its own invariant and rank, as a number that tends to zero from
/// either side needs. The system starts at its last location.
fn runs_end_by_cases(system: &System, effort: &Effort, lemmas: Option<&Lemmas>) -> bool {
    let start = system.locations.len() - 1;
    let Some((refined, origins)) = system.by_last_transition() else { return false };
    let own = Lemmas::default();
    let noted = lemmas.map(|_| &own);
    let invariants = invariants::find(&refined, start, effort);
    let Some(refined) = refined.strengthened(start, &invariants, effort, noted) else {
        return false;
    };
    let ends = runs_end(&refined, effort, noted);
    if let Some(lemmas) = lemmas {
        // The start is no member, so what is said of it goes to the first.
        let member = |location: usize| if location == start { 0 } else { origins[location] };
        lemmas
            .borrow_mut()
            .extend(own.take().into_iter().map(|(location, lemma)| (member(location), lemma)));
    }
    ends
}
