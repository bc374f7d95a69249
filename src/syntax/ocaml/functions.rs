//! Functions, `let`, `match`, `try` and loops.

use tree_sitter::Node as Syntax;

use super::Reader;
use super::items::is_plain_name;
use super::parse::{
    field, has_token, only_part, part_of_kind, parts, parts_of_kind, span, unsupported,
};
use super::scope::Layer;
use crate::source::{Parsed, Problem, Span};
use crate::syntax::tree::{
    self, Arm, Expression, Label, Lambda, LambdaId, LocalId, Mystery, Node, Pattern, Primitive,
    Test, TypeExpression,
};

/// The expression inside any brackets and annotations.
fn bare(mut node: Syntax<'_>) -> Syntax<'_> {
    while matches!(node.kind(), "parenthesized_expression" | "typed_expression")
        && part_of_kind(node, "attribute_id").is_none()
        && let Some(inner) = node.child_by_field_name("expression")
    {
        node = inner;
    }
    node
}

fn is_abstraction(node: Syntax) -> bool {
    let node = bare(node);
    let has_parameter = node.kind() == "fun_expression"
        && (part_of_kind(node, "parameter").is_some()
            || node.child_by_field_name("body").is_some_and(is_abstraction));
    (has_parameter || node.kind() == "function_expression")
        && part_of_kind(node, "attribute_id").is_none()
}

/// Whether a local `module` or `open` only names a module that exists.
fn is_alias(item: Syntax) -> bool {
    let module = item
        .child_by_field_name("module")
        .or_else(|| part_of_kind(item, "module_binding")?.child_by_field_name("body"));
    module.is_some_and(|it| it.kind() == "module_path")
}

/// Whether a binding is written as a function.
pub(super) fn is_function(binding: Syntax) -> bool {
    part_of_kind(binding, "parameter").is_some()
        || binding.child_by_field_name("body").is_some_and(is_abstraction)
}

pub(super) fn made(node: Node, span: Span) -> Expression {
    Expression { node, span }
}

pub(super) fn unit(span: Span) -> Expression {
    made(Node::Constant(tree::UNIT, None), span)
}

impl Reader<'_, '_> {
    pub(super) fn local(&mut self, local: LocalId, span: Span) -> Expression {
        made(Node::Local(local, self.project.program.site()), span)
    }

    /// The right side of a binding. `name` is that of a local one.
    pub(super) fn bound_value(
        &mut self,
        binding: Syntax,
        name: Option<&str>,
    ) -> Parsed<Expression> {
        self.scoped(|reader| {
            let has_parameters = part_of_kind(binding, "parameter").is_some();
            reader.hide_abstract_types(binding);
            let annotation = binding
                .child_by_field_name("type")
                .filter(|_| !has_parameters && binding.child_by_field_name("coercion").is_none());
            let annotation = annotation.map(|it| reader.type_expression(it));
            let value = match binding.child_by_field_name("body") {
                _ if is_function(binding) => {
                    made(Node::Lambda(reader.lambda(binding, name)?), span(binding))
                }
                Some(body) => reader.expression(body)?,
                None => reader.reference(&[reader.text(field(binding, "pattern")?)], binding),
            };
            Ok(annotation.into_iter().fold(value, |value, written| {
                made(Node::Annotated(Box::new(value), written), span(binding))
            }))
        })
    }

    /// A binding, `fun` or `function`. Functions that are directly inside one another become one.
    pub(super) fn lambda(&mut self, node: Syntax, name: Option<&str>) -> Parsed<LambdaId> {
        let (mut parameters, mut defaults, mut next) = (Vec::new(), Vec::new(), node);
        let body = self.scoped(|reader| {
            loop {
                reader.hide_abstract_types(next);
                if next.kind() == "function_expression" {
                    let subject = reader.project.program.local();
                    parameters.push((Label::None, Pattern::name(subject, span(next))));
                    let subject = Box::new(reader.local(subject, span(next)));
                    return Ok(made(
                        Node::Match(subject, reader.arms(&parts_of_kind(next, "match_case"))?),
                        span(next),
                    ));
                }
                for parameter in parts_of_kind(next, "parameter") {
                    parameters.push(reader.parameter(parameter, &mut defaults)?);
                }
                let body = field(next, "body")?;
                if !is_abstraction(body) {
                    let annotation = next
                        .child_by_field_name("type")
                        .filter(|_| next.child_by_field_name("coercion").is_none())
                        .map(|it| reader.type_expression(it));
                    return Ok(annotation.into_iter().fold(
                        reader.expression(body)?,
                        |value, written| {
                            made(Node::Annotated(Box::new(value), written), span(body))
                        },
                    ));
                }
                next = bare(body);
            }
        })?;
        let body = if defaults.is_empty() {
            body
        } else {
            made(Node::Let(defaults, Box::new(body)), span(node))
        };
        let name =
            name.map_or_else(|| self.current.clone(), |name| format!("{}.{name}", self.current));
        // The standard library's small operators, such as `fst`, are not worth calling calls.
        let counted = self.project.models.get("Stdlib") != Some(&self.file)
            || node.parent().is_some_and(|parent| has_token(parent, "rec"));
        Ok(self.project.program.lambda(Lambda {
            name,
            file: self.file,
            span: span(node),
            parameters,
            body,
            counted,
        }))
    }

    fn parameter(
        &mut self,
        node: Syntax,
        defaults: &mut Vec<(Pattern, Expression)>,
    ) -> Parsed<(Label, Pattern)> {
        let (written, place) = (field(node, "pattern")?, span(node));
        let name = self.text(part_of_kind(node, "label_name").unwrap_or(written)).to_owned();
        let label = if has_token(node, "?") {
            Label::Optional(name)
        } else if has_token(node, "~") {
            Label::Named(name)
        } else {
            Label::None
        };
        let default =
            node.child_by_field_name("default").map(|it| self.expression(it)).transpose()?;
        let mut pattern = self.bind_pattern(written)?;
        if let Some(annotation) = node.child_by_field_name("type") {
            pattern = Pattern {
                test: Test::Annotated(Box::new(pattern), self.type_expression(annotation)),
                span: place,
            };
        }
        let Some(default) = default else {
            let option = TypeExpression::Named(tree::OPTION, Vec::new(), None);
            return Ok(if matches!(label, Label::Optional(_)) {
                (label, Pattern { test: Test::Annotated(Box::new(pattern), option), span: place })
            } else {
                (label, pattern)
            });
        };
        let (given, content) = (self.project.program.local(), self.project.program.local());
        let arm = |test, body| Arm { pattern: Pattern { test, span: place }, guard: None, body };
        let arms = vec![
            arm(
                Test::Option(Some(Box::new(Pattern::name(content, place)))),
                self.local(content, place),
            ),
            arm(Test::Option(None), default),
        ];
        defaults
            .push((pattern, made(Node::Match(Box::new(self.local(given, place)), arms), place)));
        Ok((label, Pattern::name(given, place)))
    }

    pub(super) fn let_expression(&mut self, node: Syntax) -> Parsed<Node> {
        let (body, place) = (field(node, "body")?, span(node));
        let item = parts(node).into_iter().next().ok_or_else(|| unsupported(node))?;
        let bindings = parts_of_kind(item, "let_binding");
        if let Some(attribute) = bindings.iter().find_map(|binding| self.size_attribute(*binding)) {
            self.fatal.get_or_insert(Problem::new(
                span(attribute),
                "`[@@size]` is checked on top-level definitions only; move this function there",
            ));
        }
        self.scoped(|reader| match (item.kind(), part_of_kind(item, "let_operator")) {
            ("value_definition", Some(operator)) => {
                reader.binding_operator(operator, &bindings, body)
            }
            ("value_definition", _)
                if part_of_kind(item, "attribute_id").is_some() || has_token(item, "mutable") =>
            {
                Ok(reader.unknown(node, Mystery::Computed, "an extension of `let`").node)
            }
            ("value_definition", _) if has_token(item, "rec") => {
                reader.recursive_bindings(&bindings, body)
            }
            ("value_definition", _) => {
                let values = bindings
                    .iter()
                    .map(|it| reader.bound_value(*it, Some(reader.text(field(*it, "pattern")?))))
                    .collect::<Parsed<Vec<_>>>()?;
                let patterns = bindings
                    .iter()
                    .map(|it| reader.bind_pattern(field(*it, "pattern")?))
                    .collect::<Parsed<Vec<_>>>()?;
                Ok(Node::Let(
                    patterns.into_iter().zip(values).collect(),
                    Box::new(reader.expression(body)?),
                ))
            }
            _ => {
                let names = reader.item(item, true);
                reader.declare(&names, true);
                let runs_code =
                    matches!(item.kind(), "module_definition" | "open_module") && !is_alias(item);
                let effects = runs_code.then(|| {
                    (Pattern::any(place), reader.unknown(item, Mystery::Computed, "a local module"))
                });
                Ok(Node::Let(effects.into_iter().collect(), Box::new(reader.expression(body)?)))
            }
        })
    }

    /// `let* x = e in body` is `( let* ) e (fun x -> body)`.
    fn binding_operator(
        &mut self,
        operator: Syntax,
        bindings: &[Syntax],
        body: Syntax,
    ) -> Parsed<Node> {
        let [binding] = *bindings else {
            return Ok(self
                .unknown(operator, Mystery::Computed, "a binding operator with `and`")
                .node);
        };
        let (function, value) = (
            self.reference(&[self.text(operator)], operator),
            self.bound_value(binding, Some("_"))?,
        );
        let parameters = vec![(Label::None, self.bind_pattern(field(binding, "pattern")?)?)];
        let lambda = Lambda {
            name: self.current.clone(),
            file: self.file,
            span: span(body),
            parameters,
            body: self.expression(body)?,
            counted: true,
        };
        let rest = made(Node::Lambda(self.project.program.lambda(lambda)), span(body));
        Ok(self.project.program.apply(function, vec![(Label::None, value), (Label::None, rest)]))
    }

    fn recursive_bindings(&mut self, bindings: &[Syntax], body: Syntax) -> Parsed<Node> {
        let mut named = Vec::new();
        for &binding in bindings {
            let pattern = Some(field(binding, "pattern")?)
                .filter(|it| is_plain_name(*it))
                .ok_or_else(|| unsupported(binding))?;
            named.push((self.name(pattern), self.project.program.local(), binding));
            self.layers.push(Layer::Local(self.name(pattern).to_owned(), named[named.len() - 1].1));
        }
        let (mut functions, mut others) = (Vec::new(), Vec::new());
        for (name, local, binding) in named {
            if is_function(binding) {
                let lambda = self.scoped(|reader| {
                    binding
                        .child_by_field_name("type")
                        .into_iter()
                        .for_each(|annotation| reader.hide_abstract_types(annotation));
                    reader.lambda(binding, Some(name))
                });
                functions.push((local, lambda?));
            } else {
                others.push((
                    Pattern::name(local, span(binding)),
                    self.unknown(
                        binding,
                        Mystery::Computed,
                        "a recursive value that is not a function",
                    ),
                ));
            }
        }
        Ok(Node::Let(
            others,
            Box::new(made(Node::LetRec(functions, Box::new(self.expression(body)?)), span(body))),
        ))
    }

    fn arm(&mut self, case: Syntax, pattern: Syntax) -> Parsed<Arm> {
        self.scoped(|reader| {
            let pattern = reader.bind_pattern(pattern)?;
            let guard = part_of_kind(case, "guard")
                .map(|guard| reader.expression(field(guard, "expression")?))
                .transpose()?;
            let body = field(case, "body")?;
            Ok(Arm {
                pattern,
                guard,
                body: if body.kind() == "refutation_case" {
                    made(Node::Fail, span(body))
                } else {
                    reader.expression(body)?
                },
            })
        })
    }

    fn arms(&mut self, cases: &[Syntax]) -> Parsed<Vec<Arm>> {
        cases.iter().map(|&case| self.arm(case, field(case, "pattern")?)).collect()
    }

    fn handler(&mut self, node: Syntax, arms: Vec<Arm>) -> Expression {
        let exception =
            self.standard(node, "an exception", TypeExpression::plain(tree::EXCEPTION), Vec::new());
        made(Node::Match(Box::new(exception), arms), span(node))
    }

    pub(super) fn try_expression(&mut self, node: Syntax) -> Parsed<Node> {
        let (body, arms) = (
            self.expression(field(node, "expression")?)?,
            self.arms(&parts_of_kind(node, "match_case"))?,
        );
        Ok(Node::Try(Box::new([body, self.handler(node, arms)])))
    }

    /// With `exception` arms, only the subject is inside the `try`; a flag says how it ended.
    pub(super) fn match_expression(&mut self, node: Syntax) -> Parsed<Node> {
        let (subject, place) = (self.expression(field(node, "expression")?)?, span(node));
        let raised = |case: &Syntax| {
            case.child_by_field_name("pattern")
                .filter(|it| it.kind() == "exception_pattern")
                .is_some()
        };
        let (handling, plain): (Vec<_>, Vec<_>) =
            parts_of_kind(node, "match_case").into_iter().partition(raised);
        let arms = self.arms(&plain)?;
        if handling.is_empty() {
            return Ok(Node::Match(Box::new(subject), arms));
        }
        let handlers = handling
            .iter()
            .map(|&case| self.arm(case, field(field(case, "pattern")?, "pattern")?))
            .collect::<Parsed<_>>()?;
        let (returned, value) = (self.project.program.local(), self.project.program.local());
        let nothing = self.standard(
            node,
            "a value that may raise an exception",
            TypeExpression::Variable("_".into()),
            Vec::new(),
        );
        let ends = [(true, subject), (false, nothing)].map(|(flag, value)| {
            made(Node::Tuple(vec![made(Node::Boolean(flag), place), value]), place)
        });
        let both = Pattern {
            test: Test::Tuple(vec![Pattern::name(returned, place), Pattern::name(value, place)]),
            span: place,
        };
        let branches = [
            self.local(returned, place),
            made(Node::Match(Box::new(self.local(value, place)), arms), place),
            self.handler(node, handlers),
        ];
        Ok(Node::Let(
            vec![(both, made(Node::Try(Box::new(ends)), place))],
            Box::new(made(Node::If(Box::new(branches)), place)),
        ))
    }

    /// A loop is a local function that calls itself last, and that counts as no call.
    pub(super) fn loop_expression(&mut self, node: Syntax) -> Parsed<Node> {
        let (place, own, counter, limit) = (
            span(node),
            self.project.program.local(),
            self.project.program.local(),
            self.project.program.local(),
        );
        let (first, last, test, next) = if node.kind() == "for_expression" {
            let (counter, limit, current) =
                (self.local(counter, place), self.local(limit, place), self.local(counter, place));
            let (ends, step) = if has_token(node, "downto") {
                ([limit, counter], Primitive::Subtract)
            } else {
                ([counter, limit], Primitive::Add)
            };
            let next = Node::Primitive(step, vec![current, made(Node::Integer(1.into()), place)]);
            (
                self.expression(field(node, "from")?)?,
                self.expression(field(node, "to")?)?,
                made(Node::Primitive(Primitive::LessOrEqual, ends.into()), place),
                made(next, place),
            )
        } else {
            (unit(place), unit(place), self.expression(field(node, "condition")?)?, unit(place))
        };
        let bindings = self.scoped(|reader| -> Parsed<_> {
            let variable = node
                .child_by_field_name("name")
                .map_or(Ok(Pattern::any(place)), |name| reader.bind_pattern(name))?;
            let body = part_of_kind(node, "do_clause")
                .and_then(|it| only_part(it).ok())
                .map_or(Ok(unit(place)), |body| reader.expression(body))?;
            Ok(vec![(variable, reader.local(counter, place)), (Pattern::any(place), body)])
        })?;
        let [again, start] = [next, first].map(|argument| {
            let function = self.local(own, place);
            Box::new(made(
                self.project.program.apply(function, vec![(Label::None, argument)]),
                place,
            ))
        });
        let body = made(
            Node::If(Box::new([test, made(Node::Let(bindings, again), place), unit(place)])),
            place,
        );
        let lambda = Lambda {
            name: format!("{}.loop", self.current),
            file: self.file,
            span: place,
            parameters: vec![(Label::None, Pattern::name(counter, place))],
            body,
            counted: false,
        };
        let whole = Node::LetRec(vec![(own, self.project.program.lambda(lambda))], start);
        Ok(Node::Let(vec![(Pattern::name(limit, place), last)], Box::new(made(whole, place))))
    }
}
