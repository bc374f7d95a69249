//! Reads the stanzas of one file, and of those that it includes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::flags::opens_mentioned;
use super::sets::Set;
use super::targets::Target;
use super::{Build, Folder, Lookup, Made, Subfolders};
use crate::limits;
use crate::source::{Parsed, Problem, normalised};
use crate::syntax::sexp::{self, Sexp, atoms, field};

/// Stanzas that neither make a module nor change how one is compiled.
const HARMLESS: &str = "alias install documentation cram mdx cinaps toplevel plugin jbuild_version \
    foreign_library deprecated_library_name external_variant coq.theory rocq.theory";

/// The actions whose first argument is a file that they write.
const WRITERS: &[&str] = &["with-stdout-to", "with-stderr-to", "with-outputs-to", "write-file"];

pub(super) fn read(build: &mut Build, path: &Path, text: &str, lookup: &mut Lookup) -> Parsed<()> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut reader = Reader { build, lookup, included: BTreeSet::new() };
    // Such a file is a program, which only dune can run.
    let is_program = text.starts_with("(* -*- tuareg -*- *)");
    let name = path.file_name().and_then(|name| name.to_str());
    reader.folder(folder).is_project |= name == Some("dune-project");
    let read = if is_program {
        Ok(())
    } else {
        sexp::read(text, '"').and_then(|stanzas| {
            match name {
                Some("dune-project") => reader.project(&stanzas, folder),
                Some("dune-workspace") => reader.workspace(&stanzas, folder),
                _ => reader.stanzas(&stanzas, folder, folder)?,
            }
            Ok(())
        })
    };
    if is_program || read.is_err() {
        let own = reader.folder(folder);
        own.environment.possible_opens.extend(opens_mentioned(text));
        own.assumes.push("a dune file that could not be read changes no name here".into());
    }
    read
}

struct Reader<'a, 'l> {
    build: &'a mut Build,
    lookup: &'a mut Lookup<'l>,
    /// Each file that has been included, with the folder that it was included into.
    included: BTreeSet<(PathBuf, PathBuf)>,
}

impl Reader<'_, '_> {
    fn folder(&mut self, path: &Path) -> &mut Folder {
        self.build.folders.entry(path.to_owned()).or_default()
    }

    fn project(&mut self, fields: &[Sexp], folder: &Path) {
        let own = self.folder(folder);
        let transitive = atoms(field(fields, "implicit_transitive_deps").unwrap_or(&[]));
        own.hides_transitive = transitive.first().is_some_and(|value| *value != "true");
        if field(fields, "dialect").is_some() {
            own.assumes.push("no file of another dialect hides a module that is used here".into());
        }
    }

    fn workspace(&mut self, stanzas: &[Sexp], folder: &Path) {
        let own = self.build.folders.entry(folder.to_owned()).or_default();
        for (name, fields) in stanzas.iter().filter_map(Sexp::application) {
            let environment = &mut own.workspace_environment;
            match name {
                "env" => environment.add(fields, folder, self.lookup),
                // Which context is built is not known.
                _ => environment.possible_opens.extend(opens_mentioned(&atoms(fields).join(" "))),
            }
        }
    }

    /// The stanzas are for `folder`, and stand in a file in `home`.
    fn stanzas(&mut self, stanzas: &[Sexp], folder: &Path, home: &Path) -> Parsed<()> {
        for stanza in stanzas {
            let expected =
                || Problem::new(stanza.span, "expected a stanza, such as `(library ...)`");
            match stanza.application().ok_or_else(expected)? {
                ("subdir", [name, stanzas @ ..]) => {
                    let name = name.atom().unwrap_or("");
                    let below = normalised(&folder.join(name));
                    self.stanzas(stanzas, &below, &normalised(&home.join(name)))?;
                }
                ("include", [name]) => {
                    let path = normalised(&home.join(name.atom().unwrap_or("")));
                    self.include(&path, folder).map_err(|problem| {
                        Problem::new(name.span, format!("in this file: {}", problem.message))
                    })?;
                }
                _ => {
                    let own = self.build.folders.entry(folder.to_owned()).or_default();
                    own.add(stanza, folder, self.lookup)?;
                }
            }
        }
        Ok(())
    }

    fn include(&mut self, path: &Path, folder: &Path) -> Parsed<()> {
        if !self.included.insert((path.to_owned(), folder.to_owned())) {
            return Ok(());
        }
        let text = (self.lookup)(path).filter(|_| self.included.len() <= limits::DUNE_INCLUDES);
        let Some(text) = text else {
            let assumption = "the stanzas in files out of sight change no name here";
            self.folder(folder).assumes.push(assumption.into());
            return Ok(());
        };
        self.stanzas(&sexp::read(&text, '"')?, folder, path.parent().unwrap_or(folder))
    }
}

impl Folder {
    fn add(&mut self, stanza: &Sexp, path: &Path, lookup: &mut Lookup) -> Parsed<()> {
        let (name, fields) = stanza.application().unwrap_or_default();
        match name {
            "library" | "executable" | "executables" | "test" | "tests" | "melange.emit" => {
                let target = Target::read(stanza, path, lookup)?;
                self.made.extend(target.made.iter().map(|file| (file.clone(), Made::default())));
                self.targets.push(target);
            }
            "include_subdirs" => self.subfolders = Some(self.read_subfolders(stanza, fields)?),
            "env" => self.environment.add(fields, path, lookup),
            "dirs" => self.entered = Some(Set::predicate(fields)),
            "data_only_dirs" | "ignored_subdirs" => self.data_only.push(Set::predicate(fields)),
            "vendored_dirs" => self.vendored.push(Set::predicate(fields)),
            "ocamllex"
            | "ocamlyacc"
            | "menhir"
            | "generate_sites_module"
            | "coq.pp"
            | "rocq.pp" => {
                let named = ["merge_into", "modules", "module"].map(|name| field(fields, name));
                for module in atoms(named.into_iter().flatten().next().unwrap_or(fields)) {
                    self.add_made(&format!("{module}.ml"), fields);
                }
            }
            "rule" => {
                let mut written = Vec::new();
                add_written_files(fields, &mut written);
                let named = field(fields, "targets").or(field(fields, "target")).map(atoms);
                let inferred = || written.iter().map(|(file, _)| *file).collect();
                for file in
                    named.unwrap_or_else(inferred).into_iter().filter(|file| *file != "%{null}")
                {
                    let is_it = |name: &str| name == file || name.starts_with("%{target");
                    let copies = written.iter().filter(|(name, _)| is_it(name));
                    let originals = copies
                        .filter_map(|(_, original)| Some(normalised(&path.join((*original)?))));
                    self.add_made(file, fields).originals.extend(originals);
                }
            }
            "copy_files" | "copy_files#" => {
                for pattern in atoms(field(fields, "files").unwrap_or(fields)) {
                    let (from, glob) = pattern.rsplit_once('/').unwrap_or(("", pattern));
                    self.copies.push((normalised(&path.join(from)), glob.into()));
                }
            }
            _ if HARMLESS.split_whitespace().any(|known| known == name) => {}
            _ => self.assumes.push(format!("dune's stanza `{name}` changes no name here")),
        }
        Ok(())
    }

    fn read_subfolders(&mut self, stanza: &Sexp, fields: &[Sexp]) -> Parsed<Subfolders> {
        if field(fields, "dirs").is_some() {
            self.assumes.push("`include_subdirs` renames no folder that is used here".into());
        }
        match atoms(field(fields, "mode").unwrap_or(fields))[..] {
            ["no"] => Ok(Subfolders::Apart),
            ["unqualified"] => Ok(Subfolders::Unqualified),
            ["qualified"] => Ok(Subfolders::Qualified),
            _ => {
                let message = "`include_subdirs` is `no`, `unqualified` or `qualified`";
                Err(Problem::new(stanza.span, message))
            }
        }
    }

    /// `fields` are those of the stanza that makes the file.
    fn add_made(&mut self, file: &str, fields: &[Sexp]) -> &mut Made {
        if file.contains("%{") && (file.ends_with('}') || file.ends_with(".ml")) {
            self.assumes.push(format!("the file `{file}` that a rule makes hides no module"));
        }
        let mode = atoms(field(fields, "mode").unwrap_or(&[]));
        let made = self.made.entry(file.trim_start_matches("./").into()).or_default();
        made.may_be_source |= mode.first().is_some_and(|mode| *mode != "standard")
            || field(fields, "fallback").is_some()
            || field(fields, "enabled_if").is_some();
        made.opens.extend(opens_mentioned(&atoms(fields).join(" ")));
        made
    }
}

/// The files that the actions among `items` write, at any depth, each with the file that it is a copy of.
fn add_written_files<'a>(items: &[Sexp<'a>], files: &mut Vec<(&'a str, Option<&'a str>)>) {
    for item in items {
        let (file, original) = match item.application() {
            Some(("copy" | "copy#" | "format-dune-file", [original, file])) => {
                (file.atom(), original.atom())
            }
            Some((action, [file, ..])) if WRITERS.contains(&action) => (file.atom(), None),
            _ => (None, None),
        };
        files.extend(file.map(|file| (file, original)));
        add_written_files(item.items(), files);
    }
}
