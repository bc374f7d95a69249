//! Finds sums that no jump raises, such as an accumulator plus what is left to read. They bound a
//! parameter far more closely than adding up its largest increments does.

use super::templates::Template;
use crate::algebra::Programme;
use crate::check::{Ledger, Signed, grade, price};
use crate::limits;

pub(super) fn tighten(ledger: &mut Ledger) {
    ledger.bound_sizes();
    let sides = (0..ledger.system.locations.len())
        .flat_map(|location| ledger.sides(location).map(move |side| (location, side)));
    let is_loose = |&(location, side): &(usize, Signed)| {
        !side.is_negated && ledger.size(location, side).is_none_or(|it| grade(it) > 4)
    };
    for (location, side) in
        sides.filter(is_loose).take(limits::SUMMED_PARAMETERS).collect::<Vec<_>>()
    {
        if let Some(forms) = propose(ledger, location, side) {
            ledger.bound_by_sum(location, side, &forms);
        }
    }
    ledger.bound_sizes();
}

fn propose(ledger: &Ledger, location: usize, side: Signed) -> Option<Vec<crate::algebra::Affine>> {
    let (system, mut programme) = (ledger.system, Programme::default());
    let sums = Template::at_each_location(ledger, &mut programme, price(4));
    for (number, transition) in system.transitions.iter().enumerate() {
        if transition.from == location {
            sums[location]
                .clone()
                .minus(&Template::known(&side.form()))
                .require(transition, &mut programme);
        }
        for jump in &transition.jumps {
            let rise = ledger.count(number).map(|count| {
                Template::priced(&mut programme, std::iter::empty(), price(grade(count)), false)
            });
            sums[transition.from]
                .clone()
                .add(&rise.unwrap_or_default())
                .minus(&sums[jump.to].at(&jump.arguments))
                .require(transition, &mut programme);
        }
    }
    let values = programme.solve(ledger.effort)?;
    Some(sums.iter().map(|it| it.solved(&values)).collect())
}
