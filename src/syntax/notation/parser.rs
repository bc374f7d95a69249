//! The grammar of formulas in looser notation.
//!
//! It has all that plain formulas have. Beyond that, operands side by side are a product, and `log`,
//! `sqrt`, `\frac` and sums need no brackets: `n log 2n` is `n*log2(2*n)`. Text that has two likely
//! readings is refused, with a way to write each.

use std::collections::BTreeSet;

use super::expression::{Expression, Fold, Head, Level, OPERATORS, call, name, number};
use super::names::{self, WORDS};
use super::tokens::{BRACKETS, Kind, Token};
use crate::limits;
use crate::source::{Parsed, Problem, Span};

pub(super) struct Parser {
    pub tokens: Vec<Token>,
    pub place: usize,
    depth: usize,
    /// The text's own.
    pub functions: BTreeSet<String>,
    /// The readings that involved a choice.
    pub notes: Vec<String>,
}

impl Parser {
    pub fn new(mut tokens: Vec<Token>) -> Self {
        let functions = names::functions(&mut tokens);
        Self { tokens, place: 0, depth: 0, functions, notes: Vec::new() }
    }

    pub fn peek(&self) -> &Token {
        self.ahead(0)
    }

    pub fn ahead(&self, count: usize) -> &Token {
        &self.tokens[(self.place + count).min(self.tokens.len() - 1)]
    }

    fn previous(&self) -> &Token {
        &self.tokens[self.place.saturating_sub(1)]
    }

    pub fn take(&mut self) -> Token {
        let token = self.peek().clone();
        self.place += usize::from(token.kind != Kind::End);
        token
    }

    pub fn eat(&mut self, texts: &[&str]) -> bool {
        let is_there = self.peek().is(texts);
        self.place += usize::from(is_there);
        is_there
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(&[text]) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn expected(&self, what: &str) -> Problem {
        Problem::new(self.peek().span, format!("expected {what}"))
    }

    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    pub fn note(&mut self, text: &str) {
        if !self.notes.iter().any(|known| known == text) {
            self.notes.push(text.into());
        }
    }

    pub fn name(&mut self) -> Parsed<String> {
        if self.peek().kind != Kind::Name || self.peek().is(WORDS) {
            return Err(self.expected("a name"));
        }
        Ok(self.take().text)
    }

    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Expression>) -> Parsed<Expression> {
        if self.depth >= 2 * limits::NOTATION_DEPTH {
            let limit = limits::NOTATION_DEPTH;
            let cause =
                format!("this notation is nested more than {limit} deep, which is the limit");
            return Err(Problem::new(self.peek().span, cause));
        }
        self.depth += 1;
        let expression = read(self);
        self.depth -= 1;
        expression
    }

    /// With operators of this level and tighter ones.
    pub fn expression(&mut self, level: Level) -> Parsed<Expression> {
        self.nested(|parser| {
            let start = parser.peek().span;
            parser.eat(&["+"]);
            let mut left = if parser.eat(&["-"]) {
                Expression {
                    head: Head::Operator("-"),
                    parts: vec![parser.expression(Level::Sign)?],
                }
            } else if parser.eat(&["not"]) {
                Expression {
                    head: Head::Operator("not"),
                    parts: vec![parser.expression(Level::Not)?],
                }
            } else {
                parser.power()?
            };
            while let Some(longer) = parser.continued(&left, level, start)? {
                left = longer;
            }
            Ok(left)
        })
    }

    /// `left` with the next operator and its right side, if that is no looser than the level.
    fn continued(
        &mut self,
        left: &Expression,
        level: Level,
        start: Span,
    ) -> Parsed<Option<Expression>> {
        let symbol = if self.peek().is(&["mod"]) { "%" } else { &self.peek().text };
        let operator =
            OPERATORS.iter().find(|operator| operator.0 == symbol && operator.1 >= level);
        Ok(Some(if let Some(&(symbol, _, right)) = operator.filter(|_| !self.joins_rules()) {
            self.take();
            left.clone().join(symbol, self.expression(right)?)
        } else if level <= Level::Comparison && self.peek().is(&["is", "even", "odd"]) {
            self.eat(&["is"]);
            let remainder = i64::from(self.peek().is(&["odd"]));
            if !self.eat(&["even", "odd"]) {
                return Err(self.expected("`even` or `odd`; write other conditions as formulas"));
            }
            left.clone().join("%", number(2)).join("=", number(remainder))
        } else if level > Level::Product {
            return Ok(None);
        } else if self.eat(&["//"]) {
            call("floor", vec![left.clone().join("/", self.expression(Level::Sign)?)])
        } else if self.at_factor() {
            self.side_by_side(left, start)?
        } else {
            return Ok(None);
        }))
    }

    /// Whether an `and` comes before a first value, such as `f(0) = 1`.
    fn joins_rules(&self) -> bool {
        self.peek().is(&["and"])
            && self.functions.contains(&self.ahead(1).text)
            && self.ahead(3).kind == Kind::Number
    }

    fn at_factor(&self) -> bool {
        let next = self.peek();
        // A condition in brackets after a rule is its guard.
        let inside = &self.tokens[self.place..names::after_group(&self.tokens, self.place)];
        let is_guard = inside.iter().any(|token| token.is(&["<", "<=", ">", ">=", "for"]))
            && !inside.iter().any(|token| token.is(&["then", "_", "max", "min", "sum"]));
        next.kind == Kind::Name && !next.is(WORDS)
            || next.is(&["(", "[", "{", "⌊", "⌈", "\\frac", "\\binom"]) && !is_guard
            || next.kind == Kind::Number && (self.previous().closes() || self.ahead(1).is(&["^"]))
    }

    fn at_function(&self) -> bool {
        let next = &self.peek().text;
        self.functions.contains(next) || names::is_built_in(next) || next.starts_with('\\')
    }

    fn side_by_side(&mut self, left: &Expression, start: Span) -> Parsed<Expression> {
        let last = self.previous().clone();
        let touches = last.span.end == self.peek().span.start;
        let is_function = self.at_function();
        let is_bracket = self.peek().opens();
        // Brackets, braces and superscripts show where a divisor or an exponent ends.
        let is_open_ended = !last.closes();
        let right = self.power()?;
        let innermost = match left.as_binary() {
            Some(("*", _, factor)) => factor,
            _ => left,
        };
        let other = match innermost.as_binary() {
            Some((symbol @ ("/" | "%"), above, below))
                if (is_open_ended || is_bracket && last.is(&[")"]))
                    && (touches || !is_function) =>
            {
                Some((symbol, above, below))
            }
            Some(("^", base, exponent)) if is_open_ended && touches && !is_function => {
                Some(("^", base, exponent)).filter(|_| !is_bracket || last.kind != Kind::Number)
            }
            _ => None,
        };
        let Some((symbol, a, b)) = other else { return Ok(left.clone().join("*", right)) };
        let cause = format!(
            "this product can be read in two ways; write `({innermost})*{}` or `{}`",
            right.at(Level::Sign),
            a.clone().join(symbol, b.clone().join("*", right.clone()))
        );
        Err(Problem::new(self.since(start), cause))
    }

    fn power(&mut self) -> Parsed<Expression> {
        let start = self.peek().span;
        let mut base = self.nested(Self::atom)?;
        loop {
            if self.eat(&["!"]) {
                if self.eat(&["!"]) {
                    let cause = "`!!` can be read in two ways; write `factorial(factorial(n))`, or \
                                 define the double factorial by `d(0) = 1; d(1) = 1; d(n) = n*d(n - 2)`";
                    return Err(Problem::new(self.since(start), cause));
                }
                base = call("factorial", vec![base]);
            } else if self.eat(&["^"]) {
                base = base.join("^", self.expression(Level::Sign)?);
            } else {
                return Ok(base);
            }
        }
    }

    /// What stands between the brackets that open here, at commas.
    pub fn listed(&mut self) -> Parsed<Vec<Expression>> {
        let close = self.open()?;
        let mut parts = Vec::new();
        while parts.is_empty() || self.eat(&[","]) {
            let mut part = self.expression(Level::Choice)?;
            if self.ahead(1).is(&["int"]) && self.eat(&[":"]) {
                part = part.join(":", name(&self.take().text));
            }
            parts.push(part);
        }
        self.close(close)?;
        Ok(parts)
    }

    /// Takes an opening bracket, and gives the one that closes it.
    pub fn open(&mut self) -> Parsed<&'static str> {
        let pair = BRACKETS.iter().find(|[open, _]| self.peek().is(&[open]));
        let close = pair.ok_or_else(|| self.expected("a bracket"))?[1];
        self.take();
        Ok(close)
    }

    pub fn close(&mut self, close: &str) -> Parsed<()> {
        if self.eat(&[close]) {
            Ok(())
        } else {
            Err(self.expected(&format!("an operator or `{close}`")))
        }
    }

    /// A subscript or a superscript: what is in braces, or else one number or name.
    pub fn script(&mut self) -> Parsed<Vec<Expression>> {
        match self.peek().kind {
            Kind::Number => Ok(vec![self.atom()?]),
            Kind::Name => Ok(vec![name(&self.name()?)]),
            _ => self.listed(),
        }
    }

    /// An operand of `\frac`: what is in braces, or else one character.
    fn operand(&mut self) -> Parsed<Expression> {
        if matches!(self.peek().kind, Kind::Number | Kind::Name)
            && let Some(rest) = self.tokens[self.place].split_first()
        {
            self.tokens.insert(self.place + 1, rest);
        }
        self.script().map(tuple)
    }

    fn atom(&mut self) -> Parsed<Expression> {
        if self.peek().is(&["⌊", "⌈"]) {
            let function = if self.peek().is(&["⌊"]) { "floor" } else { "ceil" };
            return Ok(call(function, self.listed()?));
        } else if self.peek().is(&["(", "[", "{"]) {
            return self.listed().map(tuple);
        }
        let is_operand =
            matches!(self.peek().kind, Kind::Number | Kind::Name) && !self.peek().is(WORDS);
        if self.peek().is(&[".."]) {
            let cause =
                "the terms that dots stand for are not guessed; write `sum(f(k), k, 0, n - 1)`";
            return Err(Problem::new(self.peek().span, cause));
        } else if !is_operand && !self.peek().is(&["if", "_", "\\frac", "\\binom"]) {
            return Err(self.expected("a formula"));
        }
        let Token { kind, text, span } = self.take();
        let is_applied = self.peek().is(&["(", "[", "{"]);
        let fold = Fold::ALL.into_iter().find(|fold| fold.name() == text);
        Ok(match text.as_str() {
            _ if kind == Kind::Number => Expression { head: Head::Number(text), parts: Vec::new() },
            _ if self.functions.contains(&text) && self.eat(&["_"]) => call(&text, self.script()?),
            _ if self.functions.contains(&text) && is_applied => call(&text, self.listed()?),
            "if" => self.conditional()?,
            "let" => self.binding()?,
            "\\frac" => self.operand()?.join("/", self.operand()?),
            "\\binom" => call("binomial", vec![self.operand()?, self.operand()?]),
            "sqrt" => self.root()?,
            "cbrt" => self.nested(Self::atom)?.join("^", number(1).join("/", number(3))),
            "Ω" => {
                return Err(Problem::new(
                    span,
                    "no upper bound follows from `Ω`; write `Θ` or `O`",
                ));
            }
            "log" | "lg" | "ln" => self.logarithm(&text, span)?,
            _ if names::logarithm_base(&text).is_some() => self.logarithm(&text, span)?,
            _ if is_applied || self.peek().is(&["_"]) => match fold {
                Some(fold) => self.fold(fold, span)?,
                None if names::is_built_in(&text) => self.built_in(&text)?,
                None => name(&text),
            },
            _ => name(&text),
        })
    }

    fn built_in(&mut self, function: &str) -> Parsed<Expression> {
        let arguments = self.listed()?;
        Ok(match (function, arguments.as_slice()) {
            ("Eq", [left, right]) => left.clone().join("=", right.clone()),
            ("Rational", [above, below]) => above.clone().join("/", below.clone()),
            _ => call(function, arguments),
        })
    }

    fn conditional(&mut self) -> Parsed<Expression> {
        let test = self.expression(Level::Or)?;
        self.expect("then")?;
        let yes = self.expression(Level::Choice)?;
        self.expect("else")?;
        Ok(Expression { head: Head::If, parts: vec![test, yes, self.expression(Level::Or)?] })
    }

    fn binding(&mut self) -> Parsed<Expression> {
        let is_tuple = self.eat(&["("]);
        let mut names = vec![self.name()?];
        while is_tuple && !self.eat(&[")"]) {
            self.expect(",")?;
            names.push(self.name()?);
        }
        self.expect("=")?;
        let value = self.expression(Level::Range)?;
        self.expect("in")?;
        Ok(Expression {
            head: Head::Let(names),
            parts: vec![value, self.expression(Level::Choice)?],
        })
    }

    /// `sqrt n`, `\sqrt{n}` or `\sqrt[3]{n}`. Mathematica's `Sqrt[n]` has nothing after its brackets.
    fn root(&mut self) -> Parsed<Expression> {
        let is_square = !self.peek().is(&["["]);
        let first = self.nested(Self::atom)?;
        if is_square || !self.at_factor() || self.functions.contains(&self.peek().text) {
            return Ok(call("sqrt", vec![first]));
        }
        Ok(self.nested(Self::atom)?.join("^", number(1).join("/", first)))
    }

    /// What follows the word: a base as a subscript, a power as in `log^2 n`, and the argument.
    fn logarithm(&mut self, word: &str, start: Span) -> Parsed<Expression> {
        let digits = names::logarithm_base(word);
        let mut base =
            digits.map(|own| Expression { head: Head::Number(own.into()), parts: vec![] });
        let mut power = None;
        loop {
            if base.is_none() && self.eat(&["_"]) {
                base = Some(tuple(self.script()?));
            } else if power.is_none() && self.eat(&["^"]) {
                if self.peek().is(&["*"]) || self.ahead(1).is(&["*"]) {
                    return Err(Problem::new(
                        self.since(start),
                        "the iterated logarithm is not read",
                    ));
                }
                power = Some(tuple(self.script()?));
            } else {
                break;
            }
        }
        let is_bracketed = self.peek().is(&["(", "[", "{"]);
        let mut arguments =
            if is_bracketed { self.listed()? } else { vec![self.bare_argument(start)?] };
        arguments.extend(base);
        if arguments.len() == 1 && word != "ln" {
            self.note("a logarithm without a base has base 2");
        }
        if arguments.len() == 2 && arguments[1] == number(2) {
            arguments.pop();
        }
        let mut logarithm = call(if arguments.len() == 1 { "log2" } else { "log" }, arguments);
        if word == "ln" {
            self.note("`ln` is a constant times `log2`, so only an order follows");
            logarithm = call("Θ", vec![logarithm]);
        }
        Ok(power.into_iter().fold(logarithm, |base, exponent| base.join("^", exponent)))
    }

    /// The whole product or power after a `log` without brackets, up to the next function.
    fn bare_argument(&mut self, start: Span) -> Parsed<Expression> {
        let mut argument = self.power()?;
        if argument.as_integer().is_some() && self.peek().is(&["("]) {
            let cause = format!(
                "this can be read in two ways; write `log(x, {argument})` or `log2({argument}*x)`"
            );
            return Err(Problem::new(start.to(self.peek().span), cause));
        }
        while self.at_factor() && !self.at_function() && !self.peek().opens() {
            argument = argument.join("*", self.power()?);
        }
        if argument.as_binary().is_some() {
            self.note("a logarithm without brackets takes the whole product or power after it");
        }
        if self.peek().is(&["/"]) {
            self.note("a logarithm without brackets ends before `/`");
        }
        Ok(argument)
    }
}

fn tuple(mut parts: Vec<Expression>) -> Expression {
    if parts.len() == 1 { parts.remove(0) } else { Expression { head: Head::Tuple, parts } }
}
