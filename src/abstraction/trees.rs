//! User-defined recursive types, measured by their nodes or their height.

use super::layout::{Container, View};
use super::shape::{Inner, Shape, is_filled};
use super::walk::Walker;
use crate::algebra::{Condition, Size, Sort};
use crate::syntax::tree::{self, Member, TypeDeclaration, TypeExpression, TypeId, TypeKind};

/// Where a constructor's argument holds values of the constructor's own type.
#[derive(Clone, PartialEq, Debug)]
pub(crate) enum Holds {
    Nothing,
    Itself,
    /// Also a record.
    Tuple(Vec<Holds>),
    Many(Container, Box<Holds>),
}

impl Holds {
    /// How many shares a constructor's size is divided into.
    pub fn places(&self) -> usize {
        match self {
            Self::Nothing => 0,
            Self::Tuple(parts) => parts.iter().map(Self::places).sum(),
            Self::Itself | Self::Many(..) => 1,
        }
    }
}

/// For each type that can be measured, what each constructor holds; `None` for a constant one.
pub(crate) struct Trees(Vec<Option<Vec<Option<Holds>>>>);

impl Trees {
    pub fn new(types: &[TypeDeclaration]) -> Self {
        let measured = |id: TypeId| {
            let argument = |written: &Option<TypeExpression>| {
                written
                    .as_ref()
                    .map_or(Some(None), |it| holds(it, id, types, &mut vec![id]).map(Some))
            };
            let all: Vec<_> = types[id]
                .constructors()
                .iter()
                .map(|constructor| argument(&constructor.argument))
                .collect::<Option<_>>()?;
            all.iter().flatten().any(|it| *it != Holds::Nothing).then_some(all)
        };
        Self((0..types.len()).map(measured).collect())
    }

    pub fn is_tree(&self, id: TypeId) -> bool {
        self.0[id].is_some()
    }

    pub fn constructors(&self, id: TypeId) -> &[Option<Holds>] {
        self.0[id].as_deref().unwrap_or(&[])
    }
}

/// `None` if the type occurs where it cannot be counted: under a function, in a mutable field, or in another variant.
fn holds(
    written: &TypeExpression,
    own: TypeId,
    types: &[TypeDeclaration],
    seen: &mut Vec<TypeId>,
) -> Option<Holds> {
    let mut all = |parts: &mut dyn Iterator<Item = &TypeExpression>| {
        parts.map(|part| holds(part, own, types, seen)).collect::<Option<Vec<_>>>()
    };
    let none = |parts: &[Holds]| parts.iter().all(|part| *part == Holds::Nothing);
    if matches!(written, TypeExpression::Named(id, ..) if *id == own) {
        return Some(Holds::Itself);
    }
    let mut parts = all(&mut written.parts().iter())?;
    match written {
        TypeExpression::Tuple(_) if !none(&parts) => Some(Holds::Tuple(parts)),
        TypeExpression::Named(tree::LIST, ..) if !none(&parts) => {
            Some(Holds::Many(Container::List, Box::new(parts.pop()?)))
        }
        TypeExpression::Named(tree::OPTION, ..) if !none(&parts) => {
            Some(Holds::Many(Container::Option, Box::new(parts.pop()?)))
        }
        _ if !none(&parts) => None,
        // Only a type of the same recursive definition can lead back.
        TypeExpression::Named(id, ..) if types[*id].group == types[own].group => {
            if seen.contains(id) || seen.len() > 6 {
                return None;
            }
            seen.push(*id);
            let inside = match &types[*id].kind {
                TypeKind::Abstract => Some(Holds::Nothing),
                TypeKind::Alias(meaning) => holds(meaning, own, types, seen),
                TypeKind::Record(fields) => {
                    let field = |it: &tree::FieldDeclaration| {
                        holds(&it.of_type, own, types, seen)
                            .filter(|holds| !it.mutable || *holds == Holds::Nothing)
                    };
                    fields.iter().map(field).collect::<Option<Vec<_>>>().map(|parts| {
                        if none(&parts) { Holds::Nothing } else { Holds::Tuple(parts) }
                    })
                }
                TypeKind::Variant(constructors) => {
                    let mut arguments = constructors.iter().filter_map(|it| it.argument.as_ref());
                    arguments
                        .all(|it| holds(it, own, types, seen) == Some(Holds::Nothing))
                        .then_some(Holds::Nothing)
                }
            };
            seen.pop();
            inside
        }
        _ => Some(Holds::Nothing),
    }
}

impl<'p> Walker<'_, 'p> {
    /// The tree that a constructor makes of its argument.
    pub(super) fn plant(&mut self, (id, place): Member, argument: &Shape<'p>) -> Shape<'p> {
        self.meets.trees = true;
        let size = match self.abstraction.trees.constructors(id)[place].clone() {
            None => Size::ZERO,
            Some(holds) => self.measure(id, &holds, argument).plus(1),
        };
        Shape::sized(Container::Tree(id), self.named(size), Inner::Opaque)
    }

    fn measure(&mut self, id: TypeId, holds: &Holds, shape: &Shape<'p>) -> Size {
        match holds {
            Holds::Nothing => Size::ZERO,
            Holds::Itself => self.contents(shape, Container::Tree(id)).0,
            Holds::Tuple(parts) => {
                let sizes: Vec<_> = parts
                    .iter()
                    .enumerate()
                    .map(|(place, part)| self.measure(id, part, &shape.part(place, parts.len())))
                    .collect();
                if self.view == View::Heights {
                    sizes.iter().fold(Size::ZERO, |most, size| most.greater(size))
                } else {
                    sizes.into_iter().sum()
                }
            }
            Holds::Many(container, element) => {
                let total = match shape {
                    Shape::Sized(own, _, inner)
                        if own == container && self.view == View::Totals =>
                    {
                        total(id, element, inner)
                    }
                    _ => None,
                };
                total.unwrap_or_else(|| self.unknown(Sort::Natural))
            }
        }
    }

    /// The argument of a constructor at the root of a tree of this size, which is at least one.
    pub(super) fn uproot(&mut self, (id, place): Member, size: &Size) -> Shape<'p> {
        let constructors = self.abstraction.trees.constructors(id);
        let least = i64::from(constructors.iter().all(Option::is_some));
        let holds = constructors[place].clone().unwrap_or(Holds::Nothing);
        let (rest, count) = (size.plus(-1), holds.places());
        let mut sizes: Vec<Size> = Vec::new();
        if self.view == View::Heights && count > 1 {
            sizes.extend((0..count).map(|_| self.pick(Size::ZERO, rest.clone())));
            self.require(Condition::any(
                sizes.iter().map(|height| Condition::equal(height, &rest)).collect(),
            ));
        } else {
            let mut left = rest;
            for _ in 1..count {
                sizes.push(self.pick(Size::ZERO, left.clone()));
                left = &left - &sizes[sizes.len() - 1];
            }
            if count == 0 {
                self.require(is_filled(&left).not());
            }
            sizes.push(left);
        }
        self.arrange(id, &holds, least, &mut sizes.into_iter())
    }

    /// `least` is the size of the smallest tree.
    fn arrange(
        &mut self,
        id: TypeId,
        holds: &Holds,
        least: i64,
        sizes: &mut dyn Iterator<Item = Size>,
    ) -> Shape<'p> {
        match holds {
            Holds::Nothing => Shape::Opaque,
            Holds::Tuple(parts) => Shape::Tuple(
                parts.iter().map(|part| self.arrange(id, part, least, sizes)).collect(),
            ),
            Holds::Itself => {
                let size = sizes.next().unwrap_or_default();
                if least > 0 {
                    self.require(is_filled(&size));
                }
                Shape::sized(Container::Tree(id), size, Inner::Opaque)
            }
            Holds::Many(container, element) => {
                let total = sizes.next().unwrap_or_default();
                let inner = gathered(id, element, &total).filter(|_| self.view == View::Totals);
                let count = if inner.is_some() && least > 0 && *container == Container::List {
                    self.pick(Size::ZERO, total.clone())
                } else {
                    self.contents(&Shape::Opaque, *container).0
                };
                self.require(is_filled(&count).or(is_filled(&total).not()));
                Shape::sized(*container, count, inner.unwrap_or(Inner::Opaque))
            }
        }
    }
}

/// The nodes of all the trees among some elements.
fn total(id: TypeId, holds: &Holds, inner: &Inner) -> Option<Size> {
    match (holds, inner) {
        (Holds::Nothing, _) | (_, Inner::Never) => Some(Size::ZERO),
        (Holds::Itself, Inner::Sized(extent)) if extent.container == Container::Tree(id) => {
            Some(extent.low.clone())
        }
        (Holds::Many(container, element), Inner::Sized(extent))
            if extent.container == *container =>
        {
            total(id, element, &extent.inner)
        }
        (Holds::Tuple(parts), _) => parts
            .iter()
            .enumerate()
            .map(|(place, part)| total(id, part, &inner.part(place, parts.len())))
            .sum(),
        _ => None,
    }
}

/// Elements that each hold one tree, with this many nodes in all.
fn gathered(id: TypeId, holds: &Holds, total: &Size) -> Option<Inner> {
    match holds {
        Holds::Nothing => Some(Inner::Opaque),
        Holds::Itself => {
            Some(Inner::sized(Container::Tree(id), total.clone(), total.clone(), Inner::Opaque))
        }
        Holds::Tuple(parts) if holds.places() == 1 => parts
            .iter()
            .map(|part| gathered(id, part, total))
            .collect::<Option<_>>()
            .map(Inner::Tuple),
        _ => None,
    }
}
