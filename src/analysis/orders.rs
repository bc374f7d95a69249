//! The orders of a project's costs, read from its JSON so that stored and fresh results are treated alike.

use serde::Deserialize;

use crate::algebra::{Atom, Number, Operator, Size};
use crate::formula::Formula;
use crate::measure::Cost;
use crate::report::Cause;

/// How fast an order grows when all its variables do.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub(crate) struct Growth {
    /// The base of an exponential, and very large for anything faster.
    base: Number,
    power: Number,
    logs: i32,
}

impl Growth {
    const CONSTANT: Self = Self { base: Number::ONE, power: Number::ZERO, logs: 0 };

    fn of(size: &Size) -> Self {
        let term = |factors: &[(Atom, i32)]| {
            let mut product = Self::CONSTANT;
            for (atom, count) in factors {
                let (factor, times) = (Self::of_atom(atom), i64::from(*count));
                product.base = &product.base * &factor.base.pow(times).unwrap_or(factor.base);
                product.power = &product.power + &(&factor.power * &times.into());
                product.logs += factor.logs * count;
            }
            product
        };
        size.terms().iter().map(|it| term(&it.0.0)).max().unwrap_or(Self::CONSTANT)
    }

    fn of_atom(atom: &Atom) -> Self {
        let Some(own) = atom.application() else {
            return Self { power: Number::ONE, ..Self::CONSTANT };
        };
        let parts = || own.arguments.iter().map(Self::of);
        let raised = |exponent: Number| Self {
            power: &Self::of(&own.arguments[0]).power * &exponent,
            ..Self::CONSTANT
        };
        match (&own.operator, own.constant_base(), own.arguments.last().and_then(Size::as_constant))
        {
            _ if parts().all(|it| it == Self::CONSTANT) => Self::CONSTANT,
            (Operator::Log | Operator::FloorLog | Operator::CeilLog, ..) => {
                Self { logs: 1, ..Self::CONSTANT }
            }
            (Operator::Min, ..) => parts().min().unwrap_or(Self::CONSTANT),
            (Operator::Max | Operator::If(_) | Operator::Floor, ..) => {
                parts().max().unwrap_or(Self::CONSTANT)
            }
            (Operator::Sqrt, ..) => raised(Number::ratio(1, 2)),
            (Operator::Power, Some(base), _) => Self { base, ..Self::CONSTANT },
            (Operator::Power, _, Some(exponent)) => raised(exponent),
            _ => Self { base: i64::MAX.into(), ..Self::CONSTANT },
        }
    }

    /// With a logarithm in the place of so many linear factors.
    pub fn with_logarithms(&self, factors: usize) -> Self {
        let power = (&self.power - &(factors as i64).into()).max(Number::ZERO);
        Self { power, logs: self.logs + factors as i32, ..self.clone() }
    }

    /// The stack may not grow like `n`, and no other cost faster than `n*log2(n)`.
    pub fn is_hot(&self, cost: Cost) -> bool {
        let linear = Self { power: Number::ONE, ..Self::CONSTANT };
        if cost == Cost::Stack { *self >= linear } else { *self > Self { logs: 1, ..linear } }
    }

    pub fn in_words(&self) -> String {
        let degree = match self.power.to_i64() {
            _ if self.base > Number::ONE => {
                return if self.base.bits() > 32 { "more than exponential" } else { "exponential" }
                    .into();
            }
            Some(0) => return if self.logs > 0 { "logarithmic" } else { "constant" }.into(),
            Some(degree @ 1..=3) => ["linear", "quadratic", "cubic"][degree as usize - 1].into(),
            _ => format!("of degree {}", self.power.to_f64()),
        };
        degree + if self.logs > 0 { " times a logarithm" } else { "" }
    }

    /// A key for sorting that a page's script can use.
    pub fn key(&self) -> f64 {
        (self.base.to_f64().min(1e3) - 1.0) * 1e4
            + self.power.to_f64() * 10.0
            + f64::from(self.logs)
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
    pub growth: Growth,
    /// The variables of the terms that grow fastest.
    pub leading: Vec<String>,
    pub causes: Vec<Cause>,
}

impl Order {
    pub fn new(text: &str, causes: &[Cause]) -> Option<Self> {
        let Formula { size, names } = Formula::parse(text).ok()?;
        let (growth, mut leading) = (Growth::of(&size), Vec::new());
        for (monomial, _) in size.terms() {
            let term = Size::term(monomial.clone(), Number::ONE);
            if Growth::of(&term) == growth {
                term.each_variable(&mut |it| leading.push(names[it.index()].clone()));
            }
        }
        Some(Self { text: text.into(), growth, leading, causes: causes.to_vec() })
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
