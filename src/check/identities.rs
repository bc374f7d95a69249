//! The prover's rewritings that need no cases.
//!
//! For natural `x`, `(x + 1)!` is `(x + 1)*x!` and `a^(x + 1)` is `a*a^x`. `2^x*2^y` is `2^(x + y)`, and a
//! comparison is multiplied through by `2^n` where that divides. So `(n + 1)!/2^n > n!` becomes
//! `(n + 1)*n! > n!*2^n`, a polynomial in the atoms `n`, `n!` and `2^n`.

use crate::algebra::{Application, Atom, Condition, Monomial, Number, Operator, Size, Sort};
use crate::limits;

/// `None` if no fact changes.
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
                inner.arguments[0].as_application().filter(|own| own.operator == Operator::Sqrt)?;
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
                        .pow(times.to_i64().filter(|&times| times <= limits::PEELED)?),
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
        atom.application()
            .and_then(|power| power.constant_base())
            .is_some_and(|base| base.is_positive())
    };
    let mut factors = size.terms().iter().flat_map(|(monomial, _)| &monomial.0);
    let (atom, exponent) = factors.find(|(atom, exponent)| *exponent < 0 && positive(atom))?;
    let product = size * &Size::term(Monomial::of(atom.clone(), -exponent), Number::ONE);
    product.as_application().is_none_or(|own| own.operator != Operator::Product).then_some(product)
}
