//! The state of a lattice: one bit a spin.

use std::fmt;

use super::layout::Layout;
use crate::{Error, Ordered, error};

/// A draw of [`LatticeIsing`](super::LatticeIsing): spins ±1, numbered row by row from 0 and held
/// in one bit each.
///
/// ```
/// use perfectsim::{Sampler, models::LatticeIsing};
///
/// let model = LatticeIsing::new(2, 3, 0.3, 0.0)?;
/// let mut spins = Sampler::new(&model, 1).draw(0)?;
/// let magnetisation: f64 = spins.iter().sum();
/// spins.set(4, -1.0)?;
/// assert_eq!(spins.get(4), Some(-1.0));
/// assert_eq!(spins.to_vec()[4], -1.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Spins {
    pub(super) layout: Layout,
    /// A bit is set for a spin that is up, and never for padding.
    pub(super) words: Vec<u64>,
}

impl Spins {
    pub(super) fn all_down(layout: Layout) -> Self {
        let words = vec![0; 2 * layout.words_per_colour()];
        Self { layout, words }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.layout.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.layout.columns
    }

    /// One spin, or `None` past the last site.
    pub fn get(&self, site: usize) -> Option<f64> {
        self.bit_of(site).map(|bit| self.at_bit(bit))
    }

    /// Sets one spin to −1 or 1.
    pub fn set(&mut self, site: usize, spin: f64) -> Result<(), Error> {
        error::require(spin.abs() == 1.0, "spin", spin, "it must be -1 or 1")?;
        let Some(bit) = self.bit_of(site) else {
            let cause = format!("the sites are 0 to {}", self.layout.sites() - 1);
            return Err(Error::parameter("site", site, cause));
        };
        let word = &mut self.words[bit / 64];
        *word = *word & !(1 << (bit % 64)) | u64::from(spin > 0.0) << (bit % 64);
        Ok(())
    }

    /// The spins, row by row.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = f64> {
        (0..self.rows()).flat_map(|row| self.row(row))
    }

    /// The spins, row by row, as [`Ising`](crate::models::Ising) gives them.
    pub fn to_vec(&self) -> Vec<f64> {
        let mut spins = Vec::new();
        self.append_to(&mut spins);
        spins
    }

    pub(crate) fn append_to(&self, values: &mut Vec<f64>) {
        const PAIRS: [[f64; 2]; 4] = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
        let (layout, before) = (self.layout, values.len());
        let bits_from = |cell: usize| {
            let (word, shift) = (layout.bit(cell) / 64, layout.bit(cell) % 64);
            self.words[word] >> shift | self.words[word + 1] << 1 << (63 - shift)
        };
        values.resize(before + layout.sites(), 0.0);
        for (row, values) in values[before..].chunks_mut(layout.columns).enumerate() {
            // The two colours alternate, so a word of each holds 128 sites.
            for (cell, part) in (layout.cell(row, 0)..)
                .step_by(128)
                .zip(values.chunks_mut(128))
            {
                let (mut first, mut second) = (bits_from(cell), bits_from(cell + 1));
                let (pairs, last) = part.as_chunks_mut();
                for pair in pairs {
                    *pair = PAIRS[(first & 1 | (second & 1) << 1) as usize];
                    (first, second) = (first >> 1, second >> 1);
                }
                last.fill(PAIRS[first as usize & 1][0]);
            }
        }
    }

    #[inline]
    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = f64> {
        let (layout, first) = (self.layout, self.layout.cell(row, 0));
        (first..first + layout.columns).map(move |cell| self.at_bit(layout.bit(cell)))
    }

    fn bit_of(&self, site: usize) -> Option<usize> {
        let (row, column) = (site / self.columns(), site % self.columns());
        (row < self.rows()).then(|| self.layout.bit(self.layout.cell(row, column)))
    }

    #[inline]
    fn at_bit(&self, bit: usize) -> f64 {
        [-1.0, 1.0][(self.words[bit / 64] >> (bit % 64) & 1) as usize]
    }
}

impl Ordered for Spins {
    #[inline]
    fn precedes(&self, other: &Self) -> bool {
        let pairs = self.words.iter().zip(&other.words);
        self.layout == other.layout && pairs.fold(0, |above, (a, b)| above | a & !b) == 0
    }

    fn dimension(&self) -> usize {
        self.layout.sites()
    }

    fn first_disorder(&self, other: &Self) -> Option<usize> {
        if self.layout != other.layout {
            return Some(0);
        }
        self.iter().zip(other.iter()).position(|(a, b)| a > b)
    }

    fn push_gaps(&self, upper: &Self, gaps: &mut Vec<f64>) {
        gaps.extend(self.iter().zip(upper.iter()).map(|(low, high)| high - low));
    }
}

impl fmt::Debug for Spins {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = |spin| if spin > 0.0 { '+' } else { '-' };
        let rows = (0..self.rows()).map(|row| self.row(row).map(sign).collect::<String>());
        formatter.debug_list().entries(rows).finish()
    }
}
