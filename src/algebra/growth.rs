//! The order of growth of a formula, as in `O(n*log2(n))`.
//!
//! Every step can only raise the formula or change it by a constant factor, so the result is an
//! upper bound on the growth. Rates are exact numbers; an irrational one is rounded up to hundredths.

use std::collections::BTreeMap;

use super::{Application, Atom, Number, Operator, Printer, Size};
use crate::sorting::Arrange;

/// How fast a term grows in one quantity `x`: like `base^x * x^power * log2(x)^logs`.
#[derive(Clone, PartialEq, PartialOrd)]
struct Rate {
    base: Number,
    power: Number,
    logs: i32,
}

const FLAT: Rate = Rate { base: Number::ONE, power: Number::ZERO, logs: 0 };

/// A quantity: the number of its first variable, for the order, and its text.
type Name = (usize, String);
type Term = BTreeMap<Name, Rate>;

/// How a rate that is not whole is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numerals {
    Decimal,
    /// As in any other formula.
    Fraction,
}

pub(crate) fn growth(size: &Size, printer: &Printer, numerals: Numerals) -> String {
    let mut leading = terms(size, printer);
    leading.arrange_by_key(|term| term.keys().cloned().collect::<Vec<_>>());
    let texts: Vec<_> = leading.iter().map(|term| text(term, numerals)).collect();
    if texts.is_empty() { "1".into() } else { texts.join(" + ") }
}

fn text(term: &Term, numerals: Numerals) -> String {
    // Rounding up keeps the bound true.
    let number = |value: &Number| {
        let rounded = &(value * &100.into()).ceil() / &100.into();
        match numerals {
            Numerals::Decimal => rounded.to_f64().to_string(),
            Numerals::Fraction if value.is_integer() => value.to_string(),
            Numerals::Fraction if value.denominator() <= 100.into() => format!("({value})"),
            Numerals::Fraction => format!("({rounded})"),
        }
    };
    let raised = |base: String, power: &Number| {
        (!power.is_zero())
            .then(|| if power.is_one() { base } else { format!("{base}^{}", number(power)) })
    };
    let factors = term.iter().flat_map(|((_, name), rate)| {
        let exponential = (!rate.base.is_one()).then(|| format!("{}^{name}", number(&rate.base)));
        [
            raised(name.clone(), &rate.power),
            raised(format!("log2({name})"), &i64::from(rate.logs).into()),
            exponential,
        ]
    });
    Some(factors.flatten().collect::<Vec<_>>().join("*"))
        .filter(|text| !text.is_empty())
        .unwrap_or("1".into())
}

fn terms(size: &Size, printer: &Printer) -> Vec<Term> {
    let raising = size.terms().iter().filter(|(monomial, coefficient)| {
        coefficient.is_positive() || !monomial.sort().is_non_negative()
    });
    let products = raising.flat_map(|(monomial, _)| {
        monomial.0.iter().fold(vec![Term::new()], |product, (atom, exponent)| {
            let factor: Vec<_> = of_atom(atom, printer)
                .iter()
                .map(|term| raised(term, &i64::from(*exponent).into()))
                .collect();
            leading(
                product
                    .iter()
                    .flat_map(|left| factor.iter().map(|right| times(left, right)))
                    .collect(),
            )
        })
    });
    leading(products.collect())
}

/// Rates that are not whole powers are rounded up.
fn raised(term: &Term, exponent: &Number) -> Term {
    let whole = exponent.ceil().to_i64().unwrap_or(0);
    let rate = |it: &Rate| Rate {
        base: it.base.pow(whole).unwrap_or_else(|| it.base.clone()),
        power: &it.power * exponent,
        logs: it.logs * whole as i32,
    };
    term.iter().map(|(name, it)| (name.clone(), rate(it))).collect()
}

fn times(left: &Term, right: &Term) -> Term {
    let mut product = left.clone();
    for (name, rate) in right {
        let own = product.entry(name.clone()).or_insert(FLAT);
        *own = Rate {
            base: &own.base * &rate.base,
            power: &own.power + &rate.power,
            logs: own.logs + rate.logs,
        };
    }
    product
}

/// The terms that no other outgrows.
fn leading(all: Vec<Term>) -> Vec<Term> {
    let within = |small: &Term, large: &Term| {
        small
            .keys()
            .chain(large.keys())
            .all(|name| small.get(name).unwrap_or(&FLAT) <= large.get(name).unwrap_or(&FLAT))
    };
    all.into_iter().fold(Vec::new(), |mut kept: Vec<Term>, term| {
        if !kept.iter().any(|other| within(&term, other)) {
            kept.retain(|other| !within(other, &term));
            kept.push(term);
        }
        kept
    })
}

fn single(quantity: &Size, rate: Rate, printer: &Printer) -> Vec<Term> {
    let is_bare = quantity.as_application().map_or(quantity.as_variable().is_some(), |it| {
        !matches!(it.operator, Operator::If(_) | Operator::Inverse | Operator::Product)
    });
    let text =
        if is_bare { printer.size(quantity) } else { format!("({})", printer.size(quantity)) };
    vec![Term::from([(
        (quantity.variables().first().map_or(0, |first| first.index()), text),
        rate,
    )])]
}

fn of_atom(atom: &Atom, printer: &Printer) -> Vec<Term> {
    let whole = Size::from(atom.clone());
    let linear = |quantity: &Size| single(quantity, Rate { power: Number::ONE, ..FLAT }, printer);
    let Some(application) = atom.application() else { return linear(&whole) };
    let (arguments, is_natural) =
        (application.arguments.as_slice(), application.sort.is_non_negative());
    let either = || arguments.iter().flat_map(|it| terms(it, printer)).chain([Term::new()]);
    let is_tame = |size: &Size| {
        size.weight() < 64
            && !size.contains(&|it| matches!(it.operator, Operator::Power | Operator::Factorial))
    };
    match application.operator {
        _ if !whole.mentions(&|_| true) => vec![Term::new()],
        Operator::Min if is_natural && arguments.iter().any(|it| it.as_constant().is_some()) => {
            vec![Term::new()]
        }
        Operator::Min if is_natural => {
            linear(&arguments[0].without_constant().lesser(&arguments[1].without_constant()))
        }
        Operator::Max | Operator::If(_) if is_natural => leading(either().collect()),
        // These may be negative, and so may the factors beside them.
        Operator::Min | Operator::Max | Operator::If(_) | Operator::Floor => leading(
            either()
                .chain(
                    arguments
                        .iter()
                        .filter(|it| !it.is_non_negative())
                        .flat_map(|it| terms(&-it, printer)),
                )
                .collect(),
        ),
        Operator::Log | Operator::FloorLog | Operator::CeilLog | Operator::Harmonic
            if is_tame(&arguments[0]) =>
        {
            arguments[0]
                .variables()
                .into_iter()
                .flat_map(|it| single(&it.into(), Rate { logs: 1, ..FLAT }, printer))
                .collect()
        }
        Operator::Power => of_power(application, printer).unwrap_or_else(|| linear(&whole)),
        _ => linear(&whole),
    }
}

fn of_power(application: &Application, printer: &Printer) -> Option<Vec<Term>> {
    let written = &application.arguments[0];
    // A hundredth more than the nearest leaves room for any error of the approximation.
    let above = || {
        Some(written.approximate(&|_| None).abs() * 100.0)
            .filter(|it| *it < 1e9)
            .map(|it| Number::ratio((it + 1e-3).ceil() as i64, 100))
    };
    let base = written.as_constant().map(|it| it.abs()).or_else(above)?;
    let exponent = &application.arguments[1];
    match exponent.as_application() {
        None => exponent.as_variable().map(|_| single(exponent, Rate { base, ..FLAT }, printer)),
        Some(log)
            if matches!(log.operator, Operator::FloorLog | Operator::CeilLog)
                && base >= Number::ONE =>
        {
            // The least `p/100` with `divisor^p >= base^100`.
            let (divisor, goal) = (log.arguments[1].as_constant()?, base.pow(100)?);
            let near = (100.0 * base.to_f64().ln() / divisor.to_f64().ln()) as i64;
            let power = &Number::ratio(
                (near..near + 3).find(|&it| divisor.pow(it).is_some_and(|it| it >= goal))?,
                100,
            );
            Some(terms(&log.arguments[0], printer).iter().map(|term| raised(term, power)).collect())
        }
        Some(most)
            if most.operator == Operator::Max && most.arguments[1].as_constant().is_some() =>
        {
            most.arguments[0]
                .without_constant()
                .as_variable()
                .map(|it| single(&it.into(), Rate { base, ..FLAT }, printer))
        }
        Some(_) => None,
    }
}
