//! Structures: top-level definitions, submodules, `open` and `include`.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use tree_sitter::Node;

use super::Reader;
use super::parse::{field, has_token, only_part, part_of_kind, parts, parts_of_kind, span};
use super::scope::{Layer, Module, Namespace, Value};
use crate::source::{Parsed, Problem};
use crate::syntax::signature::{self, Signature};
use crate::syntax::tree::{self, Body, Definition, DefinitionId, Expression, Mystery};

/// A top-level pattern with more variables than this is not followed.
const PATTERN_VARIABLES: usize = 8;

impl<'a> Reader<'a, '_> {
    /// What a structure defines.
    pub(super) fn structure(&mut self, node: Node) -> Namespace {
        self.scoped(|reader| {
            let mut all = Namespace::default();
            reader.layers.push(Layer::Own(Box::default()));
            for item in parts(node) {
                reader.assumes.clear();
                let names = reader.item(item, false);
                reader.declare(&names, false);
                all.absorb(&names);
            }
            all
        })
    }

    /// The names that an item defines. A local one is inside an expression.
    pub(super) fn item(&mut self, node: Node, is_local: bool) -> Namespace {
        let mut names = Namespace::default();
        match node.kind() {
            "value_definition" => self.definitions(node, &mut names),
            "external" => self.external(node, is_local, &mut names),
            "type_definition" => names = self.type_definitions(node),
            "exception_definition" => self.unseen_constructors(node, &mut names),
            "open_module" | "include_module" => {
                let module = node
                    .child_by_field_name("module")
                    .map_or(Module::Unseen("_".into()), |it| self.module_expression(it, is_local));
                match (node.kind(), self.exposed(module)) {
                    ("open_module", module) => self.open(module),
                    (_, Module::Known(namespace)) => names = (*namespace).clone(),
                    (_, Module::Unseen(name)) => names.includes.push(name),
                }
            }
            "module_definition" => {
                let bindings: Vec<_> = parts_of_kind(node, "module_binding")
                    .into_iter()
                    .filter_map(|it| Some((self.text(part_of_kind(it, "module_name")?), it)))
                    .collect();
                if has_token(node, "rec") {
                    self.hide_modules(bindings.iter().map(|(name, _)| *name));
                }
                for (name, binding) in bindings {
                    names
                        .modules
                        .insert(name.to_owned(), self.module_binding(name, binding, is_local));
                }
            }
            "module_type_definition" => {
                let listed = node.child_by_field_name("body").and_then(|body| self.listed(body));
                names.signatures.extend(
                    part_of_kind(node, "module_type_name")
                        .map(|name| (self.text(name).to_owned(), listed)),
                );
            }
            _ => {}
        }
        names
    }

    pub(super) fn hide_modules<'n>(&mut self, names: impl Iterator<Item = &'n str>) {
        let modules =
            names.map(|name| (name.to_owned(), Module::Unseen(name.to_owned()))).collect();
        self.declare(&Namespace { modules, ..Namespace::default() }, true);
    }

    fn module_binding(&mut self, name: &str, binding: Node, is_local: bool) -> Module {
        let outer = self.prefix.len();
        self.prefix += &format!("{name}.");
        let module = self.with_parameters(binding, is_local);
        self.prefix.truncate(outer);
        match module {
            Module::Unseen(_) => Module::Unseen(name.to_owned()),
            known => self.constrained(known, binding),
        }
    }

    /// A functor's functions are analysed with its parameters unseen. What it returns is unseen too.
    fn with_parameters(&mut self, node: Node, is_local: bool) -> Module {
        let parameters = parts_of_kind(node, "module_parameter");
        let names: Vec<_> = parameters
            .iter()
            .filter_map(|it| part_of_kind(*it, "module_name"))
            .map(|it| self.text(it))
            .collect();
        let body = self.scoped(|reader| {
            reader.hide_modules(names.into_iter());
            node.child_by_field_name("body").map(|body| reader.module_expression(body, is_local))
        });
        body.filter(|_| parameters.is_empty())
            .unwrap_or(Module::Unseen("a functor's result".into()))
    }

    fn module_expression(&mut self, node: Node, is_local: bool) -> Module {
        let inner = |name: &str| node.child_by_field_name(name).or_else(|| parts(node).pop());
        match (node.kind(), inner("module")) {
            ("module_path", _) => self.module(&self.path(node)),
            // A local structure may use the function's variables, which no top-level definition can.
            ("structure", _) if !is_local => Module::Known(Rc::new(self.structure(node))),
            ("functor", _) => self.with_parameters(node, is_local),
            ("parenthesized_module_expression" | "typed_module_expression", Some(inner)) => {
                let module = self.module_expression(inner, is_local);
                self.constrained(module, node)
            }
            _ => Module::Unseen(
                self.text(node)
                    .split_whitespace()
                    .next()
                    .unwrap_or("")
                    .trim_matches(['(', ')'])
                    .to_owned(),
            ),
        }
    }

    /// Hides what the node's signature, if it has one, does not list.
    fn constrained(&mut self, module: Module, node: Node) -> Module {
        let (Module::Known(namespace), Some(signature)) =
            (&module, node.child_by_field_name("module_type"))
        else {
            return module;
        };
        let mut namespace = (**namespace).clone();
        match self.listed(signature) {
            Some(listed) => {
                namespace.values.retain(|name, _| listed.contains(name));
                namespace.modules.retain(|name, _| listed.contains(name));
                // What is listed but came from an unseen `include` still hides outer names.
                listed.iter().for_each(|name| {
                    _ = namespace.values.entry(name.clone()).or_insert(Value::Unseen)
                });
            }
            None => namespace.is_sealed = true,
        }
        for module in namespace.modules.values_mut() {
            if let Module::Known(inner) = module {
                Rc::make_mut(inner).is_sealed = true;
            }
        }
        Module::Known(Rc::new(namespace))
    }

    /// The values and modules of a signature, if all are in sight.
    fn listed(&mut self, node: Node) -> Option<Rc<FxHashSet<String>>> {
        match node.kind() {
            "module_type_path" => self.listed_in(&self.path(node)),
            "parenthesized_module_type" => self.listed(parts(node).pop()?),
            "signature" => {
                let mut names = FxHashSet::default();
                for item in parts(node) {
                    match item.kind() {
                        "include_module_type" | "item_extension" => return None,
                        "value_specification" | "external" => {
                            names.extend(value_name(item).map(|it| self.name(it).to_owned()))
                        }
                        _ => names.extend(
                            parts(item)
                                .into_iter()
                                .filter_map(|it| part_of_kind(it, "module_name"))
                                .map(|it| self.text(it).to_owned()),
                        ),
                    }
                }
                Some(Rc::new(names))
            }
            _ => None,
        }
    }

    fn add_definition(&mut self, name: &str, node: Node, names: &mut Namespace) -> DefinitionId {
        let (body, reported) =
            (Body::Unsupported(Problem::new(span(node), "")), self.file < self.project.given);
        let definitions = &mut self.project.program.definitions;
        definitions.push(Definition {
            name: format!("{}{name}", self.prefix),
            file: self.file,
            span: span(node),
            body,
            signature: None,
            reported,
            assumes: Vec::new(),
        });
        names.values.insert(name.to_owned(), Value::Global(definitions.len() - 1));
        let id = definitions.len() - 1;
        // A project defines `Raml.tick` so that it compiles. It still means a tick.
        if name == "tick"
            && (self.prefix == "Raml."
                || self.prefix.is_empty()
                    && super::module_name(&self.project.sources[self.file].name) == "Raml")
        {
            self.project.primitives.insert(id, "%size_tick".into());
        }
        id
    }

    fn define(
        &mut self,
        id: DefinitionId,
        node: Node,
        is_function: bool,
        read: impl FnOnce(&mut Self) -> Parsed<Body>,
    ) {
        self.current = self.project.program.definitions[id].name.clone();
        self.assumes.clear();
        let (body, signature) = (self.scoped(read), self.signature(node));
        let definition = &mut self.project.program.definitions[id];
        definition.reported &= body.is_ok() || is_function || signature.is_some();
        (definition.body, definition.signature, definition.assumes) =
            (body.unwrap_or_else(Body::Unsupported), signature, std::mem::take(&mut self.assumes));
    }

    fn definitions(&mut self, node: Node, names: &mut Namespace) {
        let (is_recursive, bindings) = (has_token(node, "rec"), parts_of_kind(node, "let_binding"));
        let mut all = Vec::new();
        for binding in bindings {
            let variables = binding
                .child_by_field_name("pattern")
                .map_or(Vec::new(), |pattern| self.variables(pattern));
            all.extend(variables.iter().map(|name| {
                (self.add_definition(name, binding, names), *name, binding, variables.len())
            }));
        }
        if is_recursive {
            self.declare(names, false);
        }
        for (id, name, binding, count) in all {
            let is_function = super::functions::is_function(binding);
            self.define(id, binding, is_function, |reader| {
                if part_of_kind(node, "attribute_id").is_some() {
                    return Err(Problem::new(
                        span(binding),
                        "a `let%...` extension may rewrite this definition",
                    ));
                } else if is_recursive && !is_function || count > PATTERN_VARIABLES {
                    return Ok(Body::Value(reader.unknown(
                        binding,
                        Mystery::Computed,
                        "a recursive value that is not a function",
                    )));
                }
                let (pattern, value) =
                    (field(binding, "pattern")?, reader.bound_value(binding, None)?);
                if is_plain_name(pattern) {
                    return Ok(Body::Value(value));
                }
                let bindings = vec![(reader.bind_pattern(pattern)?, value)];
                let body = Box::new(reader.reference(&[name], binding));
                Ok(Body::Value(Expression {
                    node: tree::Node::Let(bindings, body),
                    span: span(binding),
                }))
            });
        }
    }

    fn external(&mut self, node: Node, is_local: bool, names: &mut Namespace) {
        let Some(name) = value_name(node).map(|it| self.name(it)) else { return };
        if is_local {
            names.values.insert(name.to_owned(), Value::Unseen);
            return;
        }
        let id = self.add_definition(name, node, names);
        let primitive =
            part_of_kind(node, "string").map_or("", |it| self.text(it).trim_matches('"'));
        let is_declared = self.size_attribute(node).is_some();
        self.define(id, node, true, |reader| {
            if is_declared {
                Ok(Body::Extern)
            } else {
                reader.primitive_value(id, primitive, node).map(Body::Value)
            }
        });
    }

    pub(super) fn size_attribute<'t>(&self, node: Node<'t>) -> Option<Node<'t>> {
        let is_size = |attribute: &Node| {
            part_of_kind(*attribute, "attribute_id")
                .is_some_and(|id| matches!(self.text(id), "size" | "polysize.size"))
        };
        parts_of_kind(node, "item_attribute").into_iter().find(is_size)
    }

    fn signature(&mut self, node: Node) -> Option<Signature> {
        let attribute = self.size_attribute(node)?;
        self.read_signature(attribute)
            .map_err(|problem| self.fatal.get_or_insert(problem).clone())
            .ok()
    }

    fn read_signature(&mut self, attribute: Node) -> Parsed<Signature> {
        let mut content = attribute;
        while !matches!(content.kind(), "string_content" | "quoted_string_content") {
            content = only_part(content).map_err(|_| {
                Problem::new(
                    span(attribute),
                    "`[@@size]` takes a string, such as \"'a list[n] -> 'a list[n]\"",
                )
            })?;
        }
        // A backslash only continues a line or escapes a quote, and a space keeps the places right.
        signature::read_ocaml(
            &self.text(content).replace('\\', " "),
            content.start_byte(),
            &mut |path| self.type_named(path),
        )
    }
}

fn value_name(node: Node<'_>) -> Option<Node<'_>> {
    parts(node).into_iter().find(|part| is_plain_name(*part))
}

pub(super) fn is_plain_name(node: Node) -> bool {
    matches!(node.kind(), "value_name" | "value_pattern" | "parenthesized_operator")
}
