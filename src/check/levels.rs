//! The order of a recurrence in several arguments, by summing the levels of its tree of calls.
//!
//! In `T(m, n) = 2*T(m/2, n/2) + m*n` each level costs `2*(1/2)*(1/2)` of the one above, so the sum is
//! O(m*n). With the factor 4 all levels are alike, and there are `log2(min(m, n))` of them. With a
//! larger one the last level counts. Each term of a toll is summed by itself.

use super::equations::{Equation, WeightedCall};
use super::{OrderBounds, Proved, entails};
use crate::algebra::{
    Asymptotics, Condition, Number, Operator, Order, Scale, Size, Sort, Variable,
};
use crate::budget::Deadline;

/// How the calls of a rule change one argument.
struct Course {
    variable: Variable,
    /// For each call, `b` if the argument becomes at most `b` times itself and a constant.
    ratios: Vec<Number>,
    /// Every call lowers it, so the recursion ends before it is used up.
    falls: bool,
}

/// For a function with one recursive equation. Parameters beside its `arguments` count as fixed.
pub(crate) fn growth_by_levels(
    arguments: &[Variable],
    parameters: &[Size],
    equations: &[Equation],
    deadline: Deadline,
) -> Option<Proved<OrderBounds>> {
    let mut steps = equations.iter().filter(|equation| !equation.calls.is_empty());
    let step = steps.next().filter(|_| steps.next().is_none())?;
    let keeps_parameters =
        |call: &WeightedCall| call.arguments[arguments.len()..] == parameters[arguments.len()..];
    let is_plain = step.calls.iter().all(keeps_parameters)
        && equations.iter().all(|equation| equation.choices.is_empty());
    is_plain.then_some(())?;
    let courses: Vec<_> =
        arguments.iter().map(|&own| Course::of(own, step, deadline)).collect::<Option<_>>()?;
    let depth = depth(&courses)?;

    let mut upper = Order::constant();
    for equation in equations {
        for term in terms(&equation.toll, &courses)? {
            let mut ratio = Number::ZERO;
            for (place, call) in step.calls.iter().enumerate() {
                let mut share = call.factor.as_constant()?.abs();
                for (course, scale) in courses.iter().zip(&term) {
                    let own = &course.ratios[place];
                    if !own.is_one() {
                        // Rounding the power down only raises the share.
                        share = &share * &own.pow(scale.power.floor().to_i64()?)?;
                    }
                }
                ratio = &ratio + &share;
            }
            let levels = if ratio > Number::ONE {
                Size::opaque(Operator::Power, vec![ratio.into(), depth.clone()])
            } else if ratio.is_one() && !equation.calls.is_empty() {
                depth.clone()
            } else {
                1.into()
            };
            let factors =
                arguments.iter().zip(term).map(|(&own, scale)| Order::in_variable(own, scale));
            upper = upper.plus(factors.fold(Order::of(&levels), |all, factor| all.times(&factor)));
        }
    }
    Some(Proved(OrderBounds { upper, lower: None, irrational: None }))
}

impl Course {
    fn of(variable: Variable, step: &Equation, deadline: Deadline) -> Option<Self> {
        let own = Size::from(variable);
        let mut course = Self { variable, ratios: Vec::new(), falls: true };
        (variable.sort == Sort::Natural).then_some(())?;
        for call in &step.calls {
            let argument = &call.arguments[variable.index()];
            let holds = |goal: Condition| entails(&step.facts, &goal, deadline);
            let asymptotics = Asymptotics::new(variable, 0);
            let (ratio, _) =
                asymptotics.leading_term(argument).filter(|(_, power)| power.is_one())?;
            let rest = asymptotics.magnitude(&(argument - &own.scale(&ratio)))?.upper;
            let divides =
                ratio.is_positive() && ratio < Number::ONE && rest <= Some(Scale::CONSTANT);
            (divides || ratio.is_one() && holds(Condition::at_least(&own, argument)))
                .then_some(())?;
            course.ratios.push(ratio);
            course.falls &= holds(Condition::above(&own, argument));
        }
        Some(course)
    }

    fn slowest(&self) -> Option<&Number> {
        self.ratios.iter().max().filter(|_| self.falls)
    }
}

/// The number of levels, up to an added constant.
fn depth(courses: &[Course]) -> Option<Size> {
    let fastest = courses.iter().filter_map(Course::slowest).min()?;
    let deciding = courses.iter().filter(|course| course.slowest() == Some(fastest));
    let least = deciding.map(|course| Size::from(course.variable)).reduce(|a, b| a.lesser(&b))?;
    if fastest.is_one() {
        return Some(least);
    }
    Some(Size::opaque(Operator::FloorLog, vec![least, fastest.pow(-1)?.into()]))
}

/// The terms of a toll's order, each as a scale for each argument. An argument that need not fall
/// may stay at a small value, so each term also comes without it.
fn terms(toll: &Size, courses: &[Course]) -> Option<Vec<Vec<Scale>>> {
    let mut all = Vec::new();
    for term in Order::of(toll).by_variable()? {
        let mut variants = vec![Vec::new()];
        for course in courses {
            let own = term.iter().find(|(variable, _)| *variable == course.variable);
            let scale = own.map_or(Scale::CONSTANT, |(_, scale)| scale.clone());
            let is_rising = !scale.power.is_negative() && !scale.logs.is_negative();
            (scale.is_polynomial() && is_rising).then_some(())?;
            let may_stay = !course.falls && scale != Scale::CONSTANT;
            let options = [Some(scale), may_stay.then_some(Scale::CONSTANT)];
            let extended = |earlier: &Vec<Scale>| {
                options
                    .clone()
                    .into_iter()
                    .flatten()
                    .map(|next| [earlier.clone(), vec![next]].concat())
                    .collect::<Vec<_>>()
            };
            variants = variants.iter().flat_map(extended).collect();
            (variants.len() <= crate::limits::RULE_CASES).then_some(())?;
        }
        all.extend(variants);
    }
    Some(all)
}
