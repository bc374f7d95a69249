//! Values, and the heap that they live in until the run ends.

use std::rc::Rc;

use super::Stop;
use crate::budget::Exhausted;
use crate::limits;
use crate::syntax::tree::{DefinitionId, LambdaId, Member};

/// Eight bytes, so that a cons cell takes twelve.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Value {
    /// Also a truth value.
    Small(i32),
    /// A place among the cells; zero is the empty list. An option is a list of at most one.
    List(u32),
    Object(u32),
    /// A value that is not modelled, such as a string. Tests on it go either way.
    Unknown,
}

pub(super) const NIL: Value = Value::List(0);

#[derive(Clone, Debug)]
pub(super) enum Object {
    Wide(i64),
    /// Also a record.
    Tuple(Rc<[Value]>),
    Constructed(Member, Value),
    /// The values that it captured, and the arguments that it has so far.
    Closure(LambdaId, Rc<[Value]>, Rc<[Option<Value>]>),
    Extern(DefinitionId),
    /// A function that has no effect on sizes and returns an unknown value.
    Harmless,
}

#[derive(Default)]
pub(super) struct Heap {
    cells: Vec<(Value, u32)>,
    objects: Vec<Object>,
    /// Cells, and the cells' worth of other objects.
    pub used: usize,
}

impl Heap {
    fn reserve(&mut self, cells: usize) -> Result<(), Stop> {
        self.used += cells;
        if self.used > limits::RUN_CELLS { Err(Exhausted::Memory.into()) } else { Ok(()) }
    }

    pub fn cons(&mut self, head: Value, tail: Value) -> Result<Value, Stop> {
        let Value::List(tail) = tail else { return Err(Exhausted::NotRunnable.into()) };
        self.reserve(1)?;
        self.cells.push((head, tail));
        Ok(Value::List(self.cells.len() as u32))
    }

    /// A list of `length` elements before `rest`, made from the last to the first.
    pub fn list(
        &mut self,
        length: usize,
        rest: Value,
        mut element: impl FnMut(&mut Self, usize) -> Result<Value, Stop>,
    ) -> Result<Value, Stop> {
        if length > limits::RUN_CELLS {
            return Err(Exhausted::Memory.into());
        }
        (0..length).rev().try_fold(rest, |tail, place| {
            element(self, place).and_then(|head| self.cons(head, tail))
        })
    }

    pub fn split(&self, list: Value) -> Option<(Value, Value)> {
        let Value::List(place @ 1..) = list else { return None };
        self.cells.get(place as usize - 1).map(|&(head, tail)| (head, Value::List(tail)))
    }

    pub fn elements(&self, mut list: Value) -> impl Iterator<Item = Value> {
        std::iter::from_fn(move || {
            let head;
            (head, list) = self.split(list)?;
            Some(head)
        })
    }

    pub fn add(&mut self, object: Object) -> Result<Value, Stop> {
        self.reserve(match &object {
            Object::Tuple(parts) | Object::Closure(_, parts, _) => 6 + parts.len(),
            _ => 4,
        })?;
        self.objects.push(object);
        Ok(Value::Object(self.objects.len() as u32 - 1))
    }

    pub fn object(&self, value: Value) -> Option<&Object> {
        if let Value::Object(place) = value { self.objects.get(place as usize) } else { None }
    }

    pub fn integer(&mut self, value: i64) -> Result<Value, Stop> {
        i32::try_from(value)
            .map_or_else(|_| self.add(Object::Wide(value)), |small| Ok(Value::Small(small)))
    }

    pub fn as_integer(&self, value: Value) -> Option<i64> {
        match (value, self.object(value)) {
            (Value::Small(small), _) => Some(small.into()),
            (_, Some(Object::Wide(wide))) => Some(*wide),
            _ => None,
        }
    }

    /// A made-up input has one value for a whole tuple without sizes; it stands for each part.
    pub fn part(&self, tuple: Value, place: usize) -> Value {
        match self.object(tuple) {
            Some(Object::Tuple(parts)) => parts.get(place).copied().unwrap_or(Value::Unknown),
            _ => tuple,
        }
    }

    /// As `.psz` writes it. `None` if that is longer than `limit`.
    pub fn show(&self, value: Value, limit: usize) -> Option<String> {
        let mut text = String::new();
        self.write(value, &mut text, limit).map(|()| text)
    }

    fn write(&self, value: Value, text: &mut String, limit: usize) -> Option<()> {
        let (parts, brackets): (Box<dyn Iterator<Item = Value>>, _) =
            match (value, self.object(value)) {
                (Value::List(_), _) => (Box::new(self.elements(value)), ['[', ']']),
                (_, Some(Object::Tuple(parts))) => (Box::new(parts.iter().copied()), ['(', ')']),
                _ => {
                    *text +=
                        &self.as_integer(value).map_or("_".into(), |integer| integer.to_string());
                    return Some(());
                }
            };
        text.push(brackets[0]);
        for (place, part) in parts.enumerate() {
            *text += if place > 0 { ", " } else { "" };
            (text.len() <= limit).then(|| self.write(part, text, limit))??;
        }
        text.push(brackets[1]);
        Some(())
    }
}
