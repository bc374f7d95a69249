//! The order of growth of a recurrence in one argument, from theorems whose premises are checked.
//!
//! For `T(n) = T(n/5) + T(7*n/10) + n`, the `p` with `(1/5)^p + (7/10)^p = 1` is below 1, so the
//! toll `n` outweighs the calls and `T` is Θ(n). That is the theorem of Akra and Bazzi, in Leighton's
//! form, which allows rounding and small offsets. Calls at `n - d` follow their characteristic root,
//! and a call at `sqrt(n)` is a dividing one in `log(n)`.
//!
//! Each path's order is an induction hypothesis that every path of a lower order keeps too, so the
//! highest bounds the function from above, and likewise the lowest from below.

use super::equations::{Equation, WeightedCall};
use super::roots::{self, Root};
use super::{Growth, Irrational, Proved};
use crate::algebra::{Asymptotics, Condition, Magnitude, Number, Order, Scale, Size, Sort};
use crate::limits;

/// A [`Growth`] in one variable.
#[derive(Clone, PartialEq, Debug)]
struct Enclosure {
    upper: Scale,
    lower: Option<Scale>,
    irrational: Option<Irrational>,
}

/// How the calls of one path shrink the argument, each with its positive factor.
#[derive(PartialEq, Debug)]
enum Descent {
    /// `a*T(n - d)`
    Subtracting(Vec<(Number, i64)>),
    /// `a*T(b*n)`
    Dividing(Vec<(Number, Number)>),
    /// The same beside calls at a root of `n`, which add nothing to an order that is a positive power.
    DividingAndRooting(Vec<(Number, Number)>),
    /// `a*n^c*T(n^r)`
    Rooting { a: Number, c: Number, r: Number },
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
        equations.retain(|it| it.facts.iter().all(|fact| asymptotics.settles(fact) != Some(false)));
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
        if rules.iter().flat_map(|it| &it.calls).all(|call| self.step(call).is_some()) {
            return;
        }
        for _ in 0..limits::UNFOLDINGS {
            let mut unfolded = Vec::new();
            for equation in &self.equations {
                let Some(place) = equation.calls.iter().position(|it| self.step(it).is_some())
                else {
                    unfolded.push(equation.clone());
                    continue;
                };
                let all = rules.iter().map(|rule| with_rule_for_call(equation, place, rule));
                unfolded.extend(all.filter(|it| is_possible(&it.facts)));
            }
            if unfolded.len() <= limits::RULE_CASES {
                self.equations = unfolded;
            }
        }
    }

    pub fn growth(&self, signs: &Signs) -> Option<Proved<Growth>> {
        let n = self.parameters[0].as_variable()?;
        let Enclosure { upper, lower, irrational } = self.enclosure(signs)?;
        let lower = lower.map(|scale| Order::in_variable(n, scale));
        Some(Proved(Growth { upper: Order::in_variable(n, upper), lower, irrational }))
    }

    fn enclosure(&self, signs: &Signs) -> Option<Enclosure> {
        let (mut orders, mut kinds, mut tolls) = (Vec::new(), Vec::new(), Vec::new());
        for equation in &self.equations {
            let toll = self.asymptotics.magnitude(&equation.toll)?;
            if equation.calls.is_empty() {
                let upper = toll.upper.clone().unwrap_or(Scale::CONSTANT);
                orders.push(Enclosure { upper, lower: toll.lower.clone(), irrational: None });
            } else {
                let descent = self.descent(&equation.calls)?;
                if matches!(descent, Descent::Rooting { .. }) && self.equations.len() > 1 {
                    return None;
                }
                kinds.push(std::mem::discriminant(&descent));
                orders.push(descent.order(&toll)?);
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

    fn descent(&self, calls: &[WeightedCall]) -> Option<Descent> {
        let is_fraction = |value: &Number| value.is_positive() && *value < Number::ONE;
        let (mut steps, mut ratios, mut has_roots) = (Vec::new(), Vec::new(), false);
        for call in calls {
            let (a, c) = self.asymptotics.leading_term(&call.factor)?;
            let (b, r) = self.asymptotics.leading_term(&call.arguments[0])?;
            match self.step(call) {
                _ if !a.is_positive() => return None,
                Some(d @ 1..=limits::LONGEST_STEP) => steps.push((call.factor.as_constant()?, d)),
                None if c.is_zero() && r.is_one() && is_fraction(&b) => ratios.push((a, b)),
                None if calls.len() == 1 && b.is_one() && is_fraction(&r) => {
                    return Some(Descent::Rooting { a, c, r });
                }
                None if c.is_zero() && b.is_positive() && is_fraction(&r) => has_roots = true,
                _ => return None,
            }
        }
        match (steps.is_empty(), ratios.is_empty(), has_roots) {
            (false, true, false) => Some(Descent::Subtracting(steps)),
            (true, false, false) => Some(Descent::Dividing(ratios)),
            (true, false, true) => Some(Descent::DividingAndRooting(ratios)),
            _ => None,
        }
    }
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

impl Descent {
    /// Its lower end holds if the function is positive and the toll is not negative.
    fn order(&self, toll: &Magnitude) -> Option<Enclosure> {
        let root = match self {
            Self::Subtracting(steps) => roots::base(steps)?,
            Self::Dividing(ratios) | Self::DividingAndRooting(ratios) => roots::exponent(ratios)?,
            Self::Rooting { a, r, .. } => roots::exponent(&[(a.clone(), r.clone())])?,
        };
        let irrational = match self {
            Self::Subtracting(_) => Some(Irrational::Base(root.clone())),
            Self::Dividing(ratios) | Self::DividingAndRooting(ratios) => {
                Some(name_exponent(ratios, &root))
            }
            Self::Rooting { .. } => None,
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

    /// The order without a toll, for this characteristic root.
    fn of_calls(&self, root: &Number) -> Scale {
        match self {
            Self::Subtracting(_) => Scale::exponential(root.clone()),
            Self::Dividing(_) | Self::DividingAndRooting(_) => Scale::polynomial(root.clone()),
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
        let exponents =
            |it: &Scale| [it.base.clone(), it.power.clone(), it.logs.clone(), it.log_logs.clone()];
        let (mut own, others) = (exponents(toll), exponents(&calls));
        // The depth of the recursion is `n`, `log(n)` or `log(log(n))`.
        let depth = match self {
            Self::Subtracting(_) => 1,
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
