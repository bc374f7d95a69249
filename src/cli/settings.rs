//! `polysize.toml`, and the flags that override it or add to it.

use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::Deserialize;
use toml::Spanned;

use super::files::{self, Disk, Files, Kind};
use crate::source::{Language, Parsed, Problem, Span};
use crate::{Level, OcamlVersion};

pub(super) const FILE_NAME: &str = "polysize.toml";

#[derive(Clone, Default)]
pub(super) struct Settings {
    pub ocaml: Option<OcamlVersion>,
    pub exclude: Vec<Gitignore>,
    /// Absolute paths.
    pub library: Vec<PathBuf>,
    pub cache: Option<PathBuf>,
    pub fail_on: Option<Level>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Written {
    ocaml: Option<Spanned<String>>,
    #[serde(default)]
    exclude: Vec<Spanned<String>>,
    #[serde(default)]
    library: Vec<Spanned<String>>,
    cache: Option<String>,
    fail_on: Option<Level>,
}

impl Settings {
    /// The settings of the nearest `polysize.toml` at or above a location. `name_of` spells that
    /// file's name for messages.
    pub fn nearest(location: &Path, name_of: impl Fn(&Path) -> String) -> Result<Self, String> {
        let mut candidates = location.ancestors().map(|folder| (folder, folder.join(FILE_NAME)));
        let Some((folder, path)) = candidates.find(|(_, path)| Disk.kind(path) == Some(Kind::File))
        else {
            return Ok(Self::default());
        };
        let name = name_of(&path);
        let bytes = Disk.read(&path).map_err(|error| error.to_string());
        // The language is of no account: a source only serves to place errors.
        let source = bytes.and_then(|bytes| files::source(&name, bytes, Language::Dune));
        let source = source.map_err(|cause| format!("{name}: {cause}"))?;
        Self::read(&source.text, folder).map_err(|problem| source.error(problem).to_string())
    }

    fn read(text: &str, folder: &Path) -> Parsed<Self> {
        let at = |range: std::ops::Range<usize>, message: &str| {
            Problem::new(
                Span { start: range.start, end: range.end },
                message.replace("field", "key"),
            )
        };
        let written: Written = toml::from_str(text)
            .map_err(|error| at(error.span().unwrap_or_default(), error.message()))?;
        let mut settings = Self { fail_on: written.fail_on, ..Self::default() };
        if let Some(version) = written.ocaml {
            let parsed = version.get_ref().parse::<OcamlVersion>();
            settings.ocaml = Some(parsed.map_err(|cause| at(version.span(), &cause))?);
        }
        let lines = written.exclude.iter().map(|pattern| pattern.get_ref().as_str());
        let exclude = patterns(lines, folder);
        settings
            .exclude
            .push(exclude.map_err(|(place, cause)| at(written.exclude[place].span(), &cause))?);
        for path in written.library {
            let location = files::location(&folder.join(path.get_ref()));
            if Disk.kind(&location).is_none() {
                return Err(at(path.span(), "there is no such file or folder"));
            }
            settings.library.push(location);
        }
        settings.cache = written.cache.map(|path| folder.join(path));
        Ok(settings)
    }

    /// With the flags' values in the place of its own, and their lists added to its own.
    pub fn overridden(mut self, flags: &Self) -> Self {
        self.ocaml = flags.ocaml.or(self.ocaml);
        self.exclude.extend(flags.exclude.iter().cloned());
        self.library.extend(flags.library.iter().cloned());
        self.cache = flags.cache.clone().or(self.cache);
        self.fail_on = flags.fail_on.or(self.fail_on);
        self
    }

    /// Whether a pattern excludes a path that a search from `start` has come to. Patterns from a
    /// folder that does not hold the path are taken to begin at `start`.
    pub fn excludes(&self, path: &Path, kind: Kind, start: &Path) -> bool {
        let mut is_excluded = false;
        for patterns in &self.exclude {
            let Ok(below) = path.strip_prefix(patterns.path()).or(path.strip_prefix(start)) else {
                continue;
            };
            let verdict = patterns.matched(below, kind == Kind::Folder);
            is_excluded = verdict.is_ignore() || is_excluded && verdict.is_none();
        }
        is_excluded
    }
}

/// Lines as in a `.gitignore` in `folder`. The error has the place of the line, and a cause.
pub(super) fn patterns<'a>(
    lines: impl Iterator<Item = &'a str>,
    folder: &Path,
) -> Result<Gitignore, (usize, String)> {
    let mut builder = GitignoreBuilder::new(folder);
    for (place, line) in lines.enumerate() {
        // A shell completes a path with `./`, which git would take for part of a name.
        let line = line.strip_prefix("./").map_or(line.to_owned(), |rest| format!("/{rest}"));
        builder.add_line(None, &line).map_err(|error| (place, error.to_string()))?;
    }
    builder.build().map_err(|error| (0, error.to_string()))
}
