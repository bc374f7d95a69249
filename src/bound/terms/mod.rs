//! Bounds the steps and results of a term rewriting system's functions.
//!
//! The search tries one set of norms after another. Under each it goes through the groups, callees
//! first: it has a summary checked, then bounds the result if a caller may need that, then the steps.
//! For `reverse(cons(x, l)) -> append(reverse(l), cons(x, nil))`, the summaries say that `append` takes
//! at most `|l1| + 1` steps and that `|reverse(l)| <= |l|`. The rank `|l|` counts the recursive calls,
//! so `reverse` is quadratic.

mod heads;
mod norms;
mod potentials;
mod size_rules;
mod summaries;
#[cfg(test)]
mod tests;

pub(crate) use heads::choose as heads;
pub(crate) use size_rules::functions as size_rules;

use rustc_hash::FxHashSet;

use self::summaries::Scope;
use super::{templates, values};
use crate::budget::Effort;
use crate::check::terms::{Amount, Facts, NormId};
use crate::check::{LINEAR, grade};
use crate::limits;
use crate::terms::{Norm, Program, Symbol, Term};

/// Adds bounds on steps to the facts, for as many functions as it can.
pub(crate) fn bound_steps(facts: &mut Facts, effort: &Effort) {
    let system = facts.program.system;
    let plans = norms::plans(system, effort);
    let mut search = Search::new(facts);
    for pass in [Pass::Ranks, Pass::Quadratics] {
        let plans: Vec<_> =
            plans.iter().filter(|plan| pass == Pass::Ranks || plan.len() == 1).collect();
        for (place, plan) in plans.iter().enumerate() {
            // Once all is bounded, a lower degree is worth only a little more work.
            let is_bounded = system.functions().all(|function| search.grade(function).is_some());
            let shares =
                if is_bounded { limits::POLISHING_SHARES } else { plans.len() - place + 1 };
            effort.sharing(shares, |share| search.bound_steps(plan, pass, share));
        }
    }
}

/// Adds bounds on the measures of results, for the functions whose steps are bounded.
pub(crate) fn bound_results(facts: &mut Facts, norm: NormId, effort: &Effort) {
    let mut search = Search::new(facts);
    for group in search.groups_for(|function| search.grade(function).is_some()) {
        search.summarise(group, norm, Scope::Sizes, effort);
        search.ask_ledger(group, Amount::Result(norm), &[norm], effort);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// Summaries and the ledger.
    Ranks,
    /// Quadratic potentials as well, which take far longer.
    Quadratics,
}

impl Pass {
    /// A bound of this grade is good enough, and is not improved on.
    fn aim(self) -> i32 {
        match self {
            Self::Ranks => LINEAR,
            Self::Quadratics => 2 * LINEAR,
        }
    }
}

struct Search<'s, 'a> {
    facts: &'s mut Facts<'a>,
    /// The functions whose results may become part of a call's arguments.
    consumed: FxHashSet<Symbol>,
    /// The groups, by their first member, that have been summarised under a norm.
    summarised: FxHashSet<(Symbol, NormId)>,
    /// Those that the ledger has been asked about under some norms.
    ranked: FxHashSet<(Symbol, Vec<NormId>)>,
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(facts: &'s mut Facts<'a>) -> Self {
        let consumed = consumed_results(facts.program);
        Self { facts, consumed, summarised: FxHashSet::default(), ranked: FxHashSet::default() }
    }

    /// The grade of the best bound so far on a function's steps.
    fn grade(&self, function: Symbol) -> Option<i32> {
        self.facts.all_bounds(function, Amount::Steps).iter().map(grade).min()
    }

    fn is_open(&self, function: Symbol, pass: Pass) -> bool {
        self.grade(function).is_none_or(|grade| grade > pass.aim())
    }

    /// The groups that some functions reach, callees first, apart from those whose paths are too long.
    fn groups_for(&self, is_wanted: impl Fn(Symbol) -> bool) -> Vec<&'a [Symbol]> {
        let program = self.facts.program;
        let mut called = FxHashSet::default();
        let mut groups = Vec::new();
        for group in program.groups.iter().rev() {
            if group.iter().any(|&member| called.contains(&member) || is_wanted(member)) {
                called.extend(group.iter().flat_map(|&member| program.callees(member)));
                groups.push(group.as_slice());
            }
        }
        let is_short = |&member: &Symbol| {
            program.paths(member).iter().all(|path| path.calls.len() <= limits::CALLS_ON_A_PATH)
        };
        groups.retain(|group| group.iter().all(is_short));
        groups.reverse();
        groups
    }

    fn bound_steps(&mut self, plan: &[Norm], pass: Pass, effort: &Effort) {
        let program = self.facts.program;
        let groups = self.groups_for(|function| self.is_open(function, pass));
        if groups.is_empty() {
            return;
        }
        let norms = plan.iter().map(|norm| {
            self.facts.add_norm(norms::with_exact_stuck_calls(program.system, norm.clone(), effort))
        });
        let Some(norms) = norms.collect::<Option<Vec<_>>>() else { return };
        for group in groups {
            let mut callees = group.iter().flat_map(|&member| program.callees(member));
            if callees.any(|callee| !group.contains(&callee) && self.grade(callee).is_none()) {
                continue;
            }
            if self.ranked.insert((group[0], norms.clone())) {
                self.rank(group, &norms, effort);
            }
            if pass == Pass::Quadratics
                && group.iter().any(|&member| self.is_open(member, pass))
                && let Some(potentials) = potentials::propose(self.facts, group, norms[0], effort)
            {
                self.facts.admit_potentials(&potentials, norms[0]);
            }
        }
    }

    fn rank(&mut self, group: &[Symbol], norms: &[NormId], effort: &Effort) {
        for &norm in norms {
            if self.summarised.insert((group[0], norm)) {
                // Steps that are not linear make polyhedra of ever more faces, so they get a short try.
                let short = effort.part(4).at_most(limits::STEPS_SUMMARY_EFFORT);
                let is_summarised = self.summarise(group, norm, Scope::SizesAndSteps, &short);
                effort.settle(&short);
                if !is_summarised {
                    self.summarise(group, norm, Scope::Sizes, effort);
                }
            }
        }
        if group.iter().any(|member| self.consumed.contains(member)) {
            for &norm in norms {
                self.ask_ledger(group, Amount::Result(norm), norms, effort);
            }
        }
        self.ask_ledger(group, Amount::Steps, norms, effort);
    }

    /// Says whether summaries were found and proved.
    fn summarise(&mut self, group: &[Symbol], norm: NormId, scope: Scope, effort: &Effort) -> bool {
        let known = self.facts.summaries(norm);
        let claims = effort.sharing(2, |share| summaries::propose(known, group, scope, share));
        claims.is_some_and(|claims| self.facts.admit_summaries(claims, norm, effort))
    }

    /// A linear bound on the steps may yet turn out constant. One on a result is enough.
    fn ask_ledger(&mut self, group: &[Symbol], amount: Amount, norms: &[NormId], effort: &Effort) {
        let aim = if amount == Amount::Steps { 0 } else { LINEAR };
        for looks_ahead in [false, true] {
            let is_open = |&place: &usize| {
                let known = self.facts.bounds(group[place], amount, norms);
                known.into_iter().all(|bound| grade(bound) > aim)
            };
            let starts: Vec<_> = (0..group.len()).filter(is_open).collect();
            if starts.is_empty() || looks_ahead && !self.facts.program.is_recursive(group) {
                return;
            }
            effort.sharing(3, |share| {
                let recursion = self.facts.recursion(group, amount, norms, looks_ahead, share)?;
                for start in starts {
                    let ledger =
                        templates::ledger(&recursion.system, start, share, self.facts.lemmas);
                    let bound = values::thoroughly(ledger)?;
                    self.facts.admit(&recursion, start, &bound);
                }
                Some(())
            });
        }
    }
}

fn consumed_results(program: &Program) -> FxHashSet<Symbol> {
    let mut consumed = FxHashSet::default();
    let mut pending: Vec<_> = program.system.functions().collect();
    while let Some(function) = pending.pop() {
        for path in program.paths(function) {
            let arguments = path.calls.iter().flat_map(|call| &call.arguments);
            let returned = consumed.contains(&function).then_some(&path.result);
            let used: FxHashSet<_> = arguments.chain(returned).flat_map(Term::variables).collect();
            for call in &path.calls {
                let is_used =
                    call.result.variables().iter().any(|variable| used.contains(variable));
                if is_used && consumed.insert(call.function) {
                    pending.push(call.function);
                }
            }
        }
    }
    consumed
}
