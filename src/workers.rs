//! Threads with stacks deep enough for the nesting limit, and a count of the work done on them.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::{IntoParallelRefIterator, ParallelIterator};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::limits;

/// Asks an analysis to stop. It then unwinds, so that no half-finished result is seen or stored.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    fn obey(&self) {
        if self.0.load(Ordering::Relaxed) {
            // Unlike a panic, this prints nothing.
            std::panic::resume_unwind(Box::new("cancelled"));
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Progress {
    cancellation: Cancellation,
    done: AtomicUsize,
    expected: AtomicUsize,
}

impl Progress {
    pub fn expect(&self, functions: usize) {
        self.expected.fetch_add(functions, Ordering::Relaxed);
    }

    pub fn advance(&self, functions: usize) {
        self.cancellation.obey();
        self.done.fetch_add(functions, Ordering::Relaxed);
    }

    /// Functions solved, and functions known of.
    pub fn read(&self) -> (usize, usize) {
        (self.done.load(Ordering::Relaxed), self.expected.load(Ordering::Relaxed))
    }
}

pub(crate) struct Workers {
    /// Zero is one for each core.
    jobs: usize,
    pool: OnceLock<Option<ThreadPool>>,
    pub progress: Arc<Progress>,
}

impl Workers {
    pub fn new(jobs: usize) -> Self {
        Self { jobs, pool: OnceLock::new(), progress: Arc::default() }
    }

    pub fn obeying(self, cancellation: Cancellation) -> Self {
        Self { progress: Arc::new(Progress { cancellation, ..Progress::default() }), ..self }
    }

    /// Results are in the items' order. Fewer than `least` items are not worth waking threads for.
    pub fn map<T: Sync, R: Send>(
        &self,
        items: &[T],
        least: usize,
        work: impl Fn(&T) -> R + Sync,
    ) -> Vec<R> {
        let work = |item: &T| {
            self.progress.cancellation.obey();
            work(item)
        };
        let build = || {
            ThreadPoolBuilder::new()
                .num_threads(self.jobs)
                .stack_size(limits::STACK_BYTES)
                .build()
                .ok()
        };
        match (self.jobs != 1 && items.len() >= least)
            .then(|| self.pool.get_or_init(build).as_ref())
            .flatten()
        {
            Some(pool) => pool.install(|| items.par_iter().map(&work).collect()),
            None => items.iter().map(work).collect(),
        }
    }
}

/// Whether there is address space for `with_deep_stack`. No page is touched to find out.
pub(crate) fn can_have_deep_stack() -> bool {
    let mut probe = Vec::<u8>::new();
    let is_free = probe.try_reserve_exact(limits::STACK_BYTES + (1 << 20)).is_ok();
    std::hint::black_box(&probe);
    is_free
}

/// Runs `work` where the deepest input that the readers accept cannot overflow the stack.
pub(crate) fn with_deep_stack<R>(work: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(limits::STACK_BYTES / 2, limits::STACK_BYTES, work)
}
