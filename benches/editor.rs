//! What an edit costs beside a whole run, in the language server and with a cache:
//! `cargo bench --bench editor -- FOLDER FILE.ml`, for a project and one of its files. It needs Linux.

#![allow(clippy::print_stdout)]

#[path = "../tests/all/editor.rs"]
mod editor;

use std::error::Error;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use editor::{Editor, uri};

type Fallible<T> = Result<T, Box<dyn Error>>;

/// Processor time in seconds, from two fields of a process's `stat` that count hundredths.
fn processor_time(process: &str, first_field: usize) -> Fallible<f64> {
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat"))?;
    let fields =
        stat.rsplit(')').next().unwrap_or("").split_whitespace().skip(first_field - 3).take(2);
    Ok(fields.map(str::parse::<f64>).sum::<Result<f64, _>>()? / 100.0)
}

fn megabytes(process: &str) -> Fallible<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status"))?;
    let line = status.lines().find(|line| line.starts_with("VmRSS:")).ok_or("no VmRSS")?;
    Ok(line.split_whitespace().nth(1).unwrap_or("").parse::<f64>()? / 1024.0)
}

/// The processor time of one run of `hotspots`.
fn run(folder: &Path, cache: &Path) -> Fallible<f64> {
    let before = processor_time("self", 16)?;
    let mut command = Command::new(env!("CARGO_BIN_EXE_polysize"));
    command.arg("hotspots").arg(folder).arg("--cache").arg(cache).stdout(Stdio::null()).status()?;
    Ok(processor_time("self", 16)? - before)
}

fn main() -> Fallible<()> {
    let arguments: Vec<_> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let [original, file] = &arguments[..] else {
        println!("skipped: give a project's folder and one of its files");
        return Ok(());
    };
    let edits = std::env::var("POLYSIZE_EDITS").map_or(Ok(1000), |count| count.parse::<usize>())?;
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path().canonicalize()?.join("project");
    Command::new("cp").arg("-R").arg(original).arg(&folder).status()?;
    let file = folder.join(Path::new(file).strip_prefix(original)?);
    let text = std::fs::read_to_string(&file)?;
    // Each edit moves every line, and gives one function a body that it has never had.
    let edited = |number: usize| {
        format!("let edited l = List.fold_left (fun all x -> all @ [ x + {number} ]) [] l\n{text}")
    };

    let cache = scratch.path().join("cache");
    let whole = run(&folder, &cache)?;
    println!("| Case | Processor time | Of a whole run | Target |\n| --- | --- | --- | --- |");
    let row = |case: &str, seconds: f64, target: &str| {
        println!("| {case} | {seconds:.2} s | {:.1}% | {target} |", 100.0 * seconds / whole);
    };
    row("A whole run", whole, "");
    row("With the cache, no change", run(&folder, &cache)?, "at most 10%");
    std::fs::write(&file, edited(0))?;
    row("With the cache, one function edited", run(&folder, &cache)?, "at most 25%");

    let mut editor = Editor::start(&folder);
    let process = editor.server.id().to_string();
    editor.open(&uri(&file), &edited(0));
    let mut memory = Vec::new();
    let mut waits = Vec::new();
    let mut times = Vec::new();
    for number in 1..=edits {
        let start = Instant::now();
        let before = processor_time(&process, 14)?;
        assert!(!editor.replace(&uri(&file), &edited(number)).is_empty());
        waits.push(start.elapsed().as_secs_f64());
        times.push(processor_time(&process, 14)? - before);
        memory.push(megabytes(&process)?);
    }
    row("An edit in the server, median", median(&times), "at most 5%");
    println!("\nThe median wait for an edit's diagnostics was {:.0} ms.", median(&waits) * 1e3);
    let tenth = edits.div_ceil(10);
    let [early, late] = [&memory[tenth..2 * tenth], &memory[edits - tenth..]].map(median);
    println!(
        "Memory was {early:.0} MB in the second tenth of {edits} edits, and {late:.0} MB in the last."
    );
    Ok(())
}

fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[sorted.len() / 2]
}
