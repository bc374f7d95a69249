//! Layouts: values reduced to the places where they have sizes, code or state.

use std::sync::Arc;

use super::bulk::Bulk;
use crate::algebra::Sort;
use crate::core::Constructor;
use crate::measure::{Measure, Path, PathStep, Quantity};
use crate::rewriting::Role;
use crate::syntax::tree::{Container, LambdaId, Name, Outside, SPARE_BUCKETS, TypeId};
use crate::typing::Type;

/// How the lists inside a list are described, and how a tree is measured. Each view is sound by
/// itself; they differ in what they can say.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum View {
    /// One length for all, as in the paper. The rules assert that there is one.
    Matrix,
    /// A lower and an upper bound on the lengths.
    Ranges,
    /// As `Ranges`, but so that the rules can refute a claim: no callee is known by its type alone,
    /// and the length of a row among unequal ones is unknown.
    Literal,
    /// The sum of the lengths.
    Totals,
    /// As `Totals`, with trees measured by height instead of nodes.
    Heights,
    /// As `Totals`, with any nested data measured by all its constructors, cells and characters.
    Parts,
}

impl View {
    pub fn has_ranges(self) -> bool {
        matches!(self, Self::Ranges | Self::Literal)
    }

    pub fn has_totals(self) -> bool {
        matches!(self, Self::Totals | Self::Heights | Self::Parts)
    }
}

/// Which sizes describe a value: `int list list` may be a length and the total of the inner
/// lengths. A type's layout has *open* places, which a value's layout fills in.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Layout {
    Opaque,
    Int,
    /// An integer that is not negative.
    Natural,
    Bool,
    /// Also a record.
    Tuple(Vec<Layout>),
    Sized(Container, Box<Layout>),
    /// Open: a function or a first-class module.
    Function,
    /// Open: a type that is not known.
    Hidden,
    /// Open: a mutable field.
    Mutable(Name, Box<Layout>),
    /// Open: any of these constructors. A reported function's own rules take it as it is, with a
    /// number for the constructor.
    Variant(TypeId, Arc<[(Constructor, Layout)]>),
    Constructed(Constructor, Box<Layout>),
    Outside(Outside),
    Closure(Arc<ClosureLayout>),
    /// Elements that are any of these functions, which capture no sizes.
    Code(Arc<[Layout]>),
    /// A mutable field that is met for the first time.
    Cell(Arc<CellLayout>),
    /// A mutable field that was met before, by its number in the order of meeting.
    Again(usize),
    /// A function that recursion has built from these kinds of closure.
    Family(Arc<[Layout]>),
    /// Inside a family's member, a function of the same family.
    Relative,
    /// Only among bindings: the layout of a type whose values may be compared, with their bulk.
    Compared(Box<Layout>, Arc<Bulk>),
}

/// The layouts of type variables, sorted. Nothing is known of one that is not listed.
pub(crate) type Bindings = Arc<Vec<(Type, Layout)>>;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct ClosureLayout {
    pub lambda: LambdaId,
    pub bindings: Bindings,
    pub captured: Vec<Layout>,
    /// The arguments that it has been given, by parameter.
    pub given: Vec<Option<Layout>>,
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct CellLayout {
    pub field: Name,
    /// What its type allows.
    pub declared: Layout,
    pub content: Layout,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum End {
    Only,
    Low,
    High,
}

/// One number in the description of a value.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub path: Path,
    pub measure: Measure,
    pub end: End,
    /// How many containers it lies in.
    pub depth: usize,
    /// For a truth value or a constructor's number, which is not reported, the most that it can be.
    pub flag: Option<i64>,
    /// No path of the report leads to it.
    pub is_hidden: bool,
    /// It lies in a mutable field.
    pub is_mutable: bool,
    /// It is the length of a list or the size of a tree, and not of a string, array or container.
    pub is_structural: bool,
    pub sort: Sort,
    pub role: Role,
}

impl Slot {
    pub fn quantity(&self) -> Quantity {
        Quantity::Size(self.path.to_string(), self.measure)
    }

    pub fn is_public(&self) -> bool {
        self.flag.is_none() && !self.is_hidden
    }
}

impl Layout {
    pub(super) fn tuple(parts: Vec<Self>) -> Self {
        if parts.iter().all(|part| *part == Self::Opaque) {
            Self::Opaque
        } else {
            Self::Tuple(parts)
        }
    }

    pub(super) fn sized(container: Container, element: Self) -> Self {
        Self::Sized(container, Box::new(element))
    }

    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Tuple(parts) => parts.iter().collect(),
            Self::Sized(_, inner) | Self::Mutable(_, inner) | Self::Constructed(_, inner) => {
                vec![inner]
            }
            Self::Variant(_, cases) => cases.iter().map(|case| &case.1).collect(),
            Self::Closure(closure) => {
                closure.captured.iter().chain(closure.given.iter().flatten()).collect()
            }
            Self::Code(members) | Self::Family(members) => members.iter().collect(),
            Self::Cell(cell) => vec![&cell.content],
            Self::Opaque
            | Self::Int
            | Self::Natural
            | Self::Bool
            | Self::Function
            | Self::Hidden
            | Self::Outside(_)
            | Self::Again(_)
            | Self::Relative
            | Self::Compared(..) => Vec::new(),
        }
    }

    /// The same layout with each part changed.
    pub(super) fn map(&self, change: &mut dyn FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Tuple(parts) => Self::tuple(parts.iter().map(change).collect()),
            Self::Sized(container, inner) => Self::sized(*container, change(inner)),
            Self::Mutable(field, inner) => Self::Mutable(field.clone(), Box::new(change(inner))),
            Self::Constructed(constructor, inner) => {
                Self::Constructed(constructor.clone(), Box::new(change(inner)))
            }
            Self::Variant(id, cases) => Self::Variant(
                *id,
                cases
                    .iter()
                    .map(|(constructor, inner)| (constructor.clone(), change(inner)))
                    .collect(),
            ),
            Self::Closure(closure) => Self::Closure(Arc::new(ClosureLayout {
                lambda: closure.lambda,
                bindings: closure.bindings.clone(),
                captured: closure.captured.iter().map(&mut *change).collect(),
                given: closure
                    .given
                    .iter()
                    .map(|argument| argument.as_ref().map(&mut *change))
                    .collect(),
            })),
            Self::Cell(cell) => Self::Cell(Arc::new(CellLayout {
                content: change(&cell.content),
                ..CellLayout::clone(cell)
            })),
            _ => self.clone(),
        }
    }

    pub fn holds(&self, wanted: &dyn Fn(&Self) -> bool) -> bool {
        wanted(self) || self.parts().into_iter().any(|part| part.holds(wanted))
    }

    pub(super) fn is_open(&self) -> bool {
        self.holds(&|part| {
            matches!(part, Self::Function | Self::Hidden | Self::Mutable(..) | Self::Variant(..))
        })
    }

    pub(super) fn has_cells(&self) -> bool {
        self.holds(&|part| matches!(part, Self::Cell(_) | Self::Again(_)))
    }

    fn is_spare_buckets(&self) -> bool {
        match self {
            Self::Cell(cell) => *cell.field == *SPARE_BUCKETS,
            Self::Mutable(field, _) => **field == *SPARE_BUCKETS,
            _ => false,
        }
    }

    /// Whether an array in it has elements that are followed.
    pub(super) fn has_rows(&self) -> bool {
        self.holds(
            &|part| matches!(part, Self::Sized(Container::Array, element) if **element != Self::Opaque),
        )
    }

    pub(super) fn without(&self, unwanted: &dyn Fn(&Self) -> bool) -> Self {
        if unwanted(self) { Self::Opaque } else { self.map(&mut |part| part.without(unwanted)) }
    }

    /// Whether both are the same constructor, function or field.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Tuple(a), Self::Tuple(b)) => a.len() == b.len(),
            (Self::Sized(a, _), Self::Sized(b, _)) => a == b,
            (Self::Constructed(a, _), Self::Constructed(b, _)) => a == b,
            (Self::Cell(a), Self::Cell(b)) => a.field == b.field && a.declared == b.declared,
            (Self::Closure(a), Self::Closure(b)) => {
                a.lambda == b.lambda
                    && a.bindings == b.bindings
                    && a.given.iter().map(Option::is_some).eq(b.given.iter().map(Option::is_some))
            }
            _ => self == other,
        }
    }

    /// The layout that describes the values of both, if they differ only in how much is known. With
    /// `force`, other differences are forgotten, unless they are between fields.
    pub(super) fn join(&self, other: &Self, force: bool) -> Option<Self> {
        match (self, other) {
            _ if self == other => Some(self.clone()),
            (Self::Int | Self::Natural, Self::Int | Self::Natural) => Some(Self::Int),
            (Self::Code(a), Self::Code(b)) => Some(Self::code(a.iter().chain(b.iter()))),
            (Self::Family(_), Self::Family(_) | Self::Closure(_) | Self::Outside(_))
            | (Self::Closure(_) | Self::Outside(_), Self::Family(_))
                if let Some(both) = Self::family(&[self, other]) =>
            {
                Some(both)
            }
            _ if self.is_like(other) => {
                let joined: Option<Vec<_>> = self
                    .parts()
                    .into_iter()
                    .zip(other.parts())
                    .map(|(a, b)| a.join(b, force))
                    .collect();
                let mut joined = joined?.into_iter();
                Some(self.map(&mut |_| joined.next().unwrap_or(Self::Opaque)))
            }
            _ if self.has_cells() || other.has_cells() => None,
            (
                Self::Closure(_) | Self::Constructed(..) | Self::Outside(_),
                Self::Closure(_) | Self::Constructed(..),
            )
            | (Self::Closure(_) | Self::Constructed(..), Self::Outside(_))
                if !force =>
            {
                None
            }
            _ => Some(Self::Opaque),
        }
    }

    pub(super) fn code<'l>(members: impl Iterator<Item = &'l Self>) -> Self {
        let mut distinct: Vec<Self> = Vec::new();
        for member in members {
            if !distinct.contains(member) {
                distinct.push(member.clone());
            }
        }
        if distinct.len() > crate::limits::ALTERNATIVES {
            Self::Opaque
        } else {
            Self::Code(distinct.into())
        }
    }

    /// Adds its slots: outer before inner, left to right.
    pub fn add_slots(&self, path: Path, view: View, slots: &mut Vec<Slot>) {
        let measure = Measure::Value;
        let end = End::Only;
        let sort = Sort::Natural;
        let role = Role::Value;
        let around = Slot {
            path,
            measure,
            end,
            depth: 0,
            flag: None,
            is_hidden: false,
            is_mutable: false,
            is_structural: true,
            sort,
            role,
        };
        self.add_slots_in(around, view, slots);
    }

    /// Adds the slots below a path. Each is a copy of `around` with its own path and measure.
    fn add_slots_in(&self, around: Slot, view: View, slots: &mut Vec<Slot>) {
        let below = |step: PathStep| Slot { path: around.path.then(step), ..around.clone() };
        match self {
            Self::Int => slots.push(Slot { sort: Sort::Integer, ..around }),
            Self::Natural => slots.push(around),
            Self::Bool => slots.push(Slot { flag: Some(1), ..around }),
            Self::Sized(container, element) => {
                let is_inner = around.depth > 0;
                let measure = match container {
                    Container::Tree(_) if view == View::Heights => Measure::Height,
                    Container::Tree(_) if view == View::Parts => Measure::Size,
                    _ if is_inner && view.has_totals() => Measure::Total,
                    Container::Tree(_) => Measure::Nodes,
                    _ => Measure::Length,
                };
                let is_option = *container == Container::Option;
                // `total` is defined for sequences alone.
                let is_hidden = around.is_hidden
                    || is_inner
                        && (is_option
                            || view.has_totals() && matches!(container, Container::Tree(_)));
                let is_structural = around.is_structural
                    && !matches!(container, Container::Array | Container::Text);
                let own = Slot {
                    measure,
                    is_hidden,
                    is_structural,
                    flag: (is_option && !is_inner).then_some(1),
                    ..around.clone()
                };
                if !is_inner || view.has_totals() {
                    slots.push(own);
                } else if view.has_ranges() {
                    slots.push(Slot { end: End::Low, role: Role::Floor, ..own.clone() });
                    slots.push(Slot { end: End::High, role: Role::Ceiling, ..own });
                } else {
                    slots.push(Slot { role: Role::Partial, ..own });
                }
                let inner = Slot {
                    depth: around.depth + 1,
                    is_hidden: around.is_hidden || is_option,
                    is_structural,
                    ..below(PathStep::Elements)
                };
                element.add_slots_in(inner, view, slots);
            }
            Self::Variant(_, cases) => {
                if around.path.is_argument() {
                    slots.push(Slot { flag: Some(cases.len() as i64 - 1), ..around.clone() });
                }
                for (constructor, payload) in cases.iter() {
                    let inner = Slot {
                        role: Role::Partial,
                        is_structural: false,
                        ..below(PathStep::Payload(constructor.name.clone()))
                    };
                    payload.add_slots_in(inner, view, slots);
                }
            }
            Self::Constructed(constructor, payload) => payload.add_slots_in(
                below(PathStep::Payload(constructor.name.clone())),
                view,
                slots,
            ),
            // A reference or a container is measured as its content.
            Self::Tuple(parts) if matches!(parts[..], [Self::Cell(_) | Self::Mutable(..)]) => {
                parts[0].add_slots_in(around, view, slots)
            }
            Self::Tuple(parts)
                if let [bindings, spare] = &parts[..]
                    && spare.is_spare_buckets() =>
            {
                bindings.add_slots_in(around.clone(), view, slots);
                spare.add_slots_in(Slot { is_hidden: true, ..around }, view, slots);
            }
            Self::Tuple(parts) => {
                for (place, part) in
                    parts.iter().enumerate().filter(|(_, part)| **part != Self::Opaque)
                {
                    part.add_slots_in(below(PathStep::Part(place)), view, slots);
                }
            }
            Self::Cell(_) | Self::Mutable(..) => {
                self.parts()[0].add_slots_in(
                    Slot { is_mutable: true, is_structural: false, ..around },
                    view,
                    slots,
                );
            }
            Self::Closure(_) => {
                for part in self.parts() {
                    part.add_slots_in(Slot { is_hidden: true, ..around.clone() }, view, slots);
                }
            }
            Self::Family(members) => {
                for list in counted_members(members).flatten() {
                    list.add_slots_in(Slot { is_hidden: true, ..around.clone() }, view, slots);
                }
            }
            Self::Opaque
            | Self::Relative
            | Self::Function
            | Self::Hidden
            | Self::Outside(_)
            | Self::Code(_)
            | Self::Compared(..)
            | Self::Again(_) => {}
        }
    }
}

/// The one member of a family that needs no count: a function is that one if it has none of the others.
pub(super) fn is_uncounted(members: &[Layout], place: usize) -> bool {
    members.iter().position(|member| {
        !member.parts().iter().any(|part| matches!(part, Layout::Relative | Layout::Sized(..)))
    }) == Some(place)
}

/// The layout of the list of each member that has a count.
pub(super) fn counted_members(members: &[Layout]) -> impl Iterator<Item = Option<Layout>> {
    members.iter().enumerate().map(|(place, member)| {
        (!is_uncounted(members, place))
            .then(|| Layout::sized(Container::List, member.member_elements()))
    })
}
