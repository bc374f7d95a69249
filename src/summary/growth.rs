//! Bounds what a recursion carries and returns, in all its activations.
//!
//! Each size that is asked for is a variable, and each call or return bounds it by other variables.
//! In a cycle of them, such as `made' <= made + 1`, a value is handed on with something added. It
//! is at most the greatest value that enters the cycle, plus all that any call adds (as in
//! Brockschmidt, Emmes, Falke, Fuhs and Giesl, 2016). A cycle that may double a value gives a `peak`.

use std::sync::{Arc, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::blame::Repetition;
use super::bound::Bound;
use super::brevity::is_unwieldy;
use super::clock;
use super::flow::{Flow, Over};
use super::measure::{peak, unordered};
use super::path::{About, Gauge, Root, Slot, Step, Symbol, are_disjoint};
use super::polynomial::{Polynomial, Term};
use crate::limits;
use crate::rewriting::components;

/// What has been found of a recursion's variables.
#[derive(Default)]
pub(super) struct Memory {
    growths: FxHashMap<Symbol, Growth>,
    inflows: FxHashMap<Symbol, Arc<[Inflow]>>,
}

#[derive(Clone)]
pub(super) struct Growth {
    pub bound: Bound,
    trend: Trend,
}

#[derive(Clone, Copy, PartialEq)]
enum Trend {
    /// It is made anew for each activation.
    Renewed,
    /// It is handed on, and nothing is added.
    Kept,
    Shrinks,
    Grows,
    Unbounded,
}

/// One way in which a variable gets its value: by a call, or with none by a return.
struct Inflow {
    call: Option<usize>,
    bound: Polynomial,
}

/// What the inflows of a cycle of variables come to.
#[derive(Default)]
struct Cycle {
    is_closed: bool,
    /// The values that enter it.
    starts: Vec<Polynomial>,
    /// What a call adds, by its caller and ordinal.
    by_calls: Vec<((u32, u32), Polynomial)>,
    /// What a call adds that one activation may make many times.
    by_loops: Polynomial,
    /// What a return adds to a callee's result, and to something that it got.
    by_returns: [Vec<Polynomial>; 2],
    /// Some return adds up the results of several calls.
    sums_results: bool,
    shrinks: bool,
}

/// How many constructors and elements a path goes through.
fn depth(steps: &[Step]) -> usize {
    steps.iter().filter(|step| !matches!(step, Step::Field(..))).count()
}

impl Flow {
    /// The variable that bounds a symbol.
    fn variable(&self, symbol: &Symbol) -> Symbol {
        let root = match &symbol.root {
            Root::Result(slot, _) | Root::Results(slot, _) => Root::Result(*slot, 0),
            root => root.clone(),
        };
        Symbol::new(root, &unordered(&symbol.steps), symbol.gauge)
    }

    /// Whether a symbol counts parts of what the recursion takes apart.
    fn is_walked(&self, symbol: &Symbol) -> bool {
        let Root::Carried(slot) = symbol.root else { return false };
        let descent = self.rank.descent.as_ref();
        symbol.is_within_size()
            && descent.is_some_and(|own| own.takes_apart(slot.member, slot.index))
    }

    fn known(&self, variable: &Symbol) -> Option<Growth> {
        if self.is_walked(variable) {
            let bound = Symbol::new(Root::Walked(self.depth), &[], Gauge::Size).into();
            return Some(Growth { bound, trend: Trend::Shrinks });
        }
        self.memory().growths.get(variable).cloned()
    }

    pub fn growth(&self, symbol: &Symbol) -> Growth {
        let wanted = self.variable(symbol);
        if let Some(known) = self.known(&wanted) {
            return known;
        }
        // Solved variables are counted too, so that no answer depends on what was asked before.
        let mut variables = vec![wanted.clone()];
        let mut numbers = FxHashMap::from_iter([(wanted.clone(), 0)]);
        let (mut inflows, mut edges) = (Vec::new(), Vec::new());
        while let Some(variable) = variables.get(inflows.len()) {
            if variables.len() > limits::FLOWING_SIZES + 4 * self.exits.len() {
                return self.settle(&wanted, None);
            }
            let own = self.inflows(variable);
            clock::count(own.len());
            let sources = own.iter().flat_map(|inflow| inflow.bound.symbols());
            for source in sources.filter(|own| self.slot(own).is_some() && !self.is_walked(own)) {
                let source = self.variable(source);
                let number = *numbers.entry(source.clone()).or_insert_with(|| {
                    variables.push(source);
                    variables.len() - 1
                });
                edges.push((inflows.len(), number));
            }
            inflows.push(own);
        }
        for group in components(variables.len(), edges) {
            if group.iter().all(|&number| self.known(&variables[number]).is_some()) {
                continue;
            }
            clock::check();
            let mut members: Vec<_> =
                group.iter().map(|&number| (&variables[number], &*inflows[number])).collect();
            members.sort_by_key(|(variable, _)| *variable);
            let most = 2 * limits::READABLE_TERMS + 2 * self.exits.len();
            let found = self.solved(&members).filter(|own| !is_unwieldy(&own.bound.whole(), most));
            for (variable, _) in members {
                self.settle(variable, found.clone());
            }
        }
        self.known(&wanted).expect("every variable that was met is solved")
    }

    /// Keeps what is found of a variable. Without a bound it is a `peak`.
    fn settle(&self, variable: &Symbol, found: Option<Growth>) -> Growth {
        let lost = || Growth {
            bound: peak(self.place, About::Code, variable.gauge),
            trend: Trend::Unbounded,
        };
        let growth = found.unwrap_or_else(lost);
        self.memory().growths.insert(variable.clone(), growth.clone());
        growth
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn inflows(&self, variable: &Symbol) -> Arc<[Inflow]> {
        if let Some(known) = self.memory().inflows.get(variable) {
            return known.clone();
        }
        let found: Arc<[Inflow]> = self.find_inflows(variable).into();
        self.memory().inflows.insert(variable.clone(), found.clone());
        found
    }

    fn find_inflows(&self, variable: &Symbol) -> Vec<Inflow> {
        let Some(slot) = self.slot(variable) else { return Vec::new() };
        let (member, index) = (slot.member as usize, slot.index as usize);
        let values: Vec<_> = match variable.root {
            Root::Carried(_) => {
                let handed =
                    |&call: &usize| Some((Some(call), self.calls[call].arguments[index].as_ref()?));
                self.entering[member].iter().filter_map(handed).collect()
            }
            _ => self.exits[member].iter().map(|exit| (None, &exit[index])).collect(),
        };
        let mut all = Vec::new();
        for (call, value) in values {
            for bound in value.measure(&variable.steps, variable.gauge).alternatives() {
                all.push(Inflow { call, bound: self.without_descent(variable, bound) });
            }
        }
        all
    }

    /// A recursion down a tree would ask for ever longer paths. The size of the whole bounds them all.
    fn without_descent(&self, variable: &Symbol, bound: &Polynomial) -> Polynomial {
        let own_depth = depth(&variable.steps);
        // Between two slots of one function a path may grow once more, as from a pair to its part.
        let is_long =
            variable.steps.len() > if self.exits.len() == 1 { limits::PATH_STEPS / 3 } else { 1 };
        let descends = |symbol: &Symbol| {
            let steps = unordered(&symbol.steps);
            let is_circular = || self.variable(symbol).root == variable.root;
            self.slot(symbol).is_some()
                && steps.len() > variable.steps.len()
                && !self.is_walked(symbol)
                && (is_long || depth(&steps) > own_depth && (own_depth > 1 || is_circular()))
        };
        // Parts that share nothing are together no larger than the whole.
        let mut counted: Vec<&Symbol> = Vec::new();
        let mut kept = Vec::new();
        for term in bound.terms() {
            let own = term
                .as_symbol()
                .filter(|own| term.coefficient == 1 && descends(own) && own.is_within_size());
            // The greatest parts of what a loop's calls return need not be of one result.
            let is_one = |own: &&Symbol| {
                !matches!(own.root, Root::Result(..))
                    || self.calls.iter().all(|call| call.count.is_none())
            };
            if let Some(own) = own.filter(is_one) {
                let mut relatives =
                    counted.iter().filter(|other| other.root == own.root).peekable();
                let is_covered = relatives.peek().is_some()
                    && relatives.all(|other| are_disjoint(&other.steps, &own.steps));
                counted.push(own);
                if is_covered {
                    continue;
                }
            }
            kept.push(term.clone());
        }
        kept.into_iter().collect::<Polynomial>().substitute(&mut |factor| {
            let symbol = Some(&factor.symbol).filter(|own| descends(own))?;
            Some(match symbol.is_within_size() {
                true => Symbol::new(symbol.root.clone(), &[], Gauge::Size).into(),
                false => peak(self.place, About::Code, symbol.gauge).whole(),
            })
        })
    }

    /// `None` if a value may be multiplied on its way round.
    fn solved(&self, members: &[(&Symbol, &[Inflow])]) -> Option<Growth> {
        let is_member = |symbol: &Symbol| {
            self.slot(symbol).is_some()
                && members.binary_search_by_key(&&self.variable(symbol), |(own, _)| *own).is_ok()
        };
        let mut cycle = Cycle::default();
        for inflow in members.iter().flat_map(|(_, inflows)| *inflows) {
            self.take_in(&mut cycle, inflow, &is_member)?;
        }
        let carried: Vec<&Symbol> = members
            .iter()
            .map(|own| own.0)
            .filter(|own| matches!(own.root, Root::Carried(_)))
            .collect();
        if cycle.sums_results {
            carried.is_empty().then_some(())?;
            let each: Vec<Polynomial> =
                cycle.starts.into_iter().chain(cycle.by_returns.into_iter().flatten()).collect();
            return Some(Growth {
                bound: self.sum(&each, Over::All, None).into(),
                trend: Trend::Grows,
            });
        }
        let mut by_caller: FxHashMap<u32, Polynomial> = FxHashMap::default();
        for ((caller, _), added) in &cycle.by_calls {
            by_caller.entry(*caller).or_default().add(added);
        }
        let mut added = self.sum(&by_caller.into_values().collect::<Vec<_>>(), Over::Calling, None);
        added.add(&self.greatest(&cycle.by_loops).times(&self.rank.calls));
        added.add(&self.sum(&cycle.by_returns[0], Over::Calling, None));
        added.add(&self.sum(&cycle.by_returns[1], Over::All, None));
        // Only one function is entered, so that the entries of different ones are never added up.
        let mut entries = Polynomial::default();
        let mut starts = Vec::new();
        for variable in carried {
            let entry = Polynomial::from(variable.at_root(Root::Entry(self.slot(variable)?)));
            if self.exits.len() > 1 { entries.add(&entry) } else { starts.push(entry.into()) }
        }
        starts.extend((!entries.is_zero()).then(|| entries.into()));
        for start in &cycle.starts {
            starts.push(match self.exits.len() {
                1 => Bound::from(start.clone()).substitute(&|symbol| self.most(symbol)),
                _ => self.greatest(start).into(),
            });
        }
        // What is handed from one slot to another as it is goes on growing there.
        let is_copy = |start: &Polynomial| match start.terms() {
            [only] => only.as_symbol().is_some_and(|own| {
                self.slot(own).is_some() && self.growth(own).trend == Trend::Grows
            }),
            _ => false,
        };
        let is_fed = cycle.starts.iter().any(is_copy);
        let trend = match cycle.is_closed {
            _ if !added.is_zero() || is_fed => Trend::Grows,
            true if !cycle.starts.iter().all(Polynomial::is_constant) => Trend::Renewed,
            true if cycle.shrinks => Trend::Shrinks,
            true => Trend::Kept,
            false => Trend::Renewed,
        };
        let mut bound = Bound::greatest(starts).plus(&added.into());
        if self.exits.len() > 1 {
            bound = bound.whole().into();
        }
        Some(Growth { bound, trend })
    }

    fn take_in(
        &self,
        cycle: &mut Cycle,
        inflow: &Inflow,
        is_member: &dyn Fn(&Symbol) -> bool,
    ) -> Option<()> {
        let goes_round = |term: &Term| term.factors.iter().any(|factor| is_member(&factor.symbol));
        let rest = inflow.bound.filtered(|term| !goes_round(term));
        let mut sources = Vec::new();
        for term in inflow.bound.terms().iter().filter(|term| goes_round(term)) {
            sources.push(term.as_symbol().filter(|_| term.coefficient == 1)?);
        }
        cycle.is_closed |= !sources.is_empty();
        cycle.shrinks |= sources.iter().any(|source| source.steps.contains(&Step::Tail));
        match (sources.as_slice(), inflow.call.map(|call| &self.calls[call])) {
            ([], _) => cycle.starts.push(rest),
            ([only], Some(call)) if !matches!(only.root, Root::Results(..)) => {
                let key = (call.caller, call.ordinal);
                match cycle.by_calls.iter_mut().find(|(own, _)| *own == key) {
                    _ if call.count.is_some() => cycle.by_loops.join(&rest),
                    Some((_, known)) => known.join(&rest),
                    None => cycle.by_calls.push((key, rest)),
                }
            }
            ([only], None) if matches!(only.root, Root::Result(..)) => {
                cycle.by_returns[0].push(rest)
            }
            ([only], None) if matches!(only.root, Root::Carried(_)) => {
                cycle.by_returns[1].push(rest)
            }
            (_, Some(_)) => return None,
            (several, None) => {
                let mut calls = Vec::new();
                for source in several {
                    let (Root::Result(slot, ordinal) | Root::Results(slot, ordinal)) = source.root
                    else {
                        return None;
                    };
                    (!calls.contains(&(slot.member, ordinal))).then_some(())?;
                    calls.push((slot.member, ordinal));
                }
                cycle.sums_results = true;
                cycle.by_returns[0].push(rest);
            }
        }
        Some(())
    }

    /// Whether each activation that goes through what a symbol measures starts it afresh, as one does
    /// that flushes a buffer.
    fn is_used_up(&self, symbol: &Symbol) -> bool {
        let Root::Carried(slot) = symbol.root else { return false };
        let has_paid = |call: usize| self.calls[call].spent.symbols().any(|own| own == symbol);
        let keeps_it = |inflow: &Inflow| {
            let is_old = |own: Slot| own.index == slot.index || own.member != slot.member;
            let is_result = |own: &Symbol| !matches!(own.root, Root::Carried(_));
            inflow
                .bound
                .symbols()
                .any(|own| self.slot(own).is_some_and(|slot| is_old(slot) || is_result(own)))
        };
        let inflows = self.inflows(&self.variable(symbol));
        let mut paid = inflows.iter().filter(|inflow| inflow.call.is_some_and(has_paid)).peekable();
        paid.peek().is_some() && !paid.any(keeps_it)
    }

    /// What it means that each activation goes through what one of this recursion's symbols measures.
    pub fn repetition(&self, symbol: &Symbol) -> Option<Repetition> {
        let slot = self.slot(symbol)?;
        let is_part = symbol.steps.iter().any(|step| matches!(step, Step::Head | Step::Element));
        let is_in_node = symbol.steps.iter().any(|step| matches!(step, Step::Payload(_)))
            && !self.rank.is_linear;
        let is_counted_down =
            matches!(symbol.root, Root::Carried(_)) && self.rank.shrinking.contains(&slot.index);
        let is_prefix = symbol.gauge == Gauge::Characters
            && !self.rank.is_linear
            && slot.index >= self.cells
            && matches!(symbol.root, Root::Carried(_));
        let Growth { bound, trend } = self.growth(symbol);
        let is_field = |own: &Symbol| matches!(&own.root, Root::Quantity(own) if matches!(own.about, About::Field(_)));
        Some(match trend {
            _ if is_part => Repetition::Nested,
            // A list or a string in a node is that node's own, even if it is handed on as well.
            _ if self.is_walked(symbol)
                && symbol.gauge != Gauge::Size
                && !symbol.steps.iter().all(|step| *step == Step::Tail) =>
            {
                Repetition::Nested
            }
            Trend::Shrinks => Repetition::Walked,
            _ if is_counted_down => Repetition::Walked,
            // A name that grows on the way down a tree is as long as the tree is deep.
            Trend::Grows | Trend::Unbounded if is_prefix => Repetition::Key,
            Trend::Grows | Trend::Unbounded if self.is_used_up(symbol) => Repetition::Nested,
            Trend::Grows => Repetition::Built,
            Trend::Unbounded => Repetition::Unbounded,
            // Without a rank, all that is known of a node's children is that they are no larger.
            Trend::Kept if is_in_node || symbol.gauge == Gauge::Size && !self.rank.is_linear => {
                Repetition::Nested
            }
            Trend::Kept => Repetition::Searched,
            // A field that code out of sight may have changed is still the same field.
            Trend::Renewed if slot.index < self.cells && bound.whole().symbols().any(is_field) => {
                Repetition::Searched
            }
            Trend::Renewed => Repetition::Nested,
        })
    }
}
