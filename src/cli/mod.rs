//! The `polysize` command: arguments, files, output and exit codes. All I/O is here.

mod arguments;
mod commands;
mod diff;
mod files;
mod git;
mod hotspots;
mod job;
mod layout;
mod progress;
mod settings;
mod sources;
mod survey;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::limits;
use crate::workers::{can_have_deep_stack, with_deep_stack};

/// What a command has to say.
#[derive(Default)]
struct Outcome {
    output: String,
    /// For standard error.
    diagnostics: Vec<String>,
    /// Something that was asked for was not proved.
    falls_short: bool,
    has_bad_input: bool,
}

impl Outcome {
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
