//! Holds summaries to runs, with each quantity at the value that it has in the run.
//!
//! For `let f () = List.iter ignore (Far.rows ())` the summary says `steps <= 2*r + 4`. The `adversary`
//! plays `Far.rows` and returns a list of some length, the `trace` keeps every call with what it
//! gave, and `quantities` reads `r` from that.

mod adversary;
mod inputs;
mod programs;
mod quantities;
mod sizes;
mod tests;
mod trace;

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::value::Value;
use super::world::World;
use super::{Catalogue, Machine, Plan, Stop, Watch};
use crate::budget::Deadline;
use crate::core::Program;
use crate::measure::Cost;
use crate::source::Source;
use crate::summary::{Polynomial, Summaries, Summary, Symbol, Taken};
use crate::syntax::tree::{DefinitionId, TypeExpression};
use adversary::Loan;
use quantities::Reader;
use trace::Trace;

/// The work after which a run is given up.
const WORK: u64 = 60_000;

/// What the machine keeps in such a run.
pub(super) struct Audit {
    pub trace: Trace,
    random: fastrand::Rng,
    /// No made-up list is longer, and no closure is called more often at one time.
    scale: usize,
    /// The mutable values that code out of sight can reach, with their types.
    exposed: Vec<(Value, TypeExpression)>,
    loans: Vec<Loan>,
}

/// A program of one file, and its summaries.
struct Subject<'p> {
    program: &'p Program,
    source: &'p Source,
    summaries: &'p Summaries<'p>,
    catalogue: Catalogue<'p>,
}

/// A call that has returned.
struct Run {
    steps: f64,
    stack: f64,
    /// For each symbol of the function's bounds.
    values: FxHashMap<Symbol, i64>,
}

impl Run {
    fn allowed(&self, bound: &Polynomial) -> f64 {
        let mut sum = 0.0;
        for term in bound.terms() {
            let mut product = term.coefficient as f64;
            for factor in term.factors.iter() {
                let value = self.values[&factor.symbol] as f64;
                product *= match factor.taken {
                    Taken::Whole => value,
                    Taken::Root => value.sqrt().ceil(),
                    Taken::Logarithm => (value + 1.0).log2().ceil(),
                };
            }
            sum += product;
        }
        sum
    }

    fn is_within(&self, summary: &Summary) -> bool {
        self.steps <= self.allowed(&summary.steps) && self.stack <= self.allowed(&summary.frames)
    }
}

impl Subject<'_> {
    /// Calls a function on random arguments, in a random state.
    fn run(&self, id: DefinitionId, summary: &Summary, seed: u64) -> Result<Run, Stop> {
        let mut machine = Machine::new(self.program, WORK, Deadline::after(Duration::MAX));
        let mut random = fastrand::Rng::with_seed(seed);
        let scale = [2, 4, 8, 16][random.usize(..4)];
        let nowhere = Watch { file: usize::MAX, lines: Default::default() };
        let plan = Plan { style: random.usize(..2), ..Plan::default() };
        machine.restart(World::new(&self.catalogue, 1, nowhere, plan, scale as i64), WORK);
        let (trace, exposed, loans) = Default::default();
        machine.audit = Some(Audit { trace, random, scale, exposed, loans });

        let globals = machine.random_globals()?;
        let arguments = machine.random_arguments(id)?;
        let symbols = || summary.steps.symbols().chain(summary.frames.symbols());
        let mut values = FxHashMap::default();
        for symbol in symbols() {
            let value = quantities::at_start(&machine.heap, symbol, &arguments, &globals);
            values.extend(value.map(|value| (symbol.clone(), value)));
        }
        let function = machine.definition(id)?;
        machine.audit().loans.clear();
        machine.audit().trace = Trace::default();
        machine.call(function, &arguments)?;

        let reader = Reader::new(self, summary, &machine);
        for symbol in symbols() {
            values.entry(symbol.clone()).or_insert_with(|| reader.value(symbol));
        }
        let count = |cost| machine.cost(cost).to_i64().unwrap_or(i64::MAX) as f64;
        Ok(Run { steps: count(Cost::Steps), stack: count(Cost::Stack), values })
    }
}

impl Machine<'_> {
    fn audit(&mut self) -> &mut Audit {
        self.audit.as_mut().expect("the run is audited")
    }

    /// A size up to the run's scale. The ends are likeliest.
    fn random_size(&mut self) -> usize {
        let Audit { random, scale, .. } = self.audit();
        match random.u8(..6) {
            0 => 0,
            1 | 2 => *scale,
            _ => random.usize(..=*scale),
        }
    }

    /// True once in so many times.
    fn chance(&mut self, times: u8) -> bool {
        self.audit().random.u8(..times) == 0
    }
}

/// The values of the file's own definitions that are no functions.
type Globals = FxHashMap<DefinitionId, Value>;
