//! Names and modules: what each name means at a place, after `open`, `include` and shadowing.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tree_sitter::Node;

use super::Reader;
use super::parse::parts;
use crate::syntax::tree::{BUILT_IN_TYPES, DefinitionId, LocalId, Member, TypeId};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Value {
    Local(LocalId),
    Global(DefinitionId),
    Unseen,
}

#[derive(Clone)]
pub(super) enum Module {
    Known(Rc<Namespace>),
    Unseen(String),
}

#[derive(Clone, Default)]
pub(super) struct Namespace {
    pub values: FxHashMap<String, Value>,
    /// Latest first. An empty list is an exception's or an unseen type's constructor.
    pub constructors: FxHashMap<String, Vec<Member>>,
    pub fields: FxHashMap<String, Vec<TypeId>>,
    /// `None` for a type that cannot be seen.
    pub types: FxHashMap<String, Option<TypeId>>,
    pub modules: FxHashMap<String, Module>,
    /// The values and modules that each signature lists, where all are known.
    pub signatures: FxHashMap<String, Option<Rc<FxHashSet<String>>>>,
    /// The unseen modules that it includes, which may have redefined anything before them.
    pub includes: Vec<String>,
    /// An unseen signature may hide some of these names.
    pub is_sealed: bool,
    /// It is `Stdlib`, or includes it, so the standard library's modules are its submodules.
    pub is_standard: bool,
}

pub(super) enum Layer {
    Local(String, LocalId),
    Own(Box<Namespace>),
    Opened(Rc<Namespace>),
    Unseen(String),
}

impl Layer {
    fn namespace(&self) -> Option<&Namespace> {
        match self {
            Self::Own(namespace) => Some(namespace),
            Self::Opened(namespace) => Some(namespace),
            Self::Local(..) | Self::Unseen(_) => None,
        }
    }
}

impl Namespace {
    pub fn absorb(&mut self, later: &Self) {
        self.is_standard |= later.is_standard;
        self.values.extend(later.values.clone());
        self.types.extend(later.types.clone());
        self.modules.extend(later.modules.clone());
        self.signatures.extend(later.signatures.clone());
        self.includes.extend(later.includes.clone());
        for (name, members) in &later.constructors {
            let known = self.constructors.entry(name.clone()).or_default();
            *known =
                if members.is_empty() { Vec::new() } else { [members.as_slice(), known].concat() };
        }
        for (name, owners) in &later.fields {
            self.fields.entry(name.clone()).or_default().splice(..0, owners.iter().copied());
        }
    }
}

impl<'a> Reader<'a, '_> {
    pub(super) fn text(&self, node: Node) -> &'a str {
        self.text.get(node.byte_range()).unwrap_or("")
    }

    /// A name, or an operator without its brackets.
    pub(super) fn name(&self, node: Node) -> &'a str {
        let inner = if node.kind() == "parenthesized_operator" { parts(node).pop() } else { None };
        self.text(inner.unwrap_or(node))
    }

    /// The parts of a dotted name.
    pub(super) fn path(&self, node: Node) -> Vec<&'a str> {
        if node.kind().ends_with("_path") && !self.text(node).ends_with(')')
            || node.kind() == "value_path"
        {
            return parts(node).into_iter().flat_map(|part| self.path(part)).collect();
        }
        vec![self.name(node)]
    }

    pub(super) fn trust(&mut self, text: String) {
        self.assumes.extend((!self.assumes.contains(&text)).then_some(text));
    }

    fn trust_unseen(&mut self, modules: Vec<String>) {
        modules.into_iter().for_each(|module| {
            self.trust(format!("the unseen module {module} redefines no name that is used here"))
        });
    }

    /// Runs `read` and then forgets the names that it brought into scope.
    pub(super) fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.layers.len();
        let result = read(self);
        self.layers.truncate(outer);
        result
    }

    /// Brings new names into scope.
    pub(super) fn declare(&mut self, names: &Namespace, is_local: bool) {
        self.layers.extend(names.includes.iter().cloned().map(Layer::Unseen));
        match self.layers.last_mut() {
            Some(Layer::Own(own)) if !is_local => {
                own.absorb(&Namespace { includes: Vec::new(), ..names.clone() })
            }
            _ => self.layers.push(Layer::Own(Box::new(names.clone()))),
        }
    }

    pub(super) fn open(&mut self, module: Module) {
        let layer = match self.exposed(module) {
            Module::Known(namespace) => Layer::Opened(namespace),
            Module::Unseen(name) => Layer::Unseen(name),
        };
        self.layers.push(layer);
    }

    /// A sealed module's name that is also in scope could mean either, so it means neither.
    pub(super) fn exposed(&mut self, module: Module) -> Module {
        let Module::Known(namespace) = &module else { return module };
        if !namespace.is_sealed {
            return module;
        }
        let mut exposed = Namespace { is_sealed: false, ..(**namespace).clone() };
        let in_scope = |has: &dyn Fn(&Namespace) -> bool| {
            self.layers.iter().filter_map(Layer::namespace).any(has)
        };
        for (name, value) in &mut exposed.values {
            if in_scope(&|outer| outer.values.get(name).is_some_and(|other| other != value))
                || self.layers.iter().any(|it| matches!(it, Layer::Local(own, _) if own == name))
            {
                *value = Value::Unseen;
            }
        }
        for (name, module) in &mut exposed.modules {
            if in_scope(&|outer| outer.modules.contains_key(name))
                || self.project.files.contains_key(name)
                || super::MODELS.iter().any(|it| it.0 == name)
            {
                *module = Module::Unseen(name.clone());
            }
        }
        Module::Known(Rc::new(exposed))
    }

    /// Looks a dotted name up. With the answer come the unseen modules that might have hidden it.
    fn find<T>(
        &mut self,
        path: &[&str],
        get: impl Fn(&Namespace, &str) -> Option<T>,
    ) -> (Option<T>, Vec<String>) {
        let Some((name, modules)) = path.split_last() else { return (None, Vec::new()) };
        if !modules.is_empty() {
            let Module::Known(namespace) = self.module(modules) else { return (None, Vec::new()) };
            return (get(&namespace, name), namespace.includes.clone());
        }
        let mut passed = Vec::new();
        for layer in self.layers.iter().rev() {
            match layer {
                Layer::Unseen(module) => passed.push(module.clone()),
                Layer::Opened(namespace) => passed.extend(namespace.includes.iter().cloned()),
                _ => {}
            }
            if let Some(found) = layer.namespace().and_then(|namespace| get(namespace, name)) {
                return (Some(found), passed);
            }
        }
        (None, passed)
    }

    pub(super) fn value(&mut self, path: &[&str]) -> Value {
        if let [name] = path {
            let binds = |layer: &Layer| {
                matches!(layer, Layer::Local(own, _) if own == name)
                    || layer.namespace().is_some_and(|it| it.values.contains_key(*name))
            };
            if let Some(place) = self.layers.iter().rposition(binds)
                && let Layer::Local(_, local) = self.layers[place]
            {
                let hiding = self.layers[place..].iter().filter_map(|layer| {
                    if let Layer::Unseen(module) = layer { Some(module.clone()) } else { None }
                });
                self.trust_unseen(hiding.collect());
                return Value::Local(local);
            }
        }
        let (found, passed) =
            self.find(path, |namespace, name| namespace.values.get(name).copied());
        let Some(Value::Global(id)) = found else { return Value::Unseen };
        self.trust_unseen(passed);
        let definition = &self.project.program.definitions[id];
        let is_model =
            definition.file >= self.project.given && !self.project.primitives.contains_key(&id);
        if is_model && self.file < self.project.given {
            self.trust(format!("the model of the library function `{}`", definition.name));
        }
        Value::Global(id)
    }

    pub(super) fn module(&mut self, path: &[&str]) -> Module {
        let (found, passed) =
            self.find(path, |namespace, name| namespace.modules.get(name).cloned());
        let module = match (found, path) {
            (Some(module), _) => module,
            (None, [name]) => self.project.module(name, self.file),
            (None, [outer @ .., name]) if self.is_standard_library(outer) => self
                .project
                .model(name)
                .map_or_else(|| Module::Unseen(path.join(".")), Module::Known),
            _ => Module::Unseen(path.join(".")),
        };
        if matches!(module, Module::Known(_)) {
            self.trust_unseen(passed);
        }
        module
    }

    fn is_standard_library(&mut self, path: &[&str]) -> bool {
        path.len() <= 4
            && matches!(self.module(path), Module::Known(namespace) if namespace.is_standard)
    }

    /// `None` if no type in sight has it.
    pub(super) fn constructor(&mut self, path: &[&str]) -> Option<Vec<Member>> {
        let mut latest =
            self.find(path, |namespace, name| namespace.constructors.get(name).cloned()).0?;
        if let ([name], false) = (path, latest.is_empty()) {
            latest.extend(
                self.layers
                    .iter()
                    .rev()
                    .filter_map(|layer| layer.namespace()?.constructors.get(*name))
                    .flatten(),
            );
        }
        Some(latest)
    }

    pub(super) fn owners(&mut self, path: &[&str]) -> Vec<TypeId> {
        match path {
            [name] => self
                .layers
                .iter()
                .rev()
                .filter_map(|layer| layer.namespace()?.fields.get(*name))
                .flatten()
                .copied()
                .collect(),
            _ => self
                .find(path, |namespace, name| namespace.fields.get(name).cloned())
                .0
                .unwrap_or_default(),
        }
    }

    pub(super) fn type_named(&mut self, path: &[&str]) -> Option<TypeId> {
        let assumed = self.assumes.len();
        let found = self.find(path, |namespace, name| namespace.types.get(name).copied()).0;
        self.assumes.truncate(assumed);
        found.unwrap_or_else(|| BUILT_IN_TYPES.iter().position(|name| path == [*name]))
    }

    pub(super) fn listed_in(&mut self, path: &[&str]) -> Option<Rc<FxHashSet<String>>> {
        self.find(path, |namespace, name| namespace.signatures.get(name).cloned()).0.flatten()
    }
}
