//! Candidates without samples: invariants, ranks and potentials, each from a linear programme.
//!
//! In go rules as a transition system; out comes a bound that the checker's ledger has proved. Nothing
//! here is trusted: the ledger accepts or refuses each proposal, and it alone builds the bound.
//!
//! For `f(n, m) = f(n, m - 1) + 1 if m > 0; f(n, m) = f(n - 1, n) + 1 if n > 0` the rank `n` counts
//! the second rule. Then `m` never exceeds `m + n`, the rank `m` counts the first rule after each
//! use of the second, and the two compose to `n^2 + n + m`.
//!
//! | Question | Asked through |
//! | --- | --- |
//! | How large is a result or a cost of some functions? | `values` |
//! | Do their calls end? | `termination` |
//! | How many steps does an integer transition system take? | `runs` |
//! | How many does a term rewriting system? | `terms` |

mod counting;
mod invariants;
mod potentials;
mod races;
mod ranks;
mod runs;
mod sizes;
mod templates;
mod termination;
pub(crate) mod terms;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use counting::{Count, Reason};
pub(crate) use runs::{Proof, runs};
pub(crate) use termination::terminates;
pub(crate) use values::values;
