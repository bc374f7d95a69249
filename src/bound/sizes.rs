//! Finds sums that no jump raises, such as an accumulator plus what is left to read. They bound a
//! parameter far more closely than adding up its largest increments does.

use super::templates::Template;
use crate::algebra::{Affine, Programme};
use crate::check::{LINEAR, Ledger, Signed, grade, price};
use crate::limits;

pub(super) fn tighten(ledger: &mut Ledger) {
    ledger.bound_sizes();
    let mut loose = ledger.all_sides();
    loose.retain(|&(location, side)| {
        !side.is_negated && ledger.size(location, side).is_none_or(|size| grade(size) > LINEAR)
    });
    for (location, side) in loose.into_iter().take(limits::SUMMED_PARAMETERS) {
        if let Some(sums) = propose(ledger, location, side) {
            ledger.bound_by_sum(location, side, &sums);
        }
    }
    ledger.bound_sizes();
}

/// A sum for each location, which covers the side at its own and rises only where that is counted.
fn propose(ledger: &Ledger, location: usize, side: Signed) -> Option<Vec<Affine>> {
    let mut programme = Programme::default();
    let sums = Template::at_each_location(ledger, &mut programme, price(LINEAR));
    for (number, transition) in ledger.system.transitions.iter().enumerate() {
        let before = &sums[transition.from];
        if transition.from == location {
            before
                .clone()
                .minus(&Template::known(&side.form()))
                .require(transition, &mut programme);
        }
        for jump in &transition.jumps {
            let mut slack = before.clone().minus(&sums[jump.to].at(&jump.arguments));
            if let Some(count) = ledger.count(number) {
                slack = slack.add(&Template::constant(&mut programme, price(grade(count))));
            }
            slack.require(transition, &mut programme);
        }
    }
    let values = programme.solve(ledger.effort)?;
    Some(sums.iter().map(|sum| sum.solved(&values)).collect())
}
