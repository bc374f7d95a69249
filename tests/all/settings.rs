//! `polysize.toml`, its flags, and the search of folders.

use crate::folder::{Folder, assert_has};

const TWICE: &str = "let twice l = l @ l";

/// The files that have a function reported.
fn reported(folder: &Folder, arguments: &str) -> Vec<String> {
    let functions = folder.functions(&format!("infer {arguments}"));
    functions.iter().map(|function| function["file"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn excluded_files_are_used_but_not_reported() {
    let folder = Folder::with(&[
        ("polysize.toml", "exclude = [\"test/\", \"*_gen.ml\", \"!keep_gen.ml\"]"),
        ("src/main.ml", "let four l = Util_gen.twice (Util_gen.twice l)"),
        ("src/util_gen.ml", "let twice l = l @ l [@@size \"'a list[n] -> 'a list[2*n]\"]"),
        ("src/keep_gen.ml", TWICE),
        ("test/broken.ml", "let ("),
        ("test/check.ml", TWICE),
    ]);
    let finished = folder.run("infer .");
    assert_eq!((finished.code, finished.errors.as_str()), (0, ""));
    assert_has(&finished.output, &["'a list[4*n]"]);
    assert_eq!(reported(&folder, "."), ["./src/keep_gen.ml", "./src/main.ml"]);
    assert_eq!(reported(&folder, "src --exclude keep*"), ["src/main.ml"]);
    assert_eq!(reported(&folder, "src/util_gen.ml"), ["src/util_gen.ml"]);
    assert_eq!(reported(&folder, "test"), ["test/check.ml"]);
    assert_eq!(reported(&folder, ". test/check.ml").len(), 3);
    assert_has(&folder.run_in("src", "infer .").output, &["2 functions"]);
}

#[test]
fn libraries_and_vendored_folders_are_used_but_not_reported() {
    let folder = Folder::with(&[
        ("app/dune-project", "(lang dune 2.9)"),
        ("app/dune", "(vendored_dirs vendor) (executable (name main) (libraries inner outer))"),
        ("app/main.ml", "let four l = Inner.twice (Outer.Util.twice l)"),
        ("app/vendor/dune", "(library (name inner))"),
        ("app/vendor/inner.ml", TWICE),
        ("outer/dune", "(library (public_name outer))"),
        ("outer/util.ml", TWICE),
        ("outer/broken.ml", "let ("),
    ]);
    assert!(!folder.run("infer app").output.contains("4*n"));
    let by_flag = folder.run("infer app --library outer");
    folder.write("app/polysize.toml", "library = [\"../outer\"]");
    for finished in [by_flag, folder.run("infer app")] {
        assert_eq!(finished.code, 0, "{}", finished.errors);
        assert_has(&finished.output, &["'a list[4*n]", "1 function:"]);
    }
}

#[test]
fn a_flag_overrides_the_version_in_the_file() {
    let folder = Folder::with(&[
        ("polysize.toml", "ocaml = \"5.3\""),
        ("lib/a.ml", "let f l = List.map succ l"),
    ]);
    let order = |flags: &str| {
        folder.functions(&format!("infer lib --cost stack{flags}"))[0]["costs"][0]["order"].clone()
    };
    assert_eq!([order(""), order(" --ocaml 4.14")], ["1", "n"]);
}

#[test]
fn wrong_settings_are_located() {
    for (text, place, cause) in [
        ("# ours\nexlude = []", "polysize.toml:2:1", "unknown key `exlude`"),
        ("ocaml = \"3.12\"", "polysize.toml:1:9", "from 4.08"),
        ("ocaml = 5.3", "polysize.toml:1:9", "expected a string"),
        ("fail-on = \"all\"", "polysize.toml:1:11", "`warning`"),
        ("exclude = [\"a\", \"{\"]", "polysize.toml:1:17", "glob"),
        ("library = [\"nowhere\"]", "polysize.toml:1:12", "no such file"),
        ("exclude = [", "polysize.toml:1:", "unclosed"),
    ] {
        let finished = Folder::with(&[("polysize.toml", text), ("a.ml", TWICE)]).run("infer a.ml");
        assert_eq!(finished.code, 2, "{text}");
        assert_has(&finished.errors, &[place, cause]);
    }
}

#[test]
fn a_search_skips_what_dune_skips_and_counts_what_it_cannot_read() {
    let folder = Folder::with(&[
        ("dune", "(data_only_dirs data) (ocamllex lexer)"),
        ("a.ml", TWICE),
        ("a.pp.ml", "\0"),
        (".#a.ml", "someone@somewhere"),
        ("lexer.mll", "rule"),
        ("lexer.ml", TWICE),
        ("parser.mly", "%%"),
        ("old.ml", "#if OLD\nlet f = 1\n#endif"),
        ("_old/b.ml", TWICE),
        ("data/b.ml", TWICE),
        ("run.t/b.ml", TWICE),
        ("node_modules/b.ml", TWICE),
    ]);
    let finished = folder.run("infer .");
    assert_eq!((finished.code, finished.errors.as_str()), (0, ""));
    assert!(
        finished.output.ends_with("1 function: 1 exact; not read: 1 .mll, 1 .mly, 1 cppo\n"),
        "{}",
        finished.output
    );
    assert_eq!(reported(&folder, "_old"), ["_old/b.ml"]);
    assert_has(&folder.run("infer old.ml").errors, &["cppo"]);
}
