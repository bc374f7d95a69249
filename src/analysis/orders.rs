//! Orders as reports write them, read back so that they can be compared.

use crate::algebra::{Number, Order, Scale};
use crate::formula::Formula;
use crate::measure::Cost;
use crate::report::{Cause, FunctionReport};

impl Scale {
    /// With a logarithm in the place of so many linear factors.
    pub fn with_logarithms(&self, factors: usize) -> Self {
        let power = (&self.power - &(factors as i64).into()).max(Number::ZERO);
        Self { power, logs: &self.logs + &(factors as i64).into(), ..self.clone() }
    }

    /// Whether this growth is a finding: at least `n` for the stack, and above `n*log2(n)` for
    /// another cost.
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

/// The [`Order`] of one cost in a report, with its text and its causes.
#[derive(Clone)]
pub(crate) struct ReportedOrder {
    pub text: String,
    pub growth: Scale,
    /// The variables of the terms that grow fastest.
    pub leading: Vec<String>,
    pub causes: Vec<Cause>,
}

impl ReportedOrder {
    pub fn new(text: &str, causes: &[Cause]) -> Option<Self> {
        let Formula { size, names } = Formula::parse(text).ok()?;
        let order = Order::of(&size);
        let leading = order.leading_variables().into_iter();
        let leading = leading.map(|variable| names[variable.index()].clone()).collect();
        Some(Self { text: text.into(), growth: order.scale(), leading, causes: causes.to_vec() })
    }
}

impl FunctionReport {
    /// The lowest order that is proved of a cost.
    pub(crate) fn order(&self, cost: Cost) -> Option<ReportedOrder> {
        let bounds = self.costs.iter().filter(|bound| bound.measure == cost);
        let orders =
            bounds.filter_map(|bound| ReportedOrder::new(bound.order.as_ref()?, &bound.causes));
        orders.min_by(|a, b| a.growth.cmp(&b.growth))
    }
}
