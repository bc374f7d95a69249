//! The graph of a transition system. Transitions and locations go by their numbers.

use super::system::System;
use crate::rewriting::components;

impl System {
    pub fn all_transitions(&self) -> Vec<usize> {
        (0..self.transitions.len()).collect()
    }

    /// For each location, whether one of some transitions leaves from it.
    pub fn sources(&self, among: &[usize]) -> Vec<bool> {
        let mut is_source = vec![false; self.locations.len()];
        for &number in among {
            is_source[self.transitions[number].from] = true;
        }
        is_source
    }

    /// The locations that some transitions join in cycles, each group after those that lead to it.
    pub fn components(&self, among: &[usize]) -> Vec<Vec<usize>> {
        let transitions = among.iter().map(|&number| &self.transitions[number]);
        let edges = transitions.flat_map(|own| own.jumps.iter().map(|jump| (jump.to, own.from)));
        components(self.locations.len(), edges)
    }

    /// For each location, the place of its group among the `components`.
    pub fn component_numbers(&self, among: &[usize]) -> Vec<usize> {
        let mut numbers = vec![0; self.locations.len()];
        for (number, group) in self.components(among).into_iter().enumerate() {
            for location in group {
                numbers[location] = number;
            }
        }
        numbers
    }

    /// Those of some transitions that lead from one of these locations to another.
    pub fn staying_in(&self, locations: &[usize], among: &[usize]) -> Vec<usize> {
        let stays = |&number: &usize| {
            let transition = &self.transitions[number];
            locations.contains(&transition.from)
                && transition.jumps.iter().any(|jump| locations.contains(&jump.to))
        };
        among.iter().copied().filter(stays).collect()
    }

    /// Those of some transitions that lie on a cycle of them, by component.
    pub fn loops(&self, among: &[usize]) -> Vec<Vec<usize>> {
        let component = self.component_numbers(among);
        let mut loops = vec![Vec::new(); self.locations.len()];
        for &number in among {
            let transition = &self.transitions[number];
            let own = component[transition.from];
            if transition.jumps.iter().any(|jump| component[jump.to] == own) {
                loops[own].push(number);
            }
        }
        loops.retain(|transitions| !transitions.is_empty());
        loops
    }
}
