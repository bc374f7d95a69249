//! From a recipe to a value.

use std::cell::Cell;
use std::rc::Rc;

use super::recipes::{Elements, Kind, Linear, Recipe};
use super::value::{Given, Object, Open, UNIT, Value};
use super::world::World;
use super::{Machine, Stop};
use crate::core::Constructor;
use crate::measure::Cost;
use crate::syntax::tree::{Constant, Container, TypeId};

impl Machine<'_> {
    /// The value at place `i`. `below` is what a layer is put around.
    pub(super) fn make(
        &mut self,
        recipe: &Recipe,
        place: i64,
        below: Value,
    ) -> Result<Value, Stop> {
        self.work(1)?;
        let world = self.world()?;
        let size = world.size;
        let supply = &mut world.supply;
        supply.parts += match recipe {
            Recipe::Alternating(_) => size,
            Recipe::Digits(_) => 6,
            Recipe::Literal(Constant::Text(text)) => text.len() as i64,
            Recipe::Once(..) => supply.largest_kept,
            _ => 0,
        } + 1;
        supply.greatest_number = supply.greatest_number.max(match recipe {
            Recipe::Integer(linear) => linear.at(place, size).abs(),
            Recipe::Variable(own) | Recipe::Open(own) => own.number.at(place, size).abs(),
            Recipe::Literal(Constant::Integer(value)) => value.abs(),
            _ => 0,
        });
        supply.is_partial |= matches!(recipe, Recipe::Argument(_));
        let number = |linear: &Linear| linear.at(place, size);
        let object = match recipe {
            Recipe::Literal(constant) => return self.constant(constant),
            Recipe::Integer(linear) => return self.heap.integer(number(linear)),
            Recipe::Float(linear) => Object::Float(number(linear).into()),
            Recipe::Letter(linear) => {
                return self.heap.integer(i64::from(b'a') + number(linear).abs() % 26);
            }
            Recipe::Digits(linear) => {
                return self.heap.text(format!("{:06}", number(linear)).as_bytes());
            }
            Recipe::Alternating(letters) => {
                let text: Vec<_> = letters.iter().copied().cycle().take(size as usize).collect();
                return self.heap.text(&text);
            }
            Recipe::Bytes(inner) | Recipe::Sealed(_, inner) => {
                return self.make(inner, place, below);
            }
            Recipe::Either(test, sides) => {
                return self.make(&sides[usize::from(!test.holds(place, size))], place, below);
            }
            Recipe::Tuple(parts) => Object::Tuple(self.make_each(parts, place, below)?.into()),
            Recipe::Record(id, parts) => {
                let mut values = self.make_each(parts, place, below)?;
                for (value, field) in values.iter_mut().zip(self.program.declarations[*id].fields())
                {
                    if field.mutable {
                        *value = self.heap.add(Object::Cell(*value))?;
                    }
                }
                Object::Tuple(values.into())
            }
            Recipe::Construct(member, argument) => Object::Constructed(
                Constructor::of(*member, &self.program.declarations),
                argument.as_ref().map(|argument| self.make(argument, place, below)).transpose()?,
            ),
            Recipe::Collection(kind, elements) => {
                let items = match elements {
                    Elements::These(elements) => self.make_each(elements, place, below)?,
                    Elements::Many(element) => (0..size)
                        .map(|own| self.make(element, own, below))
                        .collect::<Result<_, _>>()?,
                };
                return match kind {
                    Kind::List => self.heap.sequence(Container::List, items),
                    Kind::Array => self.heap.sequence(Container::Array, items),
                    Kind::Sequence(node) => self.make_sequence(*node, &items),
                };
            }
            Recipe::Nested { seed, layer } => {
                let seed = self.make(seed, 0, below)?;
                return (0..size).try_fold(seed, |inner, own| self.make(layer, own, inner));
            }
            Recipe::Below | Recipe::Argument(_) => return Ok(below),
            Recipe::Function(labels, result) => given(labels.len(), result.clone(), UNIT),
            Recipe::Once(site, inner) => {
                if let Some(&kept) = self.world()?.kept.get(site) {
                    return Ok(kept);
                }
                let before = self.world()?.supply.parts;
                let value = self.make(inner, 0, below)?;
                let World { supply, kept, .. } = self.world()?;
                supply.largest_kept = supply.largest_kept.max(supply.parts - before);
                kept.insert(*site, value);
                return Ok(value);
            }
            Recipe::Variable(unseen) | Recipe::Open(unseen) => Object::Open(Box::new(Open {
                unseen: unseen.clone(),
                number: number(&unseen.number),
                place,
                facets: Vec::new(),
            })),
        };
        self.heap.add(object)
    }

    fn make_each(
        &mut self,
        recipes: &[Recipe],
        place: i64,
        below: Value,
    ) -> Result<Vec<Value>, Stop> {
        recipes.iter().map(|recipe| self.make(recipe, place, below)).collect()
    }

    /// A `Seq.t`: functions that each give one node.
    fn make_sequence(&mut self, node: TypeId, items: &[Value]) -> Result<Value, Stop> {
        let [nil, cons] =
            [0, 1].map(|place| Constructor::of((node, place), &self.program.declarations));
        let result = Rc::new(Recipe::Below);
        let end = self.heap.add(Object::Constructed(nil, None))?;
        let mut rest = self.heap.add(given(1, result.clone(), end))?;
        for &item in items.iter().rev() {
            let pair = self.heap.add(Object::Tuple([item, rest].into()))?;
            let node = self.heap.add(Object::Constructed(cons.clone(), Some(pair)))?;
            rest = self.heap.add(given(1, result.clone(), node))?;
        }
        Ok(rest)
    }

    /// Applies a function that a recipe has made, and that has some arguments already.
    pub(super) fn apply_given(
        &mut self,
        function: Rc<Given>,
        earlier: &[Option<Value>],
        arguments: &[Option<Value>],
    ) -> Result<Value, Stop> {
        self.spend(Cost::Steps, 1);
        let mut all = earlier.to_vec();
        for (slot, &argument) in all.iter_mut().filter(|slot| slot.is_none()).zip(arguments) {
            *slot = argument;
        }
        if all.contains(&None) {
            return self.heap.add(Object::Given(function, all.into()));
        }
        let below = match *function.result {
            Recipe::Argument(place) => all[place].unwrap_or(UNIT),
            _ => function.below,
        };
        if !matches!(*function.result, Recipe::Below) {
            self.world()?.mention(&"the functions among the arguments".into());
        }
        let calls = function.calls.replace(function.calls.get() + 1);
        self.make(&function.result, calls, below)
    }
}

fn given(arity: usize, result: Rc<Recipe>, below: Value) -> Object {
    Object::Given(Rc::new(Given { result, below, calls: Cell::new(0) }), vec![None; arity].into())
}
