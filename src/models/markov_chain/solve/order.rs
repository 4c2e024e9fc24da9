//! The order of a sparse elimination: always the state whose removal updates the fewest entries.
//!
//! Only the pattern of the entries is followed, so a chain that is too costly is soon known.

use std::collections::HashSet;
use std::hash::{BuildHasherDefault, Hasher};

use super::{Allowance, Unsolved, dense};

/// The work of one update.
const WORK: u64 = 128;
/// The entries that may be held at once, which take about 300 MB.
const MOST_ENTRIES: usize = 1 << 23;
/// A state takes the memory of this many.
const ENTRIES_A_STATE: usize = 4;
const REMOVED: (usize, u32) = (usize::MAX, 0);

type States = HashSet<u32, BuildHasherDefault<Spread>>;

/// The states to remove, in order, before a full matrix suits the rest.
pub(super) fn of_removal<I: Iterator<Item = usize>>(
    size: usize,
    entries: usize,
    targets: impl Fn(usize) -> I,
    allowance: &mut Allowance,
) -> Result<Vec<usize>, Unsolved> {
    let mut pattern = Pattern::new(size, entries, targets, allowance)?;
    let mut order = Vec::new();
    for left in (2..=size).rev() {
        let ((updates, state), is_full) = (pattern.ranks[1], pattern.entries > MOST_ENTRIES);
        if dense::suits(left, if is_full { usize::MAX } else { updates }) {
            break;
        }
        // Removals seldom get cheaper, so a hopeless chain is known early.
        let work = updates as u64 * WORK;
        let yet_to_go = left.saturating_sub(dense::MOST_STATES);
        if is_full || work.saturating_mul(yet_to_go as u64) > allowance.0 {
            return Err(Unsolved::TooLarge);
        }
        allowance.spend(match yet_to_go {
            0 => work.min((left as u64).pow(2)),
            _ => work,
        })?;
        order.push(state as usize);
        pattern.remove(state, order.len() as u32);
    }
    Ok(order)
}

/// Which of the states that remain lead to which.
struct Pattern {
    targets: Vec<States>,
    sources: Vec<States>,
    /// A tournament of each state's (updates, state), with the least at place 1.
    ranks: Vec<(usize, u32)>,
    /// For each state, the turn after the last at which it was a source, and a target.
    follows: Vec<[u32; 2]>,
    entries: usize,
}

impl Pattern {
    fn new<I: Iterator<Item = usize>>(
        size: usize,
        entries: usize,
        targets: impl Fn(usize) -> I,
        allowance: &mut Allowance,
    ) -> Result<Self, Unsolved> {
        let entries = entries + ENTRIES_A_STATE * size;
        if entries > MOST_ENTRIES {
            return Err(Unsolved::TooLarge);
        }
        let mut pattern = Self {
            targets: Vec::with_capacity(size),
            sources: vec![States::default(); size],
            ranks: vec![REMOVED; 2 * size],
            follows: vec![[0; 2]; size],
            entries,
        };
        for from in 0..size {
            let row: States = targets(from).map(|to| to as u32).collect();
            allowance.spend(row.len() as u64 * WORK)?;
            for &to in &row {
                pattern.sources[to as usize].insert(from as u32);
            }
            pattern.targets.push(row);
        }
        (0..size as u32).for_each(|state| pattern.rerank(state));
        Ok(pattern)
    }

    fn rerank(&mut self, state: u32) {
        let updates = self.sources[state as usize].len() * self.targets[state as usize].len();
        self.set_rank(state, (updates, state));
    }

    fn set_rank(&mut self, state: u32, mut rank: (usize, u32)) {
        let mut place = self.targets.len() + state as usize;
        while place > 0 && self.ranks[place] != rank {
            self.ranks[place] = rank;
            (rank, place) = (rank.min(self.ranks[place ^ 1]), place / 2);
        }
    }

    fn remove(&mut self, state: u32, turn: u32) {
        let targets = Vec::from_iter(std::mem::take(&mut self.targets[state as usize]));
        let sources = Vec::from_iter(std::mem::take(&mut self.sources[state as usize]));
        self.entries -= targets.len();
        // The last removal joined all its sources to all its targets, and this one often has the same.
        let mut new_targets = Vec::new();
        for &to in &targets {
            self.sources[to as usize].remove(&state);
            if std::mem::replace(&mut self.follows[to as usize][1], turn + 1) != turn {
                new_targets.push(to);
            }
        }
        for &from in &sources {
            let is_new = std::mem::replace(&mut self.follows[from as usize][0], turn + 1) != turn;
            let row = &mut self.targets[from as usize];
            row.remove(&state);
            for &to in if is_new { &targets } else { &new_targets } {
                if to != from && row.insert(to) {
                    self.sources[to as usize].insert(from);
                    self.entries += 1;
                }
            }
        }
        for changed in sources.into_iter().chain(targets) {
            self.rerank(changed);
        }
        self.set_rank(state, REMOVED);
    }
}

/// Hashes a state's number by one product, in a tenth of the standard hasher's time.
#[derive(Default)]
struct Spread(u64);

impl Hasher for Spread {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u32(byte.into()));
    }

    #[inline]
    fn write_u32(&mut self, number: u32) {
        self.0 = (self.0 ^ u64::from(number)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}
