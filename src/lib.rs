//! Proved result sizes and costs for functional programs, without running them.
//!
//! polysize abstracts each function to rewriting rules over sizes, evaluates the rules to guess a
//! formula, and reports the formula only if its checker proves it. It reads a small list language
//! (`.psz`), OCaml, and recurrences (`.rec`).
//!
//! ```
//! use polysize::{Language, Options, Source, Status};
//!
//! let text = "suffixes(l) = match l with | [] -> [] | _ :: t -> l ++ suffixes(t)";
//! let report = polysize::analyse(&Source::new("demo.psz", text, Language::Psz), &Options::default())?;
//!
//! let suffixes = report.function("suffixes").unwrap();
//! assert_eq!(suffixes.status, Status::Exact);
//! assert_eq!(suffixes.signature, "L[n](a) -> L[n*(n + 1)/2](a)");
//! assert_eq!(suffixes.exact("result").unwrap().approximate(&[("n", 10)]), Some(55.0));
//! # Ok::<(), polysize::Error>(())
//! ```
//!
//! The method is that of O. Shkaravska, M. van Eekelen and R. van Kesteren, *Polynomial Size
//! Analysis of First-Order Shapely Functions*, Logical Methods in Computer Science 5(2:10), 2009.

mod abstraction;
mod algebra;
mod analysis;
mod bound;
mod budget;
mod check;
mod cli;
mod core;
mod finding;
mod formula;
mod guess;
mod interpreter;
mod limits;
mod measure;
mod modules;
mod relative;
mod render;
mod report;
mod review;
mod rewriting;
mod rule;
mod solver;
mod source;
mod store;
mod summary;
mod syntax;
mod terms;
mod typing;
mod version;
mod witness;
mod workers;

pub use analysis::{Evaluation, Options, analyse, analyse_all, evaluate, solve};
pub use budget::Statistics;
#[doc(hidden)]
pub use cli::run_command_line;
pub use finding::{Cause, Finding, Level, Witness};
pub use formula::{Domain, Formula};
pub use measure::{Cost, Measure};
pub use relative::{Quantity, QuantityKind, RelativeBound};
pub use report::{
    CostBound, FunctionReport, Method, Report, SizeBound, SizeVariable, Status, Termination,
};
pub use rule::Rule;
pub use source::{Error, Language, Source};
pub use version::OcamlVersion;
