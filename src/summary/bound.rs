//! A bound on a size: the greatest of a few polynomials.
//!
//! One polynomial would do, were it not for recursions. `if keep x then x :: kept else []` must stay
//! "`kept + 1`, or 0", so that a recursion can tell what it hands on from what it starts afresh.

use smallvec::{SmallVec, smallvec};

use super::path::{Root, Symbol};
use super::polynomial::{Factor, Polynomial};
use crate::limits;

#[derive(Clone, Debug)]
pub(super) struct Bound(SmallVec<[Polynomial; 1]>);

impl Default for Bound {
    fn default() -> Self {
        Polynomial::default().into()
    }
}

impl From<Polynomial> for Bound {
    fn from(only: Polynomial) -> Self {
        Self(smallvec![only])
    }
}

impl From<Symbol> for Bound {
    fn from(symbol: Symbol) -> Self {
        Polynomial::from(symbol).into()
    }
}

impl From<u64> for Bound {
    fn from(constant: u64) -> Self {
        Polynomial::from(constant).into()
    }
}

/// The symbols in it that belong to a recursion.
fn open_symbols(polynomial: &Polynomial) -> SmallVec<[&Symbol; 4]> {
    let is_open = |symbol: &&Symbol| {
        !matches!(symbol.root, Root::Argument(_) | Root::Global(..) | Root::Quantity(_))
    };
    let mut symbols: SmallVec<[&Symbol; 4]> = polynomial.symbols().filter(is_open).collect();
    symbols.sort();
    symbols.dedup();
    symbols
}

/// A bit for each recursion whose results it uses.
fn results_used(polynomial: &Polynomial) -> u64 {
    let bit = |symbol: &Symbol| match symbol.root {
        Root::Result(slot, _) | Root::Results(slot, _) => 1 << slot.depth,
        _ => 0,
    };
    polynomial.symbols().map(bit).fold(0, |all, next| all | next)
}

impl Bound {
    pub fn alternatives(&self) -> &[Polynomial] {
        &self.0
    }

    /// As one polynomial.
    pub fn whole(&self) -> Polynomial {
        let mut whole = self.0[0].clone();
        for other in &self.0[1..] {
            whole.join(other);
        }
        whole
    }

    /// The greatest of none is 0.
    pub fn greatest(bounds: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Self(SmallVec::new());
        for alternative in bounds.into_iter().flat_map(|bound| bound.0) {
            all.admit(alternative);
        }
        if all.0.is_empty() { Self::default() } else { all }
    }

    /// What a recursive call has a part in is never merged with what it has none in: a recursion
    /// pays for the first in the activations that call, and for the second once.
    fn admit(&mut self, new: Polynomial) {
        if self.0.is_empty() {
            return self.0.push(new);
        }
        let is_full = self.0.len() >= limits::SIZE_ALTERNATIVES;
        let like = {
            let own = open_symbols(&new);
            self.0.iter().position(|old| open_symbols(old) == own)
        };
        let near =
            || self.0.iter().position(|old| is_full && results_used(old) == results_used(&new));
        match like.or_else(near) {
            Some(index) => self.0[index].join(&new),
            None => self.0.push(new),
        }
    }

    fn pairwise(
        &self,
        other: &Self,
        combine: impl Fn(&Polynomial, &Polynomial) -> Polynomial,
    ) -> Self {
        let pairs = self.0.iter().flat_map(|own| other.0.iter().map(move |next| (own, next)));
        Self::greatest(pairs.map(|(own, next)| combine(own, next).into()))
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.pairwise(other, |own, next| {
            let mut sum = own.clone();
            sum.add(next);
            sum
        })
    }

    pub fn times(&self, other: &Self) -> Self {
        self.pairwise(other, Polynomial::times)
    }

    pub fn map(&self, change: impl Fn(&Polynomial) -> Polynomial) -> Self {
        Self::greatest(self.0.iter().map(|own| change(own).into()))
    }

    /// It may have come from a run without the recursive calls whose results it uses.
    pub fn or_without_results(self) -> Self {
        let used = results_used(&self.whole());
        let mut all = self;
        for bit in (0..u64::BITS).map(|depth| 1 << depth).filter(|bit| used & bit != 0) {
            let lesser =
                all.map(|own| own.filtered(|term| results_used(&term.clone().into()) & bit == 0));
            all = Self::greatest([all, lesser]);
        }
        all
    }

    /// With bounds in place of some symbols.
    pub fn substitute(&self, bound: &dyn Fn(&Symbol) -> Option<Self>) -> Self {
        let mut all = Vec::new();
        for own in &self.0 {
            let mut symbols: Vec<&Symbol> = own.symbols().collect();
            symbols.sort();
            symbols.dedup();
            let bounds: Vec<Option<Self>> = symbols.iter().map(|symbol| bound(symbol)).collect();
            let bound = |symbol: &Symbol| bounds[symbols.binary_search(&symbol).ok()?].clone();
            if bounds.iter().flatten().all(|value| value.0.len() == 1) {
                all.push(own.substitute(&mut |factor| bound(&factor.symbol)?.0.pop()).into());
                continue;
            }
            let mut sum = Self::default();
            for term in own.terms() {
                let mut product = Self::from(term.coefficient);
                for factor in term.factors.iter() {
                    product = product.times(&match bound(&factor.symbol) {
                        Some(value) if factor.is_whole() => value,
                        Some(value) => value.map(|own| own.clone().taken(factor.taken)),
                        None => Polynomial::from(Factor::clone(factor)).into(),
                    });
                }
                sum = sum.plus(&product);
            }
            all.push(sum);
        }
        Self::greatest(all)
    }

    /// Of two bounds on one thing, the one that a person would rather read.
    pub fn better(self, other: Self) -> Self {
        if other.demerit() < self.demerit() { other } else { self }
    }

    pub fn demerit(&self) -> impl Ord + use<> {
        let whole = self.whole();
        let admits =
            whole.symbols().any(|symbol| symbol.kind().is_some_and(|kind| kind.is_admission()));
        let symbols = whole.symbols().count();
        (!whole.is_finite(), admits, whole.degree(), symbols, whole.constant())
    }
}
