//! Says in words why a size is unknown.

use crate::algebra::Printer;
use crate::budget::Exhausted;
use crate::rewriting::{Block, Function, FunctionId, Side, Step, Tail, print_rules, variable_name};
use crate::solver::{Shortfall, Summary};

/// The most rules, and the longest, that a reason shows.
const RULES: usize = 6;
const RULE_LENGTH: usize = 200;

pub(super) struct Reasons<'a> {
    pub functions: &'a [Function],
    pub summaries: &'a [Summary],
    pub id: FunctionId,
    /// How many of its parameters a call shows.
    pub arity: usize,
}

impl Reasons<'_> {
    pub fn never_returns(&self) -> String {
        let function = &self.functions[self.id];
        let cause = if function.body.has_calls()
            && !can_return_at_once(&function.body)
            && function.callees().iter().all(|&it| self.never(it))
        {
            "it has no base case: every rule makes another call, so it never returns"
        } else {
            "it never returns"
        };
        format!("{cause}{}", self.rules())
    }

    fn never(&self, id: FunctionId) -> bool {
        self.summaries[id].knowledge.domain == crate::algebra::Condition::FALSE
    }

    /// The cause, and on further lines the rules and the first samples where they help.
    pub fn unknown(&self, result: usize) -> String {
        let summary = &self.summaries[self.id];
        let shortfall =
            summary.shortfalls.iter().find(|(index, _)| *index == result).map(|(_, it)| it.clone()).unwrap_or_default();
        let stopped = shortfall
            .exhausted
            .filter(|it| matches!(it, Exhausted::Time | Exhausted::NotRunnable | Exhausted::NoInhabitant));
        if let Some(limit) = stopped {
            return limit.describe().into();
        } else if !summary.gaps.is_empty() {
            return format!("it depends on {}", summary.gaps.join(", and on "));
        }
        let is_unbounded = |id: &FunctionId| {
            let has_upper = |index: usize| self.summaries[*id].knowledge.bound(index, Side::Upper).is_some();
            *id != self.id && self.summaries[*id].shortfalls.iter().any(|(index, _)| !has_upper(*index))
        };
        let callee = self.functions[self.id].callees().into_iter().find(is_unbounded).filter(|_| shortfall.varies);
        let cause = match (callee, shortfall.exhausted, &shortfall.unproved) {
            (Some(callee), ..) => {
                format!("it depends on `{}`, for which no upper bound is known", self.functions[callee].name)
            }
            _ if self.functions[self.id].body.has_unknowns() && shortfall.varies => {
                "it depends on a value that is not a size, such as an element of a list".into()
            }
            (_, Some(limit), _) => format!("no formula was found before {}", limit.describe()),
            (_, _, Some(formula)) => {
                let text = Printer::plain(&|variable| variable_name(&self.functions[self.id], variable)).size(formula);
                format!("`{text}` fits the samples, but could not be proved")
            }
            _ if shortfall.varies => "the size varies, and no upper bound was proved".into(),
            _ => "no closed form fits the samples (a polynomial of higher degree needs --max-degree)".into(),
        };
        let growth =
            shortfall.growth.map_or(String::new(), |rate| format!("\nestimated growth, not proved: {rate:.3}^n"));
        format!("{cause}{}{}{growth}", self.rules(), self.first_values(&shortfall))
    }

    fn rules(&self) -> String {
        let rules = print_rules(self.functions, self.id, self.arity, &|id| self.functions[id].name.clone());
        let shown = rules.iter().take(RULES).map(|rule| {
            rule.char_indices().nth(RULE_LENGTH).map_or(rule.clone(), |(end, _)| format!("{} ...", &rule[..end]))
        });
        format!("\nrules: {}{}", shown.collect::<Vec<_>>().join("; "), if rules.len() > RULES { "; ..." } else { "" })
    }

    fn first_values(&self, shortfall: &Shortfall) -> String {
        let values = shortfall.first.iter().filter(|(_, _, most)| most.bits() <= 128).map(|(point, least, most)| {
            let arguments: Vec<_> = point.iter().take(self.arity).map(i64::to_string).collect();
            let value = if least == most { least.to_string() } else { format!("{least} .. {most}") };
            format!("{}({}) = {value}", self.functions[self.id].name, arguments.join(", "))
        });
        Some(values.collect::<Vec<_>>().join(", "))
            .filter(|text| !text.is_empty())
            .map_or(String::new(), |text| format!("\nfirst values: {text}"))
    }
}

fn can_return_at_once(block: &Block) -> bool {
    !block.steps.iter().any(|step| matches!(step, Step::Call(_)))
        && (matches!(block.tail, Tail::Return(..)) || block.branches().any(can_return_at_once))
}
