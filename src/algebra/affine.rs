//! Sparse affine forms over numbered columns.

use super::{Number, Size};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(crate) struct Affine {
    /// Sorted by column, and without zeros.
    pub terms: Vec<(usize, Number)>,
    pub constant: Number,
}

impl Affine {
    pub const ZERO: Self = Self { terms: Vec::new(), constant: Number::ZERO };

    pub fn constant(constant: Number) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn column(column: usize) -> Self {
        Self { terms: vec![(column, Number::ONE)], constant: Number::ZERO }
    }

    /// The terms may come in any order, and a column more than once.
    pub fn from_terms(mut terms: Vec<(usize, Number)>, constant: Number) -> Self {
        terms.sort_unstable_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            if is_same {
                kept.1 = &kept.1 + &next.1;
            }
            is_same
        });
        terms.retain(|term| !term.1.is_zero());
        Self { terms, constant }
    }

    #[inline]
    pub fn coefficient(&self, column: usize) -> Option<&Number> {
        self.terms
            .binary_search_by_key(&column, |term| term.0)
            .ok()
            .map(|place| &self.terms[place].1)
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.terms.iter().map(|term| term.0)
    }

    /// `self + factor*other`.
    pub fn add_scaled(&self, factor: &Number, other: &Self) -> Self {
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let mut own = self.terms.as_slice();
        for (column, value) in &other.terms {
            while let [earlier, rest @ ..] = own
                && earlier.0 < *column
            {
                terms.push(earlier.clone());
                own = rest;
            }
            let mut sum = factor * value;
            if let [same, rest @ ..] = own
                && same.0 == *column
            {
                sum = &same.1 + &sum;
                own = rest;
            }
            if !sum.is_zero() {
                terms.push((*column, sum));
            }
        }
        terms.extend_from_slice(own);
        Self { terms, constant: &self.constant + &(factor * &other.constant) }
    }

    pub fn add(&self, other: &Self) -> Self {
        self.add_scaled(&Number::ONE, other)
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.add_scaled(&(-1).into(), other)
    }

    pub fn scale(&self, factor: &Number) -> Self {
        Self::ZERO.add_scaled(factor, self)
    }

    pub fn negated(&self) -> Self {
        let terms = self.terms.iter().map(|(column, value)| (*column, -value)).collect();
        Self { terms, constant: -&self.constant }
    }

    pub fn plus(&self, constant: i64) -> Self {
        Self { terms: self.terms.clone(), constant: &self.constant + &constant.into() }
    }

    /// With a number for each column.
    pub fn value_at(&self, values: &[Number]) -> Number {
        let terms = self.terms.iter().map(|(column, factor)| factor * &values[*column]);
        terms.fold(self.constant.clone(), |sum, term| &sum + &term)
    }

    /// With a formula for each column.
    pub fn formula(&self, column: impl Fn(usize) -> Size) -> Size {
        let terms = self.terms.iter().map(|(own, factor)| column(*own).scale(factor));
        terms.chain([self.constant.clone().into()]).sum()
    }

    /// With a form for each column.
    pub fn at(&self, values: &[Self]) -> Self {
        self.terms.iter().fold(Self::constant(self.constant.clone()), |sum, (column, factor)| {
            sum.add_scaled(factor, &values[*column])
        })
    }
}
