//! The rule for `match`: a decision tree whose tests on lists and integers are guards on sizes.
//!
//! An arm is tried against what is known of the subject's parts. If that does not settle it, the
//! first part that it needs is split, and it is tried again on each side. A test that sizes cannot
//! decide is a choice between the arm and the ones after it.

use super::layout::Container;
use super::shape::{Shape, is_filled};
use super::walk::{Exit, Frame, Walker};
use crate::algebra::{Condition, Number, Size};
use crate::rewriting::Block;
use crate::syntax::tree::{
    Arm, Expression, Field, FieldDeclaration, LocalId, Member, Pattern, Test, UNIT,
};
use crate::typing::Resolved;

/// The subject, or a part of it, with what this branch has found out.
#[derive(Clone)]
struct Part<'p> {
    shape: Shape<'p>,
    found: Found,
}

#[derive(Clone)]
enum Found {
    Nothing,
    /// The places of its own parts: a tuple's, a cell's head and tail, an option's content; none if it is empty.
    Parts(Vec<usize>),
    Constructor(Member, usize),
    Equals(Number),
    Differs(Vec<Number>),
}

enum Fit {
    No,
    Yes,
    /// Sizes do not say.
    Perhaps,
    Needs(usize, Split),
}

enum Split {
    Container(Container),
    Value(Number),
}

/// Walks the body of the arm with this number, once its variables are bound.
type ArmBody<'m, 'p> = dyn FnMut(&mut Walker<'_, 'p>, usize, &mut Frame<'p>) -> Block + 'm;

struct Matcher<'m, 'p> {
    patterns: &'m [(&'p Pattern, Option<&'p Expression>)],
    frame: &'m mut Frame<'p>,
    body: &'m mut ArmBody<'m, 'p>,
}

impl<'p> Walker<'_, 'p> {
    pub(super) fn arms(
        &mut self,
        subject: Shape<'p>,
        arms: &'p [Arm],
        frame: &mut Frame<'p>,
        exit: &mut Exit<'_, 'p>,
    ) -> Block {
        let patterns: Vec<_> = arms.iter().map(|arm| (&arm.pattern, arm.guard.as_ref())).collect();
        let body = &mut |walker: &mut Walker<'_, 'p>, arm: usize, frame: &mut Frame<'p>| {
            walker.flow(&arms[arm].body, frame, exit)
        };
        Matcher { patterns: &patterns, frame, body }.run(
            self,
            0,
            &mut vec![Part { shape: subject, found: Found::Nothing }],
        )
    }

    /// Binds the variables of a `let` or a parameter.
    pub(super) fn destructure(
        &mut self,
        pattern: &'p Pattern,
        shape: Shape<'p>,
        frame: &mut Frame<'p>,
    ) {
        match &pattern.test {
            Test::Any => {}
            Test::Annotated(inner, _) => self.destructure(inner, shape, frame),
            Test::Bind(local, inner) => {
                frame.locals.insert(*local, shape.clone());
                self.destructure(inner, shape, frame);
            }
            Test::Tuple(parts) => parts.iter().enumerate().for_each(|(place, part)| {
                self.destructure(part, shape.part(place, parts.len()), frame)
            }),
            _ => {
                let mut locals = Vec::new();
                pattern.each_local(&mut |local| locals.push(local));
                let all = self.joined(|walker, leaves| {
                    let body = &mut |walker: &mut Walker<'_, 'p>, _, frame: &mut Frame<'p>| {
                        let shapes = locals
                            .iter()
                            .map(|local| frame.locals.get(local).cloned().unwrap_or(Shape::Opaque))
                            .collect();
                        walker.leave(
                            Shape::Tuple(shapes),
                            (pattern.span, "Let"),
                            frame,
                            &mut Exit { leaves, is_tail: false },
                        )
                    };
                    Matcher { patterns: &[(pattern, None)], frame, body }.run(
                        walker,
                        0,
                        &mut vec![Part { shape, found: Found::Nothing }],
                    )
                });
                frame.locals.extend(
                    locals
                        .iter()
                        .enumerate()
                        .map(|(place, &local)| (local, all.part(place, locals.len()))),
                );
            }
        }
    }
}

fn add<'p>(parts: &mut Vec<Part<'p>>, shape: Shape<'p>) -> usize {
    parts.push(Part { shape, found: Found::Nothing });
    parts.len() - 1
}

impl<'p> Matcher<'_, 'p> {
    fn run(
        &mut self,
        walker: &mut Walker<'_, 'p>,
        first: usize,
        parts: &mut Vec<Part<'p>>,
    ) -> Block {
        let mut options = Vec::new();
        for (arm, &(pattern, guard)) in self.patterns.iter().enumerate().skip(first) {
            let mut bound = Vec::new();
            let fit = match fit(walker, pattern, 0, parts, &mut bound) {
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
            let mut is_last = true;
            walker.nesting += 1;
            let block = walker.apart(|walker| match (fit, guard) {
                (Fit::No, _) => {
                    is_last = false;
                    Block::default()
                }
                (Fit::Needs(place, split), _) => self.split(walker, arm, parts, place, split),
                (fit, None) => {
                    is_last = matches!(fit, Fit::Yes);
                    (self.body)(walker, arm, self.frame)
                }
                (fit, Some(guard)) => {
                    // If the arm may be passed over anyway, and a failed guard costs nothing, the later arms are walked once.
                    is_last = matches!(fit, Fit::Yes);
                    let (test, goes_on) =
                        (walker.value(guard, self.frame), is_last || !walker.spent.is_empty());
                    walker.fork(walker.truth(&test), &mut |walker, holds| match holds {
                        true => (self.body)(walker, arm, self.frame),
                        false if goes_on => self.run(walker, arm + 1, parts),
                        false => Block::default(),
                    })
                }
            });
            walker.nesting -= 1;
            options.push(block);
            if is_last {
                return Block::choice(options);
            }
        }
        options.push(walker.apart(Walker::fail));
        Block::choice(options)
    }

    fn split(
        &mut self,
        walker: &mut Walker<'_, 'p>,
        arm: usize,
        parts: &[Part<'p>],
        place: usize,
        split: Split,
    ) -> Block {
        let mut with =
            |walker: &mut Walker<'_, 'p>,
             find: &dyn Fn(&mut Walker<'_, 'p>, &mut Vec<Part<'p>>) -> Part<'p>| {
                let mut parts = parts.to_vec();
                parts[place] = find(walker, &mut parts);
                self.run(walker, arm, &mut parts)
            };
        let Part { shape, found } = &parts[place];
        let container = match split {
            Split::Container(container) => container,
            Split::Value(value) => {
                let test = walker
                    .integer(shape)
                    .map(|size| Condition::equal(&size, &value.clone().into()));
                let earlier =
                    if let Found::Differs(values) = found { values.as_slice() } else { &[] };
                return walker.fork(test, &mut |walker, equal| {
                    let found = if equal {
                        Found::Equals(value.clone())
                    } else {
                        Found::Differs([earlier, std::slice::from_ref(&value)].concat())
                    };
                    with(walker, &|_, _| Part { shape: shape.clone(), found: found.clone() })
                });
            }
        };
        let (size, inner) = walker.contents(shape, container);
        walker.fork(Some(is_filled(&size).not()), &mut |walker, is_empty| {
            let shape = if is_empty {
                Shape::sized(container, Size::ZERO, inner.clone())
            } else {
                shape.clone()
            };
            let Container::Tree(id) = container else {
                return with(walker, &|walker, parts| {
                    let mut own = Vec::new();
                    if !is_empty {
                        let others =
                            if container == Container::List { size.plus(-1) } else { Size::ZERO };
                        let (head, rest) = walker.take(&inner, &others);
                        own = vec![
                            add(parts, head),
                            add(parts, Shape::sized(container, others, rest)),
                        ];
                    }
                    Part { shape: shape.clone(), found: Found::Parts(own) }
                });
            };
            let constructors = walker.abstraction.trees.constructors(id);
            let numbers: Vec<_> = (0..constructors.len())
                .filter(|&number| constructors[number].is_none() == is_empty)
                .collect();
            let option = |number: usize| {
                walker.apart(|walker| {
                    with(walker, &|walker, parts| {
                        let argument = if is_empty {
                            Shape::Opaque
                        } else {
                            walker.uproot((id, number), &size)
                        };
                        Part {
                            shape: shape.clone(),
                            found: Found::Constructor((id, number), add(parts, argument)),
                        }
                    })
                })
            };
            Block::choice(numbers.into_iter().map(option).collect())
        })
    }
}

/// Tries a pattern on a part, adding the variables that it binds to `bound`.
fn fit<'p>(
    walker: &mut Walker<'_, 'p>,
    pattern: &'p Pattern,
    place: usize,
    parts: &mut Vec<Part<'p>>,
    bound: &mut Vec<(LocalId, usize)>,
) -> Fit {
    let Part { shape, found } = parts[place].clone();
    let is_sized =
        |container: Container| matches!(shape, Shape::Sized(own, ..) if own == container);
    let (pairs, sure): (Vec<(&Pattern, usize)>, bool) = match (&pattern.test, &found) {
        (Test::Any, _) => return Fit::Yes,
        (Test::Annotated(inner, _), _) => (vec![(inner, place)], true),
        (Test::Bind(local, inner), _) => {
            bound.push((*local, place));
            (vec![(inner, place)], true)
        }
        (Test::Or(sides), _) => return fit_either(walker, sides, place, parts, bound),
        (Test::Integer(value), _) => return fit_value(value.clone(), place, &parts[place]),
        (Test::Boolean(value), _) => {
            return fit_value(i64::from(*value).into(), place, &parts[place]);
        }
        (Test::Opaque(id, inner), _) => {
            (inner.iter().map(|it| (it, add(parts, Shape::Opaque))).collect(), *id == Some(UNIT))
        }
        (Test::Tuple(inner), Found::Parts(places)) if places.len() == inner.len() => {
            (inner.iter().zip(places.iter().copied()).collect(), true)
        }
        (Test::Tuple(inner), _) => {
            let places: Vec<_> =
                (0..inner.len()).map(|part| add(parts, shape.part(part, inner.len()))).collect();
            parts[place].found = Found::Parts(places.clone());
            (inner.iter().zip(places).collect(), true)
        }
        (Test::Record(fields, site), _) => {
            (record_fields(walker, fields, *site, place, parts), true)
        }
        (Test::Nil | Test::Option(None), Found::Parts(places)) => {
            return if places.is_empty() { Fit::Yes } else { Fit::No };
        }
        (Test::Cons(_) | Test::Option(_), Found::Parts(places)) if places.is_empty() => {
            return Fit::No;
        }
        (Test::Cons(inner), Found::Parts(places)) => {
            (inner.iter().zip(places.iter().copied()).collect(), true)
        }
        (Test::Option(Some(inner)), Found::Parts(places)) => (vec![(inner, places[0])], true),
        (Test::Nil | Test::Cons(_), _) if is_sized(Container::List) => {
            return Fit::Needs(place, Split::Container(Container::List));
        }
        (Test::Option(_), _) if is_sized(Container::Option) => {
            return Fit::Needs(place, Split::Container(Container::Option));
        }
        (Test::Nil | Test::Option(None), _) => return Fit::Perhaps,
        (Test::Cons(inner), _) => {
            (inner.iter().map(|it| (it, add(parts, Shape::Opaque))).collect(), false)
        }
        (Test::Option(Some(inner)), _) => (vec![(inner, add(parts, Shape::Opaque))], false),
        (Test::Construct(_, argument, site), _) => {
            let member = if let Resolved::Member(member) = walker.abstraction.typing.sites[*site] {
                Some(member)
            } else {
                None
            };
            let known = match (&found, &shape, member) {
                (Found::Constructor(own, argument), ..) => Some((*own, *argument)),
                (_, Shape::Constructed(own, argument), _) => {
                    let argument = add(parts, (**argument).clone());
                    parts[place].found = Found::Constructor(*own, argument);
                    Some((*own, argument))
                }
                (_, Shape::Sized(tree @ Container::Tree(id), ..), Some((owner, _)))
                    if *id == owner =>
                {
                    return Fit::Needs(place, Split::Container(*tree));
                }
                _ => None,
            };
            match known.filter(|(own, _)| member.is_some_and(|member| member.0 == own.0)) {
                Some((own, _)) if Some(own) != member => return Fit::No,
                Some((_, place)) => (argument.iter().map(|it| (&**it, place)).collect(), true),
                None => {
                    (argument.iter().map(|it| (&**it, add(parts, Shape::Opaque))).collect(), false)
                }
            }
        }
    };
    let mut all = if sure { Fit::Yes } else { Fit::Perhaps };
    for (inner, place) in pairs {
        match (fit(walker, inner, place, parts, bound), &all) {
            (Fit::No, _) => return Fit::No,
            (_, Fit::Needs(..)) | (Fit::Yes, _) => {}
            (other, _) => all = other,
        }
    }
    all
}

/// The parts of a record are its declared fields, so that different arms meet the same ones.
fn record_fields<'p>(
    walker: &mut Walker<'_, 'p>,
    fields: &'p [(Field, Pattern)],
    site: usize,
    place: usize,
    parts: &mut Vec<Part<'p>>,
) -> Vec<(&'p Pattern, usize)> {
    let Resolved::Member((id, _)) = walker.abstraction.typing.sites[site] else {
        return fields.iter().map(|(_, pattern)| (pattern, add(parts, Shape::Opaque))).collect();
    };
    let declaration = &walker.abstraction.program.types[id];
    let places = match &parts[place].found {
        Found::Parts(places) if places.len() == declaration.fields().len() => places.clone(),
        _ => {
            let shape = parts[place].shape.clone();
            let part = |field: &FieldDeclaration| {
                let written =
                    fields.iter().map(|it| &it.0).find(|it| it.name == field.name).cloned();
                add(
                    parts,
                    walker.field(
                        &shape,
                        &written.unwrap_or(Field { name: field.name.clone(), owners: Vec::new() }),
                        site,
                    ),
                )
            };
            declaration.fields().iter().map(part).collect()
        }
    };
    parts[place].found = Found::Parts(places.clone());
    fields
        .iter()
        .map(|(field, pattern)| {
            (
                pattern,
                declaration
                    .field(&field.name)
                    .map_or_else(|| add(parts, Shape::Opaque), |it| places[it]),
            )
        })
        .collect()
}

fn fit_value(value: Number, place: usize, part: &Part) -> Fit {
    match (&part.found, &part.shape) {
        (Found::Equals(own), _) => {
            if *own == value {
                Fit::Yes
            } else {
                Fit::No
            }
        }
        (Found::Differs(values), _) if values.contains(&value) => Fit::No,
        (_, Shape::Int(_) | Shape::Bool(Some(_))) => Fit::Needs(place, Split::Value(value)),
        _ => Fit::Perhaps,
    }
}

fn fit_either<'p>(
    walker: &mut Walker<'_, 'p>,
    sides: &'p [Pattern; 2],
    place: usize,
    parts: &mut Vec<Part<'p>>,
    bound: &mut Vec<(LocalId, usize)>,
) -> Fit {
    let (mut left, mut right) = (Vec::new(), Vec::new());
    let first = fit(walker, &sides[0], place, parts, &mut left);
    if matches!(first, Fit::Yes | Fit::Needs(..)) {
        bound.append(&mut left);
        return first;
    }
    let second = fit(walker, &sides[1], place, parts, &mut right);
    match (first, second) {
        (Fit::No, second) | (_, second @ Fit::Needs(..)) => {
            bound.append(&mut right);
            second
        }
        (_, Fit::No) => {
            bound.append(&mut left);
            Fit::Perhaps
        }
        // Either side may be the one that binds, so only what they agree on is known.
        (_, second) => {
            bound.extend(left.into_iter().map(|it| {
                if right.contains(&it) { it } else { (it.0, add(parts, Shape::Opaque)) }
            }));
            second
        }
    }
}
