//! Minimax tilting (Botev 2017): rejection sampling of a normal vector on a box.
//!
//! The vector is drawn one coordinate at a time, in the order that [`ordering`] picks. In units of
//! its conditional standard deviations it is y = z + C·z, for standard normals z and a strictly
//! lower triangular C, which a [`Factor`] holds. `docs/truncated-normal.md` has the proof.

mod estimate;
mod factor;
mod filter;
mod ordering;
mod output;
mod proposal;
mod saddle;
mod triangle;

pub use estimate::LogEstimate;
pub(super) use factor::{Dense, Factor};
pub(super) use filter::{Filter, Observations, diagonal};
pub(super) use ordering::{Cholesky, Coordinate, Order};
pub(super) use output::Output;
pub(super) use proposal::{Tilt, Tilted};
pub(super) use triangle::{LEAST_VARIANCE, Triangle, dot};

use crate::{Error, cancel};

/// Fails once the set-up has been cancelled.
pub(super) fn keep_going() -> Result<(), Error> {
    cancel::checkpoint().map_err(|_| Error::Cancelled { draw: 0 })
}
