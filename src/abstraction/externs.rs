//! Rules that say what an extern's signature says, and the link from signatures to rules.

use super::instance::Instance;
use super::layout::{End, Layout, Slot, View};
use super::shape::{Inner, Shape};
use super::walker::{Frame, Walker};
use crate::algebra::{Condition, Size, Sort};
use crate::measure::{Cost, Measure, Quantity};
use crate::rewriting::{Block, Purpose, Step};
use crate::syntax::tree::DefinitionId;
use crate::syntax::tree::Signature;

/// A signature's variables in terms of an instance's parameters.
pub(crate) struct Reading {
    /// By the signature's variable; `None` where this view has no such measure.
    pub values: Vec<Option<Size>>,
    /// When the parameters describe arguments that the signature speaks of, as far as this view can tell.
    pub applies: Condition,
    /// Whether `applies` says all that the signature requires.
    pub is_complete: bool,
    /// Whether the view describes every argument that the signature speaks of.
    pub covers: bool,
}

impl Reading {
    pub fn new(signature: &Signature, instance: &Instance) -> Self {
        let slots = instance.inputs();
        let sizes = instance.sizes();
        let mut reading = Self {
            values: vec![None; signature.names.len()],
            applies: Condition::TRUE,
            is_complete: true,
            covers: true,
        };
        let parameter = |path: &str, measure: Measure, end: End| {
            let index = slots.iter().position(|slot| {
                *slot.path == *path
                    && slot.is_public()
                    && slot.measure == measure
                    && slot.end == end
            })?;
            Some(sizes[index].clone())
        };
        let mut conditions = Vec::new();
        for (quantity, variable) in &signature.inputs {
            let Quantity::Size(path, measure) = quantity else { continue };
            let found: Vec<Size> = match measure {
                Measure::Longest => {
                    parameter(path, Measure::Length, End::High).into_iter().collect()
                }
                _ => [End::Only, End::Low, End::High]
                    .into_iter()
                    .filter_map(|end| parameter(path, *measure, end))
                    .collect(),
            };
            reading.is_complete &= !found.is_empty() && *measure != Measure::Longest;
            for value in found {
                conditions.push(Condition::equal(
                    reading.values[variable.index()].get_or_insert(value.clone()),
                    &value,
                ));
            }
        }
        for part in signature.domain.conjuncts() {
            let known = !part.mentions(&|variable| reading.values[variable.index()].is_none());
            if known {
                conditions
                    .push(part.substitute(&|variable| reading.values[variable.index()].clone()));
            }
            reading.is_complete &= known;
        }
        let is_required =
            |slot: &Slot| signature.inputs.iter().any(|(quantity, _)| *quantity == slot.quantity());
        reading.covers = instance.view() != View::Matrix
            || slots.iter().all(|slot| slot.depth == 0 || is_required(slot));
        Self { applies: Condition::all(conditions), ..reading }
    }

    pub fn size(&self, size: &Size) -> Option<Size> {
        (!size.mentions(&|variable| self.values[variable.index()].is_none()))
            .then(|| size.substitute(&|variable| self.values[variable.index()].clone()))
    }
}

impl Walker<'_, '_> {
    /// Where the signature's condition fails, nothing is known of the result.
    pub(super) fn extern_rules(&mut self, id: DefinitionId, instance: &Instance) -> Block {
        let definition = &self.program.definitions[id].header;
        let Some(signature) = &definition.signature else { return Block::default() };
        self.notes.assume(&format!("the signature of the extern `{}`", definition.name));
        self.notes
            .gap(&format!("what the signature of the extern `{}` leaves open", definition.name));
        self.builder.assert(Condition::FALSE, Purpose::Terminates);
        let reading = Reading::new(signature, instance);
        let frame = Frame { file: definition.file, ..Frame::default() };
        self.fork(
            Some(reading.applies.clone().and(Condition::Constant(reading.is_complete))),
            &mut |walker, applies| {
                let bounds = |quantity: Quantity| {
                    let stated = signature
                        .claims
                        .iter()
                        .find(|stated| applies && stated.quantity == quantity)?;
                    let end = |end: &Option<Size>| end.as_ref().and_then(|size| reading.size(size));
                    Some((end(&stated.lower), end(&stated.upper)))
                };
                for cost in walker.abstraction.costs.clone() {
                    let least = matches!(cost, Cost::Calls | Cost::Stack | Cost::Steps)
                        .then(|| Size::from(1));
                    let (lower, upper) = bounds(Quantity::Cost(cost)).unwrap_or_default();
                    let amount =
                        walker.between(walker.abstraction.cost_sort(cost), lower.or(least), upper);
                    walker.spend(cost, &amount);
                }
                let shape = walker.stated(&instance.result, "result", &bounds);
                walker.leave(shape, (signature.span, "LetExtern"), &frame)
            },
        )
    }

    fn between(&mut self, sort: Sort, lower: Option<Size>, upper: Option<Size>) -> Size {
        let variable = self.builder.variable(sort);
        match lower {
            Some(exact) if Some(&exact) == upper.as_ref() => {
                let whole = if sort.is_integer() {
                    Condition::equal(&exact.floor(), &exact)
                } else {
                    Condition::TRUE
                };
                self.require(if sort.is_non_negative() {
                    Condition::at_least(&exact, &Size::ZERO).and(whole)
                } else {
                    whole
                });
                if exact.sort().join(sort) == sort {
                    return exact;
                }
                self.builder.push(Step::Define(variable, exact));
            }
            lower => self.builder.push(Step::Pick(
                variable,
                lower.or(sort.is_non_negative().then_some(Size::ZERO)),
                upper,
            )),
        }
        variable.into()
    }

    fn stated(&mut self, layout: &Layout, path: &str, bounds: &Bounds) -> Shape {
        match layout {
            Layout::Int => bounds(Quantity::Size(path.into(), Measure::Value))
                .map_or(Shape::Opaque, |(lower, upper)| {
                    Shape::Int(self.between(Sort::Integer, lower, upper))
                }),
            Layout::Tuple(parts) => Shape::Tuple(
                parts
                    .iter()
                    .enumerate()
                    .map(|(place, part)| self.stated(part, &format!("{path}.{place}"), bounds))
                    .collect(),
            ),
            Layout::Sized(container, element) => {
                let (lower, upper) =
                    bounds(Quantity::Size(path.into(), Measure::Length)).unwrap_or_default();
                let length = self.between(Sort::Natural, lower, upper);
                Shape::sized(
                    *container,
                    length.clone(),
                    self.stated_inner(element, &format!("{path}[]"), &length, bounds),
                )
            }
            _ => Shape::Opaque,
        }
    }

    /// `count` is how many lists there are at this path, in a view with totals.
    fn stated_inner(
        &mut self,
        layout: &Layout,
        path: &str,
        count: &Size,
        bounds: &Bounds,
    ) -> Inner {
        let (container, element) = match layout {
            Layout::Sized(container, element) => (*container, element),
            Layout::Tuple(parts) => {
                return Inner::Tuple(
                    parts
                        .iter()
                        .enumerate()
                        .map(|(place, part)| {
                            self.stated_inner(part, &format!("{path}.{place}"), count, bounds)
                        })
                        .collect(),
                );
            }
            _ => return Inner::Opaque,
        };
        let (lower, upper) =
            bounds(Quantity::Size(path.into(), Measure::Length)).unwrap_or_default();
        let (low, high) = match (lower, upper) {
            (lower, upper) if self.view().has_totals() => {
                let times = |end: Option<Size>| end.map(|size| &size * count);
                let (lower, upper) = bounds(Quantity::Size(path.into(), Measure::Total))
                    .unwrap_or((times(lower), times(upper)));
                let total = self.between(Sort::Natural, lower, upper);
                (total.clone(), total)
            }
            (Some(low), Some(high)) if low == high || self.view().has_ranges() => {
                (low.ceil(), high.floor())
            }
            _ => return Inner::Opaque,
        };
        let inner = self.stated_inner(element, &format!("{path}[]"), &high, bounds);
        Inner::sized(container, low, high, inner)
    }
}

/// The declared ends of a quantity, in terms of the parameters.
type Bounds<'a> = dyn Fn(Quantity) -> Option<(Option<Size>, Option<Size>)> + 'a;
