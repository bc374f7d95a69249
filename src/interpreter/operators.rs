//! The built-in operations on values.

use std::cmp::Ordering;

use super::value::{NIL, Object, UNIT, Value};
use super::{Machine, Stop};
use crate::budget::Exhausted;
use crate::limits;
use crate::measure::Cost;
use crate::source::Span;
use crate::syntax::tree::{self, Container, Dialect, Primitive};

const NOT_RUNNABLE: Stop = Stop::Exhausted(Exhausted::NotRunnable);

impl Machine<'_> {
    pub(super) fn operate(
        &mut self,
        primitive: &Primitive,
        operands: &[Value],
        span: Span,
    ) -> Result<Value, Stop> {
        use Primitive::*;
        let mut operands = smallvec::SmallVec::<[Value; 6]>::from_slice(operands);
        if self.world.is_some() {
            self.give_forms(primitive, &mut operands)?;
        }
        let operands = operands.as_slice();
        let integer = |place: usize| operands.get(place).and_then(|&it| self.heap.as_integer(it));
        let (left, right) = (integer(0), integer(1));
        let truth = |holds: bool| Value::Small(holds.into());
        Ok(match (primitive, operands) {
            (Not, &[test]) => truth(!self.is_true(test)),
            (Tick, &[amount]) => {
                let literal = if let Some(Object::Float(value)) = self.heap.object(amount) {
                    Some(value.clone())
                } else {
                    None
                };
                self.tick(&literal.or(left.map(Into::into)).ok_or(NOT_RUNNABLE)?);
                UNIT
            }
            (Spend(cost, is_most), _) => {
                self.spend(*cost, if *is_most { 0 } else { left.ok_or(NOT_RUNNABLE)? });
                UNIT
            }
            (Same, &[a, b]) if self.heap.has_identity(a) => truth(a == b),
            (Equal | Same | Less | LessOrEqual | Compare | Min | Max, &[a, b]) => {
                let (order, cells) = self.compare(a, b)?;
                self.spend(Cost::Steps, cells);
                match (primitive, order) {
                    (_, None) => Value::Unknown,
                    (Less, Some(order)) => truth(order.is_lt()),
                    (LessOrEqual, Some(order)) => truth(order.is_le()),
                    (Compare, Some(order)) => Value::Small(order as i32),
                    (Min | Max, Some(order)) => {
                        operands[usize::from(order.is_le() == (*primitive == Max))]
                    }
                    (_, Some(order)) => truth(order.is_eq()),
                }
            }
            (Divide | Remainder, _) if right == Some(0) => {
                return Err(self.failure(tree::DIVISION_BY_ZERO, span));
            }
            (
                Add | Subtract | Multiply | Divide | Remainder | ShiftLeft | ShiftRight
                | ShiftRightUnsigned | And | Or | Xor,
                _,
            ) => match left.zip(right) {
                Some((left, right)) => self.heap.integer(
                    calculate(primitive, left, right, self.program.dialect)
                        .ok_or(Exhausted::Numbers)?,
                )?,
                None => Value::Unknown,
            },
            (Any | Cast | Code, _) => operands[0],
            (Bits, _) => Value::Small(64 - left.ok_or(NOT_RUNNABLE)?.max(0).leading_zeros() as i32),
            (Scalar(name, _), _) if name.ends_with("outside_failure") => truth(false),
            (Scalar(name, _), _) if name.ends_with("outside_character") => operands[0],
            (Scalar(..), _) => Value::Unknown,
            (Disturb | Mark | Assume(_), _) => UNIT,
            (WasWritten, _) => truth(false),
            (Exit, _) => return Err(Stop::Failed(span)),
            (Show(conversion), _) if matches!(&**conversion, "%d" | "%i") => {
                self.heap.text(left.ok_or(NOT_RUNNABLE)?.to_string().as_bytes())?
            }
            (Show(conversion), _) if &**conversion == "%s" => operands[0],
            (Show(conversion), _) if &**conversion == "%c" => {
                self.heap.add(Object::Sequence(operands.to_vec()))?
            }
            // Only the length of what is printed bears on the steps, and that only by a constant.
            (Show(conversion), _) if self.world.is_some() && conversion.ends_with(['s', 'S']) => {
                operands[0]
            }
            (Show(_), _) if self.world.is_some() => self.heap.text(b"0")?,
            (Range, _) => {
                let (first, last) = left.zip(right).ok_or(NOT_RUNNABLE)?;
                let length = last.saturating_sub(first).saturating_add(1).max(0);
                let list = self
                    .heap
                    .list(length as usize, NIL, |heap, place| heap.integer(first + place as i64))?;
                self.pay_for_cells(length)?;
                list
            }
            _ => return self.on_sequences(primitive, operands, span),
        })
    }

    fn pay_for_cells(&mut self, count: i64) -> Result<(), Stop> {
        self.spend(Cost::Heap, count);
        self.spend(Cost::Steps, count);
        self.work(count as u64)
    }

    fn items(&mut self, sequence: Value) -> Result<Vec<Value>, Stop> {
        let items = self.heap.items(sequence).ok_or(NOT_RUNNABLE)?;
        self.work(items.len() as u64 / 8).map(|()| items)
    }

    /// The places from the operand `start` on, if that many lie in the sequence.
    fn range(
        &mut self,
        sequence: Value,
        start: Value,
        count: Value,
        span: Span,
    ) -> Result<std::ops::Range<usize>, Stop> {
        let (start, count) =
            self.heap.as_integer(start).zip(self.heap.as_integer(count)).ok_or(NOT_RUNNABLE)?;
        if start < 0
            || count < 0
            || start.saturating_add(count) > self.heap.length(sequence).ok_or(NOT_RUNNABLE)? as i64
        {
            return Err(self.failure(tree::INVALID_ARGUMENT, span));
        }
        Ok(start as usize..(start + count) as usize)
    }

    fn on_sequences(
        &mut self,
        primitive: &Primitive,
        operands: &[Value],
        span: Span,
    ) -> Result<Value, Stop> {
        use Primitive::*;
        const ONE: Value = Value::Small(1);
        let (container, items) = match (primitive, operands) {
            (Length(_), &[sequence]) => {
                return self.heap.integer(self.heap.length(sequence).ok_or(NOT_RUNNABLE)? as i64);
            }
            (Get(..) | Latest, &[sequence, index, ..]) => {
                let place = self.range(sequence, index, ONE, span)?.start;
                let Some(Object::Sequence(items)) = self.heap.object(sequence) else {
                    return Ok(self.items(sequence)?[place]);
                };
                return Ok(items[place]);
            }
            (Set(..), &[target, index, value]) => {
                return self.overwrite(target, index, &[value], span);
            }
            (Blit(_), &[source, from, target, at, count]) => {
                let read = self.range(source, from, count, span)?;
                let items = self.items(source)?;
                return self.overwrite(target, at, &items[read], span);
            }
            (Link, &[front, back]) => {
                let passed = self.heap.link(front, back).ok_or(NOT_RUNNABLE)?;
                self.work(passed / 8)?;
                return Ok(if front == NIL { back } else { front });
            }
            (Append | Concatenate(Container::List), &[front, back]) => {
                let items = self.items(front)?;
                self.pay_for_cells(if *primitive == Append { items.len() as i64 } else { 0 })?;
                return self.heap.list(items.len(), back, |_, place| Ok(items[place]));
            }
            (Concatenate(container), &[front, back]) => {
                (*container, [self.items(front)?, self.items(back)?].concat())
            }
            (Make(container), &[length, element]) => {
                match self.heap.as_integer(length).ok_or(NOT_RUNNABLE)? {
                    ..0 => return Err(self.failure(tree::INVALID_ARGUMENT, span)),
                    length if length as usize > limits::RUN_CELLS => {
                        return Err(Exhausted::Memory.into());
                    }
                    length => (*container, vec![element; length as usize]),
                }
            }
            (Slice(container), &[sequence, start, count]) => {
                let range = self.range(sequence, start, count, span)?;
                (*container, self.items(sequence)?[range].to_vec())
            }
            (Convert(_, container, false), &[sequence]) => (*container, self.items(sequence)?),
            (Convert(_, container, true), &[sequence]) => {
                (*container, self.items(sequence)?.into_iter().rev().collect())
            }
            (Insert, &[Value::Small(0), element, list]) => return self.heap.cons(element, list),
            (Insert, &[index, element, list]) => {
                let (place, mut items) =
                    (self.range(list, index, Value::Small(0), span)?.start, self.items(list)?);
                items.insert(place, element);
                (Container::List, items)
            }
            (Remove, &[index, list]) => {
                let (place, mut items) =
                    (self.range(list, index, ONE, span)?.start, self.items(list)?);
                let parts = [items.remove(place), self.heap.sequence(Container::List, items)?];
                return self.heap.add(Object::Tuple(parts.into()));
            }
            (Position, &[key, list]) => {
                for (place, pair) in self.items(list)?.into_iter().enumerate() {
                    let own = self.heap.part(pair, 0);
                    let is_found = match self.order(key, own)? {
                        Some(order) => order.is_eq(),
                        None => self.world().map(|_| key == own)?,
                    };
                    if is_found {
                        return self.heap.integer(place as i64);
                    }
                }
                return Ok(Value::Small(-1));
            }
            _ => return Err(NOT_RUNNABLE),
        };
        self.heap.sequence(container, items)
    }

    fn overwrite(
        &mut self,
        target: Value,
        start: Value,
        values: &[Value],
        span: Span,
    ) -> Result<Value, Stop> {
        let range = self.range(target, start, Value::Small(values.len() as i32), span)?;
        let Some(Object::Sequence(items)) = self.heap.object_mut(target) else {
            return Err(NOT_RUNNABLE);
        };
        items[range].copy_from_slice(values);
        Ok(UNIT)
    }

    /// OCaml's structural order; `None` if it meets a value that is not modelled. Arrays are ordered as strings are.
    pub(super) fn order(&mut self, left: Value, right: Value) -> Result<Option<Ordering>, Stop> {
        Ok(self.compare(left, right)?.0)
    }

    /// The same, with the number of list cells that it goes through.
    fn compare(&mut self, left: Value, right: Value) -> Result<(Option<Ordering>, i64), Stop> {
        let mut cells = 0;
        let mut pending: smallvec::SmallVec<[_; 8]> = smallvec::smallvec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            self.work(1)?;
            let heap = &self.heap;
            let mut each = |a: &[Value], b: &[Value]| {
                pending.push((Value::Small(a.len() as i32), Value::Small(b.len() as i32)));
                pending.extend(a.iter().copied().zip(b.iter().copied()).rev());
                Ordering::Equal
            };
            let order = match (heap.object(left), heap.object(right)) {
                _ if let Some((a, b)) = heap.as_integer(left).zip(heap.as_integer(right)) => {
                    a.cmp(&b)
                }
                _ if let Some((a, b)) = heap.split(left).zip(heap.split(right)) => {
                    cells += 1;
                    each(&[a.0, a.1], &[b.0, b.1])
                }
                _ if matches!((left, right), (Value::List(_), Value::List(_))) => {
                    (left != NIL).cmp(&(right != NIL))
                }
                (Some(Object::Float(a)), Some(Object::Float(b))) => a.cmp(b),
                (Some(Object::Tuple(a)), Some(Object::Tuple(b))) => each(a, b),
                (Some(Object::Sequence(a)), Some(Object::Sequence(b))) => each(a, b),
                (Some(Object::Cell(a)), Some(Object::Cell(b))) => each(&[*a], &[*b]),
                (Some(Object::Constructed(a, x)), Some(Object::Constructed(b, y))) => {
                    each(x.as_slice(), y.as_slice());
                    (x.is_some(), a.member, &a.name).cmp(&(y.is_some(), b.member, &b.name))
                }
                _ => return Ok((None, cells)),
            };
            if order.is_ne() {
                return Ok((Some(order), cells));
            }
        }
        Ok((Some(Ordering::Equal), cells))
    }
}

/// `None` on overflow.
fn calculate(primitive: &Primitive, left: i64, right: i64, dialect: Dialect) -> Option<i64> {
    let quotient = || {
        left.checked_div(right).map(|towards_zero| {
            if dialect == Dialect::Psz { num_integer::div_floor(left, right) } else { towards_zero }
        })
    };
    let value = match primitive {
        Primitive::Add => left.checked_add(right),
        Primitive::Subtract => left.checked_sub(right),
        Primitive::Multiply => left.checked_mul(right),
        Primitive::Divide => quotient(),
        Primitive::Remainder => left.checked_sub(quotient()?.checked_mul(right)?),
        Primitive::ShiftLeft => left.checked_mul(2i64.checked_pow(right.try_into().ok()?)?),
        Primitive::ShiftRightUnsigned if right > 0 => {
            (left & i64::MAX).checked_shr(right.try_into().ok()?)
        }
        Primitive::ShiftRight | Primitive::ShiftRightUnsigned => {
            left.checked_shr(right.try_into().ok()?)
        }
        Primitive::And => Some(left & right),
        Primitive::Or => Some(left | right),
        _ => Some(left ^ right),
    };
    value.filter(|it| dialect == Dialect::Psz || it.checked_mul(2).is_some())
}
