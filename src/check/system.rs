//! Rules as a transition system: each path is a conjunction of linear inequalities, with its calls.
//!
//! `min`, `max`, `if` and `!=` are split into cases, a rounded quotient becomes a column between its
//! bounds, and any other product or function becomes a column that keeps its formula. Each step only
//! forgets facts, so the system can do whatever the rules can.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::induction::{Induction, Obligation, Statement};
use super::paths::Stop;
use crate::algebra::{
    Affine, Atom, Condition, Monomial, Number, Operator, Programme, Relation, Size, Sort, Variable,
};
use crate::budget::Effort;
use crate::limits;
use crate::rewriting::{Block, FunctionId, Side, Target};

/// Implications that were proved, each with its location.
pub(crate) type Lemmas = RefCell<Vec<(usize, Obligation)>>;

/// A call, by the place of its callee among the locations.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) struct Jump<T> {
    pub to: usize,
    pub arguments: Vec<T>,
    /// What it gives back, if that is used.
    pub result: Option<T>,
}

/// One path through a function's rules, over its parameters and further variables.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) struct Rule {
    pub from: usize,
    pub facts: Vec<Condition>,
    pub jumps: Vec<Jump<Size>>,
    pub value: Size,
}

/// A rule in linear form. Its first columns are its location's parameters.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) struct Transition {
    pub from: usize,
    /// Forms that are not negative.
    pub guard: Vec<Affine>,
    pub jumps: Vec<Jump<Affine>>,
    pub value: Affine,
    /// What each column stands for.
    pub columns: Vec<Monomial>,
}

#[derive(Clone, Default)]
pub(crate) struct System {
    /// The parameters of each.
    pub locations: Vec<Vec<Variable>>,
    pub transitions: Vec<Transition>,
}

impl<T> Jump<T> {
    pub fn map<U>(&self, mut change: impl FnMut(&T) -> U) -> Jump<U> {
        Jump {
            to: self.to,
            arguments: self.arguments.iter().map(&mut change).collect(),
            result: self.result.as_ref().map(change),
        }
    }
}

impl Induction<'_> {
    /// The paths on which some (sorted) functions return, each with the value of its function's target.
    pub fn rules(
        &self,
        members: &[FunctionId],
        bodies: &[Block],
        targets: &[Target],
    ) -> Option<Vec<Rule>> {
        let mut rules = Vec::new();
        for (from, body) in bodies.iter().enumerate() {
            let is_whole = self.walk(body, false, &mut |stop, path| {
                let Stop::Return(results, _) = stop else { return true };
                let jump = |call: &crate::rewriting::Call| {
                    let to = members
                        .binary_search(&call.function)
                        .expect("linked rules call only members");
                    let result = targets[to].of(&|index| call.results[index].map(Size::from));
                    Jump { to, arguments: call.arguments.clone(), result }
                        .map(|size| path.size(size))
                };
                let Some(value) = targets[from].of(&|index| results.get(index).cloned()) else {
                    return false;
                };
                rules.push(Rule {
                    from,
                    facts: path.facts.clone(),
                    jumps: path.calls.iter().map(jump).collect(),
                    value: path.size(&value),
                });
                rules.len() <= limits::TRANSITIONS
            });
            is_whole.then_some(())?;
        }
        Some(rules)
    }
}

impl Rule {
    pub fn replace(&self, value: &dyn Fn(&Atom) -> Option<Size>) -> Self {
        let facts =
            self.facts.iter().flat_map(|fact| fact.replace(value).conjuncts().to_vec()).collect();
        Self {
            from: self.from,
            facts,
            jumps: self.jumps.iter().map(|jump| jump.map(|size| size.replace(value))).collect(),
            value: self.value.replace(value),
        }
    }

    pub fn each_size(&self, visit: &mut dyn FnMut(&Size)) {
        self.jumps
            .iter()
            .flat_map(|jump| &jump.arguments)
            .chain([&self.value])
            .for_each(&mut *visit);
        for fact in &self.facts {
            fact.each_size(visit);
        }
    }

    /// Rules that together do what this one does, with one alternative less.
    fn cases(&self) -> Option<Vec<Self>> {
        let with = |mut rule: Self, fact: &Condition| {
            rule.facts.extend_from_slice(fact.conjuncts());
            rule
        };
        let mut selection = None;
        self.each_size(&mut |size| {
            size.each_application(&mut |application| {
                selection = selection
                    .take()
                    .or_else(|| Some((application.clone(), application.selector()?)))
            });
        });
        if let Some((application, test)) = selection {
            let side = |place: usize| {
                self.replace(&|atom| {
                    (atom.application() == Some(&application))
                        .then(|| application.arguments[place].clone())
                })
            };
            return Some(vec![with(side(0), &test), with(side(1), &test.not())]);
        }
        self.facts.iter().enumerate().find_map(|(place, fact)| {
            let options = match fact {
                Condition::Any(options) => options.clone(),
                Condition::Compare(Relation::NonZero, size) => {
                    vec![Condition::above(size, &Size::ZERO), Condition::above(&Size::ZERO, size)]
                }
                _ => return None,
            };
            let mut rest = self.clone();
            rest.facts.remove(place);
            Some(options.iter().map(|option| with(rest.clone(), option)).collect())
        })
    }

    /// `None` if it can never be taken.
    pub fn linear(&self, parameters: &[Variable], effort: &Effort) -> Option<Transition> {
        let mut columns = Columns::default();
        for &parameter in parameters {
            columns.variable(parameter);
        }
        for fact in &self.facts {
            columns.assume(fact);
        }
        let jumps = self.jumps.iter().map(|jump| jump.map(|size| columns.form(size))).collect();
        let value = columns.form(&self.value);
        let mut transition =
            Transition { from: self.from, guard: Vec::new(), jumps, value, columns: columns.all };
        transition.assume(columns.guard);
        transition.is_possible(effort).then_some(transition)
    }
}

#[derive(Default)]
struct Columns {
    all: Vec<Monomial>,
    guard: Vec<Affine>,
}

impl Columns {
    fn form(&mut self, size: &Size) -> Affine {
        let mut terms = Vec::with_capacity(size.varying_terms().len());
        for (monomial, factor) in size.varying_terms() {
            terms.push((self.column(monomial), factor.clone()));
        }
        Affine::from_terms(terms, size.constant_term())
    }

    fn assume(&mut self, fact: &Condition) {
        match fact {
            Condition::Constant(false) => self.guard.push(Affine::ZERO.plus(-1)),
            Condition::Compare(relation, size) if *relation != Relation::NonZero => {
                let form = self.form(size);
                if *relation == Relation::Zero {
                    self.guard.push(form.negated());
                }
                self.guard.push(form);
            }
            _ => {}
        }
    }

    fn variable(&mut self, variable: Variable) {
        self.column(&Monomial::of(Atom::Variable(variable), 1));
    }

    fn column(&mut self, monomial: &Monomial) -> usize {
        if let Some(known) = self.all.iter().position(|own| own == monomial) {
            return known;
        }
        let own = self.all.len();
        self.all.push(monomial.clone());
        if monomial.sort().is_non_negative() {
            self.guard.push(Affine::column(own));
        }
        if monomial.as_variable().is_some() {
            return own;
        }
        let whole = Size::term(monomial.clone(), Number::ONE);
        whole.each_variable(&mut |variable| self.variable(variable));
        let mut facts = Vec::new();
        match (monomial.0.as_slice(), whole.as_application()) {
            ([(atom, power)], _) if power % 2 == 0 && *power > 0 && atom.sort().is_integer() => {
                let root = Size::from(atom.clone());
                facts =
                    vec![Condition::at_least(&whole, &root), Condition::at_least(&whole, &-&root)];
            }
            (_, Some(application)) => {
                match (&application.operator, application.arguments.as_slice()) {
                    (Operator::Floor, [exact]) => {
                        facts = vec![
                            Condition::at_least(exact, &whole),
                            Condition::above(&whole.plus(1), exact),
                        ]
                    }
                    (Operator::Min, [a, b]) => {
                        facts = vec![Condition::at_least(a, &whole), Condition::at_least(b, &whole)]
                    }
                    (Operator::Max | Operator::If(_), [a, b])
                        if a.is_non_negative() && b.is_non_negative() =>
                    {
                        facts = vec![Condition::at_least(&(a + b), &whole)]
                    }
                    _ => {}
                }
            }
            _ => {}
        }
        for fact in &facts {
            self.assume(fact);
        }
        own
    }
}

impl System {
    /// `None` if the rules have too many cases.
    pub fn new(locations: Vec<Vec<Variable>>, rules: &[Rule], effort: &Effort) -> Option<Self> {
        let mut transitions = Vec::new();
        for rule in rules {
            let mut pending = std::collections::VecDeque::from([rule.clone()]);
            let mut room = limits::RULE_CASES;
            while let Some(next) = pending.pop_front() {
                let mut weight = 0;
                next.each_size(&mut |size| {
                    weight += size.weight().min(limits::FORMULA_WEIGHT * 1000)
                });
                effort.spend(limits::TERM_EFFORT * weight).then_some(())?;
                let Some(transition) = next.linear(&locations[rule.from], effort) else { continue };
                match next.cases().filter(|cases| cases.len() <= room) {
                    Some(cases) => {
                        room -= cases.len();
                        pending.extend(cases);
                    }
                    None => transitions.push(transition),
                }
            }
            effort.spend(1).then_some(())?;
        }
        transitions.sort();
        transitions.dedup_by(|dearer, kept| {
            let is_same = dearer.differs_only_in_a_constant(kept);
            if is_same {
                std::mem::swap(dearer, kept);
            }
            is_same
        });
        (transitions.len() <= limits::TRANSITIONS).then_some(Self { locations, transitions })
    }

    /// A form in a location's parameters as a formula.
    pub fn size(&self, location: usize, form: &Affine) -> Size {
        let terms = form
            .terms
            .iter()
            .map(|(column, factor)| Size::from(self.locations[location][*column]).scale(factor));
        terms.chain([form.constant.clone().into()]).sum()
    }

    /// The transitions that jump to a location, each with its jump.
    pub fn arrivals(&self, location: usize) -> impl Iterator<Item = (usize, &Jump<Affine>)> {
        let all = self.transitions.iter().enumerate().flat_map(|(number, transition)| {
            transition.jumps.iter().map(move |jump| (number, jump))
        });
        all.filter(move |(_, jump)| jump.to == location)
    }

    pub fn departures(&self, location: usize) -> impl Iterator<Item = &Transition> {
        self.transitions.iter().filter(move |transition| transition.from == location)
    }

    /// Adds invariants to the guards, if they hold at the start and every jump keeps them.
    pub fn strengthened(
        &self,
        start: usize,
        invariants: &[Vec<Affine>],
        effort: &Effort,
        lemmas: Option<&Lemmas>,
    ) -> Option<Self> {
        invariants[start].is_empty().then_some(())?;
        let mut system = self.clone();
        for transition in &mut system.transitions {
            transition.assume(invariants[transition.from].iter().cloned());
        }
        system.transitions.retain(|transition| transition.is_possible(effort));
        for transition in &system.transitions {
            for jump in &transition.jumps {
                for goal in invariants[jump.to].iter().map(|form| form.at(&jump.arguments)) {
                    transition.implies(&goal, effort).then_some(())?;
                    if let Some(lemmas) = lemmas {
                        lemmas.borrow_mut().push(transition.lemma(&goal, "Invariant"));
                    }
                }
            }
        }
        Some(system)
    }
}

impl Transition {
    /// One that only holds some facts about variables, so that they can be asked what they imply.
    pub fn assuming(variables: &[Variable], facts: impl IntoIterator<Item = Affine>) -> Self {
        let columns = variables.iter().map(|&variable| Monomial::of(Atom::Variable(variable), 1));
        let mut transition = Self {
            from: 0,
            guard: Vec::new(),
            jumps: Vec::new(),
            value: Affine::ZERO,
            columns: columns.collect(),
        };
        transition.assume(facts);
        transition
    }

    pub fn assume(&mut self, forms: impl IntoIterator<Item = Affine>) {
        self.guard.extend(forms);
        self.guard.retain(|form| !form.terms.is_empty() || form.constant.is_negative());
        self.guard.sort();
        self.guard.dedup_by(|weaker, stronger| weaker.terms == stronger.terms);
    }

    /// Whether the two are the same up to the names of variables and the constant in their values.
    fn differs_only_in_a_constant(&self, other: &Self) -> bool {
        let is_renamed = |(own, others): (&Monomial, &Monomial)| {
            own.as_variable().zip(others.as_variable()).is_some_and(|(a, b)| a.sort == b.sort)
        };
        (self.from, &self.guard, &self.jumps, &self.value.terms)
            == (other.from, &other.guard, &other.jumps, &other.value.terms)
            && self.columns.len() == other.columns.len()
            && (self.columns == other.columns
                || self.columns.iter().zip(&other.columns).all(is_renamed))
    }

    pub fn is_possible(&self, effort: &Effort) -> bool {
        let holds_at_zero = |form: &Affine| !form.constant.is_negative();
        if self.guard.iter().all(holds_at_zero) {
            return true;
        }
        let facts = self.without_loose_facts(self.guard.iter().collect(), &|_| false);
        facts.iter().all(|fact| holds_at_zero(fact))
            || !combines_to(&facts, &Affine::ZERO.plus(-1), effort)
    }

    pub fn has_rounding(&self) -> bool {
        self.columns.iter().any(|monomial| {
            monomial.0.iter().any(|(atom, _)| {
                atom.application()
                    .is_some_and(|application| application.operator == Operator::Floor)
            })
        })
    }

    /// The part of the guard that can bear on these columns.
    pub fn guard_on(&self, columns: impl Iterator<Item = usize>) -> Vec<&Affine> {
        let mut is_near = vec![false; self.columns.len()];
        for column in columns {
            is_near[column] = true;
        }
        let (mut near, mut far): (_, Vec<_>) = (Vec::new(), self.guard.iter().collect());
        while let Some(place) =
            far.iter().position(|form| form.columns().any(|column| is_near[column]))
        {
            for column in far[place].columns() {
                is_near[column] = true;
            }
            near.push(far.swap_remove(place));
        }
        near
    }

    /// The facts that a proof about some columns can use.
    pub fn premises_for(&self, is_wanted: &dyn Fn(usize) -> bool) -> Vec<&Affine> {
        let near = self.guard_on((0..self.columns.len()).filter(|&column| is_wanted(column)));
        self.without_loose_facts(near, is_wanted)
    }

    /// A fact is of no use if it has another column, which no fact with the opposite sign can cancel.
    fn without_loose_facts<'a>(
        &self,
        mut facts: Vec<&'a Affine>,
        is_wanted: &dyn Fn(usize) -> bool,
    ) -> Vec<&'a Affine> {
        let mut has_sign = vec![[false; 2]; self.columns.len()];
        loop {
            for (column, factor) in facts.iter().flat_map(|fact| &fact.terms) {
                has_sign[*column][usize::from(factor.is_negative())] = true;
            }
            let before = facts.len();
            facts.retain(|form| {
                form.columns().all(|column| has_sign[column] == [true; 2] || is_wanted(column))
            });
            if facts.len() == before {
                return facts;
            }
            has_sign.fill([false; 2]);
        }
    }

    /// Whether the guard shows that a form is not negative.
    pub fn implies(&self, goal: &Affine, effort: &Effort) -> bool {
        let is_stated = |form: &Affine| form.terms == goal.terms && form.constant <= goal.constant;
        if is_stated(&Affine::ZERO) || self.guard.iter().any(is_stated) {
            return true;
        }
        let is_bounded = |(column, sign): &(usize, Number)| {
            self.guard.iter().any(|form| {
                form.coefficient(*column)
                    .is_some_and(|factor| factor.is_positive() == sign.is_positive())
            })
        };
        goal.terms.iter().all(is_bounded)
            && combines_to(
                &self.premises_for(&|column| goal.coefficient(column).is_some()),
                goal,
                effort,
            )
    }

    /// A form in the columns as a formula.
    pub fn size(&self, form: &Affine) -> Size {
        let terms = form
            .terms
            .iter()
            .map(|(column, factor)| Size::term(self.columns[*column].clone(), factor.clone()));
        terms.chain([form.constant.clone().into()]).sum()
    }

    /// A formula as a form, if each of its terms has a column.
    pub(super) fn form(&self, size: &Size) -> Option<Affine> {
        let mut form = Affine::constant(size.constant_term());
        for (monomial, factor) in size.varying_terms() {
            let column = self.columns.iter().position(|known| known == monomial)?;
            form = form.add_scaled(factor, &Affine::column(column));
        }
        Some(form)
    }

    /// That the guard implies that a form is not negative, with the location that it is about.
    pub fn lemma(&self, goal: &Affine, rule: &'static str) -> (usize, Obligation) {
        let facts =
            self.guard.iter().map(|form| Condition::at_least(&self.size(form), &Size::ZERO));
        let goal = Statement::Compare(self.size(goal), Side::Lower, Size::ZERO);
        (self.from, Obligation::implication(facts.filter(|fact| !fact.is_true()), goal, rule))
    }

    pub(super) fn is_natural(&self, column: usize) -> bool {
        self.columns[column].sort() == Sort::Natural
    }
}

/// Farkas' lemma. The multipliers that the programme gives are multiplied out again.
fn combines_to(facts: &[&Affine], goal: &Affine, effort: &Effort) -> bool {
    let mut programme = Programme::default();
    let mut sums: BTreeMap<Option<usize>, Affine> = goal
        .terms
        .iter()
        .map(|(column, value)| (Some(*column), Affine::constant(-value)))
        .collect();
    sums.insert(None, Affine::constant(-&goal.constant));
    for fact in facts.iter().copied().chain([&Affine::ZERO.plus(1)]) {
        let multiplier = programme.natural(0);
        let parts = fact
            .terms
            .iter()
            .map(|(column, value)| (Some(*column), value))
            .chain([(None, &fact.constant)]);
        for (column, value) in parts.filter(|part| !part.1.is_zero()) {
            sums.entry(column).or_insert(Affine::ZERO).terms.push((multiplier, value.clone()));
        }
    }
    for sum in sums.into_values() {
        programme.require_zero(sum);
    }
    programme.solve(effort).is_some_and(|multipliers| {
        let rest = facts
            .iter()
            .zip(&multipliers)
            .fold(goal.clone(), |rest, (fact, factor)| rest.add_scaled(&-factor, fact));
        rest.terms.is_empty()
            && !rest.constant.is_negative()
            && !multipliers.iter().any(Number::is_negative)
    })
}
