//! The typing rules for expressions.

use super::inference::{Inference, too_large};
use super::misfits::Misfit;
use super::tables::Resolved;
use super::types::{Type, TypeNode};
use crate::source::{Parsed, Span};
use crate::syntax::format::{self, Piece};
use crate::syntax::tree::{
    self, Arm, Constant, Expression, Label, LambdaId, Node, Primitive, Site,
};

impl<'a> Inference<'a> {
    pub(super) fn infer(&mut self, expression: &'a Expression) -> Parsed<Type> {
        let own = self.typing.types.fresh();
        self.check(expression, own).map(|()| own)
    }

    fn check_as(&mut self, expression: &'a Expression, id: tree::TypeId) -> Parsed<()> {
        let expected = self.typing.types.named(id, &[]);
        self.check(expression, expected)
    }

    /// A value of which the compiler knows the type, and this stage does not.
    fn unseen(&mut self, parts: &'a [Expression], expected: Type, span: Span) -> Parsed<()> {
        self.parametric = false;
        for part in parts {
            let own = self.typing.types.tainted();
            self.check(part, own)?;
        }
        let own = self.typing.types.tainted();
        self.agree(own, expected, span)
    }

    pub(super) fn check(&mut self, expression: &'a Expression, expected: Type) -> Parsed<()> {
        self.check_node(expression, expected)
            .or_else(|problem| self.blame(Misfit::value(expression), problem))
    }

    fn check_node(&mut self, expression: &'a Expression, expected: Type) -> Parsed<()> {
        let span = expression.span;
        match &expression.node {
            Node::Fail => Ok(()),
            Node::Constant(constant, site) => self.constant(constant, *site, expected, span),
            Node::Local(local, site) => match self.locals[*local].clone() {
                Some(scheme) => self.instance(&scheme, *site, expected, span),
                None => self.unseen(&[], expected, span),
            },
            Node::Global(id, site) => self.global(*id, *site, expected, span),
            Node::Outside(_) => self.unseen(&[], expected, span),
            Node::Unknown(_, parts) => self.unseen(parts, expected, span),
            Node::Unpacked(package, ..) => {
                self.unseen(std::slice::from_ref(package), expected, span)
            }
            Node::Packed(values) => {
                self.parametric = false;
                values.iter().try_for_each(|value| self.infer(value).map(drop))?;
                self.is(tree::PACKAGE, &[], expected, span)
            }
            Node::Ascribed(inner, written, _) => {
                let shown = self.declared_type(written);
                let own = self.infer(inner)?;
                // The compiler has checked that the two fit. Of unseen code there is only the signature.
                if !matches!(inner.node, Node::Outside(_) | Node::Unknown(..) | Node::Unpacked(..))
                {
                    self.typing.types.reconcile(own, shown);
                }
                self.agree(shown, expected, span)
            }
            Node::Tuple(parts) => {
                let types = self.tuple(parts.len(), expected, span)?;
                types.into_iter().zip(parts).try_for_each(|(own, part)| self.check(part, own))
            }
            Node::List(elements, rest) => {
                let element = self.container(tree::LIST, expected, span)?;
                elements.iter().try_for_each(|item| self.check(item, element))?;
                let list = self.typing.types.named(tree::LIST, &[element]);
                rest.iter().try_for_each(|rest| self.check(rest, list))
            }
            Node::Array(elements) => {
                self.parametric = false;
                let element = self.container(tree::ARRAY, expected, span)?;
                elements.iter().try_for_each(|item| self.check(item, element))
            }
            Node::Construct(name, argument) => {
                let own = self.constructor(name, expected, span)?;
                argument.iter().try_for_each(|argument| self.check(argument, own))
            }
            Node::Record(fields, base) => self.record(fields, base.as_deref(), expected, span),
            Node::Field(record, field) => {
                let own = self.infer(record)?;
                let found = self.fields(vec![field], own, span)?;
                self.agree(found[0], expected, span)
            }
            Node::Assign(parts, field) => {
                self.parametric = false;
                let own = self.infer(&parts[0])?;
                let found = self.fields(vec![field], own, span)?;
                self.check(&parts[1], found[0])?;
                self.is(tree::UNIT, &[], expected, span)
            }
            Node::Primitive(primitive, operands) => {
                self.operator(primitive, operands, expected, span)
            }
            Node::Lambda(lambda) => self.lambda(*lambda, expected),
            Node::Apply(function, arguments, site) => {
                self.apply(function, arguments, *site, expected, span)
            }
            Node::Let(bindings, body) => {
                bindings.iter().try_for_each(|binding| self.binding(binding, span))?;
                self.check(body, expected)
            }
            Node::If(parts) => {
                let truth = self.truth();
                parts
                    .iter()
                    .zip([truth, expected, expected])
                    .try_for_each(|(part, own)| self.check(part, own))
            }
            Node::Match(subject, arms) => {
                let own = self.infer(subject)?;
                self.arms(arms, own, expected)
            }
            Node::Try(body, arms, handlers) => {
                let own = if arms.is_some() { self.typing.types.fresh() } else { expected };
                self.check(body, own)?;
                self.arms(arms.as_deref().unwrap_or(&[]), own, expected)?;
                let exception = self.typing.types.named(tree::EXCEPTION, &[]);
                self.arms(handlers, exception, expected)
            }
            Node::While(parts) => {
                self.check_as(&parts[0], tree::BOOL)?;
                self.infer(&parts[1]).and_then(|_| self.is(tree::UNIT, &[], expected, span))
            }
            Node::For(counter, _, parts) => {
                let integer = self.typing.types.named(tree::INT, &[]);
                self.pattern(counter, integer)?;
                parts[..2].iter().try_for_each(|end| self.check(end, integer))?;
                self.infer(&parts[2]).and_then(|_| self.is(tree::UNIT, &[], expected, span))
            }
            Node::Annotated(inner, written) => {
                let own = self.annotation(written);
                self.agree(own, expected, span)?;
                self.check(inner, own)
            }
            Node::Coerced(inner, written) => {
                let own = self.infer(inner)?;
                let wanted = self.annotation(written);
                self.parametric = false;
                self.typing.types.taint(own).map_err(|_| too_large(span))?;
                self.agree(wanted, expected, span)
            }
        }
    }

    fn arms(&mut self, arms: &'a [Arm], subject: Type, expected: Type) -> Parsed<()> {
        self.guess_variant(arms, subject)?;
        arms.iter().try_for_each(|arm| self.pattern(&arm.pattern, subject))?;
        for arm in arms {
            let truth = self.truth();
            arm.guard.iter().try_for_each(|guard| self.check(guard, truth))?;
            self.check(&arm.body, expected)?;
        }
        Ok(())
    }

    fn lambda(&mut self, id: LambdaId, expected: Type) -> Parsed<()> {
        let lambda = &self.program.lambdas[id];
        let own = self.arrows_of(id);
        self.agree(own, expected, lambda.span)?;
        for (count, written) in &lambda.annotations {
            let rest = self.typing.types.split_arrows(own, *count).1;
            let stated = self.annotation(written);
            self.agree(stated, rest, lambda.span)?;
        }
        let (parameters, result) = self.typing.types.split_arrows(own, lambda.parameters.len());
        for (parameter, &(_, mut own)) in lambda.parameters.iter().zip(&parameters) {
            if let Some(default) = &parameter.default {
                own = self.container(tree::OPTION, own, default.span)?;
            }
            self.pattern(&parameter.pattern, own)?;
            parameter.default.iter().try_for_each(|default| self.check(default, own))?;
        }
        self.typing.lambdas[id] =
            (parameters.into_iter().map(|parameter| parameter.1).collect(), result);
        self.check(&lambda.body, result)
    }

    /// A string literal is a format where one is expected.
    fn constant(
        &mut self,
        constant: &Constant,
        site: Site,
        expected: Type,
        span: Span,
    ) -> Parsed<()> {
        let types = &mut self.typing.types;
        let arguments = match types.node(expected) {
            TypeNode::Named(id, arguments)
                if constant.of_type() == tree::STRING
                    && &*self.program.types[*id].name == "format6" =>
            {
                arguments.clone()
            }
            _ => {
                self.typing.sites[site] = Resolved::Nothing;
                return self.is(constant.of_type(), &[], expected, span);
            }
        };
        self.typing.sites[site] = Resolved::Format;
        let pieces = if let Constant::Text(text) = constant { format::pieces(text) } else { None };
        let (Some(pieces), &[whole, target, printed, before, after, result]) =
            (pieces, &arguments[..])
        else {
            return types.taint(expected).map_err(|_| too_large(span));
        };
        let mut parameters = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Text(_) => {}
                Piece::Value(_, id, stars) => {
                    parameters.extend(
                        std::iter::repeat_n(tree::INT, stars)
                            .chain([id])
                            .map(|argument| types.named(argument, &[])),
                    );
                }
                Piece::Printer => {
                    let value = types.fresh();
                    parameters.extend([
                        types.arrows(
                            [target, value].map(|parameter| (Label::None, parameter)).into_iter(),
                            printed,
                        ),
                        value,
                    ]);
                }
                Piece::Thunk => {
                    parameters.push(types.arrows([(Label::None, target)].into_iter(), printed))
                }
            }
        }
        let own =
            types.arrows(parameters.into_iter().map(|parameter| (Label::None, parameter)), result);
        types.reconcile(before, after);
        self.agree(own, whole, span)
    }

    /// The operators of `.psz`.
    fn operator(
        &mut self,
        primitive: &Primitive,
        operands: &'a [Expression],
        expected: Type,
        span: Span,
    ) -> Parsed<()> {
        let types = &mut self.typing.types;
        let integer = types.named(tree::INT, &[]);
        let any = types.fresh();
        let (operand, result) = match primitive {
            Primitive::Append => [types.named(tree::LIST, &[any]); 2].into(),
            Primitive::Range => (integer, types.named(tree::LIST, &[integer])),
            _ => (integer, integer),
        };
        self.agree(result, expected, span)?;
        operands.iter().try_for_each(|given| self.check(given, operand))
    }
}
