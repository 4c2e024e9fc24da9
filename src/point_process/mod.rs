//! Locally stable point processes on a region, by Kendall and Møller's dominated coupling.
//!
//! Describe a process by its [`ConditionalIntensity`], and [`PointProcess`] is a chain for the
//! [`Sampler`](crate::Sampler). [`Pairwise`] is that of a process with a factor for each pair. No
//! point lies outside the [`Region`], and only on a torus do its edges wrap.
//!
//! The dominating process has births at the intensity's bound, and each point lives for an
//! exponential time. A path takes each birth with probability intensity / bound. One step is one
//! mean lifetime.

mod bands;
mod births;
mod grid;
mod ground;
mod intensity;
mod lifetime;
mod mesh;
mod pairwise;
mod pattern;
mod process;
mod region;
mod small_step;
mod squeeze;
mod trapezoid;
mod trend;
mod types;
mod window;

pub use intensity::{ConditionalIntensity, Interaction};
pub use lifetime::BirthsAndDeaths;
pub use pairwise::Pairwise;
pub use pattern::{Pattern, PatternBounds};
pub use process::PointProcess;
pub use region::Region;
pub use window::Window;

#[cfg(feature = "io")]
pub(crate) use mesh::{MOST_VERTICES, signed_area};
pub(crate) use types::MOST_TYPES;

/// A location (x, y).
pub type Point = (f64, f64);
