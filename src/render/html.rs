//! `report`: one page that needs no network. Its script only filters and sorts.

use super::escaped;
use super::{comparison, pictures, rules, text};
use crate::analysis::{Comparison, ReportedOrder, RuleNames, Unit};
use crate::finding::Level;
use crate::limits;
use crate::measure::Cost;
use crate::report::{FunctionReport, Report};
use crate::review::Hotspot;

const STYLE: &str = include_str!("report.css");
const SCRIPT: &str = include_str!("report.js");

fn reports(unit: &Unit) -> impl Iterator<Item = (usize, &Report)> {
    unit.reports
        .iter()
        .enumerate()
        .filter(|(file, _)| !unit.sources[*file].is_companion())
        .filter_map(|(file, (_, report))| Some((file, report.as_ref().ok()?)))
}

fn badge(status: Option<crate::report::Status>) -> String {
    format!(
        "<span class=\"badge {}\">{}</span>",
        status.map_or("none".into(), |status| status.to_string()),
        text::status_name(status)
    )
}

pub(crate) fn page(
    units: &[Unit],
    hotspots: &[Hotspot],
    comparisons: Option<&[Comparison]>,
) -> String {
    let functions = || units.iter().flat_map(reports).flat_map(|(_, report)| &report.functions);
    let counts: String = text::census(functions())
        .into_iter()
        .map(|(status, count)| format!("<li><b>{count}</b> {}</li>", badge(status)))
        .collect();
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>polysize report</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<h1>polysize report</h1>\n"
    );
    for (level, title) in [(Level::Warning, "Warnings"), (Level::Note, "Notes")] {
        let listed: Vec<_> =
            hotspots.iter().filter(|hotspot| hotspot.finding.level == level).collect();
        if !listed.is_empty() {
            let open = if level == Level::Warning { " open" } else { "" };
            let items = hotspot_items(&listed, units);
            page += &format!(
                "<section class=\"hotspots\"><details{open}><summary><b>{title} ({})</b></summary>\n<ol>\n{items}</ol></details></section>\n",
                listed.len()
            );
        }
    }
    page += &format!(
        "<ul class=\"counts\">{counts}</ul>\n\
         <p>Every formula is proved. In the plots, dots are samples, lines are the formulas, and a band lies between a lower and an upper bound.</p>\n"
    );
    let count = functions().count();
    page += "<p><input id=\"filter\" type=\"search\" placeholder=\"Filter\" aria-label=\"Filter\"> \
             <label><input id=\"sort\" type=\"checkbox\"> Sort by order</label></p>\n<div id=\"sorted\"></div>\n";
    for unit in units {
        let all: Vec<_> = reports(unit).flat_map(|(_, report)| &report.functions).collect();
        let names = RuleNames::new(unit, &all, false);
        page.extend(
            unit.reports.iter().filter_map(|(_, report)| report.as_ref().err()).map(|error| {
                format!("<pre class=\"error\">{}</pre>\n", escaped(&error.to_string()))
            }),
        );
        for (file, report) in reports(unit) {
            page += &format!("<h2>{}</h2>\n", escaped(&report.file));
            page.extend(
                report.functions.iter().map(|own| function(unit, &names, file, own, count)),
            );
        }
        if !names.order.is_empty() && count <= limits::DETAILED_FUNCTIONS {
            page += &format!(
                "<h3>Call graph</h3>\n<p>Callers are above their callees, and a dashed box is a recursive group.</p>\n{}\n",
                pictures::call_graph(unit, &names)
            );
        }
    }
    page.extend(comparisons.map(costs));
    page + &format!("<script>\n{SCRIPT}</script>\n</body>\n</html>\n")
}

/// The same for every place in the page that speaks of this line.
fn anchor(file: &str, line: usize) -> String {
    format!("at-{:x}-{line}", std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, file))
}

/// Each cause has its source line, and links to the function that it stands in.
fn hotspot_items(hotspots: &[&Hotspot], units: &[Unit]) -> String {
    let link = |file: &str, line: usize, text: &str| {
        let all = units
            .iter()
            .flat_map(|unit| reports(unit).map(|(place, report)| (&unit.sources[place], report)));
        let Some((source, report)) = all.into_iter().find(|pair| pair.1.file == file) else {
            return escaped(text);
        };
        let start = report
            .functions
            .iter()
            .map(|function| function.line)
            .filter(|&own| own <= line)
            .max()
            .unwrap_or(line);
        let written: String = source.line_text(line).trim().chars().take(120).collect();
        format!(
            "<a href=\"#{}\">{}:{line}</a> {}<br><code>{}</code>",
            anchor(file, start),
            escaped(file),
            escaped(text),
            escaped(&written)
        )
    };
    let item = |hotspot: &&Hotspot| {
        let Hotspot { function, finding, .. } = hotspot;
        let causes = finding.causes.iter().map(|cause| link(&cause.file, cause.line, &cause.text));
        let remarks = hotspot.notes().into_iter().chain([format!("remedy: {}", finding.remedy)]);
        let parts = causes.chain(remarks.map(|remark| escaped(&remark)));
        let parts: String = parts.map(|part| format!("<li>{part}</li>")).collect();
        let plot = finding.witness.as_ref().and_then(super::witness::plot).unwrap_or_default();
        format!(
            "<li>{}<ul>{parts}</ul>{plot}</li>\n",
            link(&function.file, function.line, &hotspot.message())
        )
    };
    hotspots.iter().take(limits::DETAILED_FUNCTIONS).map(item).collect()
}

/// The steepest order among a function's costs, closed or relative; -1 if it has none.
fn sort_key(report: &FunctionReport) -> f64 {
    let closed = Cost::ALL.into_iter().filter_map(|cost| report.order(cost));
    let relative = report.costs.iter().filter_map(|cost| cost.relative.as_ref());
    let relative = relative.filter_map(|bound| ReportedOrder::new(&bound.order, &[]));
    closed.chain(relative).map(|order| order.growth.key()).fold(-1.0, f64::max)
}

fn function(
    unit: &Unit,
    names: &RuleNames,
    file: usize,
    report: &FunctionReport,
    count: usize,
) -> String {
    let source = &unit.sources[file];
    let block = |title: &str, text: &str| {
        if text.is_empty() {
            String::new()
        } else {
            let shown: String = text.chars().take(limits::REPORT_TEXT / 2 / count).collect();
            format!(
                "<h4>{title}</h4><pre>{}{}</pre>",
                escaped(&shown),
                if shown.len() < text.len() { " ..." } else { "" }
            )
        }
    };
    let remarks = [
        text::remarks(report, source.language),
        report.assumes.iter().map(|assumption| format!("assumed: {assumption}")).collect(),
    ]
    .concat();
    let mut left =
        block(&format!("Source, line {}", report.line), source.lines_of(report.detail.span));
    left += &block("Relative bounds", &text::relative_bounds(report).join("\n"));
    let mut figures = String::new();
    if let Some(&root) = report
        .detail
        .roots
        .first()
        .filter(|_| !report.detail.is_sizeless && count <= limits::DETAILED_FUNCTIONS)
    {
        let function = &unit.functions[root];
        let summary = &unit.summaries[root];
        left += &block("Rules", &rules::of_function(unit, names, root).join("\n"));
        left += &block(
            "Calls",
            &function.callees().into_iter().map(|id| names.of(id)).collect::<Vec<_>>().join(", "),
        );
        figures.extend(
            summary
                .record
                .samples
                .iter()
                .filter(|samples| !function.results[samples.result].role.may_be_blank())
                .take(4)
                .filter_map(|samples| pictures::plot(function, summary, samples)),
        );
    }
    format!(
        "<details id=\"{}\" data-order=\"{}\"{}><summary>{} <code>{}</code></summary><div class=\"body\"><div>{}{left}</div><div>{figures}</div></div></details>\n",
        anchor(&source.name, report.line),
        sort_key(report),
        if count <= limits::UNFOLDED_FUNCTIONS { " open" } else { "" },
        badge((!report.detail.is_sizeless).then_some(report.status)),
        escaped(&text::headline(report, 0, source.language)),
        block("Notes", &remarks.join("\n")),
    )
}

/// The comparison's table, with a bar for each time on a logarithmic scale from 10 microseconds to 10 seconds.
fn costs(comparisons: &[Comparison]) -> String {
    let head: String = comparison::COLUMNS.iter().map(|name| format!("<th>{name}</th>")).collect();
    let times = comparisons
        .iter()
        .flat_map(|row| row.sides)
        .map(|side| Some(side.statistics.seconds))
        .chain([None, None]);
    let row = |(cells, seconds): (Vec<String>, Option<f64>)| {
        let bar = seconds.map_or(String::new(), |seconds| {
            format!("<meter max=\"6\" value=\"{:.2}\"></meter> ", (seconds.max(1e-5) * 1e5).log10())
        });
        let cell = |(column, text): (usize, &String)| {
            format!("<td>{}{}</td>", if column == 3 { bar.as_str() } else { "" }, escaped(text))
        };
        format!("<tr>{}</tr>\n", cells.iter().enumerate().map(cell).collect::<String>())
    };
    let rows: String = comparison::cells(comparisons).into_iter().zip(times).map(row).collect();
    format!(
        "<h2>Static against dynamic inference</h2>\n<p>The bars show time on a logarithmic scale.</p>\n<div class=\"scroll\"><table>\n<tr>{head}</tr>\n{rows}</table></div>\n"
    )
}
