//! Puts each module of a project into the library or executable that takes it, and links those.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use super::project::{Entry, Libraries, Member, Project, Space, SpaceId, UnitId, offer};
use crate::syntax::dune::{self, Build, Library, Open, Preprocessor, Subfolders, Target, Wrapping};

/// The libraries that come with the compiler or stand in for parts of it. They hide none of its modules.
const COMPILERS_LIBRARIES: &str = "unix str threads threads.posix bigarray dynlink runtime_events stdlib stdlib-shims bytes seq uchar";

/// A target in its folder.
struct Placed<'b> {
    folder: &'b Path,
    target: &'b Target,
    /// The outermost folder of its project.
    project: &'b Path,
    /// Its own modules.
    space: SpaceId,
    /// What others see of it, each with whether they may not.
    exports: Vec<(SpaceId, bool)>,
    /// The units that it alone compiles.
    units: Vec<UnitId>,
    /// The units that other targets may compile instead, or of which it compiles a copy. Each has
    /// the spaces that it would be in.
    guests: Vec<(UnitId, Vec<SpaceId>)>,
}

impl Project {
    pub(super) fn arrange(&mut self, build: &Build, members: &BTreeMap<PathBuf, Vec<Member>>) {
        let mut targets = Vec::new();
        for (folder, stanzas) in &build.folders {
            let project = build.lineage(folder).pop().unwrap_or(folder);
            for target in &stanzas.targets {
                let space = self.add_space(Space::new());
                targets.push(Placed {
                    folder,
                    target,
                    project,
                    space,
                    exports: Vec::new(),
                    units: Vec::new(),
                    guests: Vec::new(),
                });
            }
        }
        for (folder, members) in members {
            self.add_folder(build, folder, members, &mut targets);
        }
        for placed in &mut targets {
            if let Some(library) = &placed.target.library {
                placed.exports = self.exports(library, placed.space);
            }
        }
        // What a target of its own compiles is analysed as that target does, whoever copies it.
        let settled: BTreeSet<_> = targets.iter().flat_map(|placed| placed.units.clone()).collect();
        for placed in &mut targets {
            placed.guests.retain(|(id, _)| !settled.contains(id));
        }
        for placed in targets.iter().filter(|placed| placed.units.len() + placed.guests.len() > 0) {
            self.link(build, placed, &targets);
        }
    }

    fn add_folder(
        &mut self,
        build: &Build,
        folder: &Path,
        members: &[Member],
        targets: &mut [Placed],
    ) {
        let lineage = build.lineage(folder);
        let grouping =
            lineage.iter().find_map(|&path| Some((path, build.folder(path).subfolders?)));
        let (root, mode) = match grouping {
            Some((root, mode)) if mode != Subfolders::Apart => (root, mode),
            _ => (folder, Subfolders::Apart),
        };
        let below = folder.strip_prefix(root).ok().filter(|_| mode == Subfolders::Qualified);
        let groups: Vec<_> = below
            .into_iter()
            .flatten()
            .map(|part| dune::module_name(&part.to_string_lossy()))
            .collect();
        let outermost = lineage.last().copied().unwrap_or(folder);
        let mut governing = vec![folder, root, outermost];
        governing.extend(
            build
                .folders
                .keys()
                .map(PathBuf::as_path)
                .filter(|path| mode != Subfolders::Apart && path.starts_with(root)),
        );
        let assumes: BTreeSet<_> =
            governing.into_iter().flat_map(|path| &build.folder(path).assumes).collect();
        let beside = self.add_space(Space::new());
        for member in members {
            let Member { name, entry, .. } = member;
            offer(&mut self.spaces[beside], name, *entry);
            let listed = groups.first().unwrap_or(name);
            let here = || targets.iter().enumerate().filter(|(_, placed)| placed.folder == root);
            let mut owners: Vec<_> = here()
                .filter(|(_, placed)| placed.target.has_module(listed))
                .map(|(place, _)| place)
                .collect();
            if owners.is_empty() {
                owners.extend(
                    here()
                        .filter(|(_, placed)| placed.target.modules.is_open())
                        .map(|(place, _)| place),
                );
            }
            let unit = if let Entry::Unit(id) = *entry { Some(id) } else { None };
            if let Some(id) = unit {
                self.units[id].spaces = vec![beside];
                self.units[id].assumes.extend(assumes.iter().copied().cloned());
                offer(&mut self.everywhere, name, *entry);
            }
            for &owner in &owners {
                let spaces = self.place(member, targets[owner].space, &groups);
                let shared = unit.filter(|_| owners.len() > 1);
                let guests = member.originals.iter().copied().chain(shared);
                targets[owner].guests.extend(guests.map(|id| (id, spaces.clone())));
                if let Some(id) = unit.filter(|_| owners.len() == 1) {
                    self.units[id].spaces = spaces;
                    targets[owner].units.push(id);
                }
            }
            let Some(id) = unit.filter(|_| owners.is_empty()) else { continue };
            self.units[id].opens = build.possible_opens(folder);
            if member.is_dependency {
                offer(&mut self.loose_libraries, name, *entry);
            }
        }
    }

    /// Puts a module into a target's space, below a space for each qualified folder, and gives the
    /// spaces around it, innermost first.
    fn place(&mut self, member: &Member, mut space: SpaceId, groups: &[String]) -> Vec<SpaceId> {
        let mut spaces = vec![space];
        for (depth, group) in groups.iter().enumerate() {
            let key = format!("{group}/");
            let inner = match self.spaces[space].get(&key) {
                Some(&Entry::Space(inner)) => inner,
                _ => self.add_space(Space::new()),
            };
            self.spaces[space].insert(key, Entry::Space(inner));
            self.spaces[space].entry(group.clone()).or_insert(Entry::Space(inner));
            // A file named like its folder is the folder's module.
            if depth + 1 == groups.len() && *group == member.name && !member.is_variant {
                self.spaces[space].insert(group.clone(), member.entry);
            }
            space = inner;
            spaces.insert(0, inner);
        }
        if !member.is_variant {
            offer(&mut self.spaces[space], &member.name, member.entry);
        }
        spaces
    }

    fn exports(&mut self, library: &Library, space: SpaceId) -> Vec<(SpaceId, bool)> {
        let mut exports = Vec::new();
        if library.wrapping != Wrapping::Unwrapped {
            let main =
                self.spaces[space].get(&library.module).copied().unwrap_or(Entry::Space(space));
            self.everywhere.entry(library.module.clone()).or_insert(main);
            exports.push((self.add_space(Space::from([(library.module.clone(), main)])), false));
        }
        if library.wrapping != Wrapping::Wrapped {
            let is_private = |name: &str| {
                library.private_modules.contains(false, &|word| dune::module_name(word) == name)
            };
            let (private, public): (Space, Space) =
                self.spaces[space].clone().into_iter().partition(|(name, _)| is_private(name));
            exports.push((self.add_space(public), false));
            exports.push((self.add_space(private), true));
        }
        exports
    }

    /// Tells a target's units what they see beyond it, and how they are compiled.
    fn link(&mut self, build: &Build, placed: &Placed, targets: &[Placed]) {
        let options = build.options(placed.folder, placed.target);
        let libraries = libraries_of(build, placed, targets);
        let mut assumes = [&placed.target.assumes[..], &options.assumes].concat();
        if !libraries.unseen.is_empty() {
            let names: Vec<_> = libraries.unseen.iter().map(String::as_str).collect();
            assumes.push(format!(
                "no standard module is hidden by the unseen libraries {}",
                names.join(", ")
            ));
        }
        let implemented = placed.target.implements.iter();
        let completed: Vec<_> = implemented
            .flat_map(|name| named(build, name, placed, targets))
            .map(|other| other.space)
            .collect();
        for &id in &placed.units {
            let unit = &mut self.units[id];
            unit.libraries = Some(libraries.clone());
            unit.spaces.extend(&completed);
            unit.opens.clone_from(&options.opens);
        }
        // A guest may see all that too, so a name that differs among its homes is uncertain.
        let nothing = self.add_space(Space::new());
        for (id, spaces) in &placed.guests {
            let unit = &mut self.units[*id];
            let beside = std::mem::replace(&mut unit.spaces, vec![nothing]);
            let exported = libraries.spaces.iter().map(|(space, _)| space);
            let possible = beside.iter().chain(spaces).chain(&completed).chain(exported);
            let seen = unit.libraries.get_or_insert_default();
            seen.spaces.extend(possible.map(|&space| (space, true)));
            seen.unseen.extend(libraries.unseen.iter().cloned());
            unit.opens.extend(
                options.opens.iter().map(|open| Open { is_doubtful: true, ..open.clone() }),
            );
        }
        for &id in placed.units.iter().chain(placed.guests.iter().map(|(id, _)| id)) {
            let unit = &mut self.units[id];
            unit.assumes.extend(assumes.iter().cloned());
            for preprocessor in
                placed.target.preprocessor(&unit.name).into_iter().chain(&options.preprocessor)
            {
                match preprocessor {
                    Preprocessor::Arbitrary(command) => unit.preprocessor = Some(command.clone()),
                    Preprocessor::Marked(names) => unit.assumes.push(format!(
                        "preprocessing by {names} changes only the code that is marked for it"
                    )),
                }
            }
        }
    }
}

/// The libraries that `name` may mean to `user`: those of its own project, or else public ones.
fn named<'t, 'b>(
    build: &Build,
    name: &str,
    user: &Placed,
    targets: &'t [Placed<'b>],
) -> Vec<&'t Placed<'b>> {
    let mut own = Vec::new();
    let mut public = Vec::new();
    for placed in targets {
        let Some(library) = &placed.target.library else { continue };
        let is_apart = placed.project != user.project
            && [placed, user].iter().all(|side| build.folder(side.project).is_project);
        if library.name == name && !is_apart {
            own.push(placed);
        } else if library.public_name.as_deref() == Some(name) {
            public.push(placed);
        }
    }
    if own.is_empty() { public } else { own }
}

/// What a target's libraries export, and theirs in turn.
fn libraries_of(build: &Build, user: &Placed, targets: &[Placed]) -> Libraries {
    let hides_transitive = build.folder(user.project).hides_transitive;
    let mut libraries = Libraries::default();
    let mut visited = BTreeSet::new();
    let mut pending = VecDeque::from([(user, false)]);
    while let Some((next, is_doubtful)) = pending.pop_front() {
        let is_direct = next.space == user.space;
        let dependencies = next.target.dependencies.iter().map(|dependency| {
            // Whether dune really hides it depends on the versions of dune and of the compiler.
            let may_be_hidden = hides_transitive && !is_direct && !dependency.is_re_exported;
            (&dependency.library, dependency.is_doubtful || may_be_hidden)
        });
        for (name, may_be_absent) in
            dependencies.chain(next.target.implements.iter().map(|name| (name, false)))
        {
            let candidates = named(build, name, next, targets);
            if candidates.is_empty() && !COMPILERS_LIBRARIES.split(' ').any(|known| known == name) {
                libraries.unseen.insert(name.clone());
            }
            let is_doubtful = is_doubtful || may_be_absent || candidates.len() > 1;
            for placed in candidates {
                if placed.space != user.space && visited.insert((placed.space, is_doubtful)) {
                    let exports = placed.exports.iter();
                    libraries.spaces.extend(
                        exports.map(|&(space, is_private)| (space, is_private || is_doubtful)),
                    );
                    pending.push_back((placed, is_doubtful));
                }
            }
        }
    }
    libraries
}
