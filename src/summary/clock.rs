//! Stops a walk whose arithmetic takes too long.
//!
//! Sizes are measured on demand, far down in values, where nothing can be returned in place of a
//! bound. So the walk is unwound from there; nothing is remembered until it is complete. The terms
//! that it may handle are counted, which is the same on every machine, and the clock backs that up.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Duration;

use crate::budget::Deadline;

thread_local! {
    static DEADLINE: Cell<Option<Deadline>> = const { Cell::new(None) };
    static TERMS_LEFT: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// `None` if the time or the terms run out, or if the work panics.
pub(super) fn within<T>(time: Duration, terms: usize, work: impl FnOnce() -> T) -> Option<T> {
    let deadline = DEADLINE.replace(Some(Deadline::after(time)));
    let left = TERMS_LEFT.replace(terms);
    let result = catch_unwind(AssertUnwindSafe(work));
    DEADLINE.set(deadline);
    TERMS_LEFT.set(left);
    result.ok()
}

/// For work on another definition's values. Whoever asks first does it, so it is nobody's to pay for.
pub(super) fn uncounted<T>(work: impl FnOnce() -> T) -> T {
    let left = TERMS_LEFT.replace(usize::MAX);
    let result = work();
    TERMS_LEFT.set(left);
    result
}

pub(super) fn count(terms: usize) {
    TERMS_LEFT.set(TERMS_LEFT.get().saturating_sub(terms));
}

pub(super) fn check() {
    if TERMS_LEFT.get() == 0 || DEADLINE.get().is_some_and(Deadline::passed) {
        resume_unwind(Box::new(()));
    }
}
