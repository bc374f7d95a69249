//! Which modules each file sees: by its `dune` file, or else by its folder.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::source::{Language, Problem, Source};
use crate::syntax::dune::{self, Folder, Subfolders, Target};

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
    pub libraries: Option<Vec<SpaceId>>,
    pub opens: Vec<String>,
}

/// What a module's name stands for among the files.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entry {
    Unit(UnitId),
    /// A wrapped library or a qualified folder that has no file of its own name.
    Space(SpaceId),
    /// Its source is made by a build rule.
    Generated,
}

pub(super) type Space = BTreeMap<String, Entry>;

#[derive(Default)]
pub(super) struct Project {
    pub units: Vec<Unit>,
    pub spaces: Vec<Space>,
    /// Every unit of each name.
    named: FxHashMap<String, Vec<UnitId>>,
}

/// The module that a source belongs to.
pub(crate) fn unit_name(source: &Source) -> String {
    dune::module_name(&Path::new(&source.name).file_name().unwrap_or_default().to_string_lossy())
}

fn folder_of(source: &Source) -> PathBuf {
    let folder = Path::new(&source.name).parent().unwrap_or(Path::new(""));
    folder.components().filter(|part| *part != Component::CurDir).collect()
}

impl Project {
    /// A `dune` file that cannot be read gets its problem.
    pub fn new(sources: &[Source], problems: &mut [Option<Problem>]) -> Self {
        let mut project = Self::default();
        let mut stanzas: BTreeMap<PathBuf, Vec<Folder>> = BTreeMap::new();
        let mut folders: BTreeMap<PathBuf, Vec<UnitId>> = BTreeMap::new();
        let mut stems: FxHashMap<PathBuf, UnitId> = FxHashMap::default();
        for (file, source) in sources.iter().enumerate() {
            if source.language == Language::Dune {
                match dune::read(&source.text) {
                    Err(problem) => problems[file] = Some(problem),
                    Ok(read) => {
                        for folder in read {
                            let path = folder
                                .below
                                .iter()
                                .fold(folder_of(source), |path, it| path.join(it));
                            stanzas.entry(path).or_default().push(folder);
                        }
                    }
                }
                continue;
            }
            let (folder, name) = (folder_of(source), unit_name(source));
            let stem = folder.join(Path::new(&source.name).file_stem().unwrap_or_default());
            let is_interface = source.language == Language::OcamlInterface;
            let is_free = |unit: &Unit| {
                if is_interface { unit.interface } else { unit.implementation }.is_none()
            };
            let id =
                stems.get(&stem).copied().filter(|&id| is_free(&project.units[id])).unwrap_or_else(
                    || {
                        let id = project.units.len();
                        project.named.entry(name.clone()).or_default().push(id);
                        project.units.push(Unit { name, ..Unit::default() });
                        folders.entry(folder).or_default().push(id);
                        stems.insert(stem, id);
                        id
                    },
                );
            let unit = &mut project.units[id];
            *(if is_interface { &mut unit.interface } else { &mut unit.implementation }) =
                Some(file);
        }
        project.arrange(&folders, &stanzas);
        project
    }

    /// The one unit of this name, for a file that has no `dune` file.
    pub fn only_named(&self, name: &str) -> Option<UnitId> {
        match self.named.get(name)?[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    fn add_space(&mut self, space: Space) -> SpaceId {
        self.spaces.push(space);
        self.spaces.len() - 1
    }

    fn arrange(
        &mut self,
        folders: &BTreeMap<PathBuf, Vec<UnitId>>,
        stanzas: &BTreeMap<PathBuf, Vec<Folder>>,
    ) {
        let at = |path: &Path| stanzas.get(path).map_or(&[][..], Vec::as_slice);
        let targets = |path: &Path| at(path).iter().flat_map(|folder| &folder.targets);
        // A target's own modules, by its folder and its place there.
        let mut own: BTreeMap<(&Path, usize), SpaceId> = BTreeMap::new();
        for (path, folders) in stanzas {
            let generated = folders.iter().flat_map(|folder| &folder.generated);
            for (place, target) in targets(path).enumerate() {
                let names = generated.clone().filter(|name| target.modules.contains(name));
                let space =
                    self.add_space(names.map(|name| (name.clone(), Entry::Generated)).collect());
                own.insert((path, place), space);
            }
        }
        let mut members: Vec<(UnitId, &Target)> = Vec::new();
        for (folder, units) in folders {
            let subfolders = |path: &Path| at(path).iter().find_map(|it| it.subfolders);
            let (root, mode) =
                match folder.ancestors().find_map(|path| Some((path, subfolders(path)?))) {
                    Some((root, mode)) if mode != Subfolders::Apart => (root, mode),
                    _ => (folder.as_path(), Subfolders::Apart),
                };
            let beside =
                units.iter().map(|&id| (self.units[id].name.clone(), Entry::Unit(id))).collect();
            let beside = self.add_space(beside);
            let below = folder.strip_prefix(root).ok().filter(|_| mode == Subfolders::Qualified);
            let groups: Vec<_> = below
                .into_iter()
                .flatten()
                .map(|it| dune::module_name(&it.to_string_lossy()))
                .collect();
            for &id in units {
                let name = self.units[id].name.clone();
                let is_owner = |(_, target): &(usize, &Target)| {
                    target.modules.contains(groups.first().unwrap_or(&name))
                };
                let Some((place, target)) = targets(root).enumerate().find(is_owner) else {
                    self.units[id].spaces = vec![beside];
                    continue;
                };
                self.place(id, own[&(root, place)], &groups);
                let ancestors: Vec<_> = root.ancestors().collect();
                let inherited = ancestors.into_iter().rev().flat_map(at).flat_map(|it| &it.opens);
                self.units[id].opens = inherited.chain(&target.opens).cloned().collect();
                members.push((id, target));
            }
        }
        let mut libraries: FxHashMap<&str, (SpaceId, &Target)> = FxHashMap::default();
        for (&(path, place), &space) in &own {
            let Some(target @ Target { library: Some(library), .. }) = targets(path).nth(place)
            else {
                continue;
            };
            let main =
                self.spaces[space].get(&library.module).copied().unwrap_or(Entry::Space(space));
            let wrapper = Space::from([(library.module.clone(), main)]);
            let exported = if library.is_wrapped { self.add_space(wrapper) } else { space };
            libraries.extend(library.names.iter().map(|name| (name.as_str(), (exported, target))));
        }
        for (id, target) in members {
            self.units[id].libraries = Some(exported_to(target, &libraries));
        }
    }

    /// Puts a unit into a target's space, below a space for each qualified folder.
    fn place(&mut self, id: UnitId, mut space: SpaceId, groups: &[String]) {
        let (name, mut spaces) = (self.units[id].name.clone(), vec![space]);
        for (depth, group) in groups.iter().enumerate() {
            let key = format!("{group}/");
            let inner = match self.spaces[space].get(&key) {
                Some(&Entry::Space(inner)) => inner,
                _ => self.add_space(Space::new()),
            };
            self.spaces[space].insert(key, Entry::Space(inner));
            self.spaces[space].entry(group.clone()).or_insert(Entry::Space(inner));
            // A file named like its folder is the folder's module.
            if depth + 1 == groups.len() && *group == name {
                self.spaces[space].insert(name.clone(), Entry::Unit(id));
            }
            space = inner;
            spaces.insert(0, inner);
        }
        self.spaces[space].insert(name, Entry::Unit(id));
        self.units[id].spaces = spaces;
    }
}

/// What a target's libraries export, and theirs in turn, nearest first.
fn exported_to(target: &Target, libraries: &FxHashMap<&str, (SpaceId, &Target)>) -> Vec<SpaceId> {
    let (mut spaces, mut pending) = (Vec::new(), std::collections::VecDeque::from([target]));
    while let Some(next) = pending.pop_front() {
        for &(space, library) in
            next.dependencies.iter().filter_map(|it| libraries.get(it.as_str()))
        {
            if !spaces.contains(&space) {
                spaces.push(space);
                pending.push_back(library);
            }
        }
    }
    spaces
}
