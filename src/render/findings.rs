//! Hotspots and changes in words, as diagnostics with their source lines, and as JSON.

use annotate_snippets::{AnnotationKind, Group, Renderer, Snippet};
use serde_json::json;

use crate::finding::{Cause, Level};
use crate::review::{Change, Changes, Hotspot, Hotspots, Kind};
use crate::source::{Source, counted};

/// How many heirs of a finding are named.
const NAMED_HEIRS: usize = 8;

impl Hotspot<'_> {
    /// "`gather`: steps at most quadratic in the length of `items`, O(n^2)".
    pub(crate) fn message(&self) -> String {
        let Self { function, finding, order, .. } = self;
        let is_reached = function.reaches(finding.measure, &order.text);
        let mut phrases: Vec<&str> = Vec::new();
        for (name, meaning) in &function.meanings {
            if order.leading.contains(name) && !phrases.contains(&meaning.as_str()) {
                phrases.push(meaning);
            }
        }
        let measured = match phrases.split_last() {
            _ if self.is_relative() => String::new(),
            Some((last, [])) => format!(" in {last}"),
            Some((last, others)) => format!(" in {} and {last}", others.join(", ")),
            None => String::new(),
        };
        format!(
            "`{}`: {} {}{}{measured}, O({})",
            function.name,
            finding.measure.name(),
            if is_reached { "" } else { "at most " },
            order.growth.in_words(),
            order.text
        )
    }

    /// Whether its order speaks of more than the sizes of the arguments.
    fn is_relative(&self) -> bool {
        !self.order.leading.iter().all(|name| self.function.has_variable(name))
    }

    /// What there is to say besides its message, its causes and its remedy.
    pub(crate) fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        for (name, meaning) in &self.function.meanings {
            if self.is_relative() && self.order.leading.contains(name) {
                notes.push(format!("{name}: {meaning}"));
            }
        }
        if let Some(descent) = self.descents.first() {
            notes.push(format!(
                "`{descent}` only goes down one path, which is short if its tree is balanced"
            ));
        }
        let mut heirs: Vec<_> =
            self.heirs.iter().map(|(heir, _)| format!("`{}`", heir.name)).collect();
        heirs.sort_unstable();
        heirs.dedup();
        if heirs.len() > NAMED_HEIRS + 1 {
            let more = heirs.split_off(NAMED_HEIRS).len();
            heirs.push(format!("and {more} more"));
        }
        notes.extend((!heirs.is_empty()).then(|| format!("inherited by {}", heirs.join(", "))));
        notes.extend(super::witness::notes(self.finding));
        notes
    }

    fn diagnostic(&self, message: &str, sources: &[Source]) -> String {
        let Self { function, finding, .. } = self;
        let level = match finding.level {
            Level::Warning => annotate_snippets::Level::WARNING,
            Level::Note => annotate_snippets::Level::NOTE,
        };
        let title = format!("{}:{}: {message}", function.file, function.line);
        let mut group = Group::with_title(level.primary_title(title).id(finding.rule.name()));
        let note = |text: String| annotate_snippets::Level::NOTE.message(text);
        for causes in finding.causes.chunk_by(|a, b| (&a.file, a.line) == (&b.file, b.line)) {
            let in_words =
                |cause: &Cause| note(format!("{}:{}: {}", cause.file, cause.line, cause.text));
            group = match snippet(causes, sources) {
                Some(snippet) => group.element(snippet),
                None => group.elements(causes.iter().map(in_words)),
            };
        }
        let remedy = annotate_snippets::Level::HELP.with_name("remedy").message(&finding.remedy);
        group = group.elements(self.notes().into_iter().map(note)).element(remedy);
        Renderer::plain().render(&[group]) + "\n\n"
    }
}

/// The line that some causes share, with each one marked. A cause from a baseline has no line to show.
fn snippet<'s>(
    causes: &'s [Cause],
    sources: &'s [Source],
) -> Option<Snippet<'s, annotate_snippets::Annotation<'s>>> {
    let first = causes.first()?;
    let source = sources.iter().find(|source| source.name == first.file)?;
    let mut snippet = Snippet::source(source.first_line_of(first.span)?.0)
        .path(&first.file)
        .line_start(first.line);
    for cause in causes {
        let (_, marked) = source.first_line_of(cause.span)?;
        snippet = snippet.annotation(AnnotationKind::Primary.span(marked).label(&cause.text));
    }
    Some(snippet)
}

/// The hotspots of at least this level.
pub(crate) fn text(hotspots: &Hotspots, least: Level, sources: &[Source]) -> String {
    let shown = hotspots.listed.iter().filter(|hotspot| hotspot.finding.level >= least);
    shown.map(|hotspot| hotspot.diagnostic(&hotspot.message(), sources)).collect()
}

/// "1 warning, 2 notes (--all shows them), 1 allowed".
pub(crate) fn counts(hotspots: &Hotspots, least: Level) -> String {
    let notes = hotspots.count(Level::Note);
    let mut text = format!(
        "{}, {}",
        counted(hotspots.count(Level::Warning), "warning"),
        counted(notes, "note")
    );
    if notes > 0 && least > Level::Note {
        text += " (shown with --all)";
    }
    if hotspots.listed.iter().any(|hotspot| hotspot.finding.was_run) {
        let confirmed = hotspots.listed.iter().filter(|hotspot| hotspot.finding.witness.is_some());
        text += &format!(", {} confirmed", confirmed.count());
    }
    if hotspots.silenced > 0 {
        text += &format!(", {} allowed", hotspots.silenced);
    }
    text
}

impl Kind {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Grew => "grew",
            Self::Hotspot => "hotspot",
            Self::Lost => "lost",
            Self::Fell => "fell",
        }
    }
}

impl Change<'_> {
    pub(super) fn causes(&self) -> &[Cause] {
        match (&self.hotspot, &self.new) {
            (Some(hotspot), _) => &hotspot.finding.causes,
            (None, Some(order)) if self.kind == Kind::Grew => &order.causes,
            _ => &[],
        }
    }

    pub(super) fn message(&self) -> String {
        let name = &self.function.name;
        let cost = self.cost.name();
        let [old, new] =
            [&self.old, &self.new].map(|order| order.as_ref().map_or("", |order| &order.text));
        match (&self.hotspot, self.kind) {
            (Some(hotspot), _) if old.is_empty() => hotspot.message(),
            (Some(hotspot), _) => format!("{}; it was O({old})", hotspot.message()),
            (_, Kind::Grew) => format!("`{name}`: {cost} grew from O({old}) to O({new})"),
            (_, Kind::Fell) if self.newly_unseen.is_empty() => {
                format!("`{name}`: {cost} fell from O({old}) to O({new})")
            }
            (_, Kind::Fell) => format!(
                "`{name}`: {cost} fell from O({old}) to O({new}), perhaps only because code went out of sight: it now leaves out {}",
                self.newly_unseen.join(", ")
            ),
            _ => {
                let reason = self.function.reason.as_ref().and_then(|reason| reason.lines().next());
                let relative =
                    self.function.relative(self.cost).and_then(|bound| bound.order.as_ref());
                let left = relative
                    .map_or(String::new(), |order| format!(", and a relative O({order}) is left"));
                format!(
                    "`{name}`: the bound O({old}) on {cost} was lost{left}: {}",
                    reason.unwrap_or("none was found")
                )
            }
        }
    }
}

/// The new warnings come first, as diagnostics. Any other change has a line, and one for each cause.
pub(crate) fn changes_text(changes: &Changes, sources: &[Source]) -> String {
    let (warnings, others): (Vec<_>, Vec<_>) =
        changes.all.iter().partition(|change| change.level() == Some(Level::Warning));
    let diagnostic =
        |change: &Change| Some(change.hotspot.as_ref()?.diagnostic(&change.message(), sources));
    let mut text: String = warnings.into_iter().filter_map(diagnostic).collect();
    for change in others {
        let label = if change.hotspot.is_some() { "note: " } else { "" };
        text += &format!(
            "{}:{}: {label}{}\n",
            change.function.file,
            change.function.line,
            change.message()
        );
        for cause in change.causes() {
            text += &format!("    {}:{}: {}\n", cause.file, cause.line, cause.text);
        }
    }
    text
}

pub(crate) fn changes_counts(changes: &Changes) -> String {
    if changes.all.is_empty() {
        return if changes.is_unpaired {
            "no function could be paired"
        } else {
            "no order has changed"
        }
        .into();
    }
    let new =
        |level: Level| changes.all.iter().filter(|change| change.level() == Some(level)).count();
    format!(
        "{}, {}; {} grew, {} fell; {} lost{}",
        counted(new(Level::Warning), "new warning"),
        counted(new(Level::Note), "new note"),
        counted(changes.count(Kind::Grew), "order"),
        changes.count(Kind::Fell),
        counted(changes.count(Kind::Lost), "bound"),
        if changes.is_unpaired { "; no function could be paired" } else { "" }
    )
}

pub(crate) fn changes_json(changes: &Changes) -> String {
    let object = |change: &Change| {
        let [old, new] =
            [&change.old, &change.new].map(|order| order.as_ref().map(|order| &order.text));
        json!({
            "kind": change.kind.name(),
            "file": change.function.file,
            "line": change.function.line,
            "name": change.function.name,
            "measure": change.cost,
            "old": old,
            "new": new,
            "causes": change.causes(),
            "text": change.message(),
            "finding": change.hotspot.as_ref().map(|hotspot| hotspot.finding),
        })
    };
    let objects: Vec<_> = changes.all.iter().map(object).collect();
    format!("{}\n", json!({ "schema": crate::report::SCHEMA, "changes": objects }))
}
