//! The kinds of finding, each with the words that explain it.

use borsh::{BorshDeserialize, BorshSerialize};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The kind of a [`Finding`](crate::Finding). It serialises to its [name](Rule::name).
#[derive(
    Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, BorshSerialize, BorshDeserialize,
)]
#[non_exhaustive]
pub enum Rule {
    /// Each turn copies what the turns before it have built.
    RepeatedCopy,
    /// Each turn searches a collection.
    RepeatedSearch,
    /// Each turn goes through a collection to count it or to reach a position.
    RepeatedWalk,
    /// The work grows exponentially.
    Exponential,
    /// Loops or recursions nest, and their counts multiply.
    NestedLoops,
    /// The stack grows with the input.
    DeepStack,
}

/// What is said of a rule.
pub(crate) struct Wording {
    /// It is in users' baselines and code scanners, so it never changes.
    pub name: &'static str,
    /// One sentence on what is slow.
    pub description: &'static str,
    /// What is usually done about it.
    pub remedy: &'static str,
    /// A slow example and its fix, in Markdown.
    pub help: &'static str,
}

impl Rule {
    pub(crate) const ALL: &[Self] = &[
        Self::RepeatedCopy,
        Self::RepeatedSearch,
        Self::RepeatedWalk,
        Self::Exponential,
        Self::NestedLoops,
        Self::DeepStack,
    ];

    /// Its stable name, such as `repeated-copy`.
    pub fn name(self) -> &'static str {
        self.wording().name
    }

    pub(crate) fn wording(self) -> Wording {
        match self {
            Self::RepeatedCopy => Wording {
                name: "repeated-copy",
                description: "Each turn copies what the turns before it have built.",
                remedy: "collect the pieces in a list or a `Buffer`, and join them once at the end",
                help: "`List.fold_left (fun all x -> all @ [ f x ]) [] items` copies `all` for each \
                       item. `List.rev (List.fold_left (fun all x -> f x :: all) [] items)` does not.",
            },
            Self::RepeatedSearch => Wording {
                name: "repeated-search",
                description: "Each turn searches a collection from its start.",
                remedy: "keep the keys in a `Set`, a `Map` or a `Hashtbl`",
                help: "`List.filter (fun x -> List.mem x known) items` searches `known` for each \
                       item. Build `Names.of_list known` once, and ask it with `Names.mem`.",
            },
            Self::RepeatedWalk => Wording {
                name: "repeated-walk",
                description: "Each turn goes through a collection to count it or to reach a position.",
                remedy: "walk the list itself, carry its length along, or turn it into an array first",
                help: "`for i = 0 to n - 1 do f (List.nth items i) done` starts from the head for \
                       each item. `List.iter f items` does not.",
            },
            Self::Exponential => Wording {
                name: "exponential",
                description: "The work multiplies with each further element or level.",
                remedy: "name the result of a repeated call, or keep results in a table",
                help: "`if best rest > x then best rest else x` makes each call twice. \
                       `let other = best rest in max other x` makes it once.",
            },
            Self::NestedLoops => Wording {
                name: "nested-loops",
                description: "Loops or recursions nest, so their counts multiply.",
                remedy: "see whether the inner work can be done once, before the outer loop",
                help: "`List.map (fun x -> x / sum items) items` adds the items up for each one. \
                       `let total = sum items in List.map (fun x -> x / total) items` does not.",
            },
            Self::DeepStack => Wording {
                name: "deep-stack",
                description: "The stack grows with the input, so a large one may overflow it.",
                remedy: "use an accumulator and a tail call, as `List.rev_map` and `List.fold_left` do",
                help: "`let rec sum = function [] -> 0 | x :: rest -> x + sum rest` keeps a frame \
                       for each element. `List.fold_left ( + ) 0` does not.",
            },
        }
    }
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Rule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name: String = Deserialize::deserialize(deserializer)?;
        let known = Self::ALL.iter().find(|rule| rule.name() == name);
        known.copied().ok_or_else(|| D::Error::custom(format!("this release has no rule `{name}`")))
    }
}
