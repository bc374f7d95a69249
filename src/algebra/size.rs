//! Polynomials over variables and applications: the normal form of every size formula.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use borsh::{BorshDeserialize, BorshSerialize};
use smallvec::SmallVec;

use super::{Application, Number, Operator};
use crate::limits;

/// What is known of a value before any guard is looked at.
#[derive(
    Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, BorshSerialize, BorshDeserialize,
)]
pub(crate) enum Sort {
    Natural,
    Integer,
    NonNegative,
    Rational,
}

impl Sort {
    pub fn of(integer: bool, non_negative: bool) -> Self {
        match (integer, non_negative) {
            (true, true) => Self::Natural,
            (true, false) => Self::Integer,
            (false, true) => Self::NonNegative,
            (false, false) => Self::Rational,
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Natural | Self::Integer)
    }

    pub fn is_non_negative(self) -> bool {
        matches!(self, Self::Natural | Self::NonNegative)
    }

    /// The narrowest sort that holds both.
    pub fn join(self, other: Self) -> Self {
        Self::of(
            self.is_integer() && other.is_integer(),
            self.is_non_negative() && other.is_non_negative(),
        )
    }
}

#[derive(
    Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, BorshSerialize, BorshDeserialize,
)]
pub(crate) struct Variable {
    number: u32,
    pub sort: Sort,
}

impl Variable {
    pub fn new(index: usize, sort: Sort) -> Self {
        Self { number: index as u32, sort }
    }

    pub fn index(self) -> usize {
        self.number as usize
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, BorshSerialize, BorshDeserialize)]
pub(crate) enum Atom {
    Variable(Variable),
    Application(Arc<Application>),
}

impl Atom {
    pub fn sort(&self) -> Sort {
        match self {
            Self::Variable(variable) => variable.sort,
            Self::Application(application) => application.sort,
        }
    }

    pub fn application(&self) -> Option<&Arc<Application>> {
        match self {
            Self::Variable(_) => None,
            Self::Application(application) => Some(application),
        }
    }
}

/// A product of atoms, sorted. Only a power of a non-zero constant has a negative exponent.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub(crate) struct Monomial(pub SmallVec<[(Atom, i32); 1]>);

/// `SmallVec` copies through an iterator, which takes several times as long for one atom.
impl Clone for Monomial {
    #[inline]
    fn clone(&self) -> Self {
        match self.0.as_slice() {
            [] => Self::default(),
            [(atom, exponent)] => Self::of(atom.clone(), *exponent),
            several => Self(SmallVec::from_vec(several.to_vec())),
        }
    }
}

impl Monomial {
    #[inline]
    pub fn of(atom: Atom, exponent: i32) -> Self {
        Self(SmallVec::from_buf([(atom, exponent)]))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> i32 {
        self.0.iter().map(|(_, exponent)| exponent.abs()).sum()
    }

    pub fn exponent(&self, atom: &Atom) -> i32 {
        self.0.iter().find(|(other, _)| other == atom).map_or(0, |(_, exponent)| *exponent)
    }

    #[inline]
    pub fn as_variable(&self) -> Option<Variable> {
        match self.0.as_slice() {
            [(Atom::Variable(variable), 1)] => Some(*variable),
            _ => None,
        }
    }

    pub fn sort(&self) -> Sort {
        Sort::of(
            self.0.iter().all(|(atom, exponent)| *exponent > 0 && atom.sort().is_integer()),
            self.0
                .iter()
                .all(|(atom, exponent)| exponent % 2 == 0 || atom.sort().is_non_negative()),
        )
    }

    /// The product, and the constant that falls out of it: `sqrt(5)^2` is 5, `((-1)^n)^2` is 1.
    fn times(&self, other: &Self) -> (Self, Option<Number>) {
        let mut product = self.0.clone();
        let mut constant = None;
        for (atom, exponent) in &other.0 {
            match product.binary_search_by(|(present, _)| present.cmp(atom)) {
                Err(place) => product.insert(place, (atom.clone(), *exponent)),
                Ok(place) => {
                    product[place].1 += exponent;
                    if let Some(square) = atom.application().and_then(|root| root.constant_square())
                    {
                        product[place].1 -= 2;
                        constant = Some(&constant.unwrap_or(Number::ONE) * &square);
                    }
                    if product[place].1 == 0 {
                        product.remove(place);
                    }
                }
            }
        }
        (Self(product), constant)
    }
}

type Term = (Monomial, Number);

/// Terms on their way into a formula, which mostly has few.
type Terms = SmallVec<[Term; 6]>;

/// A sum of terms, sorted by monomial, none with coefficient zero. Copies share them.
#[derive(
    Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default, BorshSerialize, BorshDeserialize,
)]
pub(crate) struct Size(Option<Arc<[Term]>>);

impl Size {
    pub const ZERO: Self = Self(None);

    /// From terms in normal form.
    fn of(mut terms: impl ExactSizeIterator<Item = Term>) -> Self {
        // Counting lets `Arc` trust the length, and allocate once.
        let count = terms.len();
        let all = (0..count).map(|_| terms.next().expect("the length is exact"));
        Self((count > 0).then(|| all.collect()))
    }

    pub fn term(monomial: Monomial, coefficient: Number) -> Self {
        Self((!coefficient.is_zero()).then(|| Arc::from([(monomial, coefficient)])))
    }

    pub fn from_terms(mut terms: Vec<Term>) -> Self {
        Self::collected(&mut terms)
    }

    /// From terms in any order, which it takes away.
    fn collected(terms: &mut [Term]) -> Self {
        crate::budget::count_work(2 * terms.len());
        terms.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        let mut kept = 0;
        for place in 0..terms.len() {
            if kept > 0 && terms[kept - 1].0 == terms[place].0 {
                terms[kept - 1].1 = &terms[kept - 1].1 + &terms[place].1;
            } else {
                terms.swap(kept, place);
                kept += 1;
            }
            kept -= usize::from(terms[kept - 1].1.is_zero());
        }
        Self::taken(&mut terms[..kept])
    }

    fn taken(terms: &mut [Term]) -> Self {
        let take = |term: &mut Term| std::mem::replace(term, (Monomial::default(), Number::ZERO));
        Self::of(terms.iter_mut().map(take))
    }

    #[inline]
    pub fn terms(&self) -> &[Term] {
        self.0.as_deref().unwrap_or_default()
    }

    pub fn is_zero(&self) -> bool {
        self.terms().is_empty()
    }

    #[inline]
    pub fn as_constant(&self) -> Option<Number> {
        match self.terms() {
            [] => Some(Number::ZERO),
            [(monomial, coefficient)] if monomial.is_one() => Some(coefficient.clone()),
            _ => None,
        }
    }

    pub fn as_i64(&self) -> Option<i64> {
        self.as_constant()?.to_i64()
    }

    #[inline]
    pub fn as_atom(&self) -> Option<&Atom> {
        match self.terms() {
            [(monomial, coefficient)] if coefficient.is_one() && monomial.degree() == 1 => {
                monomial.0.first().filter(|(_, exponent)| *exponent == 1).map(|(atom, _)| atom)
            }
            _ => None,
        }
    }

    #[inline]
    pub fn as_variable(&self) -> Option<Variable> {
        match self.as_atom()? {
            Atom::Variable(variable) => Some(*variable),
            Atom::Application(_) => None,
        }
    }

    pub fn as_application(&self) -> Option<&Application> {
        self.as_atom()?.application().map(|shared| &**shared)
    }

    #[inline]
    pub fn constant_term(&self) -> Number {
        self.terms()
            .first()
            .filter(|(monomial, _)| monomial.is_one())
            .map_or(Number::ZERO, |term| term.1.clone())
    }

    /// The terms other than the constant one.
    #[inline]
    pub fn varying_terms(&self) -> &[(Monomial, Number)] {
        let skip = self.terms().first().is_some_and(|(monomial, _)| monomial.is_one());
        &self.terms()[usize::from(skip)..]
    }

    pub fn without_constant(&self) -> Self {
        Self::of(self.varying_terms().iter().cloned())
    }

    pub fn degree(&self) -> i32 {
        self.terms().iter().map(|(monomial, _)| monomial.degree()).max().unwrap_or(0)
    }

    /// The atoms of the outermost polynomial, with repeats.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.terms().iter().flat_map(|(monomial, _)| monomial.0.iter().map(|(atom, _)| atom))
    }

    pub fn is_polynomial(&self) -> bool {
        self.atoms().all(|atom| atom.application().is_none())
    }

    pub fn is_linear(&self) -> bool {
        self.varying_terms().iter().all(|(monomial, _)| monomial.as_variable().is_some())
    }

    /// What the coefficients and the atoms' sorts show at a glance.
    pub fn sort(&self) -> Sort {
        self.terms().iter().fold(Sort::Natural, |sort, (monomial, coefficient)| {
            sort.join(monomial.sort())
                .join(Sort::of(coefficient.is_integer(), coefficient.is_positive()))
        })
    }

    pub fn is_non_negative(&self) -> bool {
        self.sort().is_non_negative()
    }

    pub fn is_non_positive(&self) -> bool {
        self.terms().iter().all(|(monomial, coefficient)| {
            coefficient.is_negative() && monomial.sort().is_non_negative()
        })
    }

    /// Roughly the length of the formula when written out.
    pub fn weight(&self) -> usize {
        let nested =
            self.atoms().filter_map(Atom::application).map(|application| application.weight);
        nested.fold(self.terms().len(), usize::saturating_add)
    }

    /// The positive rational that leaves coprime integer coefficients when divided out.
    pub fn content(terms: &[(Monomial, Number)]) -> Number {
        terms.iter().map(|term| term.1.abs()).reduce(|a, b| a.gcd(&b)).unwrap_or(Number::ONE)
    }

    pub fn scale(&self, factor: &Number) -> Self {
        if factor.is_zero() {
            return Self::ZERO;
        }
        if factor.is_one() {
            return self.clone();
        }
        Self::of(self.terms().iter().map(|(monomial, value)| (monomial.clone(), value * factor)))
    }

    pub fn plus(&self, constant: i64) -> Self {
        self.merged(&[(Monomial::default(), constant.into())][..usize::from(constant != 0)], false)
    }

    /// The coefficients of `atom^0`, `atom^1`, ... The atom must have no negative exponent.
    pub fn coefficients_in(&self, atom: &Atom) -> Vec<Self> {
        let mut powers: Vec<Vec<_>> = vec![Vec::new()];
        for (monomial, coefficient) in self.terms() {
            let exponent = monomial.exponent(atom).max(0) as usize;
            powers.resize(powers.len().max(exponent + 1), Vec::new());
            let rest = monomial.0.iter().filter(|(other, _)| other != atom).cloned().collect();
            powers[exponent].push((Monomial(rest), coefficient.clone()));
        }
        powers.into_iter().map(Self::from_terms).collect()
    }

    /// If `self` is `c*variable + rest` with no `variable` in `rest`: `c`, and the root `-rest/c`.
    pub fn solve_for(&self, variable: Variable) -> Option<(Number, Self)> {
        let place = self
            .terms()
            .iter()
            .position(|(monomial, _)| monomial.as_variable() == Some(variable))?;
        let mut others = self.terms().to_vec();
        let (_, coefficient) = others.remove(place);
        let rest = Self::taken(&mut others);
        (!rest.mentions(&|other| other == variable))
            .then(|| (coefficient.clone(), rest.scale(&(&Number::from(-1) / &coefficient))))
    }

    pub fn each_variable(&self, visit: &mut dyn FnMut(Variable)) {
        for atom in self.atoms() {
            match atom {
                Atom::Variable(variable) => visit(*variable),
                Atom::Application(application) => {
                    application.each_size(&mut |size| size.each_variable(visit))
                }
            }
        }
    }

    pub fn variables(&self) -> Vec<Variable> {
        let mut variables = Vec::new();
        self.each_variable(&mut |variable| variables.push(variable));
        variables.sort();
        variables.dedup();
        variables
    }

    pub fn mentions(&self, wanted: &dyn Fn(Variable) -> bool) -> bool {
        let mut found = false;
        self.each_variable(&mut |variable| found |= wanted(variable));
        found
    }

    /// Visits every application, inner ones first.
    pub fn each_application(&self, visit: &mut dyn FnMut(&Arc<Application>)) {
        for application in self.atoms().filter_map(Atom::application) {
            application.each_size(&mut |size| size.each_application(visit));
            visit(application);
        }
    }

    pub fn contains(&self, wanted: &dyn Fn(&Application) -> bool) -> bool {
        let mut found = false;
        self.each_application(&mut |application| found |= wanted(application));
        found
    }

    pub fn substitute(&self, value: &dyn Fn(Variable) -> Option<Self>) -> Self {
        self.replace(&|atom| match atom {
            Atom::Variable(variable) => value(*variable),
            Atom::Application(_) => None,
        })
    }

    /// Puts `arguments[i]` for variable number `i`.
    pub fn at(&self, arguments: &[Self]) -> Self {
        self.substitute(&|variable| arguments.get(variable.index()).cloned())
    }

    /// Replaces atoms at any depth, all at once, and normalises again.
    pub fn replace(&self, value: &dyn Fn(&Atom) -> Option<Self>) -> Self {
        self.replaced(value).unwrap_or_else(|| self.clone())
    }

    /// As `replace`, but `None` if nothing changes.
    pub(super) fn replaced(&self, value: &dyn Fn(&Atom) -> Option<Self>) -> Option<Self> {
        if let Some(atom) = self.as_atom() {
            crate::budget::count_work(1);
            return value(atom).or_else(|| atom.application()?.replaced(value));
        }
        let mut changes: SmallVec<[(&Atom, Option<Self>); 4]> = SmallVec::new();
        for atom in self.atoms() {
            if changes.len() > 16 || changes.iter().all(|(seen, _)| *seen != atom) {
                changes.push((atom, value(atom).or_else(|| atom.application()?.replaced(value))));
            }
        }
        changes.retain(|(_, change)| change.is_some());
        if changes.is_empty() {
            return None;
        }
        let mut terms = Terms::new();
        // The terms are sorted, so a power is often the last one times its base.
        let mut last: Option<(&Atom, i32, Self)> = None;
        for (monomial, coefficient) in self.terms() {
            let change = |atom: &Atom| {
                changes.iter().find(|(seen, _)| *seen == atom).and_then(|change| change.1.as_ref())
            };
            if monomial.0.iter().all(|(atom, _)| change(atom).is_none()) {
                terms.push((monomial.clone(), coefficient.clone()));
                continue;
            }
            if let [(atom, 1)] = monomial.0.as_slice()
                && let Some(new) = change(atom).filter(|_| coefficient.bits() < 64)
            {
                terms
                    .extend(new.terms().iter().map(|term| (term.0.clone(), &term.1 * coefficient)));
                continue;
            }
            let kept = monomial.0.iter().filter(|(atom, _)| change(atom).is_none());
            let kept = Monomial(kept.cloned().collect());
            let mut product = Self::term(kept, coefficient.clone());
            for (atom, exponent) in &monomial.0 {
                match (change(atom), exponent) {
                    (None, _) => {}
                    (Some(new), 1) => product = &product * new,
                    (Some(new), _) => {
                        let next = last
                            .take()
                            .filter(|previous| {
                                previous.0 == atom && previous.1 > 0 && previous.1 + 1 == *exponent
                            })
                            .and_then(|previous| previous.2.expanded_product(new));
                        let power = next.unwrap_or_else(|| new.pow((*exponent).into()));
                        product = &product * &power;
                        last = Some((atom, *exponent, power));
                    }
                }
            }
            terms.extend(product.terms().iter().cloned());
        }
        Some(Self::collected(&mut terms))
    }

    /// The product multiplied out, unless that would pass the limits on formulas.
    pub(super) fn expanded_product(&self, other: &Self) -> Option<Self> {
        for (factor, rest) in [(self, other), (other, self)] {
            if let Some(constant) = factor.as_constant().filter(|value| value.bits() < 64) {
                return Some(rest.scale(&constant));
            }
        }
        let bits = |size: &Self| size.terms().iter().map(|term| term.1.bits()).max().unwrap_or(0);
        if self.terms().len() * other.terms().len() > limits::PRODUCT_TERMS
            || self.degree() + other.degree() > limits::DEGREE
            || (bits(self) + bits(other)) * (self.terms().len() * other.terms().len()) as u64
                > 8 * limits::NUMBER_BITS
            || bits(self) + bits(other) > limits::NUMBER_BITS
        {
            return None;
        }
        let mut terms = Vec::with_capacity(self.terms().len() * other.terms().len());
        for (left, a) in self.terms() {
            for (right, b) in other.terms() {
                let (monomial, constant) = left.times(right);
                terms.push((monomial, constant.map_or_else(|| a * b, |c| &(a * b) * &c)));
            }
        }
        Some(Self::from_terms(terms))
    }

    fn merged(&self, mut right: &[Term], subtracts: bool) -> Self {
        if right.is_empty() {
            return self.clone();
        }
        let sign = |value: &Number| if subtracts { -value } else { value.clone() };
        let mut left = self.terms();
        let mut terms = Terms::new();
        while let (Some(a), Some(b)) = (left.first(), right.first()) {
            let order = a.0.cmp(&b.0);
            let term = match order {
                Ordering::Less => a.clone(),
                Ordering::Greater => (b.0.clone(), sign(&b.1)),
                Ordering::Equal => (a.0.clone(), &a.1 + &sign(&b.1)),
            };
            if !term.1.is_zero() {
                terms.push(term);
            }
            left = &left[usize::from(order.is_le())..];
            right = &right[usize::from(order.is_ge())..];
        }
        terms.extend(left.iter().cloned());
        terms.extend(right.iter().map(|(monomial, value)| (monomial.clone(), sign(value))));
        Self::taken(&mut terms)
    }
}

impl From<Number> for Size {
    fn from(value: Number) -> Self {
        Self::term(Monomial::default(), value)
    }
}

impl From<i64> for Size {
    fn from(value: i64) -> Self {
        Number::from(value).into()
    }
}

impl From<Atom> for Size {
    fn from(atom: Atom) -> Self {
        Self::term(Monomial::of(atom, 1), Number::ONE)
    }
}

impl From<Variable> for Size {
    fn from(variable: Variable) -> Self {
        Atom::Variable(variable).into()
    }
}

impl Add for &Size {
    type Output = Size;
    fn add(self, other: Self) -> Size {
        crate::budget::count_work(self.terms().len() + other.terms().len());
        if self.is_zero() { other.clone() } else { self.merged(other.terms(), false) }
    }
}

impl Sub for &Size {
    type Output = Size;
    fn sub(self, other: Self) -> Size {
        self.merged(other.terms(), true)
    }
}

impl Neg for &Size {
    type Output = Size;
    fn neg(self) -> Size {
        self.scale(&Number::from(-1))
    }
}

impl Mul for &Size {
    type Output = Size;
    fn mul(self, other: Self) -> Size {
        self.expanded_product(other)
            .unwrap_or_else(|| Size::opaque(Operator::Product, vec![self.clone(), other.clone()]))
    }
}

impl std::iter::Sum for Size {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        let mut terms = Terms::new();
        for size in sizes {
            terms.extend(size.terms().iter().cloned());
        }
        Self::collected(&mut terms)
    }
}
