//! Reads `.psz` programs: the paper's language with its sugar.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lexer::{Kind, Reader, Token, Tokens};
use super::signature;
use super::tree::Signature;
use super::tree::{
    Arm, Binding, Body, Constant, Definition, DefinitionId, Dialect, Expression, Header, Label,
    Lambda, LocalId, Node, Parameter, Pattern, Primitive, Program, Test,
};
use crate::algebra::Number;
use crate::source::{Parsed, Problem, Span};

const KEYWORDS: &[&str] = &[
    "let",
    "letfun",
    "letextern",
    "in",
    "if",
    "then",
    "else",
    "match",
    "with",
    "nil",
    "cons",
    "undefined",
    "div",
    "mod",
    "when",
];

/// Reads a file. `query` is a further expression over its functions, whose places count on from
/// the end of the file; it becomes the last definition.
pub(crate) fn read(text: &str, query: Option<&str>) -> Parsed<Program> {
    let program = Program::new(Dialect::Psz);
    let tokens = Tokens::new(text, 0, true)?;
    let mut parser = Parser {
        tokens,
        program,
        top: FxHashMap::default(),
        inner: Vec::new(),
        locals: Vec::new(),
        calls: Vec::new(),
        signatures: Vec::new(),
        enclosing: "",
    };
    while !parser.tokens.at_end() {
        parser.item()?;
    }
    if let Some(query) = query {
        parser.tokens = Tokens::new(query, text.len() + 1, true)?;
        parser.main()?;
    }
    parser.finish()
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    program: Program,
    /// Top-level names, which get their number when first mentioned.
    top: FxHashMap<&'a str, DefinitionId>,
    /// The nested functions in scope.
    inner: Vec<(&'a str, DefinitionId)>,
    locals: Vec<(&'a str, LocalId)>,
    /// Each call, with its number of arguments.
    calls: Vec<(DefinitionId, usize, Span)>,
    signatures: Vec<(Token<'a>, Signature)>,
    enclosing: &'a str,
}

impl<'a> Reader<'a> for Parser<'a> {
    fn tokens(&mut self) -> &mut Tokens<'a> {
        &mut self.tokens
    }
}

impl<'a> Parser<'a> {
    fn item(&mut self) -> Parsed<()> {
        let is_named =
            self.tokens.peek().kind == Kind::Name && !KEYWORDS.contains(&self.tokens.peek().text);
        if is_named && self.tokens.ahead(1).text == ":" {
            let name = self.tokens.take();
            self.tokens.take();
            self.signatures.push((name, signature::read_psz(&mut self.tokens)?));
        } else if self.tokens.at("letfun")
            || self.tokens.at("letextern")
            || is_named && self.at_definition()
        {
            self.declaration(true)?;
            self.tokens.eat("in");
        } else {
            return self.main();
        }
        self.tokens.eat(";");
        Ok(())
    }

    /// Whether `name(...) =` is next.
    fn at_definition(&self) -> bool {
        let mut depth = 0;
        let close = (1..).find(|&distance| {
            let token = self.tokens.ahead(distance);
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            depth == 0 || token.kind == Kind::End
        });
        close.is_some_and(|distance| distance > 1 && self.tokens.ahead(distance + 1).text == "=")
    }

    fn main(&mut self) -> Parsed<()> {
        let expression = self.expression()?;
        if !self.tokens.at_end() {
            return Err(self.tokens.expected(
                "the end of the input after this expression (a definition is `name(x, y) = ...`)",
            ));
        }
        let id = self.declare("", expression.span);
        self.program.definitions[id].body = Body::Value(expression);
        Ok(())
    }

    /// A definition that is `Unsupported` until its text is read.
    fn declare(&mut self, name: &str, span: Span) -> DefinitionId {
        let body = Body::Unsupported(Problem::new(span, ""));
        let header =
            Header { name: name.into(), span, reported: !name.is_empty(), ..Header::default() };
        self.program.definitions.push(Definition { header, body });
        self.program.definitions.len() - 1
    }

    fn top_level(&mut self, name: Token<'a>) -> DefinitionId {
        if !self.top.contains_key(name.text) {
            let id = self.declare(name.text, name.span);
            self.top.insert(name.text, id);
        }
        self.top[name.text]
    }

    fn declaration(&mut self, is_top: bool) -> Parsed<()> {
        let is_extern = self.tokens.eat("letextern");
        self.tokens.eat("letfun");
        let name = self.tokens.name("a function's name", KEYWORDS)?;
        let id = if is_top {
            self.top_level(name)
        } else {
            self.declare(&format!("{}.{}", self.enclosing, name.text), name.span)
        };
        if !matches!(self.program.definitions[id].body, Body::Unsupported(_)) {
            return Err(Problem::new(
                name.span,
                format!("`{}` is defined twice; use `match` to define it by cases", name.text),
            ));
        }
        if !is_top {
            self.inner.push((name.text, id));
        }
        let outer =
            (std::mem::take(&mut self.locals), std::mem::replace(&mut self.enclosing, name.text));
        let parameters =
            if is_extern && !self.tokens.follows("(") { Vec::new() } else { self.parameters()? };
        let body = if is_extern {
            if self.tokens.eat(":") {
                self.program.definitions[id].header.signature =
                    Some(Arc::new(signature::read_psz(&mut self.tokens)?));
            }
            Body::Extern
        } else {
            self.tokens.expect("=")?;
            let body = self.expression()?;
            let span = self.tokens.since(name.span);
            let lambda = self.program.lambda(Lambda {
                name: name.text.into(),
                span,
                parameters,
                body,
                ..Lambda::default()
            });
            Body::Value(Expression { node: Node::Lambda(lambda), span })
        };
        (self.locals, self.enclosing) = outer;
        let definition = &mut self.program.definitions[id];
        definition.body = body;
        definition.header.span = self.tokens.since(name.span);
        Ok(())
    }

    fn parameters(&mut self) -> Parsed<Vec<Parameter>> {
        self.tokens.expect("(")?;
        self.separated(")", |parser| Ok(parser.pattern(0)?.into()))
    }

    fn made(&self, start: Span, node: Node) -> Expression {
        Expression { node, span: self.tokens.since(start) }
    }

    fn expression(&mut self) -> Parsed<Expression> {
        self.operations(0)
    }

    /// Level 0 has comparisons, 1 `::` and `++`, 2 sums, 3 products.
    fn operations(&mut self, level: u8) -> Parsed<Expression> {
        self.nested(|parser| {
            let start = parser.tokens.peek().span;
            let mut left = parser.atom()?;
            loop {
                let token = parser.tokens.peek();
                let (own, primitive) = match token.text {
                    "==" | "=" | "!=" | "<" | "<=" | ">" | ">=" => (0, None),
                    "::" => (1, None),
                    "++" => (1, Some(Primitive::Append)),
                    "+" => (2, Some(Primitive::Add)),
                    "-" => (2, Some(Primitive::Subtract)),
                    "*" => (3, Some(Primitive::Multiply)),
                    "div" => (3, Some(Primitive::Divide)),
                    "mod" => (3, Some(Primitive::Remainder)),
                    "/" | "%" => {
                        return Err(Problem::new(
                            token.span,
                            "integer division is written `div`, and its remainder `mod`",
                        ));
                    }
                    _ => return Ok(left),
                };
                if own < level {
                    return Ok(left);
                }
                parser.tokens.take();
                let right = parser.operations(own + u8::from(own != 1))?;
                parser.tokens.descend()?;
                let node = match primitive {
                    Some(primitive) => Node::Primitive(primitive, vec![left, right]),
                    None if own == 1 => Node::List(vec![left], Some(Box::new(right))),
                    None => comparison(token.text, left, right, parser.tokens.since(start)),
                };
                left = parser.made(start, node);
            }
        })
    }

    fn integer(&mut self) -> Parsed<i64> {
        let token = self.tokens.take();
        let value = Number::parse(token.text).and_then(|value| value.to_i64());
        value.ok_or_else(|| {
            Problem::new(token.span, "a number in a program is a whole number below 2^63")
        })
    }

    fn atom(&mut self) -> Parsed<Expression> {
        let token = self.tokens.peek();
        let node = match token.text {
            _ if token.kind == Kind::Number => {
                Node::Constant(Constant::Integer(self.integer()?), self.program.site())
            }
            "letfun" | "letextern" => {
                self.declaration(false)?;
                self.tokens.expect("in")?;
                let body = self.expression();
                self.inner.pop();
                return body;
            }
            "let" => self.bindings()?,
            "-" | "(" | "[" | "if" | "match" | "nil" | "undefined" | "cons" => {
                self.tokens.take();
                self.construct(token)?
            }
            _ => {
                let name = self.tokens.name("an expression", KEYWORDS)?;
                if self.tokens.follows("(") { self.call(name)? } else { self.variable(name)? }
            }
        };
        Ok(self.made(token.span, node))
    }

    /// What follows a keyword or an opening bracket.
    fn construct(&mut self, token: Token<'a>) -> Parsed<Node> {
        Ok(match token.text {
            "-" if self.tokens.peek().kind == Kind::Number => {
                Node::Constant(Constant::Integer(-self.integer()?), self.program.site())
            }
            "-" => {
                let zero = Node::Constant(Constant::Integer(0), self.program.site());
                Node::Primitive(
                    Primitive::Subtract,
                    vec![self.made(token.span, zero), self.operations(4)?],
                )
            }
            "nil" => Node::List(Vec::new(), None),
            "undefined" => Node::Fail,
            "(" => {
                let mut parts = self.separated(")", Self::expression)?;
                if parts.len() == 1 { parts.remove(0).node } else { Node::Tuple(parts) }
            }
            "[" => {
                let mut last = None;
                let mut elements = self.separated("]", |parser| {
                    let element = parser.expression()?;
                    if parser.tokens.eat("..") {
                        last = Some(parser.expression()?);
                    }
                    Ok(element)
                })?;
                match last {
                    None => Node::List(elements, None),
                    Some(last) if elements.len() == 1 => {
                        Node::Primitive(Primitive::Range, vec![elements.remove(0), last])
                    }
                    Some(last) => {
                        return Err(Problem::new(
                            last.span,
                            "a range is the whole list: `[first .. last]`",
                        ));
                    }
                }
            }
            "cons" => {
                let [head, tail] = self.pair(token, Self::expression)?;
                Node::List(vec![head], Some(Box::new(tail)))
            }
            "if" => {
                let test = self.expression()?;
                self.tokens.expect("then")?;
                let yes = self.expression()?;
                self.tokens.expect("else")?;
                Node::If(Box::new([test, yes, self.expression()?]))
            }
            _ => self.arms()?,
        })
    }

    fn pair<T>(&mut self, cons: Token, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<[T; 2]> {
        self.tokens.expect("(")?;
        self.separated(")", item)?.try_into().map_err(|given: Vec<T>| {
            Problem::arity(self.tokens.since(cons.span), "cons", 2, given.len())
        })
    }

    /// A run of `let`s is one node, however long.
    fn bindings(&mut self) -> Parsed<Node> {
        let outer = self.locals.len();
        let mut bindings = Vec::new();
        while self.tokens.eat("let") {
            let before = self.locals.len();
            let pattern = self.pattern(before)?;
            let bound = self.locals.split_off(before);
            self.tokens.expect("=")?;
            bindings.push(Binding::Values(vec![(pattern, self.expression()?)]));
            self.tokens.expect("in")?;
            self.locals.extend(bound);
        }
        let body = self.expression()?;
        self.locals.truncate(outer);
        Ok(Node::Let(bindings, Box::new(body)))
    }

    fn arms(&mut self) -> Parsed<Node> {
        let subject = self.expression()?;
        self.tokens.expect("with")?;
        let outer = self.locals.len();
        let mut arms = Vec::new();
        while self.tokens.eat("|") || arms.is_empty() {
            let pattern = self.pattern(outer)?;
            if !self.tokens.eat("=>") {
                self.tokens.expect("->")?;
            }
            arms.push(Arm { pattern, guard: None, body: self.expression()? });
            self.locals.truncate(outer);
        }
        Ok(Node::Match(Box::new(subject), arms))
    }

    fn variable(&mut self, name: Token<'a>) -> Parsed<Node> {
        match self.locals.iter().rev().find(|(known, _)| *known == name.text) {
            Some(&(_, local)) => Ok(Node::Local(local, self.program.site())),
            None if self.top.contains_key(name.text) => Err(Problem::new(
                name.span,
                format!("`{0}` is a function, which can only be called: `{0}(...)`", name.text),
            )),
            None => Err(Problem::unknown(
                name.span,
                "variable",
                name.text,
                self.locals.iter().map(|(known, _)| *known),
            )),
        }
    }

    fn call(&mut self, name: Token<'a>) -> Parsed<Node> {
        self.tokens.take();
        let arguments = self.separated(")", Self::expression)?;
        let span = self.tokens.since(name.span);
        let id = match self.inner.iter().rev().find(|(known, _)| *known == name.text) {
            Some(&(_, id)) => id,
            None if name.text == "tick" && !self.top.contains_key("tick") => {
                return if arguments.len() == 1 {
                    Ok(Node::Primitive(Primitive::Tick, arguments))
                } else {
                    Err(Problem::arity(span, "tick", 1, arguments.len()))
                };
            }
            None => self.top_level(name),
        };
        self.calls.push((id, arguments.len(), span));
        let function = Expression { node: Node::Global(id, self.program.site()), span: name.span };
        Ok(self.program.apply(
            function,
            arguments.into_iter().map(|argument| (Label::None, argument)).collect(),
        ))
    }

    /// The variables from `first` on belong to the same pattern.
    fn pattern(&mut self, first: usize) -> Parsed<Pattern> {
        self.nested(|parser| {
            let token = parser.tokens.peek();
            let inner = |parser: &mut Self| parser.pattern(first);
            let test = if token.kind == Kind::Number {
                Test::Constant(Constant::Integer(parser.integer()?))
            } else if parser.tokens.ahead(1).kind == Kind::Number && parser.tokens.eat("-") {
                Test::Constant(Constant::Integer(-parser.integer()?))
            } else if parser.tokens.eat("_") {
                Test::Any
            } else if parser.tokens.eat("nil") {
                Test::Nil
            } else if parser.tokens.eat("cons") {
                Test::Cons(Box::new(parser.pair(token, inner)?))
            } else if parser.tokens.eat("[") {
                Pattern::list(
                    parser.separated("]", |parser| {
                        parser.tokens.descend().and_then(|()| inner(parser))
                    })?,
                    None,
                    token.span,
                )
                .test
            } else if parser.tokens.eat("(") {
                let mut parts = parser.separated(")", inner)?;
                if parts.len() == 1 { parts.remove(0).test } else { Test::Tuple(parts) }
            } else {
                let name = parser.tokens.name("a pattern", KEYWORDS)?.text;
                if parser.locals[first..].iter().any(|(known, _)| *known == name) {
                    return Err(Problem::new(token.span, format!("`{name}` is bound twice here")));
                }
                let local = parser.program.local();
                parser.locals.push((name, local));
                Pattern::name(local, token.span).test
            };
            let head = Pattern { test, span: parser.tokens.since(token.span) };
            if !parser.tokens.eat("::") {
                return Ok(head);
            }
            Ok(Pattern {
                test: Test::Cons(Box::new([head, inner(parser)?])),
                span: parser.tokens.since(token.span),
            })
        })
    }

    /// Names nested functions plainly where that is unambiguous, attaches signatures, and checks calls.
    fn finish(mut self) -> Parsed<Program> {
        let definitions = &mut self.program.definitions;
        let defined = |definition: &Definition| !matches!(definition.body, Body::Unsupported(_));
        let last_part = |name: &str| name.rsplit('.').next().unwrap_or("").to_owned();
        let mut uses: FxHashMap<String, usize> = FxHashMap::default();
        for definition in definitions.iter() {
            *uses.entry(last_part(&definition.header.name)).or_default() += 1;
        }
        for definition in definitions.iter_mut() {
            if uses[&last_part(&definition.header.name)] == 1 {
                definition.header.name = last_part(&definition.header.name);
            }
            if let Body::Value(Expression { node: Node::Lambda(lambda), .. }) = definition.body {
                self.program.lambdas[lambda].name.clone_from(&definition.header.name);
            }
        }
        let ids: FxHashMap<_, _> = definitions
            .iter()
            .enumerate()
            .filter(|(_, definition)| defined(definition))
            .map(|(id, definition)| (definition.header.name.clone(), id))
            .collect();
        let missing = |name: &str, span| {
            Problem::unknown(
                span,
                "function",
                name,
                ids.keys().map(String::as_str).filter(|known| !known.is_empty()),
            )
        };
        if let Some(absent) = definitions.iter().find(|definition| !defined(definition)) {
            return Err(missing(&absent.header.name, absent.header.span));
        }
        for (name, signature) in self.signatures {
            let &id = ids.get(name.text).ok_or_else(|| missing(name.text, name.span))?;
            if definitions[id].header.signature.replace(Arc::new(signature)).is_some() {
                return Err(Problem::new(name.span, format!("`{}` has two signatures", name.text)));
            }
        }
        let arity = |definition: &Definition| match (&definition.body, &definition.header.signature)
        {
            (Body::Value(Expression { node: Node::Lambda(lambda), .. }), _) => {
                Ok(self.program.lambdas[*lambda].parameters.len())
            }
            (_, Some(signature)) => Ok(signature.parameters.len()),
            _ => Err(Problem::new(
                definition.header.span,
                format!(
                    "the extern `{0}` needs a signature: `letextern {0} : ...`",
                    definition.header.name
                ),
            )),
        };
        let declared =
            definitions.iter().enumerate().filter(|(_, definition)| definition.header.reported);
        let declared = declared.map(|(id, definition)| {
            Ok((
                id,
                definition
                    .header
                    .signature
                    .as_ref()
                    .map_or(arity(definition), |signature| Ok(signature.parameters.len()))?,
                definition
                    .header
                    .signature
                    .as_ref()
                    .map_or(definition.header.span, |signature| signature.span),
            ))
        });
        for call in declared.chain(self.calls.into_iter().map(Ok)) {
            let (id, given, span) = call?;
            if arity(&definitions[id])? != given {
                return Err(Problem::arity(
                    span,
                    &definitions[id].header.name,
                    arity(&definitions[id])?,
                    given,
                ));
            }
        }
        Ok(self.program)
    }
}

/// `a > b`, `a >= b` and `a != b` are spelt with the three other comparisons.
fn comparison(symbol: &str, left: Expression, right: Expression, span: Span) -> Node {
    let primitive = match symbol {
        "<" | ">=" => Primitive::Less,
        "<=" | ">" => Primitive::LessOrEqual,
        _ => Primitive::Equal,
    };
    let node = Node::Primitive(primitive, vec![left, right]);
    if matches!(symbol, "!=" | ">=" | ">") {
        return Node::Primitive(Primitive::Not, vec![Expression { node, span }]);
    }
    node
}
