//! Draws on many threads, gathered in index order.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::Error;

/// Enough parts that threads finish together although draws differ in cost.
const PARTS_PER_THREAD: u64 = 32;

pub(crate) fn collect<T: Send, I: Iterator<Item = Result<T, Error>>>(
    indices: Range<u64>,
    draws: impl Fn(Range<u64>) -> I + Sync,
) -> Result<Vec<T>, Error> {
    let count = indices.end.saturating_sub(indices.start);
    let mut all = Vec::new();
    all.try_reserve_exact(usize::try_from(count).unwrap_or(usize::MAX))
        .map_err(|_| Error::parameter("batch", &indices, "so many draws do not fit in memory"))?;

    let part_size = count
        .div_ceil(PARTS_PER_THREAD * rayon::current_num_threads() as u64)
        .max(1);
    // Draws past a failure are of no use, but those before it may hold an earlier one.
    let first_failure = AtomicU64::new(u64::MAX);
    let make_part = |part: u64| -> Result<Vec<T>, Error> {
        let start = indices.start + part * part_size;
        let part = start..start.saturating_add(part_size).min(indices.end);
        let wanted = part
            .clone()
            .take_while(|&index| index < first_failure.load(Relaxed));
        wanted
            .zip(draws(part))
            .map(|(index, draw)| {
                draw.inspect_err(|_| {
                    first_failure.fetch_min(index, Relaxed);
                })
            })
            .collect()
    };
    let parts: Vec<_> = (0..count.div_ceil(part_size))
        .into_par_iter()
        .map(make_part)
        .collect();
    for part in parts {
        all.append(&mut part?);
    }
    Ok(all)
}
