//! Checks the `expect` lines in the cases, the examples and the recurrences.
//! `tests/cases/README.md` describes them.

use std::collections::BTreeMap;
use std::path::Path;

use polysize::{Cost, Formula, FunctionReport, Language, Measure, Method, Source, Status};

use crate::support::{ALL_COSTS, files, options, project, run, source_at};

type Point = Vec<(String, i64)>;

fn value(formula: &Formula, point: &Point) -> Option<f64> {
    formula
        .approximate(&point.iter().map(|(name, value)| (name.as_str(), *value)).collect::<Vec<_>>())
}

fn at_most(left: f64, right: f64) -> bool {
    left <= right || approx::relative_eq!(left, right, max_relative = 1e-12)
}

/// Splits at commas that are outside brackets.
fn split(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let parts = text.split(|letter| {
        depth += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
        letter == ',' && depth == 0
    });
    parts.map(str::trim).filter(|part| !part.is_empty()).collect()
}

/// For each sized place in an argument pattern: its path, its variable, and whether that is a total.
fn inputs(pattern: &str, path: String, found: &mut Vec<(String, String, bool)>) {
    if let Some(inner) = pattern.strip_prefix('(') {
        let parts = split(&inner[..inner.len() - 1]).into_iter().enumerate();
        return parts.for_each(|(place, part)| inputs(part, format!("{path}.{place}"), found));
    }
    let (head, inner) = pattern.split_once('[').unwrap_or((pattern, ""));
    if head != "_" {
        found.push((
            path.clone(),
            head.trim_start_matches(['#', '^', '+']).to_owned(),
            head.starts_with('+'),
        ));
    }
    if !inner.is_empty() {
        inputs(&inner[..inner.len() - 1], path + "[]", found);
    }
}

/// The reported variables' values at a point; `None` if no input has those sizes.
fn bind(
    function: &FunctionReport,
    inputs: &[(String, String, bool)],
    point: &Point,
) -> Option<Point> {
    let of = |name: &str| point.iter().find(|(own, _)| own == name).map(|(_, value)| *value);
    let mut known = BTreeMap::new();
    for (path, name, is_total) in inputs {
        let size = of(name)?;
        let lists = path.strip_suffix("[]").map_or(1, |outer| known[&(outer, "Total".to_owned())]);
        if *is_total && size > 0 && lists == 0 {
            return None;
        }
        let plain = [
            ("Length", size),
            ("Nodes", size),
            ("Value", size),
            ("Total", size * lists),
            ("Longest", size * lists.min(1)),
        ];
        let measures = if *is_total { vec![("Total", size)] } else { plain.to_vec() };
        known.extend(
            measures
                .into_iter()
                .map(|(measure, value)| ((path.as_str(), measure.to_owned()), value)),
        );
    }
    let value = |variable: &polysize::SizeVariable| {
        if variable.of == "param" {
            of(&variable.name)
        } else {
            known.get(&(variable.of.as_str(), format!("{:?}", variable.measure))).copied()
        }
    };
    Some(
        function
            .variables
            .iter()
            .filter_map(|variable| Some((variable.name.clone(), value(variable)?)))
            .collect(),
    )
}

fn range(text: &str) -> [Formula; 2] {
    let (lower, upper) = text.split_once("..").unwrap_or((text, text));
    [lower, upper].map(|end| Formula::parse(end).unwrap())
}

fn reported<'a>(function: &'a FunctionReport, target: &str) -> Vec<[&'a Option<Formula>; 2]> {
    let (is_total, path) =
        target.strip_prefix("total ").map_or((false, target), |path| (true, path));
    let sizes = function.sizes.iter().filter(|size| {
        size.of == path
            && (size.measure == Measure::Total) == is_total
            && size.measure != Measure::Height
    });
    let costs = function
        .costs
        .iter()
        .filter(|cost| format!("{:?}", cost.measure).eq_ignore_ascii_case(target));
    sizes
        .map(|size| [&size.lower, &size.upper])
        .chain(costs.map(|cost| [&cost.lower, &cost.upper]))
        .collect()
}

fn check_claims(function: &FunctionReport, head: &str, claims: &str) -> Result<(), String> {
    let (call, when) = head.split_once(" when ").unwrap_or((head, "true"));
    let mut arguments = Vec::new();
    let when = Formula::parse(&format!("if {when} then 1 else 0")).unwrap();
    let patterns =
        split(&call[call.find('(').unwrap() + 1..call.len() - 1]).into_iter().enumerate();
    patterns.for_each(|(place, pattern)| inputs(pattern, format!("arg{place}"), &mut arguments));
    let parameters = function
        .variables
        .iter()
        .filter(|variable| variable.of == "param")
        .map(|variable| variable.name.clone());
    let names: Vec<_> =
        arguments.iter().map(|(_, name, _)| name.clone()).chain(parameters).collect();
    let mut random = fastrand::Rng::with_seed(0);
    let mut compared = 0;
    for round in (0..120).filter(|round| names.len() > 1 || *round <= 60 || *round == 90) {
        let large = if names.len() == 1 {
            [round, 255, 1001][(round as usize / 30).saturating_sub(1)]
        } else {
            0
        };
        let point: Point = names
            .iter()
            .map(|name| {
                (name.clone(), if names.len() == 1 { large } else { random.i64(0..=round / 10) })
            })
            .collect();
        let Some(bound) =
            bind(function, &arguments, &point).filter(|_| value(&when, &point) == Some(1.0))
        else {
            continue;
        };
        for claim in claims.split(';') {
            let (target, rest) = claim.split_once(" = ").unwrap();
            let (truth, accept) = rest.split_once(" accept ").unwrap_or((rest, rest));
            let [Some(least), Some(most)] =
                range(truth).map(|end| value(&end, &point).filter(|number| number.is_finite()))
            else {
                continue;
            };
            let ends = |side: usize| {
                reported(function, target.trim())
                    .into_iter()
                    .filter_map(|ends| value(ends[side].as_ref()?, &bound))
                    .collect::<Vec<_>>()
            };
            let lower = ends(0).into_iter().fold(least.min(0.0), f64::max);
            let upper = ends(1).into_iter().fold(f64::INFINITY, f64::min);
            // Any inner size is right under an empty list.
            if target.trim().strip_suffix("[]").is_some_and(|outer| {
                reported(function, outer.trim_end_matches("[]"))
                    .iter()
                    .chain(&reported(function, outer))
                    .any(|ends| {
                        ends[1].as_ref().and_then(|upper| value(upper, &bound)) == Some(0.0)
                    })
            }) {
                continue;
            }
            compared += 1;
            let is_true = at_most(lower, least) && at_most(most, upper);
            let is_tight = accept == "any"
                || matches!(range(accept).map(|end| value(&end, &point)), [Some(floor), Some(ceiling)] if at_most(floor, lower) && at_most(upper, ceiling));
            if !is_true || !is_tight {
                return Err(format!(
                    "{target} is reported as {lower} .. {upper} at {point:?}: {}",
                    function.signature
                ));
            }
        }
    }
    if compared == 0 { Err("nothing could be compared".into()) } else { Ok(()) }
}

/// The reported order must rise like the true one between two large arguments.
fn check_order(function: &FunctionReport, truth: &str) -> Result<(), String> {
    let order =
        function.sizes.first().and_then(|size| size.order.as_ref()).ok_or("it has no order")?;
    let is_steep = truth.ends_with("^n") || truth.contains("factorial");
    let ends = if is_steep { [60, 160] } else { [1 << 20, 1 << 60] };
    let rise = |text: &str| {
        let [near, far] =
            ends.map(|n| Formula::parse(text).unwrap().approximate(&[("n", n), ("m", n)]).unwrap());
        far / near
    };
    let excess = rise(order) / rise(truth);
    if (0.999..1.1).contains(&excess) { Ok(()) } else { Err(format!("its order is {order}")) }
}

/// The order of `steps`, with every variable at `n`, must be the true one. With `accept any`, it may
/// also be higher or unknown.
fn check_time(function: &FunctionReport, claim: &str) -> Result<(), String> {
    let truth = claim.trim_end_matches(" accept any");
    let bounds = function.costs.iter().filter(|bound| bound.measure == Cost::Steps);
    let rise = |text: &str| {
        let [near, far] = [1 << 10, 1 << 20].map(|size| {
            let names = function.variables.iter().map(|variable| variable.name.as_str());
            let point: Vec<_> = names.chain(["n"]).map(|name| (name, size)).collect();
            Formula::parse(text).unwrap().approximate(&point).unwrap()
        });
        far / near
    };
    let rises = bounds.filter_map(|bound| bound.order.as_deref()).map(rise);
    let excess = rises.fold(f64::INFINITY, f64::min) / rise(truth);
    let is_met = excess > 0.9 && (excess < 1.1 || truth != claim);
    is_met.then_some(()).ok_or(format!("its order rises {excess} times as fast"))
}

/// The expectations of a file that fail, and how many there are.
fn check_file(path: &Path, method: Method) -> (Vec<String>, usize) {
    let text = std::fs::read_to_string(path).unwrap();
    let lines = text.lines().map(|line| {
        line.trim().trim_start_matches(['-', '#', '(', '*', ' ']).trim_end_matches("*)").trim()
    });
    let expectations: Vec<_> = lines.filter_map(|line| line.strip_prefix("expect ")).collect();
    let is_asked = |cost: &Cost| {
        expectations.iter().any(|line| line.contains(&format!("{cost:?} = ").to_lowercase()))
            || *cost == Cost::Steps && text.contains("steps ~ ")
    };
    let mut options =
        options(&ALL_COSTS.into_iter().chain([Cost::Steps]).filter(is_asked).collect::<Vec<_>>());
    options.method = method;
    let analysed = polysize::analyse(&source_at(path), &options);
    let check = |line: &str| match (line.strip_prefix("error at "), &analysed) {
        (Some(wanted), Err(error)) if error.line.to_string() == wanted => Ok(()),
        (_, Err(error)) => Err(error.to_string()),
        (Some(_), Ok(_)) => Err("there was no error".into()),
        (None, Ok(report)) => {
            let (head, body) = line.split_once(": ").unwrap();
            let function =
                report.function(head.split('(').next().unwrap()).ok_or("it is not reported")?;
            let is_met = body == "finishes"
                || body == function.status.to_string()
                || body == "unproved" && function.status > Status::Bounded
                || body == "diverges" && function.termination == polysize::Termination::Unknown
                || body == "accepted" && function.status <= Status::Bounded;
            if let Some(truth) = body.strip_prefix("result ~ ") {
                check_order(function, truth)
            } else if let Some(claim) = body.strip_prefix("steps ~ ") {
                check_time(function, claim)
            } else if head.contains('(') {
                check_claims(function, head, body)
            } else {
                is_met.then_some(()).ok_or(function.status.to_string())
            }
        }
    };
    let failures = expectations.iter().filter_map(|line| {
        check(line).err().map(|cause| format!("{}: {line}\n  {cause}", path.display()))
    });
    (failures.collect(), expectations.len())
}

fn check_all(paths: impl IntoIterator<Item = std::path::PathBuf>, method: Method, least: usize) {
    let (failures, counts): (Vec<_>, Vec<_>) =
        paths.into_iter().map(|path| check_file(&path, method)).unzip();
    assert!(failures.concat().is_empty(), "{}", failures.concat().join("\n"));
    assert!(counts.iter().sum::<usize>() >= least);
}

#[test]
fn programs_meet_their_expectations() {
    check_all(
        [files("tests/cases", &["psz", "ml"]), files("examples", &["psz"])].concat(),
        Method::Static,
        180,
    );
}

#[test]
fn recurrences_meet_their_expectations() {
    check_all(
        [files("tests/cases", &["rec"]), files("recurrences", &["rec"])].concat(),
        Method::Static,
        100,
    );
}

#[test]
fn the_dynamic_method_meets_them_too() {
    let shapely = ["paper", "nonlinear", "lists", "mutual", "matrix", "extern"]
        .map(|name| format!("shapely/{name}.psz"));
    let ocaml = ["patterns", "higher_order", "search_trees"].map(|name| format!("ocaml/{name}.ml"));
    check_all(
        shapely.iter().chain(&ocaml).map(|name| project(&format!("tests/cases/{name}"))),
        Method::Dynamic,
        50,
    );
}

#[test]
fn a_false_expectation_fails() {
    let function = crate::support::last(Language::Psz, "twice(l) = l ++ l");
    assert!(check_claims(&function, "twice(n)", "result = 2*n").is_ok());
    assert!(check_claims(&function, "twice(n)", "result = 2*n + floor(n/1000)").is_err());
}

#[test]
fn solving_the_printed_rules_gives_the_inferred_sizes() {
    let mut compared = 0;
    for path in ["shapely", "bounds"]
        .iter()
        .flat_map(|folder| files(&format!("tests/cases/{folder}"), &["psz"]))
    {
        let Ok(inferred) = polysize::analyse(&source_at(&path), &options(&[])) else {
            continue;
        };
        let rules = run(&["rules", path.to_str().unwrap()], "").output;
        let solved =
            polysize::analyse(&Source::new("rules", &rules, Language::Recurrences), &options(&[]))
                .unwrap_or_else(|error| panic!("{error}"));
        let is_declared =
            |name: &str| std::fs::read_to_string(&path).unwrap().contains(&format!("{name} :"));
        for function in inferred
            .functions
            .iter()
            .filter(|function| !is_declared(&function.name) && function.status == Status::Exact)
        {
            let (Some(size), Some(solution)) =
                (function.exact("result"), solved.function(&function.name))
            else {
                continue;
            };
            let formula = solution
                .exact("result")
                .or(solution.exact("result.0"))
                .unwrap_or_else(|| panic!("{}: {}\n{rules}", function.name, solution.signature));
            // The rules also have a variable for each integer that the type leaves out.
            let paired: Vec<_> = function
                .variables
                .iter()
                .filter(|variable| {
                    solution.variables.iter().any(|other| other.name == variable.name)
                })
                .collect();
            assert_eq!(paired.len(), function.variables.len(), "{}", function.name);
            for start in 1..6 {
                let point: Point = solution
                    .variables
                    .iter()
                    .zip(start..)
                    .map(|(variable, value)| (variable.name.clone(), value))
                    .collect();
                assert_eq!(
                    value(size, &point),
                    value(formula, &point),
                    "{} in {}",
                    function.name,
                    path.display()
                );
            }
            compared += 1;
        }
    }
    assert!(compared > 70, "{compared}");
}
