//! Recurrences as people type them: what they are read as, and what is said when they cannot be.

use polysize::{Language, Source};

use crate::support::{options, run};

fn solved(text: &str) -> String {
    run(&["solve", "-e", text], "").output
}

fn read_as(text: &str) -> String {
    let output = solved(text);
    let rules = output.strip_prefix("read as:\n").unwrap_or_else(|| panic!("{text}: {output}"));
    rules.lines().map_while(|line| line.strip_prefix("    ")).collect::<Vec<_>>().join("; ")
}

#[test]
fn the_rules_are_shown_as_they_were_read_and_can_be_pasted_back() {
    for (written, rules) in [
        ("T(n) = T(n/2) + log 2n", "T(n) = T(n/2) + log2(2*n)"),
        ("T(n) = 2T(n/2) + n log n^2", "T(n) = 2*T(n/2) + n*log2(n^2)"),
        ("T(n) = 2T(n/2) + nlog^2 n", "T(n) = 2*T(n/2) + n*log2(n)^2"),
        ("T(n) = T(n/2) + n log(n)^2 + \\sqrt[3]{n}", "T(n) = T(n/2) + n*log2(n)^2 + n^(1/3)"),
        ("T(n) ≤ 2T(⌊n/2⌋) + O(n lg lg n)", "T(n) <= 2*T(floor(n/2)) + O(n*log2(log2(n)))"),
        ("aₙ = naₙ₋₁ where a₀ = c_1.", "a(n) = n*a(n - 1); a(0) = c_1"),
        (
            "$u_{n+1} - \\frac12 u_n = 3 \\quad (n \\ge 0)$",
            "u(n + 1) = 3 + 1/2*u(n) if n >= 0; u(0) = u_0",
        ),
        (
            "J(1) = 1, J(2n+1) = J(n) + n",
            "J(1) = 1; J(n) = J(floor(n/2)) + floor(n/2) if n % 2 == 1",
        ),
        (
            "f(n) = \\begin{cases} 1 & n = 0 \\\\ 2f(n-1) & \\text{otherwise} \\end{cases}",
            "f(n) = 1 if n == 0; f(n) = 2*f(n - 1)",
        ),
        (
            "f(1) = 0; f(n) = \\max_{0 < k < n} f(k) + f(n - k) + n",
            "f(1) = 0; f(n) = max(f(k) + f(n - k) for k in 1 .. n - 1) + n",
        ),
        ("f(n) = \\sum_{k=n/2}^{n} k", "f(n) = sum(k, k, ceil(n/2), n)"),
        ("RSolve[{a[n+1] == 2 a[n], a[0] == 1}, a[n], n]", "a(n + 1) = 2*a(n); a(0) = 1"),
        ("solve_rec(a[n] = a[n-1] + n, a[n], a[0] = 0);", "a(n) = a(n - 1) + n; a(0) = 0"),
        ("rsolve(Eq(y(n+2), y(n)), y(n), [1, 3])", "y(n + 2) = y(n); y(0) = 1; y(1) = 3"),
        (
            "E(0) = 0; E(4) = 0; E(n) = 1 + (E(n - 1) + E(n + 1))/2",
            "E(0) = 0; E(1) = 3; E(n + 1) = (E(n) - (1 + E(n - 1)/2))*2 if n <= 3",
        ),
    ] {
        assert_eq!(read_as(written), rules);
        let result = |text: &str| {
            let mut lines = text.lines().filter(|line| !line.starts_with([' ', 'r']));
            lines.next().map(str::to_owned)
        };
        assert_eq!(result(&solved(rules)), result(&solved(written)), "{written}");
    }
    assert!(!solved("f(0) = 1; f(n) = 2f(n - 1)").contains("read as"));
}

#[test]
fn a_refusal_points_at_its_cause() {
    for (written, blamed, cause) in [
        ("$T(n) = 2T(n/2) + \\foo n$", "\\foo", "`\\foo` is not one that is read"),
        ("$T(n) = 2T(n/2) + 1/2n$", "1/2n", "write `(1/2)*n` or `1/(2*n)`"),
        ("$T(n) = 2T(n/2) + g(n)$", "g(n)", "no function `g`"),
        ("$T(n) = \\frac{n}{2 + $", "{2", "never closed"),
        ("$a_n = a_{n-1} +* 2$", "* 2", "expected a formula"),
        ("$a_n = a_{n-1} + n!!$", "n!!", "two ways"),
        ("f(n) = max{f(j) + f(n - j) + j}", "max", "does not say what it ranges over"),
        ("$T(n) \\ge 2T(n/2) + n$", "\\ge", "no upper bound follows"),
        ("$a_{n+1}^2 = a_n + 1$", "a_{", "not linear in its newest term, a(n + 1)"),
        ("$T(n) = T(1) + \\dots + T(n-1)$", "\\dots", "write `sum("),
    ] {
        let source = Source::new("test", written, Language::Recurrences);
        let error = polysize::analyse(&source, &options(&[])).unwrap_err();
        assert!(error.message.contains(cause), "{written}: {error}");
        assert!(written[error.column - 1..].starts_with(blamed), "{written}: {error}");
    }
}

#[test]
fn a_choice_of_reading_and_the_reason_for_an_unknown_are_said() {
    for (written, said) in [
        ("f(n) = n!!", "not as the double factorial"),
        ("f(n) = max(n + j)", "`max` of one argument"),
        ("f(n) = sum(k, k, n/2, n)", "the whole numbers between its ends"),
        ("T(m, n) = 2T(m/2, n/2) + mn", "`mn` is read as one name"),
        ("T(n) = T(n/2)^2 + 1", "no theorem on orders fits these rules"),
        ("f(n) = f(n + 1) + 1", "it has no base case"),
        ("f(1) = 1; f(n) = f(n) + 1", "f(2) calls itself"),
        (
            "f(0) = 1; f(n) = f(n - 1)^2 + c",
            "first values, with c = 2: f(0) = 1, f(1) = 3, f(2) = 11,",
        ),
    ] {
        let output = solved(written);
        assert!(output.contains(said), "{written}: {output}");
    }
}

#[test]
fn an_extreme_over_a_range_is_evaluated_and_is_exact_only_where_it_is_reached() {
    let value = |rules: &str| {
        let source = Source::new("test", rules, Language::Recurrences);
        polysize::evaluate(&source, "T(8)", &options(&[])).unwrap().values
    };
    let [most, least] = ["max", "min"].map(|extreme| {
        format!("T(1) = 0; T(n) = {extreme}(T(k) + T(n - k) for k in 1 .. n - 1) + n")
    });
    assert_eq!([value(&most), value(&least)], [["35"], ["24"]]);
    assert!(solved(&most).contains("\nT(n) = n*(n + 1)/2 - 1 when"));
    assert!(solved(&least).contains(" .. n*(n + 1)/2 - 1 when"));
    // Here the greatest term gives the least value.
    assert!(!solved("T(n) = n - max(k for k in 0 .. n)").contains("\nT(n) = n\n"));
}
