//! What a name means after `open`, `include` and shadowing.

use std::rc::Rc;
use std::sync::Arc;

use super::library;
use super::resolver::Resolver;
use super::scope::{Closure, Layer, Meaning, Module, Structure, Table, TypeName, Value};
use crate::syntax::ocaml::ast::{ModuleType, Path};
use crate::syntax::tree::{LocalId, Member, Name, Outside};

/// An answer, and the unseen modules that might have hidden it.
type Found<T> = (Option<T>, Vec<Name>);

impl Resolver<'_> {
    /// Runs `read` and then forgets the names that it brought into scope.
    pub(super) fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.place.scope.len(), self.place.sealed);
        self.place.sealed = outer.0;
        let result = read(self);
        self.place.scope.truncate(outer.0);
        self.place.sealed = outer.1;
        result
    }

    /// Brings names into scope.
    pub(super) fn declare(&mut self, names: impl Into<Rc<Structure>>) {
        let names = names.into();
        let is_own =
            self.place.scope.len() > self.place.sealed && names.doubts(false).next().is_none();
        if let Some(Layer::Names(last)) = self.place.scope.last_mut()
            && let Some(last) = Rc::get_mut(last)
                .filter(|structure| is_own && structure.doubts(false).next().is_none())
        {
            return last.absorb(&names);
        }
        self.place.scope.push(Layer::Names(names));
    }

    /// The names that opening or including a module brings.
    pub(super) fn contents(&mut self, module: Module) -> Rc<Structure> {
        match self.forced(module) {
            Module::Structure(structure) => structure,
            Module::Unseen(name) | Module::Uncertain(name) => {
                Rc::new(Structure { includes: vec![name], ..Structure::default() })
            }
            Module::Functor(_) | Module::File(_) => Rc::default(),
        }
    }

    pub(super) fn open(&mut self, module: Module) {
        let contents = self.contents(module);
        self.place.scope.push(Layer::Names(contents));
    }

    pub(super) fn closure<T>(&self, syntax: &Arc<T>) -> Closure<T> {
        Closure { syntax: syntax.clone(), scope: self.place.scope.clone(), file: self.place.file }
    }

    /// The unseen modules that are open here, innermost first.
    pub(super) fn unseen_opens(&self) -> Vec<Name> {
        let mut names = Vec::new();
        for layer in self.place.scope.iter().rev() {
            if let Layer::Names(structure) = layer {
                names.extend(structure.includes.iter().cloned());
            }
        }
        names
    }

    fn trust_unseen(&mut self, modules: Vec<Name>) {
        self.place.has_doubtful_names |= !modules.is_empty();
        let other = if self.relabelled.contains_key(&self.place.file) { " other" } else { "" };
        for module in modules {
            let text = if library::is_package(&module) {
                format!("a name that the model of {module} lacks keeps its meaning")
            } else {
                format!("the unseen module {module} redefines no{other} name that is used here")
            };
            self.trust(text.into());
        }
    }

    fn find<T>(&mut self, path: &Path, get: impl Fn(&Structure) -> Option<T>) -> Found<T> {
        if !path.modules.is_empty() {
            let module = self.module_at(&path.modules);
            let structure = self.contents(module);
            return (get(&structure), structure.includes.clone());
        }
        let mut passed = Vec::new();
        for layer in self.place.scope.iter().rev() {
            if let Layer::Names(structure) = layer {
                let found = get(structure);
                passed.extend(structure.doubts(found.is_some()));
                if found.is_some() {
                    return (found, passed);
                }
            }
        }
        (None, passed)
    }

    pub(super) fn value(&mut self, path: &Path) -> Value {
        let (found, passed) = if path.modules.is_empty() {
            self.plain_value(&path.name)
        } else {
            self.find(path, |structure| match &structure.package {
                Some(whole) => {
                    Some(Meaning::Inside(Box::new(whole.clone()), path.name.clone()).into())
                }
                None => structure.values.get(&path.name).cloned(),
            })
        };
        let Some(value) = found else {
            if let Some(value) = self.brought_with_labels(path) {
                return value;
            }
            // A module that is given but unreadable may have it.
            let is_given = passed.iter().any(|name| self.unreadable.contains(name));
            let meaning = if is_given {
                Meaning::Uncertain(
                    format!("`{}`, whose definition could not be read", path.text()).into(),
                )
            } else {
                Meaning::Outside(Outside::Unseen(path.text().into()))
            };
            return meaning.into();
        };
        if !matches!(value.meaning, Meaning::Inside(..)) {
            self.trust_unseen(passed);
        }
        value
    }

    fn plain_value(&self, name: &Name) -> Found<Value> {
        let (mut found, mut passed): Found<Value> = (None, Vec::new());
        for layer in self.place.scope.iter().rev() {
            let own = match layer {
                Layer::Local(own, local) if own == name => Meaning::Local(*local).into(),
                Layer::Names(structure) => {
                    let value = structure.values.get(name);
                    passed.extend(structure.doubts(value.is_some()));
                    let Some(value) = value else { continue };
                    value.clone()
                }
                _ => continue,
            };
            let is_settled = !own.is_doubtful;
            found = Some(match found {
                Some(later) => later.hiding(&own),
                None => own,
            });
            if is_settled {
                break;
            }
        }
        (found, passed)
    }

    /// The local variables in scope, or those among them that have one of these names.
    pub(super) fn locals_in_scope(&self, names: Option<&[Name]>) -> Vec<LocalId> {
        let mut locals = Vec::new();
        for layer in &self.place.scope {
            match layer {
                Layer::Local(name, local) if names.is_none_or(|all| all.contains(name)) => {
                    locals.push(*local)
                }
                Layer::Names(structure) if self.place.bindings.is_some() => {
                    add_locals(structure, 0, &mut locals)
                }
                _ => {}
            }
        }
        locals
    }

    pub(super) fn module(&mut self, path: &Path) -> Module {
        self.module_at(&[&path.modules[..], std::slice::from_ref(&path.name)].concat())
    }

    fn module_at(&mut self, names: &[Name]) -> Module {
        let mut module = self.plain_module(&names[0]);
        for name in &names[1..] {
            let structure = self.contents(module);
            module = match structure.modules.get(name) {
                Some((inner, _)) => {
                    self.trust_unseen(structure.includes.clone());
                    inner.clone()
                }
                None if structure.package.is_some() => Module::Structure(structure),
                None if structure
                    .includes
                    .iter()
                    .any(|included| self.unreadable.contains(included)) =>
                {
                    self.uncertain(&names.join("."))
                }
                None => Module::Unseen(names.join(".").into()),
            };
        }
        module
    }

    fn plain_module(&mut self, name: &Name) -> Module {
        let (mut found, mut passed): Found<Module> = (None, Vec::new());
        for layer in self.place.scope.iter().rev() {
            let entry = match layer {
                Layer::Local(..) => None,
                Layer::Names(structure) => {
                    if found.is_none() {
                        passed.extend(structure.doubts(structure.modules.contains_key(name)));
                    }
                    structure.modules.get(name).cloned()
                }
                Layer::Beside(unit) => self
                    .beside(*unit, name)
                    .map(|(entry, is_doubtful)| (Module::File(entry), is_doubtful)),
                Layer::Elsewhere(unit) => {
                    self.elsewhere(*unit, name).map(|file| (Module::File(file), false))
                }
            };
            let Some((module, is_doubtful)) = entry else { continue };
            if found.as_ref().is_some_and(|later| !later.is(&module)) {
                return self.uncertain(name);
            }
            found = Some(module);
            if !is_doubtful {
                break;
            }
        }
        let Some(module) = found else { return Module::Unseen(name.clone()) };
        if let Some(labelled) = self.labelled(name, &module, &passed) {
            return labelled;
        }
        self.trust_unseen(passed);
        module
    }

    /// The candidates for a constructor or a field, latest first.
    pub(super) fn members(
        &mut self,
        path: &Path,
        table: fn(&Structure) -> &Table<Vec<Member>>,
    ) -> Vec<Member> {
        let (latest, passed) =
            self.find(path, |structure| table(structure).get(&path.name).cloned());
        let Some(mut members) = latest.filter(|latest| !latest.is_empty()) else {
            return Vec::new();
        };
        self.trust_unseen(passed);
        for layer in self.place.scope.iter().rev().filter(|_| path.modules.is_empty()) {
            if let Layer::Names(structure) = layer {
                for member in table(structure).get(&path.name).into_iter().flatten() {
                    if !members.contains(member) {
                        members.push(*member);
                    }
                }
            }
        }
        members
    }

    pub(super) fn type_named(&mut self, path: &Path) -> TypeName {
        let assumed = self.place.assumes.len();
        let (found, _) = self.find(path, |structure| structure.types.get(&path.name).copied());
        self.place.assumes.truncate(assumed);
        found.unwrap_or(TypeName::Unseen)
    }

    pub(super) fn signature_named(&mut self, path: &Path) -> Option<Rc<Closure<ModuleType>>> {
        self.find(path, |structure| structure.signatures.get(&path.name).cloned()).0.flatten()
    }
}

/// The variables that a local module's values are.
fn add_locals(structure: &Structure, depth: usize, locals: &mut Vec<LocalId>) {
    for value in structure.values.values() {
        value.meaning.add_locals(locals);
    }
    if let Some(package) = &structure.package {
        package.add_locals(locals);
    }
    for (module, _) in structure.modules.values() {
        if let Module::Structure(inner) = module
            && depth < crate::limits::MODULE_DEPTH
        {
            add_locals(inner, depth + 1, locals);
        }
    }
}
