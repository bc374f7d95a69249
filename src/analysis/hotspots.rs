//! The functions whose costs grow fastest, and what has changed between two versions of a project.

use std::path::Path;

use super::orders::{FileOrders, FunctionOrders, Order};
use crate::measure::Cost;
use crate::report::{FunctionReport, Report, Status};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) enum Kind {
    Grew,
    Hotspot,
    Lost,
    Fell,
}

pub(crate) struct Finding {
    pub kind: Kind,
    pub file: String,
    pub line: usize,
    pub name: String,
    pub cost: Cost,
    /// `None` for a bound that was lost.
    pub order: Option<Order>,
    pub before: Option<Order>,
    /// What the order's variables measure, or why the bound was lost.
    pub remark: String,
    /// The functions that only inherit this order.
    pub callers: Vec<String>,
}

impl FunctionReport {
    /// The lowest that is proved.
    pub(crate) fn order(&self, cost: Cost) -> Option<Order> {
        let orders = self
            .costs
            .iter()
            .filter(|it| it.measure == cost)
            .filter_map(|it| Order::new(it.order.as_ref()?, &it.causes));
        orders.min_by(|a, b| a.growth.cmp(&b.growth))
    }
}

/// Worst first: by cost, with the stack last, and then by order.
pub(crate) fn hotspots(reports: &[&Report], costs: &[Cost]) -> Vec<Finding> {
    let mut found = Vec::new();
    for (report, function) in
        reports.iter().flat_map(|report| report.functions.iter().map(move |it| (report, it)))
    {
        let is_accepted = |cost: &Cost| {
            function.detail.declared_costs.contains(cost)
                && matches!(function.status, Status::Exact | Status::Bounded | Status::Assumed)
        };
        for &cost in costs.iter().filter(|cost| !is_accepted(cost)) {
            let Some(order) = function.order(cost).filter(|it| it.growth.is_hot(cost)) else {
                continue;
            };
            let is_used = |name: &str| {
                order
                    .text
                    .split(|it: char| !it.is_alphanumeric() && it != '_')
                    .any(|word| word == name)
            };
            let measured: Vec<_> = function
                .detail
                .meanings
                .iter()
                .filter(|it| is_used(&it.0))
                .map(|it| it.1.as_str())
                .collect();
            let is_own = order.causes.iter().any(|it| {
                it.file == report.file
                    && (function.line..=function.detail.last_line).contains(&it.line)
            });
            let (file, line, name) = (report.file.clone(), function.line, function.name.clone());
            let remark = measured.join(" and ");
            found.push((
                is_own,
                Finding {
                    kind: Kind::Hotspot,
                    file,
                    line,
                    name,
                    cost,
                    order: Some(order),
                    before: None,
                    remark,
                    callers: Vec::new(),
                },
            ));
        }
    }
    found.sort_by_key(|(is_own, _)| !is_own);
    let key = |it: &Finding| {
        it.order.as_ref().map(|order| {
            (
                it.cost,
                order.growth.clone(),
                order.causes.iter().map(|it| (it.file.clone(), it.line)).collect::<Vec<_>>(),
            )
        })
    };
    let mut listed: Vec<Finding> = Vec::new();
    for (is_own, finding) in found {
        let is_inherited =
            !is_own && finding.order.as_ref().is_some_and(|it| !it.causes.is_empty());
        match listed.iter_mut().find(|callee| is_inherited && key(callee) == key(&finding)) {
            Some(callee) => callee.callers.push(finding.name),
            None => listed.push(finding),
        }
    }
    sorted(listed)
}

fn sorted(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_cached_key(|it| {
        (
            it.kind,
            it.cost == Cost::Stack,
            std::cmp::Reverse(it.order.as_ref().map(|it| it.growth.clone())),
        )
    });
    findings
}

/// For each file its path below the folder that all share.
fn relative(files: &[FileOrders]) -> Vec<&Path> {
    let paths = || files.iter().map(|it| Path::new(&it.file));
    let shared = paths()
        .next()
        .into_iter()
        .flat_map(|first| first.ancestors().skip(1))
        .find(|folder| paths().all(|it| it.starts_with(folder)));
    paths().map(|path| shared.and_then(|it| path.strip_prefix(it).ok()).unwrap_or(path)).collect()
}

pub(crate) fn changes(old: &[FileOrders], new: &[FileOrders], costs: &[Cost]) -> Vec<Finding> {
    let (old_paths, mut findings) = (relative(old), Vec::new());
    for (file, path) in new.iter().zip(relative(new)) {
        // A new or a removed folder changes what is shared, so one path may be the end of the other.
        let same =
            old_paths.iter().position(|own| *own == path || old.len() == 1 && new.len() == 1);
        let ends_alike = |own: &FileOrders, relative: &Path| {
            Path::new(&own.file).ends_with(path) && Path::new(&file.file).ends_with(relative)
        };
        let earlier = same.or_else(|| {
            old.iter().zip(&old_paths).position(|(own, relative)| ends_alike(own, relative))
        });
        for (place, function) in file.functions.iter().enumerate() {
            let is_namesake = |it: &&FunctionOrders| it.name == function.name;
            let later = file.functions[place + 1..].iter().filter(is_namesake).count();
            let before = earlier
                .and_then(|it| old[it].functions.iter().rev().filter(is_namesake).nth(later));
            for &cost in costs {
                let (before, order) = (before.and_then(|it| it.order(cost)), function.order(cost));
                let kind = match (&before, &order) {
                    (Some(before), Some(order)) if order.growth > before.growth => Kind::Grew,
                    (Some(before), Some(order)) if order.growth < before.growth => Kind::Fell,
                    (Some(_), None) => Kind::Lost,
                    (None, Some(order)) if order.growth.is_hot(cost) => Kind::Hotspot,
                    _ => continue,
                };
                let remark = function
                    .reason
                    .as_ref()
                    .filter(|_| kind == Kind::Lost)
                    .and_then(|it| it.lines().next())
                    .unwrap_or("")
                    .to_owned();
                let (file, line, name) = (file.file.clone(), function.line, function.name.clone());
                findings.push(Finding {
                    kind,
                    file,
                    line,
                    name,
                    cost,
                    order,
                    before,
                    remark,
                    callers: Vec::new(),
                });
            }
        }
    }
    sorted(findings)
}
