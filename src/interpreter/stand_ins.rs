//! Stand-ins for what is not in sight, in a run on made-up inputs. Nothing here does what the real
//! thing would, so nothing reaches a file, a process or the network.
//!
//! `Db.rows` is an *open* value: it takes a form when the program looks at it. Applied, it gives a
//! value of the type that the call has, such as a list of `n` pairs. Matched against `x :: rest`, an
//! open value is a list from then on, whose elements are open in turn.

use super::choices::{Question, Site};
use super::design::{Extent, Spot};
use super::recipes::{Recipe, Unseen};
use super::value::{Facet, Object, Open, UNIT, Value};
use super::world::World;
use super::{Machine, Stop};
use crate::budget::Exhausted;
use crate::core::{Application, Constructor, Pattern};
use crate::measure::Cost;
use crate::source::Span;
use crate::syntax::tree::{self, Container, DefinitionId, Name, Primitive, TypeExpression};
use crate::typing::{Type, TypeNode};

const UNSEEN: TypeExpression = TypeExpression::Rigid(0);

impl<'p> Machine<'p> {
    pub(super) fn world(&mut self) -> Result<&mut World<'p>, Stop> {
        self.world.as_deref_mut().ok_or(Exhausted::NotRunnable.into())
    }

    fn open(&self, value: Value) -> Option<&Open> {
        if let Some(Object::Open(open)) = self.heap.object(value) { Some(open) } else { None }
    }

    /// A made-up value of a type, at a place among those for its site.
    pub(super) fn invent(
        &mut self,
        spot: Spot,
        name: &Name,
        of: Option<Type>,
        place: i64,
    ) -> Result<Value, Stop> {
        let types = &self.program.types;
        let recipe =
            self.world()?.recipe(spot, name, || of.map_or(UNSEEN, |of| types.expression(of)));
        self.make(&recipe, place, UNIT)
    }

    /// The one value for something that is not in sight. Outside such a run it is not modelled.
    pub(super) fn unseen(
        &mut self,
        site: Site,
        name: impl FnOnce() -> Name,
    ) -> Result<Value, Stop> {
        let Some(world) = &self.world else { return Ok(Value::Unknown) };
        if let Some(&kept) = world.kept.get(&site) {
            return Ok(kept);
        }
        let name = name();
        let value = self.invent(Spot::new(site, Extent::Large, false), &name, None, 0)?;
        self.world()?.stand_in_for(&name);
        self.world()?.kept.insert(site, value);
        Ok(value)
    }

    /// A stand-in for a top-level value: if it cannot be computed, or if it is mutable and the plan says so.
    pub(super) fn false_global(
        &mut self,
        id: DefinitionId,
        is_needed: bool,
    ) -> Result<Option<Value>, Stop> {
        let (program, Some(world)) = (self.program, &mut self.world) else { return Ok(None) };
        let definition = &program.definitions[id];
        let of = definition.typed().map(|typed| typed.scheme);
        let site = Site::at(definition);
        let is_data = definition.header.file < world.given_files
            && of.is_some_and(|of| !matches!(program.types.node(of), TypeNode::Arrow(..)));
        let may_differ = is_data
            && of.is_some_and(|of| world.catalogue.has_state(&program.types.expression(of), 3));
        world.supply.is_partial |= is_data;
        if !(is_needed || may_differ && world.choices.choose(site, Question::Global, 2) == 1) {
            return Ok(None);
        }
        let name = format!("`{}`", definition.header.name).into();
        world.stand_in_for(&name);
        world.has_false_globals = true;
        self.invent(Spot::new(site, Extent::Large, false), &name, of, 0).map(Some)
    }

    /// Applies an open value.
    pub(super) fn stand_in(
        &mut self,
        function: Value,
        arguments: &[Option<Value>],
        application: Option<&Application>,
    ) -> Result<(), Stop> {
        let Unseen { site, name, .. } = match self.open(function) {
            Some(open) => open.unseen.clone(),
            None => return Err(Exhausted::NotRunnable.into()),
        };
        let site = application.map_or(site, Site::at).then(&name);
        self.spend(Cost::Steps, 1);
        let awaited = self.awaited();
        let world = self.world()?;
        world.stand_in_for(&name);
        let (size, calls) = (world.size, world.count(site));
        if let Some(exception) = awaited.filter(|_| calls >= size) {
            let ending = world.choices.choose(site, Question::Ending, 3);
            if ending == 1 || ending == 0 && &*exception.name == "End_of_file" {
                let raised = self.heap.add(Object::Constructed(exception.clone(), None))?;
                return Err(Stop::Raised(raised, Span::default()));
            }
        }
        let extent =
            [Extent::Large, Extent::Small][world.choices.choose(site, Question::Extent, 2)];
        let late = std::mem::take(&mut world.late);
        let of = application.and_then(|application| application.result);
        let result = self.invent(Spot::new(site, extent, true), &name, of, calls)?;
        let mut callbacks = Vec::new();
        for (site, name, closure) in late {
            callbacks.extend(self.callback(site, &name, closure, Extent::Small)?);
        }
        let earlier = callbacks.len();
        for (place, &closure) in arguments.iter().flatten().enumerate() {
            if !matches!(self.heap.object(closure), Some(Object::Closure(..))) {
                continue;
            }
            let site = site.then(("callback", place));
            match self.world()?.choices.choose(site, Question::Callback, 4) {
                0 => callbacks.extend(self.callback(site, &name, closure, Extent::Large)?),
                1 => {
                    for _ in 0..size {
                        callbacks.extend(self.callback(site, &name, closure, Extent::Small)?);
                    }
                }
                2 => self.world()?.late.push((site, name.clone(), closure)),
                _ => {}
            }
        }
        // Where its type says nothing, the result is the last callback's, as that of a `bind` is.
        let is_untyped = of.is_none_or(|of| {
            matches!(self.program.types.node(of), TypeNode::Variable(..) | TypeNode::Unseen(..))
        });
        let result = (callbacks.len() == earlier || !is_untyped).then_some(result);
        self.world()?.supply.is_partial |= result.is_none();
        self.call_in_turn(callbacks, result);
        Ok(())
    }

    /// A closure with arguments for it; `None` for one that no source has written, such as a format.
    fn callback(
        &mut self,
        site: Site,
        name: &Name,
        closure: Value,
        extent: Extent,
    ) -> Result<Option<(Value, Vec<Value>)>, Stop> {
        let Some(Object::Closure(lambda, _, given)) = self.heap.object(closure).cloned() else {
            return Ok(None);
        };
        let own = &self.program.lambdas[lambda];
        if own.result.is_none() {
            return Ok(None);
        }
        let calls = self.world()?.count(site);
        let mut arguments = Vec::new();
        for (place, parameter) in own.parameters.iter().enumerate() {
            if given.get(place).is_none_or(Option::is_none) {
                let spot = Spot::new(site.then((lambda, place)), extent, true);
                arguments.push(self.invent(spot, name, parameter.of_type, calls)?);
            }
        }
        Ok(Some((closure, arguments)))
    }

    fn known_facet(&self, value: Value, wanted: &Facet) -> Option<Value> {
        let facets = &self.open(value)?.facets;
        facets.iter().find(|(facet, _)| facet == wanted).map(|(_, value)| *value)
    }

    fn remember(&mut self, value: Value, facet: Facet, seen: Value) {
        if let Some(Object::Open(open)) = self.heap.object_mut(value) {
            open.facets.push((facet, seen));
        }
    }

    /// An open value as the program looks at it, which is the same each time. A part is a mutable
    /// field. Any other value stays as it is.
    pub(super) fn facet(
        &mut self,
        value: Value,
        facet: impl FnOnce() -> Facet,
    ) -> Result<Value, Stop> {
        let value = match value {
            Value::Unknown => self.unmodelled()?,
            _ => value,
        };
        let Some(Open { unseen, place, .. }) = self.open(value) else { return Ok(value) };
        let (unseen, place, facet) = (unseen.clone(), *place, facet());
        if let Some(known) = self.known_facet(value, &facet) {
            return Ok(known);
        }
        let of = match &facet {
            Facet::Sequence(Container::Text) => TypeExpression::plain(tree::STRING),
            Facet::Sequence(Container::Array) => {
                TypeExpression::Named(tree::ARRAY, vec![UNSEEN], None)
            }
            Facet::Sequence(_) => TypeExpression::Named(tree::LIST, vec![UNSEEN], None),
            _ => UNSEEN,
        };
        // The arguments of a constructor have one site at every depth, so that a chain has few choices.
        let around =
            if matches!(facet, Facet::Argument(_)) { Site::default() } else { unseen.site };
        let is_large = unseen.is_large && !matches!(facet, Facet::Argument(_));
        let spot = Spot::new(
            around.then(&facet),
            if is_large { Extent::Large } else { Extent::Small },
            true,
        );
        let world = self.world()?;
        world.stand_in_for(&unseen.name);
        world.has_unfolded = true;
        let recipe: std::rc::Rc<Recipe> = world.recipe(spot, &unseen.name, || of);
        let place =
            if matches!(facet, Facet::Argument(_)) { world.count(spot.site) } else { place };
        let mut seen = self.make(&recipe, place, UNIT)?;
        if matches!(facet, Facet::Part(_) | Facet::Field(_)) {
            seen = self.heap.add(Object::Cell(seen))?;
        }
        self.remember(value, facet, seen);
        Ok(seen)
    }

    /// A small open value, for one that is not modelled and whose form now matters.
    fn unmodelled(&mut self) -> Result<Value, Stop> {
        if self.world.is_none() {
            return Ok(Value::Unknown);
        }
        let name = "values that are not modelled".into();
        self.invent(Spot::new(Site::default().then(&name), Extent::Small, true), &name, None, 0)
    }

    /// The part of a tuple or a record, or the mutable field, at a place.
    pub(super) fn part(&mut self, whole: Value, place: usize) -> Result<Value, Stop> {
        if self.open(whole).is_some() {
            return self.facet(whole, || Facet::Part(place));
        }
        Ok(self.heap.part(whole, place))
    }

    /// The mutable field that stands for a field of a record whose type is not known.
    pub(super) fn field(&mut self, whole: Value, name: &Name) -> Result<Value, Stop> {
        let whole = if self.open(whole).is_some() { whole } else { Value::Unknown };
        self.facet(whole, || Facet::Field(name.clone()))
    }

    /// The parts of an open value for a pattern's; `None` if it does not fit.
    pub(super) fn open_parts(
        &mut self,
        value: Value,
        pattern: &Pattern,
        is_last: bool,
    ) -> Result<Option<Vec<Value>>, Stop> {
        match pattern {
            Pattern::Construct(wanted, _) if self.has_constructor(value, wanted, is_last)? => {
                Ok(Some(vec![self.facet(value, || Facet::Argument(wanted.name.clone()))?]))
            }
            Pattern::Construct(..) => Ok(None),
            Pattern::Inside(_, names, _) if !names.is_empty() => {
                names.iter().map(|name| self.field(value, name).map(Some)).collect()
            }
            _ => {
                (0..pattern.parts().len()).map(|place| self.part(value, place).map(Some)).collect()
            }
        }
    }

    fn has_constructor(
        &mut self,
        value: Value,
        wanted: &Constructor,
        is_last: bool,
    ) -> Result<bool, Stop> {
        let Some(open) = self.open(value) else { return Ok(false) };
        let taken = open.facets.iter().find_map(|(facet, _)| match facet {
            Facet::Argument(name) => Some(name),
            _ => None,
        });
        if let Some(name) = taken {
            return Ok(*name == wanted.name);
        }
        let refusal = Facet::Not(wanted.name.clone());
        if is_last || self.known_facet(value, &refusal).is_some() {
            return Ok(is_last);
        }
        let name = open.unseen.name.clone();
        let world = self.world()?;
        world.stand_in_for(&name);
        let site = Site::default().then(&refusal);
        let has_it = match world.choices.choose(site, Question::Constructor, 4) {
            0 => world.count(site) < world.size,
            3 => world.count(site) >= world.size,
            answer => answer == 2,
        };
        if !has_it {
            self.remember(value, refusal, UNIT);
        }
        Ok(has_it)
    }

    /// Gives a form to the operands of a primitive that needs one.
    pub(super) fn give_forms(
        &mut self,
        primitive: &Primitive,
        operands: &mut [Value],
    ) -> Result<(), Stop> {
        use Primitive::*;
        let (container, sequences, numbers): (_, &[usize], &[usize]) = match primitive {
            Length(own) | Convert(own, ..) => (*own, &[0], &[]),
            Get(own, _) | Set(own, _) => (*own, &[0], &[1]),
            Slice(own) => (*own, &[0], &[1, 2]),
            Concatenate(own) => (*own, &[0, 1], &[]),
            Blit(own) => (*own, &[0, 2], &[1, 3, 4]),
            Latest => (Container::Array, &[0], &[]),
            Link => (Container::List, &[0, 1], &[]),
            Insert => (Container::List, &[2], &[]),
            Remove | Position => (Container::List, &[1], &[]),
            Show(conversion) if conversion.ends_with(['s', 'S']) => (Container::Text, &[0], &[]),
            Make(_) | Spend(..) | Show(_) => (Container::List, &[], &[0]),
            _ => return Ok(()),
        };
        for &place in sequences {
            operands[place] = self.facet(operands[place], || Facet::Sequence(container))?;
        }
        for &place in numbers {
            if operands[place] == Value::Unknown {
                operands[place] = Value::Small(self.toss().into());
            }
        }
        Ok(())
    }

    /// Decides a test on a value that is not modelled.
    pub(super) fn toss(&mut self) -> bool {
        if let Some(world) = &mut self.world {
            world.stand_in_for(&"values that are not modelled".into());
        }
        self.coin.bool()
    }
}
