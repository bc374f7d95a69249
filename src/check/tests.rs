//! Each rule of the checker proves something true, and refuses a false twin of it.

use std::cell::Cell;
use std::time::Duration;

use super::multipliers::is_contradiction;
use super::{Goal, Hypotheses, Hypothesis, Induction, Proved, entails, simplified};
use crate::algebra::{Condition, Number, Order, Size, Sort};
use crate::bound::terminates;
use crate::budget::Deadline;
use crate::rewriting::{Claim, Fresh, Knowledge, Purpose, Side, Step, Target};
use crate::syntax::{read_formula, recurrences};

fn forever() -> Deadline {
    Deadline::after(Duration::MAX)
}

/// Over the natural numbers `n`, `m` and `k`, in that order.
fn formula(text: &str) -> Size {
    read_formula(&format!("0*n + 0*m + 0*k + ({text})")).expect("a formula").0
}

fn condition(text: &str) -> Condition {
    Condition::above(&formula(&format!("if {text} then 1 else 0")), &Size::ZERO)
}

fn follows(facts: &str, goal: &str) -> bool {
    entails(condition(facts).conjuncts(), &condition(goal), forever())
}

/// Facts, a goal that follows, and one that does not.
const TWINS: &[[&str; 3]] = &[
    ["n == 0", "n*m == 0", "n + m == 0"],
    ["m >= 1", "floor((n + m)/m) == floor(n/m) + 1", "floor((n + 1)/m) == floor(n/m) + 1"],
    ["m >= 1", "floor((n + 1)/m) <= floor(n/m) + 1", "floor((n + 2)/m) <= floor(n/m) + 1"],
    ["2^k < n", "floor(2^k/n) == 0", "floor(2*2^k/n) == 0"],
    ["n >= 1", "log2(n) + log2(n + 1) == log2(n^2 + n)", "log2(n) + log2(n + 1) == log2(2*n + 1)"],
    ["true", "2^(n/2)*2^(m/3) == 2^(n/2 + m/3)", "2^(n/2)*3^(m/3) == 2^(n/2 + m/3)"],
    [
        "true",
        "factorial(n + 71) == (n + 71)*factorial(n + 70)",
        "factorial(n + 71) == (n + 70)*factorial(n + 70)",
    ],
    ["true", "binomial(-1, n) == (-1)^n", "binomial(-2, n) == (-1)^n"],
    ["n == m + 1", "n^2 == m^2 + 2*m + 1", "n^2 == m^2 + 2*m"],
    ["n + m == 3", "n <= 3", "n <= 2"],
    ["n >= m and m >= k", "n >= k", "n > k"],
    ["n + m >= 2*k + 5 and n <= k", "m >= k + 5", "m >= k + 6"],
    ["n <= 5 - m and n >= 2", "m <= 3", "m <= 2"],
    ["2*n > 2*m + 1", "n >= m + 1", "n >= m + 2"],
    ["3*n + 3*m >= 100*k + 1 and k >= 1", "n + m >= 34", "n + m >= 35"],
    ["2*n == 3*m", "m != 1", "m != 2"],
    ["n != m", "(n - m)^2 >= 1", "n > m"],
    ["n != 30", "n < 30 or n > 30", "n < 30"],
    ["n == 1 or m == 100", "n + m >= 1", "n + m >= 2"],
    ["true", "n^2 <= n^3", "n^3 <= n^2 + 1000000"],
    ["true", "2*n*m <= n^2 + m^2", "2*n*m < n^2 + m^2 or n < 50"],
    ["k <= n", "k*(n - k) >= 0", "k*(n - k) >= n - 1000"],
    ["k + m <= n and k*m >= 900", "n^2 >= 1800", "n^2 >= 3601"],
    ["n <= 7", "n^3 <= 49*n", "n^3 <= 48*n"],
    ["true", "min(n, m) + max(n, m) == n + m", "min(n, m + 90) == n"],
    ["true", "max(n - 99, 0) <= n", "max(n - 99, 0) == 0"],
    ["true", "(if n > 70 then n else 70) >= 70", "(if n > 70 then n else 70) == 70"],
    ["true", "floor(n/2) + floor((n + 1)/2) == n", "2*floor(n/2) == n"],
    ["n >= 100", "n % 3 + (n + 1) % 3 + (n + 2) % 3 == 3", "n % 7 <= 5"],
    ["true", "n^2 % 4 <= 1", "n^2 % 11 <= 8"],
    ["true", "100*floor(n/100) >= n - 99", "100*floor(n/100) >= n - 98"],
    ["m >= 1", "m*floor(n/m) <= n", "m*floor(n/m) >= n - 50"],
    ["n >= 1", "2^n == 2*2^(n - 1)", "2^n == 2^(n - 1) + 1"],
    ["true", "2^n >= n + 1", "2^n >= n + 2 or n > 1"],
    ["n + 1 <= k and m + 1 <= k", "2^n + 2^m <= 2^k", "k < 20 or 2^n + 2^m < 2^k"],
    [
        "n >= 1",
        "harmonic(n) == harmonic(n - 1) + 1/n",
        "harmonic(n) == harmonic(n - 1) + 1/(n + 1)",
    ],
    [
        "n >= 2",
        "log2(factorial(n)) == log2(factorial(n - 1)) + log2(n)",
        "log2(factorial(n)) == log2(factorial(n - 1)) + log2(n - 1)",
    ],
    ["n <= 99", "floor(sqrt(n)) <= 9", "floor(sqrt(n)) <= 8"],
    [
        "n >= 1",
        "2*floor(log2(floor(sqrt(n)))) <= floor(log2(n))",
        "2*floor(log2(floor(sqrt(n)))) == floor(log2(n))",
    ],
    ["m == 0", "binomial(n - 5, m) == 1", "binomial(n - 5, m + k) == 1"],
    ["true", "3^n >= 2^n", "3^n <= 2^n + 1000000"],
    ["true", "4^n >= 3^n", "4^n >= 5^n - 1000000"],
    ["true", "(1/2)^n <= 1", "(1/2)^n >= 1/100000"],
    ["true", "(-1)^n + 2*(n % 2) == 1", "n < 50 or (-1)^n == 1"],
    ["true", "m^(n + 1) == m*m^n", "n < 20 or m^(n + 1) == m^n"],
    [
        "true",
        "factorial(n + 1) == (n + 1)*factorial(n)",
        "n < 20 or factorial(n + 1) == n*factorial(n)",
    ],
    ["true", "factorial(n) >= n", "factorial(n) > n"],
    [
        "true",
        "binomial(n + 1, k + 1) == binomial(n, k) + binomial(n, k + 1)",
        "n < 20 or binomial(n + 1, k) == binomial(n, k)",
    ],
    ["k >= n + 1", "binomial(n, k) == 0", "n < 20 or binomial(n + 1, k) == 0"],
    ["n >= 1", "m/n <= m", "m/(n - 50) >= 0 or n == 50"],
    [
        "n >= 2",
        "floor(log2(n)) == floor(log2(floor(n/2))) + 1",
        "n < 40 or floor(log2(n)) == floor(log2(ceil(n/2))) + 1",
    ],
    [
        "n >= 2",
        "ceil(log2(n)) == ceil(log2(ceil(n/2))) + 1",
        "n < 40 or ceil(log2(n)) == floor(log2(n)) + 1",
    ],
    ["n >= 1", "2^floor(log2(n)) <= n", "n < 40 or 2^floor(log2(n)) < n"],
    [
        "n >= 1 and m >= 8*n",
        "floor(log2(m)) >= floor(log2(n)) + 3",
        "floor(log2(m)) <= floor(log2(n)) + 9",
    ],
    [
        "n >= 1 and m >= 1",
        "floor(log2(n + m)) >= floor(log2(m))",
        "floor(log2(n)) + 9 >= floor(log2(m))",
    ],
    ["n >= 1", "log2(n) >= floor(log2(n))", "n < 40 or log2(n) > floor(log2(n))"],
    ["n >= 1", "log2(n) <= ceil(log2(n))", "n < 40 or log2(n) <= floor(log2(n))"],
    ["n >= 40", "log2(n) + 1 > floor(log2(n))", "log2(n) >= ceil(log2(n))"],
    ["n >= 50 and 4*2^k <= n and n < 8*2^k", "floor(log2(n)) == k + 2", "floor(log2(n)) <= 3"],
    ["n >= 40", "n <= 50 or floor(log2(n - 50)) >= 0", "n > 50 or floor(log2(n - 50)) >= 7"],
    ["n >= 40", "n == 50 or 1/(n - 50) <= 1", "(n - 50)^2 > 0 or 1/(n - 50) >= 7"],
    ["n >= 50", "n^2 % 3 <= 1", "(n + 1)^2 % 3 == 1"],
    ["n >= 51", "n^2 % 3 != 2", "n^2 % 3 == 1"],
    ["k >= n + 1", "binomial(m, n - k) == 0", "binomial(m, n - k) == 1"],
    ["n >= 1", "3^n > 2^n", "3^m > 2^m"],
    ["n >= 50", "(-1/2)^n <= 1", "(-1/2)^n*(-1)^n < 0 or (-2)^(-n) > 0"],
    ["2*n >= m and m >= 50", "2*n >= 50", "(2*n - m)^2 != 1"],
];

#[test]
fn each_rule_proves_a_truth_and_refuses_its_twin() {
    let judge =
        |[facts, truth, twin]: &[&str; 3]| match (follows(facts, truth), follows(facts, twin)) {
            (_, true) => Some(format!("{facts} must not give {twin}")),
            (false, _) => Some(format!("{facts} should give {truth}")),
            _ => None,
        };
    assert_eq!(TWINS.iter().filter_map(judge).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn only_a_natural_number_is_known_to_be_whole_and_not_negative() {
    // A fact and a goal, each `>= 0`, that go together if `n` is natural and not if it is of this sort.
    let twins = [
        (Sort::Rational, "0", "n^2 - n"),
        (Sort::Rational, "2*n^3 - 1", "n^3 - 1"),
        (Sort::Integer, "0", "n^3 + 1000000"),
        (Sort::Integer, "n^2 - 900", "n^3 - 900*n"),
    ];
    for (wider, fact, goal) in twins {
        let follows_for = |sort: Sort| {
            let value = Size::from(Fresh(0).variable(sort));
            let read = |text| {
                Condition::at_least(
                    &formula(text).substitute(&|_| Some(value.clone())),
                    &Size::ZERO,
                )
            };
            entails(&[read(fact)], &read(goal), forever())
        };
        assert!(follows_for(Sort::Natural) && !follows_for(wider), "{goal}");
    }
}

#[test]
fn a_spent_budget_proves_nothing() {
    assert!(!entails(&[], &condition("n <= 900"), Deadline::after(Duration::ZERO)));
    let choices = |count: usize| format!("f(n) = {}", vec!["(0 | n^2)"; count].join(" + "));
    assert!(
        holds(&choices(3), Side::Lower, &formula("0"))
            && !holds(&choices(14), Side::Upper, &formula("0"))
    );
}

fn random_formula(random: &mut fastrand::Rng, depth: u32) -> String {
    if depth == 0 {
        return ["n", "m", "n", "m", "0", "1", "2", "3", "7", "15"][random.usize(..10)].into();
    }
    let a = random_formula(random, depth - 1);
    let b = random_formula(random, depth - 1);
    let small = random_formula(random, 0);
    match random.u8(..20) {
        0..=3 => format!("({a} + {b})"),
        4..=6 => format!("({a} - {b})"),
        7..=8 => format!("({a}*{small})"),
        9 => format!("min({a}, {b})"),
        10 => format!("max({a}, {b})"),
        11 => format!("floor({a}/{})", [2, 3, 13][random.usize(..3)]),
        12 => format!("{}^{small}", ["2", "3", "(-1)", "(1/2)"][random.usize(..4)]),
        13 => format!("{}(log2({small} + 1))", ["floor", "ceil"][random.usize(..2)]),
        14 => {
            ["factorial(n)", "binomial(n, m)", "n/(m + 1)", "m/(2*n - 9)"][random.usize(..4)].into()
        }
        _ => a,
    }
}

#[test]
fn no_random_entailment_has_a_counterexample() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut proved = 0;
    for _ in 0..1500 {
        let mut comparison = || {
            let symbol = ["<", "<=", "<=", ">=", "==", "!="][random.usize(..6)];
            format!(
                "{} {symbol} {}",
                random_formula(&mut random, 2),
                random_formula(&mut random, 1)
            )
        };
        // The first fact keeps the prover's quick look for small counterexamples out of it.
        let facts = format!("n + m >= 24 and {}", comparison());
        let goal = comparison();
        if follows(&facts, &goal) {
            let refuting = condition(&format!("{facts} and not ({goal})"));
            let point = (0..40)
                .flat_map(|n| (0..40).map(move |m| [n, m, 0]))
                .find(|point| refuting.holds_at(point));
            assert_eq!(point, None, "{facts} does not give {goal}");
            proved += 1;
        }
    }
    assert!(proved > 400, "{proved}");
}

#[test]
fn multipliers_count_only_if_they_add_up_exactly() {
    let facts = [(formula("n - m"), false), (formula("m - n - 1"), false)];
    assert!(is_contradiction(&facts, &[1.into(), 1.into()]));
    assert!(!is_contradiction(&facts, &[Number::ratio(99_999_999_999, 100_000_000_000), 1.into()]));
    assert!(!is_contradiction(&facts, &[0.into(), 0.into()]));
    assert!(!is_contradiction(&[(formula("n + 1"), false)], &[(-1).into()]));
}

#[test]
fn simplifying_keeps_the_value() {
    assert_eq!(simplified(&formula("min(n, floor(n/2))"), &[], forever()), formula("floor(n/2)"));
    assert_eq!(
        simplified(&formula("max(n - 1, 0)"), &[condition("n >= 1")], forever()),
        formula("n - 1")
    );
    assert_eq!(
        simplified(&formula("max(n - 2, 0)"), &[condition("n >= 1")], forever()),
        formula("max(n - 2, 0)")
    );
}

/// Runs a check on the only function of some rules, with `knowledge` as the hypothesis.
fn with_rules(
    rules: &str,
    knowledge: &Knowledge,
    check: impl Fn(&Induction, &crate::rewriting::Block) -> bool,
) -> bool {
    let functions = recurrences::read(rules).expect("rules").functions;
    check(
        &Induction {
            functions: &functions,
            assumed: &|_| knowledge,
            deadline: forever(),
            cases: &Cell::new(0),
        },
        &functions[0].body,
    )
}

fn holds(rules: &str, side: Side, bound: &Size) -> bool {
    let claim = Claim::new(Target::result(0), side, bound.clone());
    let knowledge = Knowledge { claims: vec![claim.clone()], ..Knowledge::default() };
    with_rules(rules, &knowledge, |induction, body| {
        induction.proves(0, body, Goal::Claim(&claim), None)
    })
}

#[test]
fn induction_refuses_every_perturbed_answer() {
    let solved = [
        ("f(0) = 0; f(n) = n + f(n - 1)", "n*(n + 1)/2"),
        ("f(0, m) = 0; f(n, m) = m + f(n - 1, m)", "n*m"),
        (
            "f(0, m) = 4*m^2; f(n, 0) = 4*n^2; f(n, m) = (f(n - 1, m) + n - f(n, m - 1) - m)^2 + 17*n*m",
            "4*n^2 + 9*n*m + 4*m^2",
        ),
        ("f(0) = 0; f(n) = f(f(n - 1)) + 1", "n"),
        ("f(0, m) = 0; f(n, 0) = 0; f(n, m) = 1 + f(n - 1, m - 1)", "min(n, m)"),
        ("f(0) = 0; f(1) = 0; f(n) = 1 + f(n - 2)", "floor(n/2)"),
        ("f(0) = 1; f(n) = 2*f(n - 1) + n", "3*2^n - n - 2"),
        (
            "f(0) = 0; f(1) = 1; f(n) = f(n - 1) + f(n - 2)",
            "(((1 + sqrt(5))/2)^n - ((1 - sqrt(5))/2)^n)/sqrt(5)",
        ),
        ("f(0) = 1; f(n) = n*f(n - 1)", "factorial(n)"),
        ("f(0) = 0; f(n) = 1 + f(n/2)", "if n == 0 then 0 else floor(log2(n)) + 1"),
        ("f(0) = 1; f(n + 1) = f(k) + f(n - k) for k in 0 .. n", "n + 1"),
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for (rules, answer) in solved {
        assert!(holds(rules, Side::Exact, &formula(answer)), "{answer}");
        for round in 0..14 {
            let far = random.u32(2..2000);
            let error = match round % 7 {
                0 => "1".to_owned(),
                1 => format!("n^{}", random.u8(1..6)),
                2 => "n*(n - 1)*(n - 2)*(n - 3)*(n - 4)*(n - 5)".into(),
                3 => format!("max(n - {far}, 0)"),
                4 => format!("(if n == {far} then 1 else 0)"),
                5 => format!("floor(n/{far})"),
                _ => "(1/2)^n".into(),
            };
            let wrong = format!(
                "({answer}) + ({}/{})*{error}",
                [-1, 1][random.usize(..2)],
                [1, 1, 1_000_000_000_000i64][random.usize(..3)]
            );
            assert!(!holds(rules, Side::Exact, &formula(&wrong)), "{wrong}");
        }
    }
}

#[test]
fn bounds_cover_every_choice_and_have_a_value() {
    let keep = "f(0) = 0; f(n) = f(n - 1) | 1 + f(n - 1)";
    assert!(holds(keep, Side::Upper, &formula("n")) && holds(keep, Side::Lower, &formula("0")));
    assert!(
        !holds(keep, Side::Upper, &formula("min(n, 500)"))
            && !holds(keep, Side::Lower, &formula("n"))
    );
    assert!(!holds(keep, Side::Exact, &formula("0")) && !holds(keep, Side::Exact, &formula("n")));
    // A bound on a call is no value for it: the caller may fall as the callee rises.
    assert!(!holds("f(0) = 0; f(n) = 0 | n - 1 - f(n - 1) + n", Side::Upper, &formula("n")));
    assert!(!holds("f(n) = k for k in 1 .. n", Side::Lower, &formula("min(n, 2)")));
    assert!(!holds("f(n) = k for k in 0 .. n", Side::Upper, &formula("max(n - 1, 0)")));
    assert!(!holds("f(n) = 1 + (0 | 1)", Side::Exact, &formula("1")));
    assert!(!holds("f(n) = let a = (n - 5 | n^2) in a + a", Side::Lower, &formula("0")));
    assert!(
        holds("f(n) = 0", Side::Lower, &formula("-1/(n + 1)"))
            && !holds("f(n) = 0", Side::Lower, &formula("-1/n"))
    );
}

#[test]
fn a_domain_holds_every_call_that_returns() {
    let is_domain = |text: &str| {
        let knowledge = Knowledge { domain: condition(text), ..Knowledge::default() };
        with_rules("f(3) = 0; f(n) = f(n - 1)", &knowledge, |induction, body| {
            induction.proves(0, body, Goal::Domain(&knowledge.domain), None)
        })
    };
    assert!(is_domain("n >= 3") && !is_domain("n >= 4") && !is_domain("n <= 900"));
}

#[test]
fn an_assertion_must_follow_from_its_path() {
    let is_safe = |text: &str| {
        with_rules("f(n) = n", &Knowledge::default(), |induction, body| {
            let body = body.clone().after(vec![
                Step::Require(condition("n >= 2")),
                Step::Assert(condition(text), Purpose::Rectangular),
            ]);
            induction.proves(0, &body, Goal::Assertions(Purpose::Rectangular), None)
        })
    };
    assert!(is_safe("n >= 1") && !is_safe("n >= 3"));
}

#[test]
fn termination_needs_that_of_the_callees() {
    let ends_if = |text: &str| {
        with_rules("f(n) = n", &Knowledge::default(), |induction, body| {
            let body = body.clone().after(vec![Step::Assert(condition(text), Purpose::Terminates)]);
            terminates(induction, &[0], &[body], &[condition("n >= 2")], None)
        })
    };
    assert!(ends_if("n >= 1") && !ends_if("n >= 3"));
}

#[test]
fn a_rank_must_fall_and_be_bounded() {
    let ends = |rules: &str, within: &str| {
        with_rules(rules, &Knowledge::default(), |induction, body| {
            terminates(induction, &[0], std::slice::from_ref(body), &[condition(within)], None)
        })
    };
    assert!(ends("f(0) = 0; f(n) = f(n - 1)", "true") && !ends("f(0) = 0; f(n) = f(n)", "true"));
    assert!(ends("f(n, m) = f(n + 1, m) if n < m; f(n, m) = 0", "true"));
    assert!(!ends("f(n, m) = f(n + 1, m + 1) if n < m; f(n, m) = 0", "true"));
    assert!(ends("f(0, m) = 0; f(n, 0) = f(n - 1, 9); f(n, m) = f(n, m - 1)", "true"));
    assert!(!ends("f(0, m) = 0; f(n, 0) = f(n - 1, 9); f(n, m) = f(n + 1, m - 1)", "true"));
    assert!(!ends("f(0: int) = 0; f(n: int) = f(n - 1)", "true"));
    assert!(ends("f(1) = 0; f(n) = f(n/2)", "n >= 1") && !ends("f(1) = 0; f(n) = f(n/2)", "true"));
    assert!(!ends("f(1) = 0; f(n) = f(n/3)", "n >= 1"));
    assert!(ends("f(a, 0) = a; f(a, b) = f(b, a % b)", "true"));
    assert!(!ends("f(a, 0) = a; f(a, b) = f(b, a % b + 1)", "true"));
    let towards_zero = |step: i64| {
        format!(
            "f(n: int) = f(n - {step}) if n > 0; f(n: int) = f(n + {step}) if n < 0; f(n: int) = 0"
        )
    };
    assert!(ends(&towards_zero(1), "true") && !ends(&towards_zero(2), "true"));
}

#[test]
fn hypotheses_are_proved_only_if_all_have_passed_since_the_last_change() {
    let rules = "f(0) = 0; f(n) = f(n - 1) + 2";
    let is_proved = |bounds: &[(usize, &str)], checked: &[usize]| {
        with_rules(rules, &Knowledge::default(), |setting, body| {
            let mut hypotheses =
                Hypotheses::new(&[0], std::slice::from_ref(body), vec![Proved::default()]);
            for (step, &(key, bound)) in bounds.iter().enumerate() {
                let claim = Claim::new(Target::result(0), Side::Upper, formula(bound));
                hypotheses.suppose(key, 0, Some(Hypothesis::Claim(claim)));
                if checked.contains(&step) {
                    hypotheses.check(key, body, setting, None);
                }
            }
            !hypotheses.conclude()[0].claims.is_empty()
        })
    };
    assert!(is_proved(&[(0, "2*n")], &[0]));
    assert!(!is_proved(&[(0, "2*n")], &[]));
    assert!(!is_proved(&[(0, "n")], &[0]));
    assert!(!is_proved(&[(0, "2*n"), (0, "n")], &[0]));
    assert!(!is_proved(&[(0, "2*n"), (1, "3*n")], &[0, 1]));
}

#[test]
fn orders_are_ranked_by_how_fast_they_grow() {
    let ranked = [
        "1/n",
        "min(n, 7)",
        "log2(n)",
        "sqrt(n)",
        "min(n, m^2)",
        "n*log2(m)",
        "n*m + k",
        "n^9",
        "2^k",
        "n*2^k",
        "3^k",
        "factorial(k)",
        "2^(k^2)",
        "3^(k^2)",
        "2^(k^3)",
        "2^(2^k)",
    ];
    for pair in ranked.windows(2) {
        let [slow, fast] = [pair[0], pair[1]].map(|text| Order::of(&formula(text)).scale());
        assert!(slow < fast, "{} is not below {}", pair[0], pair[1]);
    }
}
