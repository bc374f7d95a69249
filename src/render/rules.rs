//! A program's size rewriting system as `.rec` text, and its call graph for Graphviz.

use crate::analysis::{RuleNames, Unit};
use crate::rewriting::{FunctionId, groups, print_rules};

/// The rules of one function, under a comment that says what the parts of a tuple are.
pub(super) fn of_function(unit: &Unit, names: &RuleNames, id: FunctionId) -> Vec<String> {
    let function = &unit.functions[id];
    let labels: Vec<_> = function.results.iter().map(|output| output.label.as_str()).collect();
    let comment = (labels.iter().any(|label| !label.starts_with("result") || label.contains('[')))
        .then(|| format!("# {} gives ({})", names.of(id), labels.join(", ")));
    comment
        .into_iter()
        .chain(print_rules(&unit.functions, id, &|callee| names.of(callee), &|callee| {
            names.parameters[callee]
        }))
        .collect()
}

pub(crate) fn text(unit: &Unit, names: &RuleNames) -> String {
    let with_sizes = names.order.iter().filter(|&&id| !unit.functions[id].results.is_empty());
    with_sizes
        .map(|&id| of_function(unit, names, id).join("\n") + "\n")
        .collect::<Vec<_>>()
        .join("\n")
}

/// The groups among the named functions, in layers, each with whether it is recursive.
pub(super) fn layers(unit: &Unit, names: &RuleNames) -> Vec<Vec<(Vec<FunctionId>, bool)>> {
    let described = |group: Vec<FunctionId>| {
        let is_recursive =
            group.len() > 1 || unit.functions[group[0]].callees().contains(&group[0]);
        (!names.of(group[0]).is_empty()).then_some((group, is_recursive))
    };
    let layers = groups(&unit.functions, &Vec::from_iter(0..unit.functions.len()))
        .into_iter()
        .map(|layer| layer.into_iter().filter_map(described).collect::<Vec<_>>());
    layers.filter(|layer| !layer.is_empty()).collect()
}

/// Rule names hold no quote or backslash, so they need no escaping.
pub(crate) fn dot(unit: &Unit, names: &RuleNames) -> String {
    let mut text = String::from("digraph calls {\n  node [shape=box];\n");
    for (group, _) in layers(unit, names).into_iter().flatten() {
        let nodes: String = group.iter().map(|&id| format!("\"{}\"; ", names.of(id))).collect();
        text += &if group.len() > 1 {
            format!("  subgraph cluster_{} {{ label=\"mutually recursive\"; {nodes}}}\n", group[0])
        } else {
            format!("  {}\n", nodes.trim_end())
        };
    }
    for &id in &names.order {
        text.extend(
            unit.functions[id]
                .callees()
                .into_iter()
                .map(|callee| format!("  \"{}\" -> \"{}\";\n", names.of(id), names.of(callee))),
        );
    }
    text + "}\n"
}
