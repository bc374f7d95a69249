//! The rule for a call of an instance: describe the arguments, and go on from each outcome.

use std::sync::Arc;

use super::context::{self, SlotKind, SlotRelation};
use super::crossing::{Crossing, Flat, Numbering};
use super::history::Access;
use super::instance::{Arguments, CallOutcome, Caught, Code, Instance, InstanceId};
use super::layout::{Bindings, Layout};
use super::shape::Shape;
use super::walker::{Ending, Frame, Walker};
use crate::algebra::{Size, Sort};
use crate::limits;
use crate::measure::{Cost, Path};
use crate::rewriting::{Block, Call, FunctionId, Step};
use crate::source::Span;
use crate::typing::Type;

/// A function whose rules may be called, with its types.
pub(super) struct Callee {
    pub code: Code,
    pub bindings: Bindings,
    pub captured: Arc<[Shape]>,
    pub parameters: Vec<Option<Type>>,
    pub result: Option<Type>,
    pub parametric: bool,
    /// Whether its stack frame replaces the caller's.
    pub is_tail: bool,
    pub span: Span,
}

/// The first value in a shape that is one of several which differ in more than a name.
fn first_cases(shape: &Shape) -> Option<&Shape> {
    match shape {
        Shape::Cases(..) => Some(shape),
        _ => shape.parts().into_iter().find_map(first_cases),
    }
}

fn with_case(shape: &Shape, cases: &Shape, case: &Shape) -> Shape {
    if shape == cases { case.clone() } else { shape.map(&mut |part| with_case(part, cases, case)) }
}

impl Walker<'_, '_> {
    /// Splits arguments that are one of several constructors or functions: one branch for each
    /// combination, as long as there are only a few.
    pub(super) fn each_case(
        &mut self,
        shapes: Vec<Shape>,
        side: &mut dyn FnMut(&mut Self, Vec<Shape>) -> Block,
    ) -> Block {
        self.each_case_within(shapes, limits::ALTERNATIVES, side)
    }

    fn each_case_within(
        &mut self,
        shapes: Vec<Shape>,
        room: usize,
        side: &mut dyn FnMut(&mut Self, Vec<Shape>) -> Block,
    ) -> Block {
        let is_telling = |shape: &Shape| {
            !matches!(
                shape,
                Shape::Cases(..)
                    | Shape::Constructed(..)
                    | Shape::Tuple(_)
                    | Shape::Opaque
                    | Shape::Outside(_)
            )
        };
        let found = shapes.iter().filter_map(first_cases).find(|cases| {
            cases.parts().len() <= room && (cases.holds(&is_telling) || cases.parts().len() == 2)
        });
        let Some(cases) = found.cloned() else { return side(self, shapes) };
        self.by_case(&cases, &mut |walker, case| {
            let shapes = shapes.iter().map(|shape| with_case(shape, &cases, case)).collect();
            walker.each_case_within(shapes, room / cases.parts().len(), side)
        })
    }

    pub(super) fn call(&mut self, callee: &Callee, arguments: Vec<Shape>, frame: &Frame) -> Block {
        let shapes = callee.captured.iter().cloned().chain(arguments).collect();
        self.each_case_within(shapes, limits::SPLIT_ARGUMENTS, &mut |walker, shapes| {
            if walker.caught.is_empty() {
                return walker.call_for(callee, &shapes, Caught::default(), frame);
            }
            let endings = [Caught::default(), walker.caught.clone()];
            Block::choice(
                endings
                    .map(|caught| {
                        walker.apart(|walker| walker.call_for(callee, &shapes, caught, frame))
                    })
                    .into(),
            )
        })
    }

    /// The runs of a call that raise one of `caught`, or if there are none those that return.
    fn call_for(
        &mut self,
        callee: &Callee,
        shapes: &[Shape],
        caught: Caught,
        frame: &Frame,
    ) -> Block {
        let ending = if caught.is_empty() { Ending::Returns } else { Ending::Raises };
        let captured = callee.captured.len();
        let (bindings, by_type) = self.essential_bindings(callee, &shapes[captured..]);
        let result = self.declared().layout(callee.result, &bindings);
        let mut instance = Instance {
            code: callee.code,
            perspective: self.perspective,
            caught,
            bindings,
            captured,
            arguments: Arguments::default(),
            result,
        };
        let (flat, ancestor) = self.describe_arguments(callee, shapes, &mut instance);
        let Some(mut id) = self.abstraction.request(instance) else {
            for shape in shapes {
                self.leak(shape);
            }
            self.lose_track("a function that is too intricate to follow within the limits");
            return self.anything(Shape::Opaque, callee.span, frame);
        };
        if let Some(earlier) = ancestor.filter(|&other| {
            other != id
                && self.abstraction.records[other].instance.caught
                    == self.abstraction.records[id].instance.caught
        }) {
            self.abstraction.records[earlier].successor = Some(id);
        }
        while let Some(next) = self.abstraction.records[id].successor {
            id = next;
            self.abstraction.refresh(id);
        }
        let context = &self.abstraction.records[id].instance.arguments.context;
        let sizes = if context.is_empty() {
            flat.sizes.clone()
        } else {
            context::arguments(context, &flat.sizes)
        };
        let record = &mut self.abstraction.records[id];
        if record.callers.last() != Some(&self.instance) {
            record.callers.push(self.instance);
        }
        self.traits.add(record.traits);
        let outcomes = record.outcomes.clone();
        let functions = record.functions.clone();
        if outcomes.is_empty() && ending == Ending::Returns {
            let results = vec![None; self.abstraction.costs.len()];
            self.builder.push(Step::Call(Call {
                function: functions[0],
                arguments: sizes,
                results,
            }));
            return Block::default();
        }
        let below = (frame.height - i64::from(callee.is_tail)).max(0);
        let mut go_on = |(outcome, function): (&CallOutcome, FunctionId)| {
            self.apart(|walker| {
                let shape = walker.receive(outcome, function, sizes.clone(), &flat.cells, below);
                if ending == Ending::Raises {
                    return walker.raise(&shape);
                }
                let shape = walker.restore_elements(shape, callee, &by_type, &shapes[captured..]);
                walker.leave(shape, (callee.span, "FunApp"), frame)
            })
        };
        Block::choice(outcomes.iter().zip(functions).map(&mut go_on).collect())
    }

    /// Fills in the layouts of the instance's arguments, and gives their sizes. A recursive call is
    /// described in no more detail than the call that began the recursion, so that there are
    /// finitely many instances. That call's instance is given too, if its layouts are the same.
    fn describe_arguments(
        &mut self,
        callee: &Callee,
        shapes: &[Shape],
        instance: &mut Instance,
    ) -> (Flat, Option<InstanceId>) {
        let records = &self.abstraction.records;
        let is_same_code = |id: &InstanceId| records[*id].instance.code == callee.code;
        let ancestors: Vec<_> =
            self.abstraction.open.iter().rev().copied().filter(is_same_code).collect();
        let is_endless = ancestors.len() >= limits::ANCESTORS;
        let layouts = |crossing: Crossing| -> Vec<Layout> {
            let mut cells = Numbering::new();
            let layout =
                |(place, shape): (usize, &Shape)| match place.checked_sub(instance.captured) {
                    Some(own) => self.passed_as(
                        shape,
                        &self.declared().layout(callee.parameters[own], &instance.bindings),
                        crossing,
                        &mut cells,
                    ),
                    None => self.layout_of(shape, &mut cells),
                };
            shapes.iter().enumerate().map(layout).collect()
        };
        let mut own = if ancestors.is_empty() { Vec::new() } else { layouts(Crossing::Recursion) };
        let widened: Vec<_> =
            own.iter().map(|layout| layout.clone().widened(self.view())).collect();
        let has_grown = std::mem::replace(&mut own, widened) != own;
        if ancestors.len() >= 2 * limits::ANCESTORS {
            own = own
                .iter()
                .map(|layout| {
                    layout.without(&|part| {
                        matches!(part, Layout::Cell(_) | Layout::Again(_) | Layout::Constructed(..))
                    })
                })
                .collect();
        }
        let joined = |id: &InstanceId| {
            let earlier = Some(&records[*id].instance).filter(|other| {
                other.bindings == instance.bindings && other.perspective == self.perspective
            })?;
            let layouts = earlier
                .arguments
                .layouts
                .iter()
                .zip(&own)
                .map(|(a, b)| a.join(b, is_endless))
                .collect::<Option<Vec<_>>>()?;
            Some((layouts, earlier.arguments.clone(), *id))
        };
        let (layouts, earlier, ancestor) = match ancestors.iter().find_map(joined) {
            Some((layouts, earlier, id)) => {
                let ancestor = (layouts == earlier.layouts).then_some(id);
                (layouts, Some(earlier), ancestor)
            }
            None if is_endless || has_grown => (own, None, None),
            None => (layouts(Crossing::Entry), None, None),
        };
        let mut flat = Flat::arguments();
        for (shape, layout) in shapes.iter().zip(&layouts) {
            self.flatten(shape, layout, &mut flat);
        }
        let mut shared: Vec<_> =
            flat.cells.iter().map(|&id| self.cell(id).is_none_or(|cell| cell.is_shared)).collect();
        let has_lost_code = self.state.disturbance.has_lost_code
            || earlier.as_ref().is_some_and(|arguments| arguments.has_lost_code);
        for (own, was) in
            shared.iter_mut().zip(earlier.iter().flat_map(|arguments| &arguments.shared))
        {
            *own |= was;
        }
        let mut context = match (
            self.slot_kinds(callee, &layouts),
            earlier.filter(|arguments| arguments.layouts == layouts),
        ) {
            (None, _) => Vec::new(),
            (Some(kinds), Some(earlier)) => self.weakened(&earlier.context, &kinds, &flat.sizes),
            (Some(kinds), None) => self.entry_context(&kinds, &flat.sizes),
        };
        if context.iter().all(|relation| *relation == SlotRelation::Free) {
            context.clear();
        }
        instance.arguments = Arguments { layouts, shared, has_lost_code, context };
        (flat, ancestor)
    }

    /// `None` for a callee that is to have one set of rules whatever holds of its sizes.
    fn slot_kinds(&self, callee: &Callee, layouts: &[Layout]) -> Option<Vec<SlotKind>> {
        let Code::Lambda(lambda) = callee.code else { return None };
        let own = &self.program.lambdas[lambda];
        let definition = &self.program.definitions[own.owner];
        if !self.is_ocaml()
            || !own.is_recursive
            || definition.header.signature.is_some() && definition.lambda() == Some(lambda)
        {
            return None;
        }
        let mut kinds = Vec::new();
        for (place, layout) in layouts.iter().enumerate() {
            let is_kept = place
                .checked_sub(callee.captured.len())
                .is_none_or(|index| own.parameters[index].is_invariant);
            let mut slots = Vec::new();
            layout.add_slots(Path::RESULT, self.view(), &mut slots);
            let kind = |slot: &super::Slot| SlotKind {
                is_integer: slot.sort == Sort::Integer,
                is_invariant: is_kept && !slot.is_mutable && slot.depth == 0,
            };
            kinds.extend(slots.iter().map(kind));
        }
        Some(kinds)
    }

    /// Calls one outcome's rules, and takes over its costs and its changes to the state.
    fn receive(
        &mut self,
        outcome: &CallOutcome,
        function: FunctionId,
        arguments: Vec<Size>,
        passed: &Numbering,
        below: i64,
    ) -> Shape {
        let costs = self.abstraction.costs.clone();
        let sorts = outcome
            .outputs(self.perspective)
            .into_iter()
            .map(|slot| if slot.role.may_be_blank() { Sort::Rational } else { slot.sort });
        let sorts = sorts.chain(costs.iter().map(|&cost| self.abstraction.cost_sort(cost)));
        let results: Vec<_> = sorts.map(|sort| self.builder.variable(sort)).collect();
        self.abstraction.walked += arguments.len() + results.len();
        self.builder.push(Step::Call(Call {
            function,
            arguments,
            results: results.iter().copied().map(Some).collect(),
        }));
        for &id in passed.iter() {
            self.history.record(Access::Read(id));
        }
        self.disturb(&outcome.disturbance, passed);
        let mut results = results.into_iter().map(Size::from);
        let mut cells = passed.clone();
        let shape = self.assemble(&outcome.value, &mut results, &mut cells);
        for (&id, change) in passed.iter().zip(&outcome.changes) {
            if let Some(layout) = change {
                let content = self.assemble(layout, &mut results, &mut cells);
                self.set_content(id, content);
            }
        }
        for (&id, _) in cells.iter().zip(&outcome.shared).filter(|pair| *pair.1) {
            self.leak(&Shape::Cell(id));
        }
        for (cost, amount) in costs.into_iter().zip(results) {
            self.charge(
                cost,
                &amount.plus(if cost == Cost::Stack { below } else { 0 }),
                Some(function),
            );
        }
        shape
    }
}
