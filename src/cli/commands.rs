//! What each command does.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use clap::CommandFactory;

use super::arguments::{
    Command, CommandLine, CompareFormat, ExplainFormat, Format, Inference, Listing, Program,
    REVIEWED_COSTS, RulesFormat, SolveFormat,
};
use super::diff::Old;
use super::files::{self, Disk};
use super::job::Job;
use super::layout::{self, Layout};
use super::settings::Settings;
use super::sources::{Root, Wanted};
use super::{Outcome, progress};
use crate::analysis::{Agreement, Comparison, Goal, RuleNames, Unit, compare};
use crate::render;
use crate::review::{Version, hotspots};
use crate::source::unknown_name;
use crate::{Cost, FunctionReport, Language, Method, Options, Report, Source, Status};

pub(super) const PROGRAMS: &[Language] = &[Language::Psz, Language::Ocaml];
const SYSTEMS: &[Language] = &[Language::Recurrences, Language::Transitions];
const ANY: &[Language] =
    &[Language::Psz, Language::Ocaml, Language::Recurrences, Language::Transitions];

pub(super) fn run(command: &Command) -> Outcome {
    let mut outcome = Outcome::default();
    match command {
        Command::Infer(inference) => outcome.infer(inference, false),
        Command::Check(inference) => outcome.infer(inference, true),
        Command::Hotspots { paths, all, confirm, review } => {
            outcome.hotspots(paths, review, *all, *confirm)
        }
        Command::Diff { old, new, since, review } => {
            let [first, second] = [old, new].map(|path| path.as_deref().unwrap_or(Path::new(".")));
            match since {
                Some(revision) => outcome.diff(&Old::Since(revision), first, review),
                None => outcome.diff(&Old::Path(first), second, review),
            }
        }
        Command::Solve { paths, rules, search, listing, format } => {
            let mut job = outcome.read(paths, SYSTEMS, None, search.options(None, None));
            let typed = rules.iter().map(|rules| Source::new("-e", rules, Language::Recurrences));
            job.sources.extend(typed);
            let units = outcome.analyse(&job);
            let layout =
                Layout::new(&job.sources, *format, Listing { strict: true, ..*listing }, true);
            outcome.list(&units, &job.sources, layout, 0);
        }
        Command::Rules { file, program, search, format } => {
            let job = outcome.read_one(file, program, search.options(Some(program), None));
            for unit in outcome.analyse(&Job { goal: Goal::Rules, ..job }) {
                let names = RuleNames::new(
                    &unit,
                    &functions(std::slice::from_ref(&unit)).collect::<Vec<_>>(),
                    false,
                );
                outcome.output = match format {
                    _ if outcome.has_bad_input => String::new(),
                    RulesFormat::Text => render::rules::text(&unit, &names),
                    RulesFormat::Dot => render::rules::dot(&unit, &names),
                };
            }
        }
        Command::Eval { file, call, program, timeout, format } => {
            let options =
                Options { costs: program.costs(), timeout: *timeout, ..Options::default() };
            let job = outcome.read_one(file, program, options);
            if let Some(source) = job.sources.first() {
                outcome.evaluate(source, call.as_deref().unwrap_or(""), &job.options, *format);
            }
        }
        Command::Compare { paths, program, search, format } => {
            let mut job =
                outcome.read(paths, PROGRAMS, Some(program), search.options(Some(program), None));
            let fixed = outcome.analyse(&job);
            job.options.method = Method::Dynamic;
            outcome.compare(&[fixed, job.run()], *format);
        }
        Command::Explain { file, name, program, sampling, search, format } => {
            let options = Options {
                function: Some(name.clone()),
                ..search.options(Some(program), Some(sampling))
            };
            let job = Job { record: true, ..outcome.read_one(file, program, options) };
            let units = outcome.analyse(&job);
            if let Some(function) = functions(&units).last() {
                outcome.output = match format {
                    ExplainFormat::Text if job.sources[0].language == Language::Transitions => {
                        render::text::argument(function)
                    }
                    ExplainFormat::Text => render::explanation::explain(&units[0], 0, function),
                    ExplainFormat::Smtlib => render::smtlib::script(&units[0], function),
                };
                outcome.judge(function, false);
            }
        }
        Command::Report { paths, output, compare, confirm, strict, program, sampling, search } => {
            let options =
                Options { confirm: *confirm, ..search.options(Some(program), Some(sampling)) };
            let job = Job { record: true, ..outcome.read(paths, ANY, Some(program), options) };
            for function in &outcome.report(job, output, *compare) {
                outcome.judge(function, *strict);
            }
        }
        Command::Lsp { program, search, stdio: _ } => outcome.serve(program, search),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut CommandLine::command(), "polysize", &mut script);
            outcome.output = String::from_utf8_lossy(&script).into_owned();
        }
    }
    outcome
}

/// The reports that could be made, each with its place among the inputs, in that order.
pub(super) fn reports(units: &[Unit]) -> Vec<(usize, &Report)> {
    let mut reports: Vec<_> = units
        .iter()
        .flat_map(|unit| unit.reports.iter().zip(&unit.sources))
        .filter(|(_, source)| !source.is_companion())
        .filter_map(|((place, report), _)| Some((*place, report.as_ref().ok()?)))
        .collect();
    reports.sort_by_key(|(place, _)| *place);
    reports
}

pub(super) fn functions(units: &[Unit]) -> impl Iterator<Item = &FunctionReport> {
    reports(units).into_iter().flat_map(|(_, report)| &report.functions)
}

/// The message for a `--function` that names none of these.
pub(super) fn unknown_function<'a>(
    options: &Options,
    names: impl Iterator<Item = &'a String>,
) -> String {
    let name = options.function.as_deref().unwrap_or("");
    let kind =
        if options.declared_only { "function with a declared signature" } else { "function" };
    unknown_name(kind, name, names.map(String::as_str).filter(|other| *other != name))
}

/// For each file, its name and its functions' results by both methods.
fn comparisons([fixed, dynamic]: &[Vec<Unit>; 2]) -> Vec<(&str, Vec<Comparison<'_>>)> {
    reports(fixed)
        .into_iter()
        .zip(reports(dynamic))
        .map(|((_, fixed), (_, dynamic))| (fixed.file.as_str(), compare(fixed, dynamic)))
        .collect()
}

impl Outcome {
    /// Reads the paths, and reports those that cannot be read.
    pub(super) fn read(
        &mut self,
        paths: &[PathBuf],
        languages: &'static [Language],
        program: Option<&Program>,
        options: Options,
    ) -> Job {
        let flags = program.map_or(Ok(Settings::default()), Program::settings);
        let wanted = Wanted { languages, given: program.and_then(Program::language) };
        let roots = self.roots(paths, flags);
        let (job, errors) = Job::gather(&Disk, &roots, wanted, options);
        for (name, cause) in errors {
            self.refuse(format!("{name}: {cause}"));
        }
        Job { store: self.open_cache(job.settings.cache.as_deref()), ..job }
    }

    /// Each path with its settings. There is none if some settings are wrong, or contradict others.
    fn roots(&mut self, paths: &[PathBuf], flags: Result<Settings, String>) -> Vec<Root> {
        let roots = flags.and_then(|flags| {
            let roots = paths.iter().map(|path| Root::new(path, &flags)).collect::<Result<Vec<_>, _>>()?;
            let mut versions = roots.iter().filter_map(|root| Some((root.settings.ocaml?, &root.name)));
            let first = versions.next();
            match first.zip(versions.find(|(version, _)| first.is_some_and(|first| first.0 != *version))) {
                Some(((_, one), (_, other))) => Err(format!(
                    "the settings of {} and {} name different versions of OCaml; choose one with --ocaml",
                    one.display(),
                    other.display()
                )),
                None => Ok(roots),
            }
        });
        roots.map_err(|error| self.refuse(error)).unwrap_or_default()
    }

    fn read_one(&mut self, path: &Path, program: &Program, options: Options) -> Job {
        if path.is_dir() {
            self.refuse(format!("{}: this command reads one file, not a folder", path.display()));
            return Job::default();
        }
        self.read(&[path.to_owned()], ANY, Some(program), options)
    }

    /// Analyses, and reports the sources that cannot be read and a `--function` that names nothing.
    pub(super) fn analyse(&mut self, job: &Job) -> Vec<Unit> {
        self.refusing_errors(job.run(), &job.options)
    }

    fn refusing_errors(&mut self, units: Vec<Unit>, options: &Options) -> Vec<Unit> {
        let mut errors: Vec<_> = units
            .iter()
            .flat_map(|unit| &unit.reports)
            .filter_map(|(place, report)| Some((place, report.as_ref().err()?)))
            .collect();
        errors.sort_by_key(|(place, _)| **place);
        for (_, error) in errors {
            self.refuse(error);
        }
        if options.function.is_some() && !self.has_bad_input && functions(&units).next().is_none() {
            self.refuse(unknown_function(options, units.iter().flat_map(|unit| &unit.names)));
        }
        units
    }

    fn judge(&mut self, function: &FunctionReport, strict: bool) {
        let is_open =
            matches!(function.status, Status::Unknown | Status::Unsupported | Status::Rejected);
        let leaves_work_out =
            !function.unseen.is_empty() && function.detail.declared_costs.contains(&Cost::Steps);
        if strict && leaves_work_out {
            self.diagnostics.push(format!(
                "error: the bound on the steps of `{}`, declared at line {}, leaves out {}",
                function.name,
                function.line,
                function.unseen.join(", ")
            ));
        }
        self.falls_short |= is_open
            && (strict && !function.detail.is_excused || function.detail.is_declared)
            || strict && leaves_work_out;
    }

    fn infer(&mut self, inference: &Inference, declared_only: bool) {
        let Inference { paths, program, sampling, search, listing, format } = inference;
        let options = Options { declared_only, ..search.options(Some(program), Some(sampling)) };
        let job = self.read(paths, PROGRAMS, Some(program), options);
        // Output with `--stats` has times in it, so it is never replayed from the cache.
        if listing.stats {
            self.print_inferred(&job, *listing, *format);
        } else {
            self.replaying(&job, |outcome| outcome.print_inferred(&job, *listing, *format));
        }
    }

    fn print_inferred(&mut self, job: &Job, listing: Listing, format: Format) {
        let Job { sources, options, .. } = job;
        let layout = Layout::new(
            sources,
            if format == Format::Json { SolveFormat::Json } else { SolveFormat::Text },
            listing,
            options.function.is_some(),
        );
        // Only OCaml files are done one by one, so any other would come out of its order. A cache
        // needs the whole output.
        let is_streaming = AtomicBool::new(
            job.store.is_none() && sources.iter().all(|source| source.language != Language::Psz),
        );
        let printed = AtomicUsize::new(0);
        let preview = |report: &Report| {
            if is_streaming.load(Ordering::Relaxed) {
                match layout.text(report, Language::Ocaml).map(|text| progress::print(&text)) {
                    Ok(Ok(())) => _ = printed.fetch_add(1, Ordering::Relaxed),
                    // The rest is written at the end, where a failure is reported.
                    _ => is_streaming.store(false, Ordering::Relaxed),
                }
            }
        };
        let units = self.refusing_errors(job.run_showing(&preview), options);
        self.list(&units, sources, layout, printed.into_inner());
        let is_long = sources.len() > 1
            || options.declared_only
            || sources.iter().any(|source| source.language == Language::Ocaml);
        if format == Format::Text
            && (is_long && !reports(&units).is_empty() || !job.unread.is_empty())
        {
            let summary = render::text::summary(functions(&units));
            self.output += &format!("{}{}\n", summary.trim_end(), job.unread_in_words());
        }
    }

    /// Leaves out the first so many reports, which have been `printed`.
    fn list(&mut self, units: &[Unit], sources: &[Source], layout: Layout, printed: usize) {
        for (number, (place, report)) in reports(units).into_iter().enumerate() {
            if number >= printed {
                match layout.text(report, sources[place].language) {
                    Ok(text) => self.output += &text,
                    Err(error) => self.refuse(error),
                }
            }
            for function in &report.functions {
                self.judge(function, layout.listing.strict);
            }
        }
        if !self.has_bad_input && functions(units).next().is_none() {
            self.diagnostics.push("note: there is no function to report on".into());
        }
    }

    pub(super) fn json(&mut self, report: &Report, with_statistics: bool) -> String {
        layout::json(report, with_statistics)
            .map_err(|error| self.refuse(error))
            .unwrap_or_default()
    }

    fn evaluate(&mut self, source: &Source, call: &str, options: &Options, format: Format) {
        let evaluation = match crate::evaluate(source, call, options) {
            Ok(evaluation) => evaluation,
            Err(error) => return self.refuse(error),
        };
        let costs = evaluation
            .costs
            .iter()
            .filter(|(cost, _)| {
                options.costs.contains(cost) || source.language == Language::Transitions
            })
            .map(|(cost, amount)| (cost.name(), amount.to_string()));
        if format == Format::Json {
            let costs: std::collections::BTreeMap<_, _> = costs.collect();
            self.output = format!(
                "{}\n",
                serde_json::json!({ "schema": 1, "values": evaluation.values, "costs": costs, "reason": evaluation.failure })
            );
        } else if !evaluation.values.is_empty() {
            self.output = costs
                .fold(evaluation.values.join(" | ") + "\n", |text, (name, amount)| {
                    format!("{text}{name} = {amount}\n")
                });
        }
        self.falls_short = evaluation.failure.is_some();
        self.diagnostics.extend(evaluation.failure);
    }

    fn compare(&mut self, sides: &[Vec<Unit>; 2], format: CompareFormat) {
        let files = comparisons(sides);
        if matches!(format, CompareFormat::Json) {
            self.output
                .extend(files.iter().map(|(file, rows)| render::comparison::json(file, rows)));
        }
        let is_empty = files.is_empty();
        let rows = files.into_iter().flat_map(|(_, rows)| rows).collect::<Vec<_>>();
        self.falls_short = rows.iter().any(|row| row.agreement == Agreement::Differ);
        match format {
            CompareFormat::Text if !is_empty => self.output = render::comparison::text(&rows),
            CompareFormat::Csv => {
                self.output = render::comparison::csv(&rows)
                    .map_err(|error| self.refuse(error))
                    .unwrap_or_default()
            }
            _ => {}
        }
    }

    /// Writes the page, unless there is nothing to put on it, and gives the functions that it shows.
    fn report(
        &mut self,
        mut job: Job,
        output: &Path,
        with_comparison: bool,
    ) -> Vec<FunctionReport> {
        if job.sources.iter().any(|source| {
            output.canonicalize().is_ok_and(|path| {
                Path::new(&source.name).canonicalize().is_ok_and(|own| own == path)
            })
        }) {
            self.refuse(format!(
                "{}: the report would overwrite one of its inputs",
                output.display()
            ));
            return Vec::new();
        }
        let units = self.analyse(&job);
        if reports(&units).is_empty() || self.has_bad_input && job.options.function.is_some() {
            return Vec::new();
        }
        // Recording takes time and samples of its own, so the comparison has its own runs.
        job.record = false;
        // The page opens with the warnings on OCaml code, even if it shows no cost.
        let mut reviewed = job.clone();
        let mut timed = Vec::new();
        if job.options.costs.is_empty() {
            reviewed
                .sources
                .retain(|source| source.language == Language::Ocaml || source.is_companion());
            reviewed.options = Options {
                costs: REVIEWED_COSTS.to_vec(),
                method: Method::Static,
                ..reviewed.options
            };
            reviewed.goal = Goal::Findings;
            timed = reviewed.run();
        }
        let costed = reports(if job.options.costs.is_empty() { &timed } else { &units });
        self.report_faults(costed.iter().map(|(_, report)| *report));
        let version = Version::of(
            &costed.iter().map(|(_, report)| *report).collect::<Vec<_>>(),
            Path::new(""),
        );
        let found = hotspots(&version, &reviewed.options.costs);
        job.sources.retain(|source| with_comparison && source.language != Language::Recurrences);
        let sides = [Method::Static, Method::Dynamic].map(|method| {
            job.options.method = method;
            job.run()
        });
        let rows: Vec<_> = comparisons(&sides).into_iter().flat_map(|(_, rows)| rows).collect();
        if let Err(error) = files::write_whole(
            output,
            render::html::page(&units, &found.listed, with_comparison.then_some(&rows)),
        ) {
            self.refuse(format!("{}: cannot write the report: {error}", output.display()));
        }
        functions(&units).cloned().collect()
    }
}
