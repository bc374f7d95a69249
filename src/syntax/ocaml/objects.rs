//! Objects and classes, as code out of sight that is given their methods.
//!
//! ```text
//! object (self) val v = a method m x = b end     «an object» a (fun self x -> b)
//! o#m x                                          «#m» o x
//! class c x = e                                  let rec «new c» () x = e
//! new c x                                        «new c» () x
//! ```
//!
//! A subclass may change any instance variable, so those are out of sight too.

use tree_sitter::Node;

use super::Reader;
use super::ast::{
    Binding, Expression, Item, ItemKind, Kind, Let, Path, Pattern, PatternKind, Type, Versions,
};
use super::extensions::{applied, closure, delayed};
use super::parse::{field, part_of_kind, parts, parts_of_kind};
use crate::syntax::tree::{Constant, Name};

/// The value that a class is. No source can have such a name.
fn constructor(class: &str) -> Name {
    format!("new {class}").into()
}

impl Reader<'_> {
    pub(super) fn object(&self, node: Node) -> Kind {
        let span = self.span(node);
        let own = || match node.child_by_field_name("self") {
            Some(pattern) => self.pattern(pattern),
            None => Pattern { kind: PatternKind::Any, span },
        };
        let mut variables = Vec::new();
        let mut values = Vec::new();
        let mut methods = Vec::new();
        for member in parts(node) {
            let has_body = member.child_by_field_name("body").is_some();
            match member.kind() {
                "instance_variable_definition" => {
                    let name = part_of_kind(member, "instance_variable_name");
                    variables.extend(name.map(|name| self.name(name)));
                    values.extend(has_body.then(|| self.at(member, "body")));
                }
                "inheritance_definition" => {
                    let alias = member.child_by_field_name("alias");
                    variables.extend(alias.map(|name| self.name(name)));
                    values.push(self.at(member, "class"));
                }
                "method_definition" if has_body => {
                    let name = part_of_kind(member, "method_name");
                    self.methods.borrow_mut().extend(name.map(|name| self.name(name)));
                    methods.push(closure(own(), self.function(member)));
                }
                "class_initializer" => methods.push(closure(own(), self.at(member, "initializer"))),
                _ => {}
            }
        }
        let within =
            |method| self.made(Kind::InstanceVariables(variables.clone(), Box::new(method)), node);
        values.extend(methods.into_iter().map(within));
        if values.is_empty() {
            values.push(self.unit(node));
        }
        applied(Kind::Outside("an object".into()), values, span).kind
    }

    pub(super) fn unit(&self, node: Node) -> Expression {
        self.made(Kind::Constant(Constant::Unit), node)
    }

    pub(super) fn method_call(&self, node: Node) -> Kind {
        applied(
            Kind::Method(self.name(field(node, "method"))),
            vec![self.at(node, "object")],
            self.span(node),
        )
        .kind
    }

    /// `new c`, or a class's name in a class expression.
    pub(super) fn instance(&self, node: Node) -> Kind {
        let class = self.path(part_of_kind(node, "class_path").unwrap_or(node));
        let path = Path { name: constructor(&class.name), ..class };
        applied(Kind::Name(path), vec![self.unit(node)], self.span(node)).kind
    }

    /// `v <- e`, or `{< v = e >}`.
    pub(super) fn instance_update(&self, node: Node) -> Kind {
        let mut values = vec![self.unit(node)];
        values.extend(node.child_by_field_name("body").map(|value| self.expression(value)));
        for entry in parts_of_kind(node, "instance_variable_expression") {
            values.push(match entry.child_by_field_name("expression") {
                Some(value) => self.expression(value),
                None => self.made(Kind::Name(Path::plain(self.text(entry))), entry),
            });
        }
        applied(Kind::Outside("an object".into()), values, self.span(node)).kind
    }

    /// The classes of one definition, or in a signature an item for each.
    pub(super) fn classes(&self, node: Node) -> Vec<Item> {
        let item = |kind| Item { kind, span: self.span(node), versions: Versions::default() };
        let mut bindings = Vec::new();
        let mut items = Vec::new();
        for class in parts_of_kind(node, "class_binding") {
            let name = constructor(self.text(part_of_kind(class, "class_name").unwrap_or(class)));
            if class.child_by_field_name("body").is_none() {
                let of_type = Type::Variable("_".into());
                items.push(item(ItemKind::Value {
                    name,
                    of_type,
                    primitive: None,
                    sizes: Vec::new(),
                }));
                continue;
            }
            bindings.push(Binding {
                pattern: self.variable(name, class),
                annotation: None,
                value: delayed(self.function(class)),
                sizes: Vec::new(),
                span: self.span(class),
            });
        }
        if !bindings.is_empty() {
            items.push(item(ItemKind::Let(Let { is_recursive: true, bindings })));
        }
        items
    }
}
