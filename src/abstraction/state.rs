//! Mutable fields, and what may happen to them behind the walk's back.
//!
//! A field that is made here is *private*: only the shapes that name it can reach it. Whenever such
//! a shape is forgotten, the field becomes *shared*, as an argument's fields are from the start. A
//! shared field is still followed, until code runs that might write to it under another name.

use std::sync::Arc;

use super::layout::Layout;
use super::shape::Shape;
use crate::algebra::{Condition, Size};
use crate::syntax::tree::Name;

/// What differs from one branch to another.
#[derive(Clone, Default)]
pub(super) struct State {
    /// The counted costs so far, in the abstraction's order.
    pub spent: Vec<Size>,
    /// `None` for a field that another branch made.
    pub cells: Vec<Option<Arc<Cell>>>,
    pub disturbance: Disturbance,
    /// Some of what is known to hold.
    pub facts: Vec<Condition>,
}

#[derive(Clone)]
pub(super) struct Cell {
    pub field: Name,
    /// What its type allows.
    pub declared: Layout,
    pub content: Shape,
    pub is_shared: bool,
    pub is_written: bool,
}

/// What code has done to state that it does not follow.
#[derive(Clone, PartialEq, Default, Debug)]
pub(super) struct Disturbance {
    /// The names of the shared fields that code in sight wrote, sorted.
    pub fields: Vec<Name>,
    /// Any shared field may have been written.
    pub everything: bool,
    /// That may have been done by code in sight that was not followed.
    pub is_blind: bool,
    /// One of the program's closures has escaped, so unseen code may call it.
    pub has_lost_code: bool,
}

impl Disturbance {
    pub fn add(&mut self, other: &Self) {
        self.everything |= other.everything;
        self.is_blind |= other.is_blind;
        self.has_lost_code |= other.has_lost_code;
        self.fields.extend(other.fields.iter().cloned());
        self.fields.sort();
        self.fields.dedup();
    }
}
