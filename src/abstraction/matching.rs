//! The rule for `match`: a decision tree whose tests on lists and integers are guards on sizes.
//!
//! An arm is tried against what is known of the subject's parts. If that does not settle it, the
//! first part that it needs is split, and it is tried again on each side. A test that sizes cannot
//! decide is a choice between the arm and the ones after it.

use super::history::Access;
use super::shape::{Shape, is_filled};
use super::walk::{Position, truth};
use super::walker::{Ending, Frame, Walker};
use crate::algebra::{Condition, Size};
use crate::core::{Arm, Constructor, Expression, Pattern};
use crate::rewriting::Block;
use crate::source::Span;
use crate::syntax::tree::{self, Constant, Container, LocalId, TypeId};

/// The subject, or a part of it, with what this branch has found out.
#[derive(Clone)]
struct Part {
    shape: Shape,
    found: Found,
}

#[derive(Clone)]
enum Found {
    Nothing,
    /// The places of its own parts: a tuple's, or a cell's head and tail; none if it is empty.
    Parts(Vec<usize>),
    Constructor(Constructor, usize),
    /// Of an integer, or of a sequence's length.
    Equals(i64),
    Differs(Vec<i64>),
    /// Not a test of the subject: a branch for whether the left side of an or-pattern fits.
    Side(OrPattern, bool),
}

/// Tells one or-pattern from the others.
type OrPattern = *const [Pattern; 2];

enum Fit {
    No,
    Yes,
    /// Sizes do not say.
    Perhaps,
    Needs(usize, Split),
}

enum Split {
    List,
    Option,
    Tree(TypeId),
    Value(i64),
    Cases,
    Sides(OrPattern),
}

/// The variables that a pattern binds, each with the place of its part.
type Bound = Vec<(LocalId, usize)>;

/// Walks the body of the arm with this number once its variables are bound, or what follows if none fits.
type Continuation<'m, 'a, 'p> =
    dyn FnMut(&mut Walker<'a, 'p>, Option<usize>, &mut Frame) -> Block + 'm;

struct Matcher<'m, 'a, 'p> {
    patterns: &'m [(&'p Pattern, Option<&'p Expression>)],
    frame: &'m mut Frame,
    body: &'m mut Continuation<'m, 'a, 'p>,
}

impl<'a, 'p> Walker<'a, 'p> {
    pub(super) fn arms(
        &mut self,
        subject: Shape,
        arms: &'p [Arm],
        frame: &mut Frame,
        position: Position,
        otherwise: &mut dyn FnMut(&mut Self) -> Block,
    ) -> Block {
        let patterns: Vec<_> = arms.iter().map(|arm| (&arm.pattern, arm.guard.as_ref())).collect();
        let body = &mut |walker: &mut Self, arm: Option<usize>, frame: &mut Frame| match arm {
            Some(arm) => walker.flow(&arms[arm].body, frame, position),
            None => otherwise(walker),
        };
        Matcher { patterns: &patterns, frame, body }.run(
            self,
            0,
            &mut vec![Part { shape: subject, found: Found::Nothing }],
        )
    }

    /// Binds the variables of a `let` or a parameter. If that takes a test, gives a block that
    /// returns their values instead.
    pub(super) fn destructure(
        &mut self,
        pattern: &'p Pattern,
        shape: Shape,
        span: Span,
        frame: &mut Frame,
    ) -> Option<Block> {
        let mut parts = vec![Part { shape, found: Found::Nothing }];
        let mut bound = Vec::new();
        if pattern.always_fits()
            && matches!(fit(self, pattern, 0, &mut parts, &mut bound), Fit::Yes)
        {
            frame.locals.extend(
                bound.into_iter().map(|(local, place)| (local, parts[place].shape.clone())),
            );
            return None;
        }
        let body = &mut |walker: &mut Self, arm: Option<usize>, frame: &mut Frame| {
            if arm.is_none() {
                return walker.no_match();
            }
            let mut shapes = Vec::new();
            pattern.each_local(&mut |local| {
                shapes.push(frame.locals.get(&local).cloned().unwrap_or(Shape::Opaque))
            });
            walker.leave(Shape::Tuple(shapes.into()), (span, "Let"), frame)
        };
        Some(Matcher { patterns: &[(pattern, None)], frame, body }.run(self, 0, &mut parts))
    }
}

/// Lets go of the mutable fields in a value.
fn without_fields(walker: &mut Walker, shape: &Shape) -> Shape {
    match shape {
        Shape::Cell(_) => walker.forget(shape),
        _ => shape.map(&mut |part| without_fields(walker, part)),
    }
}

fn add(parts: &mut Vec<Part>, shape: Shape) -> usize {
    parts.push(Part { shape, found: Found::Nothing });
    parts.len() - 1
}

impl<'a, 'p> Matcher<'_, 'a, 'p> {
    fn run(&mut self, walker: &mut Walker<'a, 'p>, first: usize, parts: &mut Vec<Part>) -> Block {
        let mut options = Vec::new();
        for (arm, &(pattern, guard)) in self.patterns.iter().enumerate().skip(first) {
            let mut bound = Vec::new();
            let fit = match fit(walker, pattern, 0, parts, &mut bound) {
                Fit::No => continue,
                Fit::Needs(..) if !walker.has_fuel() => {
                    bound.clear();
                    pattern.each_local(&mut |local| bound.push((local, add(parts, Shape::Opaque))));
                    Fit::Perhaps
                }
                fit => fit,
            };
            self.frame.locals.extend(
                bound.into_iter().map(|(local, place)| (local, parts[place].shape.clone())),
            );
            let is_last = !matches!(fit, Fit::Perhaps);
            let option = |walker: &mut Walker<'a, 'p>| match (fit, guard) {
                (Fit::Needs(place, split), _) => self.split(walker, arm, parts, place, split),
                (_, None) => (self.body)(walker, Some(arm), self.frame),
                (_, Some(guard)) => self.guarded(walker, arm, guard, is_last, parts),
            };
            options.push(walker.nested(|walker| walker.apart(option)));
            if is_last {
                return Block::choice(options);
            }
        }
        options.push(walker.apart(|walker| (self.body)(walker, None, self.frame)));
        Block::choice(options)
    }

    /// If the arm may be passed over anyway, and a failed guard changes nothing, the later arms are walked once.
    fn guarded(
        &mut self,
        walker: &mut Walker<'a, 'p>,
        arm: usize,
        guard: &'p Expression,
        is_sure: bool,
        parts: &mut Vec<Part>,
    ) -> Block {
        let spent = walker.state.spent.clone();
        let before = walker.history.now();
        let is_reached = |field: &Shape| walker.reaches(&parts[0].shape, &|part| part == field);
        let reached: Vec<_> =
            (0..walker.state.cells.len()).map(Shape::Cell).filter(is_reached).collect();
        let test = walker.flow(guard, self.frame, Position::Inner);
        let accesses = walker.history.accesses(&(before..walker.history.now()));
        let only_reads = accesses.iter().all(|access| matches!(access, Access::Read(_)));
        let is_changed = |part: &Shape| {
            matches!(part, Shape::Cell(id) if accesses.iter().any(
                |access| matches!(access, Access::Write(own) | Access::Spoil(own) if own == id),
            ))
        };
        let changes_subject = !only_reads && reached.iter().any(is_changed);
        walker.resume(test, Ending::Returns, &mut |walker, test| {
            let goes_on = is_sure || !only_reads || walker.state.spent != spent;
            walker.fork(truth(&test), &mut |walker, holds| match holds {
                true => (self.body)(walker, Some(arm), self.frame),
                // Each failed guard doubles the walks of the later arms.
                false if goes_on && !walker.has_fuel() => {
                    walker.anything(Shape::Opaque, walker.home.1, self.frame)
                }
                // The compiler may read a field for a later arm before the guard or after it.
                false if changes_subject => {
                    let shape = without_fields(walker, &parts[0].shape);
                    self.run(walker, arm + 1, &mut vec![Part { shape, found: Found::Nothing }])
                }
                false if goes_on => self.run(walker, arm + 1, parts),
                false => Block::default(),
            })
        })
    }

    fn split(
        &mut self,
        walker: &mut Walker<'a, 'p>,
        arm: usize,
        parts: &[Part],
        place: usize,
        split: Split,
    ) -> Block {
        let Part { shape, found } = &parts[place];
        let mut with =
            |walker: &mut Walker<'a, 'p>,
             shape: &Shape,
             find: &dyn Fn(&mut Walker<'a, 'p>, &mut Vec<Part>) -> Found| {
                let mut parts = parts.to_vec();
                parts[place] = Part { shape: shape.clone(), found: find(walker, &mut parts) };
                self.run(walker, arm, &mut parts)
            };
        match (split, shape) {
            (Split::Sides(pattern), _) => walker.fork(None, &mut |walker, is_left| {
                with(walker, shape, &|_, parts| {
                    parts.push(Part { shape: Shape::Opaque, found: Found::Side(pattern, is_left) });
                    found.clone()
                })
            }),
            (Split::Value(value), _) => {
                let size = if let Shape::Sized(_, length, _) = shape {
                    Some(length.clone())
                } else {
                    walker.integer(shape)
                };
                let earlier =
                    if let Found::Differs(values) = found { values.as_slice() } else { &[] };
                walker.fork(
                    size.map(|size| Condition::equal(&size, &value.into())),
                    &mut |walker, is_equal| {
                        let found = if is_equal {
                            Found::Equals(value)
                        } else {
                            Found::Differs([earlier, &[value]].concat())
                        };
                        with(walker, shape, &|_, _| found.clone())
                    },
                )
            }
            (Split::Tree(id), Shape::Sized(_, size, _)) => {
                walker.by_constructor(id, size, &mut |walker, constructor, payload| {
                    with(walker, shape, &|_, parts| {
                        Found::Constructor(constructor.clone(), add(parts, payload.clone()))
                    })
                })
            }
            (split @ (Split::List | Split::Option), Shape::Sized(container, size, inner)) => walker
                .fork(Some(is_filled(size).not()), &mut |walker, is_empty| {
                    let refined = if is_empty {
                        Shape::sized(*container, Size::ZERO, inner.clone())
                    } else {
                        shape.clone()
                    };
                    with(walker, &refined, &|walker, parts| match (&split, is_empty) {
                        (Split::List, true) => Found::Parts(Vec::new()),
                        (Split::List, false) => {
                            let (head, rest) = walker.take(inner, &size.plus(-1));
                            Found::Parts(vec![
                                add(parts, head),
                                add(parts, Shape::sized(Container::List, size.plus(-1), rest)),
                            ])
                        }
                        _ => {
                            let content = if is_empty {
                                Shape::Opaque
                            } else {
                                walker.take(inner, &Size::ZERO).0
                            };
                            let constructor = Constructor::of(
                                (tree::OPTION, usize::from(!is_empty)),
                                &walker.program.declarations,
                            );
                            Found::Constructor(constructor, add(parts, content))
                        }
                    })
                }),
            _ => walker
                .by_case(shape, &mut |walker, case| with(walker, case, &|_, _| Found::Nothing)),
        }
    }
}

/// Tries a pattern on a part, adding the variables that it binds to `bound`.
fn fit<'p>(
    walker: &mut Walker<'_, 'p>,
    pattern: &'p Pattern,
    place: usize,
    parts: &mut Vec<Part>,
    bound: &mut Bound,
) -> Fit {
    if matches!(pattern, Pattern::Any) {
        return Fit::Yes;
    }
    if let Pattern::Construct(Constructor { member: Some((id, _)), .. }, _) = pattern {
        walker.traits.has_nested_data |= walker.abstraction.trees.is_recursive(*id);
    }
    match &parts[place].shape {
        field @ Shape::Cell(_) => parts[place].shape = walker.read(&field.clone()),
        Shape::Cases(_, cases) if cases.iter().any(|case| matches!(case, Shape::Cell(_))) => {
            return Fit::Needs(place, Split::Cases);
        }
        _ => {}
    }
    if is_ruled_out(walker, pattern, place, parts) {
        return Fit::No;
    }
    let Part { shape, found } = parts[place].clone();
    let unknown = |walker: &mut Walker, parts: &mut Vec<Part>| -> Vec<usize> {
        let inside = walker.inside(&shape);
        pattern.parts().iter().map(|_| add(parts, inside.clone())).collect()
    };
    let (places, is_sure) = match (pattern, &found, &shape) {
        (Pattern::Any | Pattern::Constant(Constant::Unit), ..) => return Fit::Yes,
        (Pattern::Bind(local, _), ..) => {
            bound.push((*local, place));
            (vec![place], true)
        }
        (Pattern::Or(sides), ..) => return fit_either(walker, sides, place, parts, bound),
        (Pattern::Constant(Constant::Integer(value)), _, Shape::Int(_) | Shape::Bool(Some(_))) => {
            return fit_value(*value, place, &found);
        }
        (Pattern::Constant(Constant::Boolean(value)), _, Shape::Bool(Some(_))) => {
            return fit_value((*value).into(), place, &found);
        }
        (Pattern::Constant(Constant::Text(text)), _, Shape::Sized(Container::Text, ..))
            if text.is_empty() =>
        {
            return fit_value(0, place, &found);
        }
        (Pattern::Constant(_) | Pattern::Range(..), ..) => return Fit::Perhaps,
        (Pattern::Tuple(inner, _), Found::Parts(places), _)
            if places.len() == inner.len() && !matches!(shape, Shape::Sized(..)) =>
        {
            (places.clone(), true)
        }
        (Pattern::Tuple(inner, _), ..) => {
            let places: Vec<_> = (0..inner.len())
                .map(|own| add(parts, walker.part(&shape, own, inner.len())))
                .collect();
            if !matches!(shape, Shape::Sized(..)) {
                parts[place].found = Found::Parts(places.clone());
            }
            (places, true)
        }
        (Pattern::Nil | Pattern::Cons(_), Found::Parts(places), Shape::Sized(..))
            if places.len() != pattern.parts().len() =>
        {
            return Fit::No;
        }
        (Pattern::Nil | Pattern::Cons(_), Found::Parts(places), Shape::Sized(..)) => {
            (places.clone(), true)
        }
        (Pattern::Nil | Pattern::Cons(_), _, Shape::Sized(Container::List, ..)) => {
            return Fit::Needs(place, Split::List);
        }
        (Pattern::Array(elements), _, Shape::Sized(Container::Array, ..)) => {
            match fit_value(elements.len() as i64, place, &found) {
                Fit::Yes => (unknown(walker, parts), true),
                other => return other,
            }
        }
        (Pattern::Construct(wanted, _), Found::Constructor(own, payload), _) => {
            if own.is(wanted, &walker.program.declarations) == Some(true) {
                (vec![*payload], true)
            } else {
                let payload = walker.forget(&parts[*payload].shape.clone());
                (vec![add(parts, payload)], false)
            }
        }
        (Pattern::Construct(..), _, Shape::Constructed(own, payload)) => {
            parts[place].found = Found::Constructor(own.clone(), add(parts, Shape::clone(payload)));
            return fit(walker, pattern, place, parts, bound);
        }
        (Pattern::Construct(..), _, Shape::Cases(..)) => return Fit::Needs(place, Split::Cases),
        (Pattern::Construct(..), _, Shape::Sized(Container::Option, ..)) => {
            return Fit::Needs(place, Split::Option);
        }
        (Pattern::Construct(wanted, _), _, Shape::Sized(Container::Tree(id), ..))
            if walker.program.declarations[*id]
                .constructors()
                .iter()
                .any(|constructor| constructor.name == wanted.name) =>
        {
            return Fit::Needs(place, Split::Tree(*id));
        }
        (Pattern::Inside(_, _, may_fail), ..) => (unknown(walker, parts), !may_fail),
        (Pattern::Nil | Pattern::Cons(_) | Pattern::Array(_) | Pattern::Construct(..), ..) => {
            (unknown(walker, parts), false)
        }
    };
    let mut all = if is_sure { Fit::Yes } else { Fit::Perhaps };
    for (inner, place) in pattern.parts().iter().zip(places) {
        match (fit(walker, inner, place, parts, bound), &all) {
            (Fit::No, _) => return Fit::No,
            (_, Fit::Needs(..)) | (Fit::Yes, _) => {}
            (other, _) => all = other,
        }
    }
    all
}

/// A quick test that settles most arms of a long `match`: some constructor is known to be another.
fn is_ruled_out(walker: &Walker, pattern: &Pattern, place: usize, parts: &[Part]) -> bool {
    match (pattern, &parts[place].found) {
        (Pattern::Construct(wanted, _), Found::Constructor(own, _)) => {
            own.is(wanted, &walker.program.declarations) == Some(false)
        }
        (Pattern::Tuple(inner, _), Found::Parts(places)) if places.len() == inner.len() => inner
            .iter()
            .zip(places)
            .any(|(part_pattern, &place)| is_ruled_out(walker, part_pattern, place, parts)),
        _ => false,
    }
}

fn fit_value(value: i64, place: usize, found: &Found) -> Fit {
    match found {
        Found::Equals(own) if *own == value => Fit::Yes,
        Found::Equals(_) => Fit::No,
        Found::Differs(values) if values.contains(&value) => Fit::No,
        _ => Fit::Needs(place, Split::Value(value)),
    }
}

fn fit_either<'p>(
    walker: &mut Walker<'_, 'p>,
    sides: &'p [Pattern; 2],
    place: usize,
    parts: &mut Vec<Part>,
    bound: &mut Bound,
) -> Fit {
    let mut left = Vec::new();
    let mut right = Vec::new();
    let is_left = parts.iter().find_map(|part| match part.found {
        Found::Side(pattern, is_left) if std::ptr::eq(pattern, sides) => Some(is_left),
        _ => None,
    });
    let first = match (fit(walker, &sides[0], place, parts, &mut left), is_left) {
        (Fit::Perhaps, Some(true)) => Fit::Yes,
        (Fit::Perhaps, Some(false)) => Fit::No,
        (first, _) => first,
    };
    if matches!(first, Fit::Yes | Fit::Needs(..)) {
        bound.append(&mut left);
        return first;
    }
    match (first, fit(walker, &sides[1], place, parts, &mut right)) {
        (Fit::No, second) | (_, second @ Fit::Needs(..)) => {
            bound.append(&mut right);
            second
        }
        (_, Fit::No) => {
            bound.append(&mut left);
            Fit::Perhaps
        }
        // Either side may be the one that binds. Where they disagree, each gets a branch.
        (_, second) => {
            let agrees = |own: &(LocalId, usize)| {
                right
                    .iter()
                    .all(|other| other.0 != own.0 || parts[other.1].shape == parts[own.1].shape)
            };
            if !left.iter().all(agrees) {
                return Fit::Needs(place, Split::Sides(sides));
            }
            bound.append(&mut left);
            second
        }
    }
}
