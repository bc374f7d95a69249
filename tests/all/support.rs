//! What several test modules need.

use std::path::{Path, PathBuf};

use polysize::{Cost, FunctionReport, Language, Options, Report, Source};

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files with one of these extensions below a folder of the project.
pub fn files(folder: &str, extensions: &[&str]) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(project(folder)).sort_by_file_name();
    let paths = entries.into_iter().map(|entry| entry.unwrap().into_path());
    paths
        .filter(|path| {
            path.extension().is_some_and(|own| extensions.iter().any(|extension| own == *extension))
        })
        .collect()
}

pub fn language_of(path: &Path) -> Language {
    match path.extension().unwrap().to_str().unwrap() {
        "psz" => Language::Psz,
        "ml" => Language::Ocaml,
        "ari" => Language::Transitions,
        "mli" => Language::OcamlInterface,
        _ => Language::Recurrences,
    }
}

pub fn source_at(path: &Path) -> Source {
    Source::new(path.to_string_lossy(), std::fs::read_to_string(path).unwrap(), language_of(path))
}

/// Only the step budgets stop work, so results do not depend on the machine's speed.
pub fn options(costs: &[Cost]) -> Options {
    let mut options = Options::default();
    options.timeout = std::time::Duration::from_secs(120);
    options.costs = costs.to_vec();
    options.jobs = 1;
    options
}

pub const ALL_COSTS: [Cost; 4] = [Cost::Ticks, Cost::Heap, Cost::Calls, Cost::Stack];

pub fn analyse(language: Language, text: &str, costs: &[Cost]) -> Report {
    polysize::analyse(&Source::new("test", text, language), &options(costs))
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The report on the last function of a text.
pub fn last(language: Language, text: &str) -> FunctionReport {
    analyse(language, text, &[]).functions.pop().unwrap()
}

/// The seeds of a property test: a quick slice, or what `POLYSIZE_SEEDS=FROM..TO` says.
pub fn seeds(quick: u64) -> std::ops::Range<u64> {
    std::env::var("POLYSIZE_SEEDS").map_or(0..quick, |range| {
        let (from, to) = range.split_once("..").expect("POLYSIZE_SEEDS is FROM..TO");
        from.parse().unwrap()..to.parse().unwrap()
    })
}

pub struct Run {
    pub code: i32,
    pub output: String,
    pub errors: String,
}

/// Runs the binary in the project's folder.
pub fn run(arguments: &[&str], input: impl Into<Vec<u8>>) -> Run {
    finish(assert_cmd::Command::new(POLYSIZE), arguments, input.into())
}

/// On Linux the run is killed past 2 GB of address space or two minutes of processor time.
pub fn run_capped(arguments: &[&str]) -> Run {
    if !cfg!(target_os = "linux") {
        return run(arguments, "");
    }
    let mut shell = assert_cmd::Command::new("sh");
    shell.args([
        "-c",
        r#"ulimit -v 2000000 && ulimit -t 120 && exec "$0" "$@" --jobs 1"#,
        POLYSIZE,
    ]);
    finish(shell, arguments, Vec::new())
}

const POLYSIZE: &str = env!("CARGO_BIN_EXE_polysize");

fn finish(mut command: assert_cmd::Command, arguments: &[&str], input: Vec<u8>) -> Run {
    let finished =
        command.current_dir(project("")).args(arguments).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        code: finished.status.code().expect("it was killed by a signal"),
        output: text(finished.stdout),
        errors: text(finished.stderr),
    }
}
