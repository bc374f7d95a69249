//! Patterns and arms.

use super::language::{Arm, Expression, Pattern, Statement, Term};
use super::lowering::Lowering;
use crate::syntax::tree::{self, Test};
use crate::typing::Resolved;

/// Whether matching may force a lazy value.
pub(super) fn forces(pattern: &tree::Pattern) -> bool {
    match &pattern.test {
        Test::Lazy(..) => true,
        Test::Tuple(parts) | Test::Array(parts) | Test::Unknown(parts) => parts.iter().any(forces),
        Test::Cons(parts) | Test::Or(parts) => parts.iter().any(forces),
        Test::Record(fields) => fields.iter().any(|field| forces(&field.1)),
        Test::Bind(_, inner) | Test::Annotated(inner, _) | Test::Construct(_, Some(inner)) => {
            forces(inner)
        }
        _ => false,
    }
}

impl<'t> Lowering<'t> {
    /// Whether it matters when a pattern is matched: it may fail, force a lazy value or read state.
    pub(super) fn acts(&self, pattern: &tree::Pattern) -> bool {
        let declared = |name: &tree::Overloaded| match self.typing.sites[name.site] {
            Resolved::Member((id, place), _) => Some((&self.tree.types[id], place)),
            _ => None,
        };
        match &pattern.test {
            Test::Any | Test::Constant(tree::Constant::Unit) => false,
            Test::Bind(_, inner) | Test::Annotated(inner, _) => self.acts(inner),
            Test::Tuple(parts) => parts.iter().any(|part| self.acts(part)),
            Test::Record(fields) => fields.iter().any(|(name, inner)| {
                let is_mutable =
                    declared(name).is_some_and(|(own, place)| own.fields()[place].mutable);
                is_mutable && !matches!(inner.test, Test::Any) || self.acts(inner)
            }),
            Test::Construct(name, argument) => {
                let is_only = declared(name).is_some_and(
                    |(own, _)| matches!(&own.kind, tree::TypeKind::Variant(all) if all.len() == 1),
                );
                !is_only || argument.as_ref().is_some_and(|argument| self.acts(argument))
            }
            _ => true,
        }
    }

    /// The subject of some patterns. If they may force a lazy value in it, any of its code may run first.
    pub(super) fn subject(
        &mut self,
        term: Term,
        may_force: bool,
        statements: &mut Vec<Statement>,
    ) -> Term {
        if !may_force {
            return term;
        }
        let subject = self.named(term, statements);
        self.term(
            Expression::Unknown("a `lazy` pattern".into(), vec![Term::local(subject)]),
            statements,
        );
        Term::local(subject)
    }

    pub(super) fn destructure(
        &mut self,
        pattern: &tree::Pattern,
        value: Term,
        statements: &mut Vec<Statement>,
    ) {
        let value = self.subject(value, forces(pattern), statements);
        statements.push(Statement::Destructure(self.pattern(pattern), value, pattern.span));
    }

    pub(super) fn arms(&mut self, arms: &'t [tree::Arm]) -> Vec<Arm> {
        let arm = |arm: &'t tree::Arm| Arm {
            pattern: self.pattern(&arm.pattern),
            guard: arm.guard.as_ref().map(|guard| self.expression(guard)),
            body: self.expression(&arm.body),
        };
        arms.iter().map(arm).collect()
    }

    fn patterns(&mut self, parts: &[tree::Pattern]) -> Vec<Pattern> {
        parts.iter().map(|part| self.pattern(part)).collect()
    }

    pub(super) fn pattern(&mut self, pattern: &tree::Pattern) -> Pattern {
        match &pattern.test {
            Test::Any => Pattern::Any,
            Test::Bind(local, inner) => {
                self.depths[*local] = self.functions.len();
                Pattern::Bind(*local, Box::new(self.pattern(inner)))
            }
            Test::Constant(constant) => Pattern::Constant(constant.clone()),
            Test::Range(first, last) => Pattern::Range(*first, *last),
            Test::Tuple(parts) => Pattern::Tuple(self.patterns(parts), None),
            Test::Nil => Pattern::Nil,
            Test::Cons(parts) => {
                Pattern::Cons(Box::new(parts.each_ref().map(|part| self.pattern(part))))
            }
            Test::Or(sides) => {
                Pattern::Or(Box::new(sides.each_ref().map(|side| self.pattern(side))))
            }
            Test::Array(parts) => Pattern::Array(self.patterns(parts)),
            Test::Construct(name, argument) => Pattern::Construct(
                self.constructor(name),
                argument.as_ref().map(|argument| Box::new(self.pattern(argument))),
            ),
            Test::Record(fields) => {
                let Resolved::Member((id, _), _) = self.typing.sites[fields[0].0.site] else {
                    return Pattern::Inside(
                        fields.iter().map(|field| self.pattern(&field.1)).collect(),
                        fields.iter().map(|(field, _)| field.name.clone()).collect(),
                        false,
                    );
                };
                let written =
                    |name| fields.iter().find(|field| field.0.name == name).map(|field| &field.1);
                let parts =
                    self.tree.types[id].fields().iter().map(|field| written(field.name.clone()));
                Pattern::Tuple(
                    parts
                        .map(|part| part.map_or(Pattern::Any, |part| self.pattern(part)))
                        .collect(),
                    Some(id),
                )
            }
            Test::Annotated(inner, _) => self.pattern(inner),
            Test::Lazy(_, inner) => Pattern::Inside(vec![self.pattern(inner)], Vec::new(), false),
            Test::Unknown(parts) => Pattern::Inside(self.patterns(parts), Vec::new(), true),
        }
    }
}
