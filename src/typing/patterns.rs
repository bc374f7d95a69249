//! The typing rules for patterns.

use super::inference::{Inference, Scheme, too_large};
use super::misfits::Misfit;
use super::tables::Resolved;
use super::types::Type;
use crate::source::Parsed;
use crate::syntax::tree::{self, Pattern, Test};

impl<'a> Inference<'a> {
    pub(super) fn pattern(&mut self, pattern: &'a Pattern, expected: Type) -> Parsed<()> {
        self.test(pattern, expected)
            .or_else(|problem| self.blame(Misfit::Pattern(pattern.span), problem))
    }

    fn test(&mut self, pattern: &'a Pattern, expected: Type) -> Parsed<()> {
        let span = pattern.span;
        match &pattern.test {
            Test::Any => Ok(()),
            Test::Unknown(parts) => {
                self.parametric &= parts.is_empty();
                for part in parts {
                    let own = self.typing.types.tainted();
                    self.pattern(part, own)?;
                }
                self.typing.types.taint(expected).map_err(|_| too_large(span))
            }
            Test::Bind(local, inner) => {
                self.pattern(inner, expected)?;
                let own = self.rebuilt(inner, expected)?;
                // The two sides of an or-pattern bind the same variables.
                let other = self.locals[*local].replace(Scheme { of_type: own, quantified: None });
                let is_first = self.bound.insert(*local);
                other
                    .filter(|_| !is_first)
                    .map_or(Ok(()), |other| self.agree(other.of_type, own, span))
            }
            Test::Constant(constant) => self.is(constant.of_type(), &[], expected, span),
            Test::Range(..) => self.is(tree::CHAR, &[], expected, span),
            Test::Tuple(parts) => {
                let types = self.tuple(parts.len(), expected, span)?;
                types.into_iter().zip(parts).try_for_each(|(own, part)| self.pattern(part, own))
            }
            Test::Nil => self.container(tree::LIST, expected, span).map(drop),
            Test::Cons(parts) => {
                let element = self.container(tree::LIST, expected, span)?;
                let list = self.typing.types.named(tree::LIST, &[element]);
                self.pattern(&parts[0], element).and_then(|()| self.pattern(&parts[1], list))
            }
            Test::Array(parts) => {
                let element = self.container(tree::ARRAY, expected, span)?;
                parts.iter().try_for_each(|part| self.pattern(part, element))
            }
            Test::Lazy(id, inner) => {
                self.parametric = false;
                self.container(*id, expected, span).and_then(|content| self.pattern(inner, content))
            }
            Test::Construct(name, argument) => {
                let own = self.constructor(name, expected, span)?;
                argument.iter().try_for_each(|argument| self.pattern(argument, own))
            }
            Test::Record(fields) => {
                let types =
                    self.fields(fields.iter().map(|field| &field.0).collect(), expected, span)?;
                fields.iter().zip(types).try_for_each(|((_, part), own)| self.pattern(part, own))
            }
            Test::Or(sides) => sides.iter().try_for_each(|side| self.pattern(side, expected)),
            Test::Annotated(inner, written) => {
                let own = self.annotation(written);
                self.agree(own, expected, span).and_then(|()| self.pattern(inner, own))
            }
        }
    }

    /// The type of `x` in `pattern as x`. It says nothing of what the pattern rules out, so that
    /// `Error _ as e` can be returned at another type of success.
    fn rebuilt(&mut self, pattern: &Pattern, matched: Type) -> Parsed<Type> {
        let own = self.typing.types.fresh();
        let span = pattern.span;
        match &pattern.test {
            Test::Nil => self.container(tree::LIST, own, span).map(drop)?,
            Test::Or(sides) => {
                for side in sides.iter() {
                    self.rebuilt(side, matched)
                        .and_then(|rebuilt| self.agree(rebuilt, own, span))?;
                }
            }
            Test::Construct(name, _) => match self.typing.sites[name.site] {
                Resolved::Member(member, _)
                    if self.program.types[member.0].constructors()[member.1].result.is_some() =>
                {
                    return Ok(matched);
                }
                Resolved::Member(member, argument) => {
                    let new = self.argument_type(member, own, span)?;
                    self.agree(argument, new, span)?;
                }
                _ if name.name.starts_with('`') => return Ok(self.typing.types.tainted()),
                _ => return Ok(matched),
            },
            _ => return Ok(matched),
        }
        Ok(own)
    }
}
