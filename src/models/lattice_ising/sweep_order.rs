//! The order of a sweep, as updates of whole words, and the sweep itself.

use std::collections::HashMap;

use pulp::{Simd, WithSimd};

use super::layout::{Layout, Sites, WORDS};
use super::thresholds::{ByCount, Thresholds, select};
use crate::lanes::{Streams, dispatch_short, each, upto};
use crate::{Fault, Seed, cancel};

/// A sweep looks for a cancellation after this many updates.
const BETWEEN_CHECKPOINTS: usize = 1 << 12;

pub(super) struct SweepOrder {
    phases: Vec<Phase>,
    /// One for each pattern of degrees that an update has, of which there are a few thousand at most.
    thresholds: Vec<Thresholds>,
}

/// Sites of one colour, no two of which are neighbours. Directions are left, right, up and down.
struct Phase {
    updates: Vec<Update>,
    /// How many bits away the next cell in each direction is.
    near: [isize; 4],
    /// The same for a neighbour across the lattice's edge.
    wrapped: [isize; 4],
}

#[derive(Default)]
struct Update {
    /// The first of its words.
    word: usize,
    sites: Sites,
    thresholds: usize,
    /// The sites whose neighbour in each direction lies across the edge.
    wraps: [Sites; 4],
    is_wrapped: [bool; 4],
}

impl SweepOrder {
    /// `wraps` tells whether each row closes into a ring, and whether each column does.
    pub(super) fn new(layout: Layout, wraps: [bool; 2], interaction: f64, field: f64) -> Self {
        let (mut thresholds, mut known) = (Vec::new(), HashMap::new());
        let mut phases = Vec::new();
        for (colour, on_seam) in [(0, false), (1, false), (0, true), (1, true)] {
            let mut phase = Phase::new(layout, colour);
            let has_seam = (0..2).any(|axis| wraps[axis] && sides(layout)[axis] % 2 == 1);
            if on_seam && !has_seam {
                break;
            }
            let cells = layout.cell(0, 0) + colour..layout.cell(layout.rows, 0);
            for first_cell in cells.step_by(128 * WORDS) {
                let (mut update, by_degree) = Update::new(layout, wraps, first_cell, on_seam);
                if update.sites != [0; WORDS] {
                    update.thresholds = *known.entry(by_degree).or_insert_with(|| {
                        thresholds.push(Thresholds::new(by_degree, interaction, field));
                        thresholds.len() - 1
                    });
                    phase.updates.push(update);
                }
            }
            phases.push(phase);
        }
        Self { phases, thresholds }
    }

    /// Each word that an update sets sites in, and those sites.
    pub(super) fn words(&self) -> impl Iterator<Item = (usize, u64)> {
        let updates = self.phases.iter().flat_map(|phase| &phase.updates);
        let words = updates.flat_map(|update| (update.word..).zip(update.sites));
        words.filter(|&(_, sites)| sites != 0)
    }

    /// Sweeps one path, or a lower and an upper bound, which `cross_over` swaps at every update.
    pub(super) fn sweep<const PATHS: usize>(
        &self,
        paths: [&mut [u64]; PATHS],
        cross_over: bool,
        seed: &Seed,
    ) -> Result<(), Fault> {
        dispatch_short(Sweep {
            order: self,
            paths,
            cross_over,
            seed,
        })
    }
}

/// One sweep, compiled for each set of vector instructions.
struct Sweep<'a, const PATHS: usize> {
    order: &'a SweepOrder,
    paths: [&'a mut [u64]; PATHS],
    cross_over: bool,
    seed: &'a Seed,
}

impl<const PATHS: usize> WithSimd for Sweep<'_, PATHS> {
    type Output = Result<(), Fault>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self {
            order,
            mut paths,
            cross_over,
            seed,
        } = self;
        let mut rng = Streams::branches(seed);
        for phase in &order.phases {
            for (index, update) in phase.updates.iter().enumerate() {
                if (index + 1).is_multiple_of(BETWEEN_CHECKPOINTS) {
                    cancel::checkpoint()?;
                }
                let up = order.thresholds[update.thresholds].decide(simd, update.sites, &mut rng);
                let mut new = [[0; WORDS]; PATHS];
                for path in upto(PATHS) {
                    new[path] = select(&up, phase.neighbours(update, paths[path]));
                }
                for (path, words) in paths.iter_mut().enumerate() {
                    let new = &new[if cross_over { PATHS - 1 - path } else { path }];
                    let words = &mut words[update.word..][..WORDS].as_chunks_mut::<WORDS>().0[0];
                    *words = each(|i| words[i] & !update.sites[i] | new[i]);
                }
            }
        }
        Ok(())
    }
}

impl Phase {
    fn new(layout: Layout, colour: usize) -> Self {
        // A colour's bits are evenly spaced, so any cell of it gives the distances for all.
        let from = 2 * layout.rows * layout.stride() + colour;
        let bits_to = |cells: isize| {
            layout.bit(from.wrapping_add_signed(cells)) as isize - layout.bit(from) as isize
        };
        let stride = layout.stride() as isize;
        let (width, height) = (
            layout.columns as isize - 1,
            (layout.rows as isize - 1) * stride,
        );
        Self {
            updates: Vec::new(),
            near: [-1, 1, -stride, stride].map(bits_to),
            wrapped: [width, -width, height, -height].map(bits_to),
        }
    }

    #[inline(always)]
    fn neighbours(&self, update: &Update, words: &[u64]) -> [Sites; 4] {
        let mut neighbours = [[0; WORDS]; 4];
        for (direction, spins) in neighbours.iter_mut().enumerate() {
            // Past an edge this reads padding, which is 0.
            *spins = read(words, update.word, self.near[direction]);
            if update.is_wrapped[direction] {
                let across = read(words, update.word, self.wrapped[direction]);
                *spins = each(|i| spins[i] | across[i] & update.wraps[direction][i]);
            }
        }
        neighbours
    }
}

/// The bits that start this `distance` after the first of a word.
#[inline(always)]
fn read(words: &[u64], word: usize, distance: isize) -> Sites {
    let words = &words[word.wrapping_add_signed(distance >> 6)..][..=WORDS];
    let (low, high): (Sites, Sites) = (each(|i| words[i]), each(|i| words[i + 1] << 1));
    each(|i| low[i] >> (distance & 63) | high[i] << (!distance & 63))
}

impl Update {
    /// The update of the words that start at `first_cell`, and its sites by their degree.
    ///
    /// A ring of odd length joins two sites of one colour. The last of them is `on_seam`, and waits
    /// for a later phase. Where two seams cross they cancel, since the neighbours there are on one.
    fn new(layout: Layout, wraps: [bool; 2], first_cell: usize, on_seam: bool) -> (Self, ByCount) {
        let (mut update, mut by_degree) = (Self::default(), ByCount::default());
        update.word = layout.bit(first_cell) / 64;
        let sides = sides(layout);
        for lane in 0..64 * WORDS {
            let Some((row, column)) = layout.place(first_cell + 2 * lane) else {
                continue;
            };
            let at_edge = [
                column == 0,
                column + 1 == sides[0],
                row == 0,
                row + 1 == sides[1],
            ];
            let seam = |axis: usize| wraps[axis] && sides[axis] % 2 == 1 && at_edge[2 * axis + 1];
            if (seam(0) != seam(1)) != on_seam {
                continue;
            }
            let (mut degree, word, bit) = (4, lane / 64, 1 << (lane % 64));
            for direction in (0..4).filter(|&direction| at_edge[direction]) {
                if wraps[direction / 2] {
                    update.wraps[direction][word] |= bit;
                    update.is_wrapped[direction] = true;
                } else {
                    degree -= 1;
                }
            }
            update.sites[word] |= bit;
            by_degree[degree][word] |= bit;
        }
        (update, by_degree)
    }
}

/// The length of a row, and of a column.
fn sides(layout: Layout) -> [usize; 2] {
    [layout.columns, layout.rows]
}
