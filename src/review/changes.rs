//! What has changed between two versions of a project.

use std::cmp::Reverse;

use super::hotspots::{Hotspot, hotspots};
use super::pairing::Pairing;
use super::version::{Function, Version};
use crate::analysis::ReportedOrder;
use crate::finding::Level;
use crate::measure::Cost;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Kind {
    /// A closed order grew.
    Grew,
    /// A finding is new, or its order grew.
    Hotspot,
    /// A closed bound was lost.
    Lost,
    Fell,
}

pub(crate) struct Change<'v> {
    pub kind: Kind,
    pub function: &'v Function,
    pub cost: Cost,
    pub old: Option<ReportedOrder>,
    pub new: Option<ReportedOrder>,
    pub hotspot: Option<Hotspot<'v>>,
    /// For an order that fell, the functions whose cost it has begun to leave out.
    pub newly_unseen: Vec<&'v str>,
}

pub(crate) struct Changes<'v> {
    /// Worst first.
    pub all: Vec<Change<'v>>,
    /// The new version has functions, and none of them is one of the old version's.
    pub is_unpaired: bool,
}

impl Change<'_> {
    /// That of its finding, if it is about one.
    pub fn level(&self) -> Option<Level> {
        Some(self.hotspot.as_ref()?.finding.level)
    }
}

impl Changes<'_> {
    pub fn count(&self, kind: Kind) -> usize {
        self.all.iter().filter(|change| change.kind == kind).count()
    }
}

pub(crate) fn changes<'v>(old: &'v Version, new: &'v Version, costs: &[Cost]) -> Changes<'v> {
    let pairing = Pairing::new(old, new);
    let mut all = Vec::new();
    for function in new.functions() {
        if let Some(before) = pairing.old_function(function) {
            all.extend(costs.iter().filter_map(|&cost| change_of_order(before, function, cost)));
        }
    }
    let listed = hotspots(new, costs).listed;
    let old_findings = pairing.old_findings(&hotspots(old, costs).listed, &listed);
    let is_unpaired = pairing.is_empty()
        && old_findings.iter().all(Option::is_none)
        && new.functions().next().is_some();
    for (hotspot, old_finding) in listed.into_iter().zip(old_findings) {
        let Hotspot { function, finding, .. } = hotspot;
        let cost = finding.measure;
        let mut before = old_finding.and_then(|old| ReportedOrder::new(&old.order, &[]));
        let mut is_news = before.as_ref().is_none_or(|before| hotspot.order.growth > before.growth);
        // An older baseline has no findings, so its function's order must speak for them.
        if let Some(stored) = pairing.old_function(function).filter(|old| old.findings.is_none()) {
            before = stored.order(cost);
            let now =
                function.order(cost).map_or(hotspot.order.growth.clone(), |order| order.growth);
            is_news = before.as_ref().is_some_and(|before| now > before.growth);
        }
        if is_news {
            let new = Some(hotspot.order.clone());
            let hotspot = Some(hotspot);
            all.push(Change {
                kind: Kind::Hotspot,
                function,
                cost,
                old: before,
                new,
                hotspot,
                newly_unseen: Vec::new(),
            });
        }
    }
    all.sort_by_cached_key(|change| {
        let growth = change.new.as_ref().map(|order| order.growth.clone());
        (change.kind, Reverse(change.level()), change.cost == Cost::Stack, Reverse(growth))
    });
    Changes { all, is_unpaired }
}

fn change_of_order<'v>(
    before: &Function,
    function: &'v Function,
    cost: Cost,
) -> Option<Change<'v>> {
    let old = before.order(cost)?;
    let new = function.order(cost);
    let kind = match &new {
        Some(new) if new.growth > old.growth => Kind::Grew,
        Some(new) if new.growth < old.growth => Kind::Fell,
        Some(_) => return None,
        None => Kind::Lost,
    };
    let unseen =
        function.unseen.iter().filter(|name| kind == Kind::Fell && !before.unseen.contains(name));
    let newly_unseen = unseen.map(String::as_str).collect();
    Some(Change { kind, function, cost, old: Some(old), new, hotspot: None, newly_unseen })
}
