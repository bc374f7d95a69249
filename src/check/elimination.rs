//! Fourier-Motzkin elimination in exact numbers, with each monomial as an unknown of its own.

use crate::algebra::{
    Atom, Condition, Monomial, Number, Operator, Relation, Size, Sort, combinatorics,
};
use crate::limits;

/// A formula that is not negative, or is positive if the flag is set.
pub(super) type Inequality = (Size, bool);

/// The comparisons among the facts, and what is known of the powers and factorials in them.
pub(super) fn inequalities(facts: &[Condition]) -> Vec<Inequality> {
    let mut all = Vec::new();
    for fact in facts {
        match fact {
            Condition::Compare(Relation::Zero, size) => {
                all.extend([((**size).clone(), false), (-&**size, false)])
            }
            Condition::Compare(Relation::NonZero, _) => {}
            Condition::Compare(relation, size) => {
                all.push(((**size).clone(), *relation == Relation::Positive))
            }
            _ => {}
        }
    }
    let mut applications: Vec<_> = all
        .iter()
        .flat_map(|(size, _)| size.atoms().filter_map(Atom::application).cloned())
        .collect();
    applications.sort();
    applications.dedup();
    let linear: Vec<_> = all
        .iter()
        .filter(|(size, _)| is_small_and_linear(size))
        .map(|(size, _)| size.clone())
        .collect();
    for application in &applications {
        let atom = Atom::Application(application.clone());
        let value = Size::from(atom.clone());
        let count = application.arguments.last().cloned().unwrap_or_default();
        match application.constant_base() {
            Some(base) if is_at_least_one(&atom) => {
                // A power rises with its exponent: from `a >= b` comes `2^a >= 2^b`.
                for size in linear.iter().filter(|size| {
                    size.terms().iter().any(|(monomial, sign)| {
                        sign.is_negative() && count.terms().iter().any(|own| own.0 == *monomial)
                    })
                }) {
                    let larger = Size::from_terms(
                        size.terms().iter().filter(|term| term.1.is_positive()).cloned().collect(),
                    );
                    all.push((
                        &application.arguments[0].power(&larger)
                            - &application.arguments[0].power(&(&larger - size)),
                        false,
                    ));
                }
                // Bernoulli's inequality, and how this base compares with the others.
                all.push((&value - &count.scale(&(&base - &Number::ONE)).plus(1), false));
                for other in
                    applications.iter().filter(|other| other.arguments.last() == Some(&count))
                {
                    let Some(lesser) = other.constant_base().filter(|base_of_other| {
                        base_of_other.is_positive() && *base_of_other < base
                    }) else {
                        continue;
                    };
                    let other = Size::from(Atom::Application(other.clone()));
                    all.push((&value - &other, false));
                    if &lesser * &lesser >= base {
                        all.push((&other.pow(2) - &value, false));
                    }
                }
            }
            Some(base) if base.is_positive() => all.push((value, true)),
            _ if application.operator == Operator::Factorial => all.push((&value - &count, false)),
            _ => {}
        }
    }
    all
}

fn is_small_and_linear(size: &Size) -> bool {
    let is_small = |(monomial, value): &(Monomial, Number)| {
        monomial.sort() == Sort::Natural && matches!(value.to_i64(), Some(-8..=8))
    };
    size.is_linear() && size.terms().len() <= 5 && size.terms().iter().all(is_small)
}

fn is_at_least_one(atom: &Atom) -> bool {
    atom.application().is_some_and(|application| {
        application.operator == Operator::Factorial
            || application.sort == Sort::Natural
                && application.constant_base().is_some_and(|base| base.is_positive())
    })
}

/// Changes to a basis in which more true inequalities have only non-negative coefficients: an
/// atom that is at least 1 stands for its excess over 1, and powers of naturals are falling powers.
pub(super) fn linearised(size: &Size) -> Size {
    if size.is_linear() {
        return size.clone();
    }
    let mut size = size.clone();
    let mut large: Vec<_> = size.atoms().filter(|atom| is_at_least_one(atom)).cloned().collect();
    large.sort();
    large.dedup();
    for atom in large {
        let excess = Size::from(atom.clone()).plus(1);
        size = size
            .coefficients_in(&atom)
            .iter()
            .rev()
            .fold(Size::ZERO, |sum, next| &(&sum * &excess) + next);
    }
    combinatorics::in_falling_powers(&size, &|atom| atom.sort() == Sort::Natural)
}

/// Whether `linearised` stays small and means what it should.
pub(super) fn is_tractable(size: &Size) -> bool {
    let spread = |monomial: &Monomial| {
        monomial
            .0
            .iter()
            .fold(1i64, |count, (_, power)| count.saturating_mul(i64::from(*power).max(0) + 1))
    };
    size.terms().iter().all(|(monomial, _)| {
        monomial.0.iter().all(|(_, power)| (1..=64).contains(power)) && spread(monomial) <= 512
    })
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    coefficients: Vec<Number>,
    constant: Number,
    strict: bool,
}

/// Whether a goal follows from the comparisons among the facts, without looking at cases.
pub(crate) fn follows_linearly(facts: &[Condition], goal: &Condition) -> bool {
    let follows = |part: &Condition| {
        part.is_true()
            || facts.contains(part)
            || !is_unsupported(facts, part) && refutes(&[facts, &[part.not()]].concat())
    };
    goal.conjuncts().iter().all(follows)
}

/// A quick refutation: the goal has a variable that can move so as to make it false, and no fact
/// limits that movement.
fn is_unsupported(facts: &[Condition], goal: &Condition) -> bool {
    let Condition::Compare(Relation::NonNegative, size) = goal else { return false };
    let is_free = |(monomial, factor): &(Monomial, Number)| {
        let Some(variable) = monomial.as_variable() else { return false };
        let bars = |fact: &Condition| match fact {
            Condition::Compare(Relation::NonNegative, own) if own.is_linear() => own
                .terms()
                .iter()
                .any(|term| term.0 == *monomial && term.1.is_negative() == factor.is_negative()),
            _ => fact.mentions(&|other| other == variable),
        };
        (factor.is_negative() || !variable.sort.is_non_negative()) && !facts.iter().any(bars)
    };
    size.is_linear() && size.varying_terms().iter().any(is_free)
}

pub(super) fn refutes(facts: &[Condition]) -> bool {
    let all = inequalities(facts);
    let all: Vec<_> = all
        .iter()
        .filter(|(size, _)| is_tractable(size))
        .map(|(size, strict)| (linearised(size), *strict))
        .collect();
    let mut columns: Vec<&Monomial> =
        all.iter().flat_map(|(size, _)| size.varying_terms()).map(|term| &term.0).collect();
    columns.sort();
    columns.dedup();
    let sorts: Vec<_> = columns.iter().map(|monomial| monomial.sort()).collect();
    let row = |(size, strict): &Inequality| {
        let mut coefficients = vec![Number::ZERO; columns.len()];
        for (monomial, value) in size.varying_terms() {
            if let Ok(column) = columns.binary_search(&monomial) {
                coefficients[column] = value.clone();
            }
        }
        Row { coefficients, constant: size.constant_term(), strict: *strict }
    };
    let mut rows: Vec<Row> = all.iter().map(row).collect();
    loop {
        crate::budget::count_work(rows.len() * columns.len() / 4);
        let mut kept = Vec::with_capacity(rows.len());
        for mut row in rows {
            row.normalise(&sorts);
            match row.verdict(&sorts) {
                Some(false) => return true,
                Some(true) => {}
                None => kept.push(row),
            }
        }
        kept.sort_by(|a, b| {
            (&a.coefficients, &a.constant, !a.strict).cmp(&(
                &b.coefficients,
                &b.constant,
                !b.strict,
            ))
        });
        kept.dedup_by(|weaker, stronger| weaker.coefficients == stronger.coefficients);
        let cost = |column: usize| {
            let count = |sign: fn(&Number) -> bool| {
                kept.iter().filter(|row| sign(&row.coefficients[column])).count()
            };
            let rising = count(Number::is_positive);
            let falling = count(Number::is_negative);
            (rising + falling > 0).then_some((
                (rising + usize::from(sorts[column].is_non_negative())) * falling,
                column,
            ))
        };
        match (0..columns.len()).filter_map(cost).min() {
            Some((new, column)) if new + kept.len() <= limits::INEQUALITIES => {
                rows = eliminate(kept, column, sorts[column])
            }
            _ => return false,
        }
    }
}

fn eliminate(rows: Vec<Row>, column: usize, sort: Sort) -> Vec<Row> {
    let (involved, mut result): (Vec<_>, Vec<_>) =
        rows.into_iter().partition(|row| !row.coefficients[column].is_zero());
    for upper in involved.iter().filter(|row| row.coefficients[column].is_negative()) {
        for lower in involved.iter().filter(|row| row.coefficients[column].is_positive()) {
            let a = &lower.coefficients[column];
            let b = -&upper.coefficients[column];
            let mix = |x: &Number, y: &Number| &(x * a) + &(y * &b);
            let coefficients = upper
                .coefficients
                .iter()
                .zip(&lower.coefficients)
                .map(|(x, y)| mix(x, y))
                .collect();
            result.push(Row {
                coefficients,
                constant: mix(&upper.constant, &lower.constant),
                strict: upper.strict || lower.strict,
            });
        }
        if sort.is_non_negative() {
            let mut at_zero = upper.clone();
            at_zero.coefficients[column] = Number::ZERO;
            result.push(at_zero);
        }
    }
    result
}

impl Row {
    fn used<'a>(&'a self, sorts: &'a [Sort]) -> impl Iterator<Item = (&'a Number, &'a Sort)> {
        self.coefficients.iter().zip(sorts).filter(|(value, _)| !value.is_zero())
    }

    /// Divides by the content, and rounds the constant if all the unknowns are integers.
    fn normalise(&mut self, sorts: &[Sort]) {
        let Some(content) = self.used(sorts).map(|(value, _)| value.abs()).reduce(|a, b| a.gcd(&b))
        else {
            return;
        };
        if !content.is_one() {
            for value in self.coefficients.iter_mut().chain([&mut self.constant]) {
                *value = &*value / &content;
            }
        }
        if self.used(sorts).all(|(_, sort)| sort.is_integer()) {
            self.constant = if self.strict {
                &self.constant.ceil() - &Number::ONE
            } else {
                self.constant.floor()
            };
            self.strict = false;
        }
    }

    /// Whether the signs alone show it true or false.
    fn verdict(&self, sorts: &[Sort]) -> Option<bool> {
        let at_zero = self.constant.is_positive() || self.constant.is_zero() && !self.strict;
        self.used(sorts)
            .all(|(value, sort)| sort.is_non_negative() && value.is_positive() == at_zero)
            .then_some(at_zero)
    }
}
