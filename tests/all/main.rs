//! The integration tests, as one program so that it is linked once.

#![allow(clippy::unwrap_used, clippy::print_stdout)]

mod cases;
mod command;
mod documentation;
mod external;
mod fuzz;
mod generator;
mod input;
mod language;
mod ocaml;
mod output;
mod random_programs;
mod random_recurrences;
mod support;
mod values;
