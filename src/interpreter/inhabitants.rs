//! Stands in for an extern with a value made from its signature (section 5.8 of the paper).
//!
//! The result has the declared sizes. An element of a type variable is borrowed from the
//! arguments, since nothing else has that type.

use rustc_hash::FxHashMap;

use super::value::{Heap, NIL, Object, Value};
use super::{Machine, Stop};
use crate::algebra::{Number, Size};
use crate::budget::Exhausted;
use crate::measure::{Cost, Measure, Quantity};
use crate::syntax::tree::Signature;
use crate::syntax::tree::{DefinitionId, LIST, TypeExpression};

/// What an extern's arguments offer.
#[derive(Default)]
struct Offer<'s> {
    sizes: FxHashMap<Quantity, i64>,
    elements: FxHashMap<&'s str, Value>,
}

impl<'s> Offer<'s> {
    fn look(&mut self, heap: &Heap, written: &'s TypeExpression, path: String, value: Value) {
        match written {
            TypeExpression::Variable(name) => _ = self.elements.insert(name, value),
            TypeExpression::Tuple(parts) => parts.iter().enumerate().for_each(|(place, part)| {
                self.look(heap, part, format!("{path}.{place}"), heap.part(value, place))
            }),
            TypeExpression::Named(LIST, element, _) => {
                if let Some((head, _)) = heap.split(value) {
                    self.look(heap, &element[0], format!("{path}[]"), head);
                }
                self.sizes.insert(
                    Quantity::Size(path, Measure::Length),
                    heap.elements(value).count() as i64,
                );
            }
            _ => self.sizes.extend(
                heap.as_integer(value)
                    .map(|integer| (Quantity::Size(path, Measure::Value), integer)),
            ),
        }
    }
}

impl Machine<'_> {
    pub(super) fn inhabit(&mut self, id: DefinitionId, arguments: &[Value]) -> Result<Value, Stop> {
        let signature =
            self.program.definitions[id].header.signature.as_ref().ok_or(Exhausted::NotRunnable)?;
        let (mut offer, mut point) = (Offer::default(), vec![0; signature.names.len()]);
        for (place, ((_, written), &value)) in
            signature.parameters.iter().zip(arguments).enumerate()
        {
            offer.look(&self.heap, written, format!("arg{place}"), value);
        }
        for (quantity, variable) in signature.inputs.iter().rev() {
            point[variable.index()] = offer.sizes.get(quantity).copied().unwrap_or(0);
        }
        self.work(
            offer
                .sizes
                .iter()
                .filter(|(it, _)| matches!(it, Quantity::Size(_, Measure::Length)))
                .map(|(_, &length)| length as u64)
                .sum(),
        )?;
        let agree = signature.inputs.iter().all(|(quantity, variable)| {
            offer.sizes.get(quantity).is_none_or(|&size| size == point[variable.index()])
        });
        if !agree || !signature.domain.holds_at(&point) {
            return Err(Stop::Failed(signature.span));
        }
        let ticks = self.stated(signature, Quantity::Cost(Cost::Ticks), &point)?;
        self.tick(&ticks.into());
        let heap = self.stated(signature, Quantity::Cost(Cost::Heap), &point)?;
        self.spend(Cost::Heap, heap);
        self.inhabitant(signature, &signature.result, "result", &offer, &point)
    }

    /// Either end of the declared range, by chance.
    fn stated(
        &mut self,
        signature: &Signature,
        quantity: Quantity,
        point: &[i64],
    ) -> Result<i64, Stop> {
        let Some(stated) = signature.claims.iter().find(|it| it.quantity == quantity) else {
            return Ok(0);
        };
        let end = |end: &Option<Size>, round: fn(&Number) -> Number| {
            end.as_ref().map(|size| size.value_at(point).map(|it| round(&it)))
        };
        let (lower, upper) = (end(&stated.lower, Number::ceil), end(&stated.upper, Number::floor));
        let lower = if matches!(quantity, Quantity::Size(_, Measure::Value)) {
            lower
        } else {
            lower.max(Some(Some(Number::ZERO)))
        };
        if lower.as_ref().zip(upper.as_ref()).is_some_and(|(lower, upper)| lower > upper) {
            return Err(Stop::Failed(signature.span));
        }
        let value = if self.coin.bool() { lower.or(upper) } else { upper.or(lower) };
        value.map_or(Ok(0), |value| {
            value.and_then(|it| it.to_i64()).ok_or(Exhausted::Numbers.into())
        })
    }

    fn inhabitant(
        &mut self,
        signature: &Signature,
        written: &TypeExpression,
        path: &str,
        offer: &Offer,
        point: &[i64],
    ) -> Result<Value, Stop> {
        match written {
            TypeExpression::Variable(name) => {
                offer.elements.get(&**name).copied().ok_or(Exhausted::NoInhabitant.into())
            }
            TypeExpression::Tuple(parts) => {
                let parts = parts.iter().enumerate().map(|(place, part)| {
                    self.inhabitant(signature, part, &format!("{path}.{place}"), offer, point)
                });
                let parts = parts.collect::<Result<_, _>>()?;
                self.heap.add(Object::Tuple(parts))
            }
            TypeExpression::Named(LIST, element, _) => {
                let length =
                    self.stated(signature, Quantity::Size(path.into(), Measure::Length), point)?
                        as usize;
                let element = if length == 0 {
                    NIL
                } else {
                    self.inhabitant(signature, &element[0], &format!("{path}[]"), offer, point)?
                };
                let list = self.heap.list(length, NIL, |_, _| Ok(element))?;
                self.work(length as u64).map(|()| list)
            }
            _ => self
                .stated(signature, Quantity::Size(path.into(), Measure::Value), point)
                .and_then(|value| self.heap.integer(value)),
        }
    }
}
