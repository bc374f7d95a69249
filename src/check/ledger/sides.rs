//! The *sides* of a parameter `x` are `x` and `-x`. Upper bounds on both say how large it gets either way.

use super::Ledger;
use crate::algebra::{Affine, Number};
use crate::check::system::{System, Transition};

/// A column or its negation. An integer has two sides, so that an upper bound on each bounds it in
/// both directions.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(crate) struct Signed {
    pub column: usize,
    pub is_negated: bool,
}

impl Signed {
    pub fn both(column: usize) -> [Self; 2] {
        [false, true].map(|is_negated| Self { column, is_negated })
    }

    /// The side that a term of a form rises with.
    pub fn of_term((column, factor): &(usize, Number)) -> Self {
        Self { column: *column, is_negated: factor.is_negative() }
    }

    pub fn sign(self) -> i64 {
        if self.is_negated { -1 } else { 1 }
    }

    pub fn form(self) -> Affine {
        Affine { terms: vec![(self.column, self.sign().into())], constant: Number::ZERO }
    }
}

/// Numbers the sides of all locations' parameters in a row.
pub(super) struct Sides {
    /// By location, the parameters of all those before it.
    offsets: Vec<usize>,
    /// By parameter: whether the cycles through its location only ever copy it.
    is_frozen: Vec<bool>,
}

impl Sides {
    pub fn new(system: &System, component: &[usize]) -> Self {
        let mut offsets = Vec::new();
        let mut count = 0;
        for parameters in &system.locations {
            offsets.push(count);
            count += parameters.len();
        }
        let mut sides = Self { offsets, is_frozen: vec![true; count] };
        loop {
            let mut has_thawed = false;
            for transition in &system.transitions {
                has_thawed |= sides.thaw(system, transition, component);
            }
            if !has_thawed {
                return sides;
            }
        }
    }

    /// Notes the parameters that a transition on a cycle changes. Says whether there are new ones.
    fn thaw(&mut self, system: &System, transition: &Transition, component: &[usize]) -> bool {
        let from = transition.from;
        let mut has_thawed = false;
        for jump in transition.jumps.iter().filter(|jump| component[jump.to] == component[from]) {
            for (place, argument) in jump.arguments.iter().enumerate() {
                let is_copied = |column: usize| {
                    column < system.locations[from].len()
                        && *argument == Affine::column(column)
                        && self.is_frozen[self.offsets[from] + column]
                };
                if !argument.columns().all(is_copied) {
                    has_thawed |=
                        std::mem::take(&mut self.is_frozen[self.offsets[jump.to] + place]);
                }
            }
        }
        has_thawed
    }

    pub fn count(&self) -> usize {
        2 * self.is_frozen.len()
    }

    pub fn number(&self, location: usize, side: Signed) -> usize {
        2 * (self.offsets[location] + side.column) + usize::from(side.is_negated)
    }

    pub fn is_frozen(&self, location: usize, side: Signed) -> bool {
        self.is_frozen[self.offsets[location] + side.column]
    }
}

impl Ledger<'_> {
    /// In the order of their numbers.
    pub fn sides(&self, location: usize) -> impl Iterator<Item = Signed> + use<> {
        (0..self.system.locations[location].len()).flat_map(Signed::both)
    }

    /// Those of every location, likewise.
    pub fn all_sides(&self) -> Vec<(usize, Signed)> {
        let of = |location: usize| self.sides(location).map(move |side| (location, side));
        (0..self.system.locations.len()).flat_map(of).collect()
    }
}
