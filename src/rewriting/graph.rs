//! The call graph and its groups of mutually recursive functions.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Function, FunctionId};

/// The strongly connected components of a graph on `0..count`, each after those it points to.
pub(crate) fn components(
    count: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<Vec<usize>> {
    if count == 1 {
        return vec![vec![0]];
    }
    let mut graph = DiGraph::<(), ()>::with_capacity(count, count);
    for _ in 0..count {
        graph.add_node(());
    }
    graph.extend_with_edges(
        edges.into_iter().map(|(from, to)| (NodeIndex::new(from), NodeIndex::new(to))),
    );
    let sorted = |nodes: Vec<NodeIndex>| {
        let mut members: Vec<_> = nodes.into_iter().map(NodeIndex::index).collect();
        members.sort();
        members
    };
    // Kosaraju's algorithm, unlike petgraph's Tarjan, does not recurse.
    kosaraju_scc(&graph).into_iter().map(sorted).collect()
}

/// The groups among some (sorted) functions, in layers: a group calls only into earlier layers.
pub(crate) fn groups(functions: &[Function], among: &[FunctionId]) -> Vec<Vec<Vec<FunctionId>>> {
    let places = |id: &FunctionId| {
        functions[*id]
            .callees()
            .iter()
            .filter_map(|callee| among.binary_search(callee).ok())
            .collect()
    };
    let callees: Vec<Vec<usize>> = among.iter().map(places).collect();
    let edges =
        callees.iter().enumerate().flat_map(|(from, all)| all.iter().map(move |&to| (from, to)));
    let mut heights = vec![0; callees.len()];
    let mut layers: Vec<Vec<Vec<FunctionId>>> = Vec::new();
    for group in components(callees.len(), edges) {
        let height = group
            .iter()
            .flat_map(|&member| &callees[member])
            .map(|&callee| heights[callee])
            .max()
            .unwrap_or(0);
        for &member in &group {
            heights[member] = height + 1;
        }
        layers.resize(layers.len().max(height + 1), Vec::new());
        layers[height].push(group.into_iter().map(|member| among[member]).collect());
    }
    layers
}

/// The roots and everything that they call.
pub(crate) fn reachable(functions: &[Function], roots: &[FunctionId]) -> BTreeSet<FunctionId> {
    let mut seen = BTreeSet::new();
    let mut pending = roots.to_vec();
    while let Some(next) = pending.pop() {
        if seen.insert(next) {
            pending.extend(functions[next].callees());
        }
    }
    seen
}
