//! Expressions other than functions and control.

use tree_sitter::Node as Syntax;

use super::Reader;
use super::functions::{made, unit};
use super::parse::{
    field, has_token, only_part, part_of_kind, parts, parts_of_kind, span, unsupported,
};
use super::patterns::{Literal, literal};
use super::scope::Value;
use crate::source::Parsed;
use crate::syntax::tree::{
    self, Expression, Label, Mystery, Node, Pattern, TypeExpression, Unknown,
};

fn any_type() -> TypeExpression {
    TypeExpression::Variable("_".into())
}

impl Reader<'_, '_> {
    pub(super) fn unknown(&self, node: Syntax, kind: Mystery, description: &str) -> Expression {
        let place = if kind == Mystery::Computed {
            format!(" (line {})", node.start_position().row + 1)
        } else {
            String::new()
        };
        made(
            Node::Unknown(Unknown {
                description: format!("{description}{place}"),
                kind,
                of_type: None,
                parts: Vec::new(),
            }),
            span(node),
        )
    }

    /// A built-in operation whose operands are evaluated and whose result is known by its type alone.
    pub(super) fn standard(
        &self,
        node: Syntax,
        description: &str,
        of_type: TypeExpression,
        parts: Vec<Expression>,
    ) -> Expression {
        made(
            Node::Unknown(Unknown {
                description: description.to_owned(),
                kind: Mystery::Standard,
                of_type: Some(of_type),
                parts,
            }),
            span(node),
        )
    }

    pub(super) fn reference(&mut self, path: &[&str], node: Syntax) -> Expression {
        match self.value(path) {
            Value::Local(local) => self.local(local, span(node)),
            Value::Global(id) => made(Node::Global(id, self.project.program.site()), span(node)),
            Value::Unseen => {
                self.unknown(node, Mystery::Unseen, &format!("the unseen `{}`", path.join(".")))
            }
        }
    }

    fn expressions(&mut self, nodes: Vec<Syntax>) -> Parsed<Vec<Expression>> {
        nodes.into_iter().map(|node| self.expression(node)).collect()
    }

    fn at(&mut self, node: Syntax, name: &str) -> Parsed<Expression> {
        self.expression(field(node, name)?)
    }

    pub(super) fn expression(&mut self, node: Syntax) -> Parsed<Expression> {
        let (kind, place) = (node.kind(), span(node));
        if kind.ends_with("_expression")
            && part_of_kind(node, "attribute_id")
                .or_else(|| part_of_kind(node, "match_operator"))
                .is_some()
        {
            return Ok(self.unknown(
                node,
                Mystery::Computed,
                "an extension that may rewrite its code",
            ));
        }
        let built = match kind {
            "value_path" => return Ok(self.reference(&self.path(node), node)),
            "parenthesized_expression" => return self.at(node, "expression"),
            "typed_expression" if node.child_by_field_name("coercion").is_some() => {
                return self
                    .at(node, "expression")
                    .map(|it| self.standard(node, "a coercion", any_type(), vec![it]));
            }
            "typed_expression" => Node::Annotated(
                Box::new(self.at(node, "expression")?),
                self.type_expression(field(node, "type")?),
            ),
            "fun_expression" if part_of_kind(node, "parameter").is_none() => {
                return self.scoped(|reader| {
                    reader.hide_abstract_types(node);
                    reader.at(node, "body")
                });
            }
            "fun_expression" | "function_expression" => {
                Node::Lambda(self.lambda(node, Some("fun"))?)
            }
            "let_expression" => self.let_expression(node)?,
            "match_expression" => self.match_expression(node)?,
            "try_expression" => self.try_expression(node)?,
            "for_expression" | "while_expression" => self.loop_expression(node)?,
            "if_expression" => {
                let mut branch = |kind: &str| {
                    part_of_kind(node, kind)
                        .map_or(Ok(unit(place)), |clause| self.at(clause, "expression"))
                };
                let (yes, no) = (branch("then_clause")?, branch("else_clause")?);
                Node::If(Box::new([self.at(node, "condition")?, yes, no]))
            }
            "assert_expression" => match self.at(node, "expression")? {
                Expression { node: Node::Boolean(false), .. } => Node::Fail,
                test => Node::If(Box::new([test, unit(place), made(Node::Fail, place)])),
            },
            "sequence_expression" => {
                let mut all = self.expressions(parts(node))?;
                let last = all.pop().ok_or_else(|| unsupported(node))?;
                Node::Let(
                    all.into_iter().map(|it| (Pattern::any(place), it)).collect(),
                    Box::new(last),
                )
            }
            "local_open_expression" => {
                return self.scoped(|reader| {
                    let module = reader.module(&reader.path(node.named_child(0).unwrap_or(node)));
                    reader.open(module);
                    reader.at(node, "expression")
                });
            }
            "application_expression" => self.application(node)?,
            "infix_expression" | "prefix_expression" | "sign_expression" => self.operation(node)?,
            _ => return self.data(node),
        };
        Ok(made(built, place))
    }

    /// Literals, constructors, records and arrays.
    fn data(&mut self, node: Syntax) -> Parsed<Expression> {
        let built = match node.kind() {
            "boolean" => self
                .is_standard(self.text(node), node)
                .map(|()| Node::Boolean(self.text(node) == "true"))?,
            "tuple_expression" => Node::Tuple(self.expressions(parts(node))?),
            "empty_list" | "list_expression" => self
                .is_standard("[]", node)
                .and_then(|()| Ok(Node::List(self.expressions(parts(node))?, None)))?,
            "cons_expression" => self.is_standard("::", node).and_then(|()| {
                Ok(Node::List(
                    vec![self.at(node, "left")?],
                    Some(Box::new(self.at(node, "right")?)),
                ))
            })?,
            "constructor_path" | "tag" => self.construct(node, None),
            "record_expression" => {
                let base = node
                    .child_by_field_name("record")
                    .map(|base| self.expression(base))
                    .transpose()?
                    .map(Box::new);
                let entry = |written: Syntax| {
                    let (field, name) = self.field_named(written)?;
                    Ok((
                        field,
                        if let Some(value) = written.child_by_field_name("body") {
                            self.expression(value)?
                        } else {
                            self.reference(&[name], written)
                        },
                    ))
                };
                Node::Record(
                    parts_of_kind(node, "field_expression")
                        .into_iter()
                        .map(entry)
                        .collect::<Parsed<_>>()?,
                    base,
                    self.project.program.site(),
                )
            }
            "field_get_expression" => Node::Field(
                Box::new(self.at(node, "record")?),
                self.field_named(field(node, "field")?)?.0,
                self.project.program.site(),
            ),
            "set_expression"
            | "array_expression"
            | "array_get_expression"
            | "string_get_expression"
                if part_of_kind(node, "indexing_operator_path").is_none() =>
            {
                let (description, of_type) = match node.kind() {
                    "set_expression" => ("an assignment", TypeExpression::plain(tree::UNIT)),
                    "array_expression" => {
                        ("an array", TypeExpression::Named(tree::ARRAY, vec![any_type()], None))
                    }
                    "string_get_expression" => ("a string", TypeExpression::plain(tree::CHAR)),
                    _ => ("the contents of an array", any_type()),
                };
                return self
                    .expressions(parts(node))
                    .map(|operands| self.standard(node, description, of_type, operands));
            }
            "labeled_tuple_element" | "comprehension" => return Err(unsupported(node)),
            kind => match literal(kind, self.text(node)) {
                Some(Literal::Integer(value)) => Node::Integer(value),
                Some(Literal::Other(Some(id), value)) => Node::Constant(id, value),
                Some(Literal::Other(None, _)) => {
                    return Ok(self.standard(node, "a number", any_type(), Vec::new()));
                }
                None => return Ok(self.unknown(node, Mystery::Computed, &describe(kind))),
            },
        };
        Ok(made(built, span(node)))
    }

    fn construct(&mut self, name: Syntax, argument: Option<Expression>) -> Node {
        let (path, argument) = (self.path(name), argument.map(Box::new));
        match (self.constructor(&path), path.as_slice()) {
            (None, ["None"] | ["Option", "None"]) => Node::Option(None),
            (None, ["Some"] | ["Option", "Some"]) if argument.is_some() => Node::Option(argument),
            (members, _) => {
                Node::Construct(members.unwrap_or_default(), argument, self.project.program.site())
            }
        }
    }

    fn application(&mut self, node: Syntax) -> Parsed<Node> {
        let function = field(node, "function")?;
        let mut arguments = parts(node)
            .into_iter()
            .filter(|part| *part != function)
            .map(|part| self.argument_of_call(part))
            .collect::<Parsed<Vec<_>>>()?;
        if matches!(function.kind(), "constructor_path" | "tag") && arguments.len() == 1 {
            return Ok(self.construct(function, arguments.pop().map(|(_, argument)| argument)));
        }
        let function =
            self.printer(function, &arguments).map_or_else(|| self.expression(function), Ok)?;
        Ok(self.call(function, arguments, span(node)))
    }

    fn argument_of_call(&mut self, node: Syntax) -> Parsed<(Label, Expression)> {
        let Some(label) =
            part_of_kind(node, "label_name").filter(|_| node.kind() == "labeled_argument")
        else {
            return Ok((Label::None, self.expression(node)?));
        };
        let name = self.text(label);
        let value = if let Some(value) = node.child_by_field_name("expression") {
            self.expression(value)?
        } else {
            self.reference(&[name], node)
        };
        Ok((
            if has_token(node, "?") {
                Label::Optional(name.into())
            } else {
                Label::Named(name.into())
            },
            value,
        ))
    }

    fn operation(&mut self, node: Syntax) -> Parsed<Node> {
        let (operator, place) = (field(node, "operator")?, span(node));
        let mut name = self.name(operator).to_owned();
        let operands = if node.kind() == "infix_expression" {
            vec![self.at(node, "left")?, self.at(node, "right")?]
        } else {
            vec![self.at(node, "expression")?]
        };
        if node.kind() == "sign_expression" {
            let signed = |value: &crate::algebra::Number| {
                if name.starts_with('-') { -value } else { value.clone() }
            };
            match (&operands[0].node, only_part(node)?.kind()) {
                (Node::Integer(value), "number") => return Ok(Node::Integer(signed(value))),
                (Node::Constant(id, value), "number") => {
                    return Ok(Node::Constant(*id, value.as_ref().map(signed)));
                }
                (_, "number") => {
                    return Ok(self.standard(node, "a number", any_type(), Vec::new()).node);
                }
                _ => name.insert(0, '~'),
            }
        }
        let function = self.reference(&[&name], operator);
        Ok(self.call(
            function,
            operands.into_iter().map(|operand| (Label::None, operand)).collect(),
            place,
        ))
    }
}

fn describe(kind: &str) -> String {
    match kind {
        "object_expression"
        | "new_expression"
        | "method_invocation"
        | "object_copy_expression"
        | "instance_variable_name" => "an object".into(),
        "package_expression" => "a first-class module".into(),
        "lazy_expression" => "a lazy value".into(),
        other => format!("an unsupported construct ({})", other.replace('_', " ")),
    }
}
