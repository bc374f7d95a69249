//! Linear programmes in exact numbers, by the simplex method on sparse rows.
//!
//! In go unknowns, linear constraints on them and prices; out come the cheapest values. To minimise
//! `x + 2*y` with `x + y >= 3`, the constraint gets a slack, `s = x + y - 3`. That row is negative at
//! `x = y = 0`, so a pivot turns it into `x = 3 + s - y`. The cost is then `3 + s + y`, which no
//! unknown can lower, and the answer is `x = 3, y = 0`.
//!
//! Programmes from Farkas' lemma are mostly equations with a right side of zero, where floating point
//! cannot tell a solution from a near miss. The work is counted, so results do not depend on the clock.

use std::cmp::Reverse;

use super::{Affine, Number};
use crate::budget::Effort;
use crate::limits;

/// Its unknowns are the columns of the forms that it is given.
#[derive(Default)]
pub(crate) struct Programme {
    /// For each unknown, whether it may be negative.
    is_free: Vec<bool>,
    /// Forms that must be zero.
    equations: Vec<Affine>,
    prices: Vec<(usize, Number)>,
}

impl Programme {
    /// An unknown of either sign.
    pub fn free(&mut self) -> usize {
        self.is_free.push(true);
        self.is_free.len() - 1
    }

    /// An unknown that is not negative, with its price in what is minimised.
    pub fn natural(&mut self, price: i64) -> usize {
        if price != 0 {
            self.prices.push((self.is_free.len(), price.into()));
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

    /// The unknowns' values at a minimum; `None` if there is none or the effort runs out.
    pub fn solve(self, effort: &Effort) -> Option<Vec<Number>> {
        let mut values = vec![Number::ZERO; self.is_free.len()];
        let mut tableau = Tableau::new(self, effort)?;
        tableau.make_feasible()?;
        tableau.descend()?;
        for row in tableau.basis {
            values[row.unknown] = row.value.constant;
        }
        for row in tableau.free.into_iter().rev() {
            values[row.unknown] = row.value.value_at(&values);
        }
        Some(values)
    }
}

/// An unknown in terms of others.
struct Row {
    unknown: usize,
    value: Affine,
}

impl Row {
    /// Solves `zero = 0` for one of its unknowns.
    fn solving(zero: &Affine, unknown: usize) -> Option<Self> {
        let factor = &Number::from(-1) / zero.coefficient(unknown)?;
        let others = zero.terms.iter().filter(|(column, _)| *column != unknown);
        let mut terms = Vec::with_capacity(zero.terms.len());
        terms.extend(others.map(|(column, value)| (*column, value * &factor)));
        Some(Self { unknown, value: Affine { terms, constant: &zero.constant * &factor } })
    }

    /// Puts the value in place of the unknown. `None` once the effort is spent.
    fn eliminate_from<'a>(
        &self,
        forms: impl Iterator<Item = &'a mut Affine>,
        effort: &Effort,
    ) -> Option<()> {
        let mut change = None;
        let mut work = 0;
        for form in forms {
            work += 1;
            if let Some(factor) = form.coefficient(self.unknown) {
                let change =
                    change.get_or_insert_with(|| self.value.minus(&Affine::column(self.unknown)));
                work +=
                    (form.terms.len() + 4 * change.terms.len()) * (1 + factor.bits() as usize / 8);
                *form = form.add_scaled(factor, change);
            }
        }
        effort.spend(work).then_some(())
    }
}

/// The equations, each solved for one unknown. The other unknowns are taken as zero.
struct Tableau<'a> {
    /// The rows of the unknowns that must not be negative.
    basis: Vec<Row>,
    /// The rows of the free unknowns, which constrain nothing. Each may use the later ones.
    free: Vec<Row>,
    cost: Affine,
    effort: &'a Effort,
}

impl<'a> Tableau<'a> {
    /// Takes short equations first, and in each the rarest unknown, to keep the rows sparse.
    fn new(programme: Programme, effort: &'a Effort) -> Option<Self> {
        let Programme { is_free, mut equations, prices } = programme;
        let cost = Affine::from_terms(prices, Number::ZERO);
        let mut tableau = Self { basis: Vec::new(), free: Vec::new(), cost, effort };
        let mut uses = vec![0; is_free.len()];
        for unknown in equations.iter().flat_map(Affine::columns) {
            uses[unknown] += 1;
        }
        // Whether an unknown may be in more than one row.
        let mut is_shared: Vec<_> = uses.iter().map(|&count| count > 1).collect();
        equations.sort_by_key(|form| Reverse(form.terms.len()));
        while let Some(zero) = equations.pop() {
            let Some(unknown) = zero.columns().min_by_key(|&own| (!is_free[own], uses[own])) else {
                zero.constant.is_zero().then_some(())?;
                continue;
            };
            let row = Row::solving(&zero, unknown)?;
            if is_shared[unknown] {
                for other in zero.columns() {
                    is_shared[other] = true;
                }
                let solved = tableau.basis.iter_mut().map(|row| &mut row.value);
                row.eliminate_from(equations.iter_mut().chain(solved), effort)?;
            }
            row.eliminate_from([&mut tableau.cost].into_iter(), effort)?;
            if is_free[unknown] {
                tableau.free.push(row);
            } else {
                tableau.basis.push(row);
            }
        }
        Some(tableau)
    }

    /// Solves the row at some place for another of its unknowns.
    fn pivot(&mut self, place: usize, entering: usize) -> Option<()> {
        let leaving = self.basis.swap_remove(place);
        let row = Row::solving(&leaving.value.minus(&Affine::column(leaving.unknown)), entering)?;
        let others = self.basis.iter_mut().map(|row| &mut row.value);
        row.eliminate_from(others.chain([&mut self.cost]), self.effort)?;
        self.basis.push(row);
        Some(())
    }

    /// Pivots until no row is negative. Always taking the first unknown prevents cycling.
    fn make_feasible(&mut self) -> Option<()> {
        loop {
            let negative =
                self.basis.iter().enumerate().filter(|(_, row)| row.value.constant.is_negative());
            let Some((place, row)) = negative.min_by_key(|(_, row)| row.unknown) else {
                return Some(());
            };
            let (entering, _) = row.value.terms.iter().find(|(_, factor)| factor.is_positive())?;
            self.pivot(place, *entering)?;
        }
    }

    /// Pivots until no unknown lowers the cost: at first by the steepest, and then by Bland's rule.
    fn descend(&mut self) -> Option<()> {
        for round in 0.. {
            let mut falling = self.cost.terms.iter().filter(|(_, factor)| factor.is_negative());
            let chosen = if round < limits::GREEDY_PIVOTS {
                falling.min_by_key(|(_, factor)| factor)
            } else {
                falling.next()
            };
            let Some(&(entering, _)) = chosen else { break };
            let room = |(place, row): (usize, &Row)| {
                let factor =
                    row.value.coefficient(entering).filter(|factor| factor.is_negative())?;
                Some((&row.value.constant / &factor.abs(), row.unknown, place))
            };
            let (_, _, place) = self.basis.iter().enumerate().filter_map(room).min()?;
            self.pivot(place, entering)?;
        }
        Some(())
    }
}
