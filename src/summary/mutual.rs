//! Counts the calls of functions that call one another while an index moves, as a scanner's states do.
//!
//! ```text
//! let rec outside i = if i >= size then () else if text.[i] = '<' then inside (i + 1) else outside (i + 1)
//! and inside j = if j >= size then () else if text.[j] = '>' then outside (j + 1) else inside (j + 1)
//! ```
//!
//! A test gives the rank `size - i`, and following the calls gives `size - j` for `inside`. No call
//! raises it, and every cycle of calls lowers it where a test shows that it is not negative.

use super::blame::Role;
use super::bound::Bound;
use super::integers::{Atom, Linear};
use super::path::Root;
use super::polynomial::Polynomial;
use super::ranks::{Search, gap};
use super::recursion::Call;
use super::value::{Node, Value};
use crate::rewriting::components;

/// `searches` has one for each function. No activation makes more than one call.
pub(super) fn calls(searches: &[Search], is_entered_anywhere: bool) -> Option<Polynomial> {
    let tested: Vec<Vec<Linear>> = searches.iter().map(Search::tested_forms).collect();
    // Each cycle has a test, so one of the first function that has any will do.
    let (first, seeds) = tested.iter().enumerate().find(|(_, forms)| !forms.is_empty())?;
    let counts = seeds.iter().filter_map(|seed| {
        let forms = spread(searches, &tested, first, seed)?;
        count(searches, &forms, is_entered_anywhere)
    });
    counts.min_by_key(|count| Bound::from(count.clone()).demerit())
}

/// A form for each function, from following the calls that lead on from one.
fn spread(
    searches: &[Search],
    tested: &[Vec<Linear>],
    first: usize,
    seed: &Linear,
) -> Option<Vec<Linear>> {
    let mut forms = vec![None; searches.len()];
    forms[first] = Some(seed.clone());
    let mut pending = vec![(first, seed.clone())];
    while let Some((caller, form)) = pending.pop() {
        for call in searches[caller].calls {
            let callee = call.callee as usize;
            if forms[callee].is_some() {
                continue;
            }
            let is_same = |own: &&Linear| fall(&form, call, &searches[callee], own).is_some();
            let found = tested[callee].iter().find(is_same).cloned();
            forms[callee] = found.or_else(|| handed_on(&form, call, &searches[callee]));
            pending.extend(forms[callee].clone().map(|own| (callee, own)));
        }
    }
    forms.into_iter().collect()
}

/// A caller's form in terms of the parameters that get its parts.
fn handed_on(form: &Linear, call: &Call, callee: &Search) -> Option<Linear> {
    let mut all = Linear::default();
    for (coefficient, atom) in &form.terms {
        let alone = |atom: Atom| Linear { constant: 0, terms: vec![(1, atom)] };
        let own = alone(atom.clone());
        let parameters = callee.member.carried.iter().flatten();
        let mut candidates =
            parameters.rev().map(|value| alone(Atom { value: value.clone(), gauge: atom.gauge }));
        let found = candidates.find(|candidate| fall(&own, call, callee, candidate).is_some());
        let kept = (atom.value.born < callee.start).then_some(own);
        all = all.add(&found.or(kept)?, *coefficient)?;
    }
    Some(all)
}

/// The least by which the callee's form lies below the caller's.
fn fall(form: &Linear, call: &Call, callee: &Search, next: &Linear) -> Option<i64> {
    let cases = callee.at(next, &call.arguments, true)?;
    let falls: Option<Vec<i64>> = cases.iter().map(|case| gap(form, &case.spelt_out()?)).collect();
    falls?.into_iter().min()
}

fn count(searches: &[Search], forms: &[Linear], is_entered_anywhere: bool) -> Option<Polynomial> {
    let mut offset = None;
    let mut idle = Vec::new();
    for (caller, search) in searches.iter().enumerate() {
        for call in search.calls {
            let callee = call.callee as usize;
            let least = fall(&forms[caller], call, &searches[callee], &forms[callee])?;
            match Search::offset(&forms[caller], call) {
                _ if least < 0 => return None,
                Some(guard) if least > 0 => offset = offset.max(Some(guard)),
                _ => idle.push((caller, callee)),
            }
        }
    }
    let longest = longest_path(searches.len(), &idle)?;
    let mut falls = Polynomial::default();
    let entered = if is_entered_anywhere { searches.len() } else { 1 };
    for (search, form) in searches.iter().zip(forms).take(entered) {
        let first = match is_entered_anywhere {
            true => at_entry(search, form)?,
            false => search.first_value(form)?,
        };
        falls.join(&search.location.amount(Role::Turns, &first.plus(offset?.checked_add(1)?)?));
    }
    let mut all = falls.times(&(longest + 1).into());
    all.add(&longest.into());
    Some(all)
}

/// A form in terms of what its function is entered with, if it is the one that is entered.
fn at_entry(search: &Search, form: &Linear) -> Option<Linear> {
    let entry = |value: &Option<Value>| match &value.as_ref()?.node {
        Node::Root(Root::Carried(slot)) => Some(Value::root(Root::Entry(*slot), false)),
        _ => None,
    };
    let values: Vec<_> = search.member.carried.iter().map(entry).collect();
    search.at(form, &values, false)?.pop()
}

/// `None` if the edges have a cycle.
fn longest_path(nodes: usize, edges: &[(usize, usize)]) -> Option<u64> {
    let mut lengths = vec![0u64; nodes];
    for group in components(nodes, edges.iter().copied()) {
        let [node] = group[..] else { return None };
        for &(_, next) in edges.iter().filter(|edge| edge.0 == node) {
            (next != node).then_some(())?;
            lengths[node] = lengths[node].max(lengths[next] + 1);
        }
    }
    lengths.into_iter().max()
}
