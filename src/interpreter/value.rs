//! Values, and the heap that they live in until the run ends.

use std::cell::Cell;
use std::rc::Rc;

use super::Stop;
use super::recipes::{Recipe, Unseen};
use crate::algebra::Number;
use crate::budget::Exhausted;
use crate::core::Constructor;
use crate::limits;
use crate::syntax::tree::{Container, DefinitionId, LambdaId, Name};

/// Eight bytes, so that a cons cell takes twelve.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Value {
    /// Also a truth value, a character and `()`.
    Small(i32),
    /// A place among the cells; zero is the empty list.
    List(u32),
    Object(u32),
    /// A value that is not modelled, such as a computed float. Tests on it go either way.
    Unknown,
}

pub(super) const UNIT: Value = Value::Small(0);
pub(super) const NIL: Value = Value::List(0);

#[derive(Clone, Debug)]
pub(super) enum Object {
    Wide(i64),
    /// Also a record.
    Tuple(Rc<[Value]>),
    Constructed(Constructor, Option<Value>),
    /// A literal.
    Float(Number),
    /// An array or a string.
    Sequence(Vec<Value>),
    /// A mutable field.
    Cell(Value),
    /// The values that it captured, and the arguments that it has so far.
    Closure(LambdaId, Rc<[Value]>, Rc<[Option<Value>]>),
    Extern(DefinitionId),
    /// A function that has no effect on sizes and returns an unknown value.
    Harmless,
    /// A function that a recipe has made, and the arguments that it has so far.
    Given(Rc<Given>, Rc<[Option<Value>]>),
    Open(Box<Open>),
}

#[derive(Debug)]
pub(super) struct Given {
    pub result: Rc<Recipe>,
    /// What `Below` is in its result.
    pub below: Value,
    pub calls: Cell<i64>,
}

/// A stand-in that takes a form when the program looks at it.
#[derive(Clone, Debug)]
pub(super) struct Open {
    pub unseen: Unseen,
    pub number: i64,
    /// Its place among those of its site.
    pub place: i64,
    /// What it has been found to be.
    pub facets: Vec<(Facet, Value)>,
}

#[derive(Clone, PartialEq, Hash, Debug)]
pub(super) enum Facet {
    Sequence(Container),
    Part(usize),
    Field(Name),
    /// It has this constructor.
    Argument(Name),
    /// It does not have this one.
    Not(Name),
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

    /// Makes `back` follow the last cell of `front`, and gives the number of cells before it.
    pub fn link(&mut self, front: Value, back: Value) -> Option<u64> {
        let (Value::List(mut place), Value::List(back)) = (front, back) else { return None };
        let mut passed = 0;
        while place != 0 {
            let next = &mut self.cells[place as usize - 1].1;
            place = *next;
            if place == 0 {
                *next = back;
            }
            passed += 1;
        }
        Some(passed)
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
            Object::Sequence(items) => 6 + items.len(),
            _ => 4,
        })?;
        self.objects.push(object);
        Ok(Value::Object(self.objects.len() as u32 - 1))
    }

    pub fn object(&self, value: Value) -> Option<&Object> {
        if let Value::Object(place) = value { self.objects.get(place as usize) } else { None }
    }

    /// Every list and every object that has been made.
    #[cfg(test)]
    pub fn values(&self) -> impl Iterator<Item = Value> {
        let lists = (1..=self.cells.len() as u32).map(Value::List);
        lists.chain((0..self.objects.len() as u32).map(Value::Object))
    }

    pub fn integer(&mut self, value: i64) -> Result<Value, Stop> {
        i32::try_from(value)
            .map_or_else(|_| self.add(Object::Wide(value)), |small| Ok(Value::Small(small)))
    }

    pub fn as_integer(&self, value: Value) -> Option<i64> {
        match (value, self.object(value)) {
            (Value::Small(small), _) => Some(small.into()),
            (_, Some(Object::Wide(wide))) => Some(*wide),
            (_, Some(Object::Open(open))) => Some(open.number),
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

    pub fn object_mut(&mut self, value: Value) -> Option<&mut Object> {
        if let Value::Object(place) = value { self.objects.get_mut(place as usize) } else { None }
    }

    /// Whether `==` compares its address.
    pub fn has_identity(&self, value: Value) -> bool {
        matches!(value, Value::List(_))
            || matches!(
                self.object(value),
                Some(Object::Tuple(_) | Object::Sequence(_) | Object::Constructed(_, Some(_)))
            )
    }

    /// What a mutable field holds; any other value itself.
    pub fn content(&self, value: Value) -> Value {
        if let Some(Object::Cell(content)) = self.object(value) { *content } else { value }
    }

    /// The elements of a list, array, string or option.
    pub fn items(&self, sequence: Value) -> Option<Vec<Value>> {
        match (sequence, self.object(sequence)) {
            (Value::List(_), _) => Some(self.elements(sequence).collect()),
            (_, Some(Object::Sequence(items))) => Some(items.clone()),
            (_, Some(Object::Constructed(_, argument))) => Some(argument.as_slice().to_vec()),
            _ => None,
        }
    }

    pub fn length(&self, sequence: Value) -> Option<usize> {
        match (sequence, self.object(sequence)) {
            (Value::List(_), _) => Some(self.elements(sequence).count()),
            (_, Some(Object::Sequence(items))) => Some(items.len()),
            (_, Some(Object::Constructed(_, argument))) => Some(argument.as_slice().len()),
            _ => None,
        }
    }

    pub fn sequence(&mut self, container: Container, items: Vec<Value>) -> Result<Value, Stop> {
        match container {
            Container::List => self.list(items.len(), NIL, |_, place| Ok(items[place])),
            Container::Option => {
                let (name, member) = (
                    ["None", "Some"][items.len().min(1)].into(),
                    Some((crate::syntax::tree::OPTION, items.len().min(1))),
                );
                self.add(Object::Constructed(Constructor { name, member }, items.first().copied()))
            }
            _ => self.add(Object::Sequence(items)),
        }
    }

    pub fn text(&mut self, bytes: &[u8]) -> Result<Value, Stop> {
        self.add(Object::Sequence(bytes.iter().map(|&byte| Value::Small(byte.into())).collect()))
    }
}
