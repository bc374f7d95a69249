//! From the typed tree to the core: values, and the order in which operands are evaluated.

use super::language::{
    Body, Constructor, Definition, Expression, Field, Lambda, Place, Program, Statement, Term,
};
use crate::source::Span;
use crate::syntax::tree::{
    self, Constant, DefinitionId, Dialect, LambdaId, LambdaKind, LocalId, Name, Node, Overloaded,
};
use crate::typing::{Resolved, Type, Typing};

pub(crate) fn lower(mut tree: tree::Program) -> Program {
    let typing = crate::typing::infer(&mut tree);
    let mut lowering = Lowering {
        tree: &tree,
        typing: &typing,
        lambdas: (0..tree.lambdas.len()).map(|_| Lambda::default()).collect(),
        depths: vec![0; tree.locals],
        weights: vec![0; tree.definitions.len()],
        compares: vec![None; tree.definitions.len()],
        functions: Vec::new(),
        recursive: Vec::new(),
        owner: 0,
        weight: 0,
        ticks_are_positive: true,
        ticks_are_whole: true,
    };
    let mut bodies: Vec<_> = tree.definitions.iter().map(|_| Body::Unused).collect();
    for &id in &typing.order {
        bodies[id] = lowering.definition(id);
    }
    let Lowering { lambdas, compares, ticks_are_positive, ticks_are_whole, .. } = lowering;
    let definitions = tree.definitions.into_iter().zip(bodies).zip(compares).map(
        |((written, body), compares)| Definition {
            header: written.header,
            body,
            compares: compares == Some(true),
        },
    );
    Program {
        dialect: tree.dialect,
        has_cycles: tree.has_cycles,
        definitions: definitions.collect(),
        lambdas,
        declarations: tree.types,
        types: typing.types,
        ticks_are_positive,
        ticks_are_whole,
    }
}

pub(super) struct Lowering<'t> {
    pub tree: &'t tree::Program,
    pub typing: &'t Typing,
    /// The tree's functions at their own places, and then those for loops, formats and primitives.
    pub lambdas: Vec<Lambda>,
    /// For each variable, how many functions enclose its binding.
    pub depths: Vec<usize>,
    /// The weight of each definition that is done.
    pub weights: Vec<usize>,
    /// Whether each definition that has been started compares values of a type variable.
    pub compares: Vec<Option<bool>>,
    /// The functions being lowered, outermost first.
    pub functions: Vec<OpenFunction>,
    /// The local recursive functions in scope.
    pub recursive: Vec<(LocalId, LambdaId)>,
    pub owner: DefinitionId,
    pub weight: usize,
    pub ticks_are_positive: bool,
    pub ticks_are_whole: bool,
}

/// A function that is being lowered.
pub(super) struct OpenFunction {
    pub id: LambdaId,
    pub kind: LambdaKind,
    /// It is a loop in a function that the source has.
    pub is_loop: bool,
    pub parameters: Vec<LocalId>,
    pub captures: Vec<LocalId>,
    pub is_recursive: bool,
    /// For each parameter, whether its calls of itself so far pass it on; `None` before the first.
    pub invariant: Option<Vec<bool>>,
}

/// The expression, after some statements.
pub(super) fn after(mut statements: Vec<Statement>, last: Expression) -> Expression {
    match last {
        _ if statements.is_empty() => last,
        Expression::Let(mut more, last) => {
            statements.append(&mut more);
            Expression::Let(statements, last)
        }
        _ => Expression::Let(statements, Box::new(last)),
    }
}

impl<'t> Lowering<'t> {
    fn definition(&mut self, id: DefinitionId) -> Body {
        self.owner = id;
        self.weight = 0;
        self.compares[id] = Some(false);
        let body = match (&self.tree.definitions[id].body, self.typing.definitions[id].clone()) {
            (_, None) => Body::Unused,
            (tree::Body::Value(value), Some(Err(problem))) => {
                Body::Unsupported(problem, value.as_lambda().is_some())
            }
            (_, Some(Err(problem))) => Body::Unsupported(problem, true),
            (tree::Body::Value(value), Some(Ok(typed))) => {
                Body::Value(self.expression(value), typed)
            }
            (tree::Body::Primitive(external, written), Some(Ok(typed))) => {
                let lambda = self.primitive_function(external, typed.scheme, written.arity());
                Body::Value(
                    Expression::Value(Term::Lambda(lambda), self.tree.definitions[id].header.span),
                    typed,
                )
            }
            (tree::Body::Extern | tree::Body::Unsupported(_), Some(Ok(typed))) => {
                Body::Extern(typed)
            }
        };
        self.weights[id] = self.weight.min(crate::limits::INLINED_WEIGHT / 2);
        body
    }

    /// Notes that values of this type may be compared.
    pub fn note_compared(&mut self, of: Type) {
        if !self.typing.types.variables(of).is_empty() {
            self.compares[self.owner] = Some(true);
        }
    }

    pub fn fresh(&mut self) -> LocalId {
        self.depths.push(self.functions.len());
        self.depths.len() - 1
    }

    pub fn local(&mut self, local: LocalId) -> Term {
        self.capture(local);
        Term::local(local)
    }

    /// The expression's value as a term, after the statements that compute it.
    pub fn term(&mut self, expression: Expression, statements: &mut Vec<Statement>) -> Term {
        match expression {
            Expression::Value(term, _) => term,
            Expression::Let(mut first, last) => {
                statements.append(&mut first);
                self.term(*last, statements)
            }
            _ => {
                let local = self.fresh();
                statements.push(Statement::Evaluate(vec![(local, expression)]));
                Term::local(local)
            }
        }
    }

    /// A term that may be used twice.
    pub fn named(&mut self, term: Term, statements: &mut Vec<Statement>) -> LocalId {
        let local = self.fresh();
        statements
            .push(Statement::Evaluate(vec![(local, Expression::Value(term, Span::default()))]));
        local
    }

    /// `.psz` evaluates operands from left to right. OCaml does not say, and mostly goes backwards.
    pub fn terms(
        &mut self,
        operands: Vec<Expression>,
        statements: &mut Vec<Statement>,
    ) -> Vec<Term> {
        let is_inert =
            |operand: &Expression| matches!(operand, Expression::Value(term, _) if is_free(term));
        let is_value = |operand: &Expression| matches!(operand, Expression::Value(..));
        if self.tree.dialect == Dialect::Psz
            || operands.iter().all(is_value)
            || operands.iter().filter(|operand| !is_inert(operand)).count() == 1
        {
            return operands.into_iter().map(|operand| self.term(operand, statements)).collect();
        }
        let mut group = Vec::new();
        let mut terms = Vec::new();
        for operand in operands {
            if is_inert(&operand) {
                terms.push(self.term(operand, statements));
            } else {
                let local = self.fresh();
                terms.push(Term::local(local));
                group.push((local, operand));
            }
        }
        group.reverse();
        statements.push(Statement::Evaluate(group));
        terms
    }

    /// What `build` makes of the operands' values.
    pub fn with_operands(
        &mut self,
        operands: impl IntoIterator<Item = &'t tree::Expression>,
        build: impl FnOnce(&mut Self, Vec<Term>, &mut Vec<Statement>) -> Expression,
    ) -> Expression {
        let operands = operands.into_iter().map(|operand| self.expression(operand)).collect();
        let mut statements = Vec::new();
        let terms = self.terms(operands, &mut statements);
        let last = build(self, terms, &mut statements);
        after(statements, last)
    }

    fn value_of(
        &mut self,
        operands: impl IntoIterator<Item = &'t tree::Expression>,
        span: Span,
        build: impl FnOnce(Vec<Term>) -> Term,
    ) -> Expression {
        self.with_operands(operands, |_, terms, _| Expression::Value(build(terms), span))
    }

    pub fn constructor(&self, name: &Overloaded) -> Constructor {
        let member = if let Resolved::Member(member, _) = self.typing.sites[name.site] {
            Some(member)
        } else {
            None
        };
        Constructor { name: name.name.clone(), member }
    }

    /// A field, and whether it may be mutable.
    fn field(&self, name: &Overloaded, span: Span) -> (Field, bool) {
        let Resolved::Member((id, place), _) = self.typing.sites[name.site] else {
            return (Field { name: name.name.clone(), place: None, span }, false);
        };
        let fields = self.tree.types[id].fields();
        (
            Field { name: name.name.clone(), place: Some((place, fields.len())), span },
            fields[place].mutable,
        )
    }

    pub fn expression(&mut self, expression: &'t tree::Expression) -> Expression {
        let span = expression.span;
        self.weight = self.weight.saturating_add(1);
        let term = match &expression.node {
            Node::Constant(constant, site)
                if matches!(self.typing.sites[*site], Resolved::Format) =>
            {
                self.format(constant, span)
            }
            Node::Constant(constant, _) => Term::Constant(constant.clone()),
            Node::Local(..) | Node::Global(..) => self.variable(expression, None),
            Node::Outside(outside) => Term::Outside(outside.clone()),
            Node::Lambda(lambda) => Term::Lambda(self.function(*lambda)),
            Node::Ascribed(inner, ..) | Node::Annotated(inner, _) | Node::Coerced(inner, _) => {
                return self.expression(inner);
            }
            Node::Tuple(parts) | Node::Packed(parts) => {
                return self.value_of(parts, span, Term::Tuple);
            }
            Node::Array(parts) => return self.value_of(parts, span, Term::Array),
            Node::Unpacked(package, place, count) => {
                return self.value_of([&**package], span, |mut terms| {
                    Term::Part(Box::new(terms.remove(0)), *place, *count)
                });
            }
            Node::List(elements, rest) => {
                return self.value_of(elements.iter().chain(rest.as_deref()), span, |mut terms| {
                    let rest = rest.as_ref().and_then(|_| terms.pop()).map(Box::new);
                    Term::List(terms, rest)
                });
            }
            Node::Construct(name, argument) => {
                let constructor = self.constructor(name);
                // The message of `failwith` is not the program's own allocation.
                let is_built = self
                    .functions
                    .last()
                    .is_none_or(|open| open.kind == LambdaKind::Call || open.is_loop);
                return self.value_of(argument.as_deref(), span, |mut terms| {
                    Term::Construct(constructor, terms.pop().map(Box::new), is_built)
                });
            }
            Node::Unknown(unknown, parts) => {
                return self.with_operands(parts, |_, terms, _| match unknown.runs_code {
                    true => Expression::Unknown(unknown.description.clone(), terms),
                    false => {
                        Expression::Value(Term::Forget(unknown.description.clone(), terms), span)
                    }
                });
            }
            Node::Record(fields, base) => return self.record(fields, base.as_deref(), span),
            Node::Field(record, name) => {
                let (field, is_mutable) = self.field(name, span);
                return self.with_operands([&**record], |_, mut terms, _| {
                    match (terms.remove(0), field.place) {
                        (record, _) if is_mutable => Expression::Read(record, field),
                        (record, Some((place, count))) => {
                            Expression::Value(Term::Part(Box::new(record), place, count), span)
                        }
                        (record, None) => Expression::Value(
                            Term::Inside(Box::new(record), Some(field.name)),
                            span,
                        ),
                    }
                });
            }
            Node::Assign(parts, name) => {
                let (field, _) = self.field(name, span);
                return self.with_operands(parts.iter(), |_, mut terms, _| {
                    Expression::Write(terms.remove(0), field, terms.remove(0))
                });
            }
            Node::Primitive(primitive, operands) => {
                let place = Place { span, name: Span::default() };
                return self.with_operands(operands, |this, terms, _| {
                    this.operation(primitive, terms, None, place)
                });
            }
            Node::Apply(function, arguments, site) => {
                return self.application(function, arguments, *site, span);
            }
            Node::Let(..)
            | Node::If(_)
            | Node::Match(..)
            | Node::Try(..)
            | Node::While(_)
            | Node::For(..)
            | Node::Fail => {
                return self.control(expression);
            }
        };
        Expression::Value(term, span)
    }

    fn record(
        &mut self,
        fields: &'t [(Overloaded, tree::Expression)],
        base: Option<&'t tree::Expression>,
        span: Span,
    ) -> Expression {
        let Resolved::Member((id, _), _) = self.typing.sites[fields[0].0.site] else {
            return self.value_of(fields.iter().map(|field| &field.1).chain(base), span, |terms| {
                Term::Forget("a record of an unseen type".into(), terms)
            });
        };
        let declared = self.tree.types[id].fields();
        let given = |name: &Name| fields.iter().find(|(own, _)| own.name == *name);
        // The record that is copied comes first. Its fields are then read in turn with those that are given.
        let mut statements = Vec::new();
        let base = base.map(|base| {
            let record = self.expression(base);
            let record = self.term(record, &mut statements);
            self.named(record, &mut statements)
        });
        let mut operands = Vec::new();
        for (place, field) in declared.iter().enumerate() {
            operands.push(match (given(&field.name), base) {
                (Some((_, value)), _) => self.expression(value),
                (None, Some(base)) if field.mutable => {
                    let place = Some((place, declared.len()));
                    Expression::Read(
                        Term::local(base),
                        Field { name: field.name.clone(), place, span },
                    )
                }
                (None, Some(base)) => {
                    let kept = Term::Part(Box::new(Term::local(base)), place, declared.len());
                    Expression::Value(kept, span)
                }
                (None, None) => Expression::Value(Term::Constant(Constant::Other(id)), span),
            });
        }
        let mut parts = Vec::new();
        for (field, value) in declared.iter().zip(self.terms(operands, &mut statements)) {
            let of_type = match given(&field.name).map(|(name, _)| &self.typing.sites[name.site]) {
                Some(Resolved::Member(_, of_type)) => Some(*of_type),
                _ => None,
            };
            parts.push(match field.mutable {
                true => Term::Cell(field.name.clone(), of_type, Box::new(value)),
                false => value,
            });
        }
        after(statements, Expression::Value(Term::Tuple(parts), span))
    }
}

/// Whether a term costs nothing, so that it does not matter when it is evaluated.
pub(super) fn is_free(term: &Term) -> bool {
    match term {
        Term::Constant(_)
        | Term::Local(..)
        | Term::Global(..)
        | Term::Outside(_)
        | Term::Lambda(_) => true,
        Term::Construct(_, argument, _) => argument.is_none(),
        Term::List(parts, _) | Term::Array(parts) => parts.is_empty(),
        Term::Tuple(parts) | Term::Pure(_, parts) | Term::Forget(_, parts) => {
            parts.iter().all(is_free)
        }
        Term::Part(inner, ..) | Term::Inside(inner, _) | Term::Cell(_, _, inner) => is_free(inner),
        Term::Comparison(..) => false,
    }
}
