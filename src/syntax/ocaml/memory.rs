//! Files that have been read, for a process that meets them again.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::ast::File;
use crate::source::{Language, Parsed, Source};

/// The latest text of each file, by its name and whether it is an interface, with its syntax.
#[derive(Default)]
pub(crate) struct Memory(Mutex<FxHashMap<(String, bool), (Source, File)>>);

impl Memory {
    /// The source's syntax. `read` makes it, unless the source is as it was last time.
    pub fn recall(&self, source: &Source, read: fn(&Source) -> Parsed<File>) -> Parsed<File> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (source.name.clone(), source.language == Language::OcamlInterface);
        if let Some((old, file)) = known().get(&key)
            && old.text == source.text
            && (old.is_verbatim, old.is_latin1) == (source.is_verbatim, source.is_latin1)
        {
            return Ok(file.clone());
        }
        let file = read(source)?;
        known().insert(key, (source.clone(), file.clone()));
        Ok(file)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::{Language, Memory, Source};
    use crate::syntax::ocaml::read;

    #[test]
    fn only_a_changed_file_is_read_again() {
        let memory = Memory::default();
        let items = |text: &str| {
            memory
                .recall(&Source::new("a.ml", text, Language::Ocaml), read)
                .expect("the text is OCaml")
                .items
        };
        assert!(Arc::ptr_eq(&items("let a = 1"), &items("let a = 1")));
        assert_eq!(items("let a = 1 let b = 2").len(), 2);
    }
}
