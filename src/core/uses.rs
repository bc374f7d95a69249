//! Which definitions a definition names.

use super::language::{Arm, Body, Expression, Program, Statement, Term};
use crate::syntax::tree::{DefinitionId, LambdaId};

enum Code<'p> {
    Term(&'p Term),
    Expression(&'p Expression),
}

/// The definitions that one definition names, sorted, each once.
pub(crate) fn uses(program: &Program, id: DefinitionId) -> Vec<DefinitionId> {
    let mut found = Vec::new();
    each_term(program, id, &mut |term| {
        if let Term::Global(used, ..) = term {
            found.push(*used);
        }
    });
    found.sort_unstable();
    found.dedup();
    found
}

/// Visits the terms of a definition, and of the functions in it.
pub(crate) fn each_term(program: &Program, id: DefinitionId, visit: &mut dyn FnMut(&Term)) {
    let Body::Value(value, _) = &program.definitions[id].body else { return };
    let mut pending = vec![Code::Expression(value)];
    let body = |lambda: LambdaId| Code::Expression(&program.lambdas[lambda].body);
    while let Some(next) = pending.pop() {
        if let Code::Term(term) = next {
            visit(term);
        }
        match next {
            Code::Term(Term::Lambda(lambda)) => pending.push(body(*lambda)),
            Code::Term(term) => pending.extend(subterms(term).into_iter().map(Code::Term)),
            Code::Expression(expression) => add_parts(expression, &body, &mut pending),
        }
    }
}

fn subterms(term: &Term) -> Vec<&Term> {
    match term {
        Term::Constant(_)
        | Term::Local(..)
        | Term::Global(..)
        | Term::Outside(_)
        | Term::Lambda(_) => Vec::new(),
        Term::Tuple(parts) | Term::Array(parts) | Term::Pure(_, parts) | Term::Forget(_, parts) => {
            parts.iter().collect()
        }
        Term::Cell(_, _, inner) | Term::Part(inner, ..) | Term::Inside(inner, _) => vec![inner],
        Term::List(items, rest) => items.iter().chain(rest.as_deref()).collect(),
        Term::Construct(_, payload, _) => payload.as_deref().into_iter().collect(),
        Term::Comparison(_, operands, _) => operands.iter().collect(),
    }
}

fn add_parts<'p>(
    expression: &'p Expression,
    body: &dyn Fn(LambdaId) -> Code<'p>,
    parts: &mut Vec<Code<'p>>,
) {
    let of_arms = |arms: &'p [Arm]| {
        arms.iter().flat_map(|arm| arm.guard.iter().chain([&arm.body])).map(Code::Expression)
    };
    match expression {
        Expression::Value(term, _) | Expression::Raise(term, _) | Expression::Read(term, _) => {
            parts.push(Code::Term(term));
        }
        Expression::Let(statements, last) => {
            for statement in statements {
                match statement {
                    Statement::Evaluate(group) => {
                        parts.extend(group.iter().map(|own| Code::Expression(&own.1)))
                    }
                    Statement::Destructure(_, term, _) => parts.push(Code::Term(term)),
                    Statement::Functions(group) => {
                        parts.extend(group.iter().map(|own| body(own.1)))
                    }
                }
            }
            parts.push(Code::Expression(last));
        }
        Expression::If(test, sides) => {
            parts.push(Code::Term(test));
            parts.extend(sides.iter().map(Code::Expression));
        }
        Expression::Match(subject, arms, _) => {
            parts.push(Code::Term(subject));
            parts.extend(of_arms(arms));
        }
        Expression::Try(inner, returned, arms) => {
            parts.push(Code::Expression(inner));
            parts.extend(returned.iter().map(|own| Code::Expression(&own.1)));
            parts.extend(of_arms(arms));
        }
        Expression::Apply(application) => {
            parts.push(Code::Term(&application.function));
            parts.extend(application.arguments.iter().flatten().map(|own| Code::Term(&own.value)));
        }
        Expression::Operate(_, terms, ..) | Expression::Unknown(_, terms) => {
            parts.extend(terms.iter().map(Code::Term));
        }
        Expression::Write(record, _, value) => {
            parts.extend([Code::Term(record), Code::Term(value)])
        }
        Expression::Contract(sides) => parts.extend(sides.iter().map(Code::Expression)),
        Expression::Uncounted(_, inner) => parts.push(Code::Expression(inner)),
        Expression::Undefined(_) => {}
    }
}
