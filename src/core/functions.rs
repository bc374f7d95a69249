//! Functions: what they capture, whether they recurse, and their application.

use super::control::call;
use super::language::{
    Application, Argument, Arm, Constructor, Expression, Lambda, Parameter, Pattern, Place,
    Statement, Term,
};
use super::lowering::{Lowering, OpenFunction, after, is_free};
use crate::source::Span;
use crate::syntax::tree::{self, Label, LambdaId, LambdaKind, LocalId, Node, Site, Test};
use crate::typing::{self, Resolved, Slot};

/// The expression under any annotations.
pub(super) fn bare(mut expression: &tree::Expression) -> &tree::Expression {
    while let Node::Ascribed(inner, ..) | Node::Annotated(inner, _) = &expression.node {
        expression = inner;
    }
    expression
}

/// Whether a function's body is at once another function. Before OCaml 5.2, the compiler moves
/// defaults into that one.
fn is_staged(body: &tree::Expression) -> bool {
    match &bare(body).node {
        Node::Lambda(_) => true,
        Node::Match(_, arms) => matches!(&arms[..], [only] if is_staged(&only.body)),
        _ => false,
    }
}

/// Whether it makes no difference how often a term is evaluated.
fn is_constant(term: &Term) -> bool {
    match term {
        Term::Cell(..) => false,
        Term::Tuple(parts) => parts.iter().all(is_constant),
        _ => is_free(term),
    }
}

fn simple_name(pattern: &tree::Pattern) -> Option<LocalId> {
    match &pattern.test {
        Test::Bind(local, inner) if matches!(inner.test, Test::Any) => Some(*local),
        Test::Annotated(inner, _) => simple_name(inner),
        _ => None,
    }
}

impl<'t> Lowering<'t> {
    /// Notes a use of a variable in each open function that it comes from outside of.
    pub(super) fn capture(&mut self, local: LocalId) {
        let depth = self.depths[local].min(self.functions.len());
        for function in &mut self.functions[depth..] {
            function.captures.push(local);
        }
    }

    fn open(&mut self, id: LambdaId, kind: LambdaKind, is_loop: bool, parameters: &[Parameter]) {
        let parameters: Vec<_> = parameters.iter().map(|parameter| parameter.local).collect();
        for &local in &parameters {
            self.depths[local] = self.functions.len() + 1;
        }
        self.functions.push(OpenFunction {
            id,
            kind,
            is_loop,
            parameters,
            captures: Vec::new(),
            is_recursive: false,
            invariant: None,
        });
    }

    fn close(&mut self, mut lambda: Lambda, weight_before: usize) {
        let Some(OpenFunction { id, kind, mut captures, is_recursive, invariant, .. }) =
            self.functions.pop()
        else {
            return;
        };
        captures.sort();
        captures.dedup();
        for (parameter, is_invariant) in
            lambda.parameters.iter_mut().zip(invariant.unwrap_or_default())
        {
            parameter.is_invariant = is_invariant;
        }
        let weight = self.weight.saturating_sub(weight_before);
        self.lambdas[id] =
            Lambda { kind, captures, is_recursive, weight, owner: self.owner, ..lambda };
        // A recursive function has rules of its own, so naming it adds little to a caller.
        if is_recursive {
            self.weight = weight_before + 1;
        }
    }

    /// A function that no source has written. It counts as no call.
    pub(super) fn hidden_function(
        &mut self,
        name: &str,
        parameters: Vec<Parameter>,
        span: Span,
        body: impl FnOnce(&mut Self) -> Expression,
    ) -> LambdaId {
        let id = self.lambdas.len();
        let weight = self.weight;
        let header = &self.tree.definitions[self.owner].header;
        let name = format!("{}.{name}", header.name);
        let mut file = header.file;
        let is_loop = self
            .functions
            .last()
            .is_none_or(|outer| outer.kind == LambdaKind::Call || outer.is_loop);
        if let Some(outer) =
            self.functions.iter().rev().find_map(|open| self.tree.lambdas.get(open.id))
        {
            file = outer.file;
        }
        self.lambdas.push(Lambda::default());
        self.open(id, LambdaKind::Inline, is_loop, &parameters);
        let body = body(self);
        self.close(Lambda { name, file, span, parameters, body, ..Lambda::default() }, weight);
        id
    }

    pub(super) fn function(&mut self, id: LambdaId) -> LambdaId {
        let written = &self.tree.lambdas[id];
        let (types, result) = &self.typing.lambdas[id];
        let weight = self.weight;
        let mut parameters = Vec::new();
        for (parameter, &of_type) in written.parameters.iter().zip(types) {
            let name = simple_name(&parameter.pattern).filter(|_| parameter.default.is_none());
            let local = name.unwrap_or_else(|| self.fresh());
            let label = parameter.label.clone();
            parameters.push(Parameter {
                local,
                label,
                of_type: Some(of_type),
                is_invariant: false,
            });
        }
        self.open(id, written.kind, false, &parameters);
        let mut statements = Vec::new();
        let mut has_early_effects = false;
        let mut has_active_default = false;
        for (place, (own, parameter)) in written.parameters.iter().zip(&parameters).enumerate() {
            let mut value = Term::local(parameter.local);
            let mut has_effects = self.acts(&own.pattern);
            if let Some(default) = &own.default {
                let default = self.expression(default);
                let is_inert = matches!(&default, Expression::Value(term, _) if is_constant(term));
                has_effects |= !is_inert;
                has_active_default |= has_effects;
                let chosen = self.or_default(value, default, own.pattern.span);
                value = self.term(chosen, &mut statements);
            } else if simple_name(&own.pattern).is_some() {
                continue;
            }
            // A default waits at least for the next parameter that is not optional.
            let later = &written.parameters[place + 1..];
            let required = later.iter().filter(|next| !matches!(next.label, Label::Optional(_)));
            let is_early =
                if own.default.is_some() { required.count() > 1 } else { !later.is_empty() };
            has_early_effects |= has_effects && is_early;
            self.destructure(&own.pattern, value, &mut statements);
        }
        let mut body = after(statements, self.expression(&written.body));
        if has_active_default && is_staged(&written.body) {
            let description = "a default that the compiler may compute at each later call instead";
            let given = parameters.iter().map(|parameter| parameter.local);
            let captured = self.functions.last().into_iter().flat_map(|open| open.captures.clone());
            let reached = given.chain(captured).map(Term::local).collect();
            body = Expression::Contract(Box::new([
                Expression::Unknown(description.into(), reached),
                body,
            ]));
        }
        let name = written.name.clone();
        let file = written.file;
        let span = written.span;
        let result = Some(*result);
        self.close(
            Lambda {
                name,
                file,
                span,
                parameters,
                result,
                body,
                has_early_effects,
                ..Lambda::default()
            },
            weight,
        );
        id
    }

    fn option(&self, content: Option<Term>) -> Term {
        let constructor =
            Constructor::of((tree::OPTION, usize::from(content.is_some())), &self.tree.types);
        Term::Construct(constructor, content.map(Box::new), false)
    }

    fn or_default(&mut self, option: Term, default: Expression, span: Span) -> Expression {
        let content = self.fresh();
        let some = Constructor::of((tree::OPTION, 1), &self.tree.types);
        let given = Pattern::Construct(
            some,
            Some(Box::new(Pattern::Bind(content, Box::new(Pattern::Any)))),
        );
        let arms =
            [(given, Expression::Value(Term::local(content), span)), (Pattern::Any, default)];
        Expression::Match(
            option,
            arms.map(|(pattern, body)| Arm { pattern, guard: None, body }).into(),
            span,
        )
    }

    /// The functions of one `let rec` capture the same variables, and not one another.
    pub(super) fn group(&mut self, group: Vec<(LocalId, LambdaId)>) -> Statement {
        let mut captures: Vec<_> =
            group.iter().flat_map(|&(_, id)| self.lambdas[id].captures.clone()).collect();
        captures.retain(|local| group.iter().all(|(own, _)| own != local));
        captures.sort();
        captures.dedup();
        for &(_, id) in &group {
            self.lambdas[id].captures = captures.clone();
            self.lambdas[id].siblings = group.clone();
        }
        Statement::Functions(group)
    }

    /// A variable. `arguments` are those that it is applied to here, each a variable or not.
    pub(super) fn variable(
        &mut self,
        expression: &tree::Expression,
        arguments: Option<&[Option<LocalId>]>,
    ) -> Term {
        let (Node::Local(_, site) | Node::Global(_, site)) = expression.node else {
            return Term::UNIT;
        };
        let (substitution, is_own) = match &self.typing.sites[site] {
            Resolved::Instance(substitution) => (substitution.clone(), false),
            Resolved::Recursive(substitution) => (substitution.clone(), true),
            _ => (Vec::new(), false),
        };
        let (term, callee) = match expression.node {
            Node::Global(id, _) => {
                self.weight = self.weight.saturating_add(self.weights[id]);
                if self.compares[id].is_none() {
                    self.compares[self.owner] = Some(true);
                } else if self.compares[id] == Some(true) {
                    substitution.iter().for_each(|&(_, of)| self.note_compared(of));
                    if is_own {
                        self.compares[self.owner] = Some(true);
                    }
                }
                if arguments.is_none() {
                    self.note_tick_as_value(id);
                }
                let value = if let tree::Body::Value(value) = &self.tree.definitions[id].body {
                    Some(value)
                } else {
                    None
                };
                (
                    Term::Global(id, substitution, is_own),
                    value.and_then(tree::Expression::as_lambda),
                )
            }
            Node::Local(local, _) => {
                self.capture(local);
                (
                    Term::Local(local, substitution),
                    self.recursive
                        .iter()
                        .find(|function| function.0 == local)
                        .map(|function| function.1),
                )
            }
            _ => return Term::UNIT,
        };
        if let Some(callee) = callee.filter(|_| is_own) {
            self.note_recursion(callee, arguments, matches!(term, Term::Global(..)));
        }
        term
    }

    /// Notes a use of a local recursive function. Inside a `Seq`, a partial application is the lazy
    /// rest and no call. Any other use may be a call.
    fn note_recursion(
        &mut self,
        callee: LambdaId,
        arguments: Option<&[Option<LocalId>]>,
        is_global: bool,
    ) {
        let is_sibling = |function: &&mut OpenFunction| {
            self.recursive.iter().any(|sibling| sibling.1 == function.id)
        };
        let own = match self.functions.iter().position(|open| open.id == callee) {
            Some(place) => self.functions.get_mut(place),
            None if is_global => self.functions.first_mut(),
            None => self.functions.iter_mut().rev().find(is_sibling),
        };
        let Some(own) = own else { return };
        let is_partial =
            arguments.is_some_and(|given| given.len() < self.tree.lambdas[callee].parameters.len());
        own.is_recursive |= !is_partial || !self.tree.lambdas[own.id].is_delayed();
        if let Some(arguments) = arguments.filter(|_| own.id == callee) {
            let invariant = own.invariant.get_or_insert_with(|| vec![true; own.parameters.len()]);
            for (place, is_invariant) in invariant.iter_mut().enumerate() {
                *is_invariant &= arguments.get(place) == Some(&Some(own.parameters[place]));
            }
        }
    }

    pub(super) fn application(
        &mut self,
        function: &'t tree::Expression,
        arguments: &'t [(Label, tree::Expression)],
        site: Site,
        span: Span,
    ) -> Expression {
        let Resolved::Application(typed) = &self.typing.sites[site] else {
            return Expression::Undefined(span);
        };
        let place = Place { span, name: function.span };
        if let Some(spelt_out) = self.primitive_application(function, arguments, typed, place) {
            return spelt_out;
        }
        let local_in = |slot: &Slot| match slot.argument {
            typing::Argument::Given(place, _)
                if let Node::Local(local, _) = arguments[place].1.node =>
            {
                Some(local)
            }
            _ => None,
        };
        let mut operands: Vec<_> =
            arguments.iter().map(|argument| self.expression(&argument.1)).collect();
        operands.insert(
            0,
            match bare(function).node {
                Node::Local(..) | Node::Global(..) => {
                    let locals: Vec<_> = typed.slots.iter().map(local_in).collect();
                    Expression::Value(self.variable(bare(function), Some(&locals)), span)
                }
                _ => self.expression(function),
            },
        );
        let mut statements = Vec::new();
        let mut terms = self.terms(operands, &mut statements);
        let function = terms.remove(0);
        let mut given: Vec<_> = terms.into_iter().map(Some).collect();
        let arguments = typed
            .slots
            .iter()
            .map(|slot| {
                let span = match slot.argument {
                    typing::Argument::Given(place, _) => arguments[place].1.span,
                    _ => span,
                };
                self.argument(slot, &mut given, span, &mut statements)
            })
            .collect();
        let has_labels = typed.slots.iter().any(|slot| slot.label != Label::None);
        let result = Some(typed.result);
        let application = Application {
            function,
            arguments,
            is_guessed: typed.is_guessed,
            has_labels,
            result,
            place,
        };
        after(statements, Expression::Apply(Box::new(application)))
    }

    fn argument(
        &mut self,
        slot: &Slot,
        given: &mut [Option<Term>],
        span: Span,
        statements: &mut Vec<Statement>,
    ) -> Option<Argument> {
        let value = match slot.argument {
            typing::Argument::Given(place, omitted) => {
                self.without_options(given[place].take()?, omitted, span, statements)
            }
            typing::Argument::Wrapped(place) => self.option(given[place].take()),
            typing::Argument::Omitted => self.option(None),
            typing::Argument::Open => return None,
        };
        Some(Argument { value, of_type: Some(slot.of_type), span })
    }

    /// A function with its first `count` parameters, which are optional, left out. As in OCaml,
    /// they are left out anew at each call: `f` becomes `fun x -> f ?option:None x`.
    fn without_options(
        &mut self,
        function: Term,
        count: usize,
        span: Span,
        statements: &mut Vec<Statement>,
    ) -> Term {
        if count == 0 {
            return function;
        }
        let function = self.named(function, statements);
        let (given, parameters) = self.hidden_parameters(1);
        Term::Lambda(self.hidden_function("fun", parameters, span, |this| {
            let omitted = (0..count).map(|_| this.option(None));
            let arguments = omitted.chain([Term::local(given[0])]).collect();
            call(this.local(function), arguments, span)
        }))
    }
}
