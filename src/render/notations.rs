//! Solved recurrences for a paper or a notebook.

use crate::algebra::Notation;
use crate::formula::{Formula, spelling, with_printer};
use crate::report::{FunctionReport, Report, SizeBound, Status};

fn domain(function: &FunctionReport, notation: Notation) -> Option<String> {
    let domain = &function.domain;
    (!domain.condition.is_true()).then(|| {
        with_printer(&domain.names, notation, |printer| printer.condition(&domain.condition))
    })
}

fn exact(bound: &SizeBound) -> Option<&Formula> {
    bound
        .lower
        .as_ref()
        .filter(|lower| bound.upper.as_ref().is_some_and(|upper| upper.size == lower.size))
}

fn unknown(function: &FunctionReport, comment: char) -> String {
    format!(
        "{comment} {} is unknown: {}\n",
        function.name,
        function.reason.as_deref().and_then(|it| it.lines().next()).unwrap_or("")
    )
}

/// One line of mathematics for each claim.
pub(crate) fn latex(report: &Report) -> String {
    let mut text = String::new();
    for function in &report.functions {
        if function.status == Status::Unknown {
            text += &unknown(function, '%');
            continue;
        }
        let arguments: Vec<_> = function
            .variables
            .iter()
            .filter(|it| it.of != "param")
            .map(|it| spelling(&it.name, Notation::Latex))
            .collect();
        let call =
            format!("{}({})", spelling(&function.name, Notation::Latex), arguments.join(", "));
        let condition = domain(function, Notation::Latex)
            .map_or(String::new(), |it| format!(" \\qquad ({it})"));
        for bound in &function.sizes {
            let part = |path: &str| {
                path.strip_prefix("result.")
                    .map_or(call.clone(), |place| format!("{call}_{{{place}}}"))
            };
            let left = bound.of.split(" + ").map(part).collect::<Vec<_>>().join(" + ");
            let chain = [
                bound.lower.as_ref().map(Formula::to_latex),
                Some(left.clone()),
                bound.upper.as_ref().map(Formula::to_latex),
            ];
            let claim = exact(bound).map_or_else(
                || chain.into_iter().flatten().collect::<Vec<_>>().join(" \\le "),
                |it| format!("{left} = {}", it.to_latex()),
            );
            text += &format!("{claim}{condition}\n");
        }
    }
    text
}

/// A Python script that names each formula.
pub(crate) fn sympy(report: &Report) -> String {
    let mut text = String::from("from sympy import *\n");
    for function in &report.functions {
        if function.status == Status::Unknown {
            text += &unknown(function, '#');
            continue;
        }
        let names: Vec<_> =
            function.variables.iter().map(|it| spelling(&it.name, Notation::Sympy)).collect();
        if !names.is_empty() {
            text +=
                &format!("{} = symbols(\"{}\", integer=True)\n", names.join(", "), names.join(" "));
        }
        let condition =
            domain(function, Notation::Sympy).map_or(String::new(), |it| format!("  # where {it}"));
        for bound in &function.sizes {
            let name = spelling(&function.name, Notation::Sympy)
                + &bound.of.replace(" + ", "_plus").replace("result", "").replace('.', "_");
            let ends = exact(bound).map_or(
                [("_lower", bound.lower.as_ref()), ("_upper", bound.upper.as_ref())],
                |it| [("", Some(it)), ("", None)],
            );
            text.extend(ends.iter().filter_map(|(suffix, end)| {
                Some(format!("{name}{suffix} = {}{condition}\n", (*end)?.to_sympy()))
            }));
        }
    }
    text
}

/// The Termination Competition's answer for a transition system.
pub(crate) fn termcomp(report: &Report) -> String {
    match report.functions.first().and_then(|it| it.detail.degree) {
        Some(0) => "WORST_CASE(?, O(1))\n".into(),
        Some(degree) => format!("WORST_CASE(?, O(n^{degree}))\n"),
        None => "MAYBE\n".into(),
    }
}
