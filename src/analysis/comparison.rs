//! Sets the static method's results beside the dynamic method's.

use serde::Serialize;

use crate::algebra::combinatorics;
use crate::formula::Formula;
use crate::report::{FunctionReport, Report, Status, Termination};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Agreement {
    /// The same claims.
    Agree,
    /// Different claims that can both hold, such as a formula and bounds around it.
    Compatible,
    /// Claims that exclude one another. One of them is false.
    Differ,
    StaticOnly,
    DynamicOnly,
    Neither,
}

impl Agreement {
    pub fn name(self) -> &'static str {
        match self {
            Self::Agree => "agree",
            Self::Compatible => "compatible",
            Self::Differ => "DIFFER",
            Self::StaticOnly => "static only",
            Self::DynamicOnly => "dynamic only",
            Self::Neither => "neither",
        }
    }
}

pub(crate) struct Comparison<'a> {
    pub file: &'a str,
    /// Static, then dynamic.
    pub sides: [&'a FunctionReport; 2],
    pub agreement: Agreement,
}

impl Comparison<'_> {
    /// How many times as long the dynamic method took, if both got there.
    pub fn ratio(&self) -> Option<f64> {
        let [fixed, dynamic] = self.sides.map(|side| side.statistics.seconds);
        (fixed > 0.0 && self.sides.iter().all(|side| is_proved(side))).then(|| dynamic / fixed)
    }
}

fn is_proved(report: &FunctionReport) -> bool {
    matches!(report.status, Status::Exact | Status::Bounded | Status::Assumed)
}

/// The reports are of the same source, so they list the same functions.
pub(crate) fn compare<'a>(fixed: &'a Report, dynamic: &'a Report) -> Vec<Comparison<'a>> {
    let pairs = fixed
        .functions
        .iter()
        .zip(&dynamic.functions)
        .filter(|(left, right)| !(left.detail.is_sizeless && right.detail.is_sizeless));
    pairs
        .map(|(left, right)| Comparison {
            file: &fixed.file,
            sides: [left, right],
            agreement: agreement(left, right),
        })
        .collect()
}

type Claim<'a> = (String, &'a Option<Formula>, &'a Option<Formula>);

fn claims(report: &FunctionReport) -> Vec<Claim<'_>> {
    let sizes = report
        .sizes
        .iter()
        .map(|size| (format!("{} {}", size.measure.name(), size.of), &size.lower, &size.upper));
    sizes
        .chain(
            report
                .costs
                .iter()
                .map(|cost| (cost.measure.name().to_owned(), &cost.lower, &cost.upper)),
        )
        .collect()
}

fn agreement(left: &FunctionReport, right: &FunctionReport) -> Agreement {
    let text = |report| {
        claims(report)
            .into_iter()
            .map(|(of, lower, upper)| {
                (of, [lower, upper].map(|end| end.as_ref().map(Formula::to_string)))
            })
            .collect::<Vec<_>>()
    };
    match (is_proved(left), is_proved(right)) {
        (true, true) if text(left) == text(right) => Agreement::Agree,
        (true, true) if exceeds(left, right) || exceeds(right, left) => Agreement::Differ,
        (true, true) => Agreement::Compatible,
        (true, false) => Agreement::StaticOnly,
        (false, true) => Agreement::DynamicOnly,
        (false, false) => Agreement::Neither,
    }
}

/// Whether, at some small sizes where calls end, one report's lower bound is above the other's
/// upper bound. Inner sizes are left out, since any claim about those of an empty list is true.
fn exceeds(high: &FunctionReport, low: &FunctionReport) -> bool {
    if high.variables != low.variables || high.termination != Termination::Proved {
        return false;
    }
    let count = high.variables.len();
    let mut points = (0..=12)
        .take_while(|&total| combinatorics::count(count, total) < 500)
        .flat_map(|total| combinatorics::layer(count, total));
    points.any(|point| {
        let values: Vec<_> = high
            .variables
            .iter()
            .zip(point)
            .map(|(variable, value)| (variable.name.as_str(), value as i64))
            .collect();
        let at = |end: &Option<Formula>| end.as_ref()?.evaluate(&values);
        let above = |(of, lower, _): &Claim| {
            claims(low).iter().any(|(own, _, upper)| {
                own == of
                    && crate::measure::parent(of).is_none()
                    && at(lower).zip(at(upper)).is_some_and(|(a, b)| a > b)
            })
        };
        [high, low].iter().all(|report| report.domain.contains(&values) == Some(true))
            && claims(high).iter().any(above)
    })
}

#[cfg(test)]
mod tests {
    use super::{Agreement, compare};

    fn agreement_of(left: &str, right: &str) -> Agreement {
        let [left, right] = [left, right]
            .map(|rules| crate::solve(rules, &crate::Options::default()).expect("rules"));
        compare(&left, &right)[0].agreement
    }

    #[test]
    fn only_claims_that_exclude_one_another_differ() {
        assert_eq!(agreement_of("f(n) = 2*n", "f(n) = n + n"), Agreement::Agree);
        assert_eq!(agreement_of("f(n) = 2*n", "f(n) = n | 3*n"), Agreement::Compatible);
        assert_eq!(agreement_of("f(n) = 2*n", "f(n) = n^2"), Agreement::Differ);
        assert_eq!(agreement_of("f(n) = 2*n", "f(n) = f(n)"), Agreement::StaticOnly);
    }
}
