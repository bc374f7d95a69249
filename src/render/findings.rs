//! Hotspots and changes, as text, JSON and SARIF 2.1.0.

use std::path::Path;

use serde_json::{Value, json};

use crate::analysis::{Finding, Kind};
use crate::measure::Cost;
use crate::report::Cause;

/// The operations that make a repetition slow, and what is usually done about them.
const REMEDIES: &[(&[&str], &str)] = &[
    (&["@", "++", "List.append"], "add to the front of the list, and reverse it once at the end"),
    (
        &["^", "Printf.sprintf", "sprintf"],
        "collect the pieces in a `Buffer`, or join them with `String.concat`",
    ),
    (
        &["List.mem", "List.memq", "List.exists", "List.assoc", "List.assoc_opt", "List.mem_assoc"],
        "keep the keys in a `Set`, a `Map` or a `Hashtbl`",
    ),
    (&["List.nth", "List.nth_opt"], "walk the list itself, or turn it into an array first"),
    (&["List.length"], "count once, before the repetition, or carry the count along"),
    (&["String.sub"], "pass an index into the string instead of a copy of its rest"),
    (&["Array.append"], "collect the parts in a list, and join them once with `Array.concat`"),
];

impl Finding {
    pub(super) fn causes(&self) -> &[Cause] {
        self.order.as_ref().filter(|_| self.kind != Kind::Fell).map_or(&[], |it| &it.causes)
    }

    pub(super) fn message(&self) -> String {
        let (name, cost) = (&self.name, self.cost.name());
        match (self.kind, &self.before, &self.order) {
            (Kind::Grew, Some(before), Some(order)) => {
                format!("`{name}`: {cost} grew from O({}) to O({})", before.text, order.text)
            }
            (_, Some(before), Some(order)) => {
                format!("`{name}`: {cost} fell from O({}) to O({})", before.text, order.text)
            }
            (_, Some(before), None) => format!(
                "`{name}`: the bound O({}) on {cost} was lost: {}",
                before.text, self.remark
            ),
            (_, None, order) => {
                let (words, text) = order
                    .as_ref()
                    .map(|it| (it.growth.in_words(), it.text.as_str()))
                    .unwrap_or_default();
                format!(
                    "`{name}`: {cost} {}{words}{}{}, O({text})",
                    if self.is_reached { "" } else { "at most " },
                    if self.remark.is_empty() { "" } else { " in " },
                    self.remark
                )
            }
        }
    }

    /// A warning that the order may be loose, or else the usual remedy.
    pub(super) fn advice(&self) -> Option<String> {
        let Some(descent) = self.descents.first() else {
            return self.remedy().map(|it| format!("remedy: {it}"));
        };
        Some(format!(
            "note: `{descent}` only goes down one path, which is short if its tree is balanced"
        ))
    }

    fn remedy(&self) -> Option<&'static str> {
        let last = self.causes().last()?.text.split('`').nth(1)?;
        if self.cost == Cost::Stack {
            return Some(
                "use an accumulator and a tail call, as `List.rev_map` and `List.fold_left` do",
            );
        }
        REMEDIES.iter().find(|(names, _)| names.contains(&last)).map(|it| it.1)
    }
}

pub(crate) fn text(findings: &[Finding]) -> String {
    let mut text = String::new();
    for finding in findings {
        text += &format!("{}:{}: {}\n", finding.file, finding.line, finding.message());
        text.extend(
            finding.causes().iter().map(|it| format!("    {}:{}: {}\n", it.file, it.line, it.text)),
        );
        text.extend(finding.advice().map(|it| format!("    {it}\n")));
        if !finding.callers.is_empty() {
            text.push_str(&format!("    inherited by `{}`\n", finding.callers.join("`, `")));
        }
    }
    text
}

fn rule(kind: Kind) -> (&'static str, &'static str, &'static str) {
    match kind {
        Kind::Grew => ("grew", "error", "The order of a cost has grown."),
        Kind::Hotspot => ("hotspot", "warning", "A cost may grow fast."),
        Kind::Lost => ("lost", "warning", "A cost no longer has a proved bound."),
        Kind::Fell => ("fell", "note", "The order of a cost has fallen."),
    }
}

pub(crate) fn json(findings: &[Finding]) -> String {
    let change = |it: &Finding| {
        let [old, new] = [&it.before, &it.order].map(|order| order.as_ref().map(|it| &it.text));
        json!({ "kind": rule(it.kind).0, "file": it.file, "line": it.line, "name": it.name, "measure": it.cost, "old": old, "new": new, "causes": it.causes(), "text": it.message() })
    };
    format!(
        "{}\n",
        json!({ "schema": crate::report::SCHEMA, "changes": findings.iter().map(change).collect::<Vec<_>>() })
    )
}

/// A path from `base`, as a relative reference.
fn uri(file: &str, base: &Path) -> String {
    let path = Path::new(file);
    let shared = base.ancestors().enumerate().find_map(|(up, folder)| {
        Some((up, path.strip_prefix(folder).ok().filter(|_| path.is_absolute())?))
    });
    let (up, rest) = shared.unwrap_or((0, path.strip_prefix(".").unwrap_or(path)));
    let encoded = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ if std::path::is_separator(byte.into()) => "/".into(),
        _ => format!("%{byte:02X}"),
    };
    "../".repeat(up) + &rest.to_string_lossy().bytes().map(encoded).collect::<String>()
}

/// Brackets would start a link, and braces a placeholder.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]").replace('{', "{{").replace('}', "}}") })
}

pub(crate) fn sarif(findings: &[Finding], base: &Path) -> String {
    let place = |file: &str, line: usize| json!({ "artifactLocation": { "uri": uri(file, base) }, "region": { "startLine": line.max(1) } });
    let result = |finding: &Finding| {
        let related = |(id, it): (usize, &Cause)| json!({ "id": id, "physicalLocation": place(&it.file, it.line), "message": message(&it.text) });
        let advice = finding.advice().map_or(String::new(), |it| format!("; {it}"));
        json!({
            "ruleId": rule(finding.kind).0,
            "level": rule(finding.kind).1,
            "message": message(&(finding.message() + &advice)),
            "locations": [{ "physicalLocation": place(&finding.file, finding.line) }],
            "relatedLocations": finding.causes().iter().enumerate().map(related).collect::<Vec<_>>(),
        })
    };
    let rules = [Kind::Grew, Kind::Hotspot, Kind::Lost, Kind::Fell]
        .map(rule)
        .map(|(id, _, text)| json!({ "id": id, "shortDescription": { "text": text } }));
    let driver =
        json!({ "name": "polysize", "version": env!("CARGO_PKG_VERSION"), "rules": rules });
    let run = json!({ "tool": { "driver": driver }, "results": findings.iter().map(result).collect::<Vec<_>>() });
    format!(
        "{:#}\n",
        json!({ "$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run] })
    )
}
