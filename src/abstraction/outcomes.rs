//! One walk of an instance: its branches are sorted into outcomes, and each outcome gets rules.
//!
//! `List.find_opt` ends with `None` or with `Some`; a caller chooses between two sets of rules.
//! Outcomes start empty and only grow less precise, so walking a recursion again soon changes nothing.

use std::sync::Arc;

use super::Abstraction;
use super::crossing::{Crossing, Flat, Numbering};
use super::instance::{CallOutcome, Code, Instance, InstanceId};
use super::layout::Layout;
use super::shape::{Closure, Shape};
use super::walk::Position;
use super::walker::{Ending, Frame, Walker, leaf_number};
use crate::algebra::Sort;
use crate::limits;
use crate::measure::Measure;
use crate::rewriting::{Block, Function, Origin, Output, Parameter, Role, Tail};
use crate::syntax::tree::Dialect;

/// A name for a variable of this measure.
pub(crate) fn size_name(measure: Measure, is_taken: &dyn Fn(&str) -> bool) -> String {
    let letters = match measure {
        Measure::Length | Measure::Nodes => "nmpqrs",
        Measure::Value => "kjicd",
        Measure::Total => "tuv",
        Measure::Longest => "wxy",
        Measure::Height => "hg",
        Measure::Size => "sz",
    };
    let numbered = (1..).map(|number| format!("{}{number}", &letters[..1]));
    letters
        .chars()
        .map(String::from)
        .chain(numbered)
        .find(|name| !is_taken(name))
        .unwrap_or_default()
}

/// An instance's only outcome, if its result type tells it before any walk.
pub(super) fn foreseen(instance: &Instance, dialect: Dialect) -> Option<CallOutcome> {
    let result = &instance.result;
    let is_plain =
        !result.is_open() && !result.holds(&|part| matches!(part, Layout::Int | Layout::Bool));
    let is_told = is_plain && instance.arguments.shared.is_empty() && instance.caught.is_empty();
    let is_unsized =
        |part: &Layout| matches!(part, Layout::Function | Layout::Hidden | Layout::Bool);
    (is_told || dialect == Dialect::Psz || !matches!(instance.code, Code::Lambda(_)))
        .then(|| CallOutcome::plain(result.without(&is_unsized)))
}

/// Gives the instance its rules, and says whether its callers must be walked again.
pub(super) fn walk(abstraction: &mut Abstraction, id: InstanceId) -> bool {
    let instance = abstraction.records[id].instance.clone();
    let program = abstraction.program;
    let (name, file, span, owner) = match instance.code {
        Code::Lambda(lambda) => {
            let own = &program.lambdas[lambda];
            (&own.name, own.file, own.span, own.owner)
        }
        Code::Extern(id) | Code::Reported(id) => {
            let header = &program.definitions[id].header;
            (&header.name, header.file, header.span, id)
        }
    };
    let inputs = instance.inputs();
    let mut parameters = Vec::<Parameter>::new();
    for (slot, relation) in inputs.iter().zip(instance.relations(inputs.len())) {
        let name = size_name(slot.measure, &|name| {
            parameters.iter().any(|parameter| parameter.name == name)
        });
        parameters.extend(relation.parameter(slot.sort).map(|sort| Parameter { name, sort }));
    }
    abstraction.records[id].walks += 1;
    let mut walker = Walker::new(abstraction, id, (file, span), parameters.len());
    walker.trust_definition(owner);
    let mut cells = Numbering::new();
    // Handing many sizes in and out takes as long as walking does.
    walker.work(limits::SLOT_WORK * inputs.len());
    let body = walker.apart(|walker| walker.body(&instance, &mut cells));
    let ending = if instance.caught.is_empty() { Ending::Returns } else { Ending::Raises };
    let body = walker.graft(body, &mut |walker, leaf, origin| {
        let own = walker.leaves[leaf].ending;
        let shape = walker.leaves[leaf].shape.clone();
        if own != ending {
            return Some(Block::default());
        }
        Some(walker.each_case(vec![shape], &mut |walker, mut shapes| {
            walker.end(ending, shapes.remove(0), origin)
        }))
    });
    let before = walker.abstraction.records[id].outcomes.clone();
    let bodies = walker.rules_by_outcome(&instance, body, &cells);
    let Walker { builder, traits, notes, .. } = walker;
    let (trust, charges) = notes.finish();
    // Each outcome has its own copy of the body, and all of them will be solved.
    let mut steps = 0;
    for body in &bodies {
        body.each_step(&mut |_| steps += 1);
    }
    abstraction.walked += steps / limits::STEPS_PER_EXPRESSION;

    while abstraction.records[id].functions.len() < bodies.len() {
        abstraction.add_function(id);
    }
    for (own, body) in abstraction.records[id].functions.clone().into_iter().zip(bodies) {
        let sizes = abstraction.outputs(own).into_iter().map(|slot| Output {
            label: slot.label(),
            sort: if slot.role.may_be_blank() { Sort::Rational } else { slot.sort },
            role: slot.role,
        });
        let costs = abstraction.costs.iter().map(|&cost| Output {
            label: cost.name().into(),
            sort: abstraction.cost_sort(cost),
            role: Role::Cost,
        });
        let results = sizes.chain(costs).collect();
        let parameters = parameters.clone();
        let name = name.clone();
        let trust = trust.clone();
        let charges = charges.clone();
        abstraction.functions[own] = Function {
            name,
            file,
            span,
            parameters,
            results,
            body,
            variables: builder.variable_count(),
            trust,
            charges,
        };
    }
    let record = &mut abstraction.records[id];
    // A handler in the same recursion was walked before it was known that a comparison may raise.
    let has_changed =
        record.outcomes != before || traits.compares_functions && !record.traits.compares_functions;
    record.traits.add(traits);
    spread_traits(abstraction, id);
    has_changed
}

/// Gives an instance's traits to all that reach it. Those in its recursion were walked before it was.
fn spread_traits(abstraction: &mut Abstraction, id: InstanceId) {
    let mut pending = vec![id];
    while let Some(callee) = pending.pop() {
        let traits = abstraction.records[callee].traits;
        for caller in abstraction.records[callee].callers.clone() {
            let own = &mut abstraction.records[caller].traits;
            let before = *own;
            own.add(traits);
            if *own != before {
                pending.push(caller);
            }
        }
    }
}

/// Without the branches that never return.
fn pruned(mut block: Block) -> Block {
    if block.returns().is_empty() {
        return Block::default();
    }
    block.tail = match block.tail {
        Tail::If(condition, yes, no) => {
            Tail::If(condition, Box::new(pruned(*yes)), Box::new(pruned(*no)))
        }
        Tail::Choice(options) => {
            return Block::choice(options.into_iter().map(pruned).collect()).after(block.steps);
        }
        tail => tail,
    };
    block
}

impl CallOutcome {
    fn join(&self, other: &Self, force: bool) -> Option<Self> {
        let change = |(own, others): (&Option<Layout>, &Option<Layout>)| match (own, others) {
            (Some(own), Some(others)) => own.join(others, true).map(Some),
            _ => Some(None),
        };
        let mut disturbance = self.disturbance.clone();
        disturbance.add(&other.disturbance);
        Some(Self {
            value: self.value.join(&other.value, force)?,
            changes: self.changes.iter().zip(&other.changes).map(change).collect::<Option<_>>()?,
            shared: self.shared.clone(),
            disturbance,
        })
    }
}

impl Walker<'_, '_> {
    fn body(&mut self, instance: &Instance, cells: &mut Numbering) -> Block {
        let mut sizes = instance.sizes().into_iter();
        let mut shapes: Vec<_> = instance
            .arguments
            .layouts
            .iter()
            .map(|layout| self.assemble(layout, &mut sizes, cells))
            .collect();
        for (&id, &is_shared) in cells.iter().zip(&instance.arguments.shared) {
            if let Some(cell) = self.cell_mut(id) {
                cell.is_shared = is_shared;
            }
        }
        for shape in &shapes {
            self.require_consistent(shape);
        }
        let arguments = shapes.split_off(instance.captured);
        let frame = &mut Frame {
            bindings: instance.bindings.clone(),
            file: self.home.0,
            ..Frame::default()
        };
        match instance.code {
            Code::Extern(id) => self.extern_rules(id, instance),
            Code::Lambda(lambda) => {
                let closure = Closure {
                    lambda,
                    bindings: instance.bindings.clone(),
                    captured: Arc::from(shapes),
                    given: Vec::new(),
                };
                self.enter(&closure, arguments, frame, Position::Tail)
            }
            Code::Reported(id) => {
                self.assume_full_tables(cells);
                let function = self.global(id, instance.bindings.clone());
                self.apply_plainly(&function, arguments, frame)
            }
        }
    }

    /// The outcome that describes the present state and a value. If `is_coarse`, it has no new fields or functions.
    fn outcome_here(
        &self,
        shape: &Shape,
        declared: &Layout,
        arguments: &Numbering,
        is_coarse: bool,
    ) -> CallOutcome {
        let mut cells = arguments.clone();
        let is_detail = |part: &Layout| {
            is_coarse
                && matches!(
                    part,
                    Layout::Cell(_)
                        | Layout::Again(_)
                        | Layout::Closure(_)
                        | Layout::Constructed(..)
                )
        };
        let value = self
            .passed_as(shape, declared, Crossing::Result, &mut cells)
            .widened(self.view())
            .without(&is_detail);
        let written = &self.abstraction.records[self.instance].written;
        let change = |(&id, &is_written): (&usize, &bool)| {
            is_written.then(|| {
                self.content_as(id, Crossing::Result, &mut cells, limits::ELEMENT_DEPTH)
                    .without(&is_detail)
            })
        };
        let changes = arguments.iter().zip(written).map(change).collect();
        CallOutcome { changes, ..CallOutcome::plain(value) }
    }

    /// Brings the instance's outcomes up to date, and gives the number of each leaf's.
    fn sort_leaves(
        &mut self,
        instance: &Instance,
        leaves: &[usize],
        cells: &Numbering,
    ) -> Vec<usize> {
        if self.program.dialect == Dialect::Psz || !matches!(instance.code, Code::Lambda(_)) {
            return vec![0; leaves.len()];
        }
        let record = &mut self.abstraction.records[self.instance];
        for (place, &id) in cells.iter().enumerate() {
            let is_written = |&leaf: &usize| {
                self.leaves[leaf]
                    .state
                    .cells
                    .get(id)
                    .is_none_or(|cell| cell.as_ref().is_none_or(|cell| cell.is_written))
            };
            if !record.written[place] && leaves.iter().any(is_written) {
                record.written[place] = true;
                record.outcomes = Vec::new();
            }
        }
        let declared = if instance.caught.is_empty() { &instance.result } else { &Layout::Hidden };
        let mut outcomes = record.outcomes.clone();
        let mut is_coarse = record.is_coarse || record.walks > limits::WALKS;
        loop {
            let mut numbers = Vec::new();
            if is_coarse
                && (outcomes.len() > 1
                    || outcomes.iter().any(|outcome| {
                        outcome.value.has_cells()
                            || outcome.changes.iter().flatten().any(Layout::has_cells)
                    }))
            {
                outcomes.clear();
            }
            for &leaf in leaves {
                self.state = self.leaves[leaf].state.clone();
                let own = self.outcome_here(&self.leaves[leaf].shape, declared, cells, is_coarse);
                let joined = outcomes
                    .iter()
                    .enumerate()
                    .find_map(|(number, outcome)| Some((number, outcome.join(&own, is_coarse)?)));
                numbers.push(joined.as_ref().map_or(outcomes.len(), |found| found.0));
                match joined {
                    Some((number, joined)) => outcomes[number] = joined,
                    None => outcomes.push(own),
                }
            }
            let is_narrow = |outcome: &CallOutcome| {
                outcome.outputs(self.perspective).len() + self.abstraction.costs.len()
                    <= limits::ARITY
            };
            if is_coarse {
                for outcome in outcomes.iter_mut().filter(|outcome| !is_narrow(outcome)) {
                    outcome.value = Layout::Opaque;
                    for change in outcome.changes.iter_mut().flatten() {
                        *change = Layout::Opaque;
                    }
                }
            }
            if is_coarse || outcomes.len() <= limits::OUTCOMES && outcomes.iter().all(is_narrow) {
                let record = &mut self.abstraction.records[self.instance];
                record.is_coarse = is_coarse;
                record.outcomes = outcomes;
                return numbers;
            }
            is_coarse = true;
            outcomes = Vec::new();
        }
    }

    /// Only the first outcome's rules keep the branches that end otherwise, for proving termination.
    fn rules_by_outcome(
        &mut self,
        instance: &Instance,
        body: Block,
        cells: &Numbering,
    ) -> Vec<Block> {
        let leaves: Vec<_> =
            body.returns().into_iter().map(|(number, _)| leaf_number(number)).collect();
        let numbers = self.sort_leaves(instance, &leaves, cells);
        let count = self.abstraction.records[self.instance].outcomes.len().max(1);
        let rules = |(number, body): (usize, Block)| {
            let own = self.graft(body, &mut |walker, leaf, origin| {
                let is_own = leaves.iter().zip(&numbers).any(|pair| pair == (&leaf, &number));
                Some(if is_own {
                    walker.finish(leaf, number, cells, origin)
                } else {
                    Block::default()
                })
            });
            if number == 0 && instance.caught.is_empty() { own } else { pruned(own) }
        };
        std::iter::repeat_n(body, count).enumerate().map(rules).collect()
    }

    /// Returns a leaf's sizes and costs, and adds to its outcome what it has let go of.
    fn finish(&mut self, leaf: usize, number: usize, cells: &Numbering, origin: Origin) -> Block {
        let outcome = self.abstraction.records[self.instance].outcomes[number].clone();
        let mut flat = Flat { sizes: Vec::new(), cells: cells.clone(), is_result: true };
        self.flatten(&self.leaves[leaf].shape.clone(), &outcome.value, &mut flat);
        for (&id, change) in cells.iter().zip(&outcome.changes) {
            let content = self.cell(id).map_or(Shape::Opaque, |cell| cell.content.clone());
            if let Some(layout) = change {
                self.flatten(&content, layout, &mut flat);
            }
        }
        let shared: Vec<_> =
            flat.cells.iter().map(|&id| self.cell(id).is_none_or(|cell| cell.is_shared)).collect();
        let outcome = &mut self.abstraction.records[self.instance].outcomes[number];
        outcome.shared.resize(shared.len(), false);
        for (known, is_shared) in outcome.shared.iter_mut().zip(shared) {
            *known |= is_shared;
        }
        outcome.disturbance.add(&self.state.disturbance);
        flat.sizes.extend(self.state.spent.iter().cloned());
        Tail::Return(flat.sizes, origin).into()
    }
}
