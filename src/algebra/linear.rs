//! Exact Gaussian elimination, one row at a time.

use super::Number;

/// Rows in reduced echelon form, each with the column of its leading one.
#[derive(Default)]
pub(crate) struct Echelon {
    rows: Vec<(usize, Vec<Number>)>,
}

impl Echelon {
    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Adds a row. Returns its leading column, or `None` if the earlier rows imply it.
    pub fn insert(&mut self, mut row: Vec<Number>) -> Option<usize> {
        crate::budget::count_work(row.len() * (1 + self.rank()) / 2);
        for (pivot, known) in &self.rows {
            subtract(&mut row, known, *pivot);
        }
        let pivot = row.iter().position(|value| !value.is_zero())?;
        let leading = row[pivot].clone();
        for value in &mut row {
            *value = &*value / &leading;
        }
        for (_, known) in &mut self.rows {
            subtract(known, &row, pivot);
        }
        self.rows.push((pivot, row));
        Some(pivot)
    }

    /// Reads the rows as equations with their right sides in column `unknowns`. Free unknowns
    /// are zero, so earlier columns are preferred.
    pub fn solution(&self, unknowns: usize) -> Option<Vec<Number>> {
        let mut solution = vec![Number::ZERO; unknowns];
        for (pivot, row) in &self.rows {
            *solution.get_mut(*pivot)? = row[unknowns].clone();
        }
        Some(solution)
    }

    /// A basis of the vectors that every row is orthogonal to.
    pub fn null_space(&self, columns: usize) -> Vec<Vec<Number>> {
        let free = (0..columns).filter(|column| self.rows.iter().all(|(pivot, _)| pivot != column));
        free.map(|column| {
            let mut vector = vec![Number::ZERO; columns];
            vector[column] = Number::ONE;
            for (pivot, row) in &self.rows {
                vector[*pivot] = -&row[column];
            }
            vector
        })
        .collect()
    }
}

/// Clears `row[pivot]` with a row that has a one there.
fn subtract(row: &mut [Number], known: &[Number], pivot: usize) {
    let factor = -&row[pivot];
    if factor.is_zero() {
        return;
    }
    for (value, other) in row.iter_mut().zip(known).filter(|(_, other)| !other.is_zero()) {
        *value = &*value + &(&factor * other);
    }
}
