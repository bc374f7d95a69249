//! Analyses a program: one view first, and further ones only for the functions that they may help.

use rustc_hash::FxHashSet;

use super::declaration::Declaration;
use super::findings::Findings;
use super::subject::{Analysis, Subject};
use super::{Context, Unit};
use crate::abstraction::{Abstraction, View};
use crate::budget::Statistics;
use crate::core::{self, Body, Definition};
use crate::interpreter::Sampler;
use crate::limits;
use crate::measure::{Cost, Quantity};
use crate::report::{FunctionReport, Method, Report, Status};
use crate::rewriting::{FunctionId, Mask, Output, Side, reachable};
use crate::solver::{Declared, Runner, Sampled, Settings, Solver, Thrift};
use crate::sorting::Arrange;
use crate::source::{Language, Parsed, Problem, Source, Span};
use crate::syntax::tree::{self, DefinitionId, Dialect, Header};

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
    subjects.arrange_by_key(|(_, it)| (it.header.file, it.header.span.start));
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
        unsolved: None,
        work: Statistics::default(),
    };
    let mut subjects: Vec<_> = subjects.into_iter().map(subject).collect();

    let mut analysis = Analysis {
        context,
        sources,
        abstraction,
        solver: Solver::default(),
        declared: Declared::default(),
        charged: FxHashSet::default(),
    };
    let views: &[View] = match program.dialect {
        Dialect::Psz => &[View::Matrix, View::Ranges, View::Totals, View::Heights, View::Literal],
        Dialect::Ocaml => {
            &[View::Totals, View::Parts, View::Matrix, View::Ranges, View::Heights, View::Literal]
        }
    };
    analysis.abstract_in(views[0], true, &mut subjects.iter_mut().collect::<Vec<_>>());
    if program.dialect == Dialect::Ocaml {
        // Callers in any file may use a declared signature, so those are checked first.
        let declared = subjects.iter_mut().filter(|it| it.declaration.is_some());
        analysis.solve_views(views, &mut declared.collect::<Vec<_>>());
    }
    let (mut reports, mut rest) = (Vec::new(), subjects.as_mut_slice());
    for (file, (problem, source)) in problems.into_iter().zip(sources).enumerate() {
        let own;
        (own, rest) = rest.split_at_mut(rest.partition_point(|it| it.header.file == file));
        let unsolved = own.iter_mut().filter(|it| it.unsolved.is_some());
        analysis.solve_views(views, &mut unsolved.collect::<Vec<_>>());
        let functions = context.workers.map(own, 256, |subject| FunctionReport {
            statistics: subject.work,
            ..analysis.report(subject)
        });
        let report = match problem {
            Some(problem) => Err(source.error(problem)),
            None => {
                let report = Report::new(&source.name, context.options.method, functions);
                Ok(super::marking::mark(report, source, sources, context.options))
            }
        };
        if let Ok(report) = &report
            && source.language == Language::Ocaml
        {
            (context.preview)(report);
        }
        reports.push((file, report));
    }
    Ok(Unit {
        reports,
        functions: analysis.abstraction.functions,
        summaries: analysis.solver.summaries,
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
    let declared: Vec<_> = checked
        .clone()
        .flat_map(|signature| &signature.claims)
        .map(|stated| &stated.quantity)
        .collect();
    Cost::ALL
        .into_iter()
        .filter(|&cost| {
            context.options.costs.contains(&cost)
                || declared.contains(&&Quantity::Cost(cost))
                || checked.clone().any(|signature| signature.declares_order(cost))
        })
        .collect()
}

impl<'p> Analysis<'_, 'p> {
    /// The subjects have their rules in the first view.
    fn solve_views(&mut self, views: &[View], subjects: &mut [&mut Subject<'p>]) {
        self.solve(views[0], subjects);
        for &view in &views[1..] {
            self.abstract_in(view, false, subjects);
            self.solve(view, subjects);
        }
    }

    fn abstract_in(&mut self, view: View, is_first: bool, subjects: &mut [&mut Subject<'p>]) {
        let mut shown = Vec::new();
        for subject in subjects {
            if !is_first && !self.would_help(view, subject) {
                continue;
            }
            let before = self.abstraction.functions.len();
            let Some(root) = self.abstraction.root(subject.id, view) else { continue };
            subject.roots.push(root);
            subject.unsolved = Some(before..self.abstraction.functions.len());
            if let Some(declaration) = &mut subject.declaration {
                declaration.pose(&self.abstraction, root, &mut self.declared);
            }
            let mut results = Mask::MAX;
            for (index, slot) in self.abstraction.outputs(root).iter().enumerate() {
                results &= !(Mask::from(!slot.is_public()) << index);
            }
            shown.push((root, results));
        }
        if self.settings(view).is_selective {
            self.solver.ask_for(&self.abstraction.functions, &shown);
        }
    }

    fn thrift(&self) -> Thrift {
        let options = self.context.options;
        if self.abstraction.program.dialect == Dialect::Psz {
            Thrift::None
        } else if options.costs.contains(&Cost::Steps) && options.method == Method::Static {
            Thrift::RunningTime
        } else {
            Thrift::Sizes
        }
    }

    fn settings(&self, view: View) -> Settings<'static> {
        // A running time depends on every size that termination does. Nothing need depend on the
        // sizes that keep a matrix rectangular, so all of those are solved.
        let thrift = match self.thrift() {
            Thrift::RunningTime if view == View::Matrix => Thrift::Sizes,
            thrift => thrift,
        };
        let is_selective = thrift == Thrift::RunningTime;
        Settings {
            exponential_bounds: true,
            thrift,
            is_selective,
            sampled: match view {
                View::Parts => Sampled::Nothing,
                View::Heights if is_selective => Sampled::ShownSizes,
                _ => Sampled::Everything,
            },
            ..self.context.settings()
        }
    }

    fn solve(&mut self, view: View, subjects: &mut [&mut Subject<'p>]) {
        let mut taken = Vec::new();
        for subject in subjects {
            if let (Some(made), Some(&root)) = (subject.unsolved.take(), subject.roots.last()) {
                taken.push((&mut subject.work, root, made));
            }
        }
        if taken.is_empty() {
            return;
        }
        let roots: Vec<_> = taken.iter().map(|it| it.1).collect();
        let sampler = Sampler(&self.abstraction);
        let runner =
            (self.context.options.method == Method::Dynamic).then_some(&sampler as &dyn Runner);
        let settings = Settings { runner, ..self.settings(view) };
        let functions = &self.abstraction.functions;
        let solved =
            self.solver.solve(functions, &roots, &self.declared, settings, self.context.workers);
        self.abstraction.seal(&solved);
        // A reported function is charged for its own rules, and for the other rules that it was the first to need.
        for is_own in [true, false] {
            for (work, root, made) in &mut taken {
                for id in if is_own { *root..*root + 1 } else { made.clone() } {
                    if self.charged.insert(id) {
                        **work += self.solver.summaries[id].statistics;
                    }
                }
            }
        }
    }

    fn would_help(&self, view: View, subject: &Subject) -> bool {
        let Some(traits) = subject.roots.first().map(|&root| self.abstraction.traits(root)) else {
            return false;
        };
        if !traits.suits(view) || subject.is_extern {
            return false;
        }
        let is_unproved =
            subject.declaration.as_ref().map(|it| it.unproved(&self.solver.summaries).is_some());
        match is_unproved {
            Some(true) => true,
            _ if view == View::Literal
                || self.context.options.costs.is_empty()
                    && subject
                        .declaration
                        .as_ref()
                        .is_some_and(|declared| declared.signature.orders.is_empty()) =>
            {
                false
            }
            _ => {
                self.is_worth_another_look(view, subject)
                    && Findings::new(self, subject).leaves_room(view)
            }
        }
    }

    /// Of OCaml functions, only small ones that were followed to the end get further views.
    fn is_worth_another_look(&self, view: View, subject: &Subject) -> bool {
        if self.thrift() == Thrift::None {
            return true;
        }
        let is_for_time = self.thrift() == Thrift::RunningTime;
        let gaps = &self.solver.summaries[subject.roots[0]].trust.gaps;
        if gaps.iter().any(|gap| gap.hides_cost)
            || is_for_time && !self.abstraction.is_seen_anew(subject.id, view)
        {
            return false;
        }
        let used = reachable(&self.abstraction.functions, &subject.roots[..1]);
        let most = limits::VIEWED_FUNCTIONS * if view == View::Parts { 3 } else { 1 };
        used.len() <= most && !(is_for_time && used.iter().any(|&id| self.stays_endless(id, view)))
    }

    /// Whether the running time of some rules has no bound, and would be no different in this view.
    fn stays_endless(&self, id: FunctionId, view: View) -> bool {
        let (results, summary) =
            (&self.abstraction.functions[id].results, &self.solver.summaries[id]);
        let time = results.iter().position(Output::is_time);
        let is_open = |index: usize| {
            summary.need.has(index) && summary.knowledge.bound(index, Side::Upper).is_none()
        };
        time.is_some_and(is_open) && !self.abstraction.traits(id).suits(view)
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
        report.findings = super::terms::findings(&report);
        report
    }
}
