//! The choices that make one input out of all those of a type.
//!
//! Each is asked at a site, such as "the elements of the second argument". A plan answers most by
//! its style, and a search changes single answers.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::syntax::tree::Constant;

/// A place in an input, or in what a stand-in gives. It is the same in every run of one program.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
pub(crate) struct Site(u64);

impl Site {
    pub(super) fn then(self, step: impl Hash) -> Self {
        Self(FxBuildHasher.hash_one((self.0, step, "site")))
    }

    /// The site of a piece of the program.
    pub(super) fn at<T>(code: &T) -> Self {
        Self::default().then(std::ptr::from_ref(code))
    }
}

/// A kind of choice, with its answers in order.
#[derive(Clone, Copy, Hash)]
pub(super) enum Question {
    /// A number or a string in an element: rising and unlike other arguments', rising and like them,
    /// one ahead of those, falling, equal, zero, or a literal.
    Key,
    /// The same, in a collection inside an element, where it may name another element.
    Link,
    /// A key of a set, a map or a table: unlike other arguments', or like them.
    SortedKey,
    /// A number that stands alone: the size, zero, one, or a literal.
    Number,
    /// A string that stands alone: as long as the size, short, or with a literal in every other place
    /// or in all.
    Text,
    /// True, false, true at first, false at first, or true every other time.
    Truth,
    /// A collection: as long as it may be, of one element, or empty.
    Length,
    /// A recursive type: deep or wide.
    Depth,
    /// Which constructor, or which of its parts goes on.
    Branch,
    /// A function gives a value of its own, or one of its arguments.
    Answer,
    /// What a stand-in gives: large, or small.
    Extent,
    /// A closure that a stand-in gets is called once, as often as the size, late, or never.
    Callback,
    /// After as many calls as the size, a stand-in raises `End_of_file` if that is awaited, whatever
    /// is awaited, or nothing.
    Ending,
    /// A value of unseen type has a constructor: as often as the size, never, always, or only after
    /// as many values as the size.
    Constructor,
    /// A global has its own value, or a stand-in.
    Global,
}

const LAST: usize = usize::MAX;

impl Question {
    /// The answer in each style. An answer that is not there means the last.
    fn by_style(self) -> [usize; Plan::STYLES] {
        match self {
            Self::Key => [0, 1, 3, 4, 0, 1],
            Self::Link => [0, 2, 3, 4, 0, 2],
            Self::SortedKey => [0, 1, 0, 1, 0, 1],
            Self::Number => [0, 1, 1, 0, 0, 2],
            Self::Text => [0, 0, 1, 2, 1, 2],
            Self::Truth => [0, 1, 2, 0, 1, 4],
            Self::Depth => [0, 0, 1, 0, 1, 0],
            Self::Branch => [0, LAST, 0, 1, LAST, 2],
            Self::Answer => [0, 0, 1, 0, 0, 1],
            Self::Callback => [0, 1, 1, 0, 1, 2],
            Self::Ending => [0, 0, 1, 0, 0, 1],
            Self::Global => [0, 0, 1, 1, 1, 0],
            Self::Constructor => [0, 0, 0, 0, 3, 0],
            Self::Length | Self::Extent => [0; Plan::STYLES],
        }
    }
}

/// An answer to every question.
#[derive(Clone, Default)]
pub(crate) struct Plan {
    pub style: usize,
    /// Where it departs from its style.
    pub answers: FxHashMap<Site, usize>,
    /// Constants that earlier runs met in the program.
    pub literals: Vec<Constant>,
}

impl Plan {
    pub const STYLES: usize = 6;
}

/// A plan in use.
#[derive(Default)]
pub(super) struct Choices {
    pub plan: Plan,
    /// The sites that were asked about, each with its number of answers.
    pub asked: Vec<(Site, usize)>,
    given: FxHashMap<Site, usize>,
}

impl Choices {
    pub fn new(plan: Plan) -> Self {
        Self { plan, ..Self::default() }
    }

    /// One of `count` answers, of which there is at least one.
    pub fn choose(&mut self, site: Site, question: Question, count: usize) -> usize {
        let site = site.then(question);
        let answer = self.given.entry(site).or_insert_with(|| {
            if count > 1 {
                self.asked.push((site, count));
            }
            let usual = question.by_style()[self.plan.style];
            self.plan.answers.get(&site).copied().unwrap_or(usual)
        });
        (*answer).min(count - 1)
    }
}
