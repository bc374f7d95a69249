//! The commands that review a project's costs: `hotspots` and `diff`.

use std::path::{Path, PathBuf};

use super::arguments::{Review, ReviewFormat};
use super::commands::{PROGRAMS, functions, reports};
use super::job::Job;
use super::sources::Wanted;
use super::{Outcome, files};
use crate::analysis::{FileOrders, Finding, Kind, Unit, changes, hotspots, orders_of, read_orders};
use crate::limits;
use crate::render::findings;
use crate::source::counted;
use crate::{Cost, FunctionReport, Options};

impl Review {
    fn options(&self) -> Options {
        let mut options = self.search.options(Some(&self.program), None);
        if options.costs.is_empty() {
            options.costs = vec![Cost::Steps, Cost::Stack];
        }
        options
    }
}

fn sarif(found: &[Finding]) -> String {
    findings::sarif(found, &std::env::current_dir().unwrap_or_default())
}

impl Outcome {
    fn project(&mut self, paths: &[PathBuf], review: &Review) -> Vec<Unit> {
        let roots = self.roots(paths, review.settings());
        let wanted = Wanted { languages: PROGRAMS, given: review.program.language() };
        let (job, errors) = Job::gather(&files::Disk, &roots, wanted, review.options());
        for (name, cause) in errors {
            self.refuse(format!("{name}: {cause}"));
        }
        self.analyse(&job)
    }

    pub(super) fn hotspots(&mut self, paths: &[PathBuf], review: &Review, shows_all: bool) {
        let (units, costs) = (self.project(paths, review), review.options().costs);
        let reports: Vec<_> = reports(&units).into_iter().map(|it| it.1).collect();
        let found = hotspots(&reports, &costs);
        self.falls_short = review.strict && !found.is_empty();
        match review.format {
            ReviewFormat::Sarif => self.output = sarif(&found),
            ReviewFormat::Json => {
                for mut report in reports.into_iter().cloned() {
                    let file = report.file.clone();
                    report.functions.retain(|own| {
                        found
                            .iter()
                            .any(|it| it.file == file && it.line == own.line && it.name == own.name)
                    });
                    let line = self.json(&report, false);
                    self.output += &line;
                }
            }
            ReviewFormat::Text if reports.is_empty() => {}
            ReviewFormat::Text => {
                let shown =
                    if shows_all { found.len() } else { found.len().min(limits::FIRST_HOTSPOTS) };
                let rest = if shown < found.len() {
                    format!(", {} not shown (--all)", found.len() - shown)
                } else {
                    String::new()
                };
                let is_open = |function: &&FunctionReport| {
                    costs.iter().any(|&cost| function.order(cost).is_none())
                };
                let (all, open) = (
                    counted(functions(&units).count(), "function"),
                    functions(&units).filter(is_open).count(),
                );
                self.output = format!(
                    "{}{}{rest} in {all}; {open} without a bound\n",
                    findings::text(&found[..shown]),
                    counted(found.len(), "hotspot")
                );
            }
        }
    }

    /// A stored baseline, or a fresh analysis.
    fn orders(&mut self, path: &Path, review: &Review) -> Vec<FileOrders> {
        if path.is_dir()
            || !path.extension().is_some_and(|it| {
                it.eq_ignore_ascii_case("json") || it.eq_ignore_ascii_case("jsonl")
            })
        {
            let units = self.project(&[path.to_owned()], review);
            return orders_of(&reports(&units).into_iter().map(|it| it.1).collect::<Vec<_>>());
        }
        let text = files::read_text(path).map_err(|cause| (0, cause));
        text.and_then(|text| read_orders(&text, &review.options().costs)).unwrap_or_else(
            |(line, cause)| {
                self.refuse(format!(
                    "{}{}: {cause}",
                    path.display(),
                    if line > 0 { format!(":{line}") } else { String::new() }
                ));
                Vec::new()
            },
        )
    }

    pub(super) fn diff(&mut self, old: &Path, new: &Path, review: &Review) {
        let (old, new) = (self.orders(old, review), self.orders(new, review));
        if self.has_bad_input {
            return;
        }
        let found = changes(&old, &new, &review.options().costs);
        let count = |kind: Kind| found.iter().filter(|it| it.kind == kind).count();
        self.falls_short =
            count(Kind::Grew) > 0 || review.strict && count(Kind::Lost) + count(Kind::Hotspot) > 0;
        self.output = match review.format {
            ReviewFormat::Sarif => sarif(&found),
            ReviewFormat::Json => findings::json(&found),
            ReviewFormat::Text if found.is_empty() => "no order has changed\n".into(),
            ReviewFormat::Text => {
                let (grew, new, lost) = (
                    counted(count(Kind::Grew), "order"),
                    counted(count(Kind::Hotspot), "new hotspot"),
                    counted(count(Kind::Lost), "bound"),
                );
                format!(
                    "{}{grew} grew, {} fell; {new}; {lost} lost\n",
                    findings::text(&found),
                    count(Kind::Fell)
                )
            }
        };
    }
}
