//! The checker. It accepts a claim only with a proof, and knows nothing of how the claim was found.
//!
//! `induction` turns claims into obligations, one for each path through the rules. `prover` decides
//! obligations, with `cases` for the functions of the formula language, `elimination` for linear
//! arithmetic and `multipliers` for polynomial inequalities.

mod cases;
mod elimination;
mod equations;
mod induction;
mod ledger;
mod majorant;
mod multipliers;
mod order;
mod paths;
mod prover;
mod refinement;
mod roots;
mod simplify;
mod system;
mod termination;
#[cfg(test)]
mod tests;

pub(crate) use elimination::follows_linearly;
pub(crate) use equations::{Equation, WeightedCall};
pub(crate) use induction::{Goal, Induction, Obligation, Statement};
pub(crate) use ledger::{Descent, Ledger, Lemmas, Race, Racer, Rank, Signed, price};
pub(crate) use majorant::{
    grade, majorant, positive_part, with_one_logarithm, with_sums_for_maxima,
};
pub(crate) use order::{Irrational, Order, Recurrence, Signs};
pub(crate) use paths::Premise;
pub(crate) use prover::entails;
pub(crate) use refinement::{FIRST_LOCAL, Flow};
pub(crate) use simplify::simplified;
pub(crate) use system::{Jump, Rule, System, Transition};
pub(crate) use termination::terminates;
