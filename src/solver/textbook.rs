//! Candidates read off the equations of a recurrence, by the methods of a textbook. They reach what
//! samples cannot: symbolic factors, irrational values and long periods. Like any candidate, they
//! count only once the checker has proved them.
//!
//! `f(1) = 1; f(n) = a*f(n - 1)` is a product of `n - 1` factors `a`, so the candidate is `a^(n - 1)`.

use crate::algebra::{
    Atom, Condition, Monomial, Number, Operator, Relation, Size, Variable, simplex,
};
use crate::check::{Equation, WeightedCall};
use crate::limits;

pub(super) fn candidates(parameters: &[Size], equations: &[Equation]) -> Vec<Size> {
    let (bases, steps): (Vec<_>, Vec<_>) = equations.iter().partition(|it| it.calls.is_empty());
    let Some(step) = merged(&steps) else { return Vec::new() };
    let mut found = counted_loop(parameters, &bases, &step);
    found.extend(Sequence::of(parameters, &bases, &step).and_then(|it| it.solution()));
    found
}

/// One equation for paths that differ only in their tolls.
fn merged(steps: &[&Equation]) -> Option<Equation> {
    let (&last, others) = steps.split_last()?;
    let mut whole = last.clone();
    for other in others.iter().rev() {
        if other.calls != whole.calls {
            return None;
        }
        let (shared, own) = other.facts.iter().cloned().partition(|it| whole.facts.contains(it));
        whole.toll = Size::choose(Condition::all(own), other.toll.clone(), whole.toll);
        whole.facts = shared;
    }
    Some(whole)
}

/// For `f(x) = f(x + d) + toll if guard(x) >= 0`: the turns until the guard fails, and the base case there.
fn counted_loop(parameters: &[Size], bases: &[&Equation], step: &Equation) -> Vec<Size> {
    let [WeightedCall { factor, arguments }] = step.calls.as_slice() else { return Vec::new() };
    let shifts: Vec<_> = arguments.iter().zip(parameters).map(|(new, old)| new - old).collect();
    let is_steady = |size: &Size| size.at(arguments) == *size;
    let mut found = Vec::new();
    if factor.as_i64() != Some(1) || !shifts.iter().chain([&step.toll]).all(is_steady) {
        return found;
    }
    for fact in &step.facts {
        let Condition::Compare(Relation::NonNegative, guard) = fact else { continue };
        let fall = &**guard - &guard.at(arguments);
        if fall.is_zero() {
            continue;
        }
        let turns = (&**guard + &fall).divide(&fall).floor().greater(&Size::ZERO);
        let end: Vec<_> =
            parameters.iter().zip(&shifts).map(|(at, by)| at + &(by * &turns)).collect();
        found.extend(bases.iter().map(|base| &(&step.toll * &turns) + &base.toll.at(&end)));
    }
    found
}

/// A recurrence in which only the first parameter changes.
struct Sequence<'a> {
    n: Variable,
    /// The base cases that come before the first recursive one, by argument.
    first: Vec<(i64, Size)>,
    step: &'a Equation,
}

impl<'a> Sequence<'a> {
    fn of(parameters: &[Size], bases: &[&Equation], step: &'a Equation) -> Option<Self> {
        if step.calls.iter().any(|call| call.arguments[1..] != parameters[1..]) {
            return None;
        }
        let mut first = Vec::new();
        for at in 0..limits::FIRST_VALUES {
            let mut cases = bases.iter().map(|base| base.at(&[at.into()]));
            match cases.find(|case| case.facts.iter().all(Condition::is_true)) {
                Some(case) => first.push((at, case.toll)),
                None if first.is_empty() => {}
                None => break,
            }
        }
        Some(Self { n: parameters[0].as_variable()?, first, step })
    }

    fn solution(&self) -> Option<Size> {
        let (n, mut factors) = (Size::from(self.n), [Size::ZERO, Size::ZERO]);
        for call in &self.step.calls {
            let argument = &call.arguments[0];
            match (&n - argument).as_i64() {
                Some(back @ 1..=2) => {
                    factors[back as usize - 1] = &factors[back as usize - 1] + &call.factor;
                }
                _ if *argument == n.sqrt().floor() => return self.by_square_roots(),
                _ => return None,
            }
        }
        match &factors {
            [factor, second] if second.is_zero() => {
                Some(self.with_first_values(self.first_order(factor)?))
            }
            [first, second] if first.mentions(&|_| true) || second.mentions(&|_| true) => {
                self.second_order(first, second)
            }
            _ => None,
        }
    }

    fn with_first_values(&self, mut formula: Size) -> Size {
        for (at, value) in self.first.iter().rev() {
            let there = [Size::from(*at)];
            let is_equal = Condition::equal(&formula.at(&there).in_lowest_terms(), value).is_true();
            if !is_equal || formula.defined().at(&there) == Condition::FALSE {
                let is_there = Condition::equal(&self.n.into(), &there[0]);
                formula = Size::choose(is_there, value.clone(), formula);
            }
        }
        formula
    }

    fn varies(&self, size: &Size) -> bool {
        size.mentions(&|variable| variable == self.n)
    }

    fn before(&self, size: &Size) -> Size {
        size.at(&[Size::from(self.n).plus(-1)])
    }

    /// `f(n) = factor*f(n - 1) + toll`
    fn first_order(&self, factor: &Size) -> Option<Size> {
        let (start, value) = self.first.last()?;
        if self.varies(factor) {
            return self
                .step
                .toll
                .is_zero()
                .then(|| Some(value * &self.product(factor, *start)?))?;
        }
        let power = factor.power(&Size::from(self.n).plus(-start));
        let mut particular = Size::ZERO;
        let mut resonances = Vec::new();
        for (kernel, polynomial) in self.by_kernel(&self.step.toll) {
            // The kernel is `b^n`, and `ratio` is `factor/b`.
            let Some(shrink) = self.before(&kernel).divide(&kernel).as_constant() else {
                let sum = self
                    .special_sum(&kernel, &polynomial)
                    .filter(|_| factor.as_i64() == Some(1))?;
                particular = &particular + &sum;
                continue;
            };
            let ratio = factor.scale(&shrink);
            if factor.mentions(&|_| true) {
                resonances.push(Size::from(&Number::ONE / &shrink));
            }
            particular = &particular + &(&kernel * &self.particular(&ratio, &polynomial)?);
        }
        let mut formula = &particular + &(&power * &(value - &particular.at(&[(*start).into()])));
        for resonance in resonances {
            formula = Size::choose(
                Condition::equal(factor, &resonance),
                self.first_order(&resonance)?,
                formula,
            );
        }
        Some(formula)
    }

    /// The terms as polynomials in `n`, each times a different function of `n`.
    fn by_kernel(&self, size: &Size) -> Vec<(Size, Size)> {
        let mut parts: Vec<(Size, Size)> = Vec::new();
        for (monomial, coefficient) in size.terms() {
            let is_kernel = |(atom, _): &(Atom, i32)| {
                atom.application().is_some() && self.varies(&atom.clone().into())
            };
            let (inside, outside) = monomial.0.iter().cloned().partition(is_kernel);
            let kernel = Size::term(Monomial(inside), Number::ONE);
            let rest = Size::term(Monomial(outside), coefficient.clone());
            match parts.iter_mut().find(|part| part.0 == kernel) {
                Some(part) => part.1 = &part.1 + &rest,
                None => parts.push((kernel, rest)),
            }
        }
        parts
    }

    /// A polynomial `p` with `p(n) = ratio*p(n - 1) + toll(n)`.
    fn particular(&self, ratio: &Size, toll: &Size) -> Option<Size> {
        if ratio.as_i64() == Some(1) {
            return self.sum(toll);
        }
        let unit = Size::content(ratio.plus(-1).terms()).pow(-1)?;
        let share = ratio.plus(-1).scale(&unit).inverse().scale(&unit);
        let (mut sum, mut weight, mut difference) = (Size::ZERO, -&share, toll.clone());
        for _ in 0..limits::FIRST_VALUES {
            if difference.is_zero() {
                return Some(sum);
            }
            sum = &sum + &(&weight * &difference);
            weight = &(&weight * ratio) * &share;
            difference = &difference - &self.before(&difference);
        }
        None
    }

    /// The sum of a polynomial from 1 to `n`.
    fn sum(&self, polynomial: &Size) -> Option<Size> {
        let n = Size::from(self.n);
        let (mut sum, mut difference) = (Size::ZERO, polynomial.clone());
        for degree in 1..limits::FIRST_VALUES as usize {
            if difference.is_zero() {
                return Some(sum);
            }
            sum = &sum + &(&difference.at(&[1.into()]) * &simplex::binomial(&n, degree));
            difference = &difference.at(&[n.plus(1)]) - &difference;
        }
        None
    }

    /// A sum up to `n` of reciprocals, of logarithms, or of a term that differs once in each period.
    fn special_sum(&self, kernel: &Size, weight: &Size) -> Option<Size> {
        let (n, application) = (Size::from(self.n), kernel.as_application()?);
        let arguments = &application.arguments;
        let is_shifted = !self.varies(&(&arguments[0] - &n));
        let sum = match &application.operator {
            _ if self.varies(weight) => return None,
            Operator::Inverse if is_shifted => Size::apply(Operator::Harmonic, arguments),
            Operator::Log if is_shifted => {
                let product = Size::apply(Operator::Factorial, &arguments[..1]);
                Size::apply(Operator::Log, &[product, arguments[1].clone()])
            }
            Operator::If(Condition::Compare(
                relation @ (Relation::Zero | Relation::NonZero),
                test,
            )) => {
                let floor = test
                    .atoms()
                    .filter_map(Atom::application)
                    .find(|it| it.operator == Operator::Floor)?;
                let period = Size::content(floor.arguments[0].terms()).denominator().to_i64()?;
                let hit = (0..period.min(1 << 16))
                    .find(|&at| test.value_at(&[at]).is_some_and(|it| it.is_zero()))?;
                let hits = n.plus(-hit).scale(&Number::ratio(1, period)).floor();
                let rare = usize::from(*relation == Relation::NonZero);
                &(&arguments[1 - rare] * &n) + &(&(&arguments[rare] - &arguments[1 - rare]) * &hits)
            }
            _ => return None,
        };
        Some(weight * &sum)
    }

    /// The product from `start + 1` to `n` of a linear factor, or of a power with a polynomial exponent.
    fn product(&self, factor: &Size, start: i64) -> Option<Size> {
        let count = Size::from(self.n).plus(-start);
        let [(kernel, polynomial)] = &self.by_kernel(factor)[..] else { return None };
        let mut product = match polynomial.coefficients_in(&Atom::Variable(self.n)).as_slice() {
            [constant] => constant.power(&count),
            [_, slope] => {
                let top = polynomial.divide(&slope.as_constant()?.into());
                let factorial =
                    |size: &Size| Size::apply(Operator::Factorial, std::slice::from_ref(size));
                let falling = match &top - &count {
                    below if below.as_i64() >= Some(0) => {
                        factorial(&top).divide(&factorial(&below))
                    }
                    _ => {
                        &factorial(&count) * &Size::apply(Operator::Binomial, &[top, count.clone()])
                    }
                };
                &slope.power(&count) * &falling
            }
            _ => return None,
        };
        for (atom, times) in &kernel.terms().first()?.0.0 {
            let power = atom.application().filter(|it| it.operator == Operator::Power)?;
            let sum = self.sum(&power.arguments[1].scale(&i64::from(*times).into()))?;
            product = &product * &power.arguments[0].power(&(&sum - &sum.at(&[start.into()])));
        }
        Some(product)
    }

    /// `f(n) = first*f(n - 1) + second*f(n - 2)`, where the characteristic roots are parts of `first`.
    fn second_order(&self, first: &Size, second: &Size) -> Option<Size> {
        let [.., (start, older), (_, newer)] = self.first.as_slice() else { return None };
        if !self.step.toll.is_zero() || self.varies(first) || self.varies(second) {
            return None;
        }
        let terms = first
            .terms()
            .iter()
            .map(|(monomial, value)| Size::term(monomial.clone(), value.clone()));
        let small = (-8..=8).map(Size::from);
        let mut roots = terms.chain(small).chain([first.scale(&Number::ratio(1, 2))]);
        let a = roots.find(|root| (&(root * &(first - root)) + second).is_zero())?;
        let (b, count) = (first - &a, Size::from(self.n).plus(-start));
        let apart = &(&(newer - &(&b * older)) * &a.power(&count))
            - &(&(newer - &(&a * older)) * &b.power(&count));
        let double = &(older * &a.power(&count))
            + &(&(&count * &(newer - &(&a * older))) * &a.power(&count.plus(-1)));
        let formula = Size::choose(Condition::equal(&a, &b), double, apart.divide(&(&a - &b)));
        Some(Size::choose(Condition::equal(&count, &Size::ZERO), older.clone(), formula))
    }

    /// `f(n) = f(sqrt(n)) + toll`: each call halves the number of binary digits.
    fn by_square_roots(&self) -> Option<Size> {
        let (last, value) = self.first.last()?;
        let logarithm = |size: Size| Size::apply(Operator::FloorLog, &[size, 2.into()]);
        let depth = |size: Size| logarithm(logarithm(size));
        let calls = (&depth(self.n.into()) - &depth((last + 1).into())).plus(1);
        let is_base = Condition::at_least(&(*last).into(), &self.n.into());
        Some(Size::choose(is_base, value.clone(), value + &(&self.step.toll * &calls)))
    }
}
