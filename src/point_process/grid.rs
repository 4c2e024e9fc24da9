//! The cell grid that finds a point's neighbours.
//!
//! Cells are at least twice the range across, and a point is listed in the four that its disc can
//! touch. A search then walks one list. The dead stay listed until the step ends.

use super::lifetime::Fate;
use super::{Point, Window};

/// The end of a list.
const NONE: u32 = u32::MAX;

/// The shape of a grid, with a rim of cells around the window.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cells {
    per_length: f64,
    columns: usize,
    rows: usize,
    /// About what share of the window's points one list holds.
    pub(super) share_listed: f64,
}

impl Cells {
    /// Cells for about `mean` points, of which there are at most a few for each point.
    pub(super) fn new(window: &Window, range: f64, mean: f64) -> Self {
        let (width, height) = (window.width(), window.height());
        // The margin is far above the rounding in a cell's coordinates.
        let side = (2.000_001 * range)
            .max((window.area() / (2.0 * mean + 1.0)).sqrt())
            .max(width.max(height) / (2.0 * mean + 1.0));
        let per_length = 1.0 / side;
        Self {
            per_length,
            columns: (width * per_length) as usize + 3,
            rows: (height * per_length) as usize + 3,
            share_listed: (2.0 * side / width).min(1.0) * (2.0 * side / height).min(1.0),
        }
    }

    #[inline]
    fn column_and_row(&self, (x, y): Point, shift: f64) -> (usize, usize) {
        let index = |length: f64| (length * self.per_length + shift) as u32 as usize;
        (index(x), index(y))
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub(super) offset: Point,
    pub(super) fate: Fate,
    pub(super) certain: bool,
    /// The next entry in each of its four cells, which differ in the parity of column and row.
    next: [u32; 4],
}

pub(super) struct Grid {
    cells: Cells,
    heads: Vec<u32>,
    /// In order of insertion.
    pub(super) entries: Vec<Entry>,
}

impl Grid {
    pub(super) fn new(cells: Cells, capacity: usize) -> Self {
        Self {
            cells,
            heads: vec![NONE; cells.columns * cells.rows],
            entries: Vec::with_capacity(capacity),
        }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, offset: Point, fate: Fate, certain: bool) {
        let (column, row) = self.cells.column_and_row(offset, 0.5);
        let index = self.entries.len() as u32;
        let even_and_odd = |first: usize| [(first + 1) & !1, first | 1];
        let columns = even_and_odd(column);
        let rows = even_and_odd(row).map(|row| row * self.cells.columns);
        let mut link = |cell: usize| std::mem::replace(&mut self.heads[cell], index);
        let next = [
            link(rows[0] + columns[0]),
            link(rows[0] + columns[1]),
            link(rows[1] + columns[0]),
            link(rows[1] + columns[1]),
        ];
        self.entries.push(Entry {
            offset,
            fate,
            certain,
            next,
        });
    }

    /// Every entry within range of `offset` and some beyond, the newest first, each with its
    /// squared distance.
    #[inline(always)]
    pub(super) fn around(&self, offset: Point) -> impl Iterator<Item = (&Entry, f64)> {
        let (column, row) = self.cells.column_and_row(offset, 1.0);
        let parity = (column & 1) + 2 * (row & 1);
        let mut index = self.heads[row * self.cells.columns + column];
        std::iter::from_fn(move || {
            let entry = self.entries.get(index as usize)?;
            index = entry.next[parity];
            let (dx, dy) = (entry.offset.0 - offset.0, entry.offset.1 - offset.1);
            Some((entry, dx * dx + dy * dy))
        })
    }
}
