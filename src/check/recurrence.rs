//! The order of growth of a recurrence in one argument, from theorems whose premises are checked.
//!
//! For `T(n) = T(n/5) + T(7*n/10) + n`, the `p` with `(1/5)^p + (7/10)^p = 1` is below 1, so the
//! toll `n` outweighs the calls and `T` is Θ(n). That is the theorem of Akra and Bazzi, in Leighton's
//! form, which allows rounding and small offsets. Calls at `n - d` follow their characteristic root,
//! and a call at `sqrt(n)` is a dividing one in `log(n)`. A call at `n - sqrt(n)` spreads its toll over
//! the `sqrt(n)` arguments that it passes. A factor that grows with `n` is multiplied out to a factorial.
//!
//! Each path's order is an induction hypothesis that every path of a lower order keeps too, so the
//! highest bounds the function from above, and likewise the lowest from below.

use super::equations::{Equation, WeightedCall};
use super::roots::{self, Root};
use super::{Irrational, OrderBounds, Proved, splits};
use crate::algebra::{Asymptotics, Atom, Condition, Magnitude, Number, Order, Scale, Size, Sort};
use crate::budget::Deadline;
use crate::limits;

/// [`OrderBounds`] in one variable.
#[derive(Clone, PartialEq, Debug)]
pub(super) struct Enclosure {
    pub upper: Scale,
    pub lower: Option<Scale>,
    pub irrational: Option<Irrational>,
}

/// How the calls of one path shrink the argument, each with its positive factor.
#[derive(PartialEq, Debug)]
enum Recursion {
    /// `a*T(n - d)`
    Subtracting(Vec<(Number, i64)>),
    /// `a*T(b*n)`
    Dividing(Vec<(Number, Number)>),
    /// The same beside calls at a root of `n`, which add nothing to an order that is a positive power.
    DividingAndRooting(Vec<(Number, Number)>),
    /// `a*n^c*T(n^r)`
    Rooting { a: Number, c: Number, r: Number },
    /// `T(n - d)`, for a step `d` of this scale.
    Striding(Scale),
    /// `p(n)*T(n - 1)` and lesser calls, whose factors multiply to this scale.
    Multiplying(Scale),
}

/// What is known of a function's values, apart from its equations.
pub(crate) struct Signs<'a> {
    pub is_non_negative: &'a dyn Fn() -> bool,
    /// From some argument on.
    pub is_positive: &'a dyn Fn() -> bool,
}

/// The equations of a function that has finitely many values at each argument. Its first parameter
/// grows, and the others are fixed.
pub(crate) struct Recurrence {
    asymptotics: Asymptotics,
    parameters: Vec<Size>,
    /// Those that large arguments may take.
    equations: Vec<Equation>,
}

impl Recurrence {
    pub fn new(parameters: Vec<Size>, mut equations: Vec<Equation>) -> Option<Self> {
        // The theorems need all but finitely many arguments to be large.
        let n = parameters.first()?.as_variable().filter(|n| n.sort == Sort::Natural)?;
        let asymptotics = Asymptotics::new(n, parameters.len());
        equations.retain(|equation| {
            equation.facts.iter().all(|fact| asymptotics.settles(fact) != Some(false))
        });
        let mut calls = equations.iter().flat_map(|equation| &equation.calls);
        let are_fixed = calls.all(|call| call.arguments[1..] == parameters[1..]);
        (are_fixed && !equations.is_empty()).then_some(Self { asymptotics, parameters, equations })
    }

    /// Whether large arguments lie outside a domain.
    pub fn leaves(&self, domain: &Condition) -> bool {
        self.asymptotics.settles(domain) == Some(false)
    }

    /// Whether every call divides the argument, or takes a root of it.
    pub fn divides(&self) -> bool {
        let mut calls = self.equations.iter().flat_map(|equation| &equation.calls).peekable();
        calls.peek().is_some() && calls.all(|call| self.step(call).is_none())
    }

    /// Where some paths subtract and others divide, puts the rules in place of each subtracting call.
    /// `is_possible` may say yes when in doubt.
    pub fn unfold(&mut self, is_possible: &dyn Fn(&[Condition]) -> bool) {
        let rules = self.equations.clone();
        let is_fixed = |call: &WeightedCall| call.arguments[0].as_constant().is_some();
        let mut calls = rules.iter().flat_map(|rule| &rule.calls);
        // A rule's choice would have one name in both of its copies.
        if calls.all(|call| self.step(call).is_some() || is_fixed(call))
            || rules.iter().any(|rule| !rule.choices.is_empty())
        {
            return;
        }
        for _ in 0..limits::UNFOLDINGS {
            let mut unfolded = Vec::new();
            for equation in &self.equations {
                let Some(place) = equation.calls.iter().position(|call| self.step(call).is_some())
                else {
                    unfolded.push(equation.clone());
                    continue;
                };
                let all = rules.iter().map(|rule| with_rule_for_call(equation, place, rule));
                unfolded.extend(all.filter(|unfolding| is_possible(&unfolding.facts)));
            }
            if unfolded.len() <= limits::RULE_CASES {
                self.equations = unfolded;
            }
        }
    }

    pub fn growth(&self, signs: &Signs, deadline: Deadline) -> Option<Proved<OrderBounds>> {
        let n = self.parameters[0].as_variable()?;
        let Enclosure { upper, lower, irrational } = match self.equations.as_slice() {
            [split] if !split.choices.is_empty() => {
                let mut enclosure = splits::enclosure(split, n, &self.asymptotics, deadline)?;
                enclosure.lower = enclosure.lower.filter(|_| (signs.is_non_negative)());
                enclosure
            }
            _ => self.enclosure(signs)?,
        };
        let lower = lower.map(|scale| Order::in_variable(n, scale));
        Some(Proved(OrderBounds { upper: Order::in_variable(n, upper), lower, irrational }))
    }

    fn enclosure(&self, signs: &Signs) -> Option<Enclosure> {
        let mut orders = Vec::new();
        let mut kinds = Vec::new();
        let mut tolls = Vec::new();
        for equation in &self.equations {
            let mut toll = self.asymptotics.magnitude(&equation.toll)?;
            // A call at a fixed argument adds a constant, which is not negative if no value is.
            let mut calls = equation.calls.clone();
            calls.retain(|call| {
                call.arguments[0].as_constant().is_none()
                    || call.factor.as_constant() < Some(Number::ZERO)
            });
            if calls.len() < equation.calls.len() {
                toll.upper = toll.upper.max(Some(Scale::CONSTANT));
            }
            if calls.is_empty() {
                let upper = toll.upper.clone().unwrap_or(Scale::CONSTANT);
                orders.push(Enclosure { upper, lower: toll.lower.clone(), irrational: None });
            } else {
                let recursion =
                    self.recursion(&calls).or_else(|| self.varying_recursion(&calls))?;
                let mixes = matches!(
                    recursion,
                    Recursion::Subtracting(_)
                        | Recursion::Dividing(_)
                        | Recursion::DividingAndRooting(_)
                );
                if !mixes && self.equations.len() > 1 {
                    return None;
                }
                kinds.push(std::mem::discriminant(&recursion));
                orders.push(recursion.order(&toll)?);
            }
            tolls.push(toll);
        }
        kinds.dedup();
        if kinds.len() > 1 {
            return None;
        }
        let mut order = orders.first()?.clone();
        for other in &orders {
            if *other != order || other.irrational.is_some() && orders.len() > 1 {
                let upper = order.upper.max(other.upper.clone());
                order = Enclosure {
                    upper,
                    lower: order.lower.min(other.lower.clone()),
                    irrational: None,
                };
            }
        }
        let has_lower = order.lower.is_some()
            && tolls.iter().all(|toll| toll.is_non_negative)
            && (signs.is_non_negative)()
            && (tolls.iter().all(|toll| toll.lower.is_some()) || (signs.is_positive)());
        if !has_lower {
            order.lower = None;
        }
        Some(order)
    }

    /// `d` for a call at `n - d`.
    fn step(&self, call: &WeightedCall) -> Option<i64> {
        (&self.parameters[0] - &call.arguments[0]).as_i64()
    }

    fn recursion(&self, calls: &[WeightedCall]) -> Option<Recursion> {
        let is_fraction = |value: &Number| value.is_positive() && *value < Number::ONE;
        let mut steps = Vec::new();
        let mut ratios = Vec::new();
        let mut has_roots = false;
        for call in calls {
            let (a, c) = self.asymptotics.leading_term(&call.factor)?;
            let (b, r) = self.asymptotics.leading_term(&call.arguments[0])?;
            match self.step(call) {
                _ if !a.is_positive() => return None,
                Some(d @ 1..=limits::LONGEST_STEP) => steps.push((call.factor.as_constant()?, d)),
                None if c.is_zero() && r.is_one() && is_fraction(&b) => ratios.push((a, b)),
                None if calls.len() == 1 && b.is_one() && is_fraction(&r) => {
                    return Some(Recursion::Rooting { a, c, r });
                }
                None if c.is_zero() && b.is_positive() && is_fraction(&r) => has_roots = true,
                _ => return None,
            }
        }
        match (steps.is_empty(), ratios.is_empty(), has_roots) {
            (false, true, false) => Some(Recursion::Subtracting(steps)),
            (true, false, false) => Some(Recursion::Dividing(ratios)),
            (true, false, true) => Some(Recursion::DividingAndRooting(ratios)),
            _ => None,
        }
    }

    /// For calls whose step or factor grows with the argument.
    fn varying_recursion(&self, calls: &[WeightedCall]) -> Option<Recursion> {
        if let [call] = calls
            && self.step(call).is_none()
        {
            let step = self.asymptotics.magnitude(&(&self.parameters[0] - &call.arguments[0]))?;
            let step =
                step.scale().filter(|&own| Scale::CONSTANT < *own && *own < Scale::LINEAR)?;
            return (call.factor.as_i64() == Some(1)).then(|| Recursion::Striding(step.clone()));
        }
        // The product of `a*n^c*(1 + e/n + ...)` is about `a^n*factorial(n)^c*n^e`.
        let (nearest, others): (Vec<_>, Vec<_>) =
            calls.iter().partition(|call| self.step(call) == Some(1));
        let [a, c, mut e] =
            self.expansion(&nearest.iter().map(|call| call.factor.clone()).sum())?;
        for call in others {
            // Beside `d` of the nearest call's factors, this call's must be at most a multiple of `1/n`.
            let d = self.step(call).filter(|d| (2..=limits::LONGEST_STEP).contains(d))?;
            let [own, degree, _] = self.expansion(&call.factor)?;
            match (&degree - &(&c * &d.into())).to_i64()? {
                -1 => e = &e + &(&own / &a.pow(d)?),
                ..-1 => {}
                _ => return None,
            }
        }
        let scale = Scale { factorials: c, power: e, ..Scale::exponential(a) };
        Some(Recursion::Multiplying(scale))
    }

    /// `[a, c, e]` if a rational function of the argument is `a*n^c*(1 + e/n + ...)` with positive `a`.
    fn expansion(&self, factor: &Size) -> Option<[Number; 3]> {
        let of_polynomial = |polynomial: Size| {
            let coefficients =
                polynomial.coefficients_in(&Atom::Variable(self.parameters[0].as_variable()?));
            let mut numbers: Vec<_> =
                coefficients.iter().map(Size::as_constant).collect::<Option<_>>()?;
            let leading = numbers.pop().filter(|leading| !leading.is_zero())?;
            let second = numbers.last().map_or(Number::ZERO, |second| second / &leading);
            Some([leading, (numbers.len() as i64).into(), second])
        };
        let (above, below) = factor.as_fraction();
        let [above, below] = [of_polynomial(above)?, of_polynomial(below)?];
        let leading = Some(&above[0] / &below[0]).filter(Number::is_positive)?;
        Some([leading, &above[1] - &below[1], &above[2] - &below[2]])
    }
}

/// The scale of a constant plus the sum of a toll from 1 to `n`.
pub(super) fn summed(toll: &Scale) -> Option<Scale> {
    Recursion::Subtracting(Vec::new()).solution(&Number::ONE, true, Some(toll))
}

/// The scale of a toll and one or two calls at `n/2`.
pub(super) fn by_halving(calls: usize, toll: &Scale) -> Option<Scale> {
    Recursion::Dividing(Vec::new()).solution(&i64::from(calls == 2).into(), true, Some(toll))
}

fn with_rule_for_call(equation: &Equation, place: usize, rule: &Equation) -> Equation {
    let mut whole = equation.clone();
    let call = whole.calls.remove(place);
    let inner = rule.at(&call.arguments);
    whole.facts.extend(inner.facts);
    whole.toll = &whole.toll + &(&call.factor * &inner.toll);
    for WeightedCall { factor, arguments } in inner.calls {
        whole.calls.push(WeightedCall { factor: &factor * &call.factor, arguments });
    }
    whole
}

impl Recursion {
    /// Its lower end holds if the function is positive and the toll is not negative.
    fn order(&self, toll: &Magnitude) -> Option<Enclosure> {
        let root = match self {
            Self::Striding(_) | Self::Multiplying(_) => {
                let upper = self.by_summing(toll.upper.as_ref())?;
                return Some(Enclosure {
                    upper,
                    lower: self.by_summing(toll.lower.as_ref()),
                    irrational: None,
                });
            }
            Self::Subtracting(steps) => roots::base(steps)?,
            Self::Dividing(ratios) | Self::DividingAndRooting(ratios) => roots::exponent(ratios)?,
            Self::Rooting { a, r, .. } => roots::exponent(&[(a.clone(), r.clone())])?,
        };
        let irrational = match self {
            Self::Subtracting(_) => Some(Irrational::Base(root.clone())),
            Self::Dividing(ratios) | Self::DividingAndRooting(ratios) => {
                Some(name_exponent(ratios, &root))
            }
            _ => None,
        };
        let Root { low, high } = &root;
        let upper = self.solution(high, low == high, toll.upper.as_ref())?;
        let lower = self.solution(low, low == high, toll.lower.as_ref())?;
        if matches!(self, Self::DividingAndRooting(_)) && !Scale::CONSTANT.is_far_below(&upper) {
            return None;
        }
        let is_enclosed =
            low != high && toll.upper.as_ref().is_none_or(|scale| *scale <= self.of_calls(low));
        Some(Enclosure {
            upper,
            lower: Some(lower),
            irrational: irrational.filter(|_| is_enclosed),
        })
    }

    /// Each toll is divided by the step that it is spread over, or by the product that it is spared.
    fn by_summing(&self, toll: Option<&Scale>) -> Option<Scale> {
        let calls = self.of_calls(&Number::ONE);
        let Some(toll) = toll else { return Some(calls) };
        let divisor = match self {
            Self::Striding(step) => Some(step).filter(|_| toll.is_polynomial())?,
            _ => &calls,
        };
        Some(calls.times(&summed(&toll.times(&divisor.raised(&(-1).into())?))?))
    }

    /// The order without a toll, for this characteristic root.
    fn of_calls(&self, root: &Number) -> Scale {
        match self {
            Self::Subtracting(_) => Scale::exponential(root.clone()),
            Self::Dividing(_) | Self::DividingAndRooting(_) => Scale::polynomial(root.clone()),
            Self::Striding(_) => Scale::CONSTANT,
            Self::Multiplying(product) => product.clone(),
            Self::Rooting { c, r, .. } => {
                Scale { power: c / &(&Number::ONE - r), logs: root.clone(), ..Scale::CONSTANT }
            }
        }
    }

    /// The larger of the calls' order and the toll. Where they are alike, each level of the recursion
    /// adds about as much, and the levels are summed.
    fn solution(&self, root: &Number, is_exact: bool, toll: Option<&Scale>) -> Option<Scale> {
        let calls = self.of_calls(root);
        let Some(toll) = toll else { return Some(calls) };
        let exponents = |scale: &Scale| {
            [scale.base.clone(), scale.power.clone(), scale.logs.clone(), scale.log_logs.clone()]
        };
        let mut own = exponents(toll);
        let others = exponents(&calls);
        // The depth of the recursion is `n`, `log(n)` or `log(log(n))`.
        let depth = match self {
            Self::Subtracting(_) | Self::Striding(_) | Self::Multiplying(_) => 1,
            Self::Dividing(_) | Self::DividingAndRooting(_) => 2,
            Self::Rooting { .. } => 3,
        };
        if !is_exact || !toll.factorials.is_zero() || own[..depth] != others[..depth] {
            return Some(calls.max(toll.clone()));
        }
        // The sum of `1/x` is a logarithm, and that of anything with a lower power converges.
        let place = (depth..own.len()).find(|&place| own[place] != (-1).into())?;
        if own[place] < (-1).into() {
            return Some(calls);
        }
        for exponent in &mut own[depth..=place] {
            *exponent = &*exponent + &Number::ONE;
        }
        let [base, power, logs, log_logs] = own;
        Some(Scale { base, power, logs, log_logs, ..Scale::CONSTANT })
    }
}

fn name_exponent(ratios: &[(Number, Number)], root: &Root) -> Irrational {
    let ratio = &ratios[0].1;
    if ratios.iter().any(|other| other.1 != *ratio) {
        return Irrational::Exponent(root.clone());
    }
    let total = ratios.iter().fold(Number::ZERO, |sum, other| &sum + &other.0);
    Irrational::Logarithm(total, &Number::ONE / ratio)
}
