//! Which standard modules a file calls with labels that they do not have.

use crate::syntax::ocaml::ast::Path;
use crate::syntax::tree::Name;

/// A standard module that a file calls with labels.
#[derive(Clone)]
pub(super) struct Relabelled {
    pub module: Name,
    /// It has a label that the standard library's labelled modules have and Base lacks.
    pub is_standard: bool,
}

pub(super) fn relabelled(calls: &[(Path, Name)]) -> Vec<Relabelled> {
    let mut found: Vec<Relabelled> = Vec::new();
    for (path, label) in calls {
        let module = &path.modules[0];
        let is_standard = match (&**module, &*path.name, &**label) {
            ("Option", "value" | "fold" | "to_result", "default" | "none" | "some")
            | ("String", "starts_with" | "ends_with", _) => continue,
            ("List" | "Array", _, "cmp" | "set" | "eq")
            | ("List", "init", "len")
            | ("String", "split_on_char", _) => true,
            ("List" | "Array" | "String" | "Option", ..) => false,
            _ => continue,
        };
        match found.iter_mut().find(|known| known.module == *module) {
            Some(known) => known.is_standard |= is_standard,
            None => found.push(Relabelled { module: module.clone(), is_standard }),
        }
    }
    found
}
