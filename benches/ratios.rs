//! Whole-process ratios from one run: `cargo bench --bench ratios`. Peak memory needs GNU time.

#![allow(clippy::print_stdout)]

#[expect(dead_code, reason = "the other benchmark uses the rest")]
mod programs;

use std::error::Error;
use std::process::{Command, Stdio};
use std::time::Instant;

const POLYSIZE: &str = env!("CARGO_BIN_EXE_polysize");

type Fallible<T> = Result<T, Box<dyn Error>>;

fn ring(length: usize) -> String {
    let link = |place: usize| {
        format!(
            "f{place}(l) = match l with | [] -> [] | h :: t -> h :: f{}(t)\n",
            (place + 1) % length
        )
    };
    (0..length).map(link).collect()
}

fn conditionals(count: usize) -> String {
    let line = "let x = if h then h :: x else x in\n";
    format!("f(l, x) = match l with | [] -> x | h :: t ->\n{}f(t, x)\n", line.repeat(count))
}

fn literal(length: usize) -> String {
    format!("f(l) = [{}] ++ l\n", vec!["1"; length].join(", "))
}

/// A folder of OCaml files, each of which calls the one before it.
fn project(folder: &std::path::Path, files: usize) -> Fallible<String> {
    std::fs::create_dir_all(folder)?;
    for number in 0..files {
        let earlier =
            number.checked_sub(1).map_or("List.rev".into(), |before| format!("Part{before}.keep"));
        let text = format!(
            "let keep l = List.filter (fun x -> x > {number}) l\n\
             let pairs l = List.concat_map (fun x -> List.map (fun y -> x + y) l) ({earlier} l)\n\
             let show l = let b = Buffer.create 8 in List.iter (Buffer.add_string b) l; Buffer.contents b\n"
        );
        std::fs::write(folder.join(format!("part{number}.ml")), text)?;
    }
    Ok(folder.to_string_lossy().into_owned())
}

/// The median times of two command lines, run in alternating bursts so that both meet the same noise.
fn times(commands: [&[&str]; 2]) -> Fallible<[f64; 2]> {
    let started = Instant::now();
    let mut all = [Vec::new(), Vec::new()];
    while all[0].len() < 8 || started.elapsed().as_secs() < 2 {
        for side in [0, 0, 0, 0, 1, 1, 1, 1] {
            let arguments = &commands[side];
            let times = &mut all[side];
            let before = Instant::now();
            let status = Command::new(POLYSIZE)
                .args(*arguments)
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .status()?;
            times.push(before.elapsed().as_secs_f64());
            if !status.success() {
                return Err(format!("polysize {} failed", arguments.join(" ")).into());
            }
        }
    }
    Ok(all.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }))
}

fn megabytes(arguments: &[&str]) -> Option<f64> {
    let finished =
        Command::new("time").args(["-f", "%M", POLYSIZE]).args(arguments).output().ok()?;
    Some(String::from_utf8_lossy(&finished.stderr).lines().last()?.parse::<f64>().ok()? / 1024.0)
}

fn compare(name: &str, target: &str, commands: [&[&str]; 2]) -> Fallible<()> {
    let [first, second] = times(commands)?;
    let memory = megabytes(commands[0]).zip(megabytes(commands[1]));
    let memory = memory.map_or("not measured".into(), |(first, second)| {
        format!("{first:.0} MB, {second:.0} MB | {:.1}", second / first)
    });
    println!(
        "| {name} | {:.2} ms, {:.2} ms | {:.1} | {memory} | {target} |",
        first * 1e3,
        second * 1e3,
        second / first
    );
    Ok(())
}

fn main() -> Fallible<()> {
    let folder = tempfile::tempdir()?;
    let write = |name: &str, text: String| -> Fallible<String> {
        let path = folder.path().join(format!("{name}.psz"));
        std::fs::write(&path, text)?;
        Ok(path.to_string_lossy().into_owned())
    };
    println!(
        "| Pair | Times | Ratio | Peak memory | Ratio | Target |\n| --- | --- | --- | --- | --- | --- |"
    );
    let eighth = write("degree", programs::of_degree(8))?;
    let paper = write("paper", programs::PAPER.into())?;
    compare(
        "Degree 8: static, dynamic",
        "at least 100",
        [&["infer", "--strict", &eighth], &["infer", "--strict", &eighth, "--method", "dynamic"]],
    )?;
    compare(
        "`--version`, the paper's five",
        "at most 2",
        [&["--version"], &["infer", "--strict", &paper]],
    )?;
    let families = [
        ("Chain of 1,000, 10,000 functions", programs::chain as fn(usize) -> String, 1000),
        ("Ring of 100, 1,000 functions", ring, 100),
        ("40, 400 conditionals", conditionals, 40),
        ("Literal of 10,000, 100,000", literal, 10_000),
    ];
    for (name, program, size) in families {
        let small = write("small", program(size))?;
        let large = write("large", program(10 * size))?;
        compare(
            name,
            "at most 15",
            [&["infer", "--strict", &small], &["infer", "--strict", &large]],
        )?;
    }
    let small = project(&folder.path().join("small"), 30)?;
    let large = project(&folder.path().join("large"), 300)?;
    compare(
        "OCaml project of 30, 300 files",
        "at most 15",
        [&["infer", "--cost=steps", &small], &["infer", "--cost=steps", &large]],
    )
}
