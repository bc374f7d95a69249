//! Finds quadratic potentials for a group. Their coefficients, and the multipliers of each payment's
//! premises, are the unknowns of one linear programme with an equation for each monomial.

use std::collections::BTreeMap;

use crate::algebra::{Affine, Monomial, Number, Programme, Size, Sort, Variable};
use crate::budget::Effort;
use crate::check::terms::{Amount, Facts, NormId, Payment, Potentials};
use crate::check::{LINEAR, grade, price};
use crate::limits;
use crate::terms::Symbol;

/// Polynomials, each with the unknown that it is multiplied by.
type Template = Vec<(usize, Size)>;

pub(super) fn propose(
    facts: &Facts,
    group: &[Symbol],
    norm: NormId,
    effort: &Effort,
) -> Option<Potentials> {
    let system = facts.program.system;
    let mut paths = group.iter().flat_map(|&member| facts.program.paths(member));
    // Multiplying out takes time in the square of a path's variables, and again of its facts.
    paths
        .all(|path| {
            effort.spend((path.variables + path.arguments.len()).saturating_pow(4).min(1 << 40))
        })
        .then_some(())?;
    let mut programme = Programme::default();
    let mut templates = BTreeMap::new();
    for &member in group {
        let results = facts.bounds(member, Amount::Result(norm), &[norm]);
        let is_result_small = results.iter().any(|bound| grade(bound) <= LINEAR);
        templates.insert(member, template(system[member].arity, is_result_small, &mut programme));
    }
    let mut multipliers = Vec::new();
    for payment in facts.payments(group, norm) {
        effort
            .spend(limits::TERM_EFFORT * payment.premises.iter().map(Size::weight).sum::<usize>())
            .then_some(())?;
        multipliers.push(require(&payment, &templates, &mut programme));
    }
    let values = programme.solve(effort)?;
    let solved = |template: Template| {
        template.iter().map(|(unknown, term)| term.scale(&values[*unknown])).sum()
    };
    let numbers = |unknowns: Vec<usize>| {
        unknowns.into_iter().map(|unknown| values[unknown].clone()).collect()
    };
    Some(Potentials {
        polynomials: templates
            .into_iter()
            .map(|(member, template)| (member, solved(template)))
            .collect(),
        multipliers: multipliers.into_iter().map(numbers).collect(),
    })
}

/// Any quadratic in the arguments and the result. Only what it adds has a price, and it adds
/// nothing for a result that may be large.
fn template(arity: usize, is_result_small: bool, programme: &mut Programme) -> Template {
    let variables = (0..=arity).map(|place| Size::from(Variable::new(place, Sort::Natural)));
    let factors: Vec<_> = variables.chain([1.into()]).collect();
    let mut template = Vec::new();
    for (place, left) in factors.iter().enumerate() {
        for right in &factors[place..] {
            let term = left * right;
            template.push((programme.natural(0), -&term));
            if is_result_small || !term.mentions(&|variable| variable.index() == arity) {
                template.push((programme.natural(price(grade(&term))), term));
            }
        }
    }
    template
}

/// Requires that no monomial is negative in what remains after a payment. Gives the multipliers' unknowns.
fn require(
    payment: &Payment,
    templates: &BTreeMap<Symbol, Template>,
    programme: &mut Programme,
) -> Vec<usize> {
    let mut remains: BTreeMap<Monomial, Affine> = BTreeMap::new();
    let mut add = |polynomial: &Size, factor: Affine| {
        for (monomial, coefficient) in polynomial.terms() {
            let sum = remains.entry(monomial.clone()).or_insert(Affine::ZERO);
            *sum = sum.add_scaled(coefficient, &factor);
        }
    };
    let payees = payment.payees.iter().map(|payee| (payee, Number::from(-1)));
    for ((function, measures), sign) in payees.chain([(&payment.payer, Number::ONE)]) {
        for (unknown, term) in &templates[function] {
            add(&term.at(measures), Affine::column(*unknown).scale(&sign));
        }
    }
    add(&payment.steps, Affine::ZERO.plus(-1));
    let multipliers: Vec<_> = payment.premises.iter().map(|_| programme.natural(0)).collect();
    for (premise, &multiplier) in payment.premises.iter().zip(&multipliers) {
        add(premise, Affine::column(multiplier).negated());
    }
    for coefficient in remains.into_values() {
        programme.require_natural(coefficient);
    }
    multipliers
}
