//! Conditions on sizes, with negation pushed down to the comparisons.

use std::sync::Arc;

use borsh::{BorshDeserialize, BorshSerialize};

use super::{Atom, Number, Operator, Size, Variable};

/// How a formula compares with zero.
#[derive(
    Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, BorshSerialize, BorshDeserialize,
)]
pub(crate) enum Relation {
    Zero,
    NonZero,
    NonNegative,
    Positive,
}

impl Relation {
    pub fn holds(self, value: &Number) -> bool {
        match self {
            Self::Zero => value.is_zero(),
            Self::NonZero => !value.is_zero(),
            Self::NonNegative => !value.is_negative(),
            Self::Positive => value.is_positive(),
        }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, BorshSerialize, BorshDeserialize)]
pub(crate) enum Condition {
    Constant(bool),
    Compare(Relation, Arc<Size>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    pub const TRUE: Self = Self::Constant(true);
    pub const FALSE: Self = Self::Constant(false);

    pub fn equal(left: &Size, right: &Size) -> Self {
        Self::compare(Relation::Zero, left - right)
    }

    pub fn at_least(left: &Size, right: &Size) -> Self {
        Self::compare(Relation::NonNegative, left - right)
    }

    pub fn above(left: &Size, right: &Size) -> Self {
        Self::compare(Relation::Positive, left - right)
    }

    /// Scales to coprime coefficients, rounds where the atoms are integers (`2*n > 1` becomes
    /// `n >= 1`), and decides what the sorts alone decide.
    pub fn compare(relation: Relation, size: Size) -> Self {
        if let Some(value) = size.as_constant() {
            return Self::Constant(relation.holds(&value));
        }
        if let Some(selected) = Self::through_constants(relation, &size) {
            return selected;
        }
        let is_equation = matches!(relation, Relation::Zero | Relation::NonZero);
        let mut content = Size::content(size.varying_terms());
        if is_equation && size.varying_terms()[0].1.is_negative() {
            content = -&content;
        }
        let mut size = if content.is_one() { size } else { size.scale(&(&Number::ONE / &content)) };
        let mut relation = relation;
        let constant = size.constant_term();
        let integer = size.varying_terms().iter().all(|(monomial, _)| monomial.sort().is_integer());
        if integer && (relation == Relation::Positive || !constant.is_integer()) {
            let rounded = match relation {
                Relation::Zero | Relation::NonZero => {
                    return Self::Constant(relation == Relation::NonZero);
                }
                Relation::NonNegative => constant.floor(),
                Relation::Positive => &constant.ceil() - &Number::ONE,
            };
            size = &size + &Size::from(&rounded - &constant);
            relation = Relation::NonNegative;
        }
        let rising = size.is_non_negative();
        let falling = size.is_non_positive();
        let constant = size.constant_term();
        match relation {
            Relation::NonNegative if rising => Self::TRUE,
            Relation::Positive if falling => Self::FALSE,
            _ if (rising || falling) && !constant.is_zero() => {
                Self::Constant(relation.holds(&constant))
            }
            Relation::NonZero if rising => Self::compare(Relation::Positive, size),
            Relation::NonNegative if falling => Self::Compare(Relation::Zero, Arc::new(-&size)),
            _ => Self::Compare(relation, Arc::new(size)),
        }
    }

    /// `(if c then 1 else 0) != 0` is `c`.
    fn through_constants(relation: Relation, size: &Size) -> Option<Self> {
        let [(monomial, factor)] = size.varying_terms() else { return None };
        let [(Atom::Application(application), 1)] = monomial.0.as_slice() else { return None };
        let Operator::If(condition) = &application.operator else { return None };
        let holds = |place: usize| {
            Some(relation.holds(
                &(&(factor * &application.arguments[place].as_constant()?) + &size.constant_term()),
            ))
        };
        Some(match (holds(0)?, holds(1)?) {
            (true, false) => condition.clone(),
            (false, true) => condition.not(),
            (both, _) => Self::Constant(both),
        })
    }

    pub fn all(parts: Vec<Self>) -> Self {
        Self::junction(parts, true)
    }

    pub fn any(parts: Vec<Self>) -> Self {
        Self::junction(parts, false)
    }

    fn junction(parts: Vec<Self>, conjunction: bool) -> Self {
        let mut flat: Vec<Self> = Vec::new();
        for part in parts {
            match part {
                Self::Constant(value) if value == conjunction => {}
                Self::Constant(_) => return part,
                Self::All(inner) if conjunction => flat.extend(inner),
                Self::Any(inner) if !conjunction => flat.extend(inner),
                _ if flat.len() < 32 && flat.contains(&part) => {}
                _ => flat.push(part),
            }
        }
        match flat.len() {
            0 | 1 => flat.pop().unwrap_or(Self::Constant(conjunction)),
            _ if conjunction => Self::All(flat),
            _ => Self::Any(flat),
        }
    }

    pub fn and(self, other: Self) -> Self {
        Self::all(vec![self, other])
    }

    pub fn or(self, other: Self) -> Self {
        Self::any(vec![self, other])
    }

    pub fn not(&self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Compare(Relation::Zero, size) => {
                Self::compare(Relation::NonZero, (**size).clone())
            }
            Self::Compare(Relation::NonZero, size) => {
                Self::compare(Relation::Zero, (**size).clone())
            }
            Self::Compare(Relation::NonNegative, size) => {
                Self::compare(Relation::Positive, -&**size)
            }
            Self::Compare(Relation::Positive, size) => {
                Self::compare(Relation::NonNegative, -&**size)
            }
            Self::All(parts) => Self::any(parts.iter().map(Self::not).collect()),
            Self::Any(parts) => Self::all(parts.iter().map(Self::not).collect()),
        }
    }

    pub fn is_true(&self) -> bool {
        *self == Self::TRUE
    }

    /// The parts that must all hold.
    pub fn conjuncts(&self) -> &[Self] {
        match self {
            Self::Constant(true) => &[],
            Self::All(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn each_size(&self, visit: &mut dyn FnMut(&Size)) {
        match self {
            Self::Constant(_) => {}
            Self::Compare(_, size) => visit(size),
            Self::All(parts) | Self::Any(parts) => {
                for part in parts {
                    part.each_size(visit);
                }
            }
        }
    }

    pub fn each_variable(&self, visit: &mut dyn FnMut(Variable)) {
        self.each_size(&mut |size| size.each_variable(visit));
    }

    pub fn mentions(&self, wanted: &dyn Fn(Variable) -> bool) -> bool {
        let mut found = false;
        self.each_variable(&mut |variable| found |= wanted(variable));
        found
    }

    pub fn weight(&self) -> usize {
        let mut weight = 0usize;
        self.each_size(&mut |size| weight = weight.saturating_add(size.weight()));
        weight
    }

    pub fn substitute(&self, value: &dyn Fn(Variable) -> Option<Size>) -> Self {
        self.replace(&|atom| match atom {
            Atom::Variable(variable) => value(*variable),
            Atom::Application(_) => None,
        })
    }

    /// Puts `arguments[i]` for variable number `i`.
    pub fn at(&self, arguments: &[Size]) -> Self {
        self.substitute(&|variable| arguments.get(variable.index()).cloned())
    }

    pub fn replace(&self, value: &dyn Fn(&Atom) -> Option<Size>) -> Self {
        self.replaced(value).unwrap_or_else(|| self.clone())
    }

    pub(super) fn replaced(&self, value: &dyn Fn(&Atom) -> Option<Size>) -> Option<Self> {
        self.mapped(&|size| size.replaced(value))
    }

    /// Rebuilds each comparison whose formula `change` changes; `None` if there is none.
    pub fn mapped(&self, change: &dyn Fn(&Size) -> Option<Size>) -> Option<Self> {
        match self {
            Self::Constant(_) => None,
            Self::Compare(relation, size) => Some(Self::compare(*relation, change(size)?)),
            Self::All(parts) | Self::Any(parts) => {
                let changes: Vec<_> = parts.iter().map(|part| part.mapped(change)).collect();
                changes.iter().any(Option::is_some).then(|| {
                    let parts = changes
                        .into_iter()
                        .zip(parts)
                        .map(|(new, old)| new.unwrap_or_else(|| old.clone()));
                    Self::junction(parts.collect(), matches!(self, Self::All(_)))
                })
            }
        }
    }
}
