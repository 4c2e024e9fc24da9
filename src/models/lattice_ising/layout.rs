//! Where each site of a lattice lies in a string of bits.
//!
//! Rows are padded to an odd length, with at least one cell that stays 0. A cell's colour on the
//! checkerboard is then the parity of its number, each colour has a run of bits to itself, and the
//! neighbours of 64 sites in any one direction are 64 consecutive bits.

/// How many consecutive words are updated at once.
pub(super) const WORDS: usize = 4;

/// A bit for each site of an update.
pub(super) type Sites = [u64; WORDS];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Layout {
    pub(super) rows: usize,
    pub(super) columns: usize,
}

impl Layout {
    #[inline]
    pub(super) fn sites(self) -> usize {
        self.rows * self.columns
    }

    /// The cells in a padded row.
    #[inline]
    pub(super) fn stride(self) -> usize {
        (self.columns + 1) | 1
    }

    /// The number of a site's cell. Enough cells come before and after the lattice that a read of
    /// a word's neighbours stays inside the run of their colour.
    #[inline]
    pub(super) fn cell(self, row: usize, column: usize) -> usize {
        self.margin() + row * self.stride() + column
    }

    /// The row and column of a cell, unless it is padding.
    pub(super) fn place(self, cell: usize) -> Option<(usize, usize)> {
        let inside = cell.checked_sub(self.margin())?;
        let (row, column) = (inside / self.stride(), inside % self.stride());
        (row < self.rows && column < self.columns).then_some((row, column))
    }

    #[inline]
    pub(super) fn words_per_colour(self) -> usize {
        (2 * self.margin() + self.rows * self.stride()).div_ceil(128)
    }

    /// A cell's place in the string of bits.
    #[inline]
    pub(super) fn bit(self, cell: usize) -> usize {
        cell % 2 * 64 * self.words_per_colour() + cell / 2
    }

    /// A multiple of 128, so that the first site of each colour starts a word. It has room for a
    /// row, and for the words of an update that overhangs the lattice.
    #[inline]
    fn margin(self) -> usize {
        (self.stride() + 128 * (WORDS + 1)).next_multiple_of(128)
    }
}
