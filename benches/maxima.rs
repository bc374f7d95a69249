//! `solve` beside Maxima's `solve_rec`, on each case in `tests/cases/recurrences` that both solve:
//! `cargo bench --bench maxima`. It needs Maxima with its share packages. Start-up is left out of
//! both; polysize's time includes reading the rules and the proof.

#![allow(clippy::print_stdout)]

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use polysize::{Options, Status};

/// As in the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const REPEATS: u32 = 100;

/// The call of `solve_rec`, for one function of one argument with one rule beside its first values.
fn for_maxima(rules: &str) -> Option<String> {
    let (name, _) = rules.split_once('(')?;
    let (mut recursive, mut first) = (Vec::new(), Vec::new());
    for rule in rules.replace("->", "=").split([';', '\n']).map(str::trim) {
        let (argument, _) = rule.strip_prefix(name)?.strip_prefix('(')?.split_once(')')?;
        if rule.contains(',') || rule.contains(" if ") {
            return None;
        }
        let kind = if argument.contains('n') { &mut recursive } else { &mut first };
        kind.push(with_subscripts(rule, name));
    }
    let [equation] = recursive.as_slice() else { return None };
    Some(format!("errcatch(solve_rec({equation}, f[n], {}))", first.join(", ")))
}

/// `name(x)` becomes `f[x]`.
fn with_subscripts(rule: &str, name: &str) -> String {
    let (mut text, mut closers) = (String::new(), Vec::new());
    for letter in rule.chars() {
        match text.strip_suffix(name) {
            Some(before) if letter == '(' && !before.ends_with(char::is_alphabetic) => {
                text = format!("{before}f[");
                closers.push(']');
            }
            _ if letter == '(' => {
                text.push('(');
                closers.push(')');
            }
            _ if letter == ')' => text.extend(closers.pop()),
            _ => text.push(letter),
        }
    }
    text
}

/// Seconds for one call; `None` if Maxima finds no solution.
fn time_maxima(call: &str) -> Result<Option<f64>, Box<dyn Error>> {
    let script = format!(
        "display2d: false$ load(solve_rec)$ s: {call}$ t: elapsed_real_time()$ \
         if s # [] and s # [false] then (for i thru {REPEATS} do {call}, print(\"seconds\", (elapsed_real_time() - t)/{REPEATS}))$"
    );
    let finished = Command::new("maxima")
        .args(["--very-quiet", "--batch-string", &script])
        .output()
        .map_err(|error| format!("cannot run maxima: {error}"))?;
    let output = String::from_utf8_lossy(&finished.stdout);
    Ok(output.lines().find_map(|line| line.strip_prefix("seconds ")?.trim().parse().ok()))
}

/// The library maps a deep stack for each call unless it is on one already. That is start-up.
fn main() -> Result<(), Box<dyn Error>> {
    stacker::grow(256 << 20, compare)
}

fn compare() -> Result<(), Box<dyn Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/recurrences");
    let (options, mut logarithms) = (Options::default(), Vec::new());
    println!("| Case | Maxima | polysize | Ratio |\n| --- | --- | --- | --- |");
    for file in walkdir::WalkDir::new(folder).min_depth(1).sort_by_file_name() {
        let file = file?;
        let text = std::fs::read_to_string(file.path())?;
        let rules =
            text.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join("\n");
        let Some(call) = for_maxima(&rules) else { continue };
        let Some(theirs) = time_maxima(&call)? else { continue };
        let started = Instant::now();
        for _ in 0..10 * REPEATS {
            if polysize::solve(&rules, &options)?.functions[0].status != Status::Exact {
                return Err(format!("polysize does not solve {rules}").into());
            }
        }
        let ours = started.elapsed().as_secs_f64() / f64::from(10 * REPEATS);
        let name = file.file_name().display();
        println!(
            "| {name} | {:.2} ms | {:.3} ms | {:.0} |",
            theirs * 1e3,
            ours * 1e3,
            theirs / ours
        );
        logarithms.push((theirs / ours).ln());
    }
    if logarithms.is_empty() {
        return Err("Maxima solved nothing; it needs its share packages".into());
    }
    let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
    println!("Geometric mean over {}: {:.1}", logarithms.len(), mean.exp());
    Ok(())
}
