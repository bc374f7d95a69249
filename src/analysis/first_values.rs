//! The first values of a recurrence, which are shown where no formula is.

use std::time::Duration;

use crate::algebra::{Number, combinatorics};
use crate::budget::{Deadline, Exhausted};
use crate::limits;
use crate::rewriting::{Evaluator, ResultValues, Thoroughness};
use crate::syntax::notation::{self, Extremes};

const SHOWN: usize = 8;

/// Such as `first values, with c = 2: f(1) = 1, f(2) = 3`. `None` if no small argument has a value.
pub(super) fn line(written: &str, name: &str, timeout: Duration) -> Option<String> {
    let (file, _) = notation::read(written, Extremes::Computed).ok()?;
    let id = file.functions.iter().position(|function| function.name == name)?;
    let arity = file.arities[id];
    // Parameters get values that hide neither a factor nor one another.
    let parameters: Vec<_> = file.functions[id].parameters[arity..].iter().zip(2i64..).collect();
    let rules = |id: usize| &file.functions[id].body;
    let mut evaluator =
        Evaluator::new(&file.functions, rules, Thoroughness::Sample, Deadline::after(timeout));
    let points =
        (0..limits::FIRST_VALUES as usize).flat_map(|total| combinatorics::layer(arity, total));
    let mut shown = Vec::new();
    for point in points.take(limits::FIRST_VALUES as usize) {
        let arguments = point.iter().map(|&value| value as i64);
        let all = arguments.chain(parameters.iter().map(|(_, value)| *value)).map(Number::from);
        let outcomes = match evaluator.call(id, &all.collect::<Vec<_>>(), limits::SAMPLE_STEPS / 10)
        {
            Ok(outcomes) if !evaluator.met_unknown => outcomes,
            Err(Exhausted::Steps) => continue,
            _ => break,
        };
        if let Some(value) = text(&outcomes) {
            let arguments: Vec<_> = point.iter().map(usize::to_string).collect();
            shown.push(format!("{name}({}) = {value}", arguments.join(", ")));
        }
        if shown.len() == SHOWN {
            break;
        }
    }
    let settings: Vec<_> =
        parameters.iter().map(|(own, value)| format!("{} = {value}", own.name)).collect();
    let with =
        if settings.is_empty() { String::new() } else { format!(", with {}", settings.join(", ")) };
    (!shown.is_empty()).then(|| format!("first values{with}: {}", shown.join(", ")))
}

/// The range of each result. `None` if there is no value, or one too long to show.
fn text(outcomes: &[ResultValues]) -> Option<String> {
    let range = |index: usize| {
        let values = || outcomes.iter().filter_map(|outcome| outcome[index].as_ref());
        let [least, most] = [values().min()?, values().max()?];
        (least.bits().max(most.bits()) <= 128).then_some(())?;
        Some(if least == most { least.to_string() } else { format!("{least} .. {most}") })
    };
    let parts: Vec<_> = (0..outcomes.first()?.len()).map(range).collect::<Option<_>>()?;
    Some(if parts.len() == 1 { parts.concat() } else { format!("({})", parts.join(", ")) })
}
