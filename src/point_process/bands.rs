//! The neighbour search for small patterns, by sets of points that fit in a few words.
//!
//! The window is cut into columns and, separately, into rows. A step knows all its points in
//! advance, so it can list those left of each column and those below each row. The points in a box
//! are then two differences and an intersection of those sets.

use std::hint::select_unpredictable;

use super::{Point, Window};
use crate::lanes::{each, upto};

/// Past this mean count the sets are too long, and the [grid](super::grid) is quicker.
const MOST_POINTS: f64 = 250.0;
const MOST_BANDS: f64 = 128.0;
/// The most points that a box may hold on average, where the bands are too wide for the range.
const MOST_IN_BOX: f64 = 6.0;
const WORDS: usize = 4;
const BLOCK: usize = 64 * WORDS;

/// The shape of the columns and rows.
#[derive(Debug, Clone, Copy)]
pub(super) struct Bands {
    per_length: f64,
    /// How many bands a box spans. Its centre is in the middle one.
    span: usize,
    /// How many sets each axis has, with room for a box at either end.
    sets: [usize; 2],
}

impl Bands {
    /// Bands for about `mean` points that crowd as they would if spread evenly over `area`.
    pub(super) fn new(window: &Window, range: f64, mean: f64, area: f64) -> Option<Self> {
        let sides = [window.width(), window.height()];
        // The margin is far above the rounding in a band's number.
        let reach = 1.000_01 * range;
        let finest = sides[0].max(sides[1]) / MOST_BANDS.min(mean + 1.0);
        let each_way = (reach / finest).floor().clamp(1.0, 3.0);
        let width = (reach / each_way).max(finest);
        let span = 2 * each_way as usize + 1;
        let is_sharp = finest <= reach || mean * 9.0 * width * width <= MOST_IN_BOX * area;
        (mean <= MOST_POINTS && is_sharp && width.is_normal()).then(|| Self {
            per_length: 1.0 / width,
            span,
            sets: sides.map(|side| (side / width) as usize + span + 2),
        })
    }

    /// The first set of a box around a point, on each axis.
    #[inline(always)]
    fn first_sets(&self, (x, y): Point) -> [u32; 2] {
        // From 2²⁸ on a float has 24 bits of fraction. Dropping them is quicker than a cast.
        let band = |length: f64| {
            ((length * self.per_length + f64::from(1 << 28)).to_bits() >> 24) as u16 as u32
        };
        [band(x), self.sets[0] as u32 + band(y)]
    }
}

/// A set among `BLOCK` consecutive points.
type Set = [u64; WORDS];

/// Those of 64 consecutive points that lie in the box around a later one.
#[derive(Clone, Copy, Default)]
struct Found {
    bits: u64,
    first: u32,
    later: u32,
}

/// The search among a step's points, by their numbers. It keeps its memory from step to step.
#[derive(Default)]
pub(super) struct BandSearch {
    /// The first sets of each point's box.
    boxes: Vec<[u32; 2]>,
    /// For each block, and in it for each column and then each row, the points in or before that.
    before: Vec<Set>,
    found: Vec<Found>,
}

impl BandSearch {
    /// Visits each point from `first_later` on, in order, with every earlier point within range and
    /// some beyond, as (later, earlier).
    ///
    /// How many a point has is a coin toss, so no branch depends on it.
    #[inline(always)]
    pub(super) fn visit(
        &mut self,
        bands: Bands,
        offsets: impl Iterator<Item = Point>,
        first_later: usize,
        mut visit: impl FnMut(usize, usize),
    ) {
        self.boxes.clear();
        (self.boxes).extend(offsets.map(|offset| bands.first_sets(offset)));
        self.fill_sets(bands);
        let count = self.intersect(bands, first_later);
        let found = &self.found[..=count];
        let (mut place, mut bits) = (0, found[0].bits);
        while place < count {
            let Found { first, later, .. } = found[place];
            visit(later as usize, (first + bits.trailing_zeros()) as usize);
            let rest = bits & (bits - 1);
            bits = select_unpredictable(rest == 0, found[place + 1].bits, rest);
            place += usize::from(rest == 0);
        }
    }

    #[inline(never)]
    fn fill_sets(&mut self, bands: Bands) {
        let (length, blocks) = (bands.sets[0] + bands.sets[1], self.boxes.chunks(BLOCK));
        self.before.clear();
        self.before.resize(blocks.len() * length, [0; WORDS]);
        for (boxes, sets) in blocks.zip(self.before.chunks_mut(length)) {
            let own = &mut sets[bands.span / 2 + 1..];
            for (word, boxes) in (0..WORDS).zip(boxes.chunks(64)) {
                let mut bit = 1;
                for &[column, row] in boxes {
                    own[column as usize][word] |= bit;
                    own[row as usize][word] |= bit;
                    bit <<= 1;
                }
            }
            // Only differences are read, so the rows' sets may carry on from the columns'.
            let mut so_far = [0; WORDS];
            for set in sets {
                so_far = each(|word| so_far[word] ^ set[word]);
                *set = so_far;
            }
        }
    }

    /// Lists the words of earlier points in each box, and counts them.
    #[inline(never)]
    fn intersect(&mut self, bands: Bands, first_later: usize) -> usize {
        let (points, length) = (self.boxes.len(), bands.sets[0] + bands.sets[1]);
        let room = (points - first_later) * (points / 64 + 1) + WORDS;
        if self.found.len() < room {
            self.found.resize(room, Found::default());
        }
        let (before, found, mut count) = (&self.before[..], &mut self.found[..], 0);
        for (later, &[column, row]) in self.boxes.iter().enumerate().skip(first_later) {
            for block in upto(later / BLOCK + 1) {
                let between = |first: u32| -> Set {
                    let first = block * length + first as usize;
                    let (near, far) = (&before[first], &before[first + bands.span]);
                    each(|word| near[word] ^ far[word])
                };
                let (columns, rows) = (between(column), between(row));
                let earlier = &FIRST[(later - block * BLOCK).min(BLOCK)];
                let (slots, mut used) = (&mut found[count..count + WORDS], 0);
                for word in upto(WORDS) {
                    let bits = columns[word] & rows[word] & earlier[word];
                    slots[used] = Found {
                        bits,
                        first: (block * BLOCK + 64 * word) as u32,
                        later: later as u32,
                    };
                    used += usize::from(bits != 0);
                }
                count += used;
            }
        }
        count
    }
}

/// The set of the first so many points of a block.
static FIRST: [Set; BLOCK + 1] = {
    let (mut sets, mut count) = ([[0; WORDS]; BLOCK + 1], 0);
    while count < BLOCK {
        sets[count + 1] = sets[count];
        sets[count + 1][count / 64] |= 1 << (count % 64);
        count += 1;
    }
    sets
};
