//! Source texts, places in them, and errors that point at a place.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::OnceLock;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use borsh::{BorshDeserialize, BorshSerialize};

/// The language of a [`Source`].
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Language {
    /// The first-order list language of `.psz` files.
    Psz,
    /// An OCaml implementation, `.ml`.
    Ocaml,
    /// Recurrences, `.rec`.
    Recurrences,
    /// An OCaml interface, `.mli`. It limits what other sources see of its module, and has no functions to report.
    OcamlInterface,
    /// A `dune` file, which says which modules the OCaml sources in its folder see.
    Dune,
    /// An `.ari` file: an integer transition system or a term rewriting system, as its `format` says.
    Transitions,
}

/// What a source is given for. The more is wanted of it, the less it is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Role {
    Reported,
    /// It is analysed as far as others use it, and an error in it is none.
    Unreported,
    /// The same, for a file of a dependency.
    Library,
    /// Only its name is given, so that no other module is taken for it.
    Absent,
}

/// A named text to analyse.
#[derive(Clone, Debug)]
pub struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    pub(crate) language: Language,
    /// Where it lies among the other sources, without `.` or `..` inside.
    pub(crate) location: PathBuf,
    pub(crate) role: Role,
    /// The text has the bytes of its file: neither its encoding nor its line ends were changed.
    pub(crate) is_verbatim: bool,
    /// Its file has one byte for each character.
    pub(crate) is_latin1: bool,
    /// It is part of polysize's own description of the standard library.
    pub(crate) is_library: bool,
    /// It will be analysed again and again, so its syntax is worth keeping.
    pub(crate) is_kept: bool,
    pub(crate) line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    /// The name appears in messages. For OCaml its stem is the module's name.
    pub fn new(name: impl Into<String>, text: impl Into<String>, language: Language) -> Self {
        let mut text: String = text.into();
        let is_verbatim = !text.contains('\r');
        if text.contains(['\r', '\u{feff}']) {
            text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        }
        let name: String = name.into();
        Self {
            location: normalised(Path::new(&name)),
            role: Role::Reported,
            name,
            text,
            language,
            is_verbatim,
            is_latin1: false,
            is_library: false,
            is_kept: false,
            line_starts: OnceLock::new(),
        }
    }

    /// Whether it only serves other sources, and has no report of its own.
    pub(crate) fn is_companion(&self) -> bool {
        self.role != Role::Reported
            || matches!(self.language, Language::OcamlInterface | Language::Dune)
    }

    pub(crate) fn folder(&self) -> &Path {
        self.location.parent().unwrap_or(Path::new(""))
    }

    pub(crate) fn file_name(&self) -> Cow<'_, str> {
        self.location.file_name().unwrap_or_default().to_string_lossy()
    }

    pub(crate) fn line_starts(&self) -> &[usize] {
        let starts = || {
            [0].into_iter()
                .chain(self.text.match_indices('\n').map(|(place, _)| place + 1))
                .collect()
        };
        self.line_starts.get_or_init(starts)
    }

    /// The line of a place, from 1.
    pub(crate) fn line(&self, span: Span) -> usize {
        self.line_starts().partition_point(|&start| start <= span.start)
    }

    pub(crate) fn line_text(&self, line: usize) -> &str {
        self.line_starts()
            .get(line - 1)
            .and_then(|&start| self.text[start..].lines().next())
            .unwrap_or("")
    }

    /// The line of a byte, from 1, and how many UTF-16 units stand before it there.
    pub(crate) fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line(Span { start: offset, end: offset });
        let before = self.text.get(self.line_starts()[line - 1]..offset).unwrap_or("");
        (line, before.encode_utf16().count())
    }

    /// The line on which a place starts, and the place's bytes in it. `None` if it has none.
    pub(crate) fn first_line_of(&self, span: Span) -> Option<(&str, Range<usize>)> {
        let line = self.line(span);
        let text = self.line_text(line);
        let line_start = self.line_starts()[line - 1];
        let marked = span.start - line_start..span.end.saturating_sub(line_start).min(text.len());
        (!text.get(marked.clone())?.is_empty()).then_some((text, marked))
    }

    /// The whole lines that a place touches.
    pub(crate) fn lines_of(&self, span: Span) -> &str {
        let start = self.line_starts()[self.line(span) - 1];
        let rest = self.text.get(span.end.max(start)..).unwrap_or("");
        &self.text[start..self.text.len() - rest.len() + rest.find('\n').unwrap_or(rest.len())]
    }

    pub(crate) fn error(&self, problem: Problem) -> Error {
        let line = self.line(problem.span);
        let start = self.line_starts()[line - 1];
        let characters =
            |from: usize, to: usize| self.text.get(from..to).map_or(0, |text| text.chars().count());
        Error {
            file: self.name.clone(),
            line,
            column: characters(start, problem.span.start) + 1,
            width: characters(problem.span.start, problem.span.end),
            message: problem.message,
            source_line: self.line_text(line).to_owned(),
        }
    }
}

/// The path without `.`, and without each `..` that follows a name.
pub(crate) fn normalised(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
            part => plain.push(part),
        }
    }
    plain
}

/// A range of bytes in a source.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default, BorshSerialize, BorshDeserialize)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end.max(self.end) }
    }
}

/// An error before it is tied to its source.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub span: Span,
    pub message: String,
}

impl Problem {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }

    /// "no function `apend`; did you mean `append`?"
    pub fn unknown<'a>(
        span: Span,
        kind: &str,
        name: &str,
        known: impl Iterator<Item = &'a str>,
    ) -> Self {
        Self::new(span, unknown_name(kind, name, known))
    }

    pub fn too_deep(span: Span) -> Self {
        Self::new(
            span,
            format!("this is nested more than {} deep, which is the limit", crate::limits::NESTING),
        )
    }

    pub fn arity(span: Span, name: &str, takes: usize, given: usize) -> Self {
        Self::new(
            span,
            format!("`{name}` takes {}, but is given {given}", counted(takes, "argument")),
        )
    }
}

pub(crate) type Parsed<T> = Result<T, Problem>;

pub(crate) fn unknown_name<'a>(
    kind: &str,
    name: &str,
    known: impl Iterator<Item = &'a str>,
) -> String {
    let close = known.filter(|other| other.len().abs_diff(name.len()) <= 2 && name.len() < 100);
    let nearest = close.map(|other| (strsim::osa_distance(name, other), other)).min();
    match nearest
        .filter(|(distance, _)| *distance <= name.len().div_ceil(3) && *distance < name.len())
    {
        Some((_, other)) => format!("no {kind} `{name}`; did you mean `{other}`?"),
        None => format!("no {kind} `{name}`"),
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Input that cannot be read. It displays as the cause, the place and the source line.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Error {
    /// The source's name.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// The cause.
    pub message: String,
    source_line: String,
    width: usize,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        // Only a window of a very long line is shown.
        let skipped = self.column.saturating_sub(80);
        let shown: String = self.source_line.chars().skip(skipped).take(160).collect();
        let offset = |characters: usize| {
            shown.char_indices().nth(characters).map_or(shown.len(), |(place, _)| place)
        };
        let start = self.column - 1 - skipped;
        let marked = AnnotationKind::Primary.span(offset(start)..offset(start + self.width.max(1)));
        let title = format!("{}:{}:{}: {}", self.file, self.line, self.column, self.message);
        let report = Level::ERROR
            .primary_title(title)
            .element(Snippet::source(&shown).line_start(self.line).annotation(marked));
        formatter.write_str(&Renderer::plain().render(&[report]))
    }
}

impl std::error::Error for Error {}
