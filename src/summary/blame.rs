//! Where each factor of a cost came from. It never changes what a bound says.
//!
//! In `List.filter (fun x -> List.mem x known) items`, the term `length items * length known` has
//! two blames: `List.filter` gives the turns, and `List.mem` repeats a search in each of them.

use super::path::Place;
use super::value::Age;
use crate::syntax::tree::DefinitionId;

#[derive(Clone, Debug)]
pub(crate) struct Blame {
    pub role: Role,
    pub place: Place,
    /// The operand that it measures, there or at the call that starts the recursion.
    pub operand: Option<Place>,
    /// The call in the summarised definition that leads to `place`, if that lies elsewhere.
    pub via: Option<Place>,
    /// How many calls lie between the two.
    pub(super) distance: u8,
    pub(super) manner: Manner,
    /// When the measured value was made, which tells whether it is a turn's own.
    pub(super) age: Age,
    /// It measures what a recursive call has returned.
    pub is_of_result: bool,
    pub repeat: Option<Repeat>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Role {
    /// The turns of a loop or a recursion.
    Turns,
    /// The elements that a primitive copies, fills or prints.
    Pass,
    /// The parts that a comparison looks at.
    Comparison,
    /// Frames on the stack.
    Frames,
}

/// How a loop goes through its collection.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Manner {
    /// It may stop early.
    Search,
    /// It goes through all of it, and writes nothing.
    Scan,
    /// It does something for every element.
    Visit,
    /// It goes down one chain of constructors, and may leave out most of what it is given.
    Chain,
    /// It goes down one path of a tree, which may well be balanced, or through the smaller of two collections.
    Descent,
}

/// A factor is paid again in each turn of a loop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Repeat {
    pub kind: Repetition,
    /// The place of the factor that counts those turns.
    pub turns: Place,
    /// The definition whose summary first had the product.
    pub owner: DefinitionId,
}

/// What each turn goes through, the least avoidable first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Repetition {
    /// Something of its own, or a range of numbers.
    Nested,
    /// A key or a prefix that stays as it is.
    Key,
    /// Something that is handed on, and for which no bound was found.
    Unbounded,
    /// A collection that stays as it is.
    Searched,
    /// What is left of the collection that the loop walks.
    Walked,
    /// A collection that the loop builds.
    Built,
}

impl Repetition {
    pub fn is_avoidable(self) -> bool {
        self >= Self::Searched
    }
}
