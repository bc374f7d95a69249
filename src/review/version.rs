//! What is known of one version of a project. It is read from the JSON of its reports, so that
//! stored and fresh results are treated alike.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::analysis::ReportedOrder;
use crate::finding::{Cause, Finding};
use crate::formula::Formula;
use crate::measure::Cost;
use crate::report::{Report, SCHEMA};
use crate::source::Span;
use crate::version::OcamlVersion;

#[derive(Default)]
pub(crate) struct Version {
    pub files: Vec<File>,
    /// The path that was given for it, which its files' names start with.
    pub root: PathBuf,
}

#[derive(Deserialize)]
pub(crate) struct File {
    schema: u32,
    #[serde(rename = "file")]
    pub name: String,
    ocaml: Option<String>,
    pub functions: Vec<Function>,
}

#[derive(Deserialize)]
pub(crate) struct Function {
    #[serde(skip)]
    pub file: String,
    pub name: String,
    pub line: usize,
    #[serde(skip)]
    last_line: usize,
    #[serde(skip)]
    pub span: Span,
    pub reason: Option<String>,
    /// The same for the same text, whatever its layout and its variables' names.
    pub fingerprint: Option<String>,
    #[serde(default)]
    pub unseen: Vec<String>,
    /// `None` in a baseline from before there were any.
    pub findings: Option<Vec<Finding>>,
    /// The findings that an attribute or a signature accepts. A baseline has none.
    #[serde(skip)]
    pub silenced: Vec<Finding>,
    /// Each variable and quantity, and what it measures in words. A baseline has none.
    #[serde(skip)]
    pub meanings: Vec<(String, String)>,
    #[serde(default)]
    variables: Vec<Variable>,
    costs: Vec<Bound>,
}

#[derive(Deserialize)]
struct Variable {
    name: String,
    measure: String,
}

/// The first release wrote neither an order nor causes.
#[derive(Deserialize)]
struct Bound {
    measure: Cost,
    lower: Option<String>,
    upper: Option<String>,
    order: Option<String>,
    #[serde(default)]
    causes: Vec<Cause>,
    relative: Option<Relative>,
}

#[derive(Deserialize)]
pub(crate) struct Relative {
    pub order: Option<String>,
}

impl Version {
    pub fn of(reports: &[&Report], root: &Path) -> Self {
        let mut files = Vec::new();
        for report in reports {
            let stored = serde_json::to_value(report).and_then(serde_json::from_value::<File>);
            debug_assert!(stored.is_ok(), "a report's JSON reads back");
            let Ok(mut file) = stored else { continue };
            for (function, fresh) in file.functions.iter_mut().zip(&report.functions) {
                function.file.clone_from(&report.file);
                function.last_line = fresh.detail.last_line;
                function.span = fresh.detail.span;
                function.findings = Some(fresh.findings.clone());
                function.silenced.clone_from(&fresh.detail.silenced);
                function.meanings.clone_from(&fresh.detail.meanings);
            }
            files.push(file);
        }
        Self { files, root: root.to_owned() }
    }

    /// Reads what `infer --format json` wrote. The error has a line, or 0, and a cause.
    pub fn read(text: &str, costs: &[Cost]) -> Result<Self, (usize, String)> {
        let files: Result<Vec<File>, _> =
            serde_json::Deserializer::from_str(text).into_iter().collect();
        let mut files = files.map_err(|error| {
            (error.line(), format!("this is not JSON that `infer` wrote: {error}"))
        })?;
        for file in &mut files {
            let mut next_line = usize::MAX;
            for function in file.functions.iter_mut().rev() {
                function.file.clone_from(&file.name);
                function.last_line = next_line.saturating_sub(1).max(function.line);
                next_line = function.line;
            }
        }
        let version = Self { files, root: PathBuf::new() };
        version.defect(costs).map_or(Ok(version), |cause| Err((0, cause)))
    }

    fn defect(&self, costs: &[Cost]) -> Option<String> {
        let bounds = || self.functions().flat_map(|function| &function.costs);
        let mut findings = self.functions().flat_map(Function::findings);
        let is_missing = |cost: &&Cost| {
            bounds().all(|bound| bound.measure != **cost) && self.functions().next().is_some()
        };
        Some(if self.files.is_empty() {
            "this baseline is empty".into()
        } else if let Some(later) = self.files.iter().find(|file| file.schema != SCHEMA) {
            format!("this baseline has schema {}, which this release does not know", later.schema)
        } else if let Some(damaged) =
            bounds().find(|bound| bound.upper.is_some() && bound.order().is_none())
        {
            format!("this baseline has a bound on {} that is no formula", damaged.measure.name())
        } else if findings.any(|finding| ReportedOrder::new(&finding.order, &[]).is_none()) {
            "this baseline has a finding whose order is no formula".into()
        } else if self.files.iter().any(|file| file.ocaml.is_some()) && self.ocaml().is_none() {
            "this baseline has a version of OCaml that this release does not know".into()
        } else {
            format!(
                "this baseline has no `{0}`; write it with `infer --cost {0} --format json`, or name its costs with --cost",
                costs.iter().find(is_missing)?.name()
            )
        })
    }

    pub fn functions(&self) -> impl Iterator<Item = &Function> {
        self.files.iter().flat_map(|file| &file.functions)
    }

    /// The standard library's version, if one was chosen and recorded.
    pub fn ocaml(&self) -> Option<OcamlVersion> {
        self.files.iter().find_map(|file| file.ocaml.as_ref())?.parse().ok()
    }

    /// Whether it was written before findings and the standard library's version were recorded.
    pub fn is_from_an_older_release(&self) -> bool {
        self.functions().all(|function| function.findings.is_none())
    }
}

impl Bound {
    fn order(&self) -> Option<ReportedOrder> {
        let of_upper = || Some(Formula::parse(self.upper.as_ref()?).ok()?.order());
        ReportedOrder::new(&self.order.clone().or_else(of_upper)?, &self.causes)
    }
}

impl Function {
    pub fn findings(&self) -> &[Finding] {
        self.findings.as_deref().unwrap_or(&[])
    }

    /// The lowest closed order that is proved.
    pub fn order(&self, cost: Cost) -> Option<ReportedOrder> {
        self.bounds(cost).filter_map(Bound::order).min_by(|a, b| a.growth.cmp(&b.growth))
    }

    pub fn relative(&self, cost: Cost) -> Option<&Relative> {
        self.bounds(cost).find_map(|bound| bound.relative.as_ref())
    }

    pub fn is_bounded(&self, cost: Cost) -> bool {
        self.bounds(cost).any(|bound| bound.upper.is_some() || bound.relative.is_some())
    }

    /// Whether a name in its formulas is the size of an argument.
    pub fn has_variable(&self, name: &str) -> bool {
        self.variables.iter().any(|variable| variable.name == name)
    }

    pub fn holds(&self, cause: &Cause) -> bool {
        cause.file == self.file && (self.line..=self.last_line).contains(&cause.line)
    }

    /// Whether the cost is exactly a polynomial of this order.
    pub fn reaches(&self, cost: Cost, order: &str) -> bool {
        let exact = self.bounds(cost).filter(|bound| bound.lower == bound.upper);
        let mut formulas = exact.filter_map(|bound| Formula::parse(bound.upper.as_ref()?).ok());
        formulas.any(|formula| formula.size.is_polynomial() && formula.order() == order)
    }

    /// Whether the cost is at most linear in the heights of trees.
    pub(super) fn only_descends(&self, cost: Cost) -> bool {
        let is_height = |name: &String| {
            self.variables.iter().any(|own| own.name == *name && own.measure == "height")
        };
        self.variables.iter().any(|variable| variable.measure == "height")
            && self.bounds(cost).filter_map(Bound::order).any(|order| {
                !order.growth.is_hot(Cost::Steps)
                    && !order.leading.is_empty()
                    && order.leading.iter().all(is_height)
            })
    }

    fn bounds(&self, cost: Cost) -> impl Iterator<Item = &Bound> {
        self.costs.iter().filter(move |bound| bound.measure == cost)
    }
}
