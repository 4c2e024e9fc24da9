//! The shipped models' flags, one file a model, and how they become a [`Job`].

mod auto_exponential;
mod auto_gamma;
mod beta_binomial;
mod density;
mod discrete;
mod graph;
mod markov_chain;
mod nodes;
mod poisson_gamma;
mod storage;
mod strauss;
mod truncated_normal;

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

    /// Posterior ∝ Π Poisson(y_i; lambda_i t_i) Gamma(lambda_i; a, beta) × Gamma(beta; c, d)
    ///
    /// The hierarchical model of counts y_i at exposures t_i. Each gamma law is given by its shape
    /// and its rate. Columns: beta,lambda1,…
    PoissonGamma(poisson_gamma::Flags),

    /// Spins ±1 with probability ∝ exp(Σ h_i x_i + Σ J_ij x_i x_j)
    ///
    /// The last sum is over pairs i < j. Columns: x1,x2,…
    Ising(discrete::Flags),

    /// Counts with probability ∝ Π C(n_i, x_i) exp(Σ h_i x_i + Σ J_ij x_i x_j)
    ///
    /// The last sum is over pairs i < j. One trial is the autologistic model. Columns: x1,x2,…
    AutoBinomial(discrete::BinomialFlags),

    /// Counts with probability ∝ Π 1/x_i! exp(Σ h_i x_i + Σ J_ij x_i x_j), for J ≤ 0
    ///
    /// The last sum is over pairs i < j. Columns: x1,x2,…
    AutoPoisson(discrete::Flags),

    /// Density ∝ exp(-(x - m)' Q (x - m) / 2) on a box
    ///
    /// An infinite side is cut where the mass beyond it is provably below 1e-300. Columns: x1,x2,…
    TruncatedNormal(truncated_normal::Flags),

    /// Density ∝ C(n, x) theta^(x + a - 1) (1 - theta)^(n - x + b - 1)
    ///
    /// Theta is Beta(a, b), and x given theta is Binomial(n, theta). Columns: x,theta
    BetaBinomial(beta_binomial::Flags),

    /// The stationary law of a transition matrix: probability ∝ p_i, where p P = p
    ///
    /// Column: state, numbered from 1 or named as in the file. A .npy file has the numbers.
    MarkovChain(markov_chain::Flags),

    /// Density ∝ a formula in x, on a finite support
    ///
    /// Interval arithmetic bounds the formula, so no spike is missed however narrow. Column: x
    Density(density::Flags),

    /// Patterns of n points with s close pairs, with density ∝ b^n g^s
    ///
    /// The boundary is free: no points lie outside the window. spatstat's default differs, and
    /// matches with expand=FALSE. Columns: draw,x,y, a row for each point; an empty pattern is one
    /// row with x and y empty.
    Strauss(strauss::Flags),
}

impl Model {
    pub fn name(&self) -> &'static str {
        match self {
            Self::AutoExponential(_) => "auto-exponential",
            Self::AutoGamma(_) => "auto-gamma",
            Self::Storage(_) => "storage",
            Self::PoissonGamma(_) => "poisson-gamma",
            Self::Ising(_) => "ising",
            Self::AutoBinomial(_) => "auto-binomial",
            Self::AutoPoisson(_) => "auto-poisson",
            Self::TruncatedNormal(_) => "truncated-normal",
            Self::BetaBinomial(_) => "beta-binomial",
            Self::MarkovChain(_) => "markov-chain",
            Self::Density(_) => "density",
            Self::Strauss(_) => "strauss",
        }
    }

    pub fn job(&self) -> Result<Job, Failure> {
        match self {
            Self::AutoExponential(flags) => flags.job(),
            Self::AutoGamma(flags) => flags.job(),
            Self::Storage(flags) => flags.job(),
            Self::PoissonGamma(flags) => flags.job(),
            Self::Ising(flags) => flags.ising(),
            Self::AutoBinomial(flags) => flags.job(),
            Self::AutoPoisson(flags) => flags.auto_poisson(),
            Self::TruncatedNormal(flags) => flags.job(),
            Self::BetaBinomial(flags) => flags.job(),
            Self::MarkovChain(flags) => flags.job(),
            Self::Density(flags) => flags.job(),
            Self::Strauss(flags) => flags.job(),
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
