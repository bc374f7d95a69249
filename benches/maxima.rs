//! `solve` beside Maxima's `solve_rec`, on every recurrence in `tests/cases` that Maxima solves:
//! `cargo bench --bench maxima`. It needs Maxima with its share packages. Both are measured in
//! processor time, without start-up; polysize's time includes reading the rules and the proof.

#![allow(clippy::print_stdout)]

use std::error::Error;
use std::path::Path;
use std::process::Command;

use cpu_time::ProcessTime;
use polysize::Options;

/// As in the command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Each solver repeats a case for this long.
const SECONDS: f64 = 0.2;

/// The rules as `solve` shows them if they are in a looser notation, and else as they are.
fn plain_rules(text: &str) -> Result<String, Box<dyn Error>> {
    let solved =
        Command::new(env!("CARGO_BIN_EXE_polysize")).args(["solve", "-e", text]).output()?;
    let output = String::from_utf8(solved.stdout)?;
    let Some(shown) = output.strip_prefix("read as:\n") else { return Ok(text.into()) };
    Ok(shown.lines().take_while(|line| line.starts_with(' ')).collect::<Vec<_>>().join("\n"))
}

/// The call of `solve_rec`, for one function of one argument with one rule beside its first values.
fn for_maxima(rules: &str) -> Option<String> {
    let rules = rules.replace("->", "=");
    let (name, _) = rules.trim().split_once('(')?;
    let mut recursive = Vec::new();
    let mut first = Vec::new();
    for rule in rules.split([';', '\n']).map(str::trim).filter(|rule| !rule.is_empty()) {
        let (argument, _) = rule.strip_prefix(name)?.strip_prefix('(')?.split_once(')')?;
        let is_foreign = [" if ", " for ", "let ", "|", "%", "<", "O(", "Θ("];
        if argument.contains(',') || is_foreign.iter().any(|text| rule.contains(text)) {
            return None;
        }
        match argument.split(' ').find(|word| word.starts_with(char::is_alphabetic)) {
            Some(variable) => {
                recursive.push(format!("{}, f[{variable}]", with_subscripts(rule, name)))
            }
            None => first.push(with_subscripts(rule, name)),
        }
    }
    // A rule that does not call itself is no recurrence.
    let [equation] = recursive.as_slice() else { return None };
    (equation.matches("f[").count() > 2).then_some(())?;
    Some(format!("errcatch(solve_rec({}))", [recursive, first].concat().join(", ")))
}

/// `name(x)` becomes `f[x]`, and `2n` becomes `2*n`.
fn with_subscripts(rule: &str, name: &str) -> String {
    let mut text = String::new();
    let mut closers = Vec::new();
    for letter in rule.chars() {
        let is_product = text.ends_with(|last: char| last.is_ascii_digit() || last == ')');
        if is_product && !text.ends_with("log2") && (letter.is_alphabetic() || letter == '(') {
            text.push('*');
        }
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
        "display2d: false$ load(solve_rec)$ log2(x) := log(x)/log(2)$ ceil(x) := ceiling(x)$ \
         s: {call}$ t: elapsed_run_time()$ runs: 0$ if s # [] and s # [false] then \
         (while elapsed_run_time() - t < {SECONDS} do ({call}, runs: runs + 1), \
         print(\"seconds\", (elapsed_run_time() - t)/runs))$"
    );
    // Maxima does not finish on every recurrence.
    let finished = Command::new("sh")
        .args(["-c", r#"ulimit -t 20 && exec maxima --very-quiet --batch-string "$0""#, &script])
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
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut options = Options::default();
    options.jobs = 1;
    let mut logarithms = Vec::new();
    println!("| Case | Maxima | polysize | Finds | Ratio |\n| --- | --- | --- | --- | --- |");
    for file in walkdir::WalkDir::new(folder).sort_by_file_name() {
        let file = file?;
        if file.path().extension().is_none_or(|extension| extension != "rec") {
            continue;
        }
        let text = std::fs::read_to_string(file.path())?;
        let rules =
            text.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join("\n");
        let Some(call) = for_maxima(&plain_rules(&rules)?) else { continue };
        let Ok(report) = polysize::solve(&rules, &options) else { continue };
        let Some(theirs) = time_maxima(&call)? else { continue };
        let started = ProcessTime::now();
        let mut runs = 0.0;
        while started.elapsed().as_secs_f64() < SECONDS {
            polysize::solve(&rules, &options)?;
            runs += 1.0;
        }
        let ours = started.elapsed().as_secs_f64() / runs;
        println!(
            "| {} | {:.2} ms | {:.3} ms | {} | {:.1} |",
            file.file_name().display(),
            theirs * 1e3,
            ours * 1e3,
            report.functions[0].status,
            theirs / ours
        );
        logarithms.push((theirs / ours).ln());
    }
    if logarithms.is_empty() {
        return Err("Maxima solved nothing; it must be installed with its share packages".into());
    }
    let mean = logarithms.iter().sum::<f64>() / logarithms.len() as f64;
    println!("Geometric mean over {}: {:.1}", logarithms.len(), mean.exp());
    Ok(())
}
