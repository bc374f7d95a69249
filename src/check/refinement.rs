//! Changes to a transition system that keep the cost of every run. Each rule has one jump, and its
//! value is the steps that it stands for.

use super::Proved;
use super::system::{Jump, Rule, System, Transition};
use crate::algebra::{Atom, Condition, Relation, Size, Sort, Variable};
use crate::budget::Effort;
use crate::limits;

/// Rules from a start that no rule leads to.
#[derive(Clone, Default)]
pub(crate) struct Flow {
    /// For each location its name, and its parameters with theirs.
    pub locations: Vec<(String, Vec<(Variable, String)>)>,
    pub rules: Vec<Rule>,
    pub start: usize,
    /// The steps that a run may have made inside a chain of rules when it stops.
    pub slack: i64,
}

/// The variables of a rule that are no parameters are numbered from here.
pub(crate) const FIRST_LOCAL: usize = 1 << 16;

impl Flow {
    fn parameters(&self, location: usize) -> Vec<Variable> {
        self.locations[location].1.iter().map(|parameter| parameter.0).collect()
    }

    pub fn system(&self, effort: &Effort) -> Option<System> {
        System::new(
            (0..self.locations.len()).map(|location| self.parameters(location)).collect(),
            &self.rules,
            effort,
        )
    }

    /// A bound on the steps of the rules as they were given, from one on those of `system`.
    pub fn steps(&self, bound: &Proved<Size>) -> Proved<Size> {
        bound.with_slack(self.slack)
    }

    /// Drops the rules that cannot be reached, and the parameters that no guard comes to depend on.
    pub fn slice(&mut self) {
        let mut reached = vec![false; self.locations.len()];
        reached[self.start] = true;
        while let Some(rule) =
            self.rules.iter().find(|rule| reached[rule.from] && !reached[rule.jumps[0].to])
        {
            reached[rule.jumps[0].to] = true;
        }
        self.rules.retain(|rule| reached[rule.from]);
        let mut live = vec![rustc_hash::FxHashSet::default(); self.locations.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for rule in self.rules.iter().rev() {
                let jump = &rule.jumps[0];
                let mut used = Vec::new();
                for fact in &rule.facts {
                    fact.each_variable(&mut |variable| used.push(variable));
                }
                let wanted = self.locations[jump.to]
                    .1
                    .iter()
                    .zip(&jump.arguments)
                    .filter(|pair| live[jump.to].contains(&pair.0.0));
                for (_, argument) in wanted {
                    argument.each_variable(&mut |variable| used.push(variable));
                }
                for variable in used {
                    has_grown |= live[rule.from].insert(variable);
                }
            }
        }
        for jump in self.rules.iter_mut().flat_map(|rule| &mut rule.jumps) {
            let mut parameters = self.locations[jump.to].1.iter();
            jump.arguments.retain(|_| {
                parameters.next().is_some_and(|parameter| live[jump.to].contains(&parameter.0))
            });
        }
        for (own, live) in self.locations.iter_mut().zip(live) {
            own.1.retain(|parameter| live.contains(&parameter.0));
        }
    }

    /// One rule and then another; `None` if that cannot happen.
    fn composed(&self, first: &Rule, second: &Rule, effort: &Effort) -> Option<Rule> {
        let mut next = FIRST_LOCAL;
        first.each_size(&mut |size| {
            size.each_variable(&mut |variable| next = next.max(variable.index() + 1))
        });
        let parameters = self.parameters(second.from);
        let mut rule = second.replace(&|atom| match (
            atom,
            parameters.iter().position(|&parameter| Atom::Variable(parameter) == *atom),
        ) {
            (_, Some(place)) => Some(first.jumps[0].arguments[place].clone()),
            (Atom::Variable(local), _) => {
                Some(Variable::new(local.index() + next - FIRST_LOCAL, Sort::Integer).into())
            }
            _ => None,
        });
        rule.facts.extend(first.facts.iter().cloned());
        let rule =
            Rule { from: first.from, value: &first.value + &second.value, ..rule }.simplified();
        rule.linear(&self.parameters(first.from), effort).map(|_| rule)
    }

    /// Takes out the locations without a loop of their own, as long as that adds at most `growth` rules each.
    pub fn chain(&mut self, growth: usize, effort: &Effort) {
        loop {
            let mut degrees = vec![(0usize, 0usize, false); self.locations.len()];
            for rule in &self.rules {
                degrees[rule.jumps[0].to].0 += 1;
                degrees[rule.from].1 += 1;
                let is_heavy = rule.jumps[0]
                    .arguments
                    .iter()
                    .any(|argument| argument.degree() > 4 || argument.weight() > 200);
                degrees[rule.jumps[0].to].2 |= rule.from == rule.jumps[0].to || is_heavy;
            }
            let added = |(location, &(into, out, is_kept)): (usize, &(usize, usize, bool))| {
                (into > 0 && !is_kept)
                    .then_some(((into * out) as i64 - (into + out) as i64, location))
            };
            let best = degrees
                .iter()
                .enumerate()
                .filter_map(added)
                .min()
                .filter(|candidate| candidate.0 <= growth as i64);
            let Some((_, location)) = best.filter(|_| effort.spend(self.rules.len())) else {
                return;
            };
            let into: Vec<_> =
                self.rules.extract_if(.., |rule| rule.jumps[0].to == location).collect();
            let out: Vec<_> = self.rules.extract_if(.., |rule| rule.from == location).collect();
            self.slack = into
                .iter()
                .filter_map(|rule| rule.value.as_i64())
                .max()
                .unwrap_or(0)
                .saturating_add(self.slack);
            for first in &into {
                let composed: Vec<_> =
                    out.iter().filter_map(|second| self.composed(first, second, effort)).collect();
                self.rules.extend(composed);
            }
            self.rules.sort();
            self.rules.dedup();
        }
    }
}

impl Rule {
    /// Puts in the further variables that an equation defines, and numbers the others afresh.
    pub fn simplified(mut self) -> Self {
        let defined = |fact: &Condition| {
            let Condition::Compare(Relation::Zero, size) = fact else { return None };
            let locals =
                size.variables().into_iter().filter(|variable| variable.index() >= FIRST_LOCAL);
            locals
                .filter_map(|variable| Some((variable, size.solve_for(variable)?.1)))
                .find(|solution| solution.1.sort().is_integer() && solution.1.degree() <= 4)
        };
        while let Some((local, value)) = self.facts.iter().find_map(defined) {
            self = self.replace(&|atom| (*atom == Atom::Variable(local)).then(|| value.clone()));
        }
        let mut locals = Vec::new();
        self.each_size(&mut |size| {
            locals.extend(
                size.variables().into_iter().filter(|variable| variable.index() >= FIRST_LOCAL),
            )
        });
        locals.sort();
        locals.dedup();
        let renamed = |atom: &Atom| {
            Some(Size::from(Variable::new(
                FIRST_LOCAL + locals.iter().position(|&local| Atom::Variable(local) == *atom)?,
                Sort::Integer,
            )))
        };
        self = self.replace(&renamed);
        self.facts.sort();
        self.facts.dedup();
        self
    }
}

impl System {
    /// A copy of each location for each transition that leads to it, so that each can have its own
    /// invariant. Gives each new location's original too. The start keeps its number.
    pub fn by_last_transition(&self) -> Option<(Self, Vec<usize>)> {
        let count = self.locations.len();
        let origins: Vec<_> = (0..count)
            .chain(self.transitions.iter().map(|transition| transition.jumps[0].to))
            .collect();
        let mut transitions = Vec::new();
        for (from, &origin) in origins
            .iter()
            .enumerate()
            .filter(|&(from, _)| from >= count || self.arrivals(from).next().is_none())
        {
            for (number, own) in
                self.transitions.iter().enumerate().filter(|numbered| numbered.1.from == origin)
            {
                transitions.push(Transition {
                    from,
                    jumps: vec![Jump { to: count + number, ..own.jumps[0].clone() }],
                    ..own.clone()
                });
            }
        }
        let locations = origins
            .iter()
            .enumerate()
            .map(|(own, &origin)| {
                if transitions
                    .iter()
                    .any(|transition| transition.from == own || transition.jumps[0].to == own)
                {
                    self.locations[origin].clone()
                } else {
                    Vec::new()
                }
            })
            .collect();
        (transitions.len() <= limits::TRANSITIONS)
            .then_some((Self { locations, transitions }, origins))
    }
}
