//! Finds the combination of given formulas that passes through every sample.
//!
//! Most attempts fail, so each is first made modulo a prime, where numbers cannot grow.

use super::Point;
use crate::algebra::linear::Echelon;
use crate::algebra::{Number, Size};
use crate::limits;

pub(super) const PRIME: u64 = (1 << 31) - 1;

pub(super) fn residue(value: &Number) -> u64 {
    let reduce = |integer: &Number| match integer.to_i64() {
        Some(small) => small.rem_euclid(PRIME as i64) as u64,
        None => i64::try_from(integer.to_big().numer() % PRIME)
            .unwrap_or(0)
            .rem_euclid(PRIME as i64) as u64,
    };
    if value.is_integer() {
        reduce(value)
    } else {
        reduce(&value.numerator()) * inverse(reduce(&value.denominator())) % PRIME
    }
}

pub(super) fn inverse(value: u64) -> u64 {
    use num_integer::Integer;
    (value as i64).extended_gcd(&(PRIME as i64)).x.rem_euclid(PRIME as i64) as u64
}

/// Solves `count` equations, each with its right side last. At least `spare` of them must follow
/// from the others, or the solution would show nothing.
pub(super) fn solve(
    count: usize,
    spare: usize,
    row: &mut dyn FnMut(usize) -> Option<Vec<Number>>,
) -> Option<Vec<Number>> {
    let mut reduced: Vec<(usize, Vec<u64>)> = Vec::new();
    let mut independent = Vec::new();
    let mut unknowns = 0;
    for number in 0..count {
        let exact = row(number)?;
        unknowns = exact.len() - 1;
        let mut row: Vec<u64> = exact.iter().map(residue).collect();
        for (pivot, known) in &reduced {
            let factor = PRIME - row[*pivot];
            if factor != PRIME {
                for (value, other) in row.iter_mut().zip(known) {
                    *value = (*value + factor * other) % PRIME;
                }
            }
        }
        if let Some(pivot) = row.iter().position(|&value| value != 0) {
            if pivot == unknowns || reduced.len() + spare >= count {
                return None;
            }
            let scale = inverse(row[pivot]);
            reduced.push((pivot, row.into_iter().map(|value| value * scale % PRIME).collect()));
            independent.push(exact);
        }
    }
    let mut equations = Echelon::default();
    for row in independent {
        equations.insert(row);
    }
    equations.solution(unknowns).filter(|_| count > 0)
}

/// Earlier formulas are preferred where the samples leave a choice.
pub(super) fn combination(basis: &[Size], data: &[(Point, Number)], spare: usize) -> Option<Size> {
    if basis.len() > limits::BASIS {
        return None;
    }
    let weights = solve(data.len(), spare, &mut |number| {
        let (point, value) = &data[number];
        basis.iter().map(|formula| formula.value_at(point)).chain([Some(value.clone())]).collect()
    })?;
    Some(basis.iter().zip(&weights).map(|(formula, weight)| formula.scale(weight)).sum())
}

/// Every product of one formula from each list.
pub(super) fn products(left: &[Size], right: &[Size]) -> Vec<Size> {
    right.iter().flat_map(|b| left.iter().map(move |a| a * b)).collect()
}
