//! What the editor is told of an analysed file: diagnostics, hovers, lenses and actions.

use std::collections::BTreeMap;
use std::path::PathBuf;

use lsp_types::{
    CodeAction, CodeActionKind, CodeLens, Command, Diagnostic, DiagnosticRelatedInformation,
    DiagnosticSeverity, Location, NumberOrString, Range, TextEdit, Uri, WorkspaceEdit,
};

use super::positions::{offset_of, range_of, uri_of};
use crate::render::text;
use crate::review::{Function, Hotspot, Version};
use crate::source::{Language, Source, Span};
use crate::syntax::words::words;
use crate::{Cause, Cost, FunctionReport, Level, Report, Status};

/// One file's text, and what was found in it.
pub(super) struct Analysed {
    pub source: Source,
    pub diagnostics: Vec<Diagnostic>,
    /// None, if it does not parse.
    functions: Vec<(FunctionReport, Function)>,
    costs: Vec<Cost>,
}

pub(super) fn diagnostic(
    range: Range,
    severity: DiagnosticSeverity,
    message: String,
) -> Diagnostic {
    Diagnostic {
        range,
        severity: Some(severity),
        source: Some("polysize".into()),
        message,
        ..Diagnostic::default()
    }
}

/// The diagnostic for a hotspot in `own`. `uris` has the editor's spelling of the open files.
pub(super) fn of_hotspot(
    hotspot: &Hotspot,
    own: &Source,
    sources: &[Source],
    uris: &BTreeMap<PathBuf, Uri>,
) -> Diagnostic {
    let Hotspot { function, finding, .. } = hotspot;
    let related = |cause: &Cause| {
        let source = sources.iter().find(|source| source.name == cause.file)?;
        let uri = uris.get(&source.location).cloned().or_else(|| uri_of(&source.location))?;
        let location = Location { uri, range: range_of(source, cause.span) };
        Some(DiagnosticRelatedInformation { location, message: cause.text.clone() })
    };
    let innermost = finding.causes.iter().rfind(|cause| function.holds(cause));
    let span = innermost.map_or(name_span(own, function.span), |cause| cause.span);
    let severity = if finding.level == Level::Warning {
        DiagnosticSeverity::WARNING
    } else {
        DiagnosticSeverity::HINT
    };
    let lines =
        [vec![hotspot.message()], hotspot.notes(), vec![format!("remedy: {}", finding.remedy)]];
    Diagnostic {
        code: Some(NumberOrString::String(finding.rule.name().into())),
        related_information: Some(finding.causes.iter().filter_map(related).collect()),
        ..diagnostic(range_of(own, span), severity, lines.concat().join("\n"))
    }
}

/// The error for a declared signature that is not proved.
pub(super) fn of_signature(function: &FunctionReport, source: &Source) -> Option<Diagnostic> {
    let is_open =
        matches!(function.status, Status::Unknown | Status::Unsupported | Status::Rejected);
    let reason = function.reason.as_deref().filter(|_| is_open && function.detail.is_declared)?;
    let message = format!("the signature of `{}` is not proved: {reason}", function.name);
    Some(diagnostic(
        range_of(source, name_span(source, function.detail.span)),
        DiagnosticSeverity::ERROR,
        message,
    ))
}

/// The name that a definition starts with, or its operator in brackets.
fn name_span(source: &Source, definition: Span) -> Span {
    let words = words(source.text.get(definition.start..definition.end).unwrap_or(""));
    let end = match words.first() {
        Some(first) if first.text == "(" => words.iter().find(|word| word.text == ")"),
        first => first,
    };
    Span { start: definition.start, end: definition.start + end.map_or(0, |word| word.span.end) }
}

impl Analysed {
    pub fn new(
        source: Source,
        report: Option<Report>,
        diagnostics: Vec<Diagnostic>,
        costs: &[Cost],
    ) -> Self {
        let version = Version::of(&report.iter().collect::<Vec<_>>(), source.folder());
        let reviewed = version.files.into_iter().flat_map(|file| file.functions);
        let functions =
            report.into_iter().flat_map(|report| report.functions).zip(reviewed).collect();
        Self { source, diagnostics, functions, costs: costs.to_vec() }
    }

    /// The hover for the function whose own name stands at a byte.
    pub fn hover_at(&self, offset: usize) -> Option<String> {
        self.hover(|function| {
            let Span { start, end } = function.detail.span;
            (start..=end).contains(&offset)
                && offset <= name_span(&self.source, function.detail.span).end
        })
    }

    /// In Markdown, for the last function that is wanted.
    pub fn hover(&self, is_wanted: impl Fn(&FunctionReport) -> bool) -> Option<String> {
        let (report, function) = self.functions.iter().rfind(|(report, _)| is_wanted(report))?;
        let language = if self.source.language == Language::Ocaml { "ocaml" } else { "" };
        let mut lines = Vec::new();
        for &cost in &self.costs {
            let bound = report
                .costs
                .iter()
                .filter(|bound| bound.measure == cost)
                .find_map(|bound| bound.upper.as_ref());
            let upper = bound.map_or(String::new(), |upper| format!(", at most `{upper}`"));
            lines.push(match order(function, cost) {
                Some(order) => format!("{}: `O({order})`{upper}", cost.name()),
                None => format!("{}: no bound", cost.name()),
            });
        }
        lines
            .extend(function.meanings.iter().map(|(name, meaning)| format!("`{name}`: {meaning}")));
        if !report.unseen.is_empty() {
            lines.push(format!("leaves out `{}`", report.unseen.join("`, `")));
        }
        lines.extend(
            report.reason.iter().filter_map(|reason| reason.lines().next()).map(str::to_owned),
        );
        let list: String = lines.iter().map(|line| format!("- {line}\n")).collect();
        Some(format!(
            "```{language}\n{}\n```\n{list}",
            text::headline(report, 0, self.source.language)
        ))
    }

    pub fn lenses(&self) -> Vec<CodeLens> {
        let lens = |(report, function): &(FunctionReport, Function)| {
            let part = |&cost: &Cost| match order(function, cost) {
                Some(order) => format!("{} O({order})", cost.name()),
                None => format!("{} unknown", cost.name()),
            };
            let mut title = self.costs.iter().map(part).collect::<Vec<_>>().join(", ");
            if !report.unseen.is_empty() {
                title += ", besides unseen code";
            }
            CodeLens {
                range: range_of(&self.source, name_span(&self.source, report.detail.span)),
                command: Some(Command { title, command: String::new(), arguments: None }),
                data: None,
            }
        };
        self.functions.iter().map(lens).collect()
    }

    /// For the functions on the lines of a range.
    pub fn actions(&self, uri: &Uri, range: Range) -> Vec<CodeAction> {
        let [start, end] =
            [range.start, range.end].map(|position| offset_of(&self.source, position));
        let [first, last] = [start, end].map(|offset| self.source.position(offset).0);
        let mut actions = Vec::new();
        for (report, _) in self.functions.iter().filter(|_| self.source.language == Language::Ocaml)
        {
            if report.line > last || report.detail.last_line < first {
                continue;
            }
            if !report.findings.is_empty() {
                let title = format!("Allow the cost of `{}` with [@@polysize.allow]", report.name);
                let attribute = "[@@polysize.allow \"say why its input stays small\"]";
                let whole = range_of(&self.source, report.detail.span);
                let mut mended = self.diagnostics.clone();
                mended.retain(|found| {
                    found.code.is_some() && (whole.start..=whole.end).contains(&found.range.start)
                });
                let action = self.attribute_action(uri, report, title, attribute);
                actions.push(CodeAction {
                    kind: Some(CodeActionKind::QUICKFIX),
                    diagnostics: Some(mended),
                    ..action
                });
            }
            let is_proved = matches!(report.status, Status::Exact | Status::Bounded);
            if is_proved
                && !report.detail.is_declared
                && report.signature.contains("->")
                && report.signature.contains('[')
            {
                let title = format!("Declare the size of `{}` with [@@size]", report.name);
                actions.push(self.attribute_action(
                    uri,
                    report,
                    title,
                    &format!("[@@size \"{}\"]", report.signature),
                ));
            }
        }
        actions
    }

    /// It puts the attribute on a line of its own after the definition.
    fn attribute_action(
        &self,
        uri: &Uri,
        function: &FunctionReport,
        title: String,
        attribute: &str,
    ) -> CodeAction {
        let line = self.source.line_text(function.line);
        let indent = &line[..line.len() - line.trim_start().len()];
        let end = range_of(&self.source, function.detail.span).end;
        let edit =
            TextEdit { range: Range::new(end, end), new_text: format!("\n{indent}{attribute}") };
        CodeAction {
            title,
            kind: Some(CodeActionKind::REFACTOR_REWRITE),
            edit: Some(WorkspaceEdit::new([(uri.clone(), vec![edit])].into())),
            ..CodeAction::default()
        }
    }
}

/// Closed, or else relative.
fn order(function: &Function, cost: Cost) -> Option<String> {
    function.order(cost).map(|order| order.text).or_else(|| function.relative(cost)?.order.clone())
}
