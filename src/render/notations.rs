//! Solved recurrences for a paper or a notebook.

use crate::algebra::Notation;
use crate::formula::{Domain, Formula, spelling, with_printer};
use crate::report::{FunctionReport, Report, SizeBound, Status};

fn domain(domain: &Domain, notation: Notation) -> Option<String> {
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

/// The order of a result that has no explicit upper bound.
fn order(bound: &SizeBound) -> Option<Formula> {
    Formula::parse(bound.order.as_ref().filter(|_| bound.upper.is_none())?).ok()
}

fn unknown(function: &FunctionReport, comment: char) -> String {
    format!(
        "{comment} {} is unknown: {}\n",
        function.name,
        function.reason.as_deref().and_then(|reason| reason.lines().next()).unwrap_or("")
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
            .filter(|variable| variable.of != "param")
            .map(|variable| spelling(&variable.name, Notation::Latex))
            .collect();
        let call =
            format!("{}({})", spelling(&function.name, Notation::Latex), arguments.join(", "));
        let condition = domain(&function.domain, Notation::Latex)
            .map_or(String::new(), |condition| format!(" \\qquad ({condition})"));
        for bound in &function.sizes {
            let part = |path: &str| {
                path.strip_prefix("result.")
                    .map_or(call.clone(), |place| format!("{call}_{{{place}}}"))
            };
            let left = bound.of.split(" + ").map(part).collect::<Vec<_>>().join(" + ");
            if let Some(order) = order(bound) {
                let class = if function.detail.is_order_tight { "\\Theta" } else { "O" };
                text +=
                    &format!("{left} = {class}\\left({}\\right){condition}\n", order.to_latex());
            }
            if bound.lower.is_none() && bound.upper.is_none() {
                continue;
            }
            let chain = [
                bound.lower.as_ref().map(Formula::to_latex),
                Some(left.clone()),
                bound.upper.as_ref().map(Formula::to_latex),
            ];
            let claim = exact(bound).map_or_else(
                || chain.into_iter().flatten().collect::<Vec<_>>().join(" \\le "),
                |formula| format!("{left} = {}", formula.to_latex()),
            );
            text += &format!("{claim}{condition}\n");
        }
    }
    text
}

/// The Python names that a function's formulas get.
fn assignments(function: &FunctionReport) -> Vec<(String, Formula)> {
    let mut all = Vec::new();
    for bound in &function.sizes {
        let name = spelling(&function.name, Notation::Sympy)
            + &bound.of.replace(" + ", "_plus").replace("result", "").replace('.', "_");
        if let Some(formula) = exact(bound) {
            all.push((name, formula.clone()));
            continue;
        }
        for (suffix, end) in
            [("_lower", &bound.lower), ("_upper", &bound.upper), ("_order", &order(bound))]
        {
            all.extend(end.iter().map(|formula| (format!("{name}{suffix}"), formula.clone())));
        }
    }
    all
}

/// A Python script that names each formula. An argument that is named like one gets `_arg` added.
pub(crate) fn sympy(report: &Report) -> String {
    let assigned: Vec<_> =
        report.functions.iter().flat_map(assignments).map(|assignment| assignment.0).collect();
    let mut text = String::from("from sympy import *\n");
    for function in &report.functions {
        if function.status == Status::Unknown {
            text += &unknown(function, '#');
            continue;
        }
        let renamed = |own: &String| {
            let mut name = own.clone();
            while assigned.contains(&spelling(&name, Notation::Sympy))
                || name != *own && function.variables.iter().any(|variable| variable.name == name)
            {
                name += "_arg";
            }
            name
        };
        let symbols: Vec<_> = function
            .variables
            .iter()
            .map(|variable| spelling(&renamed(&variable.name), Notation::Sympy))
            .collect();
        if !symbols.is_empty() {
            text += &format!(
                "{} = symbols(\"{}\", integer=True)\n",
                symbols.join(", "),
                symbols.join(" ")
            );
        }
        let names = function.domain.names.iter().map(renamed).collect();
        let condition = domain(&Domain { names, ..function.domain.clone() }, Notation::Sympy)
            .map_or(String::new(), |condition| format!("  # where {condition}"));
        for (name, formula) in assignments(function) {
            let names = formula.names.iter().map(renamed).collect();
            let formula = Formula { names, ..formula };
            text += &format!("{name} = {}{condition}\n", formula.to_sympy());
        }
    }
    text
}

/// The Termination Competition's answer for an `.ari` file: the highest degree of any function.
pub(crate) fn termcomp(report: &Report) -> String {
    let degrees = report.functions.iter().map(|function| function.detail.degree);
    match degrees.collect::<Option<Vec<_>>>().and_then(|degrees| degrees.into_iter().max()) {
        Some(0) => "WORST_CASE(?, O(1))\n".into(),
        Some(degree) => format!("WORST_CASE(?, O(n^{degree}))\n"),
        None => "MAYBE\n".into(),
    }
}
