//! What a comparison can meet inside the values of a type.
//!
//! `{ facts : int list; round : int }` has the bulk `Parts([Sequence(Flat), Flat])`: comparing two
//! such records may go through the whole of `facts`.

use crate::syntax::tree::Name;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Bulk {
    /// Numbers, strings, values of unknown type, and a fixed number of them. They count one step.
    Flat,
    Function,
    /// A list or an array.
    Sequence(Box<Bulk>),
    /// A tuple or a record.
    Parts(Vec<Bulk>),
    Mutable(Box<Bulk>),
    /// A variant that is not recursive, with the constructors whose arguments are not flat.
    Cases(Vec<(Name, Bulk)>),
    /// A recursive type, or one that is too large to take apart.
    Nested(Counted, Hazards),
}

/// The least measure of nested data that covers all that a comparison goes through.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Counted {
    ByNodes,
    BySize,
    Not,
}

/// What can keep a comparison from returning.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub(crate) struct Hazards {
    pub has_functions: bool,
    /// A mutable field or an array.
    pub has_state: bool,
    /// A recursive type with state, through which a value can be made to hold itself.
    pub has_cycles: bool,
}

impl Hazards {
    pub const NONE: Self = Self { has_functions: false, has_state: false, has_cycles: false };
    pub const ALL: Self = Self { has_functions: true, has_state: true, has_cycles: true };

    pub fn with(self, other: Self) -> Self {
        Self {
            has_functions: self.has_functions || other.has_functions,
            has_state: self.has_state || other.has_state,
            has_cycles: self.has_cycles || other.has_cycles,
        }
    }
}

impl Bulk {
    pub fn parts(parts: Vec<Self>) -> Self {
        if parts.iter().all(|part| *part == Self::Flat) { Self::Flat } else { Self::Parts(parts) }
    }

    pub fn mutable(content: Self) -> Self {
        if content == Self::Flat { content } else { Self::Mutable(Box::new(content)) }
    }

    pub fn cases(mut cases: Vec<(Name, Self)>) -> Self {
        cases.retain(|(_, argument)| *argument != Self::Flat);
        if cases.is_empty() { Self::Flat } else { Self::Cases(cases) }
    }

    /// The bulk of a constructor's argument, in a variant.
    pub fn case(&self, name: &str) -> &Self {
        let Self::Cases(cases) = self else { return self };
        cases.iter().find(|case| *case.0 == *name).map_or(&Self::Flat, |case| &case.1)
    }

    pub fn hazards(&self) -> Hazards {
        let add = |all: Hazards, part: &Self| all.with(part.hazards());
        match self {
            Self::Flat => Hazards::default(),
            Self::Function => Hazards { has_functions: true, ..Hazards::default() },
            Self::Sequence(inner) | Self::Mutable(inner) => inner.hazards(),
            Self::Parts(parts) => parts.iter().fold(Hazards::default(), add),
            Self::Cases(cases) => cases.iter().map(|case| &case.1).fold(Hazards::default(), add),
            Self::Nested(_, hazards) => *hazards,
        }
    }
}
