//! The order of a sweep, as updates of whole words, and the sweep itself.

use std::collections::HashMap;

use pulp::{Arch, Simd, WithSimd};

use super::layout::Layout;
use super::thresholds::{COUNTS, Thresholds, select};
use crate::Stream;

pub(super) struct SweepOrder {
    phases: Vec<Phase>,
    /// One for each pattern of degrees that a word has, of which there are a few hundred at most.
    thresholds: Vec<Thresholds>,
    /// The best vector instructions that this processor has. All give the same bits.
    pub(super) instructions: Arch,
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
    word: usize,
    sites: u64,
    thresholds: usize,
    /// The sites whose neighbour in each direction lies across the edge.
    wraps: [u64; 4],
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
            for first_cell in (0..layout.words_per_colour()).map(|word| 128 * word + colour) {
                let (mut update, by_degree) = Update::new(layout, wraps, first_cell, on_seam);
                if update.sites != 0 {
                    update.thresholds = *known.entry(by_degree).or_insert_with(|| {
                        thresholds.push(Thresholds::new(by_degree, interaction, field));
                        thresholds.len() - 1
                    });
                    phase.updates.push(update);
                }
            }
            phases.push(phase);
        }
        Self {
            phases,
            thresholds,
            instructions: Arch::new(),
        }
    }

    /// Each update's word, and the sites in it that it sets.
    pub(super) fn words(&self) -> impl Iterator<Item = (usize, u64)> {
        let updates = self.phases.iter().flat_map(|phase| &phase.updates);
        updates.map(|update| (update.word, update.sites))
    }

    /// Sweeps one path, or a lower and an upper bound, which `cross_over` swaps at every update.
    #[inline]
    pub(super) fn sweep<const PATHS: usize>(
        &self,
        paths: [&mut [u64]; PATHS],
        cross_over: bool,
        rng: Stream,
    ) {
        self.instructions.dispatch(Sweep {
            order: self,
            paths,
            cross_over,
            rng,
        });
    }
}

/// One sweep, compiled for each set of vector instructions.
struct Sweep<'a, const PATHS: usize> {
    order: &'a SweepOrder,
    paths: [&'a mut [u64]; PATHS],
    cross_over: bool,
    rng: Stream,
}

impl<const PATHS: usize> WithSimd for Sweep<'_, PATHS> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self {
            order,
            mut paths,
            cross_over,
            mut rng,
        } = self;
        for phase in &order.phases {
            for update in &phase.updates {
                let up = order.thresholds[update.thresholds].decide(simd, update.sites, &mut rng);
                let mut new = [0; PATHS];
                for (new, words) in new.iter_mut().zip(&paths) {
                    *new = select(&up, phase.neighbours(update, words));
                }
                if cross_over {
                    new.reverse();
                }
                for (words, new) in paths.iter_mut().zip(new) {
                    words[update.word] = words[update.word] & !update.sites | new;
                }
            }
        }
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
    fn neighbours(&self, update: &Update, words: &[u64]) -> [u64; 4] {
        let read = |distance: isize| {
            let word = update.word.wrapping_add_signed(distance >> 6);
            ((u128::from(words[word + 1]) << 64 | u128::from(words[word])) >> (distance & 63))
                as u64
        };
        let mut neighbours = [0; 4];
        for (direction, spins) in neighbours.iter_mut().enumerate() {
            // Past an edge this reads padding, which is 0.
            *spins = read(self.near[direction]);
            if update.wraps[direction] != 0 {
                *spins |= read(self.wrapped[direction]) & update.wraps[direction];
            }
        }
        neighbours
    }
}

impl Update {
    /// The update of the word that starts at `first_cell`, and its sites by their degree.
    ///
    /// A ring of odd length joins two sites of one colour. The last of them is `on_seam`, and waits
    /// for a later phase. Where two seams cross they cancel, since the neighbours there are on one.
    fn new(
        layout: Layout,
        wraps: [bool; 2],
        first_cell: usize,
        on_seam: bool,
    ) -> (Self, [u64; COUNTS]) {
        let (mut update, mut by_degree) = (Self::default(), [0; COUNTS]);
        update.word = layout.bit(first_cell) / 64;
        let sides = sides(layout);
        for lane in 0..64 {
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
            let mut degree = 4;
            for direction in (0..4).filter(|&direction| at_edge[direction]) {
                if wraps[direction / 2] {
                    update.wraps[direction] |= 1 << lane;
                } else {
                    degree -= 1;
                }
            }
            update.sites |= 1 << lane;
            by_degree[degree] |= 1 << lane;
        }
        (update, by_degree)
    }
}

/// The length of a row, and of a column.
fn sides(layout: Layout) -> [usize; 2] {
    [layout.columns, layout.rows]
}
