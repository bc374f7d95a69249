//! Mutable fields: those whose content the walk follows, and what may have become of the others.
//!
//! A field that nothing can have written still holds what it held when the call started, which is a
//! `state` quantity. Once something may have written it unseen, its content is a `peak`.

use super::path::{About, Kind, Place, Quantity, Root, Step};
use super::value::{Age, Node, Value};
use crate::syntax::tree::Name;

/// The shared fields that may have been written since the call started.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Writes {
    /// Code out of sight has run.
    pub is_anything: bool,
    /// By name, sorted, with whether only scalars were written.
    fields: Vec<(Name, bool)>,
}

/// How far a field may differ from what it was.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Change {
    None,
    /// It may have changed only if it holds a number.
    Scalar,
    Any,
}

impl Writes {
    pub fn everything() -> Self {
        Self { is_anything: true, fields: Vec::new() }
    }

    pub fn of(field: &Name, is_scalar: bool) -> Self {
        Self { is_anything: false, fields: vec![(field.clone(), is_scalar)] }
    }

    pub fn add(&mut self, other: &Self) {
        self.is_anything |= other.is_anything;
        for (field, is_scalar) in &other.fields {
            match self.fields.binary_search_by(|(own, _)| own.cmp(field)) {
                Ok(index) => self.fields[index].1 &= is_scalar,
                Err(index) => self.fields.insert(index, (field.clone(), *is_scalar)),
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        !self.is_anything && !self.names_any()
    }

    pub fn names_any(&self) -> bool {
        !self.fields.is_empty()
    }

    /// What code in sight may have done to the fields of this name.
    pub fn in_sight(&self, field: &str) -> Change {
        match self.fields.binary_search_by(|(own, _)| (**own).cmp(field)) {
            Ok(index) if self.fields[index].1 => Change::Scalar,
            Ok(_) => Change::Any,
            Err(_) => Change::None,
        }
    }

    pub fn to(&self, field: &str) -> Change {
        if self.is_anything { Change::Any } else { self.in_sight(field) }
    }
}

/// A mutable field, and what is in it.
#[derive(Clone)]
pub(super) struct Entry {
    pub cell: Value,
    pub field: Name,
    pub content: Value,
}

impl Value {
    /// Whether it is a mutable field that nothing reaches but the values that the walk follows.
    pub fn is_private(&self) -> bool {
        matches!(&self.node, Node::Cell(cell) if !cell.is_shared())
    }
}

#[derive(Clone, Default)]
pub(super) struct Store {
    pub entries: Vec<Entry>,
    /// The contents of shared cells that this path has let go of.
    pub released: Vec<Value>,
    pub writes: Writes,
}

/// The one field of the model of a lazy value.
const LAZY_FIELD: &str = "lazy_progress";

/// The unknown content of a field that a reader of the source knows since `age`.
pub(super) fn lost_content(field: &Name, place: Place, age: Age) -> Value {
    let quantity = Quantity { kind: Kind::Peak, place, about: About::Field(field.clone()) };
    Value::dated(Node::Root(Root::Quantity(quantity)), Age::now(), age)
}

impl Store {
    pub fn content(&self, cell: &Value) -> Option<&Value> {
        self.entries.iter().rev().find(|entry| entry.cell.is(cell)).map(|entry| &entry.content)
    }

    pub fn read(&self, cell: &Value, field: &Name, place: Place) -> Value {
        if let Some(content) = self.content(cell) {
            return content.clone();
        }
        let lost = || lost_content(field, place, cell.age);
        let initial = || cell.then(Step::Content(field.clone()));
        match (&cell.node, self.writes.to(field)) {
            (Node::Either(all), _) if cell.has_identities => {
                Value::either(all.iter().map(|one| self.read(one, field, place)))
            }
            // A lazy value from before the call only ever gets what its closure returns, and that
            // closure is out of sight.
            (_, Change::Any) if &**field == LAZY_FIELD && cell.born <= Age::ARGUMENT => {
                let forced = Value::quantity(Kind::Returned, place, About::Code);
                Value::dated(Node::Either(vec![initial(), forced]), Age::now(), cell.age)
            }
            (Node::Cell(_), _) | (_, Change::Any) => lost(),
            (_, Change::Scalar) => or_some_integer(initial(), lost()),
            (_, Change::None) => initial(),
        }
    }

    pub fn add(&mut self, cell: &Value, field: &Name, content: Value) {
        self.entries.push(Entry { cell: cell.clone(), field: field.clone(), content });
    }

    /// Follows a field from now on.
    pub fn set(&mut self, cell: &Value, field: &Name, content: Value) {
        match self.entries.iter_mut().rev().find(|entry| entry.cell.is(cell)) {
            Some(entry) => entry.content = content,
            None => self.add(cell, field, content),
        }
    }

    /// Forgets the cells that a call has made since it started, given that its result holds none.
    pub fn drop_unreachable(&mut self, start: Age) {
        let is_new = |entry: &Entry| entry.cell.born > start && entry.cell.is_private();
        let may_reach = |entry: &Entry| {
            !is_new(entry) && entry.content.has_identities && entry.content.born > start
        };
        if self.entries.iter().any(is_new) && !self.entries.iter().any(may_reach) {
            self.entries.retain(|entry| !is_new(entry));
        }
    }

    /// Takes the contents of shared cells that this path has yet to let go of. Another path may have
    /// been the one to share the cell.
    pub fn release(&mut self) -> Vec<Value> {
        let shared = self
            .entries
            .iter()
            .filter(|entry| entry.content.has_identities && !entry.cell.is_private());
        let contents: Vec<Value> = shared.map(|entry| entry.content.clone()).collect();
        let is_new = |content: &&Value| !self.released.iter().any(|known| known.is(content));
        let new = contents.iter().filter(is_new).cloned().collect();
        self.released = contents;
        new
    }

    /// Whether it knows nothing that these writes would change.
    pub fn is_blind_to(&self, writes: &Writes) -> bool {
        let is_safe =
            |entry: &Entry| entry.cell.is_private() || writes.to(&entry.field) == Change::None;
        let is_known =
            |(field, _): &(Name, bool)| writes.in_sight(field) <= self.writes.in_sight(field);
        (self.writes.is_anything || !writes.is_anything)
            && writes.fields.iter().all(is_known)
            && self.entries.iter().all(is_safe)
    }

    /// Forgets what these writes may have changed.
    pub fn suffer(&mut self, writes: &Writes, place: Place) {
        if writes.is_empty() {
            return;
        }
        self.writes.add(writes);
        self.entries.retain_mut(|entry| match writes.to(&entry.field) {
            _ if entry.cell.is_private() => true,
            Change::None => true,
            Change::Scalar if !entry.content.is_scalar() => {
                let lost = lost_content(&entry.field, place, entry.cell.age);
                entry.content = or_some_integer(entry.content.clone(), lost);
                true
            }
            Change::Scalar | Change::Any => false,
        });
    }

    /// What holds after any one of these.
    pub fn join(all: &[&Self], place: Place) -> Self {
        let mut joined = Self::default();
        let is_released =
            |value: &&Value| all.iter().all(|own| own.released.iter().any(|other| other.is(value)));
        joined.released = all[0].released.iter().filter(is_released).cloned().collect();
        for store in all {
            joined.writes.add(&store.writes);
            for Entry { cell, field, .. } in &store.entries {
                if joined.content(cell).is_some() {
                    continue;
                }
                // A private field that a branch lacks was made in another.
                let has_it =
                    all.iter().filter(|own| !cell.is_private() || own.content(cell).is_some());
                let content = Value::either(has_it.map(|own| own.read(cell, field, place)));
                joined.entries.push(Entry { cell: cell.clone(), field: field.clone(), content });
            }
        }
        joined
    }
}

fn or_some_integer(value: Value, lost: Value) -> Value {
    let age = value.age;
    Value::dated(Node::Either(vec![value, Node::IfInteger(lost).into()]), Age::now(), age)
}
