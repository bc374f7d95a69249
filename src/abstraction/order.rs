//! Operands whose order of evaluation OCaml leaves open. A claim must hold for every order.
//!
//! They are walked once, in the order that is written. If that shows that the order matters, the
//! walk is undone and the rules choose among all the orders.

use std::ops::Range;

use super::history::Moment;
use super::shape::Shape;
use super::walk::Position;
use super::walker::{Ending, Frame, Walker};
use crate::algebra::Condition;
use crate::core::Expression;
use crate::limits;
use crate::rewriting::{Block, Origin, Purpose, Step, Tail};
use crate::syntax::tree::LocalId;

/// What one operand did.
struct Effects {
    period: Range<Moment>,
    steps: Range<usize>,
}

fn may_not_end(step: &Step) -> bool {
    match step {
        Step::Call(_) | Step::Assert(..) => true,
        Step::Bind(_, inner) => {
            inner.has_step(&|step| matches!(step, Step::Call(_) | Step::Assert(..)))
        }
        _ => false,
    }
}

/// All the orders of `0..count`.
fn permutations(count: usize) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new()];
    for next in 0..count {
        let inserted =
            |order: &Vec<usize>, place: usize| [&order[..place], &[next], &order[place..]].concat();
        all = all
            .iter()
            .flat_map(|order| (0..=next).map(move |place| inserted(order, place)))
            .collect();
    }
    all
}

impl<'p> Walker<'_, 'p> {
    /// Each end that returns has the tuple of the operands' values.
    pub(super) fn in_any_order(
        &mut self,
        group: &'p [(LocalId, Expression)],
        frame: &mut Frame,
    ) -> Block {
        let steps = self.builder.position();
        let state = self.state.clone();
        let charges = self.notes.charge_count();
        if let Some(shapes) = self.independent(group, frame) {
            return self.leave(Shape::Tuple(shapes.into()), (self.home.1, "Value"), frame);
        }
        self.builder.take_from(steps);
        self.notes.keep_charges(charges);
        self.state = state;
        // Plain values cost the same whenever they are made, so first and last are enough for them.
        let (values, others): (Vec<_>, Vec<_>) =
            (0..group.len()).partition(|&place| matches!(group[place].1, Expression::Value(..)));
        if others.len() > limits::UNORDERED_OPERANDS {
            self.lose_everything("operands whose order of evaluation matters");
            return self.anything(Shape::Opaque, self.home.1, frame);
        }
        let mut options = Vec::new();
        for order in permutations(others.len()) {
            let order: Vec<_> = order.into_iter().map(|place| others[place]).collect();
            let mut orders = vec![[&order[..], &values].concat()];
            if !values.is_empty() && !self.caught.is_empty() && !self.state.spent.is_empty() {
                orders.push([&values[..], &order].concat());
            }
            for order in orders {
                options.push(self.apart(|walker| {
                    walker.in_order(group, &order, vec![Shape::Opaque; group.len()], frame)
                }));
            }
        }
        Block::choice(options)
    }

    fn in_order(
        &mut self,
        group: &'p [(LocalId, Expression)],
        order: &[usize],
        shapes: Vec<Shape>,
        frame: &mut Frame,
    ) -> Block {
        let Some((&next, later)) = order.split_first() else {
            return self.leave(Shape::Tuple(shapes.into()), (self.home.1, "Value"), frame);
        };
        let block = self.flow(&group[next].1, frame, Position::Inner);
        self.resume(block, Ending::Returns, &mut |walker, shape| {
            let mut shapes = shapes.clone();
            shapes[next] = shape;
            walker.in_order(group, later, shapes, frame)
        })
    }

    /// The operands' values, if each returns, none raises to a handler, and none disturbs another.
    fn independent(
        &mut self,
        group: &'p [(LocalId, Expression)],
        frame: &mut Frame,
    ) -> Option<Vec<Shape>> {
        let known = self.state.facts.len();
        let mut learnt = Vec::new();
        let (mut shapes, mut done): (_, Vec<Effects>) = (Vec::new(), Vec::new());
        for (_, operand) in group {
            let before = self.history.now();
            let steps = self.builder.position();
            let block = self.flow(operand, frame, Position::Inner);
            shapes.push(self.settle(block).ok()?);
            learnt.extend(self.state.facts.drain(known.min(self.state.facts.len())..));
            let period = before..self.history.now();
            let own = self.history.accesses(&period);
            let mut earlier =
                done.iter().flat_map(|operand| self.history.accesses(&operand.period));
            if !own.is_empty()
                && earlier.any(|first| own.iter().any(|second| first.conflicts_with(*second)))
            {
                return None;
            }
            done.push(Effects { period, steps: steps..self.builder.position() });
        }
        self.state.facts.append(&mut learnt);
        // Termination must be proved of each operand even if an earlier one raises, since it may
        // run first. So its steps are repeated in a branch of their own.
        let start = done.first()?.steps.start;
        let mut alone = Vec::new();
        for Effects { steps, .. } in &done {
            if steps.start > start && self.builder.steps(steps.clone()).iter().any(may_not_end) {
                alone.push(Block {
                    steps: self.builder.steps(steps.clone()).to_vec(),
                    tail: Tail::Undefined,
                });
            }
        }
        let mut copied = 0;
        for block in &alone {
            block.each_step(&mut |_| copied += 1);
        }
        // Copies double with each operand that lies in another, as in a long chain of operators.
        if copied > limits::COPIED_STEPS {
            let unproved = Step::Assert(Condition::FALSE, Purpose::Terminates);
            self.builder.insert(start, unproved);
        } else if !alone.is_empty() {
            alone.insert(0, Tail::Return(Vec::new(), Origin::default()).into());
            self.builder.insert(start, Step::Bind(Vec::new(), Tail::Choice(alone).into()));
        }
        Some(shapes)
    }
}
