//! The uses of mutable fields that a walk has come past, on all branches, in order.

use std::ops::Range;

use super::shape::CellId;
use super::state::Disturbance;
use crate::syntax::tree::Name;

#[derive(Default)]
pub(super) struct History {
    cell_count: usize,
    accesses: Vec<Access>,
    assignments: Vec<Assignment>,
}

/// A point in a history.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    accesses: usize,
    assignments: usize,
}

impl History {
    /// A number that no field on any branch has.
    pub fn new_cell(&mut self) -> CellId {
        self.cell_count += 1;
        self.cell_count - 1
    }

    pub fn record(&mut self, access: Access) {
        self.accesses.push(access);
    }

    pub fn record_write(&mut self, id: CellId, is_private: bool) {
        self.record(Access::Write(id));
        if is_private {
            self.assignments.push(Assignment::Private(id));
        }
    }

    pub fn record_disturbance(&mut self, disturbance: &Disturbance) {
        self.record(Access::Disturb);
        self.assignments.extend(disturbance.fields.iter().cloned().map(Assignment::Shared));
        self.assignments.extend(disturbance.is_blind.then_some(Assignment::Blind));
    }

    pub fn now(&self) -> Moment {
        Moment { accesses: self.accesses.len(), assignments: self.assignments.len() }
    }

    /// Forgets all that came after a moment.
    pub fn rewind(&mut self, moment: Moment) {
        self.accesses.truncate(moment.accesses);
        self.assignments.truncate(moment.assignments);
    }

    pub fn accesses(&self, period: &Range<Moment>) -> &[Access] {
        &self.accesses[period.start.accesses..period.end.accesses]
    }

    pub fn assignments(&self) -> &[Assignment] {
        &self.assignments
    }
}

/// A write by code in sight, for telling whether a container changed while it was walked.
#[derive(PartialEq)]
pub(super) enum Assignment {
    Private(CellId),
    /// To a shared field, which may be any other of that name.
    Shared(Name),
    Blind,
}

/// One use of state, for telling whether two operands may be swapped.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    Read(CellId),
    Write(CellId),
    /// The field's content is lost.
    Spoil(CellId),
    /// Something private is let go of.
    Expose,
    Disturb,
}

impl Access {
    pub fn conflicts_with(self, other: Self) -> bool {
        use Access::*;
        match (self, other) {
            (Read(_), Read(_)) | (Spoil(_), Spoil(_)) => false,
            (Read(a) | Write(a) | Spoil(a), Read(b) | Write(b) | Spoil(b)) => a == b,
            _ => matches!((self, other), (Expose, Disturb) | (Disturb, Expose)),
        }
    }
}
