//! The `polysize` command.

/// The analysis makes many small formulas, which this allocator serves faster than the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    polysize::run_command_line()
}
