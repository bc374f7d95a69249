//! How a value crosses between two functions' rules: its layout, its sizes in order, and back.

use std::sync::Arc;

use super::layout::{CellLayout, ClosureLayout, Layout, View, counted_members};
use super::shape::{CellId, Closure, Inner, Shape, is_filled};
use super::walker::Walker;
use crate::algebra::{Condition, Size, Sort};
use crate::limits;
use crate::measure::Path;
use crate::rewriting::{Purpose, Step};
use crate::syntax::tree::Container;

/// The mutable fields that have been met, in order.
pub(super) type Numbering = Vec<CellId>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Crossing {
    /// The arguments of a call from outside a recursion. An integer that is not known gets a variable.
    Entry,
    /// Those of a call inside one.
    Recursion,
    Result,
}

/// The sizes of some values, slot by slot.
pub(super) struct Flat {
    pub sizes: Vec<Size>,
    pub cells: Numbering,
    /// In a result the inner sizes of an empty container are blank. In an argument they are zero.
    pub is_result: bool,
}

impl Flat {
    pub fn arguments() -> Self {
        Self { sizes: Vec::new(), cells: Vec::new(), is_result: false }
    }
}

impl Walker<'_, '_> {
    /// The layout that keeps what a shape knows.
    pub(super) fn layout_of(&self, shape: &Shape, cells: &mut Numbering) -> Layout {
        self.passed_within(
            shape,
            &Layout::Hidden,
            Crossing::Recursion,
            cells,
            limits::CLOSURE_DEPTH,
        )
    }

    /// The layout by which a value is passed to or returned from a call, given the `declared`
    /// layout of its type.
    pub(super) fn passed_as(
        &self,
        shape: &Shape,
        declared: &Layout,
        crossing: Crossing,
        cells: &mut Numbering,
    ) -> Layout {
        self.passed_within(shape, declared, crossing, cells, limits::CLOSURE_DEPTH)
    }

    fn passed_within(
        &self,
        shape: &Shape,
        declared: &Layout,
        crossing: Crossing,
        cells: &mut Numbering,
        depth: usize,
    ) -> Layout {
        let below = |part: &Shape, declared: &Layout, cells: &mut Numbering| {
            self.passed_within(part, declared, crossing, cells, depth - 1)
        };
        let is_result = crossing == Crossing::Result;
        match (declared, shape) {
            _ if depth == 0 => Layout::Opaque,
            (Layout::Opaque, _) => Layout::Opaque,
            (Layout::Int, _) if !self.is_ocaml() || crossing == Crossing::Entry => Layout::Int,
            (_, Shape::Int(size))
                if is_result && self.knows(&Condition::at_least(size, &Size::ZERO)) =>
            {
                Layout::Natural
            }
            (_, Shape::Int(_)) => Layout::Int,
            (_, Shape::Bool(Some(_))) if !is_result => Layout::Bool,
            (Layout::Int | Layout::Bool, _) => Layout::Opaque,
            (Layout::Sized(container, element), Shape::Sized(own, _, inner))
                if own == container =>
            {
                Layout::sized(*container, elements_as(inner, element))
            }
            (Layout::Sized(container, element), Shape::Outside(outside)) => {
                Layout::sized(*container, elements_as(&Inner::outside(outside), element))
            }
            (Layout::Sized(container, element), _) => {
                Layout::sized(*container, elements_as(&Inner::Opaque, element))
            }
            (Layout::Tuple(own), Shape::Tuple(parts)) if own.len() == parts.len() => Layout::tuple(
                parts
                    .iter()
                    .zip(own)
                    .map(|(part, declared)| below(part, declared, cells))
                    .collect(),
            ),
            (Layout::Tuple(own), Shape::Opaque | Shape::Never) => Layout::tuple(
                own.iter().map(|part_layout| below(shape, part_layout, cells)).collect(),
            ),
            (_, Shape::Tuple(parts)) => Layout::tuple(
                parts.iter().map(|part| below(part, &Layout::Hidden, cells)).collect(),
            ),
            (_, Shape::Sized(container, _, inner)) => Layout::sized(*container, inner.layout()),
            (_, Shape::Outside(outside)) => Layout::Outside(outside.clone()),
            (_, Shape::Constructed(constructor, payload)) => {
                let own = match declared {
                    Layout::Variant(_, cases) => cases
                        .iter()
                        .find(|case| case.0.name == constructor.name)
                        .map(|case| &case.1),
                    _ => None,
                };
                Layout::Constructed(
                    constructor.clone(),
                    Box::new(below(payload, own.unwrap_or(&Layout::Hidden), cells)),
                )
            }
            (_, Shape::Closure(closure)) => Layout::Closure(Arc::new(ClosureLayout {
                lambda: closure.lambda,
                bindings: closure.bindings.clone(),
                captured: closure
                    .captured
                    .iter()
                    .map(|part| self.captured_as(part, cells, depth - 1))
                    .collect(),
                given: closure
                    .given
                    .iter()
                    .map(|argument| {
                        argument.as_ref().map(|part| self.captured_as(part, cells, depth - 1))
                    })
                    .collect(),
            })),
            (_, Shape::Family(members, _)) => Layout::Family(members.clone()),
            (_, Shape::Cell(id)) => {
                match (cells.iter().position(|known| known == id), self.cell(*id)) {
                    (Some(place), _) => Layout::Again(place),
                    (None, Some(cell)) => {
                        cells.push(*id);
                        let content = self.content_as(*id, crossing, cells, depth - 1);
                        Layout::Cell(Arc::new(CellLayout {
                            field: cell.field.clone(),
                            declared: cell.declared.clone(),
                            content,
                        }))
                    }
                    (None, None) => Layout::Opaque,
                }
            }
            (
                _,
                Shape::Never | Shape::Opaque | Shape::Bool(_) | Shape::Cases(..) | Shape::Extern(_),
            ) => Layout::Opaque,
        }
    }

    fn captured_as(&self, shape: &Shape, cells: &mut Numbering, depth: usize) -> Layout {
        self.passed_within(shape, &Layout::Hidden, Crossing::Recursion, cells, depth)
    }

    pub(super) fn content_as(
        &self,
        id: CellId,
        crossing: Crossing,
        cells: &mut Numbering,
        depth: usize,
    ) -> Layout {
        match self.cell(id) {
            Some(cell)
                if cell.content != Shape::Opaque
                    || crossing == Crossing::Entry && !cell.is_shared =>
            {
                self.passed_within(&cell.content, &cell.declared, crossing, cells, depth)
            }
            _ => Layout::Opaque,
        }
    }

    /// Builds a shape from a layout, taking a size for each slot from `sizes`. New mutable fields
    /// are added to `cells`.
    pub(super) fn assemble(
        &mut self,
        layout: &Layout,
        sizes: &mut dyn Iterator<Item = Size>,
        cells: &mut Numbering,
    ) -> Shape {
        match layout {
            Layout::Opaque
            | Layout::Function
            | Layout::Hidden
            | Layout::Mutable(..)
            | Layout::Code(_)
            | Layout::Compared(..)
            | Layout::Relative => Shape::Opaque,
            Layout::Outside(outside) => Shape::Outside(outside.clone()),
            Layout::Int | Layout::Natural => Shape::Int(sizes.next().unwrap_or_default()),
            Layout::Bool => Shape::Bool(sizes.next().as_ref().map(is_filled)),
            Layout::Tuple(parts) => {
                Shape::Tuple(parts.iter().map(|part| self.assemble(part, sizes, cells)).collect())
            }
            Layout::Sized(container, element) => {
                self.note_container(*container, element);
                Shape::Sized(
                    *container,
                    sizes.next().unwrap_or_default(),
                    self.assemble_inner(element, sizes),
                )
            }
            Layout::Constructed(constructor, payload) => Shape::Constructed(
                constructor.clone(),
                Arc::new(self.assemble(payload, sizes, cells)),
            ),
            Layout::Variant(_, cases) => {
                let tag = sizes.next().unwrap_or_default();
                let case = |(constructor, payload): &(_, Layout)| {
                    Shape::Constructed(
                        Clone::clone(constructor),
                        Arc::new(self.assemble(payload, sizes, cells)),
                    )
                };
                Shape::Cases(tag, cases.iter().map(case).collect())
            }
            Layout::Closure(closure) => Shape::Closure(Arc::new(Closure {
                lambda: closure.lambda,
                bindings: closure.bindings.clone(),
                captured: closure
                    .captured
                    .iter()
                    .map(|part| self.assemble(part, sizes, cells))
                    .collect(),
                given: closure
                    .given
                    .iter()
                    .map(|argument| argument.as_ref().map(|part| self.assemble(part, sizes, cells)))
                    .collect(),
            })),
            Layout::Family(members) => {
                let entry = |list: Option<Layout>| match list
                    .map(|list| self.assemble(&list, sizes, cells))
                {
                    Some(Shape::Sized(_, count, held)) => (count, held),
                    _ => (Size::ZERO, Inner::Never),
                };
                Shape::Family(members.clone(), counted_members(members).map(entry).collect())
            }
            Layout::Cell(cell) => {
                let id = self.allocate(cell.field.clone(), cell.declared.clone(), Shape::Opaque);
                cells.push(id);
                let content = self.assemble(&cell.content, sizes, cells);
                if let Some(own) = self.cell_mut(id) {
                    own.content = content.clone();
                }
                Shape::Cell(id)
            }
            Layout::Again(place) => cells.get(*place).map_or(Shape::Opaque, |&id| Shape::Cell(id)),
        }
    }

    fn note_container(&mut self, container: Container, element: &Layout) {
        self.traits.has_trees |= matches!(container, Container::Tree(_));
        self.traits.has_rows |= container == Container::Array && *element != Layout::Opaque;
    }

    pub(super) fn assemble_inner(
        &mut self,
        layout: &Layout,
        sizes: &mut dyn Iterator<Item = Size>,
    ) -> Inner {
        match layout {
            Layout::Tuple(parts) => {
                Inner::Tuple(parts.iter().map(|part| self.assemble_inner(part, sizes)).collect())
            }
            Layout::Code(members) if members.is_empty() => Inner::Never,
            Layout::Code(members) => Inner::Code(members.clone()),
            Layout::Sized(container, element) => {
                self.traits.has_nested_lists = true;
                self.note_container(*container, element);
                let low = sizes.next().unwrap_or_default();
                let high = if self.view().has_ranges() {
                    sizes.next().unwrap_or_default()
                } else {
                    low.clone()
                };
                Inner::sized(*container, low, high, self.assemble_inner(element, sizes))
            }
            _ => Inner::Opaque,
        }
    }

    /// The inverse of `assemble`: adds a size for each slot of the layout. A size that the shape
    /// does not know becomes an unknown, and a part that has no slot is leaked.
    pub(super) fn flatten(&mut self, shape: &Shape, layout: &Layout, flat: &mut Flat) {
        match (layout, shape) {
            (Layout::Int | Layout::Natural | Layout::Bool, _) => {
                let size =
                    self.integer(shape).unwrap_or_else(|| self.builder.unknown(Sort::Integer));
                flat.sizes.push(size);
            }
            (Layout::Tuple(parts), _) => {
                for (place, layout) in parts.iter().enumerate() {
                    let part = self.part(shape, place, parts.len());
                    self.flatten(&part, layout, flat);
                }
            }
            (Layout::Sized(container, element), _) => {
                let (size, inner) = self.contents(shape, *container);
                self.traits.exposes_rows |= *container == Container::Array
                    && **element == Layout::Opaque
                    && inner.layout() != Layout::Opaque;
                flat.sizes.push(size.clone());
                self.flatten_inner(&inner, element, &is_filled(&size), flat);
            }
            (Layout::Closure(_), Shape::Closure(_))
            | (Layout::Constructed(..), Shape::Constructed(..)) => {
                for (part, layout) in shape.parts().into_iter().zip(layout.parts()) {
                    self.flatten(part, layout, flat);
                }
            }
            (Layout::Family(members), _) => {
                let mut census = vec![(Size::ZERO, Inner::Never); members.len()];
                self.take_census(shape, members, &mut census);
                for ((count, held), list) in census.into_iter().zip(counted_members(members)) {
                    if let Some(list) = &list {
                        self.flatten(
                            &Shape::sized(Container::List, count.clone(), held.clone()),
                            list,
                            flat,
                        );
                    }
                }
            }
            (Layout::Cell(cell), Shape::Cell(id)) => {
                flat.cells.push(*id);
                let content = self.cell(*id).map_or(Shape::Opaque, |own| own.content.clone());
                self.flatten(&content, &cell.content, flat);
            }
            (Layout::Mutable(_, content), _) => {
                let own = self.read(shape);
                self.flatten(&own, content, flat);
            }
            (Layout::Variant(_, cases), _) => {
                for (constructor, payload) in cases.iter() {
                    match shape {
                        Shape::Constructed(own, inner) if own.name == constructor.name => {
                            self.flatten(inner, payload, flat)
                        }
                        Shape::Constructed(..) => {
                            let mut slots = Vec::new();
                            payload.add_slots(Path::RESULT, self.view(), &mut slots);
                            flat.sizes.extend(slots.iter().map(|_| Size::blank()));
                        }
                        _ => self.flatten(&Shape::Opaque, payload, flat),
                    }
                }
            }
            (Layout::Again(_), _) => {}
            _ => self.leak(shape),
        }
    }

    pub(super) fn flatten_inner(
        &mut self,
        inner: &Inner,
        layout: &Layout,
        filled: &Condition,
        flat: &mut Flat,
    ) {
        let (container, element) = match (layout, inner) {
            (Layout::Sized(container, element), _) => (*container, element),
            (Layout::Tuple(parts), _) => {
                if let Inner::Sized(records) = inner
                    && let Some(()) =
                        self.with_fields(records.container, &records.low, |walker, fields| {
                            walker.flatten_inner(fields, layout, filled, flat)
                        })
                {
                    return;
                }
                if !matches!(inner, Inner::Tuple(own) if own.len() == parts.len()) {
                    self.leak_elements(inner);
                }
                for (place, part) in parts.iter().enumerate() {
                    self.flatten_inner(&inner.part(place, parts.len()), part, filled, flat);
                }
                return;
            }
            (Layout::Code(_), _) => return,
            _ => return self.leak_elements(inner),
        };
        self.traits.has_nested_lists = true;
        let (low, high, deeper) = match inner {
            Inner::Sized(extent) if extent.container == container => {
                (extent.low.clone(), extent.high.clone(), extent.inner.clone())
            }
            _ if *inner == Inner::Never || *filled == Condition::FALSE => {
                (Size::ZERO, Size::ZERO, Inner::Never)
            }
            Inner::Tuple(_) if let Some(total) = self.size_of_records(container, inner) => {
                (total.clone(), total, Inner::Opaque)
            }
            _ => {
                self.leak_elements(inner);
                if self.view() == View::Matrix {
                    self.builder.push(Step::Assert(filled.not(), Purpose::Rectangular));
                }
                (Size::ZERO, self.builder.unknown(Sort::Natural), inner.inside())
            }
        };
        let view = self.view();
        let guarded = |size: &Size| match flat.is_result {
            _ if view.has_totals() => size.clone(),
            true => Size::choose(filled.clone(), size.clone(), Size::blank()),
            false if size.sort() == Sort::Natural => size.clone(),
            false if view.has_ranges() => {
                Size::choose(filled.clone(), size.greater(&Size::ZERO), Size::ZERO)
            }
            false => Size::choose(filled.clone(), size.clone(), Size::ZERO),
        };
        let ends = [guarded(&low), guarded(&high)];
        flat.sizes.extend(ends.into_iter().skip(usize::from(!view.has_ranges())));
        self.flatten_inner(&deeper, element, &filled.clone().and(is_filled(&high)), flat);
    }
}

/// The layout by which a container's elements are passed or returned, given the `declared` layout
/// of their type.
fn elements_as(inner: &Inner, declared: &Layout) -> Layout {
    match (declared, inner) {
        (Layout::Function | Layout::Hidden, Inner::Never) => Layout::Code([].into()),
        (Layout::Function | Layout::Hidden, _) => inner.layout(),
        (Layout::Tuple(parts), _) => Layout::tuple(
            parts
                .iter()
                .enumerate()
                .map(|(place, part)| elements_as(&inner.part(place, parts.len()), part))
                .collect(),
        ),
        (Layout::Sized(container, element), Inner::Sized(extent)) => {
            Layout::sized(*container, elements_as(&extent.inner, element))
        }
        (Layout::Sized(container, element), _) => {
            Layout::sized(*container, elements_as(&inner.inside(), element))
        }
        _ => Layout::Opaque,
    }
}
