//! Reads sums, products, maxima and minima over a range.
//!
//! `\max_{1 \le k < n} T(k)`, `max{T(k) : 0 < k < n}` and `max(T(k) for k in 1 .. n - 1)` are all
//! the term `T(k)` with the index `k` from `1` to `n - 1`.

use super::expression::{Expression, Fold, Head, Level, call, number};
use super::names::after_group;
use super::parser::Parser;
use super::tokens::Kind;
use crate::source::{Parsed, Problem, Span};

/// Both ends are included.
pub(super) struct Range {
    pub index: String,
    pub first: Expression,
    pub last: Expression,
}

impl Parser {
    /// What follows the word.
    pub(super) fn fold(&mut self, fold: Fold, start: Span) -> Parsed<Expression> {
        if self.eat(&["_"]) {
            let range = self.range_below(fold, start)?;
            let term = self.term_over(&range.index)?;
            return Ok(self.folded(fold, term, range));
        }
        let close = self.open()?;
        let mut parts = vec![self.expression(Level::Or)?];
        if self.eat(&["for", ":", "|", "where"]) {
            let range = self.range(fold, start)?;
            self.close(close)?;
            return Ok(self.folded(fold, parts.remove(0), range));
        }
        while self.eat(&[","]) {
            parts.push(self.expression(Level::Range)?);
        }
        self.close(close)?;
        let is_extreme = matches!(fold, Fold::Max | Fold::Min);
        let range = match &parts[1..] {
            [only] if only.head == Head::Tuple => listed_range(&only.parts),
            [only] => compared_range(only),
            others => listed_range(others).filter(|_| !is_extreme),
        };
        match range {
            Some(range) => Ok(self.folded(fold, parts.remove(0), range)),
            None if is_extreme && parts.len() > 1 => Ok(call(fold.name(), parts)),
            None => Err(self.without_range(fold, start)),
        }
    }

    fn without_range(&self, fold: Fold, start: Span) -> Problem {
        let name = fold.name();
        let mut cause = format!(
            "this `{name}` does not say what it ranges over; write `{name}(... for k in 1 .. n - 1)`"
        );
        if matches!(fold, Fold::Max | Fold::Min) {
            cause += &format!(", or `{name}(a, b)` for one of two values");
        }
        Problem::new(self.since(start), cause)
    }

    /// `_{k=1}^{n}`, or a whole range as the subscript.
    fn range_below(&mut self, fold: Fold, start: Span) -> Parsed<Range> {
        let has_last = self.tokens[after_group(&self.tokens, self.place)].is(&["^"]);
        if !self.peek().opens() {
            self.take();
            return Err(self.without_range(fold, start));
        }
        let close = self.open()?;
        if !has_last {
            let range = self.range(fold, start)?;
            self.close(close)?;
            return Ok(range);
        }
        let index = self.name()?;
        self.expect("=")?;
        let first = self.expression(Level::Sum)?;
        self.close(close)?;
        self.expect("^")?;
        Ok(Range { index, first, last: self.script()?.remove(0) })
    }

    fn range(&mut self, fold: Fold, start: Span) -> Parsed<Range> {
        if self.ahead(1).is(&["in", "="]) {
            return self.named_range();
        }
        let range = compared_range(&self.expression(Level::Comparison)?);
        range.ok_or_else(|| self.without_range(fold, start))
    }

    /// `k in 1 .. n`, `k = 1, 2, ..., n`, `k in [1, n]` or Python's `k in range(1, n + 1)`.
    pub(super) fn named_range(&mut self) -> Parsed<Range> {
        let index = self.name()?;
        self.take();
        if self.eat(&["range"]) {
            let span = self.peek().span;
            return match self.listed()?.as_slice() {
                [end] => Ok(Range { index, first: number(0), last: end.plus(-1) }),
                [first, end] => Ok(Range { index, first: first.clone(), last: end.plus(-1) }),
                _ => Err(Problem::new(self.since(span), "a range goes up in steps of 1")),
            };
        }
        let close = if self.peek().is(&["[", "{"]) { Some(self.open()?) } else { None };
        let first = self.expression(Level::Sum)?;
        let is_interval = close == Some("]") && self.eat(&[","]) && !self.peek().is(&[".."]);
        if !is_interval {
            if self.eat(&[","]) && !self.peek().is(&[".."]) {
                let span = self.peek().span;
                if self.expression(Level::Sum)? != first.plus(1) {
                    return Err(Problem::new(self.since(span), "a range goes up in steps of 1"));
                }
                self.eat(&[","]);
            }
            self.expect("..")?;
            self.eat(&[","]);
        }
        let last = self.expression(Level::Sum)?;
        close.map_or(Ok(()), |close| self.close(close))?;
        Ok(Range { index, first, last })
    }

    /// A product, and further summands for as long as the index is still to come.
    fn term_over(&mut self, index: &str) -> Parsed<Expression> {
        let mut term = self.expression(Level::Product)?;
        while self.peek().is(&["+", "-"]) && self.is_ahead(index) {
            let sign = if self.take().is(&["+"]) { "+" } else { "-" };
            term = term.join(sign, self.expression(Level::Product)?);
        }
        Ok(term)
    }

    /// Whether a name occurs in the rest of this sum, before any other range.
    fn is_ahead(&self, index: &str) -> bool {
        let mut depth = 0;
        for pair in self.tokens[self.place..].windows(2) {
            let token = &pair[0];
            depth += i32::from(token.opens()) - i32::from(token.closes());
            let is_fold =
                token.is(&["sum", "product"]) || token.is(&["max", "min"]) && pair[1].is(&["_"]);
            if depth < 0 || is_fold || depth == 0 && token.is(&[";", ",", "=", "for", "if"]) {
                return false;
            } else if token.kind == Kind::Name && token.text == index {
                return true;
            }
        }
        false
    }

    fn folded(&mut self, fold: Fold, term: Expression, range: Range) -> Expression {
        let mut whole = |end: Expression, rounding: &str| {
            if !may_be_fractional(&end) {
                return end;
            }
            self.note("a range with a fractional end has the whole numbers between its ends");
            call(rounding, vec![end])
        };
        let parts = vec![term, whole(range.first, "ceil"), whole(range.last, "floor")];
        Expression { head: Head::Fold(fold, range.index), parts }
    }
}

fn may_be_fractional(end: &Expression) -> bool {
    match &end.head {
        Head::Number(digits) => digits.contains('.'),
        Head::Operator("/") => true,
        Head::Call(function) if function == "floor" || function == "ceil" => false,
        Head::Call(function) if function == "sqrt" || function.starts_with("log") => true,
        _ => end.parts.iter().any(may_be_fractional),
    }
}

/// `k, 1, n`
fn listed_range(parts: &[Expression]) -> Option<Range> {
    let [index, first, last] = parts else { return None };
    Some(Range { index: index.as_name()?.into(), first: first.clone(), last: last.clone() })
}

/// `1 <= k < n`, `k < n`, which starts at 0, or Maple's `k = 1 .. n`.
fn compared_range(condition: &Expression) -> Option<Range> {
    let (symbol, left, end) = condition.as_binary()?;
    let rounded = |end: &Expression, rounding: &str| {
        if may_be_fractional(end) { call(rounding, vec![end.clone()]) } else { end.clone() }
    };
    let last = match symbol {
        "<" => rounded(end, "ceil").plus(-1),
        "<=" | ".." => end.clone(),
        _ => return None,
    };
    let (index, first) = match left.as_binary() {
        Some(("=", index, first)) if symbol == ".." => (index, first.clone()),
        Some(("<=", first, index)) => (index, first.clone()),
        Some(("<", before, index)) => (index, rounded(before, "floor").plus(1)),
        _ => (left, number(0)),
    };
    Some(Range { index: index.as_name()?.into(), first, last })
}
