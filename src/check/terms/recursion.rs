//! The paths of a group of functions as a transition system, and the bounds that come of it.
//!
//! Under the norm that gives a numeral its value, `count(x, y) -> s(count(s(x), y))` after
//! `lt(x, y) = true` is a transition from `(x, y)` to `(x + 1, y)`. Its guard `y >= x + 1` and
//! `c <= x + 1`, for the steps `c` of `lt`, come from the summary of `lt`, and its value is `2 + c`.

use rustc_hash::FxHashMap;

use super::facts::{Amount, Facts, NormId, parameter, place_and_norm};
use super::summaries::Clause;
use crate::algebra::{Affine, Condition, Size, Sort, Variable};
use crate::budget::Effort;
use crate::check::Proved;
use crate::check::majorant::grade;
use crate::check::refinement::FIRST_LOCAL;
use crate::check::system::{Jump, Rule, System};
use crate::limits;
use crate::terms::{Path, Symbol, Term};

/// A transition system whose runs from a function's location have an amount as their value.
pub(crate) struct Recursion {
    pub system: System,
    /// The first locations, in the order of the group. The others stand for their rules.
    functions: Vec<Symbol>,
    amount: Amount,
}

impl Facts<'_> {
    /// Takes what a ledger has proved of a recursion's runs from a location of a function.
    pub fn admit(&mut self, recursion: &Recursion, start: usize, bound: &Proved<Size>) {
        self.note(recursion.functions[start], recursion.amount, bound);
    }

    /// The runs of a group, measured by some norms. With `looks_ahead`, each rule is a location too,
    /// and a recursive call goes straight to each rule that may fit it. That keeps
    /// what `f(true, x) -> f(gt(x, y), ..)` says of its next turn. `None` if there are too many transitions.
    pub fn recursion(
        &self,
        group: &[Symbol],
        amount: Amount,
        norms: &[NormId],
        looks_ahead: bool,
        effort: &Effort,
    ) -> Option<Recursion> {
        let system = self.program.system;
        let mut places: Vec<_> = group.iter().map(|&function| system[function].arity).collect();
        let mut first_rules = Vec::new();
        for &function in group.iter().filter(|_| looks_ahead) {
            first_rules.push(places.len());
            places.extend(system[function].rules.iter().map(|rule| rule.variables.len()));
        }
        let mut lowering =
            Lowering { facts: self, group, amount, norms, first_rules, rules: Vec::new() };
        for (member, &function) in group.iter().enumerate() {
            lowering.function(member, function, effort)?;
        }
        let parameters = |&count: &usize| {
            (0..count)
                .flat_map(|place| norms.iter().map(move |&norm| parameter(place, norm)))
                .collect()
        };
        let system = System::new(places.iter().map(parameters).collect(), &lowering.rules, effort)?;
        Some(Recursion { system, functions: group.to_vec(), amount })
    }
}

/// A call that becomes a jump.
struct Target {
    call: usize,
    location: usize,
    /// What the location's parameters measure.
    values: Vec<Term>,
}

struct Lowering<'a> {
    facts: &'a Facts<'a>,
    group: &'a [Symbol],
    amount: Amount,
    norms: &'a [NormId],
    /// For each member, the location of its first rule. Empty unless rules are locations.
    first_rules: Vec<usize>,
    rules: Vec<Rule>,
}

impl Lowering<'_> {
    fn function(&mut self, member: usize, function: Symbol, effort: &Effort) -> Option<()> {
        let program = self.facts.program;
        let first_rule = self.first_rules.get(member).copied();
        if let Some(first_rule) = first_rule {
            for (place, rule) in program.system[function].rules.iter().enumerate() {
                let path = Path::handing_on(function, rule);
                let target =
                    Target { call: 0, location: first_rule + place, values: path.bindings.clone() };
                self.add(member, &path.arguments, &path, &[target]);
            }
        }
        for path in program.paths(function) {
            let before = self.rules.len();
            match first_rule.zip(path.rule) {
                Some((first_rule, place)) => self.add_from_rule(first_rule + place, path),
                None => self.add(member, &path.arguments, path, &self.recursive_calls(path)),
            }
            let work = (self.rules.len() - before) * (path.variables + path.calls.len());
            effort.spend(limits::TERM_EFFORT * work).then_some(())?;
            (self.rules.len() <= 4 * limits::TRANSITIONS).then_some(())?;
        }
        Some(())
    }

    /// Each goes to its function's own location.
    fn recursive_calls(&self, path: &Path) -> Vec<Target> {
        let mut targets = Vec::new();
        for (place, call) in path.calls.iter().enumerate() {
            if let Some(location) = self.group.iter().position(|&member| member == call.function) {
                targets.push(Target { call: place, location, values: call.arguments.clone() });
            }
        }
        targets
    }

    fn add_from_rule(&mut self, from: usize, path: &Path) {
        let targets = self.recursive_calls(path);
        let Some(turns) = self.next_turns(path, &targets) else {
            return self.add(from, &path.bindings, path, &targets);
        };
        for (narrowed, entered) in turns {
            let mut ahead = Vec::new();
            for (target, place) in self.recursive_calls(&narrowed).into_iter().zip(entered) {
                let rule = &self.facts.program.system[self.group[target.location]].rules[place];
                let values = narrowed.bindings_at(target.call, rule);
                let location = self.first_rules[target.location] + place;
                ahead.push(Target { call: target.call, location, values });
            }
            self.add(from, &narrowed.bindings, &narrowed, &ahead);
        }
    }

    /// The path, narrowed in each way in which its recursive calls can enter a rule or stay as they
    /// are, with the rules that they enter. `None` if there are too many ways.
    fn next_turns(&self, path: &Path, targets: &[Target]) -> Option<Vec<(Path, Vec<usize>)>> {
        let mut turns = vec![(path.clone(), Vec::new())];
        // A call that stays leaves the list, which moves only those after it.
        for target in targets.iter().rev() {
            let rules = &self.facts.program.system[self.group[target.location]].rules;
            let mut longer = Vec::new();
            for (path, entered) in turns {
                for (place, rule) in rules.iter().enumerate() {
                    let entered = [&[place], entered.as_slice()].concat();
                    longer.extend(path.entering(target.call, rule).map(|path| (path, entered)));
                }
                longer.extend(path.leaving(target.call).map(|path| (path, entered)));
            }
            turns = longer;
            (targets.len() == 1 || turns.len() <= limits::OUTCOME_CASES).then_some(())?;
        }
        Some(turns)
    }

    /// Adds a rule for each case of a path, from a location whose parameters measure `values`.
    fn add(&mut self, from: usize, values: &[Term], path: &Path, targets: &[Target]) {
        let measures = Measures::new(self.facts, self.norms, path, values);
        let mut common = measures.equations.clone();
        common.extend(measures.bounds_on_calls(targets, self.amount));
        let jump = |target: &Target| Jump {
            to: target.location,
            arguments: target
                .values
                .iter()
                .flat_map(|term| self.norms.iter().map(|&norm| measures.of(term, norm)))
                .collect(),
            result: Some(measures.of_call(target.call, self.amount)),
        };
        let jumps: Vec<_> = targets.iter().map(jump).collect();
        let value = match self.amount {
            Amount::Steps => measures.steps.iter().cloned().sum::<Size>().plus(path.steps),
            Amount::Result(norm) => measures.of(&path.result, norm),
        };
        let mut cases = vec![common];
        for &norm in self.norms {
            let summaries = self.facts.summaries(norm);
            let clause = Clause::new(self.facts.program, path, summaries.norm());
            let is_result_wanted = self.amount == Amount::Result(norm);
            let room = (limits::OUTCOME_CASES / cases.len().max(1)).max(1);
            let mut split = Vec::new();
            for case in clause.cases(&|callee| summaries.of(callee), is_result_wanted, room) {
                let facts: Vec<_> = case
                    .facts
                    .iter()
                    .filter_map(|form| measures.fact(form, norm, targets, self.amount))
                    .collect();
                split.extend(cases.iter().map(|earlier| [earlier.as_slice(), &facts].concat()));
            }
            cases = split;
        }
        for facts in cases {
            self.rules.push(Rule { from, facts, jumps: jumps.clone(), value: value.clone() });
        }
    }
}

/// The measures of a path's terms as formulas in its location's parameters and further variables.
struct Measures<'a> {
    facts: &'a Facts<'a>,
    norms: &'a [NormId],
    path: &'a Path,
    /// For each norm, a formula for each variable of the path.
    variables: FxHashMap<NormId, Vec<Size>>,
    /// By call.
    steps: Vec<Size>,
    /// What ties the variables to the parameters.
    equations: Vec<Condition>,
}

impl<'a> Measures<'a> {
    fn new(facts: &'a Facts<'a>, norms: &'a [NormId], path: &'a Path, values: &[Term]) -> Self {
        let mut locals =
            (FIRST_LOCAL..).map(|index| Size::from(Variable::new(index, Sort::Natural)));
        let steps = locals.by_ref().take(path.calls.len()).collect();
        let mut variables = FxHashMap::default();
        let mut equations = Vec::new();
        for &norm in norms {
            let mut own: Vec<_> = locals.by_ref().take(path.variables).collect();
            for (place, value) in values.iter().enumerate() {
                let form = facts.summaries(norm).norm().of(value);
                let given = Size::from(parameter(place, norm));
                // Patterns are linear, so no other value has this variable.
                match form.terms.as_slice() {
                    [(variable, factor)] if factor.is_one() => {
                        own[*variable] = &given - &form.constant.into();
                        equations.push(Condition::at_least(&own[*variable], &Size::ZERO));
                    }
                    _ => equations.push(Condition::equal(
                        &given,
                        &form.formula(|column| own[column].clone()),
                    )),
                }
            }
            variables.insert(norm, own);
        }
        Self { facts, norms, path, variables, steps, equations }
    }

    fn of(&self, term: &Term, norm: NormId) -> Size {
        let form = self.facts.summaries(norm).norm().of(term);
        form.formula(|column| self.variables[&norm][column].clone())
    }

    fn of_call(&self, call: usize, amount: Amount) -> Size {
        match amount {
            Amount::Steps => self.steps[call].clone(),
            Amount::Result(norm) => self.of(&self.path.calls[call].result, norm),
        }
    }

    /// That a form in the columns of a clause is not negative. Facts about steps are left out where
    /// they cannot help: for a result's size, and of a jump, whose steps the ledger bounds itself.
    fn fact(
        &self,
        form: &Affine,
        norm: NormId,
        jumps: &[Target],
        amount: Amount,
    ) -> Option<Condition> {
        let first_steps = self.path.variables;
        let is_idle = |column: usize| {
            column >= first_steps
                && (amount != Amount::Steps
                    || jumps.iter().any(|jump| first_steps + jump.call == column))
        };
        if form.columns().any(is_idle) {
            return None;
        }
        let formula = form.formula(|column| match column.checked_sub(first_steps) {
            Some(call) => self.steps[call].clone(),
            None => self.variables[&norm][column].clone(),
        });
        Some(Condition::at_least(&formula, &Size::ZERO))
    }

    /// What the known bounds say of the calls. The ledger cannot bound a product whose factors are
    /// themselves bounded only by products, so such a factor is replaced by its bound here.
    fn bounds_on_calls(&self, jumps: &[Target], wanted: Amount) -> Vec<Condition> {
        let mut facts = Vec::new();
        let mut replaced: FxHashMap<Variable, Size> = FxHashMap::default();
        for (place, call) in self.path.calls.iter().enumerate() {
            let with_steps = wanted == Amount::Steps && jumps.iter().all(|jump| jump.call != place);
            let results = self.norms.iter().map(|&norm| Amount::Result(norm));
            for amount in results.chain(with_steps.then_some(Amount::Steps)) {
                let argument = |variable: Variable| {
                    let (place, norm) = place_and_norm(variable);
                    let measure = self.of(&call.arguments[place], norm);
                    Some(measure.substitute(&|result| replaced.get(&result).cloned()))
                };
                let known = self.facts.bounds(call.function, amount, self.norms);
                let least = known.iter().map(|bound| grade(bound)).min();
                let bounds: Vec<_> = known
                    .iter()
                    .filter(|bound| Some(grade(bound)) == least)
                    .map(|bound| bound.substitute(&argument))
                    .filter(|bound| bound.weight() <= limits::FORMULA_WEIGHT)
                    .collect();
                let measure = self.of_call(place, amount);
                facts.extend(bounds.iter().map(|bound| Condition::at_least(bound, &measure)));
                let best = bounds.iter().min_by_key(|bound| grade(bound));
                if let Some(bound) = best.filter(|bound| !bound.is_linear()) {
                    replaced
                        .extend(measure.variables().into_iter().map(|part| (part, bound.clone())));
                }
            }
        }
        facts
    }
}
