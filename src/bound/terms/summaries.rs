//! Finds summaries by abstract interpretation: each outcome is a polyhedron, which starts empty
//! and grows until every path stays inside.

use std::collections::BTreeMap;

use crate::algebra::{Affine, Generators, Polyhedron};
use crate::budget::Effort;
use crate::check::terms::{CallSummary, Clause, Outermost, Summaries};
use crate::limits;
use crate::terms::Symbol;

/// What a summary relates.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    Sizes,
    SizesAndSteps,
}

/// Summaries for a group, given those of its callees. `None` if the effort runs out.
pub(super) fn propose(
    known: &Summaries,
    group: &[Symbol],
    scope: Scope,
    effort: &Effort,
) -> Option<BTreeMap<Symbol, CallSummary>> {
    let empty = CallSummary { outcomes: BTreeMap::new(), always: Vec::new() };
    let mut claims: BTreeMap<_, _> = group.iter().map(|&member| (member, empty.clone())).collect();
    let mut members: Vec<_> =
        group.iter().map(|&member| Member::new(known, member, scope)).collect();
    let is_recursive = known.program.is_recursive(group);
    loop {
        let mut has_grown = false;
        for member in &mut members {
            let reached = member
                .reached(&|callee| claims.get(&callee).unwrap_or(known.of(callee)), effort)?;
            if member.grow(reached, effort)? {
                claims.insert(member.function, member.summary(effort)?);
                has_grown = true;
            }
        }
        if !has_grown || !is_recursive {
            return Some(claims);
        }
    }
}

struct Member<'a> {
    function: Symbol,
    arity: usize,
    scope: Scope,
    clauses: Vec<Clause<'a>>,
    outcomes: BTreeMap<Outermost, Approximation>,
}

struct Approximation {
    polyhedron: Polyhedron,
    /// How often it has grown.
    rounds: usize,
}

impl<'a> Member<'a> {
    fn new(known: &Summaries<'a>, function: Symbol, scope: Scope) -> Self {
        let program = known.program;
        let paths = program.paths(function).iter();
        Self {
            function,
            scope,
            arity: program.system[function].arity,
            clauses: paths.map(|path| Clause::new(program, path, known.norm())).collect(),
            outcomes: BTreeMap::new(),
        }
    }

    /// What the paths can give, if their calls keep to these summaries.
    fn reached<'s>(
        &self,
        assumed: &dyn Fn(Symbol) -> &'s CallSummary,
        effort: &Effort,
    ) -> Option<BTreeMap<Outermost, Generators>> {
        let mut reached: BTreeMap<Outermost, Generators> = BTreeMap::new();
        for clause in &self.clauses {
            for mut case in clause.cases(assumed, true, limits::OUTCOME_CASES) {
                if self.scope == Scope::Sizes {
                    case.facts.retain(|fact| !clause.is_about_steps(fact));
                }
                let runs = Generators::satisfying(&case.facts, clause.columns, effort)?;
                if runs.is_empty() {
                    continue;
                }
                let mut image = runs.mapped(&clause.head)?;
                // Nothing needs a lower bound on the steps, and without one there are fewer faces.
                image.add_direction(self.arity + 1, -1);
                if self.scope == Scope::Sizes {
                    image.add_direction(self.arity + 1, 1);
                }
                reached.entry(case.root).and_modify(|all| all.extend(&image)).or_insert(image);
            }
        }
        Some(reached)
    }

    /// Says whether an outcome had to grow.
    fn grow(&mut self, reached: BTreeMap<Outermost, Generators>, effort: &Effort) -> Option<bool> {
        let mut has_grown = false;
        for (root, mut generators) in reached {
            let outcome = match self.outcomes.get(&root) {
                None => Approximation { polyhedron: generators.hull(effort)?, rounds: 0 },
                Some(old) if old.polyhedron.contains(&generators) => continue,
                Some(old) => {
                    generators.extend(old.polyhedron.generators());
                    let mut polyhedron = generators.hull(effort)?;
                    if old.rounds >= limits::ROUNDS_BEFORE_WIDENING {
                        polyhedron =
                            old.polyhedron.widened(&polyhedron, &self.thresholds(), effort)?;
                    }
                    Approximation { polyhedron, rounds: old.rounds + 1 }
                }
            };
            self.outcomes.insert(root, outcome);
            has_grown = true;
        }
        Some(has_grown)
    }

    /// What widening should not lose: that measures are natural, and that the result is at most
    /// an argument or their sum, give or take one.
    fn thresholds(&self) -> Vec<Affine> {
        let arguments = (0..self.arity).map(Affine::column);
        let result = Affine::column(self.arity);
        let sum = arguments.clone().fold(Affine::ZERO, |sum, argument| sum.add(&argument));
        let mut thresholds: Vec<_> = (0..=self.arity).map(Affine::column).collect();
        for above in arguments.chain([sum]) {
            thresholds.extend([-1, 0, 1].map(|slack| above.minus(&result).plus(slack)));
        }
        thresholds
    }

    fn summary(&self, effort: &Effort) -> Option<CallSummary> {
        let mut polyhedra = self.outcomes.values().map(|outcome| &outcome.polyhedron);
        let mut all = polyhedra.next()?.generators().clone();
        for polyhedron in polyhedra {
            all.extend(polyhedron.generators());
        }
        let outcomes =
            self.outcomes.iter().map(|(root, outcome)| (*root, outcome.polyhedron.forms()));
        Some(CallSummary { outcomes: outcomes.collect(), always: all.hull(effort)?.forms() })
    }
}
