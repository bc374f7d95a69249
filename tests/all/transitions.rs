//! Integer transition systems: written ones with known answers, and random ones against a simulator.

use fastrand::Rng;
use polysize::{Cost, Language};

use crate::support::{analyse, run, seeds};

fn system(rules: &str) -> String {
    let functions: String =
        ["a", "b", "c"].map(|name| format!("(fun {name} (-> Int Int Int Int))\n")).concat();
    format!("(format LCTRS) (theory Ints)\n{functions}(entrypoint a)\n{rules}")
}

fn solve(text: &str, format: &str) -> crate::support::Run {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("system.ari");
    std::fs::write(&path, text).unwrap();
    run(&["solve", path.to_str().unwrap(), "--format", format, "--timeout", "100"], "")
}

#[test]
fn loops_get_their_degree_and_endless_ones_none() {
    for (rules, answer) in [
        ("(rule (a X Y Z) (b X Y Z))", "WORST_CASE(?, O(1))"),
        ("(rule (a X Y Z) (a (- X 1) Y Z) :guard (> X 0))", "WORST_CASE(?, O(n^1))"),
        ("(rule (a X Y Z) (a (- X 1) Y Z) :guard (distinct X 0))", "MAYBE"),
        (
            "(rule (a X Y Z) (a X (- Y 1) Z) :guard (> Y 0)) (rule (a X Y Z) (a (- X 1) X Z) :guard (> X 0))",
            "WORST_CASE(?, O(n^2))",
        ),
        (
            "(rule (a X Y Z) (a X (- Y 1) Z) :guard (> Y 0)) (rule (a X Y Z) (a (- X 1) W Z) :guard (> X 0))",
            "MAYBE",
        ),
        ("(rule (a X Y Z) (a (+ X Y) (- Y 1) Z) :guard (> X 0))", "WORST_CASE(?, O(n^1))"),
        ("(rule (a X Y Z) (a (+ X Y) Y Z) :guard (> X 0))", "MAYBE"),
        (
            "(rule (a X Y Z) (b X 1 Z)) (rule (b X Y Z) (b (- X Y) (+ Y 1) Z) :guard (> X 0))",
            "WORST_CASE(?, O(n^1))",
        ),
        (
            "(rule (a X Y Z) (b (* X X) Y Z)) (rule (b X Y Z) (b (- X 1) Y Z) :guard (> X 0))",
            "WORST_CASE(?, O(n^2))",
        ),
        (
            "(rule (a X Y Z) (a (- X 1) (* 2 Y) Z) :guard (> X 0)) (rule (a X Y Z) (b X Y Z)) (rule (b X Y Z) (b X (- Y 1) Z) :guard (> Y 0))",
            "MAYBE",
        ),
    ] {
        assert_eq!(solve(&system(rules), "termcomp").output.trim(), answer, "{rules}");
    }
}

#[test]
fn a_broken_system_is_refused_with_its_place() {
    for (text, place, cause) in [
        ("(format LCTR)".to_owned(), ":1:9", "LCTRS"),
        (system("(rule (a X Y Z) (d X))"), ":6:18", "no declared function `d`"),
        (system("(rule (a X Y Z) (b X Y))"), ":6:17", "takes 3 arguments"),
        (system("(rule (a X Y Z) (b X Y Z)"), ":6:1", "never closed"),
    ] {
        let finished = solve(&text, "text");
        assert!(
            finished.code == 2
                && finished.errors.contains(place)
                && finished.errors.contains(cause),
            "{}",
            finished.errors
        );
    }
}

/// The coefficients of X, Y, Z, a value chosen afresh, and 1.
type Form = [i64; 5];

struct Rule {
    from: usize,
    to: usize,
    guard: Vec<Form>,
    update: [Form; 3],
}

fn random_rule(random: &mut Rng) -> Rule {
    let counter = random.usize(..3);
    let mut form = |main: usize, constants: &[i64]| {
        let mut form = [0; 5];
        form[main] = 1;
        form[random.usize(..4)] += random.choice([0, 0, 0, 0, 0, 1, -1, -1]).unwrap();
        form[4] = *random.choice(constants).unwrap();
        form
    };
    let guard = vec![form(counter, &[-1, 0, 2]), form((counter + 1) % 3, &[0, 9])];
    let update = [0, 1, 2].map(|place| {
        form(place, if place == counter { &[-1, -1, -2, 0] } else { &[0, 0, 0, 1, 3] })
    });
    Rule { from: random.usize(..2), to: random.usize(..3), guard, update }
}

fn written(form: &Form) -> String {
    format!(
        "(+ {})",
        form.iter()
            .zip(["X", "Y", "Z", "W", "1"])
            .map(|(factor, name)| format!("(* {factor} {name}) "))
            .collect::<String>()
    )
}

#[test]
fn no_run_outlasts_its_bound() {
    let mut longest = 0;
    for seed in seeds(250) {
        let random = &mut Rng::with_seed(seed);
        let rules: Vec<_> = (0..random.usize(2..6)).map(|_| random_rule(random)).collect();
        let line = |rule: &Rule| {
            let guard: String =
                rule.guard.iter().map(|form| format!("(>= {} 0) ", written(form))).collect();
            let [from, to] = [rule.from, rule.to].map(|location| ["a", "b", "c"][location]);
            format!(
                "(rule ({from} X Y Z) ({to} {}) :guard (and {guard}))\n",
                rule.update.each_ref().map(written).join(" ")
            )
        };
        let text = system(&rules.iter().map(line).collect::<String>());
        let entry = analyse(Language::Transitions, &text, &[]).functions.remove(0);
        let Some(bound) = entry
            .costs
            .iter()
            .find(|cost| cost.measure == Cost::Steps)
            .and_then(|cost| cost.upper.as_ref())
        else {
            continue;
        };
        for _ in 0..30 {
            let mut state = [0; 3].map(|_| random.i64(-3..9));
            let mut location = 0;
            let mut steps = 0;
            let most = bound
                .approximate(
                    &entry
                        .variables
                        .iter()
                        .map(|variable| variable.name.as_str())
                        .zip(state)
                        .collect::<Vec<_>>(),
                )
                .unwrap();
            for _ in 0..2_000 {
                let rule = random.choice(&rules).unwrap();
                let chosen = random.i64(-20..20);
                let value = |form: &Form| {
                    form.iter()
                        .zip([state[0], state[1], state[2], chosen, 1])
                        .map(|(a, b)| a * b)
                        .sum::<i64>()
                };
                if rule.from == location
                    && rule.guard.iter().all(|form| value(form) >= 0)
                    && state.iter().all(|number| number.abs() < 1 << 40)
                {
                    state = rule.update.each_ref().map(value);
                    location = rule.to;
                    steps += 1;
                }
            }
            assert!(
                f64::from(steps) <= most,
                "seed {seed}: {steps} steps, but the bound is {bound} = {most}\n{text}"
            );
            longest = longest.max(steps);
        }
    }
    assert!(longest > 10, "no bounded system ran for long");
}

/// Loops of the form `while X^p + c*Z < Y^q` in which both sides are multiplied.
#[test]
fn no_race_outlasts_its_bound() {
    let mut longest = 0;
    for seed in seeds(300) {
        let random = &mut Rng::with_seed(seed);
        let [p, q] = [0; 2].map(|_| random.u32(1..3));
        let [a, b, c, d] = [-1..7, -2..4, -1..2, -1..2].map(|range| random.i128(range));
        let power =
            |name: &str, power: u32| format!("(* 1 {})", vec![name; power as usize].join(" "));
        let text = system(&format!(
            "(rule (a X Y Z) (b X Y Z) :guard (> Z 0))
             (rule (b X Y Z) (b (* {a} X) (+ (* {b} Y) (* {d} Z Z Z)) Z)
               :guard (and (> X 0) (< (+ {} (* {c} Z)) {})))",
            power("X", p),
            power("Y", q)
        ));
        let entry = analyse(Language::Transitions, &text, &[]).functions.remove(0);
        let Some(bound) = entry.costs.first().and_then(|cost| cost.upper.as_ref()) else {
            continue;
        };
        for _ in 0..30 {
            let start = [1..4, -300..300, 1..4].map(|range| random.i64(range));
            let [mut x, mut y, z] = start.map(i128::from);
            let mut steps = 1;
            while x > 0 && x.pow(p) + c * z < y.pow(q) && x.max(y.abs()) < 1 << 60 && steps < 5_000
            {
                x *= a;
                y = b * y + d * z.pow(3);
                steps += 1;
            }
            let most =
                bound.approximate(&["X", "Y", "Z"].into_iter().zip(start).collect::<Vec<_>>());
            assert!(
                f64::from(steps) <= most.unwrap(),
                "seed {seed}: {steps} steps from {start:?}\n{text}"
            );
            if a > b && b > 1 {
                longest = longest.max(steps);
            }
        }
    }
    assert!(longest > 10, "no bounded race ran for long");
}
