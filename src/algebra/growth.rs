//! The order of growth of a formula, as in `O(n*log2(n))`.
//!
//! Every step can only raise the formula or change it by a constant factor, so the result is an
//! upper bound on the growth.

use std::collections::BTreeMap;

use super::{Application, Atom, Operator, Printer, Size};

/// How fast a term grows in one quantity `x`: like `base^x * x^power * log2(x)^logs`.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Rate {
    base: f64,
    power: f64,
    logs: f64,
}

const FLAT: Rate = Rate { base: 1.0, power: 0.0, logs: 0.0 };

/// By the text of each quantity.
type Term = BTreeMap<String, Rate>;

pub(crate) fn growth(size: &Size, printer: &Printer) -> String {
    let mut texts: Vec<_> = terms(size, printer).iter().rev().map(text).collect();
    texts.sort_by(|a, b| b.len().cmp(&a.len()).then(b.cmp(a)));
    format!("O({})", if texts.is_empty() { "1".into() } else { texts.join(" + ") })
}

fn text(term: &Term) -> String {
    // Rounding up keeps the bound true.
    let number = |value: f64| ((value * 100.0 - 1e-6).ceil() / 100.0).to_string();
    let raised = |base: String, power: f64| {
        (power != 0.0).then(|| if power == 1.0 { base } else { format!("{base}^{}", number(power)) })
    };
    let factors = term.iter().flat_map(|(name, rate)| {
        let exponential = (rate.base != 1.0).then(|| format!("{}^{name}", number(rate.base)));
        [raised(name.clone(), rate.power), raised(format!("log2({name})"), rate.logs), exponential]
    });
    Some(factors.flatten().collect::<Vec<_>>().join("*")).filter(|text| !text.is_empty()).unwrap_or("1".into())
}

fn terms(size: &Size, printer: &Printer) -> Vec<Term> {
    let raising = size
        .terms()
        .iter()
        .filter(|(monomial, coefficient)| coefficient.is_positive() || !monomial.sort().is_non_negative());
    let products = raising.flat_map(|(monomial, _)| {
        monomial.0.iter().fold(vec![Term::new()], |product, (atom, exponent)| {
            let factor: Vec<_> = of_atom(atom, printer).iter().map(|term| raised(term, f64::from(*exponent))).collect();
            leading(product.iter().flat_map(|left| factor.iter().map(|right| times(left, right))).collect())
        })
    });
    leading(products.collect())
}

fn raised(term: &Term, exponent: f64) -> Term {
    term.iter()
        .map(|(name, it)| {
            (name.clone(), Rate { base: it.base.powf(exponent), power: it.power * exponent, logs: it.logs * exponent })
        })
        .collect()
}

fn times(left: &Term, right: &Term) -> Term {
    let mut product = left.clone();
    for (name, rate) in right {
        let own = product.entry(name.clone()).or_insert(FLAT);
        *own = Rate { base: own.base * rate.base, power: own.power + rate.power, logs: own.logs + rate.logs };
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

fn single(name: String, rate: Rate) -> Vec<Term> {
    vec![Term::from([(name, rate)])]
}

fn of_atom(atom: &Atom, printer: &Printer) -> Vec<Term> {
    let whole = Size::from(atom.clone());
    let itself = || {
        single(
            if whole.as_variable().is_some() { printer.size(&whole) } else { format!("({})", printer.size(&whole)) },
            Rate { power: 1.0, ..FLAT },
        )
    };
    let Some(application) = atom.application() else { return itself() };
    let arguments = application.arguments.as_slice();
    let either = || leading(arguments.iter().flat_map(|it| terms(it, printer)).chain([Term::new()]).collect());
    match application.operator {
        _ if !whole.mentions(&|_| true) => vec![Term::new()],
        Operator::Min
            if application.sort.is_non_negative() && arguments.iter().any(|it| it.as_constant().is_some()) =>
        {
            vec![Term::new()]
        }
        Operator::Min | Operator::Max | Operator::If(_) if application.sort.is_non_negative() => either(),
        // These may be negative, and so may the factors beside them.
        Operator::Min | Operator::Max | Operator::If(_) | Operator::Floor => leading(
            either()
                .into_iter()
                .chain(arguments.iter().filter(|it| !it.is_non_negative()).flat_map(|it| terms(&-it, printer)))
                .collect(),
        ),
        Operator::Log | Operator::FloorLog | Operator::CeilLog
            if arguments[0].weight() < 64
                && !arguments[0].contains(&|it| matches!(it.operator, Operator::Power | Operator::Factorial)) =>
        {
            arguments[0]
                .variables()
                .into_iter()
                .flat_map(|it| single(printer.size(&it.into()), Rate { logs: 1.0, ..FLAT }))
                .collect()
        }
        Operator::Power => of_power(application, printer).unwrap_or_else(itself),
        Operator::Factorial | Operator::Binomial => single(printer.size(&whole), Rate { power: 1.0, ..FLAT }),
        _ => itself(),
    }
}

fn of_power(application: &Application, printer: &Printer) -> Option<Vec<Term>> {
    let base = Some(application.arguments[0].approximate(&|_| None).abs()).filter(|base| base.is_finite())?;
    let exponent = &application.arguments[1];
    match exponent.as_application() {
        None => exponent.as_variable().map(|_| single(printer.size(exponent), Rate { base, ..FLAT })),
        Some(log) if matches!(log.operator, Operator::FloorLog | Operator::CeilLog) && base >= 1.0 => {
            let power = base.ln() / log.arguments[1].as_constant()?.to_f64().ln();
            Some(terms(&log.arguments[0], printer).iter().map(|term| raised(term, power)).collect())
        }
        Some(most) if most.operator == Operator::Max && most.arguments[1].as_constant().is_some() => most.arguments[0]
            .without_constant()
            .as_variable()
            .map(|it| single(printer.size(&it.into()), Rate { base, ..FLAT })),
        Some(_) => None,
    }
}
