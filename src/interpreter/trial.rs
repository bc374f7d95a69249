//! One run of a definition on inputs of one size, which a plan makes from its type.

use std::rc::Rc;
use std::time::Duration;

use super::catalogue::Catalogue;
use super::choices::{Plan, Site};
use super::design::{Extent, Spot};
use super::recipes::Recipe;
use super::value::{Heap, Object, UNIT, Value};
use super::world::{Watch, World};
use super::{Machine, Stop};
use crate::budget::Deadline;
use crate::core::{Body, Program};
use crate::measure::{Cost, Measure};
use crate::syntax::tree::{Constant, DefinitionId, Label, Name, TypeId};

/// Runs one definition again and again.
pub(crate) struct Bench<'p> {
    machine: Machine<'p>,
    catalogue: &'p Catalogue<'p>,
    given_files: usize,
    definition: DefinitionId,
    watch: Watch,
    /// The paths and measures to take of the arguments.
    measures: Vec<(String, Measure)>,
}

pub(crate) struct Trial {
    pub ending: Ending,
    pub steps: u64,
    pub stack: u64,
    /// The steps on the watched lines.
    pub watched: u64,
    /// What it took to run.
    pub work: u64,
    pub arguments: Vec<(Label, Rc<Recipe>)>,
    /// No less than each of the bench's measures; `None` if the arguments have no such size, or if
    /// the program was not run as it is.
    pub sizes: Option<Vec<i64>>,
    /// No less than any size in the arguments, any sum of those that stand-ins gave, or any number of
    /// their calls; `None` if the program has had sizes from elsewhere too.
    pub supply: Option<i64>,
    pub stand_ins: Vec<Name>,
    /// The same arguments would make the compiled program do the same.
    pub is_faithful: bool,
    /// The choices that it rests on, each with its number of answers.
    pub asked: Vec<(Site, usize)>,
    pub literals: Vec<Constant>,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Ending {
    Returned,
    /// By an exception, or by `exit`.
    Left,
    /// It took too much work, or met something that cannot be run.
    Stopped,
}

impl<'p> Bench<'p> {
    pub fn new(
        program: &'p Program,
        catalogue: &'p Catalogue<'p>,
        given_files: usize,
        definition: DefinitionId,
        watch: Watch,
        measures: Vec<(String, Measure)>,
    ) -> Self {
        let machine = Machine::new(program, 0, Deadline::after(Duration::MAX));
        Self { machine, catalogue, given_files, definition, watch, measures }
    }

    pub fn run(&mut self, plan: &Plan, size: u64, allowed: u64) -> Trial {
        let world =
            World::new(self.catalogue, self.given_files, self.watch, plan.clone(), size as i64);
        self.machine.restart(world, allowed);
        let (mut arguments, mut sizes) = (Vec::new(), None);
        let ending = match self.call(&mut arguments, &mut sizes) {
            Ok(_) => Ending::Returned,
            Err(Stop::Raised(..) | Stop::Failed(_)) => Ending::Left,
            Err(Stop::Exhausted(_)) => Ending::Stopped,
        };
        let machine = &mut self.machine;
        let world = machine.world.take().expect("a run keeps its world");
        let count = |cost| machine.cost(cost).to_i64().unwrap_or(0) as u64;
        Trial {
            ending,
            steps: count(Cost::Steps),
            stack: count(Cost::Stack),
            watched: machine.watched_steps(),
            work: machine.steps,
            arguments,
            sizes: sizes
                .filter(|own| !world.has_false_globals && (own.is_empty() || !world.has_unfolded)),
            supply: (!world.supply.is_partial)
                .then_some(world.supply.parts + world.supply.greatest_number),
            stand_ins: world.stand_ins,
            is_faithful: world.is_faithful,
            asked: world.choices.asked,
            literals: world.literals,
        }
    }

    fn call(
        &mut self,
        recipes: &mut Vec<(Label, Rc<Recipe>)>,
        sizes: &mut Option<Vec<i64>>,
    ) -> Result<Value, Stop> {
        let machine = &mut self.machine;
        let (types, definition) =
            (&machine.program.types, &machine.program.definitions[self.definition]);
        let Body::Value(body, typed) = &definition.body else { return Ok(UNIT) };
        let parameters = types.split_arrows(typed.scheme, usize::MAX).0;
        if parameters.is_empty() {
            *sizes = Some(Vec::new()).filter(|_| self.measures.is_empty());
            return machine.compute(body, definition.header.file);
        }
        let name = "arguments whose types are not in sight".into();
        let mut arguments = Vec::new();
        for (place, (label, of)) in parameters.into_iter().enumerate() {
            let spot = Spot::new(Site::default().then(place), Extent::Large, false);
            let recipe = machine.world()?.recipe(spot, &name, || types.expression(of));
            arguments.push(machine.make(&recipe, 0, UNIT)?);
            recipes.push((label, recipe));
        }
        let size = |(path, measure): &(String, Measure)| {
            size_at(&machine.heap, &arguments, path, *measure)
        };
        *sizes = self.measures.iter().map(size).collect();
        let function = machine.definition(self.definition)?;
        machine.call(function, &arguments)
    }
}

/// A reference or a container is measured as its content.
fn measured(heap: &Heap, mut value: Value) -> Value {
    loop {
        value = heap.content(value);
        match heap.object(value) {
            Some(Object::Tuple(parts))
                if parts.len() == 1 && heap.content(parts[0]) != parts[0] =>
            {
                value = parts[0]
            }
            _ => return value,
        }
    }
}

/// The measure at a path such as `arg0[].1`.
fn size_at(heap: &Heap, arguments: &[Value], path: &str, measure: Measure) -> Option<i64> {
    let path = path.replace("[]", ".[]");
    let mut steps = path.split('.');
    let first: usize = steps.next()?.strip_prefix("arg")?.parse().ok()?;
    let mut values = vec![*arguments.get(first)?];
    // A table is measured as its bindings.
    let items =
        |value: Value| heap.items(value).or_else(|| heap.items(heap.content(heap.part(value, 0))));
    for step in steps {
        let mut inner = Vec::new();
        for value in values.into_iter().map(|value| measured(heap, value)) {
            match (step.parse(), heap.object(value)) {
                _ if step == "[]" => inner.extend(items(value)?),
                (Ok(place), _) => inner.push(heap.part(value, place)),
                (_, Some(Object::Constructed(own, argument))) if *own.name == *step => {
                    inner.extend(*argument)
                }
                _ => return None,
            }
        }
        values = inner;
    }
    let size = |value: Value| match (measure, heap.object(value)) {
        (Measure::Value, _) => heap.as_integer(value),
        (Measure::Nodes | Measure::Height, Some(Object::Constructed(own, _))) => {
            Some(parts(heap, value, Some(own.member?.0)))
        }
        (Measure::Nodes | Measure::Height | Measure::Size, _) => Some(parts(heap, value, None)),
        _ => Some(items(value)?.len() as i64),
    };
    let sizes: Vec<_> =
        values.into_iter().map(|value| size(measured(heap, value))).collect::<Option<_>>()?;
    match measure {
        Measure::Longest => Some(sizes.into_iter().max().unwrap_or(0)),
        Measure::Length | Measure::Value => {
            sizes.first().copied().filter(|first| sizes.iter().all(|own| own == first))
        }
        _ => Some(sizes.into_iter().sum()),
    }
}

/// The constructors with arguments of one type in a value, or without a type all its parts.
fn parts(heap: &Heap, value: Value, only: Option<TypeId>) -> i64 {
    let (mut pending, mut count) = (vec![value], 0);
    while let Some(value) = pending.pop().map(|value| heap.content(value)) {
        count += i64::from(match (only, heap.object(value)) {
            (Some(id), Some(Object::Constructed(own, Some(_)))) => {
                own.member.is_some_and(|member| member.0 == id)
            }
            _ => only.is_none(),
        });
        match heap.object(value) {
            Some(Object::Tuple(parts)) => pending.extend(parts.iter()),
            _ => pending.extend(heap.items(value).unwrap_or_default()),
        }
    }
    count
}
