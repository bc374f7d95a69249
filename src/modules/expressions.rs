//! Expressions and functions.

use super::resolver::Resolver;
use super::scope::{Meaning, Structure, Value};
use crate::source::{Parsed, Problem, Span};
use crate::syntax::ocaml::ast::{self, FunctionBody, Item, ItemKind, Kind, Path};
use crate::syntax::tree::{
    self, Binding, Constant, Expression, Label, Lambda, LambdaKind, LocalId, Name, Node, Outside,
    Overloaded, Parameter, Pattern, Test, TypeExpression, Unknown,
};

impl Resolver<'_> {
    pub(super) fn local(&mut self, local: LocalId, span: Span) -> Expression {
        Expression { node: Node::Local(local, self.program.site()), span }
    }

    pub(super) fn constant(&mut self, constant: Constant, span: Span) -> Expression {
        Expression { node: Node::Constant(constant, self.program.site()), span }
    }

    /// Code that is not followed, which may use the variables of these names, or else any.
    pub(super) fn unknown(
        &mut self,
        description: &str,
        names: Option<&[Name]>,
        span: Span,
    ) -> Expression {
        let line = self.sources[self.place.file].line(span);
        let unknown =
            Unknown { description: format!("{description} (line {line})").into(), runs_code: true };
        let parts =
            self.locals_in_scope(names).into_iter().map(|local| self.local(local, span)).collect();
        Expression { node: Node::Unknown(unknown, parts), span }
    }

    /// A call of code out of sight.
    pub(super) fn out_of_sight(
        &mut self,
        name: Name,
        mut given: Vec<Expression>,
        span: Span,
    ) -> Node {
        if given.is_empty() {
            given.push(self.constant(Constant::Unit, span));
        }
        self.call(Expression { node: Node::Outside(Outside::Unseen(name)), span }, given)
    }

    /// One of the values that the models are written with.
    fn built_in(&mut self, name: &str, span: Span) -> Expression {
        let value = self.runtime().values.get(name).cloned();
        self.use_value(value.unwrap_or_else(|| Meaning::Uncertain(name.into()).into()), span)
    }

    pub(super) fn reference(&mut self, path: &Path, span: Span) -> Expression {
        let value = self.value(path);
        self.use_value(value, span)
    }

    pub(super) fn use_value(&mut self, value: Value, span: Span) -> Expression {
        if let Some(assumption) = value.assumes.filter(|_| !self.is_library()) {
            self.trust(assumption);
        }
        let mut node = match value.meaning {
            Meaning::Local(local) => Node::Local(local, self.program.site()),
            Meaning::Global(id) => Node::Global(id, self.program.site()),
            Meaning::Outside(outside) => Node::Outside(outside),
            Meaning::Part(whole, place, count) => {
                Node::Unpacked(Box::new(self.use_value((*whole).into(), span)), place, count)
            }
            Meaning::Inside(whole, name) => {
                let package = self.use_value((*whole).into(), span);
                let site = self.program.site();
                let member = Overloaded { name, candidates: Vec::new(), is_unseen: true, site };
                Node::Field(Box::new(package), member)
            }
            Meaning::Variable(name) => {
                self.out_of_sight(format!("the instance variable {name}").into(), Vec::new(), span)
            }
            Meaning::Either(both) => {
                let [earlier, later] = (*both).map(|value| self.use_value(value, span));
                let chance = self.built_in("unlucky", span);
                let unit = self.constant(Constant::Unit, span);
                let test = Expression { node: self.call(chance, vec![unit]), span };
                Node::If(Box::new([test, later, earlier]))
            }
            Meaning::Uncertain(description) => {
                Node::Unknown(Unknown { description, runs_code: false }, Vec::new())
            }
        };
        let any = || std::sync::Arc::new(TypeExpression::Variable("_".into()));
        if let Some(of_type) = value.ascribed.or_else(|| value.is_plain.then(any)) {
            node = Node::Ascribed(Box::new(Expression { node, span }), of_type, value.is_plain);
        }
        Expression { node, span }
    }

    fn expressions(&mut self, parts: &[ast::Expression]) -> Parsed<Vec<Expression>> {
        parts.iter().map(|part| self.expression(part)).collect()
    }

    fn boxed(&mut self, part: &ast::Expression) -> Parsed<Box<Expression>> {
        self.expression(part).map(Box::new)
    }

    fn optional(&mut self, part: &Option<Box<ast::Expression>>) -> Parsed<Option<Box<Expression>>> {
        part.as_ref().map(|part| self.boxed(part)).transpose()
    }

    fn call(&mut self, function: Expression, operands: Vec<Expression>) -> Node {
        self.program
            .apply(function, operands.into_iter().map(|operand| (Label::None, operand)).collect())
    }

    pub(super) fn expression(&mut self, expression: &ast::Expression) -> Parsed<Expression> {
        let span = expression.span;
        if !self.has_fuel() {
            return Err(Problem::new(span, "this expands past the limit"));
        }
        let node = match &expression.kind {
            Kind::Constant(constant) => return Ok(self.constant(constant.clone(), span)),
            Kind::Name(path) => return Ok(self.reference(path, span)),
            Kind::Other(description, names) => {
                return Ok(self.unknown(description, Some(names), span));
            }
            Kind::Function(_) => return self.function(expression, Some("fun"), span),
            Kind::Abstracted(names, body) => {
                return self.scoped(|this| {
                    this.abstract_types(names);
                    this.expression(body)
                });
            }
            Kind::Construct(path, None)
                if matches!(&*path.name, "true" | "false") && self.is_standard(&path.name) =>
            {
                return Ok(self.constant(Constant::Boolean(&*path.name == "true"), span));
            }
            Kind::Construct(path, argument) => {
                Node::Construct(self.constructor_named(path), self.optional(argument)?)
            }
            Kind::Tuple(parts) => Node::Tuple(self.expressions(parts)?),
            Kind::Array(parts) => Node::Array(self.expressions(parts)?),
            Kind::List(elements, rest) if self.has_standard_lists() => {
                Node::List(self.expressions(elements)?, self.optional(rest)?)
            }
            Kind::List(elements, rest) => {
                let mut parts = self.expressions(elements)?;
                parts.extend(self.optional(rest)?.map(|rest| *rest));
                let description = "a list whose constructors are redefined".into();
                Node::Unknown(Unknown { description, runs_code: false }, parts)
            }
            Kind::Method(name) if self.methods.contains(name) => {
                let description = format!("the method `{name}`").into();
                Node::Unknown(Unknown { description, runs_code: false }, Vec::new())
            }
            Kind::Method(name) => Node::Outside(Outside::Unseen(format!("#{name}").into())),
            Kind::Outside(name) => Node::Outside(Outside::Unseen(name.clone())),
            Kind::Mentioned(names) => {
                let locals = self.locals_in_scope(Some(names));
                let mut parts: Vec<_> = locals.into_iter().map(|id| self.local(id, span)).collect();
                if parts.len() < 2 {
                    return Ok(parts.pop().unwrap_or_else(|| self.constant(Constant::Unit, span)));
                }
                Node::Tuple(parts)
            }
            Kind::InstanceVariables(names, method) => {
                let variable = |name: &Name| (name.clone(), Meaning::Variable(name.clone()).into());
                let values = names.iter().map(variable).collect();
                return self.scoped(|this| {
                    this.declare(Structure { values, ..Structure::default() });
                    this.expression(method)
                });
            }
            Kind::Record(fields, base) => {
                let values: Parsed<Vec<_>> =
                    fields.iter().map(|field| self.expression(&field.1)).collect();
                let names = self.fields_named(fields.iter().map(|field| &field.0));
                Node::Record(names.into_iter().zip(values?).collect(), self.optional(base)?)
            }
            Kind::Field(record, path) => {
                Node::Field(self.boxed(record)?, self.fields_named([path].into_iter()).remove(0))
            }
            Kind::Assign(parts, path) => {
                let parts = Box::new([self.expression(&parts[0])?, self.expression(&parts[1])?]);
                Node::Assign(parts, self.fields_named([path].into_iter()).remove(0))
            }
            Kind::Apply(function, arguments) => {
                let mut resolved = Vec::new();
                for (label, argument) in arguments {
                    resolved.push((label.clone(), self.expression(argument)?));
                }
                let function = self.expression(function)?;
                self.program.apply(function, resolved)
            }
            Kind::Annotated(inner, written, false) => {
                Node::Annotated(self.boxed(inner)?, self.type_expression(written))
            }
            Kind::Annotated(inner, written, true) => {
                Node::Coerced(self.boxed(inner)?, self.type_expression(written))
            }
            Kind::Packed(module, signature) => self.with_bindings(|this| {
                Ok(Expression { node: this.pack(module, signature.as_ref(), span), span })
            })?,
            Kind::LetItem(item, body) => self
                .with_bindings(|this| this.local_item(item).and_then(|()| this.expression(body)))?,
            Kind::LetOperator(bindings, body) => self.binding_operators(bindings, body)?,
            Kind::Unreachable => Node::Fail,
            _ => self.control(expression)?,
        };
        Ok(Expression { node, span })
    }

    fn control(&mut self, expression: &ast::Expression) -> Parsed<Node> {
        let span = expression.span;
        Ok(match &expression.kind {
            Kind::Sequence(parts) => {
                let mut all = self.expressions(parts)?;
                let last = Box::new(all.pop().unwrap_or_default());
                let effect = |expression: Expression| {
                    Binding::Values(vec![(Pattern::any(expression.span), expression)])
                };
                Node::Let(all.into_iter().map(effect).collect(), last)
            }
            Kind::If(parts) => Node::If(Box::new([
                self.expression(&parts[0])?,
                self.expression(&parts[1])?,
                self.expression(&parts[2])?,
            ])),
            Kind::Match(subject, cases) => match (self.boxed(subject)?, self.arms(cases)?) {
                (subject, [arms, handlers]) if handlers.is_empty() => Node::Match(subject, arms),
                (subject, [arms, handlers]) => Node::Try(subject, Some(arms), handlers),
            },
            Kind::Try(body, cases) => {
                let [handlers, _] = self.arms(cases)?;
                Node::Try(self.boxed(body)?, None, handlers)
            }
            Kind::While(parts) => {
                Node::While(Box::new([self.expression(&parts[0])?, self.expression(&parts[1])?]))
            }
            Kind::For(counter, rises, parts) => {
                let first = self.expression(&parts[0])?;
                let last = self.expression(&parts[1])?;
                self.scoped(|this| -> Parsed<Node> {
                    let counter = this.bind_pattern(counter)?;
                    Ok(Node::For(
                        counter,
                        *rises,
                        Box::new([first, last, this.expression(&parts[2])?]),
                    ))
                })?
            }
            Kind::Assert(test) => match self.expression(test)? {
                Expression { node: Node::Constant(Constant::Boolean(false), _), .. } => Node::Fail,
                test => Node::If(Box::new([
                    test,
                    self.constant(Constant::Unit, span),
                    Expression { node: Node::Fail, span },
                ])),
            },
            Kind::Lazy(body) => {
                let unit = Pattern { test: Test::Constant(Constant::Unit), span };
                let body = self.expression(body)?;
                let thunk = self.lambda(
                    Lambda { parameters: vec![unit.into()], body, ..Lambda::default() },
                    Some("lazy"),
                    span,
                );
                let delay = self.built_in("delay", span);
                self.call(delay, vec![thunk])
            }
            _ => return Err(Problem::new(span, "this expression is not supported")),
        })
    }

    /// What `read` gives, after the bindings that it makes.
    fn with_bindings(
        &mut self,
        read: impl FnOnce(&mut Self) -> Parsed<Expression>,
    ) -> Parsed<Node> {
        let outer = self.place.bindings.replace(Vec::new());
        let body = self.scoped(read);
        let bindings = std::mem::replace(&mut self.place.bindings, outer).unwrap_or_default();
        Ok(if bindings.is_empty() { body?.node } else { Node::Let(bindings, Box::new(body?)) })
    }

    fn local_item(&mut self, item: &Item) -> Parsed<()> {
        if let ItemKind::Let(definitions) = &item.kind {
            return self.local_definitions(definitions).map(drop);
        }
        let names = self.item(item);
        self.declare(names);
        Ok(())
    }

    /// `let* p = a and+ q = b in body` is `( let* ) (( and+ ) a b) (fun (p, q) -> body)`.
    fn binding_operators(
        &mut self,
        bindings: &[(Name, ast::Binding)],
        body: &ast::Expression,
    ) -> Parsed<Node> {
        let [(operator, first), others @ ..] = bindings else { return Ok(Node::Fail) };
        let mut value = self.operand(first)?;
        for (operator, binding) in others {
            let operator = self.reference(&Path::plain(operator), binding.span);
            let next = self.operand(binding)?;
            value = Expression { node: self.call(operator, vec![value, next]), span: binding.span };
        }
        let rest = self.scoped(|this| -> Parsed<_> {
            let mut pattern = this.bind_pattern(&first.pattern)?;
            for (_, binding) in others {
                pattern = Pattern {
                    test: Test::Tuple(vec![pattern, this.bind_pattern(&binding.pattern)?]),
                    span: binding.span,
                };
            }
            let lambda = Lambda {
                parameters: vec![pattern.into()],
                body: this.expression(body)?,
                ..Lambda::default()
            };
            Ok(this.lambda(lambda, Some("fun"), body.span))
        })?;
        let operator = self.reference(&Path::plain(operator), first.span);
        Ok(self.call(operator, vec![value, rest]))
    }

    /// The right side of `let*`. A type that is written on the left is the pattern's, not its own.
    fn operand(&mut self, binding: &ast::Binding) -> Parsed<Expression> {
        if binding.value.is_function() {
            return self.function(&binding.value, Some("fun"), binding.span);
        }
        self.expression(&binding.value)
    }

    /// `name` is that of a local function.
    fn lambda(&mut self, lambda: Lambda, name: Option<&str>, span: Span) -> Expression {
        let name = name
            .map_or(self.place.current.clone(), |name| format!("{}.{name}", self.place.current));
        let kind = if self.place.is_primitive && self.is_library() {
            LambdaKind::Inline
        } else {
            LambdaKind::Call
        };
        let lambda =
            self.program.lambda(Lambda { name, file: self.place.file, span, kind, ..lambda });
        Expression { node: Node::Lambda(lambda), span }
    }

    /// Functions that are directly inside one another become one.
    pub(super) fn function(
        &mut self,
        mut next: &ast::Expression,
        name: Option<&str>,
        span: Span,
    ) -> Parsed<Expression> {
        let mut lambda = Lambda::default();
        lambda.body = self.scoped(|this| {
            while next.is_function() {
                let (written, inner) = match &next.kind {
                    Kind::Annotated(inner, written, _) => (Some(written), &**inner),
                    Kind::Abstracted(names, inner) => {
                        this.abstract_types(names);
                        (None, &**inner)
                    }
                    Kind::Function(function) => {
                        for parameter in &function.parameters {
                            lambda.parameters.extend(this.parameter(parameter)?);
                        }
                        match &function.body {
                            FunctionBody::Expression(inner) => (function.result.as_ref(), inner),
                            FunctionBody::Cases(cases) => {
                                let subject = this.program.local();
                                lambda.parameters.push(Pattern::name(subject, next.span).into());
                                let [arms, _] = this.arms(cases)?;
                                let node =
                                    Node::Match(Box::new(this.local(subject, next.span)), arms);
                                return Ok(Expression { node, span: next.span });
                            }
                        }
                    }
                    _ => break,
                };
                if let Some(written) = written {
                    lambda
                        .annotations
                        .push((lambda.parameters.len(), this.type_expression(written)));
                }
                next = inner;
            }
            this.expression(next)
        })?;
        Ok(self.lambda(lambda, name, span))
    }

    fn parameter(&mut self, parameter: &ast::Parameter) -> Parsed<Option<Parameter>> {
        let (label, pattern, default) = match parameter {
            ast::Parameter::Value { label, pattern, default } => (label.clone(), pattern, default),
            ast::Parameter::Types(names) => {
                self.abstract_types(names);
                return Ok(None);
            }
        };
        let default = default.as_ref().map(|default| self.expression(default)).transpose()?;
        let mut pattern = self.bind_pattern(pattern)?;
        if matches!(label, Label::Optional(_)) && default.is_none() {
            let span = pattern.span;
            pattern = Pattern {
                test: Test::Annotated(Box::new(pattern), TypeExpression::plain(tree::OPTION)),
                span,
            };
        }
        Ok(Some(Parameter { label, pattern, default }))
    }
}
