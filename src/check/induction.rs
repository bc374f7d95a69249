//! Proof by induction on the length of a rewriting (Shkaravska, van Eekelen and van Kesteren,
//! sections 3.3 and 4): assume the claims of the calls, and derive them for each right side.
//!
//! For `cprod(n, m) = n*m` the obligations are `n = 0 |- 0 = n*m` and
//! `n >= 1, r = (n - 1)*m |- m + r = n*m`. This proves "if the call returns".

use std::cell::Cell;

use super::paths::{Path, Premise, Stop, Walker};
use super::prover::entails_counting;
use crate::algebra::{Condition, Size, Variable};
use crate::budget::Deadline;
use crate::limits;
use crate::rewriting::{
    Block, Claim, Fresh, Function, FunctionId, Knowledge, Origin, Purpose, Side,
};

/// What is to be shown of a function's rules.
#[derive(Clone, Copy)]
pub(crate) enum Goal<'a> {
    Claim(&'a Claim),
    /// Every call that returns meets the condition.
    Domain(&'a Condition),
    /// Every assertion of this kind holds.
    Assertions(Purpose),
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    /// A result's value and its claimed bound, kept apart.
    Compare(Size, Side, Size),
    Holds(Condition),
}

/// One path's share of a proof, as it arose.
#[derive(Clone, Debug)]
pub(crate) struct Obligation {
    pub origin: Origin,
    pub premises: Vec<Premise>,
    pub statement: Statement,
}

pub(crate) struct Induction<'a> {
    pub functions: &'a [Function],
    pub assumed: &'a dyn Fn(FunctionId) -> &'a Knowledge,
    pub deadline: Deadline,
    /// The prover's cases so far.
    pub cases: &'a Cell<u64>,
}

/// Recorded proofs name call arguments with variables from here on.
const RECORDED_VARIABLES: usize = 1 << 20;

impl Obligation {
    /// One that belongs to no branch of the source.
    pub fn implication(
        facts: impl IntoIterator<Item = Condition>,
        goal: Statement,
        rule: &'static str,
    ) -> Self {
        let premises = facts.into_iter().map(Premise::Holds).collect();
        Self { origin: Origin { rule, ..Origin::default() }, premises, statement: goal }
    }

    /// Whether the variable names an argument of a call.
    pub fn is_argument(variable: Variable) -> bool {
        variable.index() >= RECORDED_VARIABLES
    }
}

impl Induction<'_> {
    pub(super) fn entails(&self, facts: &[Condition], goal: &Condition) -> bool {
        entails_counting(facts, goal, self.deadline, self.cases)
    }

    pub(super) fn walk(
        &self,
        body: &Block,
        record: bool,
        visit: &mut dyn FnMut(Stop, &Path) -> bool,
    ) -> bool {
        let mut path = Path::default();
        path.premises = record.then(Vec::new);
        let assumed = |function| (self.assumed)(function);
        Walker {
            functions: self.functions,
            assumed: &assumed,
            visit,
            path,
            fresh: Fresh(RECORDED_VARIABLES),
        }
        .walk(body)
    }

    /// What the assertions that depend on the parameters alone ask of them. This is only a candidate.
    pub fn precondition(&self, function: FunctionId, body: &Block, wanted: Purpose) -> Condition {
        let is_local =
            |variable: Variable| variable.index() >= self.functions[function].parameters.len();
        let mut needs = Vec::new();
        self.walk(body, false, &mut |stop, path| {
            if let Stop::Assert(condition, purpose) = stop
                && purpose == wanted
            {
                let elsewhere =
                    path.facts.iter().filter(|fact| !fact.mentions(&is_local)).map(Condition::not);
                needs.push(Condition::any(elsewhere.chain([path.condition(condition)]).collect()));
            }
            needs.len() < 16
        });
        Condition::all(needs.into_iter().filter(|need| !need.mentions(&is_local)).collect())
    }

    /// Whether the goal follows on every path. With `record`, the obligations are added to it, up
    /// to and including the first that fails.
    pub fn proves(
        &self,
        function: FunctionId,
        body: &Block,
        goal: Goal,
        mut record: Option<&mut Vec<Obligation>>,
    ) -> bool {
        let defined = match goal {
            Goal::Claim(claim) => claim.bound.defined(),
            _ => Condition::TRUE,
        };
        let allowed = self.cases.get() + limits::CLAIM_CASES;
        self.walk(body, record.is_some(), &mut |stop, path| {
            let (origin, given, statement) = match (stop, goal) {
                (Stop::Return(results, origin), Goal::Claim(claim)) => {
                    let value = claim
                        .target
                        .of(&|index| results.get(index).cloned())
                        .unwrap_or_else(Size::blank);
                    let given = claim.when.clone().and(path.size(&value).present());
                    (origin, given, Statement::Compare(value, claim.side, claim.bound.clone()))
                }
                (Stop::Return(_, origin), Goal::Domain(domain)) => {
                    (origin, Condition::TRUE, Statement::Holds(domain.clone()))
                }
                (Stop::Assert(condition, purpose), Goal::Assertions(wanted))
                    if purpose == wanted =>
                {
                    let origin = Origin { span: self.functions[function].span, rule: "Matrix" };
                    (origin, Condition::TRUE, Statement::Holds(condition.clone()))
                }
                _ => return true,
            };
            let conclusion = match &statement {
                Statement::Compare(value, side, bound) => {
                    side.relate(&path.size(value).without_blanks(), bound)
                }
                Statement::Holds(condition) => path.condition(condition),
            };
            let conclusion = conclusion.and(defined.clone());
            let proved = conclusion.is_true()
                || self.cases.get() < allowed
                    && self
                        .entails(&[path.facts.as_slice(), given.conjuncts()].concat(), &conclusion);
            if let Some(record) = record.as_mut().filter(|_| given != Condition::FALSE) {
                let mut premises = path.premises.clone().unwrap_or_default();
                premises.extend(given.conjuncts().iter().cloned().map(Premise::Holds));
                record.push(Obligation { origin, premises, statement });
            }
            proved
        })
    }
}
