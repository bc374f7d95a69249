//! The grammar of size formulas and of the right sides of recurrences.

use super::lexer::{Kind, Reader, SUPERSCRIPTS, Token, Tokens};
use crate::algebra::Number;
use crate::source::{Parsed, Problem, Span};

pub(super) const KEYWORDS: &[&str] = &[
    "if",
    "then",
    "else",
    "let",
    "in",
    "for",
    "and",
    "or",
    "not",
    "true",
    "false",
    "undefined",
    "when",
    "with",
];

#[derive(Debug)]
pub(super) struct Term<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum Form<'a> {
    Number(Number),
    Truth(bool),
    /// `_` is blank.
    Name(&'a str),
    Undefined,
    /// A function that rules may define.
    Call(&'a str, Vec<Term<'a>>),
    /// An operator, or a built-in function written as a symbol.
    Operation(&'a str, Vec<Term<'a>>),
    If(Box<[Term<'a>; 3]>),
    Let(Vec<&'a str>, Box<[Term<'a>; 2]>),
    Tuple(Vec<Term<'a>>),
    Choice(Vec<Term<'a>>),
    /// Any integer between two ends; a blank end is open.
    Range(Box<[Term<'a>; 2]>),
}

impl<'a> Term<'a> {
    pub fn parts(&self) -> &[Term<'a>] {
        match &self.form {
            Form::Call(_, parts)
            | Form::Operation(_, parts)
            | Form::Tuple(parts)
            | Form::Choice(parts) => parts,
            Form::If(parts) => parts.as_slice(),
            Form::Let(_, parts) | Form::Range(parts) => parts.as_slice(),
            _ => &[],
        }
    }
}

/// The loosest operators that a term may hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Choice,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
}

fn operator(text: &str) -> Option<(Level, Level)> {
    Some(match text {
        "or" => (Level::Or, Level::And),
        "and" => (Level::And, Level::Not),
        "==" | "=" | "!=" | "<" | "<=" | ">" | ">=" => (Level::Comparison, Level::Sum),
        "+" | "-" => (Level::Sum, Level::Product),
        "*" | "/" | "%" | "mod" => (Level::Product, Level::Sign),
        _ => return None,
    })
}

impl<'a> Tokens<'a> {
    fn made(&self, start: Span, form: Form<'a>) -> Term<'a> {
        Term { form, span: self.since(start) }
    }

    pub(super) fn term(&mut self, level: Level) -> Parsed<Term<'a>> {
        self.nested(|tokens| {
            let start = tokens.peek().span;
            if level > Level::Choice {
                return tokens.operations(level);
            }
            tokens.eat("|");
            let mut options = vec![tokens.operations(Level::Or)?];
            while tokens.eat("|") {
                options.push(tokens.operations(Level::Or)?);
            }
            Ok(if options.len() == 1 {
                options.remove(0)
            } else {
                tokens.made(start, Form::Choice(options))
            })
        })
    }

    fn operations(&mut self, level: Level) -> Parsed<Term<'a>> {
        let start = self.peek().span;
        let mut left = if self.at("-") || self.at("not") {
            let symbol = self.take().text;
            let operand = self.term(if symbol == "-" { Level::Sign } else { Level::Not })?;
            self.made(start, Form::Operation(symbol, vec![operand]))
        } else {
            self.juxtaposition()?
        };
        while let Some((_, right)) = operator(self.peek().text)
            .filter(|(own, _)| *own >= level && !(self.at("mod") && self.peek().starts_line))
        {
            self.descend()?;
            let symbol = self.take().text;
            let right = self.term(right)?;
            left = self.made(start, Form::Operation(symbol, vec![left, right]));
        }
        Ok(left)
    }

    /// `2n`, `2T(n/2)` and `(n + 1)(n + 2)` are products, where that can only be read one way.
    fn juxtaposition(&mut self) -> Parsed<Term<'a>> {
        let start = self.peek().span;
        let before = self.previous().text;
        let mut left = self.power()?;
        while self.touches_factor() {
            if matches!(before, "/" | "%" | "^")
                || matches!(left.form, Form::Operation("^", _))
                    && self.previous().kind == Kind::Number
            {
                let message = "this product can be read in two ways; write `*`, and brackets if it belongs below the line or in the exponent";
                return Err(Problem::new(start.to(self.peek().span), message));
            }
            self.descend()?;
            let right = self.power()?;
            left = self.made(start, Form::Operation("*", vec![left, right]));
        }
        Ok(left)
    }

    fn touches_factor(&self) -> bool {
        let last = self.previous();
        let next = self.peek();
        let ends = matches!(last.kind, Kind::Number | Kind::Exponent) || last.text == ")";
        let begins =
            next.kind == Kind::Name && !KEYWORDS.contains(&next.text) && next.text != "mod"
                || next.text == "(";
        ends && begins && last.span.end == next.span.start
    }

    fn power(&mut self) -> Parsed<Term<'a>> {
        let start = self.peek().span;
        let mut base = self.atom()?;
        loop {
            let form = if self.eat("!") {
                Form::Operation("factorial", vec![base])
            } else if self.eat("ⁿ") {
                Form::Operation(
                    "^",
                    vec![base, Term { form: Form::Name("n"), span: self.previous().span }],
                )
            } else if self.peek().kind == Kind::Exponent {
                let token = self.take();
                let digits = token
                    .text
                    .chars()
                    .filter_map(|letter| SUPERSCRIPTS.iter().position(|&digit| digit == letter));
                Form::Operation(
                    "^",
                    vec![
                        base,
                        number(&digits.map(|digit| digit.to_string()).collect::<String>(), token)?,
                    ],
                )
            } else if self.eat("^") {
                Form::Operation("^", vec![base, self.term(Level::Sign)?])
            } else {
                return Ok(base);
            };
            self.descend()?;
            base = self.made(start, form);
        }
    }

    /// The bracket that closes the arguments which start here, if any do: `f(n)` or `a[n]`.
    pub(super) fn open_arguments(&mut self) -> Option<&'static str> {
        let close = [("(", ")"), ("[", "]")].into_iter().find(|(open, _)| self.follows(open))?.1;
        self.take();
        Some(close)
    }

    fn atom(&mut self) -> Parsed<Term<'a>> {
        let token = self.peek();
        if token.kind == Kind::Number {
            return number(self.take().text, token);
        }
        let is_name = token.kind == Kind::Name && !KEYWORDS.contains(&token.text);
        if !is_name
            && !["(", "⌊", "⌈", "if", "let", "true", "false", "undefined"].contains(&token.text)
        {
            return Err(self.expected("a formula"));
        }
        self.take();
        let form = match token.text {
            "(" => {
                let mut parts = self.separated(")", |tokens| tokens.term(Level::Choice))?;
                match parts.len() {
                    0 => {
                        return Err(Problem::new(
                            self.since(token.span),
                            "these brackets are empty",
                        ));
                    }
                    1 => Form::Choice(vec![parts.remove(0)]),
                    _ => Form::Tuple(parts),
                }
            }
            "⌊" => {
                Form::Operation("floor", self.separated("⌋", |tokens| tokens.term(Level::Choice))?)
            }
            "⌈" => {
                Form::Operation("ceil", self.separated("⌉", |tokens| tokens.term(Level::Choice))?)
            }
            "true" | "false" => Form::Truth(token.text == "true"),
            "undefined" => Form::Undefined,
            "if" => {
                let condition = self.term(Level::Or)?;
                self.expect("then")?;
                let yes = self.term(Level::Choice)?;
                self.expect("else")?;
                Form::If(Box::new([condition, yes, self.term(Level::Or)?]))
            }
            "let" => {
                let name = |tokens: &mut Self| Ok(tokens.name("a name", KEYWORDS)?.text);
                let names =
                    if self.eat("(") { self.separated(")", name)? } else { vec![name(self)?] };
                self.expect("=")?;
                let value = self.range()?;
                self.expect("in")?;
                Form::Let(names, Box::new([value, self.term(Level::Choice)?]))
            }
            name => match self.open_arguments() {
                Some(close) => {
                    Form::Call(name, self.separated(close, |tokens| tokens.term(Level::Choice))?)
                }
                None => Form::Name(name),
            },
        };
        Ok(self.made(token.span, form))
    }

    /// A term, or two with `..` between.
    pub(super) fn range(&mut self) -> Parsed<Term<'a>> {
        let lower = self.term(Level::Choice)?;
        if !self.eat("..") {
            return Ok(lower);
        }
        let start = lower.span;
        let upper = self.term(Level::Or)?;
        Ok(self.made(start, Form::Range(Box::new([lower, upper]))))
    }
}

fn number<'a>(digits: &str, token: Token) -> Parsed<Term<'a>> {
    let too_long = || {
        Problem::new(
            token.span,
            format!(
                "this number has more than {} digits, which is the limit",
                crate::limits::LITERAL_DIGITS
            ),
        )
    };
    let (digits, power) = digits.split_once('e').unwrap_or((digits, "0"));
    let scale = power.parse().ok().and_then(|exponent| Number::from(10).pow(exponent));
    let value = Number::parse(digits).zip(scale).ok_or_else(too_long)?;
    Ok(Term { form: Form::Number(&value.0 * &value.1), span: token.span })
}
