//! Which modules each file sees: by dune's files, or else by its folder.
//!
//! In come the sources; out comes a [`Unit`] for each module, with the tables ([`Space`]s) that its
//! names are looked up in. Given `bin/main.ml` under `(executable (name main) (libraries extras))`,
//! and `extras/list.ml` under `(library (name extras) (wrapped false))`, the unit `Main` has one
//! space for its executable and one for `extras`, so its `List` is that file and not the standard
//! one. A name with two candidates has none.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::source::{Language, Problem, Role, Source};
use crate::syntax::dune::{self, Build, Open};

pub(super) type UnitId = usize;
pub(super) type SpaceId = usize;

/// One module's files.
#[derive(Default)]
pub(super) struct Unit {
    pub name: String,
    pub implementation: Option<usize>,
    pub interface: Option<usize>,
    /// The modules beside it, innermost first.
    pub spaces: Vec<SpaceId>,
    /// What its libraries export. Without a `dune` file there is no such list.
    pub libraries: Option<Libraries>,
    pub opens: Vec<Open>,
    /// The command whose output is compiled in the place of its text.
    pub preprocessor: Option<String>,
    /// What is taken on trust about the way it is built.
    pub assumes: Vec<String>,
}

#[derive(Clone, Default)]
pub(super) struct Libraries {
    /// Each with whether some builds lack it.
    pub spaces: Vec<(SpaceId, bool)>,
    /// The names of those that no `dune` file in sight defines.
    pub unseen: BTreeSet<String>,
}

/// What a module's name stands for among the files.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entry {
    Unit(UnitId),
    /// A wrapped library or a qualified folder that has no file of its own name.
    Space(SpaceId),
    /// Its source is made by a build rule, or is not given. This is its place in `Project::names`.
    Unseen(usize),
    /// It has two candidates.
    Ambiguous,
}

pub(super) type Space = BTreeMap<String, Entry>;

#[derive(Default)]
pub(super) struct Project {
    pub units: Vec<Unit>,
    pub spaces: Vec<Space>,
    /// The names of the unseen modules.
    pub names: Vec<String>,
    /// Every unit and library of each name, for the files that no `dune` file speaks of.
    pub everywhere: Space,
    /// The units in a dependency's sources that no `dune` file speaks of.
    pub loose_libraries: Space,
}

/// A module in its folder.
pub(super) struct Member {
    pub name: String,
    pub entry: Entry,
    /// dune takes no module from a file such as `impl.unix.ml`, though a rule may copy it to one.
    pub is_variant: bool,
    pub is_dependency: bool,
    /// The units that dune copies to make it.
    pub originals: Vec<UnitId>,
}

/// A module's file that is not given, or that dune makes.
struct Textless {
    path: PathBuf,
    /// The files that it may be a copy of.
    originals: Vec<PathBuf>,
    is_made: bool,
}

/// The module that a source belongs to.
pub(crate) fn unit_name(source: &Source) -> String {
    dune::module_name(&source.file_name())
}

impl Project {
    /// A `dune` file that cannot be read gets its problem.
    pub fn new(sources: &[Source], problems: &mut [Option<Problem>]) -> Self {
        let mut project = Self::default();
        let mut build = read_build(sources, problems);
        let mut members = project.add_units(sources);
        let units = project.units.iter().enumerate();
        let by_location: FxHashMap<&Path, UnitId> = units
            .filter_map(|(id, unit)| Some((sources[unit.implementation?].location.as_path(), id)))
            .collect();
        for file in files_without_text(sources, &mut build) {
            let originals =
                file.originals.iter().filter_map(|path| by_location.get(path.as_path()).copied());
            let known =
                members.entry(file.path.parent().unwrap_or(Path::new("")).to_owned()).or_default();
            project.add_textless(&file, originals.collect(), known);
        }
        project.arrange(&build, &members);
        project
    }

    /// A module that hides the standard one of its name, with whether some builds lack it.
    pub fn beside(&self, unit: UnitId, name: &str) -> Option<(Entry, bool)> {
        let spaces = self.units[unit].spaces.iter();
        let mut entries = spaces.filter_map(|&space| self.spaces[space].get(name).copied());
        Some((entries.find(|entry| *entry != Entry::Unit(unit))?, false))
    }

    /// The same, among the unit's libraries.
    pub fn in_libraries(&self, unit: UnitId, name: &str) -> Option<(Entry, bool)> {
        let spaces = &self.units[unit].libraries.as_ref()?.spaces;
        let mut candidates: Vec<_> = spaces
            .iter()
            .filter_map(|&(space, is_doubtful)| Some((*self.spaces[space].get(name)?, is_doubtful)))
            .collect();
        candidates.retain(|(entry, _)| *entry != Entry::Unit(unit));
        let (first, _) = *candidates.first()?;
        if candidates.iter().any(|(entry, _)| *entry != first) {
            return Some((Entry::Ambiguous, false));
        }
        Some((first, candidates.iter().all(|(_, is_doubtful)| *is_doubtful)))
    }

    /// The one module of this name in the folders that no `dune` file ties to the unit.
    pub fn elsewhere(&self, unit: UnitId, name: &str) -> Option<Entry> {
        let space = match &self.units[unit].libraries {
            None => &self.everywhere,
            Some(libraries) if libraries.unseen.is_empty() => return None,
            Some(_) => &self.loose_libraries,
        };
        space
            .get(name)
            .copied()
            .filter(|entry| ![Entry::Unit(unit), Entry::Ambiguous].contains(entry))
    }

    pub fn add_space(&mut self, space: Space) -> SpaceId {
        self.spaces.push(space);
        self.spaces.len() - 1
    }

    /// `known` has the modules of the file's folder.
    fn add_textless(&mut self, file: &Textless, originals: Vec<UnitId>, known: &mut Vec<Member>) {
        let file_name = file.path.file_name().unwrap_or_default().to_string_lossy();
        let name = dune::module_name(&file_name);
        let Some(member) =
            known.iter_mut().find(|member| member.name == name && !member.is_variant)
        else {
            let entry = Entry::Unseen(self.names.len());
            self.names.push(name.clone());
            return known.push(Member {
                name,
                entry,
                is_variant: false,
                is_dependency: false,
                originals,
            });
        };
        member.originals.extend(originals);
        if let Entry::Unit(id) = member.entry
            && file.is_made
            && self.units[id].implementation.is_some()
        {
            self.units[id]
                .assumes
                .push(format!("the `{file_name}` that dune makes agrees with the given sources"));
        }
    }

    /// Pairs implementations with their interfaces, and gives the units of each folder.
    fn add_units(&mut self, sources: &[Source]) -> BTreeMap<PathBuf, Vec<Member>> {
        let mut members: BTreeMap<PathBuf, Vec<Member>> = BTreeMap::new();
        let mut stems: FxHashMap<(&Path, String), UnitId> = FxHashMap::default();
        for (file, source) in sources.iter().enumerate() {
            if source.language == Language::Dune || source.role == Role::Absent {
                continue;
            }
            let name = unit_name(source);
            let file_name = source.file_name();
            let dots = file_name.find('.').zip(file_name.rfind('.'));
            let variant = dots.map_or("", |(first, last)| &file_name[first..last]);
            let stem = (source.folder(), format!("{name}{variant}"));
            let is_interface = source.language == Language::OcamlInterface;
            let is_free = |unit: &Unit| {
                if is_interface { unit.interface } else { unit.implementation }.is_none()
            };
            let id = match stems.get(&stem) {
                Some(&id) if is_free(&self.units[id]) => id,
                _ => {
                    let id = self.units.len();
                    members.entry(source.folder().to_owned()).or_default().push(Member {
                        name: name.clone(),
                        entry: Entry::Unit(id),
                        is_variant: !variant.is_empty(),
                        is_dependency: source.role == Role::Library,
                        originals: Vec::new(),
                    });
                    self.units.push(Unit { name, ..Unit::default() });
                    stems.insert(stem, id);
                    id
                }
            };
            let unit = &mut self.units[id];
            *(if is_interface { &mut unit.interface } else { &mut unit.implementation }) =
                Some(file);
        }
        members
    }
}

/// Adds a candidate for a name.
pub(super) fn offer(space: &mut Space, name: &str, entry: Entry) {
    let known = space.entry(name.into()).or_insert(entry);
    if *known != entry {
        *known = Entry::Ambiguous;
    }
}

fn read_build(sources: &[Source], problems: &mut [Option<Problem>]) -> Build {
    let mut files: Vec<_> = sources.iter().enumerate().collect();
    files.retain(|(_, source)| source.language == Language::Dune);
    // A file of another name is read by itself only if none of dune's own includes it.
    files.sort_by_key(|(_, source)| !dune::FILE_NAMES.contains(&&*source.file_name()));
    let texts: FxHashMap<&Path, &str> =
        files.iter().map(|(_, source)| (source.location.as_path(), source.text.as_str())).collect();
    let mut included = BTreeSet::new();
    let mut build = Build::default();
    for (file, source) in files {
        if source.file_name() == "dune" || !included.contains(&source.location) {
            let mut lookup = |path: &Path| {
                included.insert(path.to_owned());
                texts.get(path).map(|text| text.to_string())
            };
            problems[file] = build.read(&source.location, &source.text, &mut lookup).err();
        }
    }
    build
}

fn files_without_text(sources: &[Source], build: &mut Build) -> Vec<Textless> {
    let mut listed: BTreeMap<PathBuf, Vec<String>> = BTreeMap::new();
    let mut files = Vec::new();
    for source in sources {
        listed.entry(source.folder().to_owned()).or_default().push(source.file_name().into());
        if source.role == Role::Absent {
            files.push(Textless {
                path: source.location.clone(),
                originals: Vec::new(),
                is_made: false,
            });
        }
    }
    for (path, folder) in &build.folders {
        listed.entry(path.clone()).or_default().extend(folder.made.keys().cloned());
        for (file, made) in &folder.made {
            files.push(Textless {
                path: path.join(file),
                originals: made.originals.clone(),
                is_made: true,
            });
        }
    }
    // What is copied may itself be a copy.
    let mut is_growing = true;
    while std::mem::take(&mut is_growing) {
        for (path, folder) in &build.folders {
            for (from, glob) in &folder.copies {
                let mut copied = listed.get(from).cloned().unwrap_or_default();
                copied.retain(|file| dune::matches_glob(glob, file));
                copied.extend((!glob.contains(['*', '?', '[', '{'])).then(|| glob.clone()));
                let here = listed.entry(path.clone()).or_default();
                copied.retain(|file| !here.contains(file));
                is_growing |= !copied.is_empty();
                for file in &copied {
                    files.push(Textless {
                        path: path.join(file),
                        originals: vec![from.join(file)],
                        is_made: true,
                    });
                }
                here.append(&mut copied);
            }
        }
    }
    for folder in build.folders.values_mut() {
        let may_copy_modules = |glob: &str| glob.contains(".ml") || glob.ends_with(['*', '}']);
        if folder
            .copies
            .iter()
            .any(|(from, glob)| !listed.contains_key(from) && may_copy_modules(glob))
        {
            folder
                .assumes
                .push("the files that `copy_files` brings from out of sight hide no module".into());
        }
    }
    files.retain(|file| {
        dune::is_module_file(&file.path.file_name().unwrap_or_default().to_string_lossy())
    });
    files
}
