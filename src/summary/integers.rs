//! Integers as exact linear forms, and the facts that tests of them give.
//!
//! `String.length text - i` is kept as it is written, so that a loop that adds 1 to `i` is seen to
//! lower it. It becomes a bound only when a cost depends on it.

use super::bound::Bound;
use super::path::{Gauge, Step};
use super::polynomial::Polynomial;
use super::value::{Node, Value};
use crate::limits;
use crate::syntax::tree::{Primitive, fits_ocaml};

/// The length of a value, or with the gauge `High` the integer itself.
#[derive(Clone)]
pub(super) struct Atom {
    pub value: Value,
    pub gauge: Gauge,
}

impl Atom {
    fn is(&self, other: &Self) -> bool {
        self.gauge == other.gauge && self.value.is(&other.value)
    }

    /// How far it may lie above zero, or with the gauge `Low` below.
    pub fn measure(&self, side: Gauge) -> Bound {
        match (self.gauge, side) {
            (Gauge::High, _) => self.value.measure(&[], side),
            (_, Gauge::High) => self.value.measure(&[], self.gauge),
            _ => Bound::default(),
        }
    }
}

fn opposite(side: Gauge) -> Gauge {
    if side == Gauge::High { Gauge::Low } else { Gauge::High }
}

#[derive(Clone, Default)]
pub(super) struct Linear {
    pub constant: i64,
    pub terms: Vec<(i64, Atom)>,
}

impl Linear {
    pub fn constant(constant: i64) -> Self {
        Self { constant, terms: Vec::new() }
    }

    fn atom(value: &Value, gauge: Gauge) -> Self {
        Self { constant: 0, terms: vec![(1, Atom { value: value.clone(), gauge })] }
    }

    pub fn of(value: &Value) -> Self {
        match &value.node {
            Node::Linear(linear) => linear.clone(),
            Node::Global(_, initial) if let Some(known) = Self::of(initial).as_constant() => {
                Self::constant(known)
            }
            _ => Self::atom(value, Gauge::High),
        }
    }

    pub fn length_of(value: &Value, gauge: Gauge) -> Self {
        let exact = match &value.node {
            Node::Sequence(items, rest) if rest.len() <= 2 => {
                let own = Self::constant(items.len() as i64);
                let part = |list: &Value| match list.node {
                    Node::Sequence(_, ref inner) if !inner.is_empty() => Self::atom(list, gauge),
                    _ => Self::length_of(list, gauge),
                };
                rest.iter().try_fold(own, |all, list| all.add(&part(list), 1))
            }
            Node::Repeat(count, _) => Some(Self::of(count)),
            Node::Slice(count, _) => Self::of(count).as_constant().map(Self::constant),
            Node::Array(inner) | Node::Elements(inner) => Some(Self::length_of(inner, gauge)),
            _ => None,
        };
        exact.unwrap_or_else(|| Self::atom(value, gauge))
    }

    /// The same with the lengths of tails and slices spelt out, for comparing it with another.
    pub fn spelt_out(&self) -> Option<Self> {
        let mut all = Self::constant(self.constant);
        for (coefficient, atom) in &self.terms {
            let own = match &atom.value.node {
                _ if atom.gauge == Gauge::High => Self::atom(&atom.value, atom.gauge),
                Node::Part(list, Step::Tail) => {
                    Self::length_of(list, atom.gauge).spelt_out()?.plus(-1)?
                }
                Node::Slice(count, _) => Self::of(count).spelt_out()?,
                _ => Self::atom(&atom.value, atom.gauge),
            };
            all = all.add(&own, *coefficient)?;
        }
        Some(all)
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn is(&self, other: &Self) -> bool {
        self.constant == other.constant
            && self.add(other, -1).is_some_and(|rest| rest.terms.is_empty())
    }

    pub fn plus(&self, constant: i64) -> Option<Self> {
        self.add(&Self::constant(constant), 1)
    }

    /// `self + factor * other`; `None` if that is too large or too long.
    pub fn add(&self, other: &Self, factor: i64) -> Option<Self> {
        let mut sum = self.clone();
        sum.constant = sum.constant.checked_add(other.constant.checked_mul(factor)?)?;
        for (coefficient, atom) in &other.terms {
            let more = coefficient.checked_mul(factor)?;
            match sum.terms.iter_mut().find(|(_, own)| own.is(atom)) {
                Some((own, _)) => *own = own.checked_add(more)?,
                None => sum.terms.push((more, atom.clone())),
            }
        }
        sum.terms.retain(|(coefficient, _)| *coefficient != 0);
        (sum.terms.len() <= limits::LINEAR_ATOMS).then_some(sum)
    }

    /// Each atom with a bound on its share, and last the constant's.
    pub fn shares(&self, side: Gauge) -> impl Iterator<Item = (Option<&Atom>, Bound)> {
        let atoms = self.terms.iter().map(move |(coefficient, atom)| {
            let own = atom.measure(if *coefficient > 0 { side } else { opposite(side) });
            (Some(atom), own.times(&coefficient.unsigned_abs().into()))
        });
        let counts = (self.constant > 0) == (side == Gauge::High);
        atoms.chain([(None, Bound::from(if counts { self.constant.unsigned_abs() } else { 0 }))])
    }

    pub fn measure(&self, side: Gauge) -> Bound {
        self.shares(side).fold(Bound::default(), |all, (_, share)| all.plus(&share))
    }
}

/// Arithmetic that is not linear.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Sum,
    Difference,
    Product,
    Least,
    Greatest,
    /// Any integer from the first to the second.
    Between,
    /// The first, divided by a constant of 2 or more.
    Fraction,
    /// The first, shifted right by a constant of 1 or more. Unlike a fraction, -1 stays -1.
    Shifted,
    /// Something no further from zero than the first.
    Within,
    /// `ceil(log2(first + 1))`.
    Bits,
}

impl Operation {
    pub fn of(self, left: &Value, right: &Value) -> Value {
        Node::Operation(self, [left.clone(), right.clone()]).into()
    }

    pub fn measure(self, [left, right]: &[Value; 2], side: Gauge) -> Bound {
        let at = |value: &Value, side: Gauge| value.measure(&[], side);
        let is_high = side == Gauge::High;
        match self {
            Self::Sum => at(left, side).plus(&at(right, side)),
            Self::Difference => at(left, side).plus(&at(right, opposite(side))),
            Self::Product => Bound::greatest([
                at(left, Gauge::High).times(&at(right, side)),
                at(left, Gauge::Low).times(&at(right, opposite(side))),
            ]),
            Self::Least | Self::Greatest if is_high == (self == Self::Least) => {
                at(left, side).better(at(right, side))
            }
            Self::Least | Self::Greatest => Bound::greatest([at(left, side), at(right, side)]),
            Self::Between => at(if is_high { right } else { left }, side),
            Self::Fraction | Self::Shifted => at(left, side),
            Self::Within => Bound::greatest([at(left, Gauge::High), at(left, Gauge::Low)]),
            Self::Bits if is_high => at(left, side).map(Polynomial::logarithm),
            Self::Bits => Bound::default(),
        }
    }
}

/// Whether an integer is a multiple of the lesser of two.
pub(super) fn is_lesser(value: &Value) -> bool {
    let is_least = |value: &Value| matches!(value.node, Node::Operation(Operation::Least, _));
    let has_least =
        |factor: &Value| Linear::of(factor).terms.iter().any(|(_, atom)| is_least(&atom.value));
    match &value.node {
        Node::Operation(Operation::Product, factors) => factors.iter().any(has_least),
        Node::Operation(Operation::Between, [_, most]) => {
            Linear::of(most).terms.iter().any(|(_, atom)| is_lesser(&atom.value))
        }
        _ => is_least(value),
    }
}

pub(super) fn between(least: i64, most: i64) -> Value {
    Operation::Between.of(&Value::integer(least), &Value::integer(most))
}

/// What an operator gives; `None` if nothing is known of it.
pub(super) fn calculate(primitive: &Primitive, left: &Value, right: &Value) -> Option<Value> {
    let (first, second) = (Linear::of(left), Linear::of(right));
    let exact = |linear: Option<Linear>, otherwise: Operation| {
        linear.map_or_else(|| otherwise.of(left, right), Value::from)
    };
    let scaled = |form: &Linear, factor: Option<i64>| Linear::default().add(form, factor?);
    let value = match (primitive, second.as_constant()) {
        (Primitive::Add, _) => exact(first.add(&second, 1), Operation::Sum),
        (Primitive::Subtract, _) => exact(first.add(&second, -1), Operation::Difference),
        (Primitive::Multiply, factor) => {
            let product = scaled(&first, factor).or_else(|| scaled(&second, first.as_constant()));
            exact(product, Operation::Product)
        }
        (Primitive::ShiftLeft, Some(shift @ 0..62)) => scaled(&first, Some(1 << shift))?.into(),
        (Primitive::Divide, Some(2..)) => Operation::Fraction.of(left, right),
        (Primitive::ShiftRight, Some(1..62)) => Operation::Shifted.of(left, right),
        (Primitive::Divide | Primitive::ShiftRight, _) => Operation::Within.of(left, right),
        (Primitive::Remainder, _) => Operation::Within.of(right, left),
        (Primitive::And, Some(mask @ 0..)) => between(0, mask),
        (Primitive::And, _) => between(0, first.as_constant().filter(|mask| *mask >= 0)?),
        (Primitive::Min, _) => Operation::Least.of(left, right),
        (Primitive::Max, _) => Operation::Greatest.of(left, right),
        _ => return None,
    };
    Linear::of(&value).as_constant().is_none_or(fits_ocaml).then_some(value)
}

/// Something that holds on the present path.
#[derive(Clone)]
pub(super) enum Fact {
    NotNegative(Linear),
    NotZero(Linear),
    /// The value is a cell of a list, or a constructor with an argument.
    Filled(Value),
}

impl Fact {
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::NotNegative(own), Self::NotNegative(others))
            | (Self::NotZero(own), Self::NotZero(others)) => own.is(others),
            (Self::Filled(own), Self::Filled(others)) => own.is(others),
            _ => false,
        }
    }
}

/// The facts that all of these have.
pub(super) fn common_facts<'f>(mut all: impl Iterator<Item = &'f [Fact]>) -> Option<Vec<Fact>> {
    let mut common = all.next()?.to_vec();
    for others in all {
        common.retain(|fact| others.iter().any(|other| other.is(fact)));
    }
    Some(common)
}

pub(super) fn truth(if_true: Option<Vec<Fact>>, if_false: Option<Vec<Fact>>) -> Value {
    Node::Truth([if_true, if_false]).into()
}

/// What holds if a value is true, and what if it is false.
pub(super) fn outcomes(value: &Value) -> [Option<Vec<Fact>>; 2] {
    match &value.node {
        Node::Truth(both) => both.clone(),
        _ => [Some(Vec::new()), Some(Vec::new())],
    }
}

/// The truth of a comparison of two integers.
pub(super) fn compare(primitive: &Primitive, left: &Value, right: &Value) -> Option<Value> {
    let gap = Linear::of(right).add(&Linear::of(left), -1)?;
    let negated = Linear::default().add(&gap, -1)?;
    let at_least = |form: Linear| match form.as_constant() {
        Some(known) => (known >= 0).then(Vec::new),
        None => Some(vec![Fact::NotNegative(form)]),
    };
    Some(match (primitive, gap.as_constant()) {
        (Primitive::Less, _) => truth(at_least(gap.plus(-1)?), at_least(negated)),
        (Primitive::LessOrEqual, _) => truth(at_least(gap), at_least(negated.plus(-1)?)),
        (_, Some(known)) => truth((known == 0).then(Vec::new), (known != 0).then(Vec::new)),
        _ => truth(Some(Vec::new()), Some(vec![Fact::NotZero(gap)])),
    })
}
