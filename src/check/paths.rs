//! Walks every path through a function's rules, collecting what holds along it.

use rustc_hash::FxHashMap;

use crate::algebra::{Condition, Size, Variable};
use crate::limits;
use crate::rewriting::{
    Block, Call, Fresh, Function, FunctionId, Knowledge, Origin, Purpose, Step, Tail, describe_call,
};

/// One thing known on a path, as the rules state it.
#[derive(Clone, Debug)]
pub(crate) enum Premise {
    Defined(Variable, Size),
    Holds(Condition),
}

/// A place on a path where something may have to be proved.
pub(super) enum Stop<'a> {
    Return(&'a [Size], Origin),
    Assert(&'a Condition, Purpose),
    Call(&'a Call),
}

/// What is known at a stop.
#[derive(Default)]
pub(super) struct Path {
    definitions: FxHashMap<Variable, Size>,
    /// The facts, with each defined variable replaced by its value.
    pub facts: Vec<Condition>,
    /// The same as the rules state them, with the definitions kept. Only for recorded proofs.
    pub premises: Option<Vec<Premise>>,
    /// The calls so far, also with the definitions kept.
    pub calls: Vec<Call>,
}

impl Path {
    pub fn size(&self, size: &Size) -> Size {
        size.substitute(&|variable| self.definitions.get(&variable).cloned())
    }

    pub fn condition(&self, condition: &Condition) -> Condition {
        condition.substitute(&|variable| self.definitions.get(&variable).cloned())
    }

    /// Whether the path can still be taken.
    fn assume(&mut self, condition: &Condition) -> bool {
        if let Some(premises) = self.premises.as_mut().filter(|_| !condition.is_true()) {
            premises.push(Premise::Holds(condition.clone()));
        }
        let fact = self.condition(condition);
        self.facts.extend_from_slice(fact.conjuncts());
        fact != Condition::FALSE
    }

    fn define(&mut self, variable: Variable, value: &Size) {
        if let Some(premises) = &mut self.premises {
            premises.push(Premise::Defined(variable, value.clone()));
        }
        let value = self.size(value);
        if value.weight() > limits::FORMULA_WEIGHT {
            // Forgetting a definition is sound, and substituting a chain of large ones is exponential.
            self.definitions.remove(&variable);
            return;
        }
        if variable.sort.is_non_negative() && !value.is_non_negative() && value.is_polynomial() {
            self.facts.push(Condition::at_least(&value, &Size::ZERO));
        }
        self.definitions.insert(variable, value);
    }
}

/// What remains to be done after a `Bind`'s block returns.
struct Continuation<'a> {
    variables: &'a [Variable],
    steps: &'a [Step],
    tail: &'a Tail,
    next: Option<&'a Continuation<'a>>,
}

pub(super) struct Walker<'a> {
    pub functions: &'a [Function],
    /// The induction hypothesis.
    pub assumed: &'a dyn Fn(FunctionId) -> &'a Knowledge,
    /// Returns whether to go on.
    pub visit: &'a mut dyn FnMut(Stop, &Path) -> bool,
    pub path: Path,
    pub fresh: Fresh,
}

impl Walker<'_> {
    /// Whether every stop was visited and accepted.
    pub fn walk(&mut self, body: &Block) -> bool {
        body.paths() <= limits::PATHS && self.block(&body.steps, &body.tail, None, &Condition::TRUE)
    }

    fn block(
        &mut self,
        steps: &[Step],
        tail: &Tail,
        next: Option<&Continuation>,
        guard: &Condition,
    ) -> bool {
        let marks = (self.path.facts.len(), self.path.premises.as_ref().map_or(0, Vec::len));
        let calls = self.path.calls.len();
        let accepted = !self.path.assume(guard) || self.steps(steps, tail, next);
        self.path.facts.truncate(marks.0);
        self.path.calls.truncate(calls);
        if let Some(premises) = &mut self.path.premises {
            premises.truncate(marks.1);
        }
        accepted
    }

    fn steps(&mut self, steps: &[Step], tail: &Tail, next: Option<&Continuation>) -> bool {
        for (place, step) in steps.iter().enumerate() {
            match step {
                Step::Bind(variables, inner) => {
                    let rest = Continuation { variables, steps: &steps[place + 1..], tail, next };
                    return self.steps(&inner.steps, &inner.tail, Some(&rest));
                }
                Step::Assert(condition, purpose)
                    if !(self.visit)(Stop::Assert(condition, *purpose), &self.path) =>
                {
                    return false;
                }
                Step::Call(call) => {
                    // A call with a negative argument is undefined.
                    let parameters =
                        call.arguments.iter().zip(&self.functions[call.function].parameters);
                    let mut naturals =
                        parameters.filter(|(_, parameter)| parameter.sort.is_non_negative());
                    if !naturals.all(|(argument, _)| {
                        self.path.assume(&Condition::at_least(argument, &Size::ZERO))
                    }) {
                        return true;
                    }
                    if !(self.visit)(Stop::Call(call), &self.path) {
                        return false;
                    }
                    self.path.calls.push(call.clone());
                    let call = self.with_named_arguments(call);
                    let described = describe_call(
                        &call,
                        &self.functions[call.function],
                        (self.assumed)(call.function),
                    );
                    if !described.iter().all(|step| self.simple(step)) {
                        return true;
                    }
                }
                _ if !self.simple(step) => return true,
                _ => {}
            }
        }
        match (tail, next) {
            (Tail::Undefined, _) => true,
            (Tail::Return(sizes, origin), None) => {
                (self.visit)(Stop::Return(sizes, *origin), &self.path)
            }
            (Tail::Return(sizes, _), Some(rest)) => {
                for (variable, size) in rest.variables.iter().zip(sizes) {
                    self.path.define(*variable, size);
                }
                self.steps(rest.steps, rest.tail, rest.next)
            }
            (Tail::Choice(options), _) => options
                .iter()
                .all(|option| self.block(&option.steps, &option.tail, next, &Condition::TRUE)),
            (Tail::If(condition, yes, no), _) => {
                self.block(&yes.steps, &yes.tail, next, condition)
                    && self.block(&no.steps, &no.tail, next, &condition.not())
            }
        }
    }

    /// In a recorded proof the hypothesis is stated of named arguments, so that the algebra of
    /// substituting them is left for the reader or an outside solver to confirm.
    fn with_named_arguments<'c>(&mut self, call: &'c Call) -> std::borrow::Cow<'c, Call> {
        let mut call = std::borrow::Cow::Borrowed(call);
        if self.path.premises.is_some() {
            let parameters = &self.functions[call.function].parameters;
            for (argument, parameter) in call.to_mut().arguments.iter_mut().zip(parameters) {
                if argument.as_variable().is_none() && argument.as_constant().is_none() {
                    let variable = self.fresh.variable(parameter.sort);
                    self.path.define(variable, argument);
                    *argument = variable.into();
                }
            }
        }
        call
    }

    /// Whether the path goes on.
    fn simple(&mut self, step: &Step) -> bool {
        match step {
            Step::Define(variable, value) => self.path.define(*variable, value),
            Step::Require(condition) => return self.path.assume(condition),
            Step::Pick(variable, lower, upper) => {
                self.path.definitions.remove(variable);
                let value = Size::from(*variable);
                return lower
                    .iter()
                    .all(|lower| self.path.assume(&Condition::at_least(&value, lower)))
                    && upper
                        .iter()
                        .all(|upper| self.path.assume(&Condition::at_least(upper, &value)));
            }
            Step::Know(_) | Step::Assert(..) | Step::Call(_) | Step::Bind(..) => {}
        }
        true
    }
}
