//! Randomly damaged input. Any answer will do but a panic or a misplaced error.

use fastrand::Rng;
use polysize::{Language, Source};

use crate::support::{files, language_of, options, seeds};

const PIECES: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "|",
    "->",
    "..",
    "^",
    "/0",
    "-",
    "_",
    "0",
    "99999999999999999999",
    "\"",
    "é",
    "²",
    "\n",
    " in ",
    " if ",
    ":",
    ",",
    "!",
    "%",
    "*)",
];

/// Cuts, repeats and swaps words, and puts in stray pieces.
fn damage(text: &str, random: &mut Rng) -> String {
    let mut words: Vec<_> =
        text.split_inclusive(|letter: char| !letter.is_alphanumeric()).collect();
    for _ in 0..random.usize(1..4) {
        let place = random.usize(..words.len());
        let other = words[random.usize(..words.len())];
        match random.u8(..4) {
            0 => words[place] = "",
            1 => words.insert(place, PIECES[random.usize(..PIECES.len())]),
            2 => words.insert(place, other),
            _ => words[place] = other,
        }
    }
    words.concat()
}

/// Analyses one input for each seed. Some must be accepted, or only the first lines of a reader ran.
fn survive(input: impl Fn(&mut Rng) -> (Language, String)) {
    let mut quick = options(&[]);
    let mut accepted = 0;
    let mut total = 0;
    quick.timeout = std::time::Duration::from_millis(30);
    for seed in seeds(400) {
        let (language, text) = input(&mut Rng::with_seed(seed));
        match std::panic::catch_unwind(|| {
            polysize::analyse(&Source::new("test", &text, language), &quick)
        })
        .unwrap_or_else(|_| panic!("seed {seed}:\n{text}"))
        {
            Ok(report) => accepted += usize::from(serde_json::to_string(&report).is_ok()),
            Err(error) => assert!(
                error.line <= text.lines().count() + 1
                    && error.to_string().contains(&error.message[..5]),
                "seed {seed}: {error}"
            ),
        }
        total += 1;
    }
    println!("{accepted} of {total} damaged inputs were still accepted");
    assert!(accepted > total / 20 && accepted < total);
}

#[test]
fn damaged_files_never_panic() {
    let paths = [
        files("tests/cases", &["psz", "ml", "rec"]),
        files("examples", &["psz", "ml"]),
        files("recurrences", &["rec"]),
    ]
    .concat();
    survive(|random| {
        let path = &paths[random.usize(..paths.len())];
        let original = std::fs::read_to_string(path).unwrap();
        let is_code =
            |line: &&str| !["--", "#", "(* expect"].iter().any(|start| line.starts_with(start));
        let code: Vec<_> = original.lines().filter(is_code).collect();
        (language_of(path), damage(&code.join("\n"), random))
    });
}

#[test]
fn damaged_signatures_never_panic() {
    let formulas = [
        "n + m",
        "0 .. (n + m)^2",
        "max(n - m, 0) .. 2^n + m*floor(log2(n + 1))",
        "if n % 2 == 0 then n + m else min(m + n, n! + m)",
    ];
    let clauses = ["", "when n >= 1 and m < 2*n", "with heap <= 2*n, stack <= n + 1"];
    survive(|random| {
        let size = formulas[random.usize(..formulas.len())];
        let clause = clauses[random.usize(..clauses.len())];
        if random.bool() {
            let signature = damage(
                &format!("L[n](L[k](a)) * L[m](L[k](a)) -> L[{size}](L[k](a)) {clause}"),
                random,
            );
            let body = "f(l, r) = match l with | [] -> r | h :: t -> h :: f(t, r)";
            (Language::Psz, format!("f : {signature}\n{body}"))
        } else {
            let signature =
                damage(&format!("'a list[n] -> 'a list[m] -> 'a list[{size}] {clause}"), random);
            let body = "let rec f l r = match l with [] -> r | h :: t -> h :: f t r";
            (Language::Ocaml, format!("{body} [@@size \"{signature}\"]"))
        }
    });
}

#[test]
fn damaged_baselines_never_panic() {
    let folder = tempfile::tempdir().unwrap();
    let program = "examples/words.ml";
    let stored = crate::support::run(
        &["infer", program, "--cost", "steps", "--cost", "stack", "--format", "json"],
        "",
    )
    .output;
    let path = folder.path().join("baseline.json");
    let mut refused = 0;
    for seed in seeds(40) {
        std::fs::write(&path, damage(&stored.replace(',', ", "), &mut Rng::with_seed(seed)))
            .unwrap();
        let finished = crate::support::run(&["diff", path.to_str().unwrap(), program], "");
        assert!(finished.code <= 2 && !finished.errors.contains("panicked"), "seed {seed}");
        refused += usize::from(finished.code == 2 && finished.errors.contains("baseline.json"));
    }
    assert!(refused > 10);
}

#[test]
fn damaged_notation_never_panics() {
    let paths = files("tests/cases/recurrence-notation", &["rec"]);
    survive(|random| {
        let text = std::fs::read_to_string(&paths[random.usize(..paths.len())]).unwrap();
        let rules: Vec<_> = text.lines().filter(|line| !line.starts_with('#')).collect();
        (Language::Recurrences, damage(&rules.join("\n"), random))
    });
}

#[test]
fn damaged_transition_systems_never_panic() {
    let text = std::fs::read_to_string(crate::support::project("examples/nested.ari")).unwrap();
    survive(|random| (Language::Transitions, damage(&text, random)));
}

#[test]
fn damaged_rewriting_systems_never_panic() {
    let text = std::fs::read_to_string(crate::support::project("examples/sort.ari")).unwrap();
    survive(|random| (Language::Transitions, damage(&text, random)));
}

#[test]
fn damaged_interfaces_and_dune_files_never_panic() {
    let files = [
        (
            "lib/dune",
            "(library (name shop) (wrapped false) (modules :standard \\ old) (flags (:standard -open Cart)))",
            Language::Dune,
        ),
        (
            "lib/cart.mli",
            "type t\nmodule M : sig val add : int -> t -> t end\nval items : t -> int list",
            Language::OcamlInterface,
        ),
        (
            "lib/cart.ml",
            "type t = int list\nmodule M = struct let add x t = x :: t end\nlet items t = t",
            Language::Ocaml,
        ),
        ("lib/till.ml", "let f t = Cart.items (Cart.M.add 1 t)", Language::Ocaml),
    ];
    let mut refused = 0;
    for seed in seeds(100) {
        let random = &mut Rng::with_seed(seed);
        let mut sources = files.map(|(name, text, language)| Source::new(name, text, language));
        let (name, text, language) = files[seed as usize % 2];
        sources[seed as usize % 2] = Source::new(name, damage(text, random), language);
        let reports = polysize::analyse_all(&sources, &options(&[]));
        assert!(reports[3].is_ok(), "seed {seed}");
        refused += usize::from(reports.iter().any(Result::is_err));
    }
    assert!(refused > 0);
}
