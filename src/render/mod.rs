//! Reports and the work behind them, as text in each output format. Nothing here does I/O.
//!
//! The one claim `p(n) = n*(n + 1)/2` is a line in `text`, `\frac{n \left(n + 1\right)}{2}` in
//! `notations`, its samples and proof in `explanation`, and one query for each path in `smtlib`.

pub(crate) mod comparison;
pub(crate) mod explanation;
pub(crate) mod findings;
pub(crate) mod html;
pub(crate) mod notations;
mod pictures;
pub(crate) mod rules;
pub(crate) mod sarif;
pub(crate) mod smtlib;
pub(crate) mod text;
mod witness;

/// Lines of cells, with the columns padded to one width. The `numeric` ones are flush right.
fn table(rows: &[Vec<String>], indent: &str, numeric: std::ops::Range<usize>) -> String {
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
            .min(200)
    };
    let widths: Vec<_> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate();
        let cells = cells.map(|(column, (cell, &width))| {
            if numeric.contains(&column) {
                format!("{cell:>width$}")
            } else {
                format!("{cell:<width$}")
            }
        });
        format!("{indent}{}\n", cells.collect::<Vec<_>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

fn duration(seconds: f64) -> String {
    if seconds >= 1.0 { format!("{seconds:.2} s") } else { format!("{:.2} ms", seconds * 1e3) }
}

/// Text as HTML and SVG take it.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
