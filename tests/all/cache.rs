//! The output is the same with a cache and without, whatever has happened since it was filled.

use fastrand::Rng;

use crate::folder::{Folder, assert_has};
use crate::support::seeds;

/// Each part of the project, with the texts that it can have.
const PARTS: &[(&str, &[&str])] = &[
    (
        "lib/dune",
        &[
            "(library (name shop) (wrapped false))",
            "(library (name shop) (wrapped false) (modules util))",
            "(library (name shop) (wrapped false) (libraries unseen))",
        ],
    ),
    ("lib/list.ml", &["include Stdlib.List", "include Stdlib.List\nlet rev l = l @ l"]),
    (
        "lib/util.ml",
        &[
            "let add l x = l @ [ x ]",
            "let add l x = x :: l",
            "let add items x = if Stdlib.List.mem x items then items else x :: items",
            "let add l x = Log.note x; x :: x :: l",
            "let add l x = (",
        ],
    ),
    (
        "bin/dune",
        &[
            "(executable (name main) (libraries shop))",
            "(executable (name main) (libraries shop) (flags -open Util))",
        ],
    ),
    (
        "bin/main.ml",
        &[
            "let all items = List.fold_left Util.add [] items\nlet both l = List.map succ (List.rev (all l))",
            "let all things = List.fold_left Util.add [] things [@@polysize.allow \"few\"]\nlet both l = all (all l)",
            "let add l _ = l\nlet all items = List.fold_left add [] items",
            "let all items = List.fold_left add [] items",
        ],
    ),
    ("polysize.toml", &["", "ocaml = \"5.3\"", "exclude = [\"lib\"]"]),
];

const COMMANDS: &[&str] =
    &["infer . --cost steps,stack --format json", "hotspots . --all", "infer bin --cost steps"];

#[test]
fn random_edits_leave_the_output_as_it_is_without_a_cache() {
    for seed in seeds(2) {
        let mut random = Rng::with_seed(seed);
        let folder = Folder::with(&[("dune-project", "(lang dune 2.9)")]);
        PARTS.iter().for_each(|(name, texts)| folder.write(name, texts[0]));
        for _ in 0..12 {
            let command = COMMANDS[random.usize(..COMMANDS.len())];
            let [plain, cached] =
                ["", " --cache _cache"].map(|flag| folder.run(&format!("{command}{flag}")));
            assert_eq!(
                (cached.code, cached.output, cached.errors),
                (plain.code, plain.output, plain.errors),
                "seed {seed}"
            );
            let (name, texts) = PARTS[random.usize(..PARTS.len())];
            folder.write(name, "\n".repeat(random.usize(..3)) + texts[random.usize(..texts.len())]);
        }
    }
}

#[test]
fn nothing_is_written_without_it_and_a_bad_folder_only_warns() {
    let folder = Folder::with(&[("a.ml", "let twice l = l @ l")]);
    let plain = folder.run("infer . --cost steps");
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
    let blocked = folder.run("infer . --cost steps --cache a.ml/cache");
    assert_eq!((blocked.code, &blocked.output), (0, &plain.output));
    assert_has(&blocked.errors, &["warning: a.ml/cache: cannot keep the cache"]);
    folder.write("polysize.toml", "cache = \"_build/polysize\"");
    assert_eq!(folder.run("infer . --cost steps").output, plain.output);
    assert_eq!(std::fs::read_dir(folder.path("_build/polysize")).unwrap().count(), 1);
}

#[test]
fn a_repeated_run_keeps_its_errors_and_a_damaged_cache_is_mended() {
    let folder = Folder::with(&[("a.ml", crate::hotspots::SLOW), ("b.ml", "let (")]);
    let pack = || std::fs::read_dir(folder.path("_cache")).unwrap().next().unwrap().unwrap().path();
    let run = || {
        let finished = folder.run("hotspots . --cache _cache");
        (finished.code, finished.output, finished.errors, pack())
    };
    let first = run();
    assert_eq!(run(), first);
    std::fs::write(pack(), "damaged").unwrap();
    // The new pack has another name, since it holds the times that the reports took.
    let again = run();
    assert_eq!((again.0, &again.1, &again.2), (first.0, &first.1, &first.2));
    assert_ne!(std::fs::read(&again.3).unwrap(), b"damaged");
    folder.write("b.ml", "");
    let mended = run();
    assert!(mended.0 == 0 && mended.3 != first.3);
}

/// A report that is made anew takes another time to make.
#[test]
fn an_edit_has_only_its_function_and_the_users_of_that_analysed_again() {
    let text = |added: &str| {
        format!(
            "let add l x = {added}\nlet all l = List.fold_left add [] l\nlet other l = List.rev (l @ l)"
        )
    };
    let folder = Folder::with(&[("a.ml", &text("x :: l"))]);
    let times = || -> Vec<_> {
        let functions = folder.functions("infer . --cost steps --stats --cache _cache");
        functions.iter().map(|function| function["stats"]["seconds"].as_f64().unwrap()).collect()
    };
    let first = times();
    folder.write("a.ml", format!("(* Moved. *)\n\n{}", text("x :: l")));
    assert_eq!(times(), first);
    folder.write("a.ml", text("l @ [ x ]"));
    let is_kept: Vec<bool> = times().iter().zip(&first).map(|(new, old)| new == old).collect();
    assert_eq!(is_kept, [false, false, true]);
}
