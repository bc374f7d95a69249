//! The rules for the elements of containers in each view: putting two together, taking one out.

use super::layout::{Container, View};
use super::shape::{Inner, Shape, is_filled};
use super::walk::Walker;
use crate::algebra::{Condition, Size, Sort};
use crate::rewriting::{Block, Origin, Purpose, Step, Tail};

/// Some elements, and when there are any.
pub(super) type Elements = (Inner, Condition);

impl<'p> Walker<'_, 'p> {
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
            (Inner::Tuple(a), Inner::Tuple(b)) if a.len() == b.len() => Inner::Tuple(
                a.iter()
                    .zip(b.iter())
                    .map(|(a, b)| {
                        self.merge(&(a.clone(), has_left.clone()), &(b.clone(), has_right.clone()))
                    })
                    .collect(),
            ),
            (Inner::Sized(a), Inner::Sized(b)) if a.container == b.container => {
                self.meets.nested_lists = true;
                let either = |a: &Size, b: &Size, both: Size| {
                    Size::choose(
                        has_left.clone(),
                        Size::choose(has_right.clone(), both, a.clone()),
                        b.clone(),
                    )
                };
                let (low, high) = if self.view.has_ranges() {
                    (
                        self.named(either(&a.low, &b.low, a.low.lesser(&b.low))),
                        self.named(either(&a.high, &b.high, a.high.greater(&b.high))),
                    )
                } else if self.view.has_totals() {
                    [(); 2].map(|()| &a.low + &b.low).into()
                } else {
                    self.assert(
                        Condition::any(vec![
                            has_left.not(),
                            has_right.not(),
                            Condition::equal(&a.low, &b.low),
                        ]),
                        Purpose::Rectangular,
                    );
                    let common = self.named(either(&a.low, &b.low, a.low.clone()));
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
            _ => Inner::Opaque,
        }
    }

    /// One of the elements of a container that has some, and the `others` that are left.
    pub(super) fn take(&mut self, inner: &Inner, others: &Size) -> (Shape<'p>, Inner) {
        match inner {
            Inner::Never => (Shape::Never, Inner::Never),
            Inner::Opaque => (Shape::Opaque, Inner::Opaque),
            Inner::Tuple(parts) => {
                let (heads, rests): (Vec<_>, Vec<_>) =
                    parts.iter().map(|part| self.take(part, others)).unzip();
                (Shape::Tuple(heads.into()), Inner::Tuple(rests.into()))
            }
            Inner::Sized(_) if self.view.has_totals() => match self.share(inner, &1.into(), others)
            {
                (Inner::Sized(own), rest) => {
                    (Shape::sized(own.container, own.low.clone(), own.inner.clone()), rest)
                }
                (_, rest) => (Shape::Opaque, rest),
            },
            Inner::Sized(extent) => {
                let size = if extent.low == extent.high {
                    self.natural(extent.low.clone())
                } else if self.view == View::Literal {
                    self.common_length(&extent.low, &extent.high)
                } else {
                    self.pick(extent.low.clone(), extent.high.clone())
                };
                (Shape::sized(extent.container, size, extent.inner.clone()), inner.clone())
            }
        }
    }

    /// The length of a row if all have the same, and otherwise an unknown. Not every length in the
    /// range need occur, so a choice among them would refute true claims.
    fn common_length(&mut self, low: &Size, high: &Size) -> Size {
        let (length, other) =
            (self.fresh.variable(Sort::Natural), self.fresh.variable(Sort::Natural));
        let giving = |steps, size| {
            Box::new(Block { steps, tail: Tail::Return(vec![size], Origin::default()) })
        };
        let (same, differing) =
            (giving(Vec::new(), low.clone()), giving(vec![Step::unknown(other)], other.into()));
        self.steps.push(Step::Bind(
            vec![length],
            Tail::If(Condition::equal(low, high), same, differing).into(),
        ));
        length.into()
    }

    /// Divides totals between `own` containers and `others`. None of either have nothing in them.
    fn share(&mut self, inner: &Inner, own: &Size, others: &Size) -> (Inner, Inner) {
        match inner {
            Inner::Never | Inner::Opaque => (inner.clone(), inner.clone()),
            Inner::Tuple(parts) => {
                let (own, others): (Vec<_>, Vec<_>) =
                    parts.iter().map(|part| self.share(part, own, others)).unzip();
                (Inner::Tuple(own.into()), Inner::Tuple(others.into()))
            }
            Inner::Sized(extent) => {
                let total = &extent.low;
                let least = Size::choose(is_filled(others), Size::ZERO, total.clone());
                let most = Size::choose(is_filled(own), total.clone(), Size::ZERO);
                let taken = if least == most { least } else { self.pick(least, most) };
                if extent.container == Container::Option {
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
    pub(super) fn require_consistent(&mut self, shape: &Shape<'p>) {
        match shape {
            Shape::Sized(_, size, inner) if self.view.has_totals() => {
                self.require_filled(size, inner)
            }
            Shape::Tuple(parts) => parts.iter().for_each(|part| self.require_consistent(part)),
            Shape::Closure(closure) => closure
                .captured
                .iter()
                .chain(closure.given.iter().flatten())
                .for_each(|part| self.require_consistent(part)),
            _ => {}
        }
    }

    fn require_filled(&mut self, count: &Size, inner: &Inner) {
        match inner {
            Inner::Sized(extent) => {
                self.require(is_filled(count).or(is_filled(&extent.low).not()));
                self.require_filled(&extent.low, &extent.inner);
            }
            Inner::Tuple(parts) => parts.iter().for_each(|part| self.require_filled(count, part)),
            Inner::Never | Inner::Opaque => {}
        }
    }

    /// An inner size that is now known to be a real length.
    fn natural(&mut self, size: Size) -> Size {
        if size.sort().is_integer() {
            return size;
        }
        let variable = self.fresh.variable(Sort::Natural);
        self.steps.push(Step::Define(variable, size));
        variable.into()
    }

    pub(super) fn cons(
        &mut self,
        head: &Shape<'p>,
        (length, inner): &(Size, Inner),
    ) -> (Size, Inner) {
        let head = head.as_element();
        self.meets.nested_lists |= !matches!(head, Inner::Opaque | Inner::Never);
        (length.plus(1), self.merge(&(head, Condition::TRUE), &(inner.clone(), is_filled(length))))
    }
}
