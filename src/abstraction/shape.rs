//! Shapes: what is known of a value, as formulas in the rules' variables.

use std::rc::Rc;
use std::sync::Arc;

use super::layout::{Bindings, ClosureLayout, Container, Layout};
use super::walk::Walker;
use crate::algebra::{Condition, Size, Sort};
use crate::rewriting::{Purpose, Step};
use crate::syntax::tree::{DefinitionId, LambdaId, Member, Unknown};

#[derive(Clone, Debug)]
pub(super) enum Shape<'p> {
    /// There is no value: the expression does not return.
    Never,
    Opaque,
    Int(Size),
    /// `None` if sizes do not decide it.
    Bool(Option<Condition>),
    Tuple(Rc<[Shape<'p>]>),
    Sized(Container, Size, Inner),
    /// A known constructor of a type that is not measured.
    Constructed(Member, Rc<Shape<'p>>),
    Closure(Rc<Closure<'p>>),
    Extern(DefinitionId),
    /// A function argument of the function being reported.
    Foreign,
    /// A standard or unseen value, which may be a function.
    Named(&'p Unknown),
}

#[derive(Clone, Debug)]
pub(super) struct Closure<'p> {
    pub lambda: LambdaId,
    pub bindings: Bindings,
    pub captured: Rc<[Shape<'p>]>,
    pub given: Vec<Option<Shape<'p>>>,
}

/// The elements of a container, described together in the present view.
#[derive(Clone, PartialEq, Debug)]
pub(super) enum Inner {
    /// There are none.
    Never,
    Opaque,
    Tuple(Rc<[Inner]>),
    Sized(Rc<Extent>),
}

/// The two ends differ only in a view with ranges.
#[derive(Clone, PartialEq, Debug)]
pub(super) struct Extent {
    pub container: Container,
    pub low: Size,
    pub high: Size,
    pub inner: Inner,
}

/// Functions nested deeper than this in an argument are forgotten, so that specialisation ends.
const CLOSURE_DEPTH: usize = 4;
const SHAPE_DEPTH: usize = 8;

pub(super) fn is_filled(size: &Size) -> Condition {
    Condition::at_least(size, &1.into())
}

impl Inner {
    pub fn sized(container: Container, low: Size, high: Size, inner: Inner) -> Self {
        Self::Sized(Rc::new(Extent { container, low, high, inner }))
    }

    pub fn part(&self, place: usize, width: usize) -> Self {
        match self {
            Self::Tuple(parts) if parts.len() == width => parts[place].clone(),
            Self::Never => Self::Never,
            _ => Self::Opaque,
        }
    }

    fn layout(&self) -> Layout {
        match self {
            Self::Never | Self::Opaque => Layout::Opaque,
            Self::Tuple(parts) => Layout::tuple(parts.iter().map(Self::layout).collect()),
            Self::Sized(extent) => Layout::sized(extent.container, &extent.inner.layout()),
        }
    }
}

impl<'p> Shape<'p> {
    pub fn sized(container: Container, size: Size, inner: Inner) -> Self {
        let inner = if size.is_zero() { Inner::Never } else { inner };
        Self::Sized(container, size, inner)
    }

    pub fn part(&self, place: usize, width: usize) -> Self {
        match self {
            Self::Tuple(parts) if parts.len() == width => parts[place].clone(),
            Self::Never => Self::Never,
            _ => Self::Opaque,
        }
    }

    /// As the only element of a container.
    pub fn as_element(&self) -> Inner {
        self.as_element_within(SHAPE_DEPTH)
    }

    fn as_element_within(&self, depth: usize) -> Inner {
        match self {
            Self::Never => Inner::Never,
            Self::Sized(Container::Option, _, Inner::Opaque) => Inner::Opaque,
            Self::Sized(container, size, inner) => {
                Inner::sized(*container, size.clone(), size.clone(), inner.clone())
            }
            Self::Tuple(parts) if depth > 4 => {
                let parts: Rc<[Inner]> =
                    parts.iter().map(|part| part.as_element_within(depth - 1)).collect();
                if parts.iter().all(|part| *part == Inner::Opaque) {
                    Inner::Opaque
                } else {
                    Inner::Tuple(parts)
                }
            }
            _ => Inner::Opaque,
        }
    }

    /// The layout that keeps what this shape knows.
    pub fn layout(&self) -> Layout {
        self.layout_within(CLOSURE_DEPTH)
    }

    fn layout_within(&self, depth: usize) -> Layout {
        match self {
            Self::Int(_) => Layout::Int,
            Self::Bool(Some(_)) => Layout::Bool,
            Self::Foreign => Layout::Function,
            Self::Named(unknown) if unknown.is_harmless() && unknown.arity() > 0 => {
                Layout::Function
            }
            Self::Sized(container, _, inner) => Layout::sized(*container, &inner.layout()),
            Self::Tuple(parts) if depth > 0 => {
                Layout::tuple(parts.iter().map(|part| part.layout_within(depth - 1)).collect())
            }
            Self::Closure(closure) if depth > 0 => Layout::Closure(Arc::new(ClosureLayout {
                lambda: closure.lambda,
                bindings: closure.bindings.clone(),
                captured: closure
                    .captured
                    .iter()
                    .map(|shape| shape.layout_within(depth - 1))
                    .collect(),
                given: closure
                    .given
                    .iter()
                    .map(|given| given.as_ref().map(|shape| shape.layout_within(depth - 1)))
                    .collect(),
            })),
            _ => Layout::Opaque,
        }
    }

    /// The layout in which this is passed for a parameter of the given layout.
    pub fn passed_as(&self, declared: &Layout) -> Layout {
        match (declared, self) {
            (Layout::Function, Self::Closure(_) | Self::Foreign | Self::Named(_)) => self.layout(),
            (Layout::Function, _) | (Layout::Bool, Self::Opaque | Self::Bool(None)) => {
                Layout::Opaque
            }
            (Layout::Tuple(parts), _) => Layout::tuple(
                parts
                    .iter()
                    .enumerate()
                    .map(|(place, it)| self.part(place, parts.len()).passed_as(it))
                    .collect(),
            ),
            _ => declared.clone(),
        }
    }

    /// Whether calling something with this could run the program's own code.
    pub fn holds_code(&self) -> bool {
        self.layout().holds(&|part| matches!(part, Layout::Closure(_) | Layout::Function))
    }
}

/// Which way a shape crosses between two functions' rules.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Crossing {
    /// The inner sizes of an empty container are zero.
    Argument,
    /// They are blank.
    Result,
}

impl<'p> Walker<'_, 'p> {
    /// The shape whose slots are the next `sizes`.
    pub(super) fn assemble(
        &mut self,
        layout: &Layout,
        sizes: &mut dyn Iterator<Item = Size>,
    ) -> Shape<'p> {
        match layout {
            Layout::Opaque => Shape::Opaque,
            Layout::Function => Shape::Foreign,
            Layout::Int => Shape::Int(sizes.next().unwrap_or_default()),
            Layout::Bool => Shape::Bool(sizes.next().as_ref().map(is_filled)),
            Layout::Tuple(parts) => {
                Shape::Tuple(parts.iter().map(|part| self.assemble(part, sizes)).collect())
            }
            Layout::Sized(container, element) => {
                self.meets.trees |= matches!(container, Container::Tree(_));
                Shape::Sized(
                    *container,
                    sizes.next().unwrap_or_default(),
                    self.assemble_inner(element, sizes),
                )
            }
            Layout::Closure(closure) => Shape::Closure(Rc::new(Closure {
                lambda: closure.lambda,
                bindings: closure.bindings.clone(),
                captured: closure.captured.iter().map(|part| self.assemble(part, sizes)).collect(),
                given: closure
                    .given
                    .iter()
                    .map(|given| given.as_ref().map(|part| self.assemble(part, sizes)))
                    .collect(),
            })),
        }
    }

    fn assemble_inner(&mut self, layout: &Layout, sizes: &mut dyn Iterator<Item = Size>) -> Inner {
        match layout {
            Layout::Tuple(parts) => {
                Inner::Tuple(parts.iter().map(|part| self.assemble_inner(part, sizes)).collect())
            }
            Layout::Sized(container, element) => {
                self.meets.nested_lists = true;
                let low = sizes.next().unwrap_or_default();
                let high = if self.view.has_ranges() {
                    sizes.next().unwrap_or_default()
                } else {
                    low.clone()
                };
                Inner::sized(*container, low, high, self.assemble_inner(element, sizes))
            }
            _ => Inner::Opaque,
        }
    }

    /// Adds the shape's value for each slot of the layout. What the shape does not know is picked freely.
    pub(super) fn flatten(
        &mut self,
        shape: &Shape<'p>,
        layout: &Layout,
        crossing: Crossing,
        sizes: &mut Vec<Size>,
    ) {
        match (layout, shape) {
            (Layout::Opaque | Layout::Function, _) => {}
            (Layout::Int | Layout::Bool, _) => {
                sizes.push(self.integer(shape).unwrap_or_else(|| self.unknown(Sort::Integer)))
            }
            (Layout::Tuple(parts), _) => {
                parts.iter().enumerate().for_each(|(place, part)| {
                    self.flatten(&shape.part(place, parts.len()), part, crossing, sizes)
                });
            }
            (Layout::Sized(container, element), _) => {
                let (size, inner) = self.contents(shape, *container);
                sizes.push(size.clone());
                self.flatten_inner(&inner, element, &is_filled(&size), crossing, sizes);
            }
            (Layout::Closure(layout), Shape::Closure(closure)) => {
                let shapes = closure.captured.iter().chain(closure.given.iter().flatten());
                shapes
                    .zip(layout.captured.iter().chain(layout.given.iter().flatten()))
                    .for_each(|(shape, part)| self.flatten(shape, part, crossing, sizes));
            }
            (Layout::Closure(_), _) => {}
        }
    }

    /// The size and elements of a value that is a container of this kind.
    pub(super) fn contents(&mut self, shape: &Shape<'p>, container: Container) -> (Size, Inner) {
        match shape {
            Shape::Sized(own, size, inner) if *own == container => (size.clone(), inner.clone()),
            Shape::Never => (Size::ZERO, Inner::Never),
            _ if container == Container::Option => (self.pick(Size::ZERO, 1.into()), Inner::Opaque),
            _ => (self.unknown(Sort::Natural), Inner::Opaque),
        }
    }

    fn flatten_inner(
        &mut self,
        inner: &Inner,
        layout: &Layout,
        filled: &Condition,
        crossing: Crossing,
        sizes: &mut Vec<Size>,
    ) {
        let (container, element) = match layout {
            Layout::Sized(container, element) => (*container, element),
            Layout::Tuple(parts) => {
                return parts.iter().enumerate().for_each(|(place, part)| {
                    self.flatten_inner(
                        &inner.part(place, parts.len()),
                        part,
                        filled,
                        crossing,
                        sizes,
                    )
                });
            }
            _ => return,
        };
        self.meets.nested_lists = true;
        let (low, high, deeper) = match inner {
            Inner::Sized(extent) if extent.container == container => {
                (extent.low.clone(), extent.high.clone(), extent.inner.clone())
            }
            _ if *inner == Inner::Never || *filled == Condition::FALSE => {
                (Size::ZERO, Size::ZERO, Inner::Never)
            }
            _ => {
                if !self.view.has_ranges() && !self.view.has_totals() {
                    self.steps.push(Step::Assert(filled.not(), Purpose::Rectangular));
                }
                (Size::ZERO, self.unknown(Sort::Natural), Inner::Opaque)
            }
        };
        let guarded = |size: &Size| match crossing {
            _ if self.view.has_totals() => size.clone(),
            Crossing::Argument if size.sort() == Sort::Natural => size.clone(),
            Crossing::Argument if self.view.has_ranges() => {
                Size::choose(filled.clone(), size.greater(&Size::ZERO), Size::ZERO)
            }
            Crossing::Argument => Size::choose(filled.clone(), size.clone(), Size::ZERO),
            Crossing::Result => Size::choose(filled.clone(), size.clone(), Size::blank()),
        };
        sizes.extend(self.view.has_ranges().then(|| guarded(&low)));
        sizes.push(guarded(&high));
        self.flatten_inner(
            &deeper,
            element,
            &filled.clone().and(is_filled(&high)),
            crossing,
            sizes,
        );
    }
}
