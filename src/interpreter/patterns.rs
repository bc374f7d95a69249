//! Terms and patterns: making values and taking them apart.

use smallvec::SmallVec;

use super::value::{NIL, Object, UNIT, Value};
use super::{Machine, Stop};
use crate::budget::Exhausted;
use crate::core::{Pattern, Term};
use crate::measure::Cost;
use crate::source::Span;
use crate::syntax::tree::{Constant, Outside};

impl Machine<'_> {
    pub(super) fn terms(&mut self, terms: &[Term]) -> Result<SmallVec<[Value; 6]>, Stop> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn constant(&mut self, constant: &Constant) -> Result<Value, Stop> {
        match constant {
            Constant::Unit => Ok(UNIT),
            Constant::Integer(value) => self.heap.integer(*value),
            Constant::Boolean(value) => Ok(Value::Small((*value).into())),
            Constant::Character(code) => Ok(Value::Small((*code).into())),
            Constant::Float(value) => self.heap.add(Object::Float(value.clone())),
            Constant::Text(text) => self.heap.text(text),
            Constant::Other(_) => Ok(Value::Unknown),
        }
    }

    pub(super) fn term(&mut self, term: &Term) -> Result<Value, Stop> {
        let object = match term {
            Term::Constant(constant) => return self.constant(constant),
            Term::Local(local, _) => return Ok(self.local(*local)),
            Term::Global(id, ..) => return self.definition(*id),
            Term::Lambda(lambda) => return self.close(*lambda),
            Term::Outside(Outside::Parameter) => Object::Harmless,
            Term::Outside(_) | Term::Forget(..) | Term::Inside(..) => return Ok(Value::Unknown),
            Term::Tuple(parts) => Object::Tuple(self.terms(parts)?.as_slice().into()),
            Term::Cell(_, _, content) => Object::Cell(self.term(content)?),
            Term::Part(whole, place, _) => {
                return self.term(whole).map(|whole| self.heap.part(whole, *place));
            }
            Term::List(elements, rest) => {
                let (elements, rest) =
                    (self.terms(elements)?, rest.as_ref().map_or(Ok(NIL), |it| self.term(it))?);
                self.spend(Cost::Heap, elements.len() as i64);
                return self.heap.list(elements.len(), rest, |_, place| Ok(elements[place]));
            }
            Term::Array(elements) => Object::Sequence(self.terms(elements)?.to_vec()),
            Term::Construct(constructor, argument, is_built) => {
                self.spend(Cost::Heap, (*is_built && argument.is_some()).into());
                Object::Constructed(
                    constructor.clone(),
                    argument.as_ref().map(|it| self.term(it)).transpose()?,
                )
            }
            Term::Pure(primitive, operands) => {
                return self
                    .terms(operands)
                    .and_then(|it| self.operate(primitive, &it, Span::default()));
            }
            Term::Comparison(primitive, operands, _) => {
                self.spend(Cost::Steps, 1);
                return self
                    .terms(operands.as_slice())
                    .and_then(|it| self.operate(primitive, &it, Span::default()));
            }
        };
        self.heap.add(object)
    }

    pub(super) fn is_true(&mut self, value: Value) -> bool {
        self.heap.as_integer(value).map_or_else(|| self.coin.bool(), |integer| integer != 0)
    }

    /// Binds the pattern's variables if it fits. A value that is not modelled fits by chance, and always if `is_last`.
    pub(super) fn matches(
        &mut self,
        pattern: &Pattern,
        value: Value,
        is_last: bool,
    ) -> Result<bool, Stop> {
        let value = if matches!(pattern, Pattern::Any) {
            return Ok(true);
        } else {
            self.heap.content(value)
        };
        let parts: Option<SmallVec<[Value; 4]>> = match (pattern, value, self.heap.object(value)) {
            (Pattern::Bind(local, inner), ..) => {
                self.bind(*local, value);
                return self.matches(inner, value, is_last);
            }
            (Pattern::Or(sides), ..) => {
                return Ok(self.matches(&sides[0], value, false)?
                    || self.matches(&sides[1], value, is_last)?);
            }
            (Pattern::Constant(Constant::Unit), ..) => return Ok(true),
            (Pattern::Constant(constant), ..) => {
                let own = self.constant(constant)?;
                return Ok(self
                    .order(own, value)?
                    .map_or_else(|| is_last || self.coin.bool(), std::cmp::Ordering::is_eq));
            }
            (Pattern::Range(low, high), Value::Small(code), _) => {
                return Ok((i32::from(*low)..=i32::from(*high)).contains(&code));
            }
            (Pattern::Tuple(parts, _), ..) => {
                Some((0..parts.len()).map(|place| self.heap.part(value, place)).collect())
            }
            (Pattern::Nil, Value::List(_), _) => return Ok(value == NIL),
            (Pattern::Cons(_), Value::List(_), _) => {
                self.heap.split(value).map(|(head, tail)| [head, tail].into_iter().collect())
            }
            (Pattern::Array(parts), _, Some(Object::Sequence(items))) => {
                (parts.len() == items.len()).then(|| items.as_slice().into())
            }
            (Pattern::Construct(wanted, _), _, Some(Object::Constructed(own, argument))) => {
                (own.is(wanted, &self.program.declarations) != Some(false))
                    .then(|| [argument.unwrap_or(Value::Unknown)].into_iter().collect())
            }
            (Pattern::Nil | Pattern::Cons(_) | Pattern::Array(_), ..) => {
                return Err(Exhausted::NotRunnable.into());
            }
            _ => (is_last || self.coin.bool())
                .then(|| pattern.parts().iter().map(|_| Value::Unknown).collect()),
        };
        let Some(parts) = parts else { return Ok(false) };
        for (inner, part) in pattern.parts().iter().zip(parts) {
            if !self.matches(inner, part, is_last)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
