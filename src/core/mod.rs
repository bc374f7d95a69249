//! A small typed language in which everything that happens is written down.
//!
//! In goes the tree from `syntax` or `modules`, which [`lower`] has typed; out comes a [`Program`].
//! `for i = 1 to !n do total := f i :: !total done` becomes
//!
//! ```text
//! let last = read n.contents in
//! if 1 <= last then
//!   let rec loop i =
//!     spend 1 step;
//!     let (head = f i | rest = read total.contents) in     -- in either order
//!     write total.contents (head :: rest);
//!     if i < last then loop (i + 1)
//!   in loop 1
//! ```
//!
//! A [`Term`] always has a value. Whatever may raise, read or write state, or call a function is an
//! [`Expression`], and its place among the statements says when it runs. Labels, optional
//! arguments, formats and loops are gone, and each constructor and field knows its type.

mod control;
mod externals;
mod functions;
mod language;
mod lowering;
mod patterns;
mod uses;

pub(crate) use language::{
    Application, Arm, Body, Constructor, Definition, Expression, Field, Lambda, Pattern, Place,
    Program, Statement, Term,
};
pub(crate) use lowering::lower;
pub(crate) use uses::{each_term, uses};
