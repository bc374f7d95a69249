//! What is proved of a term rewriting system.
//!
//! Two kinds of claim are checked, each under some norms. A *summary* relates a function's arguments,
//! result and steps linearly: "if `lt(x, y)` gives `true`, then `y >= x + 1`, after at most `x + 1` steps".
//! It is proved by induction over the paths. A *bound* is a polynomial in the arguments. For that the
//! paths of a group become a transition system whose guards are the summaries of their calls, and
//! the ledger bounds its runs. Or a polynomial potential pays for each path.
//!
//! The abstraction to sizes follows Naaf, Frohn, Brockschmidt, Fuhs and Giesl (FroCoS 2017).

mod facts;
mod potentials;
mod recursion;
mod summaries;

pub(crate) use facts::{Amount, Conclusion, Facts, NormId};
pub(crate) use potentials::{Payment, Potentials};
pub(crate) use summaries::{CallSummary, Clause, Outermost, Summaries};
