//! Notes, where a loop multiplies the cost of its body, what each turn goes through again.

use super::blame::{Blame, Manner, Repeat, Repetition, Role};
use super::path::{About, Gauge, Place, Root, Symbol};
use super::polynomial::{Polynomial, Term};
use super::value::Age;
use crate::limits;
use crate::syntax::tree::DefinitionId;

pub(super) struct Loop {
    pub start: Age,
    pub place: Place,
    pub owner: DefinitionId,
    /// Where its body reads a shared field that it also adds to.
    pub grown: Vec<Place>,
    /// If not, it is code out of sight that calls a closure, and that may well do so only once.
    pub is_in_sight: bool,
}

impl Loop {
    /// `carried` says what it means to go through something that the loop hands from turn to turn.
    pub fn mark(
        &self,
        body: &Polynomial,
        carried: &dyn Fn(&Symbol) -> Option<Repetition>,
    ) -> Polynomial {
        let marked = |term: &Term| {
            let mut factors = term.factors.to_vec();
            for (index, factor) in factors.iter_mut().enumerate().filter(|own| own.1.is_whole()) {
                let Some(blame) = &factor.blame else { continue };
                let kind = self.repetition(&factor.symbol, blame, carried);
                if term
                    .repeat_of(index)
                    .is_none_or(|inner| !inner.kind.is_avoidable() && kind > inner.kind)
                {
                    let repeat = Repeat { kind, turns: self.place, owner: self.owner };
                    let is_of_result =
                        matches!(factor.symbol.root, Root::Result(..) | Root::Results(..));
                    factor.change_blame(|blame| {
                        blame.repeat = Some(repeat);
                        blame.is_of_result = is_of_result;
                    });
                }
            }
            Term::new(term.coefficient, factors)
        };
        body.terms().iter().map(marked).collect()
    }

    fn repetition(
        &self,
        symbol: &Symbol,
        blame: &Blame,
        carried: &dyn Fn(&Symbol) -> Option<Repetition>,
    ) -> Repetition {
        let is_grown = matches!(&symbol.root, Root::Quantity(own) if matches!(own.about, About::Field(_)) && self.grown.contains(&own.place));
        let kind = match carried(symbol) {
            _ if !symbol.gauge.counts_parts() || blame.manner == Manner::Descent => {
                Repetition::Nested
            }
            Some(kind) => kind,
            // A callee that merely prints or visits such a field is seldom the one that has filled it.
            None if is_grown
                && blame.distance > 0
                && (blame.manner == Manner::Visit || symbol.gauge == Gauge::Characters) =>
            {
                Repetition::Nested
            }
            None if is_grown => Repetition::Built,
            None if blame.age < self.start && self.is_in_sight => Repetition::Searched,
            None => Repetition::Nested,
        };
        // What a far callee looks up in a global, such as whether to log, is seldom what the loop is about.
        let reach = if blame.age == Age::GLOBAL { 1 } else { limits::NEAR_CALLS };
        match kind {
            Repetition::Searched if symbol.gauge == Gauge::Characters => Repetition::Key,
            // What a callee copies or prints anew each time is a prefix, whatever its length depends on.
            Repetition::Searched if blame.role == Role::Pass && blame.distance > 0 => {
                Repetition::Key
            }
            Repetition::Searched if blame.manner == Manner::Visit || blame.distance > reach => {
                Repetition::Nested
            }
            _ if blame.distance > limits::NEAR_CALLS || !self.is_in_sight && blame.distance > 0 => {
                Repetition::Nested
            }
            Repetition::Built if blame.manner == Manner::Chain => Repetition::Nested,
            Repetition::Unbounded if blame.distance > 0 || blame.manner == Manner::Chain => {
                Repetition::Nested
            }
            Repetition::Unbounded => Repetition::Built,
            _ if kind.is_avoidable() && blame.role == Role::Comparison => Repetition::Key,
            _ => kind,
        }
    }
}
