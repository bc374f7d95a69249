//! From typed programs to rewriting rules over sizes.
//!
//! One walk of a function by the typing rules of Shkaravska, van Eekelen and van Kesteren
//! (section 3.3), with the sizes of calls left unknown, gives the rules that their section 5
//! describes. For
//!
//! ```text
//! progression(l) = match l with | nil -> nil | cons(hd, tl) -> append(progression(tl), l)
//! ```
//!
//! the match becomes a test on `n`, `tl` has length `n - 1`, and the rules are
//!
//! ```text
//! progression(0) = 0
//! progression(n) = append(progression(n - 1), n)
//! ```
//!
//! A function is abstracted once for each *instance*: the layout of its arguments, the known
//! functions among them, and the view taken of nested lists. Nothing here knows how rules are solved.

mod applications;
mod arithmetic;
mod builder;
mod bulk;
mod calls;
mod comparison;
mod context;
mod crossing;
mod declared;
mod externs;
mod families;
mod folding;
mod history;
mod inner;
mod instance;
mod join;
mod layout;
mod matching;
mod mutation;
mod notes;
mod operations;
mod order;
mod outcomes;
mod parametric;
mod relations;
mod roots;
mod shape;
mod state;
mod terms;
mod trees;
mod walk;
mod walker;

pub(crate) use externs::Reading;
pub(crate) use instance::{CallOutcome, Code, Instance, Traits};
pub(crate) use layout::{End, Layout, Slot, View};
pub(crate) use outcomes::size_name;
pub(crate) use trees::{Holds, Trees};

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::algebra::Sort;
use crate::core::Program;
use crate::limits;
use crate::measure::{Cost, Quantity};
use crate::rewriting::{Function, FunctionId};
use crate::syntax::tree::{DefinitionId, Dialect, Name};
use declared::Perspective;
use instance::InstanceId;
use layout::Bindings;
use shape::Shape;

/// What has been found out about one instance.
struct Record {
    instance: Instance,
    outcomes: Vec<CallOutcome>,
    /// The rules of each outcome. The first are there even if it has none.
    functions: Vec<FunctionId>,
    /// For each mutable field among its arguments, whether it may write to it.
    written: Vec<bool>,
    traits: Traits,
    /// The instances whose rules rest on its outcomes as they are now.
    callers: Vec<InstanceId>,
    /// It has not been walked since a callee's outcomes changed.
    is_stale: bool,
    walks: usize,
    /// It has a single outcome, without new fields or functions.
    is_coarse: bool,
    /// The instance that takes over its recursive calls: the same code, with fewer relations
    /// assumed among the arguments.
    successor: Option<InstanceId>,
}

/// A top-level value's shape, what it takes on trust, and whether it hides a function.
type Constant = (Shape, Vec<Name>, bool);

pub(crate) struct Abstraction<'p> {
    pub program: &'p Program,
    pub trees: Arc<Trees>,
    /// The costs that the rules count.
    pub costs: Vec<Cost>,
    pub functions: Vec<Function>,
    /// Beside each of `functions`: its instance, and the number of its outcome.
    owners: Vec<(InstanceId, usize)>,
    records: Vec<Record>,
    numbers: FxHashMap<Instance, InstanceId>,
    /// The instances that are being walked, the innermost last.
    open: Vec<InstanceId>,
    /// The instances that the present root has asked for.
    made: usize,
    /// The expressions that it has walked.
    walked: usize,
    reach: Reach<'p>,
    /// The sources from this number on are the library's.
    pub given_files: usize,
    constants: FxHashMap<(DefinitionId, Bindings, Perspective), Constant>,
}

/// How far the walk for one root goes.
#[derive(Clone, Copy)]
pub(crate) struct Reach<'p> {
    /// The definitions that may be walked. Nothing is known of what the others do.
    pub is_followed: &'p (dyn Fn(DefinitionId) -> bool + Sync),
    /// In OCaml, the expressions that may be walked and the sizes that calls may pass.
    pub work: usize,
}

impl<'p> Abstraction<'p> {
    pub fn new(
        program: &'p Program,
        trees: Arc<Trees>,
        costs: Vec<Cost>,
        given_files: usize,
        reach: Reach<'p>,
    ) -> Self {
        Self {
            program,
            trees,
            costs,
            functions: Vec::new(),
            owners: Vec::new(),
            records: Vec::new(),
            numbers: FxHashMap::default(),
            open: Vec::new(),
            made: 0,
            walked: 0,
            reach,
            given_files,
            constants: FxHashMap::default(),
        }
    }

    pub fn instance(&self, id: FunctionId) -> &Instance {
        &self.records[self.owners[id].0].instance
    }

    /// The way of ending that some rules describe; `None` if their instance never ends in any.
    pub fn outcome(&self, id: FunctionId) -> Option<&CallOutcome> {
        let (instance, number) = self.owners[id];
        self.records[instance].outcomes.get(number)
    }

    pub fn traits(&self, id: FunctionId) -> Traits {
        self.records[self.owners[id].0].traits
    }

    /// What each of the rules' results measures; the costs come after these.
    pub fn outputs(&self, id: FunctionId) -> Vec<Slot> {
        self.outcome(id)
            .map_or(Vec::new(), |outcome| outcome.outputs(self.instance(id).perspective))
    }

    /// What each result of some rules is, costs included.
    pub fn results(&self, id: FunctionId) -> Vec<(Quantity, End)> {
        let sizes = self.outputs(id).into_iter().map(|slot| (slot.quantity(), slot.end));
        sizes.chain(self.costs.iter().map(|&cost| (Quantity::Cost(cost), End::Only))).collect()
    }

    /// Walks an instance unless its outcomes are up to date or being found. `None` if it would pass a limit.
    fn request(&mut self, instance: Instance) -> Option<InstanceId> {
        if self.is_overworked() {
            return None;
        }
        let id = match self.numbers.get(&instance) {
            Some(&known) => known,
            None => self.add(instance)?,
        };
        self.refresh(id);
        Some(id)
    }

    fn refresh(&mut self, id: InstanceId) {
        if !self.open.contains(&id) {
            self.open.push(id);
            while self.records[id].is_stale {
                self.records[id].is_stale = false;
                if stacker::maybe_grow(limits::STACK_BYTES / 2, limits::STACK_BYTES, || {
                    outcomes::walk(self, id)
                }) {
                    self.outdate_callers(id);
                }
            }
            self.open.pop();
        }
    }

    fn add(&mut self, instance: Instance) -> Option<InstanceId> {
        self.made += 1;
        if self.made > limits::SPECIALISATIONS + self.program.definitions.len()
            || instance.inputs().len() > limits::ARITY
        {
            return None;
        }
        let id = self.records.len();
        self.numbers.insert(instance.clone(), id);
        self.records.push(Record {
            outcomes: outcomes::foreseen(&instance, self.program.dialect).into_iter().collect(),
            functions: Vec::new(),
            written: vec![false; instance.arguments.shared.len()],
            traits: Traits::default(),
            callers: Vec::new(),
            is_stale: true,
            walks: 0,
            is_coarse: false,
            successor: None,
            instance,
        });
        self.add_function(id);
        Some(id)
    }

    /// Whether the present root has taken too long. Its instances are then given up.
    fn is_overworked(&self) -> bool {
        self.walked > self.reach.work && self.program.dialect == Dialect::Ocaml
    }

    fn add_function(&mut self, id: InstanceId) {
        self.owners.push((id, self.records[id].functions.len()));
        self.records[id].functions.push(self.functions.len());
        self.functions.push(Function::default());
    }

    fn outdate_callers(&mut self, id: InstanceId) {
        let mut pending = std::mem::take(&mut self.records[id].callers);
        while let Some(caller) = pending.pop() {
            self.records[caller].is_stale = true;
            pending.append(&mut self.records[caller].callers);
        }
    }

    fn cost_sort(&self, cost: Cost) -> Sort {
        if cost == Cost::Ticks {
            Sort::of(self.program.ticks_are_whole, self.program.ticks_are_positive)
        } else {
            Sort::Natural
        }
    }
}
