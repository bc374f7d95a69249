//! Recipes: values that depend on a size `n`, and inside a collection on their place `i`.
//!
//! The recipe `Collection(List, Many(Integer(i + n)))` is the list `[3; 4; 5]` at size 3. Whatever is
//! inside a collection that grows does not grow itself, so a value has O(n) parts. The same recipe
//! can be written as OCaml.

use std::rc::Rc;

use super::choices::Site;
use crate::syntax::tree::{Constant, Label, Member, Name, TypeId};

#[derive(Clone, Debug)]
pub(crate) enum Recipe {
    Literal(Constant),
    Integer(Linear),
    Float(Linear),
    /// The lower-case letter with this number, round the alphabet.
    Letter(Linear),
    /// The number as a string of six digits.
    Digits(Linear),
    /// A string of `n` characters: these two in turn.
    Alternating([u8; 2]),
    /// The string as bytes.
    Bytes(Box<Recipe>),
    /// The first where the test holds, and otherwise the second.
    Either(Test, Box<[Recipe; 2]>),
    Tuple(Vec<Recipe>),
    Record(TypeId, Vec<Recipe>),
    Construct(Member, Option<Box<Recipe>>),
    Collection(Kind, Elements),
    /// A value of an abstract type, by its representation.
    Sealed(TypeId, Box<Recipe>),
    /// The seed inside `n` layers.
    Nested {
        seed: Box<Recipe>,
        layer: Box<Recipe>,
    },
    /// In a layer, what it is put around.
    Below,
    /// A function with these parameters. In its result, `i` counts its calls.
    Function(Vec<Label>, Rc<Recipe>),
    /// As a function's result, its argument at this place.
    Argument(usize),
    /// Made when it is first needed, and then the same each time.
    Once(Site, Box<Recipe>),
    /// A value of a type variable, for which a number does.
    Variable(Unseen),
    /// A value whose type says nothing. It takes a form when the program looks at it.
    Open(Unseen),
}

#[derive(Clone, Debug)]
pub(crate) struct Unseen {
    pub(super) site: Site,
    /// What it stands in for, in words.
    pub(super) name: Name,
    /// Its value as a number, by which it is also compared.
    pub number: Linear,
    /// Whether it may grow.
    pub(super) is_large: bool,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Kind {
    List,
    Array,
    /// With the type of its nodes.
    Sequence(TypeId),
}

#[derive(Clone, Debug)]
pub(crate) enum Elements {
    /// One for each `i` below `n`.
    Many(Box<Recipe>),
    These(Vec<Recipe>),
}

/// `per_place*i + per_size*n + constant`.
#[derive(Clone, Copy, PartialEq, Debug, Default)]
pub(crate) struct Linear {
    pub per_place: i64,
    pub per_size: i64,
    pub constant: i64,
}

impl Linear {
    pub(super) fn new(per_place: i64, per_size: i64, constant: i64) -> Self {
        Self { per_place, per_size, constant }
    }

    pub(super) fn at(self, place: i64, size: i64) -> i64 {
        self.per_place * place + self.per_size * size + self.constant
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Test {
    /// `i < n`.
    Early,
    Even,
}

impl Test {
    pub(super) fn holds(self, place: i64, size: i64) -> bool {
        match self {
            Self::Early => place < size,
            Self::Even => place % 2 == 0,
        }
    }
}
