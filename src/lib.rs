//! Perfect simulation: Markov chain samplers whose draws follow the target law exactly and
//! independently, with no burn-in.
//!
//! Describe a chain, and a [`Sampler`] turns it into draws by coupling from the past. There are
//! three ways to describe one:
//!
//! 1. By its full conditionals, with the [`gibbs`] builder.
//! 2. By updates that keep or reverse an order, with [`Monotone`].
//! 3. By any summary of a set of states that you can step, with [`BoundingChain`].
//!
//! The last two also say where their noise comes from: it is [`Independent`] from step to step, or
//! the chain is [`Dominated`] by a process that runs backwards. [`models`] has ready-made chains.
//!
//! A wrong perfect sampler gives plausible numbers and no error, so [`audit`] yours:
//!
//! ```
//! use perfectsim::audit::Audit;
//! use perfectsim::coupler::{Coupler, Multiscale, MultiscaleNoise};
//! use perfectsim::{Bounds, Independent, Monotone, Sampler, Stream, Sweep};
//!
//! /// The uniform law on the triangle x + y < 1. Each coordinate is uniform below 1 − the other.
//! struct Triangle(Multiscale);
//!
//! impl Monotone for Triangle {
//!     type State = [f64; 2];
//!     type Noise = [MultiscaleNoise; 2];
//!
//!     fn update(&self, sweep: &mut Sweep<[f64; 2]>, noise: &Self::Noise) {
//!         for i in 0..2 {
//!             sweep.antimonotone_block(|x| &mut x[i], |x| self.0.value(1.0 - x[1 - i], &noise[i]));
//!         }
//!     }
//! }
//!
//! impl Independent for Triangle {
//!     fn start(&self) -> Bounds<[f64; 2]> {
//!         Bounds::new([0.0; 2], [1.0; 2])
//!     }
//!
//!     fn noise(&self, rng: &mut Stream) -> Self::Noise {
//!         [self.0.noise(rng), self.0.noise(rng)]
//!     }
//! }
//!
//! let model = Triangle(Multiscale::new(1.0)?);
//! let draws = Sampler::new(&model, 42).batch(0..10_000)?;
//! assert!(draws.iter().all(|[x, y]| x + y <= 1.0));
//!
//! let inside = |&[x, y]: &[f64; 2]| x >= 0.0 && y >= 0.0 && x + y <= 1.0;
//! let report = Audit::new(&model).log_density(|x| f64::from(inside(x)).ln()).run();
//! assert!(report.passed_and_tested_law(), "{report}");
//! # Ok::<(), perfectsim::Error>(())
//! ```
//!
//! The default feature, `cli`, builds the `perfectsim` command. A library user can turn it off.

// Each layer uses only those listed above it.
mod cancel;
mod diagnosis;
mod error;
mod formula;
mod kernel;
mod lanes;
mod limits;
mod memory;
mod normal;
#[cfg(test)]
mod reference;
mod root;
pub mod special;
mod stream;
mod variate;

mod order;

mod chain;

pub mod coupler;
pub mod direct;

mod engine;

pub mod gibbs;
pub mod point_process;

pub mod mcmc;
pub mod slice;

pub mod models;

pub mod audit;

pub mod catalog;

// These serve the command and the Python package, and are outside the promise of compatibility.
#[doc(hidden)]
pub mod data;
#[cfg(feature = "io")]
#[doc(hidden)]
pub mod io;
#[doc(hidden)]
pub mod language;
#[cfg(feature = "plot")]
#[doc(hidden)]
pub mod plot;
#[doc(hidden)]
pub mod run;

pub use cancel::Cancel;
pub use chain::{BoundingChain, Dominated, Independent, Monotone, Sweep, TimeReversal};
pub use diagnosis::{Diagnosis, Trend};
pub use engine::{Draws, Sampler, TimedDraws};
pub use error::{Error, Fault};
pub use order::{Bounds, Ordered, StateSet};
pub use stream::{Seed, Stream};

// Their types and traits appear in ours, so users need these very versions.
pub use {nalgebra, nalgebra_sparse, rand, rand_distr};

/// Compiles and runs the code in the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    mod readme {}
    #[doc = include_str!("../docs/guide.md")]
    mod guide {}
    #[doc = include_str!("../docs/builder.md")]
    mod builder {}
    #[doc = include_str!("../docs/audit.md")]
    mod audit {}
    #[doc = include_str!("../docs/graph-models.md")]
    mod graph_models {}
    #[doc = include_str!("../docs/spin-models.md")]
    mod spin_models {}
    #[doc = include_str!("../docs/point-processes.md")]
    mod point_processes {}
    #[doc = include_str!("../docs/finite-chains.md")]
    mod finite_chains {}
    #[doc = include_str!("../docs/truncated-normal.md")]
    mod truncated_normal {}
    #[doc = include_str!("../docs/probit.md")]
    mod probit {}
}
