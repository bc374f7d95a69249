//! Terms and patterns: making values and taking them apart.

use smallvec::SmallVec;

use super::choices::Site;
use super::value::{Facet, NIL, Object, UNIT, Value};
use super::{Machine, Stop};
use crate::budget::Exhausted;
use crate::core::{Pattern, Term};
use crate::measure::Cost;
use crate::source::Span;
use crate::syntax::tree::{Constant, Container, Outside};

impl Machine<'_> {
    pub(super) fn terms(&mut self, terms: &[Term]) -> Result<SmallVec<[Value; 6]>, Stop> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub(super) fn constant(&mut self, constant: &Constant) -> Result<Value, Stop> {
        if let Some(world) = &mut self.world
            && self.here.file < world.given_files
        {
            world.meet(constant);
        }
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
            Term::Outside(Outside::Parameter) if self.world.is_none() => Object::Harmless,
            Term::Outside(Outside::Parameter) => {
                return self.unseen(Site::at(term), || "the functor's parameter".into());
            }
            Term::Outside(Outside::Unseen(name) | Outside::Library(name)) => {
                return self.unseen(Site::default().then(name), || format!("`{name}`").into());
            }
            Term::Forget(description, _) => {
                return self.unseen(Site::at(term), || description.clone());
            }
            Term::Inside(_, None) => return Ok(Value::Unknown),
            Term::Inside(whole, Some(name)) => {
                let field = self.term(whole).and_then(|whole| self.field(whole, name))?;
                return Ok(self.heap.content(field));
            }
            Term::Tuple(parts) => Object::Tuple(self.terms(parts)?.as_slice().into()),
            Term::Cell(_, _, content) => Object::Cell(self.term(content)?),
            Term::Part(whole, place, _) => {
                let part = self.term(whole).and_then(|whole| self.part(whole, *place))?;
                return Ok(self.heap.content(part));
            }
            Term::List(elements, rest) => {
                let (elements, rest) =
                    (self.terms(elements)?, rest.as_ref().map_or(Ok(NIL), |it| self.term(it))?);
                let rest = self.facet(rest, || Facet::Sequence(Container::List))?;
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
                let operands = self.terms(operands.as_slice())?;
                let here = self.here;
                self.here.is_watched |= here.is_near;
                self.spend(Cost::Steps, 1);
                let result = self.operate(primitive, &operands, Span::default());
                self.here = here;
                return result;
            }
        };
        self.heap.add(object)
    }

    pub(super) fn is_true(&mut self, value: Value) -> bool {
        self.heap.as_integer(value).map_or_else(|| self.toss(), |integer| integer != 0)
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
        let value = match pattern {
            Pattern::Nil | Pattern::Cons(_) => {
                self.facet(value, || Facet::Sequence(Container::List))?
            }
            Pattern::Array(_) => self.facet(value, || Facet::Sequence(Container::Array))?,
            Pattern::Constant(Constant::Text(_)) => {
                self.facet(value, || Facet::Sequence(Container::Text))?
            }
            _ => value,
        };
        let parts: Option<SmallVec<[Value; 4]>> = match (pattern, value, self.heap.object(value)) {
            (
                Pattern::Tuple(..) | Pattern::Construct(..) | Pattern::Inside(..),
                _,
                Some(Object::Open(_)),
            ) => self.open_parts(value, pattern, is_last)?.map(Into::into),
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
                    .map_or_else(|| is_last || self.toss(), std::cmp::Ordering::is_eq));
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
            _ => (is_last || self.toss())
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
