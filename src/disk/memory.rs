//! How many files there is memory to read at once.

use std::num::NonZero;

/// A thread reserves 128 MiB for its stack and its allocator, and needs room for a large file.
const BYTES_PER_THREAD: u64 = 1 << 30;

/// How many threads fit under `ulimit -v`, or 0 if there is room for one on every core.
pub fn affordable_threads() -> usize {
    let limits = std::fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
    address_space(&limits)
        .map_or(0, |bytes| (bytes / BYTES_PER_THREAD).clamp(1, cores as u64) as usize)
}

fn address_space(limits: &str) -> Option<u64> {
    limits.split_once("Max address space")?.1.split_whitespace().next()?.parse().ok()
}
