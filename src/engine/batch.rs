//! Draws on many threads, gathered in index order.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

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
        .map(|_| Mutex::new(Ok(Vec::new())))
        .collect();
    on_all_threads(parts.len(), &|part| {
        let made = make_part(part as u64);
        *parts[part].lock().unwrap_or_else(PoisonError::into_inner) = made;
    });
    for part in parts {
        all.append(&mut part.into_inner().unwrap_or_else(PoisonError::into_inner)?);
    }
    Ok(all)
}

/// Not generic, so that rayon's machinery is compiled once and not for each model.
fn on_all_threads(jobs: usize, job: &(dyn Fn(usize) + Sync)) {
    (0..jobs).into_par_iter().for_each(job);
}
