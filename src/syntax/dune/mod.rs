//! What dune's files say about modules.
//!
//! In come the texts of `dune`, `dune-project` and `dune-workspace` files; out comes a [`Build`],
//! with the stanzas of each folder. From
//!
//! ```text
//! (ocamllex lexer)
//! (library (name shop) (flags :standard -open Prelude (:include more.sexp)))
//! ```
//!
//! it has a library `Shop`, a module `Lexer` whose source a rule makes, and flags that open
//! `Prelude`. A stanza, field or flag is passed over only if it is known to leave names alone.
//! Anything else, like `more.sexp` if that is out of sight, becomes an assumption in words.

mod flags;
mod sets;
mod stanzas;
mod targets;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::source::Parsed;
pub(crate) use flags::{Open, opens_mentioned};
pub(crate) use sets::{Set, matches_glob};
pub(crate) use targets::{Library, Preprocessor, Target, Wrapping};

/// The names of the files that dune reads by itself.
pub(crate) const FILE_NAMES: [&str; 3] = ["dune-workspace", "dune-project", "dune"];

/// Gives the text of a file that a stanza names, if it is in sight.
pub(crate) type Lookup<'a> = dyn FnMut(&Path) -> Option<String> + 'a;

/// The stanzas of every folder that has any.
#[derive(Default)]
pub(crate) struct Build {
    pub folders: BTreeMap<PathBuf, Folder>,
}

#[derive(Default)]
pub(crate) struct Folder {
    pub targets: Vec<Target>,
    pub subfolders: Option<Subfolders>,
    /// The files that its rules make, by name.
    pub made: BTreeMap<String, Made>,
    /// What `copy_files` brings here: a folder, and a glob for the names in it.
    pub copies: Vec<(PathBuf, String)>,
    /// What must be taken on trust of its modules, since a stanza was not understood.
    pub assumes: Vec<String>,
    /// It has a `dune-project` file.
    pub is_project: bool,
    /// That file says that a library's dependencies are not seen through it.
    pub hides_transitive: bool,
    environment: flags::Environment,
    workspace_environment: flags::Environment,
    /// Which of its subfolders dune enters, if not the usual ones.
    entered: Option<Set>,
    data_only: Vec<Set>,
    vendored: Vec<Set>,
}

/// A file that a rule makes.
#[derive(Default)]
pub(crate) struct Made {
    /// A copy may be kept among the sources.
    pub may_be_source: bool,
    /// The files that a rule copies to it.
    pub originals: Vec<PathBuf>,
    /// The modules that follow an `-open` in the rule's text, should the file hold flags.
    opens: Vec<String>,
}

/// What `include_subdirs` says.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Subfolders {
    Apart,
    Unqualified,
    Qualified,
}

/// What dune makes of a folder.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Treatment {
    Own,
    Vendored,
    /// It is data, so its `dune` files are not read, but `include_subdirs` still takes its modules.
    ModulesOnly,
    Skipped,
}

impl Build {
    /// Adds the stanzas of the file at `path`. After an error its folder has an assumption instead.
    pub fn read(&mut self, path: &Path, text: &str, lookup: &mut Lookup) -> Parsed<()> {
        stanzas::read(self, path, text, lookup)
    }

    pub fn folder(&self, path: &Path) -> &Folder {
        static EMPTY: LazyLock<Folder> = LazyLock::new(Folder::default);
        self.folders.get(path).unwrap_or(&EMPTY)
    }

    pub fn treatment(&self, folder: &Path) -> Treatment {
        let (Some(parent), Some(name)) = (folder.parent(), folder.file_name()) else {
            return Treatment::Own;
        };
        let parent = self.folder(parent);
        let name = name.to_string_lossy();
        let is_usual = !name.starts_with(['.', '_']);
        let has_it = |set: &Set| set.contains(is_usual, &|glob| matches_glob(glob, &name));
        let is_entered = parent.entered.as_ref().map_or(is_usual, has_it);
        // A folder named `x.t` holds the files of a cram test.
        let is_data = name.ends_with(".t") || parent.data_only.iter().any(has_it);
        let mut modes =
            folder.ancestors().skip(1).filter_map(|outer| self.folder(outer).subfolders);
        if is_entered && is_data && modes.next().is_some_and(|mode| mode != Subfolders::Apart) {
            Treatment::ModulesOnly
        } else if !is_entered || is_data {
            Treatment::Skipped
        } else if parent.vendored.iter().any(has_it) {
            Treatment::Vendored
        } else {
            Treatment::Own
        }
    }

    /// The folder and those around it whose stanzas reach it, innermost first.
    pub fn lineage<'p>(&self, folder: &'p Path) -> Vec<&'p Path> {
        let mut lineage = Vec::new();
        for path in folder.ancestors() {
            lineage.push(path);
            if self.folder(path).is_project || self.treatment(path) == Treatment::Skipped {
                break;
            }
        }
        lineage
    }

    /// The rule, if any, that makes this file.
    pub fn maker(&self, file: &Path) -> Option<&Made> {
        self.folder(file.parent()?).made.get(file.file_name()?.to_str()?)
    }
}

/// The module that a file of this name defines: what stands before its first dot, capitalised.
pub(crate) fn module_name(file: &str) -> String {
    let mut letters = file.split('.').next().unwrap_or("").chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Whether dune takes a module from a file of this name. It takes none from `a.unix.ml`.
pub(crate) fn is_module_file(file: &str) -> bool {
    let extension = file.split_once('.').map(|(_, extension)| extension);
    matches!(extension, Some("ml" | "mli" | "mll" | "mly" | "re" | "rei" | "mlx"))
}
