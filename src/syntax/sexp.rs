//! S-expressions, as `dune` files and transition systems are written.

use crate::limits;
use crate::source::{Parsed, Problem, Span};

pub(crate) struct Sexp<'a> {
    pub form: Form<'a>,
    pub span: Span,
}

pub(crate) enum Form<'a> {
    /// Without its quotes.
    Atom(&'a str),
    List(Vec<Sexp<'a>>),
}

impl<'a> Sexp<'a> {
    pub fn atom(&self) -> Option<&'a str> {
        match self.form {
            Form::Atom(text) => Some(text),
            Form::List(_) => None,
        }
    }

    /// The elements of a list; an atom has none.
    pub fn items(&self) -> &[Self] {
        match &self.form {
            Form::Atom(_) => &[],
            Form::List(items) => items,
        }
    }

    /// `(head rest ...)`.
    pub fn application(&self) -> Option<(&'a str, &[Self])> {
        let (head, rest) = self.items().split_first()?;
        Some((head.atom()?, rest))
    }
}

/// The arguments of the first `(name ...)` among the fields.
pub(crate) fn field<'s, 'a>(fields: &'s [Sexp<'a>], name: &str) -> Option<&'s [Sexp<'a>]> {
    fields.iter().filter_map(Sexp::application).find(|(own, _)| *own == name).map(|(_, rest)| rest)
}

/// The atoms at any depth, in order.
pub(crate) fn atoms<'a>(items: &[Sexp<'a>]) -> Vec<&'a str> {
    let of_item = |item: &Sexp<'a>| match &item.form {
        Form::Atom(text) => vec![*text],
        Form::List(inner) => atoms(inner),
    };
    items.iter().flat_map(of_item).collect()
}

/// `quote` encloses an atom that may hold anything. `;` starts a comment.
pub(crate) fn read(text: &str, quote: char) -> Parsed<Vec<Sexp<'_>>> {
    let (mut open, mut items): (Vec<(usize, Vec<Sexp>)>, _) = (Vec::new(), Vec::new());
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let here = Span { start, end: start + first.len_utf8() };
        let mut end = here.end;
        match first {
            _ if first.is_whitespace() || first == '\u{200b}' => {}
            ';' => end = start + rest.find('\n').unwrap_or(rest.len()),
            '(' if open.len() >= limits::NESTING => return Err(Problem::too_deep(here)),
            '(' => open.push((start, std::mem::take(&mut items))),
            ')' => {
                let closes_nothing = || Problem::new(here, "this `)` closes nothing");
                let (start, outer) = open.pop().ok_or_else(closes_nothing)?;
                let form = Form::List(std::mem::replace(&mut items, outer));
                items.push(Sexp { form, span: Span { start, end } });
            }
            // In a dune file such a string runs to the end of its line.
            '"' if rest.starts_with("\"\\|") || rest.starts_with("\"\\>") => {
                end = start + rest.find('\n').unwrap_or(rest.len());
            }
            _ if first == quote => {
                let unclosed = || Problem::new(here, format!("this `{quote}` is never closed"));
                let length = quoted_length(&rest[1..], quote).ok_or_else(unclosed)?;
                end = start + length + 2;
                items.push(Sexp { form: Form::Atom(&rest[1..=length]), span: Span { start, end } });
            }
            _ => {
                let ends = |letter: char| {
                    letter.is_whitespace() || "();".contains(letter) || letter == quote
                };
                end = start + rest.find(ends).unwrap_or(rest.len());
                items.push(Sexp { form: Form::Atom(&text[start..end]), span: Span { start, end } });
            }
        }
        start = end;
    }
    match open.pop() {
        Some((start, _)) => {
            Err(Problem::new(Span { start, end: start + 1 }, "this `(` is never closed"))
        }
        None => Ok(items),
    }
}

fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    text.find(|letter| {
        let closes = letter == quote && !is_escaped;
        is_escaped = letter == '\\' && quote == '"' && !is_escaped;
        closes
    })
}
