//! Tokens for `.psz` programs, recurrences and signatures, and a cursor over them.
//!
//! Symbols pasted from a typeset page (`→`, `×`, `≤`, `²`) read as their plain spellings.

use crate::limits;
use crate::source::{Parsed, Problem, Span};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Kind {
    Name,
    Number,
    /// The digits of a superscript.
    Exponent,
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    pub starts_line: bool,
}

/// Longer spellings come before their prefixes.
const SYMBOLS: &[&str] = &[
    "->", "=>", "::", "++", "..", "==", "!=", "<=", ">=", "(", ")", "[", "]", ",", "=", "+", "-",
    "*", "/", "^", "%", "<", ">", "|", ":", ";", "!", ".", "?", "~",
];
const SPELLINGS: &[(&str, &str)] = &[
    ("**", "^"),
    (":=", "="),
    ("<>", "!="),
    ("→", "->"),
    ("⟶", "->"),
    ("↦", "->"),
    ("⇒", "=>"),
    ("⟹", "=>"),
    ("×", "*"),
    ("·", "*"),
    ("⋅", "*"),
    ("∗", "*"),
    ("−", "-"),
    ("–", "-"),
    ("≤", "<="),
    ("⩽", "<="),
    ("≥", ">="),
    ("⩾", ">="),
    ("≠", "!="),
    ("÷", "/"),
    ("…", ".."),
    ("∷", "::"),
    ("≔", "="),
    ("⌊", "⌊"),
    ("⌋", "⌋"),
    ("⌈", "⌈"),
    ("⌉", "⌉"),
];
const BRACKETS: [(&str, &str); 4] = [("(", ")"), ("[", "]"), ("⌊", "⌋"), ("⌈", "⌉")];
pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

fn continues_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric()
        || matches!(letter, '_' | '\'')
        || !letter.is_ascii()
            && letter != 'ⁿ'
            && (letter.is_alphabetic()
                || matches!(letter, '\u{300}'..='\u{36f}' | '₀'..='₉' | '′' | '’'))
}

pub(super) struct Tokens<'a> {
    tokens: Vec<Token<'a>>,
    place: usize,
    depth: usize,
}

impl<'a> Tokens<'a> {
    /// `offset` is where `text` starts in its source. With `dashes`, `--` starts a comment, as `#` always does.
    pub fn new(text: &'a str, offset: usize, dashes: bool) -> Parsed<Self> {
        let (mut tokens, mut open): (Vec<Token>, Vec<Token>) = (Vec::new(), Vec::new());
        let mut rest = text;
        let mut starts_line = true;
        while let Some(first) = rest.chars().next() {
            let run = |text: &str, goes_on: &dyn Fn(char) -> bool| {
                text.find(|letter| !goes_on(letter)).unwrap_or(text.len())
            };
            if first.is_whitespace() || matches!(first, '\u{200b}' | '\u{feff}') {
                starts_line |= first == '\n';
                rest = &rest[first.len_utf8()..];
                continue;
            } else if first == '#' || dashes && rest.starts_with("--") {
                rest = &rest[run(rest, &|letter| letter != '\n')..];
                continue;
            }
            let start = offset + text.len() - rest.len();
            let (kind, length, spelling) = if first.is_ascii_digit() {
                let whole = run(rest, &|letter| letter.is_ascii_digit());
                let fraction = rest[whole..]
                    .strip_prefix('.')
                    .map_or(0, |after| run(after, &|letter| letter.is_ascii_digit()));
                let end = whole + fraction + usize::from(fraction > 0);
                let power = rest[end..]
                    .strip_prefix('e')
                    .filter(|_| !dashes)
                    .map_or(0, |after| run(after, &continues_name));
                let is_scientific = (1..=3).contains(&power)
                    && rest[end + 1..][..power].bytes().all(|byte| byte.is_ascii_digit());
                (Kind::Number, if is_scientific { end + 1 + power } else { end }, None)
            } else if first == 'ⁿ' {
                (Kind::Exponent, first.len_utf8(), None)
            } else if SUPERSCRIPTS.contains(&first) {
                (Kind::Exponent, run(rest, &|letter| SUPERSCRIPTS.contains(&letter)), None)
            } else if continues_name(first) {
                (Kind::Name, run(rest, &continues_name), None)
            } else {
                let mut spellings = SPELLINGS[..3]
                    .iter()
                    .copied()
                    .chain(SYMBOLS.iter().map(|&symbol| (symbol, symbol)))
                    .chain(SPELLINGS[3..].iter().copied());
                let Some((written, meant)) =
                    spellings.find(|(written, _)| rest.starts_with(written))
                else {
                    let span = Span { start, end: start + first.len_utf8() };
                    return Err(Problem::new(
                        span,
                        format!(
                            "the character {first:?} (U+{:04X}) has no meaning here",
                            u32::from(first)
                        ),
                    ));
                };
                (Kind::Symbol, written.len(), Some(meant))
            };
            let span = Span { start, end: start + length };
            let token = Token {
                kind,
                text: spelling.unwrap_or(&rest[..length]),
                span,
                starts_line: std::mem::take(&mut starts_line),
            };
            if kind == Kind::Symbol {
                balance(&mut open, token)?;
            }
            tokens.push(token);
            rest = &rest[length..];
        }
        if let Some(bracket) = open.pop() {
            return Err(Problem::new(
                bracket.span,
                format!("this `{}` is never closed", bracket.text),
            ));
        }
        let end = tokens.last().map_or(offset, |token| token.span.end);
        tokens.push(Token {
            kind: Kind::End,
            text: "",
            span: Span { start: end, end },
            starts_line: true,
        });
        Ok(Self { tokens, place: 0, depth: 0 })
    }

    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.place + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub fn previous(&self) -> Token<'a> {
        self.tokens[self.place.saturating_sub(1)]
    }

    pub fn take(&mut self) -> Token<'a> {
        let token = self.peek();
        self.place += usize::from(token.kind != Kind::End);
        token
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    pub fn at_end(&self) -> bool {
        self.peek().kind == Kind::End
    }

    /// Whether this symbol is next and goes on the same line, as a call's bracket must.
    pub fn follows(&self, text: &str) -> bool {
        self.at(text) && !self.peek().starts_line
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.place += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn expect_end(&self) -> Parsed<()> {
        if self.at_end() { Ok(()) } else { Err(self.expected("nothing more")) }
    }

    pub fn expected(&self, wanted: &str) -> Problem {
        let found = if self.at_end() {
            "the end of the input".into()
        } else {
            format!("`{}`", self.peek().text)
        };
        Problem::new(self.peek().span, format!("expected {wanted}, but found {found}"))
    }

    pub fn name(&mut self, wanted: &str, keywords: &[&str]) -> Parsed<Token<'a>> {
        if self.peek().kind == Kind::Name && !keywords.contains(&self.peek().text) {
            Ok(self.take())
        } else {
            Err(self.expected(wanted))
        }
    }

    /// From a place to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    /// Counts one more level of the tree being built.
    pub fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > limits::NESTING { Err(Problem::too_deep(self.peek().span)) } else { Ok(()) }
    }
}

/// A parser that reads from tokens.
pub(super) trait Reader<'a>: Sized {
    fn tokens(&mut self) -> &mut Tokens<'a>;

    /// Parses one level down. Levels that `parse` adds with `descend` end with it.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.tokens().depth;
        self.tokens().descend()?;
        let result = parse(self);
        self.tokens().depth = depth;
        result
    }

    /// Items with commas between, up to and including the closing bracket.
    fn separated<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.tokens().eat(close) {
            if !items.is_empty() && !self.tokens().eat(",") {
                return Err(self.tokens().expected(&format!("`,` or `{close}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }
}

impl<'a> Reader<'a> for Tokens<'a> {
    fn tokens(&mut self) -> &mut Tokens<'a> {
        self
    }
}

fn balance<'a>(open: &mut Vec<Token<'a>>, token: Token<'a>) -> Parsed<()> {
    if BRACKETS.iter().any(|(opening, _)| *opening == token.text) {
        open.push(token);
    } else if let Some((opening, _)) = BRACKETS.iter().find(|(_, closing)| *closing == token.text) {
        match open.pop() {
            None => {
                return Err(Problem::new(
                    token.span,
                    format!("this `{}` closes nothing", token.text),
                ));
            }
            Some(other) if other.text != *opening => {
                return Err(Problem::new(
                    other.span,
                    format!(
                        "this `{}` is never closed; a `{}` comes first",
                        other.text, token.text
                    ),
                ));
            }
            Some(_) => {}
        }
    }
    Ok(())
}
