//! Checks that a matrix is stochastic and has one closed class.

use super::TransitionError;
use super::kernel::{Entry, Kernel};

/// The most that rounding to three decimals moves one entry.
const ROUNDING: f64 = 0.0005;
const MOST_ROUNDING: f64 = 0.01;
/// Sums this close to 1 differ from it by floating-point error alone.
const FLOAT_ERROR: f64 = 1e-12;

/// The kernel with these entries, and the largest distance of a row's sum from 1.
pub(super) fn stochastic(
    states: usize,
    given: impl Iterator<Item = Entry>,
) -> Result<(Kernel, f64), TransitionError> {
    let mut entries = Vec::new();
    for (row, column, value) in given {
        if row.max(column) >= states {
            return Err(TransitionError::Shape {
                rows: states.max(row.saturating_add(1)),
                columns: states.max(column.saturating_add(1)),
            });
        }
        if !(value >= 0.0 && value.is_finite()) {
            return Err(TransitionError::Entry { row, column, value });
        }
        if value > 0.0 {
            entries.push((row, column, value));
        }
    }
    if states == 0 {
        return Err(TransitionError::Shape {
            rows: 0,
            columns: 0,
        });
    }
    entries.sort_by_key(|&(row, column, _)| (row, column));
    entries.dedup_by(|later, kept| {
        let same = (later.0, later.1) == (kept.0, kept.1);
        if same {
            kept.2 += later.2;
        }
        same
    });

    let mut rest = &entries[..];
    let mut adjustment = 0.0_f64;
    for row in 0..states {
        let own;
        (own, rest) = rest.split_at(rest.partition_point(|entry| entry.0 == row));
        let sum = own.iter().fold(0.0, |sum, entry| sum + entry.2);
        let (error, allowed) = ((sum - 1.0).abs(), ROUNDING * own.len() as f64);
        if error > allowed.min(MOST_ROUNDING) + FLOAT_ERROR {
            return Err(TransitionError::RowSum { row, sum });
        }
        if error > FLOAT_ERROR {
            adjustment = adjustment.max(error);
        }
    }
    Ok((Kernel::new(states, entries), adjustment))
}

/// The states of the only closed class, in order.
pub(super) fn closed_class(kernel: &Kernel) -> Result<Vec<usize>, TransitionError> {
    let (states, backward) = (kernel.states(), kernel.reversed(|_| 1.0));
    let unseen = || vec![false; states];
    // Mark all that leads to each unmarked state in turn. Nothing leaves the class of the last.
    let last_root = |seen: &mut [bool]| {
        (0..states).fold(None, |last, state| {
            mark_from(&backward, state, seen).then_some(state).or(last)
        })
    };
    let root = last_root(&mut unseen()).unwrap_or(0);
    let mut leads_to_root = unseen();
    mark_from(&backward, root, &mut leads_to_root);
    if let Some(other) = last_root(&mut leads_to_root) {
        return Err(TransitionError::ClosedClasses {
            first: root.min(other),
            second: root.max(other),
        });
    }
    let mut in_class = unseen();
    mark_from(kernel, root, &mut in_class);
    Ok((0..states).filter(|&state| in_class[state]).collect())
}

/// Marks what `root` reaches through unmarked states. Returns whether it was unmarked itself.
fn mark_from(kernel: &Kernel, root: usize, seen: &mut [bool]) -> bool {
    if std::mem::replace(&mut seen[root], true) {
        return false;
    }
    let mut pending = vec![root];
    while let Some(state) = pending.pop() {
        let targets = kernel.row(state).map(|(to, _)| to);
        pending.extend(targets.filter(|&to| !std::mem::replace(&mut seen[to], true)));
    }
    true
}
