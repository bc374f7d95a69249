//! Reports on a file of recurrences.

use std::sync::Arc;

use super::entries::{Entry, Shown, joint_ranges};
use super::reasons::Reasons;
use super::{Context, Unit, asymptotic, first_values};
use crate::algebra::{Condition, Notation, Operator};
use crate::check::{Bounds, OrderBounds, Proved};
use crate::formula::{Domain, with_printer};
use crate::measure::{Measure, Quantity};
use crate::report::{FunctionReport, Method, Report, SizeBound, SizeVariable, Status, Termination};
use crate::rewriting::{Function, FunctionId, Target, reachable};
use crate::solver::{MissingCall, RuleSummary, Settings, Solved, Solver, StatedClaims};
use crate::source::{Parsed, Source};
use crate::syntax::notation::{self, Extremes, Interpretation};

const ONLY_BOUNDS: &str = "no closed form was proved, so these are bounds";

/// A source in a looser notation is replaced by the plain rules that it is read as.
pub(super) fn analyse(context: &Context, source: &mut Source) -> Parsed<Unit> {
    let written = source.text.to_string();
    let (mut file, mut reading) = notation::read(&source.text, Extremes::AsChoices)?;
    if let Some(rules) = reading.rules.take() {
        *source = Source::new(&source.name, rules, source.language);
    }
    for (function, &arity) in file.functions.iter_mut().zip(&file.arities) {
        let notes = [reading.notes.clone(), doubtful_names(function, arity)].concat();
        function.trust.assumes.extend(notes.iter().map(|note| note.as_str().into()));
    }
    let functions = &file.functions;
    let mut solver = Solver::default();
    let settings = Settings { is_thorough: true, ..context.settings() };
    let solvable: Vec<_> =
        (0..functions.len()).filter(|&id| is_definite(&functions[id], &reading)).collect();
    solver.solve(functions, &solvable, &StatedClaims::default(), settings, context.workers);

    let mut reports = Vec::new();
    let is_shown = |name: &String| {
        context.wants(name)
            && (context.options.function.is_some() || !reading.helpers.contains(name))
    };
    for id in (0..functions.len()).filter(|&id| is_shown(&functions[id].name)) {
        let arity = file.arities[id];
        let side_of_choices = reading.side_of_choices;
        let summaries = &solver.summaries;
        let solved = Solved { functions, summaries, id, arity, side_of_choices, settings };
        if let Some(knowledge) = solved.with_reached_extreme() {
            solver.summaries[id].knowledge = knowledge;
        }
        let summaries = &solver.summaries;
        let solved = Solved { functions, summaries, id, arity, side_of_choices, settings };
        reports.push(Answer { solved, reading: &reading, written: &written }.report(source));
    }
    let mut report = Report::new(&source.name, Method::Static, reports);
    report.rules_as_read = reading.shown;
    Ok(Unit {
        names: functions.iter().map(|function| function.name.clone()).collect(),
        functions: file.functions,
        summaries: solver.summaries,
        reports: vec![(0, Ok(report))],
        ..Unit::default()
    })
}

/// Whether the rules fix the function's values, which `O`, `Θ` and `<=` do not.
fn is_definite(function: &Function, reading: &Interpretation) -> bool {
    !reading.is_inequality
        && function.parameters.iter().all(|parameter| !reading.constants.contains(&parameter.name))
}

/// Warnings on parameters such as `cn` and `nlogn`.
fn doubtful_names(function: &Function, arity: usize) -> Vec<String> {
    let mut warnings = Vec::new();
    let (arguments, named) = function.parameters.split_at(arity);
    for name in named.iter().map(|parameter| &parameter.name) {
        let is_product = name.len() == 2 && arguments.iter().any(|own| name.ends_with(&own.name));
        if is_product || name.contains("log") || name.contains("sqrt") {
            warnings.push(format!(
                "`{name}` is read as one name; a product needs `*`, and a function brackets"
            ));
        }
    }
    warnings
}

struct Answer<'a> {
    solved: Solved<'a>,
    reading: &'a Interpretation,
    /// The file's text, before any looser notation was rewritten.
    written: &'a str,
}

impl Answer<'_> {
    fn function(&self) -> &Function {
        &self.solved.functions[self.solved.id]
    }

    fn summary(&self) -> &RuleSummary {
        &self.solved.summaries[self.solved.id]
    }

    fn names(&self) -> Arc<[String]> {
        self.function().parameters.iter().map(|parameter| parameter.name.clone()).collect()
    }

    fn head(&self) -> String {
        format!("{}({})", self.function().name, self.names()[..self.solved.arity].join(", "))
    }

    fn report(&self, source: &Source) -> FunctionReport {
        let function = self.function();
        let summary = self.summary();
        let mut report = FunctionReport::new(
            &function.name,
            source.line(function.span),
            function.span,
            Status::Unknown,
        );
        for (index, name) in self.names().iter().enumerate() {
            let of = if index < self.solved.arity { format!("arg{index}") } else { "param".into() };
            if !self.reading.constants.contains(name) {
                report.variables.push(SizeVariable {
                    name: name.clone(),
                    of,
                    measure: Measure::Value,
                });
            }
        }
        let is_definite = is_definite(function, self.reading);
        let trust = if is_definite { &summary.trust } else { &function.trust };
        report.assumes = trust.assumes.iter().map(|text| text.to_string()).collect();
        report.signature = self.head();
        report.statistics = summary.statistics;
        report.detail.roots = vec![self.solved.id];

        let is_total =
            is_definite && summary.knowledge.domain.is_true() && summary.terminates.is_some();
        let missing =
            if self.solved.arity == 1 && !is_total { self.solved.missing_call() } else { None };
        let lacks_values =
            missing.is_some() || self.solved.arity > 1 && !is_total && self.solved.only_divides();
        if let Some(order) = lacks_values.then(|| self.solved.growth(true)).flatten() {
            report.assumes.push(
                "too few base cases are given, so small arguments have a positive value".into(),
            );
            self.add_order(order, &mut report);
        } else if is_definite {
            self.add_formulas(missing.as_ref(), &mut report);
        } else if let Some(order) =
            self.solved.growth(false).filter(|_| self.solved.arity > 0 && !lacks_values)
        {
            self.add_order(order, &mut report);
        } else {
            let otherwise = "with `O`, `Θ` or `<=` only an order can follow, and none was proved";
            let missing = missing.filter(|_| self.without_order().is_none());
            report.reason = Some(missing.map_or(otherwise.into(), |call| self.describe(&call)));
        }
        report
    }

    fn describe(&self, MissingCall { from, to }: &MissingCall) -> String {
        let name = &self.function().name;
        let which =
            if from == to { "itself".into() } else { format!("{name}({to}), which has none") };
        format!("no value was found beyond the base cases: {name}({from}) calls {which}")
    }

    /// The cause, then the rules unless they are shown as they were read, then the first values.
    fn unknown(&self, reasons: &Reasons, cause: String) -> String {
        let rules = if self.reading.shown.is_empty() { reasons.rules() } else { String::new() };
        let values =
            first_values::line(self.written, &self.function().name, self.solved.settings.timeout);
        format!("{cause}{rules}{}", values.map_or(String::new(), |line| format!("\n{line}")))
    }

    /// For rules that would end if small arguments had values, which is how orders are asked for.
    fn without_order(&self) -> Option<String> {
        self.solved.only_divides().then(|| {
            "no theorem on orders fits these rules, and a formula would need base cases".into()
        })
    }

    /// The entries for the results, and those for their sums.
    fn entries(&self) -> (Vec<Entry>, Vec<Entry>) {
        let function = self.function();
        let knowledge = &self.summary().knowledge;
        let entry = |indices: &[usize], range| {
            let labels: Vec<_> =
                indices.iter().map(|&index| function.results[index].label.as_str()).collect();
            Entry {
                quantity: Quantity::Size(labels.join(" + "), Measure::Value),
                range,
                shown: Shown::InSignature,
            }
        };
        let part = |index| entry(&[index], knowledge.bounds(function, &Target::result(index)));
        let joint = joint_ranges(function, knowledge)
            .into_iter()
            .map(|(indices, range)| entry(&indices, range));
        ((0..function.results.len()).map(part).collect(), joint.collect())
    }

    fn add_formulas(&self, missing: Option<&MissingCall>, report: &mut FunctionReport) {
        let Solved { functions, summaries, id, .. } = self.solved;
        let reasons = Reasons {
            functions,
            summaries,
            id,
            arity: self.solved.arity,
            sources: &[],
            is_brief: true,
        };
        let summary = self.summary();
        let names = self.names();
        let domain = &summary.knowledge.domain;
        if *domain == Condition::FALSE {
            let cause = self.without_order().unwrap_or_else(|| reasons.never_returns());
            report.reason = Some(self.unknown(&reasons, cause));
            return;
        }
        let (parts, joint) = self.entries();
        with_printer(&names, Notation::Plain, |printer| {
            let values = parts.iter().map(|part| part.text(printer)).collect::<Vec<_>>().join(", ");
            let values = if parts.len() == 1 { values } else { format!("({values})") };
            if parts.iter().any(|part| part.range.upper.is_some()) {
                report.signature += &format!(" = {values}{}", self.when());
            }
            for entry in &joint {
                report.detail.notes.push(format!(
                    "{} = {}",
                    entry.quantity.label(),
                    entry.text(printer)
                ));
            }
        });
        for entry in parts.iter().chain(&joint).filter(|entry| entry.ends().next().is_some()) {
            entry.add_to(report, &names, domain);
        }
        report.domain = Domain { condition: domain.clone(), names };
        if summary.terminates.is_some() {
            report.termination = Termination::Proved;
        }
        let open =
            parts.iter().position(|part| part.range.upper.is_none() || part.range.lower.is_none());
        let inexact = parts.iter().position(|part| part.range.exact().is_none());
        let is_single_valued = |index| {
            summary.shortfalls.iter().any(|shortfall| shortfall.0 == index && !shortfall.1.varies)
        };
        (report.status, report.reason) = match (open, inexact) {
            (Some(index), _) => {
                let reason =
                    self.unknown(&reasons, reasons.unknown(index)) + &reasons.estimate(index);
                (Status::Unknown, Some(reason))
            }
            (_, Some(index)) if is_single_valued(index) => {
                (Status::Bounded, Some(ONLY_BOUNDS.into()))
            }
            (_, Some(_)) => (Status::Bounded, None),
            _ => (Status::Exact, None),
        };
        if let Some(call) = missing {
            report.reason = Some(self.describe(call));
        } else if let [part] = parts.as_slice()
            && let Some(order) = self.order_beside(&part.range)
        {
            self.add_order(order, report);
        }
        if report.status != Status::Unknown && !self.fills_its_domain() {
            report.assumes.push(
                "this holds wherever there is a value; not every argument may have one".into(),
            );
        }
    }

    fn when(&self) -> String {
        let domain = &self.summary().knowledge.domain;
        if domain.is_true() {
            return String::new();
        }
        with_printer(&self.names(), Notation::Plain, |printer| {
            format!(" when {}", printer.condition(domain))
        })
    }

    fn fills_its_domain(&self) -> bool {
        let Solved { functions, summaries, id, .. } = self.solved;
        let is_first = |&id: &FunctionId| summaries[id].group[0] == id;
        let mut groups = reachable(functions, &[id]).into_iter().filter(is_first);
        groups.all(|id| Solved { id, ..self.solved }.fills_its_domain())
    }

    /// The best order from the rules and from the bounds, unless a formula shows it at a glance.
    fn order_beside(&self, range: &Proved<Bounds>) -> Option<Proved<OrderBounds>> {
        let is_plain = range.exact().is_some_and(|formula| {
            !formula.contains(&|application| {
                matches!(application.operator, Operator::FloorLog | Operator::CeilLog)
            })
        });
        let domain = &self.summary().knowledge.domain;
        if self.solved.arity == 0 || is_plain {
            return None;
        } else if self.solved.arity > 1 {
            let is_news = |growth: &Proved<OrderBounds>| {
                range.order(domain).is_none_or(|known| !known.is_within(&growth.upper))
            };
            return self.solved.growth(false).filter(is_news);
        }
        let of_bounds = range.growth(self.function().parameter(0), self.names().len(), domain);
        match (self.solved.growth(false), of_bounds) {
            (Some(of_rules), Some(of_bounds)) => Some(of_rules.meet(of_bounds)),
            (of_rules, of_bounds) => of_rules.or(of_bounds),
        }
    }

    fn add_order(&self, mut growth: Proved<OrderBounds>, report: &mut FunctionReport) {
        if self.reading.is_upper_only {
            growth = growth.without_lower();
        }
        let n = &self.function().parameters[0].name;
        let (statement, formula) = with_printer(&self.names(), Notation::Plain, |printer| {
            (asymptotic::statement(&growth, printer, n), asymptotic::formula(&growth, printer, n))
        });
        let statement = format!("{} = {statement}", self.head());
        if report.sizes.is_empty() {
            let of = self.function().results[0].label.clone();
            report.sizes.push(SizeBound {
                of,
                measure: Measure::Value,
                lower: None,
                upper: None,
                order: None,
            });
        }
        if report.sizes[0].upper.is_some() {
            report.detail.notes.insert(0, statement);
            if report.status == Status::Unknown {
                report.status = Status::Bounded;
                report.reason = Some(ONLY_BOUNDS.into());
            }
        } else {
            let when = if report.domain.condition.is_true() { String::new() } else { self.when() };
            report.signature = statement + &when;
            report.status = Status::Bounded;
            report.reason = None;
            report.detail.is_order_only = true;
        }
        if report.variables.len() > self.solved.arity {
            report.assumes.push("the order is for fixed values of the parameters".into());
            // The order in all the variables stays, unless the parameters are constants such as `c_1`.
            let is_numbered = |name: &str| name.trim_end_matches(char::is_numeric).ends_with('_');
            let named = &report.variables[self.solved.arity..];
            if report.sizes[0].order.is_some() && !named.iter().all(|own| is_numbered(&own.name)) {
                return;
            }
        }
        report.sizes[0].order = Some(formula);
        report.detail.is_order_tight = asymptotic::reaches_formula(&growth);
    }
}
