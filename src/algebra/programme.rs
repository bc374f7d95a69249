//! Linear programmes in exact numbers, by the simplex method on sparse rows.
//!
//! Those that come from Farkas' lemma are mostly equations with a right side of zero, where floating
//! point cannot tell a solution from a near miss. The work is counted, so results do not depend on the clock.

use super::{Affine, Number};
use crate::budget::Effort;
use crate::limits;
use crate::sorting::Arrange;

#[derive(Default)]
pub(crate) struct Programme {
    /// For each unknown, whether it may be negative.
    is_free: Vec<bool>,
    /// Forms that must be zero.
    equations: Vec<Affine>,
    objective: Vec<(usize, Number)>,
}

/// An unknown in terms of others.
type Row = (usize, Affine);

fn solved_for(column: usize, zero: &Affine) -> Option<Affine> {
    let factor = &Number::from(-1) / zero.coefficient(column)?;
    let others = zero.terms.iter().filter(|term| term.0 != column);
    let mut terms = Vec::with_capacity(zero.terms.len());
    terms.extend(others.map(|(own, value)| (*own, value * &factor)));
    Some(Affine { terms, constant: &zero.constant * &factor })
}

/// `None` once the effort is spent.
fn eliminate<'a>(
    (column, value): &Row,
    forms: impl Iterator<Item = &'a mut Affine>,
    effort: &Effort,
) -> Option<()> {
    let (mut change, mut work) = (None, 0);
    for form in forms {
        work += 1;
        if let Some(factor) = form.coefficient(*column) {
            let change = change.get_or_insert_with(|| value.minus(&Affine::column(*column)));
            work += (form.terms.len() + 4 * change.terms.len()) * (1 + factor.bits() as usize / 8);
            *form = form.add_scaled(factor, change);
        }
    }
    effort.spend(work).then_some(())
}

impl Programme {
    pub fn free(&mut self) -> usize {
        self.is_free.push(true);
        self.is_free.len() - 1
    }

    /// An unknown that is not negative, with its weight in what is minimised.
    pub fn natural(&mut self, weight: i64) -> usize {
        if weight != 0 {
            self.objective.push((self.is_free.len(), weight.into()));
        }
        self.is_free.push(false);
        self.is_free.len() - 1
    }

    pub fn require_zero(&mut self, form: Affine) {
        self.equations.push(form);
    }

    /// Requires that a form is not negative.
    pub fn require_natural(&mut self, mut form: Affine) {
        form.terms.push((self.natural(0), Number::from(-1)));
        self.equations.push(form);
    }

    /// The unknowns' values at a minimum; `None` if there is no solution or the effort runs out.
    pub fn solve(mut self, effort: &Effort) -> Option<Vec<Number>> {
        let mut objective = Affine { terms: self.objective, constant: Number::ZERO };
        let (mut free, mut basis): (Vec<Row>, Vec<Row>) = Default::default();
        let mut uses = vec![0; self.is_free.len()];
        for column in self.equations.iter().flat_map(Affine::columns) {
            uses[column] += 1;
        }
        // Whether an unknown may be in more than one row.
        let mut is_shared: Vec<_> = uses.iter().map(|&count| count > 1).collect();
        self.equations.arrange_by_key(|form| std::cmp::Reverse(form.terms.len()));
        while let Some(zero) = self.equations.pop() {
            let Some(column) = zero.columns().min_by_key(|&it| (!self.is_free[it], uses[it]))
            else {
                zero.constant.is_zero().then_some(())?;
                continue;
            };
            let row = (column, solved_for(column, &zero)?);
            let others = if is_shared[column] { usize::MAX } else { 0 };
            for own in zero.columns() {
                is_shared[own] |= others > 0;
            }
            let forms = self.equations.iter_mut().chain(basis.iter_mut().map(|it| &mut it.1));
            eliminate(&row, forms.take(others).chain([&mut objective]), effort)?;
            (if self.is_free[column] { &mut free } else { &mut basis }).push(row);
        }
        let pivot = |basis: &mut Vec<Row>, objective: &mut Affine, place: usize, column: usize| {
            let (leaving, value) = basis.swap_remove(place);
            let row = (column, solved_for(column, &value.minus(&Affine::column(leaving)))?);
            eliminate(&row, basis.iter_mut().map(|it| &mut it.1).chain([objective]), effort)?;
            basis.push(row);
            Some(())
        };
        while let Some(place) = (0..basis.len())
            .filter(|&it| basis[it].1.constant.is_negative())
            .min_by_key(|&it| basis[it].0)
        {
            let column = basis[place].1.terms.iter().find(|term| term.1.is_positive())?.0;
            pivot(&mut basis, &mut objective, place, column)?;
        }
        for round in 0.. {
            let mut falling = objective.terms.iter().filter(|term| term.1.is_negative());
            let Some(&(column, _)) = (if round < limits::GREEDY_PIVOTS {
                falling.min_by_key(|term| &term.1)
            } else {
                falling.next()
            }) else {
                break;
            };
            let room = |(place, (own, value)): (usize, &Row)| {
                Some((
                    &value.constant
                        / &value.coefficient(column).filter(|it| it.is_negative())?.abs(),
                    *own,
                    place,
                ))
            };
            let (_, _, place) = basis.iter().enumerate().filter_map(room).min()?;
            pivot(&mut basis, &mut objective, place, column)?;
        }
        let mut values = vec![Number::ZERO; self.is_free.len()];
        for (column, value) in basis {
            values[column] = value.constant;
        }
        for (column, value) in free.into_iter().rev() {
            values[column] = value.value_at(&values);
        }
        Some(values)
    }
}

impl Affine {
    pub fn value_at(&self, values: &[Number]) -> Number {
        self.terms.iter().fold(self.constant.clone(), |sum, (column, factor)| {
            &sum + &(factor * &values[*column])
        })
    }
}
