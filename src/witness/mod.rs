//! Confirms a warning by running its function on inputs of growing size.
//!
//! A warning is an upper bound, so the code need not be that slow. For
//!
//! ```text
//! let distinct l = List.fold_left (fun seen x -> if List.mem x seen then seen else x :: seen) [] l
//! ```
//!
//! `search` finds that rising elements make the steps on the warning's line grow with the square of
//! the length, and counts them at three sizes. `source` writes the call as OCaml. Every run is also
//! held to the function's proved bounds, which it must never exceed.

mod search;
mod source;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::core::Program;
use crate::finding::{Finding, Level, Witness};
use crate::formula::Formula;
use crate::interpreter::{Bench, Catalogue, Ending, Trial, Watch};
use crate::measure::Cost;
use crate::relative::QuantityKind;
use crate::report::{CostBound, FunctionReport, Report};
use crate::rule::Rule;
use crate::source::{Error, Source, Span};
use crate::syntax::tree::{DefinitionId, Dialect};
use crate::workers::Workers;
use search::Search;

/// Looks for a witness to each warning on steps. There is a report or an error for each given source.
pub(crate) fn confirm(
    program: &Program,
    sources: &[Source],
    reports: &mut [(usize, Result<Report, Error>)],
    workers: &Workers,
) {
    let confirmer = Confirmer {
        program,
        sources,
        given_files: reports.len(),
        catalogue: Catalogue::new(program),
    };
    let reported = program.definitions.iter().enumerate().filter(|(_, own)| own.header.reported);
    let definitions: FxHashMap<_, _> = reported
        .map(|(id, own)| ((own.header.file, own.header.span.start, own.header.name.as_str()), id))
        .collect();
    let mut functions = Vec::new();
    for (file, report) in reports.iter_mut().filter(|(file, _)| !sources[*file].is_companion()) {
        for function in report.iter_mut().flat_map(|report| &mut report.functions) {
            let key = (*file, function.detail.span.start, function.name.as_str());
            functions.extend(definitions.get(&key).copied().map(|id| (id, function)));
        }
    }
    let mut warnings = Vec::new();
    for (place, (_, function)) in functions.iter().enumerate() {
        let own = function.findings.iter().enumerate();
        let timed =
            own.filter(|(_, own)| own.level == Level::Warning && own.measure == Cost::Steps);
        warnings.extend(timed.map(|(number, _)| (place, number)));
    }
    // A warning that is only inherited is shown under its callee's, which is run instead.
    let finding = |&(place, number): &(usize, usize)| &functions[place].1.findings[number];
    let own = warnings.iter().map(finding).filter(|finding| finding.inherited_from.is_none());
    let lines: FxHashSet<_> = own.map(|finding| (&finding.file, finding.line)).collect();
    warnings.retain(|warning| {
        let finding = finding(warning);
        finding.inherited_from.is_none() || !lines.contains(&(&finding.file, finding.line))
    });
    let verdicts = workers.map(&warnings, 2, |warning| {
        let (id, function) = &functions[warning.0];
        let mut fault = None;
        (confirmer.witness(*id, function, finding(warning), &mut fault), fault)
    });
    for ((place, number), (witness, fault)) in warnings.into_iter().zip(verdicts) {
        let function = &mut functions[place].1;
        function.findings[number].was_run = true;
        function.findings[number].witness = witness;
        function.detail.fault = function.detail.fault.take().or(fault);
    }
}

struct Confirmer<'p> {
    program: &'p Program,
    sources: &'p [Source],
    /// The sources from this number on are the library's.
    given_files: usize,
    catalogue: Catalogue<'p>,
}

impl Confirmer<'_> {
    /// `fault` gets the first run that exceeds a bound.
    fn witness(
        &self,
        id: DefinitionId,
        report: &FunctionReport,
        finding: &Finding,
        fault: &mut Option<String>,
    ) -> Option<Witness> {
        let measures = report.variables.iter().map(|own| (own.of.clone(), own.measure)).collect();
        let watch = self.watch(finding)?;
        let mut bench =
            Bench::new(self.program, &self.catalogue, self.given_files, id, watch, measures);
        let mut run = |plan: &_, size, work| {
            let trial = bench.run(plan, size, work);
            if fault.is_none()
                && let Some(excess) = excess(report, &trial)
            {
                let call = self.call(id, &trial).map(|call| format!(" in ({call}) {size}"));
                *fault = Some(excess + &call.unwrap_or_default());
            }
            trial
        };
        let runs = Search::new(&mut run, finding.rule == Rule::Exponential).witness()?;
        let steps: Vec<_> = runs.iter().map(|(size, trial)| (*size, trial.steps)).collect();
        let (_, last) = runs.last()?;
        let most = |(size, trial): &(u64, Trial)| {
            let closed =
                report.costs.iter().filter(|own| own.measure == Cost::Steps && own.upper.is_some());
            let amounts = closed.filter_map(|bound| Some(allowed(report, bound, trial)?.1));
            Some((*size, amounts.reduce(f64::min)?))
        };
        Some(Witness {
            bound: runs.iter().filter_map(most).collect(),
            degree: (100.0 * search::slope(*steps.first()?, *steps.last()?)).round() / 100.0,
            steps,
            ocaml: self.call(id, last),
            stand_ins: last.stand_ins.iter().map(ToString::to_string).collect(),
        })
    }

    fn call(&self, id: DefinitionId, trial: &Trial) -> Option<String> {
        let source = &self.sources[self.program.definitions[id].header.file];
        source::call(self.program, source, id, &trial.arguments)
            .filter(|_| trial.is_faithful && self.program.dialect == Dialect::Ocaml)
    }

    /// The line that a finding stands at.
    fn watch(&self, finding: &Finding) -> Option<Watch> {
        let file = self.sources.iter().position(|source| source.name == finding.file)?;
        let mut lines = self.sources[file].text.split_inclusive('\n');
        let start = lines.by_ref().take(finding.line.checked_sub(1)?).map(str::len).sum();
        Some(Watch { file, lines: Span { start, end: start + lines.next()?.len() } })
    }
}

/// The formula of a bound, and what it allows a run; `None` if it says nothing of that run. The
/// quantities of a relative bound are taken to be as large as all the run's input, if they describe input.
fn allowed<'b>(
    report: &FunctionReport,
    bound: &'b CostBound,
    trial: &Trial,
) -> Option<(&'b Formula, f64)> {
    let sizes = trial.sizes.as_ref().filter(|_| trial.ending == Ending::Returned)?;
    let names = report.variables.iter().map(|variable| variable.name.as_str());
    let mut point: Vec<_> = names.zip(sizes.iter().copied()).collect();
    if report.domain.contains(&point) != Some(true) {
        return None;
    }
    if let Some(upper) = &bound.upper {
        return Some((upper, upper.approximate(&point)?));
    }
    let relative = bound.relative.as_ref()?;
    for quantity in &relative.quantities {
        let is_input = quantity.kind <= QuantityKind::Calls;
        point.push((&quantity.name, trial.supply.filter(|_| is_input)?));
    }
    Some((&relative.upper, relative.upper.approximate(&point)?))
}

/// How a run exceeds a proved bound, in words, if it does.
fn excess(report: &FunctionReport, trial: &Trial) -> Option<String> {
    report.costs.iter().find_map(|bound| {
        let counted = match bound.measure {
            Cost::Steps => trial.steps,
            Cost::Stack => trial.stack,
            _ => return None,
        };
        let (upper, most) = allowed(report, bound, trial)?;
        let name = bound.measure.name();
        (counted as f64 > most + 0.5)
            .then(|| format!("{name} <= {upper} allows {most}, but {counted} were counted"))
    })
}

#[cfg(test)]
mod tests;
