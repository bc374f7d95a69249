//! Claims about random OCaml, against runs by the interpreter and by the compiler.

use fastrand::Rng;
use polysize::{Cost, Formula, FunctionReport, Language, Source, Status};

use crate::external::tool;
use crate::ocaml_generator::{FUNCTIONS, PLAIN, program};
use crate::support::{analyse, options, seeds};

/// The three arguments as text, and their sizes.
fn arguments(random: &mut Rng) -> (String, [i64; 3]) {
    let (cells, letters, integer) = (random.i64(0..5), random.i64(0..5), random.i64(-2..6));
    let list: Vec<_> = (0..cells).map(|_| random.i64(0..4).to_string()).collect();
    let text: String = (0..letters).map(|_| random.char('a'..='b')).collect();
    (format!("[{}] \"{text}\" ({integer})", list.join("; ")), [cells, letters, integer])
}

/// How many bounds a run was compared with, or the first that it breaks.
fn compare(
    function: &FunctionReport,
    sizes: [i64; 3],
    length: f64,
    costs: &[(Cost, f64)],
) -> Result<usize, String> {
    let values: Vec<_> = function
        .variables
        .iter()
        .map(|it| (it.name.as_str(), sizes[it.of[3..4].parse::<usize>().unwrap()]))
        .collect();
    if function.domain.contains(&values) == Some(false) {
        return Err(format!("the call returns outside the domain {}", function.domain));
    } else if function.reason.as_ref().is_some_and(|it| it.contains("never returns")) {
        return Err("the call returns".into());
    }
    let lengths = function
        .sizes
        .iter()
        .filter(|it| it.of == "result")
        .map(|it| (&it.lower, length, &it.upper));
    let spent = costs.iter().flat_map(|&(cost, amount)| {
        function
            .costs
            .iter()
            .filter(move |it| it.measure == cost)
            .map(move |it| (&it.lower, amount, &it.upper))
    });
    let mut compared = 0;
    for (lower, actual, upper) in lengths.chain(spent) {
        let [least, most] = [lower, upper]
            .map(|end: &Option<Formula>| end.as_ref().map(|it| it.approximate(&values).unwrap()));
        if least.is_some_and(|it| actual < it - 1e-9) || most.is_some_and(|it| actual > it + 1e-9) {
            return Err(format!(
                "{actual} is not in {least:?} .. {most:?} of {} with {costs:?}",
                function.signature
            ));
        }
        compared += usize::from(most.is_some());
    }
    Ok(compared)
}

/// The same program with callers `f5` to `f9`, from which `f0` to `f4` are too far away for rules. Their
/// bounds on steps and stack are those of summaries.
fn with_distant_callers(mut text: String) -> String {
    let gap = " ".repeat(10_000);
    for number in 0..FUNCTIONS {
        text += &format!("let long{number} l s k ={gap}f{number} l s k\n");
        text += &format!("let f{} l s k = long{number} l s k\n", FUNCTIONS + number);
    }
    text
}

/// Those on `f0`, `f1` and so on.
fn reports(text: &str, costs: &[Cost]) -> Vec<FunctionReport> {
    let report = analyse(Language::Ocaml, text, costs);
    let numbered = (0..).map_while(|number| report.function(&format!("f{number}")));
    let functions: Vec<_> = numbered.cloned().collect();
    for function in &functions {
        assert_ne!(function.status, Status::Unsupported, "{:?}\n{text}", function.reason);
    }
    functions
}

fn has_varying_bound(function: &FunctionReport) -> bool {
    let sizes = function.sizes.iter().map(|it| &it.upper);
    sizes
        .chain(function.costs.iter().map(|it| &it.upper))
        .flatten()
        .any(|it| it.evaluate(&[]).is_none())
}

/// Only rules bound the calls. Where they cannot, a bound on the steps is a summary's.
fn has_summarised_bound(function: &FunctionReport) -> bool {
    let is_bounded =
        |cost| function.costs.iter().any(|bound| bound.measure == cost && bound.upper.is_some());
    is_bounded(Cost::Steps) && !is_bounded(Cost::Calls)
}

#[test]
fn claims_hold_of_the_interpreter() {
    let (mut compared, costs) = (0, [Cost::Steps, Cost::Calls, Cost::Stack, Cost::Heap]);
    let mut varying = 0;
    let mut summarised = 0;
    for seed in seeds(6) {
        let (text, random) =
            (with_distant_callers(program(seed, &PLAIN)), &mut Rng::with_seed(seed));
        let source = Source::new("test", &text, Language::Ocaml);
        let reports = reports(&text, &costs);
        varying += reports.iter().filter(|it| has_varying_bound(it)).count();
        for function in reports.iter().flat_map(|it| [it; 4]) {
            let (call, sizes) = arguments(random);
            let run =
                polysize::evaluate(&source, &format!("{} {call}", function.name), &options(&[]))
                    .unwrap();
            let Some(value) = run.values.first() else { continue };
            let length = if value.starts_with('"') || value == "[]" {
                value.len() - 2
            } else {
                value.split(';').count()
            };
            summarised += usize::from(has_summarised_bound(function));
            let spent = costs.map(|cost| (cost, run.costs[&cost].to_string().parse().unwrap()));
            compared += compare(function, sizes, length as f64, &spent).unwrap_or_else(|cause| {
                panic!("seed {seed}: {} {call}: {cause}\n{text}", function.name)
            });
        }
    }
    println!(
        "{} functions, {varying} with a variable in an upper bound, {compared} bounds compared with runs, {summarised} of them a summary's on steps",
        seeds(6).count() * 2 * FUNCTIONS
    );
    assert!(compared >= 200, "only {compared} bounds were compared");
    assert!(summarised >= 30, "only {summarised} runs met a summary's closed bound");
}

#[test]
fn a_run_outside_its_bounds_is_noticed() {
    let function =
        &analyse(Language::Ocaml, "let f l (s : string) = l @ l", &[Cost::Steps]).functions[0];
    assert!(compare(function, [3, 0, 0], 6.0, &[(Cost::Steps, 5.0)]).is_ok());
    assert!(compare(function, [3, 0, 0], 7.0, &[]).is_err());
    assert!(compare(function, [3, 0, 0], 6.0, &[(Cost::Steps, 6.0)]).is_err());
}

/// A few programs grow doubly exponentially. Such a call is stopped, and prints nothing.
const HARNESS: &str = r#"
module Raml = struct let total = ref 0. let tick k = total := !total +. k end
let allowed = ref infinity
let _ = Gc.create_alarm (fun () -> if Gc.allocated_bytes () > !allowed then raise Out_of_memory)
let measure call =
  Raml.total := 0.;
  allowed := Gc.allocated_bytes () +. 2e8;
  let length = try call () with _ -> -1 in
  let is_whole = length >= 0 && Gc.allocated_bytes () < !allowed in
  allowed := infinity;
  if is_whole then Printf.printf "%d %f\n" length !Raml.total else print_endline ""
"#;

/// `POLYSIZE_OCAML` names another toplevel than `ocaml`.
#[test]
#[ignore = "needs ocaml"]
fn claims_hold_of_the_external_compiler() {
    let (mut functions, mut varying, mut compared) = (0, 0, 0);
    for seed in seeds(200) {
        let (text, random) = (program(seed, &PLAIN), &mut Rng::with_seed(seed));
        let reports = reports(&text, &[Cost::Ticks]);
        let calls: Vec<_> =
            (0..FUNCTIONS * 10).map(|it| (it % FUNCTIONS, arguments(random))).collect();
        let mut script = format!("{HARNESS}{text}");
        for (number, (call, _)) in &calls {
            let length = ["List.length", "String.length"][number % 2];
            script += &format!(
                "let () = shared := [ 0 ]; measure (fun () -> {length} (f{number} {call}))\n"
            );
        }
        let printed = tool(
            &std::env::var("POLYSIZE_OCAML").unwrap_or("ocaml".into()),
            &["-w", "-a"],
            "runs.ml",
            &script,
        );
        assert_eq!(printed.lines().count(), calls.len());
        for ((number, (call, sizes)), line) in calls.iter().zip(printed.lines()) {
            let Some((length, ticks)) = line.split_once(' ') else { continue };
            let verdict = compare(
                &reports[*number],
                *sizes,
                length.parse().unwrap(),
                &[(Cost::Ticks, ticks.parse().unwrap())],
            );
            compared += verdict
                .unwrap_or_else(|cause| panic!("seed {seed}: f{number} {call}: {cause}\n{text}"));
        }
        functions += FUNCTIONS;
        varying += reports.iter().filter(|it| has_varying_bound(it)).count();
    }
    println!(
        "{functions} functions, {varying} with a variable in an upper bound, {compared} bounds compared with runs"
    );
    assert!(compared > functions);
}
