//! `let` and `external`: definitions at the top, and bindings inside an expression.

use std::sync::Arc;

use super::externals::external;
use super::resolver::Resolver;
use super::scope::{Meaning, Structure, TypeName, Value};
use crate::measure::Measure;
use crate::source::{Parsed, Problem, Span};
use crate::syntax::ocaml::ast::{self, Let, Path, SizeAttribute, Type};
use crate::syntax::signature;
use crate::syntax::tree::Signature;
use crate::syntax::tree::{
    self, Binding, Body, Constant, Definition, DefinitionId, Expression, External, Header, LocalId,
    Name, Node, Outside, Pattern, Primitive, TypeExpression, Unknown, original,
};

impl Resolver<'_> {
    pub(super) fn add_definition(&mut self, name: &str, span: Span, body: Body) -> DefinitionId {
        let unit =
            self.place.unit.as_ref().filter(|_| self.is_library() && self.place.prefix.is_empty());
        let prefix = unit.map_or(self.place.prefix.clone(), |unit| format!("{unit}."));
        let reported = self.place.is_reported && self.place.bindings.is_none() && name != "_";
        let header = Header {
            name: prefix + name,
            file: self.place.file,
            span,
            reported,
            is_library: self.is_library(),
            ..Header::default()
        };
        self.program.definitions.push(Definition { header, body });
        self.program.definitions.len() - 1
    }

    /// Reads the body of a top-level definition.
    fn define(&mut self, id: DefinitionId, read: impl FnOnce(&mut Self) -> Parsed<Expression>) {
        self.place.current.clone_from(&self.program.definitions[id].header.name);
        self.place.assumes.clear();
        self.place.has_doubtful_names = false;
        self.place.bindings = Some(Vec::new());
        let body = self.scoped(read).map_or_else(Body::Unsupported, Body::Value);
        self.place.bindings = None;
        let definition = &mut self.program.definitions[id];
        definition.body = body;
        definition.header.assumes = std::mem::take(&mut self.place.assumes);
        definition.header.has_doubtful_names = self.place.has_doubtful_names;
    }

    /// Gives a value a name that no source has.
    pub(super) fn define_hidden(
        &mut self,
        span: Span,
        read: impl FnOnce(&mut Self) -> Parsed<Expression>,
    ) -> Meaning {
        if self.place.bindings.is_some() {
            let value =
                read(self).unwrap_or_else(|problem| self.unknown(&problem.message, None, span));
            return self.bind_value("_", value);
        }
        let id = self.add_definition("_", span, Body::Extern);
        self.define(id, read);
        Meaning::Global(id)
    }

    /// Binds a value that is resolved already, inside an expression or at the top.
    pub(super) fn bind_value(&mut self, name: &str, value: Expression) -> Meaning {
        let local = self.program.local();
        let span = value.span;
        match &mut self.place.bindings {
            Some(bindings) => {
                bindings.push(Binding::Values(vec![(Pattern::name(local, span), value)]))
            }
            None => return Meaning::Global(self.add_definition(name, span, Body::Value(value))),
        }
        Meaning::Local(local)
    }

    pub(super) fn definitions(&mut self, definitions: &Let) -> Structure {
        let mut names = Structure::default();
        if self.place.bindings.is_none() {
            self.global_definitions(definitions, &mut names);
            return names;
        }
        let bound =
            self.scoped(|this| this.local_definitions(definitions)).unwrap_or_else(|problem| {
                let value = self.unknown(&problem.message, None, problem.span);
                self.bind_value("_", value);
                let mut variables = Vec::new();
                for binding in &definitions.bindings {
                    binding.pattern.add_variables(&mut variables);
                }
                for name in variables {
                    names
                        .values
                        .insert(name, Meaning::Uncertain(problem.message.as_str().into()).into());
                }
                Vec::new()
            });
        names
            .values
            .extend(bound.into_iter().map(|(name, local)| (name, Meaning::Local(local).into())));
        names
    }

    fn global_definitions(&mut self, definitions: &Let, names: &mut Structure) {
        let mut all = Vec::new();
        for binding in &definitions.bindings {
            let mut variables = Vec::new();
            binding.pattern.add_variables(&mut variables);
            let ids: Vec<_> = variables
                .iter()
                .map(|name| self.add_definition(name, binding.span, Body::Extern))
                .collect();
            names.values.extend(
                variables.iter().cloned().zip(ids.iter().map(|&id| Meaning::Global(id).into())),
            );
            all.push((binding, variables, ids));
        }
        if definitions.is_recursive {
            self.declare(names.clone());
        }
        for (binding, variables, ids) in all {
            let read = |this: &mut Self| {
                let value = this.bound_value(binding, None)?;
                Ok(if definitions.is_recursive && !binding.value.is_function() {
                    this.cyclic(value)
                } else {
                    value
                })
            };
            if let (Some(name), &[id]) = (binding.pattern.as_name(), &ids[..]) {
                self.define(id, read);
                self.attach_signatures(id, &binding.sizes);
                let header = &mut self.program.definitions[id].header;
                let is_declared = header.signature.is_some();
                let is_raml = header.name.ends_with("Raml.tick")
                    || header.name == "tick" && self.place.unit.as_deref() == Some("Raml");
                let definition = &mut self.program.definitions[id];
                definition.header.reported &= is_declared
                    || binding.value.is_function()
                    || matches!(definition.body, Body::Value(_));
                // A project defines `Raml.tick` so that it compiles. It still means a tick.
                if is_raml {
                    let tick = self.runtime().values.get("tick").cloned();
                    names.values.extend(tick.map(|tick| (name.clone(), tick)));
                }
            } else if ids.is_empty() {
                let id = self.add_definition("()", binding.span, Body::Extern);
                self.program.definitions[id].header.is_effect = true;
                self.define(id, |this| {
                    let value = read(this)?;
                    let bindings =
                        vec![Binding::Values(vec![(this.bind_pattern(&binding.pattern)?, value)])];
                    let unit = Box::new(this.constant(Constant::Unit, binding.span));
                    Ok(Expression { node: Node::Let(bindings, unit), span: binding.span })
                });
            } else {
                let name = format!("({})", variables.join(", "));
                let id = self.add_definition(&name, binding.span, Body::Extern);
                self.define(id, read);
                let whole = Meaning::Global(id);
                for (name, id) in variables.iter().zip(ids) {
                    self.define(id, |this| {
                        let value = this.use_value(whole.clone().into(), binding.span);
                        let bindings = vec![Binding::Values(vec![(
                            this.bind_pattern(&binding.pattern)?,
                            value,
                        )])];
                        let body = Box::new(this.reference(&Path::plain(name), binding.span));
                        Ok(Expression { node: Node::Let(bindings, body), span: binding.span })
                    });
                }
            }
        }
    }

    /// The right side of a binding. `name` is that of a local one.
    pub(super) fn bound_value(
        &mut self,
        binding: &ast::Binding,
        name: Option<&str>,
    ) -> Parsed<Expression> {
        self.scoped(|this| {
            let mut annotations: Vec<_> =
                binding.annotation.iter().map(|written| this.annotation(written)).collect();
            if let ast::PatternKind::Annotated(_, written) = &binding.pattern.kind {
                annotations.push(this.type_expression(written));
            }
            let mut value = match binding.value.is_function() {
                true => this.function(&binding.value, name, binding.span)?,
                false => this.expression(&binding.value)?,
            };
            for written in annotations {
                value = Expression {
                    span: value.span,
                    node: Node::Annotated(Box::new(value), written),
                };
            }
            Ok(value)
        })
    }

    /// Adds the bindings of a local `let`, brings its variables into scope, and gives them.
    pub(super) fn local_definitions(&mut self, definitions: &Let) -> Parsed<Vec<(Name, LocalId)>> {
        let first = self.place.scope.len();
        let name_of =
            |binding: &ast::Binding| binding.pattern.as_name().cloned().unwrap_or("fun".into());
        let mut made = Vec::new();
        if definitions.is_recursive {
            let locals: Vec<_> = definitions
                .bindings
                .iter()
                .map(|binding| self.declare_local(name_of(binding)))
                .collect();
            let mut functions = Vec::new();
            let mut after = Vec::new();
            for (binding, local) in definitions.bindings.iter().zip(locals) {
                let value = self.bound_value(binding, Some(&name_of(binding)))?;
                if binding.value.is_function() {
                    functions.push((local, value));
                    continue;
                }
                let nothing = Expression { node: Node::Tuple(Vec::new()), span: binding.span };
                made.push(Binding::Values(vec![(
                    Pattern::name(local, binding.span),
                    self.cyclic(nothing),
                )]));
                after.push(Binding::Values(vec![(Pattern::any(binding.span), self.cyclic(value))]));
            }
            made.push(Binding::Functions(functions));
            made.append(&mut after);
        } else {
            let mut values = Vec::new();
            for binding in &definitions.bindings {
                values.push(self.bound_value(binding, Some(&name_of(binding)))?);
            }
            let mut pairs = Vec::new();
            for (binding, value) in definitions.bindings.iter().zip(values) {
                pairs.push((self.bind_pattern(&binding.pattern)?, value));
            }
            made.push(Binding::Values(pairs));
        }
        self.place.bindings.get_or_insert_default().append(&mut made);
        Ok(self.locals_since(first))
    }

    pub(super) fn external(
        &mut self,
        name: &str,
        written: &Type,
        primitive: &str,
        sizes: &[SizeAttribute],
        span: Span,
    ) -> Value {
        let of_type = self.type_expression(written);
        let inner = |node| {
            let node = Node::Ascribed(
                Box::new(Expression { node, span }),
                Arc::new(of_type.clone()),
                false,
            );
            Body::Value(Expression { node, span })
        };
        let body = match external(primitive, &of_type, &self.program.types) {
            _ if !sizes.is_empty() => Body::Extern,
            Some(known) => Body::Primitive(known, of_type.clone()),
            None if let Some(own) = primitive.strip_prefix("%size_unseen ") => {
                inner(Node::Outside(Outside::Unseen(own.into())))
            }
            None if let Some(Meaning::Global(id)) = self.modelled(primitive) => {
                inner(Node::Global(id, self.program.site()))
            }
            None if super::externals::is_arithmetic(primitive) => {
                let scalar =
                    Primitive::Scalar(primitive.into(), super::externals::may_raise(primitive));
                Body::Primitive(External::Operation(scalar), of_type.clone())
            }
            None if primitive.starts_with("caml_") || primitive.starts_with('%') => {
                inner(Node::Outside(Outside::Library(name.into())))
            }
            None => inner(Node::Outside(Outside::Unseen(name.into()))),
        };
        let id = self.add_definition(name, span, body);
        self.attach_signatures(id, sizes);
        Meaning::Global(id).into()
    }

    /// The library's code for a primitive of the runtime.
    fn modelled(&mut self, primitive: &str) -> Option<Meaning> {
        let name = primitive.strip_prefix('%').map_or(primitive.to_owned(), |builtin| {
            format!("caml_{}", builtin.trim_start_matches("caml_"))
        });
        let is_runtime = self.sources[self.place.file].name == super::library::RUNTIME;
        if is_runtime || !name.starts_with("caml_") {
            return None;
        }
        Some(self.runtime().values.get(name.as_str())?.meaning.clone())
    }

    fn attach_signatures(&mut self, id: DefinitionId, attributes: &[SizeAttribute]) {
        let Some(first) = attributes.first() else { return };
        let file = self.place.file;
        let is_reported = self.program.definitions[id].header.reported;
        if is_reported {
            self.checked.extend(attributes.iter().map(|attribute| (file, attribute.span)));
        } else if !matches!(self.program.definitions[id].body, Body::Extern) {
            return;
        }
        let signature = self.read_signature(first).map_err(|problem| self.refuse(file, problem));
        let header = &mut self.program.definitions[id].header;
        header.signature = signature.ok().map(Arc::new);
        let message = "a function has one `[@@size]`; join this one with the first";
        header.unchecked = attributes.get(1).map(|second| Problem::new(second.span, message));
    }

    fn read_signature(&mut self, attribute: &SizeAttribute) -> Parsed<Signature> {
        let message = "`[@@size]` takes a string, such as \"'a list[n] -> 'a list[n]\"";
        let content = attribute.content.ok_or_else(|| Problem::new(attribute.span, message))?;
        // A backslash only continues a line or escapes a quote, and a space keeps the places right.
        let text =
            self.sources[self.place.file].text[content.start..content.end].replace('\\', " ");
        signature::read_ocaml(&text, content.start, &mut |names| {
            let (name, modules) = names.split_last()?;
            let path = Path {
                modules: modules.iter().map(|&module| module.into()).collect(),
                name: (*name).into(),
            };
            let TypeName::Declared(id) = self.type_named(&path) else { return None };
            Some((id, self.plain_measure(id)))
        })
    }

    /// What `t[n]` says of a type.
    fn plain_measure(&self, id: tree::TypeId) -> Measure {
        match original(&self.program.types, id) {
            tree::INT => Measure::Value,
            tree::LIST | tree::ARRAY | tree::STRING | tree::BYTES | tree::FLOAT_ARRAY => {
                Measure::Length
            }
            own => match self.program.types[own].measured_fields() {
                [only]
                    if only.mutable
                        && !matches!(only.of_type, TypeExpression::Named(tree::INT, ..)) =>
                {
                    Measure::Length
                }
                [only] if only.mutable => Measure::Value,
                _ => Measure::Nodes,
            },
        }
    }

    /// A recursive value that is not a function may be a cycle, which has no size.
    fn cyclic(&mut self, value: Expression) -> Expression {
        self.program.has_cycles = true;
        let unknown = Unknown {
            description: "a recursive value that is not a function".into(),
            runs_code: false,
        };
        Expression { span: value.span, node: Node::Unknown(unknown, vec![value]) }
    }
}
