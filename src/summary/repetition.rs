//! Notes, where a loop multiplies the cost of its body, what each turn goes through again.

use super::blame::{Blame, Repeat, Repetition, Role};
use super::path::{ARRAY_ELEMENT, About, Gauge, Place, Root, Symbol};
use super::polynomial::{Polynomial, Term};
use super::store::{Change, Writes};
use super::value::Age;
use crate::syntax::tree::DefinitionId;

pub(super) struct Loop {
    pub start: Age,
    pub place: Place,
    pub owner: DefinitionId,
    /// The shared fields that its body writes.
    pub written: Writes,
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
            for (index, factor) in factors.iter_mut().enumerate().filter(|own| !own.1.is_logarithm)
            {
                let Some(blame) = &factor.blame else { continue };
                let kind = self.repetition(&factor.symbol, blame, carried);
                if term
                    .repeat_of(index)
                    .is_none_or(|inner| !inner.kind.is_avoidable() && kind > inner.kind)
                {
                    let repeat = Repeat { kind, turns: self.place, owner: self.owner };
                    factor.change_blame(|blame| blame.repeat = Some(repeat));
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
        let is_older = blame.age < self.start;
        let is_written = match &symbol.root {
            Root::Quantity(own) if let About::Field(field) = &own.about => {
                self.written.in_sight(field) == Change::Any
                    && (is_older || &**field == ARRAY_ELEMENT)
            }
            _ => false,
        };
        let kind = match carried(symbol) {
            _ if !symbol.gauge.counts_parts() => Repetition::Nested,
            Some(kind) => kind,
            None if is_written => Repetition::Built,
            None if is_older && self.is_in_sight => Repetition::Searched,
            None => Repetition::Nested,
        };
        let is_key = symbol.gauge == Gauge::Characters && kind == Repetition::Searched;
        if is_key || blame.role == Role::Comparison && kind.is_avoidable() {
            Repetition::Key
        } else {
            kind
        }
    }
}
