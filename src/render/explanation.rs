//! `explain`: the rules, samples, candidates and proof for one function, for a reader new to the method.

use std::cell::RefCell;

use super::{rules, table, text};
use crate::algebra::{Condition, Printer, Variable};
use crate::analysis::{RuleNames, Unit};
use crate::budget::Exhausted;
use crate::check::{Obligation, Premise, Statement};
use crate::limits;
use crate::measure::Cost;
use crate::report::{FunctionReport, Status};
use crate::rewriting::{
    Claim, Function, FunctionId, Side, Target, members, reachable, variable_name,
};
use crate::solver::{Attempt, RuleSummary, SampleTable, Verdict, rate};
use crate::source::Language;

pub(crate) fn explain(unit: &Unit, file: usize, report: &FunctionReport) -> String {
    let source = &unit.sources[file];
    let names = RuleNames::new(unit, &[report], true);
    let mut text = format!(
        "{}:{}\n\n{}\n\n",
        source.name,
        report.line,
        indented(source.lines_of(report.detail.span).lines())
    );
    let is_own = |id: &FunctionId| {
        let function = &unit.functions[*id];
        let calls_back = || {
            report
                .detail
                .roots
                .first()
                .is_some_and(|root| reachable(&unit.functions, &[*id]).contains(root))
        };
        report.detail.roots.contains(id)
            || function.file == file
                && (report.detail.span.start..report.detail.span.end).contains(&function.span.start)
            || names.order.len() < 50 && calls_back()
    };
    let own: Vec<_> = names
        .order
        .iter()
        .copied()
        .filter(is_own)
        .filter(|&id| !unit.functions[id].results.is_empty() && !unit.summaries[id].is_void())
        .collect();
    for &id in &own {
        text += &if own.len() > 1 { format!("== {} ==\n\n", names.of(id)) } else { String::new() };
        text += &Explainer {
            unit,
            names: &names,
            id,
            function: &unit.functions[id],
            summary: &unit.summaries[id],
        }
        .sections(source.language);
    }
    if report.detail.is_order_only {
        text +=
            "Order: from a theorem on recurrences of this form, whose premises were checked\n\n";
    }
    if source.language == Language::Ocaml {
        text += &summarised(unit, report);
    }
    text += &format!(
        "Result: {}\n{}\n",
        report.status,
        indented(
            [text::headline(report, 0, source.language)]
                .into_iter()
                .chain(text::remarks(report, source.language))
        )
    );
    text.extend(
        report
            .assumes
            .iter()
            .filter(|_| source.language != Language::Recurrences)
            .map(|assumption| format!("  assumed: {assumption}\n")),
    );
    text + &advice(unit, report, source.language)
        .map_or(String::new(), |advice| format!("\nWhat to try\n  {advice}\n"))
}

/// The bounds that come from the function's summary, because its rules give none that is as low.
fn summarised(unit: &Unit, report: &FunctionReport) -> String {
    let mut lines = text::relative_bounds(report);
    for cost in [Cost::Stack, Cost::Steps] {
        let Some(order) = report.order(cost) else { continue };
        let is_by_rules = |&root: &FunctionId| {
            let results = &unit.functions[root].results;
            let index = results.iter().position(|output| output.label == cost.name());
            let knowledge = &unit.summaries[root].knowledge;
            let upper = index.and_then(|index| knowledge.bound(index, Side::Upper));
            upper.is_some_and(|upper| rate(upper) <= order.growth)
        };
        if !report.detail.roots.iter().any(is_by_rules) {
            lines.push(format!("{} = O({})", cost.name(), order.text));
        }
    }
    if lines.is_empty() {
        return String::new();
    }
    format!(
        "Summary: bounds that one walk of the code adds up by fixed rules, without the checker\n{}\n\n",
        indented(lines)
    )
}

fn indented(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    lines
        .into_iter()
        .map(|line| format!("  {}", line.as_ref()).trim_end().to_owned())
        .collect::<Vec<_>>()
        .join("\n")
}

fn advice(unit: &Unit, report: &FunctionReport, language: Language) -> Option<&'static str> {
    let summary = report.detail.roots.first().map(|&root| &unit.summaries[root]);
    let stopped = summary.and_then(|summary| {
        summary.shortfalls.iter().find_map(|(_, shortfall)| shortfall.exhausted)
    });
    Some(match report.status {
        Status::Rejected => {
            "Correct the signature or the branch named above. `infer` without the signature shows what is true."
        }
        Status::Unsupported => {
            "Rewrite the construct at the place named above, or move it into a function of its own."
        }
        Status::Unknown if stopped == Some(Exhausted::Time) => "Raise --timeout.",
        Status::Unknown
            if summary.is_some_and(|summary| summary.knowledge.domain == Condition::FALSE) =>
        {
            "Add a case that returns without another call."
        }
        Status::Unknown if summary.is_some_and(|summary| !summary.trust.gaps.is_empty()) => {
            "Give the missing modules on the command line too, or pass the data as an argument instead of through mutable state."
        }
        Status::Unknown if language == Language::Recurrences => "`eval` still gives exact values.",
        Status::Unknown => {
            "Declare a signature with the bound that you expect, here or on a function that this one calls: the checker can prove formulas that are not guessed."
        }
        _ => return None,
    })
}

/// Names an obligation's variables in the order they are met: `r1` for a result, `a1` for a call's argument.
pub(super) struct Locals<'a> {
    function: &'a Function,
    seen: RefCell<Vec<Variable>>,
}

impl<'a> Locals<'a> {
    pub fn new(function: &'a Function) -> Self {
        Self { function, seen: RefCell::default() }
    }

    pub fn name(&self, variable: Variable) -> String {
        if variable.index() < self.function.parameters.len() {
            return variable_name(self.function, variable);
        }
        let mut seen = self.seen.borrow_mut();
        if !seen.contains(&variable) {
            seen.push(variable);
        }
        let alike = seen
            .iter()
            .filter(|other| Obligation::is_argument(**other) == Obligation::is_argument(variable));
        let number = alike.take_while(|other| **other != variable).count() + 1;
        crate::rewriting::unused_name(
            self.function,
            format!("{}{number}", if Obligation::is_argument(variable) { 'a' } else { 'r' }),
        )
    }
}

/// `Nil: n = 0 |- n*m = 0`.
pub(super) fn sequent(function: &Function, obligation: &Obligation) -> String {
    let locals = Locals::new(function);
    let name = |variable| locals.name(variable);
    let printer = Printer::plain(&name);
    let mut premises: Vec<String> = Vec::new();
    for premise in &obligation.premises {
        let text = match premise {
            Premise::Defined(variable, value) => {
                format!("{1} = {0}", printer.size(value), name(*variable))
            }
            Premise::Holds(condition) => printer.condition(condition),
        };
        if !premises.contains(&text) {
            premises.push(text);
        }
    }
    let conclusion = match &obligation.statement {
        Statement::Compare(value, Side::Exact, bound) => {
            format!("{} = {}", printer.operand(bound), printer.size(&value.without_blanks()))
        }
        Statement::Compare(value, side, bound) => {
            format!(
                "{} {} {}",
                printer.operand(&value.without_blanks()),
                side.symbol(),
                printer.size(bound)
            )
        }
        Statement::Holds(condition) => printer.condition(condition),
    };
    format!(
        "{}: {}{}|- {conclusion}",
        obligation.origin.rule,
        premises.join(", "),
        if premises.is_empty() { "" } else { " " }
    )
    .replace("==", "=")
}

fn target(function: &Function, target: &Target) -> String {
    let part = |(index, weight): &(usize, crate::algebra::Number)| {
        format!(
            "{}{}",
            if weight.is_one() { String::new() } else { format!("{weight}*") },
            function.results[*index].label
        )
    };
    target.0.iter().map(part).collect::<Vec<_>>().join(" + ").replace("+ -1*", "- ")
}

pub(super) fn claim(function: &Function, claim: &Claim) -> String {
    let name = |variable| variable_name(function, variable);
    let printer = Printer::plain(&name);
    let when = if claim.when.is_true() {
        String::new()
    } else {
        format!(" when {}", printer.condition(&claim.when))
    };
    format!(
        "{} {} {}{when}",
        target(function, &claim.target),
        claim.side.symbol(),
        printer.size(&claim.bound)
    )
}

/// What a proof shows.
pub(super) fn subject(
    function: &Function,
    proved: Option<&Claim>,
    obligations: &[Obligation],
) -> String {
    match (proved, obligations.first().map(|obligation| obligation.origin.rule)) {
        (Some(proved), _) => claim(function, proved),
        (None, Some("Matrix")) => "the inner lists have one length".into(),
        (None, _) => "calls return only inside the domain".into(),
    }
}

struct Explainer<'a> {
    unit: &'a Unit,
    names: &'a RuleNames,
    id: FunctionId,
    function: &'a Function,
    summary: &'a RuleSummary,
}

impl Explainer<'_> {
    fn sections(&self, language: Language) -> String {
        let record = &self.summary.record;
        let about = if language == Language::Recurrences {
            "as they were read"
        } else {
            "the function with every value replaced by its size; `|` is a test on elements, which may go either way"
        };
        let mut text = format!(
            "Rules: {about}\n{}\n\n",
            indented(rules::of_function(self.unit, self.names, self.id))
        );
        let callees = self.function.callees().into_iter().filter(|&callee| callee != self.id);
        let known: Vec<_> = callees
            .flat_map(|id| {
                self.unit.summaries[id].knowledge.claims.iter().map(move |proved| (id, proved))
            })
            .map(|(id, proved)| {
                let callee = &self.unit.functions[id];
                let parameters: Vec<_> = members(self.names.parameters[id])
                    .map(|index| callee.parameters[index].name.as_str())
                    .collect();
                format!(
                    "{}({}): {}",
                    self.names.of(id),
                    parameters.join(", "),
                    claim(callee, proved)
                )
            })
            .collect();
        if !known.is_empty() {
            text += &format!("Known of the functions that it calls\n{}\n\n", indented(known));
        }
        if !record.samples.is_empty() {
            let tables: Vec<_> =
                record.samples.iter().map(|samples| self.samples(samples)).collect();
            text += "Samples: the result at small sizes (`-` where there is none)\n";
            text += &(tables.join("\n") + "\n");
        }
        text +=
            "Candidates: formulas from the samples or the rules, which count only once proved\n";
        text += &if record.attempts.is_empty() {
            "  none".into()
        } else {
            indented(record.attempts.iter().flat_map(|attempt| self.attempt(attempt)))
        };
        let is_recursive = self.function.callees().iter().any(|id| self.summary.group.contains(id));
        if !record.proofs.is_empty() && !is_recursive {
            text += "\n\nProof, by cases: one obligation for each branch, written `what is known |- what must follow`.\n";
            text += "A call's result (r1, r2, ...) is known by what is proved of the function that is called.";
        } else if !record.proofs.is_empty() {
            text += "\n\nProof, by induction: one obligation for each branch, written `what is known |- what must follow`.\n";
            text += "A call's result (r1, r2, ...) is known by the claim itself, at the call's arguments (a1, a2, ...).";
        }
        for (proved, obligations) in &record.proofs {
            text += &format!("\n  {}", subject(self.function, proved.as_ref(), obligations));
            text.extend(
                obligations
                    .iter()
                    .take(limits::SHOWN_OBLIGATIONS)
                    .map(|obligation| format!("\n    {}", self.obligation(obligation))),
            );
            if obligations.len() > limits::SHOWN_OBLIGATIONS {
                text.push_str(&format!(
                    "\n    and {} more",
                    obligations.len() - limits::SHOWN_OBLIGATIONS
                ));
            }
        }
        text + "\n\n"
    }

    fn samples(&self, samples: &SampleTable) -> String {
        let shown = || samples.rows.iter().take(limits::SHOWN_SAMPLES);
        let row = |name: &str, cells: Vec<String>| [vec![name.to_owned()], cells].concat();
        let mut rows: Vec<_> = samples
            .parameters
            .iter()
            .map(|&index| {
                row(
                    &self.function.parameters[index].name,
                    shown().map(|sample| sample.0[index].to_string()).collect(),
                )
            })
            .collect();
        let values = shown().map(|(_, range)| match range {
            None => "-".into(),
            Some((_, most)) if most.bits() > 64 => format!("{:.2e}", most.to_f64()),
            Some((least, most)) if least == most => least.to_string(),
            Some((least, most)) => format!("{least}..{most}"),
        });
        rows.push(row(&self.function.results[samples.result].label, values.collect()));
        table(&rows, "  ", 1..usize::MAX)
    }

    fn attempt(&self, attempt: &Attempt) -> Vec<String> {
        let stated = claim(
            self.function,
            &Claim::new(attempt.target.clone(), attempt.side, attempt.formula.clone()),
        );
        let verdict = match &attempt.verdict {
            Verdict::Proved => "proved".into(),
            Verdict::Contradicted(point, value) => {
                let place: Vec<_> = self
                    .function
                    .parameters
                    .iter()
                    .zip(point)
                    .map(|(parameter, value)| format!("{} = {value}", parameter.name))
                    .collect();
                format!("false: at {} the rules give {value}", place.join(", "))
            }
            Verdict::Unproved(Some(obligation)) => {
                format!("not proved: the checker could not show {}", self.obligation(obligation))
            }
            Verdict::Unproved(None) => {
                "not proved: the rules have more branches than the checker's limit".into()
            }
        };
        vec![format!("{stated}, from {}", attempt.method), format!("  {verdict}")]
    }

    fn obligation(&self, obligation: &Obligation) -> String {
        format!(
            "line {}, {}",
            self.unit.sources[self.function.file].line(obligation.origin.span),
            sequent(self.function, obligation)
        )
    }
}
