//! The `diff` command.

use std::path::Path;
use std::sync::Arc;

use super::Outcome;
use super::arguments::{Review, ReviewFormat};
use super::commands::{PROGRAMS, reports, unknown_function};
use super::files::{self, Disk, Files};
use super::git::Revision;
use super::job::Job;
use super::sources::{Root, Wanted};
use crate::analysis::Goal;
use crate::render::{findings, sarif};
use crate::review::{Kind, Version, changes};
use crate::store::Store;
use crate::{Level, OcamlVersion};

/// Where the old version is.
pub(super) enum Old<'a> {
    Path(&'a Path),
    /// In git, at the new version's path.
    Since(&'a str),
}

/// One version, with the files that have no part in it.
#[derive(Default)]
struct Side {
    version: Version,
    /// Empty for a baseline.
    job: Job,
    /// The name of each file that could not be read, and the whole message.
    unreadable: Vec<(String, String)>,
    /// The names of all its functions, wanted or not.
    names: Vec<String>,
    is_baseline: bool,
}

impl Side {
    fn analyse(
        files: &dyn Files,
        root: &Root,
        review: &Review,
        goal: Goal,
        store: &Arc<Store>,
    ) -> Self {
        let wanted = Wanted { languages: PROGRAMS, given: review.program.language() };
        let (job, errors) =
            Job::gather(files, std::slice::from_ref(root), wanted, review.options());
        let job = Job { store: Some(store.clone()), goal, ..job };
        let mut unreadable: Vec<_> = errors
            .into_iter()
            .map(|(name, cause)| (name.clone(), format!("{name}: {cause}")))
            .collect();
        let units = job.run();
        let failures = units
            .iter()
            .flat_map(|unit| &unit.reports)
            .filter_map(|(_, report)| report.as_ref().err());
        unreadable.extend(failures.map(|error| (error.file.clone(), error.to_string())));
        let reports: Vec<_> = reports(&units).into_iter().map(|(_, report)| report).collect();
        let version = Version::of(&reports, &root.name);
        let names = units.iter().flat_map(|unit| unit.names.clone()).collect();
        Self { version, job, unreadable, names, is_baseline: false }
    }

    fn below<'n>(&self, name: &'n str) -> &'n Path {
        Path::new(name).strip_prefix(&self.version.root).unwrap_or(Path::new(name))
    }

    /// The names of the files that could not be read, or need another tool first.
    fn missing(&self) -> impl Iterator<Item = &String> {
        self.unreadable.iter().map(|(name, _)| name).chain(self.job.unread.values().flatten())
    }

    /// Whether this side has nothing to say of a file either. A baseline lists only what was read.
    fn lacks(&self, below: &Path) -> bool {
        if self.is_baseline {
            return !self.version.files.iter().any(|file| Path::new(&file.name).ends_with(below));
        }
        // The file may have been moved.
        self.missing().any(|name| self.below(name).file_name() == below.file_name())
    }
}

fn is_baseline(path: &Path) -> bool {
    let is_json = |extension: &std::ffi::OsStr| {
        ["json", "jsonl"].iter().any(|known| extension.eq_ignore_ascii_case(known))
    };
    !path.is_dir() && path.extension().is_some_and(is_json)
}

fn read_baseline(path: &Path, review: &Review) -> Result<Side, String> {
    let options = review.options();
    let text = files::read_text(path).map_err(|cause| (0, cause));
    let mut version =
        text.and_then(|text| Version::read(&text, &options.costs)).map_err(|(line, cause)| {
            format!(
                "{}{}: {cause}",
                path.display(),
                if line > 0 { format!(":{line}") } else { String::new() }
            )
        })?;
    for file in &mut version.files {
        file.functions
            .retain(|function| options.function.as_ref().is_none_or(|name| *name == function.name));
    }
    Ok(Side { version, is_baseline: true, ..Side::default() })
}

/// The standard library for both sides: the chosen one, or else the one that a baseline records.
fn common_version(
    mut chosen: Option<OcamlVersion>,
    baselines: &[(&Path, &Side)],
) -> Result<Option<OcamlVersion>, String> {
    chosen = chosen.or(baselines.iter().find_map(|(_, side)| side.version.ocaml()));
    for (path, side) in
        baselines.iter().filter(|(_, side)| !side.version.is_from_an_older_release())
    {
        let has_ocaml = side.version.files.iter().any(|file| !file.name.ends_with(".psz"));
        if let Some(chosen) =
            chosen.filter(|chosen| has_ocaml && side.version.ocaml() != Some(*chosen))
        {
            let recorded = side
                .version
                .ocaml()
                .map_or("no version of OCaml".into(), |own| format!("OCaml {own}"));
            return Err(format!(
                "{}: this baseline was written for {recorded}; write it again with --ocaml {chosen}",
                path.display()
            ));
        }
    }
    Ok(chosen)
}

/// Both sides, and the level at which a new finding fails.
fn sides(
    outcome: &mut Outcome,
    old: &Old,
    new: &Path,
    review: &Review,
) -> Result<(Side, Side, Option<Level>), String> {
    let flags = review.program.settings()?;
    let old_path = if let Old::Path(path) = old { path } else { new };
    let mut roots = [Root::new(old_path, &flags)?, Root::new(new, &flags)?];
    let stored = |path: &Path| is_baseline(path).then(|| read_baseline(path, review)).transpose();
    let old_stored = stored(old_path)?;
    let new_stored = stored(new)?;
    let baselines = [(old_path, &old_stored), (new, &new_stored)];
    let baselines: Vec<_> =
        baselines.iter().filter_map(|(path, side)| Some((*path, side.as_ref()?))).collect();
    let ocaml = common_version(roots[1].settings.ocaml.or(roots[0].settings.ocaml), &baselines)?;
    for root in &mut roots {
        root.settings.ocaml = ocaml;
        if root.name != Path::new("-") {
            std::fs::metadata(&root.name)
                .map_err(|error| format!("{}: {error}", root.name.display()))?;
        }
    }
    let [old_root, new_root] = &roots;
    // With a cache or without, what the sides share is analysed once.
    let cache = new_root.settings.cache.as_ref().or(old_root.settings.cache.as_ref());
    let store = outcome.open_cache(cache.map(AsRef::as_ref)).unwrap_or_default();
    let fail_on = review.fail_on().or(new_root.settings.fail_on);
    // A gate needs only findings, which cost far less than the lowest orders. But a baseline has
    // those orders, so the side that is compared with one needs them too.
    let is_about_findings = fail_on.is_some() && !review.strict && baselines.is_empty();
    let goal = if is_about_findings { Goal::Findings } else { Goal::Reports };
    let old_side = match (old, old_stored) {
        (Old::Since(_), Some(_)) => {
            return Err("--since takes the path of sources, not of a baseline".into());
        }
        (Old::Since(revision), None) => {
            let files = Revision::open(&old_root.location, revision, &old_root.settings.library);
            let mut side = Side::analyse(
                &files.map_err(|cause| format!("--since: {cause}"))?,
                old_root,
                review,
                goal,
                &store,
            );
            // The path may be new, or may have had no sources.
            side.unreadable.retain(|(name, _)| {
                Path::new(name) != old_root.name || !side.job.sources.is_empty()
            });
            side
        }
        (Old::Path(_), stored) => {
            stored.unwrap_or_else(|| Side::analyse(&Disk, old_root, review, goal, &store))
        }
    };
    let new_side =
        new_stored.unwrap_or_else(|| Side::analyse(&Disk, new_root, review, goal, &store));
    Ok((old_side, new_side, fail_on))
}

impl Outcome {
    pub(super) fn diff(&mut self, old: &Old, new: &Path, review: &Review) {
        let (before, after, fail_on) = match sides(self, old, new, review) {
            Ok(sides) => sides,
            Err(error) => return self.refuse(error),
        };
        self.name_unreadable(&before, &after, fail_on.is_some() || matches!(old, Old::Since(_)));
        let options = review.options();
        if after.version.functions().next().is_none() {
            if self.has_bad_input {
                return;
            } else if options.function.is_some() {
                return self.refuse(unknown_function(&options, after.names.iter()));
            }
        }
        let found = changes(&before.version, &after.version, &options.costs);
        if found.is_unpaired {
            self.diagnostics.push(
                "note: no function of the new side could be paired with one of the old side".into(),
            );
        }
        self.falls_short = found.all.iter().any(|change| {
            let fails_by_default = match fail_on {
                Some(least) => change.level() >= Some(least),
                None => change.kind == Kind::Grew,
            };
            fails_by_default || review.strict && change.kind != Kind::Fell
        });
        let sources = &after.job.sources;
        self.output = match review.format {
            ReviewFormat::Sarif => {
                let base = files::location(Path::new("."));
                sarif::Log { sources, base: &base }.of_changes(&found.all, fail_on.is_some())
            }
            ReviewFormat::Json => findings::changes_json(&found),
            ReviewFormat::Text => format!(
                "{}{}{}\n",
                findings::changes_text(&found, sources),
                findings::changes_counts(&found),
                after.job.unread_in_words()
            ),
        };
    }

    /// A gate judges the change, so for it only a file that the change has broken is an error.
    fn name_unreadable(&mut self, old: &Side, new: &Side, is_gate: bool) {
        let as_warning =
            |message: &str| format!("warning: {}", message.trim_start_matches("error: "));
        for (name, message) in &old.unreadable {
            let is_named_below =
                new.unreadable.iter().any(|(other, _)| new.below(other) == old.below(name));
            if !is_gate || old.version.files.is_empty() && old.job.sources.is_empty() {
                self.refuse(message);
            } else if !is_named_below {
                self.diagnostics.push(
                    as_warning(message)
                        + "\nnote: that is on the old side, so all in that file counts as new",
                );
            }
        }
        for (name, message) in &new.unreadable {
            if is_gate && old.lacks(new.below(name)) && !new.job.sources.is_empty() {
                self.diagnostics.push(
                    as_warning(message)
                        + "\nnote: that file is unreadable on both sides, and is not compared",
                );
            } else {
                self.refuse(message);
            }
        }
        for (tool, names) in new.job.unread.iter().filter(|(kind, _)| !kind.starts_with('.')) {
            for name in names {
                self.diagnostics
                    .push(format!("note: {name} is not compared, since it is not read ({tool})"));
            }
        }
    }
}
