//! Brings the branches of an expression together again, so that what follows is walked once.

use std::rc::Rc;

use super::shape::{Inner, Shape};
use super::walk::Walker;
use crate::algebra::{Condition, Operator, Size, Sort, Variable};
use crate::rewriting::{Block, Purpose, Step, Tail};
use crate::syntax::tree::Dialect;

/// The value at the end of one branch. Until it is filled in, the branch returns its number.
pub(super) struct Leaf<'p> {
    pub shape: Shape<'p>,
    pub spent: Vec<Size>,
}

/// The sizes that differ between the branches: a variable for each, and its value in each branch.
struct Columns {
    /// Variables from this number on belong to a branch.
    first_local: usize,
    /// The branches depend on sizes, so it is worth tracking which of them make a test true.
    is_guarded: bool,
    all: Vec<(Variable, Vec<Size>)>,
}

impl<'p> Walker<'_, 'p> {
    /// Replaces each branch's number by what `sizes` gives for it, and merges branches that come out equal.
    pub(super) fn fill(
        &mut self,
        block: Block,
        sizes: &mut dyn FnMut(&mut Self, usize) -> Vec<Size>,
    ) -> Block {
        let filled = match block.tail {
            Tail::Undefined => Block::default(),
            Tail::Return(number, origin) => self
                .apart(|walker| Tail::Return(sizes(walker, leaf_number(&number)), origin).into()),
            Tail::If(condition, yes, no) => {
                Block::branch(condition, self.fill(*yes, sizes), self.fill(*no, sizes))
            }
            Tail::Choice(options) => {
                Block::choice(options.into_iter().map(|option| self.fill(option, sizes)).collect())
            }
        };
        filled.after(block.steps)
    }

    /// The one shape that describes whichever branch of `walk` is taken.
    pub(super) fn joined(
        &mut self,
        walk: impl FnOnce(&mut Self, &mut Vec<Leaf<'p>>) -> Block,
    ) -> Shape<'p> {
        let mut leaves = Vec::new();
        let mut block = walk(self, &mut leaves);
        while let Some(only) = self.only_way(&mut block) {
            block = only;
        }
        if let Tail::Return(number, _) = &block.tail {
            let leaf = leaves.swap_remove(leaf_number(number));
            self.spent = leaf.spent;
            return leaf.shape;
        }
        let mut first_local = self.fresh.0;
        block.each_step(&mut |step| {
            first_local =
                step.assigned().into_iter().fold(first_local, |least, it| least.min(it.index()))
        });
        let mut columns = Columns {
            first_local,
            is_guarded: matches!(block.tail, Tail::If(..)),
            all: Vec::new(),
        };
        let shape =
            self.join(&leaves.iter().map(|leaf| &leaf.shape).collect::<Vec<_>>(), &mut columns);
        for place in 0..self.spent.len() {
            self.spent[place] = self.column(
                leaves.iter().map(|leaf| Some(leaf.spent[place].clone())).collect(),
                false,
                &mut columns,
            );
        }
        let block = self.fill(block, &mut |_, leaf| {
            columns.all.iter().map(|(_, values)| values[leaf].clone()).collect()
        });
        let variables: Vec<_> = columns.all.iter().map(|(variable, _)| *variable).collect();
        match (block.as_formulas(), &shape) {
            (Some(values), Shape::Bool(Some(_))) if values.len() == 1 && self.spent.is_empty() => {
                return Shape::Bool(Some(truth_of(&values[0])));
            }
            (Some(values), _) => self.steps.extend(
                variables
                    .into_iter()
                    .zip(values)
                    .map(|(variable, value)| Step::Define(variable, value)),
            ),
            (None, _) => self.steps.push(Step::Bind(variables, block)),
        }
        self.require(Condition::Constant(!leaves.is_empty()));
        shape
    }

    /// Takes over the block's steps. If all its branches but one just fail, that one is returned.
    fn only_way(&mut self, block: &mut Block) -> Option<Block> {
        self.steps.append(&mut block.steps);
        let Tail::If(condition, yes, no) = &mut block.tail else { return None };
        let fails = |side: &Block| {
            side.tail == Tail::Undefined
                && side
                    .steps
                    .iter()
                    .all(|it| *it == Step::Assert(Condition::FALSE, Purpose::Terminates))
        };
        let (condition, only, other) = if fails(no) {
            (condition.clone(), yes, no)
        } else {
            (Some(condition.not()).filter(|_| fails(yes))?, no, yes)
        };
        if !other.steps.is_empty() {
            self.assert(condition.clone(), Purpose::Terminates);
        }
        self.require(condition);
        Some(std::mem::take(only))
    }

    /// `None` is a branch in which the value does not matter. A `length` is never negative.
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
        let variable = self.fresh.variable(if is_length {
            Sort::Natural
        } else {
            values.iter().map(Size::sort).fold(Sort::Natural, Sort::join)
        });
        columns.all.push((variable, values));
        variable.into()
    }

    fn join(&mut self, shapes: &[&Shape<'p>], columns: &mut Columns) -> Shape<'p> {
        let real = || shapes.iter().filter(|shape| !matches!(shape, Shape::Never));
        let Some(&first) = real().next() else { return Shape::Never };
        let all = |fits: &dyn Fn(&Shape) -> bool| real().all(|shape| fits(shape));
        let is_truth = |shape: &Shape| matches!(shape, Shape::Bool(_));
        match first {
            // In `.psz` a comparison is an integer, and an unknown one beside it need not be 0 or 1.
            _ if all(&is_truth)
                || self.abstraction.program.dialect == Dialect::Ocaml
                    && real().any(|shape| is_truth(shape)) =>
            {
                if !columns.is_guarded && real().any(|shape| self.truth(shape).is_none()) {
                    return Shape::Bool(None);
                }
                let values = shapes
                    .iter()
                    .map(|&shape| {
                        self.integer(&if matches!(shape, Shape::Bool(_)) {
                            shape.clone()
                        } else {
                            Shape::Bool(None)
                        })
                    })
                    .collect();
                Shape::Bool(Some(Condition::above(
                    &self.column(values, true, columns),
                    &Size::ZERO,
                )))
            }
            _ if all(&|it| matches!(it, Shape::Int(_) | Shape::Bool(_))) => {
                let values = shapes
                    .iter()
                    .map(|shape| self.integer(shape).filter(|_| !matches!(shape, Shape::Never)))
                    .collect();
                Shape::Int(self.column(values, false, columns))
            }
            _ if let Some(width) = real().find_map(|it| {
                if let Shape::Tuple(parts) = it { Some(parts.len()) } else { None }
            }) =>
            {
                let part = |place: usize| {
                    shapes.iter().map(|shape| shape.part(place, width)).collect::<Vec<_>>()
                };
                let parts = (0..width).map(|place| {
                    if self.has_fuel() {
                        self.join(&part(place).iter().collect::<Vec<_>>(), columns)
                    } else {
                        Shape::Opaque
                    }
                });
                Shape::Tuple(parts.collect())
            }
            Shape::Sized(container, ..)
                if all(&|it| matches!(it, Shape::Sized(own, ..) if own == container)) =>
            {
                let parts = shapes.iter().map(|shape| {
                    if let Shape::Sized(_, size, inner) = shape {
                        (Some(size.clone()), inner.clone())
                    } else {
                        (None, Inner::Never)
                    }
                });
                let (sizes, inners): (Vec<_>, Vec<_>) = parts.unzip();
                Shape::sized(
                    *container,
                    self.column(sizes, true, columns),
                    self.join_inner(&inners, columns),
                )
            }
            Shape::Constructed(member, _)
                if all(&|it| matches!(it, Shape::Constructed(own, _) if own == member)) =>
            {
                let arguments: Vec<_> = shapes
                    .iter()
                    .map(|&shape| {
                        if let Shape::Constructed(_, argument) = shape {
                            &**argument
                        } else {
                            shape
                        }
                    })
                    .collect();
                Shape::Constructed(*member, Rc::new(self.join(&arguments, columns)))
            }
            Shape::Foreign if all(&|it| matches!(it, Shape::Foreign)) => Shape::Foreign,
            _ => Shape::Opaque,
        }
    }

    fn join_inner(&mut self, inners: &[Inner], columns: &mut Columns) -> Inner {
        let mut real = inners.iter().filter(|inner| **inner != Inner::Never);
        match real.clone().next() {
            None => Inner::Never,
            Some(Inner::Tuple(parts)) => {
                let part = |place: usize| {
                    inners.iter().map(|inner| inner.part(place, parts.len())).collect::<Vec<_>>()
                };
                Inner::Tuple(
                    (0..parts.len()).map(|place| self.join_inner(&part(place), columns)).collect(),
                )
            }
            Some(Inner::Sized(first))
                if real.all(
                    |it| matches!(it, Inner::Sized(own) if own.container == first.container),
                ) =>
            {
                let extents = || {
                    inners.iter().map(|inner| {
                        if let Inner::Sized(extent) = inner { Some(extent) } else { None }
                    })
                };
                // The total of no lists is zero; their common length is anything.
                let totals = self.view.has_totals();
                let absent = || totals.then_some(Size::ZERO);
                let low = self.column(
                    extents().map(|it| it.map(|it| it.low.clone()).or_else(absent)).collect(),
                    totals,
                    columns,
                );
                let high = self.column(
                    extents().map(|it| it.map(|it| it.high.clone()).or_else(absent)).collect(),
                    totals,
                    columns,
                );
                let deeper: Vec<_> =
                    extents().map(|it| it.map_or(Inner::Never, |it| it.inner.clone())).collect();
                Inner::sized(first.container, low, high, self.join_inner(&deeper, columns))
            }
            Some(_) => Inner::Opaque,
        }
    }
}

fn leaf_number(sizes: &[Size]) -> usize {
    sizes.first().and_then(Size::as_i64).unwrap_or(0) as usize
}

/// When a formula made of tests, ones and zeros is one.
fn truth_of(size: &Size) -> Condition {
    match size.as_application().map(|it| (&it.operator, it.arguments.as_slice())) {
        Some((Operator::If(test), [yes, no])) => match (truth_of(yes), truth_of(no)) {
            (Condition::Constant(true), no) => test.clone().or(no),
            (yes, Condition::Constant(true)) => test.not().or(yes),
            (yes, no) => test.clone().and(yes).or(test.not().and(no)),
        },
        _ => Condition::above(size, &Size::ZERO),
    }
}
