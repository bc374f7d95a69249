//! What each command does.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use clap::CommandFactory;

use super::arguments::{
    Command, CommandLine, CompareFormat, ExplainFormat, Format, Inference, Listing, Program,
    RulesFormat, SolveFormat,
};
use super::files::{self, Wanted};
use super::layout::{self, Layout};
use super::{Outcome, progress};
use crate::analysis::{Agreement, Comparison, Context, RuleNames, Unit, compare};
use crate::render;
use crate::sorting::Arrange;
use crate::source::unknown_name;
use crate::workers::Workers;
use crate::{Cost, FunctionReport, Language, Method, Options, Report, Source, Status};

pub(super) const PROGRAMS: &[Language] = &[Language::Psz, Language::Ocaml];
const ANY: &[Language] =
    &[Language::Psz, Language::Ocaml, Language::Recurrences, Language::Transitions];

pub(super) fn run(command: &Command) -> Outcome {
    let mut outcome = Outcome::default();
    match command {
        Command::Infer(inference) => outcome.infer(inference, false),
        Command::Check(inference) => outcome.infer(inference, true),
        Command::Hotspots { paths, all, review } => outcome.hotspots(paths, review, *all),
        Command::Diff { old, new, review } => outcome.diff(old, new, review),
        Command::Solve { paths, rules, search, listing, format } => {
            let mut sources =
                outcome.read(paths, &[Language::Recurrences, Language::Transitions], None);
            sources
                .extend(rules.iter().map(|rules| Source::new("-e", rules, Language::Recurrences)));
            let units = outcome.analyse(&sources, &search.options(None, None), false);
            let layout = Layout::new(&sources, *format, Listing { strict: true, ..*listing }, true);
            outcome.list(&units, &sources, layout, 0);
        }
        Command::Rules { file, program, search, format } => {
            let sources = outcome.read_one(file, ANY, program);
            for unit in outcome.analyse(&sources, &search.options(Some(program), None), false) {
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
            if let Some(source) = outcome.read_one(file, ANY, program).into_iter().next() {
                outcome.evaluate(
                    &source,
                    call.as_deref().unwrap_or(""),
                    &Options {
                        costs: program.costs(),
                        timeout: *timeout,
                        ocaml: program.ocaml,
                        ..Options::default()
                    },
                    *format,
                );
            }
        }
        Command::Compare { paths, program, search, format } => {
            let (sources, options) = (
                outcome.read(paths, PROGRAMS, program.language()),
                search.options(Some(program), None),
            );
            let sides = [
                outcome.analyse(&sources, &options, false),
                analysed(&sources, &Options { method: Method::Dynamic, ..options }, false),
            ];
            outcome.compare(&sides, *format);
        }
        Command::Explain { file, name, program, sampling, search, format } => {
            let (sources, options) = (
                outcome.read_one(file, ANY, program),
                Options {
                    function: Some(name.clone()),
                    ..search.options(Some(program), Some(sampling))
                },
            );
            let units = outcome.analyse(&sources, &options, true);
            if let Some(function) = functions(&units).last() {
                outcome.output = match format {
                    ExplainFormat::Text if sources[0].language == Language::Transitions => {
                        render::text::argument(function)
                    }
                    ExplainFormat::Text => render::explanation::explain(&units[0], 0, function),
                    ExplainFormat::Smtlib => render::smtlib::script(&units[0], function),
                };
                outcome.judge(function, false);
            }
        }
        Command::Report { paths, output, compare, strict, program, sampling, search } => {
            let (sources, options) = (
                outcome.read(paths, ANY, program.language()),
                search.options(Some(program), Some(sampling)),
            );
            for function in &outcome.report(&sources, &options, output, *compare) {
                outcome.judge(function, *strict);
            }
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut CommandLine::command(), "polysize", &mut script);
            outcome.output = String::from_utf8_lossy(&script).into_owned();
        }
    }
    outcome
}

fn analysed(sources: &[Source], options: &Options, record: bool) -> Vec<Unit> {
    previewed(sources, options, record, &|_| {})
}

fn previewed(
    sources: &[Source],
    options: &Options,
    record: bool,
    preview: &(dyn Fn(&Report) + Sync),
) -> Vec<Unit> {
    let workers = Workers::new(options.jobs);
    progress::showing(&workers.progress, || {
        Context { options, record, workers: &workers, preview }.units(sources)
    })
}

/// With each one's place among the inputs, in that order.
pub(super) fn reports(units: &[Unit]) -> Vec<(usize, &Report)> {
    let mut reports: Vec<_> = units
        .iter()
        .flat_map(|unit| unit.reports.iter().zip(&unit.sources))
        .filter(|(_, source)| !source.is_companion())
        .filter_map(|((place, report), _)| Some((*place, report.as_ref().ok()?)))
        .collect();
    reports.arrange_by_key(|(place, _)| *place);
    reports
}

pub(super) fn functions(units: &[Unit]) -> impl Iterator<Item = &FunctionReport> {
    reports(units).into_iter().flat_map(|(_, report)| &report.functions)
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
    pub(super) fn read(
        &mut self,
        paths: &[PathBuf],
        languages: &'static [Language],
        given: Option<Language>,
    ) -> Vec<Source> {
        let (sources, errors) = files::read_all(paths, Wanted { languages, given });
        for error in errors {
            self.refuse(error);
        }
        sources
    }

    fn read_one(
        &mut self,
        path: &Path,
        languages: &'static [Language],
        program: &Program,
    ) -> Vec<Source> {
        if path.is_dir() {
            self.refuse(format!("{}: this command reads one file, not a folder", path.display()));
            return Vec::new();
        }
        self.read(&[path.to_owned()], languages, program.language())
    }

    /// Analyses, and reports the sources that cannot be read and a `--function` that names nothing.
    pub(super) fn analyse(
        &mut self,
        sources: &[Source],
        options: &Options,
        record: bool,
    ) -> Vec<Unit> {
        self.refusing_errors(analysed(sources, options, record), options)
    }

    fn refusing_errors(&mut self, units: Vec<Unit>, options: &Options) -> Vec<Unit> {
        let mut errors: Vec<_> = units
            .iter()
            .flat_map(|unit| &unit.reports)
            .filter_map(|(place, report)| Some((place, report.as_ref().err()?)))
            .collect();
        errors.arrange_by_key(|(place, _)| **place);
        for (_, error) in errors {
            self.refuse(error);
        }
        if let Some(name) = options
            .function
            .as_ref()
            .filter(|_| !self.has_bad_input && functions(&units).next().is_none())
        {
            let kind = if options.declared_only {
                "function with a declared signature"
            } else {
                "function"
            };
            self.refuse(unknown_name(
                kind,
                name,
                units
                    .iter()
                    .flat_map(|unit| &unit.names)
                    .map(String::as_str)
                    .filter(|other| other != name),
            ));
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
        let sources = self.read(paths, PROGRAMS, program.language());
        let options = Options { declared_only, ..search.options(Some(program), Some(sampling)) };
        let layout = Layout::new(
            &sources,
            if *format == Format::Json { SolveFormat::Json } else { SolveFormat::Text },
            *listing,
            options.function.is_some(),
        );
        // Only OCaml files are done one by one, so any other would come out of its order.
        let is_streaming = AtomicBool::new(sources.iter().all(|it| it.language != Language::Psz));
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
        let units = self.refusing_errors(previewed(&sources, &options, false, &preview), &options);
        self.list(&units, &sources, layout, printed.into_inner());
        let is_long = sources.len() > 1
            || declared_only
            || sources.iter().any(|source| source.language == Language::Ocaml);
        if *format == Format::Text && is_long && !reports(&units).is_empty() {
            self.output += &render::text::summary(functions(&units));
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
            .filter(|(cost, _)| options.costs.contains(cost))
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
        let (is_empty, rows) =
            (files.is_empty(), files.into_iter().flat_map(|(_, rows)| rows).collect::<Vec<_>>());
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
        sources: &[Source],
        options: &Options,
        output: &Path,
        with_comparison: bool,
    ) -> Vec<FunctionReport> {
        if sources.iter().any(|source| {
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
        let units = self.analyse(sources, options, true);
        if reports(&units).is_empty() || self.has_bad_input && options.function.is_some() {
            return Vec::new();
        }
        // Recording takes time and samples of its own, so the comparison has its own runs.
        let programs: Vec<_> = sources
            .iter()
            .filter(|source| with_comparison && source.language != Language::Recurrences)
            .cloned()
            .collect();
        let sides = [Method::Static, Method::Dynamic]
            .map(|method| analysed(&programs, &Options { method, ..options.clone() }, false));
        let rows: Vec<_> = comparisons(&sides).into_iter().flat_map(|(_, rows)| rows).collect();
        if let Err(error) = files::write_whole(
            output,
            &render::html::page(&units, &options.costs, with_comparison.then_some(&rows)),
        ) {
            self.refuse(format!("{}: cannot write the report: {error}", output.display()));
        }
        functions(&units).cloned().collect()
    }
}
