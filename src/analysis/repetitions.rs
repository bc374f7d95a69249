//! Reads findings from the terms of a summary. Each factor knows its place, so nothing is searched for.

use super::symbols::Names;
use crate::finding::{Cause, Finding, Level};
use crate::measure::Cost;
use crate::rule::Rule;
use crate::summary::{Blame, Factor, Gauge, Hot, Kind, Place, Repetition, Role, Taken, Term};

pub(super) fn finding(hot: &Hot, names: &mut Names) -> Option<Finding> {
    let repeated = hot.term.repeated().filter(|_| hot.cost == Cost::Steps);
    let avoidable =
        repeated.filter(|(_, repeat)| repeat.kind.is_avoidable() && !hot.is_size_of_result);
    let (rule, level) = match avoidable {
        Some((blame, repeat)) => {
            (rule(&names.phrases.operation(blame.place), repeat.kind), Level::Warning)
        }
        None if hot.cost == Cost::Stack => (Rule::DeepStack, Level::Note),
        None => (Rule::NestedLoops, Level::Note),
    };
    let order = names.formula(&hot.term.clone().into()).0.order();
    let mut finding =
        Finding::new(rule, level, hot.cost, order, causes(&hot.term, hot.cost, names))?;
    if let Some((blame, _)) = repeated {
        (finding.file, finding.line) = names.line(blame.via.unwrap_or(blame.place));
    }
    Some(finding)
}

/// The name of what is repeated chooses the remedy. It has no say in whether there is a finding.
fn rule(operation: &str, kind: Repetition) -> Rule {
    let name = operation.trim_matches('`').rsplit('.').next().unwrap_or_default();
    let is_like = |stems: &[&str]| stems.iter().any(|stem| name.contains(stem));
    match kind {
        _ if is_like(&["mem", "ass", "exists", "find", "filter", "for_all", "remove"]) => {
            Rule::RepeatedSearch
        }
        _ if is_like(&["length", "nth", "cardinal"]) => Rule::RepeatedWalk,
        _ if is_like(&["@", "^", "append", "concat", "sub", "rev", "copy"]) => Rule::RepeatedCopy,
        Repetition::Built => Rule::RepeatedCopy,
        Repetition::Walked => Rule::RepeatedWalk,
        _ => Rule::RepeatedSearch,
    }
}

/// One for each factor and for each call that leads to one, the repeated factor last.
pub(super) fn causes(term: &Term, cost: Cost, names: &Names) -> Vec<Cause> {
    let repeated = term.repeated().filter(|_| cost == Cost::Steps);
    let is_repeated = |blame: &Blame| repeated.is_some_and(|own| std::ptr::eq(own.0, blame));
    let mut factors: Vec<(&Factor, &Blame)> =
        term.factors.iter().filter_map(|factor| Some((factor, factor.blame.as_deref()?))).collect();
    factors.sort_by_key(|(factor, blame)| {
        let is_its_loop = repeated.is_some_and(|own| own.1.turns == blame.place);
        (is_repeated(blame), is_its_loop, factor.taken)
    });
    let mut all: Vec<Cause> = Vec::new();
    let mut add = |place: Place, text: String| {
        let (file, line) = names.line(place);
        let cause = Cause { file, line, text, span: place.span };
        if place != Place::NOWHERE && !all.contains(&cause) {
            all.push(cause);
        }
    };
    for (factor, blame) in factors {
        let kind = repeated.filter(|_| is_repeated(blame)).map(|own| own.1.kind);
        // The other factors of a repeated size only say how large it gets.
        if kind.is_none()
            && repeated.is_some_and(|own| own.0.place == blame.place && own.1.turns != blame.place)
        {
            continue;
        }
        let operation = names.phrases.operation(blame.place);
        if let Some(via) = blame.via {
            let call = names.phrases.operation(via);
            add(
                via,
                if call == operation {
                    format!("{call} is called")
                } else {
                    format!("{call} leads to {operation}")
                },
            );
        }
        add(blame.place, format!("{operation} {}", deed(factor, blame, kind, cost, names)));
    }
    all
}

/// What an operation does with what a factor measures.
fn deed(
    factor: &Factor,
    blame: &Blame,
    kind: Option<Repetition>,
    cost: Cost,
    names: &Names,
) -> String {
    let symbol = &factor.symbol;
    let quoted = blame.operand.and_then(|own| names.phrases.quoted(own.file, own.span));
    let operand = quoted.map(|code| format!("`{code}`"));
    let data =
        || operand.clone().unwrap_or_else(|| names.phrases.data(&symbol.root, &symbol.steps));
    let is_merged = symbol.is_at_least_one();
    let parts = match symbol.gauge {
        Gauge::Characters => "character",
        Gauge::Size => "part",
        _ => "element",
    };
    let verb = match blame.role {
        Role::Comparison => "compares",
        Role::Pass => "copies",
        _ if matches!(names.phrases.operation(blame.place).as_str(), "`@`" | "`List.append`") => {
            "copies"
        }
        _ => "goes through",
    };
    let unnamed = if symbol.gauge == Gauge::Characters { "a string" } else { "a collection" };
    let some = || operand.clone().unwrap_or_else(|| unnamed.into());
    match (kind, symbol.kind()) {
        (Some(Repetition::Built), _) if blame.is_of_result && operand.is_none() => {
            format!("{verb} what the recursive calls have built, again at each level")
        }
        (Some(Repetition::Built), _) => format!("{verb} {}, which grows from turn to turn", some()),
        (Some(Repetition::Walked), _) => {
            format!("{verb} what is left of {} each time", if is_merged { some() } else { data() })
        }
        (Some(Repetition::Searched | Repetition::Key), _) => {
            format!("{verb} {} each time", if is_merged { some() } else { data() })
        }
        (_, Some(Kind::Steps)) => "could not be analysed".into(),
        (_, Some(Kind::Calls)) => {
            "hands a closure to code out of sight, which may call it often".into()
        }
        (_, Some(Kind::Turns)) if cost == Cost::Stack => {
            "keeps a frame for each time that it repeats".into()
        }
        (_, Some(Kind::Turns)) => "repeats, with no bound found on how often".into(),
        _ if factor.taken == Taken::Root => {
            format!("runs to the square root of {}", names.phrases.of(symbol))
        }
        _ if !factor.is_whole() => format!("takes a logarithm of {}", names.phrases.of(symbol)),
        _ if is_merged && operand.is_none() => format!("grows with {}", names.phrases.of(symbol)),
        _ if cost == Cost::Stack && symbol.gauge.counts_parts() => {
            format!("keeps a frame for each {parts} of {}", data())
        }
        _ if cost == Cost::Stack => format!("keeps as many frames as {}", names.phrases.of(symbol)),
        _ if !symbol.gauge.counts_parts() && operand.is_none() => {
            format!("runs as often as {}", names.phrases.of(symbol))
        }
        _ if blame.role == Role::Turns => format!("runs once for each {parts} of {}", data()),
        _ => format!("{verb} {}", data()),
    }
}
