//! Primitives and format strings, spelt out in the core's own terms.

use super::control::call;
use super::functions::bare;
use super::language::{
    Application, Argument, Expression, Field, Parameter, Place, Statement, Term,
};
use super::lowering::{Lowering, after};
use crate::source::Span;
use crate::syntax::format::{self, Piece};
use crate::syntax::tree::{
    self, Constant, DefinitionId, Dialect, External, Label, LambdaId, LocalId, Node, Primitive,
};
use crate::typing::{self, Type, TypeNode};

fn contents(span: Span) -> Field {
    Field { name: "contents".into(), place: Some((0, 1)), span }
}

impl<'t> Lowering<'t> {
    /// The primitive that a name stands for, through aliases; with its number of operands.
    fn external_of(&self, mut expression: &'t tree::Expression) -> Option<(&'t External, usize)> {
        let mut is_plain = false;
        for _ in 0..crate::limits::NESTING {
            let id = match &expression.node {
                Node::Global(id, _) => *id,
                Node::Ascribed(inner, _, hides) => {
                    is_plain = is_plain || *hides;
                    expression = inner;
                    continue;
                }
                _ => return None,
            };
            let definition = &self.tree.definitions[id];
            match &definition.body {
                // As an ordinary function, `&&` evaluates both of its operands.
                tree::Body::Primitive(External::Shortcut(_), _) if is_plain => return None,
                tree::Body::Primitive(external, written) => {
                    return Some((external, written.arity()));
                }
                tree::Body::Value(value) if definition.header.signature.is_none() => {
                    (is_plain, expression) = (true, value)
                }
                _ => return None,
            }
        }
        None
    }

    /// A tick that is passed around may be given any amount.
    pub(super) fn note_tick_as_value(&mut self, id: DefinitionId) {
        let owner = &self.tree.definitions[self.owner];
        let is_alias = matches!(&owner.body, tree::Body::Value(value) if matches!(bare(value).node, Node::Global(..)));
        let named = tree::Expression { node: Node::Global(id, 0), span: Span::default() };
        if (owner.header.reported || !is_alias)
            && matches!(self.external_of(&named), Some((External::Operation(Primitive::Tick), _)))
        {
            self.ticks_are_positive = false;
            self.ticks_are_whole = false;
        }
    }

    /// An application of a primitive to just its operands.
    pub(super) fn primitive_application(
        &mut self,
        function: &tree::Expression,
        arguments: &'t [(Label, tree::Expression)],
        typed: &typing::Application,
        place: Place,
    ) -> Option<Expression> {
        let (external, arity) = self.external_of(function)?;
        let given = |slot: &typing::Slot| match slot.argument {
            typing::Argument::Given(place, 0) => Some(&arguments[place].1),
            _ => None,
        };
        let operands: Vec<_> = typed
            .slots
            .iter()
            .map(given)
            .collect::<Option<_>>()
            .filter(|given: &Vec<_>| given.len() == arity)?;
        let types: Vec<_> =
            typed.slots.iter().map(|slot| slot.of_type).chain([typed.result]).collect();
        Some(match *external {
            External::Shortcut(decisive) => {
                self.with_operands([operands[0]], |this, mut left, _| {
                    shortcut(decisive, left.remove(0), this.expression(operands[1]), place.span)
                })
            }
            External::Apply(function) => {
                let place = Place { name: callee_name(operands[function]), ..place };
                self.with_operands(operands, |this, terms, statements| {
                    this.spelt_out(external, terms, &types, place, statements)
                })
            }
            _ => self.with_operands(operands, |this, terms, statements| {
                this.spelt_out(external, terms, &types, place, statements)
            }),
        })
    }

    /// The value of an `external`: a function that does the operation.
    pub(super) fn primitive_function(
        &mut self,
        external: &External,
        scheme: Type,
        arity: usize,
    ) -> LambdaId {
        let (typed, result) = self.typing.types.split_arrows(scheme, arity);
        let header = &self.tree.definitions[self.owner].header;
        let types: Vec<_> = typed.iter().map(|parameter| parameter.1).chain([result]).collect();
        let parameter = |(label, of_type)| Parameter {
            local: self.fresh(),
            label,
            of_type: Some(of_type),
            is_invariant: false,
        };
        let parameters: Vec<_> = typed.into_iter().map(parameter).collect();
        let operands = parameters.iter().map(|parameter| Term::local(parameter.local)).collect();
        let ticks = (self.ticks_are_positive, self.ticks_are_whole);
        let lambda = self.hidden_function("", parameters, header.span, |this| {
            let mut statements = Vec::new();
            let last = this.spelt_out(
                external,
                operands,
                &types,
                Place { span: header.span, name: Span::default() },
                &mut statements,
            );
            after(statements, last)
        });
        if !header.reported {
            (self.ticks_are_positive, self.ticks_are_whole) = ticks;
        }
        self.lambdas[lambda].result = Some(result);
        self.lambdas[lambda].name = header.name.clone();
        lambda
    }

    /// `types` are those of the operands, and then the result's.
    fn spelt_out(
        &mut self,
        external: &External,
        mut operands: Vec<Term>,
        types: &[Type],
        place: Place,
        statements: &mut Vec<Statement>,
    ) -> Expression {
        let span = place.span;
        let plus = |term, step| Term::Pure(Primitive::Add, vec![term, Term::integer(step)]);
        let term = match external {
            External::Operation(primitive) => {
                return self.operation(primitive, operands, types.first().copied(), place);
            }
            External::Negated(primitive) => {
                let test = self.operation(primitive, operands, types.first().copied(), place);
                Term::Pure(Primitive::Not, vec![self.term(test, statements)])
            }
            External::Step(step) => plus(operands.remove(0), *step),
            External::Negate => {
                Term::Pure(Primitive::Subtract, vec![Term::integer(0), operands.remove(0)])
            }
            External::Shortcut(decisive) => {
                return shortcut(
                    *decisive,
                    operands.remove(0),
                    Expression::Value(operands.remove(0), span),
                    span,
                );
            }
            &External::Apply(own) => {
                let function = operands.remove(own);
                let arguments = vec![Some(Argument {
                    value: operands.remove(0),
                    of_type: Some(types[1 - own]),
                    span: Span::default(),
                })];
                let result = types.last().copied();
                return Expression::Apply(Box::new(Application {
                    function,
                    arguments,
                    is_guessed: false,
                    has_labels: false,
                    result,
                    place,
                }));
            }
            External::Raise => return Expression::Raise(operands.remove(0), span),
            External::Ignore => {
                self.named(operands.remove(0), statements);
                Term::UNIT
            }
            External::Identity => operands.remove(0),
            External::Located => {
                let place = Term::Pure(Primitive::Scalar("%loc".into(), false), Vec::new());
                Term::Tuple(vec![place, operands.remove(0)])
            }
            External::OutOfSight => {
                return Expression::Unknown("a library function without a model".into(), operands);
            }
            External::Reference => Term::Tuple(vec![Term::Cell(
                contents(span).name,
                Some(types[0]),
                Box::new(operands.remove(0)),
            )]),
            &External::Part(part) => match self.typing.types.node(types[0]) {
                TypeNode::Tuple(parts) => {
                    Term::Part(Box::new(operands.remove(0)), part, parts.len())
                }
                TypeNode::Named(id, _)
                    if part == 0 && self.tree.types[*id].field("contents").is_some() =>
                {
                    return Expression::Read(operands.remove(0), contents(span));
                }
                _ => Term::Inside(Box::new(operands.remove(0)), None),
            },
            External::SetContents => match self.typing.types.node(types[0]) {
                TypeNode::Named(id, _) if self.tree.types[*id].field("contents").is_some() => {
                    return Expression::Write(
                        operands.remove(0),
                        contents(span),
                        operands.remove(0),
                    );
                }
                _ => return Expression::Operate(Primitive::Overwrite, operands, None, place),
            },
            External::Increment(step) => {
                let cell = self.named(operands.remove(0), statements);
                let old =
                    self.term(Expression::Read(Term::local(cell), contents(span)), statements);
                return Expression::Write(Term::local(cell), contents(span), plus(old, *step));
            }
            External::Contract => {
                return Expression::Contract(Box::new(
                    [(); 2].map(|()| self.forced(operands.remove(0), span)),
                ));
            }
            External::Uncounted(cost) => {
                return Expression::Uncounted(
                    *cost,
                    Box::new(self.forced(operands.remove(0), span)),
                );
            }
        };
        Expression::Value(term, span)
    }

    /// Runs a function of `()`, which is part of the function around it and so no call.
    fn forced(&mut self, thunk: Term, span: Span) -> Expression {
        if let Term::Lambda(id) = thunk {
            self.lambdas[id].kind = tree::LambdaKind::Inline;
        }
        call(thunk, vec![Term::UNIT], span)
    }

    pub(super) fn operation(
        &mut self,
        primitive: &Primitive,
        operands: Vec<Term>,
        of_type: Option<Type>,
        place: Place,
    ) -> Expression {
        if *primitive == Primitive::Tick {
            let literal = match &operands[0] {
                Term::Constant(Constant::Integer(value)) => Some((*value).into()),
                Term::Constant(Constant::Float(value)) => Some(value.clone()),
                _ => None,
            };
            self.ticks_are_positive &= literal.as_ref().is_some_and(|value| !value.is_negative());
            self.ticks_are_whole &= self.tree.dialect == Dialect::Psz
                || literal.is_some_and(|number| number.is_integer());
        }
        use Primitive::{Compare, Equal, Less, LessOrEqual, Max, Min, Position};
        let compares = matches!(primitive, Equal | Less | LessOrEqual | Compare | Min | Max);
        if let Some(of) = of_type.filter(|_| compares || *primitive == Position) {
            self.note_compared(of);
        }
        if !primitive.is_pure() {
            return Expression::Operate(primitive.clone(), operands, of_type, place);
        }
        let named = of_type.and_then(|of_type| {
            if let TypeNode::Named(id, _) = self.typing.types.node(of_type) {
                Some(*id)
            } else {
                None
            }
        });
        let is_immediate = of_type.is_none()
            || matches!(
                named,
                Some(tree::INT | tree::CHAR | tree::BOOL | tree::FLOAT | tree::UNIT)
            );
        let is_constant = |term: &Term| {
            matches!(term, Term::Construct(_, None, _))
                || matches!(term, Term::List(all, _) if all.is_empty())
        };
        let looks_inside = compares && !is_immediate && !operands.iter().any(is_constant);
        let term = match <[Term; 2]>::try_from(operands) {
            Ok(both) if looks_inside => {
                Term::Comparison(primitive.clone(), Box::new(both), of_type)
            }
            Ok(both) => Term::Pure(primitive.clone(), both.into()),
            Err(operands) => Term::Pure(primitive.clone(), operands),
        };
        Expression::Value(term, place.span)
    }

    pub(super) fn hidden_parameters(&mut self, count: usize) -> (Vec<LocalId>, Vec<Parameter>) {
        let locals: Vec<_> = (0..count).map(|_| self.fresh()).collect();
        let parameters = locals.iter().map(|&local| Parameter {
            local,
            label: Label::None,
            of_type: None,
            is_invariant: false,
        });
        (locals.clone(), parameters.collect())
    }

    /// `"%d!%a"` is `fun run x print y -> run (fun put call -> put (show x); put "!"; call (fun to -> print to y))`.
    pub(super) fn format(&mut self, constant: &Constant, span: Span) -> Term {
        let Some(pieces) =
            (if let Constant::Text(text) = constant { format::pieces(text) } else { None })
        else {
            return Term::Forget("a format that is not followed".into(), Vec::new());
        };
        let count = |piece: &Piece| match piece {
            Piece::Text(_) => 0,
            Piece::Value(_, _, stars) => stars + 1,
            Piece::Printer => 2,
            Piece::Thunk => 1,
        };
        let (given, parameters) =
            self.hidden_parameters(1 + pieces.iter().map(count).sum::<usize>());
        Term::Lambda(self.hidden_function("format", parameters, span, |this| {
            let (sinks, parameters) = this.hidden_parameters(2);
            let emit = this.hidden_function("format", parameters, span, |this| {
                let mut statements = Vec::new();
                let mut rest = &given[1..];
                for piece in &pieces {
                    let own;
                    (own, rest) = rest.split_at(count(piece));
                    let value = this.piece(piece, own, span, &mut statements);
                    let sink = sinks[usize::from(matches!(piece, Piece::Printer | Piece::Thunk))];
                    this.term(call(Term::local(sink), vec![value], span), &mut statements);
                }
                after(statements, Expression::Value(Term::UNIT, span))
            });
            call(Term::local(given[0]), vec![Term::Lambda(emit)], span)
        }))
    }

    fn piece(
        &mut self,
        piece: &Piece,
        given: &[LocalId],
        span: Span,
        statements: &mut Vec<Statement>,
    ) -> Term {
        match piece {
            Piece::Text(text) => Term::Constant(Constant::Text(text.as_slice().into())),
            Piece::Thunk => self.local(given[0]),
            Piece::Value(conversion, _, stars) => {
                let show = Primitive::Show(conversion.as_str().into());
                let place = Place { span, name: Span::default() };
                let value = self.local(given[*stars]);
                self.term(Expression::Operate(show, vec![value], None, place), statements)
            }
            Piece::Printer => {
                let (target, parameters) = self.hidden_parameters(1);
                Term::Lambda(self.hidden_function("format", parameters, span, |this| {
                    call(
                        this.local(given[0]),
                        vec![Term::local(target[0]), this.local(given[1])],
                        span,
                    )
                }))
            }
        }
    }
}

fn shortcut(decisive: bool, left: Term, right: Expression, span: Span) -> Expression {
    let decided = Expression::Value(Term::Constant(Constant::Boolean(decisive)), span);
    Expression::If(left, Box::new(if decisive { [decided, right] } else { [right, decided] }))
}

/// Where the function that `|>` or `@@` applies is named.
fn callee_name(function: &tree::Expression) -> Span {
    if let Node::Apply(inner, ..) = &function.node { inner.span } else { function.span }
}
