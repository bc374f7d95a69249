//! What the walk knows of a value: how it was made.
//!
//! Nothing is measured until a cost depends on it, so no type is needed, and a record of a hundred
//! fields costs what its used fields cost. `x :: f env` is a sequence of the item `x` and the rest
//! "the result of `f`, with `env` for its argument".
//!
//! A closure or a cell is only ever found by looking into the values that are built around it.
//! Before one goes into a recursion's or a summary's values, the walk lets go of it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use super::bound::Bound;
use super::comparing::Instantiation;
use super::flow::{Flow, Reading};
use super::integers::{Fact, Linear, Operation};
use super::path::{About, Gauge, Kind, Place, Quantity, Root, Step, Steps};
use super::substitution::Substitution;
use crate::core::Constructor;
use crate::limits;
use crate::syntax::tree::{LambdaId, Name};

/// When a value was made. Only the order of two ages from one walk means anything.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(super) struct Age(u64);

impl Age {
    pub const GLOBAL: Self = Self(0);
    pub const ARGUMENT: Self = Self(1);
    /// It may be another value each time.
    pub const NEW: Self = Self(u64::MAX);

    pub fn now() -> Self {
        static CLOCK: AtomicU64 = AtomicU64::new(2);
        Self(CLOCK.fetch_add(1, Ordering::Relaxed))
    }
}

#[derive(Clone)]
pub(super) struct Value(Arc<Made>);

pub(super) struct Made {
    pub node: Node,
    /// From then on it has been one and the same value.
    pub born: Age,
    /// From then on it has been the same to a reader of the source, though its content may change.
    pub age: Age,
    /// Whether a closure or a cell is in it.
    pub has_identities: bool,
    /// Whether a function in it may be one of the program's own that the walk has let go of.
    pub may_hold_lost_code: bool,
    pub measured: Mutex<FxHashMap<(Steps, Gauge), Bound>>,
}

pub(super) enum Node {
    /// It has no parts, and is no integer.
    Scalar,
    Root(Root),
    Part(Value, Step),
    /// One of these. With none, there is no such value.
    Either(Vec<Value>),
    Tuple(Vec<Value>),
    Construct(Constructor, Option<Value>),
    /// A list or a string: some elements, and those of some others, in any order.
    Sequence(Vec<Value>, Vec<Value>),
    /// So many times an element.
    Repeat(Value, Value),
    /// So many of the elements of a sequence.
    Slice(Value, Value),
    /// An array that starts with the elements of a list.
    Array(Value),
    /// The list of the elements that an array has at the start.
    Elements(Value),
    Linear(Linear),
    Operation(Operation, [Value; 2]),
    /// The value if it is an integer, and no value otherwise.
    IfInteger(Value),
    /// What holds if it is true, and if it is false; `None` where that cannot be.
    Truth([Option<Vec<Fact>>; 2]),
    Closure(Closure),
    /// A mutable field that the call has made.
    Cell(Cell),
    /// A value that is not followed, and what it is to call it.
    Outside(Value, Stranger),
    /// A global by its name, and the value that its definition gives.
    Global(Value, Value),
    /// A value whose closures and cells have been let go of.
    Sealed(Value),
    /// Some value of no more than this size.
    AtMost(Bound),
    /// A value in a callee's terms.
    Substituted(Value, Arc<Substitution>),
    /// A value in the terms of a recursion's activations.
    Solved(Value, Arc<Flow>, Reading),
}

#[derive(Clone)]
pub(super) struct Closure {
    pub lambda: LambdaId,
    pub captured: Arc<[Value]>,
    /// One for each parameter.
    pub given: Vec<Option<Value>>,
    pub types: Instantiation,
    /// The recursion of top-level functions in whose body it was made, by its depth.
    pub within: Option<u8>,
    /// The recursion that a call of it goes on with.
    pub member_of: Option<u8>,
}

pub(super) struct Cell {
    pub field: Name,
    pub place: Place,
    is_shared: AtomicBool,
}

impl Cell {
    pub fn new(field: Name, place: Place) -> Self {
        Self { field, place, is_shared: AtomicBool::new(false) }
    }

    /// Whether it may have a name that the walk does not know.
    pub fn is_shared(&self) -> bool {
        self.is_shared.load(Ordering::Relaxed)
    }

    /// Gives whether it was private until now.
    pub fn share(&self) -> bool {
        !self.is_shared.swap(true, Ordering::Relaxed)
    }
}

/// Code that the walk does not enter.
#[derive(Clone)]
pub(super) enum Stranger {
    /// Its cost is the caller's business.
    Parameter,
    Unseen(Name),
    /// It is given, but has no summary.
    Unanalysed(Name),
}

impl Node {
    /// The values that it is built around.
    pub fn parts(&self) -> Vec<&Value> {
        match self {
            Self::Either(parts) | Self::Tuple(parts) => parts.iter().collect(),
            Self::Sequence(items, rest) => items.iter().chain(rest).collect(),
            Self::Construct(_, Some(inner)) | Self::Repeat(_, inner) | Self::Slice(_, inner) => {
                vec![inner]
            }
            Self::Closure(closure) => {
                closure.captured.iter().chain(closure.given.iter().flatten()).collect()
            }
            _ => Vec::new(),
        }
    }

    fn may_hold_lost_code(&self) -> bool {
        match self {
            Self::Root(Root::Argument(_)) | Self::Outside(_, Stranger::Parameter) => false,
            Self::Root(_) | Self::Closure(_) | Self::Cell(_) | Self::Outside(..) => true,
            Self::Global(..) | Self::Solved(..) | Self::Sealed(_) | Self::AtMost(_) => true,
            Self::Part(inner, _) | Self::Array(inner) | Self::Elements(inner) => {
                inner.may_hold_lost_code
            }
            Self::Substituted(inner, actual) => {
                inner.may_hold_lost_code || actual.may_hold_lost_code()
            }
            _ => self.parts().iter().any(|part| part.may_hold_lost_code),
        }
    }
}

impl std::ops::Deref for Value {
    type Target = Made;

    fn deref(&self) -> &Made {
        &self.0
    }
}

impl From<Node> for Value {
    fn from(node: Node) -> Self {
        let now = Age::now();
        Self::dated(node, now, now)
    }
}

impl From<Linear> for Value {
    fn from(linear: Linear) -> Self {
        Node::Linear(linear).into()
    }
}

impl Value {
    pub fn dated(node: Node, born: Age, age: Age) -> Self {
        let may_hold_lost_code = node.may_hold_lost_code();
        Self::made(node, born, age, may_hold_lost_code)
    }

    fn made(node: Node, born: Age, age: Age, may_hold_lost_code: bool) -> Self {
        let has_identities = matches!(node, Node::Closure(_) | Node::Cell(_))
            || node.parts().iter().any(|part| part.has_identities);
        let measured = Mutex::default();
        Self(Arc::new(Made { node, born, age, has_identities, may_hold_lost_code, measured }))
    }

    pub fn root(root: Root, may_hold_lost_code: bool) -> Self {
        let born = match root {
            Root::Argument(_) => Age::ARGUMENT,
            Root::Global(..) => Age::GLOBAL,
            _ => Age::now(),
        };
        Self::made(Node::Root(root), born, born, may_hold_lost_code)
    }

    pub fn quantity(kind: Kind, place: Place, about: About) -> Self {
        Node::Root(Root::Quantity(Quantity { kind, place, about })).into()
    }

    /// Some value that the walk has lost track of.
    pub fn lost(place: Place) -> Self {
        Self::quantity(Kind::Peak, place, About::Code)
    }

    pub fn sealed(&self) -> Self {
        Node::Sealed(self.clone()).into()
    }

    /// Another value, which to a reader of the source is this one in another form.
    pub fn restated(&self, node: Node) -> Self {
        Self::dated(node, Age::now(), self.age)
    }

    pub fn scalar() -> Self {
        Node::Scalar.into()
    }

    pub fn integer(value: i64) -> Self {
        Linear::constant(value).into()
    }

    pub fn text(length: Self) -> Self {
        Node::Repeat(length, Self::scalar()).into()
    }

    /// A closure or a cell is never inside two of these, so that each is come to once.
    pub fn either(values: impl IntoIterator<Item = Self>) -> Self {
        let mut all: Vec<Self> = Vec::new();
        let mut seen = FxHashSet::default();
        for value in values {
            let alternatives = match &value.node {
                Node::Either(inner)
                    if inner.len() <= limits::SIZE_ALTERNATIVES || value.has_identities =>
                {
                    inner.as_slice()
                }
                _ => std::slice::from_ref(&value),
            };
            for alternative in alternatives {
                let mut recent = all.iter().rev().take(limits::SIZE_ALTERNATIVES);
                let is_known =
                    recent.any(|known| known.is(alternative) || known.is_like(alternative));
                if !is_known && (!value.has_identities || seen.insert(alternative.address())) {
                    all.push(alternative.clone());
                }
            }
        }
        let plain = all.iter().filter(|value| !value.has_identities).count();
        if plain > limits::SIZE_ALTERNATIVES && plain < all.len() {
            let others;
            (all, others) = all.into_iter().partition(|value| value.has_identities);
            all.push(Node::Either(others).into());
        }
        if all.len() == 1 { all.remove(0) } else { Node::Either(all).into() }
    }

    /// Whether nothing that is asked of a value tells the two apart.
    fn is_like(&self, other: &Self) -> bool {
        match (&self.node, &other.node) {
            (Node::Scalar, Node::Scalar) => true,
            (Node::Construct(own, None), Node::Construct(others, None)) => own == others,
            (Node::Linear(own), Node::Linear(others)) => own.is(others),
            _ => false,
        }
    }

    /// Whether the two are one and the same value in every run.
    pub fn is(&self, other: &Self) -> bool {
        match (&self.node, &other.node) {
            _ if Arc::ptr_eq(&self.0, &other.0) => true,
            (Node::Part(own, step), Node::Part(others, same)) => {
                step == same && step.is_definite() && own.is(others)
            }
            (Node::Root(Root::Global(own, _)), Node::Root(Root::Global(others, _))) => {
                own == others
            }
            _ => false,
        }
    }

    /// Tells values apart for as long as they live.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// The value that it is a part of, and the way from there.
    pub fn base(&self) -> (&Self, Steps) {
        let (mut base, mut steps) = (self, Steps::new());
        while let Node::Part(whole, step) = &base.node {
            steps.push(step.clone());
            base = whole;
        }
        steps.reverse();
        (base, steps)
    }

    /// A part that is only named.
    pub fn then(&self, step: Step) -> Self {
        if step.is_definite() {
            Self::dated(Node::Part(self.clone(), step), self.born, self.age)
        } else {
            Node::Part(self.clone(), step).into()
        }
    }

    /// A part, found in what the value is built of if that can be done.
    ///
    /// `None` if the step does not fit a value in which there are closures or cells.
    pub fn part(&self, step: &Step) -> Option<Self> {
        let each = |values: &[Self], step: &Step| -> Option<Vec<Self>> {
            values.iter().map(|value| value.part(step)).collect()
        };
        Some(match (&self.node, step) {
            (Node::Tuple(parts), Step::Field(index, width)) if parts.len() == *width as usize => {
                parts[*index as usize].clone()
            }
            (Node::Construct(own, payload), Step::Payload(name)) => {
                Self::either(payload.clone().filter(|_| own.name == *name))
            }
            (Node::Either(all), _)
                if self.has_identities || all.len() <= limits::SIZE_ALTERNATIVES =>
            {
                let mut parts = each(all, step)?;
                // Both must be the same part of the same value each time that it is taken.
                if !self.has_identities
                    && parts.iter().all(|part| matches!(part.node, Node::Part(..)))
                {
                    parts = vec![self.then(step.clone())];
                }
                Self::either(parts)
            }
            (
                Node::Sequence(..) | Node::Repeat(..) | Node::Slice(..),
                Step::Head | Step::Element,
            ) => self.any_element()?,
            (Node::Sequence(..) | Node::Repeat(..) | Node::Slice(..), Step::Tail) => {
                let fewer = Linear::length_of(self, Gauge::Length).plus(-1)?;
                self.restated(Node::Slice(fewer.into(), self.clone()))
            }
            _ if self.has_identities => return None,
            _ => self.then(step.clone()),
        })
    }

    fn any_element(&self) -> Option<Self> {
        let (mut all, mut pending, mut seen) = (Vec::new(), vec![self], FxHashSet::default());
        while let Some(list) = pending.pop() {
            let is_open = list.has_identities || seen.is_empty();
            match &list.node {
                _ if !seen.insert(list.address()) => {}
                Node::Sequence(items, rest) if is_open => {
                    all.extend_from_slice(items);
                    pending.extend(rest);
                }
                Node::Sequence(items, rest) if items.is_empty() && rest.is_empty() => {}
                Node::Either(lists) if is_open => pending.extend(lists),
                Node::Slice(_, whole) => pending.push(whole),
                Node::Repeat(_, element) => all.push(element.clone()),
                _ if list.has_identities => return None,
                _ => all.push(list.then(Step::Element)),
            }
        }
        Some(Self::either(all))
    }

    /// Whether it may have been made by this constructor.
    pub fn may_be(&self, is_it: &dyn Fn(&Constructor) -> bool) -> bool {
        match &self.node {
            Node::Construct(own, _) => is_it(own),
            Node::Either(all) if all.len() <= limits::SIZE_ALTERNATIVES => {
                all.iter().any(|value| value.may_be(is_it))
            }
            _ => true,
        }
    }

    /// Whether it is surely a number or something else without parts.
    pub fn is_scalar(&self) -> bool {
        match &self.node {
            Node::Scalar | Node::Linear(_) | Node::Operation(..) | Node::Truth(_) => true,
            Node::Either(all) => {
                all.iter().all(|own| !matches!(own.node, Node::Either(_)) && own.is_scalar())
            }
            _ => false,
        }
    }
}
