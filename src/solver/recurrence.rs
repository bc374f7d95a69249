//! What is asked of a written recurrence besides a formula: its order, and where it has values.

use std::cell::Cell;

use super::group::Group;
use super::{Need, RuleSummary, Settings};
use crate::algebra::{Condition, Size};
use crate::check::{
    Branch, Equation, Goal, Hypothesis, OrderBounds, Proved, Recurrence, Signs, entails,
    growth_by_levels, with_fixed_choices,
};
use crate::limits;
use crate::rewriting::{
    Block, Claim, Evaluator, Function, FunctionId, Knowledge, Purpose, Side, Step, Tail, Target,
    Thoroughness,
};

/// A solved function of a file of recurrences.
#[derive(Clone, Copy)]
pub(crate) struct Solved<'a> {
    pub functions: &'a [Function],
    pub summaries: &'a [RuleSummary],
    pub id: FunctionId,
    /// How many arguments it is written with. Its other parameters are named ones.
    pub arity: usize,
    /// Its choices stand for extremes: its value is on this side of any one choice's.
    pub side_of_choices: Option<Side>,
    pub settings: Settings<'a>,
}

/// The first argument past the base cases, and the call there that has no value.
pub(crate) struct MissingCall {
    pub from: i64,
    pub to: i64,
}

impl Solved<'_> {
    fn with_group<T>(&self, work: impl FnOnce(&mut Group) -> T) -> T {
        let own = [self.id];
        let members =
            Some(&*self.summaries[self.id].group).filter(|group| !group.is_empty()).unwrap_or(&own);
        let needs = vec![Need::EVERYTHING; members.len()];
        work(&mut Group::new(self.functions, self.summaries, members, &needs, self.settings))
    }

    /// With `fills_small_cases`, small arguments for which the rules give nothing have a positive
    /// value, and only a recurrence that divides or splits its argument has an order.
    pub fn growth(&self, fills_small_cases: bool) -> Option<Proved<OrderBounds>> {
        self.with_group(|group| {
            // Each small argument must have finitely many values.
            if group.bodies[0].has_choice() && !fills_small_cases {
                group.check_termination();
                let ends = [&self.summaries[self.id], &group.summaries[0]]
                    .iter()
                    .any(|own| own.terminates.is_some());
                (ends && !group.bodies[0].has_unknowns()).then_some(())?;
            }
            let equations = group.equations(&group.bodies[0])?;
            if self.arity > 1 {
                return self.growth_in_several(group, equations, fills_small_cases);
            } else if fills_small_cases
                && !Recurrence::new(group.parameters(), equations.clone())?.divides()
            {
                return None;
            }
            let of_any_choice = self.growth_in_one(group, equations, fills_small_cases);
            let Some(side) = self.side_of_choices else { return of_any_choice };
            let fixed = with_fixed_choices(&group.bodies[0]);
            let of_fixed = fixed.iter().filter_map(|body| {
                self.growth_in_one(group, group.equations(body)?, fills_small_cases)
            });
            match side {
                Side::Lower => {
                    Some(of_fixed.fold(of_any_choice?, |all, own| all.with_lower_of(&own)))
                }
                _ => of_fixed.map(Proved::without_lower).chain(of_any_choice).reduce(Proved::meet),
            }
        })
    }

    fn growth_in_one(
        &self,
        group: &Group,
        equations: Vec<Equation>,
        fills_small_cases: bool,
    ) -> Option<Proved<OrderBounds>> {
        let has_negative_base =
            equations.iter().any(|own| own.calls.is_empty() && !own.toll.is_non_negative());
        let mut recurrence = Recurrence::new(group.parameters(), equations)?;
        if fills_small_cases {
            let signs = Signs { is_non_negative: &|| !has_negative_base, is_positive: &|| true };
            return recurrence.growth(&signs, group.deadline);
        }
        let domain = &self.summaries[self.id].knowledge.domain;
        if recurrence.leaves(domain) {
            return None;
        }
        recurrence.unfold(&|facts| !entails(facts, &Condition::FALSE, group.deadline));
        let n = &group.parameters()[0];
        let at_least = |bound: i64, when: Condition| Claim {
            when: when.and(domain.clone()),
            ..Claim::new(Target::result(0), Side::Lower, bound.into())
        };
        let non_negative = at_least(0, Condition::TRUE);
        let is_positive_from = |start: i64| {
            let positive = at_least(1, Condition::at_least(n, &start.into()));
            group.proves_alone(domain, vec![non_negative.clone(), positive])
        };
        let signs = Signs {
            is_non_negative: &|| group.proves_alone(domain, vec![non_negative.clone()]),
            is_positive: &|| (0..limits::FIRST_VALUES / 4).any(is_positive_from),
        };
        recurrence.growth(&signs, group.deadline)
    }

    /// With `fills_small_cases`, the recursion ends at a constant once an argument that it changes is small.
    fn growth_in_several(
        &self,
        group: &Group,
        mut equations: Vec<Equation>,
        fills_small_cases: bool,
    ) -> Option<Proved<OrderBounds>> {
        let parameters = group.parameters();
        let arguments: Vec<_> =
            (0..self.arity).map(|place| group.function(0).parameter(place)).collect();
        if fills_small_cases {
            let large = |own: &Size| Condition::at_least(own, &limits::FIRST_VALUES.into());
            for equation in &mut equations {
                equation.facts.extend(parameters[..self.arity].iter().map(large));
            }
            equations.push(Equation { toll: 1.into(), ..Equation::default() });
        }
        growth_by_levels(&arguments, &parameters, &equations, group.deadline)
    }

    /// What is known, with the bound on all choices as the exact value if one choice always reaches it.
    pub fn with_reached_extreme(&self) -> Option<Proved<Knowledge>> {
        let side = self.side_of_choices?;
        let known = &self.summaries[self.id].knowledge;
        let bound = known.bound(0, if side == Side::Lower { Side::Upper } else { Side::Lower })?;
        let claim = Claim::new(Target::result(0), side, bound.clone());
        self.with_group(|group| {
            (group.members.len() == 1).then_some(())?;
            group.summaries[0].knowledge = known.clone();
            with_fixed_choices(&group.bodies[0]).iter().find_map(|body| {
                let mut hypotheses = group.hypotheses();
                hypotheses.suppose((), 0, Some(Hypothesis::Claim(claim.clone())));
                let (holds, _) = group.check_hypothesis(&mut hypotheses, (), body);
                holds.then(|| hypotheses.conclude().remove(0))
            })
        })
    }

    /// Whether it has no base case, and each call shrinks the arguments by more than a fixed step, as
    /// far as one large point shows. That is how people ask for an order.
    pub fn only_divides(&self) -> bool {
        let large = 1 << 10;
        self.with_group(|group| {
            let parameters: Size = group.parameters().into_iter().sum();
            let divides = |arguments: &[Size]| {
                let fall = &parameters - &arguments.iter().cloned().sum();
                let at_large =
                    fall.approximate(&|own| (own.index() < arguments.len()).then(|| large.into()));
                // A fall that depends on a choice has no value here.
                fall.as_constant().is_none() && (at_large.is_nan() || at_large > 0.0)
            };
            let branches = group.branches(&group.bodies[0]).unwrap_or_default();
            let is_recursive = |branch: &Branch| branch.arguments().next().is_some();
            !branches.is_empty()
                && branches.iter().all(is_recursive)
                && branches.iter().flat_map(Branch::arguments).all(divides)
        })
    }

    /// Whether every argument in the domain has a value, if that is so of the functions that it calls.
    pub fn fills_its_domain(&self) -> bool {
        self.with_group(|group| {
            let domain = |id: FunctionId| self.summaries[id].knowledge.domain.clone();
            let members = || group.members.iter().enumerate();
            if members().any(|(_, &id)| self.summaries[id].terminates.is_none()) {
                return false;
            }
            // Most rules need nothing of the values that their calls return.
            if members().all(|(member, _)| group.never_fails(member, &domain)) {
                return true;
            }
            for (member, &id) in group.members.iter().enumerate() {
                group.summaries[member].knowledge = self.summaries[id].knowledge.clone();
            }
            (0..group.members.len()).all(|member| group.never_fails(member, &domain))
        })
    }

    /// `Some` if, among the first arguments, only base cases have values. Parameters are taken to be 1.
    pub fn missing_call(&self) -> Option<MissingCall> {
        self.with_group(|group| {
            let equations = group.equations(&group.bodies[0])?;
            let rules = |id: FunctionId| &self.functions[id].body;
            let mut evaluator =
                Evaluator::new(self.functions, rules, Thoroughness::Sample, group.deadline);
            let point = |n: i64| [vec![n], vec![1; group.parameters().len() - 1]].concat();
            let mut has_value = |n: i64| {
                let arguments: Vec<_> = point(n).into_iter().map(Into::into).collect();
                match evaluator.call(self.id, &arguments, limits::SAMPLE_STEPS / 100) {
                    Ok(values) => !values.is_empty(),
                    Err(reason) => reason != crate::budget::Exhausted::Steps,
                }
            };
            let mut missing = Vec::new();
            let mut last_base = -1;
            for from in 0..limits::FIRST_VALUES {
                // Of an equation with a choice, the first that is allowed.
                let fitting = |equation: &Equation| {
                    let last = if equation.choices.is_empty() { 0 } else { from };
                    let mut chosen = (0..=last).map(|value| {
                        equation.substitute(&|own| {
                            equation.choices.contains(&own).then(|| value.into())
                        })
                    });
                    chosen.find(|own| own.facts.iter().all(|fact| fact.holds_at(&point(from))))
                };
                for equation in equations.iter().filter_map(fitting) {
                    if equation.calls.is_empty() {
                        last_base = from;
                    } else if has_value(from) {
                        return None;
                    }
                    let called = equation
                        .calls
                        .iter()
                        .filter_map(|call| call.arguments[0].value_at(&point(from))?.to_i64());
                    missing.extend(
                        called
                            .filter(|&to| to < 0 || !has_value(to))
                            .map(|to| MissingCall { from, to }),
                    );
                }
            }
            missing.into_iter().find(|call| call.from > last_base)
        })
    }
}

impl Group<'_> {
    /// The first member's.
    pub(super) fn parameters(&self) -> Vec<Size> {
        let function = self.function(0);
        (0..function.parameters.len()).map(|index| function.parameter(index).into()).collect()
    }

    /// `None` unless every value is linear in the calls.
    fn equations(&self, body: &Block) -> Option<Vec<Equation>> {
        self.branches(body)?.iter().map(|branch| branch.equation(&branch.value)).collect()
    }

    /// For a single function with a single result.
    pub(super) fn branches(&self, body: &Block) -> Option<Vec<Branch>> {
        let parameters = self.function(0).parameters.len();
        if self.members.len() > 1 || self.function(0).results.len() > 1 || parameters == 0 {
            return None;
        }
        let nothing = Knowledge::default();
        let cases = Cell::new(0);
        let assumed = |_| &nothing;
        let induction = crate::check::Induction {
            functions: self.functions,
            assumed: &assumed,
            deadline: self.deadline,
            cases: &cases,
        };
        induction.branches(parameters, body)
    }

    /// Whether, inside its domain, some rule always fits and makes calls only inside their domains.
    pub(super) fn never_fails(
        &self,
        member: usize,
        domain: &dyn Fn(FunctionId) -> Condition,
    ) -> bool {
        let mut body = self.bodies[member].clone();
        assert_values(&mut body, self.functions, domain);
        let body = body.after(vec![Step::Require(domain(self.members[member]))]);
        self.check(member, &body, Goal::Assertions(Purpose::Terminates)).0
    }

    /// Whether the claims on a single function are an induction hypothesis, beside its proved domain.
    fn proves_alone(&self, domain: &Condition, claims: Vec<Claim>) -> bool {
        let knowledge = Knowledge { claims, domain: domain.clone() };
        let cases = Cell::new(0);
        let assumed = |_| &knowledge;
        let induction = crate::check::Induction {
            functions: self.functions,
            assumed: &assumed,
            deadline: self.deadline,
            cases: &cases,
        };
        knowledge.claims.iter().all(|claim| {
            induction.proves(self.members[0], &self.bodies[0], Goal::Claim(claim), None)
        })
    }
}

/// Turns all that could leave a path without a value into an assertion that it does not.
fn assert_values(
    block: &mut Block,
    functions: &[Function],
    domain: &dyn Fn(FunctionId) -> Condition,
) {
    let mut steps = Vec::new();
    for mut step in std::mem::take(&mut block.steps) {
        let needed = match &mut step {
            Step::Require(condition) => condition.clone(),
            Step::Pick(_, Some(lower), Some(upper)) => Condition::at_least(&upper.floor(), lower),
            Step::Call(call) => {
                let mut needed = vec![domain(call.function).at(&call.arguments)];
                for (argument, parameter) in
                    call.arguments.iter().zip(&functions[call.function].parameters)
                {
                    if parameter.sort.is_non_negative() {
                        needed.push(Condition::at_least(argument, &Size::ZERO));
                    }
                }
                Condition::all(needed)
            }
            Step::Bind(_, inner) => {
                assert_values(inner, functions, domain);
                Condition::TRUE
            }
            _ => Condition::TRUE,
        };
        if !needed.is_true() {
            steps.push(Step::Assert(needed, Purpose::Terminates));
        }
        steps.push(step);
    }
    if block.tail == Tail::Undefined {
        steps.push(Step::Assert(Condition::FALSE, Purpose::Terminates));
    }
    block.steps = steps;
    for branch in block.branches_mut() {
        assert_values(branch, functions, domain);
    }
}
