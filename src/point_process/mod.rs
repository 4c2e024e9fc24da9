//! Locally stable point processes on a rectangle, by Kendall and Møller's dominated coupling.
//!
//! Describe a process by its [`ConditionalIntensity`], and [`PointProcess`] is a chain for the
//! [`Sampler`](crate::Sampler). The boundary is free: no point lies outside the window, and its
//! edges do not wrap.
//!
//! The dominating process has births at the intensity's bound, and each point lives for an
//! exponential time. A path takes each birth with probability intensity / bound. One step is one
//! mean lifetime.

mod births;
mod grid;
mod intensity;
mod lifetime;
mod pattern;
mod process;
mod window;

pub use intensity::{ConditionalIntensity, Interaction};
pub use lifetime::BirthsAndDeaths;
pub use pattern::{Pattern, PatternBounds};
pub use process::PointProcess;
pub use window::Window;

/// A location (x, y).
pub type Point = (f64, f64);
