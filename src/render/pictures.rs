//! The report's inline SVG: samples against proved bounds, and the call graph.

use plotters::prelude::{
    ChartBuilder, Circle, Color, IntoDrawingArea, LineSeries, Polygon, RGBColor, SVGBackend,
};
use rustc_hash::FxHashMap;

use super::escaped;
use super::rules::layers;
use crate::analysis::{RuleNames, Unit};
use crate::limits;
use crate::rewriting::{Function, Side};
use crate::solver::{RuleSummary, SampleTable};

const COLOURS: [RGBColor; 3] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 140, 100)];

/// One run of samples along the first variable.
pub(super) struct Curve {
    pub label: String,
    pub dots: Vec<(f64, f64)>,
    /// The lower and the upper bound.
    pub ends: [Vec<(f64, f64)>; 2],
}

fn curves(function: &Function, summary: &RuleSummary, samples: &SampleTable) -> Vec<Curve> {
    let Some((&axis, others)) = samples.parameters.split_first() else { return Vec::new() };
    let runs = samples.showcase.chunk_by(|a, b| others.iter().all(|&other| a[other] == b[other]));
    runs.map(|points| {
        let mut dots = Vec::new();
        let mut ends = [Vec::new(), Vec::new()];
        for (point, range) in
            points.iter().filter_map(|point| samples.rows.iter().find(|row| row.0 == *point))
        {
            let Some((least, most)) = range else { continue };
            dots.extend([least, most].map(|value| (point[axis] as f64, value.to_f64())));
            for (side, end) in [Side::Lower, Side::Upper].into_iter().zip(&mut ends) {
                let zero = (side == Side::Lower
                    && function.results[samples.result].sort.is_non_negative())
                .then_some(0.0);
                let bound = summary.knowledge.bound(samples.result, side).map(|formula| {
                    formula.approximate(&|variable| {
                        point.get(variable.index()).map(|&value| value.into())
                    })
                });
                end.extend(bound.or(zero).map(|value| (point[axis] as f64, value)));
            }
        }
        dots.dedup();
        for points in [&mut dots].into_iter().chain(&mut ends) {
            points.retain(|(_, value)| value.abs() < 1e100);
        }
        let label = others
            .iter()
            .map(|&other| format!("{} = {}", function.parameters[other].name, points[0][other]))
            .collect::<Vec<_>>()
            .join(", ");
        Curve { label, dots, ends }
    })
    .collect()
}

/// A figure for one result; `None` if it has no variable or no samples.
pub(super) fn plot(
    function: &Function,
    summary: &RuleSummary,
    samples: &SampleTable,
) -> Option<String> {
    let caption = format!(
        "{} against {}",
        function.results[samples.result].label,
        function.parameters[*samples.parameters.first()?].name
    );
    figure(&curves(function, summary, samples), 10.0, &caption)
}

/// Curves from zero to `last`.
pub(super) fn figure(curves: &[Curve], last: f64, caption: &str) -> Option<String> {
    let values = || {
        curves
            .iter()
            .flat_map(|curve| curve.dots.iter().chain(curve.ends.iter().flatten()))
            .map(|point| point.1)
    };
    let least = values().reduce(f64::min)?.min(0.0);
    let most = values().reduce(f64::max)?.max(1.0);
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (360, 210)).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(8)
            .x_label_area_size(22)
            .y_label_area_size(48)
            .build_cartesian_2d(0.0..last * 1.02, least..most * 1.05)
            .ok()?;
        let label = |value: &f64| {
            if value.abs() >= 1e5 {
                format!("{value:.0e}")
            } else {
                format!("{}", (value * 100.0).round() / 100.0)
            }
        };
        chart
            .configure_mesh()
            .disable_mesh()
            .x_labels(6)
            .y_labels(5)
            .label_style(("sans-serif", 14))
            .x_label_formatter(&label)
            .y_label_formatter(&label)
            .draw()
            .ok()?;
        for (Curve { dots, ends: [lower, upper], .. }, colour) in curves.iter().zip(COLOURS) {
            if lower != upper && !upper.is_empty() {
                chart
                    .draw_series([Polygon::new(
                        lower.iter().chain(upper.iter().rev()).copied().collect::<Vec<_>>(),
                        colour.mix(0.12),
                    )])
                    .ok()?;
            }
            for end in [lower, upper].into_iter().skip(usize::from(lower == upper)) {
                chart
                    .draw_series(LineSeries::new(end.iter().copied(), colour.stroke_width(2)))
                    .ok()?;
            }
            chart
                .draw_series(dots.iter().map(|&point| Circle::new(point, 3, colour.filled())))
                .ok()?;
        }
    }
    let key = |(curve, RGBColor(red, green, blue)): (&Curve, RGBColor)| {
        format!(
            " <span style=\"color:rgb({red},{green},{blue})\">● {}</span>",
            escaped(&curve.label)
        )
    };
    let keys: String =
        curves.iter().zip(COLOURS).filter(|(curve, _)| !curve.label.is_empty()).map(key).collect();
    let caption = escaped(caption);
    Some(format!(
        "<figure>{}<figcaption>{caption}{keys}</figcaption></figure>",
        svg.replace(" xmlns=\"http://www.w3.org/2000/svg\"", "").replace('\n', "")
    ))
}

/// Callers above callees, with a box around each recursive group. A large graph is listed instead.
pub(super) fn call_graph(unit: &Unit, names: &RuleNames) -> String {
    let layers = layers(unit, names);
    if names.order.len() > limits::DRAWN_FUNCTIONS {
        let recursive = layers.iter().flatten().filter(|(group, _)| group.len() > 1);
        let items: String = recursive
            .map(|(group, _)| {
                format!(
                    "<li>{}</li>",
                    escaped(&group.iter().map(|&id| names.of(id)).collect::<Vec<_>>().join(", "))
                )
            })
            .collect();
        let note = format!(
            "<p>{} functions are too many to draw; each function above lists its calls. Mutually recursive groups:</p>",
            names.order.len()
        );
        return note
            + &if items.is_empty() { "<p>None.</p>".into() } else { format!("<ul>{items}</ul>") };
    }
    let mut boxes = String::new();
    let mut places = FxHashMap::default();
    let mut width = 0;
    for (row, layer) in layers.iter().rev().enumerate() {
        let mut x = 12;
        let y = 12 + 70 * row;
        for (group, is_recursive) in layer {
            let start = x;
            let mut nodes = String::new();
            for &id in group {
                let length = 16 + 8 * names.of(id).chars().count();
                nodes += &format!(
                    "<rect x=\"{x}\" y=\"{y}\" width=\"{length}\" height=\"26\" rx=\"4\"/><text x=\"{}\" y=\"{}\">{}</text>",
                    x + length / 2,
                    y + 17,
                    escaped(&names.of(id))
                );
                places.insert(id, (x + length / 2, y));
                x += length + 8;
            }
            if *is_recursive {
                boxes.push_str(&format!(
                    "<rect class=\"group\" x=\"{}\" y=\"{}\" width=\"{}\" height=\"36\" rx=\"7\"/>",
                    start - 5,
                    y - 5,
                    x - start + 2
                ));
            }
            boxes += &nodes;
            x += 14;
        }
        width = width.max(x);
    }
    let calls = names
        .order
        .iter()
        .flat_map(|&id| unit.functions[id].callees().into_iter().map(move |callee| (id, callee)));
    let edges = calls
        .filter_map(|(from, to)| places.get(&from).zip(places.get(&to)))
        .filter(|(from, to)| from.1 != to.1);
    let edges: String = edges
        .map(|(from, to)| {
            format!(
                "<path d=\"M{} {}C{0} {} {} {} {3} {}\"/>",
                from.0,
                from.1 + 26,
                from.1 + 55,
                to.0,
                to.1 - 30,
                to.1
            )
        })
        .collect();
    let height = 70 * layers.len().max(1) - 20;
    format!(
        "<div class=\"scroll\"><svg class=\"graph\" width=\"{width}\" height=\"{height}\" role=\"img\" aria-label=\"Call graph\">{edges}{boxes}</svg></div>"
    )
}
