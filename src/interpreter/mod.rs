//! Runs programs on values: for `eval`, for the dynamic method, for witnesses, and as the tests' oracle.
//!
//! It keeps its own stack, shares cons cells, and stops at a budget of steps and of cells. It
//! knows nothing of rules.
//!
//! To sample `twice(l) = l ++ l` at n = 3, `samples` builds a list of three elements, `machine` runs
//! the call and counts three cells of heap, and `samples` measures the result as 6.
//!
//! A `trial` runs code that has no layouts: `design` turns its type into recipes, `making` builds
//! their values, and `stand_ins` play whatever is not in sight.

#[cfg(test)]
mod audit;
mod catalogue;
mod choices;
mod design;
mod inhabitants;
mod machine;
mod making;
mod operators;
mod patterns;
mod recipes;
mod samples;
mod show;
mod stand_ins;
mod trial;
mod value;
mod world;

pub(crate) use catalogue::Catalogue;
pub(crate) use choices::{Plan, Site};
pub(crate) use machine::{Machine, Stop};
pub(crate) use recipes::{Elements, Kind, Linear, Recipe, Test};
pub(crate) use samples::Sampler;
pub(crate) use trial::{Bench, Ending, Trial};
pub(crate) use world::Watch;
