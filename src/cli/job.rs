//! What a command has read, and the one place where it is handed to the analysis.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::files::Files;
use super::progress;
use super::settings::Settings;
use super::sources::{Gathered, Root, Wanted, gather};
use crate::analysis::{Context, Goal, Unit};
use crate::store::Store;
use crate::syntax::ocaml::Memory;
use crate::workers::{Cancellation, Workers};
use crate::{Options, Report, Source};

#[derive(Clone, Default)]
pub(super) struct Job {
    /// Each one's role says whether it is reported.
    pub sources: Vec<Source>,
    pub options: Options,
    pub settings: Settings,
    /// The names of the sources that need another tool first, by their kind.
    pub unread: BTreeMap<String, Vec<String>>,
    /// Keep samples, candidates and obligations.
    pub record: bool,
    pub store: Option<Arc<Store>>,
    pub memory: Option<Arc<Memory>>,
    pub cancellation: Cancellation,
    pub goal: Goal,
}

impl Job {
    /// Reads the sources below the roots. Also gives each file or folder that cannot be read, with
    /// the cause. A setting that holds for a whole run comes from the first root that has it.
    pub fn gather(
        files: &dyn Files,
        roots: &[Root],
        wanted: Wanted,
        options: Options,
    ) -> (Self, Vec<(String, String)>) {
        let Gathered { sources, errors, unread } = gather(files, roots, wanted);
        let settings =
            roots.iter().rfold(Settings::default(), |later, root| later.overridden(&root.settings));
        let options = Options { ocaml: settings.ocaml, ..options };
        (Self { sources, options, settings, unread, ..Self::default() }, errors)
    }

    pub fn run(&self) -> Vec<Unit> {
        self.run_showing(&|_| {})
    }

    /// `preview` is shown each report on an OCaml file as soon as it is done.
    pub fn run_showing(&self, preview: &(dyn Fn(&Report) + Sync)) -> Vec<Unit> {
        let workers = Workers::new(self.options.jobs).obeying(self.cancellation.clone());
        let is_reported = |name: &str| {
            self.sources.iter().any(|source| source.name == name && !source.is_companion())
        };
        let preview = |report: &Report| {
            if is_reported(&report.file) {
                preview(report);
            }
        };
        let context = Context {
            options: &self.options,
            goal: self.goal,
            record: self.record,
            workers: &workers,
            store: self.store.as_deref(),
            memory: self.memory.as_deref(),
            preview: &preview,
        };
        progress::showing(&workers.progress, || context.units(&self.sources))
    }

    /// The end of a last line: "; not read: 2 .mll, 1 cppo".
    pub fn unread_in_words(&self) -> String {
        let counts: Vec<_> =
            self.unread.iter().map(|(kind, names)| format!("{} {kind}", names.len())).collect();
        if counts.is_empty() { String::new() } else { format!("; not read: {}", counts.join(", ")) }
    }
}
