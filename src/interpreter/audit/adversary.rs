//! Plays code out of sight as badly as a bound allows. It returns values of random size, writes to the
//! state that it can reach, raises, catches, keeps closures and calls them at any later call.

use super::trace::Callee;
use crate::core::{Application, Arm, Expression, Pattern, Term};
use crate::interpreter::value::{Object, Value};
use crate::interpreter::{Machine, Stop};
use crate::measure::Cost;
use crate::source::Span;
use crate::syntax::tree::LambdaId;

/// A closure, and the call at which code out of sight got it.
#[derive(Clone, Copy)]
pub(super) struct Loan {
    closure: Value,
    lambda: LambdaId,
    lender: usize,
}

thread_local! {
    /// `try ... with _ -> ()`
    static CATCH_ALL: &'static Expression = {
        let body = Expression::Value(Term::UNIT, Span::default());
        let arm = Arm { pattern: Pattern::Any, guard: None, body };
        Box::leak(Box::new(Expression::Try(Box::default(), None, vec![arm])))
    };
}

impl Machine<'_> {
    /// Notes an application. Gives whether the callee is out of sight, and so has been played here.
    pub(in crate::interpreter) fn audit_call(
        &mut self,
        function: Value,
        arguments: &[Option<Value>],
        application: Option<&Application>,
    ) -> Result<bool, Stop> {
        let given: Vec<Value> = arguments.iter().flatten().copied().collect();
        let is_own_code = self.here.file == 0;
        let trace = &self.audit().trace;
        let written = match application.map(|own| own.place) {
            Some(place) if place.name.is_empty() => Some(place.span).filter(|_| is_own_code),
            Some(place) => Some(place.name).filter(|_| is_own_code),
            // These are the arguments that the latest call has left over.
            None => trace.present().map(|own| trace.calls[own].latest),
        };
        let written = written.filter(|span| !span.is_empty());
        let Some(Object::Closure(lambda, _, earlier)) = self.heap.object(function) else {
            self.play(function, given, application, written)?;
            return Ok(true);
        };
        let is_full = earlier.iter().flatten().count() + given.len()
            >= self.program.lambdas[*lambda].parameters.len();
        let callee = if is_full { Callee::Lambda(*lambda) } else { Callee::Partial };
        let trace = &mut self.audit().trace;
        trace.add(function, given, callee, written);
        if trace.calls.last().is_some_and(|call| call.lender.is_some()) {
            self.meddle()?;
        }
        Ok(false)
    }

    fn play(
        &mut self,
        function: Value,
        given: Vec<Value>,
        application: Option<&Application>,
        written: Option<Span>,
    ) -> Result<(), Stop> {
        let types = &self.program.types;
        self.spend(Cost::Steps, 1);
        let typed = application.iter().flat_map(|own| own.arguments.iter().flatten());
        for (&value, argument) in given.iter().zip(typed) {
            if let Some(of) = argument.of_type {
                self.expose(value, &types.expression(of));
            }
        }
        let lender = self.audit().trace.calls.len();
        for (closure, lambda) in self.closures_in(&given) {
            self.audit().loans.push(Loan { closure, lambda, lender });
        }
        self.meddle()?;
        if let Some(awaited) = self.awaited().filter(|_| self.chance(4)) {
            let declared = awaited.member.and_then(|(id, place)| {
                self.program.declarations[id].constructors()[place].argument.as_ref()
            });
            let argument = declared.map(|of| self.random_value(of, 0)).transpose()?;
            let raised = self.heap.add(Object::Constructed(awaited.clone(), argument))?;
            self.audit().trace.add(function, given, Callee::Outside(raised, Vec::new()), written);
            return Err(Stop::Raised(raised, Span::default()));
        }
        let result = self.random_of_type(application.and_then(|own| own.result))?;
        let mut callbacks = Vec::new();
        let mut lenders = Vec::new();
        for loan in self.audit().loans.clone() {
            let is_wanted = if loan.lender == lender { !self.chance(4) } else { self.chance(8) };
            if is_wanted && !self.audit().trace.is_running(loan.lambda) {
                for _ in 0..self.random_size() {
                    callbacks.push((loan.closure, self.missing_arguments(loan.closure)?));
                    lenders.push(loan.lender);
                }
            }
        }
        lenders.reverse();
        self.audit().trace.add(function, given, Callee::Outside(result, lenders), written);
        let handlers = self.chance(2).then(|| CATCH_ALL.with(|own| *own));
        self.call_from_outside(callbacks, result, handlers);
        Ok(())
    }

    /// The closures that some values are or hold, if a source has written them.
    fn closures_in(&self, values: &[Value]) -> Vec<(Value, LambdaId)> {
        let mut pending = values.to_vec();
        let mut closures = Vec::new();
        while let Some(value) = pending.pop().map(|value| self.heap.content(value)) {
            match self.heap.object(value) {
                Some(&Object::Closure(lambda, ..)) => {
                    if self.program.lambdas[lambda].result.is_some()
                        && !closures.contains(&(value, lambda))
                    {
                        closures.push((value, lambda));
                    }
                }
                Some(Object::Tuple(parts)) => pending.extend(parts.iter()),
                _ => pending.extend(self.heap.items(value).unwrap_or_default()),
            }
        }
        closures
    }

    fn missing_arguments(&mut self, closure: Value) -> Result<Vec<Value>, Stop> {
        let mut arguments = Vec::new();
        if let Some(Object::Closure(lambda, _, given)) = self.heap.object(closure).cloned() {
            for (place, parameter) in self.program.lambdas[lambda].parameters.iter().enumerate() {
                if given.get(place).is_none_or(Option::is_none) {
                    arguments.push(self.random_of_type(parameter.of_type)?);
                }
            }
        }
        Ok(arguments)
    }

    /// Writes to some of the state that has been exposed.
    fn meddle(&mut self) -> Result<(), Stop> {
        for _ in 0..2 {
            let audit = self.audit();
            if let Some((target, of)) = audit.random.choice(&audit.exposed).cloned() {
                self.scramble(target, &of)?;
            }
        }
        Ok(())
    }
}
