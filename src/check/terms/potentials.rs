//! Polynomial potentials: bounds on a function's steps in its arguments *and* its result.
//!
//! A function that may go over its own result again, each time after shrinking it, has no linear
//! rank. But `steps <= x^2 - r^2 + r` can hold by induction, since a second pass over `r` is paid for
//! by the `r^2` that the first one left unspent. Each path is proved by writing what remains of the
//! potential as a sum of products of its facts (Handelman's form).

use std::collections::BTreeMap;

use super::facts::{Amount, Facts, NormId, parameter, place_and_norm};
use super::summaries::Clause;
use crate::algebra::{Affine, Condition, Number, Size, Sort, Variable};
use crate::check::induction::{Obligation, Statement};
use crate::check::majorant::{grade, majorant};
use crate::rewriting::Side;
use crate::terms::{Path, Symbol};

/// What one path asks of the potentials, in natural variables.
pub(crate) struct Payment {
    /// The function, with the measures of its arguments and its result.
    pub payer: (Symbol, Vec<Size>),
    /// The same for each recursive call.
    pub payees: Vec<(Symbol, Vec<Size>)>,
    /// The steps outside those calls.
    pub steps: Size,
    /// Polynomials that are not negative on the path.
    pub premises: Vec<Size>,
}

/// A proposed proof.
pub(crate) struct Potentials {
    /// Variable `i` is the measure of argument `i`, and the next one that of the result.
    pub polynomials: BTreeMap<Symbol, Size>,
    /// For each payment, a factor for each premise.
    pub multipliers: Vec<Vec<Number>>,
}

impl Facts<'_> {
    /// One for each path of the group that can be taken.
    pub fn payments(&self, group: &[Symbol], norm: NormId) -> Vec<Payment> {
        let mut payments = Vec::new();
        for &function in group {
            for path in self.program.paths(function) {
                payments.extend(self.payments_on(path, function, group, norm));
            }
        }
        payments
    }

    fn payments_on(
        &self,
        path: &Path,
        function: Symbol,
        group: &[Symbol],
        norm: NormId,
    ) -> Vec<Payment> {
        let summaries = self.summaries(norm);
        let clause = Clause::new(self.program, path, summaries.norm());
        let measures =
            |point: &[Affine]| point[..point.len() - 1].iter().map(formula).collect::<Vec<_>>();
        let mut payees = Vec::new();
        let mut steps = Size::from(path.steps);
        let mut bounds_on_calls = Vec::new();
        for (call, point) in path.calls.iter().zip(&clause.calls) {
            if group.contains(&call.function) {
                payees.push((call.function, measures(point)));
                continue;
            }
            let own = formula(&point[point.len() - 1]);
            let argument = |variable: Variable| Some(formula(&point[place_and_norm(variable).0]));
            for bound in self.bounds(call.function, Amount::Steps, &[norm]) {
                bounds_on_calls.push(&bound.substitute(&argument) - &own);
            }
            steps = &steps + &own;
        }
        let mut payments = Vec::new();
        for case in clause.cases(&|callee| summaries.of(callee), false, 1) {
            let (about_steps, about_sizes): (Vec<_>, Vec<_>) =
                case.facts.iter().partition(|form| clause.is_about_steps(form));
            let mut premises = products(&about_sizes, path.variables);
            let is_spent = |form: &&Affine| {
                form.columns().all(|column| {
                    column < path.variables || steps.mentions(&|own| own.index() == column)
                })
            };
            premises.extend(about_steps.into_iter().filter(is_spent).map(formula));
            premises.extend(bounds_on_calls.iter().cloned());
            premises.retain(|premise| !premise.is_non_negative());
            premises.sort();
            premises.dedup();
            let payer = (function, measures(&clause.head));
            payments.push(Payment {
                payer,
                payees: payees.clone(),
                steps: steps.clone(),
                premises,
            });
        }
        payments
    }

    /// Takes the bounds on steps that some potentials give, if they make every payment.
    pub fn admit_potentials(&mut self, potentials: &Potentials, norm: NormId) -> bool {
        let group: Vec<_> = potentials.polynomials.keys().copied().collect();
        let payments = self.payments(&group, norm);
        let is_proved = payments.len() == potentials.multipliers.len()
            && payments.iter().zip(&potentials.multipliers).all(|(payment, multipliers)| {
                payment.is_made(&potentials.polynomials, multipliers)
            });
        if !is_proved {
            return false;
        }
        if let Some(lemmas) = self.lemmas {
            let own = payments.iter().map(|payment| (0, payment.lemma(&potentials.polynomials)));
            lemmas.borrow_mut().extend(own);
        }
        for (&function, polynomial) in &potentials.polynomials {
            let results = self.bounds(function, Amount::Result(norm), &[norm]);
            let result = results.into_iter().min_by_key(|bound| grade(bound));
            let arity = self.program.system[function].arity;
            let most = |variable: Variable, _| match variable.index() {
                place if place < arity => Some(parameter(place, norm).into()),
                _ => result.cloned(),
            };
            if let Some(bound) = majorant(polynomial, &most) {
                self.note(function, Amount::Steps, &bound);
            }
        }
        true
    }
}

impl Payment {
    /// What the payer's potential leaves over.
    fn change(&self, polynomials: &BTreeMap<Symbol, Size>) -> Size {
        let potential =
            |(function, measures): &(Symbol, Vec<Size>)| polynomials[function].at(measures);
        let passed_on: Size = self.payees.iter().map(potential).sum();
        &(&potential(&self.payer) - &self.steps) - &passed_on
    }

    fn is_made(&self, polynomials: &BTreeMap<Symbol, Size>, multipliers: &[Number]) -> bool {
        let mut rest = self.change(polynomials);
        for (premise, multiplier) in self.premises.iter().zip(multipliers) {
            rest = &rest - &premise.scale(multiplier);
        }
        rest.is_non_negative() && !multipliers.iter().any(Number::is_negative)
    }

    fn lemma(&self, polynomials: &BTreeMap<Symbol, Size>) -> Obligation {
        let facts = self.premises.iter().map(|premise| Condition::at_least(premise, &Size::ZERO));
        let goal = Statement::Compare(self.change(polynomials), Side::Lower, Size::ZERO);
        Obligation::implication(facts, goal, "Potential")
    }
}

fn formula(form: &Affine) -> Size {
    form.formula(|column| Variable::new(column, Sort::Natural).into())
}

/// Some facts, and their products with one another and with the variables.
fn products(facts: &[&Affine], variables: usize) -> Vec<Size> {
    let mut factors: Vec<_> =
        facts.iter().map(|form| formula(form)).filter(|fact| !fact.is_non_negative()).collect();
    factors.sort();
    factors.dedup();
    let count = factors.len();
    factors.extend((0..variables).map(|column| formula(&Affine::column(column))));
    factors.push(1.into());
    let mut products = Vec::new();
    for (place, fact) in factors[..count].iter().enumerate() {
        products.extend(factors[place..].iter().map(|other| fact * other));
    }
    products
}
