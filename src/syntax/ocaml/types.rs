//! Type expressions and type definitions.

use tree_sitter::Node;

use super::Reader;
use super::ast::{
    Argument, ConstructorDefinition, FieldDefinition, ItemKind, Representation, Type,
    TypeDefinition,
};
use super::parse::{field, has_token, part_of_kind, parts, parts_of_kind};
use crate::syntax::tree::{Label, Name};

impl Reader<'_> {
    /// The names in the node's `(type a b)`.
    pub(super) fn abstract_types(&self, node: Node) -> Vec<Name> {
        let names = parts_of_kind(node, "abstract_type").into_iter().flat_map(parts);
        names.map(|name| self.name(name)).collect()
    }

    fn type_expressions(&self, nodes: &[Node]) -> Vec<Type> {
        nodes.iter().map(|node| self.type_expression(*node)).collect()
    }

    pub(super) fn type_expression(&self, node: Node) -> Type {
        let inner = parts(node);
        let other =
            || Type::Other(self.text(node).split_whitespace().collect::<Vec<_>>().join(" ").into());
        match (node.kind(), inner.as_slice()) {
            ("type_variable" | "any_type", _) => Type::Variable(self.name(node)),
            ("parenthesized_type", [only]) => self.type_expression(*only),
            ("polymorphic_type", [variables @ .., body]) => {
                let mut names = self.abstract_types(node);
                let plain = variables.iter().filter(|variable| variable.kind() == "type_variable");
                names.extend(plain.map(|variable| self.name(*variable)));
                Type::Polymorphic(names, Box::new(self.type_expression(*body)))
            }
            ("tuple_type", _) => Type::Tuple(self.type_expressions(&inner)),
            ("function_type", [domain, codomain]) => {
                let (label, parameter) = match part_of_kind(*domain, "label_name") {
                    Some(name) if has_token(*domain, "?") => {
                        (Label::Optional(self.name(name)), field(*domain, "type"))
                    }
                    Some(name) => (Label::Named(self.name(name)), field(*domain, "type")),
                    None => (Label::None, *domain),
                };
                let sides = [parameter, *codomain].map(|side| self.type_expression(side));
                Type::Arrow(label, Box::new(sides))
            }
            ("type_constructor_path", _) => Type::Named(self.path(node), Vec::new()),
            ("constructed_type", [arguments @ .., name]) => {
                Type::Named(self.path(*name), self.type_expressions(arguments))
            }
            ("package_type", _) => Type::Package,
            ("polymorphic_variant_type", tags) if has_token(node, "[") => {
                let tag = |node: &Node| match (node.kind(), parts(*node).as_slice()) {
                    ("tag_specification", [name]) => Some((self.name(*name), None)),
                    ("tag_specification", [name, argument]) => {
                        Some((self.name(*name), Some(self.type_expression(*argument))))
                    }
                    _ => None,
                };
                tags.iter().map(tag).collect::<Option<_>>().map_or_else(other, Type::Tags)
            }
            _ => other(),
        }
    }

    pub(super) fn type_definitions(&self, node: Node) -> ItemKind {
        let bindings = parts_of_kind(node, "type_binding");
        if let [binding] = bindings[..]
            && has_token(binding, "+=")
        {
            let extended = self.path(field(binding, "name"));
            return ItemKind::Extension(Some(extended), self.constructors(field(binding, "body")));
        }
        let mut definitions: Vec<_> =
            bindings.iter().map(|binding| self.type_definition(*binding)).collect();
        // One attribute serves the whole group.
        let derivers: Vec<_> =
            definitions.iter().flat_map(|definition| definition.derivers.clone()).collect();
        for definition in &mut definitions {
            definition.derivers.clone_from(&derivers);
        }
        let is_substitution = definitions.iter().any(|definition| definition.is_substitution);
        let is_recursive = !has_token(node, "nonrec") && !is_substitution;
        ItemKind::Types { is_recursive, definitions }
    }

    pub(super) fn type_parameters(&self, node: Node, name: Node) -> Vec<Name> {
        let before = parts(node).into_iter().take_while(|part| *part != name);
        before.map(|part| self.name(part)).collect()
    }

    fn type_definition(&self, node: Node) -> TypeDefinition {
        let name = field(node, "name");
        let mut synonym =
            node.child_by_field_name("synonym").map(|written| self.type_expression(written));
        let representation = match node.child_by_field_name("body") {
            Some(body) if body.kind() == "variant_declaration" => {
                Representation::Variant(self.constructors(body))
            }
            Some(body) if body.kind() == "record_declaration" => {
                Representation::Record(self.fields(body))
            }
            // A private abbreviation is a type of its own; only a coercion sees through it.
            Some(body) if body.is_named() && !has_token(node, "private") => {
                synonym = Some(self.type_expression(body));
                Representation::Abstract
            }
            _ => Representation::Abstract,
        };
        let attributes = parts_of_kind(node, "item_attribute").into_iter();
        let deriving = attributes.filter(|attribute| self.attribute_name(*attribute) == "deriving");
        TypeDefinition {
            name: self.name(name),
            parameters: self.type_parameters(node, name),
            synonym,
            representation,
            is_substitution: has_token(node, ":="),
            derivers: deriving.flat_map(|attribute| self.names_in(attribute)).collect(),
        }
    }

    pub(super) fn constructors(&self, node: Node) -> Vec<ConstructorDefinition> {
        let declarations = parts_of_kind(node, "constructor_declaration");
        declarations.into_iter().map(|declaration| self.constructor(declaration)).collect()
    }

    fn constructor(&self, node: Node) -> ConstructorDefinition {
        let mut written = parts(node);
        let name = if written.is_empty() { "" } else { self.text(written.remove(0)) };
        let mut result = None;
        if has_token(node, ":") {
            result = written.pop().map(|last| self.type_expression(last));
            let dot = node.children(&mut node.walk()).find(|child| child.kind() == ".");
            written.retain(|part| dot.is_none_or(|dot| part.start_byte() > dot.start_byte()));
        }
        let argument = match written[..] {
            [] => Argument::None,
            [other] if has_token(node, "=") => Argument::Same(self.path(other)),
            [record] if record.kind() == "record_declaration" => {
                Argument::Record(self.fields(record))
            }
            [only] => Argument::Type(self.type_expression(only)),
            _ => Argument::Type(Type::Tuple(self.type_expressions(&written))),
        };
        ConstructorDefinition { name: name.replace(' ', "").into(), argument, result }
    }

    fn fields(&self, node: Node) -> Vec<FieldDefinition> {
        let definition = |node: Node| FieldDefinition {
            name: self.name(part_of_kind(node, "field_name").unwrap_or(node)),
            is_mutable: has_token(node, "mutable"),
            of_type: self.type_expression(field(node, "type")),
        };
        parts_of_kind(node, "field_declaration").into_iter().map(definition).collect()
    }
}
