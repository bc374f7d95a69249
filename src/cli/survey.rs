//! Lists folders as dune would, reading its files on the way.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::files::{self, Files, Kind};
use crate::source::{Language, Source};
use crate::syntax::dune::{self, Build, Treatment};

pub(super) struct Survey<'f> {
    files: &'f dyn Files,
    pub build: Build,
    /// What each folder holds, without the subfolders that dune skips; or why it cannot be listed.
    pub listings: BTreeMap<PathBuf, Result<Vec<(PathBuf, Kind)>, String>>,
    /// dune's files and those that they include, or why one cannot be read.
    pub dune_files: BTreeMap<PathBuf, Result<Source, String>>,
    /// The folders whose dune files have been read.
    consulted: BTreeSet<PathBuf>,
}

impl<'f> Survey<'f> {
    pub fn new(files: &'f dyn Files) -> Self {
        Self {
            files,
            build: Build::default(),
            listings: BTreeMap::new(),
            dune_files: BTreeMap::new(),
            consulted: BTreeSet::new(),
        }
    }

    /// Reads the dune files that reach a folder from above, and gives the root of its workspace.
    pub fn approach(&mut self, folder: &Path) -> Option<PathBuf> {
        let has =
            |folder: &Path, name: &str| self.files.kind(&folder.join(name)) == Some(Kind::File);
        let mut around = Vec::new();
        let mut root = None;
        for outer in folder.ancestors() {
            around.push(outer);
            let is_workspace = has(outer, "dune-workspace");
            if is_workspace || has(outer, "dune-project") {
                root = Some(outer);
            }
            // What lies in `_build` or the like is no part of the project around it.
            if is_workspace || Build::default().treatment(outer) == Treatment::Skipped {
                break;
            }
        }
        around.retain(|outer| root.is_none_or(|root| outer.starts_with(root)));
        for outer in around.into_iter().rev() {
            self.consult(outer);
        }
        root.map(Path::to_owned)
    }

    /// Lists a folder and those below it.
    pub fn descend(&mut self, start: &Path) {
        let mut visited = BTreeSet::new();
        let mut pending = vec![start.to_owned()];
        // Links come last, so that a folder is known by its own name where it has one here.
        let mut links = Vec::new();
        while let Some(folder) = pending.pop().or_else(|| links.pop()) {
            if !visited.insert(self.files.identity(&folder)) {
                continue;
            }
            for (path, kind) in self.list(&folder).to_vec() {
                if kind == Kind::Folder {
                    let is_link = self.files.identity(&path) != path;
                    if is_link { &mut links } else { &mut pending }.push(path);
                }
            }
        }
    }

    pub fn list(&mut self, folder: &Path) -> &[(PathBuf, Kind)] {
        if !self.listings.contains_key(folder) {
            self.consult(folder);
            let mut listing = self.files.list(folder).map_err(|error| error.to_string());
            if let Ok(entries) = &mut listing {
                entries.retain(|(path, kind)| self.is_searched(path, *kind));
            }
            self.listings.insert(folder.to_owned(), listing);
        }
        self.listings[folder].as_deref().unwrap_or(&[])
    }

    fn is_searched(&self, path: &Path, kind: Kind) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        match kind {
            Kind::Folder => {
                name != "node_modules" && self.build.treatment(path) != Treatment::Skipped
            }
            // Editors' locks start so, and dune keeps a preprocessor's output in `x.pp.ml`.
            Kind::File => {
                !name.starts_with(['.', '#']) && !name.starts_with("~$") && !name.contains(".pp.")
            }
        }
    }

    fn consult(&mut self, folder: &Path) {
        let is_data = |outer: &Path| self.build.treatment(outer) == Treatment::ModulesOnly;
        if folder.ancestors().any(is_data) || !self.consulted.insert(folder.to_owned()) {
            return;
        }
        let Self { files, dune_files, build, .. } = self;
        let mut lookup = |path: &Path| {
            (files.kind(path) == Some(Kind::File)).then_some(())?;
            let read = dune_files.entry(path.to_owned()).or_insert_with(|| {
                let bytes = files.read(path).map_err(|error| error.to_string())?;
                files::source(&path.to_string_lossy(), bytes, Language::Dune)
            });
            read.as_ref().ok().map(|source| source.text.clone())
        };
        for path in dune::FILE_NAMES.map(|name| folder.join(name)) {
            if let Some(text) = lookup(&path) {
                // The analysis reads the file again, and reports its errors.
                _ = build.read(&path, &text, &mut lookup);
            }
        }
    }
}
