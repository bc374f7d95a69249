//! How `infer`, `check` and `solve` write the report on one file.

use super::arguments::{Listing, SolveFormat};
use crate::render::{self, text::Style};
use crate::{Language, Report, Source};

#[derive(Clone, Copy)]
pub(super) struct Layout {
    format: SolveFormat,
    pub listing: Listing,
    /// Functions that have no sizes are listed too.
    sizeless: bool,
    /// Each report stands under its file's name.
    is_headed: bool,
}

impl Layout {
    pub fn new(sources: &[Source], format: SolveFormat, listing: Listing, sizeless: bool) -> Self {
        let files = sources.iter().filter(|source| !source.is_companion()).count();
        Self { format, listing, sizeless, is_headed: format == SolveFormat::Text && files > 1 }
    }

    pub fn text(self, report: &Report, language: Language) -> serde_json::Result<String> {
        let style = Style { language, sizeless: self.sizeless, statistics: self.listing.stats };
        let text = match self.format {
            SolveFormat::Text => render::text::report(report, style),
            SolveFormat::Latex => render::notations::latex(report),
            SolveFormat::Sympy => render::notations::sympy(report),
            SolveFormat::Termcomp => render::notations::termcomp(report),
            SolveFormat::Json => json(report, self.listing.stats)?,
        };
        let is_headed = self.is_headed && !text.is_empty();
        Ok(if is_headed { format!("== {}\n{text}\n", report.file) } else { text })
    }
}

pub(super) fn json(report: &Report, with_statistics: bool) -> serde_json::Result<String> {
    let mut report = std::borrow::Cow::Borrowed(report);
    if with_statistics {
        for function in &mut report.to_mut().functions {
            function.stats = Some(function.statistics);
        }
    }
    Ok(serde_json::to_string(&report)? + "\n")
}
