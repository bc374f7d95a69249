//! The ledger's rule for a loop that runs until one polynomial overtakes another.
//!
//! In `while 0 < a < b*b do a := 5*a; b := 2*b done`, `a` grows fivefold and `b*b` only fourfold. So
//! the loop turns at most `log(b*b, 5/4) + 1` times, though no linear rank shows it.

use super::Ledger;
use crate::algebra::{Affine, Number, Size, Variable};
use crate::check::majorant::{logarithm, majorant, positive_part};
use crate::check::system::{System, Transition};
use crate::limits;

/// A polynomial in a location's parameters, and the factor by which one turn changes it.
#[derive(Clone, Debug)]
pub(crate) struct Racer {
    pub size: Size,
    pub factor: Number,
}

#[derive(Clone, Debug)]
pub(crate) struct Race {
    pub location: usize,
    /// Transitions from the location to itself. The race starts afresh after any other.
    pub scope: Vec<usize>,
    /// Is at least one, and grows at least by its factor.
    pub chaser: Racer,
    /// Is never below the chaser, and grows at most by its factor.
    pub leader: Racer,
}

impl Race {
    /// In so many turns the chaser gains a factor of two.
    fn turns_to_halve(&self) -> Option<i64> {
        (self.leader.factor.is_positive() && self.chaser.factor.is_positive()).then_some(())?;
        let gain = &self.chaser.factor / &self.leader.factor;
        let mut gained = Number::ONE;
        (1..=limits::RACE_TURNS).find(|_| {
            gained = &gained * &gain;
            gained >= 2.into()
        })
    }
}

impl System {
    /// A formula in the parameters of a loop's location, after one turn.
    pub fn after_turn(&self, number: usize, size: &Size) -> Option<Size> {
        let transition = &self.transitions[number];
        let [jump] = transition.jumps.as_slice() else { return None };
        let parameters = &self.locations[transition.from];
        let argument = |variable: Variable| {
            let place = parameters.iter().position(|&parameter| parameter == variable)?;
            Some(transition.size(&jump.arguments[place]))
        };
        let is_own = size.variables().iter().all(|variable| parameters.contains(variable));
        (is_own && jump.to == transition.from).then(|| size.substitute(&argument))
    }
}

impl Ledger<'_> {
    /// Counts the transitions of a race, and gives those that are new.
    pub fn count_by_race(&mut self, race: &Race) -> Option<Vec<usize>> {
        let system = self.system;
        let turns = race.turns_to_halve()?;
        let Race { chaser, leader, .. } = race;
        for &number in &race.scope {
            let transition = self.with_signs(&system.transitions[number]);
            let premises = [
                chaser.size.plus(-1),
                &leader.size - &chaser.size,
                &system.after_turn(number, &chaser.size)? - &chaser.size.scale(&chaser.factor),
                &leader.size.scale(&leader.factor) - &system.after_turn(number, &leader.size)?,
            ];
            for premise in &premises {
                let holds = self.implies(&transition, &transition.form(premise)?);
                (holds && transition.from == race.location).then_some(())?;
            }
        }
        let length = |lead: Size| logarithm(&lead).scale(&turns.into());
        let mut entries = Vec::new();
        for (number, jump) in system.arrivals(race.location) {
            let argument = |variable: Variable, is_negated: bool| {
                let place = system.locations[race.location]
                    .iter()
                    .position(|&parameter| parameter == variable)?;
                let form = &jump.arguments[place];
                self.upper(number, &if is_negated { form.negated() } else { form.clone() })
            };
            if !race.scope.contains(&number) {
                // `total` takes one amount for each transition.
                (system.transitions[number].jumps.len() == 1).then_some(())?;
                entries.push((number, length(majorant(&leader.size, &argument)?)));
            }
        }
        let mut bound = self.counts.total(entries)?;
        if race.location == self.start {
            bound = &bound + &length(majorant(&leader.size, &positive_part)?);
        }
        self.counts.enter(race.scope.clone(), bound)
    }

    /// Adds to the guard that a product of factors that are not negative is not negative.
    fn with_signs(&self, transition: &Transition) -> Transition {
        let mut signed = transition.clone();
        for (column, product) in transition.columns.iter().enumerate() {
            let is_natural = product.0.iter().all(|(atom, power)| {
                let own = transition.form(&atom.clone().into());
                *power > 0
                    && (power % 2 == 0 || own.is_some_and(|form| self.implies(transition, &form)))
            });
            if is_natural {
                signed.assume([Affine::column(column)]);
            }
        }
        signed
    }
}
