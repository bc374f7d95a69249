//! Functions that recursion builds out of one another: continuations and difference lists.
//!
//! After `go rest (fun r -> k (x :: r))` has run n times, `k` is n such closures around the first.
//! That is a *family*. Each member is a kind of closure with holes for its relatives, and the family's
//! sizes are how many there are of each kind, and the totals of what they hold.

use std::sync::Arc;

use super::crossing::Numbering;
use super::layout::{Layout, View, is_uncounted};
use super::shape::{Closure, Inner, Shape, is_filled};
use super::walker::Walker;
use crate::algebra::{Condition, Size, Sort};
use crate::limits;
use crate::rewriting::Block;
use crate::syntax::tree::LambdaId;

/// For each kind of closure in a family, how many there are and what they capture.
pub(super) type Census = Vec<(Size, Inner)>;
/// A function, and a place among the values that its closures hold.
type Hole = (LambdaId, usize);

/// Notes the places on the way to a family, or to a closure inside another of its function.
fn find_holes(layout: &Layout, around: &mut Vec<Hole>, holes: &mut Vec<Hole>) {
    match layout {
        Layout::Closure(closure) => {
            holes.extend(around.iter().skip_while(|ancestor| ancestor.0 != closure.lambda));
            for (place, part) in layout.parts().into_iter().enumerate() {
                around.push((closure.lambda, place));
                find_holes(part, around, holes);
                around.pop();
            }
        }
        Layout::Family(members) => {
            holes.extend(around.iter());
            for member in members.iter() {
                find_holes(member, &mut Vec::new(), holes);
            }
        }
        Layout::Relative => holes.extend(around.last()),
        _ => {}
    }
}

fn add_members(layout: &Layout, holes: &[Hole], members: &mut Vec<Layout>) {
    let member = match layout {
        Layout::Family(own) => {
            return own.iter().for_each(|member| add_members(member, holes, members));
        }
        Layout::Relative => return,
        Layout::Closure(closure) => {
            let has_sizes = |part: &Layout| {
                matches!(
                    part,
                    Layout::Int
                        | Layout::Natural
                        | Layout::Bool
                        | Layout::Sized(..)
                        | Layout::Cell(_)
                        | Layout::Again(_)
                        | Layout::Family(_)
                )
            };
            let mut places = 0..;
            layout.map(&mut |part| match part {
                _ if places
                    .next()
                    .is_some_and(|place| holes.contains(&(closure.lambda, place))) =>
                {
                    add_members(part, holes, members);
                    Layout::Relative
                }
                Layout::Sized(..) => part.clone(),
                _ => part.without(&has_sizes),
            })
        }
        Layout::Outside(_) => layout.clone(),
        _ => Layout::Opaque,
    };
    match members.iter_mut().find(|known| known.is_like(&member)) {
        Some(known) => *known = known.join(&member, true).unwrap_or(Layout::Opaque),
        None => members.push(member),
    }
}

impl Layout {
    /// The family that has all these functions, if one of them has grown by recursion.
    pub(super) fn family(functions: &[&Self]) -> Option<Self> {
        let mut holes = Vec::new();
        let mut members = Vec::new();
        for function in functions {
            find_holes(function, &mut Vec::new(), &mut holes);
        }
        (!holes.is_empty() && !functions.iter().any(|function| function.has_cells()))
            .then_some(())?;
        for function in functions {
            add_members(function, &holes, &mut members);
        }
        (members.len() <= limits::ALTERNATIVES).then(|| Self::Family(members.into()))
    }

    pub(super) fn widened(self, view: View) -> Self {
        (view.has_totals() && matches!(self, Self::Closure(_)))
            .then(|| Self::family(&[&self]))
            .flatten()
            .unwrap_or(self)
    }

    /// The closures of one member, as the elements of a list.
    pub(super) fn member_elements(&self) -> Self {
        Self::tuple(
            self.parts()
                .into_iter()
                .map(
                    |part| {
                        if matches!(part, Self::Sized(..)) { part.clone() } else { Self::Opaque }
                    },
                )
                .collect(),
        )
    }
}

impl Walker<'_, '_> {
    /// Adds a function's closures to the census of a family that it belongs to.
    pub(super) fn take_census(&mut self, shape: &Shape, members: &[Layout], census: &mut Census) {
        let place_of =
            |layout: &Layout| members.iter().position(|member| member.is_like(layout)).unwrap_or(0);
        let add =
            |walker: &mut Self, place: usize, (count, held): (Size, Inner), census: &mut Census| {
                let (before, inner) = census[place].clone();
                census[place] = (
                    &before + &count,
                    walker.merge(&(inner, is_filled(&before)), &(held, is_filled(&count))),
                );
            };
        if let Shape::Family(own, counts) = shape {
            for (number, member) in own.iter().enumerate() {
                let place = place_of(member);
                let mut entry = counts[number].clone();
                if is_uncounted(own, number) && !is_uncounted(members, place) {
                    entry = (self.builder.unknown(Sort::Natural), Inner::Opaque);
                }
                // Where this family has more holes, what was in them is not counted.
                if member
                    .parts()
                    .iter()
                    .zip(members[place].parts())
                    .any(|(was, is)| *is == Layout::Relative && **was != *is)
                {
                    for entry in census.iter_mut() {
                        *entry = (self.builder.unknown(Sort::Natural), Inner::Opaque);
                    }
                }
                if *member != members[place] {
                    self.lose_code();
                }
                add(self, place, entry, census);
            }
            return;
        }
        let place = place_of(&self.layout_of(shape, &mut Numbering::new()));
        let mut held = Vec::new();
        for (part, layout) in shape.parts().into_iter().zip(members[place].parts()) {
            held.push(if matches!(layout, Layout::Sized(..)) {
                self.as_element(part, limits::ELEMENT_DEPTH)
            } else {
                Inner::Opaque
            });
            match layout {
                Layout::Relative => self.take_census(part, members, census),
                Layout::Sized(..) => {}
                _ => self.flatten(part, layout, &mut super::crossing::Flat::arguments()),
            }
        }
        if members[place] == Layout::Opaque {
            self.leak(shape);
        }
        add(self, place, (1.into(), Inner::Tuple(held.into())), census);
    }

    /// One branch for each member that a function of a family may be. Its relatives share the rest.
    pub(super) fn by_member(
        &mut self,
        members: &Arc<[Layout]>,
        census: &[(Size, Inner)],
        side: &mut dyn FnMut(&mut Self, &Shape) -> Block,
    ) -> Block {
        let branch = |(place, member): (usize, &Layout)| {
            self.apart(|walker| {
                let mut rest = census.to_vec();
                let mut own = Shape::Opaque;
                if !is_uncounted(members, place) {
                    let (count, held) = &census[place];
                    walker.require(is_filled(count));
                    let (first, others) = walker.take(held, &count.plus(-1));
                    own = first;
                    rest[place] = (count.plus(-1), others);
                }
                let width = member.parts().len();
                let mut places = 0..;
                let mut holes =
                    member.parts().iter().filter(|part| ***part == Layout::Relative).count();
                if holes == 0 {
                    walker.require(Condition::all(
                        rest.iter().map(|census| is_filled(&census.0).not()).collect(),
                    ));
                }
                let Layout::Closure(closure) = member else {
                    let plain =
                        walker.assemble(member, &mut std::iter::empty(), &mut Numbering::new());
                    return side(walker, &plain);
                };
                let mut part = |layout: &Layout| match (layout, places.next().unwrap_or(0)) {
                    (Layout::Relative, _) => {
                        holes -= 1;
                        let share = if holes == 0 {
                            rest.clone()
                        } else {
                            rest.iter_mut().map(|census| walker.some_of(census)).collect()
                        };
                        Shape::Family(members.clone(), share.into())
                    }
                    (Layout::Sized(..), place) => walker.part(&own, place, width),
                    _ => walker.assemble(layout, &mut std::iter::empty(), &mut Numbering::new()),
                };
                let captured = closure.captured.iter().map(&mut part).collect();
                let given =
                    closure.given.iter().map(|argument| argument.as_ref().map(&mut part)).collect();
                side(
                    walker,
                    &Shape::Closure(Arc::new(Closure {
                        lambda: closure.lambda,
                        bindings: closure.bindings.clone(),
                        captured,
                        given,
                    })),
                )
            })
        };
        Block::choice(members.iter().enumerate().map(branch).collect())
    }

    /// Takes away any number of one member's closures.
    fn some_of(&mut self, (count, held): &mut (Size, Inner)) -> (Size, Inner) {
        let taken = self.builder.pick(Size::ZERO, count.clone());
        *count = &*count - &taken;
        let (own, others) = self.share(held, &taken, count);
        *held = others;
        (taken, own)
    }
}
