//! Finds a linear potential that pays for as much of a result as it can. The rest is counted.

use super::templates::Template;
use crate::algebra::{Affine, Number, Programme, Size};
use crate::check::{Ledger, Proved, Signed, Transition, grade, price};

/// An amortised bound also gives back as much of the parameters as it can.
pub(super) fn bound(ledger: &Ledger, is_amortised: bool) -> Option<Proved<Size>> {
    let is_returned = |transition: &Transition, result: &Affine| {
        result
            .columns()
            .any(|it| transition.value.coefficient(it).is_some_and(|it| it.is_positive()))
    };
    let differs = |it: &Transition| {
        it.jumps.iter().flat_map(|jump| &jump.result).any(|result| !is_returned(it, result))
    };
    let by = |chosen: &dyn Fn(&Transition, &Affine) -> bool, has_levels: bool| {
        let [potential, level] = propose(ledger, is_amortised, has_levels, chosen)?;
        ledger.bound_by_potential(&potential, has_levels.then_some(&level), chosen)
    };
    let divides = !is_amortised
        && ledger.system.transitions.iter().any(|it| it.jumps.len() > 1 && it.has_rounding());
    let with = |chosen: &dyn Fn(&Transition, &Affine) -> bool| {
        [by(chosen, false), divides.then(|| by(chosen, true)).flatten()]
            .into_iter()
            .flatten()
            .min_by_key(|bound| grade(bound))
    };
    with(&is_returned)
        .or_else(|| ledger.system.transitions.iter().any(differs).then(|| with(&|_, _| true))?)
}

fn propose(
    ledger: &Ledger,
    is_amortised: bool,
    has_levels: bool,
    chosen: &dyn Fn(&Transition, &Affine) -> bool,
) -> Option<[Vec<Affine>; 2]> {
    let (system, mut programme) = (ledger.system, Programme::default());
    let potential = Template::at_each_location(
        ledger,
        &mut programme,
        if is_amortised { -price(4) / 2 } else { price(4) },
    );
    let level = if has_levels {
        Template::at_each_location(ledger, &mut programme, price(4))
    } else {
        vec![Template::default(); potential.len()]
    };
    for transition in system.transitions.iter().filter(|it| has_levels && !it.jumps.is_empty()) {
        let whole = &level[transition.from];
        let mut rest = whole.clone();
        for share in transition.jumps.iter().map(|jump| level[jump.to].at(&jump.arguments)) {
            Template::default()
                .add_scaled(&Number::ratio(3, 4), whole)
                .minus(&share)
                .require(transition, &mut programme);
            rest = rest.minus(&share);
            share.require(transition, &mut programme);
        }
        rest.require(transition, &mut programme);
        whole.clone().plus(-1).require(transition, &mut programme);
    }
    for (number, transition) in system.transitions.iter().enumerate() {
        let mut slack = potential[transition.from]
            .clone()
            .add(&level[transition.from])
            .minus(&Template::known(&transition.value));
        for jump in &transition.jumps {
            if let Some(result) = jump.result.as_ref().filter(|it| chosen(transition, it)) {
                slack = slack
                    .add(&Template::known(result))
                    .minus(&potential[jump.to].at(&jump.arguments));
            }
        }
        if let Some(count) = ledger.count(number).map(grade) {
            let products = (0..transition.columns.len())
                .filter(|&it| transition.columns[it].as_variable().is_none());
            let products = products
                .flat_map(|column| [false, true].map(|is_negated| Signed { column, is_negated }));
            let products = products
                .filter_map(|side| Some((side, grade(&ledger.upper(number, &side.form())?))));
            let sides = ledger
                .sides(transition.from)
                .filter_map(|side| Some((side, grade(ledger.size(transition.from, side)?))));
            let sides = sides
                .chain(products)
                .map(|(side, own)| (side, 2 * price(own.saturating_add(count))));
            slack = slack.add(&Template::priced(&mut programme, sides, 2 * price(count), false));
        }
        slack.require(transition, &mut programme);
    }
    let values = programme.solve(ledger.effort)?;
    Some([potential, level].map(|forms| forms.iter().map(|it| it.solved(&values)).collect()))
}
