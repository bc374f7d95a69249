//! The checker. It accepts a claim only with a proof, and knows nothing of how the claim was found.
//!
//! A claim and some rules go in. For `p(n) = n*(n + 1)/2` and `p(0) = 0; p(n) = n + p(n - 1)` it must
//! show `n = 0 |- 0 = n*(n + 1)/2` and `n >= 1, r = (n - 1)*n/2 |- n + r = n*(n + 1)/2`. What comes out is
//! the proved claim, or the first obligation that was left open.
//!
//! `induction` turns claims into obligations, one for each path through the rules. `prover` decides
//! obligations, with `cases` for the functions of the formula language, `elimination` for linear
//! arithmetic and `multipliers` for polynomial inequalities. Claims wait in `hypotheses` while they
//! are tried, and leave this stage as `Proved`, which no other stage can make or change.

mod cases;
mod elimination;
mod equations;
mod growth;
mod hypotheses;
mod identities;
mod induction;
mod ledger;
mod levels;
mod loops;
mod majorant;
mod multipliers;
mod paths;
mod proved;
mod prover;
mod recurrence;
mod refinement;
mod roots;
mod simplify;
mod splits;
mod system;
mod termination;
pub(crate) mod terms;
#[cfg(test)]
mod tests;

pub(crate) use elimination::follows_linearly;
pub(crate) use equations::{Branch, Equation, WeightedCall};
pub(crate) use growth::{Irrational, OrderBounds};
pub(crate) use hypotheses::{Hypotheses, Hypothesis};
pub(crate) use induction::{Goal, Induction, Obligation, Statement};
pub(crate) use ledger::{
    Descent, Endings, LINEAR, Ledger, Race, Racer, RankingFunction, Signed, price,
};
pub(crate) use levels::growth_by_levels;
pub(crate) use majorant::{grade, majorant, with_sums_for_maxima};
pub(crate) use paths::Premise;
pub(crate) use proved::{Bounds, Proved};
pub(crate) use prover::entails;
pub(crate) use recurrence::{Recurrence, Signs};
pub(crate) use refinement::{FIRST_LOCAL, Flow};
pub(crate) use roots::Root;
pub(crate) use simplify::simplified;
pub(crate) use splits::with_fixed_choices;
pub(crate) use system::{Jump, Lemmas, Rule, System, Transition};
pub(crate) use termination::RecursiveCalls;
