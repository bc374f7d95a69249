//! `explain`, `rules`, `report`, `compare` and the other formats.

use crate::support::run;

#[test]
fn snapshots() {
    insta::assert_snapshot!("explain", run(&["explain", "examples/paper.psz", "cprod"], "").output);
    insta::assert_snapshot!(
        "explain_unknown",
        run(&["explain", "recurrences/no-closed-form.rec", "involutions"], "").output
    );
    insta::assert_snapshot!(
        "smtlib",
        run(
            &["explain", "-", "f", "--lang", "rec", "--format", "smtlib"],
            "f(0) = 0; f(n) = n + f(n - 1)"
        )
        .output
    );
    insta::assert_snapshot!("rules", run(&["rules", "examples/sorting.psz"], "").output);
    insta::assert_snapshot!(
        "dot",
        run(&["rules", "tests/cases/shapely/mutual.psz", "--format", "dot"], "").output
    );
    let solved = |format: &str| {
        run(
            &[
                "solve",
                "recurrences/factorials.rec",
                "recurrences/choices.rec",
                "recurrences/divide-and-conquer.rec",
                "--format",
                format,
            ],
            "",
        )
        .output
    };
    insta::assert_snapshot!("latex", solved("latex"));
    insta::assert_snapshot!("sympy", solved("sympy"));
}

#[test]
fn explain_says_why_a_candidate_fell() {
    let text = run(
        &["explain", "-", "f", "--lang", "rec"],
        "f(0) = 0; f(n) = f(n - 1) + 1 if n < 9; f(n) = f(n - 1)",
    )
    .output;
    assert!(
        text.contains(
            "result = n, from polynomial interpolation\n    false: at n = 9 the rules give 8"
        ),
        "{text}"
    );
}

#[test]
fn smtlib_has_a_check_for_each_obligation() {
    let script =
        run(&["explain", "examples/trees.ml", "distinct", "--format", "smtlib"], "").output;
    let code: String = script.lines().filter(|line| !line.starts_with(';')).collect();
    let titles =
        ["; line ", " Termination: ", " Ledger: "].map(|title| script.matches(title).count());
    assert_eq!(code.matches("(check-sat)").count(), titles.iter().sum::<usize>());
    assert!(code.contains("(check-sat)") && code.matches('(').count() == code.matches(')').count());
}

pub fn page(arguments: &[&str], input: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("report.html");
    assert_eq!(
        run(&[&["report", "-o", path.to_str().unwrap()], arguments].concat(), input).code,
        0
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn the_report_is_one_offline_page() {
    let page = page(&["examples/paper.psz", "examples/sorting.psz", "--compare"], "");
    assert_eq!(page.matches("<details").count(), 8);
    assert!(
        [
            "<circle",
            "<polyline",
            "<polygon",
            "class=\"graph\"",
            "class=\"group\"",
            "<meter",
            "</html>"
        ]
        .iter()
        .all(|part| page.contains(part))
    );
    assert!(["http", "src=", "href="].iter().all(|part| !page.contains(part)));
}

#[test]
fn the_report_escapes_names_and_source() {
    let page = page(
        &["-", "--lang", "ocaml"],
        "let ( <&> ) a b = (* </pre><script>alert(1)</script> *) a @ b",
    );
    assert!(
        page.contains("( &lt;&amp;&gt; )")
            && page.contains("&lt;script&gt;")
            && page.matches("<script").count() == 1
            && !page.contains("<&>")
    );
}

#[test]
fn a_failed_report_leaves_the_old_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "old").unwrap();
    assert_eq!(run(&["report", "-", "-o", file.path().to_str().unwrap()], "f(l) = (").code, 2);
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "old");
}

#[test]
fn csv_keeps_names_as_text() {
    let text = run(
        &["compare", "-", "--lang", "ocaml", "--format", "csv"],
        "let ( +++ ) a b = (a @ b, b)",
    )
    .output;
    let rows: Vec<_> =
        csv::Reader::from_reader(text.as_bytes()).records().map(Result::unwrap).collect();
    assert_eq!((rows.len(), &rows[0][1], &rows[0][2], &rows[0][3]), (1, "'+++", "agree", "exact"));
}

#[test]
fn compare_ends_in_totals() {
    assert!(
        run(&["compare", "examples/paper.psz"], "")
            .output
            .lines()
            .rev()
            .nth(1)
            .unwrap()
            .contains("5 of 5 agree")
    );
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(run(&["completions", shell], "").output.contains("max-degree"));
    }
}

#[test]
fn other_notations_keep_orders_and_every_name() {
    let solved =
        |rules: &str, format: &str| run(&["solve", "-e", rules, "--format", format], "").output;
    let uneven = "T(n) = T(n/5) + T(7n/10) + Θ(n)";
    assert_eq!(solved(uneven, "latex"), "T(n) = \\Theta\\left(n\\right)\n");
    assert!(solved(&uneven.replace('Θ', "O"), "latex").contains("= O"));
    assert!(solved(uneven, "sympy").ends_with("T_order = n\n"));
    let script = solved("f(n) = n + 1; g(f) = 2*f", "sympy");
    assert!(script.contains("g = 2*f_arg") && script.matches("\nf = ").count() == 1, "{script}");
}

const REPEATED: &str =
    "let repeated db = let all = Db.rows db in List.filter (fun x -> List.mem x all) all";

#[test]
fn explain_names_the_route_of_each_result() {
    let routes = [
        "from substitution into the rules",
        "Proof, by cases",
        "Proof, by induction",
        "from ranks and potentials",
        "Summary: ",
    ];
    for (program, name, expected) in [
        ("let twice l = l @ l", "twice", &routes[..2]),
        ("let rec copy = function [] -> [] | x :: l -> x :: copy l", "copy", &routes[2..3]),
        (
            "let rec walk a b c d = match a with [] -> () | x :: l -> if x then walk l c d b else walk l d b c",
            "walk",
            &routes[3..4],
        ),
        (REPEATED, "repeated", &routes[4..]),
    ] {
        let text = run(&["explain", "-", name, "--lang=ocaml", "--cost=steps"], program).output;
        for route in [routes[1], routes[2], routes[4]].iter().chain(expected) {
            assert_eq!(text.contains(route), expected.contains(route), "{route}\n{text}");
        }
    }
}

#[test]
fn explain_and_report_show_a_relative_bound() {
    let arguments = ["-", "--lang=ocaml", "--cost=steps"];
    let json = run(&[&["infer", "--format=json"], &arguments[..]].concat(), REPEATED).output;
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    let relative = &json["functions"][0]["costs"][0]["relative"];
    let upper = relative["upper"].as_str().unwrap();
    let quantity = relative["quantities"][0]["text"].as_str().unwrap();
    let explained = run(&[&["explain"], &arguments[..], &["repeated"]].concat(), REPEATED).output;
    assert!(explained.contains(&format!("steps <= {upper}")), "{explained}");
    assert!(explained.contains(quantity), "{explained}");
    let page = page(&arguments, REPEATED);
    assert!(page.contains(&format!("steps &lt;= {upper}")) && page.contains(quantity));
    assert!(!page.contains("data-order=\"-1\""));
}
