//! The functions whose costs grow fastest, and what has changed between two versions of a project.

use std::path::Path;

use super::orders::{FileOrders, FunctionOrders, Order};
use crate::measure::{Cost, Measure};
use crate::report::{Cause, FunctionReport, Report, Status};
use crate::sorting::Arrange;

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
    /// The cost is proved to reach its order.
    pub is_reached: bool,
    /// The functions among its causes that only go down one path of a tree.
    pub descents: Vec<String>,
    /// The functions that only inherit this order.
    pub callers: Vec<String>,
}

impl Finding {
    fn new(kind: Kind, file: &str, line: usize, name: &str, cost: Cost) -> Self {
        Self {
            kind,
            file: file.into(),
            line,
            name: name.into(),
            cost,
            order: None,
            before: None,
            remark: String::new(),
            is_reached: false,
            descents: Vec::new(),
            callers: Vec::new(),
        }
    }

    /// Whether both have one order, for the same causes.
    fn is_like(&self, other: &Self) -> bool {
        let (Some(own), Some(theirs)) = (&self.order, &other.order) else { return false };
        let place = |cause: &Cause| (cause.file.clone(), cause.line);
        self.cost == other.cost
            && own.growth == theirs.growth
            && !own.causes.is_empty()
            && own.causes.iter().map(place).eq(theirs.causes.iter().map(place))
    }
}

impl FunctionReport {
    /// The lowest that is proved.
    pub(crate) fn order(&self, cost: Cost) -> Option<Order> {
        self.orders(cost).min_by(|a, b| a.growth.cmp(&b.growth))
    }

    fn orders(&self, cost: Cost) -> impl Iterator<Item = Order> {
        let bounds = self.costs.iter().filter(move |it| it.measure == cost);
        bounds.filter_map(|it| Order::new(it.order.as_ref()?, &it.causes))
    }

    fn has_line(&self, line: usize) -> bool {
        (self.line..=self.detail.last_line).contains(&line)
    }

    /// Whether a proved signature declares the cost.
    fn accepts(&self, cost: Cost) -> bool {
        self.detail.declared_costs.contains(&cost)
            && matches!(self.status, Status::Exact | Status::Bounded | Status::Assumed)
    }

    /// Whether the cost is exactly a polynomial of this order.
    fn reaches(&self, cost: Cost, order: &Order) -> bool {
        let bounds = self.costs.iter().filter(|it| it.measure == cost);
        let mut ends = bounds.filter_map(|it| it.lower.as_ref().zip(it.upper.as_ref()));
        ends.any(|(lower, upper)| {
            lower.size == upper.size && upper.size.is_polynomial() && upper.order() == order.text
        })
    }

    /// Whether the cost is at most linear in the heights of trees.
    fn only_descends(&self, cost: Cost) -> bool {
        let is_height = |name: &String| {
            self.variables.iter().any(|it| it.name == *name && it.measure == Measure::Height)
        };
        self.orders(cost).any(|order| {
            !order.growth.is_hot(Cost::Steps)
                && !order.leading.is_empty()
                && order.leading.iter().all(is_height)
        })
    }

    /// What the variables of an order's fastest terms measure.
    fn measured(&self, order: &Order) -> String {
        let mut phrases: Vec<&str> = Vec::new();
        for (name, meaning) in &self.detail.meanings {
            if order.leading.contains(name) && !phrases.contains(&meaning.as_str()) {
                phrases.push(meaning);
            }
        }
        match phrases.split_last() {
            Some((last, others)) if !others.is_empty() => {
                format!("{} and {last}", others.join(", "))
            }
            _ => phrases.concat(),
        }
    }
}

/// Worst first: by cost, with the stack last, and then by the order on balanced trees.
pub(crate) fn hotspots(reports: &[&Report], costs: &[Cost]) -> Vec<Finding> {
    let (mut listed, mut heirs) = (Vec::new(), Vec::new());
    for report in reports {
        for function in &report.functions {
            for &cost in costs.iter().filter(|&&cost| !function.accepts(cost)) {
                let Some(order) = function.order(cost).filter(|it| it.growth.is_hot(cost)) else {
                    continue;
                };
                let is_own = |it: &Cause| it.file == report.file && function.has_line(it.line);
                let group = if order.causes.iter().any(is_own) { &mut listed } else { &mut heirs };
                group.push(Finding {
                    remark: function.measured(&order),
                    is_reached: function.reaches(cost, &order),
                    descents: descents(reports, cost, &order.causes),
                    order: Some(order),
                    ..Finding::new(Kind::Hotspot, &report.file, function.line, &function.name, cost)
                });
            }
        }
    }
    for heir in heirs {
        match listed.iter_mut().find(|callee| callee.is_like(&heir)) {
            Some(callee) => callee.callers.push(heir.name),
            None => listed.push(heir),
        }
    }
    sorted(listed)
}

/// The names of the functions that hold one of these lines and only go down one path of a tree.
fn descents(reports: &[&Report], cost: Cost, causes: &[Cause]) -> Vec<String> {
    let mut names = Vec::new();
    for cause in causes {
        let functions =
            reports.iter().filter(|it| it.file == cause.file).flat_map(|it| &it.functions);
        for function in functions.filter(|it| it.has_line(cause.line) && it.only_descends(cost)) {
            if !names.contains(&function.name) {
                names.push(function.name.clone());
            }
        }
    }
    names
}

fn sorted(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.arrange_by_key(|it| {
        (
            it.kind,
            it.cost == Cost::Stack,
            std::cmp::Reverse(
                it.order.as_ref().map(|own| own.growth.with_logarithms(it.descents.len())),
            ),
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
                let found = Finding::new(kind, &file.file, function.line, &function.name, cost);
                findings.push(Finding { order, before, remark, ..found });
            }
        }
    }
    sorted(findings)
}
