//! Finds the relations that hold of a recursive function's arguments.

use super::context::{Relation, SlotKind};
use super::walker::Walker;
use crate::algebra::{Condition, Size};
use crate::sorting::Arrange;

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
            .find(|&relation| self.satisfies(relation, place, sizes))
            .unwrap_or(Relation::Free)
    }

    /// What holds of the arguments of a call from outside the recursion.
    pub(super) fn entry_context(&self, kinds: &[SlotKind], sizes: &[Size]) -> Vec<Relation> {
        let mut context = vec![Relation::Free; sizes.len()];
        let mut invariant: Vec<_> =
            (0..sizes.len()).filter(|&place| kinds[place].is_invariant).collect();
        invariant.arrange_by_key(|&place| kinds[place].is_integer);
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
            gaps.arrange_by_key(|gap| -gap);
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
