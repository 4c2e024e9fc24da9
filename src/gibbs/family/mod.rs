//! Families of conditional laws, each coupled across the one parameter that varies.
//!
//! To add your own, implement [`Coupler`](crate::coupler::Coupler).

mod gamma;
mod slice_gamma;
mod truncated_exponential;

pub use gamma::{Exponential, Gamma, GammaNoise};
pub use slice_gamma::{SliceGamma, SliceGammaNoise};
pub use truncated_exponential::{ExponentialSlice, FoldedExponential, TruncatedExponential};
