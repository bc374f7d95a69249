//! The prover's rules for the functions of the formula language: each trades one application for
//! cases in which it has a plainer value.
//!
//! Outside its domain a function is taken to have some unknown value of its sort. That a claimed
//! formula is never evaluated there is a separate part of each obligation.

use std::sync::Arc;

use crate::algebra::{
    Application, Atom, Condition, Monomial, Number, Operator, Relation, Size, Sort,
};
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

/// Identities that need no cases: `(x + 1)! = (x + 1)*x!` and `a^(x + 1) = a*a^x` for natural `x`,
/// `2^x*2^y = 2^(x + y)`, and multiplying through by `2^n` where it divides.
pub(super) fn rewrite(facts: &[Condition]) -> Option<Vec<Condition>> {
    let change = |size: &Size| {
        if size.is_polynomial() {
            return None;
        }
        let peeled = size.replace(&|atom| peel(atom.application()?));
        if peeled != *size {
            return Some(peeled);
        }
        with_joined_exponents(size).or_else(|| without_negative_powers(size))
    };
    let changes: Vec<_> = facts.iter().map(|fact| fact.mapped(&change)).collect();
    let merged = |(new, old): (Option<Condition>, &Condition)| new.unwrap_or_else(|| old.clone());
    changes
        .iter()
        .any(Option::is_some)
        .then(|| changes.into_iter().zip(facts).map(merged).collect())
}

/// `log((x + 1)!) = log(x!) + log(x + 1)`, and `floor(log(floor(sqrt(x)))) = floor(floor(log(x))/2)`,
/// where `x` is natural in the first and positive in the second.
fn peel_logarithm(application: &Application) -> Option<Size> {
    let [argument, base] = application.arguments.as_slice() else { return None };
    let inner = argument.as_application().filter(|_| base.as_i64() >= Some(2))?;
    let logarithm = |of: Size| Size::apply(application.operator.clone(), &[of, base.clone()]);
    match (&application.operator, &inner.operator) {
        (Operator::Log, Operator::Factorial) => {
            let (rest, steps) = natural_and_steps(&inner.arguments[0])?;
            let added: Size = (1..=steps).map(|step| logarithm(rest.plus(step))).sum();
            Some(&added + &logarithm(Size::apply(Operator::Factorial, &[rest])))
        }
        (Operator::FloorLog, Operator::Floor) => {
            let root =
                inner.arguments[0].as_application().filter(|it| it.operator == Operator::Sqrt)?;
            let is_positive = root.arguments[0].plus(-1).sort() == Sort::Natural;
            is_positive
                .then(|| logarithm(root.arguments[0].clone()).scale(&Number::ratio(1, 2)).floor())
        }
        _ => None,
    }
}

/// `x` and `k` for `x + k`, where `x` is a natural number and `k` a small positive one.
fn natural_and_steps(count: &Size) -> Option<(Size, i64)> {
    let steps =
        count.constant_term().to_i64().filter(|steps| (1..=limits::PEELED).contains(steps))?;
    let rest = count.without_constant();
    (rest.sort() == Sort::Natural && !rest.is_zero()).then_some((rest, steps))
}

fn peel(application: &Application) -> Option<Size> {
    let count = application.arguments.last()?;
    match application.operator {
        Operator::Log | Operator::FloorLog => peel_logarithm(application),
        Operator::Factorial => {
            let (rest, steps) = natural_and_steps(count)?;
            let start = Size::apply(Operator::Factorial, std::slice::from_ref(&rest));
            Some((1..=steps).fold(start, |product, step| &product * &rest.plus(step)))
        }
        Operator::Harmonic => {
            let (rest, steps) = natural_and_steps(count)?;
            let added: Size = (1..=steps).map(|step| rest.plus(step).inverse()).sum();
            Some(&added + &Size::apply(Operator::Harmonic, &[rest]))
        }
        Operator::Power
            if count.sort() == Sort::Natural
                && count.as_constant().is_none()
                && application.constant_base().is_none() =>
        {
            let base = &application.arguments[0];
            let parts = count.terms().iter().map(|(monomial, times)| {
                Some(
                    base.power(&Size::term(monomial.clone(), Number::ONE))
                        .pow(times.to_i64().filter(|&it| it <= limits::PEELED)?),
                )
            });
            count.as_atom().is_none().then(|| {
                parts.into_iter().try_fold(Size::from(1), |product, part| Some(&product * &part?))
            })?
        }
        _ => None,
    }
}

/// The normal form keeps a fractional exponent whole, so it does not multiply such powers together.
fn with_joined_exponents(size: &Size) -> Option<Size> {
    let base_of = |atom: &Atom| {
        let power = atom.application().filter(|own| own.operator == Operator::Power)?;
        power
            .constant_base()
            .filter(|base| base.is_positive() && !power.arguments[1].sort().is_integer())
    };
    size.terms().iter().find_map(|(monomial, coefficient)| {
        monomial.0.iter().filter_map(|(atom, _)| base_of(atom)).find_map(|base| {
            let is_alike = |(atom, _): &(Atom, i32)| base_of(atom).as_ref() == Some(&base);
            let (alike, others): (Vec<_>, Vec<_>) = monomial.0.iter().cloned().partition(is_alike);
            if matches!(alike[..], [(_, 1)]) {
                return None;
            }
            let exponent = |(atom, count): &(Atom, i32)| {
                Some(atom.application()?.arguments[1].scale(&i64::from(*count).into()))
            };
            let joined = Size::from(base).power(&alike.iter().filter_map(exponent).sum());
            let others = Size::term(Monomial(others.into()), coefficient.clone());
            Some(
                &(size - &Size::term(monomial.clone(), coefficient.clone())) + &(&others * &joined),
            )
        })
    })
}

fn without_negative_powers(size: &Size) -> Option<Size> {
    let positive = |atom: &Atom| {
        atom.application().and_then(|it| it.constant_base()).is_some_and(|base| base.is_positive())
    };
    let mut factors = size.terms().iter().flat_map(|(monomial, _)| &monomial.0);
    let (atom, exponent) = factors.find(|(atom, exponent)| *exponent < 0 && positive(atom))?;
    let product = size * &Size::term(Monomial::of(atom.clone(), -exponent), Number::ONE);
    product.as_application().is_none_or(|it| it.operator != Operator::Product).then_some(product)
}

/// The next split, looking at the denied goal first. Choices come before arithmetic functions.
pub(super) fn split(facts: &[Condition], fresh: &mut Fresh) -> Option<Vec<Case>> {
    for (place, fact) in facts.iter().enumerate() {
        match fact {
            Condition::Any(options) => {
                return Some(
                    options.iter().map(|it| Case::instead_of(place, it.clone())).collect(),
                );
            }
            Condition::Compare(_, size) => {
                if let Some(application) = find(size, &|it| {
                    matches!(it.operator, Operator::If(_) | Operator::Min | Operator::Max)
                }) {
                    let (selector, arguments) = (application.selector()?, &application.arguments);
                    // One split by residue settles a whole table of tests on it.
                    if let (Operator::If(_), Condition::Compare(_, test)) =
                        (&application.operator, &selector)
                        && let Some(inner) = find(test, &|it| {
                            it.operator == Operator::Floor && it.arguments[0].is_linear()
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
            sizes().find_map(|size| find(size, &|it| it.operator == operator))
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
        sizes().find_map(|size| size.atoms().filter_map(Atom::application).find(|it| wanted(it)))
    };
    if let Some(application) = outermost(&|it| it.operator == Operator::Inverse) {
        return Some(inverse(application, fresh));
    }
    let alternating = outermost(&|it| {
        it.constant_base() == Some((-1).into()) && it.arguments[1].sort().is_integer()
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
                .map(|it| Case::instead_of(place, it))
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
            application.arguments.iter().find_map(|it| find(it, wanted))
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
    if let Some(root) = argument.as_application().filter(|it| it.operator == Operator::Sqrt) {
        let (square, whole) = (&root.arguments[0], unknown(application, fresh));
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
    let Some(divisor) =
        divisor.to_i64().filter(|&it| it <= limits::RESIDUES && dividend.sort().is_integer())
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
    let (top, bottom, zero) = (&application.arguments[0], &application.arguments[1], &Size::ZERO);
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
    let (atom, divisor) = (Atom::Application(application.clone()), &application.arguments[0]);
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
    let (argument, base) = (&application.arguments[0], &application.arguments[1]);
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
                .filter(|it| it.constant_base().as_ref() == Some(&prime));
            anchor = anchor.take().or(powers
                .filter_map(|it| it.arguments[1].as_variable())
                .find(|it| it.sort == Sort::Natural));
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
    let (argument, base) = (&application.arguments[0], &application.arguments[1]);
    let value = unknown(application, fresh);
    if base.as_i64().is_none_or(|base| base < 2) {
        return vec![(Condition::TRUE, value)];
    }
    let floor = Size::apply(Operator::FloorLog, &application.arguments);
    let chord = &floor + &argument.divide(&base.power(&floor)).plus(-1).divide(&base.plus(-1));
    let ceiling = Size::apply(Operator::CeilLog, &application.arguments);
    let (large, between) = (
        Condition::at_least(argument, &1.into()),
        Condition::at_least(&value, &chord).and(Condition::at_least(&ceiling, &value)),
    );
    vec![(large.not(), value.clone()), (large.and(between), value)]
}
