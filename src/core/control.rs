//! Bindings, tests, handlers and loops.

use super::language::{
    Application, Argument, Arm, Constructor, Expression, Parameter, Pattern, Place, Statement, Term,
};
use super::lowering::{Lowering, after};
use super::patterns::forces;
use crate::measure::Cost;
use crate::source::Span;
use crate::syntax::tree::{self, Binding, Constant, Dialect, Label, LocalId, Node, Primitive};

/// A call that no source has written.
pub(super) fn call(function: Term, arguments: Vec<Term>, span: Span) -> Expression {
    let arguments = arguments
        .into_iter()
        .map(|value| Some(Argument { value, of_type: None, span: Span::default() }))
        .collect();
    let place = Place { span, name: Span::default() };
    Expression::Apply(Box::new(Application {
        function,
        arguments,
        is_guessed: false,
        has_labels: false,
        result: None,
        place,
    }))
}

impl<'t> Lowering<'t> {
    pub(super) fn control(&mut self, expression: &'t tree::Expression) -> Expression {
        let span = expression.span;
        match &expression.node {
            Node::Let(bindings, body) => {
                let outer = self.recursive.len();
                let mut statements = Vec::new();
                for binding in bindings {
                    self.binding(binding, &mut statements);
                }
                self.recursive.truncate(outer);
                after(statements, self.expression(body))
            }
            Node::If(parts) => self.with_operands([&parts[0]], |this, mut test, _| {
                Expression::If(
                    test.remove(0),
                    Box::new([this.expression(&parts[1]), this.expression(&parts[2])]),
                )
            }),
            Node::Match(subject, arms) => {
                self.with_operands([&**subject], |this, mut terms, statements| {
                    let subject = this.subject(
                        terms.remove(0),
                        arms.iter().any(|arm| forces(&arm.pattern)),
                        statements,
                    );
                    Expression::Match(subject, this.arms(arms), span)
                })
            }
            Node::Try(body, arms, handlers) => {
                let body = Box::new(self.expression(body));
                let returned = arms.as_ref().map(|arms| {
                    let local = self.fresh();
                    let mut statements = Vec::new();
                    let subject = self.subject(
                        Term::local(local),
                        arms.iter().any(|arm| forces(&arm.pattern)),
                        &mut statements,
                    );
                    (
                        local,
                        Box::new(after(
                            statements,
                            Expression::Match(subject, self.arms(arms), span),
                        )),
                    )
                });
                let mut arms = self.arms(handlers);
                if handlers.iter().any(|handler| forces(&handler.pattern)) {
                    let local = self.fresh();
                    let mut statements = Vec::new();
                    self.subject(Term::local(local), true, &mut statements);
                    let guard = after(
                        statements,
                        Expression::Value(Term::Constant(Constant::Boolean(false)), span),
                    );
                    let pattern = Pattern::Bind(local, Box::new(Pattern::Any));
                    arms.insert(
                        0,
                        Arm { pattern, guard: Some(guard), body: Expression::Undefined(span) },
                    );
                }
                Expression::Try(body, returned, arms)
            }
            Node::While(parts) => self.while_loop(&parts[0], &parts[1], span),
            Node::For(counter, rises, parts) => {
                self.with_operands(&parts[..2], |this, ends, statements| {
                    let ends: Vec<_> =
                        ends.into_iter().map(|end| this.named(end, statements)).collect();
                    this.for_loop(counter, *rises, (ends[0], ends[1]), &parts[2], span)
                })
            }
            _ if self.tree.dialect == Dialect::Psz => Expression::Undefined(span),
            _ => {
                let failure = Constructor::of((tree::ASSERT_FAILURE, 0), &self.tree.types);
                let place = Term::Constant(Constant::Other(tree::UNIT));
                Expression::Raise(Term::Construct(failure, Some(Box::new(place)), false), span)
            }
        }
    }

    fn binding(&mut self, binding: &'t Binding, statements: &mut Vec<Statement>) {
        match binding {
            Binding::Values(pairs) => {
                let values = pairs.iter().map(|pair| self.expression(&pair.1)).collect();
                for ((pattern, _), value) in pairs.iter().zip(self.terms(values, statements)) {
                    self.destructure(pattern, value, statements);
                }
            }
            Binding::Functions(functions) => {
                let group: Vec<_> = functions
                    .iter()
                    .filter_map(|(local, function)| Some((*local, function.as_lambda()?)))
                    .collect();
                self.recursive.extend(&group);
                for &(local, _) in &group {
                    self.depths[local] = self.functions.len();
                }
                for &(_, lambda) in &group {
                    self.function(lambda);
                }
                self.recursive.truncate(self.recursive.len() - group.len());
                statements.push(self.group(group));
            }
        }
    }

    fn turn(&mut self, span: Span, statements: &mut Vec<Statement>) {
        let place = Place { span, name: Span::default() };
        self.term(
            Expression::Operate(
                Primitive::Spend(Cost::Steps, false),
                vec![Term::integer(1)],
                None,
                place,
            ),
            statements,
        );
    }

    /// A loop is a local function that calls itself last, and that counts as no call.
    fn looped(
        &mut self,
        parameters: Vec<Parameter>,
        first: Vec<Term>,
        span: Span,
        body: impl FnOnce(&mut Self, LocalId) -> Expression,
    ) -> Expression {
        let own = self.fresh();
        let lambda = self.hidden_function("loop", parameters, span, |this| body(this, own));
        self.lambdas[lambda].is_recursive = true;
        after(vec![self.group(vec![(own, lambda)])], call(Term::local(own), first, span))
    }

    fn while_loop(
        &mut self,
        test: &'t tree::Expression,
        body: &'t tree::Expression,
        span: Span,
    ) -> Expression {
        self.looped(Vec::new(), Vec::new(), span, |this, own| {
            this.with_operands([test], |this, mut test, _| {
                let mut statements = Vec::new();
                this.turn(span, &mut statements);
                let body = this.expression(body);
                let value = this.term(body, &mut statements);
                this.named(value, &mut statements);
                let again = after(statements, call(Term::local(own), Vec::new(), span));
                Expression::If(
                    test.remove(0),
                    Box::new([again, Expression::Value(Term::UNIT, span)]),
                )
            })
        })
    }

    /// The counter never passes the last value, which keeps the turns that are left a natural number.
    fn for_loop(
        &mut self,
        counter: &tree::Pattern,
        rises: bool,
        (first, last): (LocalId, LocalId),
        body: &'t tree::Expression,
        span: Span,
    ) -> Expression {
        let before = |primitive, near: Term, far: Term| {
            Term::Pure(primitive, if rises { vec![near, far] } else { vec![far, near] })
        };
        let unless_done = |test, more| {
            Expression::If(test, Box::new([more, Expression::Value(Term::UNIT, span)]))
        };
        let current = self.fresh();
        let parameter = Parameter {
            local: current,
            label: Label::None,
            of_type: Some(self.typing.integer),
            is_invariant: false,
        };
        let whole = self.looped(vec![parameter], vec![Term::local(first)], span, |this, own| {
            let mut statements = Vec::new();
            this.destructure(counter, Term::local(current), &mut statements);
            this.turn(span, &mut statements);
            let body = this.expression(body);
            let value = this.term(body, &mut statements);
            this.named(value, &mut statements);
            let next = Term::Pure(
                Primitive::Add,
                vec![Term::local(current), Term::integer(if rises { 1 } else { -1 })],
            );
            let test = before(Primitive::Less, Term::local(current), this.local(last));
            after(statements, unless_done(test, call(Term::local(own), vec![next], span)))
        });
        unless_done(before(Primitive::LessOrEqual, Term::local(first), Term::local(last)), whole)
    }
}
