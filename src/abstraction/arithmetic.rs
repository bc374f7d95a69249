//! The rules for pure operators: sized integers, and comparisons as guards.

use super::shape::Shape;
use super::walk::truth;
use super::walker::Walker;
use crate::algebra::{Condition, Operator, Size, Sort};
use crate::syntax::tree::{Container, Primitive, fits_ocaml};

impl Walker<'_, '_> {
    /// `None` for an integer that is no size.
    pub(super) fn integer(&mut self, shape: &Shape) -> Option<Size> {
        match shape {
            Shape::Never => Some(Size::ZERO),
            Shape::Int(size) => Some(size.clone()),
            Shape::Bool(Some(condition)) => {
                Some(Size::choose(condition.clone(), 1.into(), Size::ZERO))
            }
            Shape::Bool(None) => Some(self.builder.pick(Size::ZERO, 1.into())),
            _ => None,
        }
    }

    pub(super) fn is_natural(&self, size: &Size) -> bool {
        size.is_non_negative() || self.knows(&Condition::at_least(size, &Size::ZERO))
    }

    pub(super) fn calculate(&mut self, primitive: &Primitive, operands: &[Shape]) -> Shape {
        let size = match (primitive, operands) {
            (Primitive::Not, [test]) => {
                return Shape::Bool(truth(test).map(|condition| condition.not()));
            }
            (
                Primitive::Equal | Primitive::Same | Primitive::Less | Primitive::LessOrEqual,
                [left, right],
            ) => {
                return Shape::Bool(self.compare(primitive, left, right));
            }
            (Primitive::Length(container), [Shape::Sized(own, size, _)]) if own == container => {
                Some(size.clone())
            }
            (Primitive::Length(_), _) => Some(self.builder.unknown(Sort::Natural)),
            (Primitive::Bits, [Shape::Int(count)]) => Some(Size::apply(
                Operator::CeilLog,
                &[count.greater(&Size::ZERO).plus(1), 2.into()],
            )),
            (Primitive::Min, [Shape::Int(known), other] | [other, Shape::Int(known)])
                if !matches!(other, Shape::Int(_)) =>
            {
                Some(self.builder.pick_between(Sort::Integer, None, Some(known.clone())))
            }
            (_, [Shape::Int(left), Shape::Int(right)]) => self.combine(primitive, left, right),
            (Primitive::Add | Primitive::Subtract | Primitive::Multiply, [left, right]) => {
                let both = self.integer(left).zip(self.integer(right));
                both.and_then(|(left, right)| self.combine(primitive, &left, &right))
            }
            (Primitive::Compare, _) => None,
            (Primitive::Scalar(name, _), _) if !name.contains("obj_") => None,
            _ => {
                for operand in operands {
                    self.leak(operand);
                }
                None
            }
        };
        let overflows = |size: &Size| {
            self.is_ocaml()
                && size.as_constant().is_some()
                && !size.as_i64().is_some_and(fits_ocaml)
        };
        let size = size.filter(|size| !overflows(size));
        size.map_or(Shape::Opaque, |size| Shape::Int(self.builder.named(size)))
    }

    fn combine(&mut self, primitive: &Primitive, left: &Size, right: &Size) -> Option<Size> {
        let power = || {
            right
                .as_i64()
                .filter(|shift| (0..62).contains(shift))
                .map(|shift| Size::from(1 << shift))
        };
        Some(match primitive {
            Primitive::Add => left + right,
            Primitive::Subtract => left - right,
            Primitive::Multiply => left * right,
            Primitive::Min => left.lesser(right),
            Primitive::Max => left.greater(right),
            Primitive::Compare => {
                let rest = Size::choose(Condition::equal(left, right), Size::ZERO, 1.into());
                Size::choose(Condition::above(right, left), (-1).into(), rest)
            }
            Primitive::ShiftLeft => left * &power()?,
            Primitive::ShiftRight => left.divide(&power()?).floor(),
            Primitive::ShiftRightUnsigned => {
                let wrapped = left + &Size::from(2).pow(63);
                let unsigned = if self.is_natural(left) {
                    left.clone()
                } else {
                    Size::choose(Condition::at_least(left, &Size::ZERO), left.clone(), wrapped)
                };
                unsigned.divide(&power().filter(|_| !right.is_zero())?).floor()
            }
            Primitive::And => {
                let mask = right
                    .as_i64()
                    .filter(|mask| (1..1 << 32).contains(mask) && (mask + 1) & mask == 0)?;
                left.modulo(&(mask + 1).into())
            }
            _ => return None,
        })
    }

    /// The quotient or the remainder, where the divisor is not zero.
    pub(super) fn divide(
        &mut self,
        primitive: &Primitive,
        left: Option<Size>,
        right: &Size,
    ) -> Shape {
        let is_remainder = *primitive == Primitive::Remainder;
        let is_constant = right.as_constant().is_some();
        let Some(left) = left.filter(|_| !right.is_zero()) else {
            if is_remainder && !is_constant && self.is_ocaml() {
                let most = right.abs().plus(-1);
                return Shape::Int(self.builder.pick_between(
                    Sort::Integer,
                    Some(-&most),
                    Some(most),
                ));
            }
            return Shape::Opaque;
        };
        let exact = left.divide(right);
        let is_plain = self.is_ocaml() && self.is_natural(&left) && self.is_natural(right);
        let quotient = if is_plain || !self.is_ocaml() {
            exact.floor()
        } else {
            Size::choose(
                Condition::at_least(&(&left * right), &Size::ZERO),
                exact.floor(),
                exact.ceil(),
            )
        };
        let value = if is_remainder { &left - &(right * &quotient) } else { quotient };
        if is_constant || !self.is_ocaml() {
            return Shape::Int(self.builder.named(value));
        }
        let own = self.builder.define(Sort::of(true, is_plain), value);
        let most = if is_remainder { right.abs().plus(-1) } else { left.abs() };
        self.builder.know(&Condition::at_least(&most, &own.abs()));
        Shape::Int(own)
    }

    fn compare(&mut self, primitive: &Primitive, left: &Shape, right: &Shape) -> Option<Condition> {
        let is_equality = matches!(primitive, Primitive::Equal | Primitive::Same);
        match (left, right) {
            // Only a comparison with something empty is one of sizes alone.
            (Shape::Sized(container, a, _), Shape::Sized(_, b, _)) => {
                let is_decided = matches!(container, Container::List | Container::Option)
                    || *primitive == Primitive::Equal && *container == Container::Text;
                (is_equality && is_decided && (a.is_zero() || b.is_zero()))
                    .then(|| Condition::equal(a, b))
            }
            (Shape::Constructed(constant, _), other) | (other, Shape::Constructed(constant, _))
                if is_equality
                    && &*constant.name == "None"
                    && constant
                        .member
                        .is_some_and(|member| member.0 == crate::syntax::tree::OPTION) =>
            {
                let is_none =
                    |case: &Shape| matches!(case, Shape::Constructed(own, _) if own == constant);
                match other {
                    Shape::Constructed(..) => Some(Condition::Constant(is_none(other))),
                    Shape::Cases(tag, cases)
                        if cases.iter().all(|case| matches!(case, Shape::Constructed(..))) =>
                    {
                        Some(cases.iter().position(is_none).map_or(Condition::FALSE, |place| {
                            Condition::equal(tag, &(place as i64).into())
                        }))
                    }
                    Shape::Sized(Container::Option, size, _) => {
                        Some(Condition::equal(size, &Size::ZERO))
                    }
                    _ => None,
                }
            }
            _ => {
                let (left, right) = self.integer(left).zip(self.integer(right))?;
                Some(match primitive {
                    Primitive::Less => Condition::above(&right, &left),
                    Primitive::LessOrEqual => Condition::at_least(&right, &left),
                    _ => Condition::equal(&left, &right),
                })
            }
        }
    }
}
