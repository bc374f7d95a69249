//! Which file, function and finding of an old version each of a new one is.
//!
//! Each is paired in rounds, surest first, and what is paired takes no part in later rounds. So a
//! copy of a slow function is new, since the original has already claimed the old finding.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::hash::Hash;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::hotspots::Hotspot;
use super::version::{File, Function, Version};
use crate::finding::Finding;

/// For each new item, the place of its old one.
struct Pairs {
    old_of: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl Pairs {
    fn new(old: usize, new: usize) -> Self {
        Self { old_of: vec![None; new], is_taken: vec![false; old] }
    }

    fn join(&mut self, old: usize, new: usize) {
        if self.old_of[new].is_none() && !self.is_taken[old] {
            self.old_of[new] = Some(old);
            self.is_taken[old] = true;
        }
    }

    /// Pairs, in order, the free items that have equal keys and fit.
    fn round<K: Hash + Eq>(
        &mut self,
        old_key: impl Fn(usize) -> Option<K>,
        new_key: impl Fn(usize) -> Option<K>,
        fits: impl Fn(usize, usize) -> bool,
    ) {
        let mut candidates: FxHashMap<K, Vec<usize>> = FxHashMap::default();
        for old in (0..self.is_taken.len()).filter(|&old| !self.is_taken[old]) {
            if let Some(key) = old_key(old) {
                candidates.entry(key).or_default().push(old);
            }
        }
        for new in 0..self.old_of.len() {
            for &old in new_key(new).and_then(|key| candidates.get(&key)).into_iter().flatten() {
                if fits(old, new) {
                    self.join(old, new);
                }
            }
        }
    }
}

/// The old version's files and functions, by those of the new one.
pub(super) struct Pairing<'v> {
    files: FxHashMap<&'v str, &'v str>,
    functions: FxHashMap<*const Function, &'v Function>,
}

impl<'v> Pairing<'v> {
    pub fn new(old: &'v Version, new: &'v Version) -> Self {
        let files = pair_files(old, new);
        let before: Vec<_> = old.functions().collect();
        let after: Vec<_> = new.functions().collect();
        let mut pairs = Pairs::new(before.len(), after.len());
        for (by_file, by_text) in [(true, true), (true, false), (false, true)] {
            let key = |function: &'v Function, file: Option<&'v str>| {
                let file = if by_file { file? } else { "" };
                let text = if by_text { function.fingerprint.as_deref()? } else { "" };
                Some((file, function.name.as_str(), text))
            };
            pairs.round(
                |place| key(before[place], Some(&before[place].file)),
                |place| key(after[place], files.get(after[place].file.as_str()).copied()),
                |_, _| true,
            );
        }
        let paired = after.iter().zip(pairs.old_of);
        let functions = paired
            .filter_map(|(&new, old)| Some((std::ptr::from_ref(new), before[old?])))
            .collect();
        Self { files, functions }
    }

    pub fn is_empty(&self) -> bool {
        self.functions.is_empty()
    }

    pub fn old_function(&self, new: &Function) -> Option<&'v Function> {
        self.functions.get(&std::ptr::from_ref(new)).copied()
    }

    /// For each new hotspot, the old finding that it is. That is one of at least its level.
    pub fn old_findings(
        &self,
        old: &[Hotspot<'v>],
        new: &[Hotspot<'v>],
    ) -> Vec<Option<&'v Finding>> {
        // An heir can only vouch for its own function, or each caller would excuse one copy.
        let listed = old.iter().map(|hotspot| (hotspot.function, hotspot.finding));
        let before: Vec<_> =
            listed.chain(old.iter().flat_map(|hotspot| hotspot.heirs.clone())).collect();
        let kept: BTreeSet<_> =
            self.functions.values().map(|&function| std::ptr::from_ref(function)).collect();
        let mut pairs = Pairs::new(before.len(), new.len());
        for round in ROUNDS {
            let key = |function: &'v Function, finding: &'v Finding, owner: Owner<'v>| {
                let text = if round.same_text { function.fingerprint.as_deref()? } else { "" };
                let site = if round.same_site {
                    finding.fingerprint.as_str()
                } else {
                    finding.rule.name()
                };
                Some((owner, text, site, finding.measure))
            };
            let old_key = |place: usize| {
                let (function, finding) = before[place];
                let owner = match round.scope {
                    Scope::Function => Owner::Function(function),
                    _ if place >= old.len() => return None,
                    Scope::Anywhere => Owner::Any,
                    Scope::Replaced if kept.contains(&std::ptr::from_ref(function)) => return None,
                    Scope::Replaced => Owner::File(&function.file),
                };
                key(function, finding, owner)
            };
            let new_key = |place: usize| {
                let Hotspot { function, finding, .. } = new[place];
                let owner = match round.scope {
                    Scope::Function => Owner::Function(self.old_function(function)?),
                    Scope::Anywhere => Owner::Any,
                    Scope::Replaced if self.old_function(function).is_some() => return None,
                    Scope::Replaced => Owner::File(self.files.get(function.file.as_str())?),
                };
                key(function, finding, owner)
            };
            pairs.round(old_key, new_key, |old, place| {
                before[old].1.level >= new[place].finding.level
            });
        }
        pairs.old_of.into_iter().map(|old| Some(before[old?].1)).collect()
    }
}

/// What two findings must share to be paired.
#[derive(Clone, Copy)]
struct Round {
    scope: Scope,
    /// The fingerprints of their functions.
    same_text: bool,
    /// Their own fingerprints; or else just their rule.
    same_site: bool,
}

#[derive(Clone, Copy)]
enum Scope {
    /// Their functions are paired.
    Function,
    Anywhere,
    /// Their files are paired, and one's function has gone while the other's has come.
    Replaced,
}

const ROUNDS: [Round; 6] = [
    // It is untouched.
    Round { scope: Scope::Function, same_text: true, same_site: true },
    // Its function was renamed or moved.
    Round { scope: Scope::Anywhere, same_text: true, same_site: true },
    // Its function was edited elsewhere.
    Round { scope: Scope::Function, same_text: false, same_site: true },
    // It was moved into another function.
    Round { scope: Scope::Anywhere, same_text: false, same_site: true },
    // It was rewritten.
    Round { scope: Scope::Function, same_text: false, same_site: false },
    // It was rewritten, and its function renamed.
    Round { scope: Scope::Replaced, same_text: false, same_site: false },
];

/// In the old version.
#[derive(PartialEq, Eq, Hash)]
enum Owner<'v> {
    Function(*const Function),
    File(&'v str),
    Any,
}

/// The old file's name, by the new one's.
fn pair_files<'v>(old: &'v Version, new: &'v Version) -> FxHashMap<&'v str, &'v str> {
    let below = |version: &'v Version, place: usize| {
        let path = Path::new(&version.files[place].name);
        path.strip_prefix(&version.root).unwrap_or(path)
    };
    let mut pairs = Pairs::new(old.files.len(), new.files.len());
    pairs.round(|place| Some(below(old, place)), |place| Some(below(new, place)), |_, _| true);
    if let ([_], [_]) = (&old.files[..], &new.files[..]) {
        pairs.join(0, 0);
    }
    // A baseline's names may start elsewhere, and a file may have been moved or renamed.
    let names =
        |file: &'v File| file.functions.iter().map(|function| function.name.as_str()).collect();
    let free = (0..old.files.len()).filter(|&place| !pairs.is_taken[place]);
    let free: Vec<(usize, BTreeSet<_>)> =
        free.map(|place| (place, names(&old.files[place]))).collect();
    let mut candidates = Vec::new();
    for (new_place, file) in
        new.files.iter().enumerate().filter(|(place, _)| pairs.old_of[*place].is_none())
    {
        let own: BTreeSet<_> = names(file);
        for (old_place, theirs) in &free {
            let parts = Path::new(&old.files[*old_place].name)
                .iter()
                .rev()
                .zip(Path::new(&file.name).iter().rev());
            let common_end = parts.take_while(|(old, new)| old == new).count();
            let common_names = own.intersection(theirs).count();
            if common_end > 0 || 2 * common_names > theirs.len() {
                candidates.push((Reverse((common_end, common_names)), *old_place, new_place));
            }
        }
    }
    candidates.sort_unstable();
    for (_, old_place, new_place) in candidates {
        pairs.join(old_place, new_place);
    }
    let paired = new.files.iter().zip(pairs.old_of);
    paired
        .filter_map(|(file, place)| Some((file.name.as_str(), old.files[place?].name.as_str())))
        .collect()
}
