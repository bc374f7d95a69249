//! Reads and writes of mutable fields, and what unknown code may do to them.

use std::sync::Arc;

use super::history::{Access, Assignment};
use super::layout::Layout;
use super::shape::{CellId, Inner, Shape};
use super::state::{Cell, Disturbance};
use super::walker::Walker;
use crate::measure::Cost;
use crate::syntax::tree::{Container, Name, SPARE_BUCKETS};
use crate::typing::{Type, TypeNode};

impl Walker<'_, '_> {
    pub(super) fn cell(&self, id: CellId) -> Option<&Cell> {
        self.state.cells.get(id)?.as_deref()
    }

    pub(super) fn cell_mut(&mut self, id: CellId) -> Option<&mut Cell> {
        self.state.cells.get_mut(id)?.as_mut().map(Arc::make_mut)
    }

    pub(super) fn allocate(&mut self, field: Name, declared: Layout, content: Shape) -> CellId {
        let id = self.history.new_cell();
        self.state.cells.resize(id, None);
        self.state.cells.push(Some(Arc::new(Cell {
            field,
            declared,
            content,
            is_shared: false,
            is_written: false,
        })));
        id
    }

    /// The content of a mutable field, which is `Cell` if it is followed.
    pub(super) fn read(&mut self, field: &Shape) -> Shape {
        let content = match field {
            Shape::Cell(id) => {
                self.history.record(Access::Read(*id));
                self.cell(*id).map_or(Shape::Opaque, |cell| cell.content.clone())
            }
            Shape::Outside(_) if self.state.disturbance.has_lost_code => Shape::Opaque,
            other => self.inside(other),
        };
        if content == Shape::Opaque {
            self.notes.gap("the contents of shared state");
        }
        content
    }

    pub(super) fn write(&mut self, field: &Shape, name: &Name, value: Shape) {
        if !self.follows(name) {
            return;
        }
        let own = if let Shape::Cell(id) = field { Some(*id) } else { None };
        if own.and_then(|id| self.cell(id)).is_none_or(|cell| cell.is_shared) {
            self.leak(field);
            self.leak(&value);
            self.disturb(
                &Disturbance { fields: vec![name.clone()], ..Disturbance::default() },
                own.as_slice(),
            );
        }
        match own {
            Some(id) => self.set_content(id, value),
            None => self.traits.writes_blindly = true,
        }
    }

    pub(super) fn set_content(&mut self, id: CellId, content: Shape) {
        let is_private = self.cell(id).is_some_and(|cell| !cell.is_shared);
        self.history.record_write(id, is_private);
        if let Some(cell) = self.cell_mut(id) {
            cell.content = content;
            cell.is_written = true;
        }
    }

    /// Whether a field's content can matter. Spare buckets only take time.
    pub(super) fn follows(&self, field: &str) -> bool {
        field != SPARE_BUCKETS || self.counts(Cost::Steps)
    }

    /// No size of a reported function's arguments says how many buckets their tables have.
    pub(super) fn assume_full_tables(&mut self, arguments: &[CellId]) {
        let is_timed = self.counts(Cost::Steps);
        for &id in arguments {
            if let Some(cell) = self.cell_mut(id).filter(|cell| *cell.field == *SPARE_BUCKETS) {
                cell.content = if is_timed { Shape::Int(0.into()) } else { Shape::Opaque };
                if is_timed {
                    self.notes.assume(
                        "a table that is passed in has buckets in proportion to its bindings",
                    );
                }
            }
        }
    }

    /// Whether code in sight may have written to a record of this type, under any name, since a mark.
    pub(super) fn was_written(&self, record: &Shape, of: Option<Type>, mark: &Shape) -> bool {
        let first = if let Shape::Int(mark) = mark { mark.as_i64().unwrap_or(0) } else { 0 };
        let is_private = |part: &Shape| matches!(part, Shape::Cell(id) if self.cell(*id).is_some_and(|cell| !cell.is_shared));
        let may_be_shared = !matches!(record, Shape::Tuple(fields) if is_private(&fields[0]));
        let has_field = |name: &Name| match of.map(|of| self.program.types.node(of)) {
            Some(TypeNode::Named(id, _)) => self.program.declarations[*id].field(name).is_some(),
            _ => true,
        };
        self.history.assignments().iter().skip(first as usize).any(|assignment| match assignment {
            Assignment::Private(id) => record.holds(&|part| *part == Shape::Cell(*id)),
            Assignment::Shared(name) => may_be_shared && has_field(name),
            Assignment::Blind => may_be_shared,
        })
    }

    /// Whether a value has such a part, also in the contents of its mutable fields.
    pub(super) fn reaches(&self, shape: &Shape, wanted: &dyn Fn(&Shape) -> bool) -> bool {
        let mut pending = vec![shape];
        let mut seen = Vec::new();
        while let Some(part) = pending.pop() {
            if wanted(part) {
                return true;
            }
            pending.extend(part.parts());
            if let Shape::Cell(id) = part
                && !seen.contains(id)
            {
                seen.push(*id);
                pending.extend(self.cell(*id).map(|cell| &cell.content));
            }
        }
        false
    }

    /// Forgets the shared fields that may have been written, apart from those in `except`.
    pub(super) fn disturb(&mut self, disturbance: &Disturbance, except: &[CellId]) {
        if *disturbance == Disturbance::default() {
            return;
        }
        self.state.disturbance.add(disturbance);
        self.history.record_disturbance(disturbance);
        let keeps_outside = !self.state.disturbance.has_lost_code;
        for id in 0..self.state.cells.len() {
            let is_hit = |cell: &Cell| {
                cell.is_shared
                    && (disturbance.everything || disturbance.fields.contains(&cell.field))
            };
            if except.contains(&id) || !self.cell(id).is_some_and(is_hit) {
                continue;
            }
            self.history.record(Access::Spoil(id));
            if let Some(cell) = self.cell_mut(id)
                && !(keeps_outside && matches!(cell.content, Shape::Outside(_)))
            {
                cell.content = Shape::Opaque;
                cell.is_written = true;
            }
        }
    }

    pub(super) fn disturb_everything(&mut self) {
        self.disturb(&Disturbance { everything: true, ..Disturbance::default() }, &[]);
    }

    /// Notes that a value escapes to where it is not followed: its mutable fields become shared,
    /// and its closures may be called from anywhere.
    pub(super) fn leak(&mut self, shape: &Shape) {
        match shape {
            Shape::Cell(id) => {
                if let Some(cell) = self.cell_mut(*id).filter(|cell| !cell.is_shared) {
                    cell.is_shared = true;
                    let content = cell.content.clone();
                    self.history.record(Access::Expose);
                    self.history.record(Access::Write(*id));
                    self.leak(&content);
                }
            }
            Shape::Closure(_) | Shape::Family(..) => self.lose_code(),
            Shape::Sized(container, _, inner) => {
                self.traits.exposes_rows |=
                    *container == Container::Array && inner.layout() != Layout::Opaque;
                self.leak_elements(inner);
            }
            _ => {}
        }
        for part in shape.parts() {
            self.leak(part);
        }
    }

    /// As `leak`, for closures whose calls are accounted for already.
    pub(super) fn expose_captures(&mut self, shape: &Shape) {
        if !matches!(shape, Shape::Closure(_) | Shape::Tuple(_)) {
            return self.leak(shape);
        }
        for part in shape.parts() {
            self.expose_captures(part);
        }
    }

    pub(super) fn leak_elements(&mut self, inner: &Inner) {
        if matches!(inner, Inner::Opaque | Inner::Never) {
            return;
        }
        let layout = inner.layout();
        self.traits.exposes_rows |= layout.has_rows();
        if layout.holds(&|part| matches!(part, Layout::Closure(_))) {
            self.lose_code();
        }
    }

    pub(super) fn lose_code(&mut self) {
        if !std::mem::replace(&mut self.state.disturbance.has_lost_code, true) {
            self.history.record(Access::Expose);
        }
    }

    /// Leaks a value, and gives the shape of one about which nothing is known.
    pub(super) fn forget(&mut self, shape: &Shape) -> Shape {
        self.leak(shape);
        Shape::Opaque
    }

    /// Some part of a value, where nothing says which.
    pub(super) fn inside(&mut self, shape: &Shape) -> Shape {
        match shape {
            Shape::Never | Shape::Outside(_) | Shape::Opaque => shape.clone(),
            _ => self.forget(shape),
        }
    }

    pub(super) fn part(&mut self, shape: &Shape, place: usize, width: usize) -> Shape {
        match shape {
            Shape::Tuple(parts) if parts.len() == width => parts[place].clone(),
            _ => self.inside(shape),
        }
    }

    /// Whether code that is given this value could run the program's own.
    pub(super) fn holds_code(
        &self,
        shape: &Shape,
        declared: &Layout,
        seen: &mut Vec<CellId>,
    ) -> bool {
        let is_function = |layout: &Layout| *layout == Layout::Function;
        match (shape, declared) {
            (Shape::Closure(_) | Shape::Family(..), _) => true,
            (Shape::Opaque, Layout::Int | Layout::Bool | Layout::Sized(Container::Text, _)) => {
                false
            }
            (Shape::Opaque, _) => {
                self.state.disturbance.has_lost_code || declared.holds(&is_function)
            }
            (Shape::Sized(Container::Text, ..) | Shape::Sized(_, _, Inner::Never), _) => false,
            (Shape::Sized(_, _, inner), _) => {
                let layout = inner.layout();
                layout.holds(&|part| matches!(part, Layout::Closure(_)))
                    || !layout.holds(&|part| matches!(part, Layout::Code(_)))
                        && self.holds_code(&Shape::Opaque, declared, seen)
            }
            (Shape::Cell(id), _) if !seen.contains(id) => {
                seen.push(*id);
                self.cell(*id)
                    .is_some_and(|cell| self.holds_code(&cell.content, &cell.declared, seen))
            }
            (Shape::Tuple(parts), Layout::Tuple(own)) if parts.len() == own.len() => {
                parts.iter().zip(own).any(|(part, declared)| self.holds_code(part, declared, seen))
            }
            (Shape::Constructed(constructor, payload), Layout::Variant(_, cases)) => {
                let own = cases.iter().find(|case| case.0.name == constructor.name);
                self.holds_code(payload, own.map_or(&Layout::Hidden, |case| &case.1), seen)
            }
            (Shape::Cases(_, cases), _) => {
                cases.iter().any(|case| self.holds_code(case, declared, seen))
            }
            _ => shape.parts().into_iter().any(|part| self.holds_code(part, &Layout::Hidden, seen)),
        }
    }
}
