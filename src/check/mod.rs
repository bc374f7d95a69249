//! The checker. It accepts a claim only with a proof, and knows nothing of how the claim was found.
//!
//! `induction` turns claims into obligations, one for each path through the rules. `prover` decides
//! obligations, with `cases` for the functions of the formula language, `elimination` for linear
//! arithmetic and `multipliers` for polynomial inequalities.

mod cases;
mod elimination;
mod induction;
mod multipliers;
mod paths;
mod prover;
mod simplify;
mod termination;
#[cfg(test)]
mod tests;

pub(crate) use induction::{Goal, Induction, Obligation, Statement};
pub(crate) use paths::Premise;
pub(crate) use prover::entails;
pub(crate) use simplify::simplified;
pub(crate) use termination::terminates;
