//! Proved bounds on one quantity, before their variables have names.

use std::sync::Arc;

use crate::algebra::{Condition, Number, Numerals, Printer, Size};
use crate::check::{Bounds, Proved};
use crate::formula::{Formula, order_text};
use crate::measure::Quantity;
use crate::report::{CostBound, FunctionReport, SizeBound};
use crate::rewriting::{Function, Knowledge, Role, Side, Target};
use crate::syntax::signature::range_text;

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub quantity: Quantity,
    pub range: Proved<Bounds>,
    pub shown: Shown,
}

/// Where the text output shows an entry, if at all. JSON shows every entry.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Shown {
    InSignature,
    InNote,
    Nowhere,
}

impl Entry {
    pub fn text(&self, printer: &Printer) -> String {
        range_text(printer, self.range.lower.as_ref(), self.range.upper.as_ref())
    }

    pub fn ends(&self) -> impl Iterator<Item = &Size> {
        self.range.lower.iter().chain(&self.range.upper)
    }

    pub fn add_to(&self, report: &mut FunctionReport, names: &Arc<[String]>, domain: &Condition) {
        let formula =
            |end: &Option<Size>| end.clone().map(|size| Formula { size, names: names.clone() });
        let lower = formula(&self.range.lower);
        let upper = formula(&self.range.upper);
        let order =
            self.range.order(domain).map(|order| order_text(&order, names, Numerals::Fraction));
        match &self.quantity {
            Quantity::Size(path, measure) => report.sizes.push(SizeBound {
                of: path.clone(),
                measure: *measure,
                lower,
                upper,
                order,
            }),
            Quantity::Cost(cost) => report.costs.push(CostBound {
                measure: *cost,
                lower,
                upper,
                order,
                causes: Vec::new(),
                relative: None,
            }),
        }
    }
}

/// The plain sums of sizes that say more than their parts do, each with its parts.
pub(super) fn joint_ranges(
    function: &Function,
    knowledge: &Proved<Knowledge>,
) -> Vec<(Vec<usize>, Proved<Bounds>)> {
    let is_sum = |target: &Target| {
        target.0.len() > 1
            && target.0.iter().all(|(index, weight)| {
                *weight == Number::ONE && function.results[*index].role == Role::Value
            })
    };
    let mut targets: Vec<_> = knowledge
        .claims
        .iter()
        .map(|claim| &claim.target)
        .filter(|target| is_sum(target))
        .collect();
    targets.dedup();
    let joint = |target: &Target| {
        let range = knowledge.bounds(function, target);
        let apart = |side: Side| {
            target
                .of(&|index| knowledge.bounds(function, &Target::result(index)).end(side).cloned())
        };
        let says_more = range.upper.is_some()
            && (range.upper != apart(Side::Upper)
                || range.exact().is_some() && range.lower != apart(Side::Lower));
        says_more.then(|| (target.0.iter().map(|(index, _)| *index).collect(), range))
    };
    targets.into_iter().filter_map(joint).collect()
}
