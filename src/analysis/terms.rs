//! Reads findings from a function's proved orders.

use crate::finding::{Finding, Level};
use crate::measure::Cost;
use crate::report::FunctionReport;
use crate::rule::Rule;

/// One finding for each cost whose order is too high.
pub(super) fn findings(function: &FunctionReport) -> Vec<Finding> {
    let finding = |cost: Cost| {
        let order = function.order(cost).filter(|order| order.growth.is_hot(cost))?;
        let operation = order.causes.last()?.text.split('`').nth(1)?;
        let rule = match operation {
            _ if cost == Cost::Stack => Rule::DeepStack,
            _ if order.growth.in_words().contains("exponential") => Rule::Exponential,
            "@" | "++" | "^" | "List.append" | "Array.append" => Rule::RepeatedCopy,
            "List.mem" | "List.exists" | "List.assoc" | "List.assoc_opt" => Rule::RepeatedSearch,
            "List.nth" | "List.length" => Rule::RepeatedWalk,
            _ => Rule::NestedLoops,
        };
        let is_avoidable = !matches!(rule, Rule::DeepStack | Rule::NestedLoops);
        let level = if is_avoidable { Level::Warning } else { Level::Note };
        Finding::new(rule, level, cost, order.text, order.causes)
    };
    Cost::ALL.into_iter().filter_map(finding).collect()
}
