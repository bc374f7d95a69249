//! The models of libraries other than the standard one, and when a program gets them.
//!
//! `Lwt` or `Base` is its model unless the project has a module of that name. A model covers only
//! part of its library, so any other name in it is unseen.
//!
//! An unseen `open` often brings labelled modules. In
//!
//! ```text
//! open Import
//! let names people = List.map people ~f:fst
//! ```
//!
//! the standard `List.map` has no `~f`, so `Import` must have replaced `List`. Throughout the file,
//! wherever an unseen module could have replaced it, `List` is then Base's.

use std::rc::Rc;

use super::library::{self, MODEL};
use super::resolver::Resolver;
use super::scope::{Meaning, Module, Structure};
use crate::syntax::ocaml::ast::Path;
use crate::syntax::tree::{Body, Name};

/// Submodules that hold only operators, and that the models have whole.
const OPERATORS: &[&str] = &["Infix", "Let_syntax", "Monad_infix", "Syntax"];

/// A standard module that a file calls with labels.
#[derive(Clone)]
pub(super) struct Relabelled {
    module: Name,
    /// It has a label that the standard library's labelled modules have and Base lacks.
    is_standard: bool,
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

impl Resolver<'_> {
    /// The labelled module that one of these unseen modules must have put in the place of a standard one.
    pub(super) fn labelled(
        &mut self,
        name: &Name,
        found: &Module,
        unseen: &[Name],
    ) -> Option<Module> {
        let all = self.relabelled.get(&self.place.file)?;
        let is_standard = all.iter().find(|own| own.module == *name)?.is_standard;
        let suspects: Vec<_> =
            unseen.iter().filter(|own| !library::is_package(own)).cloned().collect();
        if suspects.is_empty() || !found.is(&self.library_module(name)?) {
            return None;
        }
        let (unit, shown) = if is_standard {
            (format!("{name}Labels"), format!("{name}Labels"))
        } else {
            (format!("Base_{}", name.to_lowercase()), format!("Base.{name}"))
        };
        let suspects = suspects.join(" or ");
        self.trust(
            format!("the unseen module {suspects} replaces `{name}` by one like `{shown}`").into(),
        );
        self.place.has_doubtful_names = true;
        self.library_module(&unit)
    }

    /// Makes each use of a package's model an assumption, and notes that the model is not whole.
    pub(super) fn mark_package(&self, structure: &mut Structure, path: &str) {
        let (package, own) = (path.split('.').next(), path.rsplit('.').next());
        if !own.is_some_and(|own| OPERATORS.contains(&own)) {
            structure.models = package.map(Name::from).into_iter().collect();
        }
        for (name, value) in &mut structure.values {
            if let Meaning::Global(id) = value.meaning
                && matches!(self.program.definitions[id].body, Body::Value(_))
            {
                value.assumes = Some(format!("{MODEL}`{path}.{name}`").into());
            }
        }
        for (name, (module, _)) in &mut structure.modules {
            if let Module::Structure(inner) = module {
                self.mark_package(Rc::make_mut(inner), &format!("{path}.{name}"));
            }
        }
    }
}
