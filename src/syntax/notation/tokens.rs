//! Splits looser notation into tokens, each with its place in the text.
//!
//! LaTeX's commands and typeset symbols become the plain words and symbols that they show, and
//! whatever is only layout is dropped: `$a_{n+1} \le 2 \cdot a_n$` gives `a _ { n + 1 } <= 2 * a _ n`.
//! Everything that can end a rule becomes `;`, or `,` if a rule may also go on after it.

use crate::source::{Parsed, Problem, Span};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Kind {
    Number,
    Name,
    Symbol,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub text: String,
    pub span: Span,
}

/// Each with what it is read as. Longer spellings come before their prefixes.
#[rustfmt::skip]
const SYMBOLS: &[(&str, &str)] = &[
    ("\\\\", ";"), ("\\[", ";"), ("\\]", ";"), ("\\(", ";"), ("\\)", ";"), ("$", ";"),
    ("\\{", "{"), ("\\}", "}"), ("\\%", "%"), ("\\,", ""), ("\\;", ""), ("\\:", ""), ("\\!", ""),
    ("\\ ", ""), ("~", ""), ("`", ""), ("\u{200b}", ""), ("\u{feff}", ""), ("&&", "and"),
    (":=", "="), ("≔", "="), ("==", "="), ("->", "="), ("=>", "="), ("→", "="),
    ("<=", "<="), ("≤", "<="), ("⩽", "<="), (">=", ">="), ("≥", ">="), ("⩾", ">="),
    ("!=", "!="), ("<>", "!="), ("≠", "!="), ("...", ".."), ("..", ".."), ("…", ".."),
    ("**", "^"), ("//", "//"), ("÷", "/"), ("−", "-"), ("–", "-"),
    ("·", "*"), ("⋅", "*"), ("×", "*"), ("∗", "*"),
    ("√", "sqrt"), ("∛", "cbrt"), ("∑", "sum"), ("Σ", "sum"), ("∏", "product"),
    ("Θ", "Θ"), ("θ", "Θ"), ("ϴ", "Θ"), ("∈", "in"), ("∀", "for"),
];

/// LaTeX's commands. One that is not here is read as its name, if that is in `NAMED`.
#[rustfmt::skip]
const COMMANDS: &[(&str, &str)] = &[
    ("left", ""), ("right", ""), ("big", ""), ("Big", ""), ("bigg", ""), ("Bigg", ""),
    ("bigl", ""), ("bigr", ""), ("Bigl", ""), ("Bigr", ""), ("biggl", ""), ("biggr", ""),
    ("displaystyle", ""), ("textstyle", ""), ("limits", ""), ("nolimits", ""), ("nonumber", ""),
    ("space", ""), ("enspace", ""), ("thinspace", ""), ("quad", ","), ("qquad", ","),
    ("newline", ";"), ("cr", ";"), ("cdot", "*"), ("times", "*"), ("ast", "*"), ("div", "/"),
    ("le", "<="), ("leq", "<="), ("leqslant", "<="), ("ge", ">="), ("geq", ">="),
    ("geqslant", ">="), ("lt", "<"), ("gt", ">"), ("ne", "!="), ("neq", "!="), ("mid", "|"),
    ("lfloor", "⌊"), ("rfloor", "⌋"), ("lceil", "⌈"), ("rceil", "⌉"), ("lbrace", "{"),
    ("rbrace", "}"), ("dots", ".."), ("ldots", ".."), ("cdots", ".."), ("bmod", "mod"),
    ("frac", "\\frac"), ("dfrac", "\\frac"), ("tfrac", "\\frac"), ("cfrac", "\\frac"),
    ("binom", "\\binom"), ("dbinom", "\\binom"), ("tbinom", "\\binom"), ("prod", "product"),
    ("Theta", "Θ"), ("theta", "Θ"), ("Omega", "Ω"), ("forall", "for"), ("land", "and"),
    ("wedge", "and"), ("lor", "or"), ("vee", "or"), ("colon", ":"),
];
const NAMED: &[&str] = &[
    "log", "lg", "ln", "sqrt", "sum", "max", "min", "mod", "in", "alpha", "beta", "gamma", "delta",
    "epsilon", "lambda", "mu", "rho", "sigma", "tau",
];

/// Commands that only choose a font for what is in their braces.
const FONTS: &[&str] =
    &["text", "textrm", "textit", "mbox", "mathrm", "mathit", "mathcal", "mathbf", "operatorname"];

/// What other systems call the functions of the formula language.
#[rustfmt::skip]
const FUNCTIONS: &[(&str, &str)] = &[
    ("Theta", "Θ"), ("theta", "Θ"), ("Omega", "Ω"), ("Floor", "floor"), ("Ceiling", "ceil"),
    ("ceiling", "ceil"), ("Sqrt", "sqrt"), ("Binomial", "binomial"), ("Factorial", "factorial"),
    ("Max", "max"), ("Min", "min"), ("Abs", "abs"), ("Sum", "sum"), ("HarmonicNumber", "harmonic"),
];

const SUPERSCRIPTS: [&str; 2] = ["⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n"];
const SUBSCRIPTS: [&str; 2] = ["₀₁₂₃₄₅₆₇₈₉₊₋ₙₖₘᵢ", "0123456789+-nkmi"];

/// `<cases` and `cases>` stand for the two ends of LaTeX's environment.
pub(super) const BRACKETS: [[&str; 2]; 6] =
    [["(", ")"], ["[", "]"], ["{", "}"], ["⌊", "⌋"], ["⌈", "⌉"], ["<cases", "cases>"]];

/// A line that ends in one of these, or comes before a line that starts with one, goes on.
const JOINING: &[&str] = &["+", "-", "*", "/", "//", "^", "%", "=", "<=", "|", "then", "in"];

impl Token {
    pub fn is(&self, texts: &[&str]) -> bool {
        texts.contains(&self.text.as_str())
    }

    pub fn opens(&self) -> bool {
        BRACKETS.iter().any(|[open, _]| self.text == *open)
    }

    pub fn closes(&self) -> bool {
        BRACKETS.iter().any(|[_, close]| self.text == *close)
    }

    /// Cuts off all but the first character, and gives the rest.
    pub fn split_first(&mut self) -> Option<Self> {
        let length = self.text.chars().next()?.len_utf8();
        if length == self.text.len() {
            return None;
        }
        let middle = (self.span.start + length).min(self.span.end);
        let rest = token(&self.text.split_off(length), Span { start: middle, ..self.span });
        self.span.end = middle;
        Some(rest)
    }
}

fn token(text: &str, span: Span) -> Token {
    let kind = match text.chars().next() {
        None => Kind::End,
        Some(first) if first.is_ascii_digit() => Kind::Number,
        Some(first) if first.is_alphabetic() && !text.ends_with('>') => Kind::Name,
        Some(_) => Kind::Symbol,
    };
    Token { kind, text: text.into(), span }
}

/// The last token is of the kind `End`.
pub(super) fn tokens(text: &str) -> Parsed<Vec<Token>> {
    let mut scanner = Scanner { text, place: 0, tokens: Vec::new(), open: Vec::new() };
    while scanner.place < text.len() {
        scanner.scan()?;
    }
    if let Some((bracket, _)) = scanner.open.pop() {
        return Err(Problem::new(bracket.span, "this bracket is never closed"));
    }
    let mut kept: Vec<Token> = Vec::new();
    for own in scanner.tokens {
        let is_break = |token: &Token| token.is(&[";", ","]) && !is_written(token, text);
        if own.is(JOINING) {
            kept.truncate(kept.len() - kept.iter().rev().take_while(|last| is_break(last)).count());
        } else if is_break(&own) && kept.last().is_some_and(|last| last.is(JOINING)) {
            continue;
        }
        kept.push(own);
    }
    let end = text.trim_end().len();
    kept.push(token("", Span { start: end, end }));
    Ok(kept)
}

/// Whether a separator is punctuation, and not just a line break or a wide space.
fn is_written(separator: &Token, text: &str) -> bool {
    matches!(&text[separator.span.start..separator.span.end], ";" | "," | "$")
}

struct Scanner<'a> {
    text: &'a str,
    place: usize,
    tokens: Vec<Token>,
    /// The open brackets, and whether each is shown. Those of a font command are not.
    open: Vec<(Token, bool)>,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.place..]
    }

    fn take(&mut self, length: usize) -> &'a str {
        self.place += length;
        &self.text[self.place - length..self.place]
    }

    fn take_while(&mut self, goes_on: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest().find(|letter| !goes_on(letter)).unwrap_or(self.rest().len()))
    }

    fn is_in_cases(&self) -> bool {
        self.open.last().is_some_and(|(bracket, _)| bracket.text == "<cases")
    }

    fn push(&mut self, text: &str, start: usize) -> Parsed<()> {
        let own = token(text, Span { start, end: self.place });
        if own.opens() {
            self.open.push((own.clone(), true));
        } else if own.closes() {
            let Some((bracket, is_shown)) = self.open.pop() else {
                return Err(Problem::new(own.span, "this closes no bracket"));
            };
            if !BRACKETS.contains(&[&bracket.text, text]) {
                return Err(Problem::new(bracket.span, "this bracket is never closed"));
            } else if !is_shown {
                return Ok(());
            }
        }
        if !text.is_empty() {
            self.tokens.push(own);
        }
        Ok(())
    }

    fn scan(&mut self) -> Parsed<()> {
        let start = self.place;
        let rest = self.rest();
        let first = rest.chars().next().unwrap_or(' ');
        if let Some((written, meant)) = SYMBOLS.iter().find(|(own, _)| rest.starts_with(own)) {
            self.take(written.len());
            return self.push(meant, start);
        }
        for (mark, [written, meant]) in [("^", SUPERSCRIPTS), ("_", SUBSCRIPTS)] {
            if written.contains(first) {
                let plain =
                    |own| meant.chars().nth(written.chars().position(|other| other == own)?);
                let script = self.take_while(|letter| written.contains(letter));
                let script: String = script.chars().filter_map(plain).collect();
                let mut parts = tokens(&script)?;
                parts.pop();
                let parts = parts.iter().map(|part| part.text.as_str());
                let mut all = [mark, "{"].into_iter().chain(parts).chain(["}"]);
                return all.try_for_each(|text| self.push(text, start));
            }
        }
        let text = match first {
            '#' => {
                self.take_while(|letter| letter != '\n');
                ""
            }
            '0'..='9' => self.number(),
            '\\' => return self.command(),
            _ if first.is_alphabetic() => self.name(),
            _ => match self.take(first.len_utf8()) {
                "\n" if self.open.is_empty() => ";",
                "&" if self.is_in_cases() => ",",
                // A full stop ends a sentence.
                "." if self.rest().chars().next().is_none_or(|next| !next.is_ascii_digit()) => ";",
                "&" => "",
                _ if first.is_whitespace() => "",
                symbol if "()[]{}⌊⌋⌈⌉+-*/^%=<>|,;:!_".contains(first) => symbol,
                _ => {
                    let code = u32::from(first);
                    let cause =
                        format!("the character {first:?} (U+{code:04X}) has no meaning here");
                    return Err(Problem::new(Span { start, end: self.place }, cause));
                }
            },
        };
        self.push(text, start)
    }

    fn number(&mut self) -> &'a str {
        let start = self.place;
        self.take_while(|letter| letter.is_ascii_digit());
        for mark in [b'.', b'e'] {
            if matches!(self.rest().as_bytes(), [own, b'0'..=b'9', ..] if *own == mark) {
                self.take(1);
                self.take_while(|letter| letter.is_ascii_digit());
            }
        }
        &self.text[start..self.place]
    }

    /// An underscore before a longer word is part of a name, and any other starts a subscript.
    fn name(&mut self) -> &'a str {
        let start = self.place;
        let is_script = |letter| SUPERSCRIPTS[0].contains(letter) || SUBSCRIPTS[0].contains(letter);
        loop {
            self.take_while(|letter| {
                letter.is_alphanumeric() && !is_script(letter) || letter == '\''
            });
            let word = self.rest().strip_prefix('_').unwrap_or("").chars();
            if word.take_while(char::is_ascii_alphabetic).count() < 2 {
                break;
            }
            self.take(1);
        }
        let name = &self.text[start..self.place];
        let is_called = self.rest().starts_with(['(', '[']);
        FUNCTIONS.iter().find(|(own, _)| is_called && *own == name).map_or(name, |known| known.1)
    }

    fn command(&mut self) -> Parsed<()> {
        let start = self.place;
        self.take(1);
        let name = self.take_while(|letter| letter.is_ascii_alphabetic());
        let span = Span { start, end: self.place };
        if FONTS.contains(&name) {
            self.take_while(|letter| letter == ' ');
            if self.rest().starts_with('{') {
                self.take(1);
                self.open.push((token("{", Span { end: self.place, ..span }), false));
            }
            return Ok(());
        } else if matches!(name, "begin" | "end" | "hspace" | "tag" | "label")
            && let Some((argument, _)) = self.rest().split_once('}')
        {
            self.take(argument.len() + 1);
            let is_cases = argument.ends_with("cases");
            return match name {
                "begin" if is_cases => self.push("<cases", start),
                "end" if is_cases => self.push("cases>", start),
                "begin" | "end" => self.push(";", start),
                _ => Ok(()),
            };
        }
        let known = COMMANDS.iter().find(|(own, _)| *own == name).map(|known| known.1);
        match known.or(NAMED.contains(&name).then_some(name)) {
            // Between the brackets of a call, a wide space separates nothing.
            Some(",") if !self.open.is_empty() && !self.is_in_cases() => Ok(()),
            Some(meant) => self.push(meant, start),
            None => {
                Err(Problem::new(span, format!("the command `\\{name}` is not one that is read")))
            }
        }
    }
}
