//! The paper's test-based sampling (section 5.6): build inputs of the wanted sizes, run the
//! function, and measure what comes back.

use std::rc::Rc;

use super::value::{Heap, Object, Value};
use super::{Machine, Stop};
use crate::abstraction::{Abstraction, Code, Holds, Layout, Trees, View};
use crate::algebra::Number;
use crate::budget::{Exhausted, Statistics};
use crate::core::Constructor;
use crate::limits;
use crate::rewriting::ResultValues;
use crate::solver::{Request, SampleSource};
use crate::syntax::tree::{Container, SPARE_BUCKETS, TypeDeclaration, TypeId};

pub(crate) struct Sampler<'a, 'p>(pub &'a Abstraction<'p>);

impl SampleSource for Sampler<'_, '_> {
    fn run(&self, request: Request, work: &mut Statistics) -> Result<Vec<ResultValues>, Exhausted> {
        let mut outcomes = Vec::new();
        for style in 0..if request.variety { limits::INPUT_STYLES } else { 1 } {
            let mut machine = Machine::new(self.0.program, request.steps, request.deadline);
            machine.coin.seed(style);
            let outcome = self.once(&mut machine, request, style);
            work.steps += machine.steps;
            work.cells += machine.cells();
            match outcome {
                Ok(outcome) => outcomes.push(outcome),
                Err(Stop::Failed(_) | Stop::Raised(..)) => {}
                Err(Stop::Exhausted(reason)) => return Err(reason),
            }
        }
        outcomes.sort();
        outcomes.dedup();
        Ok(outcomes)
    }
}

impl Sampler<'_, '_> {
    fn once(
        &self,
        machine: &mut Machine,
        request: Request,
        style: u64,
    ) -> Result<ResultValues, Stop> {
        let instance = self.0.instance(request.function);
        let (view, expected) =
            (instance.view(), self.0.outcome(request.function).ok_or(IMPOSSIBLE)?);
        let sizes: Option<Vec<_>> =
            instance.sizes().iter().map(|size| size.value_at(request.point)?.to_i64()).collect();
        let sizes = sizes.filter(|_| view != View::Parts).ok_or(Exhausted::NotRunnable)?;
        let mut builder = Builder {
            heap: &mut machine.heap,
            trees: &self.0.trees,
            declarations: &self.0.program.declarations,
            view,
            sizes: sizes.iter(),
            style,
            random: fastrand::Rng::with_seed(style),
            made: 0,
            cells: Vec::new(),
        };
        let mut captured = instance
            .arguments
            .layouts
            .iter()
            .map(|layout| builder.value(layout))
            .collect::<Result<Vec<_>, _>>()?;
        let (arguments, cells) = (captured.split_off(instance.captured), builder.cells);
        let function = match instance.code {
            Code::Lambda(lambda) => {
                machine.heap.add(Object::Closure(lambda, captured.into(), Rc::default()))?
            }
            Code::Extern(id) | Code::Reported(id) => machine.definition(id)?,
        };
        let result = match (machine.call(function, &arguments), instance.caught.is_empty()) {
            (Ok(value), true) | (Err(Stop::Raised(value, _)), false) => value,
            (Ok(_), false) => return Err(IMPOSSIBLE),
            (Err(stop), _) => return Err(stop),
        };
        let mut outcome = ResultValues::new();
        self.measure(machine, &expected.value, &[result], (view, false), &mut outcome)?;
        for (&cell, change) in cells.iter().zip(&expected.changes) {
            let content = machine.heap.content(cell);
            change.iter().try_for_each(|layout| {
                self.measure(machine, layout, &[content], (view, false), &mut outcome)
            })?;
        }
        outcome.extend(self.0.costs.iter().map(|&cost| Some(machine.cost(cost))));
        Ok(outcome)
    }

    /// Adds the slots of a layout, for all the values at its path.
    fn measure(
        &self,
        machine: &mut Machine,
        layout: &Layout,
        values: &[Value],
        (view, inside): (View, bool),
        outcome: &mut ResultValues,
    ) -> Result<(), Stop> {
        let heap = &machine.heap;
        match layout {
            Layout::Int | Layout::Natural | Layout::Bool => {
                outcome.push(values.first().and_then(|&it| heap.as_integer(it)).map(Number::from))
            }
            Layout::Cell(_) | Layout::Mutable(..) => {
                let contents: Vec<_> = values.iter().map(|&value| heap.content(value)).collect();
                self.measure(machine, layout.parts()[0], &contents, (view, inside), outcome)?;
            }
            Layout::Constructed(constructor, payload) => {
                let own = values
                    .iter()
                    .map(|&value| payload_of(heap, value, constructor))
                    .collect::<Option<Vec<_>>>()
                    .ok_or(IMPOSSIBLE)?;
                self.measure(machine, payload, &own, (view, inside), outcome)?;
            }
            Layout::Variant(_, cases) => {
                for (constructor, payload) in cases.iter() {
                    let own: Vec<_> = values
                        .iter()
                        .filter_map(|&value| payload_of(&machine.heap, value, constructor))
                        .collect();
                    let first = outcome.len();
                    self.measure(machine, payload, &own, (view, inside), outcome)?;
                    for slot in outcome[first..].iter_mut().filter(|_| own.is_empty()) {
                        *slot = None;
                    }
                }
            }
            Layout::Closure(_) | Layout::Family(_) => return Err(Exhausted::NotRunnable.into()),
            Layout::Tuple(parts) => {
                for (place, part) in parts.iter().enumerate() {
                    let values: Vec<_> =
                        values.iter().map(|&value| machine.heap.part(value, place)).collect();
                    self.measure(machine, part, &values, (view, inside), outcome)?;
                }
            }
            Layout::Sized(container, element) => {
                let sizes = values
                    .iter()
                    .map(|&value| self.size(machine, *container, value, view))
                    .collect::<Result<Vec<i64>, _>>()?;
                let (least, most) = (sizes.iter().min().copied(), sizes.iter().max().copied());
                let slots = if view.has_totals() {
                    vec![Some(sizes.iter().sum())]
                } else if inside && view.has_ranges() {
                    vec![least, most]
                } else {
                    vec![most]
                };
                outcome.extend(slots.into_iter().map(|size| size.map(Number::from)));
                if **element != Layout::Opaque {
                    let elements: Vec<_> = values
                        .iter()
                        .flat_map(|&value| machine.heap.items(value).unwrap_or_default())
                        .collect();
                    self.measure(machine, element, &elements, (view, true), outcome)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn size(
        &self,
        machine: &mut Machine,
        container: Container,
        value: Value,
        view: View,
    ) -> Result<i64, Stop> {
        let Container::Tree(id) = container else {
            let length = machine.heap.length(value).ok_or(Exhausted::NotRunnable)?;
            return machine.work(length as u64).map(|()| length as i64);
        };
        let (mut pending, mut nodes, mut height) = (vec![(value, &Holds::Itself, 0)], 0, 0);
        while let Some((value, holds, depth)) = pending.pop() {
            machine.work(1)?;
            match (holds, machine.heap.object(value)) {
                (Holds::Nothing, _) => {}
                (Holds::Tuple(parts), _) => pending.extend(
                    parts
                        .iter()
                        .enumerate()
                        .map(|(place, part)| (machine.heap.part(value, place), part, depth)),
                ),
                (Holds::Many(_, element), _) => pending.extend(
                    machine
                        .heap
                        .items(value)
                        .into_iter()
                        .flatten()
                        .map(|it| (it, &**element, depth)),
                ),
                (
                    Holds::Itself,
                    Some(&Object::Constructed(
                        Constructor { member: Some((own, place)), .. },
                        argument,
                    )),
                ) if own == id => {
                    if let Some(holds) = &self.0.trees.constructors(id)[place] {
                        (nodes, height) = (nodes + 1, height.max(depth + 1));
                        pending.push((argument.unwrap_or(Value::Unknown), holds, depth + 1));
                    }
                }
                (Holds::Itself, _) => return Err(Exhausted::NotRunnable.into()),
            }
        }
        Ok(if view == View::Heights { height } else { nodes })
    }
}

/// The argument of a value that has this constructor.
fn payload_of(heap: &Heap, value: Value, wanted: &Constructor) -> Option<Value> {
    match heap.object(value)? {
        Object::Constructed(own, argument) if own.name == wanted.name => {
            Some(argument.unwrap_or(Value::Unknown))
        }
        _ => None,
    }
}

struct Builder<'a> {
    declarations: &'a [TypeDeclaration],
    /// The mutable fields so far.
    cells: Vec<Value>,
    heap: &'a mut Heap,
    trees: &'a Trees,
    view: View,
    sizes: std::slice::Iter<'a, i64>,
    /// Rising elements, falling, equal, zero, negative, and then random ones.
    style: u64,
    random: fastrand::Rng,
    made: i32,
}

/// No value has the sizes that were asked for.
const IMPOSSIBLE: Stop = Stop::Failed(crate::source::Span { start: 0, end: 0 });

impl Builder<'_> {
    fn next(&mut self) -> i64 {
        self.sizes.next().copied().unwrap_or(0)
    }

    fn construct(&mut self, constructor: Constructor, payload: Value) -> Result<Value, Stop> {
        let is_constant = constructor.member.is_some_and(|(id, place)| {
            self.declarations[id].constructors()[place].argument.is_none()
        });
        self.heap.add(Object::Constructed(constructor, (!is_constant).then_some(payload)))
    }

    fn element(&mut self) -> Value {
        self.made = self.made.wrapping_add(1);
        Value::Small(match self.style {
            0 => self.made,
            1 => 1_000_000 - self.made,
            2 => 1,
            3 => 0,
            4 => -self.made,
            _ => self.random.i32(-2..6),
        })
    }

    fn value(&mut self, layout: &Layout) -> Result<Value, Stop> {
        match layout {
            Layout::Outside(_) => self.heap.add(Object::Harmless),
            Layout::Family(_) => Err(Exhausted::NotRunnable.into()),
            Layout::Again(place) => Ok(self.cells[*place]),
            Layout::Cell(cell) => {
                let field = self.heap.add(Object::Cell(Value::Unknown))?;
                self.cells.push(field);
                let content = match &cell.content {
                    Layout::Opaque | Layout::Outside(_) if *cell.field == *SPARE_BUCKETS => {
                        Value::Small(0)
                    }
                    content => self.value(content)?,
                };
                if let Some(own) = self.heap.object_mut(field) {
                    *own = Object::Cell(content);
                }
                Ok(field)
            }
            Layout::Constructed(constructor, payload) => {
                let payload = self.value(payload)?;
                self.construct(constructor.clone(), payload)
            }
            Layout::Variant(_, cases) => {
                let tag = (self.next() as usize).min(cases.len() - 1);
                let payloads =
                    cases.iter().map(|case| self.value(&case.1)).collect::<Result<Vec<_>, _>>()?;
                self.construct(cases[tag].0.clone(), payloads[tag])
            }
            Layout::Int | Layout::Natural | Layout::Bool => {
                let value = self.next();
                self.heap.integer(if *layout == Layout::Bool { value.min(1) } else { value })
            }
            Layout::Closure(closure) => {
                let captured = closure
                    .captured
                    .iter()
                    .map(|part| self.value(part))
                    .collect::<Result<_, _>>()?;
                let given = closure
                    .given
                    .iter()
                    .map(|given| given.as_ref().map(|part| self.value(part)).transpose())
                    .collect::<Result<_, _>>()?;
                self.heap.add(Object::Closure(closure.lambda, captured, given))
            }
            Layout::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.value(part)).collect::<Result<_, _>>()?;
                self.heap.add(Object::Tuple(parts))
            }
            _ => Ok(self.several(layout, 1, false)?[0]),
        }
    }

    /// `count` values that have the layout's next slots between them.
    fn several(&mut self, layout: &Layout, count: usize, inside: bool) -> Result<Vec<Value>, Stop> {
        if count > crate::limits::RUN_CELLS / 8 {
            return Err(Exhausted::Memory.into());
        }
        match layout {
            Layout::Tuple(parts) => {
                let columns = parts
                    .iter()
                    .map(|part| self.several(part, count, inside))
                    .collect::<Result<Vec<_>, _>>()?;
                (0..count)
                    .map(|row| {
                        self.heap
                            .add(Object::Tuple(columns.iter().map(|column| column[row]).collect()))
                    })
                    .collect()
            }
            Layout::Sized(container, element) => {
                let (low, high) =
                    (self.next(), (inside && self.view.has_ranges()).then(|| self.next()));
                let sizes = match high {
                    Some(high) if count > 0 && high < low => return Err(IMPOSSIBLE),
                    Some(high) => (0..count)
                        .map(|_| {
                            if self.style.is_multiple_of(2) && self.style < 4 {
                                low
                            } else if self.style < 4 {
                                high
                            } else {
                                self.random.i64(low..=high)
                            }
                        })
                        .collect(),
                    None if self.view.has_totals() => self.shares(low, count)?,
                    None => vec![low; count],
                };
                if let Container::Tree(id) = container {
                    return sizes.into_iter().map(|size| self.tree(*id, size)).collect();
                }
                let mut elements =
                    self.several(element, sizes.iter().sum::<i64>() as usize, true)?.into_iter();
                sizes
                    .into_iter()
                    .map(|size| {
                        self.heap
                            .sequence(*container, elements.by_ref().take(size as usize).collect())
                    })
                    .collect()
            }
            Layout::Code(members) if !members.is_empty() => {
                (0..count).map(|place| self.value(&members[place % members.len()])).collect()
            }
            _ => Ok((0..count).map(|_| self.element()).collect()),
        }
    }

    /// All in the first, all in the last, evenly, or at random.
    fn shares(&mut self, total: i64, count: usize) -> Result<Vec<i64>, Stop> {
        let mut left = total;
        let share = |after: usize| {
            let taken = match self.style {
                _ if after == 0 => left,
                0 => left,
                1 => 0,
                2 | 3 => left / (after as i64 + 1),
                _ => self.random.i64(0..=left),
            };
            left -= taken;
            taken
        };
        if count == 0 && total > 0 {
            Err(IMPOSSIBLE)
        } else {
            Ok((0..count).rev().map(share).collect())
        }
    }

    fn tree(&mut self, id: TypeId, size: i64) -> Result<Value, Stop> {
        let constructors = self.trees.constructors(id);
        let has_leaf = constructors.iter().any(Option::is_none);
        let fits = |holds: &Option<Holds>| {
            holds.as_ref().map_or(size == 0, |holds| {
                size > 0
                    && if *holds == Holds::Nothing {
                        size == 1
                    } else {
                        size > 1 || has_leaf || holds.places() == 1
                    }
            })
        };
        let options: Vec<_> =
            (0..constructors.len()).filter(|&place| fits(&constructors[place])).collect();
        let place = *self.random.choice(&options).ok_or(IMPOSSIBLE)?;
        let Some(holds) = &constructors[place] else {
            return self.construct(Constructor::of((id, place), self.declarations), Value::Unknown);
        };
        let mut shares = if size > limits::INPUT_TREE {
            return Err(Exhausted::Memory.into());
        } else {
            self.shares(size - 1, holds.places())?
        };
        if self.view == View::Heights {
            for (place, share) in shares.iter_mut().enumerate() {
                *share = if place == self.style as usize % holds.places() || self.style == 2 {
                    size - 1
                } else {
                    *share
                }
            }
        }
        let argument = self.argument(id, holds, &mut shares.into_iter())?;
        self.construct(Constructor::of((id, place), self.declarations), argument)
    }

    fn argument(
        &mut self,
        id: TypeId,
        holds: &Holds,
        shares: &mut dyn Iterator<Item = i64>,
    ) -> Result<Value, Stop> {
        match holds {
            Holds::Nothing => Ok(self.element()),
            Holds::Itself => self.tree(id, shares.next().unwrap_or(0)),
            Holds::Tuple(parts) => {
                let parts = parts
                    .iter()
                    .map(|part| self.argument(id, part, shares))
                    .collect::<Result<_, _>>()?;
                self.heap.add(Object::Tuple(parts))
            }
            Holds::Many(container, element) => match shares.next() {
                Some(share @ 1..) => self
                    .argument(id, element, &mut std::iter::once(share))
                    .and_then(|only| self.heap.sequence(*container, vec![only])),
                _ => self.heap.sequence(*container, Vec::new()),
            },
        }
    }
}
