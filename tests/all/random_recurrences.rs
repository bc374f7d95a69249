//! Whatever is proved of a random recurrence equals its rewriting, far beyond the sampled points.

use fastrand::Rng;
use num_rational::BigRational;
use polysize::{Formula, Language, Source, Status, Termination};

use crate::support::{analyse, last, options, seeds};
use crate::values::{Census, within};

fn pick<'a>(random: &mut Rng, options: &[&'a str]) -> &'a str {
    options[random.usize(..options.len())]
}

fn term(random: &mut Rng, names: &[&str]) -> String {
    let x = pick(random, names);
    let y = pick(random, names);
    let k = random.u8(1..5);
    match random.u8(..24) {
        0..=5 => k.to_string(),
        6..=10 => format!("{k}*{x}"),
        11..=12 => format!("{x}*{y}"),
        13 => format!("{x}^{k}/2"),
        14 => format!("{}^{x}", k + 1),
        15 => format!("min({x}, {})", pick(random, &[y, "3", "40"])),
        16 => format!("max({x} - {}, 0)", pick(random, &[y, "2", "30"])),
        17 => format!("floor({x}/{})", k + 1),
        18 => format!("({x} % {})", k + 1),
        19 => format!("(-1)^{x}"),
        20 => format!(
            "(if {x} {} {} then {k} else 0)",
            pick(random, &["==", "<", ">"]),
            pick(random, &[y, "4", "57", "130"])
        ),
        21 => format!("({k} - {x})"),
        _ => "0".into(),
    }
}

/// Rules for `f`, and how far it can be rewritten in a moment.
fn recurrence(random: &mut Rng) -> (String, i64) {
    let one = |random: &mut Rng| term(random, &["n"]);
    let two = |random: &mut Rng| term(random, &["n", "m"]);
    let start = random.u8(..4);
    let factor = pick(random, &["1", "1", "1", "1", "2", "3", "-1", "1/2"]);
    match random.u8(..17) {
        13 => (
            format!(
                "f({}) = {start}; f(n) = {}*f(n - 1) + {}",
                random.u8(..3),
                pick(random, &["m", "(m + 1)", "(n + m)", "2^n", "(n + 1)/n", "(n - 3)/(n - 4)"]),
                pick(random, &["0", "0", "1", "n", "2^n", "m*n"])
            ),
            30,
        ),
        14 => (
            format!(
                "f({}) = {start}; f(n) = f(n - {}) + {}",
                random.u8(..3),
                pick(random, &["1", "1", "2", "3"]),
                pick(
                    random,
                    &[
                        "1/n",
                        "3/(n + 2)",
                        "1/(n - 5)",
                        "n^2",
                        "(if n % 41 == 7 then 3 else 1)",
                        "1/(n*(n + 1))"
                    ]
                )
            ),
            200,
        ),
        15 => (
            pick(
                random,
                &[
                    "f(0) = 1; f(n) = n + 2/n*sum(f(k), k, 0, n - 1)",
                    "f(0) = 2; f(1) = 3; f(n) = (n + 1)*f(n - 2)",
                    "f(0) = 1; f(1) = m; f(n) = (m + 2)*f(n - 1) - 2*m*f(n - 2)",
                    "f(n) = 1 if n < 4; f(n) = f(sqrt(n)) + 2",
                ],
            )
            .to_owned(),
            60,
        ),
        16 => (
            format!(
                "f(n, m) = f(n - {}, m) + {start} if n >= {} and m > 0; f(n, m) = {} if m > 0",
                pick(random, &["m", "2*m", "3"]),
                pick(random, &["m", "2*m", "m + 3"]),
                pick(random, &["0", "n", "m"])
            ),
            60,
        ),
        0..=1 => (
            format!(
                "f({}) = {start}; f(n) = {factor}*f(n - 1) + {} + {}",
                random.u8(..3),
                one(random),
                one(random)
            ),
            200,
        ),
        2 => (
            format!(
                "f(0) = {start}; f(1) = 1; f(n) = {}*f(n - 1) + {}*f(n - 2) + {}",
                random.i8(-1..4),
                random.i8(-2..3),
                one(random)
            ),
            120,
        ),
        3 => (
            format!(
                "f(n) = {} if n < {}; f(n) = {factor}*f(n - {}) + {}",
                one(random),
                random.u8(1..6),
                random.u8(1..5),
                one(random)
            ),
            200,
        ),
        4 => (
            format!(
                "f(0) = {start}; f(n) = {}*f(n - 1)",
                pick(
                    random,
                    &[
                        "n",
                        "(n + 2)",
                        "2*n",
                        "(2*n - 1)",
                        "n/(n + 1)",
                        "n^2",
                        "(n - 5)",
                        "(4*n - 2)/n"
                    ]
                )
            ),
            80,
        ),
        5 => {
            let calls = pick(
                random,
                &[
                    "f(n/2)",
                    "2*f(n/2)",
                    "3*f(ceil(n/2))",
                    "f(n/3)",
                    "f(floor(n/2)) + f(ceil(n/2))",
                    "f(n/2) + f((n - 1)/2)",
                    "4*f(n/2)",
                ],
            );
            (
                format!(
                    "f(n) = {start} if n <= {}; f(n) = {calls} + {}",
                    random.u8(1..3),
                    pick(random, &["1", "n", "n - 1", "n^2", "0", "n % 2"])
                ),
                100_000,
            )
        }
        6 => (
            format!(
                "f(0) = {start}; g(0) = 1; f(n) = {factor}*g(n - 1) + {}; g(n) = f(n - {}) + {}",
                one(random),
                random.u8(..2),
                one(random)
            ),
            150,
        ),
        7 => (
            format!(
                "f(0) = {start}; f(n) = f(n - 1) + {} | {factor}*f(n - 1) + {}",
                one(random),
                one(random)
            ),
            11,
        ),
        8 => (
            format!(
                "f(0) = {start}; f(n) = {} + {} for k in 0 .. n - 1",
                pick(random, &["f(k)", "f(k) + f(n - 1 - k)", "max(f(k), f(n - 1 - k))"]),
                pick(random, &["1", "n", "k", "min(k, n - k)"])
            ),
            22,
        ),
        9 => (
            format!(
                "f(0) = (0, {start}); f(n) = let (a, b) = f(n - 1) in {}",
                pick(
                    random,
                    &[
                        "(b + 1, a)",
                        "(a + 1, b) | (a, b + 1)",
                        "(a + b, b + n)",
                        "(b, a + 2) | (a, b)",
                        "(a + 1, b + 1) | (b, a)"
                    ]
                )
            ),
            30,
        ),
        10 => (
            format!(
                "f(0, m) = {}; f(n, m) = f(n - 1, {}) + {}",
                term(random, &["m"]),
                pick(random, &["m", "m + 1", "m + n", "2*m", "m - 1"]),
                two(random)
            ),
            40,
        ),
        11 => (
            format!(
                "f(0, m) = {}; f(n, 0) = {}; f(n, m) = {} + {}",
                term(random, &["m"]),
                one(random),
                pick(
                    random,
                    &[
                        "f(n - 1, m - 1)",
                        "f(n, m - 1)",
                        "(f(n - 1, m) | f(n, m - 1))",
                        "f(m - 1, n)"
                    ]
                ),
                two(random)
            ),
            13,
        ),
        _ => (
            format!(
                "f(n, m) = {} + f(n + {}, m) if n {} m; f(n, m) = {}",
                two(random),
                random.u8(1..3),
                pick(random, &["<", "<=", "+ 3 <"]),
                two(random)
            ),
            60,
        ),
    }
}

#[test]
fn solutions_agree_with_rewriting() {
    let mut census = Census::default();
    let mut undefined = 0;
    for seed in seeds(400) {
        let mut random = Rng::with_seed(seed);
        let (rules, reach) = recurrence(&mut random);
        let solution = analyse(Language::Recurrences, &rules, &[]).functions.remove(0);
        let source = Source::new("test", &rules, Language::Recurrences);
        census.add(&solution);
        for round in 0..14 {
            let point: Vec<_> = solution
                .variables
                .iter()
                .map(|variable| {
                    (variable.name.as_str(), random.i64(0..=if round < 6 { round } else { reach }))
                })
                .collect();
            let mut call = String::new();
            let mut arguments = Vec::new();
            for (variable, (name, value)) in solution.variables.iter().zip(&point) {
                if variable.of == "param" {
                    call += &format!("let {name} = {value} in ");
                } else {
                    arguments.push(value.to_string());
                }
            }
            call += &format!("f({})", arguments.join(", "));
            let rewriting = polysize::evaluate(&source, &call, &options(&[])).unwrap();
            let context = format!("seed {seed}: {rules}\n{} at {call}", solution.signature);
            let is_inside = solution.domain.contains(&point) == Some(true);
            let is_endless =
                rewriting.failure.as_ref().is_some_and(|cause| cause.contains("itself"));
            let is_undefined =
                is_endless || rewriting.failure.is_some_and(|cause| cause.contains("undefined"));
            let promises_values = solution.status != Status::Unknown
                && !solution.assumes.iter().any(|assumption| {
                    assumption.contains("wherever") || assumption.contains("too few")
                });
            assert!(!(is_undefined && is_inside && promises_values), "{context} has no value");
            undefined += usize::from(is_undefined && promises_values);
            assert!(
                !(is_endless && is_inside && solution.termination == Termination::Proved),
                "{context}"
            );
            for value in &rewriting.values {
                let parts: Vec<BigRational> = value
                    .trim_matches(['(', ')'])
                    .split(", ")
                    .map(|part| part.parse().unwrap())
                    .collect();
                for bound in &solution.sizes {
                    let sum = bound
                        .of
                        .split(" + ")
                        .map(|path| {
                            &parts[path
                                .strip_prefix("result.")
                                .map_or(0, |place| place.parse().unwrap())]
                        })
                        .sum();
                    assert!(
                        is_inside && within(&sum, &bound.lower, &bound.upper, &point),
                        "{context} is {value}"
                    );
                }
            }
        }
        // What is printed reads back as a formula with the same values.
        for formula in
            solution.sizes.iter().flat_map(|bound| [&bound.lower, &bound.upper]).flatten()
        {
            let again = Formula::parse(&formula.to_string()).unwrap();
            for point in (1..6).map(|n| [("n", n * n), ("m", 7 - n)]) {
                assert_eq!(
                    again.evaluate(&point),
                    formula.evaluate(&point),
                    "seed {seed}: {formula}"
                );
            }
        }
    }
    census.require("an exact size with a variable", 55);
    assert!(undefined > 20, "only {undefined} calls were outside a `when`");
}

fn polynomial(random: &mut Rng, names: &[&str], degree: u32) -> String {
    let mut term = |_| {
        let factors: String =
            (0..random.u32(0..=degree)).map(|_| format!("*{}", pick(random, names))).collect();
        format!("({}/{}){factors}", random.i8(-9..10), random.u8(1..5))
    };
    (0..5).map(&mut term).collect::<Vec<_>>().join(" + ")
}

/// The rules give only the differences, and are not linear, so the polynomial has to be interpolated.
#[test]
fn interpolation_recovers_random_polynomials() {
    for seed in seeds(120) {
        let mut random = Rng::with_seed(seed);
        let names = &["n", "m", "p", "q"][..random.usize(1..=4)];
        let wanted = polynomial(&mut random, names, [16, 10, 6, 4][names.len() - 1]);
        let all = names.join(", ");
        let [first, before] = ["0", "n - 1"].map(|value| all.replacen('n', value, 1));
        let solution = last(
            Language::Recurrences,
            &format!(
                "g({all}) = {wanted}; f({first}) = g({first}); f({all}) = max(f({before}), f({before})) + g({all}) - g({before})"
            ),
        );
        assert_eq!(solution.status, Status::Exact, "seed {seed}: {wanted}");
        let difference =
            Formula::parse(&format!("{} - ({wanted})", solution.exact("result").unwrap())).unwrap();
        assert_eq!(difference.to_string(), "0", "seed {seed}");
    }
}
