//! Runs programs on values: for `eval`, for the dynamic method, and as the tests' oracle.
//!
//! It keeps its own stack, shares cons cells, and stops at a budget of steps and of cells. It
//! knows nothing of rules.
//!
//! To sample `twice(l) = l ++ l` at n = 3, `samples` builds a list of three elements, `machine` runs
//! the call and counts three cells of heap, and `samples` measures the result as 6.

mod inhabitants;
mod machine;
mod operators;
mod patterns;
mod samples;
mod show;
mod value;

pub(crate) use machine::{Machine, Stop};
pub(crate) use samples::Sampler;
