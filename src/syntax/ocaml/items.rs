//! The items of structures and signatures, and the module language.

use std::sync::Arc;

use tree_sitter::Node;

use super::Reader;
use super::ast::{
    Binding, Constrained, Constraint, Expression, Item, ItemKind, Kind, Let, ModuleBinding,
    ModuleBody, ModuleExpression, ModuleParameter, ModuleType, Path, SizeAttribute, Versions,
};
use super::parse::{field, has_token, part_of_kind, parts, parts_of_kind};

impl<'a> Reader<'a> {
    pub(super) fn items(&self, node: Node) -> Arc<[Item]> {
        let mut items = Vec::new();
        for part in parts(node) {
            match part.kind() {
                "class_definition" => items.extend(self.classes(part)),
                "value_definition" if let Some(extension) = self.extension_of(part) => {
                    let mut item = self.item(part);
                    if let ItemKind::Let(Let { bindings, .. }) = &mut item.kind {
                        let rewritten = |binding: Binding| Binding {
                            value: self.rewritten(binding.value, extension, part),
                            ..binding
                        };
                        *bindings = bindings.drain(..).map(rewritten).collect();
                    }
                    items.push(item);
                }
                _ => items.push(self.item(part)),
            }
        }
        items.into()
    }

    pub(super) fn item(&self, node: Node) -> Item {
        let kind = match node.kind() {
            "value_definition" => ItemKind::Let(self.definitions(node)),
            "external" | "value_specification" => {
                let is_name =
                    |part: &Node| matches!(part.kind(), "value_name" | "parenthesized_operator");
                let primitive =
                    part_of_kind(node, "string").or(part_of_kind(node, "quoted_string"));
                ItemKind::Value {
                    name: self.name(parts(node).into_iter().find(is_name).unwrap_or(node)),
                    of_type: self.type_expression(field(node, "type")),
                    primitive: primitive.map(|string| self.text(string).trim_matches('"').into()),
                    sizes: self.sizes(parts_of_kind(node, "item_attribute")),
                }
            }
            "type_definition" => self.type_definitions(node),
            "exception_definition" => ItemKind::Extension(None, self.constructors(node)),
            "module_definition" => {
                let bindings = parts_of_kind(node, "module_binding").into_iter();
                let bindings = bindings.map(|binding| self.module_binding(binding)).collect();
                ItemKind::Modules { is_recursive: has_token(node, "rec"), bindings }
            }
            "module_type_definition" => ItemKind::ModuleType {
                name: self.name(part_of_kind(node, "module_type_name").unwrap_or(node)),
                body: node.child_by_field_name("body").map(|body| Arc::new(self.module_type(body))),
                is_substitution: has_token(node, ":="),
            },
            "open_module" | "open_module_signature" => {
                ItemKind::Open(self.module_expression(field(node, "module")))
            }
            "include_module" => ItemKind::Include(self.module_expression(field(node, "module"))),
            "include_module_type" => {
                ItemKind::IncludeSignature(self.module_type(field(node, "module_type")))
            }
            "item_extension" | "quoted_item_extension" => {
                ItemKind::Generated(format!("[%%{}]", self.attribute_name(node)).into())
            }
            "floating_attribute" => ItemKind::Attribute(self.attribute_name(node).into()),
            "expression_item" if let Some(&value) = parts(node).first() => {
                let binding = Binding {
                    pattern: self.variable("_".into(), node),
                    annotation: None,
                    value: self.expression(value),
                    sizes: Vec::new(),
                    span: self.span(node),
                };
                ItemKind::Let(Let { is_recursive: false, bindings: vec![binding] })
            }
            _ => ItemKind::Other,
        };
        let versions =
            if self.source.is_library { self.versions(node) } else { Versions::default() };
        Item { kind, span: self.span(node), versions }
    }

    pub(super) fn attribute_name(&self, node: Node) -> &'a str {
        part_of_kind(node, "attribute_id").map_or("", |name| self.text(name))
    }

    pub(super) fn is_size(&self, attribute: Node) -> bool {
        matches!(self.attribute_name(attribute), "size" | "polysize.size")
    }

    fn versions(&self, node: Node) -> Versions {
        let owners = parts(node).into_iter().chain([node]);
        let attributes: Vec<_> =
            owners.flat_map(|owner| parts_of_kind(owner, "item_attribute")).collect();
        let version = |name: &str| {
            let attribute =
                attributes.iter().find(|attribute| self.attribute_name(**attribute) == name)?;
            self.text(part_of_kind(*attribute, "attribute_payload")?).parse().ok()
        };
        Versions { since: version("since"), removed: version("removed") }
    }

    fn sizes(&self, attributes: Vec<Node>) -> Vec<SizeAttribute> {
        let size = |attribute: Node| {
            let mut inner = std::iter::successors(Some(attribute), |outer| parts(*outer).pop());
            let content = inner.find(|part| part.kind().ends_with("string_content"));
            SizeAttribute {
                span: self.span(attribute),
                content: content.map(|string| self.span(string)),
            }
        };
        attributes.into_iter().filter(|attribute| self.is_size(*attribute)).map(size).collect()
    }

    fn definitions(&self, node: Node) -> Let {
        let mut bindings = Vec::new();
        let mut before = Vec::new();
        for child in node.named_children(&mut node.walk()) {
            match child.kind() {
                "attribute" => before.push(child),
                "let_binding" => bindings.push(self.binding(child, std::mem::take(&mut before))),
                _ => {}
            }
        }
        Let { is_recursive: has_token(node, "rec"), bindings }
    }

    /// `attributes` are those that follow its `let` or `and`.
    pub(super) fn binding<'t>(&self, node: Node<'t>, mut attributes: Vec<Node<'t>>) -> Binding {
        let span = self.span(node);
        let written = field(node, "pattern");
        let has_parameters =
            parts(node).iter().any(|part| matches!(part.kind(), "parameter" | "abstract_type"));
        let mut annotation = None;
        let value = match node.child_by_field_name("body") {
            Some(_) if has_parameters => self.function(node),
            Some(body) if node.child_by_field_name("coercion").is_some() => {
                self.annotated(self.expression(body), node)
            }
            Some(body) => {
                annotation =
                    node.child_by_field_name("type").map(|written| self.type_expression(written));
                self.expression(body)
            }
            None => Expression { kind: Kind::Name(self.path(written)), span },
        };
        attributes.extend(parts_of_kind(node, "item_attribute"));
        Binding {
            pattern: self.pattern(written),
            annotation,
            value,
            sizes: self.sizes(attributes),
            span,
        }
    }

    /// Last first, as they are wrapped around a body.
    fn module_parameters(&self, node: Node) -> Vec<Arc<ModuleParameter>> {
        let parameter = |node: Node| ModuleParameter {
            name: part_of_kind(node, "module_name").map_or("_".into(), |name| self.name(name)),
            signature: self.constraining(node),
        };
        let nodes = parts_of_kind(node, "module_parameter");
        nodes.into_iter().rev().map(parameter).map(Arc::new).collect()
    }

    /// The node's `: signature`.
    pub(super) fn constraining(&self, node: Node) -> Option<Arc<ModuleType>> {
        node.child_by_field_name("module_type").map(|written| Arc::new(self.module_type(written)))
    }

    fn module_binding(&self, node: Node) -> ModuleBinding {
        let name = self.name(part_of_kind(node, "module_name").unwrap_or(node));
        let body = match node.child_by_field_name("body") {
            Some(body) if has_token(node, ":=") => ModuleBody::Substituted(self.path(body)),
            Some(_) => ModuleBody::Expression(self.functor(node)),
            None => ModuleBody::Declared(self.functor_type(node, field(node, "module_type"))),
        };
        ModuleBinding { name, body }
    }

    /// The node's body, under its signature and its parameters if it has any.
    fn functor(&self, node: Node) -> ModuleExpression {
        let mut body = self.module_expression(field(node, "body"));
        if let Some(signature) = self.constraining(node) {
            body = ModuleExpression::Constrained(Box::new(body), signature);
        }
        for parameter in self.module_parameters(node) {
            body = ModuleExpression::Functor(parameter, Arc::new(body));
        }
        body
    }

    fn functor_type(&self, node: Node, result: Node) -> ModuleType {
        let mut result = self.module_type(result);
        for parameter in self.module_parameters(node) {
            result = ModuleType::Functor(parameter, Arc::new(result));
        }
        result
    }

    pub(super) fn module_expression(&self, node: Node) -> ModuleExpression {
        let inner = |name: &str| self.module_expression(field(node, name));
        match (node.kind(), parts(node).as_slice()) {
            ("module_path" | "extended_module_path", _) => ModuleExpression::Path(self.path(node)),
            ("structure", _) => ModuleExpression::Structure(self.items(node)),
            ("functor", _) => self.functor(node),
            ("module_application", both) => {
                let unit = ModuleExpression::Structure(Arc::new([]));
                let argument = both.get(1).map_or(unit, |given| self.module_expression(*given));
                let both = Box::new([inner("functor"), argument]);
                ModuleExpression::Application(both, self.span(node))
            }
            ("parenthesized_module_expression", [only]) => self.module_expression(*only),
            ("typed_module_expression", _) if let Some(signature) = self.constraining(node) => {
                ModuleExpression::Constrained(Box::new(inner("module")), signature)
            }
            ("packed_module", _) if node.child_by_field_name("coercion").is_none() => {
                let value = Box::new(self.expression(field(node, "value")));
                ModuleExpression::Unpacked(value, self.constraining(node))
            }
            ("packed_module", _) => {
                ModuleExpression::Unpacked(Box::new(self.other(node, "a coerced module")), None)
            }
            _ => ModuleExpression::Generated(format!("[%{}]", self.attribute_name(node)).into()),
        }
    }

    pub(super) fn module_type(&self, node: Node) -> ModuleType {
        match (node.kind(), parts(node).as_slice()) {
            ("module_type_path", _) => ModuleType::Path(self.path(node)),
            ("signature", _) => ModuleType::Signature(self.items(node)),
            ("parenthesized_module_type", [only]) => self.module_type(*only),
            ("module_type_of", [module]) => ModuleType::Of(self.module_expression(*module)),
            ("module_type_constraint", [base, constraints @ ..]) => ModuleType::With(
                Box::new(self.module_type(*base)),
                constraints.iter().filter_map(|constraint| self.constraint(*constraint)).collect(),
            ),
            ("functor_type", [.., result]) => match node.child_by_field_name("domain") {
                Some(domain) => {
                    let signature = Some(Arc::new(self.module_type(domain)));
                    let parameter = Arc::new(ModuleParameter { name: "_".into(), signature });
                    ModuleType::Functor(parameter, Arc::new(self.module_type(*result)))
                }
                None => self.functor_type(node, *result),
            },
            _ => ModuleType::Generated,
        }
    }

    fn constraint(&self, node: Node) -> Option<Constraint> {
        let name = parts(node).into_iter().find(|part| part.kind().ends_with("_path"))?;
        let equals = match node.kind() {
            "constrain_type" => Constrained::Type(
                self.type_parameters(node, name),
                self.type_expression(field(node, "equation")),
            ),
            "constrain_module" => Constrained::Module(self.path(field(node, "constraint"))),
            "constrain_module_type" => {
                Constrained::ModuleType(Arc::new(self.module_type(field(node, "constraint"))))
            }
            _ => return None,
        };
        let path: Path = self.path(name);
        Some(Constraint { path, equals, removes: has_token(node, ":=") })
    }
}
