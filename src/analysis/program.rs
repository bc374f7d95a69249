//! Analyses a program: one view first, and further ones only for the functions that they may help.

use super::declared::Declaration;
use super::findings::Findings;
use super::{Context, Unit};
use crate::abstraction::{Abstraction, View};
use crate::budget::Statistics;
use crate::core::{self, Body, Definition};
use crate::interpreter::Sampler;
use crate::limits;
use crate::measure::{Cost, Quantity};
use crate::report::{FunctionReport, Method, Report, Status};
use crate::rewriting::{FunctionId, reachable};
use crate::solver::{self, Declared, Runner, Settings, Summary};
use crate::source::{Parsed, Problem, Source, Span};
use crate::syntax::tree::{self, DefinitionId, Dialect, Header};

/// A function that is being reported.
pub(super) struct Subject<'p> {
    pub id: DefinitionId,
    pub header: &'p Header,
    pub is_extern: bool,
    /// Where its parameters are written.
    pub parameters: Vec<Span>,
    /// Its rules in each view taken so far.
    pub roots: Vec<FunctionId>,
    pub declaration: Option<Declaration<'p>>,
    work: Statistics,
}

pub(super) struct Analysis<'a, 'p> {
    pub context: &'a Context<'a>,
    pub sources: &'a [Source],
    pub abstraction: Abstraction<'p>,
    pub summaries: Vec<Summary>,
}

/// `problems` has, for each given source, the error that kept it from being read.
pub(super) fn analyse(
    context: &Context,
    tree: tree::Program,
    sources: &[Source],
    problems: Vec<Option<Problem>>,
) -> Parsed<Unit> {
    let written = |definition: &tree::Definition| match &definition.body {
        tree::Body::Value(value) if let Some(lambda) = value.as_lambda() => {
            tree.lambdas[lambda].parameters.iter().map(|it| it.pattern.span).collect()
        }
        _ => Vec::new(),
    };
    let parameters: Vec<Vec<Span>> = tree.definitions.iter().map(written).collect();
    let program = &core::lower(tree);
    if let Some(problem) = program.first_problem().filter(|_| program.dialect == Dialect::Psz) {
        return Err(problem.clone());
    }
    let mut subjects: Vec<_> =
        program.definitions.iter().enumerate().filter(|(_, it)| it.header.reported).collect();
    subjects.sort_by_key(|(_, it)| (it.header.file, it.header.span.start));
    let names = subjects.iter().map(|(_, it)| it.header.name.clone()).collect();
    let is_declared = |header: &Header| header.signature.is_some() || header.unchecked.is_some();
    subjects.retain(|(_, it)| {
        context.wants(&it.header.name)
            && (is_declared(&it.header) || !context.options.declared_only)
    });
    let abstraction = Abstraction::new(program, counted_costs(context, &subjects), problems.len());
    subjects.retain(|(id, it)| {
        is_declared(&it.header)
            || matches!(it.body, Body::Unsupported(_, true))
            || abstraction.arrow(*id).is_some()
    });
    let subject = |(id, definition): (DefinitionId, &'_ Definition)| Subject {
        id,
        header: &program.definitions[id].header,
        is_extern: matches!(definition.body, Body::Extern(_)),
        parameters: parameters[id].clone(),
        roots: Vec::new(),
        declaration: Declaration::of(&program.definitions[id]),
        work: Statistics::default(),
    };
    let mut subjects: Vec<_> = subjects.into_iter().map(subject).collect();

    let mut analysis = Analysis { context, sources, abstraction, summaries: Vec::new() };
    let views: &[View] = match program.dialect {
        Dialect::Psz => &[View::Matrix, View::Ranges, View::Totals, View::Heights, View::Literal],
        Dialect::Ocaml => {
            &[View::Totals, View::Parts, View::Matrix, View::Ranges, View::Heights, View::Literal]
        }
    };
    views.iter().for_each(|&view| analysis.take_view(view, view == views[0], &mut subjects));

    let mut reports = vec![Vec::new(); problems.len()];
    for (subject, report) in
        subjects.iter().zip(context.workers.map(&subjects, 64, |subject| analysis.report(subject)))
    {
        reports[subject.header.file].push(FunctionReport { statistics: subject.work, ..report });
    }
    let reports =
        problems.into_iter().zip(reports).zip(sources).map(|((problem, functions), source)| {
            match problem {
                Some(problem) => Err(source.error(problem)),
                None => Ok(Report::new(&source.name, context.options.method, functions)),
            }
        });
    Ok(Unit {
        reports: reports.enumerate().collect(),
        functions: analysis.abstraction.functions,
        summaries: analysis.summaries,
        names,
        ..Unit::default()
    })
}

/// The costs that were asked for, and those that a signature to be checked speaks of.
fn counted_costs(context: &Context, subjects: &[(DefinitionId, &Definition)]) -> Vec<Cost> {
    let checked = subjects
        .iter()
        .filter(|(_, it)| !matches!(it.body, Body::Extern(_)))
        .filter_map(|(_, it)| it.header.signature.as_ref());
    let declared: Vec<_> =
        checked.flat_map(|signature| &signature.claims).map(|stated| &stated.quantity).collect();
    Cost::ALL
        .into_iter()
        .filter(|&cost| {
            context.options.costs.contains(&cost) || declared.contains(&&Quantity::Cost(cost))
        })
        .collect()
}

impl<'p> Analysis<'_, 'p> {
    fn take_view(&mut self, view: View, is_first: bool, subjects: &mut [Subject<'p>]) {
        let (mut declared, mut taken) = (Declared::default(), Vec::new());
        for (place, subject) in subjects.iter_mut().enumerate() {
            let before = self.abstraction.functions.len();
            let Some(root) = (is_first || self.would_help(view, subject))
                .then(|| self.abstraction.root(subject.id, view))
                .flatten()
            else {
                continue;
            };
            subject.roots.push(root);
            subject
                .declaration
                .iter_mut()
                .for_each(|declaration| declaration.pose(&self.abstraction, root, &mut declared));
            taken.push((place, root, before..self.abstraction.functions.len()));
        }
        if taken.is_empty() {
            return;
        }
        let sampler = Sampler(&self.abstraction);
        let runner =
            (self.context.options.method == Method::Dynamic).then_some(&sampler as &dyn Runner);
        let settings = Settings {
            runner,
            exponential_bounds: true,
            thrift: if self.abstraction.program.dialect == Dialect::Ocaml {
                limits::THRIFT
            } else {
                1
            },
            only_bounds: view == View::Parts,
            ..self.context.settings()
        };
        solver::solve(
            &self.abstraction.functions,
            &taken.iter().map(|it| it.1).collect::<Vec<_>>(),
            &mut self.summaries,
            &declared,
            settings,
            self.context.workers,
        );
        // A reported function is charged for its own rules, and for the other rules that it was the first to need.
        let mut is_charged = vec![false; self.summaries.len()];
        let own = taken.iter().map(|(place, root, _)| (*place, *root));
        for (place, id) in
            own.chain(taken.iter().flat_map(|(place, _, made)| made.clone().map(|id| (*place, id))))
        {
            if !std::mem::replace(&mut is_charged[id], true) {
                subjects[place].work += self.summaries[id].statistics;
            }
        }
    }

    fn would_help(&self, view: View, subject: &Subject) -> bool {
        let Some(traits) = subject.roots.first().map(|&root| self.abstraction.traits(root)) else {
            return false;
        };
        let is_apt = match view {
            View::Heights => traits.has_trees,
            View::Parts => traits.has_trees || traits.has_nested_data,
            _ => traits.has_nested_lists,
        };
        if !is_apt || subject.is_extern {
            return false;
        }
        let is_unproved =
            subject.declaration.as_ref().map(|it| it.unproved(&self.summaries).is_some());
        match is_unproved {
            Some(true) => true,
            _ if view == View::Literal
                || is_unproved.is_some() && self.context.options.costs.is_empty() =>
            {
                false
            }
            _ => {
                let most = limits::VIEWED_FUNCTIONS * if view == View::Parts { 4 } else { 1 };
                let is_small =
                    || reachable(&self.abstraction.functions, &subject.roots[..1]).len() <= most;
                let is_lost =
                    self.summaries[subject.roots[0]].trust.gaps.iter().any(|gap| gap.hides_cost);
                (self.abstraction.program.dialect == Dialect::Psz || !is_lost && is_small())
                    && Findings::new(self, subject).leaves_room(view)
            }
        }
    }

    fn report(&self, subject: &Subject) -> FunctionReport {
        let Header { name, span, file, signature, unchecked, .. } = subject.header;
        let source = &self.sources[*file];
        let mut report = FunctionReport::new(name, source.line(*span), *span, Status::Unsupported);
        report.detail.last_line = source.line(Span { start: span.end, end: span.end });
        report.detail.is_declared = signature.is_some() || unchecked.is_some();
        let placed = |problem: &Problem| {
            let error = source.error(problem.clone());
            Some(format!("{}:{}:{}: {}", error.file, error.line, error.column, error.message))
        };
        match (&self.abstraction.program.definitions[subject.id].body, subject.roots.first()) {
            (Body::Unsupported(problem, _), _) => report.reason = placed(problem),
            (_, None) => {
                if self.abstraction.arrow(subject.id).is_some() {
                    report.status = Status::Unknown;
                }
                report.reason = Some(
                    "it is not a function, or is too intricate to follow within the limits".into(),
                )
            }
            (_, Some(&root)) if self.abstraction.traits(root).may_change_anything() => {
                (report.status, report.reason) = (
                    Status::Unknown,
                    Some("it may change immutable data through an unsafe cast".into()),
                );
            }
            _ => Findings::new(self, subject).write(&mut report),
        }
        if let Some(problem) = unchecked.as_ref().filter(|_| report.status <= Status::Bounded) {
            (report.status, report.reason) = (Status::Unknown, placed(problem));
        }
        report
    }
}
