//! The operations that are built in.

use super::declarations::{Name, TypeId};
use crate::measure::Cost;

/// A kind of value that has a size.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Container {
    List,
    Array,
    /// A string or bytes.
    Text,
    /// Inside another container, an option is a list of at most one.
    Option,
    /// A value of a declared type.
    Tree(TypeId),
}

/// An operation of the core language. Those on sequences cost nothing by themselves: the
/// library's models say what they cost, with `Spend`.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) enum Primitive {
    Add,
    Subtract,
    Multiply,
    /// Rounds down in `.psz` and towards zero in OCaml, as does `Remainder`.
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    And,
    Or,
    Xor,
    Equal,
    /// Physical equality, which on integers and `[]` is equality.
    Same,
    Less,
    LessOrEqual,
    Compare,
    Not,
    Min,
    Max,
    /// `.psz`'s `++`, which pays for its cells.
    Append,
    /// `.psz`'s `[a .. b]`, likewise.
    Range,
    Tick,
    Length(Container),
    /// `sequence index`. The flag says that an index out of bounds raises.
    Get(Container, bool),
    /// `sequence index value`, likewise.
    Set(Container, bool),
    /// `length element`.
    Make(Container),
    Concatenate(Container),
    /// `sequence start length`.
    Slice(Container),
    /// `source start target start length`.
    Blit(Container),
    /// The same elements, in order or reversed, in the second kind of container.
    Convert(Container, Container, bool),
    /// `array index listed`: the element there. It is `listed`, which was there when the elements
    /// were put in a list, unless the array may have been written since.
    Latest,
    /// `front back`: two lists as one, as `Concatenate` gives. A run changes the last cell of
    /// the first, which only a walk that is under way can tell.
    Link,
    /// Does nothing. A model takes this on trust from here on.
    Assume(Name),
    /// `index element list`: the list with one element more.
    Insert,
    /// `index list`: the element there, and the others.
    Remove,
    /// `key list`: the first place with a pair whose left side equals the key; negative if none.
    Position,
    /// The argument, as that much of a cost. With the flag, any amount up to it.
    Spend(Cost, bool),
    /// `least most`: any integer between them. The interpreter takes the least.
    Any,
    /// In a specification, a list's `Slice` that a look-up finds. A relative bound names its length.
    Found,
    /// `ceil(log2(n + 1))`.
    Bits,
    /// A value as a format's conversion such as `%02d` prints it.
    Show(Name),
    /// The same value at another type.
    Cast,
    /// A character's code.
    Code,
    /// Changes a value in place, whatever its type says.
    Overwrite,
    /// May change any shared state. What the operand reaches or captures is shared from now on.
    Disturb,
    /// The present point of a function's body.
    Mark,
    /// Whether code in sight has written to a record since a `Mark`.
    WasWritten,
    /// Ends the program.
    Exit,
    /// A constant-time operation on numbers or the outside world, by the compiler's name for it.
    /// The flag says that it may raise.
    Scalar(Name, bool),
}

impl Primitive {
    /// Whether it always returns, and neither reads nor writes state, nor costs anything.
    pub fn is_pure(&self) -> bool {
        use Primitive::*;
        match self {
            Add | Subtract | Multiply | ShiftLeft | ShiftRight | ShiftRightUnsigned | And | Or
            | Xor | Same | Not | Length(_) | Bits | Code | Equal | Less | LessOrEqual | Compare
            | Min | Max => true,
            Scalar(_, may_raise) => !may_raise,
            Divide | Remainder | Append | Range | Tick | Get(..) | Set(..) | Make(_)
            | Concatenate(_) | Slice(_) | Blit(_) | Convert(..) | Insert | Remove | Position
            | Spend(..) | Any | Found | Show(_) | Cast | Overwrite | Disturb | Exit => false,
            Mark | WasWritten | Latest | Link | Assume(_) => false,
        }
    }
}

/// What an `external` stands for.
#[derive(Clone, PartialEq, Eq, Debug)]
pub(crate) enum External {
    Operation(Primitive),
    /// The opposite of a comparison.
    Negated(Primitive),
    /// Adds this number.
    Step(i64),
    Negate,
    /// `&&` or `||`: the value that the left operand decides it with.
    Shortcut(bool),
    /// `@@` or `|>`: the place of the function.
    Apply(usize),
    Raise,
    Ignore,
    /// The argument, with all that is known of it.
    Identity,
    /// `ref`.
    Reference,
    /// `fst`, `snd` and `!`.
    Part(usize),
    /// `:=`.
    SetContents,
    /// `incr` and `decr`.
    Increment(i64),
    /// `__LOC_OF__` and its like: a place in the source, and the argument.
    Located,
    /// Code that is not followed, and that can reach the argument.
    OutOfSight,
    /// `contract specification implementation`: the analysis follows the first function, and the
    /// interpreter runs the second.
    Contract,
    /// Calls a function without counting one of its costs, or any.
    Uncounted(Option<Cost>),
}
