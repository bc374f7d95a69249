//! The rules for constructors of measured types: folding an argument into one size, and unfolding it.

use super::crossing::Flat;
use super::layout::{Layout, View};
use super::shape::{Inner, Shape, is_filled};
use super::trees::Holds;
use super::walker::Walker;
use crate::algebra::{Condition, Size, Sort};
use crate::core::Constructor;
use crate::limits;
use crate::measure::Path;
use crate::rewriting::Block;
use crate::syntax::tree::{Container, Member, TypeId};

impl Walker<'_, '_> {
    /// The tree that a constructor makes of its argument, or that a recursive record is.
    pub(super) fn fold(&mut self, (id, place): Member, argument: &Shape) -> Shape {
        let size = if self.view() == View::Parts {
            let is_constructor = !self.program.declarations[id].constructors().is_empty();
            let element = self.as_element(argument, limits::LAYOUT_DEPTH);
            self.size_of_parts((id, place), &element).plus(is_constructor.into())
        } else {
            self.leak(argument);
            match self.abstraction.trees.constructors(id).get(place).cloned().flatten() {
                None => Size::ZERO,
                Some(holds) => self.measure(id, &holds, argument).plus(1),
            }
        };
        Shape::Sized(Container::Tree(id), self.builder.named(size), Inner::Opaque)
    }

    /// One branch for each constructor that a tree of this size may start with, and its argument.
    pub(super) fn by_constructor(
        &mut self,
        id: TypeId,
        size: &Size,
        side: &mut dyn FnMut(&mut Self, &Constructor, Shape) -> Block,
    ) -> Block {
        let declarations = &self.program.declarations;
        let counts_parts = self.view() == View::Parts;
        let mut choose = |walker: &mut Self, is_empty: Option<bool>| {
            let mut options = Vec::new();
            for (place, own) in declarations[id].constructors().iter().enumerate() {
                if is_empty.is_some_and(|is_empty| is_empty != own.argument.is_none()) {
                    continue;
                }
                options.push(walker.apart(|walker| {
                    let argument = match is_empty {
                        None => {
                            let parts = walker.parts_of_size((id, place), &size.plus(-1));
                            walker.only_element(&parts)
                        }
                        Some(true) => Shape::Opaque,
                        Some(false) => walker.unfold((id, place), size),
                    };
                    side(walker, &Constructor::of((id, place), declarations), argument)
                }));
            }
            Block::choice(options)
        };
        if counts_parts {
            self.require(is_filled(size));
            return choose(self, None);
        }
        self.fork(Some(is_filled(size).not()), &mut |walker, is_empty| {
            choose(walker, Some(is_empty))
        })
    }

    /// Whether anything below a variant's constructors counts as a part.
    pub(super) fn has_counted_parts(&self, id: TypeId) -> bool {
        let count = self.program.declarations[id].constructors().len();
        matches!(self.program.declarations[id].kind, crate::syntax::tree::TypeKind::Variant(_))
            && (0..count).any(|place| self.declared().counted_parts(id, place) != Layout::Opaque)
    }

    fn size_of_parts(&mut self, (id, place): Member, parts: &Inner) -> Size {
        let layout = self.declared().counted_parts(id, place);
        let mut flat = Flat::arguments();
        self.flatten_inner(parts, &layout, &Condition::TRUE, &mut flat);
        flat.sizes.into_iter().sum()
    }

    /// Parts that have no more than this size in all.
    fn parts_of_size(&mut self, (id, place): Member, size: &Size) -> Inner {
        let layout = self.declared().counted_parts(id, place);
        let mut slots = Vec::new();
        layout.add_slots(Path::RESULT, View::Parts, &mut slots);
        let shares = self.shares(size, slots.len());
        self.assemble_inner(&layout, &mut shares.into_iter())
    }

    fn shares(&mut self, total: &Size, count: usize) -> Vec<Size> {
        let mut shares = Vec::new();
        let mut left = total.clone();
        for _ in 1..count {
            let share = self.builder.pick(Size::ZERO, left.clone());
            left = &left - &share;
            shares.push(share);
        }
        shares.push(left);
        shares
    }

    fn record_in(&self, container: Container) -> Option<TypeId> {
        let Container::Tree(id) = container else { return None };
        (!self.program.declarations[id].fields().is_empty()).then_some(id)
    }

    /// If the container is a recursive record, the size of some records with these fields.
    pub(super) fn size_of_records(&mut self, container: Container, fields: &Inner) -> Option<Size> {
        Some(self.size_of_parts((self.record_in(container)?, 0), fields))
    }

    /// If the container is a recursive record, what `build` makes of the fields of some records with
    /// this size in all. That goes one level deep, since a record may hold itself.
    pub(super) fn with_fields<T>(
        &mut self,
        container: Container,
        size: &Size,
        build: impl FnOnce(&mut Self, &Inner) -> T,
    ) -> Option<T> {
        let id = self.record_in(container).filter(|_| !self.is_in_record)?;
        let fields = self.parts_of_size((id, 0), size);
        self.is_in_record = true;
        let built = build(self, &fields);
        self.is_in_record = false;
        Some(built)
    }

    /// The nodes in an argument, or in the view of heights its height.
    fn measure(&mut self, id: TypeId, holds: &Holds, shape: &Shape) -> Size {
        match holds {
            Holds::Nothing => Size::ZERO,
            Holds::Itself => self.contents(shape, Container::Tree(id)).0,
            Holds::Tuple(parts) => {
                let mut all = Size::ZERO;
                for (place, holds) in parts.iter().enumerate() {
                    let part = self.part(shape, place, parts.len());
                    let own = self.measure(id, holds, &part);
                    all =
                        if self.view() == View::Heights { all.greater(&own) } else { &all + &own };
                }
                all
            }
            Holds::Many(container, element) => {
                let inner =
                    (self.view() == View::Totals).then(|| self.contents(shape, *container).1);
                inner
                    .and_then(|inner| total(id, element, &inner))
                    .unwrap_or_else(|| self.builder.unknown(Sort::Natural))
            }
        }
    }

    /// The argument of a constructor at the root of a tree with these nodes or this height, which is at least one.
    fn unfold(&mut self, (id, place): Member, size: &Size) -> Shape {
        let constructors = self.abstraction.trees.constructors(id);
        let is_never_empty = constructors.iter().all(Option::is_some);
        let holds = constructors[place].clone().unwrap_or(Holds::Nothing);
        let rest = size.plus(-1);
        let count = holds.places();
        let sizes = if self.view() == View::Heights && count > 1 {
            let heights: Vec<_> =
                (0..count).map(|_| self.builder.pick(Size::ZERO, rest.clone())).collect();
            self.require(Condition::any(
                heights.iter().map(|height| Condition::equal(height, &rest)).collect(),
            ));
            heights
        } else {
            self.shares(&rest, count)
        };
        if count == 0 {
            self.require(is_filled(&rest).not());
        }
        self.arrange(id, &holds, is_never_empty, &mut sizes.into_iter())
    }

    fn arrange(
        &mut self,
        id: TypeId,
        holds: &Holds,
        is_never_empty: bool,
        sizes: &mut dyn Iterator<Item = Size>,
    ) -> Shape {
        match holds {
            Holds::Nothing => Shape::Opaque,
            Holds::Tuple(parts) => Shape::Tuple(
                parts.iter().map(|part| self.arrange(id, part, is_never_empty, sizes)).collect(),
            ),
            Holds::Itself => {
                let size = sizes.next().unwrap_or_default();
                if is_never_empty {
                    self.require(is_filled(&size));
                }
                Shape::Sized(Container::Tree(id), size, Inner::Opaque)
            }
            Holds::Many(container, element) => {
                let total = sizes.next().unwrap_or_default();
                let inner = gathered(id, element, &total).filter(|_| self.view() == View::Totals);
                let count = if inner.is_some() && is_never_empty && *container == Container::List {
                    self.builder.pick(Size::ZERO, total.clone())
                } else {
                    self.contents(&Shape::Opaque, *container).0
                };
                self.require(is_filled(&count).or(is_filled(&total).not()));
                Shape::sized(*container, count, inner.unwrap_or(Inner::Opaque))
            }
        }
    }
}

/// The nodes of all the trees among some elements.
fn total(id: TypeId, holds: &Holds, inner: &Inner) -> Option<Size> {
    match (holds, inner) {
        (Holds::Nothing, _) | (_, Inner::Never) => Some(Size::ZERO),
        (Holds::Itself, Inner::Sized(extent)) if extent.container == Container::Tree(id) => {
            Some(extent.low.clone())
        }
        (Holds::Many(container, element), Inner::Sized(extent))
            if extent.container == *container =>
        {
            total(id, element, &extent.inner)
        }
        (Holds::Tuple(parts), _) => parts
            .iter()
            .enumerate()
            .map(|(place, part)| total(id, part, &inner.part(place, parts.len())))
            .sum(),
        _ => None,
    }
}

/// Elements that each hold one tree, with this many nodes in all.
fn gathered(id: TypeId, holds: &Holds, total: &Size) -> Option<Inner> {
    match holds {
        Holds::Nothing => Some(Inner::Opaque),
        Holds::Itself => {
            Some(Inner::sized(Container::Tree(id), total.clone(), total.clone(), Inner::Opaque))
        }
        Holds::Tuple(parts) if holds.places() == 1 => parts
            .iter()
            .map(|part| gathered(id, part, total))
            .collect::<Option<_>>()
            .map(Inner::Tuple),
        _ => None,
    }
}
