//! Exact numbers, size formulas in normal form, conditions on them, and linear algebra.
//!
//! A [`Size`] is a polynomial whose indeterminates are variables or applications such as
//! `min(n, m)` and `2^n`. Every constructor normalises, so equal polynomials compare equal:
//! `(n + 1)*2^(n + 1)` and `2*n*2^n + 2*2^n` are both the terms `2 * n * 2^n` and `2 * 2^n`.

mod affine;
mod asymptotics;
pub(crate) mod combinatorics;
mod condition;
mod evaluate;
mod factor;
mod function;
mod growth;
pub(crate) mod linear;
mod number;
mod order;
mod polyhedron;
mod power;
mod print;
mod programme;
mod scale;
mod size;
mod stored;

pub(crate) use affine::Affine;
pub(crate) use asymptotics::{Asymptotics, Magnitude};
pub(crate) use condition::{Condition, Relation};
pub(crate) use evaluate::NoValue;
pub(crate) use function::{Application, Operator};
pub(crate) use number::Number;
pub(crate) use order::{Numerals, Order};
pub(crate) use polyhedron::{Generators, Polyhedron};
pub(crate) use print::{Notation, Printer};
pub(crate) use programme::Programme;
pub(crate) use scale::Scale;
pub(crate) use size::{Atom, Monomial, Size, Sort, Variable};
