//! Finds the lines behind a cost's order, by following its heaviest part down the rules.

use super::subject::Analysis;
use crate::algebra::{Scale, Size};
use crate::limits;
use crate::measure::Cost;
use crate::report::Cause;
use crate::rewriting::{Charge, FunctionId, Location, Side, Step};
use crate::solver::rate;

#[derive(Clone, Copy, PartialEq)]
enum Factor {
    /// A recursion or a loop in the user's code, or one of the library that runs such code.
    Repeats,
    /// A primitive, or a recursion of the library by itself.
    Scans,
}

impl Analysis<'_, '_> {
    /// `extent` says how large each factor is, if all are alike.
    pub(super) fn causes(
        &self,
        root: FunctionId,
        cost: Cost,
        extent: &dyn Fn(usize) -> Option<String>,
    ) -> Vec<Cause> {
        let functions = &self.abstraction.functions;
        let (mut factors, mut site): (Vec<(Location, Factor)>, _) = (Vec::new(), None);
        let mut next = Some(root);
        for _ in 0..limits::CAUSES {
            let Some(id) = next else { break };
            let group = &self.solver.summaries[id].group;
            let charges = group.iter().flat_map(|&own| {
                functions[own]
                    .charges
                    .iter()
                    .filter(|charge| charge.cost == cost)
                    .map(move |charge| (own, charge))
            });
            let (inner, outer): (Vec<_>, Vec<_>) = charges.partition(|(_, charge)| {
                charge.callee.is_some_and(|callee| group.contains(&callee))
            });
            let heaviest = outer
                .into_iter()
                .map(|(own, charge)| (self.rate_of(own, charge), charge))
                .filter(|rated| rated.0 > Scale::CONSTANT)
                .rev()
                .max_by(|a, b| a.0.cmp(&b.0));
            let deepens = |(own, charge): &&(FunctionId, &Charge)| {
                cost != Cost::Stack || charge.amount.constant_term().is_positive() && *own == id
            };
            if let Some((_, turn)) = inner.iter().find(deepens) {
                let is_own = functions[id].file < self.abstraction.given_files;
                let kind =
                    if is_own || heaviest.is_some() { Factor::Repeats } else { Factor::Scans };
                factors.extend(
                    turn.location.filter(|_| is_own).or(site).map(|location| (location, kind)),
                );
                if cost == Cost::Stack {
                    break;
                }
            }
            let Some((_, charge)) = heaviest else { break };
            site = charge.location.or(site);
            next = charge.callee;
            factors
                .extend(site.filter(|_| next.is_none()).map(|location| (location, Factor::Scans)));
        }
        let extent = extent(factors.len());
        factors.dedup_by_key(|factor| factor.0);
        factors
            .iter()
            .map(|&(location, factor)| self.worded(location, factor, cost, extent.as_deref()))
            .collect()
    }

    /// How fast one charge grows in the variables of the rules that it stands in.
    fn rate_of(&self, id: FunctionId, charge: &Charge) -> Scale {
        let Some(callee) = charge.callee else { return rate(&charge.amount) };
        let mut bound: Option<Size> = None;
        self.abstraction.functions[id].body.each_step(&mut |step| {
            let Step::Call(call) = step else { return };
            let place = call
                .results
                .iter()
                .position(|result| charge.amount.mentions(&|variable| Some(variable) == *result));
            if let Some(index) = place.filter(|_| call.function == callee) {
                bound = self.solver.summaries[callee]
                    .knowledge
                    .bound(index, Side::Upper)
                    .map(|bound| bound.at(&call.arguments));
            }
        });
        bound.map_or(Scale::CONSTANT, |bound| rate(&bound))
    }

    fn worded(
        &self,
        location: Location,
        factor: Factor,
        cost: Cost,
        extent: Option<&str>,
    ) -> Cause {
        let source = &self.sources[location.file];
        let written = if location.name.is_empty() { location.span } else { location.name };
        let name = source
            .text
            .get(written.start..written.end)
            .and_then(|text| text.split_whitespace().find(|word| *word != "("))
            .unwrap_or("");
        let name: String =
            name.trim_start_matches('(').trim_end_matches(')').chars().take(40).collect();
        let does = match (factor, extent) {
            (_, Some(extent)) if cost == Cost::Stack => format!("nests up to {extent} calls deep"),
            (_, None) if cost == Cost::Stack => "nests calls that are not tail calls".into(),
            (Factor::Repeats, Some(extent)) => format!("runs up to {extent} times"),
            (Factor::Repeats, None) => "runs once for each element or turn".into(),
            (Factor::Scans, _) => {
                let verb = match name.as_str() {
                    "@" | "++" | "List.append" => "copies up to # cells",
                    "^" => "copies up to # characters",
                    _ => "goes through up to # elements",
                };
                extent.map_or_else(
                    || verb.replace("up to #", "all the"),
                    |extent| verb.replace('#', extent),
                )
            }
        };
        Cause {
            file: source.name.clone(),
            line: source.line(written),
            text: format!("`{name}` {does}"),
            span: written,
        }
    }
}
