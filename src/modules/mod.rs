//! Gives every name in OCaml source its one definition, or marks it as uncertain.
//!
//! Modules are values here: a structure is a table of names, a signature filters one, and applying
//! a functor resolves its body again with the argument in scope. So in
//!
//! ```text
//! module Over (Rule : sig val spread : int -> int list end) = struct
//!   let all items = List.concat_map Rule.spread items
//! end
//! module Thrice = Over (struct let spread x = [ x; x; x ] end)
//! ```
//!
//! `Over.all` calls a parameter, and `Thrice.all` is a second definition that calls the given
//! function. What comes out is a flat [`Program`] with no modules left in it.

mod definitions;
mod expressions;
mod externals;
mod labels;
mod library;
mod lookup;
mod packages;
mod patterns;
mod project;
mod resolver;
mod scope;
mod signatures;
mod structures;
mod targets;
mod types;
mod uses;

use crate::source::{Problem, Source};
use crate::syntax::ocaml::Memory;
use crate::syntax::tree::Program;
use crate::version::OcamlVersion;
use crate::workers::Workers;
use resolver::Resolver;

pub(crate) use library::MODEL;
pub(crate) use project::unit_name;
pub(crate) use uses::definition_at;

/// Whether the standard library has a module of this name, or another library that has a model.
pub(crate) fn is_standard(module: &str) -> bool {
    library::names().any(|name| name == module)
}

/// Resolves implementations, interfaces and `dune` files as one project, and appends the library's
/// files that they use. For each given source there is the error, if any, that it has.
pub(crate) fn resolve(
    sources: &mut Vec<Source>,
    version: Option<OcamlVersion>,
    workers: &Workers,
    memory: Option<&Memory>,
) -> (Program, Vec<Option<Problem>>) {
    Resolver::new(sources, version, workers, memory).run()
}
