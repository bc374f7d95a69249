//! Matches values against patterns.

use super::value::{NIL, Object, Value};
use super::{Machine, Stop};
use crate::budget::Exhausted;
use crate::syntax::tree::{Pattern, Test, UNIT};
use crate::typing::Resolved;

impl Machine<'_> {
    pub(super) fn is_true(&mut self, value: Value) -> bool {
        self.heap.as_integer(value).map_or_else(|| self.coin.bool(), |integer| integer != 0)
    }

    /// Binds the pattern's variables as it goes. A test on an unknown value passes in the last arm, and else by chance.
    pub(super) fn matches(
        &mut self,
        pattern: &Pattern,
        value: Value,
        is_last: bool,
    ) -> Result<bool, Stop> {
        let member = |site: &usize| {
            if let Resolved::Member(member) = self.typing.sites[*site] {
                Some(member)
            } else {
                None
            }
        };
        let pairs: smallvec::SmallVec<[(&Pattern, Value); 4]> = match &pattern.test {
            Test::Any => return Ok(true),
            Test::Annotated(inner, _) => return self.matches(inner, value, is_last),
            Test::Bind(local, inner) => {
                self.bind(*local, value);
                return self.matches(inner, value, is_last);
            }
            Test::Or(sides) => {
                return Ok(self.matches(&sides[0], value, false)?
                    || self.matches(&sides[1], value, is_last)?);
            }
            Test::Integer(wanted) => {
                return Ok(self.heap.as_integer(value).map_or_else(
                    || is_last || self.coin.bool(),
                    |it| wanted.to_i64() == Some(it),
                ));
            }
            Test::Boolean(wanted) => {
                return Ok(value == Value::Unknown && is_last || self.is_true(value) == *wanted);
            }
            Test::Tuple(parts) => parts
                .iter()
                .enumerate()
                .map(|(place, part)| (part, self.heap.part(value, place)))
                .collect(),
            Test::Record(fields, site) => {
                let place = |name: &str| {
                    member(site).and_then(|(id, _)| self.program.types[id].field(name))
                };
                fields
                    .iter()
                    .map(|(field, part)| {
                        (
                            part,
                            place(&field.name)
                                .map_or(Value::Unknown, |it| self.heap.part(value, it)),
                        )
                    })
                    .collect()
            }
            Test::Nil | Test::Cons(_) if !matches!(value, Value::List(_)) => {
                return Err(Exhausted::NotRunnable.into());
            }
            Test::Nil => return Ok(value == NIL),
            Test::Cons(parts) => match self.heap.split(value) {
                Some((head, tail)) => [(&parts[0], head), (&parts[1], tail)].into_iter().collect(),
                None => return Ok(false),
            },
            Test::Option(inner) if matches!(value, Value::List(_)) => {
                match (inner, self.heap.split(value)) {
                    (Some(inner), Some((content, _))) => {
                        return self.matches(inner, content, is_last);
                    }
                    (inner, content) => return Ok(inner.is_none() && content.is_none()),
                }
            }
            Test::Construct(_, inner, site)
                if let Some(&Object::Constructed(own, argument)) = self.heap.object(value) =>
            {
                if member(site) != Some(own) {
                    return Ok(false);
                }
                inner.iter().map(|inner| (&**inner, argument)).collect()
            }
            Test::Opaque(Some(UNIT), _) => return Ok(true),
            _ if !is_last && self.coin.bool() => return Ok(false),
            Test::Option(inner) | Test::Construct(_, inner, _) => {
                inner.iter().map(|inner| (&**inner, Value::Unknown)).collect()
            }
            Test::Opaque(_, parts) => parts.iter().map(|part| (part, Value::Unknown)).collect(),
        };
        for (part, value) in pairs {
            if !self.matches(part, value, is_last)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
