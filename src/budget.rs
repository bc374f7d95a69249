//! The clock that backs up the step limits, and the counters of work done.

use std::cell::Cell;
use std::ops::AddAssign;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use borsh::{BorshDeserialize, BorshSerialize};

thread_local! {
    /// The terms that this thread has built or evaluated.
    static WORK: Cell<u64> = const { Cell::new(0) };
}

static HAS_RUN_OUT_OF_TIME: AtomicBool = AtomicBool::new(false);

/// Whether the clock has stopped any work in this process, so that results may depend on the machine.
pub(crate) fn has_run_out_of_time() -> bool {
    HAS_RUN_OUT_OF_TIME.load(Ordering::Relaxed)
}

#[inline]
pub(crate) fn count_work(terms: usize) {
    WORK.with(|work| work.set(work.get() + terms as u64));
}

/// A time, and perhaps an amount of work on the present thread, which is the same on every machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Deadline {
    end: Option<Instant>,
    work: u64,
}

impl Deadline {
    pub fn after(duration: Duration) -> Self {
        Self { end: Instant::now().checked_add(duration), work: u64::MAX }
    }

    /// The same time, with this much work from now on.
    pub fn with_work(self, terms: u64) -> Self {
        Self { work: WORK.get().saturating_add(terms), ..self }
    }

    pub fn remaining(self) -> Duration {
        self.end.map_or(Duration::MAX, |end| end.saturating_duration_since(Instant::now()))
    }

    pub fn passed(self) -> bool {
        self.reason().is_some()
    }

    pub fn reason(self) -> Option<Exhausted> {
        if WORK.get() > self.work {
            return Some(Exhausted::Steps);
        }
        self.is_late().then_some(Exhausted::Time)
    }

    /// Whether the time is up, whatever work is left.
    pub fn is_late(self) -> bool {
        let is_late = self.end.is_some_and(|end| Instant::now() >= end);
        if is_late {
            HAS_RUN_OUT_OF_TIME.store(true, Ordering::Relaxed);
        }
        is_late
    }
}

/// An allowance of work for linear programmes, with the clock behind it.
pub(crate) struct Effort {
    granted: i64,
    left: Cell<i64>,
    deadline: Deadline,
}

impl Effort {
    pub fn new(granted: i64, deadline: Deadline) -> Self {
        Self { granted, left: Cell::new(granted), deadline }
    }

    /// Whether there was that much left.
    pub fn spend(&self, work: usize) -> bool {
        let before = self.left.replace(self.left.get() - work as i64);
        if before >> 14 != self.left.get() >> 14 && self.deadline.passed() {
            self.left.set(-1);
        }
        self.left.get() >= 0
    }

    /// One of so many equal shares of what is left. `settle` takes off what it has spent.
    pub fn part(&self, shares: i64) -> Self {
        Self::new(self.left.get().div_euclid(shares), self.deadline)
    }

    /// Likewise, a share of at most this much.
    pub fn at_most(&self, work: i64) -> Self {
        Self::new(self.left.get().min(work), self.deadline)
    }

    /// Does something with one of so many equal shares, and takes off what it spends.
    pub fn sharing<T>(&self, shares: usize, work: impl FnOnce(&Self) -> T) -> T {
        let share = self.part(shares as i64);
        let result = work(&share);
        self.settle(&share);
        result
    }

    pub fn settle(&self, part: &Self) {
        self.spend((part.granted - part.left.get()).max(0) as usize);
    }
}

/// Why a sample could not be taken.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Exhausted {
    Steps,
    Memory,
    Numbers,
    Irrational,
    Time,
    /// The interpreter met something that it cannot run.
    NotRunnable,
    /// An extern must return a value of a type variable, and was given none.
    NoInhabitant,
}

impl Exhausted {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Steps => "the step budget ran out",
            Self::Memory => "the memory budget ran out",
            Self::Numbers => "the numbers grew past the limit",
            Self::Irrational => "a value is not rational",
            Self::Time => "the time limit was reached (raise --timeout)",
            Self::NoInhabitant => {
                "an extern's type has no inhabitant to run: its result needs an element that its arguments do not supply"
            }
            Self::NotRunnable => "it depends on code that cannot be run",
        }
    }
}

/// The work that went into one function's results.
#[derive(
    Clone, Copy, PartialEq, Debug, Default, serde::Serialize, BorshSerialize, BorshDeserialize,
)]
#[non_exhaustive]
pub struct Statistics {
    /// Time spent sampling, guessing and checking.
    pub seconds: f64,
    /// Points at which a size was sampled.
    pub samples: u64,
    /// Rewriting steps, or interpreter steps for the dynamic method.
    pub steps: u64,
    /// Cells that the interpreter allocated; zero for the static method.
    pub cells: u64,
}

impl AddAssign for Statistics {
    fn add_assign(&mut self, other: Self) {
        self.seconds += other.seconds;
        self.samples += other.samples;
        self.steps += other.steps;
        self.cells += other.cells;
    }
}
