//! Supplies the first values that a recurrence with a fixed step leaves out.
//!
//! With none at all, they become parameters. With a value at each end of a range, as in
//! `E(0) = 0; E(4) = 0; E(n) = 1 + (E(n - 1) + E(n + 1))/2`, the rule is turned to run forwards
//! from an unknown `E(1)`. That gives `E(4) = 4*E(1) - 12`, so `E(1)` is 3.

use std::collections::BTreeSet;

use super::equations::Equation;
use super::expression::{Expression, Head, call, name, number};
use super::parser::Parser;
use super::rules::{Notes, Shifts, solved};
use super::tokens::tokens;
use crate::algebra::{Atom, Printer, Size, Sort, Variable};
use crate::limits;
use crate::syntax::read_formula;

/// Whether any were supplied.
pub(super) fn supply(
    rules: &mut Vec<Equation>,
    functions: &BTreeSet<String>,
    note: &mut Notes,
) -> bool {
    let mut is_changed = false;
    for function in functions {
        let is_own =
            |rule: &Equation| matches!(&rule.left.head, Head::Call(own) if own == function);
        let is_value = |rule: &Equation| {
            rule.guard.is_none()
                && matches!(&rule.left.parts[..], [at] if at.as_integer().is_some())
        };
        let own = (0..rules.len()).filter(|&place| is_own(&rules[place]));
        let (mut values, steps): (Vec<_>, Vec<_>) = own.partition(|&place| is_value(&rules[place]));
        values.sort_by_key(|&place| rules[place].left.parts[0].as_integer());
        let [step] = steps[..] else { continue };
        let Some(shifts) =
            Shifts::of(&rules[step], functions).filter(|_| always_calls(&rules[step]))
        else {
            continue;
        };
        match values[..] {
            [] => {
                let supplied = as_parameters(&rules[step], &shifts, note).unwrap_or_default();
                is_changed |= !supplied.is_empty();
                rules.extend(supplied);
            }
            [first, last] => {
                let ends = [&rules[first], &rules[last]];
                if let Some([forwards, second]) =
                    from_both_ends(&rules[step], &shifts, ends, functions)
                {
                    note(&format!(
                        "{} is the value that leads to {}",
                        second.left, rules[last].left
                    ));
                    rules[step] = forwards;
                    rules[last] = second;
                    is_changed = true;
                }
            }
            _ => {}
        }
    }
    is_changed
}

fn always_calls(rule: &Equation) -> bool {
    let is_choice =
        |part: &&Expression| matches!(part.head, Head::If | Head::Let(_) | Head::Operator("|"));
    !rule.right.all().iter().any(is_choice)
}

fn as_parameters(rule: &Equation, shifts: &Shifts, note: &mut Notes) -> Option<Vec<Equation>> {
    let Shifts { function, variable, oldest, newest } = shifts;
    let is_newest = |part: &&Expression| shifts.offset_of(part) == Some(*newest);
    let count = newest - oldest;
    if rule.right.all().iter().any(is_newest) || !(1..=limits::SUPPLIED_VALUES).contains(&count) {
        return None;
    }
    // A guard such as `n >= 2` says where the first values end.
    let start = match rule.guard.as_ref().map(Expression::as_binary) {
        None => 0,
        Some(Some((symbol @ (">" | ">="), left, least))) if left.as_name() == Some(variable) => {
            (least.as_integer()? + i64::from(symbol == ">") + oldest).max(0)
        }
        Some(_) => return None,
    };
    note(&format!(
        "{function} has no base case, so its first values are the parameters {function}_{start} and so on"
    ));
    let value = |at: i64| {
        Equation::new(
            rule.span,
            call(function, vec![number(at)]),
            name(&format!("{function}_{at}")),
        )
    };
    Some((start..start + count).map(value).collect())
}

/// The rule that runs forwards, and the second value.
fn from_both_ends(
    rule: &Equation,
    shifts: &Shifts,
    [first, last]: [&Equation; 2],
    functions: &BTreeSet<String>,
) -> Option<[Equation; 2]> {
    let start = first.left.parts[0].as_integer()?;
    let end = last.left.parts[0].as_integer()?;
    let own = shifts.offset_of(&rule.left)?;
    let is_too_long = end - start > limits::NOTATION_BYTES as i64;
    if shifts.newest - shifts.oldest != 2 || own == shifts.oldest || end < start + 2 || is_too_long
    {
        return None;
    }
    let mut forwards = solved(rule, functions, &mut |_| {}).ok()?;
    let shifts = Shifts::of(&forwards, functions)?;
    let is_centred = forwards.left != rule.left;
    if is_centred && forwards.guard.is_none() {
        forwards.require(name(&shifts.variable).join("<=", number(end - shifts.newest)));
    }

    // One formula lists the names, so that each has the same number in all.
    let step = forwards.right.replace(&mut |part| {
        Some(name(
            ["newer'", "older'"].get((shifts.newest - 1 - shifts.offset_of(part)?) as usize)?,
        ))
    });
    let listing = format!("0*({} + older' + newer' + second')", shifts.variable);
    let listing = format!("{listing}*({step})*({})*({})", first.right, last.right);
    let names = read_formula(&listing).ok()?.1;
    let formula = |own: &Expression| Some(read_formula(&format!("{listing} + ({own})")).ok()?.0);
    let unknown = Variable::new(3, Sort::Natural);
    let step = formula(&step)?;
    let mut values = [formula(&first.right)?, unknown.into()];
    for at in start + 2..=end {
        let [older, newer] = values;
        let next = step.at(&[(at - shifts.newest).into(), older, newer.clone()]);
        // Anything but a linear rule could meet both ends in more than one way.
        let has_others = next.atoms().any(|atom| {
            atom.application().is_some() && Size::from(atom.clone()).mentions(&|own| own == unknown)
        });
        let is_linear = !has_others && next.coefficients_in(&Atom::Variable(unknown)).len() <= 2;
        (is_linear && next.weight() <= limits::SHORT_FORMULA).then_some(())?;
        values = [newer, next];
    }
    let [rest, factor] = &values[1].coefficients_in(&Atom::Variable(unknown))[..] else {
        return None;
    };
    let second = (&formula(&last.right)? - rest).divide(factor);
    let text = Printer::plain(&|variable| names[variable.index()].clone()).size(&second);
    let second = Parser::new(tokens(&text).ok()?).expression(super::expression::Level::Sum).ok()?;
    let left = call(&shifts.function, vec![number(start + 1)]);
    Some([forwards, Equation::new(last.span, left, second)])
}
