//! Recurrences as people type them, rewritten line for line as plain rules.
//!
//! `$a_{n+1} - 2a_n = 1$` goes through these steps:
//!
//! | Step | Gives |
//! | --- | --- |
//! | `tokens`, `names` | `a _ { n + 1 } - 2 a _ n = 1`, in which `a` is a function |
//! | `parser`, `folds`, `equations` | The equation `a(n + 1) - 2*a(n) = 1` |
//! | `rules` | `a(n + 1) = 1 + 2*a(n)` |
//! | `first_values` | Also `a(0) = a_0`. The user is shown these rules. |
//! | `expansion` | Text without sums and `O` terms, for the reader of plain rules |
//!
//! This applies only to text that is refused as it stands, or that lacks first values.

mod equations;
mod expansion;
mod expression;
mod first_values;
mod folds;
mod names;
mod parser;
mod rules;
mod tokens;

use std::collections::BTreeSet;

use super::recurrences::{self, Recurrences};
use crate::limits;
use crate::rewriting::{Function, Side, Step};
use crate::source::{Parsed, Problem, Span};
use equations::Equation;
use expansion::Expansion;
use expression::{Expression, Fold, Head};
use parser::Parser;

/// What becomes of a maximum or a minimum over a range.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extremes {
    /// A further function that goes through the range, for evaluating.
    Computed,
    /// A choice of any term, for proving: what holds of each choice holds of the extreme one.
    AsChoices,
}

/// What the plain rules do not show of the text that they stand for.
#[derive(Default)]
pub(crate) struct Interpretation {
    /// The plain rules, unless the text stands as it is. Their places are the ones that count.
    pub rules: Option<String>,
    /// The rules for the user to see, which still have their sums and `O` terms.
    pub shown: Vec<String>,
    /// The readings that involved a choice.
    pub notes: Vec<String>,
    /// The parameters that stand for the factors in `O` and `Θ` terms.
    pub constants: Vec<String>,
    /// The functions that the text has.
    functions: BTreeSet<String>,
    /// Those that stand for sums.
    pub helpers: Vec<String>,
    /// Some rule has `<=` for its `=`.
    pub is_inequality: bool,
    /// With that or an `O` term, no lower bound follows.
    pub is_upper_only: bool,
    /// Each choice stands for an extreme, so that a rule's value is on this side of any one choice's.
    pub side_of_choices: Option<Side>,
}

/// Reads a file of recurrences, in plain rules or in a looser notation.
pub(crate) fn read(written: &str, extremes: Extremes) -> Parsed<(Recurrences, Interpretation)> {
    let plain = recurrences::read(written);
    let is_complete = |file: &Recurrences| !file.functions.iter().any(may_lack_first_values);
    if written.len() > limits::NOTATION_BYTES || plain.as_ref().is_ok_and(is_complete) {
        return Ok((plain?, Interpretation::default()));
    }
    match (plain, read_loosely(written, extremes)) {
        (Ok(_), Ok(loose)) if loose.has_new_values => Ok((loose.file, loose.reading)),
        (Ok(file), _) => Ok((file, Interpretation::default())),
        (Err(_), Ok(loose)) => Ok((loose.file, loose.reading)),
        (Err(plain), Err(loose)) => Err(if is_real_cause(&plain, &loose) { plain } else { loose }),
    }
}

/// Whether it has no base case, or calls itself twice as a rule between two ends does.
fn may_lack_first_values(function: &Function) -> bool {
    let mut calls = 0;
    function.body.each_step(&mut |step| calls += usize::from(matches!(step, Step::Call(_))));
    calls > 1 || !function.body.can_return_at_once()
}

/// Of two refusals, the plain one counts unless it blames something that looser notation allows.
fn is_real_cause(plain: &Problem, loose: &Problem) -> bool {
    let is_stray = plain.message.starts_with("the character");
    let says_more = loose.message.contains("write `");
    let is_same_place = plain.span.start == loose.span.start && !says_more;
    plain.message == loose.message || is_same_place && !is_stray
}

struct Loose {
    file: Recurrences,
    reading: Interpretation,
    has_new_values: bool,
}

fn read_loosely(written: &str, extremes: Extremes) -> Parsed<Loose> {
    let mut parser = Parser::new(tokens::tokens(written)?);
    let equations = parser.equations()?;
    let functions = parser.functions.clone();
    let mut note = |text: &str| parser.note(text);
    let mut rules = Vec::new();
    for equation in equations {
        rules.push(rules::as_rule(equation, &functions, &mut note)?);
    }
    let has_new_values = first_values::supply(&mut rules, &functions, &mut note);

    let is_single = rules.iter().all(|rule| rule.left.head == rules[0].left.head);
    let inequality = rules.iter().find(|rule| rule.is_inequality);
    if let Some(rule) = inequality.filter(|_| !is_single) {
        let cause = "`<=` is read only for a single function: a caller need not grow with a bound";
        return Err(Problem::new(rule.span, cause));
    }
    let mut reading = Interpretation {
        shown: rules.iter().map(expansion::text).collect(),
        notes: parser.notes,
        functions,
        is_inequality: inequality.is_some(),
        is_upper_only: inequality.is_some(),
        side_of_choices: side_of_choices(&rules).filter(|_| is_single),
        ..Interpretation::default()
    };
    let (text, places) = laid_out(&rules, written, extremes, &mut reading);
    let file = recurrences::read(&text).map_err(|problem| {
        let rule = places.iter().rfind(|(start, _)| *start <= problem.span.start);
        placed(problem, rule.map_or(Span::default(), |(_, span)| *span), written)
    })?;
    reading.rules = Some(text);
    Ok(Loose { file, reading, has_new_values })
}

/// The plain rules, each on the line that it was written on. With them, where each starts and was written.
fn laid_out(
    rules: &[Equation],
    written: &str,
    extremes: Extremes,
    reading: &mut Interpretation,
) -> (String, Vec<(usize, Span)>) {
    let mut expansion = Expansion { written, extremes, reading, helper_rules: Vec::new() };
    let mut text = String::new();
    let mut places = Vec::new();
    let mut line = 0;
    for rule in rules {
        let own = written[..rule.span.start].matches('\n').count();
        text += &"\n".repeat(own.saturating_sub(line));
        line = line.max(own);
        places.push((text.len(), rule.span));
        text += &format!("{}; ", expansion.rule(rule));
    }
    (text + &expansion.helper_rules.join("; ") + "\n", places)
}

/// A problem of the plain rules, at the name that it quotes or else at the whole rule as written.
fn placed(problem: Problem, rule: Span, written: &str) -> Problem {
    let quoted = problem.message.split('`').nth(1).unwrap_or("");
    let all = tokens::tokens(written).unwrap_or_default();
    let is_blamed = |token: &&tokens::Token| {
        token.text == quoted && (rule.start..rule.end).contains(&token.span.start)
    };
    Problem { span: all.iter().rfind(is_blamed).map_or(rule, |token| token.span), ..problem }
}

/// `Lower` if the only choices are maxima that rules add to their values, and `Upper` for minima.
fn side_of_choices(rules: &[Equation]) -> Option<Side> {
    let is_choice = |part: &&Expression| {
        matches!(part.head, Head::Operator("|" | "..") | Head::Fold(Fold::Max | Fold::Min, _))
    };
    let formulas = || rules.iter().flat_map(|rule| rule.guard.iter().chain([&rule.right]));
    let choices = formulas().flat_map(Expression::all).filter(is_choice).count();
    [(Fold::Max, Side::Lower), (Fold::Min, Side::Upper)].into_iter().find_map(|(fold, side)| {
        let added: usize = rules.iter().map(|rule| count_added(&rule.right, fold)).sum();
        (choices > 0 && added == choices).then_some(side)
    })
}

/// How many folds of this kind the formula grows with, as far as its signs show.
fn count_added(formula: &Expression, fold: Fold) -> usize {
    let is_positive = |factor: &Expression| factor.as_integer() > Some(0);
    match formula.as_binary() {
        _ if matches!(formula.head, Head::Fold(own, _) if own == fold) => 1,
        Some(("+", left, right)) => count_added(left, fold) + count_added(right, fold),
        Some(("-", left, _)) => count_added(left, fold),
        Some(("*" | "/", left, right)) if is_positive(right) => count_added(left, fold),
        Some(("*", left, right)) if is_positive(left) => count_added(right, fold),
        _ => 0,
    }
}
