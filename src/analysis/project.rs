//! Reports on an OCaml project. Each function's report is made apart from the others', from its
//! summary and from rules of its own, which are dropped at once. So it is the same whatever else is
//! analysed, in whatever order, and on however many threads.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::keys::keys;
use super::phrases::Phrases;
use super::reuse::Reuse;
use super::running_time::{SUMMARISED, add_bounds};
use super::subject::{Read, is_declared};
use super::symbols::Names;
use super::views::{self, Rules};
use super::{Context, Goal, repetitions, terms};
use crate::abstraction::Reach;
use crate::finding::{Callee, Finding, Level};
use crate::limits;
use crate::report::{CostBound, FunctionReport, Method, Status};
use crate::rule::Rule;
use crate::source::Role;
use crate::summary::{Hot, Kind, Summaries, Summary, Symbol};
use crate::syntax::tree::{self, DefinitionId};
use crate::typing::TypeNode;
use crate::workers::Workers;

struct Project<'a> {
    context: &'a Context<'a>,
    read: &'a Read<'a>,
    summaries: Summaries<'a>,
    /// The definitions with a signature, which their callers may rely on.
    declared: FxHashSet<DefinitionId>,
    /// By definition, what its rules prove.
    proved: Vec<OnceLock<FunctionReport>>,
}

/// The reports on some definitions, file by file.
pub(super) fn analyse(
    context: &Context,
    read: &Read,
    subjects: &[DefinitionId],
    show: &mut dyn FnMut(usize, Vec<FunctionReport>),
) -> Rules {
    let program = read.program;
    let definitions = 0..program.definitions.len();
    let has_signature = |id: &DefinitionId| program.definitions[*id].header.signature.is_some();
    let project = Project {
        context,
        read,
        summaries: Summaries::new(
            program,
            read.sources,
            read.given_files,
            context.options.timeout,
            &context.options.costs,
        ),
        declared: definitions
            .clone()
            .filter(has_signature)
            .filter(|&id| read.is_given(id))
            .collect(),
        proved: definitions.map(|_| OnceLock::new()).collect(),
    };
    context.workers.progress.expect(subjects.len());
    let store = context.store.filter(|_| !context.record);
    let reuse = store.map(|store| Reuse::new(store, read, keys(context, read, &project.summaries)));
    let recall = |&id: &DefinitionId| Some((id, reuse.as_ref()?.recall(id)?));
    let mut recalled: FxHashMap<_, _> = subjects.iter().filter_map(recall).collect();
    context.workers.progress.advance(recalled.len());
    let is_new = |id: &DefinitionId| !recalled.contains_key(id);
    let new: Vec<DefinitionId> = subjects.iter().copied().filter(is_new).collect();
    if project.wants_summaries() {
        project.summaries.make(&new, context.workers);
    }
    let mut kept = Rules::default();
    let mut rest = subjects;
    for file in 0..read.given_files {
        let own;
        (own, rest) =
            rest.split_at(rest.partition_point(|&id| program.definitions[id].header.file == file));
        let missing: Vec<_> = own.iter().filter(|id| !recalled.contains_key(id)).collect();
        let made = context.workers.map(&missing, 2, |&&id| {
            let found = project.report(id);
            if let Some(reuse) = &reuse {
                reuse.keep(id, found.as_ref().map(|(report, _)| report));
            }
            context.workers.progress.advance(1);
            found
        });
        let mut made = made.into_iter();
        let mut reports = Vec::new();
        for id in own {
            if let Some(report) = recalled.remove(id) {
                reports.extend(report);
            } else if let Some((mut report, rules)) = made.next().flatten() {
                if let Some(rules) = rules {
                    kept.adopt(rules, &mut report);
                }
                reports.push(report);
            }
        }
        show(file, reports);
    }
    kept
}

impl Project<'_> {
    /// Whether a function gives `()` or a truth value.
    fn has_sizeless_result(&self, id: DefinitionId) -> bool {
        let types = &self.read.program.types;
        self.read.program.definitions[id].typed().is_some_and(|typed| {
            let result = types.split_arrows(typed.scheme, usize::MAX).1;
            matches!(types.node(result), TypeNode::Named(tree::UNIT | tree::BOOL, _))
        })
    }

    fn wants_summaries(&self) -> bool {
        let options = self.context.options;
        options.method == Method::Static
            && SUMMARISED.iter().any(|cost| options.costs.contains(cost))
    }

    /// `None` for a value that is no function, unless making it is slow.
    fn report(&self, id: DefinitionId) -> Option<(FunctionReport, Option<Rules>)> {
        let arity = self.read.arity(id);
        let summary = self.wants_summaries().then(|| self.summaries.of_call(id, arity)).flatten();
        let definition = &self.read.program.definitions[id];
        let is_listed = self.read.is_listed(id);
        if !is_listed
            && summary.as_ref().is_none_or(|own| own.hot.iter().all(|hot| !self.is_asked_for(hot)))
        {
            return None;
        }
        // Rules can only lower a summary's order, so without a term that grows fast they change no finding.
        // Only they bound a descent by the height of its tree, which its callers' findings say.
        let is_cool =
            |own: &Summary| own.hot.is_empty() && !own.may_branch_endlessly && !own.descends();
        let is_settled = self.context.goal == Goal::Findings
            && !is_declared(&definition.header)
            && summary.as_deref().is_some_and(is_cool);
        let (mut report, rules) = match () {
            _ if !is_listed || is_settled => {
                let signature = self.read.plain_signature(id);
                (FunctionReport { signature, ..self.read.bare_report(id, Status::Bounded) }, None)
            }
            _ if self.context.record => self.solved(id),
            _ => (self.proved(id).clone(), None),
        };
        let Some(summary) = summary else {
            report.findings = terms::findings(&report);
            return Some((report, rules));
        };
        let phrases = Phrases {
            program: self.read.program,
            sources: self.read.sources,
            id,
            parameters: &self.read.parameters[id],
        };
        let mut names = Names::new(phrases, &report.variables);
        let by_rules = terms::findings(&report);
        add_bounds(&mut report, &summary, &self.context.options.costs, &mut names);
        for hot in
            summary.hot.iter().filter(|hot| self.is_asked_for(hot) && !self.is_refuted(id, hot))
        {
            let finding = repetitions::finding(hot, &mut names);
            report.findings.extend(
                finding.map(|own| Finding { inherited_from: self.callee(id, hot.owner), ..own }),
            );
        }
        names.explain(&mut report.detail.meanings);
        // What a summary cannot count, such as the calls of a recursion that branches, rules may.
        for mut finding in by_rules {
            let is_summarised = SUMMARISED.contains(&finding.measure);
            let is_new = finding.rule == Rule::Exponential
                || report.findings.iter().all(|own| own.measure != finding.measure);
            if is_summarised && finding.rule != Rule::Exponential {
                finding.level = Level::Note;
            }
            if !is_summarised || is_new && summary.may_branch_endlessly {
                report.findings.push(finding);
            }
        }
        (is_listed || !report.findings.is_empty()).then_some((report, rules))
    }

    fn is_asked_for(&self, hot: &Hot) -> bool {
        self.context.options.costs.contains(&hot.cost)
    }

    fn callee(&self, id: DefinitionId, owner: DefinitionId) -> Option<Callee> {
        let header = &self.read.program.definitions[owner].header;
        let source = &self.read.sources[header.file];
        let is_users = header.reported || source.role != Role::Reported;
        (owner != id && is_users).then(|| Callee {
            file: source.name.clone(),
            name: header.name.clone(),
            line: source.line(header.span),
        })
    }

    /// Whether rules show that the function, or the one that it has a term from, is not so slow.
    fn is_refuted(&self, id: DefinitionId, hot: &Hot) -> bool {
        let is_cool = |id: DefinitionId| {
            let order =
                (self.read.arity(id) > 0).then(|| self.proved(id).order(hot.cost)).flatten();
            order.is_some_and(|own| !own.growth.is_hot(hot.cost))
        };
        hot.is_on_return
            && (is_cool(id)
                || hot.owner != id && self.read.is_given(hot.owner) && is_cool(hot.owner))
    }

    fn proved(&self, id: DefinitionId) -> &FunctionReport {
        self.proved[id].get_or_init(|| self.solved(id).0)
    }

    /// What the rules of a definition prove, once the signatures that it may rely on are checked.
    fn solved(&self, id: DefinitionId) -> (FunctionReport, Option<Rules>) {
        // If the rules can bound no cost, only the result's sizes are at stake.
        let (mut reach, is_whole) = self.reach(id, limits::FOLLOWED_BYTES);
        let mut work = limits::WALKED;
        if !is_whole || self.is_beyond_rules(id) {
            if self.asks_only_for_summarised(id) && self.has_sizeless_result(id) {
                let mut report = self.read.bare_report(id, Status::Exact);
                report.signature = self.read.plain_signature(id);
                report.costs = self
                    .context
                    .options
                    .costs
                    .iter()
                    .map(|&cost| CostBound::unknown(cost))
                    .collect();
                return (report, None);
            }
            reach = self.reach(id, limits::FOLLOWED_FOR_SIZES).0;
            if self.asks_only_for_summarised(id) {
                work = limits::WALKED_FOR_SIZES;
            }
        }
        let mut subjects: Vec<DefinitionId> =
            self.declared.iter().copied().filter(|own| *own != id && reach.contains(own)).collect();
        subjects.sort_unstable();
        subjects.push(id);
        let context = Context { workers: &Workers::new(1), ..*self.context };
        let (mut reports, rules) = views::solve(
            &context,
            self.read,
            &subjects,
            Reach { is_followed: &|callee| reach.contains(&callee), work },
        );
        let mut report = reports.pop().expect("each subject has a report");
        if !self.context.record {
            report.detail.roots.clear();
        }
        (report, self.context.record.then_some(rules))
    }

    /// Whether a function has a summary, and nothing is asked of its costs that the summary does not say.
    fn asks_only_for_summarised(&self, id: DefinitionId) -> bool {
        !self.context.record
            && self.context.options.costs.iter().all(|cost| SUMMARISED.contains(cost))
            && !is_declared(&self.read.program.definitions[id].header)
            && self.wants_summaries()
            && self.summaries.done(id).flatten().is_some()
    }

    /// Whether its time depends on code out of sight, or is one that its summary could not bound
    /// and that is long or has a callee which rules could not bound.
    fn is_beyond_rules(&self, id: DefinitionId) -> bool {
        let has = |id: DefinitionId, is_it: &dyn Fn(Kind) -> bool| {
            let summary = self.summaries.done(id).flatten();
            summary.is_some_and(|own| own.steps.symbols().filter_map(Symbol::kind).any(is_it))
        };
        if !self.asks_only_for_summarised(id) {
            return false;
        }
        let has_unseen =
            self.summaries.done(id).flatten().is_some_and(|own| !own.trust.unseen.is_empty());
        let is_long = self
            .summaries
            .done(id)
            .flatten()
            .is_some_and(|own| own.work > limits::SECOND_OPINION_WORK);
        let has_failed = |&callee: &DefinitionId| {
            !self.summaries.are_in_one_group(id, callee)
                && self.read.is_given(callee)
                && has(callee, &Kind::is_admission)
                && self.read.arity(callee) > 0
                && self.proved(callee).costs.iter().all(|cost| cost.upper.is_none())
        };
        has(id, &|kind| kind == Kind::Returned || kind == Kind::Peak && has_unseen)
            || has(id, &Kind::is_admission)
                && (is_long || self.summaries.uses[id].iter().any(has_failed))
    }

    /// The definitions that rules are made for along with one: the nearest, up to so much source.
    /// With whether that is all that it uses.
    fn reach(&self, id: DefinitionId, most: usize) -> (FxHashSet<DefinitionId>, bool) {
        let definitions = &self.read.program.definitions;
        let (mut reached, mut order, mut bytes) = (FxHashSet::from_iter([id]), vec![id], 0);
        let length = |id: DefinitionId| {
            let span = definitions[id].header.span;
            if self.read.is_given(id) { span.end - span.start } else { 0 }
        };
        let mut next = 0;
        let mut is_whole = true;
        while let Some(&user) = order.get(next) {
            let mut all = self.summaries.uses[user].clone();
            all.sort_by_key(|&used| (length(used), &definitions[used].header.name));
            for used in all {
                let own = length(used);
                if bytes + own > most {
                    is_whole &= reached.contains(&used);
                } else if reached.insert(used) {
                    bytes += own;
                    order.push(used);
                }
            }
            next += 1;
        }
        (reached, is_whole)
    }
}
