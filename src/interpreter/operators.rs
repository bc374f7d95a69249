//! The built-in operations on values.

use super::value::{NIL, Value};
use super::{Machine, Stop};
use crate::budget::Exhausted;
use crate::source::Span;
use crate::syntax::tree::{Dialect, Expression, Node, Primitive};

impl Machine<'_> {
    /// `first` is the first operand as it is written.
    pub(super) fn operate(
        &mut self,
        primitive: Primitive,
        operands: &[Value],
        first: &Expression,
        span: Span,
    ) -> Result<Value, Stop> {
        let integer = |place: usize| operands.get(place).and_then(|&it| self.heap.as_integer(it));
        let (left, right) = (integer(0), integer(1));
        let truth = |holds: bool| Ok(Value::Small(holds.into()));
        match (primitive, left.zip(right)) {
            (Primitive::Not, _) => truth(!self.is_true(operands[0])),
            (Primitive::Tick, _) => {
                let literal =
                    if let Node::Constant(_, value) = &first.node { value.clone() } else { None };
                self.tick(&literal.or(left.map(Into::into)).ok_or(Exhausted::NotRunnable)?);
                Ok(Value::Small(0))
            }
            (Primitive::Append, _) => {
                let elements: Vec<_> = self.heap.elements(operands[0]).collect();
                self.work(elements.len() as u64)?;
                self.allocate(elements.len());
                self.heap.list(elements.len(), operands[1], |_, place| Ok(elements[place]))
            }
            (Primitive::Range, Some((first, last))) => {
                let length =
                    usize::try_from(last.saturating_sub(first).saturating_add(1)).unwrap_or(0);
                let list = self
                    .heap
                    .list(length, NIL, |heap, place| heap.integer(first + place as i64))?;
                self.allocate(length);
                self.work(length as u64).map(|()| list)
            }
            (Primitive::Equal | Primitive::Same, Some((left, right))) => truth(left == right),
            (Primitive::Less, Some((left, right))) => truth(left < right),
            (Primitive::LessOrEqual, Some((left, right))) => truth(left <= right),
            (Primitive::Equal | Primitive::Same, _)
                if operands.contains(&NIL)
                    && operands.iter().all(|it| matches!(it, Value::List(_))) =>
            {
                truth(operands[0] == operands[1])
            }
            (Primitive::Divide | Primitive::Remainder, _) if right == Some(0) => {
                Err(Stop::Failed(span))
            }
            (_, Some((left, right))) => {
                let value = calculate(primitive, left, right, self.program.dialect)
                    .ok_or(Exhausted::Numbers)?;
                self.heap.integer(value)
            }
            _ => Ok(Value::Unknown),
        }
    }
}

/// `None` on overflow.
fn calculate(primitive: Primitive, left: i64, right: i64, dialect: Dialect) -> Option<i64> {
    let quotient = || {
        left.checked_div(right).map(|towards_zero| {
            if dialect == Dialect::Psz { num_integer::div_floor(left, right) } else { towards_zero }
        })
    };
    match primitive {
        Primitive::Add => left.checked_add(right),
        Primitive::Subtract => left.checked_sub(right),
        Primitive::Multiply => left.checked_mul(right),
        Primitive::Divide => quotient(),
        Primitive::Remainder => left.checked_sub(quotient()?.checked_mul(right)?),
        Primitive::ShiftLeft => left.checked_mul(2i64.checked_pow(right.try_into().ok()?)?),
        Primitive::ShiftRight => left.checked_shr(right.try_into().ok()?),
        Primitive::And => Some(left & right),
        Primitive::Min => Some(left.min(right)),
        Primitive::Max => Some(left.max(right)),
        _ => None,
    }
}
