//! Puts what a caller knows in place of a callee's symbols.
//!
//! A summary says "the length of `!plugins` when the call starts". If the caller has just made that
//! list one longer, the symbol becomes the caller's own, plus one.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::blame::Blame;
use super::bound::Bound;
use super::measure::peak;
use super::path::{About, Kind, Place, Root, Slot, Step, Symbol};
use super::polynomial::{Factor, Polynomial, Taken};
use super::store::{Change, Store};
use super::value::{Age, Node, Value};

pub(super) enum Substitution {
    /// For a summary: the arguments, the store when the call starts, and where it is made.
    Call { arguments: Vec<Value>, store: Store, place: Place },
    /// For a recursion: which of its functions is entered, with what, and the tuple of those
    /// values that it takes apart.
    Entry { depth: u8, member: u32, values: Vec<Option<Value>>, walked: Value },
}

impl Substitution {
    fn values(&self) -> Vec<&Value> {
        match self {
            Self::Call { arguments, .. } => arguments.iter().collect(),
            Self::Entry { values, .. } => values.iter().flatten().collect(),
        }
    }

    pub fn may_hold_lost_code(&self) -> bool {
        self.values().iter().any(|value| value.may_hold_lost_code)
    }

    /// A bound on a symbol, and the age of what it measures. `None` if it stays as it is.
    fn bound(&self, symbol: &Symbol) -> Option<(Bound, Age)> {
        match (self, &symbol.root) {
            (
                Self::Entry { depth, .. },
                Root::Entry(Slot { depth: own, .. }) | Root::Walked(own),
            ) if own == depth => Some(match self.actual(&symbol.root) {
                Some(value) => {
                    (value.measure(&symbol.steps, symbol.gauge), age(value, &symbol.steps))
                }
                _ => (Bound::default(), Age::NEW),
            }),
            (Self::Entry { .. }, _) => None,
            (Self::Call { arguments, store, place }, Root::Argument(index)) => {
                Some(in_store(&arguments[*index], symbol, store, *place))
            }
            (Self::Call { store, .. }, _) if store.writes.is_empty() => None,
            (_, Root::Quantity(own))
                if own.kind == Kind::Mutable && own.about == About::Everything =>
            {
                Some((Symbol::merged(Kind::Peak).into(), Age::NEW))
            }
            (Self::Call { store, place, .. }, root) => {
                let may_change = |step: &Step| matches!(step, Step::Content(_) | Step::Named(_));
                let is_state = symbol.kind().is_some_and(|kind| kind <= Kind::Mutable);
                let whole = Value::dated(Node::Root(root.clone()), Age::GLOBAL, Age::GLOBAL);
                (is_state && symbol.steps.iter().any(may_change))
                    .then(|| in_store(&whole, symbol, store, *place))
            }
        }
    }

    pub fn in_size(&self, size: &Bound) -> Bound {
        size.substitute(&|symbol| Some(self.bound(symbol)?.0))
    }

    /// `locate` gives each factor's blame its place in the caller, knowing the value that it measures.
    pub fn in_cost(
        &self,
        cost: &Polynomial,
        locate: &dyn Fn(&mut Blame, Option<&Value>),
    ) -> Polynomial {
        let mut known = FxHashMap::default();
        cost.substitute(&mut |factor: &Factor| {
            let found = known.entry(factor.symbol.clone()).or_insert_with(|| {
                self.bound(&factor.symbol).map(|(bound, age)| (bound.whole(), age))
            });
            if found.is_none() && matches!(self, Self::Entry { .. }) {
                return None;
            }
            let mut own = Factor { taken: Taken::Whole, ..factor.clone() };
            own.change_blame(|blame| {
                blame.age = match (&*found, blame.age) {
                    (Some((_, age)), _) => *age,
                    (None, Age::GLOBAL) => Age::GLOBAL,
                    (None, Age::ARGUMENT) => {
                        self.values().iter().map(|value| value.age).max().unwrap_or(Age::NEW)
                    }
                    (None, _) => Age::NEW,
                };
                locate(blame, self.actual(&factor.symbol.root));
            });
            Some(match found {
                Some((bound, _)) => bound.blamed(&own.blame),
                None => own.into(),
            })
        })
    }

    fn actual(&self, root: &Root) -> Option<&Value> {
        match (self, root) {
            (Self::Call { arguments, .. }, Root::Argument(index)) => arguments.get(*index),
            (Self::Entry { member, values, .. }, Root::Entry(slot)) if slot.member == *member => {
                values.get(slot.index as usize)?.as_ref()
            }
            (Self::Entry { walked, .. }, Root::Walked(_)) => Some(walked),
            _ => None,
        }
    }

    /// A callee's value in the caller's terms.
    pub fn apply(self: &Arc<Self>, value: &Value) -> Value {
        let (base, steps) = value.base();
        let is_immutable = |step: &Step| !matches!(step, Step::Content(_) | Step::Named(_));
        match (&base.node, &**self) {
            (Node::Scalar | Node::Construct(_, None), _) => value.clone(),
            (Node::Linear(known), _) if known.as_constant().is_some() => value.clone(),
            (Node::Root(Root::Argument(index)), Self::Call { arguments, .. })
                if steps.iter().all(is_immutable) && !arguments[*index].has_identities =>
            {
                steps.into_iter().fold(arguments[*index].clone(), |whole, step| whole.then(step))
            }
            _ => Node::Substituted(value.clone(), self.clone()).into(),
        }
    }
}

/// Any one element is a new value each time, but all of them together are not.
fn age(value: &Value, steps: &[Step]) -> Age {
    let is_picked = steps.contains(&Step::Element);
    if is_picked { Age::NEW } else { value.age }
}

/// Measures a part of a value, reading the mutable fields on the way in a store.
fn in_store(whole: &Value, symbol: &Symbol, store: &Store, place: Place) -> (Bound, Age) {
    let (mut value, mut from) = (whole.clone(), 0);
    for (index, step) in symbol.steps.iter().enumerate() {
        let (field, change) = match step {
            Step::Content(field) => (field, store.writes.to(field)),
            Step::Named(field) => (field, store.writes.in_sight(field)),
            _ => continue,
        };
        let way = &symbol.steps[from..index];
        if way.iter().all(Step::is_definite) && matches!(step, Step::Content(_)) {
            let part =
                |whole: Value, step: &Step| whole.part(step).unwrap_or_else(|| Value::lost(place));
            value = store.read(&way.iter().fold(value, part), field, place);
            from = index + 1;
        } else if change == Change::Any || change == Change::Scalar && !symbol.gauge.counts_parts()
        {
            let age = age(&value, way);
            return (peak(place, About::Field(field.clone()), symbol.gauge), age);
        }
    }
    let rest = &symbol.steps[from..];
    (value.measure(rest, symbol.gauge), age(&value, rest))
}
