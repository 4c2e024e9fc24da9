//! The Ising model on a rectangular lattice, with 256 spins updated at once.

mod layout;
mod spins;
mod sweep_order;
mod thresholds;
mod vectors;

use std::fmt;

pub use spins::Spins;

use super::discrete::summable;
use crate::{BoundingChain, Bounds, Error, Fault, Independent, Seed, Stream, error};
use layout::Layout;
use sweep_order::SweepOrder;

const MAX_SITES: usize = 100_000_000;

/// The [`Ising`](super::Ising) model on a rectangular lattice, with one interaction and one field.
///
/// The law is that of `Ising` on [`Graph::lattice`](crate::gibbs::Graph::lattice) or
/// [`Graph::periodic_lattice`](crate::gibbs::Graph::periodic_lattice). The draws differ, are
/// bit-packed [`Spins`], and come much faster. A step is one sweep of a checkerboard.
///
/// ```
/// use perfectsim::{Sampler, models::LatticeIsing};
///
/// let model = LatticeIsing::new(32, 32, 0.3, 0.0)?;
/// let spins: Vec<f64> = Sampler::new(&model, 1).draw(0)?.to_vec();
/// assert_eq!(spins.len(), 1024);
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub struct LatticeIsing {
    layout: Layout,
    /// Whether each row closes into a ring, and whether each column does.
    wraps: [bool; 2],
    interaction: f64,
    field: f64,
    order: SweepOrder,
}

impl LatticeIsing {
    /// The lattice with a free boundary, of 1 to 100 million sites.
    ///
    /// The interaction and the field lie between ±10¹⁰⁰.
    pub fn new(rows: usize, columns: usize, interaction: f64, field: f64) -> Result<Self, Error> {
        Self::assemble(Layout { rows, columns }, [false; 2], interaction, field)
    }

    /// As [`new`](Self::new), on a torus. Sides may be odd, and a side of 1 or 2 does not wrap.
    pub fn periodic(
        rows: usize,
        columns: usize,
        interaction: f64,
        field: f64,
    ) -> Result<Self, Error> {
        let wraps = [columns > 2, rows > 2];
        Self::assemble(Layout { rows, columns }, wraps, interaction, field)
    }

    /// The log probability, up to a constant.
    pub fn log_density(&self, spins: &Spins) -> f64 {
        if spins.layout != self.layout {
            return f64::NEG_INFINITY;
        }
        let (x, columns) = (spins.to_vec(), self.layout.columns);
        let mut pairs = 0.0;
        for (site, spin) in x.iter().enumerate() {
            let (first_of_row, next) = (site - site % columns, site + 1);
            if next % columns > 0 || self.wraps[0] {
                pairs += spin * x[first_of_row + next % columns];
            }
            if site + columns < x.len() || self.wraps[1] {
                pairs += spin * x[(site + columns) % x.len()];
            }
        }
        self.field * x.iter().sum::<f64>() + self.interaction * pairs
    }

    fn assemble(
        layout: Layout,
        wraps: [bool; 2],
        interaction: f64,
        field: f64,
    ) -> Result<Self, Error> {
        let shape = (layout.rows, layout.columns);
        let in_range = (1..=MAX_SITES).contains(&shape.0.saturating_mul(shape.1));
        let cause = "a lattice has from 1 to 100 million sites";
        error::require(in_range, "lattice shape", shape, cause)?;
        summable("interaction", interaction)?;
        summable("field", field)?;
        Ok(Self {
            layout,
            wraps,
            interaction,
            field,
            order: SweepOrder::new(layout, wraps, interaction, field),
        })
    }

    #[inline]
    fn sweep<const PATHS: usize>(
        &self,
        paths: [&mut Spins; PATHS],
        seed: &Seed,
    ) -> Result<(), Fault> {
        if paths.iter().any(|spins| spins.layout != self.layout) {
            let Layout { rows, columns } = self.layout;
            let cause = format!("a state of this model has {rows} rows and {columns} columns");
            return Err(Fault::Other(cause));
        }
        let words = paths.map(|spins| &mut spins.words[..]);
        self.order.sweep(words, self.interaction < 0.0, seed)
    }
}

impl BoundingChain for LatticeIsing {
    type State = Spins;
    type Noise = Seed;
    type Bounds = Bounds<Spins>;

    fn step(&self, spins: &mut Spins, seed: &Seed) -> Result<(), Fault> {
        self.sweep([spins], seed)
    }

    fn step_bounds(&self, bounds: &mut Bounds<Spins>, seed: &Seed) -> Result<(), Fault> {
        self.sweep([&mut bounds.lower, &mut bounds.upper], seed)
    }

    fn step_cost(&self) -> Option<u64> {
        Some(4 * self.order.words().count() as u64)
    }
}

impl Independent for LatticeIsing {
    fn start(&self) -> Bounds<Spins> {
        let mut bounds = Bounds::point(Spins::all_down(self.layout));
        for (word, sites) in self.order.words() {
            bounds.upper.words[word] |= sites;
        }
        bounds
    }

    #[inline]
    fn noise(&self, rng: &mut Stream) -> Seed {
        Seed::new(rng)
    }
}

impl fmt::Debug for LatticeIsing {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("LatticeIsing")
            .field("layout", &self.layout)
            .field("wraps", &self.wraps)
            .field("interaction", &self.interaction)
            .field("field", &self.field)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::LatticeIsing;
    use crate::Sampler;
    use crate::lanes::tests::assert_portable;

    #[test]
    fn vector_instructions_give_the_same_draws_as_the_portable_code() {
        let lattices = [
            LatticeIsing::new(32, 32, 0.3, 0.0),
            LatticeIsing::periodic(5, 131, -0.25, 0.1),
        ];
        for lattice in lattices.map(Result::unwrap) {
            assert_portable(|| Vec::from_iter(Sampler::new(&lattice, 1).draws(0..30).timed()));
        }
    }
}
