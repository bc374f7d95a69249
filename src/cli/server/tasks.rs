//! The work that the server does off its main thread. Each task takes a job with its own copy of
//! the sources, so that an edit can go ahead while it runs.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{Diagnostic, DiagnosticSeverity, Position, Uri};

use super::answers::{self, Analysed};
use super::positions::{offset_of, range_of};
use crate::analysis::Goal;
use crate::cli::commands::reports;
use crate::cli::job::Job;
use crate::review::{Version, hotspots};
use crate::source::{Error, Language, Role, Source, Span};
use crate::syntax::ocaml;
use crate::syntax::words::words;
use crate::{Report, modules};

/// The editor's spelling of each open file, by location.
pub(super) type Uris = BTreeMap<PathBuf, Uri>;

/// Analyses the first source of a job, and the others as far as it uses them.
pub(super) fn analyse_document(job: &Job, uris: &Uris) -> Analysed {
    let own = job.sources[0].clone();
    let (report, diagnostics) = match report_on(job, 0) {
        Some(Ok(report)) => {
            let diagnostics = diagnose(&[&report], job, uris).into_values().flatten().collect();
            (Some(report), diagnostics)
        }
        Some(Err(error)) => (None, of_error(&error, &own).into_iter().collect()),
        None => (None, Vec::new()),
    };
    Analysed::new(own, report, diagnostics, &job.options.costs)
}

/// The diagnostics of each file in a project that has any.
pub(super) fn analyse_project(job: &Job, uris: &Uris) -> BTreeMap<PathBuf, Vec<Diagnostic>> {
    let units = Job { goal: Goal::Findings, ..job.clone() }.run();
    diagnose(&reports(&units).into_iter().map(|(_, report)| report).collect::<Vec<_>>(), job, uris)
}

/// The hover for the function that the name at a byte of the job's first source stands for.
pub(super) fn hover_over_use(job: &Job, offset: usize) -> Option<String> {
    let mut job = job.clone();
    let (file, name, start) = if job.sources[0].language == Language::Psz {
        let mut words = words(&job.sources[0].text).into_iter();
        let word = words
            .find(|word| word.is_lower() && (word.span.start..=word.span.end).contains(&offset))?;
        (0, word.text.to_owned(), None)
    } else {
        let used = modules::definition_at(only(&job, 0).sources, job.options.ocaml, 0, offset)?;
        (used.file, used.name, Some(used.span.start))
    };
    job.options.function = Some(name);
    let report = report_on(&job, file)?.ok();
    let analysed =
        Analysed::new(job.sources.swap_remove(file), report, Vec::new(), &job.options.costs);
    analysed.hover(|function| start.is_none_or(|start| function.detail.span.start == start))
}

/// The job with just one source reported.
fn only(job: &Job, file: usize) -> Job {
    let mut job = job.clone();
    for (place, source) in job.sources.iter_mut().enumerate() {
        source.role =
            if place == file { Role::Reported } else { source.role.max(Role::Unreported) };
    }
    job
}

fn report_on(job: &Job, file: usize) -> Option<Result<Report, Error>> {
    let mut reports = only(job, file).run().into_iter().flat_map(|unit| unit.reports);
    reports.find(|(place, _)| *place == file).map(|(_, report)| report)
}

fn diagnose(reports: &[&Report], job: &Job, uris: &Uris) -> BTreeMap<PathBuf, Vec<Diagnostic>> {
    let source_of = |name: &str| job.sources.iter().find(|source| source.name == name);
    let mut diagnostics: BTreeMap<PathBuf, Vec<Diagnostic>> = BTreeMap::new();
    let version = Version::of(reports, "".as_ref());
    for hotspot in hotspots(&version, &job.options.costs).listed {
        // What a function inherits from another of the project's files is shown there.
        let is_shown_there =
            |name: &str| source_of(name).is_some_and(|source| source.role == Role::Reported);
        let is_elsewhere = !hotspot.is_own()
            && hotspot.finding.causes.iter().all(|cause| is_shown_there(&cause.file));
        if let Some(own) = source_of(&hotspot.function.file).filter(|_| !is_elsewhere) {
            let diagnostic = answers::of_hotspot(&hotspot, own, &job.sources, uris);
            diagnostics.entry(own.location.clone()).or_default().push(diagnostic);
        }
    }
    for report in reports {
        let Some(own) = source_of(&report.file) else { continue };
        for error in
            report.functions.iter().filter_map(|function| answers::of_signature(function, own))
        {
            diagnostics.entry(own.location.clone()).or_default().push(error);
        }
    }
    diagnostics
}

/// OCaml's syntax is another server's concern. An error in a signature, or in `.psz`, is this one's.
fn of_error(error: &Error, source: &Source) -> Option<Diagnostic> {
    if source.language == Language::Ocaml && ocaml::read(source).is_err() {
        return None;
    }
    let line_start = offset_of(source, Position::new(error.line as u32 - 1, 0));
    let line = source.line_text(error.line);
    let start = line_start
        + line.char_indices().nth(error.column - 1).map_or(line.len(), |(offset, _)| offset);
    let range = range_of(source, Span { start, end: line_start + line.len() });
    Some(answers::diagnostic(range, DiagnosticSeverity::ERROR, error.message.clone()))
}
