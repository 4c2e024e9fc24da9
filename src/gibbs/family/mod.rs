//! Families of conditional laws, each coupled across the one parameter that varies.
//!
//! To add your own, implement [`Coupler`](crate::coupler::Coupler).

mod binomial;
mod gamma;
mod normal;
mod poisson;
mod slice_gamma;
mod truncated_exponential;
mod truncated_normal;

pub use binomial::{Bernoulli, Binomial};
pub use gamma::{Exponential, Gamma, GammaNoise};
pub use normal::Normal;
pub use poisson::Poisson;
pub use slice_gamma::{SliceGamma, SliceGammaNoise};
pub use truncated_exponential::{ExponentialSlice, FoldedExponential, TruncatedExponential};
pub use truncated_normal::{TruncatedNormal, TruncatedNormalNoise};
