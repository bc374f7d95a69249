//! Runs programs on values: for `eval`, for the dynamic method, and as the tests' oracle.
//!
//! It keeps its own stack, shares cons cells, and stops at a budget of steps and of cells. It
//! knows nothing of rules.

mod inhabitants;
mod machine;
mod operators;
mod patterns;
mod samples;
mod show;
mod value;

pub(crate) use machine::{Machine, Stop};
pub(crate) use samples::Sampler;
