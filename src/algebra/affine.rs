//! Sparse affine forms over numbered columns.

use super::Number;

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
        let mut own = self.terms.iter().peekable();
        for (column, value) in &other.terms {
            while let Some(earlier) = own.next_if(|term| term.0 < *column) {
                terms.push(earlier.clone());
            }
            let scaled = factor * value;
            let sum = if let Some(same) = own.next_if(|term| term.0 == *column) {
                &same.1 + &scaled
            } else {
                scaled
            };
            if !sum.is_zero() {
                terms.push((*column, sum));
            }
        }
        terms.extend(own.cloned());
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
        Self::ZERO.minus(self)
    }

    pub fn plus(&self, constant: i64) -> Self {
        Self { terms: self.terms.clone(), constant: &self.constant + &constant.into() }
    }

    /// With a form for each column.
    pub fn at(&self, values: &[Self]) -> Self {
        self.terms.iter().fold(Self::constant(self.constant.clone()), |sum, (column, factor)| {
            sum.add_scaled(factor, &values[*column])
        })
    }
}
