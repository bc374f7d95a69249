//! From a formula to its order of growth.
//!
//! Each part of a formula gets two orders: one for how far above zero it can be, and one for how
//! far below. `max(k, 0)*(n - m)` is O(k*n) above and O(k*m) below. A part for which there is no
//! rule stays in the order as it is written, so every formula has an order.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::asymptotics::constant_exponent;
use super::order::{Quantity, Term};
use super::{
    Application, Asymptotics, Atom, Condition, Monomial, Number, Operator, Order, Relation, Scale,
    Size, Sort, Variable,
};

impl Order {
    /// The order of a formula's absolute value.
    pub fn of(size: &Size) -> Self {
        Self::between(size, size, &Condition::TRUE)
    }

    /// The order of any value from zero up to a formula.
    pub fn up_to(upper: &Size) -> Self {
        Self::between(&Size::ZERO, upper, &Condition::TRUE)
    }

    /// The order of any value between two formulas, wherever a condition holds.
    pub fn between(lower: &Size, upper: &Size, known: &Condition) -> Self {
        let mut reader = Reader::default();
        let above = reader.of(&with_signs(upper, known)).above;
        let below = reader.of(&with_signs(lower, known)).below;
        above.plus(below).with_one_name_for_each_variable()
    }
}

/// The orders of a value's positive part and of its negative part.
#[derive(Clone, Default)]
struct Extent {
    above: Order,
    below: Order,
}

impl Extent {
    fn positive(above: Order) -> Self {
        Self { above, below: Order::default() }
    }

    fn either_sign(order: Order) -> Self {
        Self { above: order.clone(), below: order }
    }

    fn negated(self) -> Self {
        Self { above: self.below, below: self.above }
    }

    fn absolute(self) -> Order {
        self.above.plus(self.below)
    }

    fn plus(self, other: Self) -> Self {
        Self { above: self.above.plus(other.above), below: self.below.plus(other.below) }
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            above: self.above.times(&other.above).plus(self.below.times(&other.below)),
            below: self.above.times(&other.below).plus(self.below.times(&other.above)),
        }
    }

    /// Of a power with a positive exponent. A power of a sum is of the order of the sum of the powers.
    fn raised(&self, exponent: &Number) -> Option<Self> {
        let powers =
            Self { above: raised(&self.above, exponent)?, below: raised(&self.below, exponent)? };
        let is_odd = exponent.to_i64().is_some_and(|whole| whole % 2 == 1);
        Some(if is_odd { powers } else { Self::positive(powers.absolute()) })
    }
}

/// Each atom is read once, since nested maxima repeat theirs exponentially often.
#[derive(Default)]
struct Reader {
    known: FxHashMap<Atom, Extent>,
}

impl Reader {
    fn of(&mut self, size: &Size) -> Extent {
        let mut sum = Extent::default();
        for (monomial, coefficient) in size.terms() {
            let term = self.of_product(monomial).unwrap_or_else(|| {
                let whole = Size::term(monomial.clone(), Number::ONE);
                as_written(&whole)
            });
            sum = sum.plus(if coefficient.is_negative() { term.negated() } else { term });
        }
        sum
    }

    fn of_product(&mut self, monomial: &Monomial) -> Option<Extent> {
        let mut product = Extent::positive(Order::constant());
        // `(2/3)^n` is stored as `2^n` over `3^n`, so bases under one exponent are multiplied first.
        let mut bases: Vec<(&Size, Number)> = Vec::new();
        for (atom, count) in &monomial.0 {
            let power = atom.application().filter(|own| own.operator == Operator::Power);
            let Some((power, base)) = power.and_then(|own| Some((own, base_above(own, *count)?)))
            else {
                let count = Some(i64::from(*count)).filter(|count| *count > 0)?;
                product = product.times(&self.of_atom(atom).raised(&count.into())?);
                continue;
            };
            if !power.sort.is_non_negative() {
                product = Extent::either_sign(product.absolute());
            }
            match bases.iter_mut().find(|(exponent, _)| **exponent == power.arguments[1]) {
                Some((_, others)) => *others = &*others * &base,
                None => bases.push((&power.arguments[1], base)),
            }
        }
        for (exponent, base) in bases {
            product = product.times(&Extent::positive(self.exponential(&base, exponent)));
        }
        Some(product)
    }

    fn of_atom(&mut self, atom: &Atom) -> Extent {
        let mut extent = match atom {
            Atom::Variable(variable) => Extent {
                above: Order::in_variable(*variable, Scale::LINEAR),
                below: Order::single(Quantity::of((*variable).into()), Scale::LINEAR),
            },
            Atom::Application(application) => {
                if let Some(known) = self.known.get(atom) {
                    return known.clone();
                }
                let whole = Size::from(atom.clone());
                if whole.mentions(&|_| true) {
                    self.of_application(application).unwrap_or_else(|| as_written(&whole))
                } else {
                    Extent::either_sign(Order::constant())
                }
            }
        };
        if atom.sort().is_non_negative() {
            extent.below = Order::default();
        }
        if atom.application().is_some() {
            self.known.insert(atom.clone(), extent.clone());
        }
        extent
    }

    fn of_application(&mut self, application: &Application) -> Option<Extent> {
        let arguments = application.arguments.as_slice();
        if let Some(exponent) = constant_exponent(application) {
            if exponent.is_positive() {
                return self.of(&arguments[0]).raised(&exponent);
            }
            return Some(Extent::either_sign(raised(&of_inverse(&arguments[0])?, &-&exponent)?));
        }
        match (&application.operator, arguments) {
            (Operator::Min, [a, b]) => Some(least(self.of(a), self.of(b))),
            (Operator::Max, [a, b]) => {
                Some(least(self.of(a).negated(), self.of(b).negated()).negated())
            }
            (Operator::If(test), [yes, no]) => {
                Some(self.of(&with_signs(yes, test)).plus(self.of(&with_signs(no, &test.not()))))
            }
            (Operator::Product, [a, b]) => Some(self.of(a).times(&self.of(b))),
            (Operator::Floor, [exact]) => {
                Some(self.of(exact).plus(Extent::positive(Order::constant()).negated()))
            }
            (Operator::Harmonic, [count]) => {
                Some(Extent::positive(logarithm(&self.of(count).above)?))
            }
            (Operator::Log | Operator::FloorLog | Operator::CeilLog, [value, base]) => {
                // A base that can come close to 1 makes a logarithm as large as one likes.
                (base.as_constant().is_some() || base.sort().is_integer()).then_some(())?;
                let above = logarithm(&self.of(value).above)?;
                if value.sort().is_integer() {
                    return Some(Extent::positive(above));
                }
                Some(Extent { above, below: logarithm(&of_inverse(value)?)? })
            }
            (Operator::Factorial, [count]) => {
                let variable = count.without_constant().as_variable()?;
                let scale = Scale::factorial(count.constant_term().to_i64()?);
                Some(Extent::positive(Order::in_variable(variable, scale)))
            }
            _ => None,
        }
    }

    /// The order of `base^exponent`, for a positive base.
    fn exponential(&mut self, base: &Number, exponent: &Size) -> Order {
        let mut product = Order::constant();
        for (monomial, coefficient) in exponent.varying_terms() {
            let unit = Size::term(monomial.clone(), Number::ONE);
            // With `base^(c*x)` as `(base^c)^x` where that is rational, and else as `(base^p)^(x/q)`.
            let whole = coefficient.numerator().to_i64().and_then(|count| base.pow(count));
            let Some(whole) = whole else {
                let power =
                    Size::opaque(Operator::Power, vec![base.clone().into(), exponent.clone()]);
                return as_written(&power).above;
            };
            let factor = match exact_root(&whole, &coefficient.denominator()) {
                Some(root) => self.exponential_in(&root, &unit),
                None => {
                    let part = unit.scale(&(&Number::ONE / &coefficient.denominator()));
                    exponential_as_written(&whole, part)
                }
            };
            product = product.times(&factor);
        }
        product
    }

    /// The same, for an exponent that is one monomial.
    fn exponential_in(&mut self, base: &Number, exponent: &Size) -> Order {
        let grows = *base > Number::ONE;
        if base.is_one() || !exponent.mentions(&|_| true) {
            return Order::constant();
        } else if let Some(variable) = exponent.as_variable().filter(|_| grows) {
            return Order::in_variable(variable, Scale::exponential(base.clone()));
        }
        let known = exponent.as_application().and_then(|application| {
            match (&application.operator, application.arguments.as_slice()) {
                (Operator::Floor, [exact]) => Some(self.exponential(base, exact)),
                (Operator::Min, [a, b]) if grows => {
                    Some(smaller(self.exponential(base, a), self.exponential(base, b)))
                }
                (Operator::Min | Operator::Max | Operator::If(_), [a, b]) => {
                    Some(self.exponential(base, a).plus(self.exponential(base, b)))
                }
                (Operator::Log | Operator::FloorLog | Operator::CeilLog, [value, unit]) => {
                    let unit = unit.as_constant()?;
                    if grows {
                        raised(&self.of(value).above, &logarithm_above(base, &unit)?)
                    } else {
                        value.sort().is_integer().then(Order::constant)
                    }
                }
                _ => None,
            }
        });
        known.unwrap_or_else(|| exponential_as_written(base, exponent.clone()))
    }
}

fn as_written(size: &Size) -> Extent {
    let order = Order::single(Quantity::of(size.clone()), Scale::LINEAR);
    if size.is_non_negative() { Extent::positive(order) } else { Extent::either_sign(order) }
}

fn exponential_as_written(base: &Number, exponent: Size) -> Order {
    let is_turned = *base < Number::ONE && !exponent.is_non_negative();
    let base = if is_turned { &Number::ONE / base } else { base.clone() };
    Order::single(Quantity::of(exponent), Scale::exponential(base))
}

/// The formula with each integer that the condition keeps from being negative as a natural number.
fn with_signs(size: &Size, known: &Condition) -> Size {
    let natural = |fact: &Condition| {
        let Condition::Compare(Relation::NonNegative | Relation::Zero, excess) = fact else {
            return None;
        };
        let variable = excess.without_constant().as_variable()?;
        (variable.sort == Sort::Integer && !excess.constant_term().is_positive())
            .then_some(variable)
    };
    let naturals: Vec<_> = known.conjuncts().iter().filter_map(natural).collect();
    if naturals.is_empty() {
        return size.clone();
    }
    size.substitute(&|variable| {
        naturals.contains(&variable).then(|| Variable::new(variable.index(), Sort::Natural).into())
    })
}

/// Of the minimum of two values.
fn least(a: Extent, b: Extent) -> Extent {
    Extent { above: smaller(a.above, b.above), below: a.below.plus(b.below) }
}

/// An order of something that has both of these.
fn smaller(a: Order, b: Order) -> Order {
    if a.is_within(&b) {
        return a;
    } else if b.is_within(&a) {
        return b;
    }
    match as_polynomial(&a).zip(as_polynomial(&b)) {
        Some((a, b)) => of_minimum(&a, &b),
        None if b.scale() < a.scale() => b,
        None => a,
    }
}

fn of_minimum(a: &Size, b: &Size) -> Order {
    let minimum = a.lesser(b);
    if minimum.as_application().is_some() {
        as_written(&minimum).above
    } else {
        Order::of(&minimum)
    }
}

fn as_polynomial(order: &Order) -> Option<Size> {
    let product = |term: &Term| {
        term.iter().try_fold(Size::from(1), |product, (quantity, scale)| {
            let power = scale.power.to_i64().filter(|power| *power > 0)?;
            let is_plain = *scale == Scale::polynomial(scale.power.clone())
                && quantity.is_large()
                && quantity.size.is_non_negative();
            is_plain.then(|| &product * &quantity.size.pow(power))
        })
    };
    order.terms.iter().map(product).sum()
}

fn raised(order: &Order, exponent: &Number) -> Option<Order> {
    if exponent.is_one() {
        return Some(order.clone());
    }
    let mut power = Order::default();
    for term in &order.terms {
        let factors = term.iter().map(|(own, scale)| Some((own.clone(), scale.raised(exponent)?)));
        power.add(factors.collect::<Option<_>>()?);
    }
    Some(power)
}

/// The order of the logarithm of something of this order, as far as that logarithm is positive.
fn logarithm(order: &Order) -> Option<Order> {
    let mut sum = Order::constant();
    for (quantity, scale) in order.terms.iter().flatten() {
        quantity.is_large().then_some(())?;
        if *scale > Scale::CONSTANT {
            sum = sum.plus(Order::single(quantity.clone(), scale.logarithm()?));
        }
    }
    Some(sum)
}

/// The order of `1/size`, wherever that has a value.
fn of_inverse(size: &Size) -> Option<Order> {
    // In one natural variable, all but finitely many values follow the formula's leading term.
    if let [variable] = size.variables()[..]
        && variable.sort == Sort::Natural
    {
        let asymptotics = Asymptotics::new(variable, 0);
        let least = [size.clone(), -size].iter().find_map(|own| asymptotics.magnitude(own)?.lower);
        if let Some(scale) = least.and_then(|scale| scale.raised(&(-1).into())) {
            return Some(Order::in_variable(variable, scale));
        }
    }
    // The values of a polynomial in integers keep a fixed distance from zero.
    let is_spaced = size.is_polynomial() && size.atoms().all(|atom| atom.sort().is_integer());
    is_spaced.then(Order::constant)
}

/// The absolute value of a power's base, to the power `count`. A quadratic surd is rounded up to
/// hundredths, which raises the power only if its exponent is not negative.
fn base_above(application: &Application, count: i32) -> Option<Number> {
    let [base, exponent] = application.arguments.as_slice() else { return None };
    if let Some(rational) = base.as_constant() {
        return rational.abs().pow(count.into()).filter(Number::is_positive);
    }
    let power = (base.is_surd() && exponent.is_non_negative()).then(|| base.pow(count.into()))?;
    if let Some(rational) = power.as_constant() {
        return Some(rational.abs());
    }
    let [(root, factor)] = power.varying_terms() else { return None };
    let square = root.0.first()?.0.application()?.constant_square()?;
    let unit = Number::from(1_000_000);
    let below = Number::from((&(&square * &unit) * &unit).floor().to_big().numer().sqrt());
    let ends = [below.clone(), &below + &Number::ONE];
    let [low, high] = ends.map(|end| (&power.constant_term() + &(factor * &(&end / &unit))).abs());
    Some(&(&low.max(high) * &100.into()).ceil() / &100.into())
}

fn exact_root(value: &Number, degree: &Number) -> Option<Number> {
    let degree = u32::try_from(degree.to_i64()?).ok()?;
    if degree == 1 {
        return Some(value.clone());
    }
    let root = |whole: &BigInt| Number::from(whole.nth_root(degree));
    let big = value.to_big();
    let near = &root(big.numer()) / &root(big.denom());
    (near.pow(degree.into())? == *value).then_some(near)
}

/// The least number of hundredths that is at least the logarithm. Floats only say where to look.
fn logarithm_above(value: &Number, base: &Number) -> Option<Number> {
    let goal = value.pow(100)?;
    let near = (100.0 * value.to_f64().ln() / base.to_f64().ln()) as i64;
    let reaches = |hundredths: &i64| base.pow(*hundredths).is_some_and(|power| power >= goal);
    Some(Number::ratio((near..near.saturating_add(3)).find(reaches)?, 100))
}
