//! What the benchmarks share.

use std::sync::LazyLock;
use std::time::Instant;

/// This thread's CPU seconds where Linux tells them, and otherwise the clock's.
pub fn seconds() -> f64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    // The count is brought up to date when the thread yields.
    std::thread::yield_now();
    let counts = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    let nanoseconds = counts
        .split(' ')
        .next()
        .and_then(|count| count.parse().ok());
    nanoseconds.map_or_else(|| START.elapsed().as_secs_f64(), |count: f64| count / 1e9)
}
