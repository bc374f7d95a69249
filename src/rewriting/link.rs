//! Replaces calls by what is known of the callee, so that nothing below is evaluated again.

use super::{Block, Call, Fresh, Function, FunctionId, Knowledge, Role, Side, Step, Tail};
use crate::algebra::{Condition, Size, Variable};

/// What becomes of the calls of one function.
pub(crate) enum Callee<'a> {
    Keep,
    /// The call stays, after a step over the callee's parameters.
    After(Step),
    /// The call stays, but its results that have an exact formula are taken from the formula.
    Partly(&'a Knowledge),
    /// The call is replaced, after the assertions that the caller owes, which are over the callee's parameters.
    Known(&'a Knowledge, Vec<Step>),
    /// The callee's own rules, which have no calls, are copied in.
    Inline(&'a Block),
}

pub(crate) fn link<'a>(
    block: &Block,
    functions: &[Function],
    callee: &dyn Fn(FunctionId) -> Callee<'a>,
    fresh: &mut Fresh,
) -> Block {
    let mut steps = Vec::with_capacity(block.steps.len());
    for step in &block.steps {
        match step {
            Step::Bind(variables, inner) => {
                steps.push(Step::Bind(variables.clone(), link(inner, functions, callee, fresh)))
            }
            Step::Call(call) => {
                link_call(call, &functions[call.function], callee(call.function), fresh, &mut steps)
            }
            _ => steps.push(step.clone()),
        }
    }
    let mut linked = |inner: &Block| link(inner, functions, callee, fresh);
    let tail = match &block.tail {
        Tail::If(condition, yes, no) => {
            Tail::If(condition.clone(), Box::new(linked(yes)), Box::new(linked(no)))
        }
        Tail::Choice(options) => Tail::Choice(options.iter().map(linked).collect()),
        tail => tail.clone(),
    };
    Block { steps, tail }
}

fn link_call(
    call: &Call,
    function: &Function,
    callee: Callee,
    fresh: &mut Fresh,
    steps: &mut Vec<Step>,
) {
    if !matches!(callee, Callee::Keep) {
        let naturals = call
            .arguments
            .iter()
            .zip(&function.parameters)
            .filter(|(_, parameter)| parameter.sort.is_non_negative());
        steps.extend(
            naturals.filter_map(|(argument, _)| {
                requirement(Condition::at_least(argument, &Size::ZERO))
            }),
        );
    }
    match callee {
        Callee::Keep => steps.push(Step::Call(call.clone())),
        Callee::After(step) => {
            steps.extend([rename_step(&step, &call.arguments, 0), Step::Call(call.clone())])
        }
        Callee::Partly(knowledge) => {
            let mut rest = call.clone();
            for (index, result) in rest.results.iter_mut().enumerate() {
                if let Some(formula) = knowledge.exact(index)
                    && let Some(variable) = result.take()
                {
                    steps.push(Step::Define(variable, formula.at(&call.arguments)));
                }
            }
            steps.push(Step::Call(rest));
        }
        Callee::Known(knowledge, owed) => {
            steps.extend(owed.iter().map(|step| rename_step(step, &call.arguments, 0)));
            steps.extend(describe_call(call, function, knowledge));
        }
        Callee::Inline(body) => {
            let offset = fresh.0;
            fresh.0 += highest_variable(body) + 1;
            let results = call.results.iter().zip(&function.results);
            let variables = results
                .map(|(used, output)| used.unwrap_or_else(|| fresh.variable(output.sort)))
                .collect();
            steps.push(Step::Bind(variables, rename(body, &call.arguments, offset)));
        }
    }
}

fn requirement(condition: Condition) -> Option<Step> {
    (!condition.is_true()).then_some(Step::Require(condition))
}

/// Steps that give a call's results every value that the knowledge allows.
///
/// A bounded result becomes a variable with constraints, never an end of its range, because the
/// caller need not be monotonic in it. Nothing is assumed of a result that may be blank unless
/// some value meets the assumption.
pub(crate) fn describe_call(call: &Call, function: &Function, knowledge: &Knowledge) -> Vec<Step> {
    let mut steps: Vec<Step> =
        requirement(knowledge.domain.at(&call.arguments)).into_iter().collect();
    let result = |index: usize| call.results[index].map(Size::from);
    let mut used = Vec::new();
    for (index, output) in function.results.iter().enumerate() {
        let Some(variable) = call.results[index] else { continue };
        let mut bound = |side: Side| {
            let bound = knowledge.bound(index, side)?;
            used.push(bound);
            Some(bound.at(&call.arguments))
        };
        let settled = match output.role {
            Role::Floor => Side::Lower,
            Role::Ceiling => Side::Upper,
            _ => Side::Exact,
        };
        if let Some(value) = bound(settled) {
            let whole = match output.role {
                Role::Floor => value.ceil(),
                Role::Ceiling => value.floor(),
                _ => value,
            };
            steps.push(Step::Define(variable, whole));
        } else if output.role.may_be_blank() {
            let lower = bound(Side::Lower);
            let upper = bound(Side::Upper);
            let own = knowledge.claims.iter().find(|claim| claim.target.single() == Some(index));
            let sole = own.filter(|_| lower.is_none() && upper.is_none());
            let lower = lower
                .map(|lower| upper.as_ref().map_or(lower.clone(), |upper| lower.lesser(upper)));
            steps.push(Step::Pick(variable, lower, upper));
            steps.extend(sole.and_then(|claim| {
                requirement(
                    claim
                        .when
                        .not()
                        .at(&call.arguments)
                        .or(claim.side.relate(&variable.into(), &claim.bound.at(&call.arguments))),
                )
            }));
        } else if let Some(value) = remainder(call, knowledge, index, variable) {
            steps.push(Step::Define(variable, value));
        } else {
            let lower =
                bound(Side::Lower).or(variable.sort.is_non_negative().then_some(Size::ZERO));
            steps.push(Step::Pick(variable, lower, bound(Side::Upper)));
        }
    }
    for claim in &knowledge.claims {
        let whole =
            claim.target.0.iter().all(|(index, _)| !function.results[*index].role.may_be_blank());
        let implied = claim.target.single().is_some_and(|index| knowledge.exact(index).is_some());
        if whole
            && !implied
            && !used.iter().any(|bound| std::ptr::eq(*bound, &claim.bound))
            && let Some(value) = claim.target.of(&result)
        {
            let statement = claim.side.relate(&value, &claim.bound.at(&call.arguments));
            steps.extend(requirement(claim.when.not().at(&call.arguments).or(statement)));
        }
    }
    steps
}

/// The value that an exact relation leaves for a result once the earlier ones are chosen.
fn remainder(call: &Call, knowledge: &Knowledge, index: usize, variable: Variable) -> Option<Size> {
    knowledge.claims.iter().find_map(|claim| {
        let last = claim.target.0.last().is_some_and(|(last, _)| *last == index);
        let value =
            claim.target.of(&|index| call.results[index].map(Size::from)).filter(|_| last)?;
        let usable = claim.side == Side::Exact && claim.when.is_true();
        usable
            .then(|| (&value - &claim.bound.at(&call.arguments)).solve_for(variable))?
            .map(|(_, root)| root)
    })
}

fn highest_variable(block: &Block) -> usize {
    let mut highest = 0;
    block.each_step(&mut |step| {
        highest =
            step.assigned().into_iter().fold(highest, |most, variable| most.max(variable.index()))
    });
    highest
}

fn moved(variable: Variable, offset: usize) -> Variable {
    Variable::new(variable.index() + offset, variable.sort)
}

fn renamed(variable: Variable, arguments: &[Size], offset: usize) -> Option<Size> {
    Some(arguments.get(variable.index()).cloned().unwrap_or_else(|| moved(variable, offset).into()))
}

fn rename_step(step: &Step, arguments: &[Size], offset: usize) -> Step {
    let value = |variable| renamed(variable, arguments, offset);
    let size = |size: &Size| size.substitute(&value);
    match step {
        Step::Define(variable, definition) => {
            Step::Define(moved(*variable, offset), size(definition))
        }
        Step::Pick(variable, lower, upper) => {
            Step::Pick(moved(*variable, offset), lower.as_ref().map(size), upper.as_ref().map(size))
        }
        Step::Require(condition) => Step::Require(condition.substitute(&value)),
        Step::Know(condition) => Step::Know(condition.substitute(&value)),
        Step::Assert(condition, purpose) => Step::Assert(condition.substitute(&value), *purpose),
        Step::Call(call) => Step::Call(Call {
            function: call.function,
            arguments: call.arguments.iter().map(size).collect(),
            results: call
                .results
                .iter()
                .map(|result| result.map(|variable| moved(variable, offset)))
                .collect(),
        }),
        Step::Bind(variables, inner) => Step::Bind(
            variables.iter().map(|variable| moved(*variable, offset)).collect(),
            rename(inner, arguments, offset),
        ),
    }
}

/// Puts arguments for the parameters and renumbers the other variables.
fn rename(block: &Block, arguments: &[Size], offset: usize) -> Block {
    let value = |variable| renamed(variable, arguments, offset);
    let inner = |block: &Block| rename(block, arguments, offset);
    let tail = match &block.tail {
        Tail::Undefined => Block::default(),
        Tail::Return(sizes, origin) => {
            Tail::Return(sizes.iter().map(|size| size.substitute(&value)).collect(), *origin).into()
        }
        Tail::If(condition, yes, no) => {
            Block::branch(condition.substitute(&value), inner(yes), inner(no))
        }
        Tail::Choice(options) => Block::choice(options.iter().map(inner).collect()),
    };
    tail.after(block.steps.iter().map(|step| rename_step(step, arguments, offset)).collect())
}
