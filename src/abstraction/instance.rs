//! Instances: a function at one description of its arguments, and the ways in which it can end.

use super::context::SlotRelation;
use super::declared::Perspective;
use super::layout::{Bindings, End, Layout, Slot, View};
use super::state::Disturbance;
use crate::core::Constructor;
use crate::measure::{Path, Root};
use crate::syntax::tree::{Container, DefinitionId, LambdaId, TypeDeclaration};

pub(super) type InstanceId = usize;

/// The code that an instance's rules describe.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Code {
    Lambda(LambdaId),
    Extern(DefinitionId),
    /// A definition applied to all the arguments that it takes, with one outcome for all that it returns.
    Reported(DefinitionId),
}

/// The exceptions that the handlers around a call may catch.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Caught {
    These(Vec<Constructor>),
    Everything,
}

impl Default for Caught {
    fn default() -> Self {
        Self::These(Vec::new())
    }
}

impl Caught {
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::These(all) if all.is_empty())
    }

    pub(super) fn add(&mut self, constructor: &Constructor) {
        if let Self::These(all) = self
            && !all.contains(constructor)
        {
            all.push(constructor.clone());
            all.sort_by(|a, b| (a.member, &a.name).cmp(&(b.member, &b.name)));
        }
    }

    /// `None` is an exception that is not known.
    pub fn may_catch(
        &self,
        raised: Option<&Constructor>,
        declarations: &[TypeDeclaration],
    ) -> bool {
        match self {
            Self::Everything => true,
            Self::These(all) => all.iter().any(|own| {
                raised.is_none_or(|exception| exception.is(own, declarations) != Some(false))
            }),
        }
    }
}

/// How the arguments of a call are described.
#[derive(Clone, PartialEq, Eq, Hash, Debug, Default)]
pub(crate) struct Arguments {
    /// What the function captured, and then its parameters.
    pub layouts: Vec<Layout>,
    /// For each mutable field among them, whether other code may reach it.
    pub shared: Vec<bool>,
    /// One of the program's functions may be hidden in them.
    pub has_lost_code: bool,
    /// For each slot; empty if nothing is known of any.
    pub context: Vec<SlotRelation>,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Instance {
    pub code: Code,
    pub perspective: Perspective,
    /// If any, its rules are for the runs that raise one of these. Otherwise they are for those that return.
    pub caught: Caught,
    pub bindings: Bindings,
    /// How many of the arguments are captured values.
    pub captured: usize,
    pub arguments: Arguments,
    /// The layout of its result's type.
    pub result: Layout,
}

impl Instance {
    pub fn view(&self) -> View {
        self.perspective.view
    }

    /// The value of each slot of its arguments, in terms of the rules' parameters.
    pub fn sizes(&self) -> Vec<crate::algebra::Size> {
        let inputs = self.inputs();
        super::context::slots(&self.relations(inputs.len()), inputs.iter().map(|slot| slot.sort))
    }

    pub(super) fn relations(&self, slots: usize) -> Vec<SlotRelation> {
        if self.arguments.context.is_empty() {
            vec![SlotRelation::Free; slots]
        } else {
            self.arguments.context.clone()
        }
    }

    /// The slots of its arguments.
    pub fn inputs(&self) -> Vec<Slot> {
        let mut slots = Vec::new();
        for (place, layout) in self.arguments.layouts.iter().enumerate() {
            let root =
                place.checked_sub(self.captured).map_or(Root::Captured(place), Root::Argument);
            layout.add_slots(Path::from(root), self.perspective.view, &mut slots);
        }
        slots
    }
}

/// One way for a call to end. Each has rules of its own.
#[derive(Clone, PartialEq, Debug)]
pub(crate) struct CallOutcome {
    /// The value or the exception.
    pub value: Layout,
    /// For each mutable field among the arguments, its new content unless it is as it was.
    pub changes: Vec<Option<Layout>>,
    /// For those fields and then the new ones, whether other code may reach them.
    pub shared: Vec<bool>,
    pub(super) disturbance: Disturbance,
}

impl CallOutcome {
    pub(super) fn plain(value: Layout) -> Self {
        Self { value, changes: Vec::new(), shared: Vec::new(), disturbance: Disturbance::default() }
    }

    /// What each of its rules' results measures; the costs come after these.
    pub fn outputs(&self, perspective: Perspective) -> Vec<Slot> {
        let mut slots = Vec::new();
        self.value.add_slots(Path::RESULT, perspective.view, &mut slots);
        let own = slots.len();
        for (place, content) in self.changes.iter().enumerate() {
            if let Some(layout) = content {
                layout.add_slots(Path::from(Root::Field(place)), perspective.view, &mut slots);
            }
        }
        for slot in &mut slots[own..] {
            slot.is_hidden = true;
        }
        slots
    }
}

impl Slot {
    pub(super) fn label(&self) -> String {
        let prefix = match self.end {
            End::Only => "",
            End::Low => "least ",
            End::High => "greatest ",
        };
        format!("{prefix}{}", self.quantity().label())
    }
}

/// What a function or its callees meet or do, as far as that decides which perspectives suit it.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Traits {
    pub has_nested_lists: bool,
    /// A type whose nodes can be counted.
    pub has_trees: bool,
    /// Any recursive type.
    pub has_nested_data: bool,
    /// It follows the elements of an array.
    pub has_rows: bool,
    /// It writes to an array or to bytes.
    pub writes_elements: bool,
    /// It may write to an array whose elements are followed.
    pub writes_rows: bool,
    /// An array whose elements it follows escapes to code that is not followed.
    pub exposes_rows: bool,
    pub calls_outside: bool,
    /// It compares values that have functions in them, which raises.
    pub compares_functions: bool,
    /// It takes a value for one of another type.
    pub casts: bool,
    /// It writes to something that it does not follow.
    pub writes_blindly: bool,
}

impl Traits {
    pub(super) fn add(&mut self, other: Self) {
        self.has_nested_lists |= other.has_nested_lists;
        self.has_trees |= other.has_trees;
        self.has_nested_data |= other.has_nested_data;
        self.has_rows |= other.has_rows;
        self.writes_elements |= other.writes_elements;
        self.writes_rows |= other.writes_rows;
        self.exposes_rows |= other.exposes_rows;
        self.calls_outside |= other.calls_outside;
        self.compares_functions |= other.compares_functions;
        self.casts |= other.casts;
        self.writes_blindly |= other.writes_blindly;
    }

    /// Whether a view after the first may see more.
    pub fn suits(self, view: View) -> bool {
        match view {
            View::Heights => self.has_trees,
            View::Parts => self.has_trees || self.has_nested_data,
            _ => self.has_nested_lists,
        }
    }

    /// Whether the rows that are followed in a call with these arguments may be replaced.
    pub(super) fn may_change_rows(self, arguments: &[Layout]) -> bool {
        let is_sized = |layout: &Layout| matches!(layout, Layout::Sized(..));
        let has_sized_rows = |layout: &Layout| matches!(layout, Layout::Sized(Container::Array, row) if row.holds(&is_sized));
        // The caller holds the arguments too, and so may any code that it passes in.
        let is_exposed =
            self.exposes_rows || arguments.iter().any(|argument| argument.holds(&has_sized_rows));
        self.has_rows && (self.writes_rows || is_exposed && self.calls_outside)
    }

    /// Whether it may write through an unsafe cast, after which even a list may have another
    /// length.
    pub fn may_change_anything(self) -> bool {
        self.casts && (self.writes_blindly || self.writes_elements)
    }
}
