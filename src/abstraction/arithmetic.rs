//! The rules for operators: sized integers, comparisons as guards, `++`, ranges and ticks.

use super::layout::Container;
use super::shape::{Inner, Shape, is_filled};
use super::walk::{Frame, Walker};
use crate::algebra::{Condition, Size, Sort};
use crate::measure::Cost;
use crate::syntax::tree::{Dialect, Expression, Node, Primitive};

impl<'p> Walker<'_, 'p> {
    /// `None` for an integer that is no size.
    pub(super) fn integer(&mut self, shape: &Shape<'p>) -> Option<Size> {
        match shape {
            Shape::Never => Some(Size::ZERO),
            Shape::Int(size) => Some(size.clone()),
            Shape::Bool(Some(condition)) => {
                Some(Size::choose(condition.clone(), 1.into(), Size::ZERO))
            }
            Shape::Bool(None) => Some(self.pick(Size::ZERO, 1.into())),
            _ => None,
        }
    }

    /// `None` if sizes do not decide.
    pub(super) fn truth(&self, shape: &Shape<'p>) -> Option<Condition> {
        match shape {
            Shape::Bool(condition) => condition.clone(),
            Shape::Int(size) => Some(Condition::equal(size, &Size::ZERO).not()),
            _ => None,
        }
    }

    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        arguments: &'p [Expression],
        frame: &mut Frame<'p>,
    ) -> Shape<'p> {
        let shapes = self.values(arguments.iter(), frame);
        match (primitive, shapes.as_slice()) {
            (Primitive::Not, [test]) => {
                Shape::Bool(self.truth(test).map(|condition| condition.not()))
            }
            (Primitive::Tick, [shape]) => self.tick(&arguments[0], shape),
            (Primitive::Append, [left, right]) => {
                let (left, right) =
                    (self.contents(left, Container::List), self.contents(right, Container::List));
                self.spend(Cost::Heap, &left.0);
                let inner =
                    self.merge(&(left.1, is_filled(&left.0)), &(right.1, is_filled(&right.0)));
                Shape::sized(Container::List, self.named(&left.0 + &right.0), inner)
            }
            (Primitive::Range, [first, last]) => {
                let length = match self.integer(first).zip(self.integer(last)) {
                    Some((first, last)) => (&last - &first).plus(1).greater(&Size::ZERO),
                    None => self.unknown(Sort::Natural),
                };
                self.spend(Cost::Heap, &length);
                Shape::sized(Container::List, length, Inner::Opaque)
            }
            (
                Primitive::Equal | Primitive::Same | Primitive::Less | Primitive::LessOrEqual,
                [left, right],
            ) => Shape::Bool(self.compare(primitive, left, right)),
            (_, [left, right]) => self
                .calculate(primitive, left, right)
                .map_or(Shape::Opaque, |size| Shape::Int(self.named(size))),
            _ => Shape::Opaque,
        }
    }

    fn tick(&mut self, amount: &Expression, shape: &Shape<'p>) -> Shape<'p> {
        if self.abstraction.costs.contains(&Cost::Ticks) {
            let amount = match &amount.node {
                Node::Constant(_, Some(value)) => Some(value.clone().into()),
                _ => self.integer(shape),
            };
            let amount =
                amount.unwrap_or_else(|| self.unknown(self.abstraction.cost_sort(Cost::Ticks)));
            self.spend(Cost::Ticks, &amount);
        }
        if self.abstraction.program.dialect == Dialect::Psz {
            Shape::Int(Size::ZERO)
        } else {
            Shape::Opaque
        }
    }

    fn compare(
        &mut self,
        primitive: Primitive,
        left: &Shape<'p>,
        right: &Shape<'p>,
    ) -> Option<Condition> {
        let is_equality = matches!(primitive, Primitive::Equal | Primitive::Same);
        // Only a comparison with `[]` or `None` is one of sizes alone.
        if let (Shape::Sized(Container::List | Container::Option, a, _), Shape::Sized(_, b, _)) =
            (left, right)
        {
            return (is_equality && (a.is_zero() || b.is_zero())).then(|| Condition::equal(a, b));
        }
        let (left, right) = self.integer(left).zip(self.integer(right))?;
        Some(match primitive {
            Primitive::Less => Condition::above(&right, &left),
            Primitive::LessOrEqual => Condition::at_least(&right, &left),
            _ => Condition::equal(&left, &right),
        })
    }

    fn calculate(
        &mut self,
        primitive: Primitive,
        left: &Shape<'p>,
        right: &Shape<'p>,
    ) -> Option<Size> {
        if matches!(primitive, Primitive::Min | Primitive::Max)
            && !(matches!(left, Shape::Int(_)) && matches!(right, Shape::Int(_)))
        {
            return None;
        }
        let psz = self.abstraction.program.dialect == Dialect::Psz;
        let is_division = matches!(primitive, Primitive::Divide | Primitive::Remainder);
        let (left, right) = (self.integer(left), self.integer(right));
        if let Some(divisor) = right.as_ref().filter(|_| is_division) {
            self.require(Condition::equal(divisor, &Size::ZERO).not());
        }
        let (left, right) = left.zip(right)?;
        let power = || {
            right
                .as_i64()
                .filter(|shift| (0..62).contains(shift))
                .map(|shift| Size::from(1 << shift))
        };
        Some(match primitive {
            Primitive::Add => &left + &right,
            Primitive::Subtract => &left - &right,
            Primitive::Multiply => &left * &right,
            Primitive::Min => left.lesser(&right),
            Primitive::Max => left.greater(&right),
            Primitive::ShiftLeft => &left * &power()?,
            Primitive::ShiftRight => left.divide(&power()?).floor(),
            Primitive::And => left.modulo(
                &right
                    .as_i64()
                    .filter(|mask| (1..1 << 32).contains(mask) && (mask + 1) & mask == 0)?
                    .checked_add(1)?
                    .into(),
            ),
            _ if !is_division || right.is_zero() => return None,
            _ => {
                let exact = left.divide(&right);
                let down = Condition::at_least(&(&left * &right), &Size::ZERO);
                let quotient = if psz {
                    exact.floor()
                } else {
                    Size::choose(down, exact.floor(), exact.ceil())
                };
                if primitive == Primitive::Divide {
                    quotient
                } else {
                    &left - &(&right * &quotient)
                }
            }
        })
    }
}
