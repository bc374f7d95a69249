//! The last step for each report: its findings get their fingerprints, and those that the source
//! accepts are set aside.

use std::cell::OnceCell;

use super::{Options, identity};
use crate::finding::{Cause, Finding};
use crate::report::{FunctionReport, Report, Status};
use crate::source::{Language, Source, Span};
use crate::syntax::ocaml;
use crate::syntax::words::{Word, words};

/// A source, with what is worked out from it when it is first needed.
struct Text<'s> {
    source: &'s Source,
    words: OnceCell<Vec<Word<'s>>>,
    allowed: OnceCell<Vec<Span>>,
}

impl Text<'_> {
    /// The places under a `polysize.allow` that hold this one.
    fn allowances(&self, place: Span) -> impl Iterator<Item = &Span> {
        let allowed = self.allowed.get_or_init(|| ocaml::allowed_places(self.source));
        allowed.iter().filter(move |span| (span.start..span.end).contains(&place.start))
    }
}

pub(super) fn mark(
    mut report: Report,
    own: &Source,
    sources: &[Source],
    options: &Options,
) -> Report {
    if own.language == Language::Ocaml {
        report.ocaml = options.ocaml.map(|version| version.to_string());
    }
    if options.costs.is_empty() || report.functions.is_empty() {
        return report;
    }
    let texts: Vec<_> = std::iter::once(own)
        .chain(sources)
        .map(|source| Text { source, words: OnceCell::new(), allowed: OnceCell::new() })
        .collect();
    let text_of =
        |name: &str| texts.iter().find(|text| text.source.name == name).unwrap_or(&texts[0]);
    for function in &mut report.functions {
        function.fingerprint = Some(identity::of_function(own, function.detail.span));
        for mut finding in std::mem::take(&mut function.findings) {
            finding.fingerprint = identity::of_finding(&finding, &mut |name| {
                let text = text_of(name);
                text.words.get_or_init(|| words(&text.source.text))
            });
            let span = function.detail.span;
            let is_allowed =
                |cause: &Cause| text_of(&cause.file).allowances(cause.span).next().is_some();
            // An allowed helper does not excuse a loop that calls it, unless it is local to that function.
            let is_allowed_locally = |cause: &Cause| {
                let mut allowances = texts[0].allowances(cause.span);
                cause.file == own.name
                    && allowances.any(|local| span.start <= local.start && local.end <= span.end)
            };
            let is_silenced = declares(function, &finding)
                || texts[0].allowances(span).next().is_some()
                || finding.causes.iter().all(is_allowed)
                || finding.inherited_from.is_some()
                    && finding.causes.last().is_some_and(is_allowed)
                || finding.causes.last().is_some_and(is_allowed_locally);
            if is_silenced { &mut function.detail.silenced } else { &mut function.findings }
                .push(finding);
        }
    }
    report
}

/// Whether a proved signature declares the cost that the finding is a term of.
fn declares(function: &FunctionReport, finding: &Finding) -> bool {
    function.detail.declared_costs.contains(&finding.measure)
        && matches!(function.status, Status::Exact | Status::Bounded | Status::Assumed)
}
