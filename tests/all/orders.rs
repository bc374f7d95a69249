//! The orders of recurrences: known ones, false twins, and random ones against their values.

use std::collections::HashMap;

use fastrand::Rng;
use polysize::{Formula, FunctionReport, Language};

use crate::support::{last, run, seeds};

fn printed(rules: &str) -> String {
    run(&["solve", "-e", rules], "").output
}

#[test]
fn textbook_recurrences_get_their_orders() {
    for (rules, order) in [
        ("T(n) = 2T(n/2) + n/log n", "Θ(n*log2(log2(n)))"),
        ("T(n) = 2T(n/2) + n/log^2 n", "Θ(n)"),
        ("T(n) = 4T(n/2) + n^2 log^2 n", "Θ(n^2*log2(n)^3)"),
        ("T(n) = 2T(n/4) + log log n", "Θ(sqrt(n))"),
        ("T(n) = 2T(√n) + log n", "Θ(log2(n)*log2(log2(n)))"),
        ("T(n) = √n T(√n) + n", "Θ(n*log2(log2(n)))"),
        ("T(n) = T(n/2) + T(√n) + n", "Θ(n)"),
        ("T(n) = T(n/2) + T(n/4) + Θ(1)", "Θ(n^p) with 0.694 < p < 0.695"),
        ("T(1) = Θ(1); T(n) = 3T(n/2) + Θ(n)", "Θ(n^log2(3))"),
        ("T(n) = 2T(n - 1) + O(2^n)", "O(n*2^n)"),
        ("T(n) = 2 T(\\lceil n/2 \\rceil) + \\Theta(n \\log_{3} n)", "Θ(n*log2(n)^2)"),
    ] {
        assert_eq!(printed(rules).lines().next(), Some(format!("T(n) = {order}").as_str()));
    }
}

/// Each looks like a case of a theorem, and has another order than the theorem would give.
#[test]
fn an_order_is_refused_where_a_premise_fails() {
    for (rules, false_claim) in [
        ("T(n) <= 2T(n/2) + n", "Θ"),
        ("T(n) = 2T(n/2) + O(n)", "Θ"),
        ("T(n) = T(n/2) + c*n", "Θ(n)"),
        ("T(n) = T(n/2) + 2n - Θ(n)", "Θ"),
        ("T(n) = 0 if n < 9; T(n) = 2T(n/3) + T(n/4)", "Θ"),
        ("T(n) = -2 if n < 2; T(n) = T(n/3) + T(2n/3) + 2", "Θ"),
        ("T(n) = 1 if n < 2; T(n) = T(n/3) + n*(n % 2)", "Θ(n)"),
        ("T(n) = 1 if n < 2; T(n) = 1 if n % 1000 == 7; T(n) = T(2n/3) + n", "Θ(n)"),
        ("T(n) = 1 if n < 2; T(n) = n^3 if n % 1000 == 7; T(n) = T(2n/3) + n", "(n)\n"),
        ("T(n) = 1 if n < 2; T(n) = 2T(n - 1) if n % 1000 != 7; T(n) = T(n/2) + 1", "(log2(n))\n"),
        ("T(n) = 1 if n < 2; T(n) = (1 + 3/n)*T(n - 1) + sqrt(n)", "(n^(3/2))"),
        ("T(n) = 1 if n < 2; T(n) = a*T(2n/3) + n", "(n)\n"),
        ("T(n) = T(n/2) + T(√n) + T(√n)", "(1)\n    note: too few"),
        ("T(0) = 1 | T(0) + 1; T(n) = T(2n/3) + n", "O("),
    ] {
        let text = printed(rules);
        let mut claims = text
            .split_inclusive('\n')
            .filter(|line| line.contains("= Θ(") || line.contains("= O("));
        assert!(text.starts_with("T(n)"), "{rules}: {text}");
        assert!(!claims.any(|line| line.contains(false_claim)), "{rules}: {text}");
    }
}

/// `T(n) = 1 if n < 64`, and otherwise the toll and each factor times `T(floor(ratio*n) + offset)`.
struct Dividing {
    calls: Vec<(u8, [i64; 2], i64)>,
    toll: Formula,
}

impl Dividing {
    fn random(random: &mut Rng) -> Self {
        let ratios = [[1, 2], [1, 3], [2, 3], [1, 4], [3, 4], [1, 5], [7, 10]];
        let mut calls = Vec::new();
        for _ in 0..random.u8(1..3) {
            calls.push((random.u8(1..4), ratios[random.usize(..ratios.len())], random.i64(-1..3)));
        }
        let tolls =
            ["0", "1", "n", "n^2", "sqrt(n)", "log2(n)", "n*log2(n)", "n - floor(n/2)", "n^3"];
        Self { calls, toll: Formula::parse(tolls[random.usize(..tolls.len())]).unwrap() }
    }

    fn solved(&self) -> (FunctionReport, String) {
        let mut rules = format!("T(n) = 1 if n < 64; T(n) = {}", self.toll);
        for (factor, [above, below], offset) in &self.calls {
            rules += &format!(" + {factor}*T(floor({above}*n/{below}) + ({offset}))");
        }
        (last(Language::Recurrences, &rules), rules)
    }

    fn value(&self, n: i64, known: &mut HashMap<i64, f64>) -> f64 {
        if n < 64 {
            return 1.0;
        } else if let Some(&value) = known.get(&n) {
            return value;
        }
        let mut value = self.toll.approximate(&[("n", n)]).unwrap();
        for (factor, [above, below], offset) in &self.calls {
            value += f64::from(*factor) * self.value(above * n / below + offset, known);
        }
        known.insert(n, value);
        value
    }
}

/// Over 2^30 to 2^58, a wrong power of `n` of a tenth would change the ratio sevenfold. The ratio
/// wobbles, so each end is the geometric mean of many points.
#[test]
fn random_dividing_recurrences_grow_like_their_orders() {
    for seed in seeds(60) {
        let recurrence = Dividing::random(&mut Rng::with_seed(seed));
        let (solution, rules) = recurrence.solved();
        let order = Formula::parse(solution.sizes[0].order.as_ref().unwrap()).unwrap();
        let mut known = HashMap::new();
        let [near, far] = [30.0, 58.0].map(|last: f64| {
            let points = (0..40).map(|step| (last - f64::from(step) / 10.0).exp2() as i64);
            let ratios = points
                .map(|n| recurrence.value(n, &mut known) / order.approximate(&[("n", n)]).unwrap());
            ratios.map(f64::ln).sum::<f64>() / 40.0
        });
        let drift = (far - near).exp();
        // An irrational exponent just above the toll's is approached as slowly as a logarithm grows.
        let most = if solution.signature.contains(" with ") { 2.0 } else { 1.7 };
        assert!(
            (0.6..most).contains(&drift),
            "seed {seed}: {rules} is O({order}), with drift {drift}"
        );
    }
}
