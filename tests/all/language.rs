//! The meaning of `.psz` programs and of recurrences, and the messages for mistakes in them.

use polysize::{Cost, Formula, Language, Source, Status};

use crate::support::{ALL_COSTS, analyse, last, options};

fn values(language: Language, text: &str, call: &str) -> String {
    let evaluation =
        polysize::evaluate(&Source::new("test", text, language), call, &options(&[])).unwrap();
    evaluation
        .failure
        .map_or(evaluation.values.join(" | "), |cause| cause.split(':').next().unwrap().to_owned())
}

#[test]
fn programs_evaluate() {
    for (call, value) in [
        ("1 + 2*3 :: [4] ++ [5 .. 6]", "[7, 4, 5, 6]"),
        ("(-7 div 2, -7 mod 2, 7 mod -2, 1 < 2, 2 != 2)", "(-4, 1, -1, 1, 0)"),
        ("match ([1, 2], 3) with | ([], _) -> 0 | (1 :: [x], 3) => x | _ -> 9", "2"),
        ("match [1] with | [] -> 0", "undefined"),
        ("letfun f(x) = letfun f(y) = y + 1 in f(x) in let (a, b) = (f(1), 2) in a + b", "4"),
        ("count([1 .. 1000000])", "1000000"),
        ("1 div 0", "undefined"),
    ] {
        assert_eq!(
            values(
                Language::Psz,
                "count(l) = match l with | nil -> 0 | cons(h, t) -> 1 + count(t)",
                call
            ),
            value,
            "{call}"
        );
    }
}

#[test]
fn a_run_counts_its_costs() {
    let source = Source::new(
        "test",
        "f(l) = match l with | [] -> [] | h :: t -> tick(2) :: g(t)\ng(l) = f(l)",
        Language::Psz,
    );
    let costs = polysize::evaluate(&source, "f([1, 2, 3])", &options(&[])).unwrap().costs;
    assert_eq!(ALL_COSTS.map(|cost| costs[&cost].to_string()), ["6", "3", "7", "4"]);
}

#[test]
fn recurrences_evaluate() {
    for (rules, call, value) in [
        ("f(n) = f(n - 1) + 1\nf(0) = 5", "f(100000)", "100005"),
        ("f(n, n) = 1; f(n, m + 2) = m; f(n, m) = 9", "(f(3, 3), f(3, 4), f(3, 1))", "(1, 2, 9)"),
        ("f(n) = 0\n | 1 +\n 1", "f(0) + f(0)", "0 | 2 | 4"),
        ("f(n) = 0 | 2", "let x = f(0) in x + x", "0 | 4"),
        ("f(n) = k*k if n > 0 for k in 1 .. n", "f(3)", "1 | 4 | 9"),
        ("f(0) = 1; f(n) = f(n - 2) | 7", "f(1)", "7"),
        ("f(n) = n/3 + 0^0", "f(5/2)", "5/3"),
        ("f(n) = c*n", "let c = 4 in f(2)", "8"),
        ("f(n) = 1 if n > 0 and f(n - 1) == 0; f(n) = 0", "(f(0), f(1), f(2))", "(0, 1, 0)"),
        ("factorial(0) = 7; factorial(n) = n*factorial(n - 1)", "factorial(3)", "42"),
        ("f(n) = 0*(1/n)", "f(0)", "undefined"),
        ("f(n) = f(n)", "f(1)", "no value"),
    ] {
        assert_eq!(values(Language::Recurrences, rules, call), value, "{rules}");
    }
}

#[test]
fn formulas_print_as_people_write_them() {
    for text in [
        "n*(n + 1)/2",
        "(n - m)^2",
        "min(n, m)",
        "ceil(n/2)",
        "n % 3",
        "2^(n + 1) - 1",
        "n*(n + 1)/2 + m",
        "abs(n - m)",
        "binomial(2*n, n)/(n + 1)",
        "if n >= 12 then n + 1 else n",
    ] {
        assert_eq!(Formula::parse(text).unwrap().to_string(), text);
    }
    for (text, growth) in [
        ("3*n^2 - n + m*n", "O(n^2 + n*m)"),
        ("n*ceil(log2(n)) + n", "O(n*log2(n))"),
        ("3^floor(log2(n))", "O(n^1.59)"),
        ("2^n + n^9", "O(2^n)"),
        ("min(n, 1)", "O(1)"),
    ] {
        assert_eq!(Formula::parse(text).unwrap().growth(), growth);
    }
}

#[test]
fn mistakes_are_located_and_explained() {
    let mistakes = [
        (Language::Psz, "f(list) = lsit"),
        (Language::Psz, "f(l) = l\nf(l) = []"),
        (Language::Psz, "f(x, x) = x"),
        (Language::Psz, "f(l) = l :: l"),
        (Language::Psz, "f : L[n](a) -> L[n](b)\nf(l) = l"),
        (Language::Psz, "f : L[n](a) * Int -> L[n](a)\nf(l) = l"),
        (Language::Psz, "f : L[n*m](a) -> L[n](a)\nf(l) = l"),
        (Language::Psz, "f : L[n](a) -> L[n](a) with hep <= n\nf(l) = l"),
        (Language::Psz, "f(x) = letfun g(y) = x in g(1)"),
        (Language::Psz, "letextern f(l)"),
        (Language::Psz, "f(l) = [1, (2]"),
        (Language::Recurrences, "f(n*n) = 2"),
        (Language::Recurrences, "f(n) = 1/2n"),
        (Language::Recurrences, "f(0) = (1, 2); f(n) = f(n - 1) + 1"),
        (Language::Recurrences, "f(0) = 1\nf(n, m) = 2"),
        (Language::Ocaml, "let f x = (x + 1\nlet g = 2"),
        (Language::Ocaml, "let f l = l [@@size \"'a list[n] -> 'a list[k]\"]"),
    ];
    let message = |(language, text)| {
        polysize::analyse(&Source::new("test", text, language), &options(&[]))
            .unwrap_err()
            .to_string()
            .lines()
            .next()
            .unwrap()
            .to_owned()
    };
    insta::assert_snapshot!(mistakes.map(message).join("\n"));
}

#[test]
fn signatures_require_and_externs_promise() {
    let status = |text: &str| last(Language::Psz, text).status;
    assert_eq!(
        status("f : L[n + 1](a) -> L[n](a)\nf(l) = match l with | [] -> [] | _ :: t -> t"),
        Status::Exact
    );
    assert_eq!(status("f : L[n](a) * L[n](a) -> L[2*n](a)\nf(a, b) = a ++ b"), Status::Exact);
    assert_eq!(status("f : L[n](a) * L[m](a) -> L[2*n](a)\nf(a, b) = a ++ b"), Status::Rejected);
    // An extern's condition is its caller's obligation.
    let pop = "letextern pop : L[n](a) -> L[n - 1](a) when n >= 1\nletextern zip : L[n](a) * L[n](a) -> L[n](a)\n";
    assert_eq!(
        last(Language::Psz, &format!("{pop}f(l) = zip(pop(0 :: l), l)")).signature,
        "L[n](Int) -> L[n](Int)"
    );
    assert_eq!(status(&format!("{pop}f(l) = pop(l)")), Status::Unknown);
    assert_eq!(status(&format!("{pop}f(a, b) = zip(a, b)")), Status::Unknown);
    let some =
        last(Language::Psz, "letextern some : L[n](a) -> L[0 .. n](a)\nf(l) = some(l) ++ some(l)");
    assert_eq!((some.signature.as_str(), some.assumes.len()), ("L[n](a) -> L[0 .. 2*n](a)", 1));
}

#[test]
fn an_unknown_cost_is_not_zero() {
    let upper = |text: &str| {
        analyse(Language::Psz, text, &[Cost::Ticks]).functions.pop().unwrap().costs[0]
            .upper
            .as_ref()
            .map(Formula::to_string)
    };
    assert_eq!(upper("letextern g : L[n](a) -> L[n](a)\nf(l) = g(l)"), None);
    assert_eq!(
        upper("letextern g : L[n](a) -> L[n](a) with ticks <= n\nf(l) = g(g(l))").unwrap(),
        "2*n"
    );
}

#[test]
fn an_unknown_says_why() {
    let reason = |rules: &str| last(Language::Recurrences, rules).reason.unwrap();
    assert!(reason("f(n, m) = f(n - 1, m) + 1").contains("no base case"));
    assert!(reason("f(0) = 2; f(n) = f(n - 1)^2 + 1").contains("f(3) = 677"));
    assert!(
        reason("f(n) = 1 if n < 3; f(n) = 3*f(n - 1) - f(n - 3)")
            .contains("estimated growth, not proved: 2.879^n")
    );
    assert!(!reason("f(0) = 1; f(n) = n*f(n - 2) + f(n - 1); f(1) = 1").contains("--max-degree"));
    assert!(reason("f(0) = 1; f(n) = f(n + 1)").contains("f(1) calls f(2)"));
    assert_eq!(last(Language::Psz, "spin(l) = spin(l)").status, Status::Unknown);
}

#[test]
fn an_accumulator_keeps_a_matrix_only_if_its_rows_match() {
    let onto = "onto(l, w, rows) = match l with | [] -> rows | _ :: t -> onto(t, w, w :: rows)\n";
    let cells = "cells(rows) = match rows with | [] -> [] | r :: rs -> r ++ cells(rs)\n";
    let signature =
        |body: &str| last(Language::Psz, &format!("{onto}{cells}f(l, w) = {body}")).signature;
    assert!(signature("onto(l, w ++ w, [w ++ w])").ends_with("-> L[n + 1](L[2*m](b))"));
    assert!(signature("cells(onto(l, w, [[]]))").ends_with("-> L[n*m](b)"));
}

#[test]
fn unequal_rows_refute_no_true_signature() {
    let status = |signature: &str, body: &str| {
        let helpers = "cells(rows) = match rows with | [] -> [] | r :: rs -> r ++ cells(rs)
            suffixes(l) = match l with | [] -> [] | _ :: t -> l :: suffixes(t)";
        last(Language::Psz, &format!("{helpers}\nf : {signature}\nf(x) = {body}")).status
    };
    assert_ne!(status("L[n](L[m](a)) -> L[n*m](a)", "cells([] :: x)"), Status::Rejected);
    assert_eq!(status("L[n](L[m](a)) -> L[n*m + n](a)", "cells(x)"), Status::Rejected);
    assert_eq!(status("L[n](a) -> L[n*(n + 1)/2](a)", "cells(suffixes(x))"), Status::Exact);
    assert_eq!(status("L[n](a) -> L[n^2](a)", "cells(suffixes(x))"), Status::Rejected);
}
