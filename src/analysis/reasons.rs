//! Says in words why a size is unknown.

use crate::algebra::Printer;
use crate::budget::Exhausted;
use crate::limits;
use crate::rewriting::{
    Block, Function, FunctionId, Gap, Location, Mask, Side, Step, print_rules, slice, variable_name,
};
use crate::solver::{RuleSummary, Shortfall};
use crate::source::Source;

pub(super) struct Reasons<'a> {
    pub functions: &'a [Function],
    pub summaries: &'a [RuleSummary],
    pub id: FunctionId,
    /// How many of its parameters a call shows.
    pub arity: usize,
    pub sources: &'a [Source],
    /// One line, without rules or samples.
    pub is_brief: bool,
}

impl Reasons<'_> {
    pub fn never_returns(&self) -> String {
        let function = &self.functions[self.id];
        let cause = if function.body.has_calls()
            && !function.body.can_return_at_once()
            && function.callees().iter().all(|&callee| self.never(callee))
        {
            "it has no base case: every rule makes another call, so it never returns"
        } else {
            "it never returns"
        };
        if self.is_brief { cause.into() } else { format!("{cause}{}", self.rules()) }
    }

    fn never(&self, id: FunctionId) -> bool {
        self.summaries[id].knowledge.domain == crate::algebra::Condition::FALSE
    }

    fn shortfall(&self, result: usize) -> Shortfall {
        let found = self.summaries[self.id].shortfalls.iter().find(|(index, _)| *index == result);
        found.map(|(_, shortfall)| shortfall.clone()).unwrap_or_default()
    }

    /// A result of a callee that this result uses and that has no upper bound.
    fn unbounded_callee(&self, used: &Block) -> Option<(FunctionId, usize)> {
        let mut found = None;
        used.each_step(&mut |step| {
            let Step::Call(call) = step else { return };
            let is_open = |index: &usize| {
                call.results[*index].is_some()
                    && self.summaries[call.function].knowledge.bound(*index, Side::Upper).is_none()
            };
            let open = self.summaries[call.function]
                .shortfalls
                .iter()
                .map(|shortfall| shortfall.0)
                .find(is_open);
            found = found
                .or(open.filter(|_| call.function != self.id).map(|index| (call.function, index)));
        });
        found
    }

    /// Follows a missing bound down to where it arises, through at most `depth` calls.
    fn open_cause(&self, result: usize, depth: usize) -> Option<String> {
        let function = &self.functions[self.id];
        let used = slice(function.parameters.len(), &function.body, 1 << result, None);
        match self.unbounded_callee(&used).filter(|_| !used.has_unknowns()) {
            Some((id, index)) => {
                let deeper = Reasons { id, ..*self };
                let cause = (depth > 0 && deeper.shortfall(index).is_open)
                    .then(|| deeper.open_cause(index, depth - 1))
                    .flatten();
                cause.or(self.gap(result)).or(Some(format!(
                    "it depends on `{}`{}, for which no upper bound is known",
                    self.functions[id].name,
                    self.place_of_call(id)
                )))
            }
            None => self.gap(result),
        }
    }

    /// For OCaml, the first operation of a function whose cost may grow, or else the function itself.
    fn place(&self, id: FunctionId) -> String {
        let function = &self.functions[id];
        let own = Location { file: function.file, span: function.span, name: function.span };
        self.written(function.charges.iter().find_map(|charge| charge.location).unwrap_or(own))
    }

    fn place_of_call(&self, callee: FunctionId) -> String {
        let charges = self.functions[self.id].charges.iter();
        let call = charges
            .filter(|charge| charge.callee == Some(callee))
            .find_map(|charge| charge.location);
        call.map_or_else(|| self.place(self.id), |location| self.written(location))
    }

    fn written(&self, location: Location) -> String {
        let source = self.sources.get(location.file).filter(|_| self.is_brief);
        source.map_or(String::new(), |source| {
            format!(" ({}:{})", source.name, source.line(location.span))
        })
    }

    /// What could not be followed here, or else in a callee.
    fn gap(&self, result: usize) -> Option<String> {
        let function = &self.functions[self.id];
        let is_cost = function
            .results
            .get(result)
            .is_some_and(|output| output.role == crate::rewriting::Role::Cost);
        let all = &self.summaries[self.id].trust.gaps;
        let costly: Vec<_> = all.iter().filter(|gap| is_cost && gap.hides_cost).cloned().collect();
        let gaps =
            [&costly, &function.trust.gaps, all].into_iter().find(|gaps| !gaps.is_empty())?;
        Some(depends_on(gaps, self.sources))
    }

    /// The cause, and on further lines the rules and the first samples where they help.
    pub fn unknown(&self, result: usize) -> String {
        let shortfall = self.shortfall(result);
        let is_late = |id: &FunctionId| {
            self.summaries[*id]
                .shortfalls
                .iter()
                .any(|shortfall| shortfall.1.exhausted == Some(Exhausted::Time))
        };
        if shortfall.is_open
            && crate::rewriting::reachable(self.functions, &[self.id]).iter().any(is_late)
        {
            return Exhausted::Time.describe().into();
        }
        let cause = match (shortfall.exhausted, &shortfall.unproved) {
            (
                Some(limit @ (Exhausted::Time | Exhausted::NotRunnable | Exhausted::NoInhabitant)),
                _,
            ) => {
                return limit.describe().into();
            }
            _ if shortfall.is_open => {
                return self.open_cause(result, 8).unwrap_or_else(|| {
                    format!(
                        "it depends on a value that is not a size, such as an element of a list{}",
                        self.place(self.id)
                    )
                });
            }
            (Some(Exhausted::Irrational), _) => {
                "some values are not rational, so no formula could be fitted to them".into()
            }
            (Some(limit), _) => format!("no formula was found before {}", limit.describe()),
            (_, Some(formula)) => {
                let text =
                    Printer::plain(&|variable| variable_name(&self.functions[self.id], variable))
                        .size(formula);
                format!("`{text}` fits the samples, but could not be proved")
            }
            _ if shortfall.varies => "the size varies, and no upper bound was proved".into(),
            _ if shortfall.is_polynomial => {
                "the samples fit a polynomial of a degree past --max-degree".into()
            }
            _ => "no closed form fits the samples".into(),
        };
        if self.is_brief {
            return cause;
        }
        format!("{cause}{}{}{}", self.rules(), self.first_values(&shortfall), self.estimate(result))
    }

    /// A further line, or nothing.
    pub fn estimate(&self, result: usize) -> String {
        let line = |rate: f64| format!("\nestimated growth, not proved: {rate:.3}^n");
        self.shortfall(result).growth.map(line).unwrap_or_default()
    }

    pub fn rules(&self) -> String {
        let shown = |id| {
            if id == self.id {
                Mask::MAX.unbounded_shr(Mask::BITS - self.arity as u32)
            } else {
                Mask::MAX
            }
        };
        let rules =
            print_rules(self.functions, self.id, &|id| self.functions[id].name.clone(), &shown);
        let shown = rules.iter().take(limits::REASON_RULES).map(|rule| {
            rule.char_indices()
                .nth(limits::REASON_RULE_LENGTH)
                .map_or(rule.clone(), |(end, _)| format!("{} ...", &rule[..end]))
        });
        format!(
            "\nrules: {}{}",
            shown.collect::<Vec<_>>().join("; "),
            if rules.len() > limits::REASON_RULES { "; ..." } else { "" }
        )
    }

    fn first_values(&self, shortfall: &Shortfall) -> String {
        let values = shortfall.first.iter().filter(|(_, _, most)| most.bits() <= 128).map(
            |(point, least, most)| {
                let arguments: Vec<_> = point.iter().take(self.arity).map(i64::to_string).collect();
                let value =
                    if least == most { least.to_string() } else { format!("{least} .. {most}") };
                let function = &self.functions[self.id];
                format!("{}({}) = {value}", function.name, arguments.join(", "))
            },
        );
        Some(values.collect::<Vec<_>>().join(", "))
            .filter(|text| !text.is_empty())
            .map_or(String::new(), |text| format!("\nfirst values: {text}"))
    }
}

pub(super) fn depends_on(gaps: &[Gap], sources: &[Source]) -> String {
    let text = |gap: &Gap| match gap
        .location
        .and_then(|location| Some((sources.get(location.file)?, location.span)))
    {
        Some((source, span)) => format!("{} ({}:{})", gap.text, source.name, source.line(span)),
        None => gap.text.to_string(),
    };
    let is_repeated = |gap: &Gap| {
        gaps.iter()
            .any(|other| other.text.len() > gap.text.len() && other.text.starts_with(&*gap.text))
    };
    let named = gaps.iter().filter(|gap| !is_repeated(gap)).take(2);
    format!("it depends on {}", named.map(text).collect::<Vec<_>>().join(", and on "))
}
