//! The things that summaries speak of: a root, a path from it, and a way to measure what is there.
//!
//! In `let count env = List.length env.packages`, the cost is linear in the symbol whose root is
//! argument 0, whose path is the field `packages`, and whose gauge is the length.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::source::Span;
use crate::syntax::tree::{DefinitionId, Name};

/// A piece of a user's source.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Place {
    pub file: usize,
    /// The name of what is done there, or else all of it.
    pub span: Span,
    /// The same wherever its definition stands, in whatever order the files come.
    pub(super) key: u64,
}

impl Place {
    /// For what happens in the library's own code, with no user's call behind it.
    pub const NOWHERE: Self = Self { file: usize::MAX, span: Span { start: 0, end: 0 }, key: 0 };
}

/// Why a quantity is not a size of the arguments.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(crate) enum Kind {
    /// A size in a global that never changes.
    Global,
    /// A size in mutable state, when the call starts.
    Mutable,
    Returned,
    Calls,
    Peak,
    Turns,
    Steps,
}

impl Kind {
    /// Whether it stands for something that the analysis failed to find.
    pub fn is_admission(self) -> bool {
        matches!(self, Self::Peak | Self::Turns | Self::Steps)
    }
}

/// What a quantity is about.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum About {
    /// What is written at its place.
    Code,
    /// The function that is defined at its place.
    Function,
    /// The arguments of the closure that is handed over there.
    Callback,
    /// A function or a value, by its name.
    Named(Name),
    /// The content of a mutable field.
    Field(Name),
    /// All the quantities of its kind in the whole call. It is their greatest, or of calls their sum,
    /// and at least 1.
    Everything,
}

/// The greatest of some number over all the times that a call comes to one place.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Quantity {
    pub kind: Kind,
    pub place: Place,
    pub about: About,
}

/// One value that passes between the activations of a recursion that is being walked.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Slot {
    /// How many recursions enclose this one.
    pub(super) depth: u8,
    /// Which of its functions.
    pub(super) member: u32,
    /// The cells that it carries come first, then the parameters or the result.
    pub(super) index: u32,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Root {
    Argument(usize),
    /// With where it is defined.
    Global(DefinitionId, Place),
    Quantity(Quantity),
    /// As the present activation got it.
    Carried(Slot),
    /// As the first activation got it.
    Entry(Slot),
    /// All that the recursion at this depth takes apart, as the first activation got it.
    Walked(u8),
    /// As it is left by the recursive call that is made after so many others.
    Result(Slot, u32),
    /// The sum over all the times that an inner loop makes that call.
    Results(Slot, u32),
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Step {
    /// A place among so many, in a tuple or a record.
    Field(u32, u32),
    /// A field of a record whose type is out of sight.
    Named(Name),
    /// The argument of a constructor. A value that has another constructor measures 0.
    Payload(Name),
    Head,
    Tail,
    /// Any element: a symbol with this step is the greatest over them.
    Element,
    /// All elements: a symbol with this step is their sum.
    Every,
    /// What a mutable field held when the call started.
    Content(Name),
}

/// The name under which the elements of arrays count as mutable fields.
pub(crate) const ARRAY_ELEMENT: &str = "[]";

impl Step {
    /// Whether taking it twice from one value leads to one value.
    pub(super) fn is_definite(&self) -> bool {
        !matches!(self, Self::Element | Self::Every)
    }
}

pub(crate) type Steps = SmallVec<[Step; 3]>;

/// Whether no part of a value is reached by both paths.
pub(super) fn are_disjoint(left: &[Step], right: &[Step]) -> bool {
    for pair in left.iter().zip(right) {
        match pair {
            (Step::Field(a, _), Step::Field(b, _)) if a != b => return true,
            (Step::Named(a), Step::Named(b)) | (Step::Payload(a), Step::Payload(b)) if a != b => {
                return true;
            }
            (Step::Head, Step::Tail) | (Step::Tail, Step::Head) => return true,
            (
                Step::Element | Step::Every | Step::Head,
                Step::Element | Step::Every | Step::Head,
            ) => {}
            (a, b) if a == b => {}
            _ => return false,
        }
    }
    false
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Gauge {
    /// Of a list or an array.
    Length,
    /// Of a string.
    Characters,
    /// Constructors with arguments, cells and characters at any depth, short of mutable fields.
    Size,
    /// An integer, or 0 if it is negative.
    High,
    /// Its opposite, likewise.
    Low,
}

impl Gauge {
    /// Whether what it counts is among what `Size` counts.
    pub fn counts_parts(self) -> bool {
        !matches!(self, Self::High | Self::Low)
    }
}

/// A natural number that has a name.
#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    /// Symbols are sorted by this, so that no result depends on the order of files or definitions.
    rank: u64,
    description: Arc<Description>,
}

#[derive(Debug)]
pub(crate) struct Description {
    pub root: Root,
    pub steps: Steps,
    pub gauge: Gauge,
    fingerprint: u64,
}

pub(super) fn fingerprint(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

impl Symbol {
    pub(super) fn new(root: Root, steps: &[Step], gauge: Gauge) -> Self {
        let path = fingerprint((steps, gauge));
        let rank = match &root {
            Root::Global(_, place) => fingerprint((place.key, path)),
            Root::Quantity(own) => fingerprint((own.kind, own.place.key, &own.about, path)),
            other => fingerprint((other, path)),
        };
        let fingerprint = fingerprint((&root, path));
        Self {
            rank,
            description: Arc::new(Description { root, steps: steps.into(), gauge, fingerprint }),
        }
    }

    /// A quantity that is a number by itself.
    pub(super) fn count(kind: Kind, place: Place, about: About) -> Self {
        Self::new(Root::Quantity(Quantity { kind, place, about }), &[], Gauge::High)
    }

    /// What stands for all the quantities of a kind.
    pub(super) fn merged(kind: Kind) -> Self {
        Self::count(kind, Place::NOWHERE, About::Everything)
    }

    pub(super) fn at_root(&self, root: Root) -> Self {
        Self::new(root, &self.steps, self.gauge)
    }

    /// Whether its path goes through a mutable field.
    pub fn is_mutable(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Content(_)))
    }

    /// Whether it is a number of some of its root's parts.
    pub fn is_within_size(&self) -> bool {
        self.gauge.counts_parts() && !self.is_mutable()
    }

    /// `None` for an immutable size of an argument.
    pub fn kind(&self) -> Option<Kind> {
        match &self.root {
            Root::Quantity(own) if own.kind != Kind::Global => Some(own.kind),
            _ if self.is_mutable() => Some(Kind::Mutable),
            Root::Quantity(_) | Root::Global(..) => Some(Kind::Global),
            _ => None,
        }
    }

    pub fn is_at_least_one(&self) -> bool {
        matches!(&self.root, Root::Quantity(own) if own.about == About::Everything)
    }
}

impl std::ops::Deref for Symbol {
    type Target = Description;

    fn deref(&self) -> &Description {
        &self.description
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Symbol {}

impl Ord for Symbol {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.rank != other.rank || Arc::ptr_eq(&self.description, &other.description) {
            return self.rank.cmp(&other.rank);
        }
        self.description.order(other)
    }
}

impl Description {
    fn order(&self, other: &Self) -> Ordering {
        let is_same =
            || self.root == other.root && self.steps == other.steps && self.gauge == other.gauge;
        if self.fingerprint != other.fingerprint || is_same() {
            return self.fingerprint.cmp(&other.fingerprint);
        }
        format!("{self:?}").cmp(&format!("{other:?}"))
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.fingerprint.hash(state);
    }
}
