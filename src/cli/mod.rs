//! The `polysize` command: arguments, files, output and exit codes. All I/O is here.
//!
//! In go the arguments; out come text and an exit code. For `polysize hotspots lib`, `arguments`
//! parses the line, `settings` finds the nearest `polysize.toml`, and `sources` reads the files below
//! `lib` with their `dune` files. `job` has them analysed, and `hotspots` renders the findings into an
//! `Outcome`, which is printed at the end.

mod arguments;
mod cache;
mod commands;
mod diff;
mod files;
mod git;
mod hotspots;
mod job;
mod layout;
mod progress;
mod replay;
mod server;
mod settings;
mod sources;
mod survey;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;

use crate::limits;
use crate::store::Store;
use crate::workers::{can_have_deep_stack, with_deep_stack};
use cache::Cache;

/// What a command has to say.
#[derive(Default)]
struct Outcome {
    output: String,
    /// For standard error.
    diagnostics: Vec<String>,
    /// Something that was asked for was not proved.
    falls_short: bool,
    has_bad_input: bool,
    /// It is open from when a job needs it until the command ends.
    cache: Option<Cache>,
}

impl Outcome {
    /// The store in the cache's folder, if the settings name one that can be used.
    fn open_cache(&mut self, folder: Option<&Path>) -> Option<Arc<Store>> {
        let folder = folder?;
        let cache = Cache::open(folder).map_err(|error| self.warn_of_cache(folder, &error)).ok()?;
        Some(self.cache.insert(cache).store.clone())
    }

    fn close_cache(&mut self) {
        if let Some(cache) = self.cache.take()
            && let Err(error) = cache.save()
        {
            self.warn_of_cache(&cache.folder, &error);
        }
    }

    fn warn_of_cache(&mut self, folder: &Path, error: &io::Error) {
        self.diagnostics
            .push(format!("warning: {}: cannot keep the cache here: {error}", folder.display()));
    }

    fn refuse(&mut self, message: impl ToString) {
        let message = message.to_string();
        self.diagnostics.push(if message.starts_with("error") {
            message
        } else {
            format!("error: {message}")
        });
        self.has_bad_input = true;
    }
}

/// The binary's `main`. It is not part of the library's interface.
pub fn run_command_line() -> ExitCode {
    let command = arguments::CommandLine::parse().command;
    let mut outcome = Outcome::default();
    if can_have_deep_stack() {
        outcome = with_deep_stack(|| commands::run(&command));
        outcome.close_cache();
    } else {
        outcome.refuse(format!(
            "cannot reserve {} MiB of address space for the stack",
            limits::STACK_BYTES >> 20
        ));
    }
    // A reader that has had enough, such as `head`, is no error.
    if let Err(error) =
        io::stdout().write_all(outcome.output.as_bytes()).and_then(|()| io::stdout().flush())
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        outcome.refuse(format!("cannot write the output: {error}"));
    }
    // If standard error is closed too, the exit code is all that is left to speak with.
    _ = outcome.diagnostics.iter().try_for_each(|line| writeln!(io::stderr(), "{line}"));
    ExitCode::from(if outcome.has_bad_input { 2 } else { u8::from(outcome.falls_short) })
}
