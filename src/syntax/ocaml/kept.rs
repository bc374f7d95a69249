//! The syntax of the files in an editor's workspace, so that an edit parses only what it changed.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use super::ast::File;
use crate::source::{Parsed, Source};

/// What `read` gives. Only the latest text of each file is remembered.
pub(super) fn remembered(source: &Source, read: fn(&Source) -> Parsed<File>) -> Parsed<File> {
    static KEPT: Mutex<BTreeMap<PathBuf, (String, Parsed<File>)>> = Mutex::new(BTreeMap::new());
    let kept = || KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, syntax)) = kept().get(&source.location).filter(|(text, _)| *text == source.text)
    {
        return syntax.clone();
    }
    let syntax = read(source);
    kept().insert(source.location.clone(), (source.text.clone(), syntax.clone()));
    syntax
}
