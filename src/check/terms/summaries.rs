//! Linear relations between a function's arguments, its result and its steps, and their proof.

use std::collections::BTreeMap;

use crate::algebra::{Affine, Sort, Variable};
use crate::budget::Effort;
use crate::check::system::{Lemmas, Transition};
use crate::limits;
use crate::terms::{Call, Norm, Path, Program, Symbol, Term};

/// What is known of the outermost symbol of a result.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Outermost {
    Constructor(Symbol),
    Stuck,
    /// It may be anything, as when an argument is handed back.
    Unknown,
}

/// Forms that are not negative, in the measures of the arguments, that of the result, and the steps.
#[derive(Clone, Debug)]
pub(crate) struct CallSummary {
    /// Every call meets the forms of an outcome whose root fits its result.
    pub outcomes: BTreeMap<Outermost, Vec<Affine>>,
    /// Every call meets these.
    pub always: Vec<Affine>,
}

impl CallSummary {
    /// The one that says nothing.
    pub fn trivial() -> Self {
        Self { outcomes: BTreeMap::from([(Outermost::Unknown, Vec::new())]), always: Vec::new() }
    }

    /// The outcomes that a result can have, given its outermost constructor if that is known.
    pub fn fitting(&self, constructor: Option<Symbol>) -> Vec<(Outermost, &Vec<Affine>)> {
        let fits = |root: Outermost| {
            root == Outermost::Unknown
                || constructor.is_none_or(|own| root == Outermost::Constructor(own))
        };
        self.outcomes
            .iter()
            .map(|(root, forms)| (*root, forms))
            .filter(|(root, _)| fits(*root))
            .collect()
    }
}

/// A path under a norm. Its columns are the measures of its variables, then the steps of its calls.
pub(crate) struct Clause<'a> {
    program: &'a Program<'a>,
    path: &'a Path,
    pub columns: usize,
    /// The values of the columns of its own function's summary.
    pub head: Vec<Affine>,
    /// The same for each call.
    pub calls: Vec<Vec<Affine>>,
}

/// Some of the runs of a path.
#[derive(Clone)]
pub(crate) struct Case {
    pub facts: Vec<Affine>,
    pub root: Outermost,
}

impl<'a> Clause<'a> {
    pub fn new(program: &'a Program<'a>, path: &'a Path, norm: &Norm) -> Self {
        let point = |arguments: &[Term], result: &Term, steps: Affine| {
            arguments.iter().chain([result]).map(|term| norm.of(term)).chain([steps]).collect()
        };
        let columns = path.variables + path.calls.len();
        let steps_of_calls = (path.variables..columns).map(Affine::column);
        let steps = steps_of_calls.clone().fold(Affine::ZERO, |sum, steps| sum.add(&steps));
        let calls = path.calls.iter().zip(steps_of_calls);
        Self {
            program,
            path,
            columns,
            head: point(&path.arguments, &path.result, steps.plus(path.steps)),
            calls: calls.map(|(call, steps)| point(&call.arguments, &call.result, steps)).collect(),
        }
    }

    /// At most `room` cases that cover the runs of the path, by the outcomes of its calls.
    /// `is_result_wanted` says whether its own result is worth telling cases apart for.
    pub fn cases<'s>(
        &self,
        summary: &dyn Fn(Symbol) -> &'s CallSummary,
        is_result_wanted: bool,
        room: usize,
    ) -> Vec<Case> {
        let root = match self.path.result.root() {
            None => Outermost::Unknown,
            Some(symbol) if self.program.system.is_defined(symbol) => Outermost::Stuck,
            Some(symbol) => Outermost::Constructor(symbol),
        };
        let mut cases = vec![Case { facts: (0..self.columns).map(Affine::column).collect(), root }];
        for (call, point) in self.path.calls.iter().zip(&self.calls) {
            let summary = summary(call.function);
            let is_last = is_result_wanted && call.result == self.path.result;
            let mut outcomes = summary.fitting(call.result.root());
            // Callers may match on what a tail call gives, so its outcomes are worth more room.
            let room = if is_last { room.max(outcomes.len()) } else { room };
            let is_split = is_last || self.is_used(call, is_result_wanted);
            if outcomes.len() > 1 && (!is_split || cases.len() * outcomes.len() > room) {
                outcomes = vec![(Outermost::Unknown, &summary.always)];
            }
            let mut split = Vec::new();
            for (root, forms) in outcomes {
                let facts: Vec<_> = forms.iter().map(|form| form.at(point)).collect();
                for case in &cases {
                    split.push(Case {
                        facts: [case.facts.as_slice(), &facts].concat(),
                        root: if is_last && case.root == Outermost::Unknown {
                            root
                        } else {
                            case.root
                        },
                    });
                }
            }
            cases = split;
        }
        cases
    }

    /// Whether a form in its columns speaks of the steps of a call.
    pub fn is_about_steps(&self, form: &Affine) -> bool {
        form.columns().any(|column| column >= self.path.variables)
    }

    /// Whether a call's result is matched, or its measure goes on to where it matters.
    fn is_used(&self, call: &Call, is_result_wanted: bool) -> bool {
        let Term::Variable(result) = call.result else { return true };
        let arguments = self.calls.iter().flat_map(|point| &point[..point.len() - 2]);
        let own = is_result_wanted.then(|| &self.head[self.head.len() - 2]);
        arguments.chain(own).any(|form| form.coefficient(result).is_some())
    }
}

/// The proved summaries of a program's functions under one norm.
pub(crate) struct Summaries<'a> {
    pub program: &'a Program<'a>,
    norm: Norm,
    /// By symbol.
    proved: Vec<CallSummary>,
}

impl<'a> Summaries<'a> {
    pub fn new(program: &'a Program<'a>, norm: Norm) -> Self {
        Self {
            program,
            norm,
            proved: vec![CallSummary::trivial(); program.system.declarations.len()],
        }
    }

    pub fn norm(&self) -> &Norm {
        &self.norm
    }

    pub fn of(&self, function: Symbol) -> &CallSummary {
        &self.proved[function.0]
    }

    /// Takes some summaries if every path keeps its function's, given those of its calls.
    pub(super) fn admit(
        &mut self,
        claims: BTreeMap<Symbol, CallSummary>,
        effort: &Effort,
        lemmas: Option<&Lemmas>,
    ) -> bool {
        let assumed = |callee: Symbol| claims.get(&callee).unwrap_or(self.of(callee));
        let holds = |(&function, claim): (&Symbol, &CallSummary)| {
            let columns = self.program.system[function].arity + 2;
            let is_within =
                |forms: &Vec<Affine>| implies(forms, columns, &claim.always, effort, lemmas);
            claim.outcomes.values().all(is_within)
                && self.program.paths(function).iter().all(|path| {
                    let clause = Clause::new(self.program, path, &self.norm);
                    clause.cases(&assumed, true, limits::OUTCOME_CASES).iter().all(|case| {
                        let goals = goals(&clause, case.root, claim);
                        implies(&case.facts, clause.columns, &goals, effort, lemmas)
                    })
                })
        };
        let is_proved = claims.iter().all(holds);
        if is_proved {
            for (function, claim) in claims {
                self.proved[function.0] = claim;
            }
        }
        is_proved
    }
}

/// What a case with some root must show. Without an outcome for that root, it must be impossible.
fn goals(clause: &Clause, root: Outermost, claim: &CallSummary) -> Vec<Affine> {
    match claim.outcomes.get(&root) {
        Some(forms) => forms.iter().map(|form| form.at(&clause.head)).collect(),
        None => vec![Affine::ZERO.plus(-1)],
    }
}

/// Whether no goal is negative where no fact is.
fn implies(
    facts: &[Affine],
    columns: usize,
    goals: &[Affine],
    effort: &Effort,
    lemmas: Option<&Lemmas>,
) -> bool {
    let variables: Vec<_> = (0..columns).map(|index| Variable::new(index, Sort::Integer)).collect();
    let known = Transition::assuming(&variables, facts.iter().cloned());
    let holds = goals.iter().all(|goal| known.implies(goal, effort)) || !known.is_possible(effort);
    if let Some(lemmas) = lemmas.filter(|_| holds) {
        lemmas.borrow_mut().extend(goals.iter().map(|goal| known.lemma(goal, "Summary")));
    }
    holds
}
