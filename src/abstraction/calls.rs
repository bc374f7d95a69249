//! The rule for application: a call of an instance's rules, an inlined body, or an unknown.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::layout::{Bindings, Layout};
use super::shape::{Closure, Crossing, Shape};
use super::walk::{Exit, Frame, Walker};
use super::{Code, Instance};
use crate::algebra::{Condition, Size, Sort};
use crate::measure::Cost;
use crate::rewriting::{Block, Call, Purpose, Step};
use crate::source::Span;
use crate::syntax::tree::{DefinitionId, Expression, Label, Mystery, Site};
use crate::typing::{Argument, Resolved, Type};

/// For each of the callee's next parameters: the label that it should have, and its argument
/// unless it is left open.
pub(super) type Arguments<'p> = Vec<(Option<&'p Label>, Option<Shape<'p>>)>;

/// A function whose rules may be called, with its types.
pub(super) struct Callee<'c, 'p> {
    pub code: Code,
    pub bindings: Bindings,
    pub captured: &'c [Shape<'p>],
    pub parameters: &'c [Type],
    pub result: Type,
    pub parametric: bool,
    /// Whether it has a stack frame, which a tail call can reuse.
    pub counted: bool,
}

impl<'p> Walker<'_, 'p> {
    pub(super) fn application(
        &mut self,
        function: &'p Expression,
        arguments: &'p [(Label, Expression)],
        site: Site,
        span: Span,
        frame: &mut Frame<'p>,
        exit: &mut Exit<'_, 'p>,
    ) -> Block {
        let shapes = self.values(arguments.iter().map(|it| &it.1), frame);
        let function = self.value(function, frame);
        let slots = if let Resolved::Arguments(slots) = &self.abstraction.typing.sites[site] {
            slots.as_slice()
        } else {
            &[]
        };
        let arguments = slots.iter().map(|(label, slot)| {
            let shape = match *slot {
                Argument::Given(place) => Some(shapes[place].clone()),
                Argument::Wrapped(place) => Some(self.option(Some(shapes[place].clone()))),
                Argument::Omitted => Some(self.option(None)),
                Argument::Open => None,
            };
            (Some(label), shape)
        });
        let arguments = arguments.collect();
        self.apply(&function, arguments, span, frame, exit)
    }

    pub(super) fn apply(
        &mut self,
        function: &Shape<'p>,
        arguments: Arguments<'p>,
        span: Span,
        frame: &mut Frame<'p>,
        exit: &mut Exit<'_, 'p>,
    ) -> Block {
        let gives_code =
            || arguments.iter().any(|(_, shape)| shape.as_ref().is_some_and(Shape::holds_code));
        let shape = match function {
            Shape::Never => Shape::Never,
            Shape::Closure(closure) => {
                return self.apply_closure(closure, arguments, span, frame, exit);
            }
            Shape::Extern(id) if self.is_saturating(*id, &arguments) => self.call_extern(
                *id,
                arguments.into_iter().filter_map(|it| it.1).collect(),
                frame,
                exit.is_tail,
            ),
            // `!cell x` calls whatever the cell holds.
            Shape::Named(unknown)
                if unknown.is_harmless() && arguments.len() <= unknown.arity() =>
            {
                self.note_result(unknown);
                Shape::Opaque
            }
            Shape::Named(unknown) if unknown.kind == Mystery::Standard || gives_code() => {
                self.lose_track(&unknown.description);
                Shape::Opaque
            }
            Shape::Named(unknown) => self.call_for_free(&format!(
                "{} costs nothing and calls none of the program's functions",
                unknown.description
            )),
            Shape::Foreign if !gives_code() => {
                self.note_gap("what a function argument returns");
                self.call_for_free("a function that is passed in from outside costs nothing")
            }
            _ => {
                self.lose_track("a call of a function that is not known");
                Shape::Opaque
            }
        };
        self.leave(shape, (span, "FunApp"), frame, exit)
    }

    fn is_saturating(&self, id: DefinitionId, arguments: &Arguments) -> bool {
        arguments.iter().all(|it| it.1.is_some())
            && self
                .abstraction
                .arrow(id)
                .is_some_and(|(parameters, _)| parameters.len() == arguments.len())
    }

    fn call_for_free(&mut self, assumption: &str) -> Shape<'p> {
        if !self.spent.is_empty() {
            self.assume(assumption);
        }
        self.assert(Condition::FALSE, Purpose::Terminates);
        Shape::Opaque
    }

    fn apply_closure(
        &mut self,
        closure: &Closure<'p>,
        arguments: Arguments<'p>,
        span: Span,
        frame: &mut Frame<'p>,
        exit: &mut Exit<'_, 'p>,
    ) -> Block {
        let lambda = &self.abstraction.program.lambdas[closure.lambda];
        let (mut given, mut arguments, mut is_aligned) =
            (closure.given.clone(), arguments.into_iter(), true);
        given.resize(lambda.parameters.len(), None);
        for ((slot, (own, _)), (label, shape)) in given
            .iter_mut()
            .zip(&lambda.parameters)
            .filter(|(slot, _)| slot.is_none())
            .zip(&mut arguments)
        {
            is_aligned &= label.is_none_or(|label| label == own);
            *slot = shape;
        }
        let further: Arguments = arguments.collect();
        let is_saturated = given.iter().all(Option::is_some);
        if !is_aligned || !is_saturated && !further.is_empty() {
            return self.apply(&Shape::Opaque, further, span, frame, exit);
        } else if !is_saturated {
            return self.leave(
                Shape::Closure(Rc::new(Closure { given, ..closure.clone() })),
                (span, "FunApp"),
                frame,
                exit,
            );
        }
        let given = given.into_iter().flatten().collect();
        if further.is_empty() {
            return self.invoke(closure, given, span, frame, exit);
        }
        let function = self.joined(|walker, leaves| {
            walker.invoke(closure, given, span, frame, &mut Exit { leaves, is_tail: false })
        });
        self.apply(&function, further, span, frame, exit)
    }

    /// A recursive function, or a top-level one from sizes to sizes, has rules of its own. Any other is inlined.
    fn invoke(
        &mut self,
        closure: &Closure<'p>,
        arguments: Vec<Shape<'p>>,
        span: Span,
        frame: &mut Frame<'p>,
        exit: &mut Exit<'_, 'p>,
    ) -> Block {
        let (typing, lambda) =
            (self.abstraction.typing, &self.abstraction.program.lambdas[closure.lambda]);
        let typed = &typing.lambdas[closure.lambda];
        let result = self.abstraction.layout(typed.result, &closure.bindings);
        let is_plain =
            |shape: &Shape| !shape.holds_code() && !matches!(shape, Shape::Constructed(..));
        if !(typed.recursive
            || typed.definition.is_some()
                && lambda.counted
                && result.as_result() == result
                && arguments.iter().all(is_plain))
        {
            self.trust(typed.owner);
            return self.enter(closure, arguments, frame, exit);
        }
        let callee = Callee {
            code: Code::Lambda(closure.lambda),
            bindings: closure.bindings.clone(),
            captured: &closure.captured,
            parameters: &typed.parameters,
            result: typed.result,
            parametric: typed
                .definition
                .is_some_and(|id| typing.definitions[id].as_ref().is_ok_and(|it| it.parametric)),
            counted: lambda.counted,
        };
        let shape = self.call(&callee, &arguments, frame, exit.is_tail);
        self.leave(shape, (span, "FunApp"), frame, exit)
    }

    /// Walks a function's body in place.
    pub(super) fn enter(
        &mut self,
        closure: &Closure<'p>,
        arguments: Vec<Shape<'p>>,
        caller: &Frame<'p>,
        exit: &mut Exit<'_, 'p>,
    ) -> Block {
        let (lambda, typed) = (
            &self.abstraction.program.lambdas[closure.lambda],
            &self.abstraction.typing.lambdas[closure.lambda],
        );
        let mut frame = Frame {
            locals: FxHashMap::default(),
            bindings: closure.bindings.clone(),
            height: caller.height,
            file: lambda.file,
        };
        frame.locals.extend(typed.captures.iter().copied().zip(closure.captured.iter().cloned()));
        for &(local, lambda) in &typed.siblings {
            frame.locals.insert(
                local,
                Shape::Closure(Rc::new(Closure { lambda, given: Vec::new(), ..closure.clone() })),
            );
        }
        if lambda.counted {
            frame.height = if exit.is_tail { caller.height.max(1) } else { caller.height + 1 };
            self.spend(Cost::Calls, &1.into());
            self.spend(Cost::Stack, &frame.height.into());
        }
        lambda
            .parameters
            .iter()
            .zip(arguments)
            .for_each(|((_, pattern), shape)| self.destructure(pattern, shape, &mut frame));
        self.flow(
            &lambda.body,
            &mut frame,
            &mut Exit { leaves: exit.leaves, is_tail: exit.is_tail || lambda.counted },
        )
    }

    pub(super) fn call(
        &mut self,
        callee: &Callee<'_, 'p>,
        arguments: &[Shape<'p>],
        frame: &Frame<'p>,
        is_tail: bool,
    ) -> Shape<'p> {
        let (bindings, by_type) = self.essential_bindings(callee, arguments);
        let layout = |of: Type| self.abstraction.layout(of, &bindings);
        let parameters: Vec<Layout> = callee
            .parameters
            .iter()
            .zip(arguments)
            .map(|(&of, shape)| shape.passed_as(&layout(of)))
            .collect();
        let (captured, result) = (
            callee.captured.iter().map(Shape::layout).collect(),
            layout(callee.result).as_result(),
        );
        let instance =
            Instance { code: callee.code, view: self.view, bindings, captured, parameters, result };
        let Some(function) = self.abstraction.request(instance.clone()) else {
            self.lose_track("a function with more sizes or specialisations than the limit");
            return Shape::Opaque;
        };
        let mut sizes = Vec::new();
        for (shape, layout) in callee
            .captured
            .iter()
            .chain(arguments)
            .zip(instance.captured.iter().chain(&instance.parameters))
        {
            self.flatten(shape, layout, Crossing::Argument, &mut sizes);
        }
        let sorts = instance
            .outputs()
            .into_iter()
            .map(|slot| if slot.role.may_be_blank() { Sort::Rational } else { slot.sort });
        let costs = self.abstraction.costs.clone();
        let results: Vec<_> = sorts
            .chain(costs.iter().map(|&cost| self.abstraction.cost_sort(cost)))
            .map(|sort| self.fresh.variable(sort))
            .collect();
        self.steps.push(Step::Call(Call {
            function,
            arguments: sizes,
            results: results.iter().copied().map(Some).collect(),
        }));
        let mut results = results.into_iter().map(Size::from);
        let shape = self.assemble(&instance.result, &mut results);
        let below = (frame.height - i64::from(is_tail && callee.counted)).max(0);
        for (cost, amount) in costs.into_iter().zip(results) {
            self.spend(cost, &amount.plus(if cost == Cost::Stack { below } else { 0 }));
        }
        self.restore_elements(shape, callee, &by_type, arguments)
    }
}
