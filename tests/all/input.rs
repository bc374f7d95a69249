//! Files as people save and type them, and input past the limits.

use crate::support::{project, run, run_capped};

const PROGRAM: &str = "-- Größe\nf : L[n](a) * L[m](a) -> L[0 .. n^2 + m](a) when n >= 0\nf(l, x) = match l with\n  | [] -> x\n  | h :: t -> if 1 <= 2 - 1 then h :: f(t, x) else x\n";
const MODULE: &str = "(* Größe *)\nlet rec f l = match l with\n  | [] -> [ \"e\" ]\n  | h :: t -> if 1 <= 2 then h :: f t else []\n";

#[test]
fn every_way_of_saving_a_file_gives_one_result() {
    for (language, text) in [("psz", PROGRAM), ("ocaml", MODULE)] {
        let wide = |encode: fn(u16) -> [u8; 2], mark: &str| {
            format!("{mark}{text}").encode_utf16().flat_map(encode).collect()
        };
        let variants: Vec<Vec<u8>> = vec![
            format!("\u{feff}{text}").into(),
            wide(u16::to_le_bytes, "\u{feff}"),
            wide(u16::to_be_bytes, "\u{feff}"),
            wide(u16::to_le_bytes, ""),
            text.chars().map(|letter| letter as u8).collect(),
            text.replace('\n', "\r\n").into(),
            text.replace('\n', "\r").into(),
            text.replace("  ", "\t").trim_end().into(),
            text.replace(' ', "\u{a0}").into(),
            text.replace("->", "→")
                .replace("<=", "≤")
                .replace(">=", "≥")
                .replace("^2", "²")
                .replace("(a)", "(α)")
                .replace(" * ", " × ")
                .replace(" - ", " − ")
                .into(),
        ];
        let infer =
            |input: Vec<u8>| run(&["infer", "-", "--lang", language, "--format", "json"], input);
        let clean = infer(text.into());
        assert_eq!(clean.code, 0);
        for (number, variant) in variants.into_iter().enumerate() {
            let finished = infer(variant);
            assert_eq!(
                finished.output, clean.output,
                "{language} variant {number}: {}",
                finished.errors
            );
        }
    }
}

#[test]
fn recurrences_read_as_they_are_typed() {
    let solved = |rules: &str| run(&["solve", "-e", rules], "").output;
    for (typed, clean) in [
        ("a_0 = 1e3, a_n = 2a_{n-1} + 2ⁿ", "a(0) = 1000; a(n) = 2*a(n - 1) + 2^n"),
        (
            "$T(1) = 0$ $T(n) = T(n-1) + \\frac{n(n-1)}{2}$, for n > 1",
            "T(1) = 0; T(n) = T(n - 1) + n*(n - 1)/2",
        ),
        ("T(1) := 0; T(n) := 2T(n/2) + 2n", "T(1) = 0; T(n) = 2*T(n/2) + 2*n"),
        ("a[0] = 0.5; a[n] = a[n−1] + n**2 + 3·n²", "a(0) = 1/2; a(n) = a(n - 1) + 4*n^2"),
        (
            "größe(n) ⇒ (n + 1)(n + 2) + n! + ⌊n/2⌋",
            "größe(n) = (n + 1)*(n + 2) + factorial(n) + floor(n/2)",
        ),
    ] {
        assert!(
            solved(clean).contains(" = ") && solved(typed).ends_with(&solved(clean)),
            "{typed}"
        );
    }
}

#[test]
fn odd_files_and_folders_end_cleanly() {
    let folder = tempfile::tempdir().unwrap();
    let infer = || run(&["infer", folder.path().to_str().unwrap()], "");
    assert!(infer().code == 2 && infer().errors.contains("there is no .psz or .ml file"));
    std::fs::write(folder.path().join("UPPER.PSZ"), "f(l) = l").unwrap();
    std::fs::write(folder.path().join("empty.ml"), "").unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink(folder.path(), folder.path().join("loop")).unwrap();
    assert!(infer().code == 0 && infer().output.matches("f : ").count() == 1);
    std::fs::write(folder.path().join("binary.psz"), b"\x7fELF\x02\x01\0\0\0\0\xff").unwrap();
    assert!(infer().code == 2 && infer().errors.contains("binary"));
}

#[test]
fn input_past_a_limit_is_refused() {
    let open = "(".repeat(200_000);
    let close = ")".repeat(200_000);
    for (language, text) in [
        ("psz", format!("f(l) = {open}l{close}")),
        ("psz", format!("f(l) = l{}", " ++ l".repeat(200_000))),
        ("psz", format!("f(k) = k{}", " + k".repeat(200_000))),
        ("psz", format!("f : {open}a{close} -> a\nf(l) = l")),
        ("psz", format!("f(l) = match l with | [{}] -> l", vec!["_"; 200_000].join(", "))),
        ("rec", format!("f(n) = {open}n{close}")),
        ("rec", format!("f(n) = {}", "9".repeat(200_000))),
        ("ocaml", format!("let f l = {open}l{close}")),
        ("ocaml", format!("let f l = l{}", " @ l".repeat(200_000))),
    ] {
        let finished = run(&["rules", "-", "--lang", language], text.as_str());
        assert!(
            finished.code == 2 && finished.errors.contains("limit") && finished.errors.len() < 1000,
            "{}",
            &text[..40]
        );
    }
}

#[test]
fn input_just_inside_the_limits_is_analysed() {
    for (language, text) in [
        ("psz", format!("f(l) = {}l{}", "if 1 then 0 :: (".repeat(800), ") else l".repeat(800))),
        ("psz", format!("f(l) = l{}", " ++ l".repeat(2400))),
        ("ocaml", format!("let f l = l{}", " @ l".repeat(2400))),
        ("ocaml", format!("let f l = {}l", "let l = 0 :: l in ".repeat(2400))),
    ] {
        let finished =
            run(&["infer", "-", "--lang", language, "--strict", "--timeout", "100"], text.as_str());
        assert!(
            finished.code == 0 && finished.output.contains(char::is_numeric),
            "{}: {}{}",
            &text[..40],
            finished.output,
            finished.errors
        );
    }
}

#[test]
fn huge_numbers_are_not_computed() {
    assert!(
        run(&["infer", "-"], "f(l) = l ++ [1 .. 99999999999999]")
            .output
            .contains("L[n + 99999999999999]")
    );
    assert!(run(&["eval", "-", "[1 .. 99999999999999]"], "").errors.contains("memory budget"));
    for rules in ["f(0) = 9^9^9^9; f(n) = f(n - 1)", "f(0) = 0; f(n) = f(n - 1) + n^1000000"] {
        let solved = run(&["solve", "-e", rules], "");
        assert!(solved.code < 2 && solved.output.len() < 1000, "{rules}");
        assert!(
            run(&["eval", "-", "f(3)", "--lang", "rec"], rules).errors.contains("numbers grew")
        );
    }
    let doubling: String =
        (1..200).map(|number| format!("f{number}(x) = f{}(f{0}(x))\n", number - 1)).collect();
    assert!(
        run(&["infer", "-"], format!("f0(x) = (x, x)\n{doubling}")).errors.contains("too large")
    );
}

#[test]
fn a_timeout_gives_unknown() {
    let finished = run(&["solve", "recurrences/paper.rec", "--timeout", "0.000000001"], "");
    assert!(finished.code == 1 && finished.output.contains("time limit"));
}

#[test]
fn a_reading_that_involves_a_choice_is_stated() {
    for (typed, solution, note) in [
        (
            "f(0) = 0; f(1) = 1; f(n+2) - 3f(n+1) + 2f(n) = 0",
            "f(n) = 2^n - 1",
            "solved for f(n + 2)",
        ),
        ("f(n) = f(n - 1) + 2", "2*n + f_0", "no base case"),
        ("T(0) = 0; T(n) = T(n - 1) + cn", "n*cn", "`cn` is read as one name"),
    ] {
        let printed = run(&["solve", "-e", typed], "").output;
        assert!(printed.contains(solution) && printed.contains(note), "{printed}");
    }
}

/// Runs `infer` on a folder with these files.
fn infer_project(written: &[(String, String)]) -> crate::support::Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in written {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    run_capped(&["infer", folder.path().to_str().unwrap()])
}

#[test]
fn modules_past_a_limit_end_with_its_name() {
    let functor = "module F (X : sig val f : int list -> int list end) = struct let f l = X.f (X.f l) end\nmodule M0 = struct let f l = l end\n";
    let nested = format!(
        "{functor}module M = {}M0{}\nlet g l = M.f l",
        "F (".repeat(10_000),
        ")".repeat(10_000)
    );
    let mut doubling = String::from("module F0 (X : sig end) = struct let f l = 0 :: l end\n");
    for level in 1..60 {
        doubling += &format!(
            "module F{level} (X : sig end) = struct module A = F{0} (X) module B = F{0} (X) let f l = A.f (B.f l) end\n",
            level - 1
        );
    }
    doubling += "module M = F59 (struct end)\nlet g l = M.f l";
    let open = "(".repeat(200_000);
    let close = ")".repeat(200_000);
    for (name, text) in [
        ("a.ml", nested),
        ("a.ml", doubling),
        ("dune", format!("{open}{close}")),
        ("b.mli", format!("val f : {open}int{close}")),
    ] {
        let finished = infer_project(&[(name.into(), text), ("b.ml".into(), "let f = 1".into())]);
        let printed = finished.output + &finished.errors;
        assert!(finished.code <= 2 && printed.contains("limit"), "{name}: {printed:.2000}");
    }
}

#[test]
fn a_functor_may_be_applied_ten_thousand_times() {
    let mut text =
        String::from("module F (X : sig val k : int list end) = struct let k = X.k end\n");
    for number in 0..10_000 {
        text += &format!("module M{number} = F (struct let k = [ 1; 2 ] end)\n");
    }
    let finished = infer_project(&[("a.ml".into(), text + "let g l = M9999.k @ l")]);
    assert!(
        finished.output.contains("int list[n + 2]"),
        "{:.2000}",
        finished.output + &finished.errors
    );
}

#[test]
fn modules_that_include_each_other_claim_nothing_of_each_other() {
    let finished = infer_project(&[
        ("a.ml".into(), "include B\nlet f l = 0 :: g l".into()),
        ("b.ml".into(), "include A\nlet g l = 0 :: f l".into()),
    ]);
    assert!(finished.code <= 2 && !finished.output.contains("[n + "), "{}", finished.output);
    assert!(finished.output.contains("unknown") || finished.errors.contains("error"));
}

#[test]
fn other_readers_refuse_input_past_their_limits() {
    let folder = tempfile::tempdir().unwrap();
    let open = "(".repeat(200_000);
    let close = ")".repeat(200_000);
    let program = project("examples/words.ml");
    for (name, text, cause) in [
        ("a.ari", format!("(format LCTRS) {open}{close}"), "limit"),
        ("a.rec", format!("T_n = 2T_{{n-1}}{}", " + n log n".repeat(20_000)), "a.rec:1:"),
        ("a.rec", format!("T(n) = T(n/2) + {}n", "log ".repeat(2_000)), "a.rec:1:"),
        ("a.json", "[".repeat(200_000), "not JSON that `infer` wrote"),
    ] {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        let path = path.to_str().unwrap();
        let program = program.to_str().unwrap();
        let arguments =
            if name == "a.json" { vec!["diff", path, program] } else { vec!["solve", path] };
        let finished = run_capped(&arguments);
        assert!(
            finished.code == 2 && finished.errors.contains(cause) && finished.errors.len() < 1000,
            "{name}: {:.300}",
            finished.errors
        );
    }
}

#[test]
fn a_sum_captures_no_name_and_is_not_listed() {
    for (rules, expected) in [
        ("sum1(n) = 7; C(n) = sum1(n) + sum(k, k, 0, n)", 13),
        ("C(terms) = sum(k*terms, k, 0, terms)", 18),
    ] {
        let report = polysize::solve(rules, &crate::support::options(&[])).unwrap();
        let last = report.functions.last().unwrap();
        let at_three = last.exact("result").unwrap().approximate(&[(&last.variables[0].name, 3)]);
        assert_eq!((last.name.as_str(), at_three), ("C", Some(expected.into())), "{rules}");
    }
}
