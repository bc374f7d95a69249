//! Polynomials with natural coefficients, in symbols, their square roots and their logarithms.
//!
//! They only rise with their symbols, so an upper bound may be put in place of any symbol.

use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::blame::{Blame, Repeat, Role};
use super::clock;
use super::path::{Symbol, fingerprint};
use crate::limits;

#[derive(Clone, Debug)]
pub(crate) struct Factor {
    pub symbol: Symbol,
    pub taken: Taken,
    pub blame: Option<Arc<Blame>>,
}

/// How a factor takes its symbol.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Taken {
    Whole,
    /// `ceil(sqrt(symbol))`.
    Root,
    /// `ceil(log2(symbol + 1))`.
    Logarithm,
}

impl Factor {
    fn key(&self) -> (&Symbol, Taken) {
        (&self.symbol, self.taken)
    }

    pub fn is_whole(&self) -> bool {
        self.taken == Taken::Whole
    }

    pub(super) fn change_blame(&mut self, change: impl FnOnce(&mut Blame)) {
        if let Some(blame) = &mut self.blame {
            change(Arc::make_mut(blame));
        }
    }
}

/// A coefficient that is too large for a machine word, and so bounds nothing.
const ENDLESS: u64 = u64::MAX;

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub coefficient: u64,
    /// Sorted. A power has its symbol several times.
    pub factors: Arc<[Factor]>,
    /// Terms that come from different avoidable repetitions are kept apart, so that each is a finding.
    origin: u64,
}

impl Term {
    pub(super) fn new(coefficient: u64, mut factors: Vec<Factor>) -> Self {
        factors.sort_by(|a, b| a.key().cmp(&b.key()));
        let mut term = Self { coefficient, factors: factors.into(), origin: 0 };
        term.origin = term
            .repeated()
            .filter(|(_, repeat)| repeat.kind.is_avoidable())
            .map_or(0, |(blame, repeat)| fingerprint((blame.place.key, repeat.turns.key)) | 1);
        term
    }

    /// The number of its factors that are taken whole.
    pub fn degree(&self) -> usize {
        self.factors.iter().filter(|factor| factor.is_whole()).count()
    }

    /// Its one symbol, if it is a multiple of that.
    pub(super) fn as_symbol(&self) -> Option<&Symbol> {
        match &*self.factors {
            [only] if only.is_whole() => Some(&only.symbol),
            _ => None,
        }
    }

    /// How a factor is repeated, unless the number of turns has turned out to be a constant.
    pub(super) fn repeat_of(&self, index: usize) -> Option<Repeat> {
        let own = &self.factors[index];
        let repeat = own.blame.as_ref()?.repeat.filter(|_| own.is_whole())?;
        let counts_turns = |(other, factor): (usize, &Factor)| {
            let blame = factor.blame.as_ref().filter(|_| other != index && factor.is_whole());
            blame.is_some_and(|blame| blame.place == repeat.turns && blame.role == Role::Turns)
        };
        self.factors.iter().enumerate().any(counts_turns).then_some(repeat)
    }

    /// The factor whose repetition is the most avoidable.
    pub fn repeated(&self) -> Option<(&Blame, Repeat)> {
        let repeats = (0..self.factors.len()).filter_map(|index| {
            Some((self.factors[index].blame.as_deref()?, self.repeat_of(index)?))
        });
        repeats.max_by_key(|(_, repeat)| repeat.kind)
    }

    /// The factors that `other` has beyond these; `None` if it lacks one of these.
    pub fn quotient<'t>(&self, other: &'t Self) -> Option<Vec<&'t Factor>> {
        let mut rest: Vec<&Factor> = other.factors.iter().collect();
        for factor in self.factors.iter() {
            rest.remove(rest.iter().position(|candidate| candidate.key() == factor.key())?);
        }
        Some(rest)
    }

    fn order(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.factors, &other.factors) {
            return Ordering::Equal;
        }
        let keys = self.factors.iter().map(Factor::key);
        keys.cmp(other.factors.iter().map(Factor::key)).then(self.origin.cmp(&other.origin))
    }

    fn times(&self, other: &Self) -> Self {
        let coefficient = self.coefficient.saturating_mul(other.coefficient);
        if self.factors.is_empty() || other.factors.is_empty() {
            let longer = if self.factors.is_empty() { other } else { self };
            return Self { coefficient, ..longer.clone() };
        } else if self.factors.len() + other.factors.len() > 2 * limits::STEEPEST_TERM {
            return Self::new(ENDLESS, Vec::new());
        }
        let factors = self.factors.iter().chain(other.factors.iter()).cloned().collect();
        Self::new(coefficient, factors)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Polynomial {
    /// Sorted, the constant first.
    terms: Vec<Term>,
}

impl From<u64> for Polynomial {
    fn from(constant: u64) -> Self {
        Term { coefficient: constant, factors: Arc::default(), origin: 0 }.into()
    }
}

impl From<Term> for Polynomial {
    fn from(term: Term) -> Self {
        Self { terms: if term.coefficient == 0 { Vec::new() } else { vec![term] } }
    }
}

impl From<Factor> for Polynomial {
    fn from(factor: Factor) -> Self {
        Term::new(1, vec![factor]).into()
    }
}

impl From<Symbol> for Polynomial {
    fn from(symbol: Symbol) -> Self {
        Factor { symbol, taken: Taken::Whole, blame: None }.into()
    }
}

impl FromIterator<Term> for Polynomial {
    fn from_iter<T: IntoIterator<Item = Term>>(terms: T) -> Self {
        let mut terms: Vec<Term> = terms.into_iter().collect();
        clock::count(terms.len());
        terms.sort_by(Term::order);
        terms.dedup_by(|later, earlier| {
            let is_like = later.order(earlier).is_eq();
            if is_like {
                earlier.coefficient = earlier.coefficient.saturating_add(later.coefficient);
            }
            is_like
        });
        Self { terms }
    }
}

impl Polynomial {
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.terms.iter().flat_map(|term| term.factors.iter()).map(|factor| &factor.symbol)
    }

    pub(super) fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.symbols().next().is_none() && self.is_finite()
    }

    /// Whether it bounds anything: no coefficient or product has outgrown its limit.
    pub fn is_finite(&self) -> bool {
        self.terms.iter().all(|term| term.coefficient != ENDLESS)
    }

    pub(super) fn constant(&self) -> u64 {
        self.terms.first().filter(|term| term.factors.is_empty()).map_or(0, |term| term.coefficient)
    }

    pub fn degree(&self) -> usize {
        self.terms.iter().map(Term::degree).max().unwrap_or(0)
    }

    pub(super) fn filtered(&self, keep: impl Fn(&Term) -> bool) -> Self {
        Self { terms: self.terms.iter().filter(|term| keep(term)).cloned().collect() }
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.merge(other, u64::saturating_add);
    }

    /// Makes it a bound on the greater of the two.
    pub(super) fn join(&mut self, other: &Self) {
        self.merge(other, u64::max);
    }

    fn merge(&mut self, other: &Self, combine: fn(u64, u64) -> u64) {
        clock::count(other.terms.len());
        let mut from = 0;
        for term in &other.terms {
            match self.terms[from..].binary_search_by(|own| own.order(term)) {
                Ok(offset) => {
                    from += offset;
                    let own = &mut self.terms[from].coefficient;
                    *own = combine(*own, term.coefficient);
                }
                Err(offset) => {
                    from += offset;
                    self.terms.insert(from, term.clone());
                }
            }
        }
    }

    /// Each near, avoidable repetition in it, as the product of its loop and what that repeats. A bound
    /// that is given up as too long keeps these, so that they are still found.
    pub(super) fn repetitions(&self) -> Self {
        let mut origins = FxHashSet::default();
        let mut all = Vec::new();
        for term in self.terms.iter().filter(|term| term.origin != 0) {
            let Some((inner, repeat)) = term.repeated() else { continue };
            let is_inner = |factor: &&Factor| {
                factor.blame.as_deref().is_some_and(|own| std::ptr::eq(own, inner))
            };
            let Some(repeated) = term.factors.iter().find(is_inner) else { continue };
            let is_loop = |factor: &&Factor| {
                let blame = factor
                    .blame
                    .as_ref()
                    .filter(|_| factor.is_whole() && !std::ptr::eq(*factor, repeated));
                blame.is_some_and(|own| own.place == repeat.turns && own.role == Role::Turns)
            };
            if let Some(turns) = term.factors.iter().find(is_loop)
                && inner.distance <= limits::NEAR_CALLS
                && origins.insert(term.origin)
            {
                all.push(Term::new(1, vec![turns.clone(), repeated.clone()]));
            }
        }
        all.into_iter().collect()
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        if self.terms.len() * other.terms.len() > 8 * limits::COST_TERMS {
            let mut endless = Self::from(ENDLESS);
            endless.add(&self.repetitions());
            endless.add(&other.repetitions());
            return endless;
        }
        self.terms.iter().flat_map(|own| other.terms.iter().map(|term| own.times(term))).collect()
    }

    /// A bound on `ceil(log2(self + 1))`. It is at most the sum of its coefficients times the highest
    /// power of each `symbol + 1`.
    pub(super) fn logarithm(&self) -> Self {
        if !self.is_finite() {
            return ENDLESS.into();
        }
        let (mut powers, mut coefficients) = (Self::default(), 0u64);
        for term in &self.terms {
            coefficients = coefficients.saturating_add(term.coefficient);
            let logarithm = |factor: &Factor| {
                Term::new(1, vec![Factor { taken: Taken::Logarithm, ..factor.clone() }])
            };
            powers.join(&term.factors.iter().map(logarithm).collect());
        }
        if coefficients > 1 || powers.is_zero() {
            powers.add(&u64::from(u64::BITS - coefficients.leading_zeros()).into());
        }
        powers
    }

    /// A bound on `ceil(sqrt(self))`, which is at most the sum of the products of the roots.
    pub(super) fn root(&self) -> Self {
        if !self.is_finite() {
            return ENDLESS.into();
        }
        let of_term = |term: &Term| {
            let root =
                |factor: &Factor| Factor { taken: factor.taken.max(Taken::Root), ..factor.clone() };
            Term::new((term.coefficient - 1).isqrt() + 1, term.factors.iter().map(root).collect())
        };
        self.terms.iter().map(of_term).collect()
    }

    pub(super) fn taken(self, way: Taken) -> Self {
        match way {
            Taken::Whole => self,
            Taken::Root => self.root(),
            Taken::Logarithm => self.logarithm(),
        }
    }

    pub(super) fn map_factors(&self, change: impl Fn(&mut Factor)) -> Self {
        let changed = |term: &Term| {
            let mut factors = term.factors.to_vec();
            factors.iter_mut().for_each(&change);
            Term::new(term.coefficient, factors)
        };
        self.terms.iter().map(changed).collect()
    }

    pub(super) fn blamed(&self, blame: &Option<Arc<Blame>>) -> Self {
        self.map_factors(|factor| factor.blame = blame.clone())
    }

    /// With bounds in place of some factors' symbols. The new factors have the blame that `bound` gives them.
    pub(super) fn substitute(&self, bound: &mut dyn FnMut(&Factor) -> Option<Self>) -> Self {
        let mut terms = Vec::new();
        for term in &self.terms {
            let (mut kept, mut sums) = (Vec::new(), Vec::new());
            let (mut coefficient, mut is_changed) = (term.coefficient, false);
            for factor in term.factors.iter() {
                let Some(value) = bound(factor) else {
                    kept.push(factor.clone());
                    continue;
                };
                let value = value.taken(factor.taken);
                is_changed = true;
                match value.terms.as_slice() {
                    [] => coefficient = 0,
                    [only] => {
                        coefficient = coefficient.saturating_mul(only.coefficient);
                        kept.extend_from_slice(&only.factors);
                    }
                    _ => sums.push(value),
                }
            }
            if !is_changed {
                terms.push(term.clone());
            } else if coefficient > 0 {
                let first = Self::from(Term::new(coefficient, kept));
                terms.extend(sums.iter().fold(first, |all, next| all.times(next)).terms);
            }
        }
        terms.into_iter().collect()
    }
}
