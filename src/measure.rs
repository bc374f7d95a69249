//! The things that claims are about.

use serde::Serialize;

/// How a value is measured.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Serialize)]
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
}

impl Measure {
    pub(crate) fn name(self) -> &'static str {
        ["length", "total", "longest", "nodes", "height", "value"][self as usize]
    }
}

/// A resource that a call uses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Serialize)]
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
}

impl Cost {
    pub(crate) const ALL: [Self; 4] = [Self::Ticks, Self::Heap, Self::Calls, Self::Stack];

    pub(crate) fn name(self) -> &'static str {
        ["ticks", "heap", "calls", "stack"][self as usize]
    }
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Quantity {
    /// A path such as `arg0[]` or `result.1`, and the measure taken there.
    Size(String, Measure),
    Cost(Cost),
}

impl Quantity {
    /// As the docs and messages name it: `result[]`, `total result[]`, `ticks`.
    pub fn label(&self) -> String {
        match self {
            Self::Size(path, measure @ (Measure::Total | Measure::Longest | Measure::Height)) => {
                format!("{} {path}", measure.name())
            }
            Self::Size(path, _) => path.clone(),
            Self::Cost(cost) => cost.name().into(),
        }
    }
}
