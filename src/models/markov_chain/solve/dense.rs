//! Elimination on a full matrix: in floats, unless a product would underflow.

use std::iter::Sum;
use std::ops::{Add, Div, Mul};

use super::{Allowance, Scaled, Unsolved, checkpoint};

pub(super) const MOST_STATES: usize = 4000;
/// An update of a sparse row takes as long as this many of a full one.
const SPARSE_UPDATE: u64 = 16;
/// Rows that are updated together, so that each removed row is fetched once for all of them.
const BLOCK: usize = 16;
/// A product of floats above this keeps all its digits.
const SMALLEST: f64 = 1e-300;

trait Weight:
    Copy + PartialEq + Add<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Sum + Into<Scaled>
{
    const ZERO: Self;
    /// The work of one update.
    const WORK: u64;
    fn new(weight: Scaled) -> Self;
    /// How far a product with this factor falls towards underflow.
    fn smallness(self) -> f64;
}

impl Weight for f64 {
    const ZERO: Self = 0.0;
    const WORK: u64 = 1;
    fn new(weight: Scaled) -> Self {
        weight.to_float()
    }
    fn smallness(self) -> f64 {
        self
    }
}

impl Weight for Scaled {
    const ZERO: Self = Self::ZERO;
    const WORK: u64 = 8;
    fn new(weight: Scaled) -> Self {
        weight
    }
    fn smallness(self) -> f64 {
        1.0
    }
}

/// Whether to go on with a full matrix, when removing a state from a sparse one takes this many updates.
pub(super) fn suits(size: usize, updates: usize) -> bool {
    size <= MOST_STATES && (updates as u64).saturating_mul(SPARSE_UPDATE) >= (size as u64).pow(2)
}

/// The updates that a full matrix takes.
pub(super) fn work(size: usize) -> u64 {
    (size as u64).pow(3) / 3
}

/// The unnormalised law of an irreducible chain, from each state's moves to the others.
pub(super) fn masses<I: Iterator<Item = (usize, Scaled)>>(
    size: usize,
    moves: impl Fn(usize) -> I,
    allowance: &mut Allowance,
) -> Result<Vec<Scaled>, Unsolved> {
    match eliminate::<f64, I>(size, &moves, allowance)? {
        Some(masses) => Ok(masses),
        None => eliminate::<Scaled, I>(size, &moves, allowance)?.ok_or(Unsolved::TooLarge),
    }
}

/// Gives `None` if these weights would underflow.
fn eliminate<W: Weight, I: Iterator<Item = (usize, Scaled)>>(
    size: usize,
    moves: impl Fn(usize) -> I,
    allowance: &mut Allowance,
) -> Result<Option<Vec<Scaled>>, Unsolved> {
    allowance.spend(work(size) * W::WORK)?;
    let mut rows = vec![vec![W::ZERO; size]; size];
    for (from, row) in rows.iter_mut().enumerate() {
        for (to, weight) in moves(from) {
            row[to] = W::new(weight);
            if row[to].smallness() < SMALLEST {
                return Ok(None);
            }
        }
    }

    // States go from the last to the first. A removed row holds the shares of its exit.
    let (mut exits, mut least_shares) = (vec![W::ZERO; size], vec![1.0; size]);
    for first in (0..size).step_by(BLOCK).rev() {
        checkpoint()?;
        for last in (first..size).rev() {
            let (kept, removed) = rows.split_at_mut(last);
            let leaving = &mut removed[0][..last];
            if last < first + BLOCK {
                exits[last] = leaving.iter().copied().sum();
                for share in leaving.iter_mut().filter(|share| **share != W::ZERO) {
                    *share = *share / exits[last];
                    least_shares[last] = share.smallness().min(least_shares[last]);
                }
            }
            for row in kept[first..].iter_mut().take(BLOCK) {
                let entering = row[last];
                if entering == W::ZERO {
                    continue;
                }
                if entering.smallness() * least_shares[last] < SMALLEST {
                    return Ok(None);
                }
                for (entry, &share) in row.iter_mut().zip(&*leaving) {
                    *entry = *entry + entering * share;
                }
            }
        }
    }

    let mut masses = vec![Scaled::from(1.0)];
    for (state, &exit) in exits.iter().enumerate().skip(1) {
        let inflows = (masses.iter().zip(&rows)).map(|(&mass, row)| mass * row[state].into());
        masses.push(inflows.sum::<Scaled>() / exit.into());
    }
    Ok(Some(masses))
}
