//! Decides whether facts about sizes entail a goal, by refuting the facts with the goal denied.
//!
//! Every step replaces the facts by cases that together cover them, and a case is closed only by
//! a contradiction in exact arithmetic. Whatever is left open is "not proved".

use std::cell::Cell;

use super::cases::{self, Case};
use super::{elimination, identities, multipliers};
use crate::algebra::{Atom, Condition, Number, Relation, Size, Sort, Variable};
use crate::budget::Deadline;
use crate::limits;
use crate::rewriting::Fresh;

/// The prover's own variables are numbered from here.
const FIRST_VARIABLE: usize = 1 << 24;

pub(crate) fn entails(facts: &[Condition], goal: &Condition, deadline: Deadline) -> bool {
    entails_counting(facts, goal, deadline, &Cell::new(0))
}

/// Adds the number of cases that it looked at to `cases`.
pub(super) fn entails_counting(
    facts: &[Condition],
    goal: &Condition,
    deadline: Deadline,
    cases: &Cell<u64>,
) -> bool {
    let mut prover = Prover { fresh: Fresh(FIRST_VARIABLE), cases: 0, deadline };
    let proved = goal.conjuncts().iter().all(|part| {
        facts.contains(part) || prover.refutes([&[part.not()], facts].concat(), limits::SPLITS)
    });
    cases.set(cases.get() + prover.cases);
    proved
}

struct Prover {
    fresh: Fresh,
    cases: u64,
    deadline: Deadline,
}

impl Prover {
    fn refutes(&mut self, facts: Vec<Condition>, splits: u32) -> bool {
        self.cases += 1;
        let Some(facts) = self.simplified(facts) else { return true };
        let weight: usize = facts.iter().map(Condition::weight).fold(0, usize::saturating_add);
        if self.cases > limits::PROOF_CASES
            || weight > 8 * limits::FORMULA_WEIGHT
            || self.deadline.passed()
        {
            return false;
        }
        if elimination::refutes(&facts) {
            return true;
        }
        if let Some(cases) = cases::split(&facts, &mut self.fresh) {
            return self.refutes_each(&facts, cases, splits);
        }
        if has_small_model(&facts) {
            return false;
        }
        let fractional = facts.iter().find_map(|fact| solve_equation(fact, false));
        if fractional
            .is_some_and(|(variable, value)| self.refutes(assign(&facts, variable, &value), 0))
        {
            return true;
        }
        if let Some(cases) = implied_equation(&facts)
            .or_else(|| few_values(&facts))
            .or_else(|| cases::split_inequation(&facts))
        {
            return self.refutes_each(&facts, cases, splits);
        }
        if let Some((variable, value)) = facts.iter().find_map(|fact| self.shift(fact, true)) {
            return self.refutes(assign(&facts, variable, &value), splits);
        }
        // A linear program costs as much as many ordinary cases.
        self.cases += 20;
        if multipliers::refute(&facts, self.deadline) {
            return true;
        }
        let Some(variable) = next_to_split(&facts).filter(|_| splits > 0) else { return false };
        let value = Size::from(variable);
        let zero = Size::ZERO;
        let tests = [
            Condition::equal(&value, &zero),
            Condition::above(&value, &zero),
            Condition::above(&zero, &value),
        ];
        self.refutes_each(&facts, tests.map(Case::when).into(), splits - 1)
    }

    fn refutes_each(&mut self, facts: &[Condition], cases: Vec<Case>, splits: u32) -> bool {
        cases.into_iter().all(|case| {
            case.condition == Condition::FALSE || self.refutes(case.applied_to(facts), splits)
        })
    }

    /// Solves equations and moves lower bounds to zero. `None` if that meets a contradiction.
    fn simplified(&mut self, mut facts: Vec<Condition>) -> Option<Vec<Condition>> {
        for _ in 0..200 {
            let all = Condition::all(facts);
            if all == Condition::FALSE {
                return None;
            }
            facts = all.conjuncts().to_vec();
            if let Some(rewritten) = identities::rewrite(&facts) {
                facts = rewritten;
                continue;
            }
            let solved = facts.iter().find_map(|fact| solve_equation(fact, true));
            let Some((variable, value)) =
                solved.or_else(|| facts.iter().rev().find_map(|fact| self.shift(fact, false)))
            else {
                break;
            };
            facts = assign(&facts, variable, &value);
        }
        Some(facts)
    }

    /// Reads `x >= e` as `x = e + slack`, where that leaves no condition on `e` behind.
    fn shift(&mut self, fact: &Condition, with_functions: bool) -> Option<(Variable, Size)> {
        let Condition::Compare(Relation::NonNegative, size) = fact else { return None };
        if !with_functions && !size.is_polynomial() {
            return None;
        }
        let mut variables =
            size.varying_terms().iter().rev().filter_map(|(monomial, _)| monomial.as_variable());
        variables.find_map(|variable| {
            let (coefficient, bound) = size.solve_for(variable)?;
            let whole = !variable.sort.is_integer() || bound.sort().is_integer();
            let free = !variable.sort.is_non_negative()
                || coefficient.is_positive() && bound.is_non_negative();
            (whole && free).then(|| {
                let slack =
                    Size::from(self.fresh.variable(Sort::of(variable.sort.is_integer(), true)));
                (
                    variable,
                    if coefficient.is_positive() { &bound + &slack } else { &bound - &slack },
                )
            })
        })
    }
}

/// The facts with a variable replaced, and with what its sort said of it.
fn assign(facts: &[Condition], variable: Variable, value: &Size) -> Vec<Condition> {
    let sign = variable.sort.is_non_negative().then(|| Condition::at_least(value, &Size::ZERO));
    facts
        .iter()
        .map(|fact| fact.substitute(&|other| (other == variable).then(|| value.clone())))
        .chain(sign)
        .collect()
}

/// With `whole`, an integer variable is only solved for if it stays visibly an integer: from
/// `2*q = 2^k + 1` the fact that the right side is even would be lost.
fn solve_equation(fact: &Condition, whole: bool) -> Option<(Variable, Size)> {
    let Condition::Compare(Relation::Zero, size) = fact else { return None };
    let variables = size.varying_terms().iter().filter_map(|(monomial, _)| monomial.as_variable());
    let solutions = variables.filter_map(|variable| Some((variable, size.solve_for(variable)?.1)));
    let usable = solutions.filter(|(variable, value)| {
        !whole || !variable.sort.is_integer() || value.sort().is_integer()
    });
    usable
        .min_by_key(|(variable, value)| variable.sort.is_non_negative() && !value.is_non_negative())
}

fn variables(facts: &[Condition]) -> Vec<Variable> {
    let mut variables = Vec::new();
    for fact in facts {
        fact.each_variable(&mut |variable| variables.push(variable));
    }
    variables.sort();
    variables.dedup();
    variables
}

/// Looks briefly for values that meet the facts, so that a false goal costs little.
fn has_small_model(facts: &[Condition]) -> bool {
    let variables = variables(facts);
    (0..48u64).any(|attempt| {
        let value = |variable: Variable| {
            let place = variables.binary_search(&variable).ok()? as u64;
            let noise = (attempt * 64 + place + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let noise = (noise ^ noise >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 40;
            let size = (noise % [1, 2, 2, 3, 5, 12][(attempt as usize).div_ceil(10)]) as i64;
            Some(Number::from(if !variable.sort.is_non_negative() && noise & 1 << 20 != 0 {
                -size
            } else {
                size
            }))
        };
        facts.iter().all(|fact| fact.evaluate(&value) == Ok(true))
    })
}

/// An inequality that the other facts leave no room in.
fn implied_equation(facts: &[Condition]) -> Option<Vec<Case>> {
    facts.iter().enumerate().find_map(|(place, fact)| {
        let Condition::Compare(Relation::NonNegative, size) = fact else { return None };
        let mut strict = facts.to_vec();
        strict[place] = Condition::above(size, &Size::ZERO);
        elimination::refutes(&strict)
            .then(|| vec![Case::instead_of(place, Condition::equal(size, &Size::ZERO))])
    })
}

/// One case for each value of a natural number with a small upper bound.
fn few_values(facts: &[Condition]) -> Option<Vec<Case>> {
    facts.iter().find_map(|fact| {
        let Condition::Compare(Relation::NonNegative | Relation::Zero, size) = fact else {
            return None;
        };
        let size = if size.without_constant().is_non_negative()
            && matches!(fact, Condition::Compare(Relation::Zero, _))
        {
            -&**size
        } else {
            (**size).clone()
        };
        if !size.without_constant().is_non_positive() {
            return None;
        }
        size.varying_terms().iter().find_map(|(monomial, coefficient)| {
            let [(Atom::Variable(variable), _)] = monomial.0.as_slice() else { return None };
            let most = (&size.constant_term() / &-coefficient)
                .floor()
                .to_i64()
                .filter(|&most| most < limits::FEW_VALUES)?;
            let case =
                |value: i64| Case::when(Condition::equal(&(*variable).into(), &value.into()));
            (variable.sort == Sort::Natural).then(|| (0..=most).map(case).collect())
        })
    })
}

/// The oldest integer variable that occurs other than linearly. A split makes it the newest.
fn next_to_split(facts: &[Condition]) -> Option<Variable> {
    let mut found = Vec::new();
    for fact in facts {
        fact.each_size(&mut |size| {
            for (monomial, _) in
                size.varying_terms().iter().filter(|(monomial, _)| monomial.as_variable().is_none())
            {
                Size::term(monomial.clone(), Number::ONE)
                    .each_variable(&mut |variable| found.push(variable));
            }
        });
    }
    found.into_iter().filter(|variable| variable.sort.is_integer()).min()
}
