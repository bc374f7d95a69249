//! Tests against outside tools: `cargo test -- --ignored external`. Each fails if its tool is missing.

use std::collections::BTreeMap;
use std::process::Command;

use fastrand::Rng;
use polysize::{Cost, FunctionReport, Language};

use crate::generator::{self, Function, STEP};
use crate::random_programs::arguments;
use crate::support::{analyse, files, options, project, run, seeds, source_at};
use crate::values::{Census, Type, Value, bind, violation};

/// Writes the text to a file, and gives what the tool prints for it.
pub fn tool(program: &str, arguments: &[&str], name: &str, text: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    let finished =
        Command::new(program).args(arguments).arg(name).current_dir(folder.path()).output();
    let finished = finished.unwrap_or_else(|error| panic!("this test needs `{program}`: {error}"));
    assert!(finished.stderr.is_empty(), "{}", String::from_utf8_lossy(&finished.stderr));
    String::from_utf8(finished.stdout).unwrap()
}

fn z3(script: &str) -> Vec<String> {
    let answers: Vec<_> =
        tool("z3", &["-t:2000"], "proof.smt2", script).lines().map(str::to_owned).collect();
    assert_eq!(answers.len(), script.matches("(check-sat)").count(), "{answers:?}\n{script}");
    answers
}

#[test]
#[ignore = "needs z3"]
fn z3_confirms_the_obligations() {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    let mut kinds: BTreeMap<&str, usize> = BTreeMap::new();
    for path in [files("examples", &["psz", "ml", "ari"]), files("recurrences", &["rec"])].concat()
    {
        let file = path.to_str().unwrap();
        for function in polysize::analyse(&source_at(&path), &options(&[])).unwrap().functions {
            let mut arguments = vec!["explain", file, &function.name, "--format", "smtlib"];
            if file.ends_with(".ml") {
                arguments.extend(["--cost", "steps"]);
            }
            let script = run(&arguments, "").output;
            let answers = z3(&script);
            let context = format!("{} in {file}", function.name);
            let is_required = path.ends_with("paper.psz");
            assert!(
                answers
                    .iter()
                    .all(|answer| answer == "unsat" || answer == "unknown" && !is_required),
                "{context}: {answers:?}"
            );
            let has_claim =
                function.sizes.iter().any(|size| size.upper.is_some()) || file.ends_with(".ari");
            assert!(
                !has_claim
                    || function.status == polysize::Status::Assumed
                    || answers.iter().any(|answer| answer == "unsat"),
                "{context}: nothing is confirmed"
            );
            for answer in answers {
                *counts.entry(answer).or_default() += 1;
            }
            for kind in ["Termination", "Ledger", "Invariant"] {
                *kinds.entry(kind).or_default() += script.matches(&format!(" {kind}: ")).count();
            }
        }
    }
    println!("Z3's answers: {counts:?}; among the obligations: {kinds:?}");
    let confirmed = counts.get("unsat").copied().unwrap_or(0);
    assert!(confirmed >= 500 && 40 * (counts.values().sum::<usize>() - confirmed) <= confirmed);
    assert!(kinds.values().all(|&count| count > 0));
}

#[test]
#[ignore = "needs z3"]
fn z3_finds_a_falsified_claim_satisfiable() {
    let script = |size: &str| {
        let program = format!(
            "f : L[n](a) -> L[{size}](a)\nf(l) = match l with | [] -> [] | _ :: t -> l ++ f(t)"
        );
        run(&["explain", "-", "f", "--format", "smtlib"], program).output
    };
    assert!(z3(&script("n*(n + 1)/2")).iter().all(|answer| answer == "unsat"));
    assert!(z3(&script("n*(n + 3)/2")).contains(&"sat".to_owned()));
}

#[test]
#[ignore = "needs python3 with sympy"]
fn sympy_reads_the_formulas() {
    for path in files("recurrences", &["rec"]) {
        let mut script = run(&["solve", path.to_str().unwrap(), "--format", "sympy"], "").output;
        for function in polysize::analyse(&source_at(&path), &options(&[])).unwrap().functions {
            let Some(formula) = function.exact("result") else {
                continue;
            };
            let point: Vec<_> = function
                .variables
                .iter()
                .map(|variable| variable.name.as_str())
                .zip([9, 4, 3])
                .collect();
            let values: String = point
                .iter()
                .map(|(name, value)| format!("Symbol('{name}', integer=True): {value}, "))
                .collect();
            script += &format!(
                "assert simplify(sympify({}).subs({{{values}}}) - Rational('{}')) == 0, '{0}'\n",
                function.name,
                formula.evaluate(&point).unwrap()
            );
        }
        assert_eq!(tool("python3", &[], "formulas.py", &(script + "print('equal')")), "equal\n");
    }
}

/// Filters and sorts as a user would, and writes what is then on the page into its title.
const BROWSING: &str = r##"<script>addEventListener("load", () => {
  const shown = () => [...document.querySelectorAll("details[id]")].filter((it) => !it.hidden);
  const all = shown().length, filter = document.getElementById("filter");
  document.getElementById("sort").click();
  const isSorted = shown()[0].querySelector("summary").textContent.includes("slow");
  filter.value = "copy299";
  filter.dispatchEvent(new Event("input"));
  const links = [...document.querySelectorAll('a[href^="#"]')];
  const dead = links.filter((it) => !document.getElementById(it.hash.slice(1))).length;
  document.title = `${all} ${isSorted} ${shown().length} ${links.length > 0} ${dead}`;
})</script>"##;

#[test]
#[ignore = "needs chromium"]
fn chromium_filters_and_sorts_a_large_report() {
    let mut text: String =
        (0..3_000).map(|number| format!("let copy{number} l = {number} :: List.rev l\n")).collect();
    text += "let slow l = List.fold_left (fun all it -> all @ [ it ]) [] l\n";
    let page = crate::output::page(&["-", "--lang", "ocaml", "--cost", "steps"], &text);
    assert!(page.len() < 5_000_000, "{} bytes", page.len());
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    std::fs::write(&path, page + BROWSING).unwrap();
    let finished = Command::new("chromium")
        .args(["--headless", "--no-sandbox", "--disable-background-networking", "--dump-dom"])
        .arg(format!("--user-data-dir={}", folder.path().display()))
        .arg(format!("file://{}", path.display()))
        .output()
        .expect("this test needs `chromium`");
    let document = String::from_utf8_lossy(&finished.stdout);
    assert!(document.contains("<title>3001 true 11 true 0</title>"), "{document:.500}");
}

const TREE: &str = "type tree = Leaf | Node of tree * int * tree\n";

/// Counts ticks, and stops a run that does too much or whose integers near overflow.
const HARNESS: &str = r#"
exception Tired
let fuel = ref 0 and ticks = ref 0.
let burn amount = fuel := !fuel - amount; if !fuel < 0 then raise Tired
module Raml = struct let tick amount = ticks := !ticks +. amount end
let ( @ ) front back = burn (List.length front); front @ back
let ( * ) a b = if abs a > 1_000_000 || abs b > 1_000_000 then raise Tired else a * b
let ( + ) a b = if abs a > 1_000_000_000_000 then raise Tired else a + b
module List = struct
  include List
  let init count make = burn (max count 0); init count make
  let rev_append front back = burn (length front); rev_append front back
  let concat rows = fold_right ( @ ) rows []
  let concat_map expand items = concat (map expand items)
end
let list show items = burn 1; "[" ^ String.concat ", " (List.map show items) ^ "]"
let int value = burn 1; string_of_int value
let pair left right (a, b) = "(" ^ left a ^ ", " ^ right b ^ ")"
let attempt show call =
  fuel := 20_000; ticks := 0.;
  print_endline (try let value = call () in Printf.sprintf "%d %s" (truncate (!ticks *. 2.)) (show value) with _ -> "-")
"#;
const SHOW_TREE: &str = "let rec tree = function Leaf -> \"<>\" | Node (l, v, r) -> \"<\" ^ tree l ^ \", \" ^ int v ^ \", \" ^ tree r ^ \">\"\n";

fn printer(of: &Type) -> String {
    match of {
        Type::Int => "int".into(),
        Type::Tree => "tree".into(),
        Type::List(element) => format!("(list {})", printer(element)),
        Type::Pair(left, right) => format!("(pair {} {})", printer(left), printer(right)),
    }
}

/// Compiles the source, calls each function on random arguments, and holds its report to the results.
fn hold_to_compiled_runs(
    source: &str,
    functions: &[(Function, FunctionReport)],
    seed: u64,
    census: &mut Census,
) {
    let mut random = Rng::with_seed(seed);
    let mut driver = String::new();
    let mut calls = Vec::new();
    for ((function, report), round) in
        functions.iter().flat_map(|pair| (0..20).map(move |round| (pair, round)))
    {
        let values = arguments(function, &mut random, round);
        let call = values.iter().fold(function.name.clone(), |call, value| {
            format!("{call} {}", value.source(Language::Ocaml))
        });
        driver += &format!("let () = attempt {} (fun () -> {call})\n", printer(&function.result));
        calls.push((report, values, call));
    }
    let show_tree = if source.contains("Leaf") { SHOW_TREE } else { "" };
    let output = tool(
        "ocaml",
        &["-w", "-a"],
        "runs.ml",
        &format!("{HARNESS}{}\n{show_tree}{driver}", source.replace(STEP, "burn 1;")),
    );
    assert_eq!(output.lines().count(), calls.len());
    for (line, (report, values, call)) in output.lines().zip(calls) {
        let (Some((half_ticks, result)), Some(point)) =
            (line.split_once(' '), bind(report, &values, random.i64(0..4)))
        else {
            continue;
        };
        let costs = [(Cost::Ticks, format!("{half_ticks}/2").parse().unwrap())].into();
        let fault = violation(report, &point, &Value::parse(result), &costs);
        assert!(
            fault.is_none(),
            "seed {seed}: {call} = {result} breaks {fault:?} of\n{}\n{source}",
            report.signature
        );
        census.count("runs compared", true);
    }
    functions.iter().for_each(|(_, report)| census.add(report));
}

#[test]
#[ignore = "needs ocaml"]
fn ocaml_examples_stay_within_their_sizes() {
    let list = || Type::Int.list();
    let pair = |left, right| Type::Pair(Box::new(left), Box::new(right));
    let types = [
        ("reverse", vec![list()], list()),
        ("stutter", vec![list()], list()),
        ("product", vec![list(), list()], pair(Type::Int, Type::Int).list()),
        ("take", vec![Type::Int, list()], list()),
        ("join", vec![list().list()], list()),
        ("by_sign", vec![list()], pair(list(), list())),
        ("merge_sort", vec![list()], list()),
        ("insert", vec![Type::Int, Type::Tree], Type::Tree),
        ("elements", vec![Type::Tree], list()),
        ("distinct", vec![list()], list()),
    ];
    let mut census = Census::default();
    // The harness passes no strings; `random_ocaml` compares those.
    for path in files("examples", &["ml"])
        .into_iter()
        .filter(|file| !file.ends_with("words.ml") && !file.ends_with("accounts.ml"))
    {
        let reports =
            polysize::analyse(&source_at(&path), &options(&[Cost::Ticks])).unwrap().functions;
        let typed = |report: FunctionReport| {
            let (name, parameters, result) = types
                .iter()
                .find(|typed| typed.0 == report.name)
                .expect("every example has its type here")
                .clone();
            (Function { name: name.into(), parameters, result }, report)
        };
        hold_to_compiled_runs(
            &std::fs::read_to_string(&path).unwrap(),
            &reports.into_iter().map(typed).collect::<Vec<_>>(),
            0,
            &mut census,
        );
    }
    census.require("a size bound with a variable", 100);
}

#[test]
#[ignore = "needs ocaml"]
fn ocaml_random_functions_stay_within_their_sizes() {
    let mut census = Census::default();
    for seed in seeds(100) {
        let program = generator::program(seed, Language::Ocaml);
        let source = format!("{TREE}{}", program.text);
        let reports =
            analyse(Language::Ocaml, &source, &[Cost::Ticks][..seed as usize % 2]).functions;
        assert!(
            reports.iter().all(|report| report.status != polysize::Status::Unsupported),
            "seed {seed}: {reports:?}\n{source}"
        );
        hold_to_compiled_runs(
            &source,
            &program.functions.into_iter().zip(reports).collect::<Vec<_>>(),
            seed,
            &mut census,
        );
    }
    census.require("a size bound with a variable", 35);
}

#[test]
#[ignore = "needs ocaml"]
fn ocaml_standard_library_is_read_whole() {
    let folder =
        Command::new("ocamlc").arg("-where").output().expect("this test needs `ocamlc`").stdout;
    let paths = std::fs::read_dir(project(String::from_utf8(folder).unwrap().trim()))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let sources: Vec<_> = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "ml"))
        .map(|path| source_at(&path))
        .collect();
    let reports: Vec<_> =
        polysize::analyse_all(&sources, &options(&[])).into_iter().map(Result::unwrap).collect();
    let list = reports.iter().find(|report| report.file.ends_with("/list.ml")).unwrap();
    assert_eq!(list.function("stable_sort").unwrap().exact("result").unwrap().to_string(), "n");
}
