//! Finds ranks, outer loops first, until every transition is counted or none helps.

use super::races;
use super::templates::Template;
use crate::algebra::{Affine, Monomial, Programme, Size};
use crate::check::{Descent, Ledger, Race, Rank, Signed, System, grade, price};

/// Why some transitions are taken only so often.
pub(crate) enum Reason {
    Rank(Rank),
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

pub(super) fn count(ledger: &mut Ledger, phases: usize) -> Vec<Count> {
    let (system, mut found) = (ledger.system, Vec::new());
    let all = Vec::from_iter(0..system.transitions.len());
    for component in system.components(&all) {
        let inside = within(ledger, &all, &component);
        loop {
            while component.iter().filter(|&&location| ledger.count_by_flow(location)).count() > 0 {
            }
            let open: Vec<_> =
                inside.iter().copied().filter(|&it| ledger.count(it).is_none()).collect();
            if open.is_empty() {
                break;
            }
            ledger.bound_sizes();
            let Some(next) = next_rank(ledger, &inside, &open, phases) else { return found };
            found.push(next);
        }
    }
    ledger.bound_sizes();
    found
}

/// Whether some jump multiplies a parameter.
pub(super) fn may_double(system: &System) -> bool {
    let arguments =
        system.transitions.iter().flat_map(|it| &it.jumps).flat_map(|jump| &jump.arguments);
    arguments.flat_map(|it| &it.terms).any(|term| term.1 >= 2.into())
}

/// Those of some transitions that stay among these locations.
fn within(ledger: &Ledger, among: &[usize], locations: &[usize]) -> Vec<usize> {
    let stays = |&number: &usize| {
        let transition = &ledger.system.transitions[number];
        locations.contains(&transition.from)
            && transition.jumps.iter().any(|jump| locations.contains(&jump.to))
    };
    among.iter().copied().filter(stays).collect()
}

/// A rank over the whole component gives the lowest degree. Failing that, one over a loop that
/// is still open, and last a race.
fn next_rank(
    ledger: &mut Ledger,
    inside: &[usize],
    open: &[usize],
    phases: usize,
) -> Option<Count> {
    let loops: Vec<_> = ledger
        .system
        .components(open)
        .iter()
        .map(|it| within(ledger, open, it))
        .filter(|it| !it.is_empty())
        .collect();
    let scopes: Vec<&[usize]> = [inside]
        .into_iter()
        .chain(loops.iter().map(Vec::as_slice).filter(|it| *it != inside))
        .collect();
    let is_rounded = open.iter().any(|&it| ledger.system.transitions[it].has_rounding());
    let geometric =
        [(Descent::Halving, 1), (Descent::Shrinking, 1)].into_iter().filter(|_| is_rounded);
    let geometric = geometric
        .chain((phases == 1 && may_double(ledger.system)).then_some((Descent::Doubling, 1)));
    // One loop without a rank of its own spares the search for all the others.
    let mut is_in_doubt = phases == 1 && !is_rounded && !may_double(ledger.system);
    for (descent, depth) in geometric.chain((1..=phases).map(|depth| (Descent::Steady, depth))) {
        for scope in &scopes {
            for &target in scope.iter().filter(|it| loops.iter().any(|own| own.contains(it))) {
                if let Some(rank) = propose(ledger, scope, target, descent, depth)
                    && let Some(counted) = ledger.count_by_rank(&rank)
                {
                    return Count::new(ledger, Reason::Rank(rank), counted);
                }
                ledger.effort.spend(1).then_some(())?;
                if std::mem::take(&mut is_in_doubt) && open.iter().any(|&it| is_endless(ledger, it))
                {
                    return None;
                }
            }
        }
    }
    for race in loops.iter().flat_map(|scope| races::propose(ledger.system, scope)) {
        if let Some(counted) = ledger.count_by_race(&race) {
            return Count::new(ledger, Reason::Race(race), counted);
        }
    }
    None
}

/// Whether a transition leads back to its location, with nothing linear that limits how often.
fn is_endless(ledger: &Ledger, number: usize) -> bool {
    let transition = &ledger.system.transitions[number];
    let is_linear = |column: &Monomial| column.degree() == 1;
    transition.jumps.iter().any(|jump| jump.to == transition.from)
        && transition.columns.iter().all(is_linear)
        && propose(ledger, &[number], number, Descent::Steady, 1).is_none()
}

fn propose(
    ledger: &Ledger,
    scope: &[usize],
    target: usize,
    descent: Descent,
    depth: usize,
) -> Option<Rank> {
    let (system, mut programme) = (ledger.system, Programme::default());
    let is_inside =
        |location: usize| scope.iter().any(|&it| system.transitions[it].from == location);
    let mut template = |location: usize| {
        let is_entered =
            location == ledger.start || system.arrivals(location).any(|it| !scope.contains(&it.0));
        if !is_inside(location) {
            Template::default()
        } else if is_entered {
            Template::priced(
                &mut programme,
                ledger
                    .sides(location)
                    .map(|side| (side, entry_price(ledger, scope, location, side))),
                1,
                true,
            )
        } else {
            Template::any(&mut programme, system.locations[location].len())
        }
    };
    let phases: Vec<Vec<_>> =
        (0..depth).map(|_| (0..system.locations.len()).map(&mut template).collect()).collect();
    let (is_plain, (factor, decrement)) =
        (depth == 1 && descent == Descent::Steady, descent.step());
    for &number in scope {
        let transition = &system.transitions[number];
        let jumps: Vec<_> = transition.jumps.iter().filter(|jump| is_inside(jump.to)).collect();
        (is_plain || jumps.len() <= 1).then_some(())?;
        for (phase, forms) in phases.iter().enumerate() {
            let mut slack = forms[transition.from].clone();
            if number == target {
                slack = Template::default().add_scaled(&factor, &slack).plus(-decrement);
                slack = phases[..phase]
                    .last()
                    .into_iter()
                    .fold(slack, |sum, earlier| sum.add(&earlier[transition.from]));
            } else if let Some(count) = ledger.count(number).filter(|_| is_plain) {
                slack = slack.add(&Template::priced(
                    &mut programme,
                    std::iter::empty(),
                    price(grade(count)),
                    false,
                ));
            }
            for jump in &jumps {
                let after = forms[jump.to].at(&jump.arguments);
                slack = slack.minus(&after);
                if jumps.len() > 1 {
                    after.require(transition, &mut programme);
                }
            }
            Template::default()
                .add_scaled(&descent.sense().into(), &slack)
                .require(transition, &mut programme);
        }
    }
    phases[depth - 1][system.transitions[target].from]
        .clone()
        .plus(-1)
        .require(&system.transitions[target], &mut programme);
    let values = programme.solve(ledger.effort)?;
    let phases = phases
        .iter()
        .map(|forms| forms.iter().map(|it| it.solved(&values)).collect::<Vec<Affine>>())
        .collect();
    Some(Rank { scope: scope.to_vec(), phases, descent })
}

/// By how large a side may be where a scope is entered, as far as the sizes of its parts tell.
fn entry_price(ledger: &Ledger, scope: &[usize], location: usize, side: Signed) -> i64 {
    let mut most = 4 * i32::from(location == ledger.start);
    for (number, jump) in ledger.system.arrivals(location).filter(|it| !scope.contains(&it.0)) {
        let from = ledger.system.transitions[number].from;
        for (column, factor) in side.form().at(&jump.arguments).terms {
            let size = (column < ledger.system.locations[from].len())
                .then(|| ledger.size(from, Signed { column, is_negated: factor.is_negative() }));
            most = most.max(size.flatten().map_or(16, grade));
        }
    }
    price(most) + 1
}
