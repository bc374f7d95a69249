//! A progress bar, shown on a terminal once a run passes a second.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

use crate::workers::Progress;

pub(super) fn showing<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (running, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut bar = None;
            while finished.recv_timeout(Duration::from_millis(if bar.is_some() {
                100
            } else {
                1000
            })) == Err(RecvTimeoutError::Timeout)
            {
                let style = || {
                    ProgressStyle::with_template("{spinner} {wide_bar} {pos}/{len} functions")
                        .unwrap_or_else(|_| ProgressStyle::default_bar())
                };
                let bar =
                    bar.get_or_insert_with(|| BARS.add(ProgressBar::new(0).with_style(style())));
                let (done, expected) = progress.read();
                bar.set_length(expected.max(1) as u64);
                bar.set_position(done as u64);
                bar.tick();
            }
            bar.iter().for_each(ProgressBar::finish_and_clear);
        });
        let result = work();
        drop(running);
        result
    })
}

static BARS: std::sync::LazyLock<MultiProgress> = std::sync::LazyLock::new(MultiProgress::new);

/// Writes to standard output without tearing the bar.
pub(super) fn print(text: &str) -> std::io::Result<()> {
    use std::io::Write;
    let mut output = std::io::stdout().lock();
    BARS.suspend(|| output.write_all(text.as_bytes()).and_then(|()| output.flush()))
}
