//! The neighbour search for small patterns, by sets of points that fit in a few words.
//!
//! The window is cut into columns and, separately, into rows. A step knows all its points in
//! advance, so it can list those left of each column and those below each row. The points in a box
//! are then two differences and an intersection of those sets.

use super::{Point, Window};

/// Past this mean count the sets are too long, and the [grid](super::grid) is quicker.
const MOST_POINTS: f64 = 250.0;
const MOST_BANDS: f64 = 128.0;
/// The most points that a box may hold on average, where the bands are too wide for the range.
const MOST_IN_BOX: f64 = 6.0;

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
    fn first_sets(&self, (x, y): Point) -> [usize; 2] {
        // From 2²⁸ on a float has 24 bits of fraction. Dropping them is quicker than a cast.
        let band = |length: f64| {
            ((length * self.per_length + f64::from(1 << 28)).to_bits() >> 24) as u16 as usize
        };
        [band(x), self.sets[0] + band(y)]
    }
}

/// A step's points, by their numbers, and which of them can be found so far.
pub(super) struct BandSets {
    bands: Bands,
    words: usize,
    /// For each column and then each row, the points in it or before it.
    before: Vec<u64>,
    present: Vec<u64>,
}

impl BandSets {
    /// `offsets` are those of the `count` points, each with its number.
    pub(super) fn new(
        bands: Bands,
        count: usize,
        offsets: impl Iterator<Item = (usize, Point)>,
    ) -> Self {
        let words = count / 64 + 1;
        let mut before = vec![0; words * (bands.sets[0] + bands.sets[1])];
        offsets.for_each(|(number, offset)| {
            for first in bands.first_sets(offset) {
                before[(first + bands.span / 2 + 1) * words + number / 64] |= 1 << (number % 64);
            }
        });
        // Only differences are read, so the rows' sets may carry on from the columns'.
        for word in 0..words {
            let mut so_far = 0;
            for set in before[word..].iter_mut().step_by(words) {
                so_far ^= *set;
                *set = so_far;
            }
        }
        Self {
            bands,
            words,
            before,
            present: vec![0; words],
        }
    }

    #[inline(always)]
    pub(super) fn add_if(&mut self, is_taken: bool, number: usize) {
        self.present[number / 64] |= u64::from(is_taken) << (number % 64);
    }

    /// Visits every added point within range of `offset` and some beyond, in order of number.
    #[inline(always)]
    pub(super) fn visit(&self, offset: Point, mut visit: impl FnMut(usize)) {
        let words = self.words;
        let set = |place: usize| &self.before[place * words..][..words];
        let [column, row] = self.bands.first_sets(offset);
        let (left, right) = (set(column), set(column + self.bands.span));
        let (below, above) = (set(row), set(row + self.bands.span));
        for (word, present) in self.present[..words].iter().enumerate() {
            let mut found = (left[word] ^ right[word]) & (below[word] ^ above[word]) & present;
            while found != 0 {
                visit(64 * word + found.trailing_zeros() as usize);
                found &= found - 1;
            }
        }
    }
}
