//! The clock that backs up the step limits, and the counters of work done.

use std::ops::AddAssign;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Deadline(Option<Instant>);

impl Deadline {
    pub fn after(duration: Duration) -> Self {
        Self(Instant::now().checked_add(duration))
    }

    pub fn passed(self) -> bool {
        self.0.is_some_and(|end| Instant::now() >= end)
    }

    pub fn remaining(self) -> Duration {
        self.0.map_or(Duration::MAX, |end| end.saturating_duration_since(Instant::now()))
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
#[derive(Clone, Copy, PartialEq, Debug, Default, serde::Serialize)]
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
