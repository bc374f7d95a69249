//! Writes a function's sized type, and the claims that it has no room for.

use super::entries::{Entry, Shown};
use super::restatement::Restatement;
use crate::algebra::{Condition, Numerals, Printer, Size};
use crate::measure::{Cost, Measure, Quantity};
use crate::report::{FunctionReport, SizeVariable};
use crate::syntax::tree::{ARRAY, LIST, OPTION, TypeExpression};
use crate::syntax::type_printer::TypePrinter;

impl Restatement<'_, '_> {
    pub(super) fn write_signature(&self, printer: &Printer, report: &mut FunctionReport) {
        let abstraction = &self.analysis.abstraction;
        let unit = crate::modules::unit_name(&self.analysis.sources[self.subject.header.file]);
        let mut types =
            TypePrinter::new(abstraction.program.dialect, &abstraction.program.declarations, &unit);
        let shown: Vec<&Entry> = self.entries.iter().filter(|entry| self.is_shown(entry)).collect();
        // Each size goes into the type where its path leads. What is left over becomes a note.
        let mut sizes: Vec<(&str, String)> = Vec::new();
        let is_used = |variable| {
            self.domain.mentions(&|other| other == variable)
                || shown
                    .iter()
                    .copied()
                    .chain(&self.on_matrices)
                    .flat_map(Entry::ends)
                    .any(|end| end.mentions(&|other| other == variable))
        };
        for listed in &report.variables {
            let is_wanted = matches!(listed.measure, Measure::Length | Measure::Nodes)
                || self.variables.find(&listed.of, listed.measure).is_some_and(is_used);
            if is_wanted {
                sizes.push((listed.of.as_str(), labelled(listed.measure, &listed.name)));
            }
        }
        let arguments = sizes.len();
        let mut notes = Vec::new();
        for entry in &shown {
            match (&entry.quantity, entry.shown) {
                (Quantity::Size(path, measure), Shown::InSignature) => {
                    sizes.push((path, labelled(*measure, &entry.text(printer))))
                }
                (Quantity::Cost(_), _)
                    if entry.range.upper.is_some() && !report.unseen.is_empty() =>
                {
                    let more = report
                        .unseen
                        .len()
                        .checked_sub(4)
                        .filter(|count| *count > 0)
                        .map_or(String::new(), |count| format!(" and {count} more"));
                    notes.push(format!(
                        "{}, besides {}{more}",
                        note(entry, printer, &self.domain),
                        report.unseen[..report.unseen.len().min(4)].join(", ")
                    ));
                }
                _ => notes.push(note(entry, printer, &self.domain)),
            }
        }
        notes.extend(
            self.on_matrices
                .iter()
                .map(|entry| format!("on matrices, {}", note(entry, printer, &self.domain))),
        );
        let mut placed = vec![false; sizes.len()];
        if let Some(signature) = &self.subject.header.signature {
            report.signature =
                types.function(&signature.parameters, &signature.result) + &signature.clauses;
            placed[arguments..].fill(true);
            for ((path, _), placed) in sizes.iter().zip(&mut placed) {
                *placed |= signature
                    .inputs
                    .iter()
                    .any(|(quantity, _)| matches!(quantity, Quantity::Size(own, _) if own == path));
            }
        } else if let Some((parameters, result)) = abstraction.arrow(self.subject.id) {
            let mut sized = |of, path: &str| {
                annotate(abstraction.program.types.expression(of), path, &sizes, &mut placed)
            };
            let parameters: Vec<_> = parameters
                .into_iter()
                .enumerate()
                .map(|(place, (label, of))| (label, sized(of, &format!("arg{place}"))))
                .collect();
            report.signature = types.function(&parameters, &sized(result, "result"));
            if !self.domain.is_true() {
                report.signature += &format!(" when {}", printer.condition(&self.domain));
            }
        }
        let is_mentioned = |name: &str| {
            report.variables.iter().any(|shown| {
                name.ends_with(&shown.name)
                    && self.variables.find(&shown.of, shown.measure).is_some_and(is_used)
            })
        };
        let left = sizes.iter().enumerate().filter(|(place, (_, text))| {
            !placed[*place] && (*place >= arguments || is_mentioned(text))
        });
        report.detail.notes = left
            .map(|(_, (path, text))| format!("{} = {text}", self.readable(path)))
            .chain(notes)
            .collect();
    }

    /// Adds the causes of each cost's order, and what the variables mean.
    pub(super) fn explain_costs(&self, report: &mut FunctionReport) {
        let analysis = self.analysis;
        let source = &self.analysis.sources[self.subject.header.file];
        for bound in &mut report.costs {
            let Some(order) = bound.order.as_ref().filter(|order| *order != "1") else { continue };
            let is_bounded = |&&root: &&usize| {
                let index = analysis
                    .abstraction
                    .results(root)
                    .iter()
                    .position(|result| result.0 == Quantity::Cost(bound.measure));
                index.is_some_and(|index| {
                    analysis.solver.summaries[root]
                        .knowledge
                        .bound(index, crate::rewriting::Side::Upper)
                        .is_some()
                })
            };
            let extent = |factors: usize| {
                let power = |name: &str| {
                    if factors == 1 { name.to_owned() } else { format!("{name}^{factors}") }
                };
                report
                    .variables
                    .iter()
                    .map(|variable| variable.name.clone())
                    .find(|name| power(name) == *order)
            };
            bound.causes = self
                .roots
                .iter()
                .find(is_bounded)
                .map_or(Vec::new(), |&root| analysis.causes(root, bound.measure, &extent));
        }
        let meaning = |variable: &SizeVariable| {
            let place: usize =
                variable.of.strip_prefix("arg")?.split(['.', '[']).next()?.parse().ok()?;
            let written = self
                .subject
                .parameters
                .get(place)
                .and_then(|span| source.text.get(span.start..span.end))
                .map(|text| text.trim_start_matches(['(', '~', '?']));
            let name = written
                .and_then(|text| {
                    text.split(|letter: char| letter.is_whitespace() || ":)|".contains(letter))
                        .next()
                })
                .filter(|word| {
                    *word != "function"
                        && word.starts_with(char::is_lowercase)
                        && !word.contains(',')
                });
            let whole = name.map_or(format!("argument {}", place + 1), |name| format!("`{name}`"));
            let measure = match variable.measure {
                Measure::Total => "total length of the elements",
                Measure::Longest => "longest element",
                Measure::Nodes => "number of nodes",
                Measure::Length if variable.of.ends_with("[]") => "length of each element",
                other => other.name(),
            };
            let part = if variable.of.contains('.') { "a part of " } else { "" };
            Some((variable.name.clone(), format!("the {measure} of {part}{whole}")))
        };
        report.detail.meanings = report
            .variables
            .iter()
            .filter(|_| !report.costs.is_empty())
            .filter_map(meaning)
            .collect();
    }

    fn is_shown(&self, entry: &Entry) -> bool {
        let is_exact = |quantity: Quantity| {
            self.entries
                .iter()
                .any(|other| other.quantity == quantity && other.range.exact().is_some())
        };
        match &entry.quantity {
            _ if entry.shown == Shown::Nowhere => false,
            Quantity::Size(path, Measure::Total) => {
                !is_exact(Quantity::Size(path.clone(), Measure::Length))
                    && (entry.range.exact().is_some()
                        || self.entries.iter().all(|other| {
                            other.quantity != Quantity::Size(path.clone(), Measure::Length)
                        }))
            }
            Quantity::Size(path, Measure::Length) if entry.range.exact().is_none() => {
                let by_longest = |end: &Size| {
                    end.mentions(&|variable| {
                        self.variables
                            .measure(variable)
                            .is_some_and(|measured| measured.1 == Measure::Longest)
                    })
                };
                !(is_exact(Quantity::Size(path.clone(), Measure::Total))
                    && entry.ends().any(by_longest))
            }
            _ => true,
        }
    }

    /// A path with the names of the record fields along it.
    fn readable(&self, path: &str) -> String {
        let abstraction = &self.analysis.abstraction;
        let (start, rest) = path.split_once('.').unwrap_or((path, ""));
        let named = abstraction.arrow(self.subject.id).and_then(|(parameters, result)| {
            let of = start.strip_prefix("arg").map_or(Some(result), |place| {
                Some(parameters.get(place.parse::<usize>().ok()?)?.1)
            })?;
            let TypeExpression::Named(id, ..) = abstraction.program.types.expression(of) else {
                return None;
            };
            let digits = rest.find(|letter: char| !letter.is_ascii_digit()).unwrap_or(rest.len());
            Some(format!(
                "{start}.{}{}",
                abstraction.program.declarations[id]
                    .fields()
                    .get(rest[..digits].parse::<usize>().ok()?)?
                    .name,
                &rest[digits..]
            ))
        });
        named.unwrap_or_else(|| path.to_owned())
    }
}

fn labelled(measure: Measure, text: &str) -> String {
    match measure {
        Measure::Total | Measure::Height | Measure::Size => format!("{} {text}", measure.name()),
        Measure::Longest => format!("0 .. {text}"),
        _ => text.to_owned(),
    }
}

pub(super) fn note(entry: &Entry, printer: &Printer, domain: &Condition) -> String {
    let upper = entry.range.upper.as_ref().filter(|_| matches!(entry.quantity, Quantity::Cost(_)));
    let claim = match upper {
        Some(upper)
            if entry.quantity == Quantity::Cost(Cost::Steps) && entry.range.exact().is_none() =>
        {
            format!("<= {}", printer.size(upper))
        }
        _ => format!("= {}", entry.text(printer)),
    };
    let order = upper.and_then(|_| entry.range.order(domain));
    let order = order.map(|order| format!("   O({})", order.text(printer, Numerals::Fraction)));
    format!("{} {claim}{}", entry.quantity.label(), order.unwrap_or_default())
}

fn annotate(
    written: TypeExpression,
    path: &str,
    sizes: &[(&str, String)],
    placed: &mut [bool],
) -> TypeExpression {
    match written {
        TypeExpression::Tuple(parts) => TypeExpression::Tuple(
            parts
                .into_iter()
                .enumerate()
                .map(|(place, part)| annotate(part, &format!("{path}.{place}"), sizes, placed))
                .collect(),
        ),
        TypeExpression::Named(id, mut arguments, _) => {
            let here: Vec<_> = (0..sizes.len()).filter(|&place| sizes[place].0 == path).collect();
            for &place in &here {
                placed[place] = true;
            }
            if matches!(id, LIST | ARRAY | OPTION) {
                let step = if id == OPTION { ".Some" } else { "[]" };
                arguments = arguments
                    .into_iter()
                    .map(|element| annotate(element, &format!("{path}{step}"), sizes, placed))
                    .collect();
            }
            TypeExpression::Named(
                id,
                arguments,
                here.iter().map(|&place| sizes[place].1.clone()).reduce(|a, b| format!("{a}, {b}")),
            )
        }
        other => other,
    }
}
