//! Reports on a term rewriting system: for each defined symbol, bounds on its steps and its result.

use std::sync::Arc;

use super::entries::{Entry, Shown};
use super::{Context, Unit, term_summaries, transitions, wording};
use crate::algebra::{Condition, Notation, Size};
use crate::bound::terms as search;
use crate::budget::{Deadline, Effort, Exhausted};
use crate::check::terms::{Amount, Facts};
use crate::check::{Lemmas, Proved, grade};
use crate::formula::with_printer;
use crate::limits;
use crate::measure::{Cost, Measure, Quantity};
use crate::report::{FunctionReport, Method, Report, SizeVariable, Status, Termination};
use crate::source::{Parsed, Source, Span};
use crate::syntax::trs::{self, Format};
use crate::terms::{Norm, Program, Symbol, TermSystem};

const STRATEGY: &str = "rewriting is innermost, and starts from arguments made of constructors";

/// Any `.ari` file, by the format that it names.
pub(super) fn analyse(context: &Context, source: &Source) -> Parsed<Unit> {
    match trs::format(&source.text)? {
        Format::Transitions => transitions::analyse(context, source),
        Format::Terms => Ok(analyse_system(context, source, &trs::read(&source.text)?)),
        Format::Other(name, span) => {
            Ok(unit(context, source, vec![other_format(source, &name, span)]))
        }
    }
}

fn other_format(source: &Source, name: &str, span: Span) -> FunctionReport {
    let mut report = FunctionReport::new(name, source.line(span), span, Status::Unsupported);
    report.signature = format!("(format {name})");
    report.reason = Some(format!("the format is `{name}`, and only `TRS` and `LCTRS` are read"));
    report
}

fn analyse_system(context: &Context, source: &Source, system: &TermSystem) -> Unit {
    if let Some(obstacle) = system.obstacle() {
        let reason = format!("line {}: {}", source.line(obstacle.span), obstacle.message);
        let unsupported = |function: Symbol| FunctionReport {
            status: Status::Unsupported,
            reason: Some(reason.clone()),
            ..heading(source, system, function)
        };
        return unit(context, source, system.functions().map(unsupported).collect());
    }
    let deadline = Deadline::after(context.options.timeout);
    let program = Program::new(system, &search::heads(system));
    let lemmas = Lemmas::default();
    let is_explained = context.record && context.options.function.is_some();
    let mut facts = Facts::new(&program, is_explained.then_some(&lemmas));
    let [symbols, outer_symbols] = [Norm::symbols(system), Norm::outer_symbols(system)]
        .map(|norm| facts.add_norm(norm).expect("there is room for two norms"));
    search::bound_steps(&mut facts, &Effort::new(limits::TERMS_EFFORT, deadline));
    let ran_out = deadline.passed();
    for norm in [symbols, outer_symbols] {
        search::bound_results(&mut facts, norm, &Effort::new(limits::RESULT_EFFORT, deadline));
    }
    let may_loop_freely = reaching_free_loops(system);
    let mut reports = Vec::new();
    for (place, function) in system.functions().enumerate() {
        let mut report = heading(source, system, function);
        report.detail.roots = vec![place];
        if let Some(steps) = facts.conclusion(function, Amount::Steps) {
            let result = |norm| Some(facts.conclusion(function, Amount::Result(norm))?.bound);
            add_bounds(&mut report, &steps.bound, result(symbols), result(outer_symbols));
            if !may_loop_freely[function.0] {
                report.termination = Termination::Proved;
            }
            if is_explained && context.wants(&report.name) {
                report.detail.argument = term_summaries::argument(&facts, function, &steps);
                report.detail.lemmas = lemmas.take().into_iter().map(|(_, lemma)| lemma).collect();
            }
        } else if ran_out {
            report.reason = Some(Exhausted::Time.describe().into());
            report.detail.ran_out = true;
        } else {
            report.reason = Some(reason(&facts, function));
        }
        reports.push(report);
    }
    let functions = search::size_rules(facts.summaries(symbols));
    let summaries = vec![Default::default(); functions.len()];
    Unit { functions, summaries, ..unit(context, source, reports) }
}

fn unit(context: &Context, source: &Source, mut reports: Vec<FunctionReport>) -> Unit {
    reports.sort_by_key(|report| report.detail.span.start);
    let names = reports.iter().map(|report| report.name.clone()).collect();
    reports.retain(|report| context.wants(&report.name));
    let report = Report::new(&source.name, Method::Static, reports);
    Unit { reports: vec![(0, Ok(report))], names, ..Unit::default() }
}

/// The report on a function of which nothing is known.
fn heading(source: &Source, system: &TermSystem, function: Symbol) -> FunctionReport {
    let declaration = &system[function];
    let span = declaration.rules[0].span;
    let mut report =
        FunctionReport::new(&declaration.name, source.line(span), span, Status::Unknown);
    let names = declaration.size_names();
    let variable = |(place, name): (usize, &String)| SizeVariable {
        name: name.clone(),
        of: format!("arg{place}"),
        measure: Measure::Size,
    };
    report.variables = names.iter().enumerate().map(variable).collect();
    report.signature = format!("{}({})", declaration.name, names.join(", "));
    report.assumes = vec![STRATEGY.into()];
    report
}

/// `outer_result` counts a stuck call as one symbol, and is told where it is of a lower degree.
fn add_bounds(
    report: &mut FunctionReport,
    steps: &Proved<Size>,
    result: Option<Proved<Size>>,
    outer_result: Option<Proved<Size>>,
) {
    let names: Arc<[String]> =
        report.variables.iter().map(|variable| variable.name.clone()).collect();
    let entry = |quantity: Quantity, bound: &Proved<Size>| Entry {
        quantity,
        range: bound.of_count(),
        shown: Shown::InNote,
    };
    with_printer(&names, Notation::Plain, |printer| {
        let cost = entry(Quantity::Cost(Cost::Steps), steps);
        cost.add_to(report, &names, &Condition::TRUE);
        report.detail.notes.push(wording::note(&cost, printer, &Condition::TRUE));
        if let Some(result) = &result {
            let size = entry(Quantity::Size("result".into(), Measure::Size), result);
            size.add_to(report, &names, &Condition::TRUE);
            report.detail.notes.push(format!("size of result <= {}", printer.size(result)));
        }
        let says_more =
            |outer: &Proved<Size>| result.as_ref().is_none_or(|whole| grade(outer) < grade(whole));
        if let Some(outer) = outer_result.filter(says_more) {
            let note =
                format!("size of result <= {}, if no call in it is stuck", printer.size(&outer));
            report.detail.notes.push(note);
        }
    });
    report.status = Status::Bounded;
    report.detail.degree = transitions::degree(steps);
}

/// Names a callee without a bound, if there is one that does not call back.
fn reason(facts: &Facts, function: Symbol) -> String {
    let program = facts.program;
    let system = program.system;
    let is_open = |&callee: &Symbol| {
        facts.all_bounds(callee, Amount::Steps).is_empty()
            && !program.share_a_group(function, callee)
    };
    match program.callees(function).into_iter().find(is_open) {
        Some(callee) => format!("it calls `{}`, which has no bound", system[callee].name),
        None => "no polynomial bound was found: its runs may be exponential or endless".into(),
    }
}

/// For each symbol, whether it can reach a recursion with a free step. A bound on the counted
/// steps does not show that such a recursion ends.
fn reaching_free_loops(system: &TermSystem) -> Vec<bool> {
    let mut reaches = vec![false; system.declarations.len()];
    for group in system.groups(|function| system.callees(function)) {
        let mut rules = group.iter().flat_map(|&member| &system[member].rules);
        let is_free = rules.any(|rule| {
            let is_in_doubt =
                |callee: Symbol| reaches[callee.0] || rule.cost == 0 && group.contains(&callee);
            system.calls_in(&rule.right).into_iter().any(|(callee, _)| is_in_doubt(callee))
        });
        for member in group {
            reaches[member.0] = is_free;
        }
    }
    reaches
}
