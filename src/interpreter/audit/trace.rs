//! The calls of a run, as a tree in which a tail call too lies below its caller.

use rustc_hash::FxHashSet;

use crate::interpreter::value::Value;
use crate::source::Span;
use crate::syntax::tree::LambdaId;

#[derive(Default)]
pub(in crate::interpreter) struct Trace {
    pub(super) calls: Vec<Call>,
    /// Those that the machine is in.
    active: Vec<Option<usize>>,
    /// The integers that variables have had.
    pub numbers: FxHashSet<i64>,
}

pub(super) struct Call {
    pub caller: Option<usize>,
    pub function: Value,
    pub arguments: Vec<Value>,
    /// Where the program's own code makes it, or the call of the library that it is part of.
    pub place: Span,
    /// Its steps without those of its calls.
    pub steps: i64,
    pub callee: Callee,
    /// If code out of sight makes it, the call at which that got the closure.
    pub lender: Option<usize>,
    /// The place of the latest call that it has made.
    pub latest: Span,
}

pub(super) enum Callee {
    Lambda(LambdaId),
    /// A closure that waits for more arguments.
    Partial,
    /// With its result or its exception, and the lenders of the callbacks that are to come, last first.
    Outside(Value, Vec<usize>),
}

impl Trace {
    /// The machine goes into the latest call.
    pub fn enter(&mut self) {
        self.active.push(self.calls.len().checked_sub(1));
    }

    pub fn leave(&mut self) {
        self.active.pop();
    }

    pub fn spend(&mut self, steps: i64) {
        if let Some(present) = self.present() {
            self.calls[present].steps += steps;
        }
    }

    pub(super) fn present(&self) -> Option<usize> {
        self.active.last().copied().flatten()
    }

    /// `written` is where the program's own code has the application.
    pub(super) fn add(
        &mut self,
        function: Value,
        arguments: Vec<Value>,
        callee: Callee,
        written: Option<Span>,
    ) {
        let caller = self.present();
        let mut lender = None;
        if let Some(Callee::Outside(_, lenders)) = caller.map(|own| &mut self.calls[own].callee) {
            lender = lenders.pop();
        }
        let inherited = lender.or(caller).map(|own| self.calls[own].place);
        let place = written.filter(|_| lender.is_none()).or(inherited).unwrap_or_default();
        if let Some(caller) = caller {
            self.calls[caller].latest = place;
        }
        let latest = place;
        self.calls.push(Call {
            caller,
            function,
            arguments,
            place,
            steps: 0,
            callee,
            lender,
            latest,
        });
    }

    /// Whether a closure of this code has been called and has not returned.
    pub(super) fn is_running(&self, lambda: LambdaId) -> bool {
        let mut callers = std::iter::successors(self.present(), |&own| self.calls[own].caller);
        callers.any(|own| matches!(self.calls[own].callee, Callee::Lambda(id) if id == lambda))
    }
}

impl Call {
    /// The call that pays for it.
    pub fn payer(&self) -> Option<usize> {
        self.lender.or(self.caller)
    }
}
