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

mod arithmetic;
mod calls;
mod externs;
mod inner;
mod join;
mod layout;
mod matching;
mod parametric;
mod shape;
mod trees;
mod walk;

pub(crate) use externs::Reading;
pub(crate) use layout::{Container, End, Layout, Slot, View};
pub(crate) use trees::{Holds, Trees};
pub(crate) use walk::size_name;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::algebra::Sort;
use crate::limits;
use crate::measure::{Cost, Quantity};
use crate::rewriting::{Function, FunctionId};
use crate::syntax::tree::{Body, DefinitionId, Dialect, LambdaId, Node, Program};
use crate::typing::{Type, Typing};
use layout::Bindings;

/// The code that an instance's rules describe.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Code {
    Lambda(LambdaId),
    Extern(DefinitionId),
    /// A definition that is not written as a function, applied to all the arguments it takes.
    Applied(DefinitionId),
}

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub(crate) struct Instance {
    pub code: Code,
    pub view: View,
    bindings: Bindings,
    pub captured: Vec<Layout>,
    pub parameters: Vec<Layout>,
    pub result: Layout,
}

impl Instance {
    /// What each of the rules' parameters measures.
    pub fn inputs(&self) -> Vec<Slot> {
        let captured = self
            .captured
            .iter()
            .enumerate()
            .map(|(place, layout)| (layout, format!("captured{place}")));
        let parameters = self
            .parameters
            .iter()
            .enumerate()
            .map(|(place, layout)| (layout, format!("arg{place}")));
        captured
            .chain(parameters)
            .flat_map(|(layout, path)| layout.slots(&path, self.view))
            .collect()
    }

    /// What each of the rules' results measures; the costs come after these.
    pub fn outputs(&self) -> Vec<Slot> {
        self.result.slots("result", self.view)
    }
}

pub(crate) struct Abstraction<'p> {
    pub program: &'p Program,
    pub typing: &'p Typing,
    pub trees: Trees,
    /// The costs that the rules count.
    pub costs: Vec<Cost>,
    pub functions: Vec<Function>,
    /// Beside each of `functions`.
    pub instances: Vec<Instance>,
    /// Beside each of `functions`: whether another view could say more of it or of a callee.
    pub meets: Vec<Meets>,
    numbers: FxHashMap<Instance, FunctionId>,
    pending: VecDeque<FunctionId>,
    /// Further copies of each piece of code that the present root may ask for.
    copies: FxHashMap<Code, usize>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Meets {
    pub nested_lists: bool,
    pub trees: bool,
}

impl<'p> Abstraction<'p> {
    pub fn new(program: &'p Program, typing: &'p Typing, costs: Vec<Cost>) -> Self {
        let (functions, instances, meets, numbers, pending, copies) = Default::default();
        Self {
            program,
            typing,
            trees: Trees::new(&program.types),
            costs,
            functions,
            instances,
            meets,
            numbers,
            pending,
            copies,
        }
    }

    /// The parameter types and the result type of a definition; `None` unless it is a function.
    pub fn arrow(
        &self,
        id: DefinitionId,
    ) -> Option<(Vec<(crate::syntax::tree::Label, Type)>, Type)> {
        let (definition, typed) =
            (&self.program.definitions[id], self.typing.definitions[id].as_ref().ok()?);
        let (parameters, result) = self.typing.types.split_arrows(typed.scheme, usize::MAX);
        (!parameters.is_empty() || self.program.dialect == Dialect::Psz && definition.reported)
            .then_some((parameters, result))
    }

    /// The rules of a definition at its own type, and of everything that it calls.
    pub fn root(&mut self, id: DefinitionId, view: View) -> Option<FunctionId> {
        let (parameters, result) = self.arrow(id)?;
        let declared = &self.typing.definitions[id].as_ref().ok()?.declared;
        let types: Vec<_> = parameters.iter().map(|it| it.1).collect();
        let bindings = self.narrowed(self.bind(declared, &Bindings::default()), &types, result);
        let code = match &self.program.definitions[id].body {
            Body::Extern => Code::Extern(id),
            Body::Value(value) => match value.node {
                Node::Lambda(lambda)
                    if self.program.lambdas[lambda].parameters.len() == types.len() =>
                {
                    Code::Lambda(lambda)
                }
                _ => Code::Applied(id),
            },
            Body::Unsupported(_) => return None,
        };
        let parameters = types.iter().map(|&it| self.layout(it, &bindings).as_argument()).collect();
        let result = self.layout(result, &bindings).as_result();
        self.copies.clear();
        let root = self.request(Instance {
            code,
            view,
            bindings,
            captured: Vec::new(),
            parameters,
            result,
        });
        while let Some(next) = self.pending.pop_front() {
            (self.functions[next], self.meets[next]) = walk::abstract_instance(self, next);
        }
        root
    }

    /// `None` if the instance would pass a limit.
    fn request(&mut self, instance: Instance) -> Option<FunctionId> {
        if let Some(&known) = self.numbers.get(&instance) {
            return Some(known);
        }
        let copies = self.copies.entry(instance.code).or_default();
        *copies += 1;
        let count = |layouts: &[Layout]| {
            layouts.iter().map(|layout| layout.width(instance.view)).sum::<usize>()
        };
        let widest = (count(&instance.captured) + count(&instance.parameters))
            .max(instance.result.width(instance.view) + self.costs.len());
        if *copies > limits::SPECIALISATIONS || widest > limits::ARITY {
            return None;
        }
        let id = self.functions.len();
        self.functions.push(Function::default());
        self.meets.push(Meets::default());
        self.numbers.insert(instance.clone(), id);
        self.instances.push(instance);
        self.pending.push_back(id);
        Some(id)
    }

    /// What each result of an instance's rules is, costs included.
    pub fn results(&self, id: FunctionId) -> Vec<(Quantity, End)> {
        let sizes =
            self.instances[id].outputs().into_iter().map(|slot| (slot.quantity(), slot.end));
        sizes.chain(self.costs.iter().map(|&cost| (Quantity::Cost(cost), End::Only))).collect()
    }

    fn cost_sort(&self, cost: Cost) -> Sort {
        if cost == Cost::Ticks {
            Sort::of(self.program.ticks_are_whole, self.program.ticks_are_positive)
        } else {
            Sort::Natural
        }
    }
}
