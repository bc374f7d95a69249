//! The orders of a project's costs, read from its JSON so that stored and fresh results are treated alike.

use serde::Deserialize;

use crate::algebra::{self, Number, Scale};
use crate::formula::Formula;
use crate::measure::Cost;
use crate::report::Cause;

impl Scale {
    /// With a logarithm in the place of so many linear factors.
    pub fn with_logarithms(&self, factors: usize) -> Self {
        let power = (&self.power - &(factors as i64).into()).max(Number::ZERO);
        Self { power, logs: &self.logs + &(factors as i64).into(), ..self.clone() }
    }

    /// The stack may not grow like `n`, and no other cost faster than `n*log2(n)`.
    pub fn is_hot(&self, cost: Cost) -> bool {
        if cost == Cost::Stack { *self >= Self::LINEAR } else { *self > Self::linearithmic() }
    }

    /// A key for sorting that a page's script can use.
    pub fn key(&self) -> f64 {
        let is_beyond = self.beyond.is_some() || self.factorials.is_positive();
        let base = if is_beyond { 1e3 } else { self.base.to_f64().min(1e3) };
        (base - 1.0) * 1e4 + self.power.to_f64() * 10.0 + self.logs.to_f64()
    }
}

#[derive(Deserialize)]
pub(crate) struct FileOrders {
    schema: u32,
    pub file: String,
    pub functions: Vec<FunctionOrders>,
}

#[derive(Deserialize)]
pub(crate) struct FunctionOrders {
    pub name: String,
    pub line: usize,
    pub reason: Option<String>,
    costs: Vec<StoredCost>,
}

/// The first release wrote neither an order nor causes.
#[derive(Deserialize)]
struct StoredCost {
    measure: String,
    upper: Option<String>,
    order: Option<String>,
    #[serde(default)]
    causes: Vec<Cause>,
}

#[derive(Clone)]
pub(crate) struct Order {
    pub text: String,
    pub growth: Scale,
    /// The variables of the terms that grow fastest.
    pub leading: Vec<String>,
    pub causes: Vec<Cause>,
}

impl Order {
    pub fn new(text: &str, causes: &[Cause]) -> Option<Self> {
        let Formula { size, names } = Formula::parse(text).ok()?;
        let order = algebra::Order::of(&size);
        let leading = order.leading_variables().into_iter();
        let leading = leading.map(|variable| names[variable.index()].clone()).collect();
        Some(Self { text: text.into(), growth: order.scale(), leading, causes: causes.to_vec() })
    }
}

impl StoredCost {
    fn order(&self) -> Option<Order> {
        let text = self
            .order
            .clone()
            .or_else(|| Some(Formula::parse(self.upper.as_ref()?).ok()?.order()))?;
        Order::new(&text, &self.causes)
    }
}

impl FunctionOrders {
    /// The lowest that is proved.
    pub fn order(&self, cost: Cost) -> Option<Order> {
        self.costs
            .iter()
            .filter(|it| it.measure == cost.name())
            .filter_map(StoredCost::order)
            .min_by(|a, b| a.growth.cmp(&b.growth))
    }
}

/// Reads what `infer --format json` wrote. The error has a line, or 0, and a cause.
pub(crate) fn read_orders(text: &str, costs: &[Cost]) -> Result<Vec<FileOrders>, (usize, String)> {
    let files: Result<Vec<FileOrders>, _> =
        serde_json::Deserializer::from_str(text).into_iter().collect();
    let files = files
        .map_err(|error| (error.line(), format!("this is not JSON that `infer` wrote: {error}")))?;
    let stored =
        || files.iter().flat_map(|file| &file.functions).flat_map(|function| &function.costs);
    let is_missing = |cost: &&Cost| {
        stored().all(|it| it.measure != cost.name())
            && files.iter().any(|it| !it.functions.is_empty())
    };
    let cause = if files.is_empty() {
        "this baseline is empty".into()
    } else if let Some(later) = files.iter().find(|it| it.schema != crate::report::SCHEMA) {
        format!("this baseline has schema {}, which this release does not know", later.schema)
    } else if let Some(damaged) = stored().find(|it| it.upper.is_some() && it.order().is_none()) {
        format!("this baseline has a bound on {} that is no formula", damaged.measure)
    } else if let Some(cost) = costs.iter().find(is_missing) {
        format!(
            "this baseline has no `{0}`; write it with `infer --cost {0} --format json`, or name its costs with --cost",
            cost.name()
        )
    } else {
        return Ok(files);
    };
    Err((0, cause))
}

/// Fresh reports, as they would be stored.
pub(crate) fn orders_of(reports: &[&crate::Report]) -> Vec<FileOrders> {
    reports
        .iter()
        .filter_map(|report| serde_json::to_value(report).and_then(serde_json::from_value).ok())
        .collect()
}
