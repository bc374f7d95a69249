//! What holds of a recursive function's arguments at every call of one instance.
//!
//! `for i = 0 to n - 2` is entered with `0 <= i <= last` and `last = n - 2`, and each turn keeps
//! that. So its rules get the parameters `i` and `last - i`, both natural numbers, and its sizes are
//! plain polynomials in them. A recursive call that breaks a relation goes to a further
//! instance, which lacks it and takes the place of the first.

use crate::algebra::{Size, Sort, Variable};

/// What is known of one slot of the arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum SlotRelation {
    Free,
    Fixed(i64),
    /// That slot plus this number.
    Offset(usize, i64),
    AtLeast(i64),
    /// At least that slot plus this number.
    Above(usize, i64),
}

#[derive(Clone, Copy)]
pub(super) struct SlotKind {
    pub is_integer: bool,
    /// Recursive calls are expected to pass it on as it is.
    pub is_invariant: bool,
}

impl SlotRelation {
    /// The sort of the parameter that a slot has, if it has one.
    pub(super) fn parameter(self, own: Sort) -> Option<Sort> {
        match self {
            Self::Free => Some(own),
            Self::Fixed(_) | Self::Offset(..) => None,
            Self::AtLeast(_) | Self::Above(..) => Some(Sort::Natural),
        }
    }

    /// What a slot is when its parameter is zero.
    pub(super) fn base(self, sizes: &[Size]) -> Size {
        match self {
            Self::Free => Size::ZERO,
            Self::Fixed(value) | Self::AtLeast(value) => value.into(),
            Self::Offset(other, gap) | Self::Above(other, gap) => sizes[other].plus(gap),
        }
    }
}

/// The rules' arguments for these slots.
pub(super) fn arguments(context: &[SlotRelation], sizes: &[Size]) -> Vec<Size> {
    let free = context
        .iter()
        .zip(sizes)
        .filter(|(relation, _)| relation.parameter(Sort::Natural).is_some());
    free.map(|(relation, size)| size - &relation.base(sizes)).collect()
}

/// The slots in terms of the rules' parameters.
pub(crate) fn slots(context: &[SlotRelation], sorts: impl Iterator<Item = Sort>) -> Vec<Size> {
    let mut count = 0;
    let parameter = |(relation, sort): (&SlotRelation, Sort)| {
        let Some(sort) = relation.parameter(sort) else { return Size::ZERO };
        count += 1;
        Variable::new(count - 1, sort).into()
    };
    let own: Vec<Size> = context.iter().zip(sorts).map(parameter).collect();
    let mut sizes = own.clone();
    // A chain of relations is an offset from a slot above another.
    for _ in 0..3 {
        sizes =
            context.iter().zip(&own).map(|(relation, own)| own + &relation.base(&sizes)).collect();
    }
    sizes
}
