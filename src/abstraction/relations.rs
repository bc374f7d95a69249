//! Finds the relations that hold of a recursive function's arguments.

use super::context::{SlotKind, SlotRelation};
use super::walker::Walker;
use crate::algebra::{Condition, Size};

impl Walker<'_, '_> {
    fn satisfies(&self, relation: SlotRelation, place: usize, sizes: &[Size]) -> bool {
        match relation {
            SlotRelation::Free => true,
            SlotRelation::Fixed(_) | SlotRelation::Offset(..) => {
                sizes[place] == relation.base(sizes)
            }
            SlotRelation::AtLeast(_) | SlotRelation::Above(..) => {
                self.knows(&Condition::at_least(&sizes[place], &relation.base(sizes)))
            }
        }
    }

    /// The first of the relations that holds, or else the best lower bound.
    fn strongest(
        &self,
        relations: impl IntoIterator<Item = SlotRelation>,
        place: usize,
        kind: SlotKind,
        sizes: &[Size],
    ) -> SlotRelation {
        let signs = [SlotRelation::AtLeast(1), SlotRelation::AtLeast(0)]
            .into_iter()
            .filter(|_| kind.is_integer);
        relations
            .into_iter()
            .chain(signs)
            .find(|&relation| self.satisfies(relation, place, sizes))
            .unwrap_or(SlotRelation::Free)
    }

    /// What holds of the arguments of a call from outside the recursion.
    pub(super) fn entry_context(&self, kinds: &[SlotKind], sizes: &[Size]) -> Vec<SlotRelation> {
        let mut context = vec![SlotRelation::Free; sizes.len()];
        let mut invariant: Vec<_> =
            (0..sizes.len()).filter(|&place| kinds[place].is_invariant).collect();
        invariant.sort_by_key(|&place| kinds[place].is_integer);
        let mut bases: Vec<usize> = Vec::new();
        for place in invariant {
            let offset = |&base: &usize| {
                Some(SlotRelation::Offset(base, (&sizes[place] - &sizes[base]).as_i64()?))
            };
            match sizes[place]
                .as_i64()
                .map(SlotRelation::Fixed)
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
                SlotRelation::Offset(own, offset) if *own == base => Some(-offset),
                _ => None,
            });
            let mut gaps: Vec<i64> = offsets.chain([0]).flat_map(|gap| [gap, gap - 1]).collect();
            gaps.sort_by_key(|gap| -gap);
            gaps.dedup();
            let usable = counters.iter().filter(|&&counter| {
                kinds[base].is_integer || context[counter] != SlotRelation::Free
            });
            let above: Vec<_> = usable
                .flat_map(|&counter| gaps.iter().map(move |&gap| SlotRelation::Above(counter, gap)))
                .collect();
            context[base] = self.strongest(above, base, kinds[base], sizes);
        }
        context
    }

    /// What is left of a context after a recursive call with these arguments.
    pub(super) fn weakened(
        &self,
        context: &[SlotRelation],
        kinds: &[SlotKind],
        sizes: &[Size],
    ) -> Vec<SlotRelation> {
        let weaken = |(place, &relation): (usize, &SlotRelation)| match relation {
            _ if self.satisfies(relation, place, sizes) => relation,
            SlotRelation::AtLeast(1) if self.satisfies(SlotRelation::AtLeast(0), place, sizes) => {
                SlotRelation::AtLeast(0)
            }
            SlotRelation::Fixed(value)
                if value >= 0
                    && kinds[place].is_integer
                    && self.satisfies(SlotRelation::AtLeast(0), place, sizes) =>
            {
                SlotRelation::AtLeast(0)
            }
            SlotRelation::Above(counter, gap) => {
                let is_compared =
                    |gap: i64| context.contains(&SlotRelation::Offset(place, -gap)) || gap == 0;
                let nearer = SlotRelation::Above(counter, gap - 1);
                let was_natural =
                    matches!(context[counter], SlotRelation::AtLeast(least) if least + gap >= 0);
                if (is_compared(gap) || is_compared(gap - 1))
                    && self.satisfies(nearer, place, sizes)
                {
                    nearer
                } else if kinds[place].is_integer
                    && was_natural
                    && self.satisfies(SlotRelation::AtLeast(0), place, sizes)
                {
                    SlotRelation::AtLeast(0)
                } else {
                    SlotRelation::Free
                }
            }
            _ => SlotRelation::Free,
        };
        context.iter().enumerate().map(weaken).collect()
    }
}
