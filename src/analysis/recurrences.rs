//! Reports on a file of recurrences.

use std::sync::Arc;

use super::entries::{Entry, Shown, joint_ranges, proved_range};
use super::reasons::Reasons;
use super::{Context, Unit};
use crate::algebra::{Condition, Notation};
use crate::formula::{Domain, with_printer};
use crate::measure::{Measure, Quantity};
use crate::report::{FunctionReport, Method, Report, SizeVariable, Status, Termination};
use crate::rewriting::{Function, FunctionId, Target};
use crate::solver::{Declared, Solver, Summary};
use crate::source::{Parsed, Source};
use crate::syntax::{notation, recurrences};

/// A source in a looser notation is replaced by the plain rules that it is read as.
pub(super) fn analyse(context: &Context, source: &mut Source) -> Parsed<Unit> {
    let mut readings = Vec::new();
    if let Some((rules, notes)) = notation::plain_rules(&source.text) {
        (*source, readings) = (Source::new(&source.name, rules, source.language), notes);
    }
    let mut file = recurrences::read(&source.text)?;
    for function in &mut file.functions {
        let is_doubtful = |name: &&str| {
            ["log", "sqrt"].iter().any(|it| name.contains(it))
                || name.len() == 2 && name.ends_with(function.parameters[0].name.as_str())
        };
        let doubtful =
            function.parameters.iter().skip(1).map(|it| it.name.as_str()).filter(is_doubtful);
        let warnings: Vec<_> = doubtful
            .map(|name| {
                format!(
                    "`{name}` is read as one name; a product needs `*`, and a function brackets"
                )
            })
            .collect();
        function
            .trust
            .assumes
            .extend(readings.iter().chain(&warnings).map(|it| it.as_str().into()));
    }
    let mut solver = Solver::default();
    solver.solve(
        &file.functions,
        &Vec::from_iter(0..file.functions.len()),
        &Declared::default(),
        context.settings(),
        context.workers,
    );
    let summaries = solver.summaries;
    let wanted = (0..file.functions.len()).filter(|&id| context.wants(&file.functions[id].name));
    let reports = wanted
        .map(|id| report(&file.functions, &summaries, id, file.arities[id], source))
        .collect();
    let names = file.functions.iter().map(|function| function.name.clone()).collect();
    Ok(Unit {
        functions: file.functions,
        summaries,
        reports: vec![(0, Ok(Report::new(&source.name, Method::Static, reports)))],
        names,
        ..Unit::default()
    })
}

fn report(
    functions: &[Function],
    summaries: &[Summary],
    id: FunctionId,
    arity: usize,
    source: &Source,
) -> FunctionReport {
    let (function, summary) = (&functions[id], &summaries[id]);
    let names: Arc<[String]> =
        function.parameters.iter().map(|parameter| parameter.name.clone()).collect();
    let never_returns = summary.knowledge.domain == Condition::FALSE;
    let entry = |label: String, range| Entry {
        quantity: Quantity::Size(label, Measure::Value),
        range,
        shown: Shown::InSignature,
    };
    let part = |index: usize| {
        entry(
            function.results[index].label.clone(),
            proved_range(function, &summary.knowledge, &Target::result(index)),
        )
    };
    let parts: Vec<_> = (0..function.results.len()).map(part).collect();
    let joint = joint_ranges(function, &summary.knowledge).into_iter().map(|(indices, range)| {
        entry(
            indices
                .iter()
                .map(|&index| function.results[index].label.as_str())
                .collect::<Vec<_>>()
                .join(" + "),
            range,
        )
    });
    let joint: Vec<_> = joint.collect();
    let open =
        parts.iter().position(|part| part.range.upper.is_none() || part.range.lower.is_none());
    let inexact = parts.iter().position(|part| part.range.exact().is_none());
    let status = if never_returns || open.is_some() {
        Status::Unknown
    } else if inexact.is_some() {
        Status::Bounded
    } else {
        Status::Exact
    };

    let mut report =
        FunctionReport::new(&function.name, source.line(function.span), function.span, status);
    let variable = |(index, name): (usize, &String)| SizeVariable {
        name: name.clone(),
        of: if index < arity { format!("arg{index}") } else { "param".into() },
        measure: Measure::Value,
    };
    report.variables = names.iter().enumerate().map(variable).collect();
    let head = format!("{}({})", function.name, names[..arity].join(", "));
    with_printer(&names, Notation::Plain, |printer| {
        let values = parts.iter().map(|part| part.text(printer)).collect::<Vec<_>>().join(", ");
        let domain = if summary.knowledge.domain.is_true() {
            String::new()
        } else {
            format!(" when {}", printer.condition(&summary.knowledge.domain))
        };
        report.signature = match parts.len() {
            _ if never_returns || parts.iter().all(|part| part.range.upper.is_none()) => head,
            1 => format!("{head} = {values}{domain}"),
            _ => format!("{head} = ({values}){domain}"),
        };
        report.detail.notes = joint
            .iter()
            .map(|entry| format!("{} = {}", entry.quantity.label(), entry.text(printer)))
            .collect();
    });
    if !never_returns {
        parts
            .iter()
            .chain(&joint)
            .filter(|entry| entry.ends().next().is_some())
            .for_each(|entry| entry.add_to(&mut report, &names));
        report.domain = Domain { condition: summary.knowledge.domain.clone(), names };
        report.termination =
            if summary.terminates.is_some() { Termination::Proved } else { Termination::Unknown };
    }
    let reasons = Reasons { functions, summaries, id, arity, sources: &[], is_brief: false };
    let has_no_closed_form = |index: &usize| {
        summary.shortfalls.iter().any(|(own, shortfall)| own == index && !shortfall.varies)
    };
    report.reason = if never_returns {
        Some(reasons.never_returns())
    } else {
        open.map(|index| reasons.unknown(index))
    };
    report.reason = report.reason.or(inexact
        .filter(has_no_closed_form)
        .map(|_| "no closed form was proved, so these are bounds".into()));
    report.assumes = summary.trust.assumes.iter().map(|text| text.to_string()).collect();
    (report.statistics, report.detail.roots) = (summary.statistics, vec![id]);
    report
}
