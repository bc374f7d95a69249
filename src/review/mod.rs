//! Reviews a project's reports: which findings to show, and what a change has done to them.
//!
//! Reports, fresh or stored as JSON, become a [`Version`]. [`hotspots`] lists its findings, worst
//! first, each with the callers that only inherit it. [`changes`] pairs two versions' files,
//! functions and findings. So if `gather` appends in a loop and `twice` calls it, there is one
//! hotspot; and when `gather` is renamed and moved to another file, there is no change.

mod changes;
mod hotspots;
mod pairing;
mod version;

pub(crate) use changes::{Change, Changes, Kind, changes};
pub(crate) use hotspots::{Hotspot, Hotspots, hotspots};
pub(crate) use version::{Function, Version};
