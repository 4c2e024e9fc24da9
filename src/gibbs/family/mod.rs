//! Families of conditional laws, each coupled across the one parameter that varies.
//!
//! To add your own, implement [`Coupler`](crate::coupler::Coupler). Where several parameters vary,
//! use a [`Conditional`](super::Conditional).

mod binomial;
mod gamma;
mod normal;
mod poisson;
mod shrinkage_gamma;
mod truncated_exponential;
mod truncated_normal;

pub use binomial::{Bernoulli, Binomial};
pub use gamma::{Exponential, Gamma, GammaNoise};
pub use normal::Normal;
pub use poisson::Poisson;
pub use shrinkage_gamma::{ShrinkageGamma, ShrinkageGammaNoise};
pub use truncated_exponential::{ExponentialSliceNoise, FoldedExponential, TruncatedExponential};
pub use truncated_normal::{TruncatedNormal, TruncatedNormalNoise};
