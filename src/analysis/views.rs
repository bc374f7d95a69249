//! Has the rules of some definitions made and solved: one view first, and further ones only for the functions that they may help.

use rustc_hash::FxHashSet;

use super::Context;
use super::declaration::Declaration;
use super::restatement::Restatement;
use super::subject::{Analysis, Read, Subject};
use crate::abstraction::{Abstraction, Reach, View};
use crate::budget::Statistics;
use crate::core::{Body, Definition};
use crate::interpreter::Sampler;
use crate::limits;
use crate::measure::{Cost, Quantity};
use crate::report::{FunctionReport, Method, Status};
use crate::rewriting::{Function, FunctionId, Mask, Output, Side, Step, reachable};
use crate::solver::{Budget, RuleSummary, SampleSource, Sampled, Settings, Solver, StatedClaims};
use crate::source::Problem;
use crate::syntax::tree::{DefinitionId, Dialect, Header};

/// The rules that some reports rest on, and what is proved of each.
#[derive(Default)]
pub(super) struct Rules {
    pub functions: Vec<Function>,
    pub summaries: Vec<RuleSummary>,
}

impl Rules {
    /// Takes in the rules of one more report, under new numbers.
    pub fn adopt(&mut self, more: Self, report: &mut FunctionReport) {
        let offset = self.functions.len();
        for mut function in more.functions {
            function.body.change_steps(&mut |step| {
                if let Step::Call(call) = step {
                    call.function += offset;
                }
            });
            for callee in function.charges.iter_mut().filter_map(|charge| charge.callee.as_mut()) {
                *callee += offset;
            }
            self.functions.push(function);
        }
        for mut summary in more.summaries {
            summary.group = summary.group.iter().map(|id| id + offset).collect();
            self.summaries.push(summary);
        }
        self.summaries.resize(self.functions.len(), RuleSummary::default());
        for root in &mut report.detail.roots {
            *root += offset;
        }
    }
}

/// The reports on some definitions, whose rules are made and solved together.
pub(super) fn solve(
    context: &Context,
    read: &Read,
    ids: &[DefinitionId],
    reach: Reach,
) -> (Vec<FunctionReport>, Rules) {
    let program = read.program;
    let definitions: Vec<_> = ids.iter().map(|&id| (id, &program.definitions[id])).collect();
    let costs = counted_costs(context, &definitions);
    let subject = |(id, definition): (DefinitionId, &'_ Definition)| Subject {
        id,
        header: &program.definitions[id].header,
        is_extern: matches!(definition.body, Body::Extern(_)),
        parameters: read.parameters[id].clone(),
        roots: Vec::new(),
        declaration: Declaration::of(&program.definitions[id]),
        unsolved: None,
        work: Statistics::default(),
    };
    let mut subjects: Vec<_> = definitions.into_iter().map(subject).collect();
    let trees = read.trees.clone();
    let mut analysis = Analysis {
        context,
        sources: read.sources,
        abstraction: Abstraction::new(program, trees, costs, read.given_files, reach),
        solver: Solver::sharing(read.twins.clone()),
        declared: StatedClaims::default(),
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
        // Callers may use a declared signature, so those are checked first.
        let declared = subjects.iter_mut().filter(|subject| subject.declaration.is_some());
        analysis.solve_views(views, &mut declared.collect::<Vec<_>>());
    }
    let unsolved = subjects.iter_mut().filter(|subject| subject.unsolved.is_some());
    analysis.solve_views(views, &mut unsolved.collect::<Vec<_>>());
    let reports = context.workers.map(&subjects, 256, |subject| FunctionReport {
        statistics: subject.work,
        ..analysis.report(read, subject)
    });
    let functions = analysis.abstraction.functions;
    (reports, Rules { functions, summaries: analysis.solver.summaries })
}

/// The costs that were asked for, and those that a signature to be checked speaks of.
fn counted_costs(context: &Context, subjects: &[(DefinitionId, &Definition)]) -> Vec<Cost> {
    let checked = subjects
        .iter()
        .filter(|(_, definition)| !matches!(definition.body, Body::Extern(_)))
        .filter_map(|(_, definition)| definition.header.signature.as_ref());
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

    fn budget(&self) -> Budget {
        let options = self.context.options;
        if self.abstraction.program.dialect == Dialect::Psz {
            Budget::FULL
        } else if options.costs.contains(&Cost::Steps) && options.method == Method::Static {
            Budget::RUNNING_TIME
        } else {
            Budget::SIZES
        }
    }

    fn settings(&self, view: View) -> Settings<'static> {
        // A running time depends on every size that termination does. Nothing need depend on the
        // sizes that keep a matrix rectangular, so all of those are solved.
        let budget = match self.budget() {
            Budget::RUNNING_TIME if view == View::Matrix => Budget::SIZES,
            budget => budget,
        };
        let is_selective = budget == Budget::RUNNING_TIME;
        Settings {
            exponential_bounds: true,
            budget,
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
        let roots: Vec<_> = taken.iter().map(|work| work.1).collect();
        let sampler = Sampler(&self.abstraction);
        let runner = (self.context.options.method == Method::Dynamic)
            .then_some(&sampler as &dyn SampleSource);
        let settings = Settings { runner, ..self.settings(view) };
        let functions = &self.abstraction.functions;
        self.solver.solve(functions, &roots, &self.declared, settings, self.context.workers);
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
        let is_unproved = subject
            .declaration
            .as_ref()
            .map(|declaration| declaration.unproved(&self.solver.summaries).is_some());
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
                    && Restatement::new(self, subject).leaves_room(view)
            }
        }
    }

    /// Of OCaml functions, only small ones that were followed to the end get further views.
    fn is_worth_another_look(&self, view: View, subject: &Subject) -> bool {
        if self.budget() == Budget::FULL {
            return true;
        }
        let is_for_time = self.budget() == Budget::RUNNING_TIME;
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
        let results = &self.abstraction.functions[id].results;
        let summary = &self.solver.summaries[id];
        let time = results.iter().position(Output::is_time);
        let is_open = |index: usize| {
            summary.need.has(index) && summary.knowledge.bound(index, Side::Upper).is_none()
        };
        time.is_some_and(is_open) && !self.abstraction.traits(id).suits(view)
    }

    fn report(&self, read: &Read, subject: &Subject) -> FunctionReport {
        let Header { file, unchecked, .. } = subject.header;
        let source = &self.sources[*file];
        let mut report = read.bare_report(subject.id, Status::Unsupported);
        let placed = |problem: &Problem| {
            let error = source.error(problem.clone());
            Some(format!("{}:{}:{}: {}", error.file, error.line, error.column, error.message))
        };
        match (&self.abstraction.program.definitions[subject.id].body, subject.roots.first()) {
            (Body::Unsupported(problem, _), _) => report.reason = placed(problem),
            (_, None) => {
                if self.abstraction.arrow(subject.id).is_some() {
                    report.status = Status::Unknown;
                    report.detail.ran_out = true;
                    report.signature = read.plain_signature(subject.id);
                }
                report.reason = Some(
                    "it is not a function, or is too intricate to follow within the limits".into(),
                )
            }
            (_, Some(&root)) if self.abstraction.traits(root).may_change_anything() => {
                report.status = Status::Unknown;
                report.signature = read.plain_signature(subject.id);
                report.reason = Some("it may change immutable data through an unsafe cast".into());
            }
            _ => Restatement::new(self, subject).write(&mut report),
        }
        if let Some(problem) = unchecked.as_ref().filter(|_| report.status <= Status::Bounded) {
            report.status = Status::Unknown;
            report.reason = placed(problem);
        }
        report
    }
}
