//! Turns equations into rules: a call on the left, and how to compute it on the right.
//!
//! `f(n + 1) - 2*f(n) = 1` is solved for its newest term, which gives `f(n + 1) = 1 + 2*f(n)`.
//! `J(2*n + 1) = J(n)` becomes `J(n) = J(floor(n/2)) if n % 2 == 1`.

use std::collections::BTreeSet;

use super::equations::Equation;
use super::expression::{Expression, Head, call, name, number};
use crate::source::{Parsed, Problem};

/// The calls of one function of one argument in an equation, each at its variable plus a number.
pub(super) struct Shifts {
    pub function: String,
    pub variable: String,
    pub oldest: i64,
    pub newest: i64,
}

impl Shifts {
    /// Of the first function on the left. `None` if a call of it has any other argument.
    pub fn of(equation: &Equation, functions: &BTreeSet<String>) -> Option<Self> {
        let function = equation.left.all().into_iter().find_map(|part| match &part.head {
            Head::Call(function) if functions.contains(function) => Some(function.clone()),
            _ => None,
        })?;
        let mut variables = BTreeSet::new();
        let mut offsets = BTreeSet::new();
        for part in equation.left.all().into_iter().chain(equation.right.all()) {
            if is_shifted_call(part, &function) {
                let (rest, offset) = part.parts[0].split_offset();
                variables.insert(rest.as_name().filter(|_| part.parts.len() == 1)?);
                offsets.insert(offset);
            }
        }
        let variable = variables.first().filter(|_| variables.len() == 1)?.to_string();
        Some(Self { function, variable, oldest: *offsets.first()?, newest: *offsets.last()? })
    }

    pub fn call(&self, offset: i64) -> Expression {
        call(&self.function, vec![name(&self.variable).plus(offset)])
    }

    /// The offset, if this is a call of the function.
    pub fn offset_of(&self, part: &Expression) -> Option<i64> {
        is_shifted_call(part, &self.function).then(|| part.parts[0].split_offset().1)
    }
}

/// A call at a plain number is only a constant.
fn is_shifted_call(part: &Expression, function: &str) -> bool {
    matches!(&part.head, Head::Call(own) if own == function) && part.parts[0].as_integer().is_none()
}

/// Notes a reading that involved a choice.
pub(super) type Notes<'a> = dyn FnMut(&str) + 'a;

pub(super) fn as_rule(
    equation: Equation,
    functions: &BTreeSet<String>,
    note: &mut Notes,
) -> Parsed<Equation> {
    match &equation.left.head {
        Head::Name(_) => Ok(equation),
        Head::Call(function) if functions.contains(function) => Ok(with_plain_arguments(equation)),
        _ => solved(&equation, functions, note),
    }
}

/// Solves for the newest term, in which the equation must be linear.
pub(super) fn solved(
    equation: &Equation,
    functions: &BTreeSet<String>,
    note: &mut Notes,
) -> Parsed<Equation> {
    let refusal = |cause: &str| {
        Problem::new(equation.span, format!("{cause}; write a rule with one call on its left"))
    };
    if equation.is_inequality {
        return Err(refusal("an inequality is not solved for its newest term"));
    }
    let shifts = Shifts::of(equation, functions).ok_or_else(|| {
        refusal("this equation has no newest term, since not every call is at `n` plus a number")
    })?;
    let newest = shifts.call(shifts.newest);
    let is_newest = |part: &Expression| shifts.offset_of(part) == Some(shifts.newest);
    let sides = linear(&equation.left, &is_newest).zip(linear(&equation.right, &is_newest));
    let Some((left, right)) = sides else {
        return Err(refusal(&format!("this equation is not linear in its newest term, {newest}")));
    };
    note(&format!("the equation is solved for {newest}"));
    let factor = left.factor.add(right.factor.negated());
    let value = right.rest.add(left.rest.negated()).scaled("/", factor);
    Ok(with_plain_arguments(Equation { left: newest, right: value, ..equation.clone() }))
}

/// `factor*unknown + rest`
struct Linear {
    factor: Expression,
    rest: Expression,
}

fn linear(formula: &Expression, is_unknown: &dyn Fn(&Expression) -> bool) -> Option<Linear> {
    let has_unknown = |part: &Expression| part.all().into_iter().any(is_unknown);
    let each = |inner: &Expression, change: &dyn Fn(Expression) -> Expression| {
        let Linear { factor, rest } = linear(inner, is_unknown)?;
        Some(Linear { factor: change(factor), rest: change(rest) })
    };
    if is_unknown(formula) {
        return Some(Linear { factor: number(1), rest: number(0) });
    } else if !has_unknown(formula) {
        return Some(Linear { factor: number(0), rest: formula.clone() });
    } else if let Some(inner) = formula.as_negation() {
        return each(inner, &Expression::negated);
    }
    match formula.as_binary()? {
        (sign @ ("+" | "-"), left, right) => {
            let left = linear(left, is_unknown)?;
            let right = each(right, &|part| if sign == "-" { part.negated() } else { part })?;
            Some(Linear { factor: left.factor.add(right.factor), rest: left.rest.add(right.rest) })
        }
        (symbol @ ("*" | "/"), left, right) if !has_unknown(right) => {
            each(left, &|part| part.scaled(symbol, right.clone()))
        }
        ("*", left, right) if !has_unknown(left) => each(right, &|part| {
            if part == number(0) { part } else { left.clone().scaled("*", part) }
        }),
        _ => None,
    }
}

/// Rewrites each argument on the left that is `n - 1` or `2*n + 1` as `n`.
fn with_plain_arguments(mut rule: Equation) -> Equation {
    for place in 0..rule.left.parts.len() {
        let argument = rule.left.parts[place].clone();
        let (multiple, offset) = argument.split_offset();
        let (factor, variable) = match multiple.as_binary() {
            Some(("*", factor, variable)) => (factor.as_integer().unwrap_or(0), variable),
            _ => (1, multiple),
        };
        let Some(text) = variable.as_name().filter(|_| factor > 1 || factor == 1 && offset < 0)
        else {
            continue;
        };
        let quotient = match factor {
            1 => variable.clone(),
            _ => call("floor", vec![variable.clone().join("/", number(factor))]),
        };
        let value = quotient.plus(-offset.div_euclid(factor));
        rule.left.parts[place] = variable.clone();
        rule.right = rule.right.substitute(text, &value);
        rule.guard = rule.guard.map(|guard| guard.substitute(text, &value));
        if factor > 1 {
            let remainder = variable.clone().join("%", number(factor));
            rule.require(remainder.join("=", number(offset.rem_euclid(factor))));
        }
        if offset >= factor {
            rule.require(variable.clone().join(">=", number(offset)));
        }
    }
    rule
}
