//! Imports go one way, as docs/architecture.md says.

use std::collections::BTreeMap;
use std::path::Path;

use crate::support::{files, project};

/// The stages, each before those that may import it.
const STAGES: &str = "limits version source budget measure workers store algebra rewriting terms \
    guess check bound syntax modules solver typing core abstraction summary interpreter formula \
    rule finding relative report witness analysis review render cli";

/// The file or folder directly below `folder` that a path lies in, without its extension.
fn module_in(folder: &str, path: &Path) -> String {
    let first = path.strip_prefix(project(folder)).unwrap().iter().next().unwrap();
    first.to_str().unwrap().trim_end_matches(".rs").to_owned()
}

/// The name after each use of a prefix such as `crate::`.
fn names_after<'a>(prefix: &'a str, text: &'a str) -> impl Iterator<Item = &'a str> {
    let is_end = |letter: char| !letter.is_alphanumeric() && letter != '_';
    text.split(prefix).skip(1).filter_map(move |rest| rest.split(is_end).next())
}

/// The modules that lie on a circle of imports, or import one that does.
fn tangled(mut imports: BTreeMap<String, Vec<String>>) -> Vec<String> {
    loop {
        let left: Vec<_> = imports.keys().cloned().collect();
        imports.retain(|_, used| used.iter().any(|module| left.contains(module)));
        if imports.len() == left.len() {
            return left;
        }
    }
}

/// So nothing that solves rules can reach the interpreter.
#[test]
fn stages_import_in_one_direction() {
    let place = |name: &str| STAGES.split(' ').position(|stage| stage == name);
    for path in files("src", &["rs"]) {
        let own = module_in("src", &path);
        if path.ends_with("tests.rs") || ["lib", "main"].contains(&own.as_str()) {
            continue;
        }
        let own = place(&own).unwrap_or_else(|| panic!("`{own}` is not among the stages"));
        let text = std::fs::read_to_string(&path).unwrap();
        for name in names_after("crate::", &text) {
            assert!(place(name) <= Some(own), "{} imports {name}", path.display());
        }
    }
}

#[test]
fn the_front_stages_have_no_circles_inside() {
    for stage in ["core", "modules", "typing"] {
        let folder = format!("src/{stage}");
        let paths = files(&folder, &["rs"]);
        let modules: Vec<_> = paths.iter().map(|path| module_in(&folder, path)).collect();
        let mut imports: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for (path, own) in paths.iter().zip(&modules) {
            let text = std::fs::read_to_string(path).unwrap();
            let code = text.split("#[cfg(test)]").next().unwrap();
            let code = code.replace(&format!("crate::{stage}::"), "super::");
            // What is not a file's name is an item of `mod.rs`, which itself has all the files.
            let file_of = |name| if modules.iter().any(|file| file == name) { name } else { "mod" };
            let mut used: Vec<_> = names_after("super::", &code).map(file_of).collect();
            if own == "mod" {
                used.extend(modules.iter().map(String::as_str));
            }
            let others = used.into_iter().filter(|name| name != own).map(str::to_owned);
            imports.entry(own.clone()).or_default().extend(others);
        }
        assert_eq!(tangled(imports), [""; 0], "in {folder}");
    }
}

#[test]
fn a_circle_is_found() {
    let imports = [("a", "b"), ("b", "a"), ("c", "d")];
    let imports = imports.map(|(own, used)| (own.to_owned(), vec![used.to_owned()]));
    assert_eq!(tangled(imports.into()), ["a", "b"]);
}
