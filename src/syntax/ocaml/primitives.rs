//! The compiler's primitives that sizes depend on, known by the names that `external` gives them.

use tree_sitter::Node as Syntax;

use super::Reader;
use super::functions::{made, unit};
use super::parse::{field, span};
use crate::source::{Parsed, Span};
use crate::syntax::tree::{
    DefinitionId, Expression, Label, Lambda, Mystery, Node, Pattern, Primitive, Unknown,
};

#[derive(Clone, Copy)]
enum Meaning {
    Binary(Primitive),
    Comparison(&'static str),
    Different,
    /// Adds this number.
    Step(i64),
    Negate,
    Not,
    /// `&&` or `||`: the value that the left operand decides it with.
    Shortcut(bool),
    /// `@@` or `|>`: the place of the function.
    Apply(usize),
    Raise,
    Ignore,
    Tick,
}

/// The names that start `%size_` are the models' own.
fn meaning(name: &str) -> Option<(Meaning, usize)> {
    let meaning = match name.strip_prefix('%')? {
        "addint" => Meaning::Binary(Primitive::Add),
        "subint" => Meaning::Binary(Primitive::Subtract),
        "mulint" => Meaning::Binary(Primitive::Multiply),
        "divint" => Meaning::Binary(Primitive::Divide),
        "modint" => Meaning::Binary(Primitive::Remainder),
        "lslint" => Meaning::Binary(Primitive::ShiftLeft),
        "asrint" => Meaning::Binary(Primitive::ShiftRight),
        "andint" => Meaning::Binary(Primitive::And),
        "eq" => Meaning::Binary(Primitive::Same),
        "size_min" => Meaning::Binary(Primitive::Min),
        "size_max" => Meaning::Binary(Primitive::Max),
        "noteq" => Meaning::Different,
        "equal" => Meaning::Comparison("="),
        "notequal" => Meaning::Comparison("!="),
        "lessthan" => Meaning::Comparison("<"),
        "lessequal" => Meaning::Comparison("<="),
        "greaterthan" => Meaning::Comparison(">"),
        "greaterequal" => Meaning::Comparison(">="),
        "sequand" => Meaning::Shortcut(false),
        "sequor" => Meaning::Shortcut(true),
        "apply" => Meaning::Apply(0),
        "revapply" => Meaning::Apply(1),
        "succint" => return Some((Meaning::Step(1), 1)),
        "predint" => return Some((Meaning::Step(-1), 1)),
        "negint" => return Some((Meaning::Negate, 1)),
        "boolnot" => return Some((Meaning::Not, 1)),
        "raise" | "raise_notrace" | "reraise" => return Some((Meaning::Raise, 1)),
        "ignore" => return Some((Meaning::Ignore, 1)),
        "size_tick" => return Some((Meaning::Tick, 1)),
        _ => return None,
    };
    Some((meaning, 2))
}

impl Reader<'_, '_> {
    /// An application. A primitive with all its operands is spelt out, so that `&&` stays lazy.
    pub(super) fn call(
        &mut self,
        function: Expression,
        arguments: Vec<(Label, Expression)>,
        place: Span,
    ) -> Node {
        let known = if let Node::Global(id, _) = function.node {
            self.project.primitives.get(&id).and_then(|name| meaning(name))
        } else {
            None
        };
        match (known, function.node) {
            (Some((meaning, arity)), _)
                if arguments.len() == arity
                    && arguments.iter().all(|(label, _)| *label == Label::None) =>
            {
                self.spelt_out(
                    meaning,
                    arguments.into_iter().map(|(_, operand)| operand).collect(),
                    place,
                )
            }
            (_, node) => self.project.program.apply(made(node, function.span), arguments),
        }
    }

    fn spelt_out(&mut self, meaning: Meaning, mut operands: Vec<Expression>, place: Span) -> Node {
        let integer = |value: i64| made(Node::Integer(value.into()), place);
        match meaning {
            Meaning::Binary(primitive) => Node::Primitive(primitive, operands),
            Meaning::Not => Node::Primitive(Primitive::Not, operands),
            Meaning::Different => Node::Primitive(
                Primitive::Not,
                vec![made(Node::Primitive(Primitive::Same, operands), place)],
            ),
            Meaning::Comparison(symbol) => {
                Expression::comparison(symbol, operands.remove(0), operands.remove(0), place)
                    .unwrap_or(Node::Fail)
            }
            Meaning::Step(step) => {
                Node::Primitive(Primitive::Add, vec![operands.remove(0), integer(step)])
            }
            Meaning::Negate => {
                Node::Primitive(Primitive::Subtract, vec![integer(0), operands.remove(0)])
            }
            Meaning::Shortcut(decisive) => {
                operands.insert(if decisive { 1 } else { 2 }, made(Node::Boolean(decisive), place));
                operands.try_into().map_or(Node::Fail, |parts| Node::If(Box::new(parts)))
            }
            Meaning::Apply(function) => {
                let function = operands.remove(function);
                self.call(function, vec![(Label::None, operands.remove(0))], place)
            }
            Meaning::Raise => Node::Let(
                vec![(Pattern::any(place), operands.remove(0))],
                Box::new(made(Node::Fail, place)),
            ),
            Meaning::Ignore => {
                Node::Let(vec![(Pattern::any(place), operands.remove(0))], Box::new(unit(place)))
            }
            Meaning::Tick => self.project.program.tick(operands.remove(0)),
        }
    }

    /// The value of an `external`: a function that does the operation, or an unknown of the declared type.
    pub(super) fn primitive_value(
        &mut self,
        id: DefinitionId,
        name: &str,
        node: Syntax,
    ) -> Parsed<Expression> {
        let (of_type, place) = (self.type_expression(field(node, "type")?), span(node));
        let is_model = self.file >= self.project.given;
        let known = meaning(name);
        if known.is_some() || is_model {
            self.project.primitives.insert(id, name.to_owned());
        }
        let Some((meaning, arity)) = known.filter(|(meaning, _)| !matches!(meaning, Meaning::Tick))
        else {
            let description = if self.current == "!" {
                "the contents of a reference".into()
            } else {
                format!("`{}`", self.current)
            };
            // A tick that is passed around cannot be counted, and must not be taken as free.
            let kind = if known.is_some() {
                Mystery::Computed
            } else if is_model || name.starts_with('%') {
                Mystery::Standard
            } else {
                Mystery::Unseen
            };
            return Ok(made(
                Node::Unknown(Unknown {
                    description,
                    kind,
                    of_type: Some(of_type),
                    parts: Vec::new(),
                }),
                place,
            ));
        };
        let locals: Vec<_> = (0..arity).map(|_| self.project.program.local()).collect();
        let operands = locals.iter().map(|&local| self.local(local, place)).collect();
        let (body, parameters) = (
            made(self.spelt_out(meaning, operands, place), place),
            locals.iter().map(|&it| (Label::None, Pattern::name(it, place))).collect(),
        );
        let lambda = self.project.program.lambda(Lambda {
            name: self.current.clone(),
            file: self.file,
            span: place,
            parameters,
            body,
            counted: false,
        });
        Ok(made(Node::Annotated(Box::new(made(Node::Lambda(lambda), place)), of_type), place))
    }
}
