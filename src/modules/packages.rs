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
use super::scope::{Meaning, Module, Structure, Value};
use crate::syntax::ocaml::ast::Path;
use crate::syntax::tree::{Body, Name};

/// Submodules that hold only operators, and that the models have whole.
const OPERATORS: &[&str] = &["Infix", "Let_syntax", "Monad_infix", "Syntax"];

/// Those of some unseen modules that have no model, in words.
fn suspects(unseen: &[Name]) -> Option<String> {
    let names: Vec<_> = unseen.iter().filter(|name| !library::is_package(name)).cloned().collect();
    (!names.is_empty()).then(|| names.join(" or "))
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
        let suspects = suspects(unseen)?;
        if !found.is(&self.library_module(name)?) {
            return None;
        }
        let (unit, shown) = if is_standard {
            (format!("{name}Labels"), format!("{name}Labels"))
        } else {
            (format!("Base_{}", name.to_lowercase()), format!("Base.{name}"))
        };
        self.trust(
            format!("the unseen module {suspects} replaces `{name}` by one like `{shown}`").into(),
        );
        self.place.has_doubtful_names = true;
        self.library_module(&unit)
    }

    /// In a file whose `List` is Base's, a name such as `Fn.id` that nothing else defines is Base's too.
    pub(super) fn brought_with_labels(&mut self, path: &Path) -> Option<Value> {
        let all = self.relabelled.get(&self.place.file)?;
        all.iter().find(|own| &*own.module == "List" && !own.is_standard)?;
        let suspects = suspects(&self.unseen_opens())?;
        if let Some(first) = path.modules.first() {
            let module = self.module(&Path::plain(first));
            let is_standard =
                self.library_module(first).is_some_and(|standard| standard.is(&module));
            if !is_standard && !matches!(&module, Module::Unseen(name) if name == first) {
                return None;
            }
        }
        let mut names = self.contents(self.library_module("Base")?);
        for module in &path.modules {
            names = self.contents(names.modules.get(module)?.0.clone());
        }
        let value = names.values.get(&path.name)?.clone();
        self.trust(
            format!("the unseen module {suspects} defines `{}` as Base does", path.text()).into(),
        );
        self.place.has_doubtful_names = true;
        Some(value)
    }

    /// Makes each use of a package's model an assumption, and notes that the model is not whole.
    pub(super) fn mark_package(&self, structure: &mut Structure, path: &str) {
        let package = path.split('.').next();
        let own = path.rsplit('.').next();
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
