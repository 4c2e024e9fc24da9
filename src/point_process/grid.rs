//! The cell grid that finds a point's neighbours.
//!
//! Cells are at least twice the range across, and a point is listed in the four that its disc can
//! touch. A search then walks one list. The dead stay listed until the step ends.
//!
//! Where the points fill little of their window, cells share lists by a hash, so that memory and
//! time follow the points. On a torus, a point near an edge is also listed beyond the opposite one.

use std::hint::select_unpredictable;

use super::lifetime::Fate;
use super::{Point, Window, types};

/// The entry that ends every list. It leads to itself, and is never alive.
const END: u32 = 0;
/// A search takes this many entries before it looks for the end, which is hard to predict.
const BLIND: usize = 6;

/// The shape of a grid, with a rim of cells around the window.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cells {
    per_length: f64,
    columns: usize,
    rows: usize,
    /// About what share of the window's points one list holds.
    pub(super) share_listed: f64,
    /// How many bits of a hash choose a block of four lists, or 0 if each cell has its own list.
    hash_bits: u32,
    torus: Option<Torus>,
}

#[derive(Debug, Clone, Copy)]
struct Torus {
    sides: Point,
    range: f64,
    has_types: bool,
}

impl Cells {
    /// Cells for about `mean` points, of which there are at most a few for each point.
    pub(super) fn new(window: &Window, range: f64, mean: f64) -> Self {
        let (width, height) = (window.width(), window.height());
        // The margin is far above the rounding in a cell's coordinates.
        let side = (2.000_01 * range)
            .max((window.area() / (2.0 * mean + 1.0)).sqrt())
            .max(width.max(height) / (2.0 * mean + 1.0));
        let per_length = 1.0 / side;
        Self {
            per_length,
            columns: (width * per_length) as usize + 3,
            rows: (height * per_length) as usize + 3,
            share_listed: (2.0 * side / width).min(1.0) * (2.0 * side / height).min(1.0),
            hash_bits: 0,
            torus: None,
        }
    }

    /// Cells for about `mean` points that crowd as they would if spread evenly over `area`.
    pub(super) fn uneven(window: &Window, range: f64, mean: f64, area: f64) -> Self {
        let (width, height) = (window.width(), window.height());
        let side = (2.000_01 * range)
            .max((area / (2.0 * mean + 1.0)).sqrt())
            .max(width.max(height) * 1e-7);
        let (columns, rows) = ((width / side) as usize + 4, (height / side) as usize + 4);
        let lists = (8.0 * mean) as usize + 64;
        Self {
            per_length: 1.0 / side,
            columns,
            rows,
            share_listed: ((2.0 * side).min(width) * (2.0 * side).min(height) / area).min(1.0),
            hash_bits: if columns.saturating_mul(rows) > lists {
                (lists / 4).ilog2() + 1
            } else {
                0
            },
            torus: None,
        }
    }

    /// Joins the window's opposite edges. The range is at most half of either side.
    pub(super) fn wrapped(self, window: &Window, range: f64, has_types: bool) -> Self {
        let sides = (window.width(), window.height());
        Self {
            torus: Some(Torus {
                sides,
                range,
                has_types,
            }),
            ..self
        }
    }

    fn lists(&self) -> usize {
        match self.hash_bits {
            0 => self.columns * self.rows,
            bits => 4 << bits,
        }
    }

    /// Cells that differ in the parity of their column or row never share a list.
    #[inline(always)]
    fn list(&self, column: usize, row: usize) -> usize {
        if self.hash_bits == 0 {
            return row * self.columns + column;
        }
        let mixed = ((column as u64 >> 1).wrapping_mul(0xc13f_a9a9_02a6_328f))
            .wrapping_add((row as u64 >> 1).wrapping_mul(0x91e1_0da5_c79e_7b1d));
        4 * (mixed >> (64 - self.hash_bits)) as usize + (column & 1) + 2 * (row & 1)
    }

    /// The cell of a point, once it is moved `shift` cells up and to the right.
    #[inline(always)]
    fn column_and_row(&self, (x, y): Point, shift: f64) -> (usize, usize) {
        // From 2²⁸ on a float has 24 bits of fraction. Dropping them is quicker than a cast.
        let floor = |length: f64| {
            let raised = length * self.per_length + (f64::from(1 << 28) + shift);
            (raised.to_bits() >> 24) as usize & ((1 << 28) - 1)
        };
        (floor(x), floor(y))
    }
}

/// How many of some points the lower pattern holds and how many the upper does, as the halves of
/// one word, so that one addition counts both. It serves up to 65,535 points.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Membership(u32);

impl Membership {
    #[inline(always)]
    fn of_one(certain: bool) -> Self {
        Self(u32::from(certain) | 1 << 16)
    }

    #[inline(always)]
    pub(super) fn add_if(&mut self, conditions: [bool; 2], other: Self) {
        let [first, second] = conditions;
        let added = select_unpredictable(first, select_unpredictable(second, other.0, 0), 0);
        self.0 = self.0.wrapping_add(added);
    }

    #[inline(always)]
    pub(super) fn lower(self) -> usize {
        self.0 as u16 as usize
    }

    #[inline(always)]
    pub(super) fn upper(self) -> usize {
        (self.0 >> 16) as usize
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub(super) offset: Point,
    pub(super) fate: Fate,
    pub(super) membership: Membership,
    /// The next entry in each of its four cells, which differ in the parity of column and row.
    next: [u32; 4],
}

pub(super) struct Grid {
    cells: Cells,
    /// The newest entry of each cell.
    heads: Vec<u32>,
    /// In order of insertion.
    pub(super) entries: Vec<Entry>,
}

impl Grid {
    pub(super) fn new(cells: Cells, capacity: usize) -> Self {
        let mut entries = Vec::with_capacity(capacity + 1);
        entries.push(Entry {
            offset: (0.0, 0.0),
            fate: Fate::UNBORN,
            membership: Membership::default(),
            next: [END; 4],
        });
        Self {
            cells,
            heads: vec![END; cells.lists()],
            entries,
        }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, offset: Point, fate: Fate, certain: bool) {
        self.insert_if(true, offset, fate, certain);
    }

    /// An entry that is not taken is stored as dead and in no list, which costs less than a branch.
    #[inline(always)]
    pub(super) fn insert_if(&mut self, is_taken: bool, offset: Point, fate: Fate, certain: bool) {
        self.link(is_taken, offset, fate, certain);
        if let Some(torus) = self.cells.torus
            && is_taken
        {
            self.link_images(torus, offset, fate.of_image(), certain);
        }
    }

    fn link_images(&mut self, torus: Torus, offset: Point, fate: Fate, certain: bool) {
        let image = |along: f64, side: f64| match along {
            _ if along < torus.range => Some(along + side),
            _ => (along > side - torus.range).then_some(along - side),
        };
        let (x, y) = (
            image(offset.0, torus.sides.0),
            image(offset.1, torus.sides.1),
        );
        for image in [x.zip(Some(offset.1)), Some(offset.0).zip(y), x.zip(y)]
            .into_iter()
            .flatten()
        {
            let image = if torus.has_types {
                types::stamped(image, types::of(offset))
            } else {
                image
            };
            self.link(true, image, fate, certain);
        }
    }

    #[inline(always)]
    fn link(&mut self, is_taken: bool, offset: Point, fate: Fate, certain: bool) {
        let (column, row) = self.cells.column_and_row(offset, 0.5);
        let even_and_odd = |first: usize| [(first + 1) & !1, first | 1];
        let (index, heads) = (self.entries.len() as u32, &mut self.heads[..]);
        let (columns, rows, cells) = (even_and_odd(column), even_and_odd(row), &self.cells);
        let mut link = |column, row| {
            let head = &mut heads[cells.list(column, row)];
            std::mem::replace(head, select_unpredictable(is_taken, index, *head))
        };
        let next = [
            link(columns[0], rows[0]),
            link(columns[1], rows[0]),
            link(columns[0], rows[1]),
            link(columns[1], rows[1]),
        ];
        self.entries.push(Entry {
            offset,
            fate: select_unpredictable(is_taken, fate, Fate::UNBORN),
            membership: Membership::of_one(certain),
            next,
        });
    }

    /// A walk over every entry within range of `offset` and some beyond, the newest first.
    #[inline(always)]
    pub(super) fn around(&self, offset: Point) -> Walk<'_> {
        let (column, row) = self.cells.column_and_row(offset, 1.0);
        Walk {
            entries: &self.entries,
            centre: offset,
            parity: (column & 1) + 2 * (row & 1),
            index: self.heads[self.cells.list(column, row)],
        }
    }
}

/// One cell's entries, each with its squared distance from the centre.
pub(super) struct Walk<'a> {
    entries: &'a [Entry],
    centre: Point,
    parity: usize,
    index: u32,
}

impl<'a> Walk<'a> {
    /// A quicker `for_each`, which may also visit an entry that is never alive.
    #[inline(always)]
    pub(super) fn visit(mut self, mut visit: impl FnMut((&'a Entry, f64))) {
        for _ in 0..BLIND {
            visit(self.take_one());
        }
        self.for_each(visit);
    }

    #[inline(always)]
    fn take_one(&mut self) -> (&'a Entry, f64) {
        let entry = &self.entries[self.index as usize];
        self.index = entry.next[self.parity];
        let (dx, dy) = (
            entry.offset.0 - self.centre.0,
            entry.offset.1 - self.centre.1,
        );
        (entry, dx * dx + dy * dy)
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = (&'a Entry, f64);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        (self.index != END).then(|| self.take_one())
    }
}
