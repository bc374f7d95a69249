//! `solve` beside Maxima's `solve_rec`, with start-up left out of both: `cargo bench --bench maxima`.
//! It needs Maxima with its share packages. polysize's time includes reading the rules and the proof.

#![allow(clippy::print_stdout)]

use std::error::Error;
use std::process::Command;
use std::time::Instant;

use polysize::{Options, Status};

/// The right side of `f(n) = ...`, and the first values.
const RECURRENCES: &[(&str, &[i64])] = &[
    ("f(n-1) + n", &[0]),
    ("f(n-1) + n^2", &[0]),
    ("f(n-1) + n^11", &[0]),
    ("f(n-1) + (n^3 - 6*n^2 + 11*n - 6)/6", &[0]),
    ("2*f(n-1) - f(n-2) + n^2", &[0, 1]),
    ("f(n-1) + a*n + c", &[0]),
    ("2*f(n-1) + 1", &[0]),
    ("2*f(n-1) + n^2 + 1", &[0]),
    ("2*f(n-1) + n*3^n", &[1]),
    ("f(n-1)/2 + n", &[0]),
    ("f(n-1) + f(n-2)", &[0, 1]),
    ("4*f(n-1) - f(n-2)", &[0, 1]),
    ("4*f(n-1) - 4*f(n-2) + 2^n", &[1, 2]),
    ("6*f(n-1) - 11*f(n-2) + 6*f(n-3)", &[2, 5, 15]),
    ("3*f(n-2) - 2*f(n-3)", &[1, 0, 8]),
    ("f(n-1) + f(n-2) - f(n-3)", &[1, 0, 5]),
    ("f(n-2) + n", &[0, 1]),
    ("-f(n-1) - f(n-2)", &[1, 2]),
    ("n*f(n-1)", &[1]),
    ("2*(2*n - 1)/(n + 1)*f(n-1)", &[1]),
];
const REPEATS: u32 = 50;

/// Seconds for each recurrence; `None` where Maxima finds no solution.
fn maxima() -> Result<Vec<Option<f64>>, Box<dyn Error>> {
    let mut script = String::from("display2d: false$ load(solve_rec)$\n");
    for (right, first) in RECURRENCES {
        let indexed = (1..=3).fold((*right).to_owned(), |text, back| {
            text.replace(&format!("f(n-{back})"), &format!("f[n-{back}]"))
        });
        let values: String = first
            .iter()
            .enumerate()
            .map(|(place, value)| format!(", f[{place}] = {value}"))
            .collect();
        let call = format!("errcatch(solve_rec(f[n] = {indexed}, f[n]{values}))");
        script += &format!(
            "s: {call}$ t: elapsed_real_time()$ for i thru {REPEATS} do {call}$ print(\"seconds\", if s = [] or s = [false] then false else (elapsed_real_time() - t)/{REPEATS})$\n"
        );
    }
    let finished = Command::new("maxima")
        .args(["--very-quiet", "--batch-string", &script])
        .output()
        .map_err(|error| format!("cannot run maxima: {error}"))?;
    let output = String::from_utf8_lossy(&finished.stdout);
    let times: Vec<_> = output
        .lines()
        .filter_map(|line| line.strip_prefix("seconds "))
        .map(|time| time.trim().parse().ok())
        .collect();
    if times.len() == RECURRENCES.len() {
        Ok(times)
    } else {
        Err(format!("maxima did not finish:\n{output}").into())
    }
}

/// The library maps a deep stack for each call unless it is on one already. That is start-up.
fn main() -> Result<(), Box<dyn Error>> {
    stacker::grow(256 << 20, compare)
}

fn compare() -> Result<(), Box<dyn Error>> {
    let (options, mut logarithms) = (Options::default(), Vec::new());
    println!("| f(n) = | Maxima | polysize | Ratio |\n| --- | --- | --- | --- |");
    for ((right, first), theirs) in RECURRENCES.iter().zip(maxima()?) {
        let rules =
            first.iter().enumerate().fold(format!("f(n) = {right}"), |text, (place, value)| {
                format!("{text}; f({place}) = {value}")
            });
        let (started, mut is_solved) = (Instant::now(), true);
        for _ in 0..10 * REPEATS {
            is_solved &= polysize::solve(&rules, &options)?.functions[0].status == Status::Exact;
        }
        let ours = started.elapsed().as_secs_f64() / f64::from(10 * REPEATS);
        match theirs.filter(|_| is_solved) {
            Some(theirs) => {
                println!(
                    "| `{right}` | {:.2} ms | {:.3} ms | {:.0} |",
                    theirs * 1e3,
                    ours * 1e3,
                    theirs / ours
                );
                logarithms.push((theirs / ours).ln());
            }
            None => println!("| `{right}` | not solved by both | | |"),
        }
    }
    println!(
        "Geometric mean over {}: {:.1}",
        logarithms.len(),
        (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp()
    );
    Ok(())
}
