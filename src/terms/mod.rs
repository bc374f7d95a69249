//! Term rewriting systems, read as first-order programs with choice.
//!
//! In goes a left-linear constructor system. Out come the *paths* of each defined symbol: the ways
//! in which a call can go, with the tests on the way inlined. For
//!
//! ```text
//! count(x, y) -> if(lt(x, y), x, y)      if(true, x, y) -> s(count(s(x), y))      if(false, x, y) -> 0
//! ```
//!
//! one path of `count(x, y)` takes two steps, needs `lt(x, y)` to give `true`, calls
//! `count(s(x), y)` for some `r`, and gives `s(r)`. A [`Norm`] then turns each of these terms into a
//! linear form, and from there on only numbers matter.
//!
//! A call that no rule fits is a value. So is, to the analysis, a call that has not been rewritten
//! yet, which makes each unfinished run a finished one: a bound holds whether or not a run ends.

mod norm;
mod paths;
mod rewrite;

pub(crate) use norm::{Norm, Weight};
pub(crate) use paths::{Call, Path, Program};
pub(crate) use rewrite::{Failure, rewrite};

use std::sync::Arc;

use crate::source::{Problem, Span};

/// A constructor or a defined symbol, by the place of its declaration.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub(crate) struct Symbol(pub usize);

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Term {
    /// Numbered within its rule or path.
    Variable(usize),
    Apply(Symbol, Arc<[Term]>),
}

#[derive(Debug)]
pub(crate) struct Rule {
    /// The arguments on the left side.
    pub patterns: Vec<Term>,
    pub right: Term,
    /// The steps that it counts for.
    pub cost: u32,
    /// Their names. Those of the left side come first.
    pub variables: Vec<String>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub name: String,
    pub arity: usize,
    /// A constructor has none.
    pub rules: Vec<Rule>,
}

#[derive(Default, Debug)]
pub(crate) struct TermSystem {
    pub declarations: Vec<Declaration>,
}

impl Term {
    pub fn root(&self) -> Option<Symbol> {
        match self {
            Self::Variable(_) => None,
            Self::Apply(symbol, _) => Some(*symbol),
        }
    }

    pub fn arguments(&self) -> &[Self] {
        match self {
            Self::Variable(_) => &[],
            Self::Apply(_, arguments) => arguments,
        }
    }

    /// Visits the term and all inside it, outermost first.
    pub fn each_subterm<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        for argument in self.arguments() {
            argument.each_subterm(visit);
        }
    }

    /// One for each occurrence.
    pub fn variables(&self) -> Vec<usize> {
        let mut variables = Vec::new();
        self.each_subterm(&mut |term| {
            if let Self::Variable(variable) = term {
                variables.push(*variable);
            }
        });
        variables
    }
}

impl Declaration {
    /// Names for the sizes of its arguments.
    pub fn size_names(&self) -> Vec<String> {
        match ["n", "m", "k"].get(..self.arity) {
            Some(letters) => letters.iter().map(|&letter| letter.into()).collect(),
            None => (1..=self.arity).map(|place| format!("n{place}")).collect(),
        }
    }
}

impl std::ops::Index<Symbol> for TermSystem {
    type Output = Declaration;

    fn index(&self, symbol: Symbol) -> &Declaration {
        &self.declarations[symbol.0]
    }
}

impl TermSystem {
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.declarations.len()).map(Symbol)
    }

    pub fn is_defined(&self, symbol: Symbol) -> bool {
        !self[symbol].rules.is_empty()
    }

    pub fn functions(&self) -> impl Iterator<Item = Symbol> {
        self.symbols().filter(|&symbol| self.is_defined(symbol))
    }

    /// The calls in a term, outermost first.
    pub fn calls_in<'a>(&self, term: &'a Term) -> Vec<(Symbol, &'a [Term])> {
        let mut calls = Vec::new();
        term.each_subterm(&mut |inner| {
            if let Some(symbol) = inner.root().filter(|&symbol| self.is_defined(symbol)) {
                calls.push((symbol, inner.arguments()));
            }
        });
        calls
    }

    /// The defined symbols on the right sides of a function's rules, once for each occurrence.
    pub fn callees(&self, function: Symbol) -> Vec<Symbol> {
        let calls = self[function].rules.iter().flat_map(|rule| self.calls_in(&rule.right));
        calls.map(|(callee, _)| callee).collect()
    }

    /// The groups of functions that call one another, callees first.
    pub fn groups(&self, callees: impl Fn(Symbol) -> Vec<Symbol>) -> Vec<Vec<Symbol>> {
        let edges = self
            .functions()
            .flat_map(|caller| callees(caller).into_iter().map(move |callee| (caller.0, callee.0)));
        crate::rewriting::components(self.declarations.len(), edges)
            .into_iter()
            .map(|group| group.into_iter().map(Symbol).collect::<Vec<_>>())
            .filter(|group| self.is_defined(group[0]))
            .collect()
    }

    /// The first rule that keeps the system from being read as a program.
    pub fn obstacle(&self) -> Option<Problem> {
        let rules = self.declarations.iter().flat_map(|declaration| &declaration.rules);
        rules
            .filter_map(|rule| Some(Problem::new(rule.span, self.obstacle_in(rule)?)))
            .min_by_key(|problem| problem.span.start)
    }

    fn obstacle_in(&self, rule: &Rule) -> Option<String> {
        if let Some((inner, _)) = rule.patterns.iter().flat_map(|term| self.calls_in(term)).next() {
            let name = &self[inner].name;
            return Some(format!(
                "it is not a constructor system, since `{name}` has rules and stands inside a left side"
            ));
        }
        let mut is_bound = vec![false; rule.variables.len()];
        for variable in rule.patterns.iter().flat_map(Term::variables) {
            if std::mem::replace(&mut is_bound[variable], true) {
                let name = &rule.variables[variable];
                return Some(format!(
                    "it is not left-linear, since `{name}` stands twice on a left side"
                ));
            }
        }
        let name = &rule.variables[is_bound.iter().position(|&is_bound| !is_bound)?];
        Some(format!("`{name}` is not declared, and stands only on the right side of a rule"))
    }
}
