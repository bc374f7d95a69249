//! The things that claims are about.

use std::borrow::Cow;

use borsh::{BorshDeserialize, BorshSerialize};
use serde::{Deserialize, Serialize};

/// How a value is measured.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize, BorshSerialize, BorshDeserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Measure {
    /// The length of each list at a path. Of an argument's inner lists it requires that all are that long.
    Length,
    /// The sum of the lengths of the lists at a path.
    Total,
    /// The greatest of those lengths.
    Longest,
    /// The constructors with arguments in a value of a user-defined type.
    Nodes,
    /// The most such constructors on one path through it.
    Height,
    /// An integer, or a recurrence's argument or result.
    Value,
    /// All the constructors, cells and characters in nested data, at any depth.
    Size,
}

impl Measure {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Length => "length",
            Self::Total => "total",
            Self::Longest => "longest",
            Self::Nodes => "nodes",
            Self::Height => "height",
            Self::Value => "value",
            Self::Size => "size",
        }
    }
}

/// A resource that a call uses.
#[derive(
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Debug,
    Serialize,
    Deserialize,
    BorshSerialize,
    BorshDeserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Cost {
    /// The sum of `tick(k)`, in OCaml `Raml.tick k`.
    Ticks,
    /// Cons cells and other constructors with arguments.
    Heap,
    /// Calls of the program's functions, the first included.
    Calls,
    /// The deepest nesting of those calls. A tail call adds nothing.
    Stack,
    /// Running time: calls, turns of loops, and the elements that primitives fill, copy or scan.
    Steps,
}

impl Cost {
    pub(crate) const ALL: [Self; 5] =
        [Self::Ticks, Self::Heap, Self::Calls, Self::Stack, Self::Steps];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ticks => "ticks",
            Self::Heap => "heap",
            Self::Calls => "calls",
            Self::Stack => "stack",
            Self::Steps => "steps",
        }
    }
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Quantity {
    /// A path such as `arg0[]` or `result.1`, and the measure taken there.
    Size(String, Measure),
    Cost(Cost),
}

impl Quantity {
    /// Whether it measures the elements of a sequence.
    pub fn is_inner(&self) -> bool {
        matches!(self, Self::Size(path, _) if parent(path).is_some())
    }

    /// As the docs and messages name it: `result[]`, `total result[]`, `ticks`.
    pub fn label(&self) -> String {
        match self {
            Self::Size(
                path,
                measure @ (Measure::Total | Measure::Longest | Measure::Height | Measure::Size),
            ) => {
                format!("{} {path}", measure.name())
            }
            Self::Size(path, _) => path.clone(),
            Self::Cost(cost) => cost.name().into(),
        }
    }
}

/// A place in the arguments or the result, as reports write it: `arg0[].1`.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) struct Path(Cow<'static, str>);

pub(crate) enum Root {
    Argument(usize),
    /// A variable that a local function uses.
    Captured(usize),
    /// A mutable field among the arguments, after the call.
    Field(usize),
}

pub(crate) enum PathStep {
    Elements,
    Part(usize),
    /// The argument of this constructor.
    Payload(std::sync::Arc<str>),
}

impl Path {
    pub const RESULT: Self = Self(Cow::Borrowed("result"));

    pub fn then(&self, step: PathStep) -> Self {
        Self(Cow::Owned(match step {
            PathStep::Elements => [&self.0, "[]"].concat(),
            PathStep::Part(place) => [&self.0, ".", &place.to_string()].concat(),
            PathStep::Payload(constructor) => [&self.0, ".", &constructor].concat(),
        }))
    }

    pub fn is_argument(&self) -> bool {
        self.starts_with("arg")
    }
}

impl From<Root> for Path {
    fn from(root: Root) -> Self {
        Self(Cow::Owned(match root {
            Root::Argument(place) => format!("arg{place}"),
            Root::Captured(place) => format!("captured{place}"),
            Root::Field(place) => format!("field{place}"),
        }))
    }
}

impl std::ops::Deref for Path {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// The path of the lists that hold this one.
pub(crate) fn parent(path: &str) -> Option<&str> {
    path.rfind("[]").map(|end| &path[..end])
}
