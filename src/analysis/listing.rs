//! Names for functions' rules that are unique and that `.rec` text can hold.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Unit;
use crate::report::FunctionReport;
use crate::rewriting::{FunctionId, Mask, parameters_that_matter, reachable};
use crate::syntax::recurrences::is_reserved;

/// The rules that some reported functions need.
pub(crate) struct RuleNames {
    /// The reported functions first, in source order.
    pub order: Vec<FunctionId>,
    /// For every function, the parameters that are written.
    pub parameters: Vec<Mask>,
    names: BTreeMap<FunctionId, String>,
}

impl RuleNames {
    /// A reported function keeps its name; a copy of it, or an earlier function of the same name, gets a number.
    pub fn new(unit: &Unit, reported: &[&FunctionReport], all_views: bool) -> Self {
        let views = if all_views { usize::MAX } else { 1 };
        let roots: Vec<_> = reported
            .iter()
            .flat_map(|report| {
                report.detail.roots.iter().take(views).map(|&root| (root, report.name.as_str()))
            })
            .collect();
        let firsts = reported
            .iter()
            .rev()
            .filter_map(|report| Some((*report.detail.roots.first()?, report.name.as_str())));
        let others: Vec<_> =
            reachable(&unit.functions, &roots.iter().map(|root| root.0).collect::<Vec<_>>())
                .into_iter()
                .collect();
        let mut names = BTreeMap::new();
        let mut taken = FxHashSet::default();
        for (id, name) in
            firsts.chain(others.iter().map(|&id| (id, unit.functions[id].name.as_str())))
        {
            names.entry(id).or_insert_with(|| {
                let plain = identifier(name);
                let spellings = [plain.clone()]
                    .into_iter()
                    .chain((2..).map(|number| format!("{plain}_{number}")));
                spellings
                    .into_iter()
                    .find(|spelling| !is_reserved(spelling) && taken.insert(spelling.clone()))
                    .unwrap_or(plain)
            });
        }
        let mut seen = FxHashSet::default();
        Self {
            order: roots
                .iter()
                .map(|root| root.0)
                .chain(others)
                .filter(|&id| seen.insert(id))
                .collect(),
            parameters: parameters_that_matter(&unit.functions),
            names,
        }
    }

    pub fn of(&self, id: FunctionId) -> String {
        self.names.get(&id).cloned().unwrap_or_default()
    }
}

fn identifier(name: &str) -> String {
    let kept: String = name
        .replace('.', "_")
        .chars()
        .filter(|&letter| letter.is_alphanumeric() || matches!(letter, '_' | '\''))
        .collect();
    if kept.is_empty() || kept.ends_with('_') && !name.ends_with('_') {
        format!("{kept}operator")
    } else {
        kept
    }
}
