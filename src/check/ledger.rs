//! What is proved of the runs from one location: how often each transition is taken, and how large
//! each parameter gets. Bounds enter only through the rules here, whose premises are linear.
//!
//! The alternation of counts and sizes follows Brockschmidt, Emmes, Falke, Fuhs and Giesl (TOPLAS
//! 38(4), 2016), and ranks with phases follow Ben-Amram and Genaim (CAV 2017).

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::induction::Obligation;
use super::majorant::{grade, larger, logarithm, majorant, positive_part};
use super::system::{System, Transition};
use crate::algebra::{Affine, Number, Size, Sort, Variable};
use crate::budget::Effort;
use crate::rewriting::components;
use crate::sorting::Arrange;

/// A column or its negation, as a side of a bound.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Signed {
    pub column: usize,
    pub is_negated: bool,
}

/// Proposes a form that is at least the given one, from some sides, each with its price. It is not trusted.
pub(crate) type Estimator = fn(&Transition, &Affine, &[(Signed, i64)], &Effort) -> Option<Affine>;

/// How a rank falls on the transitions that it counts.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) enum Descent {
    /// By one. With several phases, each may first rise by as much as the one before it.
    Steady,
    /// To a half.
    Halving,
    /// To three quarters.
    Shrinking,
    /// It does not fall but doubles, so that its own bound limits the steps.
    Doubling,
}

#[derive(Clone, Debug)]
pub(crate) struct Rank {
    /// The transitions that it is followed along. It starts afresh after any other.
    pub scope: Vec<usize>,
    /// For each phase, a form at each location.
    pub phases: Vec<Vec<Affine>>,
    pub descent: Descent,
}

/// Implications that were proved, each with its location.
pub(crate) type Lemmas = RefCell<Vec<(usize, Obligation)>>;

/// For each jump to a side, the transition and a rising bound in the sides before it.
type Inflow = Vec<(usize, Option<Size>)>;

pub(crate) struct Ledger<'a> {
    pub system: &'a System,
    pub start: usize,
    pub effort: &'a Effort,
    /// Where the premises that hold are noted, if anywhere.
    pub lemmas: Option<&'a Lemmas>,
    estimator: Estimator,
    /// Bounds on how often some transitions are taken in all.
    batches: Vec<Size>,
    /// By transition.
    batch_of: Vec<Option<usize>>,
    /// The sides of all locations' parameters are numbered in a row; these are each location's first.
    offsets: Vec<usize>,
    /// By side: a rising bound in the parameters at the start.
    sizes: Vec<Option<Size>>,
    /// By side.
    inflows: RefCell<FxHashMap<usize, Inflow>>,
    /// By side: whether the cycles through its location only ever copy it.
    is_frozen: Vec<bool>,
}

impl Signed {
    pub fn sign(self) -> i64 {
        if self.is_negated { -1 } else { 1 }
    }

    pub fn form(self) -> Affine {
        Affine { terms: vec![(self.column, self.sign().into())], constant: Number::ZERO }
    }
}

impl Descent {
    /// What is left of the rank after a step, as a factor and a decrement.
    pub fn step(self) -> (Number, i64) {
        match self {
            Self::Steady => (Number::ONE, 1),
            Self::Halving => (Number::ratio(1, 2), 0),
            Self::Shrinking => (Number::ratio(3, 4), 0),
            Self::Doubling => (2.into(), 0),
        }
    }

    /// 1 if the rank may only fall, and -1 if it may only rise.
    pub fn sense(self) -> i64 {
        if self == Self::Doubling { -1 } else { 1 }
    }
}

/// What the search pays for a quantity of this grade.
pub(crate) fn price(grade: i32) -> i64 {
    let grade = grade.clamp(0, 23) as u32;
    200i64.pow(grade / 4) * 3i64.pow(grade % 4)
}

impl<'a> Ledger<'a> {
    pub fn new(system: &'a System, start: usize, estimator: Estimator, effort: &'a Effort) -> Self {
        let mut offsets = vec![0];
        for own in &system.locations {
            offsets.push(offsets[offsets.len() - 1] + 2 * own.len());
        }
        let (sides, batch_of) =
            (offsets[system.locations.len()], vec![None; system.transitions.len()]);
        let (batches, inflows) = (vec![1.into()], RefCell::default());
        let mut ledger = Self {
            system,
            start,
            effort,
            lemmas: None,
            estimator,
            batches,
            batch_of,
            offsets,
            sizes: vec![None; sides],
            inflows,
            is_frozen: vec![true; sides],
        };
        let mut component = vec![0; system.locations.len()];
        for (number, group) in
            system.components(&Vec::from_iter(0..system.transitions.len())).into_iter().enumerate()
        {
            for location in group {
                component[location] = number;
            }
        }
        // A run without branching ends once, and leaves each component once.
        if system.transitions.iter().all(|it| it.jumps.len() <= 1) {
            for (number, transition) in system.transitions.iter().enumerate() {
                match transition.jumps.first() {
                    None => ledger.batch_of[number] = Some(0),
                    Some(jump) if component[jump.to] != component[transition.from] => {
                        ledger.enter(&[number], 1.into())
                    }
                    Some(_) => {}
                }
            }
        }
        while ledger.thaw(&component) {}
        ledger
    }

    /// Every premise of a rule is decided here.
    pub(super) fn implies(&self, transition: &Transition, goal: &Affine) -> bool {
        let holds = transition.implies(goal, self.effort);
        if holds
            && !goal.terms.is_empty()
            && let Some(lemmas) = self.lemmas
        {
            lemmas.borrow_mut().push(transition.lemma(goal, "Ledger"));
        }
        holds
    }

    fn thaw(&mut self, component: &[usize]) -> bool {
        let mut has_changed = false;
        for transition in &self.system.transitions {
            for jump in transition
                .jumps
                .iter()
                .filter(|jump| component[jump.to] == component[transition.from])
            {
                for (place, argument) in jump.arguments.iter().enumerate() {
                    let is_kept = |column: usize| {
                        column < self.system.locations[transition.from].len()
                            && *argument == Affine::column(column)
                            && self.is_frozen[self.offsets[transition.from] + 2 * column]
                    };
                    let side = self.offsets[jump.to] + 2 * place;
                    if self.is_frozen[side] && !argument.columns().all(is_kept) {
                        self.is_frozen[side..side + 2].fill(false);
                        has_changed = true;
                    }
                }
            }
        }
        has_changed
    }

    fn side(&self, location: usize, signed: Signed) -> usize {
        self.offsets[location] + 2 * signed.column + usize::from(signed.is_negated)
    }

    pub fn sides(&self, location: usize) -> impl Iterator<Item = Signed> + use<> {
        (0..2 * self.system.locations[location].len())
            .map(|it| Signed { column: it / 2, is_negated: it % 2 == 1 })
    }

    pub fn count(&self, transition: usize) -> Option<&Size> {
        self.batch_of[transition].map(|batch| &self.batches[batch])
    }

    pub(super) fn enter(&mut self, transitions: &[usize], bound: Size) {
        for &number in transitions {
            self.batch_of[number].get_or_insert(self.batches.len());
        }
        self.batches.push(bound);
    }

    /// A rising bound on a form in the sides of the transition's location, from those that have a price.
    fn local(
        &self,
        number: usize,
        form: &Affine,
        cost: &dyn Fn(usize) -> Option<i64>,
    ) -> Option<Size> {
        let transition = &self.system.transitions[number];
        let from = transition.from;
        let priced: Vec<_> =
            self.sides(from).filter_map(|it| Some((it, cost(self.side(from, it))?))).collect();
        let own = |signed: Signed| match signed.is_negated && transition.is_natural(signed.column) {
            true => Some(Size::ZERO),
            false => (signed.column < self.system.locations[from].len())
                .then(|| Variable::new(self.side(from, signed), Sort::Natural).into()),
        };
        self.estimate(transition, form, &priced, &own).or_else(|| {
            let leaves = |variable: Variable, is_negated: bool| {
                let column =
                    transition.columns.iter().position(|it| it.as_variable() == Some(variable))?;
                self.estimate(transition, &Signed { column, is_negated }.form(), &priced, &own)
            };
            let near = transition.guard_on(form.columns());
            let is_near = |column: usize| {
                near.iter().copied().chain([form]).any(|it| it.coefficient(column).is_some())
            };
            let products = (0..2 * transition.columns.len())
                .filter(|it| is_near(it / 2))
                .filter(|it| transition.columns[it / 2].as_variable().is_none())
                .filter_map(|it| {
                    let product =
                        Size::term(transition.columns[it / 2].clone(), [1, -1][it % 2].into());
                    self.effort
                        .spend(crate::limits::TERM_EFFORT * product.weight())
                        .then_some(())?;
                    let bound = majorant(&product, &leaves)?;
                    Some((Signed { column: it / 2, is_negated: it % 2 == 1 }, bound))
                });
            let products: FxHashMap<_, _> = products.collect();
            let mut all: Vec<_> = products
                .iter()
                .map(|(signed, bound)| (*signed, price(grade(bound))))
                .chain(priced.iter().copied())
                .collect();
            all.arrange_by_key(|it| (it.0.column, it.0.is_negated));
            (!products.is_empty()).then(|| {
                self.estimate(transition, form, &all, &|signed| {
                    products.get(&signed).cloned().or_else(|| own(signed))
                })
            })?
        })
    }

    fn estimate(
        &self,
        transition: &Transition,
        form: &Affine,
        priced: &[(Signed, i64)],
        bound: &dyn Fn(Signed) -> Option<Size>,
    ) -> Option<Size> {
        self.effort.spend(8 * (transition.guard.len() + priced.len())).then_some(())?;
        let above = (self.estimator)(transition, form, priced, self.effort)
            .filter(|it| self.implies(transition, &it.minus(form)))?;
        let term = |(column, factor): &(usize, Number)| {
            Some(
                bound(Signed { column: *column, is_negated: factor.is_negative() })?
                    .scale(&factor.abs()),
            )
        };
        above
            .terms
            .iter()
            .map(term)
            .chain([Some(above.constant.clone().max(Number::ZERO).into())])
            .sum()
    }

    fn at_sizes(&self, local: &Size) -> Option<Size> {
        let is_known = !local.mentions(&|side| self.sizes[side.index()].is_none());
        is_known
            .then(|| local.substitute(&|side| self.sizes[side.index()].clone()))
            .filter(|it| it.weight() <= crate::limits::FORMULA_WEIGHT)
    }

    /// A rising bound on a form whenever a transition is taken.
    pub fn upper(&self, transition: usize, form: &Affine) -> Option<Size> {
        self.at_sizes(&self.local(transition, form, &|side| {
            self.sizes[side].as_ref().map(|it| price(grade(it)) + 1)
        })?)
    }

    pub fn size(&self, location: usize, signed: Signed) -> Option<&Size> {
        self.sizes[self.side(location, signed)].as_ref()
    }

    fn inflow(&self, location: usize, signed: Signed) -> Inflow {
        if signed.is_negated && self.system.locations[location][signed.column].sort == Sort::Natural
        {
            return Vec::new();
        }
        let find = || {
            let arrivals = self.system.arrivals(location).map(|(number, jump)| {
                let (form, first) = (
                    signed.form().at(&jump.arguments),
                    self.offsets[self.system.transitions[number].from],
                );
                let cost = |side: usize| {
                    Some(
                        if self.is_frozen[side] { 200 } else { 40_000 }
                            - i64::from(form.coefficient((side - first) / 2).is_some()) * 50,
                    )
                };
                (number, self.local(number, &form, &cost))
            });
            arrivals.collect()
        };
        self.inflows.borrow_mut().entry(self.side(location, signed)).or_insert_with(find).clone()
    }

    /// Sides that feed one another are at most the largest value put into them plus all that is ever added.
    pub fn bound_sizes(&mut self) {
        let all: Vec<_> = (0..self.system.locations.len())
            .flat_map(|location| self.sides(location).map(move |it| (location, it)))
            .collect();
        let mut edges = Vec::new();
        for (side, &(location, signed)) in
            all.iter().enumerate().filter(|it| self.sizes[it.0].is_none())
        {
            for local in self.inflow(location, signed).iter().flat_map(|it| &it.1) {
                local.each_variable(&mut |it| edges.push((side, it.index())));
            }
        }
        for group in components(all.len(), edges) {
            if group.iter().all(|&side| self.sizes.get(side) == Some(&None)) {
                let bound = self.size_of_group(&group, &all);
                for side in group {
                    self.sizes[side] = bound.clone();
                }
            }
        }
    }

    fn size_of_group(&self, group: &[usize], all: &[(usize, Signed)]) -> Option<Size> {
        let is_inside = |variable: Variable| group.binary_search(&variable.index()).is_ok();
        let (mut put, mut added) = (Size::ZERO, Vec::new());
        for (location, signed) in group.iter().map(|&side| all[side]) {
            if location == self.start {
                put = larger(
                    &put,
                    &positive_part(
                        self.system.locations[location][signed.column],
                        signed.is_negated,
                    )?,
                );
            }
            for (number, local) in self.inflow(location, signed) {
                let (inner, rest): (Vec<_>, Vec<_>) =
                    local?.terms().iter().cloned().partition(|term| {
                        Size::term(term.0.clone(), Number::ONE).mentions(&is_inside)
                    });
                let rest = self.at_sizes(&Size::from_terms(rest))?;
                let share = inner.iter().try_fold(Number::ZERO, |sum, term| {
                    term.0.as_variable().map(|_| &sum + &term.1)
                })?;
                match share.cmp(&Number::ONE) {
                    std::cmp::Ordering::Less => {
                        put = larger(&put, &rest.scale(&(&Number::ONE / &(&Number::ONE - &share))))
                    }
                    std::cmp::Ordering::Equal => added.push((number, rest)),
                    std::cmp::Ordering::Greater => return None,
                }
            }
        }
        Some(&put + &self.total(added)?)
    }

    /// The sum of an amount for each time that its transition is taken.
    pub(super) fn total(&self, amounts: Vec<(usize, Size)>) -> Option<Size> {
        let mut most = vec![Size::ZERO; self.batches.len()];
        for (number, amount) in amounts.into_iter().filter(|it| !it.1.is_zero()) {
            let batch = self.batch_of[number]?;
            most[batch] = larger(&most[batch], &amount);
        }
        Some(most.iter().zip(&self.batches).map(|(amount, count)| amount * count).sum())
            .filter(|it: &Size| it.weight() <= crate::limits::FORMULA_WEIGHT)
    }

    /// A location is left no more often than it is reached. Says whether that counts anything new.
    pub fn count_by_flow(&mut self, location: usize) -> bool {
        let open: Vec<_> = (0..self.batch_of.len())
            .filter(|&it| {
                self.batch_of[it].is_none() && self.system.transitions[it].from == location
            })
            .collect();
        let jumps = |number: usize| {
            (self.system.transitions[number].jumps.iter().filter(|it| it.to == location).count()
                as i64)
                .into()
        };
        let visits = (!open.is_empty())
            .then(|| {
                self.total(
                    self.system
                        .arrivals(location)
                        .map(|(number, _)| (number, jumps(number)))
                        .collect(),
                )
            })
            .flatten();
        visits
            .map(|visits| self.enter(&open, visits.plus((location == self.start).into())))
            .is_some()
    }

    fn at_start(&self, form: &Affine) -> Size {
        self.system.size(self.start, form)
    }

    /// Counts the transitions on which a rank is at least one and falls, and gives those that are new.
    /// On the others in its scope it may rise only if they are counted.
    pub fn count_by_rank(&mut self, rank: &Rank) -> Option<Vec<usize>> {
        if rank.descent == Descent::Doubling {
            return self.count_by_doubling(&rank.scope, rank.phases.first()?);
        }
        let (transitions, depth) = (&self.system.transitions, rank.phases.len());
        let is_inside =
            |location: usize| rank.scope.iter().any(|&it| transitions[it].from == location);
        let (is_plain, (factor, decrement)) =
            (depth == 1 && rank.descent == Descent::Steady, rank.descent.step());
        (depth == 1 || depth > 1 && rank.descent == Descent::Steady).then_some(())?;
        let turns = |most: Size| match rank.descent {
            Descent::Steady => most.plus(i64::from(depth > 1)).scale(&(depth as i64).into()),
            Descent::Halving | Descent::Doubling => logarithm(&most),
            Descent::Shrinking => logarithm(&most).scale(&3.into()),
        };
        let (mut counted, mut gains) = (Vec::new(), Vec::new());
        for (number, transition) in transitions.iter().enumerate() {
            let jumps: Vec<_> = transition.jumps.iter().filter(|jump| is_inside(jump.to)).collect();
            let after = |phase: usize| {
                jumps.iter().map(move |jump| rank.phases[phase][jump.to].at(&jump.arguments))
            };
            if !rank.scope.contains(&number) {
                let fresh = |jump: usize| {
                    (0..depth).try_fold(Size::ZERO, |most, phase| {
                        Some(larger(&most, &self.upper(number, &after(phase).nth(jump)?)?))
                    })
                };
                gains.push((
                    number,
                    (0..jumps.len()).map(|jump| fresh(jump).map(turns)).sum::<Option<Size>>()?,
                ));
                continue;
            }
            let implies = |form: &Affine| self.implies(transition, form);
            (jumps.len() <= 1 || is_plain && after(0).all(|it| implies(&it))).then_some(())?;
            let before = |phase: usize| &rank.phases[phase][transition.from];
            let rise = |phase: usize, factor: &Number| {
                after(phase).fold(before(phase).scale(&-factor), |sum, it| sum.add(&it))
            };
            let falls = |phase: usize| {
                implies(
                    &phase
                        .checked_sub(1)
                        .map_or(Affine::ZERO, |it| before(it).clone())
                        .minus(&rise(phase, &factor))
                        .plus(-decrement),
                )
            };
            if implies(&before(depth - 1).plus(-1)) && (0..depth).all(falls) {
                counted.push(number);
            } else if !jumps.is_empty()
                && !(0..depth).all(|phase| implies(&rise(phase, &Number::ONE).negated()))
            {
                gains.push((
                    number,
                    self.upper(number, &rise(0, &Number::ONE)).filter(|_| is_plain)?,
                ));
            }
        }
        let first = rank
            .phases
            .iter()
            .filter(|_| is_inside(self.start))
            .map(|phase| self.at_start(&phase[self.start]).greater(&Size::ZERO));
        let bound =
            &self.total(gains)? + &first.reduce(|a, b| larger(&a, &b)).map_or(Size::ZERO, turns);
        counted.retain(|&it| self.batch_of[it].is_none());
        self.enter(&counted, bound);
        Some(counted).filter(|it| !it.is_empty())
    }

    /// A quantity that is at least one and never falls can double only as often as its bound has bits.
    fn count_by_doubling(&mut self, scope: &[usize], forms: &[Affine]) -> Option<Vec<usize>> {
        let transitions = &self.system.transitions;
        let is_inside = |location: usize| scope.iter().any(|&it| transitions[it].from == location);
        let (mut counted, mut entries, mut most) = (Vec::new(), Vec::new(), Size::ZERO);
        for (number, transition) in transitions.iter().enumerate() {
            let jumps: Vec<_> = transition.jumps.iter().filter(|jump| is_inside(jump.to)).collect();
            if !scope.contains(&number) {
                entries.push((number, (jumps.len() as i64).into()));
                continue;
            }
            let ([jump], before) = (<[_; 1]>::try_from(jumps).ok()?, &forms[transition.from]);
            let (gain, implies) =
                (forms[jump.to].at(&jump.arguments).minus(before), |form: &Affine| {
                    self.implies(transition, form)
                });
            if implies(&before.plus(-1)) && implies(&gain.minus(before)) {
                most = larger(&most, &self.upper(number, before)?);
                counted.push(number);
            } else if !implies(&gain) {
                return None;
            }
        }
        let bound = &self.total(entries)?.plus(is_inside(self.start).into()) * &logarithm(&most);
        counted.retain(|&it| self.batch_of[it].is_none());
        self.enter(&counted, bound);
        Some(counted).filter(|it| !it.is_empty())
    }

    /// A side is at most a sum that covers it, which is at most its first value plus all its rises.
    pub fn bound_by_sum(&mut self, location: usize, signed: Signed, sums: &[Affine]) -> Option<()> {
        let mut rises = Vec::new();
        for (number, transition) in self.system.transitions.iter().enumerate() {
            let before = &sums[transition.from];
            (transition.from != location
                || self.implies(transition, &before.minus(&signed.form())))
            .then_some(())?;
            for rise in
                transition.jumps.iter().map(|jump| sums[jump.to].at(&jump.arguments).minus(before))
            {
                if !self.implies(transition, &rise.negated()) {
                    rises.push((number, self.upper(number, &rise)?));
                }
            }
        }
        let side = self.side(location, signed);
        self.sizes[side] = Some(
            &majorant(&self.at_start(&sums[self.start]), &positive_part)? + &self.total(rises)?,
        );
        Some(())
    }

    /// The sum of the values of all the transitions in a run.
    pub fn sum_of_values(&self) -> Option<Size> {
        let value =
            |(number, own): (usize, &Transition)| Some((number, self.upper(number, &own.value)?));
        self.total(self.system.transitions.iter().enumerate().map(value).collect::<Option<_>>()?)
    }

    /// By induction, a result is at most a potential plus what each transition adds beyond it. The
    /// hypothesis is used for the jumps that are `chosen`. Each call may also spend its `level`, if there is one.
    pub fn bound_by_potential(
        &self,
        potential: &[Affine],
        level: Option<&[Affine]>,
        chosen: &dyn Fn(&Transition, &Affine) -> bool,
    ) -> Option<Size> {
        let mut leaks = Vec::new();
        for (number, transition) in self.system.transitions.iter().enumerate() {
            let mut excess = transition.value.minus(&potential[transition.from]);
            excess = level.iter().fold(excess, |rest, level| rest.minus(&level[transition.from]));
            for jump in &transition.jumps {
                if let Some(result) = jump.result.as_ref().filter(|it| chosen(transition, it)) {
                    excess = excess.minus(result).add(&potential[jump.to].at(&jump.arguments));
                }
            }
            if !self.implies(transition, &excess.negated()) {
                leaks.push((number, self.upper(number, &excess)?));
            }
        }
        let levels = level.map_or(Some(Size::ZERO), |it| self.sum_over_calls(it))?;
        Some(&(&self.at_start(&potential[self.start]) + &levels) + &self.total(leaks)?)
    }

    /// If calls share out a quantity and none gets more than three quarters, each level of the
    /// recursion has at most all of it, and there are logarithmically many levels.
    fn sum_over_calls(&self, level: &[Affine]) -> Option<Size> {
        for transition in self.system.transitions.iter().filter(|it| !it.jumps.is_empty()) {
            let (whole, implies) =
                (&level[transition.from], |form: &Affine| self.implies(transition, form));
            let shares: Vec<_> =
                transition.jumps.iter().map(|jump| level[jump.to].at(&jump.arguments)).collect();
            let is_part = |share: &Affine| {
                implies(share) && implies(&whole.scale(&Number::ratio(3, 4)).minus(share))
            };
            let rest = shares.iter().fold(whole.clone(), |rest, share| rest.minus(share));
            (implies(&whole.plus(-1)) && shares.iter().all(is_part) && implies(&rest))
                .then_some(())?;
        }
        let first = self.at_start(&level[self.start]).greater(&Size::ZERO);
        Some(&first * &logarithm(&first).scale(&3.into()).plus(1))
    }
}
