//! Convex polyhedra, by the double description method.
//!
//! A polyhedron is kept both as the inequalities that cut it out and as the points and directions
//! that span it. Intersecting is easy in the first form; mapping and joining are easy in the second.
//! The hull of `r = 0, x >= 0` and `r = x - 1, x >= 1` is spanned by all their generators, and turning
//! those back into inequalities gives `0 <= r <= x`.
//!
//! Numbers are machine words. An operation gives `None` if they overflow or the effort runs out.

use num_integer::Integer;

use super::{Affine, Number};
use crate::budget::Effort;

/// Homogeneous coordinates. As an inequality, the constant and then a factor for each column. As a
/// generator, a positive denominator and then a point, or zero and then a direction.
type Vector = Vec<i64>;

#[derive(Clone)]
pub(crate) struct Polyhedron {
    inequalities: Vec<Vector>,
    generators: Generators,
}

/// What spans a polyhedron, perhaps with some to spare.
#[derive(Clone)]
pub(crate) struct Generators {
    columns: usize,
    vectors: Vec<Vector>,
}

impl Generators {
    /// Those of the points at which no form is negative.
    pub fn satisfying(forms: &[Affine], columns: usize, effort: &Effort) -> Option<Self> {
        let mut inequalities = vec![unit(columns + 1, 0)];
        for form in forms {
            inequalities.push(whole(form, columns)?);
        }
        Some(Self { columns, vectors: dual(columns + 1, &inequalities, effort)? })
    }

    pub fn is_empty(&self) -> bool {
        self.vectors.iter().all(|generator| generator[0] == 0)
    }

    /// The image, with a form for each new column. The forms have whole coefficients.
    pub fn mapped(&self, forms: &[Affine]) -> Option<Self> {
        let mut vectors = Vec::new();
        for generator in &self.vectors {
            let mut image = vec![generator[0]];
            for form in forms {
                let mut sum = form.constant.to_i64()?.checked_mul(generator[0])?;
                for (column, factor) in &form.terms {
                    sum = sum.checked_add(factor.to_i64()?.checked_mul(generator[column + 1])?)?;
                }
                image.push(sum);
            }
            vectors.push(reduced(image));
        }
        Some(Self { columns: forms.len(), vectors })
    }

    /// Adds all the points that are higher in one column, or with a negative sign lower.
    pub fn add_direction(&mut self, column: usize, sign: i64) {
        let mut direction = vec![0; self.columns + 1];
        direction[column + 1] = sign;
        self.vectors.push(direction);
    }

    pub fn extend(&mut self, other: &Self) {
        self.vectors.extend_from_slice(&other.vectors);
    }

    pub fn hull(mut self, effort: &Effort) -> Option<Polyhedron> {
        self.vectors.sort();
        self.vectors.dedup();
        Polyhedron::cut_out_by(dual(self.columns + 1, &self.vectors, effort)?, self.columns, effort)
    }

    fn satisfy(&self, inequality: &Vector) -> bool {
        self.vectors.iter().all(|generator| dot(inequality, generator).is_some_and(|sum| sum >= 0))
    }

    /// For each generator, whether it lies on the inequality's boundary.
    fn touching(&self, inequality: &Vector) -> Vec<bool> {
        self.vectors.iter().map(|generator| dot(inequality, generator) == Some(0)).collect()
    }
}

impl Polyhedron {
    fn cut_out_by(mut inequalities: Vec<Vector>, columns: usize, effort: &Effort) -> Option<Self> {
        inequalities.insert(0, unit(columns + 1, 0));
        let vectors = dual(columns + 1, &inequalities, effort)?;
        inequalities.retain(|inequality| inequality[1..].iter().any(|&factor| factor != 0));
        Some(Self { inequalities, generators: Generators { columns, vectors } })
    }

    pub fn generators(&self) -> &Generators {
        &self.generators
    }

    /// The forms that are not negative in it.
    pub fn forms(&self) -> Vec<Affine> {
        let form = |inequality: &Vector| {
            let terms = inequality[1..].iter().map(|&factor| Number::from(factor)).enumerate();
            Affine::from_terms(terms.collect(), inequality[0].into())
        };
        self.inequalities.iter().map(form).collect()
    }

    pub fn contains(&self, other: &Generators) -> bool {
        self.inequalities.iter().all(|inequality| other.satisfy(inequality))
    }

    /// Gives up the faces that moved on the way to a `larger` polyhedron, so that a growing sequence
    /// comes to an end (Halbwachs' widening). Those `thresholds` that still hold are kept.
    pub fn widened(&self, larger: &Self, thresholds: &[Affine], effort: &Effort) -> Option<Self> {
        let columns = self.generators.columns;
        let faces: Vec<_> =
            self.inequalities.iter().map(|face| self.generators.touching(face)).collect();
        let mut kept = self.inequalities.clone();
        for threshold in thresholds {
            kept.push(whole(threshold, columns)?);
        }
        kept.retain(|inequality| larger.generators.satisfy(inequality));
        let is_old_face = |face: &&Vector| faces.contains(&self.generators.touching(face));
        kept.extend(larger.inequalities.iter().filter(is_old_face).cloned());
        Self::cut_out_by(kept, columns, effort)?.generators.hull(effort)
    }
}

/// A ray of a cone, with the inequalities so far whose boundary it lies on, one bit for each.
struct Ray {
    vector: Vector,
    touches: u128,
}

/// The fewest vectors that span the cone in which no given vector has a negative product. This turns
/// inequalities into generators, and generators into inequalities (Chernikova's algorithm).
fn dual(dimension: usize, cuts: &[Vector], effort: &Effort) -> Option<Vec<Vector>> {
    let mut lines: Vec<_> = (0..dimension).map(|place| unit(dimension, place)).collect();
    let mut rays: Vec<Ray> = Vec::new();
    let mut used = 0;
    for cut in cuts {
        effort.spend(dimension * (rays.len() + lines.len()) / 4).then_some(())?;
        let bit = 1u128.checked_shl(used)?;
        if let Some(place) = lines.iter().position(|line| dot(cut, line) != Some(0)) {
            // Half of this line remains, and all else is moved along it onto the boundary.
            let line = lines.swap_remove(place);
            let half = if dot(cut, &line)? > 0 { line } else { negated(&line) };
            for other in lines.iter_mut().chain(rays.iter_mut().map(|ray| &mut ray.vector)) {
                *other = on_boundary(cut, &half, other)?;
            }
            for ray in &mut rays {
                ray.touches |= bit;
            }
            rays.push(Ray { vector: half, touches: bit - 1 });
        } else if rays.iter().all(|ray| dot(cut, &ray.vector).is_some_and(|side| side >= 0)) {
            continue;
        } else {
            rays = cut_rays(rays, cut, bit, effort)?;
        }
        used += 1;
    }
    let both_ways = lines.into_iter().flat_map(|line| [negated(&line), line]);
    Some(both_ways.chain(rays.into_iter().map(|ray| ray.vector)).collect())
}

/// Keeps the rays on the right side of a cut, and adds one where an edge crosses it.
fn cut_rays(rays: Vec<Ray>, cut: &Vector, bit: u128, effort: &Effort) -> Option<Vec<Ray>> {
    let sides = rays.iter().map(|ray| dot(cut, &ray.vector)).collect::<Option<Vec<_>>>()?;
    let with_sides = || rays.iter().zip(&sides);
    let mut kept = Vec::new();
    for (outside, _) in with_sides().filter(|(_, side)| **side < 0) {
        effort.spend(rays.len() * rays.len() / 32).then_some(())?;
        for (inside, _) in with_sides().filter(|(_, side)| **side > 0) {
            let common = inside.touches & outside.touches;
            let is_edge = rays.iter().filter(|ray| ray.touches & common == common).nth(2).is_none();
            if is_edge {
                let vector = on_boundary(cut, &inside.vector, &outside.vector)?;
                kept.push(Ray { vector, touches: common | bit });
            }
        }
    }
    for (mut ray, side) in rays.into_iter().zip(sides).filter(|(_, side)| *side >= 0) {
        if side == 0 {
            ray.touches |= bit;
        }
        kept.push(ray);
    }
    Some(kept)
}

/// `other`, moved along a vector that is `inside` a cut until it is on the boundary.
fn on_boundary(cut: &Vector, inside: &Vector, other: &Vector) -> Option<Vector> {
    let depth = dot(cut, inside)?;
    let offset = dot(cut, other)?;
    let mut moved = Vec::with_capacity(other.len());
    for (own, along) in other.iter().zip(inside) {
        moved.push(own.checked_mul(depth)?.checked_sub(along.checked_mul(offset)?)?);
    }
    // The least word has no negation.
    (!moved.contains(&i64::MIN)).then(|| reduced(moved))
}

fn dot(left: &Vector, right: &Vector) -> Option<i64> {
    left.iter().zip(right).try_fold(0i64, |sum, (a, b)| sum.checked_add(a.checked_mul(*b)?))
}

fn unit(dimension: usize, place: usize) -> Vector {
    (0..dimension).map(|own| i64::from(own == place)).collect()
}

fn negated(vector: &Vector) -> Vector {
    vector.iter().map(|entry| entry.saturating_neg()).collect()
}

fn reduced(mut vector: Vector) -> Vector {
    let divisor = vector.iter().fold(0, |divisor: u64, entry| divisor.gcd(&entry.unsigned_abs()));
    if let Ok(divisor @ 2..) = i64::try_from(divisor) {
        for entry in &mut vector {
            *entry /= divisor;
        }
    }
    vector
}

/// A form with whole coefficients as an inequality.
fn whole(form: &Affine, columns: usize) -> Option<Vector> {
    let mut vector = vec![0; columns + 1];
    vector[0] = form.constant.to_i64()?;
    for (column, factor) in &form.terms {
        vector[column + 1] = factor.to_i64()?;
    }
    Some(vector)
}
