//! Puts the parts that do not type-check out of sight.
//!
//! OCaml's type system is the larger one, and an unseen module may have given a name another
//! meaning, so a clash here is seldom the program's fault. Inference notes where it met one and goes
//! on. Each such part is then rewritten to fit any type, and its group is inferred again:
//!
//! ```text
//! 1 + g x              1 + «the code on line 7» (g x)
//! List.nth l 3         «List.nth» l 3          -- under an unseen `open`
//! fun (a, b) -> e      fun «a, b» -> e         -- `a` and `b` are some parts of the argument
//! ```

use std::mem::Discriminant;

use crate::source::Span;
use crate::syntax::tree::{
    Arm, Binding, Body, DefinitionId, Expression, Label, Name, Node, Outside, Overloaded, Pattern,
    Program, Site, Test,
};

/// A part of a definition. Parts that no source has written share places, but seldom kinds too.
#[derive(Clone, PartialEq)]
pub(super) enum Misfit {
    /// It is computed, and its value goes through code out of sight.
    Value(Span, Discriminant<Node>),
    /// It names a function of the library, but the program must mean another of that name.
    Replaced(Span, Name),
    Pattern(Span),
    /// A constructor or a field, whose type then counts as unseen.
    Member(Site),
}

impl Misfit {
    pub fn value(expression: &Expression) -> Self {
        Self::Value(expression.span, std::mem::discriminant(&expression.node))
    }
}

pub(super) fn rewrite(program: &mut Program, id: DefinitionId, misfits: &[Misfit]) {
    let definition = &mut program.definitions[id];
    let name = format!("what does not type-check in {}", definition.header.name).into();
    let Body::Value(value) = &mut definition.body else { return };
    let mut value = std::mem::take(value);
    Rewriter { program, misfits, name }.expression(&mut value);
    program.definitions[id].body = Body::Value(value);
}

struct Rewriter<'a> {
    program: &'a mut Program,
    misfits: &'a [Misfit],
    /// What the code out of sight is called.
    name: Name,
}

impl Rewriter<'_> {
    fn expression(&mut self, expression: &mut Expression) {
        let span = expression.span;
        let replacement = self.misfits.iter().find_map(|misfit| match misfit {
            Misfit::Replaced(own, name) if *own == span => Some(name),
            _ => None,
        });
        if let (Some(name), Node::Ascribed(..) | Node::Global(..)) = (replacement, &expression.node)
        {
            expression.node = Node::Outside(Outside::Unseen(name.clone()));
            return;
        }
        self.parts(&mut expression.node);
        if self.misfits.contains(&Misfit::value(expression)) {
            let outside =
                Expression { node: Node::Outside(Outside::Unseen(self.name.clone())), span };
            let value = std::mem::take(expression);
            *expression =
                Expression { node: self.program.apply(outside, vec![(Label::None, value)]), span };
        }
    }

    fn all<'e>(&mut self, expressions: impl IntoIterator<Item = &'e mut Expression>) {
        for expression in expressions {
            self.expression(expression);
        }
    }

    fn parts(&mut self, node: &mut Node) {
        match node {
            Node::Constant(..)
            | Node::Local(..)
            | Node::Global(..)
            | Node::Outside(_)
            | Node::Fail => {}
            Node::Unknown(_, parts)
            | Node::Tuple(parts)
            | Node::Array(parts)
            | Node::Packed(parts)
            | Node::Primitive(_, parts) => self.all(parts),
            Node::List(elements, rest) => self.all(elements.iter_mut().chain(rest.as_deref_mut())),
            Node::Construct(name, argument) => {
                self.member(name);
                self.all(argument.as_deref_mut());
            }
            Node::Record(fields, base) => {
                for (name, value) in fields {
                    self.member(name);
                    self.expression(value);
                }
                self.all(base.as_deref_mut());
            }
            Node::Field(record, name) => {
                self.member(name);
                self.expression(record);
            }
            Node::Assign(parts, name) => {
                self.member(name);
                self.all(parts.iter_mut());
            }
            Node::Ascribed(inner, ..)
            | Node::Unpacked(inner, ..)
            | Node::Annotated(inner, _)
            | Node::Coerced(inner, _) => self.expression(inner),
            Node::Lambda(id) => {
                let mut lambda = std::mem::take(&mut self.program.lambdas[*id]);
                for parameter in &mut lambda.parameters {
                    self.pattern(&mut parameter.pattern);
                    self.all(&mut parameter.default);
                }
                self.expression(&mut lambda.body);
                self.program.lambdas[*id] = lambda;
            }
            Node::Apply(function, arguments, _) => {
                self.expression(function);
                self.all(arguments.iter_mut().map(|(_, argument)| argument));
            }
            Node::Let(bindings, body) => {
                for binding in bindings {
                    self.binding(binding);
                }
                self.expression(body);
            }
            Node::If(parts) | Node::For(_, _, parts) => self.all(parts.iter_mut()),
            Node::While(parts) => self.all(parts.iter_mut()),
            Node::Match(subject, arms) => {
                self.expression(subject);
                self.arms(arms);
            }
            Node::Try(body, arms, handlers) => {
                self.expression(body);
                self.arms(arms.as_deref_mut().unwrap_or_default());
                self.arms(handlers);
            }
        }
    }

    fn binding(&mut self, binding: &mut Binding) {
        match binding {
            Binding::Values(pairs) => {
                for (pattern, value) in pairs {
                    self.pattern(pattern);
                    self.expression(value);
                }
            }
            // These must stay functions, so an annotation that does not fit is dropped.
            Binding::Functions(functions) => {
                for (_, value) in functions {
                    if let Some(lambda) = value.as_lambda()
                        && self.is_annotated_wrongly(value)
                    {
                        value.node = Node::Lambda(lambda);
                        self.program.lambdas[lambda].annotations.clear();
                    }
                    self.parts(&mut value.node);
                }
            }
        }
    }

    fn is_annotated_wrongly(&self, function: &Expression) -> bool {
        self.misfits.contains(&Misfit::value(function))
            || matches!(&function.node, Node::Annotated(inner, _) if self.is_annotated_wrongly(inner))
    }

    fn arms(&mut self, arms: &mut [Arm]) {
        for arm in arms {
            self.pattern(&mut arm.pattern);
            self.all(arm.guard.iter_mut().chain([&mut arm.body]));
        }
    }

    fn member(&self, name: &mut Overloaded) {
        if self.misfits.contains(&Misfit::Member(name.site)) {
            name.is_unseen = true;
        }
    }

    fn pattern(&mut self, pattern: &mut Pattern) {
        let span = pattern.span;
        match &mut pattern.test {
            Test::Construct(name, _) => self.member(name),
            Test::Record(fields) => fields.iter_mut().for_each(|(name, _)| self.member(name)),
            _ => {}
        }
        for part in pattern.parts_mut() {
            self.pattern(part);
        }
        // The other side of an or-pattern binds the same variables, and both must go on doing so.
        if self.misfits.contains(&Misfit::Pattern(span)) && !matches!(pattern.test, Test::Any) {
            let whole = std::mem::replace(pattern, Pattern::any(span));
            pattern.test = Test::Unknown(vec![whole]);
        }
    }
}
