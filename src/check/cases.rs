//! The prover's rules for the functions of the formula language: each trades one application for
//! cases in which it has a plainer value.
//!
//! Outside its domain a function is taken to have some unknown value of its sort. That a claimed
//! formula is never evaluated there is a separate part of each obligation.

use std::sync::Arc;

use crate::algebra::{Application, Atom, Condition, Number, Operator, Relation, Size, Sort};
use crate::limits;
use crate::rewriting::Fresh;

pub(super) struct Case {
    pub condition: Condition,
    change: Change,
}

enum Change {
    Nothing,
    /// The condition takes the place of this fact.
    InsteadOf(usize),
    Value(Atom, Size),
    /// The atom is one over the first formula. Comparisons are multiplied through by that
    /// formula times the number, which makes it positive.
    Cleared(Atom, Size, Number),
}

impl Case {
    pub fn when(condition: Condition) -> Self {
        Self { condition, change: Change::Nothing }
    }

    pub fn instead_of(place: usize, condition: Condition) -> Self {
        Self { condition, change: Change::InsteadOf(place) }
    }

    pub fn applied_to(self, facts: &[Condition]) -> Vec<Condition> {
        let mut facts = match &self.change {
            Change::Nothing | Change::InsteadOf(_) => facts.to_vec(),
            Change::Value(atom, value) => facts
                .iter()
                .map(|fact| fact.replace(&|other| (other == atom).then(|| value.clone())))
                .collect(),
            Change::Cleared(atom, divisor, sign) => {
                let cleared = |size: &Size| {
                    let powers = size.coefficients_in(atom);
                    let parity = sign.pow(powers.len() as i64 - 1).filter(|_| powers.len() > 1)?;
                    Some(
                        powers
                            .iter()
                            .fold(Size::ZERO, |sum, next| &(&sum * divisor) + next)
                            .scale(&parity),
                    )
                };
                facts
                    .iter()
                    .map(|fact| fact.mapped(&cleared).unwrap_or_else(|| fact.clone()))
                    .collect()
            }
        };
        match self.change {
            Change::InsteadOf(place) => facts[place] = self.condition,
            _ => facts.insert(facts.len().min(1), self.condition),
        }
        facts
    }
}

/// The next split, looking at the denied goal first. Choices come before arithmetic functions.
pub(super) fn split(facts: &[Condition], fresh: &mut Fresh) -> Option<Vec<Case>> {
    for (place, fact) in facts.iter().enumerate() {
        match fact {
            Condition::Any(options) => {
                return Some(
                    options.iter().map(|option| Case::instead_of(place, option.clone())).collect(),
                );
            }
            Condition::Compare(_, size) => {
                if let Some(application) = find(size, &|own| {
                    matches!(own.operator, Operator::If(_) | Operator::Min | Operator::Max)
                }) {
                    let selector = application.selector()?;
                    let arguments = &application.arguments;
                    // One split by residue settles a whole table of tests on it.
                    if let (Operator::If(_), Condition::Compare(_, test)) =
                        (&application.operator, &selector)
                        && let Some(inner) = find(test, &|own| {
                            own.operator == Operator::Floor && own.arguments[0].is_linear()
                        })
                    {
                        return Some(floor(&inner, fresh));
                    }
                    return Some(valued(
                        &application,
                        vec![
                            (selector.not(), arguments[1].clone()),
                            (selector, arguments[0].clone()),
                        ],
                    ));
                }
            }
            _ => {}
        }
    }
    if let Some(cases) = (0..facts.len()).find_map(|place| sum_of_logarithms(facts, place, fresh)) {
        return Some(cases);
    }
    let order =
        [Operator::Log, Operator::Floor, Operator::Binomial, Operator::FloorLog, Operator::CeilLog];
    let sizes = || {
        facts.iter().filter_map(|fact| match fact {
            Condition::Compare(_, size) if !size.is_polynomial() => Some(size),
            _ => None,
        })
    };
    for operator in order {
        if let Some(application) =
            sizes().find_map(|size| find(size, &|own| own.operator == operator))
        {
            let cases = match operator {
                Operator::Floor => match quotient(&application, facts, fresh) {
                    Some(cases) => cases,
                    None => return Some(floor(&application, fresh)),
                },
                Operator::Binomial => binomial(&application, fresh),
                Operator::Log => real_logarithm(&application, fresh),
                _ => logarithm(&application, facts, fresh),
            };
            return Some(valued(&application, cases));
        }
    }
    if let Some(cases) = sizes().find_map(|size| neighbouring_factorials(size, fresh)) {
        return Some(cases);
    }
    let outermost = |wanted: &dyn Fn(&Application) -> bool| {
        sizes().find_map(|size| size.atoms().filter_map(Atom::application).find(|own| wanted(own)))
    };
    if let Some(application) = outermost(&|own| own.operator == Operator::Inverse) {
        return Some(inverse(application, fresh));
    }
    let alternating = outermost(&|own| {
        own.constant_base() == Some((-1).into()) && own.arguments[1].sort().is_integer()
    })?;
    let half = Size::from(fresh.variable(alternating.arguments[1].sort())).scale(&2.into());
    let parity = |odd: i64| {
        (Condition::equal(&alternating.arguments[1], &half.plus(odd)), Size::from(1 - 2 * odd))
    };
    Some(valued(alternating, vec![parity(0), parity(1)]))
}

/// `x != 0` is `x > 0` or `x < 0`.
pub(super) fn split_inequation(facts: &[Condition]) -> Option<Vec<Case>> {
    facts.iter().enumerate().rev().find_map(|(place, fact)| {
        let Condition::Compare(Relation::NonZero, size) = fact else { return None };
        Some(
            [Condition::above(size, &Size::ZERO), Condition::above(&Size::ZERO, size)]
                .map(|side| Case::instead_of(place, side))
                .into(),
        )
    })
}

/// The outermost application that is wanted.
fn find(size: &Size, wanted: &dyn Fn(&Application) -> bool) -> Option<Arc<Application>> {
    size.atoms().filter_map(Atom::application).find_map(|application| {
        if wanted(application) {
            Some(application.clone())
        } else {
            application.arguments.iter().find_map(|argument| find(argument, wanted))
        }
    })
}

fn valued(application: &Arc<Application>, cases: Vec<(Condition, Size)>) -> Vec<Case> {
    let case = |(condition, value)| Case {
        condition,
        change: Change::Value(Atom::Application(application.clone()), value),
    };
    cases.into_iter().map(case).collect()
}

fn unknown(application: &Application, fresh: &mut Fresh) -> Size {
    fresh.variable(application.sort).into()
}

fn floor(application: &Arc<Application>, fresh: &mut Fresh) -> Vec<Case> {
    let argument = &application.arguments[0];
    if let Some(root) = argument.as_application().filter(|own| own.operator == Operator::Sqrt) {
        let square = &root.arguments[0];
        let whole = unknown(application, fresh);
        let between = Condition::at_least(square, &whole.pow(2))
            .and(Condition::above(&whole.plus(1).pow(2), square));
        return valued(
            application,
            vec![(Condition::above(&Size::ZERO, square), whole.clone()), (between, whole)],
        );
    }
    let divisor = Size::content(argument.terms()).denominator();
    let dividend = argument.scale(&divisor);
    let quotient = unknown(application, fresh);
    let Some(divisor) = divisor
        .to_i64()
        .filter(|&divisor| divisor <= limits::RESIDUES && dividend.sort().is_integer())
    else {
        let between = Condition::at_least(argument, &quotient)
            .and(Condition::above(&quotient.plus(1), argument));
        return valued(application, vec![(between, quotient)]);
    };
    let residue = |value: &Size, quotient: &Size, rest: i64| {
        Condition::equal(value, &quotient.scale(&divisor.into()).plus(rest))
    };
    let solvable = dividend.is_linear()
        && dividend.varying_terms().iter().any(|(_, coefficient)| coefficient.is_one());
    match dividend.variables().into_iter().next().filter(|_| !solvable && dividend.is_polynomial())
    {
        // With the variable's residue known, its share of the quotient leaves the brackets.
        Some(variable) if variable.sort.is_integer() => {
            let quotient = fresh.variable(variable.sort).into();
            (0..divisor)
                .map(|rest| Case::when(residue(&variable.into(), &quotient, rest)))
                .collect()
        }
        _ => valued(
            application,
            (0..divisor)
                .map(|rest| (residue(&dividend, &quotient, rest), quotient.clone()))
                .collect(),
        ),
    }
}

/// A quotient by a formula loses the whole multiples of that formula. It is then placed relative to
/// another quotient by the same, or else to zero, so that its products with the divisor cancel.
fn quotient(
    application: &Arc<Application>,
    facts: &[Condition],
    fresh: &mut Fresh,
) -> Option<Vec<(Condition, Size)>> {
    let inverse_in = |floor: &Application| {
        let is_inverse =
            |atom: &&Atom| atom.application().is_some_and(|own| own.operator == Operator::Inverse);
        floor.arguments.first()?.atoms().find(is_inverse).cloned()
    };
    let inverse = inverse_in(application)?;
    let divisor = &inverse.application()?.arguments[0];
    let argument = &application.arguments[0];
    if let [rest, dividend] = &argument.coefficients_in(&inverse)[..]
        && let Some((whole, remainder)) = dividend.divided_by(divisor)
        && !whole.is_zero()
        && whole.sort().is_integer()
    {
        let is_undefined = Condition::equal(divisor, &Size::ZERO);
        let reduced = &whole + &(rest + &(&remainder * &inverse.into())).floor();
        return Some(vec![
            (is_undefined.not(), reduced),
            (is_undefined, unknown(application, fresh)),
        ]);
    }
    let is_inside = |inner: &Application, outer: &Application| {
        outer.arguments.iter().any(|argument| argument.contains(&|own| own == inner))
    };
    let is_neighbour = |other: &Application| {
        other.operator == Operator::Floor
            && other != &**application
            && inverse_in(other).as_ref() == Some(&inverse)
            && !is_inside(application, other)
            && !is_inside(other, application)
    };
    let neighbour = facts.iter().find_map(|fact| match fact {
        Condition::Compare(_, size) => Some(Atom::Application(find(size, &is_neighbour)?).into()),
        _ => None,
    });
    // By itself, a quotient of polynomials is better left whole.
    let (above, below) = argument.as_fraction();
    let anchor =
        neighbour.or((!above.is_polynomial() && below.is_polynomial()).then_some(Size::ZERO))?;
    let at = |value: Size| {
        let between =
            Condition::at_least(argument, &value).and(Condition::above(&value.plus(1), argument));
        (between, value)
    };
    let far = Size::from(fresh.variable(Sort::Natural)).plus(2);
    Some(
        [anchor.plus(-1), anchor.clone(), anchor.plus(1), &anchor + &far, &anchor - &far]
            .map(at)
            .into(),
    )
}

/// `(x + 1)! = (x + 1)*x!` where `x` is not negative, for a formula that has both factorials.
fn neighbouring_factorials(size: &Size, fresh: &mut Fresh) -> Option<Vec<Case>> {
    let mut factorials = Vec::new();
    size.each_application(&mut |own| {
        factorials.extend((own.operator == Operator::Factorial).then(|| own.clone()))
    });
    let mut pairs =
        factorials.iter().flat_map(|high| factorials.iter().map(move |low| (high, low)));
    pairs.find_map(|(high, low)| {
        let count = &low.arguments[0];
        let steps = (&high.arguments[0] - count).as_i64()?;
        ((1..=limits::PEELED).contains(&steps) && count.sort().is_integer()).then_some(())?;
        let start = Size::from(Atom::Application(low.clone()));
        let product = (1..=steps).fold(start, |product, step| &product * &count.plus(step));
        let is_natural = Condition::at_least(count, &Size::ZERO);
        let mut cases = valued(low, vec![(is_natural.not(), unknown(low, fresh))]);
        cases.extend(valued(high, vec![(is_natural, product)]));
        Some(cases)
    })
}

/// Where all arguments are positive, comparing a sum of logarithms with 0 is comparing a product with 1.
fn sum_of_logarithms(facts: &[Condition], place: usize, fresh: &mut Fresh) -> Option<Vec<Case>> {
    let Condition::Compare(relation, size) = &facts[place] else { return None };
    let mut logarithms = Vec::new();
    for (monomial, coefficient) in size.varying_terms() {
        let [(Atom::Application(logarithm), 1)] = monomial.0.as_slice() else { return None };
        (logarithm.operator == Operator::Log).then_some(())?;
        logarithms
            .push((logarithm, coefficient.to_i64().filter(|own| own.abs() <= limits::PEELED)?));
    }
    let base =
        logarithms.get(1)?.0.arguments[1].as_constant().filter(|base| *base > Number::ONE)?;
    let mut sides = [Size::from(base.pow(size.constant_term().to_i64()?)?), 1.into()];
    let mut positive = Vec::new();
    let mut cases = Vec::new();
    for (logarithm, count) in logarithms {
        let argument = &logarithm.arguments[0];
        (logarithm.arguments[1].as_constant()? == base).then_some(())?;
        let side = &mut sides[usize::from(count < 0)];
        *side = &*side * &argument.pow(count.abs());
        positive.push(Condition::above(argument, &Size::ZERO));
        let outside = (Condition::at_least(&Size::ZERO, argument), unknown(logarithm, fresh));
        cases.extend(valued(logarithm, vec![outside]));
    }
    let product = Condition::compare(*relation, &sides[0] - &sides[1]);
    cases.push(Case::instead_of(place, Condition::all(positive).and(product)));
    Some(cases)
}

fn binomial(application: &Application, fresh: &mut Fresh) -> Vec<(Condition, Size)> {
    let top = &application.arguments[0];
    let bottom = &application.arguments[1];
    let zero = &Size::ZERO;
    if !top.sort().is_integer() || !bottom.sort().is_integer() {
        return vec![(Condition::TRUE, unknown(application, fresh))];
    }
    let factorial = |size: &Size| Size::apply(Operator::Factorial, std::slice::from_ref(size));
    let quotient = factorial(top).divide(&factorial(bottom)).divide(&factorial(&(top - bottom)));
    vec![
        (Condition::at_least(bottom, zero).and(Condition::at_least(top, bottom)), quotient),
        (Condition::above(zero, bottom), Size::ZERO),
        (Condition::at_least(top, zero).and(Condition::above(bottom, top)), Size::ZERO),
        (Condition::above(zero, top).and(Condition::equal(bottom, zero)), 1.into()),
        (
            Condition::above(zero, top).and(Condition::above(bottom, zero)),
            &Size::from(-1).power(bottom)
                * &Size::apply(Operator::Binomial, &[(bottom - top).plus(-1), bottom.clone()]),
        ),
    ]
}

fn inverse(application: &Arc<Application>, fresh: &mut Fresh) -> Vec<Case> {
    let atom = Atom::Application(application.clone());
    let divisor = &application.arguments[0];
    let cleared = |condition, sign: i64| Case {
        condition,
        change: Change::Cleared(atom.clone(), divisor.clone(), sign.into()),
    };
    let mut cases = vec![
        cleared(Condition::above(divisor, &Size::ZERO), 1),
        cleared(Condition::above(&Size::ZERO, divisor), -1),
    ];
    cases.extend(valued(
        application,
        vec![(Condition::equal(divisor, &Size::ZERO), unknown(application, fresh))],
    ));
    cases
}

/// A rounded logarithm is the `k` for which the argument lies between two powers. If the facts
/// have a power of the same base, `k` is placed relative to that power's exponent.
fn logarithm(
    application: &Application,
    facts: &[Condition],
    fresh: &mut Fresh,
) -> Vec<(Condition, Size)> {
    let argument = &application.arguments[0];
    let base = &application.arguments[1];
    let Some((prime, _)) = base
        .as_i64()
        .filter(|&base| base >= 2)
        .and_then(|base| Number::from(base).factors().into_iter().next())
    else {
        return vec![(Condition::TRUE, unknown(application, fresh))];
    };
    let at = |value: Size, also: Condition| {
        let power = base.power(&value);
        let between = match application.operator {
            Operator::FloorLog => Condition::at_least(argument, &power)
                .and(Condition::above(&(&power * base), argument)),
            _ => Condition::at_least(&power, argument)
                .and(Condition::above(&(argument * base), &power)),
        };
        let natural =
            Condition::at_least(&value, &Size::ZERO).and(Condition::at_least(argument, &1.into()));
        (Condition::all(vec![also, natural, between]), value)
    };
    let mut anchor = None;
    for fact in facts {
        fact.each_size(&mut |size| {
            let powers = size
                .atoms()
                .filter_map(Atom::application)
                .filter(|power| power.constant_base().as_ref() == Some(&prime));
            anchor = anchor.take().or(powers
                .filter_map(|power| power.arguments[1].as_variable())
                .find(|exponent| exponent.sort == Sort::Natural));
        });
    }
    let mut cases = vec![(Condition::above(&1.into(), argument), unknown(application, fresh))];
    let other = Size::from(fresh.variable(Sort::Natural));
    match anchor.map(Size::from) {
        None => cases.push(at(other, Condition::TRUE)),
        Some(anchor) => {
            cases.extend((-2..=2).map(|offset| at(anchor.plus(offset), Condition::TRUE)));
            cases.push(at(&anchor.plus(3) + &other, Condition::TRUE));
            cases.push(at(other.clone(), Condition::at_least(&anchor, &other.plus(3))));
        }
    }
    cases
}

/// From 1 on, a logarithm lies above its chord between two powers, and below the next integer.
fn real_logarithm(application: &Application, fresh: &mut Fresh) -> Vec<(Condition, Size)> {
    let argument = &application.arguments[0];
    let base = &application.arguments[1];
    let value = unknown(application, fresh);
    if base.as_i64().is_none_or(|base| base < 2) {
        return vec![(Condition::TRUE, value)];
    }
    let floor = Size::apply(Operator::FloorLog, &application.arguments);
    let chord = &floor + &argument.divide(&base.power(&floor)).plus(-1).divide(&base.plus(-1));
    let ceiling = Size::apply(Operator::CeilLog, &application.arguments);
    let large = Condition::at_least(argument, &1.into());
    let between = Condition::at_least(&value, &chord).and(Condition::at_least(&ceiling, &value));
    vec![(large.not(), value.clone()), (large.and(between), value)]
}
