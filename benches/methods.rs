//! Static against dynamic inference, in one process: `cargo bench --bench methods`.

#![allow(missing_docs)]

mod programs;

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, criterion_group, criterion_main};
use polysize::{Language, Method, Options, Source, Status};

/// A method that does not reach every exact size is left out, rather than timed for giving up.
fn measure(
    criterion: &mut Criterion,
    name: &str,
    programs: impl IntoIterator<Item = (usize, String)>,
) {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(500));
    for (size, text) in programs {
        let source = Source::new(name, text, Language::Psz);
        for (label, method) in [("static", Method::Static), ("dynamic", Method::Dynamic)] {
            let mut options = Options::default();
            options.method = method;
            options.jobs = 1;
            let solves = || {
                polysize::analyse(&source, &options).is_ok_and(|report| {
                    report.functions.iter().all(|function| function.status == Status::Exact)
                })
            };
            if solves() {
                group.bench_function(BenchmarkId::new(label, size), |bencher| bencher.iter(solves));
            }
        }
    }
    group.finish();
}

fn all(criterion: &mut Criterion) {
    measure(criterion, "paper", [(5, programs::PAPER.to_owned())]);
    measure(criterion, "degree", (1..=12).map(|degree| (degree, programs::of_degree(degree))));
    measure(criterion, "variables", (1..=6).map(|count| (count, programs::of_variables(count))));
    measure(
        criterion,
        "functions",
        [10, 100, 1000].map(|length| (length, programs::chain(length))),
    );
}

criterion_group!(benches, all);
criterion_main!(benches);
