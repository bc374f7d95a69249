//! A group's recursive calls as a transition system, whose runs end only if every call does.
//!
//! Each call on each path is a transition. `gcd(a, b) = gcd(b, a % b) if b > 0` goes from `(a, b)` to
//! `(b, a % b)`. No linear fact of the guard bounds that remainder, so the prover is asked how it
//! compares with the parameters, and `0 <= a % b < b` joins the guard.

use super::induction::{Induction, Obligation, Statement};
use super::paths::Stop;
use super::refinement::FIRST_LOCAL;
use super::system::{Jump, Lemmas, Rule, System};
use crate::algebra::{Condition, Size, Variable};
use crate::budget::Effort;
use crate::rewriting::{Block, FunctionId, Purpose};

/// The locations are the places in the group.
pub(crate) struct RecursiveCalls<'a, 'i> {
    induction: &'a Induction<'i>,
    lemmas: Option<&'a Lemmas>,
    locations: Vec<Vec<Variable>>,
    rules: Vec<Rule>,
}

impl<'a, 'i> RecursiveCalls<'a, 'i> {
    /// Those that start from a call of the (sorted) group that meets its function's condition in `within`.
    /// `None` unless they all meet theirs too, and every call of another function is shown to end.
    pub fn new(
        induction: &'a Induction<'i>,
        group: &[FunctionId],
        bodies: &[Block],
        within: &[Condition],
        lemmas: Option<&'a Lemmas>,
    ) -> Option<Self> {
        let parameters = |&member: &FunctionId| {
            let function = &induction.functions[member];
            (0..function.parameters.len()).map(|index| function.parameter(index)).collect()
        };
        let locations = group.iter().map(parameters).collect();
        let mut calls = Self { induction, lemmas, locations, rules: Vec::new() };
        for (from, body) in bodies.iter().enumerate() {
            let is_sound = induction.walk(body, false, &mut |stop, path| {
                let facts = || [path.facts.as_slice(), within[from].conjuncts()].concat();
                match stop {
                    Stop::Assert(condition, Purpose::Terminates) => {
                        calls.entails(from, &facts(), &path.condition(condition))
                    }
                    Stop::Call(call) => {
                        let Ok(to) = group.binary_search(&call.function) else { return false };
                        let arguments: Vec<_> =
                            call.arguments.iter().map(|size| path.size(size)).collect();
                        let stays = calls.entails(from, &facts(), &within[to].at(&arguments));
                        let jumps = vec![Jump { to, arguments, result: None }];
                        calls.rules.push(Rule { from, facts: facts(), jumps, value: Size::ZERO });
                        stays
                    }
                    _ => true,
                }
            });
            is_sound.then_some(())?;
        }
        Some(calls)
    }

    fn entails(&self, member: usize, facts: &[Condition], goal: &Condition) -> bool {
        let is_proved = self.induction.entails(facts, goal);
        if let Some(lemmas) = self.lemmas.filter(|_| is_proved && !goal.is_true()) {
            let statement = Statement::Holds(goal.clone());
            let lemma = Obligation::implication(facts.to_vec(), statement, "Termination");
            lemmas.borrow_mut().push((member, lemma));
        }
        is_proved
    }

    /// With just the linear facts of each path, which is quick and mostly enough.
    pub fn plain_system(&self, effort: &Effort) -> System {
        let linear = |rule: &Rule| rule.linear(&self.locations[rule.from], effort);
        System {
            locations: self.locations.clone(),
            transitions: self.rules.iter().filter_map(linear).collect(),
        }
    }

    /// With the paths split into cases, and what the prover knows of their arguments. A further
    /// location, which is the last, calls each function with any arguments.
    pub fn detailed_system(&self, effort: &Effort) -> Option<System> {
        let mut rules: Vec<_> = self.rules.iter().map(|rule| self.with_comparisons(rule)).collect();
        let start = self.locations.len();
        for (to, parameters) in self.locations.iter().enumerate() {
            let any = |own: &Variable| Variable::new(FIRST_LOCAL + own.index(), own.sort).into();
            let jumps =
                vec![Jump { to, arguments: parameters.iter().map(any).collect(), result: None }];
            rules.push(Rule { from: start, facts: Vec::new(), jumps, value: Size::ZERO });
        }
        System::new([self.locations.as_slice(), &[Vec::new()]].concat(), &rules, effort)
    }

    /// Adds how the arguments that are not linear in the parameters compare with them.
    fn with_comparisons(&self, rule: &Rule) -> Rule {
        let parameters = &self.locations[rule.from];
        let is_intricate = |size: &Size| !size.is_linear();
        let mut has_intricate_facts = false;
        for fact in &rule.facts {
            fact.each_size(&mut |size| has_intricate_facts |= is_intricate(size));
        }
        let mut compared = rule.clone();
        let mut add = |goal: Condition| {
            let holds = self.entails(rule.from, &rule.facts, &goal);
            if holds {
                compared.facts.extend_from_slice(goal.conjuncts());
            }
            holds
        };
        for (place, argument) in rule.jumps[0].arguments.iter().enumerate() {
            let has_locals = argument.mentions(&|variable| !parameters.contains(&variable));
            if !(is_intricate(argument) || has_locals && has_intricate_facts) {
                continue;
            }
            add(Condition::at_least(argument, &Size::ZERO));
            let Some(own) = parameters.get(place).map(|&parameter| Size::from(parameter)) else {
                continue;
            };
            let strongest_first = [
                Condition::above(&own, argument),
                Condition::above(argument, &own),
                Condition::above(&own.abs(), &argument.abs()),
                Condition::at_least(&own, argument),
                Condition::at_least(argument, &own),
            ];
            strongest_first.into_iter().any(&mut add);
        }
        compared
    }
}
