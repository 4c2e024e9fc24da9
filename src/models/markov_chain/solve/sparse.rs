//! Elimination on a sparse matrix, one row at a time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Allowance, Scaled, Unsolved, checkpoint, dense, order};

/// Weights, each with a state's place in the order of removal.
type Entries = Vec<(usize, Scaled)>;

/// The unnormalised law of an irreducible chain, from each state's moves to the others.
pub(super) fn masses<I: Iterator<Item = (usize, Scaled)>>(
    size: usize,
    entries: usize,
    moves: impl Fn(usize) -> I,
    allowance: &mut Allowance,
) -> Result<Vec<Scaled>, Unsolved> {
    let targets = |from| moves(from).map(|(to, _)| to);
    let mut order = order::of_removal(size, entries, targets, allowance)?;
    let removed = order.len();
    if dense::work(size - removed) > allowance.0 {
        return Err(Unsolved::TooLarge);
    }
    let mut places = vec![size; size];
    for (place, &state) in order.iter().enumerate() {
        places[state] = place;
    }
    for (state, place) in places.iter_mut().enumerate() {
        if *place == size {
            *place = order.len();
            order.push(state);
        }
    }

    let mut row = Row {
        weights: vec![Scaled::ZERO; size],
        waiting: BinaryHeap::new(),
        kept: Vec::new(),
        first_kept: 0,
    };
    // Each state's moves once earlier states are gone, and the ratios of its moves into those.
    let (mut leaving, mut entering) = (Vec::<Entries>::new(), Vec::<Entries>::new());
    let mut exits = Vec::<Scaled>::new();
    for (from, &state) in order.iter().enumerate() {
        checkpoint()?;
        row.first_kept = from.min(removed);
        moves(state).for_each(|(to, weight)| row.add(places[to], weight));
        let mut ratios = Vec::new();
        while let Some(Reverse(gone)) = row.waiting.pop() {
            let ratio = row.take(gone) / exits[gone];
            for &(to, weight) in &leaving[gone] {
                if to != from {
                    row.add(to, ratio * weight);
                }
            }
            ratios.push((gone, ratio));
        }
        let kept = std::mem::take(&mut row.kept);
        leaving.push(kept.iter().map(|&to| (to, row.take(to))).collect());
        exits.push(leaving[from].iter().map(|&(_, weight)| weight).sum());
        ratios.shrink_to_fit();
        entering.push(ratios);
    }

    leaving.drain(..removed);
    let core_moves =
        |from: usize| (leaving[from].iter()).map(|&(to, weight)| (to - removed, weight));
    let mut masses = vec![Scaled::ZERO; removed];
    masses.extend(dense::masses(leaving.len(), core_moves, allowance)?);
    for (from, ratios) in entering.iter().enumerate().rev() {
        for &(gone, ratio) in ratios {
            masses[gone] = masses[gone] + masses[from] * ratio;
        }
    }
    Ok(places.into_iter().map(|place| masses[place]).collect())
}

/// One state's moves, while those into removed states are sent on.
struct Row {
    weights: Vec<Scaled>,
    /// The places with a weight: those before `first_kept`, and the others.
    waiting: BinaryHeap<Reverse<usize>>,
    kept: Vec<usize>,
    first_kept: usize,
}

impl Row {
    #[inline]
    fn add(&mut self, to: usize, weight: Scaled) {
        if self.weights[to] == Scaled::ZERO {
            match to < self.first_kept {
                true => self.waiting.push(Reverse(to)),
                false => self.kept.push(to),
            }
        }
        self.weights[to] = self.weights[to] + weight;
    }

    fn take(&mut self, to: usize) -> Scaled {
        std::mem::replace(&mut self.weights[to], Scaled::ZERO)
    }
}
