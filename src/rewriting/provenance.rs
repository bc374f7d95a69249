//! What a function's rules rest on, and where in the source their costs arise.

use std::sync::Arc;

use super::FunctionId;
use crate::algebra::Size;
use crate::limits;
use crate::measure::Cost;
use crate::source::Span;

/// An operation in a source, and where its name is written.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) struct Location {
    pub file: usize,
    pub span: Span,
    pub name: Span,
}

/// Something that the rules could not follow.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct Gap {
    pub text: Arc<str>,
    pub location: Option<Location>,
    /// It may cost anything. Otherwise it is only a value that is not known.
    pub hides_cost: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trust {
    /// What is taken on trust, in words.
    pub assumes: Vec<Arc<str>>,
    /// The functions whose own cost is left out.
    pub unseen: Vec<Arc<str>>,
    pub gaps: Vec<Gap>,
}

impl Trust {
    pub fn add(&mut self, other: &Self) {
        for (own, others) in
            [(&mut self.assumes, &other.assumes), (&mut self.unseen, &other.unseen)]
        {
            own.extend(others.iter().cloned());
            own.sort();
            own.dedup();
        }
        for gap in &other.gaps {
            self.add_gap(gap.clone());
        }
    }

    pub fn add_gap(&mut self, gap: Gap) {
        let mut alike = self.gaps.iter().filter(|known| known.hides_cost == gap.hides_cost);
        if alike.clone().count() < limits::GAPS && alike.all(|known| known.text != gap.text) {
            self.gaps.push(gap);
        }
    }
}

/// An amount of a cost that may grow with the sizes.
#[derive(Clone, Debug)]
pub(crate) struct Charge {
    pub cost: Cost,
    pub amount: Size,
    /// `None` inside the library.
    pub location: Option<Location>,
    /// The rules whose cost it is, unless it is a primitive's.
    pub callee: Option<FunctionId>,
}
