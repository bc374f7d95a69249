//! The findings of one version, worst first, with those that are only inherited folded away.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::version::{Function, Version};
use crate::analysis::ReportedOrder;
use crate::finding::{Cause, Finding, Level};
use crate::measure::Cost;

#[derive(Clone)]
pub(crate) struct Hotspot<'v> {
    pub function: &'v Function,
    pub finding: &'v Finding,
    pub order: ReportedOrder,
    /// The functions among its causes that only go down one path of a tree.
    pub descents: Vec<&'v str>,
    /// The functions that only inherit it, each with its own finding.
    pub heirs: Vec<(&'v Function, &'v Finding)>,
}

pub(crate) struct Hotspots<'v> {
    pub listed: Vec<Hotspot<'v>>,
    /// How many more an attribute or a signature accepts.
    pub silenced: usize,
}

impl Hotspots<'_> {
    pub fn count(&self, level: Level) -> usize {
        self.listed.iter().filter(|hotspot| hotspot.finding.level == level).count()
    }
}

pub(crate) fn hotspots<'v>(version: &'v Version, costs: &[Cost]) -> Hotspots<'v> {
    let mut own = Vec::new();
    let mut inherited = Vec::new();
    let mut silenced = Vec::new();
    for function in version.functions() {
        let is_wanted = |finding: &&Finding| costs.contains(&finding.measure);
        for finding in function.findings().iter().filter(is_wanted) {
            if is_own(function, finding) { &mut own } else { &mut inherited }
                .push((function, finding));
        }
        let accepted = function.silenced.iter().filter(is_wanted);
        silenced.extend(
            accepted.filter(|finding| is_own(function, finding)).map(|finding| (function, finding)),
        );
    }
    let mut list = List::new(version);
    // The functions of one recursive group may each have the same finding as their own.
    for (function, finding) in own {
        let is_twin = |other: &Hotspot| {
            other.finding.order == finding.order
                && covers(other.finding, finding)
                && covers(finding, other.finding)
        };
        match list.find(finding, is_twin) {
            Some(twin) => twin.heirs.push((function, finding)),
            None => list.add(function, finding),
        }
    }
    for (function, finding) in inherited {
        match list.find(finding, |other| is_passed_on(other.function, other.finding, finding)) {
            Some(origin) => origin.heirs.push((function, finding)),
            None if silenced
                .iter()
                .any(|(owner, accepted)| is_passed_on(owner, accepted, finding)) => {}
            // Its callee is not reported, so the first caller stands in.
            None => list.add(function, finding),
        }
    }
    let mut listed = list.hotspots;
    // A descent is ranked as it would be on balanced trees.
    listed.sort_by_cached_key(|hotspot| {
        let growth = hotspot.order.growth.with_logarithms(hotspot.descents.len());
        let Finding { level, witness, measure, .. } = hotspot.finding;
        (Reverse(*level), witness.is_none(), *measure == Cost::Stack, Reverse(growth))
    });
    Hotspots { listed, silenced: silenced.len() }
}

/// The hotspots so far, which can be found by their causes.
struct List<'v> {
    hotspots: Vec<Hotspot<'v>>,
    by_cause: FxHashMap<(usize, usize, &'v str), Vec<usize>>,
    /// The functions that, for some cost, only go down one path of a tree.
    descending: Vec<&'v Function>,
}

impl<'v> List<'v> {
    fn new(version: &'v Version) -> Self {
        let descends =
            |function: &&Function| Cost::ALL.iter().any(|&cost| function.only_descends(cost));
        let descending = version.functions().filter(descends).collect();
        Self { hotspots: Vec::new(), by_cause: FxHashMap::default(), descending }
    }

    /// The first of those that have a finding's last cause, and pass a test.
    fn find(
        &mut self,
        finding: &'v Finding,
        test: impl Fn(&Hotspot) -> bool,
    ) -> Option<&mut Hotspot<'v>> {
        let candidates = self.by_cause.get(&place(finding.causes.last()?))?;
        let found = candidates.iter().find(|&&number| test(&self.hotspots[number]))?;
        Some(&mut self.hotspots[*found])
    }

    fn add(&mut self, function: &'v Function, finding: &'v Finding) {
        let Some(order) = ReportedOrder::new(&finding.order, &[]) else { return };
        let mut descents = Vec::new();
        for cause in &finding.causes {
            self.by_cause.entry(place(cause)).or_default().push(self.hotspots.len());
            for holder in self.descending.iter().filter(|other| other.holds(cause)) {
                if holder.only_descends(finding.measure)
                    && !descents.contains(&holder.name.as_str())
                {
                    descents.push(holder.name.as_str());
                }
            }
        }
        self.hotspots.push(Hotspot { function, finding, order, descents, heirs: Vec::new() });
    }
}

impl Hotspot<'_> {
    /// Whether its function does more than inherit it from a callee that is not reported.
    pub fn is_own(&self) -> bool {
        is_own(self.function, self.finding)
    }
}

/// Whether `inherited` is a function's finding, or comes from the same callee as that does.
fn is_passed_on(function: &Function, finding: &Finding, inherited: &Finding) -> bool {
    let has_its_origin = inherited.inherited_from.as_ref().is_some_and(|callee| {
        (&callee.name, &callee.file) == (&function.name, &function.file)
            || finding.inherited_from.as_ref() == Some(callee)
    });
    let is_alike = finding.measure == inherited.measure && finding.level >= inherited.level;
    let ends_alike = finding.causes.last().map(place) == inherited.causes.last().map(place);
    covers(finding, inherited) || has_its_origin && is_alike && ends_alike
}

fn is_own(function: &Function, finding: &Finding) -> bool {
    finding.inherited_from.is_none() && finding.causes.iter().any(|cause| function.holds(cause))
}

/// Whether `origin` says all that `other` does.
fn covers(origin: &Finding, other: &Finding) -> bool {
    origin.measure == other.measure
        && origin.level >= other.level
        && other
            .causes
            .iter()
            .all(|cause| origin.causes.iter().any(|own| place(own) == place(cause)))
}

fn place(cause: &Cause) -> (usize, usize, &str) {
    (cause.line, cause.span.start, &cause.file)
}
