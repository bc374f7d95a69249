//! Extensions and effect handlers, as the calls that they stand for.
//!
//! ```text
//! let%lwt x = a in b       Lwt.bind a (fun x -> b)
//! let%map x = a in b       Let_syntax.map a ~f:(fun x -> b)
//! let%other x = a in b     «let%other» (a) (fun () -> a) (fun x -> b)
//! [%log "%d" (f n)]        «[%log]» (f, n) (fun () -> "%d", f n)
//! ```
//!
//! A name in «» is code out of sight. It gets the variables that the text mentions, since it may do
//! anything with them, and the text as closures, since it may run that any number of times.

use tree_sitter::Node;

use super::Reader;
use super::ast::{
    Binding, Case, Expression, Function, FunctionBody, Item, ItemKind, Kind, Let, Parameter, Path,
    Pattern, PatternKind, Versions,
};
use super::parse::{field, has_token, part_of_kind, parts, parts_of_kind};
use crate::source::Span;
use crate::syntax::tree::{Constant, Label, Name};

/// Besides `let`, the constructs whose keyword may have an extension.
const EXTENSIBLE: &[&str] = &[
    "assert_expression",
    "for_expression",
    "fun_expression",
    "function_expression",
    "if_expression",
    "lazy_expression",
    "match_expression",
    "new_expression",
    "object_expression",
    "package_expression",
    "parenthesized_expression",
    "sequence_expression",
    "try_expression",
    "value_definition",
    "while_expression",
];

/// An extension that is understood.
enum Monad {
    Lwt,
    /// That of ppx_let: the path of `Let_syntax`, and `bind` or `map`.
    LetSyntax(Vec<Name>, Name),
}

impl Monad {
    fn named(extension: &str) -> Option<Self> {
        let mut words = extension.split('.');
        let first = words.next()?;
        if extension == "lwt" {
            return Some(Self::Lwt);
        } else if !matches!(first, "bind" | "map") {
            return None;
        }
        let mut modules: Vec<Name> = words.map(Name::from).collect();
        if !modules.is_empty() {
            modules.push("Let_syntax".into());
        }
        modules.push("Let_syntax".into());
        Some(Self::LetSyntax(modules, first.into()))
    }

    fn bind(&self, value: Expression, next: Expression, span: Span) -> Expression {
        match self {
            Self::Lwt => lwt("bind", vec![value, next], span),
            Self::LetSyntax(modules, name) => {
                let path = Path { modules: modules.clone(), name: name.clone() };
                let function = Box::new(Expression { kind: Kind::Name(path), span });
                let arguments = vec![(Label::None, value), (Label::Named("f".into()), next)];
                Expression { kind: Kind::Apply(function, arguments), span }
            }
        }
    }

    fn both(&self, first: Expression, second: Expression, span: Span) -> Expression {
        let modules = match self {
            Self::Lwt => vec!["Lwt".into()],
            Self::LetSyntax(modules, _) => modules.clone(),
        };
        applied(Kind::Name(Path { modules, name: "both".into() }), vec![first, second], span)
    }
}

pub(super) fn applied(function: Kind, operands: Vec<Expression>, span: Span) -> Expression {
    let arguments = operands.into_iter().map(|operand| (Label::None, operand)).collect();
    Expression { kind: Kind::Apply(Box::new(Expression { kind: function, span }), arguments), span }
}

fn lwt(name: &str, operands: Vec<Expression>, span: Span) -> Expression {
    applied(Kind::Name(Path::within("Lwt", name)), operands, span)
}

/// `fun pattern -> body`.
pub(super) fn closure(pattern: Pattern, body: Expression) -> Expression {
    let span = body.span;
    let parameters = vec![Parameter::Value { label: Label::None, pattern, default: None }];
    let function = Function { parameters, result: None, body: FunctionBody::Expression(body) };
    Expression { kind: Kind::Function(Box::new(function)), span }
}

/// `fun () -> body`.
pub(super) fn delayed(body: Expression) -> Expression {
    closure(Pattern { kind: PatternKind::Constant(Constant::Unit), span: body.span }, body)
}

fn by_cases(cases: Vec<Case>, span: Span) -> Expression {
    let function =
        Function { parameters: Vec::new(), result: None, body: FunctionBody::Cases(cases) };
    Expression { kind: Kind::Function(Box::new(function)), span }
}

/// The cases for values, and those for exceptions without their keyword.
fn without_exceptions(cases: Vec<Case>) -> [Vec<Case>; 2] {
    let mut values = Vec::new();
    let mut handlers = Vec::new();
    for case in cases {
        match case.pattern.kind {
            PatternKind::Exception(inner) => handlers.push(Case { pattern: *inner, ..case }),
            _ => values.push(case),
        }
    }
    [values, handlers]
}

impl<'a> Reader<'a> {
    /// The name after the `%` of a keyword, as in `match%lwt`.
    pub(super) fn extension_of(&self, node: Node) -> Option<&'a str> {
        let marker = match node.kind() {
            "let_expression" => {
                let definition = part_of_kind(node, "value_definition");
                part_of_kind(definition.unwrap_or(node), "attribute_id")
            }
            kind if EXTENSIBLE.contains(&kind) => part_of_kind(node, "attribute_id"),
            _ => None,
        };
        marker.map(|marker| self.text(marker))
    }

    /// A call of code out of sight, which also gets the variables that the node mentions.
    fn out_of_sight(&self, name: String, node: Node, mut operands: Vec<Expression>) -> Expression {
        let is_letter = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '\'');
        // Some extensions read variables out of strings.
        let words = self.text(node).split(|letter| !is_letter(letter));
        let mut names: Vec<Name> = words.filter(|word| !word.is_empty()).map(Name::from).collect();
        names.sort();
        names.dedup();
        operands.insert(0, self.made(Kind::Mentioned(names), node));
        applied(Kind::Outside(name.into()), operands, self.span(node))
    }

    /// `[%name payload]`.
    pub(super) fn extension(&self, node: Node) -> Expression {
        let name = format!("[%{}]", self.attribute_name(node));
        let payload = part_of_kind(node, "attribute_payload");
        if payload.is_some_and(|payload| has_token(payload, ":")) {
            return self.made(Kind::Outside(name.into()), node);
        }
        let items = payload.map(|payload| parts_of_kind(payload, "expression_item"));
        let mut closures = Vec::new();
        for written in items.into_iter().flatten().filter_map(|item| item.named_child(0)) {
            let Expression { kind, span } = self.expression(written);
            let kind = match kind {
                Kind::Constant(_) => continue,
                // A format and its arguments.
                Kind::Apply(format, arguments) if matches!(format.kind, Kind::Constant(_)) => {
                    let arguments = arguments.into_iter().map(|(_, argument)| argument);
                    Kind::Tuple([*format].into_iter().chain(arguments).collect())
                }
                kind => kind,
            };
            closures.push(delayed(Expression { kind, span }));
        }
        self.out_of_sight(name, node, closures)
    }

    /// A construct whose keyword has an extension.
    pub(super) fn extended(&self, node: Node, extension: &str) -> Expression {
        let span = self.span(node);
        let keyword = match node.kind() {
            "sequence_expression" => ";",
            "parenthesized_expression" => "begin",
            kind => kind.trim_end_matches("_expression"),
        };
        let name = format!("{keyword}%{extension}");
        let plain = self.plain_expression(node);
        let monad = Monad::named(extension);
        let bind = |value: Expression, next: Expression| match &monad {
            Some(monad) => monad.bind(value, next, span),
            None => self.out_of_sight(name.clone(), node, vec![delayed(value), next]),
        };
        let is_lwt = matches!(monad, Some(Monad::Lwt));
        match plain.kind {
            Kind::LetItem(item, body)
                if item.as_let().is_some_and(|definitions| !definitions.is_recursive) =>
            {
                let (pattern, value) = joined(item.into_bindings(), monad.as_ref(), span);
                bind(value, closure(pattern, *body))
            }
            Kind::Match(subject, cases) => match without_exceptions(cases) {
                [cases, handlers] if handlers.is_empty() => bind(*subject, by_cases(cases, span)),
                [cases, handlers] if is_lwt => {
                    let handler = self.or_failing(handlers, node);
                    lwt("try_bind", vec![delayed(*subject), by_cases(cases, span), handler], span)
                }
                [cases, handlers] => {
                    let closures =
                        [delayed(*subject), by_cases(cases, span), by_cases(handlers, span)];
                    self.out_of_sight(name, node, closures.into())
                }
            },
            Kind::Try(body, handlers) if is_lwt => {
                lwt("catch", vec![delayed(*body), self.or_failing(handlers, node)], span)
            }
            Kind::If(parts) => {
                let [test, yes, mut no] = *parts;
                if is_lwt && part_of_kind(node, "else_clause").is_none() {
                    no = lwt("return", vec![no], span);
                }
                let subject = self.hidden("%test", node);
                let choice = self.made(Kind::If(Box::new([subject, yes, no])), node);
                bind(test, closure(self.variable("%test".into(), node), choice))
            }
            Kind::While(parts) if is_lwt => {
                let [test, body] = *parts;
                self.lwt_loop(node, [self.unit(node), test, body, self.unit(node)])
            }
            Kind::For(counter, rises, parts) if is_lwt => {
                let [first, last, body] = *parts;
                self.lwt_counting(node, rises, [first, last], closure(counter, body))
            }
            Kind::Sequence(steps) if is_lwt => {
                let is_bind = |next: Node| next.kind() == "attribute_id";
                let written = parts(node);
                let binds = written.iter().enumerate().filter(|(_, part)| !is_bind(**part));
                let binds =
                    binds.map(|(place, _)| written.get(place + 1).copied().is_some_and(is_bind));
                let mut steps: Vec<_> = steps.into_iter().zip(binds).collect();
                let last = steps.pop().map_or_else(|| self.unit(node), |(last, _)| last);
                steps.into_iter().rev().fold(last, |rest, (step, is_bind)| {
                    if is_bind {
                        bind(step, delayed(rest))
                    } else {
                        self.made(Kind::Sequence(vec![step, rest]), node)
                    }
                })
            }
            kind => self.out_of_sight(name, node, vec![delayed(Expression { kind, span })]),
        }
    }

    /// A variable that no source can name.
    fn hidden(&self, name: &str, node: Node) -> Expression {
        self.made(Kind::Name(Path::plain(name)), node)
    }

    /// `let rec loop at = if test then Lwt.bind body (fun () -> loop next) else Lwt.return_unit in loop first`.
    fn lwt_loop(&self, node: Node, [first, test, body, next]: [Expression; 4]) -> Expression {
        let span = self.span(node);
        let turn = |at| applied(Kind::Name(Path::plain("%loop")), vec![at], span);
        let again = lwt("bind", vec![body, delayed(turn(next))], span);
        let done = self.made(Kind::Name(Path::within("Lwt", "return_unit")), node);
        let choice = self.made(Kind::If(Box::new([test, again, done])), node);
        let function = closure(self.variable("%at".into(), node), choice);
        self.bound("%loop", true, function, turn(first), node)
    }

    fn lwt_counting(
        &self,
        node: Node,
        rises: bool,
        [first, last]: [Expression; 2],
        body: Expression,
    ) -> Expression {
        let span = self.span(node);
        let at = || self.hidden("%at", node);
        let standard =
            |name, operands| applied(Kind::Name(Path::within("Stdlib", name)), operands, span);
        let test =
            standard(if rises { "<=" } else { ">=" }, vec![at(), self.hidden("%last", node)]);
        let next = standard(if rises { "succ" } else { "pred" }, vec![at()]);
        let turns = self.lwt_loop(node, [first, test, applied(body.kind, vec![at()], span), next]);
        self.bound("%last", false, last, turns, node)
    }

    /// `let name = value in body`.
    fn bound(
        &self,
        name: &str,
        is_recursive: bool,
        value: Expression,
        body: Expression,
        node: Node,
    ) -> Expression {
        let span = self.span(node);
        let pattern = self.variable(name.into(), node);
        let bindings = vec![Binding { pattern, annotation: None, value, sizes: Vec::new(), span }];
        let kind = ItemKind::Let(Let { is_recursive, bindings });
        let item = Item { kind, span, versions: Versions::default() };
        self.made(Kind::LetItem(Box::new(item), Box::new(body)), node)
    }

    /// A handler of a promise's exceptions, which passes on those that no case fits.
    fn or_failing(&self, mut handlers: Vec<Case>, node: Node) -> Expression {
        let span = self.span(node);
        let body = lwt("fail", vec![self.hidden("%other", node)], span);
        handlers.push(Case { pattern: self.variable("%other".into(), node), guard: None, body });
        by_cases(handlers, span)
    }

    /// The right side of `let%extension` in a structure. A function keeps its parameters.
    pub(super) fn rewritten(&self, value: Expression, extension: &str, node: Node) -> Expression {
        let Expression { kind, span } = value;
        match kind {
            Kind::Function(mut function) => {
                function.body = match function.body {
                    FunctionBody::Expression(body) => {
                        FunctionBody::Expression(self.rewritten(body, extension, node))
                    }
                    FunctionBody::Cases(cases) => {
                        let rewritten = |case: Case| Case {
                            body: self.rewritten(case.body, extension, node),
                            ..case
                        };
                        FunctionBody::Cases(cases.into_iter().map(rewritten).collect())
                    }
                };
                Expression { kind: Kind::Function(function), span }
            }
            kind => {
                let closures = vec![delayed(Expression { kind, span })];
                self.out_of_sight(format!("let%{extension}"), node, closures)
            }
        }
    }

    /// A `match` or a `try`. With `effect` cases, the runtime decides when each part runs.
    pub(super) fn handling(
        &self,
        node: Node,
        construct: fn(Box<Expression>, Vec<Case>) -> Kind,
    ) -> Kind {
        let span = self.span(node);
        let subject = self.at(node, "expression");
        let is_effect = |case: &Node| field(*case, "pattern").kind() == "effect_pattern";
        let (effects, others): (Vec<_>, Vec<_>) =
            parts_of_kind(node, "match_case").into_iter().partition(is_effect);
        let others: Vec<_> = others.into_iter().map(|case| self.case(case)).collect();
        if effects.is_empty() {
            return construct(Box::new(subject), others);
        }
        let handled =
            if others.is_empty() { subject.kind } else { construct(Box::new(subject), others) };
        let handler = by_cases(effects.into_iter().map(|case| self.case(case)).collect(), span);
        let closures = vec![delayed(Expression { kind: handled, span }), handler];
        applied(Kind::Outside("an effect handler".into()), closures, span).kind
    }

    /// `effect E, k`, as a pair.
    pub(super) fn effect_pattern(&self, node: Node) -> PatternKind {
        PatternKind::Tuple(parts(node).into_iter().map(|part| self.pattern(part)).collect())
    }
}

/// `p = a and q = b` as one pattern and one value.
fn joined(bindings: Vec<Binding>, monad: Option<&Monad>, span: Span) -> (Pattern, Expression) {
    let pairs = bindings.into_iter().map(|binding| {
        let mut pattern = binding.pattern;
        if let Some(written) = binding.annotation {
            pattern = Pattern { kind: PatternKind::Annotated(Box::new(pattern), written), span };
        }
        (pattern, binding.value)
    });
    let pair = pairs.reduce(|(left, first), (right, second)| {
        let value = match monad {
            Some(monad) => monad.both(first, second, span),
            None => Expression { kind: Kind::Tuple(vec![first, second]), span },
        };
        (Pattern { kind: PatternKind::Tuple(vec![left, right]), span }, value)
    });
    let unit = Expression { kind: Kind::Constant(Constant::Unit), span };
    pair.unwrap_or((Pattern { kind: PatternKind::Any, span }, unit))
}
