//! Shapes: what is known of a value, as formulas in the rules' variables.

use std::sync::Arc;

use super::layout::{Bindings, Layout};
use crate::algebra::{Condition, Size};
use crate::core::Constructor;
use crate::syntax::tree::{Container, DefinitionId, LambdaId, Outside};

/// A mutable field's place in the store.
pub(super) type CellId = usize;

#[derive(Clone, PartialEq, Debug)]
pub(super) enum Shape {
    /// There is no such value.
    Never,
    Opaque,
    Int(Size),
    /// `None` if sizes do not decide it.
    Bool(Option<Condition>),
    Tuple(Arc<[Shape]>),
    Sized(Container, Size, Inner),
    /// A known constructor of a type that is not measured.
    Constructed(Constructor, Arc<Shape>),
    /// One of several constructors, functions or fields. The size is the number of the one that it
    /// is.
    Cases(Size, Arc<[Shape]>),
    Closure(Arc<Closure>),
    /// A function built from these kinds of closure: for each, how many there are and what they hold.
    Family(Arc<[Layout]>, Arc<[(Size, Inner)]>),
    Extern(DefinitionId),
    /// A value from outside, in which there is none of the program's code.
    Outside(Outside),
    Cell(CellId),
}

#[derive(Clone, PartialEq, Debug)]
pub(super) struct Closure {
    pub lambda: LambdaId,
    pub bindings: Bindings,
    pub captured: Arc<[Shape]>,
    /// One for each parameter.
    pub given: Vec<Option<Shape>>,
}

/// The elements of a container, described together in the present view.
#[derive(Clone, PartialEq, Debug)]
pub(super) enum Inner {
    /// There are none.
    Never,
    Opaque,
    Tuple(Arc<[Inner]>),
    Sized(Arc<Extent>),
    /// Each is one of these functions, or is from outside.
    Code(Arc<[Layout]>),
}

/// The two ends differ only in a view with ranges.
#[derive(Clone, PartialEq, Debug)]
pub(super) struct Extent {
    pub container: Container,
    pub low: Size,
    pub high: Size,
    pub inner: Inner,
}

pub(super) fn is_filled(size: &Size) -> Condition {
    Condition::at_least(size, &1.into())
}

impl Inner {
    pub fn sized(container: Container, low: Size, high: Size, inner: Inner) -> Self {
        Self::Sized(Arc::new(Extent { container, low, high, inner }))
    }

    pub fn outside(outside: &Outside) -> Self {
        Self::Code([Layout::Outside(outside.clone())].into())
    }

    /// The elements' own elements or parts, where nothing says what they are.
    pub fn inside(&self) -> Self {
        match self {
            Self::Never => Self::Never,
            Self::Code(members)
                if members.iter().all(|member| matches!(member, Layout::Outside(_))) =>
            {
                self.clone()
            }
            _ => Self::Opaque,
        }
    }

    pub fn part(&self, place: usize, width: usize) -> Self {
        match self {
            Self::Tuple(parts) if parts.len() == width => parts[place].clone(),
            _ => self.inside(),
        }
    }

    pub fn layout(&self) -> Layout {
        match self {
            Self::Never | Self::Opaque => Layout::Opaque,
            Self::Tuple(parts) => Layout::tuple(parts.iter().map(Self::layout).collect()),
            Self::Sized(extent) => Layout::sized(extent.container, extent.inner.layout()),
            Self::Code(members) => Layout::Code(members.clone()),
        }
    }

    /// The same with each total changed.
    pub fn map_totals(&self, change: &dyn Fn(&Size) -> Size) -> Self {
        match self {
            Self::Tuple(parts) => {
                Self::Tuple(parts.iter().map(|part| part.map_totals(change)).collect())
            }
            Self::Sized(extent) => Self::sized(
                extent.container,
                change(&extent.low),
                change(&extent.high),
                extent.inner.map_totals(change),
            ),
            _ => self.clone(),
        }
    }

    fn has_variables(&self) -> bool {
        match self {
            Self::Tuple(parts) => parts.iter().any(Self::has_variables),
            Self::Sized(extent) => {
                extent.low.as_constant().is_none()
                    || extent.high.as_constant().is_none()
                    || extent.inner.has_variables()
            }
            _ => false,
        }
    }
}

impl Shape {
    pub fn sized(container: Container, size: Size, inner: Inner) -> Self {
        let inner = if size.is_zero() { Inner::Never } else { inner };
        Self::Sized(container, size, inner)
    }

    pub fn text(length: Size) -> Self {
        Self::Sized(Container::Text, length, Inner::Opaque)
    }

    /// The values directly inside it, apart from elements and the contents of fields.
    pub fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Tuple(parts) | Self::Cases(_, parts) => parts.iter().collect(),
            Self::Constructed(_, payload) => vec![payload],
            Self::Closure(closure) => {
                closure.captured.iter().chain(closure.given.iter().flatten()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The same with each of its parts changed.
    pub fn map(&self, change: &mut dyn FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Tuple(parts) => Self::Tuple(parts.iter().map(change).collect()),
            Self::Cases(tag, cases) => Self::Cases(tag.clone(), cases.iter().map(change).collect()),
            Self::Constructed(constructor, payload) => {
                Self::Constructed(constructor.clone(), Arc::new(change(payload)))
            }
            Self::Closure(closure) => Self::Closure(Arc::new(Closure {
                lambda: closure.lambda,
                bindings: closure.bindings.clone(),
                captured: closure.captured.iter().map(&mut *change).collect(),
                given: closure
                    .given
                    .iter()
                    .map(|argument| argument.as_ref().map(&mut *change))
                    .collect(),
            })),
            _ => self.clone(),
        }
    }

    /// Whether it has more than so many parts, counted as a tree. Sharing can make that number huge.
    pub fn is_larger_than(&self, limit: usize) -> bool {
        let mut pending = vec![self];
        let mut count = 0;
        while let Some(next) = pending.pop() {
            count += 1;
            if count > limit {
                return true;
            }
            pending.extend(next.parts());
        }
        false
    }

    pub fn holds(&self, wanted: &dyn Fn(&Self) -> bool) -> bool {
        wanted(self) || self.parts().into_iter().any(|part| part.holds(wanted))
    }

    pub fn has_variables(&self) -> bool {
        self.holds(&|shape| match shape {
            Self::Int(size) | Self::Cases(size, _) => size.as_constant().is_none(),
            Self::Family(..) => true,
            Self::Bool(condition) => !matches!(condition, None | Some(Condition::Constant(_))),
            Self::Sized(_, size, inner) => size.as_constant().is_none() || inner.has_variables(),
            _ => false,
        })
    }

    /// Whether both are the same constructor, function or field, whatever is in them.
    pub fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Constructed(a, _), Self::Constructed(b, _)) => a == b,
            (Self::Closure(a), Self::Closure(b)) => {
                a.lambda == b.lambda
                    && a.bindings == b.bindings
                    && a.given.iter().map(Option::is_some).eq(b.given.iter().map(Option::is_some))
            }
            _ => self == other,
        }
    }
}
