//! Finds a linear potential that pays for as much of a result as it can. What a transition adds
//! beyond it is a *leak*, which is allowed at a price if the transition is counted.

use super::templates::Template;
use crate::algebra::{Affine, Number, Programme, Size};
use crate::check::{LINEAR, Ledger, Proved, Signed, Transition, grade, price};

/// Says of a jump's result whether the induction hypothesis is used for it.
type Choice<'a> = &'a dyn Fn(&Transition, &Affine) -> bool;

/// An amortised bound also gives back as much of the parameters as it can.
pub(super) fn bound(ledger: &Ledger, is_amortised: bool) -> Option<Proved<Size>> {
    let transitions = &ledger.system.transitions;
    let divides = !is_amortised
        && transitions
            .iter()
            .any(|transition| transition.jumps.len() > 1 && transition.has_rounding());
    let best = |chosen: Choice| {
        let plain = PotentialSearch { ledger, is_amortised, chosen }.bound(false);
        let by_levels =
            divides.then(|| PotentialSearch { ledger, is_amortised, chosen }.bound(true)).flatten();
        plain.into_iter().chain(by_levels).min_by_key(|bound| grade(bound))
    };
    let keeps_a_result_back = |transition: &Transition| {
        let mut results = transition.jumps.iter().flat_map(|jump| &jump.result);
        results.any(|result| !is_returned(transition, result))
    };
    best(&is_returned)
        .or_else(|| transitions.iter().any(keeps_a_result_back).then(|| best(&|_, _| true))?)
}

/// Whether a transition adds a jump's result to its own.
fn is_returned(transition: &Transition, result: &Affine) -> bool {
    result
        .columns()
        .any(|column| transition.value.coefficient(column).is_some_and(Number::is_positive))
}

struct PotentialSearch<'a> {
    ledger: &'a Ledger<'a>,
    is_amortised: bool,
    chosen: Choice<'a>,
}

impl PotentialSearch<'_> {
    /// With `has_levels`, each call may also spend a quantity that the calls share out, as in a merge sort.
    fn bound(&self, has_levels: bool) -> Option<Proved<Size>> {
        let ledger = self.ledger;
        let mut programme = Programme::default();
        let subtraction = if self.is_amortised { -price(LINEAR) / 2 } else { price(LINEAR) };
        let potential = Template::at_each_location(ledger, &mut programme, subtraction);
        let level = if has_levels {
            self.level(&mut programme)
        } else {
            vec![Template::default(); potential.len()]
        };
        for (number, transition) in ledger.system.transitions.iter().enumerate() {
            let income = potential[transition.from].clone().add(&level[transition.from]);
            let mut slack = income.minus(&Template::known(&transition.value));
            for jump in &transition.jumps {
                if let Some(result) =
                    jump.result.as_ref().filter(|result| (self.chosen)(transition, result))
                {
                    let passed_on = potential[jump.to].at(&jump.arguments);
                    slack = slack.add(&Template::known(result)).minus(&passed_on);
                }
            }
            slack.add(&self.leak(number, &mut programme)).require(transition, &mut programme);
        }
        let values = programme.solve(ledger.effort)?;
        let solved =
            |forms: &[Template]| forms.iter().map(|form| form.solved(&values)).collect::<Vec<_>>();
        let level = has_levels.then(|| solved(&level));
        ledger.bound_by_potential(&solved(&potential), level.as_deref(), self.chosen)
    }

    /// A quantity of which no call gets more than three quarters, and all calls no more than the whole.
    fn level(&self, programme: &mut Programme) -> Vec<Template> {
        let level = Template::at_each_location(self.ledger, programme, price(LINEAR));
        for transition in self.ledger.system.transitions.iter().filter(|own| !own.jumps.is_empty())
        {
            let whole = &level[transition.from];
            let mut rest = whole.clone();
            for share in transition.jumps.iter().map(|jump| level[jump.to].at(&jump.arguments)) {
                whole.scale(&Number::ratio(3, 4)).minus(&share).require(transition, programme);
                rest = rest.minus(&share);
                share.require(transition, programme);
            }
            rest.require(transition, programme);
            whole.clone().plus(-1).require(transition, programme);
        }
        level
    }

    /// A template for what a transition may add beyond the potential: a sum of bounded sides. Each
    /// is priced at twice what it would add to the bound, so that the potential pays wherever it
    /// can.
    fn leak(&self, number: usize, programme: &mut Programme) -> Template {
        let ledger = self.ledger;
        let Some(count) = ledger.count(number).map(grade) else { return Template::default() };
        let transition = &ledger.system.transitions[number];
        let mut grades = Vec::new();
        for side in ledger.sides(transition.from) {
            grades.extend(ledger.size(transition.from, side).map(|size| (side, grade(size))));
        }
        let products = (0..transition.columns.len())
            .filter(|&column| transition.columns[column].as_variable().is_none());
        for side in products.flat_map(Signed::both) {
            grades.extend(ledger.upper(number, &side.form()).map(|size| (side, grade(&size))));
        }
        let sides =
            grades.into_iter().map(|(side, own)| (side, 2 * price(own.saturating_add(count))));
        Template::priced(programme, sides, 2 * price(count))
    }
}
