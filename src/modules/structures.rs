//! Structures and module expressions: submodules, `open`, `include`, functors and packages.

use std::rc::Rc;
use std::sync::Arc;

use super::resolver::Resolver;
use super::scope::{Functor, Meaning, Missing, Module, Structure, Value};
use crate::limits;
use crate::source::Span;
use crate::syntax::ocaml::ast::{
    self, Item, ItemKind, ModuleBinding, ModuleBody, ModuleExpression, ModuleParameter, ModuleType,
};
use crate::syntax::tree::{Expression, Name, Node, Unknown};

impl Resolver<'_> {
    /// What a structure defines.
    pub(super) fn structure(&mut self, items: &[Item]) -> Structure {
        self.scoped(|this| {
            let mut all = Structure::default();
            let was_primitive = this.place.is_primitive;
            for item in items {
                // A model that only newer compilers need replaces the older one when one is chosen.
                if this.has_item(item) == Some(true) && this.has_fuel() {
                    let names = this.item(item);
                    all.absorb(&names);
                    this.declare(names);
                }
            }
            this.place.is_primitive = was_primitive;
            all
        })
    }

    /// The names that an item defines.
    pub(super) fn item(&mut self, item: &Item) -> Rc<Structure> {
        let mut names = Structure::default();
        match &item.kind {
            ItemKind::Let(definitions) => return self.definitions(definitions).into(),
            ItemKind::Value { name, of_type, primitive, sizes } => {
                let value = self.external(
                    name,
                    of_type,
                    primitive.as_deref().unwrap_or(""),
                    sizes,
                    item.span,
                );
                names.values.insert(name.clone(), value);
            }
            ItemKind::Types { is_recursive, definitions } => {
                return self.type_definitions(definitions, *is_recursive, &|_| None).into();
            }
            ItemKind::Extension(extended, constructors) => {
                return self.extensions(extended.as_ref(), constructors).into();
            }
            ItemKind::Modules { is_recursive, bindings } => {
                return self.modules(bindings, *is_recursive, item.span).into();
            }
            ItemKind::ModuleType { name, body, .. } => {
                names.signatures.insert(
                    name.clone(),
                    body.as_ref().map(|signature| Rc::new(self.closure(signature))),
                );
            }
            ItemKind::Open(module) => {
                let module = self.module_expression(module);
                self.open(module);
            }
            ItemKind::Include(module) => {
                let module = self.module_expression(module);
                return self.contents(module);
            }
            ItemKind::Generated(name) => names.includes.push(name.clone()),
            ItemKind::Attribute(name) => {
                self.place.is_primitive |= self.is_library() && &**name == "primitives"
            }
            ItemKind::IncludeSignature(_) | ItemKind::Other => {}
        }
        Rc::new(names)
    }

    /// Inside an expression, notes that code which is not followed runs here.
    fn run_unknown(&mut self, description: &str, names: Option<&[Name]>, span: Span) {
        if self.place.bindings.is_some() {
            let value = self.unknown(description, names, span);
            self.bind_value("_", value);
        }
    }

    fn modules(&mut self, bindings: &[ModuleBinding], is_recursive: bool, span: Span) -> Structure {
        let mut names = Structure::default();
        if is_recursive {
            self.run_unknown("a local recursive module", None, span);
            self.declare_uncertain(bindings);
        }
        for ModuleBinding { name, body } in bindings {
            let module = self.below(name, |this| match body {
                ModuleBody::Expression(body) => this.module_expression(body),
                ModuleBody::Declared(_) | ModuleBody::Substituted(_) => {
                    Module::Unseen(name.clone())
                }
            });
            names.absorb(&Structure::of_module(name, module));
        }
        names
    }

    /// Recursive modules do not see into one another.
    pub(super) fn declare_uncertain(&mut self, bindings: &[ModuleBinding]) {
        for binding in bindings {
            let module = self.uncertain(&binding.name);
            self.declare(Structure::of_module(&binding.name, module));
        }
    }

    /// Runs `read` with a submodule's name before the names that it defines.
    pub(super) fn below<T>(&mut self, name: &str, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.place.prefix.len();
        self.place.prefix += &format!("{name}.");
        let result = read(self);
        self.place.prefix.truncate(outer);
        result
    }

    pub(super) fn module_expression(&mut self, expression: &ModuleExpression) -> Module {
        match expression {
            ModuleExpression::Path(path) => self.module(path),
            ModuleExpression::Structure(items) => Module::Structure(Rc::new(self.structure(items))),
            ModuleExpression::Functor(parameter, body) => {
                // Its functions are reported once, for any argument.
                if self.place.is_reported && self.place.bindings.is_none() {
                    self.scoped(|this| {
                        this.bind_parameter(parameter, None);
                        this.module_expression(body);
                    });
                }
                Module::Functor(Rc::new(Functor::Defined(parameter.clone(), self.closure(body))))
            }
            ModuleExpression::Application(both, span) => {
                let [functor, argument] = both.each_ref().map(|side| self.module_expression(side));
                self.apply_functor(functor, argument, *span)
            }
            ModuleExpression::Constrained(inner, signature) => {
                let module = self.module_expression(inner);
                self.seal(signature, Some(module), Missing::Unseen, &[])
            }
            ModuleExpression::Unpacked(value, signature) => {
                self.unpack(value, signature.as_deref())
            }
            ModuleExpression::Generated(name) => Module::Unseen(name.clone()),
        }
    }

    pub(super) fn bind_parameter(&mut self, parameter: &ModuleParameter, argument: Option<Module>) {
        let Some(signature) = &parameter.signature else { return };
        let missing = if argument.is_some() { Missing::Argument } else { Missing::Parameter };
        let outer = std::mem::replace(&mut self.place.prefix, format!("{}.", parameter.name));
        let module = self.seal(signature, argument, missing, &[]);
        self.place.prefix = outer;
        self.declare(Structure::of_module(&parameter.name, module));
    }

    fn apply_functor(&mut self, functor: Module, argument: Module, span: Span) -> Module {
        let name = self.place.prefix.trim_end_matches('.').to_owned();
        let Module::Functor(functor) = self.forced(functor) else {
            return self.hand_over(argument, &name, span);
        };
        match &*functor {
            Functor::Defined(parameter, body) => self.within(body, |this, body| {
                this.bind_parameter(parameter, Some(argument));
                this.module_expression(body)
            }),
            Functor::Sealed { parameter, result, inner, missing } => {
                let inner = match inner {
                    Some(inner) => self.apply_functor(inner.clone(), argument.clone(), span),
                    None => self.hand_over(argument.clone(), &name, span),
                };
                let is_uncertain = matches!(inner, Module::Uncertain(_));
                let inner = Some(inner)
                    .filter(|module| is_uncertain || !matches!(module, Module::Unseen(_)));
                self.within(result, |this, result| {
                    this.bind_parameter(parameter, Some(argument));
                    this.seal(result, inner, *missing, &[])
                })
            }
        }
    }

    /// The result of a functor that is not given. If the argument has given code, that may run in it.
    fn hand_over(&mut self, argument: Module, name: &str, span: Span) -> Module {
        let is_outside = |value: &Value| matches!(value.meaning, Meaning::Outside(_));
        let is_library = |this: &Self, value: &Value| matches!(value.meaning, Meaning::Global(id) if this.sources[this.program.definitions[id].header.file].is_library);
        let values = self.package_values(argument, 0).0;
        if values.iter().all(|(_, value)| is_outside(value) || is_library(self, value)) {
            return Module::Unseen(name.into());
        }
        if self.place.bindings.is_some() {
            let given = values.into_iter().map(|(_, value)| self.use_value(value, span)).collect();
            let node =
                self.out_of_sight(format!("the functor that makes {name}").into(), given, span);
            self.bind_value("_", Expression { node, span });
        }
        self.uncertain(name)
    }

    /// A module's values with their paths, in order, and whether that is all the code in it.
    fn package_values(&mut self, module: Module, depth: usize) -> (Vec<(Vec<Name>, Value)>, bool) {
        let Module::Structure(structure) = self.forced(module) else { return (Vec::new(), false) };
        let mut values: Vec<_> = structure
            .values
            .iter()
            .map(|(name, value)| (vec![name.clone()], value.clone()))
            .collect();
        let mut is_complete = structure.includes.is_empty()
            && structure.models.is_empty()
            && values.iter().all(|member| !member.1.is_doubtful);
        for (name, (inner, _)) in &structure.modules {
            if depth >= limits::MODULE_DEPTH || matches!(inner, Module::File(_)) || !self.has_fuel()
            {
                is_complete = false;
                continue;
            }
            let (inner, is_whole) = self.package_values(inner.clone(), depth + 1);
            is_complete &= is_whole;
            values.extend(
                inner.into_iter().map(|(path, value)| ([vec![name.clone()], path].concat(), value)),
            );
        }
        values.sort_by(|a, b| a.0.cmp(&b.0));
        (values, is_complete)
    }

    /// `(module M : S)`.
    pub(super) fn pack(
        &mut self,
        module: &ModuleExpression,
        signature: Option<&Arc<ModuleType>>,
        span: Span,
    ) -> Node {
        let mut module = self.module_expression(module);
        let is_from_another_file = matches!(module, Module::File(_));
        if let Some(signature) = signature {
            module = self.seal(signature, Some(module), Missing::Unseen, &[]);
        }
        let whole = self.contents(module.clone()).package.clone();
        let (values, is_complete) = self.package_values(module, 0);
        if is_complete && signature.is_some() {
            return Node::Packed(
                values.into_iter().map(|(_, value)| self.use_value(value, span)).collect(),
            );
        }
        let locals = if is_from_another_file {
            Vec::new()
        } else {
            self.locals_in_scope(if is_complete { Some(&[]) } else { None })
        };
        let mut parts: Vec<_> = locals.into_iter().map(|local| self.local(local, span)).collect();
        parts.extend(whole.map(|whole| self.use_value(whole.into(), span)));
        for (_, value) in
            values.into_iter().filter(|member| !matches!(member.1.meaning, Meaning::Global(_)))
        {
            parts.push(self.use_value(value, span));
        }
        Node::Unknown(
            Unknown { description: "a first-class module".into(), runs_code: false },
            parts,
        )
    }

    fn unpack(&mut self, value: &ast::Expression, signature: Option<&ModuleType>) -> Module {
        let span = value.span;
        let whole = self.define_hidden(span, |this| this.expression(value));
        if let Some(module) =
            signature.and_then(|signature| self.unpacked(whole.clone(), signature))
        {
            return module;
        }
        self.unpacked_blindly(whole)
    }

    /// A first-class module whose signature is not in sight. Each member is some part of the package.
    pub(super) fn unpacked_blindly(&mut self, whole: Meaning) -> Module {
        let unknown = self.uncertain("a first-class module");
        let names = Rc::unwrap_or_clone(self.contents(unknown));
        Module::Structure(Rc::new(Structure { package: Some(whole), ..names }))
    }

    /// The module whose values are the parts of a package, if the whole signature is in sight.
    pub(super) fn unpacked(&mut self, whole: Meaning, signature: &ModuleType) -> Option<Module> {
        let mut module = self.seal(signature, None, Missing::Parameter, &[]);
        let (values, is_complete) = self.package_values(module.clone(), 0);
        for (place, (path, _)) in values.iter().enumerate() {
            let value = value_at(&mut module, path)?;
            value.meaning = Meaning::Part(Box::new(whole.clone()), place, values.len());
        }
        is_complete.then_some(module)
    }
}

fn value_at<'m>(module: &'m mut Module, path: &[Name]) -> Option<&'m mut Value> {
    let Module::Structure(structure) = module else { return None };
    match path {
        [name] => Rc::make_mut(structure).values.get_mut(name),
        _ => value_at(&mut Rc::make_mut(structure).modules.get_mut(path.first()?)?.0, &path[1..]),
    }
}
