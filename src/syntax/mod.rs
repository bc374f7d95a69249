//! Text to trees with spans.
//!
//! `twice(l) = l ++ l` becomes a [`tree::Program`] at once, since `.psz` has no modules. OCaml
//! becomes an [`ocaml::ast`], which the `modules` stage turns into the same tree. Recurrences and
//! transition systems become rules directly.

pub(crate) mod ari;
mod declarations;
pub(crate) mod dune;
pub(crate) mod format;
mod formula;
mod lexer;
mod lowering;
pub(crate) mod notation;
pub(crate) mod ocaml;
mod primitive;
pub(crate) mod psz;
pub(crate) mod recurrences;
mod sexp;
pub(crate) mod signature;
pub(crate) mod tree;
pub(crate) mod trs;
pub(crate) mod type_printer;
pub(crate) mod words;

pub(crate) use lowering::read_formula;
