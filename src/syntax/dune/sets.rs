//! dune's ordered sets, as in `(:standard -open A \ -g)`, and its globs.

use std::path::{Path, PathBuf};

use globset::GlobBuilder;

use super::Lookup;
use crate::source::normalised;
use crate::syntax::sexp::{self, Form, Sexp};

#[derive(Clone)]
pub(crate) enum Set {
    Standard,
    One(String),
    Union(Vec<Set>),
    Without(Box<[Set; 2]>),
    /// The contents of a file that is out of sight.
    Unread(PathBuf),
}

impl Set {
    /// The files that it includes are looked up from `folder`.
    pub(super) fn read(items: &[Sexp], folder: &Path, lookup: &mut Lookup) -> Self {
        if let Some(place) = items.iter().position(is_minus) {
            let kept = Self::read(&items[..place], folder, lookup);
            let parts = items[place + 1..].split(is_minus);
            let removed = parts.map(|part| Self::read(part, folder, lookup)).collect();
            return kept.without(Self::Union(removed));
        }
        if let [head, name] = items
            && head.atom() == Some(":include")
        {
            let path = normalised(&folder.join(name.atom().unwrap_or("")));
            let text = lookup(&path);
            return match text.as_deref().map(|text| sexp::read(text, '"')) {
                // An included file cannot include another.
                Some(Ok(items)) => Self::read(&items, folder, &mut |_| None),
                _ => Self::Unread(path),
            };
        }
        let one = |item: &Sexp| match &item.form {
            Form::Atom(":standard") => Self::Standard,
            Form::Atom(word) => Self::word(word, folder, lookup),
            Form::List(inner) => Self::read(inner, folder, lookup),
        };
        Self::Union(items.iter().map(one).collect())
    }

    /// A set of names as `dirs` takes it, which may also use `and`, `or` and `not`.
    pub(super) fn predicate(items: &[Sexp]) -> Self {
        if let Some(place) = items.iter().position(is_minus) {
            let removed = items[place + 1..].split(is_minus).map(Self::predicate).collect();
            return Self::predicate(&items[..place]).without(Self::Union(removed));
        }
        let all = || Self::One("**".into());
        let one = |item: &Sexp| match (item.atom(), item.application()) {
            (Some(":standard"), _) => Self::Standard,
            (Some(glob), _) => Self::One(glob.into()),
            (_, Some(("or", rest))) => Self::predicate(rest),
            (_, Some(("not", rest))) => all().without(Self::predicate(rest)),
            (_, Some(("and", rest))) => {
                let complements = rest.chunks(1).map(|part| all().without(Self::predicate(part)));
                all().without(Self::Union(complements.collect()))
            }
            _ => Self::predicate(item.items()),
        };
        Self::Union(items.iter().map(one).collect())
    }

    /// A word, or the lines of the file that it reads.
    fn word(word: &str, folder: &Path, lookup: &mut Lookup) -> Self {
        let variable = word.strip_prefix("%{").and_then(|rest| rest.strip_suffix('}'));
        let Some(("read" | "read-lines" | "read-strings", name)) =
            variable.and_then(|variable| variable.split_once(':'))
        else {
            return Self::One(word.into());
        };
        let path = normalised(&folder.join(name));
        match lookup(&path) {
            Some(text) => Self::Union(text.lines().map(|line| Self::One(line.into())).collect()),
            None => Self::Unread(path),
        }
    }

    fn without(self, removed: Self) -> Self {
        Self::Without(Box::new([self, removed]))
    }

    /// Whether it has an element for which `is_wanted` holds, given whether `:standard` has.
    pub fn contains(&self, in_standard: bool, is_wanted: &dyn Fn(&str) -> bool) -> bool {
        let has_it = |set: &Self| set.contains(in_standard, is_wanted);
        match self {
            Self::Standard => in_standard,
            Self::One(word) => is_wanted(word),
            Self::Union(sets) => sets.iter().any(has_it),
            Self::Without(sides) => has_it(&sides[0]) && !has_it(&sides[1]),
            Self::Unread(_) => false,
        }
    }

    /// Whether some of it is known only while dune builds.
    pub fn is_open(&self) -> bool {
        match self {
            Self::Standard => false,
            Self::One(word) => word.contains("%{"),
            Self::Union(sets) => sets.iter().any(Self::is_open),
            Self::Without(sides) => sides.iter().any(Self::is_open),
            Self::Unread(_) => true,
        }
    }

    /// Its elements in order, each a `One` or an `Unread`.
    pub(super) fn elements<'s>(&'s self, standard: &[&'s Self]) -> Vec<&'s Self> {
        match self {
            Self::Standard => standard.to_vec(),
            Self::One(_) | Self::Unread(_) => vec![self],
            Self::Union(sets) => sets.iter().flat_map(|set| set.elements(standard)).collect(),
            Self::Without(sides) => {
                let removed = sides[1].elements(standard);
                let is_removed = |element: &Self| {
                    removed
                        .iter()
                        .any(|other| other.text().is_some() && other.text() == element.text())
                };
                let mut kept = sides[0].elements(standard);
                kept.retain(|element| !is_removed(element));
                kept.extend(removed.iter().filter(|other| other.text().is_none()));
                kept
            }
        }
    }

    pub(super) fn text(&self) -> Option<&str> {
        if let Self::One(word) = self { Some(word) } else { None }
    }
}

fn is_minus(item: &Sexp) -> bool {
    item.atom() == Some("\\")
}

pub(crate) fn matches_glob(glob: &str, name: &str) -> bool {
    if !glob.contains(['*', '?', '[', '{']) {
        return glob == name;
    }
    // In dune only `**` matches the dot that starts a name.
    if name.starts_with('.') && glob.starts_with('*') && !glob.starts_with("**") {
        return false;
    }
    let built = GlobBuilder::new(&glob.replace("**", "*")).empty_alternates(true).build();
    built.is_ok_and(|glob| glob.compile_matcher().is_match(name))
}
