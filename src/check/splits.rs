//! The order of a recurrence that splits its argument at any place.
//!
//! `T(n) = T(k) + T(n - 1 - k) + toll for k in 0 .. n - 1` makes O(n) calls in all, so it is at most
//! `n` tolls. It is less if no part can be nearly the whole, or if the toll is only that of the
//! smaller part: an element lies in the smaller part at most `log2(n)` times, so the toll
//! `min(k, n - 1 - k)` gives O(n*log2(n)). No split costs less than an even one.

use super::equations::Equation;
use super::recurrence::{Enclosure, by_halving, summed};
use super::{FIRST_LOCAL, entails};
use crate::algebra::{Asymptotics, Condition, Number, Order, Scale, Size, Sort, Variable};
use crate::budget::Deadline;
use crate::rewriting::{Block, Origin, Step, Tail};

/// The premises need hold only from here on, since each smaller argument has finitely many values.
const LARGE: i64 = 1 << 20;

/// The enclosure's lower end holds if the function is not negative.
pub(super) fn enclosure(
    equation: &Equation,
    n: Variable,
    asymptotics: &Asymptotics,
    deadline: Deadline,
) -> Option<Enclosure> {
    let [k] = equation.choices[..] else { return None };
    let whole = Size::from(n);
    let facts = [equation.facts.clone(), vec![Condition::at_least(&whole, &LARGE.into())]].concat();
    let is_at_most =
        |part: &Size, bound: &Size| entails(&facts, &Condition::at_least(bound, part), deadline);
    let mut parts = Vec::new();
    for call in &equation.calls {
        (call.factor.as_i64() == Some(1)).then_some(())?;
        parts.push(call.arguments[0].clone());
    }
    // Two parts may also share their end, as those of a polygon do.
    let total: Size = parts.iter().cloned().sum();
    let shares_an_end = || {
        parts.len() == 2
            && is_at_most(&total, &whole.plus(1))
            && parts.iter().all(|part| is_at_most(&1.into(), part))
    };
    let are_parts = k.sort == Sort::Natural
        && is_at_most(&k.into(), &whole)
        && parts.iter().all(|part| is_at_most(part, &whole.plus(-1)))
        && (is_at_most(&total, &whole) || shares_an_end());
    are_parts.then_some(())?;

    let dearest = scales(&equation.toll, [n, k])
        .map(|terms| terms.iter().map(|[a, b]| a.times(b)).max().unwrap_or(Scale::CONSTANT));
    let most = whole.scale(&Number::ratio(999, 1000));
    let is_balanced = parts.iter().all(|part| is_at_most(part, &most));
    let loss = (&whole - &total).as_constant().filter(|_| parts.len() == 2);
    let bounds = [
        dearest.as_ref().and_then(summed),
        dearest.filter(|_| is_balanced).and_then(|toll| by_halving(parts.len().min(2), &toll)),
        loss.as_ref().and_then(|loss| {
            let smaller = match &parts[..] {
                [first, second] if is_at_most(first, second) => &parts[..1],
                [first, second] if is_at_most(second, first) => &parts[1..],
                either => either,
            };
            by_smaller_part(&equation.toll, smaller, [n, k], loss)
        }),
    ];
    let upper = bounds.into_iter().flatten().min()?;
    let cheapest = asymptotics.magnitude(&equation.toll).and_then(|toll| toll.lower);
    let cheapest = cheapest.filter(|toll| toll.is_polynomial() && *toll >= Scale::CONSTANT);
    let lower = match cheapest {
        Some(toll) if loss.is_some() => by_halving(2, &toll),
        toll => toll,
    };
    Some(Enclosure { upper, lower, irrational: None })
}

/// For each term of a toll's order, its scales in two variables, none of them falling.
fn scales(toll: &Size, variables: [Variable; 2]) -> Option<Vec<[Scale; 2]>> {
    let mut all = Vec::new();
    for term in Order::of(toll).by_variable()? {
        let scales = variables.map(|wanted| {
            let own = term.iter().find(|(variable, _)| *variable == wanted);
            own.map_or(Scale::CONSTANT, |(_, scale)| scale.clone().max(Scale::CONSTANT))
        });
        scales.iter().all(Scale::is_polynomial).then_some(())?;
        all.push(scales);
    }
    Some(all)
}

/// For two parts that add up to `n - loss`, of which `parts` may be the smaller.
/// The toll is put in terms of the smaller part `s` and
/// the difference `d`, which is at most `n`. A term `s^a*d^b` is then paid for by the potential
/// `n^(max(a, 1) + b)`, or by a further logarithm if that is linear.
fn by_smaller_part(
    toll: &Size,
    parts: &[Size],
    [n, k]: [Variable; 2],
    loss: &Number,
) -> Option<Scale> {
    let [smaller, difference] =
        [0, 1].map(|place| Variable::new(FIRST_LOCAL + place, Sort::Natural));
    let whole =
        &(&Size::from(smaller).scale(&2.into()) + &difference.into()) + &loss.clone().into();
    let mut most = Scale::LINEAR;
    for part in parts {
        let (_, choice) = (part - &smaller.into()).solve_for(k)?;
        let toll = toll.substitute(&|own| (own == k).then(|| choice.clone()));
        let toll = toll.substitute(&|own| (own == n).then(|| whole.clone()));
        for [of_smaller, of_difference] in scales(&toll, [smaller, difference])? {
            let potential = of_smaller.clone().max(Scale::LINEAR).times(&of_difference);
            most = most.max(if of_smaller.power.is_one() {
                by_halving(2, &potential)?
            } else {
                potential
            });
        }
    }
    Some(most)
}

/// The rules with each choice made at the first place of its range, at the last, and in the middle.
/// A maximum over the range is at least the term there, and a minimum at most.
pub(crate) fn with_fixed_choices(body: &Block) -> [Block; 3] {
    let places: [fn(Size, Size) -> Size; 3] = [
        |first, _| first,
        |_, last| last,
        |first, last| (&first + &last).scale(&Number::ratio(1, 2)).floor(),
    ];
    places.map(|place| {
        let mut fixed = body.clone();
        fixed.change_steps(&mut |step| {
            let Step::Pick(variable, Some(first), Some(last)) = step else { return };
            let [first, last] = [first.ceil(), last.floor()];
            let is_there = Step::Require(Condition::at_least(&last, &first));
            let chosen = Block::from(Tail::Return(vec![place(first, last)], Origin::default()));
            *step = Step::Bind(vec![*variable], chosen.after(vec![is_there]));
        });
        fixed
    })
}
