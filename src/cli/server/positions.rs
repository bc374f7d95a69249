//! The protocol's places: URIs, and positions in UTF-16 units.

use std::path::{Path, PathBuf};

use lsp_types::{Position, Range, TextDocumentContentChangeEvent, Uri};

use crate::cli::files;
use crate::source::{Source, Span};

/// `None` for a document that is no file, such as `untitled:1`.
pub(super) fn location_of(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let decoded = uri.path().as_estr().decode().into_string_lossy();
    // On Windows a drive follows the first slash.
    let path = if cfg!(windows) { decoded.trim_start_matches('/') } else { &decoded };
    Some(files::location(Path::new(path)))
}

pub(super) fn uri_of(location: &Path) -> Option<Uri> {
    let path = crate::render::sarif::percent_encoded(location);
    format!("file:///{}", path.trim_start_matches('/')).parse().ok()
}

/// A position past the end of its line, or of the text, is that end.
pub(super) fn offset_of(source: &Source, position: Position) -> usize {
    let line = position.line as usize;
    let Some(&start) = source.line_starts().get(line) else { return source.text.len() };
    let text = source.line_text(line + 1);
    let mut units = 0;
    let beyond = text.char_indices().find(|(_, letter)| {
        units += letter.len_utf16();
        units > position.character as usize
    });
    start + beyond.map_or(text.len(), |(offset, _)| offset)
}

pub(super) fn range_of(source: &Source, span: Span) -> Range {
    let [start, end] = [span.start, span.end].map(|offset| {
        let (line, units) = source.position(offset);
        Position::new(line as u32 - 1, units as u32)
    });
    Range { start, end }
}

/// The text after a change to a range, or to the whole.
pub(super) fn changed(source: &Source, change: &TextDocumentContentChangeEvent) -> String {
    let Some(range) = change.range else { return change.text.clone() };
    let start = offset_of(source, range.start);
    let end = offset_of(source, range.end).max(start);
    [&source.text[..start], &change.text, &source.text[end..]].concat()
}
