//! Perfect slice samplers: exact draws from a bounded density that is known up to a constant.
//!
//! A step draws a level under the density at the current point, and then a point of the slice where
//! the density reaches that level. Densities, bounds and levels are all natural logarithms.
//!
//! | the density | describe it with | sample it with |
//! |---|---|---|
//! | monotone or unimodal on an interval | [`Unimodal`] | [`MultiscaleSlice`] or [`WSequence`] |
//! | any shape or dimension, under a known bound | [`Bounded`], or your own [`Target`] | [`WSequence`] |
//!
//! For a density typed as a formula, see [`Density`](crate::models::Density). In one dimension a
//! rejection method is usually faster than any of these.

mod multiscale;
mod target;
mod unimodal;
mod w_sequence;

pub use multiscale::{MultiscaleSlice, MultiscaleSliceNoise};
pub use target::{Bounded, Target};
pub use unimodal::Unimodal;
pub use w_sequence::{Heights, WSequence};

use crate::{Bounds, Error, error};

/// Passes an interval whose length is positive and finite.
fn finite_support(support: Bounds<f64>) -> Result<(), Error> {
    let ends = [support.lower, support.upper];
    error::require(
        support.width().is_finite(),
        "support",
        ends,
        "its ends and its length must be finite",
    )?;
    ordered_support(support)
}

/// Passes an interval whose length is positive.
pub(crate) fn ordered_support(support: Bounds<f64>) -> Result<(), Error> {
    error::require(
        support.lower < support.upper,
        "support",
        [support.lower, support.upper],
        "its lower end must be below its upper end",
    )?;
    Ok(())
}
