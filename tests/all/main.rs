//! The integration tests, as one program so that it is linked once.

#![allow(clippy::unwrap_used, clippy::print_stdout)]

mod cache;
mod cases;
mod command;
mod compatibility;
mod diff;
mod documentation;
mod editor;
mod external;
mod external_library;
mod external_models;
mod folder;
mod fuzz;
mod generator;
mod hotspots;
mod input;
mod language;
mod notation;
mod ocaml;
mod ocaml_generator;
mod orders;
mod out_of_sight;
mod output;
mod projects;
mod random_ocaml;
mod random_programs;
mod random_recurrences;
mod server;
mod settings;
mod support;
mod term_oracle;
mod term_rewriting;
mod transitions;
mod values;
mod witnesses;
