//! Text to trees with spans. Both program languages become one [`tree::Program`]; recurrences
//! become rules directly.

mod formula;
mod lexer;
mod lowering;
pub(crate) mod ocaml;
pub(crate) mod psz;
pub(crate) mod recurrences;
pub(crate) mod signature;
pub(crate) mod tree;

pub(crate) use lowering::read_formula;
