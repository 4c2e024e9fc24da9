//! Elimination on a sparse matrix, always of the state whose removal updates the fewest entries.

use std::collections::{BTreeMap, BTreeSet};

use super::{Allowance, Scaled, Unsolved, dense};

/// The work of one update.
pub(super) const WORK: u64 = 128;
/// The entries that may be held at once, which take about half a gigabyte.
const MOST_ENTRIES: usize = 1 << 23;
/// A state takes the memory of this many.
const ENTRIES_A_STATE: usize = 4;

/// The chain as it is seen on the states that remain.
struct Remainder {
    moves: Vec<BTreeMap<usize, Scaled>>,
    sources: Vec<BTreeSet<usize>>,
    /// The states that remain, each after the updates that its removal takes.
    queue: BTreeSet<(usize, usize)>,
    entries: usize,
}

/// The unnormalised law of an irreducible chain, from each state's moves to the others.
pub(super) fn masses<I: Iterator<Item = (usize, Scaled)>>(
    size: usize,
    entries: usize,
    moves: impl Fn(usize) -> I,
    allowance: &mut Allowance,
) -> Result<Vec<Scaled>, Unsolved> {
    let mut chain = Remainder::new(size, entries, moves, allowance)?;
    let mut removed = Vec::new();
    while let Some(&(updates, state)) = chain.queue.first()
        && chain.queue.len() > 1
        && !dense::suits(chain.queue.len(), updates)
    {
        // Removals seldom get cheaper, so a hopeless chain is known early.
        let work = updates as u64 * WORK;
        let yet_to_go = chain.queue.len().saturating_sub(dense::MOST_STATES);
        if chain.entries > MOST_ENTRIES || work.saturating_mul(yet_to_go as u64) > allowance.0 {
            return Err(Unsolved::TooLarge);
        }
        allowance.spend(work)?;
        removed.push((state, chain.remove(state)));
    }

    let mut core: Vec<usize> = chain.queue.iter().map(|&(_, state)| state).collect();
    core.sort_unstable();
    let core_moves = |from: usize| {
        let moves = chain.moves[core[from]].iter();
        moves.map(|(to, &weight)| (core.partition_point(|state| state < to), weight))
    };
    let mut masses = vec![Scaled::ZERO; size];
    for (&state, mass) in core
        .iter()
        .zip(dense::masses(core.len(), core_moves, allowance)?)
    {
        masses[state] = mass;
    }
    for (state, inflows) in removed.into_iter().rev() {
        masses[state] = inflows
            .iter()
            .map(|&(from, ratio)| masses[from] * ratio)
            .sum();
    }
    Ok(masses)
}

impl Remainder {
    fn new<I: Iterator<Item = (usize, Scaled)>>(
        size: usize,
        entries: usize,
        moves: impl Fn(usize) -> I,
        allowance: &mut Allowance,
    ) -> Result<Self, Unsolved> {
        let entries = entries + ENTRIES_A_STATE * size;
        if entries > MOST_ENTRIES {
            return Err(Unsolved::TooLarge);
        }
        let mut chain = Self {
            moves: Vec::with_capacity(size),
            sources: vec![BTreeSet::new(); size],
            queue: BTreeSet::new(),
            entries,
        };
        for from in 0..size {
            chain.moves.push(moves(from).collect());
            allowance.spend(chain.moves[from].len() as u64 * WORK)?;
            for &to in chain.moves[from].keys() {
                chain.sources[to].insert(from);
            }
        }
        chain.queue = (0..size).map(|state| chain.rank(state)).collect();
        Ok(chain)
    }

    fn rank(&self, state: usize) -> (usize, usize) {
        (self.sources[state].len() * self.moves[state].len(), state)
    }

    /// Returns the weight of each move into `state`, over that of all moves out of it.
    fn remove(&mut self, state: usize) -> Vec<(usize, Scaled)> {
        let neighbours = self.sources[state].iter().chain(self.moves[state].keys());
        let neighbours: BTreeSet<usize> = neighbours.copied().collect();
        for &changed in neighbours.iter().chain([&state]) {
            self.queue.remove(&self.rank(changed));
        }
        let leaving = std::mem::take(&mut self.moves[state]);
        let exit: Scaled = leaving.values().copied().sum();
        for &to in leaving.keys() {
            self.sources[to].remove(&state);
        }
        self.entries -= leaving.len();

        let mut inflows = Vec::with_capacity(self.sources[state].len());
        for from in std::mem::take(&mut self.sources[state]) {
            let row = &mut self.moves[from];
            let ratio = row.remove(&state).unwrap_or(Scaled::ZERO) / exit;
            for (&to, &weight) in leaving.iter().filter(|&(&to, _)| to != from) {
                let entry = row.entry(to).or_insert_with(|| {
                    self.sources[to].insert(from);
                    self.entries += 1;
                    Scaled::ZERO
                });
                *entry = *entry + ratio * weight;
            }
            inflows.push((from, ratio));
        }
        for changed in neighbours {
            self.queue.insert(self.rank(changed));
        }
        inflows
    }
}
