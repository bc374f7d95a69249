//! Brings the branches of an expression together again, so that what follows is walked once.

use std::sync::Arc;

use super::layout::Layout;
use super::shape::{Inner, Shape};
use super::state::{Cell, State};
use super::walk::truth;
use super::walker::{Ending, Walker, leaf_number};
use crate::algebra::{Condition, Operator, Size, Sort, Variable};
use crate::limits;
use crate::measure::Cost;
use crate::rewriting::{Block, Origin, Purpose, Step, Tail};

/// The sizes that differ between some branches: a variable for each, and its value in each branch.
struct Columns {
    /// Variables from this number on belong to a branch.
    first_local: usize,
    /// The branches depend on sizes, so it is worth tracking which of them make a test true.
    is_guarded: bool,
    all: Vec<(Variable, Vec<Size>)>,
    /// The values that the joined ones no longer describe.
    lost: Vec<Shape>,
}

impl Walker<'_, '_> {
    pub(super) fn leaves_of(&self, block: &Block, ending: Ending) -> Vec<usize> {
        let numbers = block.returns().into_iter().map(|(number, _)| leaf_number(number));
        numbers.filter(|&leaf| self.leaves[leaf].ending == ending).collect()
    }

    /// Replaces each leaf by the block that `change` gives for it in its state, if any, and merges
    /// branches that come out equal.
    pub(super) fn graft(
        &mut self,
        block: Block,
        change: &mut dyn FnMut(&mut Self, usize, Origin) -> Option<Block>,
    ) -> Block {
        let grafted = match block.tail {
            Tail::Undefined => Block::default(),
            Tail::Return(number, origin) => self.apart(|walker| {
                let leaf = leaf_number(&number);
                walker.state = walker.leaves[leaf].state.clone();
                change(walker, leaf, origin).unwrap_or(Tail::Return(number, origin).into())
            }),
            Tail::If(condition, yes, no) => {
                Block::branch(condition, self.graft(*yes, change), self.graft(*no, change))
            }
            Tail::Choice(options) => Block::choice(
                options.into_iter().map(|option| self.graft(option, change)).collect(),
            ),
        };
        grafted.after(block.steps)
    }

    /// If the block returns and never raises to a handler, takes over its steps and gives its value.
    pub(super) fn settle(&mut self, mut block: Block) -> Result<Shape, Block> {
        let leaves = self.leaves_of(&block, Ending::Returns);
        if leaves.is_empty() || !self.leaves_of(&block, Ending::Raises).is_empty() {
            return Err(block);
        }
        while let Some(only) = self.only_way(&mut block) {
            block = only;
        }
        let (shape, state) = match block.tail {
            Tail::Return(..) if leaves[0] + 1 == self.leaves.len() => {
                let leaf = self.leaves.swap_remove(leaves[0]);
                (leaf.shape, leaf.state)
            }
            Tail::Return(..) => {
                (self.leaves[leaves[0]].shape.clone(), self.leaves[leaves[0]].state.clone())
            }
            _ => self.bind(block, &[leaves]).1.remove(0),
        };
        self.state = state;
        Ok(shape)
    }

    /// Goes on with `rest` where the block ends in one way, and leaves its other ends as they are.
    pub(super) fn resume(
        &mut self,
        block: Block,
        ending: Ending,
        rest: &mut dyn FnMut(&mut Self, Shape) -> Block,
    ) -> Block {
        let leaves = self.leaves_of(&block, ending);
        self.continue_leaves(block, &[(ending, leaves)], &mut |walker, _, shape| {
            rest(walker, shape)
        })
    }

    /// Goes on from each set of leaves. A few raises get a handler each; more, and values, are joined first.
    pub(super) fn continue_leaves(
        &mut self,
        block: Block,
        sets: &[(Ending, Vec<usize>)],
        rest: &mut dyn FnMut(&mut Self, Ending, Shape) -> Block,
    ) -> Block {
        let is_few = |(ending, leaves): &(Ending, Vec<usize>)| {
            leaves.len() <= if *ending == Ending::Raises { limits::SEPARATE_RAISES } else { 1 }
        };
        if sets.iter().all(is_few) {
            return self.graft(block, &mut |walker, leaf, _| {
                let (ending, _) = sets.iter().find(|(_, leaves)| leaves.contains(&leaf))?;
                Some(rest(walker, *ending, walker.leaves[leaf].shape.clone()))
            });
        }
        let mut endings = vec![Ending::Returns, Ending::Raises];
        endings.retain(|&ending| !self.leaves_of(&block, ending).is_empty());
        let groups: Vec<_> = endings.iter().map(|&ending| self.leaves_of(&block, ending)).collect();
        let (tag, joined) = self.bind(block, &groups);
        self.fork(Some(Condition::equal(&tag, &Size::ZERO)), &mut |walker, is_first| {
            let place = usize::from(!is_first);
            let ending = endings[place];
            let shape = joined[place].0.clone();
            walker.state = joined[place].1.clone();
            if sets.iter().any(|(own, leaves)| *own == ending && !leaves.is_empty()) {
                return rest(walker, ending, shape);
            }
            walker.end(ending, shape, Origin { span: walker.home.1, rule: "Value" })
        })
    }

    /// Turns a block with branches into one `Bind` step, so that what follows is walked only once.
    /// Gives a size that says in which group of leaves the block ended, and for each group one
    /// value and one state that cover all its leaves.
    fn bind(&mut self, mut block: Block, groups: &[Vec<usize>]) -> (Size, Vec<(Shape, State)>) {
        self.builder.extend(block.steps.drain(..));
        let mut first_local = self.builder.variable_count();
        block.each_step(&mut |step| {
            first_local = step
                .assigned()
                .into_iter()
                .fold(first_local, |least, variable| least.min(variable.index()));
        });
        let is_guarded = matches!(block.tail, Tail::If(..));
        let mut columns = Columns { first_local, is_guarded, all: Vec::new(), lost: Vec::new() };
        let rows = groups.concat();
        let numbers = groups
            .iter()
            .enumerate()
            .flat_map(|(number, group)| group.iter().map(move |_| Some((number as i64).into())));
        let tag = self.column(numbers.collect(), true, &mut columns);
        let mut joined = Vec::new();
        for group in groups {
            let leaves: Vec<_> = rows
                .iter()
                .map(|leaf| group.contains(leaf).then(|| self.leaves[*leaf].clone()))
                .collect();
            let shapes: Vec<_> = leaves
                .iter()
                .map(|leaf| leaf.as_ref().map_or(&Shape::Never, |leaf| &leaf.shape))
                .collect();
            let shape = self.join(&shapes, &mut columns);
            let state = self.join_states(
                &leaves
                    .iter()
                    .map(|leaf| leaf.as_ref().map(|leaf| &leaf.state))
                    .collect::<Vec<_>>(),
                &mut columns,
            );
            let outer = std::mem::replace(&mut self.state, state);
            for lost in &std::mem::take(&mut columns.lost) {
                self.leak(lost);
            }
            joined.push((shape, std::mem::replace(&mut self.state, outer)));
        }
        let block = self.graft(block, &mut |_, leaf, origin| {
            let row = rows.iter().position(|&own| own == leaf)?;
            Some(
                Tail::Return(
                    columns.all.iter().map(|(_, values)| values[row].clone()).collect(),
                    origin,
                )
                .into(),
            )
        });
        let variables: Vec<_> = columns.all.iter().map(|(variable, _)| *variable).collect();
        match (block.as_formulas(), &mut joined[..]) {
            (Some(values), [(Shape::Bool(Some(test)), state)])
                if values.len() == 1
                    && test.mentions(&|variable| variable == variables[0])
                    && state.cells.is_empty()
                    && !state
                        .spent
                        .iter()
                        .any(|amount| amount.mentions(&|variable| variable == variables[0])) =>
            {
                *test = truth_of(&values[0]);
            }
            (Some(values), _) => self.builder.extend(
                variables
                    .into_iter()
                    .zip(values)
                    .map(|(variable, value)| Step::Define(variable, value)),
            ),
            (None, _) => self.builder.push(Step::Bind(variables, block)),
        }
        (tag, joined)
    }

    /// Takes over the block's steps. If all its branches but one just fail, that one is returned.
    fn only_way(&mut self, block: &mut Block) -> Option<Block> {
        self.builder.extend(block.steps.drain(..));
        let Tail::If(condition, yes, no) = &mut block.tail else { return None };
        let never_ends = Step::Assert(Condition::FALSE, Purpose::Terminates);
        let is_idle = |step: &Step| {
            *step == never_ends
                || matches!(
                    step,
                    Step::Define(..) | Step::Pick(..) | Step::Know(_) | Step::Require(_)
                )
        };
        let fails = |side: &Block| side.tail == Tail::Undefined && side.steps.iter().all(is_idle);
        let (condition, only, other) = if fails(no) {
            (condition.clone(), yes, no)
        } else {
            (Some(condition.not()).filter(|_| fails(yes))?, no, yes)
        };
        if other.steps.contains(&never_ends) {
            self.builder.assert(condition.clone(), Purpose::Terminates);
        }
        self.builder.push(Step::Require(condition));
        Some(std::mem::take(only))
    }

    /// One size that takes the given value on each branch. `None` is a branch on which the value
    /// does not matter. A `length` is never negative.
    fn column(
        &mut self,
        values: Vec<Option<Size>>,
        is_length: bool,
        columns: &mut Columns,
    ) -> Size {
        let mut given = values.iter().flatten();
        let first = given.next().cloned().unwrap_or_default();
        if given.all(|value| *value == first)
            && !first.mentions(&|variable| variable.index() >= columns.first_local)
        {
            return first;
        }
        let values: Vec<_> = values.into_iter().map(Option::unwrap_or_default).collect();
        if let Some((variable, _)) = columns.all.iter().find(|(_, known)| *known == values) {
            return (*variable).into();
        }
        let sort = if is_length {
            Sort::Natural
        } else {
            values.iter().map(Size::sort).fold(Sort::Natural, Sort::join)
        };
        let variable = self.builder.variable(sort);
        columns.all.push((variable, values));
        variable.into()
    }

    fn join_states(&mut self, states: &[Option<&State>], columns: &mut Columns) -> State {
        let present = || states.iter().flatten();
        let mut joined = present().next().map_or_else(State::default, |first| State::clone(first));
        for state in present() {
            joined.disturbance.add(&state.disturbance);
            let common = joined.facts.iter().zip(&state.facts).take_while(|(a, b)| a == b).count();
            joined.facts.truncate(common);
        }
        joined
            .facts
            .retain(|fact| !fact.mentions(&|variable| variable.index() >= columns.first_local));
        for place in 0..joined.spent.len() {
            // The cost that all branches share stays out of the joined variable. Otherwise each
            // choice in a row would depend on the one before.
            let is_common = |term: &&_| {
                present().all(|state| state.spent[place].terms().binary_search(*term).is_ok())
            };
            let common = joined.spent[place]
                .varying_terms()
                .iter()
                .filter(is_common)
                .cloned()
                .map(|(monomial, weight)| Size::term(monomial, weight));
            let is_outer = |term: &Size| {
                self.abstraction.costs[place] != Cost::Stack
                    && !term.mentions(&|variable| variable.index() >= columns.first_local)
            };
            let common: Size = common.filter(is_outer).sum();
            let own = states
                .iter()
                .map(|state| state.map(|state| &state.spent[place] - &common))
                .collect();
            joined.spent[place] = &common + &self.column(own, false, columns);
        }
        joined.cells.resize(present().map(|state| state.cells.len()).max().unwrap_or(0), None);
        for id in 0..joined.cells.len() {
            let cells: Vec<_> =
                states.iter().map(|state| (*state)?.cells.get(id)?.as_ref()).collect();
            let Some(&first) = cells.iter().flatten().next() else { continue };
            let is_older = self.cell(id).is_some() && !first.is_written;
            if is_older && cells.iter().flatten().all(|cell| Arc::ptr_eq(cell, first)) {
                continue;
            }
            let contents: Vec<_> =
                cells.iter().map(|cell| cell.map_or(&Shape::Never, |cell| &cell.content)).collect();
            let is_shared = cells.iter().flatten().any(|cell| cell.is_shared);
            let is_written = cells.iter().flatten().any(|cell| cell.is_written);
            let content = self.join(&contents, columns);
            if is_shared && cells.iter().flatten().any(|cell| !cell.is_shared) {
                columns.lost.push(content.clone());
            }
            joined.cells[id] =
                Some(Arc::new(Cell { content, is_shared, is_written, ..Cell::clone(first) }));
        }
        joined
    }

    fn join(&mut self, shapes: &[&Shape], columns: &mut Columns) -> Shape {
        let real = || shapes.iter().copied().filter(|shape| **shape != Shape::Never);
        let Some(first) = real().next() else { return Shape::Never };
        let is_truth = |shape: &Shape| matches!(shape, Shape::Bool(_));
        match first {
            Shape::Opaque | Shape::Outside(_) | Shape::Extern(_) | Shape::Cell(_)
                if real().all(|shape| shape == first) =>
            {
                return first.clone();
            }
            // In `.psz` a comparison is an integer, and an unknown one beside it need not be 0 or 1.
            _ if real().all(is_truth) || self.is_ocaml() && real().any(is_truth) => {
                return self.join_truths(shapes, columns);
            }
            _ if real().all(|shape| matches!(shape, Shape::Int(_) | Shape::Bool(_))) => {
                let values = shapes
                    .iter()
                    .map(|shape| self.integer(shape).filter(|_| **shape != Shape::Never))
                    .collect();
                return Shape::Int(self.column(values, false, columns));
            }
            _ if let Some(width) = real().find_map(|shape| {
                if let Shape::Tuple(parts) = shape { Some(parts.len()) } else { None }
            }) =>
            {
                let mut parts = Vec::new();
                for place in 0..width {
                    let part = |shape: &&'_ Shape| match shape {
                        Shape::Tuple(parts) if parts.len() == width => parts[place].clone(),
                        Shape::Never | Shape::Outside(_) => (*shape).clone(),
                        _ => {
                            columns.lost.push((*shape).clone());
                            Shape::Opaque
                        }
                    };
                    let column: Vec<_> = shapes.iter().map(part).collect();
                    parts.push(self.join(&column.iter().collect::<Vec<_>>(), columns));
                }
                return Shape::Tuple(parts.into());
            }
            Shape::Sized(container, ..)
                if real()
                    .all(|shape| matches!(shape, Shape::Sized(own, ..) if own == container)) =>
            {
                let parts = shapes.iter().map(|shape| match shape {
                    Shape::Sized(_, size, inner) => (Some(size.clone()), inner.clone()),
                    _ => (None, Inner::Never),
                });
                let (sizes, inners): (Vec<_>, Vec<_>) = parts.unzip();
                return Shape::sized(
                    *container,
                    self.column(sizes, true, columns),
                    self.join_inner(&inners, columns),
                );
            }
            _ => {}
        }
        self.join_cases(shapes, columns).unwrap_or_else(|| {
            columns.lost.extend(real().cloned());
            Shape::Opaque
        })
    }

    fn join_truths(&mut self, shapes: &[&Shape], columns: &mut Columns) -> Shape {
        let is_open = |shape: &&Shape| **shape != Shape::Never && truth(shape).is_none();
        let is_decided = |shape: &&Shape| **shape != Shape::Never && truth(shape).is_some();
        if !shapes.iter().any(is_decided) || !columns.is_guarded && shapes.iter().any(is_open) {
            return Shape::Bool(None);
        }
        let value = |shape: &&Shape| match shape {
            Shape::Never => None,
            Shape::Bool(_) => self.integer(shape),
            _ => self.integer(&Shape::Bool(None)),
        };
        let values = shapes.iter().map(value).collect();
        Shape::Bool(Some(Condition::above(&self.column(values, true, columns), &Size::ZERO)))
    }

    /// Constructors, functions or fields, each joined with its like.
    fn join_cases(&mut self, shapes: &[&Shape], columns: &mut Columns) -> Option<Shape> {
        let cases_of = |shape| -> &[Shape] {
            match shape {
                &Shape::Never => &[],
                Shape::Cases(_, cases) => cases,
                _ => std::slice::from_ref(shape),
            }
        };
        let mut kinds: Vec<&Shape> = Vec::new();
        for case in shapes.iter().flat_map(|shape| cases_of(*shape)) {
            if !matches!(
                case,
                Shape::Constructed(..) | Shape::Closure(_) | Shape::Outside(_) | Shape::Cell(_)
            ) {
                return None;
            } else if !kinds.iter().any(|kind| kind.is_like(case)) {
                kinds.push(case);
            }
        }
        if kinds.len() > limits::ALTERNATIVES {
            return None;
        }
        let mut cases = Vec::new();
        for kind in &kinds {
            let alike: Vec<_> = shapes
                .iter()
                .map(|shape| {
                    cases_of(*shape).iter().find(|case| case.is_like(kind)).map(Shape::parts)
                })
                .collect();
            let mut place = 0;
            cases.push(kind.map(&mut |_| {
                let column: Vec<_> = alike
                    .iter()
                    .map(|parts| parts.as_ref().map_or(&Shape::Never, |parts| parts[place]))
                    .collect();
                place += 1;
                self.join(&column, columns)
            }));
        }
        let number = |case: &Shape| {
            Size::from(
                kinds
                    .iter()
                    .position(|kind| kind.is_like(case))
                    .expect("each case is among the kinds") as i64,
            )
        };
        let tag = |shape: &&Shape| match shape {
            Shape::Never => None,
            Shape::Cases(tag, cases)
                if cases
                    .iter()
                    .enumerate()
                    .all(|(place, case)| number(case) == (place as i64).into()) =>
            {
                Some(tag.clone())
            }
            Shape::Cases(tag, cases) => Some(select(tag, cases.iter().map(number).collect())),
            case => Some(number(case)),
        };
        if kinds.len() == 1 {
            return cases.pop();
        }
        Some(Shape::Cases(
            self.column(shapes.iter().map(tag).collect(), true, columns),
            cases.into(),
        ))
    }

    fn join_inner(&mut self, inners: &[Inner], columns: &mut Columns) -> Inner {
        let real = || inners.iter().filter(|inner| **inner != Inner::Never);
        match real().next() {
            None => return Inner::Never,
            Some(Inner::Tuple(parts))
                if real().all(|element| {
                    matches!(element, Inner::Opaque)
                        || matches!(element, Inner::Tuple(own) if own.len() == parts.len())
                }) =>
            {
                let part = |place: usize| {
                    inners.iter().map(|inner| inner.part(place, parts.len())).collect::<Vec<_>>()
                };
                return Inner::Tuple(
                    (0..parts.len()).map(|place| self.join_inner(&part(place), columns)).collect(),
                );
            }
            Some(Inner::Sized(first))
                if real().all(
                    |element| matches!(element, Inner::Sized(own) if own.container == first.container),
                ) =>
            {
                let extents: Vec<_> = inners
                    .iter()
                    .map(|inner| if let Inner::Sized(extent) = inner { Some(extent) } else { None })
                    .collect();
                // The total of no lists is zero; their common length is anything.
                let totals = self.view().has_totals();
                let absent = || totals.then_some(Size::ZERO);
                let low = self.column(
                    extents.iter().map(|extent| extent.map(|extent| extent.low.clone()).or_else(absent)).collect(),
                    totals,
                    columns,
                );
                let high = self.column(
                    extents.iter().map(|extent| extent.map(|extent| extent.high.clone()).or_else(absent)).collect(),
                    totals,
                    columns,
                );
                let deeper: Vec<_> = extents
                    .iter()
                    .map(|extent| extent.map_or(Inner::Never, |extent| extent.inner.clone()))
                    .collect();
                return Inner::sized(first.container, low, high, self.join_inner(&deeper, columns));
            }
            Some(Inner::Code(_)) if real().all(|element| matches!(element, Inner::Code(_))) => {
                let layouts: Vec<_> = real().map(Inner::layout).collect();
                if let Layout::Code(members) = Layout::code(layouts.iter().flat_map(Layout::parts))
                {
                    return Inner::Code(members);
                }
            }
            Some(_) => {}
        }
        let list = |inner: &Inner| {
            Shape::Sized(crate::syntax::tree::Container::List, Size::ZERO, inner.clone())
        };
        columns.lost.extend(real().filter(|element| **element != Inner::Opaque).map(list));
        Inner::Opaque
    }
}

/// The value at the place that `tag` gives; the last serves for any other.
pub(super) fn select(tag: &Size, values: Vec<Size>) -> Size {
    let mut numbered = values.into_iter().enumerate().rev();
    let last = numbered.next().map(|(_, value)| value).unwrap_or_default();
    numbered.fold(last, |rest, (place, value)| {
        Size::choose(Condition::equal(tag, &(place as i64).into()), value, rest)
    })
}

/// When a formula made of tests, ones and zeros is one.
fn truth_of(size: &Size) -> Condition {
    match size
        .as_application()
        .map(|application| (&application.operator, application.arguments.as_slice()))
    {
        Some((Operator::If(test), [yes, no])) => match (truth_of(yes), truth_of(no)) {
            (Condition::Constant(true), no) => test.clone().or(no),
            (yes, Condition::Constant(true)) => test.not().or(yes),
            (yes, no) => test.clone().and(yes).or(test.not().and(no)),
        },
        _ => Condition::above(size, &Size::ZERO),
    }
}
