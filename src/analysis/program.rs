//! Analyses a program: one view first, and further ones only for the functions that they may help.

use super::declared::Declaration;
use super::findings::Findings;
use super::{Context, Unit};
use crate::abstraction::{Abstraction, Meets, View};
use crate::budget::Statistics;
use crate::interpreter::Sampler;
use crate::measure::{Cost, Quantity};
use crate::report::{FunctionReport, Method, Report, Status};
use crate::rewriting::{FunctionId, groups};
use crate::solver::{self, Declared, Runner, Settings, Summary};
use crate::source::{Parsed, Problem, Source};
use crate::syntax::tree::{Body, Definition, DefinitionId, Dialect, Node, Program};
use crate::typing;

/// A function that is being reported.
pub(super) struct Subject<'p> {
    pub id: DefinitionId,
    pub definition: &'p Definition,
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
    program: &Program,
    sources: &[Source],
    problems: Vec<Option<Problem>>,
) -> Parsed<Unit> {
    let typing = typing::infer(program);
    let failures = typing
        .definitions
        .iter()
        .filter_map(|typed| typed.as_ref().err())
        .filter(|_| program.dialect == Dialect::Psz);
    if let Some(problem) = failures.min_by_key(|problem| problem.span.start) {
        return Err(problem.clone());
    }
    let mut subjects: Vec<_> =
        program.definitions.iter().enumerate().filter(|(_, it)| it.reported).collect();
    subjects.sort_by_key(|(_, definition)| (definition.file, definition.span.start));
    let names = subjects.iter().map(|(_, definition)| definition.name.clone()).collect();
    subjects.retain(|(_, it)| {
        context.wants(&it.name) && (it.signature.is_some() || !context.options.declared_only)
    });
    let abstraction = Abstraction::new(program, &typing, counted_costs(context, &subjects));
    let is_function = |id: DefinitionId, definition: &Definition| match &definition.body {
        Body::Value(value) if typing.definitions[id].is_err() => {
            matches!(value.node, Node::Lambda(_))
        }
        Body::Value(_) => abstraction.arrow(id).is_some(),
        Body::Extern | Body::Unsupported(_) => true,
    };
    subjects
        .retain(|(id, definition)| definition.signature.is_some() || is_function(*id, definition));
    let mut subjects: Vec<_> = subjects
        .into_iter()
        .map(|(id, definition)| Subject {
            id,
            definition,
            roots: Vec::new(),
            declaration: Declaration::of(definition),
            work: Statistics::default(),
        })
        .collect();

    let mut analysis = Analysis { context, sources, abstraction, summaries: Vec::new() };
    let views = match program.dialect {
        Dialect::Psz => [View::Matrix, View::Ranges, View::Totals, View::Heights, View::Literal],
        Dialect::Ocaml => [View::Totals, View::Matrix, View::Ranges, View::Heights, View::Literal],
    };
    views.into_iter().for_each(|view| analysis.take_view(view, view == views[0], &mut subjects));

    let mut reports = vec![Vec::new(); problems.len()];
    for (subject, report) in
        subjects.iter().zip(context.workers.map(&subjects, 64, |subject| analysis.report(subject)))
    {
        reports[subject.definition.file]
            .push(FunctionReport { statistics: subject.work, ..report });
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
        .filter(|(_, it)| !matches!(it.body, Body::Extern))
        .filter_map(|(_, it)| it.signature.as_ref());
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
        let (first, mut declared, mut taken) =
            (self.summaries.len(), Declared::default(), Vec::new());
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
        let settings = Settings { runner, exponential_bounds: true, ..self.context.settings() };
        solver::solve(
            &self.abstraction.functions,
            &mut self.summaries,
            &declared,
            settings,
            self.context.workers,
        );
        self.spread_meetings(first);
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

    /// A function meets whatever its callees meet.
    fn spread_meetings(&mut self, first: FunctionId) {
        let Abstraction { functions, meets, .. } = &mut self.abstraction;
        if meets[first..].iter().any(|it| it.nested_lists || it.trees) {
            for group in groups(functions, first).into_iter().flatten() {
                let near = group
                    .iter()
                    .flat_map(|&member| functions[member].callees().into_iter().chain([member]))
                    .map(|id| meets[id]);
                let all = near.fold(Meets::default(), |a, b| Meets {
                    nested_lists: a.nested_lists || b.nested_lists,
                    trees: a.trees || b.trees,
                });
                group.into_iter().for_each(|member| meets[member] = all);
            }
        }
    }

    fn would_help(&self, view: View, subject: &Subject) -> bool {
        let Some(meets) = subject.roots.first().map(|&root| self.abstraction.meets[root]) else {
            return false;
        };
        if !(if view == View::Heights { meets.trees } else { meets.nested_lists })
            || matches!(subject.definition.body, Body::Extern)
        {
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
            _ => Findings::new(self, subject).leaves_room(view),
        }
    }

    fn report(&self, subject: &Subject) -> FunctionReport {
        let Definition { name, span, file, signature, .. } = subject.definition;
        let source = &self.sources[*file];
        let mut report = FunctionReport::new(name, source.line(*span), *span, Status::Unsupported);
        report.detail.is_declared = signature.is_some();
        match &self.abstraction.typing.definitions[subject.id] {
            Err(problem) => {
                let error = source.error(problem.clone());
                report.reason = Some(format!(
                    "{}:{}:{}: {}",
                    error.file, error.line, error.column, error.message
                ));
            }
            Ok(_) if subject.roots.is_empty() => {
                report.reason =
                    Some("it is not a function, or has more sizes than the limit".into())
            }
            Ok(_) => Findings::new(self, subject).write(&mut report),
        }
        report
    }
}
