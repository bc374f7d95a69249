//! The plain output of `infer`, `check` and `solve`.

use std::collections::{BTreeMap, BTreeSet};

use super::duration;
use crate::limits;
use crate::modules::MODEL;
use crate::report::{CostBound, FunctionReport, Report, Status, Termination};
use crate::source::{Language, counted};

#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub language: Language,
    /// List OCaml functions that have nothing to say about sizes.
    pub sizeless: bool,
    pub statistics: bool,
}

pub(crate) fn report(report: &Report, style: Style) -> String {
    let shown: Vec<_> = report
        .functions
        .iter()
        .filter(|function| {
            style.sizeless || style.language != Language::Ocaml || !function.detail.is_sizeless
        })
        .collect();
    let width = shown
        .iter()
        .map(|function| function.name.chars().count())
        .filter(|&width| width <= limits::ALIGNED_NAME)
        .max()
        .unwrap_or(0);
    let mut text = String::new();
    if !report.rules_as_read.is_empty() {
        text = format!("read as:\n    {}\n", report.rules_as_read.join("\n    "));
    }
    text.extend(shown.iter().map(|own| function(own, width, style)));
    let (models, others): (BTreeSet<_>, BTreeSet<_>) = shown
        .iter()
        .filter(|function| function.status != Status::Assumed)
        .flat_map(|function| &function.assumes)
        .map(String::as_str)
        .partition(|assumption| assumption.starts_with(MODEL));
    if style.language != Language::Recurrences {
        text.extend(others.iter().map(|assumption| format!("assumed: {assumption}\n")));
    }
    if !models.is_empty() {
        text += &format!(
            "assumed: the library models of {}\n",
            models.iter().map(|model| &model[MODEL.len()..]).collect::<Vec<_>>().join(", ")
        );
    }
    text
}

/// The line that states the result.
pub(crate) fn headline(function: &FunctionReport, width: usize, language: Language) -> String {
    let FunctionReport { name, signature, .. } = function;
    let is_operator = !name
        .rsplit('.')
        .next()
        .is_some_and(|last| last.starts_with(|first: char| first.is_alphabetic() || first == '_'));
    match language {
        Language::Recurrences | Language::Transitions => signature.clone(),
        Language::Psz => format!("{name:<width$} : {signature}"),
        Language::Ocaml | Language::OcamlInterface | Language::Dune => format!(
            "val {}{}{signature}",
            if is_operator { format!("( {name} )") } else { name.clone() },
            if signature.is_empty() { "" } else { " : " }
        ),
    }
}

/// What is said under the headline.
pub(super) fn remarks(function: &FunctionReport, language: Language) -> Vec<String> {
    let mut lines = function.detail.notes.clone();
    if let Some(reason) = &function.reason {
        let label = if function.status <= Status::Bounded {
            "note".into()
        } else {
            function.status.to_string()
        };
        lines.extend(format!("{label}: {reason}").lines().map(str::to_owned));
    }
    if language == Language::Recurrences {
        lines.extend(function.assumes.iter().map(|assumption| format!("note: {assumption}")));
    }
    // Most OCaml functions call something unseen, so there the remark would say little.
    let is_expected = language == Language::Recurrences
        || language == Language::Psz && function.assumes.is_empty();
    if is_expected
        && function.status <= Status::Bounded
        && !function.detail.is_order_only
        && function.termination == Termination::Unknown
    {
        lines.push("termination is not proved: this holds of the calls that return".into());
    }
    lines
}

/// Each relative bound in full. The remarks have its order, and say what its quantities are.
pub(super) fn relative_bounds(function: &FunctionReport) -> Vec<String> {
    let line = |cost: &CostBound| {
        Some(format!("{} <= {}", cost.measure.name(), cost.relative.as_ref()?.upper))
    };
    function.costs.iter().filter_map(line).collect()
}

fn function(function: &FunctionReport, width: usize, style: Style) -> String {
    let mut lines = remarks(function, style.language);
    if style.statistics {
        let work = function.statistics;
        lines.push(format!(
            "time {}, samples {}, steps {}, cells {}",
            duration(work.seconds),
            work.samples,
            work.steps,
            work.cells
        ));
    }
    lines.iter().fold(headline(function, width, style.language) + "\n", |text, line| {
        text + "    " + line + "\n"
    })
}

/// How many functions have each status; `None` is for those without sizes.
pub(super) fn census<'a>(
    functions: impl Iterator<Item = &'a FunctionReport>,
) -> Vec<(Option<Status>, usize)> {
    let mut counts = BTreeMap::new();
    for function in functions {
        *counts.entry((!function.detail.is_sizeless).then_some(function.status)).or_insert(0) += 1;
    }
    let sizeless = counts.remove_entry(&None);
    counts.into_iter().chain(sizeless).collect()
}

pub(super) fn status_name(status: Option<Status>) -> String {
    status.map_or("without sizes".into(), |status| status.to_string())
}

pub(crate) fn summary<'a>(functions: impl Iterator<Item = &'a FunctionReport>) -> String {
    let functions: Vec<_> = functions.collect();
    let counts = census(functions.iter().copied());
    let parts: Vec<_> =
        counts.iter().map(|(status, count)| format!("{count} {}", status_name(*status))).collect();
    let is_open = |function: &&&FunctionReport| {
        function.costs.iter().any(|cost| {
            let mut bounds = function.costs.iter().filter(|own| own.measure == cost.measure);
            bounds.all(|own| own.upper.is_none() && own.relative.is_none())
        })
    };
    let open = Some(functions.iter().filter(is_open).count()).filter(|&count| count > 0);
    let open =
        open.map_or(String::new(), |count| format!("; {count} with a cost that has no bound"));
    format!(
        "{}{}{}{open}\n",
        counted(counts.iter().map(|count| count.1).sum(), "function"),
        if parts.is_empty() { "" } else { ": " },
        parts.join(", ")
    )
}

/// A transition system's bound, and under it the invariants and ranks that prove it.
pub(crate) fn argument(entry: &FunctionReport) -> String {
    let style = Style { language: Language::Transitions, sizeless: true, statistics: false };
    entry.detail.argument.iter().fold(function(entry, 0, style), |text, line| text + line + "\n")
}
