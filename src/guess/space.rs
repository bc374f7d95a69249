//! Where a function is sampled: its variables, what its rules suggest, and a pool of points.

use std::cell::OnceCell;

use smallvec::SmallVec;

use crate::algebra::{Condition, Number, Relation, Size, Variable, combinatorics};
use crate::budget::Deadline;
use crate::limits;

/// A value for every parameter.
pub(crate) type Point = SmallVec<[i64; 4]>;

/// The quantity being guessed. `None` where it has no value or could not be sampled.
pub(crate) type Series<'a> = dyn FnMut(&[i64]) -> Option<Number> + 'a;

/// What the rules suggest about the shape of their solution.
#[derive(Clone, Default)]
pub(crate) struct Hints {
    /// Places where a rule changes: a linear formula without a constant reaching a threshold.
    pub cuts: Vec<(Size, i64)>,
    /// Terms other than polynomials that the rules contain, such as a callee's `min(m, k)`.
    pub terms: Vec<Size>,
    /// Numbers by which a recursive call divides an argument.
    pub divisors: Vec<i64>,
    /// The rules have choices, so each sample takes long.
    pub has_choice: bool,
    /// Bounds may be exponential.
    pub exponential_bounds: bool,
}

impl Hints {
    /// Notes the cut, or the two, at which a linear comparison changes.
    pub fn add_comparison(&mut self, relation: Relation, size: &Size) {
        let Some((_, leading)) = size.varying_terms().first().filter(|_| size.is_linear()) else {
            return;
        };
        let Some(constant) =
            size.constant_term().to_i64().filter(|constant| constant.abs() < 1 << 40)
        else {
            return;
        };
        let (form, threshold) = match (leading.is_positive(), relation) {
            (true, _) => (size.without_constant(), -constant),
            (false, Relation::Zero | Relation::NonZero) => (-&size.without_constant(), constant),
            (false, _) => (-&size.without_constant(), constant + 1),
        };
        self.add_cut(&form, threshold);
        if matches!(relation, Relation::Zero | Relation::NonZero) {
            self.add_cut(&form, threshold + 1);
        }
    }

    pub fn add_cut(&mut self, form: &Size, threshold: i64) {
        let trivial = threshold <= 0 && form.is_non_negative();
        if !trivial
            && self.cuts.len() < 64
            && !self.cuts.iter().any(|(known, at)| known == form && *at == threshold)
        {
            self.cuts.push((form.clone(), threshold));
        }
    }
}

pub(crate) struct Space<'a> {
    pub arity: usize,
    /// The parameters that matter. The others stay zero.
    pub variables: Vec<Variable>,
    pub max_degree: usize,
    pub deadline: Deadline,
    find_hints: Box<dyn Fn() -> Hints + 'a>,
    hints: OnceCell<Hints>,
    points: OnceCell<Vec<Point>>,
}

impl<'a> Space<'a> {
    /// Hints are asked for only if no polynomial fits.
    pub fn new(
        arity: usize,
        variables: Vec<Variable>,
        max_degree: usize,
        deadline: Deadline,
        hints: impl Fn() -> Hints + 'a,
    ) -> Self {
        Self {
            arity,
            variables,
            max_degree,
            deadline,
            find_hints: Box::new(hints),
            hints: OnceCell::new(),
            points: OnceCell::new(),
        }
    }

    pub fn hints(&self) -> &Hints {
        self.hints.get_or_init(|| {
            let mut hints = (self.find_hints)();
            hints.cuts.retain(|(form, _)| {
                !form.mentions(&|variable| !self.variables.contains(&variable))
            });
            hints
                .terms
                .retain(|term| !term.mentions(&|variable| !self.variables.contains(&variable)));
            hints
        })
    }

    /// The point with these coordinates for the variables that matter.
    pub fn point(&self, coordinates: impl IntoIterator<Item = i64>) -> Point {
        let mut point = Point::from_elem(0, self.arity);
        for (variable, value) in self.variables.iter().zip(coordinates) {
            point[variable.index()] = value;
        }
        point
    }

    /// The points nearest the origin.
    pub fn corner(&self) -> Vec<Point> {
        let depth = if self.variables.len() <= 6 { 2 } else { 1 };
        let layers =
            (0..=depth).flat_map(|total| combinatorics::layer(self.variables.len(), total));
        let mut points: Vec<_> =
            layers.map(|steps| self.point(steps.into_iter().map(|step| step as i64))).collect();
        if self.variables.iter().any(|variable| !variable.sort.is_non_negative()) {
            points.push(
                self.point(
                    self.variables
                        .iter()
                        .map(|variable| if variable.sort.is_non_negative() { 1 } else { -1 }),
                ),
            );
        }
        points
    }

    /// Points to plot: a run along the first variable, for a few values of the others.
    pub fn showcase(&self) -> Vec<Point> {
        let levels = if self.variables.len() > 1 { [1, 3, 5].as_slice() } else { &[0] };
        let run = |&level: &i64| {
            (0..=10).map(move |first| {
                self.point([first, level].into_iter().chain(std::iter::repeat(2)))
            })
        };
        if self.variables.is_empty() {
            vec![self.point([])]
        } else {
            levels.iter().flat_map(run).collect()
        }
    }

    /// The edge of the grid around the origin.
    pub fn reach(&self) -> i64 {
        match (self.variables.len(), self.hints().has_choice) {
            (0 | 1, false) => 24,
            (0 | 1, true) => 18,
            (2, false) => 8,
            (2, true) => 7,
            _ => 5,
        }
    }

    /// A grid near the origin and around each threshold, smallest points first.
    pub fn points(&self) -> &[Point] {
        self.points.get_or_init(|| {
            let axes: Vec<_> = self.variables.iter().map(|&variable| self.axis(variable)).collect();
            let total = axes.iter().fold(1usize, |count, axis| count.saturating_mul(axis.len()));
            let mut points: Vec<Point> = if total <= limits::POOL {
                let digit = |rest: &mut usize, axis: &Vec<i64>| {
                    Some(axis[std::mem::replace(rest, *rest / axis.len()) % axis.len()])
                };
                (0..total).map(|number| self.point(axes.iter().scan(number, digit))).collect()
            } else {
                // Adds scattered points. A third have small coordinates, where guards most often
                // change the value.
                let cube = (0..1 << axes.len().min(6))
                    .map(|bits| self.point((0..6).map(|place| bits >> place & 1)));
                let mut random = fastrand::Rng::with_seed(1);
                let mut coordinate = |axis: &Vec<i64>| {
                    if random.u8(..3) == 0 {
                        random.i64(0..2)
                    } else {
                        axis[random.usize(..axis.len())]
                    }
                };
                (0..limits::POOL)
                    .map(|_| self.point(axes.iter().map(&mut coordinate)))
                    .chain(self.corner())
                    .chain(cube)
                    .collect()
            };
            points.sort_by_cached_key(|point| {
                (point.iter().map(|value| value.abs()).sum::<i64>(), point.clone())
            });
            points.dedup();
            points
        })
    }

    fn axis(&self, variable: Variable) -> Vec<i64> {
        let reach = self.reach();
        let mut values: Vec<i64> = (-3..=reach).collect();
        for (form, threshold) in
            self.hints().cuts.iter().filter(|(form, _)| form.mentions(&|other| other == variable))
        {
            let coefficient = form
                .solve_for(variable)
                .and_then(|(coefficient, _)| coefficient.to_i64())
                .unwrap_or(1);
            let centre = threshold / coefficient;
            if centre.abs() > 2 || centre < 0 {
                values.extend(centre - 4..=centre + reach.min(14));
            }
        }
        values.retain(|&value| value >= 0 || !variable.sort.is_non_negative());
        values.sort();
        values.dedup();
        values
    }

    /// The monomials in the variables up to a degree, lowest first.
    pub fn monomials(&self, degree: usize) -> Vec<Size> {
        let powers =
            (0..=degree).flat_map(|total| combinatorics::layer(self.variables.len(), total));
        let product = |powers: Vec<usize>| {
            self.variables.iter().zip(powers).fold(Size::from(1), |all, (&variable, power)| {
                &all * &Size::from(variable).pow(power as i64)
            })
        };
        powers.map(product).collect()
    }
}

/// A part of the space, with the pool's samples in it.
pub(super) struct Region {
    pub condition: Condition,
    pub data: Vec<(Point, Number)>,
}

impl Region {
    pub fn sampled(space: &Space, series: &mut Series, condition: Condition) -> Self {
        let inside = space.points().iter().filter(|point| condition.holds_at(point));
        Self {
            data: inside.filter_map(|point| Some((point.clone(), series(point)?))).collect(),
            condition,
        }
    }

    /// Places to start a line along `axis`, best first: those where no other coordinate is special.
    pub fn starts(&self, space: &Space, axis: Variable) -> Vec<Point> {
        let Some((first, _)) = self.data.first() else { return Vec::new() };
        let generic = |distance: i64| {
            let mut point = space.point((0..).map(|place| distance + 2 * (place % 2)));
            point[axis.index()] = first[axis.index()];
            point
        };
        // A wedge is wide enough only far from the origin.
        let near = generic(3);
        let far = generic(11);
        let plain = |point: &&Point| {
            space.variables.iter().all(|&other| other == axis || point[other.index()] >= 2)
        };
        let pooled = self.data.iter().map(|(point, _)| point).find(plain);
        let mut starts: Vec<_> =
            [Some(&near), pooled, Some(first), Some(&far)].into_iter().flatten().cloned().collect();
        starts.dedup();
        starts
    }

    /// The sample `offset` steps along an axis, if that is still inside.
    pub fn along(
        &self,
        series: &mut Series,
        start: &Point,
        axis: Variable,
        offset: usize,
    ) -> Option<(Point, Number)> {
        let mut point = start.clone();
        point[axis.index()] += offset as i64;
        let value = self.condition.holds_at(&point).then(|| series(&point))??;
        Some((point, value))
    }
}
