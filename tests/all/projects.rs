//! Which module a name means, under each way that dune has of deciding it.

use crate::folder::{Folder, assert_has};

const MAIN: &str = "let run (l : int list) = List.rev l\nlet () = print_int (Stdlib.List.length (run [ 1; 2; 3 ]))";
const DOUBLING: &str = "let rev l = l @ l";
const PRELUDE: [(&str, &str); 2] = [
    ("prelude/dune", "(library (name prelude) (flags (-w -a)))"),
    ("prelude/prelude.ml", "module List = struct let rev l = l @ l end"),
];
const PLAIN: &str = "(executable (name main))";
const WITH_PRELUDE: &str = "(executable (name main) (libraries prelude))";

/// What is proved of the length of `run`'s result.
#[derive(Clone, Copy, PartialEq, Debug)]
enum Claim {
    Same,
    Doubled,
    Nothing,
}

/// The files beside `bin/main.ml` and the library `prelude`.
type Project = &'static [(&'static str, &'static str)];

const PROJECTS: &[(Claim, Project)] = &[
    (Claim::Same, &[("bin/dune", WITH_PRELUDE)]),
    (Claim::Doubled, &[("bin/dune", PLAIN), ("bin/list.ml", DOUBLING)]),
    (
        Claim::Doubled,
        &[("bin/dune", "(executable (name main) (libraries prelude) (flags \"-open\" Prelude))")],
    ),
    (
        Claim::Doubled,
        &[("bin/dune", "(executable (name main) (libraries prelude) (flags -open=Prelude))")],
    ),
    (
        Claim::Doubled,
        &[
            ("bin/dune", "(executable (name main) (libraries prelude) (flags (:include f.sexp)))"),
            ("bin/f.sexp", "(-open Prelude)"),
        ],
    ),
    (
        Claim::Doubled,
        &[("bin/dune", WITH_PRELUDE), ("dune", "(env (_ (flags (:standard -open Prelude))))")],
    ),
    (
        Claim::Doubled,
        &[
            ("bin/dune", WITH_PRELUDE),
            ("dune-workspace", "(lang dune 2.9)\n(env (_ (flags (:standard -open Prelude))))"),
        ],
    ),
    (
        Claim::Doubled,
        &[
            ("bin/dune", "(include dune.inc)"),
            ("bin/dune.inc", "(executable (name main) (libraries prelude) (flags -open Prelude))"),
        ],
    ),
    (
        Claim::Doubled,
        &[(
            "dune",
            "(subdir bin (executable (name main) (libraries prelude) (flags -open Prelude)))",
        )],
    ),
    (
        Claim::Same,
        &[
            ("bin/dune", "(executable (name main) (libraries prelude) (flags (-w -a)))"),
            ("dune", "(env (_ (flags (-open Prelude))))"),
        ],
    ),
    (
        Claim::Same,
        &[
            (
                "bin/dune",
                "(executable (name main) (libraries prelude) (flags (:standard \\ -open Prelude)))",
            ),
            ("dune", "(env (_ (flags (-open Prelude))))"),
        ],
    ),
    (
        Claim::Nothing,
        &[("bin/dune", WITH_PRELUDE), ("dune", "(env (release (flags (-open Prelude))))")],
    ),
    (
        Claim::Nothing,
        &[(
            "bin/dune",
            "(executable (name main) (libraries prelude) (ocamlopt_flags -open Prelude))",
        )],
    ),
    (
        Claim::Nothing,
        &[(
            "bin/dune",
            "(executable (name main) (libraries prelude) (flags (:include f.sexp)))
             (rule (with-stdout-to f.sexp (echo \"(-open Prelude)\")))",
        )],
    ),
    (
        Claim::Doubled,
        &[
            ("bin/dune", "(executable (name main) (libraries extras))"),
            ("extras/dune", "(library (name extras) (wrapped false))"),
            ("extras/list.ml", DOUBLING),
        ],
    ),
    (
        Claim::Same,
        &[
            ("bin/dune", "(executable (name main) (libraries extras))"),
            ("extras/dune", "(library (name extras))"),
            ("extras/list.ml", DOUBLING),
        ],
    ),
    (
        Claim::Doubled,
        &[
            ("bin/dune", "(executable (name main) (libraries extras))"),
            ("extras/dune", "(library (name extras) (wrapped false))"),
            ("extras/list.ml", DOUBLING),
            ("vendor/dune-project", "(lang dune 2.9)"),
            ("vendor/dune", "(library (name extras) (wrapped false))"),
            ("vendor/list.ml", "let rev l = l"),
        ],
    ),
    (
        Claim::Nothing,
        &[
            (
                "bin/dune",
                "(executable (name main) (libraries (select list.ml from (unix -> list.unix.ml) (-> list.other.ml))))",
            ),
            ("bin/list.unix.ml", DOUBLING),
            ("bin/list.other.ml", "let rev l = l"),
        ],
    ),
    (
        Claim::Nothing,
        &[
            ("bin/dune", "(executable (name main)) (copy_files ../common/*.ml{,i})"),
            ("common/list.ml", DOUBLING),
        ],
    ),
    (
        Claim::Nothing,
        &[(
            "bin/dune",
            "(executable (name main)) (rule (write-file list.ml \"let rev l = l @ l\"))",
        )],
    ),
    (
        Claim::Nothing,
        &[
            ("bin/dune", "(executable (name main)) (rule (copy list.txt list.ml))"),
            ("bin/list.txt", DOUBLING),
        ],
    ),
    (
        Claim::Same,
        &[
            ("bin/dune", "(executable (name main)) (include_subdirs unqualified)"),
            ("bin/_old/list.ml", DOUBLING),
        ],
    ),
    (
        Claim::Same,
        &[
            (
                "bin/dune",
                "(executable (name main)) (include_subdirs unqualified) (dirs :standard \\ o*)",
            ),
            ("bin/old/list.ml", DOUBLING),
        ],
    ),
    (
        Claim::Doubled,
        &[
            ("bin/dune", "(executable (name main)) (include_subdirs unqualified) (dirs _new)"),
            ("bin/_new/list.ml", DOUBLING),
        ],
    ),
    (
        Claim::Doubled,
        &[
            (
                "bin/dune",
                "(executable (name main)) (include_subdirs unqualified) (data_only_dirs data)",
            ),
            ("bin/data/list.ml", DOUBLING),
        ],
    ),
    (
        Claim::Nothing,
        &[(
            "bin/dune",
            "(executable (name main) (preprocess (action (run sed \"s/List.rev l/l @ l/\" %{input-file}))))",
        )],
    ),
];

fn project(files: Project) -> Folder {
    let common = [("dune-project", "(lang dune 2.9)"), ("bin/main.ml", MAIN)];
    Folder::with(&[&common, &PRELUDE, files].concat())
}

fn claim(folder: &Folder, below: &str, path: &str) -> Claim {
    let finished = folder.run_in(below, &format!("infer {path} --function run"));
    assert_eq!(finished.code, 0, "{}", finished.errors);
    assert_has(&finished.output, &["val run"]);
    match finished.output.split_once("-> int list[").map(|(_, size)| size) {
        Some(size) if size.starts_with("n]") => Claim::Same,
        Some(size) if size.starts_with("2*n]") => Claim::Doubled,
        size => size.map_or(Claim::Nothing, |size| panic!("{size}")),
    }
}

#[test]
fn a_name_means_the_module_that_dune_takes_or_nothing() {
    for (expected, files) in PROJECTS {
        let folder = project(files);
        for (below, path) in [("", "."), ("bin", "main.ml")] {
            assert_eq!(claim(&folder, below, path), *expected, "{path} in {files:#?}");
        }
    }
}

#[test]
#[ignore = "needs dune"]
fn dune_takes_the_same_modules() {
    for (expected, files) in PROJECTS {
        let folder = project(files);
        let printed = ["dev", "release"].map(|profile| {
            let finished =
                folder.tool("dune", &format!("exec --root=. --profile={profile} bin/main.exe"));
            assert_eq!(finished.code, 0, "{files:#?}\n{}", finished.errors);
            finished.output
        });
        match expected {
            Claim::Same => assert_eq!(printed, ["3", "3"], "{files:#?}"),
            Claim::Doubled => assert_eq!(printed, ["6", "6"], "{files:#?}"),
            Claim::Nothing => assert_eq!(printed[1], "6", "{files:#?}"),
        }
    }
}

#[test]
fn what_is_not_understood_or_not_in_sight_is_assumed_aloud() {
    for (stanzas, assumption) in [
        ("(executable (name main) (libraries lwt unix))", "unseen libraries lwt\n"),
        ("(executable (name main) (novelty yes))", "field `novelty`"),
        ("(executable (name main)) (novelty)", "stanza `novelty`"),
        (
            "(executable (name main) (flags (:include ../flags.sexp)))",
            "flags in files out of sight",
        ),
        ("(executable (name main) (flags -w -a -I ../other))", "`-I ../other`"),
        ("(executable (name main) (flags -noassert))", "`-noassert`"),
        ("(executable (name main) (preprocess (pps ppx_let)))", "ppx_let"),
        ("(executable (name main)) (copy_files ../../elsewhere/*)", "`copy_files`"),
        ("(executable (name main)) (rule (copy main.txt main.mli))", "`main.mli` that dune makes"),
        ("(include missing.inc)", "stanzas in files out of sight"),
        ("(* -*- tuareg -*- *)\nlet () = ()", "could not be read"),
    ] {
        let folder = Folder::with(&[("bin/dune", stanzas), ("bin/main.ml", MAIN)]);
        assert_has(&folder.run("infer bin").output, &["int list[n] -> int list[n]", assumption]);
    }
}

#[test]
fn a_file_that_is_not_given_is_unseen_but_hides_its_namesakes() {
    let folder = Folder::with(&[
        ("a/main.ml", "let run (l : int list) = Util.pad l"),
        ("a/util.ml", "let pad l = l @ l"),
        ("b/util.ml", "let pad l = l"),
    ]);
    let functions = folder.functions("infer a/main.ml b --cost steps");
    assert_eq!(functions[0]["unseen"][0], "Util.pad");
    assert_eq!(functions.len(), 2);
}

#[test]
fn a_file_that_dune_copies_may_see_the_modules_where_it_is_compiled() {
    for stanza in ["(copy_files ../common/*)", "(rule (copy ../common/main.ml main.ml))"] {
        let stanzas = format!("{PLAIN} {stanza}");
        let folder = Folder::with(&[("bin/dune", &stanzas), ("common/main.ml", MAIN)]);
        folder.write("bin/other.ml", DOUBLING);
        assert_eq!(claim(&folder, "", "."), Claim::Same, "{stanza}");
        folder.write("bin/list.ml", DOUBLING);
        assert_eq!(claim(&folder, "", "."), Claim::Nothing, "{stanza}");
    }
}

#[test]
fn a_module_that_two_targets_list_may_be_compiled_by_either() {
    let stanzas = "(library (name first) (enabled_if false))
        (executable (name main) (libraries prelude) (flags -open Prelude))";
    let folder = project(&[]);
    folder.write("bin/dune", stanzas);
    assert_eq!(claim(&folder, "", "."), Claim::Nothing);
}
