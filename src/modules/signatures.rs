//! Signatures: what one lets through of a module, or stands for where there is no module.

use std::rc::Rc;
use std::sync::Arc;

use super::library::MODEL;
use super::resolver::Resolver;
use super::scope::{Closure, Functor, Meaning, Missing, Module, Structure, TypeName, Value};
use crate::limits;
use crate::syntax::ocaml::ast::{
    Constrained, Constraint, Item, ItemKind, ModuleBinding, ModuleBody, ModuleType, Path, Type,
};
use crate::syntax::tree::{Body, External, Name, Outside, Primitive, TypeExpression, TypeId};

/// A `with` constraint whose right side has been resolved.
#[derive(Clone)]
pub(super) struct Equation {
    path: Path,
    equals: Equals,
    removes: bool,
}

#[derive(Clone)]
enum Equals {
    Type(TypeId),
    Module(Module),
    Signature(Rc<Closure<ModuleType>>),
}

/// What a signature's items are matched with.
struct Sealing<'a> {
    given: Rc<Structure>,
    missing: Missing,
    equations: &'a [Equation],
}

impl Sealing<'_> {
    fn equals(&self, name: &str) -> impl Iterator<Item = &Equals> {
        let own = self.equations.iter().filter(move |equation| {
            equation.path.modules.is_empty() && *equation.path.name == *name
        });
        own.map(|equation| &equation.equals)
    }
}

/// The equations about the inside of a submodule.
fn below(equations: &[Equation], module: &Name) -> Vec<Equation> {
    let inside =
        equations.iter().filter(|equation| equation.path.modules.first() == Some(module)).cloned();
    inside
        .map(|mut equation| {
            equation.path.modules.remove(0);
            equation
        })
        .collect()
}

impl Resolver<'_> {
    /// The module that a signature shows. What `given` does not have is `missing`.
    pub(super) fn seal(
        &mut self,
        signature: &ModuleType,
        given: Option<Module>,
        missing: Missing,
        equations: &[Equation],
    ) -> Module {
        match signature {
            ModuleType::Signature(items) => {
                self.scoped(|this| this.seal_items(items, given, missing, equations))
            }
            ModuleType::Path(path) => match self.signature_named(path) {
                Some(closure) => self.within(&closure, |this, signature| {
                    this.seal(signature, given, missing, equations)
                }),
                None => self.doubtful(given, &path.text(), 0),
            },
            ModuleType::Functor(parameter, result) => {
                let parameter = parameter.clone();
                let result = self.closure(result);
                Module::Functor(Rc::new(Functor::Sealed {
                    parameter,
                    result,
                    inner: given,
                    missing,
                }))
            }
            ModuleType::With(base, constraints) => {
                let own: Vec<_> =
                    constraints.iter().map(|constraint| self.equation(constraint)).collect();
                self.seal(base, given, missing, &[equations, &own].concat())
            }
            ModuleType::Of(model) => {
                let outer =
                    (std::mem::take(&mut self.place.is_reported), self.place.bindings.take());
                let model = self.module_expression(model);
                (self.place.is_reported, self.place.bindings) = outer;
                self.like(model, given, missing, equations)
            }
            ModuleType::Generated => self.doubtful(given, "a generated signature", 0),
        }
    }

    fn equation(&mut self, constraint: &Constraint) -> Equation {
        let Constraint { path, equals, removes } = constraint;
        let equals = match equals {
            Constrained::Type(parameters, meaning) => {
                Equals::Type(self.alias(&path.name, parameters, meaning))
            }
            Constrained::Module(other) => Equals::Module(self.module(other)),
            Constrained::ModuleType(other) => Equals::Signature(Rc::new(self.closure(other))),
        };
        Equation { path: path.clone(), equals, removes: *removes }
    }

    /// A module behind a signature that is not in sight, which may hide any of its names.
    fn doubtful(&mut self, given: Option<Module>, name: &str, depth: usize) -> Module {
        let mut structure = match given.map(|module| self.forced(module)) {
            Some(Module::Structure(structure)) if depth < limits::MODULE_DEPTH => {
                Rc::unwrap_or_clone(structure)
            }
            Some(Module::Structure(_) | Module::Functor(_)) => return self.uncertain(name),
            Some(other) => return other,
            None => return Module::Unseen(name.into()),
        };
        for value in structure.values.values_mut() {
            value.is_doubtful = true;
            value.is_plain = true;
        }
        structure
            .constructors
            .values_mut()
            .chain(structure.fields.values_mut())
            .for_each(Vec::clear);
        for (module, is_doubtful) in structure.modules.values_mut() {
            *is_doubtful = true;
            if !matches!(module, Module::File(_)) {
                *module = self.doubtful(Some(module.clone()), name, depth + 1);
            }
        }
        Module::Structure(Rc::new(structure))
    }

    fn sealing<'e>(
        &mut self,
        given: Option<Module>,
        missing: Missing,
        equations: &'e [Equation],
    ) -> Sealing<'e> {
        let given = given.map_or_else(Rc::default, |module| self.contents(module));
        let is_uncertain = given.includes.iter().any(|name| self.unreadable.contains(name));
        Sealing {
            given,
            missing: if is_uncertain { Missing::Uncertain } else { missing },
            equations,
        }
    }

    /// `module type of model`.
    fn like(
        &mut self,
        model: Module,
        given: Option<Module>,
        missing: Missing,
        equations: &[Equation],
    ) -> Module {
        let model = match self.forced(model) {
            Module::Structure(model) if model.includes.is_empty() && self.has_fuel() => model,
            Module::Functor(_) => return given.unwrap_or_else(|| self.uncertain("a functor")),
            _ => return self.doubtful(given, "the type of an unseen module", 0),
        };
        let sealing = self.sealing(given, missing, equations);
        let mut names = Structure::clone(&model);
        for (name, value) in &mut names.values {
            let own = sealing.given.values.get(name).cloned();
            let own = own.unwrap_or_else(|| self.missing_value(name, sealing.missing).into());
            *value = Value {
                is_plain: value.is_plain || own.is_plain,
                is_doubtful: value.is_doubtful,
                ..own
            };
        }
        for (name, of_type) in &mut names.types {
            *of_type = sealing.given.types.get(name).copied().unwrap_or(*of_type);
        }
        for (own, given) in [
            (&mut names.constructors, &sealing.given.constructors),
            (&mut names.fields, &sealing.given.fields),
        ] {
            for (name, members) in own {
                if let Some(given) = given.get(name) {
                    members.clone_from(given);
                }
            }
        }
        for (name, (module, _)) in &mut names.modules {
            let given = sealing.given.modules.get(name).map(|entry| entry.0.clone());
            // An alias stays the module that it names.
            if !matches!(module, Module::File(_))
                || given.as_ref().is_some_and(|module| !matches!(module, Module::File(_)))
            {
                let inner = below(equations, name);
                *module = self
                    .below(name, |this| this.like(module.clone(), given, sealing.missing, &inner));
            }
        }
        remove_substituted(&mut names, equations);
        Module::Structure(Rc::new(names))
    }

    pub(super) fn seal_items(
        &mut self,
        items: &[Item],
        given: Option<Module>,
        missing: Missing,
        equations: &[Equation],
    ) -> Module {
        let sealing = self.sealing(given, missing, equations);
        let mut all = Structure::default();
        for item in items {
            let is_there = self.has_item(item);
            if is_there == Some(false) || !self.has_fuel() {
                continue;
            }
            let mut names = self.seal_item(item, &sealing);
            self.declare(names.clone());
            if is_there.is_none() {
                for value in names.values.values_mut() {
                    value.is_doubtful = true;
                }
                for module in names.modules.values_mut() {
                    module.1 = true;
                }
            }
            if !is_substitution(item) {
                all.absorb(&names);
            }
        }
        remove_substituted(&mut all, equations);
        Module::Structure(Rc::new(all))
    }

    fn seal_item(&mut self, item: &Item, sealing: &Sealing) -> Structure {
        let mut names = Structure::default();
        match &item.kind {
            ItemKind::Value { name, of_type, primitive, .. } => {
                names.values.insert(
                    name.clone(),
                    self.seal_value(item, name, of_type, primitive.as_deref(), sealing),
                );
            }
            ItemKind::Types { is_recursive, definitions } => {
                let existing = |name: &Name| {
                    let stated = sealing.equals(name).find_map(|equals| match equals {
                        Equals::Type(id) => Some((TypeName::Declared(*id), true)),
                        _ => None,
                    });
                    // An applied functor's types are its argument's, and go by their names.
                    let is_open = sealing.missing == Missing::Argument;
                    let given = || Some((*sealing.given.types.get(name)?, is_open));
                    stated.or_else(given).filter(|_| !is_substitution(item))
                };
                return self.type_definitions(definitions, *is_recursive, &existing);
            }
            ItemKind::Extension(extended, constructors) => {
                if sealing.missing == Missing::Library {
                    names = self.extensions(extended.as_ref(), constructors);
                }
                for constructor in constructors {
                    let own = names.constructors.entry(constructor.name.clone()).or_default();
                    if let Some(given) = sealing.given.constructors.get(&constructor.name) {
                        *own = given.iter().copied().take(1).collect();
                    }
                }
            }
            ItemKind::Modules { is_recursive, bindings } => {
                if *is_recursive {
                    self.declare_uncertain(bindings);
                }
                for binding in bindings {
                    let module =
                        self.below(&binding.name, |this| this.seal_module(binding, sealing));
                    names.absorb(&Structure::of_module(&binding.name, module));
                }
            }
            ItemKind::ModuleType { name, body, .. } => {
                let stated = sealing.equals(name).find_map(|equals| match equals {
                    Equals::Signature(closure) => Some(closure.clone()),
                    _ => None,
                });
                let own = body.as_ref().map(|body| Rc::new(self.closure(body)));
                let given = sealing.given.signatures.get(name).cloned().flatten();
                names.signatures.insert(name.clone(), stated.or(own).or(given));
            }
            ItemKind::IncludeSignature(signature) => {
                let given = Some(Module::Structure(sealing.given.clone()));
                // The rest of this signature may still use what a constraint takes out.
                let mut equations = sealing.equations.to_vec();
                for equation in
                    equations.iter_mut().filter(|equation| equation.path.modules.is_empty())
                {
                    equation.removes = false;
                }
                let included = self.seal(signature, given, sealing.missing, &equations);
                names = Rc::unwrap_or_clone(self.contents(included));
                if sealing.given.values.is_empty()
                    && matches!(signature, ModuleType::Path(path) if self.signature_named(path).is_none())
                {
                    names.includes.push("that a signature includes".into());
                }
            }
            ItemKind::Open(_) => _ = self.item(item),
            ItemKind::Generated(name) => {
                let given = Some(Module::Structure(sealing.given.clone()));
                let module = self.doubtful(given, name, 0);
                return Rc::unwrap_or_clone(self.contents(module));
            }
            ItemKind::Let(_) | ItemKind::Include(_) | ItemKind::Attribute(_) | ItemKind::Other => {}
        }
        names
    }

    fn seal_module(&mut self, binding: &ModuleBinding, sealing: &Sealing) -> Module {
        let stated = sealing.equals(&binding.name).find_map(|equals| match equals {
            Equals::Module(module) => Some(module.clone()),
            _ => None,
        });
        let given = sealing.given.modules.get(&binding.name).map(|entry| entry.0.clone());
        let equations = below(sealing.equations, &binding.name);
        match (&binding.body, stated) {
            (ModuleBody::Declared(_), Some(model)) => self.like(model, given, sealing.missing, &[]),
            (ModuleBody::Declared(signature), None) => {
                self.seal(signature, given, sealing.missing, &equations)
            }
            (ModuleBody::Expression(alias), _) => self.module_expression(alias),
            (ModuleBody::Substituted(path), _) => self.module(path),
        }
    }

    /// The name that another file would call a value here by.
    fn full_name(&self, name: &str) -> String {
        let unit = self.place.unit.as_ref().map_or(String::new(), |unit| format!("{unit}."));
        format!("{unit}{}{name}", self.place.prefix)
    }

    fn missing_value(&self, name: &str, missing: Missing) -> Meaning {
        match missing {
            Missing::Parameter => Meaning::Outside(Outside::Parameter),
            Missing::Unseen | Missing::Argument => {
                Meaning::Outside(Outside::Unseen(self.full_name(name).into()))
            }
            Missing::Library => Meaning::Outside(Outside::Library(self.full_name(name).into())),
            Missing::Uncertain => Meaning::Uncertain(
                format!("`{}{name}`, whose definition is not in sight", self.place.prefix).into(),
            ),
        }
    }

    fn seal_value(
        &mut self,
        item: &Item,
        name: &Name,
        written: &Type,
        primitive: Option<&str>,
        sealing: &Sealing,
    ) -> Value {
        let of_type = self.type_expression(written);
        let is_library = sealing.missing == Missing::Library;
        let mut value = match (sealing.given.values.get(name), primitive) {
            (Some(given), _) => given.clone(),
            (None, _) if let Some(whole) = &sealing.given.package => {
                Meaning::Inside(Box::new(whole.clone()), name.clone()).into()
            }
            (None, Some(primitive)) if sealing.missing != Missing::Parameter => {
                let name = self.full_name(name);
                self.external(&name, written, primitive, &[], item.span)
            }
            (None, _) if is_library && let Some(any) = sealing.given.values.get("unmodelled") => {
                any.clone()
            }
            (None, _) if is_library && self.is_scalar(name, &of_type) => {
                let scalar =
                    External::Operation(Primitive::Scalar(self.full_name(name).into(), true));
                Meaning::Global(self.add_definition(
                    name,
                    item.span,
                    Body::Primitive(scalar, of_type.clone()),
                ))
                .into()
            }
            (None, _) => self.missing_value(name, sealing.missing).into(),
        };
        if let Meaning::Global(id) = value.meaning
            && is_library
            && primitive.is_none()
            && matches!(self.program.definitions[id].body, Body::Value(_))
        {
            // A functor's model goes by the name of the library's module, not the user's.
            let own = format!("{}.{name}", self.sources[self.place.file].name);
            value.assumes = Some(format!("{MODEL}`{}`", own.trim_start_matches("Stdlib.")).into());
        }
        let is_plain = value.is_plain || primitive.is_none();
        Value { ascribed: Some(Arc::new(of_type)), is_plain, is_doubtful: false, ..value }
    }

    /// Whether a library function without a model only computes on numbers, in constant time.
    fn is_scalar(&self, name: &str, of_type: &TypeExpression) -> bool {
        super::library::has_only_arithmetic(&self.sources[self.place.file].name, name)
            && !self.mentions_sized_type(of_type)
    }
}

fn is_substitution(item: &Item) -> bool {
    match &item.kind {
        ItemKind::Types { definitions, .. } => {
            definitions.iter().any(|definition| definition.is_substitution)
        }
        ItemKind::Modules { bindings, .. } => {
            bindings.iter().any(|binding| matches!(binding.body, ModuleBody::Substituted(_)))
        }
        ItemKind::ModuleType { is_substitution, .. } => *is_substitution,
        _ => false,
    }
}

fn remove_substituted(names: &mut Structure, equations: &[Equation]) {
    for Equation { path, equals, .. } in
        equations.iter().filter(|equation| equation.removes && equation.path.modules.is_empty())
    {
        match equals {
            Equals::Type(_) => _ = names.types.remove(&path.name),
            Equals::Module(_) => _ = names.modules.remove(&path.name),
            Equals::Signature(_) => _ = names.signatures.remove(&path.name),
        }
    }
}
