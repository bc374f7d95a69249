//! Takes sources to reports: reads them, has their rules solved, and words the results.
//!
//! For `let twice l = l @ l`, `program` has the function abstracted in one view and solved. `restatement`
//! restates the proved claim `result = 2*x0` in the report's variables, and asks for a further view
//! only if a size is still open. `conclusion` gives the status `exact`, and `wording` the signature
//! `'a list[n] -> 'a list[2*n]`.

mod asymptotic;
mod causes;
mod comparison;
mod conclusion;
mod declaration;
mod declared;
mod entries;
mod evaluate;
mod first_values;
mod identity;
mod keys;
mod listing;
mod marking;
mod orders;
mod phrases;
mod program;
mod project;
mod reasons;
mod recurrences;
mod repetitions;
mod restatement;
mod reuse;
mod running_time;
mod subject;
mod symbols;
mod term_rewriting;
mod term_summaries;
mod terms;
mod transitions;
mod variables;
mod views;
mod wording;

pub(crate) use comparison::{Agreement, Comparison, compare};
pub use evaluate::{Evaluation, evaluate};
pub(crate) use listing::RuleNames;
pub(crate) use orders::ReportedOrder;

use std::time::Duration;

use crate::measure::Cost;
use crate::report::{Method, Report};
use crate::rewriting::Function;
use crate::solver::{Budget, RuleSummary, Sampled, Settings};
use crate::source::{Error, Language, Source};
use crate::store::Store;
use crate::syntax::ocaml::Memory;
use crate::syntax::psz;
use crate::version::OcamlVersion;
use crate::workers::{Workers, with_deep_stack};

/// How to analyse. Start from `Options::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Where samples come from. Recurrences are always rewritten.
    pub method: Method,
    /// The costs to bound as well.
    pub costs: Vec<Cost>,
    /// Report only the functions of this name.
    pub function: Option<String>,
    /// Report only the functions that have a declared signature.
    pub declared_only: bool,
    /// The highest degree that is interpolated; 16 by default.
    pub max_degree: usize,
    /// The time for each group of mutually recursive functions; 5 seconds by default.
    pub timeout: Duration,
    /// How many threads to use; by default 0, which is one for each core. Results do not depend on it.
    pub jobs: usize,
    /// The version of OCaml's standard library. Without one, costs are those of the older versions.
    pub ocaml: Option<OcamlVersion>,
    /// Run each warning on inputs of growing size, to give it a witness.
    pub confirm: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Static,
            costs: Vec::new(),
            function: None,
            declared_only: false,
            max_degree: 16,
            timeout: Duration::from_secs(5),
            jobs: 0,
            ocaml: None,
            confirm: false,
        }
    }
}

/// Infers and proves the sizes of a program's functions, or solves a file of recurrences.
pub fn analyse(source: &Source, options: &Options) -> Result<Report, Error> {
    analyse_all(std::slice::from_ref(source), options).remove(0)
}

/// As [`analyse`], for several sources. OCaml sources see one another as modules, and an error in
/// one source does not stop the others.
pub fn analyse_all(sources: &[Source], options: &Options) -> Vec<Result<Report, Error>> {
    let context = Context {
        options,
        goal: Goal::Reports,
        record: false,
        workers: &Workers::new(options.jobs),
        store: None,
        memory: None,
        preview: &|_| {},
    };
    with_deep_stack(|| in_order(context.units(sources)))
}

/// Solves recurrences given as `.rec` text.
///
/// ```
/// let report = polysize::solve("f(0) = 0; f(n) = 2*f(n - 1) + 1", &Default::default())?;
/// assert_eq!(report.functions[0].signature, "f(n) = 2^n - 1");
/// # Ok::<(), polysize::Error>(())
/// ```
pub fn solve(rules: &str, options: &Options) -> Result<Report, Error> {
    analyse(&Source::new("rules", rules, Language::Recurrences), options)
}

/// Sources that were analysed together, with the work behind their reports.
#[derive(Default)]
pub(crate) struct Unit {
    /// The given sources, then the library models that they use.
    pub sources: Vec<Source>,
    pub functions: Vec<Function>,
    pub summaries: Vec<RuleSummary>,
    /// For each given source, its place among all the inputs, and its report.
    pub reports: Vec<(usize, Result<Report, Error>)>,
    /// The names of all the functions, for a message about one that is not there.
    pub names: Vec<String>,
}

pub(crate) fn in_order(units: Vec<Unit>) -> Vec<Result<Report, Error>> {
    let mut reports: Vec<_> = units.into_iter().flat_map(|unit| unit.reports).collect();
    reports.sort_by_key(|(place, _)| *place);
    reports.into_iter().map(|(_, report)| report).collect()
}

/// What the caller will look at.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub(crate) enum Goal {
    #[default]
    Reports,
    /// Findings, and whether there are bounds. Functions without findings get no sizes.
    Findings,
    /// The rules of all functions, as one system.
    Rules,
}

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub options: &'a Options,
    pub goal: Goal,
    /// Keep samples, candidates and obligations.
    pub record: bool,
    pub workers: &'a Workers,
    /// Results of earlier runs, and where this one's go.
    pub store: Option<&'a Store>,
    /// The OCaml files that earlier runs have read.
    pub memory: Option<&'a Memory>,
    /// Is shown each report on an OCaml file as soon as it is done, in the order of the sources.
    pub preview: &'a (dyn Fn(&Report) + Sync),
}

impl Context<'_> {
    /// Must run on a deep stack.
    pub fn units(&self, sources: &[Source]) -> Vec<Unit> {
        let (modules, single): (Vec<_>, Vec<_>) = (0..sources.len()).partition(|&place| {
            matches!(
                sources[place].language,
                Language::Ocaml | Language::OcamlInterface | Language::Dune
            )
        });
        let batches: Vec<Vec<usize>> = single
            .into_iter()
            .map(|place| vec![place])
            .chain(Some(modules).filter(|places| !places.is_empty()))
            .collect();
        self.workers.map(&batches, 2, |places| {
            let mut unit = self.unit(places.iter().map(|&place| sources[place].clone()).collect());
            for (own, _) in &mut unit.reports {
                *own = places[*own];
            }
            unit
        })
    }

    fn unit(&self, mut sources: Vec<Source>) -> Unit {
        let analysed = match sources[0].language {
            Language::Transitions => term_rewriting::analyse(self, &sources[0]),
            Language::Recurrences => recurrences::analyse(self, &mut sources[0]),
            Language::Psz => psz::read(&sources[0].text, None)
                .and_then(|read| program::analyse(self, read, &sources, vec![None])),
            Language::Ocaml | Language::OcamlInterface | Language::Dune => {
                let (read, problems) = crate::modules::resolve(
                    &mut sources,
                    self.options.ocaml,
                    self.workers,
                    self.memory,
                );
                program::analyse(self, read, &sources, problems)
            }
        };
        let unit = analysed.unwrap_or_else(|problem| Unit {
            reports: vec![(0, Err(sources[0].error(problem)))],
            ..Unit::default()
        });
        Unit { sources, ..unit }
    }

    fn settings(&self) -> Settings<'static> {
        Settings {
            max_degree: self.options.max_degree.min(200),
            timeout: self.options.timeout,
            record: self.record,
            exponential_bounds: false,
            sampled: Sampled::Everything,
            budget: Budget::FULL,
            is_selective: false,
            is_thorough: false,
            runner: None,
        }
    }

    fn wants(&self, name: &str) -> bool {
        self.options.function.as_ref().is_none_or(|wanted| wanted == name)
    }
}
