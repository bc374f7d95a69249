//! The rules for the elements of containers in each view: putting two together, taking one out.

use super::crossing::Numbering;
use super::join::select;
use super::layout::{Layout, View};
use super::shape::{Inner, Shape, is_filled};
use super::walker::Walker;
use crate::algebra::{Condition, Size, Sort};
use crate::limits;
use crate::rewriting::{Block, Origin, Purpose, Step, Tail};
use crate::syntax::tree::{self, Container};

/// Some elements, and when there are any.
pub(super) type Elements = (Inner, Condition);

impl Walker<'_, '_> {
    /// Describes a value as the only element of a container. Parts that elements cannot describe
    /// are leaked.
    pub(super) fn as_element(&mut self, shape: &Shape, depth: usize) -> Inner {
        match shape {
            Shape::Never => Inner::Never,
            Shape::Opaque | Shape::Int(_) | Shape::Bool(_) => Inner::Opaque,
            Shape::Outside(outside) => Inner::outside(outside),
            Shape::Sized(container, size, inner) if depth > 0 => {
                Inner::sized(*container, size.clone(), size.clone(), inner.clone())
            }
            Shape::Tuple(parts) if depth > 0 => {
                let parts: Vec<_> =
                    parts.iter().map(|part| self.as_element(part, depth - 1)).collect();
                if parts.iter().all(|part| *part == Inner::Opaque) {
                    Inner::Opaque
                } else {
                    Inner::Tuple(parts.into())
                }
            }
            Shape::Closure(_) => {
                let has_sizes = |part: &Layout| {
                    matches!(
                        part,
                        Layout::Int
                            | Layout::Bool
                            | Layout::Sized(..)
                            | Layout::Cell(_)
                            | Layout::Again(_)
                            | Layout::Family(_)
                    )
                };
                let layout = self.layout_of(shape, &mut Numbering::default()).without(&has_sizes);
                self.flatten(shape, &layout, &mut super::crossing::Flat::arguments());
                Inner::Code([layout].into())
            }
            Shape::Constructed(..) | Shape::Cases(..)
                if let Some(container) = self.container_for(shape) =>
            {
                let (size, inner) = self.contents(shape, container);
                match (container, &inner) {
                    (Container::Option, Inner::Opaque | Inner::Code(_)) => Inner::Opaque,
                    _ => Inner::sized(container, size.clone(), size, inner),
                }
            }
            _ => {
                self.leak(shape);
                Inner::Opaque
            }
        }
    }

    /// How known constructors are measured as elements, if they are.
    fn container_for(&self, shape: &Shape) -> Option<Container> {
        match shape {
            Shape::Cases(_, cases) => self.container_for(&cases[0]),
            Shape::Constructed(constructor, _) => match constructor.member?.0 {
                tree::OPTION if !shape.holds(&|part| matches!(part, Shape::Closure(_))) => {
                    Some(Container::Option)
                }
                id if self.view() == View::Parts && self.has_counted_parts(id) => {
                    Some(Container::Tree(id))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// The size and elements of a value that is a container of this kind.
    pub(super) fn contents(&mut self, shape: &Shape, container: Container) -> (Size, Inner) {
        match (shape, container) {
            (Shape::Sized(own, size, inner), _) if *own == container => {
                (size.clone(), inner.clone())
            }
            (Shape::Never, _) => (Size::ZERO, Inner::Never),
            (Shape::Constructed(constructor, _), Container::Option)
                if &*constructor.name == "None" =>
            {
                (Size::ZERO, Inner::Never)
            }
            (Shape::Constructed(_, content), Container::Option) => {
                self.cons(content, &(Size::ZERO, Inner::Never))
            }
            (Shape::Constructed(constructor, payload), Container::Tree(id))
                if let Some(member) = constructor.member.filter(|member| member.0 == id) =>
            {
                let folded = self.fold(member, payload);
                self.contents(&folded, container)
            }
            (Shape::Tuple(_), Container::Tree(id))
                if self.view() == View::Parts
                    && !self.program.declarations[id].fields().is_empty() =>
            {
                let folded = self.fold((id, 0), shape);
                self.contents(&folded, container)
            }
            (Shape::Cases(tag, cases), Container::Option | Container::Tree(_)) => {
                let (sizes, inners): (Vec<_>, Vec<_>) =
                    cases.iter().map(|case| self.contents(case, container)).unzip();
                let size = self.builder.named(select(tag, sizes));
                let inner =
                    inners.into_iter().find(|inner| *inner != Inner::Never).unwrap_or(Inner::Never);
                let when_present =
                    |total: &Size| Size::choose(is_filled(&size), total.clone(), Size::ZERO);
                let inner =
                    if self.view().has_totals() { inner.map_totals(&when_present) } else { inner };
                (size, inner)
            }
            _ => {
                let inner = match self.inside(shape) {
                    // One of the program's functions may have been put into an array from outside.
                    _ if container == Container::Array && self.state.disturbance.has_lost_code => {
                        Inner::Opaque
                    }
                    Shape::Outside(outside) if container != Container::Text => {
                        Inner::outside(&outside)
                    }
                    _ => Inner::Opaque,
                };
                (
                    if container == Container::Option {
                        self.builder.pick(Size::ZERO, 1.into())
                    } else {
                        self.builder.unknown(Sort::Natural)
                    },
                    inner,
                )
            }
        }
    }

    /// A sequence with these elements, as far as its kind keeps them.
    pub(super) fn filled(&mut self, container: Container, length: Size, mut inner: Inner) -> Shape {
        if container == Container::Text
            || container == Container::Array && !self.perspective.follows_rows
        {
            self.leak_elements(&std::mem::replace(&mut inner, Inner::Opaque));
            return Shape::Sized(container, length, inner);
        }
        self.traits.has_rows |= container == Container::Array && inner.layout() != Layout::Opaque;
        Shape::sized(container, length, inner)
    }

    pub(super) fn cons(&mut self, head: &Shape, (length, inner): &(Size, Inner)) -> (Size, Inner) {
        let head = self.as_element(head, limits::ELEMENT_DEPTH);
        self.traits.has_nested_lists |=
            head.layout().holds(&|part| matches!(part, Layout::Sized(..)));
        (length.plus(1), self.merge(&(head, Condition::TRUE), &(inner.clone(), is_filled(length))))
    }

    /// Describes the elements of two containers together.
    pub(super) fn merge(
        &mut self,
        (left, has_left): &Elements,
        (right, has_right): &Elements,
    ) -> Inner {
        match (left, right) {
            (Inner::Opaque, Inner::Opaque) => Inner::Opaque,
            _ if *left == Inner::Never || *has_left == Condition::FALSE => right.clone(),
            _ if *right == Inner::Never || *has_right == Condition::FALSE => left.clone(),
            (Inner::Tuple(a), Inner::Tuple(b)) if a.len() == b.len() => {
                let both = |(a, b): (&Inner, &Inner)| {
                    self.merge(&(a.clone(), has_left.clone()), &(b.clone(), has_right.clone()))
                };
                Inner::Tuple(a.iter().zip(b.iter()).map(both).collect())
            }
            (tuples @ Inner::Tuple(_), Inner::Sized(records))
            | (Inner::Sized(records), tuples @ Inner::Tuple(_))
                if let Some(total) = self.size_of_records(records.container, tuples) =>
            {
                let total = &total + &records.low;
                Inner::sized(records.container, total.clone(), total, Inner::Opaque)
            }
            (Inner::Sized(a), Inner::Sized(b)) if a.container == b.container => {
                self.traits.has_nested_lists = true;
                let either = |a: &Size, b: &Size, both: Size| {
                    Size::choose(
                        has_left.clone(),
                        Size::choose(has_right.clone(), both, a.clone()),
                        b.clone(),
                    )
                };
                let (low, high) = if self.view().has_ranges() {
                    (
                        self.builder.named(either(&a.low, &b.low, a.low.lesser(&b.low))),
                        self.builder.named(either(&a.high, &b.high, a.high.greater(&b.high))),
                    )
                } else if self.view().has_totals() {
                    let total = self.builder.named(&a.low + &b.low);
                    (total.clone(), total)
                } else {
                    let agree = Condition::any(vec![
                        has_left.not(),
                        has_right.not(),
                        Condition::equal(&a.low, &b.low),
                    ]);
                    self.builder.assert(agree, Purpose::Rectangular);
                    let common = self.builder.named(either(&a.low, &b.low, a.low.clone()));
                    (common.clone(), common)
                };
                let deeper = |has: &Condition, inner: &Inner, high: &Size| {
                    (inner.clone(), has.clone().and(is_filled(high)))
                };
                let inner = self.merge(
                    &deeper(has_left, &a.inner, &a.high),
                    &deeper(has_right, &b.inner, &b.high),
                );
                Inner::sized(a.container, low, high, inner)
            }
            (Inner::Code(a), Inner::Code(b))
                if let Layout::Code(both) = Layout::code(a.iter().chain(b.iter())) =>
            {
                Inner::Code(both)
            }
            _ => {
                for inner in [left, right] {
                    self.leak_elements(inner);
                }
                Inner::Opaque
            }
        }
    }

    /// One of the elements of a container that has some, and the `others` that are left.
    pub(super) fn take(&mut self, inner: &Inner, others: &Size) -> (Shape, Inner) {
        match inner {
            Inner::Never => (Shape::Never, Inner::Never),
            Inner::Opaque => (Shape::Opaque, Inner::Opaque),
            Inner::Code(members) => {
                let mut cases: Vec<_> = members
                    .iter()
                    .map(|member| {
                        self.assemble(member, &mut std::iter::empty(), &mut Numbering::default())
                    })
                    .collect();
                let shape = match cases.len() {
                    0 | 1 => cases.pop().unwrap_or(Shape::Never),
                    count => Shape::Cases(
                        self.builder.pick(Size::ZERO, (count as i64 - 1).into()),
                        cases.into(),
                    ),
                };
                (shape, inner.clone())
            }
            Inner::Tuple(parts) => {
                let (heads, rests): (Vec<_>, Vec<_>) =
                    parts.iter().map(|part| self.take(part, others)).unzip();
                (Shape::Tuple(heads.into()), Inner::Tuple(rests.into()))
            }
            Inner::Sized(_) if self.view().has_totals() => {
                let (own, rest) = self.share(inner, &1.into(), others);
                (self.only_element(&own), rest)
            }
            Inner::Sized(extent) => {
                let size = if extent.low == extent.high {
                    self.natural(extent.low.clone())
                } else if self.view() == View::Literal {
                    self.common_length(&extent.low, &extent.high)
                } else {
                    self.builder.pick(extent.low.clone(), extent.high.clone())
                };
                (Shape::sized(extent.container, size, extent.inner.clone()), inner.clone())
            }
        }
    }

    /// The one element that has these totals.
    pub(super) fn only_element(&mut self, inner: &Inner) -> Shape {
        match inner {
            Inner::Tuple(parts) => {
                Shape::Tuple(parts.iter().map(|part| self.only_element(part)).collect())
            }
            Inner::Sized(own) => self
                .with_fields(own.container, &own.low, Self::only_element)
                .unwrap_or_else(|| Shape::sized(own.container, own.low.clone(), own.inner.clone())),
            _ => self.take(inner, &Size::ZERO).0,
        }
    }

    /// The length of a row if all have the same, and otherwise an unknown. Not every length in the
    /// range need occur, so a choice among them would refute true claims.
    fn common_length(&mut self, low: &Size, high: &Size) -> Size {
        let length = self.builder.variable(Sort::Natural);
        let other = self.builder.variable(Sort::Natural);
        let giving = |steps, size| {
            Box::new(Block { steps, tail: Tail::Return(vec![size], Origin::default()) })
        };
        let same = giving(Vec::new(), low.clone());
        let differing = giving(vec![Step::unknown(other)], other.into());
        self.builder.push(Step::Bind(
            vec![length],
            Tail::If(Condition::equal(low, high), same, differing).into(),
        ));
        length.into()
    }

    /// Divides the total sizes of some containers between `own` of them and the `others`. If either
    /// count is zero, its share is zero.
    pub(super) fn share(&mut self, inner: &Inner, own: &Size, others: &Size) -> (Inner, Inner) {
        match inner {
            Inner::Never | Inner::Opaque | Inner::Code(_) => (inner.clone(), inner.clone()),
            Inner::Tuple(parts) => {
                let (own, others): (Vec<_>, Vec<_>) =
                    parts.iter().map(|part| self.share(part, own, others)).unzip();
                (Inner::Tuple(own.into()), Inner::Tuple(others.into()))
            }
            Inner::Sized(extent) => {
                let total = &extent.low;
                // The view of parts gives only upper bounds, which do not need the finer cases.
                let taken = if self.view() == View::Parts && !others.is_zero() {
                    self.builder.pick(Size::ZERO, total.clone())
                } else {
                    let least = Size::choose(is_filled(others), Size::ZERO, total.clone());
                    self.builder
                        .pick(least, Size::choose(is_filled(own), total.clone(), Size::ZERO))
                };
                if extent.container == Container::Option && self.view() != View::Parts {
                    self.require(Condition::at_least(own, &taken));
                }
                let left = total - &taken;
                let (taken_inside, left_inside) = self.share(&extent.inner, &taken, &left);
                (
                    Inner::sized(extent.container, taken.clone(), taken, taken_inside),
                    Inner::sized(extent.container, left.clone(), left, left_inside),
                )
            }
        }
    }

    /// States what holds of every value: with no containers there is nothing in them.
    pub(super) fn require_consistent(&mut self, shape: &Shape) {
        match shape {
            Shape::Sized(_, size, inner) if matches!(self.view(), View::Totals | View::Heights) => {
                self.require_filled(size, inner)
            }
            _ => shape.parts().into_iter().for_each(|part| self.require_consistent(part)),
        }
    }

    fn require_filled(&mut self, count: &Size, inner: &Inner) {
        match inner {
            Inner::Sized(extent) => {
                let condition = is_filled(count).or(is_filled(&extent.low).not());
                if !condition.is_true() {
                    self.builder.push(Step::Require(condition));
                }
                self.require_filled(&extent.low, &extent.inner);
            }
            Inner::Tuple(parts) => parts.iter().for_each(|part| self.require_filled(count, part)),
            Inner::Never | Inner::Opaque | Inner::Code(_) => {}
        }
    }

    /// An inner size that is now known to be a real length.
    fn natural(&mut self, size: Size) -> Size {
        if size.sort().is_integer() {
            return size;
        }
        self.builder.define(Sort::Natural, size)
    }
}
