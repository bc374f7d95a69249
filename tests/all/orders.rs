//! The orders of recurrences: known ones, false twins, and random ones against their values.

use std::collections::HashMap;

use fastrand::Rng;
use polysize::{Formula, FunctionReport, Language};

use crate::support::{last, run, seeds};

/// The result, without the rules as they were read.
fn printed(rules: &str) -> String {
    let text = run(&["solve", "-e", rules], "").output;
    let is_rule = |line: &&str| line.starts_with("read as:") || line.starts_with(' ');
    text.split_inclusive('\n').skip_while(is_rule).collect()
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
        ("T(n) = T(n - 1) + T(0) + Θ(n)", "Θ(n^2)"),
        ("T(n) = T(n - √n) + n", "Θ(n^(3/2))"),
        ("T(n) = 1 if n < 4; T(n) = T(n - log n) + Θ(1)", "Θ(n/log2(n))"),
        ("T(0) = 1; T(n) = 2n T(n - 1) + 1", "Θ(factorial(n)*2^n)"),
        ("T(n) = 1 if n < 2; T(n) = (n - 1)(T(n - 1) + T(n - 2)) + 1", "Θ(factorial(n))"),
        ("T(n) = \\max_{0 \\le k < n} (T(k) + T(n - k - 1)) + Θ(n)", "Θ(n^2)"),
        ("T(n) = \\min_{k=1}^{n-1} (T(k) + T(n - k)) + Θ(n)", "Θ(n*log2(n))"),
        ("T(n) = max(T(k) + T(n - k) + Θ(k) for k in 1 .. n/2)", "Θ(n*log2(n))"),
        ("T(n) = T(k) + T(n - k) + Θ(n) for k in n/4 .. 3n/4", "Θ(n*log2(n))"),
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
        ("T(n) = T(k) + T(n - k) + Θ(n) for k in 1 .. n - 1", "Θ"),
        ("T(n) = T(k) + T(n - k) + Θ(k) for k in 1 .. n - 1", "log"),
        ("T(n) = T(k) + T(k) + Θ(n) for k in 0 .. n - 1", "(n"),
        ("T(n) = 2T(k) + Θ(n) for k in 0 .. n - 1", "(n"),
        ("T(n) = T(k) + T(n - k) + Θ(n) for k in 0 .. n - 1", "(n"),
        ("T(1) = 0; T(n) = 2n^2 - max(T(k) + Θ(k^2) for k in 1 .. n - 1)", "Θ"),
        ("T(n) = 1 if n < 4; T(n) = 2T(n - √n) + 1", "(sqrt(n))"),
        ("T(n) = 1 if n < 2; T(n) = n T(n - 1) + n^2 T(n - 2) + Θ(1)", "factorial"),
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
    for seed in seeds(20) {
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

#[test]
fn an_order_bounds_the_absolute_value_at_every_large_argument() {
    for (rules, order) in [
        ("f(k: int) = if k >= 0 then 1 else 2*f(k + 1)", None),
        ("f(k: int) = 2^(-k) + k", Some("2^abs(k)")),
        ("f(k: int) = max(k, 0)^2", Some("k^2")),
        ("f(n) = n^2*ceil(1/n)", Some("n^2")),
        ("f(n) = log(n + 2, 1 + 1/(n + 1))", Some("abs(log(n + 2, (n + 2)/(n + 1)))")),
        ("T(0) = 0; T(n) = T(n - 1) - n", Some("n^2")),
        ("T(0) = 0; T(n) = T(n - 1) - n | 0", Some("n^2")),
        ("T(0) = 1; T(1) = 1; T(n) = T(n - 1) - T(n - 2)/2", Some("(1/4)^(n/4)")),
        ("f(n, k) = n*binomial(n, k) + n", Some("n + n*binomial(n, k)")),
    ] {
        let solution = last(Language::Recurrences, rules);
        assert_eq!(solution.sizes[0].order.as_deref(), order, "{rules}");
    }
}

/// A formula in a natural number `n` and an integer `k`.
fn random_formula(random: &mut Rng, depth: u8) -> String {
    if depth == 0 {
        return random.choice(["n", "n", "k", "k", "1", "2", "3", "(1/2)"]).unwrap().into();
    }
    let a = random_formula(random, depth - 1);
    let lower = random.u8(..depth);
    let b = random_formula(random, lower);
    let small = random.choice(["n", "k", "(-k)", "(n - k)", "min(n, k)", "floor(n/2)"]).unwrap();
    match random.u8(..17) {
        0 | 1 => format!("({a} + {b})"),
        2 | 3 => format!("({a} - {b})"),
        4 | 5 => format!("({a}*{b})"),
        6 => format!("({a}/(1 + ({b})^2))"),
        7 => format!("min({a}, {b})"),
        8 => format!("max({a}, {b})"),
        9 => format!("floor({a}/3)"),
        10 => format!("ceil({a}/(n + 1))"),
        11 => format!("(if k >= 0 then {a} else {b})"),
        12 => format!("(if n > k then {a} else {b})"),
        13 => format!("({a}*log2(2 + abs({b})))"),
        14 => format!("sqrt(abs({a}))"),
        _ => format!("({a}*{}^{small})", random.choice(["2", "(1/2)", "(-3/2)"]).unwrap()),
    }
}

/// A formula in `n` and an integer `k`. `Formula` has only natural variables, so `k` is a difference.
struct Signed(Formula);

impl Signed {
    fn parse(text: &str) -> Self {
        Self(Formula::parse(&text.replace('k', "(plus - minus)")).unwrap())
    }

    fn at(&self, n: i64, k: i64) -> Option<f64> {
        self.0.approximate(&[("n", n), ("plus", k.max(0)), ("minus", (-k).max(0))])
    }
}

/// From 15 to 150 along each direction, a missing factor of `n` would raise the ratio sixfold.
fn assert_grows_within(rules: &str, value: &dyn Fn(i64, i64) -> Option<f64>, order: &str) {
    let bound = Signed::parse(order);
    for direction in [[1, 0], [0, 1], [0, -1], [1, 1], [1, -1], [2, 1], [1, 2], [1, -2]] {
        let ratio = |step: i64| {
            let [n, k] = direction.map(|pace| if pace == 0 { 3 } else { pace * step });
            // A variable of an order counts as at least 2.
            let g = [k, k.max(2)].map(|k| bound.at(n, k).unwrap_or(0.0));
            Some(value(n, k)?.abs() / g[0].max(g[1]))
        };
        let [near, far] =
            [15, 150].map(|start| (start..start + 6).filter_map(ratio).fold(0.0, f64::max));
        assert!(
            far <= 4.0 * near || far <= 30.0,
            "{rules} is not O({order}) along {direction:?}: the ratio rises from {near} to {far}"
        );
    }
}

#[test]
fn random_formulas_stay_within_their_orders() {
    let mut orders = 0;
    for seed in seeds(60) {
        let text = random_formula(&mut Rng::with_seed(seed), 3);
        let rules = format!("f(n, k: int) = {text}");
        let solution = last(Language::Recurrences, &rules);
        if let Some(order) = solution.sizes.first().and_then(|size| size.order.as_ref()) {
            let formula = Signed::parse(&text);
            assert_grows_within(&rules, &|n, k| formula.at(n, k), order);
            orders += 1;
        }
    }
    assert!(orders >= 30, "only {orders} formulas have an order");
}

/// Linear rules with factors and tolls of either sign, in a natural or in a negative argument.
#[test]
fn random_recurrences_stay_within_their_orders() {
    let mut orders = 0;
    for seed in seeds(40) {
        let random = &mut Rng::with_seed(seed);
        let factor = random.choice(["1", "1", "2", "-1", "-2", "1/2"]).unwrap();
        let toll =
            random.choice(["0", "1", "-1", "x", "-x", "x^2 - 9*x", "x % 2", "-2^x"]).unwrap();
        let first = random.i64(-2..3);
        let next = random.choice(["x - 1", "x - 2", "floor(x/2)"]).unwrap();
        let rules = if random.bool() {
            format!("f(x) = {first} if x < 2; f(x) = ({factor})*f({next}) + ({toll})")
                .replace('x', "n")
        } else {
            format!("f(k: int) = {first} if k > -2; f(k: int) = ({factor})*f(-({next})) + ({toll})")
                .replace('x', "(-k)")
        };
        let solution = last(Language::Recurrences, &rules);
        let Some(order) = solution.sizes.first().and_then(|size| size.order.as_ref()) else {
            continue;
        };
        let [factor, toll, next] = [factor, toll, next].map(|text| Formula::parse(text).unwrap());
        let mut values = vec![first as f64; 2];
        for x in 2..400 {
            let at = |formula: &Formula| formula.approximate(&[("x", x)]).unwrap();
            values.push(at(&factor) * values[at(&next) as usize] + at(&toll));
        }
        let is_signed = rules.contains("int");
        let value = |n: i64, k: i64| Some(values[if is_signed { -k.min(0) } else { n } as usize]);
        assert_grows_within(&rules, &value, order);
        orders += 1;
    }
    assert!(orders >= 20, "only {orders} recurrences have an order");
}

/// The greatest value of `T(k) + T(n - 1 - k) + toll`, against the order of any choice.
#[test]
fn splits_stay_within_their_orders() {
    let smaller = "min(k, n - 1 - k)";
    let tolls = ["1", "k", "n", "k*(n - k)", "log2(n)", "S", "S^2", "sqrt(S)", "S*log2(n)"];
    for toll in tolls.map(|toll| toll.replace('S', smaller)) {
        let rules = format!("T(0) = 0; T(n) = T(k) + T(n - 1 - k) + O({toll}) for k in 0 .. n - 1");
        let order = last(Language::Recurrences, &rules).sizes[0].order.clone().unwrap();
        let toll = Formula::parse(&toll).unwrap();
        let mut values = vec![0.0];
        for n in 1..160 {
            let split = |k: usize| {
                let cost = toll.approximate(&[("n", n as i64), ("k", k as i64)]).unwrap();
                values[k] + values[n - 1 - k] + cost
            };
            values.push((0..n).map(split).fold(0.0, f64::max));
        }
        let order = Formula::parse(&order).unwrap();
        let [near, far] =
            [15, 159].map(|n| values[n] / order.approximate(&[("n", n as i64)]).unwrap());
        // A missing logarithm would raise the ratio by 1.87.
        assert!(far < 1.7 * near, "{rules} is not O({order}): {near}, then {far}");
    }
}

#[test]
fn random_recurrences_in_two_arguments_stay_within_their_orders() {
    for seed in seeds(30) {
        let random = &mut Rng::with_seed(seed);
        let factor = random.u8(1..7);
        let [by_m, by_n] = [random.i64(2..4), random.i64(1..4)];
        let toll = random.choice(["1", "m", "n", "m + n", "m*n", "m*n^2"]).unwrap();
        let ends_with_n = random.bool();
        let guard = if ends_with_n { "m < 2 or n < 2" } else { "m < 2" };
        let rules = format!(
            "T(m, n) = O(n + 1) if {guard}; T(m, n) = {factor}T(m/{by_m}, n/{by_n}) + O({toll})"
        );
        let order = last(Language::Recurrences, &rules).sizes[0].order.clone().unwrap();
        let [toll, order] = [toll, &order].map(|text| Formula::parse(text).unwrap());
        let ratio = |[mut m, mut n]: [i64; 2]| {
            let bound = order.approximate(&[("m", m), ("n", n)]).unwrap();
            let mut calls = 1.0;
            let mut value = 0.0;
            while m >= 2 && (n >= 2 || !ends_with_n) {
                value += calls * toll.approximate(&[("m", m), ("n", n)]).unwrap();
                calls *= f64::from(factor);
                m /= by_m;
                n /= by_n;
            }
            (value + calls * (n + 1) as f64) / bound
        };
        for point in [[60, 60], [60, 3], [3, 60], [60, 20], [20, 60]] {
            let ratio = ratio(point.map(|bits| 1 << bits));
            assert!(ratio < 16.0, "{rules} is {ratio} times O({order}) at 2 to {point:?}");
        }
    }
}
