//! Sums and maxima over all the activations of a recursion.
//!
//! `length made` in one activation becomes, as a maximum, its first value plus what all the calls
//! add; `growth` finds that. As a sum it is that maximum times the number of activations, unless it
//! measures something that is one activation's own: the lengths of a list's heads add up to the
//! total of the list.

use std::sync::Mutex;

use super::blame::Role;
use super::bound::Bound;
use super::brevity::merged;
use super::growth::Memory;
use super::integers::Fact;
use super::path::{Gauge, Place, Root, Slot, Step, Steps, Symbol};
use super::polynomial::{Factor, Polynomial, Term};
use super::ranks::Rank;
use super::recursion::Call;
use super::repetition::Loop;
use super::value::{Node, Value};
use crate::limits;

pub(super) struct Flow {
    pub depth: u8,
    pub place: Place,
    /// The slots before this one are cells.
    pub cells: u32,
    pub calls: Vec<Call>,
    /// For each function the calls of it.
    pub entering: Vec<Vec<usize>>,
    /// For each function that may return, by slot, what it leaves in the cells and then its result.
    pub exits: Vec<Option<Vec<Value>>>,
    pub rank: Rank,
    /// The calls of enclosing recursions that it makes, by their depth and ordinal.
    outer: Vec<(u8, u32)>,
    pub memory: Mutex<Memory>,
}

/// Which activations.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Over {
    All,
    /// Those that make a recursive call.
    Calling,
    /// Those that make none.
    Leaves,
}

#[derive(Clone, Copy)]
pub(super) enum Reading {
    Greatest,
    Sum,
}

impl Flow {
    pub fn new(
        depth: u8,
        place: Place,
        cells: u32,
        calls: Vec<Call>,
        exits: Vec<Option<Vec<Value>>>,
        rank: Rank,
        outer: Vec<(u8, u32)>,
    ) -> Self {
        let mut entering = vec![Vec::new(); exits.len()];
        for (index, call) in calls.iter().enumerate() {
            entering[call.callee as usize].push(index);
        }
        Self { depth, place, cells, calls, entering, exits, rank, outer, memory: Mutex::default() }
    }

    pub fn returns(&self, member: u32) -> bool {
        self.exits[member as usize].is_some()
    }

    pub fn branches_in_sight(&self) -> bool {
        let is_later =
            |call: &Call| call.earlier.iter().any(|&own| !self.calls[own as usize].is_lent);
        self.calls.iter().any(|call| !call.is_lent && (call.count.is_some() || is_later(call)))
    }

    /// What the recursion takes apart, if a function is entered with these values.
    pub fn walked(&self, member: u32, values: &[Option<Value>]) -> Value {
        let slots = self.rank.descent.iter().flat_map(|descent| &descent.slots[member as usize]);
        let mut all: Vec<Value> = slots.filter_map(|&slot| values[slot as usize].clone()).collect();
        if all.len() == 1 { all.remove(0) } else { Node::Tuple(all).into() }
    }

    /// The activations in which these facts may hold. If they say that the list which is counted
    /// down has a cell, there are no more of them than there are calls.
    pub fn activations_with(&self, facts: &[Fact]) -> Over {
        let has_cell = |list: &Value| {
            facts.iter().any(|fact| matches!(fact, Fact::Filled(own) if own.is(list)))
        };
        if self.rank.list.as_ref().is_some_and(has_cell) { Over::Calling } else { Over::All }
    }

    /// The slot that a symbol is rooted in, if that is this recursion's.
    pub fn slot(&self, symbol: &Symbol) -> Option<Slot> {
        match symbol.root {
            Root::Carried(slot) | Root::Result(slot, _) | Root::Results(slot, _) => {
                (slot.depth == self.depth).then_some(slot)
            }
            _ => None,
        }
    }

    pub fn read(&self, size: &Bound, reading: Reading) -> Bound {
        match reading {
            Reading::Greatest => size.substitute(&|symbol| self.most(symbol)),
            Reading::Sum => self.sum(&[size.whole()], Over::All, None).into(),
        }
        .or_without_results()
    }

    /// The greatest value of one of this recursion's symbols.
    pub fn most(&self, symbol: &Symbol) -> Option<Bound> {
        self.slot(symbol)?;
        let each = self.growth(symbol).bound;
        let is_sum = matches!(symbol.root, Root::Results(..));
        Some(if is_sum { each.times(&self.rank.calls.clone().into()) } else { each })
    }

    pub fn greatest(&self, cost: &Polynomial) -> Polynomial {
        cost.substitute(&mut |factor| {
            Some(self.most(&factor.symbol)?.whole().blamed(&factor.blame))
        })
    }

    /// The sum of something that each activation has one of these bounds on. With `turns`, each factor
    /// that is paid again and again says so.
    pub fn sum(&self, bounds: &[Polynomial], over: Over, turns: Option<&Loop>) -> Polynomial {
        let (mut totals, mut repeated) = (Polynomial::default(), Polynomial::default());
        let is_once = over == Over::Leaves && self.rank.is_linear;
        for bound in bounds {
            let (mut own, mut others) = (Vec::new(), Vec::new());
            for term in bound.terms() {
                match self.as_total(term, over).filter(|_| !is_once) {
                    Some(total) => own.push(total),
                    None => others.push(self.for_each_call(term)),
                }
            }
            totals.join(&own.into_iter().collect());
            repeated.join(&others.into_iter().collect());
        }
        if is_once {
            return self.greatest(&repeated);
        }
        let mut count = self.rank.calls.clone();
        if over != Over::Calling {
            count.add(&1.into());
        }
        if let Some(turns) = turns {
            repeated = turns.mark(&repeated, &|symbol| self.repetition(symbol));
        }
        let mut each = self.greatest(&repeated);
        if each.terms().len() > limits::COST_TERMS / 8 {
            each = merged(&each);
        }
        let mut sum = each.times(&count);
        sum.add(&self.greatest(&totals));
        sum
    }

    /// The results of each activation's calls, added up over all activations, are those of all calls.
    fn for_each_call(&self, term: &Term) -> Term {
        let mut factors = term.factors.to_vec();
        for factor in factors.iter_mut().filter(|own| own.is_whole()) {
            if let Root::Results(slot, ordinal) = factor.symbol.root
                && slot.depth == self.depth
            {
                factor.symbol = factor.symbol.at_root(Root::Result(slot, ordinal));
                return Term::new(term.coefficient, factors);
            }
        }
        term.clone()
    }

    /// A term with one factor replaced by its sum over all activations, if that is known.
    fn as_total(&self, term: &Term, over: Over) -> Option<Term> {
        let total = |(index, factor): (usize, &Factor)| {
            Some((index, self.total(&factor.symbol, over).filter(|_| factor.is_whole())?))
        };
        let (index, symbol) = term.factors.iter().enumerate().find_map(total)?;
        let mut factors = term.factors.to_vec();
        factors[index].symbol = symbol;
        Some(Term::new(term.coefficient, factors))
    }

    fn total(&self, symbol: &Symbol, over: Over) -> Option<Symbol> {
        match symbol.root {
            Root::Result(slot, ordinal) | Root::Results(slot, ordinal)
                if self.outer.contains(&(slot.depth, ordinal)) =>
            {
                Some(symbol.at_root(Root::Results(slot, ordinal)))
            }
            Root::Carried(slot) if slot.depth == self.depth => {
                self.total_of_heads(slot, symbol).or_else(|| {
                    let descent = self.rank.descent.as_ref()?;
                    let is_own = over == Over::Leaves
                        || descent.is_kept_back(slot.member, slot.index, symbol);
                    (symbol.is_within_size()
                        && descent.takes_apart(slot.member, slot.index)
                        && is_own)
                        .then(|| Symbol::new(Root::Walked(self.depth), &[], Gauge::Size))
                })
            }
            _ => None,
        }
    }

    /// For a part of an element near the head of a list, if no call hands on more than what follows it.
    fn total_of_heads(&self, slot: Slot, symbol: &Symbol) -> Option<Symbol> {
        let head =
            symbol.steps.iter().position(|step| !matches!(step, Step::Field(..) | Step::Tail))?;
        (self.rank.is_linear && self.exits.len() == 1 && symbol.steps[head] == Step::Head)
            .then_some(())?;
        let tails =
            symbol.steps[..head].iter().rev().take_while(|step| **step == Step::Tail).count();
        let (list, inner) = (&symbol.steps[..head - tails], &symbol.steps[head + 1..]);
        let all: Steps = list.iter().chain([&Step::Every]).chain(inner).cloned().collect();
        let is_later = |term: &Term| {
            let own =
                term.as_symbol().filter(|own| own.root == symbol.root && own.gauge == symbol.gauge);
            let skipped =
                own.and_then(|own| own.steps.strip_prefix(list)?.strip_suffix(&all[list.len()..]));
            term.coefficient == 1
                && skipped.is_some_and(|steps| {
                    steps.len() > tails && steps.iter().all(|step| *step == Step::Tail)
                })
        };
        for call in &self.calls {
            let handed = call.arguments[slot.index as usize].as_ref()?.measure(&all, symbol.gauge);
            let is_rest =
                |own: &Polynomial| own.terms().len() <= 1 && own.terms().iter().all(is_later);
            handed.alternatives().iter().all(is_rest).then_some(())?;
        }
        Some(Symbol::new(Root::Entry(slot), &all, symbol.gauge))
    }

    /// The stack that the activations which wait for another keep.
    pub fn frames(&self) -> Polynomial {
        let each: Vec<Polynomial> = self.calls.iter().map(|call| call.frames.clone()).collect();
        self.sum(&each, Over::Calling, None).map_factors(|factor| {
            factor.change_blame(|blame| blame.role = Role::Frames);
        })
    }
}
