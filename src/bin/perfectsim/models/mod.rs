//! The shipped models' flags, one file a model, and how they become a [`Job`].

mod auto_exponential;
mod auto_gamma;
mod density;
mod graph;
mod nodes;
mod storage;

use clap::Subcommand;
use perfectsim::Bounds;

use crate::failure::Failure;
use crate::input::Loaded;
use crate::job::Job;
use crate::message;
use crate::plot::{Coordinate, Picture, SHOWN_COORDINATES};

const WEAKEN_THE_INTERACTION: &str = "Bounds stay apart when coordinates depend strongly on each other, \
    above all when the law has separate modes. A weaker dependence or a sparser graph couples sooner.";

#[derive(Debug, Subcommand)]
pub enum Model {
    /// Density ∝ exp(-Σ b_i x_i - Σ b_ij x_i x_j)
    ///
    /// The last sum is over pairs i < j, and every x_i is positive. With a negative interaction,
    /// the support is (0, -b_2/b_12) × (0, -b_1/b_12). Columns: x1,x2,…
    AutoExponential(auto_exponential::Flags),

    /// Density ∝ Π x_i^(a_i - 1) exp(-Σ b_i x_i - Σ b_ij x_i x_j)
    ///
    /// The last sum is over pairs i < j, and every x_i is positive. A value below the smallest
    /// float is written as 0. Columns: x1,x2,…
    AutoGamma(auto_gamma::Flags),

    /// A store's content: density ∝ (c + b x)^(l/b - 1) exp(-m x) on (0, K), and an atom at 0 if c > 0
    ///
    /// Arrivals at rate l each add an exponential amount with rate m, and what exceeds the capacity
    /// K is lost. With outflow c > 0 and an atom p at 0, the density is
    /// p l/(c + b x) (1 + b x/c)^(l/b) exp(-m x). Column: content
    Storage(storage::Flags),

    /// Density ∝ a formula in x, on a finite support
    ///
    /// Interval arithmetic bounds the formula, so no spike is missed however narrow. Column: x
    Density(density::Flags),
}

impl Model {
    pub fn name(&self) -> &'static str {
        match self {
            Self::AutoExponential(_) => "auto-exponential",
            Self::AutoGamma(_) => "auto-gamma",
            Self::Storage(_) => "storage",
            Self::Density(_) => "density",
        }
    }

    pub fn job(&self) -> Result<Job, Failure> {
        match self {
            Self::AutoExponential(flags) => flags.job(),
            Self::AutoGamma(flags) => flags.job(),
            Self::Storage(flags) => flags.job(),
            Self::Density(flags) => flags.job(),
        }
    }
}

/// What a file holds, after telling the user what its reader skipped or assumed.
fn noted<T>(loaded: Loaded<T>) -> Result<T, Failure> {
    let (content, notes) = loaded?;
    notes.iter().for_each(message::note);
    Ok(content)
}

/// Histograms of continuous coordinates, under the marginal densities that the model knows.
fn marginals<M: Sync>(
    model: &'static M,
    log_density: fn(&M, usize, f64) -> Option<f64>,
    support: &Bounds<Vec<f64>>,
) -> Picture {
    let sides = support
        .lower
        .iter()
        .zip(&support.upper)
        .take(SHOWN_COORDINATES);
    let coordinates = sides.enumerate().map(|(i, (&lower, &upper))| {
        let at = move |x| log_density(model, i, x);
        match at(lower.max(upper.min(1.0))) {
            Some(_) if lower < upper => Coordinate::continuous()
                .with_law(move |x| at(x).unwrap_or(f64::NAN), (lower, upper)),
            _ => Coordinate::continuous(),
        }
    });
    Picture::Coordinates(coordinates.collect())
}
