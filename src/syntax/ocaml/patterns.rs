//! Patterns.

use std::sync::Arc;

use tree_sitter::Node;

use super::Reader;
use super::ast::{Path, Pattern, PatternKind};
use super::parse::{field, part_of_kind, parts, parts_of_kind};
use crate::limits;
use crate::syntax::tree::{Constant, Name};

impl Reader<'_> {
    pub(super) fn variable(&self, name: Name, node: Node) -> Pattern {
        let any = Pattern { kind: PatternKind::Any, span: self.span(node) };
        if &*name == "_" {
            return any;
        }
        Pattern { span: any.span, kind: PatternKind::Bind(name, Box::new(any)) }
    }

    /// The pattern, with the node's `: type` if it has one.
    pub(super) fn with_annotation(&self, pattern: Pattern, node: Node) -> Pattern {
        let Some(written) = node.child_by_field_name("type") else { return pattern };
        let kind = PatternKind::Annotated(Box::new(pattern), self.type_expression(written));
        Pattern { kind, span: self.span(node) }
    }

    pub(super) fn pattern(&self, node: Node) -> Pattern {
        let inner = || Box::new(self.pattern(field(node, "pattern")));
        let all = || parts(node).into_iter().map(|part| self.pattern(part)).collect::<Vec<_>>();
        let first = || parts(node).first().map_or(Path::plain(""), |module| self.path(*module));
        let kind = match node.kind() {
            "value_name" | "value_pattern" | "parenthesized_operator" => {
                return self.variable(self.name(node), node);
            }
            "typed_pattern" => return self.with_annotation(*inner(), node),
            "parenthesized_pattern" | "or_pattern" => match <[Pattern; 1]>::try_from(all()) {
                Ok([only]) => return only,
                Err(sides) => PatternKind::Or(sides),
            },
            "any_pattern" => PatternKind::Any,
            "alias_pattern" => PatternKind::Bind(self.name(field(node, "alias")), inner()),
            "tuple_pattern" => PatternKind::Tuple(all()),
            "array_pattern" => PatternKind::Array(all()),
            "empty_list" | "list_pattern" if node.named_child_count() <= limits::NESTING / 4 => {
                PatternKind::List(all(), None)
            }
            "cons_pattern" => PatternKind::List(
                vec![self.pattern(field(node, "left"))],
                Some(Box::new(self.pattern(field(node, "right")))),
            ),
            "constructor_path" | "tag" | "boolean" => {
                PatternKind::Construct(self.path(node), Vec::new(), None)
            }
            "constructor_pattern" | "tag_pattern" => match (first(), inner()) {
                (path, argument) if &*path.name != "::" => {
                    PatternKind::Construct(path, self.abstract_types(node), Some(argument))
                }
                (_, mut argument) => match &mut argument.kind {
                    PatternKind::Tuple(sides) if sides.len() == 2 => {
                        let rest = sides.pop().map(Box::new);
                        PatternKind::List(std::mem::take(sides), rest)
                    }
                    _ => PatternKind::Unknown(vec![*argument]),
                },
            },
            "record_pattern" => {
                let fields = parts_of_kind(node, "field_pattern").into_iter();
                PatternKind::Record(fields.map(|field| self.field_pattern(field)).collect())
            }
            "local_open_pattern" => PatternKind::Opened(first(), inner()),
            "lazy_pattern" => PatternKind::Lazy(inner()),
            "exception_pattern" => PatternKind::Exception(inner()),
            "package_pattern" => PatternKind::Package(
                part_of_kind(node, "module_name").map_or("_".into(), |name| self.name(name)),
                node.child_by_field_name("module_type")
                    .map(|written| Arc::new(self.module_type(written))),
            ),
            "effect_pattern" => self.effect_pattern(node),
            "range_pattern" => match ["left", "right"].map(|end| self.constant(field(node, end))) {
                [Some(Constant::Character(a)), Some(Constant::Character(b))] => {
                    PatternKind::Range(a.min(b), a.max(b))
                }
                _ => PatternKind::Unknown(Vec::new()),
            },
            _ => match self.constant(node) {
                Some(constant) => PatternKind::Constant(constant),
                None => PatternKind::Unknown(self.variables_in(node)),
            },
        };
        Pattern { kind, span: self.span(node) }
    }

    /// The variables that a pattern which is not understood may bind.
    fn variables_in(&self, node: Node) -> Vec<Pattern> {
        let mut variables = Vec::new();
        let mut pending = vec![node];
        while let Some(next) = pending.pop() {
            if matches!(next.kind(), "value_name" | "value_pattern" | "label_name" | "field_name") {
                variables.push(self.variable(self.name(next), next));
            }
            pending.extend(parts(next));
        }
        variables
    }

    fn field_pattern(&self, node: Node) -> (Path, Pattern) {
        let path = self.path(part_of_kind(node, "field_path").unwrap_or(node));
        let pattern = match node.child_by_field_name("pattern") {
            Some(pattern) => self.pattern(pattern),
            None => self.variable(path.name.clone(), node),
        };
        (path, self.with_annotation(pattern, node))
    }
}
