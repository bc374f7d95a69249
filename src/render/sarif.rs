//! Hotspots and changes as SARIF 2.1.0, with what code scanners ask of it.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::{Value, json};

use crate::finding::{Cause, Level, Witness};
use crate::limits;
use crate::review::{Change, Hotspot, Kind};
use crate::rule::Rule;
use crate::source::{Source, Span};

/// The kinds of change that are no findings, each with its description and its help.
const CHANGES: [(Kind, &str, &str); 3] = [
    (
        Kind::Grew,
        "The order of a cost has grown.",
        "The related places are the factors of the new order.",
    ),
    (
        Kind::Lost,
        "A cost no longer has a closed bound.",
        "`polysize explain` shows what stopped the proof.",
    ),
    (
        Kind::Fell,
        "The order of a cost has fallen.",
        "Nothing need be done, unless code went out of sight.",
    ),
];

/// Paths are written as they are from `base`.
pub(crate) struct Log<'a> {
    pub sources: &'a [Source],
    pub base: &'a Path,
}

/// One result, before it has its JSON.
struct Entry<'a> {
    rule: &'static str,
    level: &'static str,
    message: String,
    /// Said after the causes.
    remarks: Vec<String>,
    file: &'a str,
    line: usize,
    span: Span,
    causes: &'a [Cause],
    /// It does not depend on lines, but another result in the file may have the same.
    identity: String,
    witness: Option<&'a Witness>,
}

impl<'a> Entry<'a> {
    fn of_hotspot(hotspot: &'a Hotspot, message: String) -> Self {
        let finding = hotspot.finding;
        let at = finding
            .causes
            .iter()
            .rfind(|cause| cause.file == finding.file && cause.line == finding.line);
        let mut remarks = hotspot.notes();
        remarks.push(format!("remedy: {}", finding.remedy));
        Self {
            rule: finding.rule.name(),
            level: if finding.level == Level::Warning { "warning" } else { "note" },
            message,
            remarks,
            file: &finding.file,
            line: finding.line,
            span: at.map_or(Span::default(), |cause| cause.span),
            causes: &finding.causes,
            identity: finding.fingerprint.clone(),
            witness: finding.witness.as_ref(),
        }
    }
}

impl Log<'_> {
    pub fn of_hotspots(&self, hotspots: &[Hotspot]) -> String {
        self.log(
            hotspots.iter().map(|hotspot| Entry::of_hotspot(hotspot, hotspot.message())).collect(),
        )
    }

    /// Under a gate on findings, a change of order is only a note.
    pub fn of_changes<'a>(&self, changes: &'a [Change], is_gated: bool) -> String {
        let entry = |change: &'a Change| match &change.hotspot {
            Some(hotspot) => Entry::of_hotspot(hotspot, change.message()),
            None => Entry {
                rule: change.kind.name(),
                level: match change.kind {
                    Kind::Grew if !is_gated => "error",
                    Kind::Lost if !is_gated => "warning",
                    _ => "note",
                },
                message: change.message(),
                remarks: Vec::new(),
                file: &change.function.file,
                line: change.function.line,
                span: Span::default(),
                causes: change.causes(),
                identity: format!("{}/{}", change.function.name, change.cost.name()),
                witness: None,
            },
        };
        self.log(changes.iter().map(entry).collect())
    }

    fn log(&self, entries: Vec<Entry>) -> String {
        let mut rules = Vec::new();
        for rule in Rule::ALL.iter().map(|rule| rule.wording()) {
            let full = format!("{} Remedy: {}.", rule.description, rule.remedy);
            rules.push(descriptor(rule.name, rule.description, &full, rule.help));
        }
        rules.extend(CHANGES.map(|(kind, description, help)| {
            descriptor(kind.name(), description, description, help)
        }));
        // Results that are alike are numbered in the order of their lines, whatever their ranks.
        let mut alike: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (place, entry) in entries.iter().enumerate() {
            let position = (entry.line, entry.span.start, place);
            alike.entry((entry.file, entry.rule, &entry.identity)).or_default().push(position);
        }
        let mut numbers = vec![0; entries.len()];
        for positions in alike.values_mut() {
            positions.sort_unstable();
            for (number, (_, _, place)) in (1..).zip(positions) {
                numbers[*place] = number;
            }
        }
        let numbered = entries.iter().zip(numbers).take(limits::SARIF_RESULTS);
        let results: Vec<_> =
            numbered.map(|(entry, number)| self.result(entry, number, &rules)).collect();
        let driver =
            json!({ "name": "polysize", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
        let mut run = json!({ "tool": { "driver": driver }, "columnKind": "utf16CodeUnits", "results": results });
        if entries.len() > limits::SARIF_RESULTS {
            let text = format!(
                "Only the worst {} of {} results are listed.",
                limits::SARIF_RESULTS,
                entries.len()
            );
            let notification = json!({ "level": "warning", "message": { "text": text } });
            run["invocations"] = json!([{ "executionSuccessful": true, "toolExecutionNotifications": [notification] }]);
        }
        let schema = "https://json.schemastore.org/sarif-2.1.0.json";
        format!("{:#}\n", json!({ "$schema": schema, "version": "2.1.0", "runs": [run] }))
    }

    fn result(&self, entry: &Entry, number: usize, rules: &[Value]) -> Value {
        let mut parts = vec![plain(&entry.message)];
        let mut related = Vec::new();
        for (id, cause) in (1..).zip(entry.causes) {
            parts.push(format!("[{}]({id})", plain(&cause.text)));
            let place = self.place(&cause.file, cause.line, cause.span);
            related.push(json!({ "id": id, "physicalLocation": place, "message": { "text": plain(&cause.text) } }));
        }
        parts.extend(entry.remarks.iter().map(|remark| plain(remark)));
        let fingerprint = format!("{}:{number}", entry.identity);
        let mut result = json!({
            "ruleId": entry.rule,
            "ruleIndex": rules.iter().position(|rule| rule["id"] == entry.rule),
            "level": entry.level,
            "message": { "text": parts.join("; ") + "." },
            "locations": [{ "physicalLocation": self.place(entry.file, entry.line, entry.span) }],
            "relatedLocations": related,
            // GitHub reads only the first.
            "partialFingerprints": { "primaryLocationLineHash": fingerprint, "polysize/v1": fingerprint },
        });
        if let Some(witness) = entry.witness {
            result["properties"] = json!({ "witness": witness });
        }
        result
    }

    /// Without a span, the region is the whole line.
    fn place(&self, file: &str, line: usize, span: Span) -> Value {
        let line = line.max(1);
        let mut region = json!({ "startLine": line });
        if let Some(source) = self.sources.iter().find(|source| source.name == file) {
            let [start, end] = match source.text.get(span.start..span.end) {
                Some(text) if !text.is_empty() => {
                    [span.start, span.end].map(|offset| source.position(offset))
                }
                _ => [(line, 0), (line, source.line_text(line).encode_utf16().count())],
            };
            region = json!({ "startLine": start.0, "startColumn": start.1 + 1, "endLine": end.0, "endColumn": end.1 + 1 });
        }
        json!({ "artifactLocation": { "uri": uri(file, self.base) }, "region": region })
    }
}

fn descriptor(id: &str, short: &str, full: &str, help: &str) -> Value {
    json!({
        "id": id,
        "name": id,
        "shortDescription": { "text": short },
        "fullDescription": { "text": full },
        "help": { "text": help, "markdown": help },
        "properties": { "tags": ["performance"] },
    })
}

/// Brackets would start a link, and braces a placeholder.
fn plain(text: &str) -> String {
    text.replace('\\', "\\\\")
        .replace('[', "\\[")
        .replace(']', "\\]")
        .replace('{', "{{")
        .replace('}', "}}")
}

/// A path from `base`, as a relative reference.
fn uri(file: &str, base: &Path) -> String {
    let path = Path::new(file);
    let shared = base.ancestors().enumerate().find_map(|(up, folder)| {
        Some((up, path.strip_prefix(folder).ok().filter(|_| path.is_absolute())?))
    });
    let (up, rest) = shared.unwrap_or((0, path.strip_prefix(".").unwrap_or(path)));
    "../".repeat(up) + &percent_encoded(rest)
}

/// A path as a part of a URI.
pub(crate) fn percent_encoded(path: &Path) -> String {
    let encoded = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ if std::path::is_separator(byte.into()) => "/".into(),
        _ => format!("%{byte:02X}"),
    };
    path.to_string_lossy().bytes().map(encoded).collect()
}
