//! Counts the calls of a recursion that takes data apart, of whatever types and in however many functions.
//!
//! In `let rec size = function Leaf -> 0 | Node (l, _, r) -> size l + size r + 1`, the two calls get
//! parts of the argument that share nothing, and neither gets the `Node`. So each constructor is met
//! by one activation, and the calls are linear in the size of the tree.

use super::integers::Fact;
use super::path::{Gauge, Root, Step, Steps, Symbol, are_disjoint};
use super::polynomial::{Polynomial, Term};
use super::ranks::slot_of;
use super::recursion::{Call, Member};
use crate::rewriting::components;

/// A part of what an activation carries: a slot, and a path in it.
type Part = (u32, Steps);

pub(super) struct Descent {
    /// For each function, the slots that are taken apart. The sum of their sizes never rises.
    pub slots: Vec<Vec<u32>>,
    /// For each function, the parts of those that it may hand on.
    handed: Vec<Vec<Part>>,
}

impl Descent {
    /// Whether nothing that a symbol counts is handed on, so that no other activation counts it.
    pub fn is_kept_back(&self, member: u32, slot: u32, symbol: &Symbol) -> bool {
        let own = (slot, symbol.steps.clone());
        let handed = &self.handed[member as usize];
        match symbol.gauge {
            Gauge::Length => {
                handed.iter().all(|part| are_apart(part, &own) || is_in_element(part, &own))
            }
            _ => handed.iter().all(|part| are_apart(part, &own)),
        }
    }

    /// Whether one call gets one part of a constructor, and another call another.
    pub fn chooses_a_branch(&self) -> bool {
        let are_siblings = |left: &Part, right: &Part| {
            let mut differences = left.1.iter().zip(&right.1).filter(|(own, other)| own != other);
            left.0 == right.0
                && matches!(differences.next(), Some((Step::Field(..), Step::Field(..))))
        };
        self.handed
            .iter()
            .any(|all| all.iter().any(|left| all.iter().any(|right| are_siblings(left, right))))
    }

    pub fn takes_apart(&self, member: u32, slot: u32) -> bool {
        self.slots[member as usize].contains(&slot)
    }
}

fn are_apart(left: &Part, right: &Part) -> bool {
    left.0 != right.0 || are_disjoint(&left.1, &right.1)
}

/// The steps from `whole` down to `part`, if that lies strictly inside it.
fn below<'p>(part: &'p Part, whole: &Part) -> Option<&'p [Step]> {
    part.1.strip_prefix(whole.1.as_slice()).filter(|rest| part.0 == whole.0 && !rest.is_empty())
}

/// Whether a part lies in the elements of a list, and so has none of its cells.
fn is_in_element(part: &Part, list: &Part) -> bool {
    below(part, list).is_some_and(|rest| rest.iter().any(|step| *step != Step::Tail))
}

/// The parts of its caller's slots that bound the size of one argument, over all times that a call is made.
fn parts(depth: u8, call: &Call, slot: usize) -> Option<Vec<Part>> {
    let size = call.totals[slot].as_ref()?.measure(&[], Gauge::Size).whole();
    let part = |term: &Term| {
        let symbol =
            term.as_symbol().filter(|symbol| term.coefficient == 1 && symbol.is_within_size())?;
        let Root::Carried(own) = &symbol.root else { return None };
        (own.depth == depth && own.member == call.caller).then(|| (own.index, symbol.steps.clone()))
    };
    size.terms().iter().map(part).collect()
}

struct Search<'a> {
    members: &'a [Member],
    calls: &'a [Call],
    /// By call and slot of its callee.
    parts: Vec<Vec<Option<Vec<Part>>>>,
    /// By function and slot: whether it may still be among those that are taken apart.
    is_walked: Vec<Vec<bool>>,
}

/// With the number of calls, in terms of the size of what the first activation takes apart.
pub(super) fn descent(
    depth: u8,
    members: &[Member],
    calls: &[Call],
    is_linear: bool,
) -> Option<(Descent, Polynomial)> {
    let of_call =
        |call: &Call| (0..call.totals.len()).map(|slot| parts(depth, call, slot)).collect();
    let is_walked =
        members.iter().map(|member| member.carried.iter().map(Option::is_some).collect());
    let mut search = Search {
        members,
        calls,
        parts: calls.iter().map(of_call).collect(),
        is_walked: is_walked.collect(),
    };
    while search.drop_foreign() || search.drop_shared() {}
    let units: Vec<Option<Vec<u32>>> = (0..calls.len()).map(|call| search.units(call)).collect();
    search.keep_needed(&units);

    let (mut direct, mut by_cells) = (0u64, 0u64);
    for member in 0..members.len() as u32 {
        let (mut own_direct, mut own_cells) = (0, 0u64);
        for (index, call) in calls.iter().enumerate().filter(|(_, call)| call.caller == member) {
            match &call.count {
                None => own_direct = own_direct.max(u64::from(call.ordinal) + 1),
                Some(_) if units[index].is_none() => return None,
                Some(count) => {
                    own_cells = own_cells.saturating_add(search.paid_by_cells(depth, index, count)?)
                }
            }
        }
        direct = direct.max(own_direct);
        by_cells = by_cells.max(own_cells);
    }
    // Calls that hand on as much as they got form small trees. Of those trees, at most one for each
    // part loses a part, and fewer than that split theirs between two others.
    let relay = search.longest_relay(&units)?;
    let splits = if is_linear { 1 } else { 2 };
    let for_each_part =
        relay.saturating_mul(direct).saturating_mul(splits).saturating_add(by_cells);
    let size = Polynomial::from(Symbol::new(Root::Walked(depth), &[], Gauge::Size));
    let mut count = size.times(&for_each_part.saturating_mul(relay).into());
    count.add(&(relay - 1).into());

    let mut handed = vec![Vec::new(); members.len()];
    for (index, call) in calls.iter().enumerate() {
        handed[call.caller as usize].extend(search.handed(index).map(|(_, part)| part.clone()));
    }
    let walked =
        |own: &Vec<bool>| (0..own.len() as u32).filter(|&slot| own[slot as usize]).collect();
    Some((Descent { slots: search.is_walked.iter().map(walked).collect(), handed }, count))
}

impl Search<'_> {
    /// The parts that a call hands on to walked slots, each with that slot.
    fn handed(&self, call: usize) -> impl Iterator<Item = (usize, &Part)> {
        let is_walked = &self.is_walked[self.calls[call].callee as usize];
        let slots = self.parts[call].iter().enumerate().filter(|(slot, _)| is_walked[*slot]);
        slots.flat_map(|(slot, parts)| parts.iter().flatten().map(move |part| (slot, part)))
    }

    /// Drops the slots that get something which is not from walked slots. Gives whether there were any.
    fn drop_foreign(&mut self) -> bool {
        let mut has_dropped = false;
        for (call, parts) in self.calls.iter().zip(&self.parts) {
            for (slot, own) in parts.iter().enumerate() {
                let sources = &self.is_walked[call.caller as usize];
                let is_foreign =
                    own.as_ref().is_none_or(|own| own.iter().any(|part| !sources[part.0 as usize]));
                let is_walked = &mut self.is_walked[call.callee as usize][slot];
                has_dropped |= is_foreign && std::mem::take(is_walked);
            }
        }
        has_dropped
    }

    /// Of two slots that get overlapping parts in one activation, drops the one that gets more.
    fn drop_shared(&mut self) -> bool {
        let mut dropped = Vec::new();
        for (index, call) in self.calls.iter().enumerate() {
            let own: Vec<_> =
                self.handed(index).map(|(slot, part)| (call.callee, slot, part)).collect();
            let earlier = call.earlier.iter().flat_map(|&other| {
                let callee = self.calls[other as usize].callee;
                self.handed(other as usize).map(move |(slot, part)| (callee, slot, part))
            });
            let earlier: Vec<_> = earlier.collect();
            for (place, left) in own.iter().enumerate() {
                for right in
                    own[..place].iter().chain(&earlier).filter(|right| !are_apart(left.2, right.2))
                {
                    let greater = if left.2.1.len() <= right.2.1.len() { left } else { right };
                    dropped.push((greater.0, greater.1));
                }
            }
        }
        for &(member, slot) in &dropped {
            self.is_walked[member as usize][slot] = false;
        }
        !dropped.is_empty()
    }

    /// Whether a constructor or a list's first cell is walked, and is in nothing that a call hands on.
    fn is_left_behind(&self, call: usize, unit: &Part) -> bool {
        self.is_walked[self.calls[call].caller as usize][unit.0 as usize]
            && !unit.1.iter().any(|step| matches!(step, Step::Content(_)))
            && self
                .handed(call)
                .all(|(_, part)| are_apart(part, unit) || below(part, unit).is_some())
    }

    /// The slots that show that a call hands on less than its caller got; `None` if nothing does.
    fn units(&self, index: usize) -> Option<Vec<u32>> {
        let call = &self.calls[index];
        if let Some(count) = &call.count {
            let slot = |symbol: &Symbol| match &symbol.root {
                Root::Carried(own) => Some(own.index),
                _ => None,
            };
            let slots: Vec<u32> = count.symbols().filter_map(slot).collect();
            if !slots.is_empty() {
                return Some(slots);
            }
        }
        let met = call.facts.iter().filter_map(|fact| match fact {
            Fact::Filled(value) => slot_of(&self.members[call.caller as usize], value),
            _ => None,
        });
        let units: Vec<Part> = met.filter(|unit| self.is_left_behind(index, unit)).collect();
        // A slot that is matched but not handed on is seldom the one that the recursion is about.
        let is_source = |unit: &&Part| self.handed(index).any(|(_, part)| part.0 == unit.0);
        units.iter().find(is_source).or(units.first()).map(|unit| vec![unit.0])
    }

    /// How many times a call in a loop is made for each cell of the lists whose elements it gets.
    fn paid_by_cells(&self, depth: u8, index: usize, count: &Polynomial) -> Option<u64> {
        let mut times = 0u64;
        for term in count.terms() {
            let symbol = term.as_symbol().filter(|symbol| symbol.gauge == Gauge::Length)?;
            let Root::Carried(slot) = &symbol.root else { return None };
            (slot.depth == depth && slot.member == self.calls[index].caller).then_some(())?;
            let list = (slot.index, symbol.steps.clone());
            let mut parts = self.handed(index).map(|(_, part)| part);
            let has_elements = parts.any(|part| is_in_element(part, &list));
            let leaves_cells = self
                .handed(index)
                .all(|(_, part)| are_apart(part, &list) || is_in_element(part, &list));
            (has_elements && leaves_cells && self.is_left_behind(index, &list)).then_some(())?;
            times = times.saturating_add(term.coefficient);
        }
        Some(times)
    }

    /// Keeps only the slots that lose parts, and those that they come from.
    fn keep_needed(&mut self, units: &[Option<Vec<u32>>]) {
        let mut pending: Vec<(u32, u32)> = Vec::new();
        let mut entering = vec![Vec::new(); self.members.len()];
        for (index, (call, slots)) in self.calls.iter().zip(units).enumerate() {
            pending.extend(slots.iter().flatten().map(|&slot| (call.caller, slot)));
            entering[call.callee as usize].push(index);
        }
        let mut is_needed: Vec<Vec<bool>> =
            self.is_walked.iter().map(|own| vec![false; own.len()]).collect();
        while let Some((member, slot)) = pending.pop() {
            let is_walked = self.is_walked[member as usize].get(slot as usize) == Some(&true);
            if !is_walked || std::mem::replace(&mut is_needed[member as usize][slot as usize], true)
            {
                continue;
            }
            for &call in &entering[member as usize] {
                let sources = self.handed(call).filter(|(own, _)| *own == slot as usize);
                pending.extend(sources.map(|(_, part)| (self.calls[call].caller, part.0)));
            }
        }
        self.is_walked = is_needed;
    }

    /// The most activations that one can lead to, itself included, by calls that lose no part.
    /// `None` if such calls can go round.
    fn longest_relay(&self, units: &[Option<Vec<u32>>]) -> Option<u64> {
        let mut relays = vec![Vec::new(); self.members.len()];
        for (call, _) in self.calls.iter().zip(units).filter(|(_, units)| units.is_none()) {
            relays[call.caller as usize].push(call);
        }
        let edges =
            relays.iter().flatten().map(|call| (call.caller as usize, call.callee as usize));
        let mut sizes = vec![0u64; self.members.len()];
        for group in components(self.members.len(), edges) {
            let [member] = group[..] else { return None };
            let mut by_ordinal: Vec<u64> = Vec::new();
            for call in &relays[member] {
                (call.callee as usize != member).then_some(())?;
                by_ordinal.resize(by_ordinal.len().max(call.ordinal as usize + 1), 0);
                let own = &mut by_ordinal[call.ordinal as usize];
                *own = sizes[call.callee as usize].max(*own);
            }
            sizes[member] = by_ordinal.into_iter().fold(1, u64::saturating_add);
        }
        sizes.into_iter().max()
    }
}
