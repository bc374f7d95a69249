//! The output that the README and the docs show is what the command prints.

use crate::support::{files, project, run};

/// Splits a command line at spaces, keeping single-quoted text together.
fn words(line: &str) -> Vec<&str> {
    let pieces = line.split('\'').enumerate();
    pieces
        .flat_map(
            |(place, piece)| {
                if place % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() }
            },
        )
        .collect()
}

#[test]
fn console_blocks_are_true() {
    let mut checked = 0;
    for page in [vec![project("README.md")], files("docs", &["md"])].concat() {
        let text = std::fs::read_to_string(&page).unwrap();
        let blocks =
            text.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        for session in blocks.flat_map(|block| block.split("$ ").skip(1)) {
            let (line, shown) = session.split_once('\n').unwrap();
            let printed = match line.strip_prefix("cat ") {
                Some(path) => std::fs::read_to_string(project(path)).unwrap(),
                None => {
                    let arguments = line
                        .strip_prefix("polysize ")
                        .or(line.strip_prefix("cargo run --release -- "))
                        .unwrap();
                    let finished = run(&words(arguments), "");
                    finished.output + &finished.errors
                }
            };
            assert_eq!(printed, shown, "`{line}` in {}", page.display());
            checked += 1;
        }
    }
    assert!(checked >= 10);
}

#[test]
fn the_readme_shows_a_shipped_input() {
    let readme = std::fs::read_to_string(project("README.md")).unwrap();
    let shown = readme.split("```haskell\n").nth(1).unwrap().split("```").next().unwrap();
    assert!(std::fs::read_to_string(project("examples/paper.psz")).unwrap().contains(shown));
}
