//! The words and symbols of a program's text, without its comments and layout.
//!
//! This is no parser: it takes any text, half-typed or of another language, and never fails.

use crate::source::Span;

#[derive(Clone, Copy)]
pub(crate) struct Word<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Word<'_> {
    /// Whether it starts as a variable or a keyword does.
    pub fn is_lower(&self) -> bool {
        self.text.starts_with(|first: char| first.is_lowercase() || first == '_')
    }

    /// Whether it starts as a module or a constructor does.
    pub fn is_upper(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }
}

/// A literal, and a run of operator symbols, is one word.
pub(crate) fn words(text: &str) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    let mut start = 0;
    let mut open_comments = 0_usize;
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let mut length = 2;
        if rest.starts_with("(*") {
            open_comments += 1;
        } else if open_comments > 0 && rest.starts_with("*)") {
            open_comments -= 1;
        } else if open_comments > 0 {
            length = literal_length(rest).unwrap_or(first.len_utf8());
        } else {
            length = word_length(rest, first);
            if !first.is_whitespace() {
                words.push(Word {
                    text: &rest[..length],
                    span: Span { start, end: start + length },
                });
            }
        }
        start += length;
    }
    words
}

fn word_length(text: &str, first: char) -> usize {
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '\'';
    let is_symbol = |letter: char| "!$%&*+-/:<=>?@^|~".contains(letter);
    let run =
        |belongs: &dyn Fn(char) -> bool| text.find(|next| !belongs(next)).unwrap_or(text.len());
    match literal_length(text) {
        Some(length) => length,
        None if is_letter(first) => run(&is_letter),
        None if is_symbol(first) => run(&is_symbol),
        None => first.len_utf8(),
    }
}

/// The length of the string or character that the text starts with. An unclosed string takes it all.
fn literal_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'"', rest @ ..] => {
            let mut is_escaped = false;
            let end = rest.iter().position(|&byte| {
                let closes = byte == b'"' && !is_escaped;
                is_escaped = byte == b'\\' && !is_escaped;
                closes
            });
            Some(end.map_or(text.len(), |end| end + 2))
        }
        [b'{', rest @ ..] => {
            let tag =
                rest.iter().take_while(|byte| byte.is_ascii_lowercase() || **byte == b'_').count();
            (rest.get(tag) == Some(&b'|')).then(|| {
                let closer = format!("|{}}}", &text[1..=tag]);
                text[tag + 2..].find(&closer).map_or(text.len(), |end| tag + 2 + end + closer.len())
            })
        }
        [b'\'', b'\\', _, rest @ ..] => {
            rest.iter().take(4).position(|&byte| byte == b'\'').map(|end| end + 4)
        }
        [b'\'', _, b'\'', ..] => Some(3),
        _ => None,
    }
}
