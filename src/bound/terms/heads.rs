//! Chooses the functions at which recursions are cut. Calls of all others are followed.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use crate::terms::{Symbol, TermSystem};

/// At least one function on each cycle of calls.
pub(crate) fn choose(system: &TermSystem) -> Vec<Symbol> {
    let mut callees: Vec<_> = system.symbols().map(|symbol| system.callees(symbol)).collect();
    let mut heads = Vec::new();
    loop {
        let before = heads.len();
        for group in system.groups(|function| callees[function.0].clone()) {
            let calls_itself = |function: &Symbol| callees[function.0].contains(function);
            if group.iter().any(calls_itself) {
                heads.extend(group.iter().copied().filter(calls_itself));
            } else if group.len() > 1 {
                heads.extend(busiest(system, &group, &callees));
            }
        }
        if heads.len() == before {
            return heads;
        }
        for head in &heads[before..] {
            callees[head.0].clear();
        }
    }
}

/// The member on most cycles, as far as its calls and callers tell. One that branches on a test's
/// result comes last, since only following it links the test to the branch.
fn busiest(system: &TermSystem, group: &[Symbol], callees: &[Vec<Symbol>]) -> Option<Symbol> {
    let mut incoming = vec![0; callees.len()];
    let mut outgoing = vec![0; callees.len()];
    for caller in group {
        for callee in callees[caller.0].iter().filter(|callee| group.binary_search(callee).is_ok())
        {
            outgoing[caller.0] += 1;
            incoming[callee.0] += 1;
        }
    }
    let outsiders = system.functions().filter(|function| group.binary_search(function).is_err());
    let entries: FxHashSet<_> = outsiders.flat_map(|function| &callees[function.0]).collect();
    let merit = |&function: &Symbol| {
        let cycles = incoming[function.0] * outgoing[function.0];
        let earliness = Reverse(system[function].rules[0].span.start);
        (
            !is_branch(system, function),
            cycles,
            incoming[function.0],
            entries.contains(&function),
            earliness,
        )
    };
    group.iter().copied().max_by_key(merit)
}

/// Whether all its rules match one argument against a constant.
fn is_branch(system: &TermSystem, function: Symbol) -> bool {
    (0..system[function].arity).any(|place| {
        let mut patterns = system[function].rules.iter().map(|rule| &rule.patterns[place]);
        patterns.all(|pattern| pattern.root().is_some() && pattern.arguments().is_empty())
    })
}
