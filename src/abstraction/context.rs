//! What holds of a recursive function's arguments at every call of one instance.
//!
//! `for i = 0 to n - 2` is entered with `0 <= i <= last` and `last = n - 2`, and each turn keeps
//! that. So its rules get the parameters `i` and `last - i`, both natural numbers, and its sizes are
//! plain polynomials in them. A recursive call that breaks a relation goes to a further
//! instance, which lacks it and takes the place of the first.

use super::walker::Walker;
use crate::algebra::{Condition, Size, Sort, Variable};

/// What is known of one slot of the arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(crate) enum Relation {
    Free,
    Fixed(i64),
    /// That slot plus this number.
    Offset(usize, i64),
    AtLeast(i64),
    /// At least that slot plus this number.
    Above(usize, i64),
}

#[derive(Clone, Copy)]
pub(super) struct SlotKind {
    pub is_integer: bool,
    /// Recursive calls are expected to pass it on as it is.
    pub is_invariant: bool,
}

impl Relation {
    /// The sort of the parameter that a slot has, if it has one.
    pub(super) fn parameter(self, own: Sort) -> Option<Sort> {
        match self {
            Self::Free => Some(own),
            Self::Fixed(_) | Self::Offset(..) => None,
            Self::AtLeast(_) | Self::Above(..) => Some(Sort::Natural),
        }
    }

    /// What a slot is when its parameter is zero.
    fn base(self, sizes: &[Size]) -> Size {
        match self {
            Self::Free => Size::ZERO,
            Self::Fixed(value) | Self::AtLeast(value) => value.into(),
            Self::Offset(other, gap) | Self::Above(other, gap) => sizes[other].plus(gap),
        }
    }
}

/// The rules' arguments for these slots.
pub(super) fn arguments(context: &[Relation], sizes: &[Size]) -> Vec<Size> {
    let free = context
        .iter()
        .zip(sizes)
        .filter(|(relation, _)| relation.parameter(Sort::Natural).is_some());
    free.map(|(relation, size)| size - &relation.base(sizes)).collect()
}

/// The slots in terms of the rules' parameters.
pub(crate) fn slots(context: &[Relation], sorts: impl Iterator<Item = Sort>) -> Vec<Size> {
    let mut count = 0;
    let parameter = |(relation, sort): (&Relation, Sort)| {
        let Some(sort) = relation.parameter(sort) else { return Size::ZERO };
        count += 1;
        Variable::new(count - 1, sort).into()
    };
    let own: Vec<Size> = context.iter().zip(sorts).map(parameter).collect();
    let mut sizes = own.clone();
    // A chain of relations is an offset from a slot above another.
    for _ in 0..3 {
        sizes =
            context.iter().zip(&own).map(|(relation, own)| own + &relation.base(&sizes)).collect();
    }
    sizes
}

impl Walker<'_, '_> {
    fn satisfies(&self, relation: Relation, place: usize, sizes: &[Size]) -> bool {
        match relation {
            Relation::Free => true,
            Relation::Fixed(_) | Relation::Offset(..) => sizes[place] == relation.base(sizes),
            Relation::AtLeast(_) | Relation::Above(..) => {
                self.knows(&Condition::at_least(&sizes[place], &relation.base(sizes)))
            }
        }
    }

    /// The first of the relations that holds, or else the best lower bound.
    fn strongest(
        &self,
        relations: impl IntoIterator<Item = Relation>,
        place: usize,
        kind: SlotKind,
        sizes: &[Size],
    ) -> Relation {
        let signs =
            [Relation::AtLeast(1), Relation::AtLeast(0)].into_iter().filter(|_| kind.is_integer);
        relations
            .into_iter()
            .chain(signs)
            .find(|&it| self.satisfies(it, place, sizes))
            .unwrap_or(Relation::Free)
    }

    /// What holds of the arguments of a call from outside the recursion.
    pub(super) fn entry_context(&self, kinds: &[SlotKind], sizes: &[Size]) -> Vec<Relation> {
        let mut context = vec![Relation::Free; sizes.len()];
        let mut invariant: Vec<_> =
            (0..sizes.len()).filter(|&place| kinds[place].is_invariant).collect();
        invariant.sort_by_key(|&place| kinds[place].is_integer);
        let mut bases: Vec<usize> = Vec::new();
        for place in invariant {
            let offset = |&base: &usize| {
                Some(Relation::Offset(base, (&sizes[place] - &sizes[base]).as_i64()?))
            };
            match sizes[place]
                .as_i64()
                .map(Relation::Fixed)
                .or_else(|| bases.iter().find_map(offset))
            {
                Some(relation) => context[place] = relation,
                None => bases.push(place),
            }
        }
        let counters: Vec<_> = (0..sizes.len())
            .filter(|&place| kinds[place].is_integer && !kinds[place].is_invariant)
            .collect();
        for &place in &counters {
            context[place] = self.strongest([], place, kinds[place], sizes);
        }
        for base in bases {
            // A counter is compared with the slot itself or with one at an offset from it.
            let offsets = context.iter().filter_map(|relation| match relation {
                Relation::Offset(own, offset) if *own == base => Some(-offset),
                _ => None,
            });
            let mut gaps: Vec<i64> = offsets.chain([0]).flat_map(|gap| [gap, gap - 1]).collect();
            gaps.sort_by_key(|gap| -gap);
            gaps.dedup();
            let usable = counters
                .iter()
                .filter(|&&counter| kinds[base].is_integer || context[counter] != Relation::Free);
            let above: Vec<_> = usable
                .flat_map(|&counter| gaps.iter().map(move |&gap| Relation::Above(counter, gap)))
                .collect();
            context[base] = self.strongest(above, base, kinds[base], sizes);
        }
        context
    }

    /// What is left of a context after a recursive call with these arguments.
    pub(super) fn weakened(
        &self,
        context: &[Relation],
        kinds: &[SlotKind],
        sizes: &[Size],
    ) -> Vec<Relation> {
        let weaken = |(place, &relation): (usize, &Relation)| match relation {
            _ if self.satisfies(relation, place, sizes) => relation,
            Relation::AtLeast(1) if self.satisfies(Relation::AtLeast(0), place, sizes) => {
                Relation::AtLeast(0)
            }
            Relation::Fixed(value)
                if value >= 0
                    && kinds[place].is_integer
                    && self.satisfies(Relation::AtLeast(0), place, sizes) =>
            {
                Relation::AtLeast(0)
            }
            Relation::Above(counter, gap) => {
                let is_compared =
                    |gap: i64| context.contains(&Relation::Offset(place, -gap)) || gap == 0;
                let nearer = Relation::Above(counter, gap - 1);
                let was_natural =
                    matches!(context[counter], Relation::AtLeast(least) if least + gap >= 0);
                if (is_compared(gap) || is_compared(gap - 1))
                    && self.satisfies(nearer, place, sizes)
                {
                    nearer
                } else if kinds[place].is_integer
                    && was_natural
                    && self.satisfies(Relation::AtLeast(0), place, sizes)
                {
                    Relation::AtLeast(0)
                } else {
                    Relation::Free
                }
            }
            _ => Relation::Free,
        };
        context.iter().enumerate().map(weaken).collect()
    }
}
