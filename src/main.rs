//! The `polysize` command.

fn main() -> std::process::ExitCode {
    polysize::run_command_line()
}
