//! The rule for application: a closure that waits for more, a body walked in place, a call of an
//! instance's rules, or code from outside.

use std::sync::Arc;

use super::calls::Callee;
use super::instance::Code;
use super::layout::{Bindings, Layout};
use super::shape::{Closure, Shape};
use super::walk::Position;
use super::walker::{Ending, Frame, Walker};
use crate::algebra::{Condition, Sort};
use crate::core::{Application, Lambda};
use crate::limits;
use crate::measure::Cost;
use crate::rewriting::{Block, Purpose};
use crate::source::Span;
use crate::syntax::tree::{
    Container, DefinitionId, Label, LambdaKind, Outside, concurrency_assumption,
};
use crate::typing::Type;

/// For one of the callee's next parameters, its value and type unless it is left for later.
type Given = Option<(Shape, Option<Type>)>;

/// What the source says of one application.
#[derive(Clone, Copy)]
struct Site {
    span: Span,
    result: Option<Type>,
    is_guessed: bool,
    has_labels: bool,
    position: Position,
}

impl<'p> Walker<'_, 'p> {
    pub(super) fn application(
        &mut self,
        application: &'p Application,
        frame: &mut Frame,
        position: Position,
    ) -> Block {
        let Application { function, arguments, is_guessed, has_labels, result, place } =
            application;
        let arguments: Vec<Given> = arguments
            .iter()
            .map(|slot| {
                slot.as_ref().map(|argument| (self.term(&argument.value, frame), argument.of_type))
            })
            .collect();
        self.come_to(*place, frame);
        let function = self.term(function, frame);
        let site = Site {
            span: place.span,
            result: *result,
            is_guessed: *is_guessed,
            has_labels: *has_labels,
            position,
        };
        self.apply(&function, &arguments, site, frame)
    }

    /// Gives a function its parameters in their own order.
    pub(super) fn apply_plainly(
        &mut self,
        function: &Shape,
        arguments: Vec<Shape>,
        frame: &mut Frame,
    ) -> Block {
        let site = Site {
            span: self.home.1,
            result: None,
            is_guessed: false,
            has_labels: false,
            position: Position::Tail,
        };
        let arguments: Vec<Given> =
            arguments.into_iter().map(|shape| Some((shape, None))).collect();
        self.apply(function, &arguments, site, frame)
    }

    fn apply(
        &mut self,
        function: &Shape,
        arguments: &[Given],
        site: Site,
        frame: &mut Frame,
    ) -> Block {
        let location = self.notes.location;
        self.by_case(function, &mut |walker, function| {
            walker.notes.location = location;
            match function {
                Shape::Never => Block::default(),
                Shape::Closure(closure) => walker.apply_closure(closure, arguments, site, frame),
                Shape::Family(members, census) => {
                    walker.by_member(members, census, &mut |walker, member| {
                        walker.apply(member, arguments, site, frame)
                    })
                }
                Shape::Extern(id) => walker.apply_extern(*id, arguments, site, frame),
                Shape::Outside(outside) => walker.apply_outside(outside, arguments, site, frame),
                _ => walker.give_up(
                    "a call of a function that is not known",
                    function,
                    arguments,
                    frame,
                ),
            }
        })
    }

    fn give_up(
        &mut self,
        gap: &str,
        function: &Shape,
        arguments: &[Given],
        frame: &Frame,
    ) -> Block {
        self.leak(function);
        for (shape, _) in arguments.iter().flatten() {
            self.leak(shape);
        }
        self.lose_track(gap);
        self.anything(Shape::Opaque, self.home.1, frame)
    }

    fn apply_extern(
        &mut self,
        id: DefinitionId,
        arguments: &[Given],
        site: Site,
        frame: &mut Frame,
    ) -> Block {
        let shapes: Vec<_> =
            arguments.iter().flatten().map(|argument| argument.0.clone()).collect();
        let Some((parameters, result)) =
            self.abstraction.arrow(id).filter(|arrow| arrow.0.len() == shapes.len())
        else {
            return self.give_up(
                "an extern that is not given all its arguments",
                &Shape::Opaque,
                arguments,
                frame,
            );
        };
        let callee = Callee {
            code: Code::Extern(id),
            bindings: Bindings::default(),
            captured: Arc::default(),
            parameters: parameters.into_iter().map(|parameter| Some(parameter.1)).collect(),
            result: Some(result),
            parametric: true,
            is_tail: site.position == Position::Tail,
            span: site.span,
        };
        self.call(&callee, shapes, frame)
    }

    /// Calls a function that is out of sight. Its own cost is left out, and the report says so. If
    /// the arguments let it run the program's own code, the cost is unknown instead.
    fn apply_outside(
        &mut self,
        outside: &Outside,
        arguments: &[Given],
        site: Site,
        frame: &mut Frame,
    ) -> Block {
        let name = match outside {
            Outside::Parameter => "a function that is passed in from outside".to_owned(),
            Outside::Unseen(name) | Outside::Library(name) => format!("the unseen `{name}`"),
        };
        if let Outside::Library(own) | Outside::Unseen(own) = outside
            && let Some(text) = concurrency_assumption(own)
        {
            self.notes.assume(&text);
        }
        let holds_code = |(shape, of): &(Shape, Option<Type>)| {
            self.holds_code(shape, &self.layout(*of, frame), &mut Vec::new())
        };
        if arguments.iter().flatten().any(holds_code) {
            return self.give_up(
                &format!("{name}, which may call a function that it is given"),
                &Shape::Opaque,
                arguments,
                frame,
            );
        }
        for (shape, _) in arguments.iter().flatten() {
            self.leak(shape);
        }
        match outside {
            Outside::Parameter => self.notes.gap("what a function argument returns"),
            Outside::Unseen(own) | Outside::Library(own) => self.notes.unseen(own),
        }
        if !self.state.spent.is_empty() {
            let call = if self.counts(Cost::Steps) { " beyond the step of its call" } else { "" };
            let alone = if *outside == Outside::Parameter {
                ""
            } else {
                " and calls none of the program's functions"
            };
            self.notes.assume(&format!("{name} costs nothing{call}{alone}"));
        }
        let builds = |layout: &Layout| {
            matches!(
                layout,
                Layout::Sized(Container::List | Container::Tree(_), _) | Layout::Variant(..)
            )
        };
        if matches!(outside, Outside::Library(_))
            && self.counts(Cost::Heap)
            && self.layout(site.result, frame).holds(&builds)
        {
            let cells = self.builder.unknown(Sort::Natural);
            self.spend(Cost::Heap, &cells);
        }
        self.spend(Cost::Steps, &1.into());
        self.builder.assert(Condition::FALSE, Purpose::Terminates);
        self.traits.calls_outside = true;
        self.disturb_everything();
        self.anything(Shape::Outside(outside.clone()), site.span, frame)
    }

    fn apply_closure(
        &mut self,
        closure: &Arc<Closure>,
        arguments: &[Given],
        site: Site,
        frame: &mut Frame,
    ) -> Block {
        let lambda = &self.program.lambdas[closure.lambda];
        let whole = Shape::Closure(closure.clone());
        let mut given = closure.given.clone();
        let mut used = 0;
        let mut has_labels = site.has_labels;
        given.resize(lambda.parameters.len(), None);
        for (slot, parameter) in
            given.iter_mut().zip(&lambda.parameters).filter(|pair| pair.0.is_none())
        {
            has_labels |= parameter.label != Label::None;
            if let Some(argument) = arguments.get(used) {
                *slot = argument.as_ref().map(|argument| argument.0.clone());
                used += 1;
            }
        }
        let further = &arguments[used..];
        let is_saturated = given.iter().all(Option::is_some);
        if !is_saturated && lambda.has_early_effects {
            let gap =
                "a default or a pattern that the compiler may evaluate before the last argument";
            return self.give_up(gap, &whole, arguments, frame);
        } else if site.is_guessed && has_labels || !is_saturated && !further.is_empty() {
            return self.give_up(
                "an application whose effects depend on a type that is not known",
                &whole,
                arguments,
                frame,
            );
        } else if !is_saturated {
            let waiting = self
                .bounded(Shape::Closure(Arc::new(Closure { given, ..Closure::clone(closure) })));
            return self.leave(waiting, (site.span, "FunApp"), frame);
        }
        let given = given.into_iter().flatten().collect();
        if further.is_empty() {
            return self.invoke(closure, given, site, frame);
        }
        let location = self.notes.location;
        let block = self.invoke(closure, given, Site { position: Position::Inner, ..site }, frame);
        self.resume(block, Ending::Returns, &mut |walker, function| {
            walker.notes.location = location;
            walker.apply(&function, further, site, frame)
        })
    }

    /// A recursive function has rules of its own, and so has a long one or one with a signature.
    fn is_inlined(&self, closure: &Closure, lambda: &Lambda) -> bool {
        let definition = &self.program.definitions[lambda.owner];
        let is_named = definition.lambda() == Some(closure.lambda);
        let is_small = self.is_ocaml()
            && lambda.weight <= limits::INLINED_WEIGHT
            && definition.header.signature.is_none();
        let entries = self.inlined.iter().filter(|&&own| own == closure.lambda).count();
        let has_relatives = closure
            .captured
            .iter()
            .chain(closure.given.iter().flatten())
            .any(|shape| matches!(shape, Shape::Family(..)));
        !lambda.is_recursive
            && !has_relatives
            && entries < limits::REENTRIES
            && (!is_named || is_small || lambda.kind == LambdaKind::Inline)
    }

    fn invoke(
        &mut self,
        closure: &Closure,
        arguments: Vec<Shape>,
        site: Site,
        frame: &mut Frame,
    ) -> Block {
        let lambda = &self.program.lambdas[closure.lambda];
        if self.is_inlined(closure, lambda) {
            self.trust_definition(lambda.owner);
            return self.enter(closure, arguments, frame, site.position);
        }
        let definition = &self.program.definitions[lambda.owner];
        let callee = Callee {
            code: Code::Lambda(closure.lambda),
            bindings: closure.bindings.clone(),
            captured: closure.captured.clone(),
            parameters: lambda.parameters.iter().map(|parameter| parameter.of_type).collect(),
            result: lambda.result,
            parametric: definition.lambda() == Some(closure.lambda)
                && definition.typed().is_some_and(|typed| typed.parametric),
            is_tail: site.position == Position::Tail && lambda.kind == LambdaKind::Call,
            span: site.span,
        };
        self.call(&callee, arguments, frame)
    }

    /// Walks a function's body in place.
    pub(super) fn enter(
        &mut self,
        closure: &Closure,
        arguments: Vec<Shape>,
        caller: &Frame,
        position: Position,
    ) -> Block {
        let lambda = &self.program.lambdas[closure.lambda];
        let bindings = closure.bindings.clone();
        let height = caller.height;
        let mut frame = Frame {
            bindings,
            height,
            file: lambda.file,
            caller: self.notes.location,
            ..Frame::default()
        };
        frame.locals.extend(lambda.captures.iter().copied().zip(closure.captured.iter().cloned()));
        for &(local, sibling) in &lambda.siblings {
            let given = vec![None; self.program.lambdas[sibling].parameters.len()];
            frame.locals.insert(
                local,
                Shape::Closure(Arc::new(Closure { lambda: sibling, given, ..closure.clone() })),
            );
        }
        frame
            .locals
            .extend(lambda.parameters.iter().map(|parameter| parameter.local).zip(arguments));
        let is_call = lambda.kind == LambdaKind::Call;
        if is_call {
            frame.height = if position == Position::Tail { height.max(1) } else { height + 1 };
            self.spend(Cost::Calls, &1.into());
            self.spend(Cost::Steps, &1.into());
            self.spend(Cost::Stack, &frame.height.into());
        }
        self.inlined.push(closure.lambda);
        let block =
            self.flow(&lambda.body, &mut frame, if is_call { Position::Tail } else { position });
        self.inlined.pop();
        block
    }
}
