//! A research experiment: which of the recurrences `T(n) = a*T(ceil(n/b)) + n^d` have a closed
//! form, and how fast do the others grow? Writes CSV to standard output.

use polysize::{Formula, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut table = csv::Writer::from_writer(std::io::stdout());
    table.write_record(["a", "b", "d", "status", "growth", "samples", "upper"])?;
    for (a, b, d) in
        (1..=4).flat_map(|a| (2..=3).flat_map(move |b| (0..=2).map(move |d| (a, b, d))))
    {
        let rules = format!("T(1) = 1; T(n) = {a}*T(ceil(n/{b})) + n^{d}");
        let report = polysize::solve(&rules, &Options::default())?;
        let solution = &report.functions[0];
        let upper = solution.sizes.first().and_then(|size| size.upper.as_ref());
        table.write_record([
            a.to_string(),
            b.to_string(),
            d.to_string(),
            solution.status.to_string(),
            upper.map(Formula::growth).unwrap_or_default(),
            solution.statistics.samples.to_string(),
            upper.map(Formula::to_string).unwrap_or_default(),
        ])?;
    }
    Ok(table.flush()?)
}
