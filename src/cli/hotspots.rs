//! The `hotspots` command.

use std::path::{Path, PathBuf};

use super::Outcome;
use super::arguments::{Review, ReviewFormat};
use super::commands::{PROGRAMS, reports};
use super::files;
use super::job::Job;
use crate::analysis::Goal;
use crate::render::{findings, sarif};
use crate::review::{Hotspots, Version, hotspots};
use crate::source::counted;
use crate::{Level, Options, Report};

impl Outcome {
    pub(super) fn hotspots(
        &mut self,
        paths: &[PathBuf],
        review: &Review,
        shows_all: bool,
        confirm: bool,
    ) {
        let options = Options { confirm, ..review.options() };
        let job = self.read(paths, PROGRAMS, Some(&review.program), options);
        let job = Job { goal: Goal::Findings, ..job };
        self.replaying(&job, |outcome| outcome.print_hotspots(&job, review, shows_all));
    }

    fn print_hotspots(&mut self, job: &Job, review: &Review, shows_all: bool) {
        let units = self.analyse(job);
        let reports: Vec<_> = reports(&units).into_iter().map(|(_, report)| report).collect();
        let version = Version::of(&reports, Path::new(""));
        let found = hotspots(&version, &job.options.costs);
        let fails_on = if review.strict {
            Some(Level::Note)
        } else {
            review.fail_on().or(job.settings.fail_on)
        };
        self.falls_short = fails_on
            .is_some_and(|least| found.listed.iter().any(|hotspot| hotspot.finding.level >= least));
        self.report_faults(reports.iter().copied());
        match review.format {
            ReviewFormat::Sarif => {
                let log =
                    sarif::Log { sources: &job.sources, base: &files::location(Path::new(".")) };
                self.output = log.of_hotspots(&found.listed);
            }
            ReviewFormat::Json => {
                for report in reports {
                    let line = self.json(&only_listed(report, &found), false);
                    self.output += &line;
                }
            }
            ReviewFormat::Text if reports.is_empty() && self.has_bad_input => {}
            ReviewFormat::Text => {
                // What fails the run is always shown.
                let least =
                    if shows_all { Level::Note } else { fails_on.unwrap_or(Level::Warning) };
                let costs = &job.options.costs;
                let open = version
                    .functions()
                    .filter(|function| !costs.iter().all(|&cost| function.is_bounded(cost)));
                self.output = format!(
                    "{}{} in {}; {} without a bound{}\n",
                    findings::text(&found, least, &job.sources),
                    findings::counts(&found, least),
                    counted(version.functions().count(), "function"),
                    open.count(),
                    job.unread_in_words()
                );
            }
        }
    }

    /// A run that exceeds a proved bound shows that polysize has made a false claim.
    pub(super) fn report_faults<'r>(&mut self, reports: impl Iterator<Item = &'r Report>) {
        for report in reports {
            for function in &report.functions {
                let Some(fault) = &function.detail.fault else { continue };
                self.falls_short = true;
                self.diagnostics.push(format!(
                    "error: {}:{}: FAULT IN POLYSIZE: a run of `{}` exceeds a proved bound\n  {fault}\n  \
                     Do not rely on this function's bounds, and please report this.",
                    report.file, function.line, function.name
                ));
            }
        }
    }
}

/// The report with just the listed functions and findings.
fn only_listed(report: &Report, found: &Hotspots) -> Report {
    let here: Vec<_> =
        found.listed.iter().filter(|hotspot| hotspot.function.file == report.file).collect();
    let mut report = report.clone();
    report.functions.retain_mut(|function| {
        let own = here.iter().filter(|hotspot| {
            hotspot.function.line == function.line && hotspot.function.name == function.name
        });
        function.findings = own.map(|hotspot| hotspot.finding.clone()).collect();
        !function.findings.is_empty()
    });
    report
}
