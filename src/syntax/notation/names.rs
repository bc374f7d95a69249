//! Tells functions from numbers, which looser notation leaves to the reader.
//!
//! In `a_n = n(n - 1)a_{n-1} + c_1`, `a` is a function since a subscript of it has a letter, `n` is
//! a number since it also stands alone, and `c_1` is one name.

use std::collections::BTreeSet;

use super::tokens::{Kind, Token};
use crate::syntax::lowering::BUILT_IN;

/// Words that end a formula.
#[rustfmt::skip]
pub(super) const WORDS: &[&str] = &[
    "if", "then", "else", "in", "for", "and", "or", "when", "with", "where", "given", "otherwise",
    "mod", "is", "even", "odd",
];

/// The names that are functions of the text's own. Joins and splits tokens so that each name is one.
pub(super) fn functions(tokens: &mut Vec<Token>) -> BTreeSet<String> {
    join_numbered_names(tokens);
    let called = called_names(tokens);
    let heads: BTreeSet<_> = (0..tokens.len())
        .filter(|&place| starts_rule(tokens, place))
        .map(|place| tokens[place].text.clone())
        .collect();
    // `nT(n - 1)` and `nlog n` are products, unless a rule defines `nT`.
    for place in (0..tokens.len() - 1).rev() {
        let mut first = tokens[place].clone();
        let Some(rest) = first.split_first().filter(|_| first.kind == Kind::Name) else { continue };
        let next = &tokens[place + 1];
        let has_operand = is_applied(tokens, place)
            || next.kind == Kind::Name && !next.is(WORDS)
            || next.is(&["^"]);
        let is_function = called.contains(&rest.text) && is_applied(tokens, place)
            || rest.is(&["log", "lg", "log2", "sqrt"]) && has_operand;
        if is_function && !heads.contains(&tokens[place].text) && !is_built_in(&tokens[place].text)
        {
            tokens.splice(place..=place, [first, rest]);
        }
    }
    let mut functions = called_names(tokens);
    let is_numbered = |name: &str| name.trim_end_matches(char::is_numeric).ends_with('_');
    functions.retain(|name| heads.contains(name) || !is_built_in(name) && !is_numbered(name));
    functions
}

pub(super) fn is_built_in(name: &str) -> bool {
    let others = ["lg", "ln", "cbrt", "sum", "product", "O", "Θ", "Ω", "Eq", "Rational", "range"];
    BUILT_IN.contains(&name) || others.contains(&name) || logarithm_base(name).is_some()
}

/// The digits of `log10`.
pub(super) fn logarithm_base(name: &str) -> Option<&str> {
    name.strip_prefix("log").filter(|base| base.parse::<u32>().is_ok())
}

fn is_applied(tokens: &[Token], place: usize) -> bool {
    tokens[place].kind == Kind::Name && tokens[place + 1].is(&["(", "[", "_"])
}

/// The place after the token, or after the brackets, that start here.
pub(super) fn after_group(tokens: &[Token], start: usize) -> usize {
    let mut depth = 0;
    for (place, token) in tokens.iter().enumerate().skip(start) {
        depth += i32::from(token.opens()) - i32::from(token.closes());
        if depth <= 0 {
            return (place + 1).min(tokens.len() - 1);
        }
    }
    tokens.len() - 1
}

/// Whether a name stands at the start of a rule, with its arguments and then `=`.
fn starts_rule(tokens: &[Token], place: usize) -> bool {
    let is_first = place == 0 || tokens[place - 1].is(&[";", ",", "with", "where", "and"]);
    is_first && is_applied(tokens, place) && {
        let arguments = place + 1 + usize::from(tokens[place + 1].is(&["_"]));
        tokens[after_group(tokens, arguments)].is(&["=", "<=", ":"])
    }
}

/// Those that are applied to something and never stand alone, but as the last argument of a solver.
fn called_names(tokens: &[Token]) -> BTreeSet<String> {
    let mut called = BTreeSet::new();
    let mut alone = BTreeSet::new();
    for (place, token) in tokens.iter().enumerate().filter(|(_, own)| own.kind == Kind::Name) {
        let is_last = place > 0 && tokens[place - 1].is(&[","]) && tokens[place + 1].closes();
        // In `a_n(n + 1)`, `n` is the subscript and is applied to nothing.
        let is_subscript = place > 0 && tokens[place - 1].is(&["_"]);
        if is_applied(tokens, place) && !is_subscript {
            called.insert(token.text.clone());
        } else if !is_last {
            alone.insert(token.text.clone());
        }
    }
    called.retain(|name| {
        !alone.contains(name) && !WORDS.contains(&name.as_str()) && name != "not" && name != "let"
    });
    called
}

/// Makes one name of `c_1`, unless `c` is a sequence.
fn join_numbered_names(tokens: &mut Vec<Token>) {
    let subscripted = |tokens: &[Token], place: usize| {
        let has_subscript = tokens[place].kind == Kind::Name && tokens[place + 1].is(&["_"]);
        has_subscript.then(|| after_group(tokens, place + 2))
    };
    let digits = |subscript: &[Token]| match subscript {
        [only] | [_, only, _] if only.kind == Kind::Number => Some(only.text.clone()),
        _ => None,
    };
    let mut sequences = BTreeSet::new();
    let mut bracketed = BTreeSet::new();
    for place in 0..tokens.len() - 1 {
        match subscripted(tokens, place) {
            Some(end) if digits(&tokens[place + 2..end.max(place + 2)]).is_none() => {
                sequences.insert(tokens[place].text.clone());
            }
            None if is_applied(tokens, place) => _ = bracketed.insert(tokens[place].text.clone()),
            _ => {}
        }
    }
    for place in (0..tokens.len() - 1).rev() {
        let Some(end) = subscripted(tokens, place) else { continue };
        let name = &tokens[place].text;
        let is_first_value = bracketed.contains(name) && tokens[end].is(&["="]);
        let is_logarithm = name.ends_with("log") || is_built_in(name);
        if sequences.contains(name) || is_first_value || is_logarithm {
            continue;
        }
        let Some(digits) = digits(&tokens[place + 2..end]) else { continue };
        tokens[place].text += &format!("_{digits}");
        tokens[place].span = tokens[place].span.to(tokens[end - 1].span);
        tokens.drain(place + 1..end);
    }
}
