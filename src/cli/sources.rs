//! From the paths on a command line to the sources that an analysis needs.
//!
//! The files that the paths name or hold are reported. Beside them come, never to be reported:
//! dune's files and the interfaces; libraries, vendored and excluded files, for what is used of
//! them; and the rest of the dune project. Of that rest only the names are given, except for a
//! module that may change what other names mean: one that is opened, or is called like a standard one.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use super::files::{self, Files, Kind};
use super::settings::Settings;
use super::survey::Survey;
use crate::modules;
use crate::source::{Language, Role, Source};
use crate::syntax::dune::{self, Treatment};
use crate::syntax::ocaml;
use crate::syntax::words::words;

const EXTENSIONS: [(&str, Language); 4] = [
    ("psz", Language::Psz),
    ("ml", Language::Ocaml),
    ("rec", Language::Recurrences),
    ("ari", Language::Transitions),
];

/// The sources of OCaml modules that only another tool reads.
const UNREAD_EXTENSIONS: [&str; 4] = ["mll", "mly", "re", "mlx"];

/// What a command reads.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub languages: &'static [Language],
    /// From `--lang`.
    pub given: Option<Language>,
}

/// A PATH.
#[derive(Clone)]
pub(super) struct Root {
    /// As it was written.
    pub name: PathBuf,
    pub location: PathBuf,
    pub settings: Settings,
}

#[derive(Default)]
pub(super) struct Gathered {
    /// Those to report come first, in the order of the paths.
    pub sources: Vec<Source>,
    /// The name of each file or folder that cannot be read, and the cause.
    pub errors: Vec<(String, String)>,
    /// The names of the sources that need another tool first, by their kind: `.mll`, `cppo`.
    pub unread: BTreeMap<String, Vec<String>>,
}

impl Root {
    /// With the nearest settings, under the flags.
    pub fn new(name: &Path, flags: &Settings) -> Result<Self, String> {
        let mut root = Self {
            name: name.to_owned(),
            location: files::location(name),
            settings: Settings::default(),
        };
        root.settings =
            Settings::nearest(&root.location, |path| root.name_of(path))?.overridden(flags);
        Ok(root)
    }

    /// A location, spelt as this path was.
    fn name_of(&self, location: &Path) -> String {
        let is_beside = location.parent() == self.location.parent() && !self.location.is_dir();
        let path = match location.strip_prefix(&self.location) {
            Ok(below) if below.as_os_str().is_empty() => self.name.clone(),
            Ok(below) => self.name.join(below),
            _ if is_beside => self.name.with_file_name(location.file_name().unwrap_or_default()),
            _ if self.name.is_absolute() => location.to_owned(),
            _ => files::relative(location, &files::location(Path::new("."))),
        };
        path.to_string_lossy().into_owned()
    }
}

impl Wanted {
    fn extensions(self) -> String {
        let wanted = EXTENSIONS.iter().filter(|(_, language)| self.languages.contains(language));
        wanted.map(|(extension, _)| format!(".{extension}")).collect::<Vec<_>>().join(" or ")
    }

    /// The language of a file that is given by name.
    fn language_of(self, path: &Path) -> Result<Language, String> {
        let has_default = path == Path::new("-") || self.languages[0] == Language::Recurrences;
        let language =
            language_of(path).or(self.given).or(has_default.then_some(self.languages[0]));
        let extensions = self.extensions();
        match language {
            None => Err(format!("this is not a {extensions} file; name its language with --lang")),
            Some(language) if self.languages.contains(&language) => Ok(language),
            Some(Language::Recurrences | Language::Transitions) => {
                Err(format!("this command reads {extensions} files; try `polysize solve`"))
            }
            Some(_) => Err(format!("this command reads {extensions} files; try `polysize infer`")),
        }
    }
}

fn language_of(path: &Path) -> Option<Language> {
    let extension = path.extension()?;
    let known = EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known));
    known.map(|(_, language)| *language)
}

fn file_name(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or("")
}

pub(super) fn gather(files: &dyn Files, roots: &[Root], wanted: Wanted) -> Gathered {
    let mut search = Search {
        files,
        wanted,
        survey: Survey::new(files),
        taken: BTreeSet::new(),
        found: Gathered::default(),
    };
    // A file that is given by name is reported, whatever a search would make of it.
    let named: BTreeSet<_> = roots.iter().map(|root| root.location.clone()).collect();
    for root in roots {
        if files.kind(&root.location) == Some(Kind::Folder) {
            search.search(root, &root.location, Role::Reported, &named);
        } else if let Err(cause) = search.take_named(root) {
            search.found.errors.push((root.name.display().to_string(), cause));
        }
    }
    if let Some(first) = roots.first()
        && search.found.sources.iter().any(|source| source.language == Language::Ocaml)
    {
        for root in roots {
            for library in &root.settings.library {
                if files.kind(library) == Some(Kind::Folder) {
                    search.search(root, library, Role::Library, &named);
                } else {
                    search.take(root, library, Language::Ocaml, Role::Library);
                }
            }
        }
        search.add_surroundings(roots, first);
    }
    search.found.sources.sort_by_key(Source::is_companion);
    search.found
}

struct Search<'f> {
    files: &'f dyn Files,
    wanted: Wanted,
    survey: Survey<'f>,
    /// The locations of the sources so far.
    taken: BTreeSet<PathBuf>,
    found: Gathered,
}

impl Search<'_> {
    fn take_named(&mut self, root: &Root) -> Result<(), String> {
        if !self.taken.insert(root.location.clone()) {
            return Ok(());
        }
        if root.name == Path::new("-") {
            let language = self.wanted.language_of(&root.name)?;
            let bytes = files::read_limited(io::stdin()).map_err(|error| error.to_string())?;
            self.found.sources.push(files::source("<stdin>", bytes, language)?);
            return Ok(());
        }
        let bytes = self.files.read(&root.location).map_err(|error| error.to_string())?;
        let source = files::source(
            &root.name.to_string_lossy(),
            bytes,
            self.wanted.language_of(&root.name)?,
        )?;
        self.found.sources.push(Source { location: root.location.clone(), ..source });
        Ok(())
    }

    /// Takes the files below `start`.
    fn search(&mut self, root: &Root, start: &Path, role: Role, named: &BTreeSet<PathBuf>) {
        self.survey.approach(start);
        self.survey.descend(start);
        let is_named_past_patterns =
            start.ancestors().any(|outer| root.settings.excludes(outer, Kind::Folder, start));
        let mut has_files = false;
        let mut pending = vec![(start.to_owned(), Kind::Folder, role)];
        while let Some((path, kind, mut role)) = pending.pop() {
            if path != start && named.contains(&path) && kind == Kind::File {
                role = Role::Reported;
            } else if path != start && role == Role::Reported {
                let is_vendored = kind == Kind::Folder
                    && self.survey.build.treatment(&path) == Treatment::Vendored;
                if is_vendored || root.settings.library.contains(&path) {
                    role = Role::Library;
                } else if !is_named_past_patterns && root.settings.excludes(&path, kind, start) {
                    role = Role::Unreported;
                }
            }
            match self.survey.listings.get(&path) {
                _ if kind == Kind::File => has_files |= self.take_found(root, &path, role),
                // It is searched in its own turn.
                _ if path != start && named.contains(&path) => has_files = true,
                Some(Ok(entries)) => {
                    pending.extend(
                        entries.iter().rev().map(|(path, kind)| (path.clone(), *kind, role)),
                    );
                }
                Some(Err(cause)) if role == Role::Reported => {
                    has_files = true;
                    self.found.errors.push((root.name_of(&path), cause.clone()));
                }
                _ => {}
            }
        }
        if !has_files && role == Role::Reported {
            let cause = format!("there is no {} file in this folder", self.wanted.extensions());
            self.found.errors.push((root.name_of(start), cause));
        }
    }

    /// Whether the file is of a kind that the command is about.
    fn take_found(&mut self, root: &Root, path: &Path, role: Role) -> bool {
        let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or("");
        if self.wanted.languages.contains(&Language::Ocaml)
            && UNREAD_EXTENSIONS.contains(&extension)
        {
            if role == Role::Reported {
                self.found
                    .unread
                    .entry(format!(".{extension}"))
                    .or_default()
                    .push(root.name_of(path));
            }
            return true;
        }
        let Some(language) = language_of(path).filter(|own| self.wanted.languages.contains(own))
        else {
            return false;
        };
        // In dune's build folder, what a rule has made lies among the copies of the sources.
        let is_made = self.survey.build.maker(path).is_some_and(|rule| !rule.may_be_source);
        let is_of_use = role == Role::Reported || language == Language::Ocaml;
        if is_made && language == Language::Ocaml
            || !is_of_use
            || !self.take(root, path, language, role)
        {
            return true;
        }
        if let Some(source) = self.found.sources.last_mut().filter(|_| role == Role::Reported)
            && let Some(tool) = tool_needed(source, &self.survey)
        {
            source.role = Role::Unreported;
            self.found.unread.entry(tool.into()).or_default().push(source.name.clone());
        }
        true
    }

    /// Whether it is a new source.
    fn take(&mut self, root: &Root, path: &Path, language: Language, role: Role) -> bool {
        if self.taken.contains(path) {
            return false;
        }
        let name = root.name_of(path);
        let bytes = self.files.read(path).map_err(|error| error.to_string());
        match bytes.and_then(|bytes| files::source(&name, bytes, language)) {
            Ok(source) => {
                self.found.sources.push(Source { location: path.to_owned(), role, ..source });
                self.taken.insert(path.to_owned())
            }
            Err(cause) => {
                self.found.errors.extend((role == Role::Reported).then_some((name, cause)));
                false
            }
        }
    }

    /// Adds what decides the meaning of the names in the OCaml sources so far.
    fn add_surroundings(&mut self, roots: &[Root], first: &Root) {
        let root_of = |path: &Path| {
            let holds = |root: &&Root| {
                path.starts_with(&root.location) || path.parent() == root.location.parent()
            };
            roots.iter().find(holds).unwrap_or(first)
        };
        let modules = self.found.sources.iter().filter(|source| source.language == Language::Ocaml);
        let given: Vec<_> = modules.map(|source| (source.location.clone(), source.role)).collect();
        let mut folders: BTreeMap<&Path, Role> = BTreeMap::new();
        for (path, role) in given.iter().filter(|(path, _)| path.is_absolute()) {
            let known = folders.entry(path.parent().unwrap_or(path)).or_insert(*role);
            *known = (*role).min(*known);
        }
        let mut workspaces = BTreeSet::new();
        for folder in folders.keys() {
            workspaces.extend(self.survey.approach(folder));
            self.survey.list(folder);
        }
        for workspace in &workspaces {
            self.survey.descend(workspace);
        }
        let mut others = self.other_modules();
        // An interface without an implementation is a module of the folder that it is in.
        for path in
            others.iter().filter(|path| given.len() > 1 && file_name(path).ends_with(".mli"))
        {
            if let Some(&role) = path.parent().and_then(|folder| folders.get(folder))
                && !others.contains(&path.with_extension("ml"))
                && !self.taken.contains(&path.with_extension("ml"))
            {
                self.take(root_of(path), path, Language::OcamlInterface, role);
            }
        }
        let flags = self.survey.dune_files.values().flatten();
        let mut needed: BTreeSet<_> =
            flags.flat_map(|source| dune::opens_mentioned(&source.text)).collect();
        needed = needed.iter().flat_map(|path| path.split('.')).map(str::to_owned).collect();
        let mut done = 0;
        loop {
            for place in done..self.found.sources.len() {
                let source = &self.found.sources[place];
                if source.language == Language::Ocaml && !others.is_empty() {
                    needed.extend(opened_modules(&source.text));
                    let interface = source.location.with_extension("mli");
                    let role = source.role;
                    if others.remove(&interface) {
                        self.take(root_of(&interface), &interface, Language::OcamlInterface, role);
                    }
                }
            }
            done = self.found.sources.len();
            for path in others.iter().filter(|path| file_name(path).ends_with(".ml")) {
                let module = dune::module_name(file_name(path));
                if needed.contains(&module) || modules::is_standard(&module) {
                    self.take(root_of(path), path, Language::Ocaml, Role::Unreported);
                }
            }
            if done == self.found.sources.len() {
                break;
            }
        }
        for path in others.difference(&self.taken) {
            let source = Source::new(root_of(path).name_of(path), "", Language::Ocaml);
            self.found.sources.push(Source {
                location: path.clone(),
                role: Role::Absent,
                ..source
            });
        }
        for (path, read) in std::mem::take(&mut self.survey.dune_files) {
            let reaches = |folder: &Path| path.parent().is_some_and(|own| folder.starts_with(own));
            let matters =
                folders.iter().any(|(folder, role)| *role == Role::Reported && reaches(folder));
            let role = if matters { Role::Reported } else { Role::Unreported };
            let name = root_of(&path).name_of(&path);
            match read {
                Ok(source) => self.found.sources.push(Source { name, role, ..source }),
                // Outside a project, a file called `dune` may as well be the program.
                Err(cause)
                    if matters
                        && path
                            .parent()
                            .is_some_and(|own| self.survey.listings.contains_key(own)) =>
                {
                    self.found.errors.push((name, cause));
                }
                Err(_) => {}
            }
        }
    }

    /// The files of modules in the folders that have been listed, which are not sources yet.
    fn other_modules(&self) -> BTreeSet<PathBuf> {
        let mut others = BTreeSet::new();
        for entries in self.survey.listings.values().flatten() {
            let files =
                entries.iter().filter(|(_, kind)| *kind == Kind::File).map(|(path, _)| path);
            // Beside a file of the standard library itself lie the standard modules, and no others.
            let is_standard =
                files.clone().any(|path| file_name(path) == "camlinternalFormatBasics.mli");
            let is_interface_of_source = |path: &Path| {
                file_name(path).ends_with(".mli") && self.taken.contains(&path.with_extension("ml"))
            };
            for path in files.filter(|path| !self.taken.contains(*path)) {
                if is_interface_of_source(path)
                    || !is_standard && dune::is_module_file(file_name(path))
                {
                    others.insert(path.clone());
                }
            }
        }
        others
    }
}

/// What must be run on a source that does not read as OCaml, where that is known.
fn tool_needed(source: &Source, survey: &Survey) -> Option<&'static str> {
    let has_directive = source.text.starts_with('#') || source.text.contains("\n#");
    let is_rules_input = !dune::is_module_file(&source.file_name())
        && !survey.build.folder(source.folder()).made.is_empty();
    if source.language != Language::Ocaml || !has_directive && !is_rules_input {
        return None;
    }
    let problem = ocaml::read(source).err()?;
    if problem.message.contains("cppo") {
        Some("cppo")
    } else {
        is_rules_input.then_some("preprocessed")
    }
}

/// Every module on a path that follows `open` or `include`, or that stands before `.(`.
fn opened_modules(text: &str) -> Vec<String> {
    let words = words(text);
    let mut opened = Vec::new();
    let mut start = 0;
    while start < words.len() {
        let path =
            words[start..].iter().take_while(|word| word.is_upper() || word.text == ".").count();
        let before = start.checked_sub(1).map_or("", |place| words[place].text);
        let after = words.get(start + path).map_or("", |word| word.text);
        let is_local =
            path > 1 && words[start + path - 1].text == "." && matches!(after, "(" | "[" | "{");
        if is_local || matches!(before, "open" | "include" | "!") {
            let names = words[start..start + path].iter().filter(|word| word.is_upper());
            opened.extend(names.map(|word| word.text.to_owned()));
        }
        start += path.max(1);
    }
    opened
}
