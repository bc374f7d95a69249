//! What the walk over one instance keeps, and the small steps that all its rules use.
//!
//! | Part | Holds | On a new branch |
//! | --- | --- | --- |
//! | `Builder` | The steps of the rules so far | Starts empty |
//! | `State` | Costs, mutable fields and facts | Is copied |
//! | `History` | Reads and writes, for telling whether their order matters | Goes on |
//! | `Notes` | Assumptions, gaps and blame | Goes on |
//! | `Fuel` | The work that is left | Goes on |

use rustc_hash::FxHashMap;

use super::Abstraction;
use super::builder::Builder;
use super::declared::{Perspective, TypeLayouts};
use super::history::History;
use super::instance::{Caught, InstanceId, Traits};
use super::layout::{Bindings, Layout, View};
use super::notes::Notes;
use super::shape::Shape;
use super::state::{Disturbance, State};
use crate::algebra::{Condition, Size};
use crate::check::follows_linearly;
use crate::core::{Place, Program};
use crate::limits;
use crate::measure::Cost;
use crate::rewriting::{Block, FunctionId, Location, Origin, Purpose, Step, Tail};
use crate::source::Span;
use crate::syntax::tree::{DefinitionId, Dialect, LambdaId, LocalId};
use crate::typing::Type;

pub(super) struct Walker<'a, 'p> {
    pub abstraction: &'a mut Abstraction<'p>,
    pub program: &'p Program,
    pub instance: InstanceId,
    pub perspective: Perspective,
    pub builder: Builder,
    pub state: State,
    /// The ends of the branches so far. Until it is filled in, a branch returns its number here.
    pub leaves: Vec<Leaf>,
    pub history: History,
    /// The exceptions that some handler around here may catch.
    pub caught: Caught,
    /// The functions whose bodies are being walked in place.
    pub inlined: Vec<LambdaId>,
    pub traits: Traits,
    pub notes: Notes,
    pub fuel: Fuel,
    /// The fields of a recursive record are being laid out, so those of the records in them are not.
    pub is_in_record: bool,
    /// The file and span of the instance's definition. A branch in code that is inlined from
    /// another file is reported at this place.
    pub home: (usize, Span),
}

/// What stops a walk.
pub(super) struct Fuel {
    /// Expressions that may still be walked. Branches and inlining walk some more than once.
    left: usize,
    /// How deep the walk has recursed.
    nesting: usize,
}

impl Fuel {
    pub fn is_spent(&self) -> bool {
        self.left == 0
    }
}

/// One function body being walked.
#[derive(Default)]
pub(super) struct Frame {
    pub locals: FxHashMap<LocalId, Shape>,
    pub bindings: Bindings,
    /// Stack frames in use here, this function's included.
    pub height: i64,
    pub file: usize,
    /// In the library's code, the user's call that led there.
    pub caller: Option<Location>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Ending {
    Returns,
    Raises,
}

/// The end of one branch.
#[derive(Clone)]
pub(super) struct Leaf {
    pub ending: Ending,
    pub shape: Shape,
    pub state: State,
}

pub(super) fn leaf_number(sizes: &[Size]) -> usize {
    sizes.first().and_then(Size::as_i64).expect("an open branch returns its number") as usize
}

impl<'a, 'p> Walker<'a, 'p> {
    pub fn new(
        abstraction: &'a mut Abstraction<'p>,
        instance: InstanceId,
        home: (usize, Span),
        parameters: usize,
    ) -> Self {
        let own = &abstraction.records[instance].instance;
        let mut state =
            State { spent: vec![Size::ZERO; abstraction.costs.len()], ..State::default() };
        state.disturbance.has_lost_code = own.arguments.has_lost_code;
        Self {
            program: abstraction.program,
            perspective: own.perspective,
            caught: own.caught.clone(),
            abstraction,
            instance,
            builder: Builder::new(parameters),
            state,
            leaves: Vec::new(),
            history: History::default(),
            inlined: Vec::new(),
            traits: Traits::default(),
            notes: Notes::default(),
            fuel: Fuel {
                left: limits::ABSTRACTION_STEPS + 2 * (home.1.end - home.1.start),
                nesting: 0,
            },
            is_in_record: false,
            home,
        }
    }

    pub fn view(&self) -> View {
        self.perspective.view
    }

    pub fn is_ocaml(&self) -> bool {
        self.program.dialect == Dialect::Ocaml
    }

    pub fn declared(&self) -> TypeLayouts<'_> {
        TypeLayouts {
            program: self.program,
            trees: &self.abstraction.trees,
            perspective: self.perspective,
        }
    }

    pub fn layout(&self, of: Option<Type>, frame: &Frame) -> Layout {
        self.declared().layout(of, &frame.bindings)
    }

    /// Builds a block of its own, and leaves the state as it was.
    pub fn apart(&mut self, build: impl FnOnce(&mut Self) -> Block) -> Block {
        let outer = self.builder.switch_to(Vec::new());
        let state = self.state.clone();
        let block = build(self);
        self.state = state;
        block.after(self.builder.switch_to(outer))
    }

    /// A test on sizes, or a choice if sizes do not decide.
    pub fn fork(
        &mut self,
        condition: Option<Condition>,
        side: &mut dyn FnMut(&mut Self, bool) -> Block,
    ) -> Block {
        let Some(condition) = condition else {
            return Block::choice(
                [true, false].map(|holds| self.apart(|walker| side(walker, holds))).into(),
            );
        };
        let sides = [condition.clone(), condition.not()];
        if let Some(known) = sides.iter().position(|tested| {
            tested.conjuncts().iter().all(|part| self.state.facts.contains(part))
        }) {
            return side(self, known == 0);
        }
        let [yes, no] = [0, 1].map(|place| {
            self.apart(|walker| {
                walker.learn(&sides[place]);
                side(walker, place == 0)
            })
        });
        Block::branch(condition, yes, no)
    }

    /// One branch for each of some cases, by their number.
    pub fn by_number(
        &mut self,
        tag: &Size,
        cases: &[Shape],
        first: usize,
        side: &mut dyn FnMut(&mut Self, &Shape) -> Block,
    ) -> Block {
        if first + 1 >= cases.len() {
            return side(self, &cases[first]);
        }
        self.fork(Some(Condition::equal(tag, &(first as i64).into())), &mut |walker, is_it| {
            match is_it {
                true => side(walker, &cases[first]),
                false => walker.by_number(tag, cases, first + 1, side),
            }
        })
    }

    /// One branch for each thing that a value may be.
    pub fn by_case(
        &mut self,
        shape: &Shape,
        side: &mut dyn FnMut(&mut Self, &Shape) -> Block,
    ) -> Block {
        match shape {
            Shape::Cases(tag, cases) => self.by_number(tag, cases, 0, side),
            _ => side(self, shape),
        }
    }

    pub fn end(&mut self, ending: Ending, shape: Shape, origin: Origin) -> Block {
        if shape == Shape::Never {
            return Block::default();
        }
        self.leaves.push(Leaf { ending, shape, state: self.state.clone() });
        Tail::Return(vec![Size::from(self.leaves.len() as i64 - 1)], origin).into()
    }

    pub fn leave(
        &mut self,
        shape: Shape,
        (span, rule): (Span, &'static str),
        frame: &Frame,
    ) -> Block {
        let span = if frame.file == self.home.0 { span } else { self.home.1 };
        self.end(Ending::Returns, shape, Origin { span, rule })
    }

    fn learn(&mut self, condition: &Condition) {
        if self.is_ocaml() && self.state.facts.len() < limits::REMEMBERED_FACTS {
            self.state.facts.extend_from_slice(condition.conjuncts());
        }
    }

    /// Whether the tests on the way here show that something holds.
    pub fn knows(&self, goal: &Condition) -> bool {
        follows_linearly(&self.state.facts, goal)
    }

    pub fn require(&mut self, condition: Condition) {
        if !condition.is_true() && !self.state.facts.contains(&condition) {
            self.learn(&condition);
            self.builder.push(Step::Require(condition));
        }
    }

    /// Notes what a definition takes on trust.
    pub fn trust_definition(&mut self, id: DefinitionId) {
        for text in &self.program.definitions[id].header.assumes {
            self.notes.assume(text);
        }
    }

    /// Notes that an operation starts here.
    pub fn come_to(&mut self, place: Place, frame: &Frame) {
        let is_own = frame.file < self.abstraction.given_files;
        self.notes.location = if is_own {
            Some(Location { file: frame.file, span: place.span, name: place.name })
        } else {
            frame.caller
        };
    }

    pub fn counts(&self, cost: Cost) -> bool {
        self.abstraction.costs.contains(&cost)
    }

    pub fn spend(&mut self, cost: Cost, amount: &Size) {
        if let Some(place) = self.abstraction.costs.iter().position(|&counted| counted == cost) {
            let spent = &self.state.spent[place];
            let total = if cost == Cost::Stack { spent.greater(amount) } else { spent + amount };
            self.state.spent[place] = self.builder.named(total);
        }
    }

    /// As `spend`, and notes who is to blame if the amount can grow.
    pub fn charge(&mut self, cost: Cost, amount: &Size, callee: Option<FunctionId>) {
        if self.counts(cost) && amount.as_constant().is_none() {
            self.notes.charge(cost, amount.clone(), callee);
        }
        self.spend(cost, amount);
    }

    /// Code that cannot be followed may cost anything, change any shared state, and not end.
    pub fn lose_track(&mut self, gap: &str) {
        self.notes.costly_gap(gap);
        self.builder.assert(Condition::FALSE, Purpose::Terminates);
        for place in 0..self.abstraction.costs.len() {
            let cost = self.abstraction.costs[place];
            let amount = self.builder.unknown(self.abstraction.cost_sort(cost));
            self.spend(cost, &amount);
        }
        self.lose_code();
        let anything = Disturbance { everything: true, is_blind: true, ..Disturbance::default() };
        self.disturb(&anything, &[]);
        self.traits.writes_rows = true;
        self.traits.writes_blindly = true;
    }

    /// As `lose_track`, for code that may have reached any field at all.
    pub fn lose_everything(&mut self, gap: &str) {
        for id in 0..self.state.cells.len() {
            self.leak(&Shape::Cell(id));
        }
        self.lose_track(gap);
    }

    /// Counts work against this instance's fuel and against the present root's.
    pub fn work(&mut self, expressions: usize) {
        self.fuel.left = self.fuel.left.saturating_sub(expressions);
        self.abstraction.walked += expressions;
    }

    /// Walks something one level deeper.
    pub fn nested<T>(&mut self, walk: impl FnOnce(&mut Self) -> T) -> T {
        self.fuel.nesting += 1;
        let result = walk(self);
        self.fuel.nesting -= 1;
        result
    }

    /// Whether the walk may go on. If not, the caller gives up on its expression.
    pub fn has_fuel(&mut self) -> bool {
        self.work(1);
        let is_enough = !self.fuel.is_spent()
            && self.fuel.nesting < 4 * limits::NESTING
            && !self.abstraction.is_overworked();
        if !is_enough {
            self.lose_everything("code with more branches than the limit");
        }
        is_enough
    }
}
