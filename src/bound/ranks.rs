//! Finds a rank by a linear programme. This is the one search for ranks, whether they are to count
//! transitions or only to show that runs end.
//!
//! For `f(i, n) -> f(i + 1, n) if i < n`, the template `a*i + b*n + c` must fall by one and be at least one
//! wherever the guard holds. Farkas' lemma turns both into equations, which `a = -1, b = 1, c = 0` solves.

use super::templates::Template;
use crate::algebra::{Affine, Programme};
use crate::budget::Effort;
use crate::check::{Descent, LINEAR, Ledger, RankingFunction, Signed, System, grade, price};

/// The kind of rank that is looked for.
pub(super) struct RankSearch<'a> {
    pub system: &'a System,
    /// The transitions that it is followed along.
    pub scope: &'a [usize],
    pub descent: Descent,
    /// Its phases.
    pub depth: usize,
}

impl RankSearch<'_> {
    /// A rank that falls on the `target` transition, and rises on none.
    pub fn any_rank(&self, target: usize, effort: &Effort) -> Option<RankingFunction> {
        self.rank(target, None, effort)
    }

    /// The rank that falls on the `target` transition and gives the least count. It may rise on
    /// transitions that already have a count.
    pub fn cheapest_rank(&self, target: usize, ledger: &Ledger) -> Option<RankingFunction> {
        self.rank(target, Some(ledger), ledger.effort)
    }

    fn rank(
        &self,
        target: usize,
        ledger: Option<&Ledger>,
        effort: &Effort,
    ) -> Option<RankingFunction> {
        let is_inside = self.system.sources(self.scope);
        let mut programme = Programme::default();
        let mut phases = vec![vec![Template::default(); is_inside.len()]; self.depth];
        for forms in &mut phases {
            for location in (0..is_inside.len()).filter(|&location| is_inside[location]) {
                forms[location] = self.template(location, ledger, &mut programme);
            }
        }
        let is_plain = self.depth == 1 && self.descent == Descent::Steady;
        let (factor, decrement) = self.descent.step();
        for &number in self.scope {
            let transition = &self.system.transitions[number];
            let jumps: Vec<_> = transition.jumps.iter().filter(|jump| is_inside[jump.to]).collect();
            (is_plain || jumps.len() <= 1).then_some(())?;
            for (phase, forms) in phases.iter().enumerate() {
                // What the rank may be after the transition, less what it is.
                let mut slack = forms[transition.from].clone();
                if number == target {
                    slack = slack.scale(&factor).plus(-decrement);
                    if phase > 0 {
                        slack = slack.add(&phases[phase - 1][transition.from]);
                    }
                } else if is_plain
                    && let Some(count) = ledger.and_then(|ledger| ledger.count(number))
                {
                    slack = slack.add(&Template::constant(&mut programme, price(grade(count))));
                }
                for jump in &jumps {
                    let after = forms[jump.to].at(&jump.arguments);
                    slack = slack.minus(&after);
                    if jumps.len() > 1 {
                        after.require(transition, &mut programme);
                    }
                }
                slack.scale(&self.descent.sense().into()).require(transition, &mut programme);
            }
        }
        let target = &self.system.transitions[target];
        phases[self.depth - 1][target.from].clone().plus(-1).require(target, &mut programme);
        let values = programme.solve(effort)?;
        let solved = |forms: &Vec<Template>| {
            forms.iter().map(|form| form.solved(&values)).collect::<Vec<Affine>>()
        };
        Some(RankingFunction {
            scope: self.scope.to_vec(),
            phases: phases.iter().map(solved).collect(),
            descent: self.descent,
        })
    }

    /// A count grows with the rank's value where the scope is entered, so there each side has a price.
    fn template(
        &self,
        location: usize,
        ledger: Option<&Ledger>,
        programme: &mut Programme,
    ) -> Template {
        let is_entered = |ledger: &&Ledger| {
            let mut arrivals = self.system.arrivals(location);
            location == ledger.start || arrivals.any(|(number, _)| !self.scope.contains(&number))
        };
        let Some(ledger) = ledger.filter(is_entered) else {
            return Template::any(programme, self.system.locations[location].len());
        };
        let sides =
            ledger.sides(location).map(|side| (side, self.entry_price(ledger, location, side)));
        let sum = Template::priced(programme, sides, 1);
        sum.minus(&Template::constant(programme, 0))
    }

    /// The price of a side in a rank's template. It rises with the side's known size where the
    /// scope is entered.
    fn entry_price(&self, ledger: &Ledger, location: usize, side: Signed) -> i64 {
        /// A size that is not known is taken as likely to be large.
        const UNKNOWN: i32 = 4 * LINEAR;
        let mut most = if location == ledger.start { LINEAR } else { 0 };
        for (number, jump) in self.system.arrivals(location) {
            if self.scope.contains(&number) {
                continue;
            }
            let from = self.system.transitions[number].from;
            for part in side.form().at(&jump.arguments).terms.iter().map(Signed::of_term) {
                let is_parameter = part.column < self.system.locations[from].len();
                let size = if is_parameter { ledger.size(from, part) } else { None };
                most = most.max(size.map_or(UNKNOWN, grade));
            }
        }
        price(most) + 1
    }
}
