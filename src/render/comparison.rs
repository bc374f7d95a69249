//! Static beside dynamic inference, as a table, JSON or CSV.

use serde_json::json;

use super::{duration, table};
use crate::analysis::{Agreement, Comparison};
use crate::budget::Statistics;
use crate::report::{FunctionReport, Status};

const METHODS: [&str; 2] = ["static", "dynamic"];

pub(super) fn result(side: &FunctionReport) -> String {
    match (side.status, side.reason.as_deref().and_then(|reason| reason.lines().next())) {
        (Status::Unknown, Some(reason)) if side.detail.ran_out => {
            format!("out of budget: {reason}")
        }
        (Status::Unknown | Status::Unsupported | Status::Rejected, Some(reason)) => {
            format!("{}: {reason}", side.status)
        }
        _ => [side.signature.clone()]
            .into_iter()
            .chain(side.detail.notes.iter().cloned())
            .collect::<Vec<_>>()
            .join("; "),
    }
}

fn totals(rows: &[Comparison]) -> [Statistics; 2] {
    let mut totals = [Statistics::default(); 2];
    for row in rows {
        for (total, side) in totals.iter_mut().zip(row.sides) {
            *total += side.statistics;
        }
    }
    totals
}

fn ratio(value: Option<f64>) -> String {
    value.filter(|ratio| ratio.is_finite()).map_or(String::new(), |ratio| format!("{ratio:.1}"))
}

pub(crate) const COLUMNS: [&str; 9] =
    ["function", "method", "agreement", "time", "samples", "steps", "cells", "ratio", "result"];

/// Two lines for each function, and two for the totals.
pub(super) fn cells(rows: &[Comparison]) -> Vec<Vec<String>> {
    let pair = |name: &str,
                agreement: &str,
                work: [Statistics; 2],
                times: Option<f64>,
                results: [String; 2]| {
        let line = |(side, result): (usize, String)| {
            let work = work[side];
            let first = |text: &str| if side == 0 { text.to_owned() } else { String::new() };
            let counters = [
                duration(work.seconds),
                work.samples.to_string(),
                work.steps.to_string(),
                work.cells.to_string(),
                ratio(times.filter(|_| side == 1)),
            ];
            [first(name), METHODS[side].into(), first(agreement)]
                .into_iter()
                .chain(counters)
                .chain([result])
                .collect()
        };
        results.into_iter().enumerate().map(line).collect::<Vec<Vec<String>>>()
    };
    let several = rows.iter().any(|row| row.file != rows[0].file);
    let name = |row: &Comparison| {
        if several {
            format!("{}:{}", row.file, row.sides[0].name)
        } else {
            row.sides[0].name.clone()
        }
    };
    let sums = totals(rows);
    let agreed = rows.iter().filter(|row| row.agreement == Agreement::Agree).count();
    let lines = rows.iter().flat_map(|row| {
        pair(
            &name(row),
            row.agreement.name(),
            row.sides.map(|side| side.statistics),
            row.ratio(),
            row.sides.map(result),
        )
    });
    lines
        .chain(pair(
            "total",
            &format!("{agreed} of {} agree", rows.len()),
            sums,
            Some(sums[1].seconds / sums[0].seconds),
            Default::default(),
        ))
        .collect()
}

pub(crate) fn text(rows: &[Comparison]) -> String {
    table(&[vec![COLUMNS.map(str::to_owned).into()], cells(rows)].concat(), "", 3..8)
}

/// One object for a file.
pub(crate) fn json(file: &str, rows: &[Comparison]) -> String {
    let side = |function: &FunctionReport| json!({ "status": function.status, "signature": function.signature, "sizes": function.sizes, "costs": function.costs, "reason": function.reason, "out_of_budget": function.detail.ran_out, "stats": function.statistics });
    let function = |row: &Comparison| json!({ "name": row.sides[0].name, "line": row.sides[0].line, "agreement": row.agreement, "ratio": row.ratio(), "static": side(row.sides[0]), "dynamic": side(row.sides[1]) });
    let [fixed, dynamic] = totals(rows);
    format!(
        "{}\n",
        json!({ "schema": 1, "file": file, "functions": rows.iter().map(function).collect::<Vec<_>>(), "totals": { "static": fixed, "dynamic": dynamic } })
    )
}

/// Text that a spreadsheet would take for a formula gets a quote in front.
fn inert(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r']) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// One row for each function.
pub(crate) fn csv(rows: &[Comparison]) -> Result<String, Box<dyn std::error::Error>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let per_method = METHODS.iter().flat_map(|method| {
        ["status", "result", "seconds", "samples", "steps", "cells"]
            .map(|column| format!("{method}_{column}"))
    });
    writer.write_record(
        ["file", "function", "agreement"]
            .map(str::to_owned)
            .into_iter()
            .chain(per_method)
            .chain(["ratio".to_owned()]),
    )?;
    for row in rows {
        let sides = row.sides.iter().flat_map(|side| {
            let work = side.statistics;
            [
                side.status.to_string(),
                inert(&result(side)),
                format!("{:.6}", work.seconds),
                work.samples.to_string(),
                work.steps.to_string(),
                work.cells.to_string(),
            ]
        });
        writer.write_record(
            [inert(row.file), inert(&row.sides[0].name), row.agreement.name().to_lowercase()]
                .into_iter()
                .chain(sides)
                .chain([ratio(row.ratio())]),
        )?;
    }
    Ok(String::from_utf8(writer.into_inner()?)?)
}
