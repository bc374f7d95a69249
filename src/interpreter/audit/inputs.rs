//! Random values of a type. Unlike a recipe's, each part has a size of its own, and a mutable value may
//! be one that is known under another name already.

use super::Globals;
use crate::core::{Body, Constructor};
use crate::interpreter::catalogue::applied;
use crate::interpreter::choices::Site;
use crate::interpreter::design::{Extent, Spot};
use crate::interpreter::value::{Object, UNIT, Value};
use crate::interpreter::{Machine, Stop};
use crate::syntax::tree::{self, Container, DefinitionId, TypeExpression, TypeKind};
use crate::typing::Type;

/// Below this depth a variant has its first constructor.
const DEPTH: usize = 8;

impl Machine<'_> {
    /// Computes the file's top-level values, and changes what is mutable in them.
    pub(super) fn random_globals(&mut self) -> Result<Globals, Stop> {
        let mut globals = Globals::default();
        let program = self.program;
        for (id, definition) in program.definitions.iter().enumerate() {
            let Body::Value(_, typed) = &definition.body else { continue };
            if definition.header.file == 0 && definition.lambda().is_none() {
                let of = program.types.expression(typed.scheme);
                let value = self.definition(id)?;
                self.scramble(value, &of)?;
                self.expose(value, &of);
                globals.insert(id, value);
            }
        }
        Ok(globals)
    }

    pub(super) fn random_arguments(&mut self, id: DefinitionId) -> Result<Vec<Value>, Stop> {
        let typed = self.program.definitions[id].typed().expect("it has a summary");
        let parameters = self.program.types.split_arrows(typed.scheme, usize::MAX).0;
        parameters.into_iter().map(|(_, of)| self.random_of_type(Some(of))).collect()
    }

    pub(super) fn random_of_type(&mut self, of: Option<Type>) -> Result<Value, Stop> {
        let of = of.map_or(TypeExpression::Rigid(0), |of| self.program.types.expression(of));
        self.random_value(&of, 0)
    }

    pub(super) fn random_value(
        &mut self,
        of: &TypeExpression,
        depth: usize,
    ) -> Result<Value, Stop> {
        let audit = self.audit();
        let namesakes: Vec<_> = audit.exposed.iter().filter(|own| is_same(&own.1, of)).collect();
        if let Some(&(known, _)) = audit.random.choice(namesakes).filter(|_| audit.random.bool()) {
            return Ok(known);
        }
        let value = self.fresh_value(of, depth)?;
        self.expose(value, of);
        Ok(value)
    }

    fn fresh_value(&mut self, of: &TypeExpression, depth: usize) -> Result<Value, Stop> {
        self.work(1)?;
        let size = self.random_size();
        let declarations = &self.program.declarations;
        let (id, arguments) = match of {
            TypeExpression::Named(id, arguments, _) => (*id, arguments),
            TypeExpression::Tuple(parts) => {
                let parts = parts.iter().map(|part| self.random_value(part, depth));
                let parts = parts.collect::<Result<_, _>>()?;
                return self.heap.add(Object::Tuple(parts));
            }
            _ => return self.open_value(size),
        };
        let inside = |part| applied(part, &declarations[id].parameters, arguments);
        let object = match (id, &declarations[id].kind) {
            (tree::UNIT, _) => return Ok(UNIT),
            (tree::INT, _) if self.chance(8) => return self.heap.integer(-(size as i64)),
            (tree::INT, _) => return self.heap.integer(size as i64),
            (tree::BOOL, _) => return Ok(Value::Small((!self.chance(4)).into())),
            (tree::CHAR, _) => return self.heap.integer(i64::from(b'a') + size as i64 % 2),
            (tree::STRING | tree::BYTES, _) => {
                let random = &mut self.audit().random;
                let letters: Vec<u8> = (0..size).map(|_| random.u8(b'a'..=b'b')).collect();
                return self.heap.text(&letters);
            }
            (tree::LIST | tree::ARRAY, _) => {
                let items = (0..size >> (depth / 2))
                    .map(|_| self.random_value(&arguments[0], depth + 1))
                    .collect::<Result<_, _>>()?;
                let container = if id == tree::LIST { Container::List } else { Container::Array };
                return self.heap.sequence(container, items);
            }
            (_, TypeKind::Alias(meaning) | TypeKind::Sealed(meaning)) => {
                return self.random_value(&inside(meaning), depth);
            }
            (_, TypeKind::Record(fields)) => {
                let mut parts = Vec::new();
                for field in fields {
                    let content = match *field.name == *tree::SPARE_BUCKETS {
                        true => Value::Small(0),
                        false => self.random_value(&inside(&field.of_type), depth)?,
                    };
                    let cell = field.mutable.then(|| self.heap.add(Object::Cell(content)));
                    parts.push(cell.unwrap_or(Ok(content))?);
                }
                Object::Tuple(parts.into())
            }
            (_, TypeKind::Variant(all)) if !all.is_empty() => {
                let random = &mut self.audit().random;
                let goes_on = depth == 0 && size > 0 || random.usize(..DEPTH) >= 2 * depth;
                let place = if goes_on && all.len() > 1 { random.usize(1..all.len()) } else { 0 };
                let argument = all[place].argument.as_ref();
                let argument = argument.map(|own| self.random_value(&inside(own), depth + 1));
                Object::Constructed(
                    Constructor::of((id, place), declarations),
                    argument.transpose()?,
                )
            }
            _ => return self.open_value(size),
        };
        self.heap.add(object)
    }

    /// A function, or a value whose type says nothing.
    fn open_value(&mut self, size: usize) -> Result<Value, Stop> {
        self.world()?.size = size as i64;
        let site = Site::default().then(self.heap.used);
        self.invent(Spot::new(site, Extent::Large, false), &"a value".into(), None, 0)
    }

    /// Lets code out of sight write to a value, if it is an array or has a mutable field. The library's
    /// containers are left alone, since bounds assume that they do not change during a walk.
    pub(super) fn expose(&mut self, value: Value, of: &TypeExpression) {
        let TypeExpression::Named(id, ..) = of else { return };
        let declaration = &self.program.declarations[*id];
        let is_container = declaration.library.is_some() && &*declaration.name != "ref";
        let has_field = declaration.fields().iter().any(|field| field.mutable);
        let is_known = |part: &TypeExpression| {
            matches!(
                part,
                TypeExpression::Named(..) | TypeExpression::Tuple(_) | TypeExpression::Arrow(..)
            )
        };
        let exposed = &mut self.audit().exposed;
        if (*id == tree::ARRAY || has_field && !is_container)
            && !of.contains(&|part| !is_known(part))
            && exposed.iter().all(|own| own.0 != value)
        {
            exposed.push((value, of.clone()));
        }
    }

    /// Gives new contents to an array, or to a record's mutable fields.
    pub(super) fn scramble(&mut self, target: Value, of: &TypeExpression) -> Result<(), Stop> {
        match (of, self.heap.object(target).cloned()) {
            (TypeExpression::Named(tree::ARRAY, element, _), Some(Object::Sequence(mut items))) => {
                for item in &mut items {
                    *item = self.random_value(&element[0], 1)?;
                }
                *self.heap.object_mut(target).expect("it is an array") = Object::Sequence(items);
            }
            (_, Some(Object::Tuple(parts))) => {
                let twin = self.fresh_value(of, 0)?;
                for (place, &part) in parts.iter().enumerate() {
                    let new = self.heap.content(self.heap.part(twin, place));
                    if let Some(Object::Cell(content)) = self.heap.object_mut(part) {
                        *content = new;
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn is_same(left: &TypeExpression, right: &TypeExpression) -> bool {
    let is_alike = match (left, right) {
        (TypeExpression::Named(own, ..), TypeExpression::Named(other, ..)) => own == other,
        _ => std::mem::discriminant(left) == std::mem::discriminant(right),
    };
    is_alike
        && left.parts().len() == right.parts().len()
        && left.parts().iter().zip(right.parts()).all(|(own, other)| is_same(own, other))
}
