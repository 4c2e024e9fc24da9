//! A finite chain, from its transition matrix.

mod coupling;
mod error;
mod kernel;
mod solve;
mod solved;
mod validate;

use std::sync::OnceLock;

use nalgebra_sparse::CsrMatrix;

use crate::Error;
pub use coupling::{MarkovChainNoise, Occupied};
pub use error::TransitionError;
use kernel::Kernel;
use solve::Unsolved;
pub use solved::SolvedMarkovChain;

/// The stationary law of a transition matrix, drawn by coupling the paths from all of its states.
///
/// The law must be unique. Transient states and periodic chains are fine: each state stays put in a
/// quarter of the steps, which leaves the law as it is. Where paths would meet slowly, draw from the
/// [`solved`](Self::solved) law instead.
///
/// A row's sum may miss 1 by 0.0005 for each of its positive entries, as when they are typed to
/// three decimals, and by 0.01 at most. It is then scaled to sum to 1.
///
/// ```
/// use perfectsim::{Sampler, models::MarkovChain, nalgebra::{self, dmatrix}};
///
/// let chain = MarkovChain::new(&dmatrix![0.5, 0.5; 1.0, 0.0])?;
/// let states = Sampler::new(&chain, 1).batch(0..3000)?;
/// assert!((850..1150).contains(&states.iter().sum::<usize>()));
/// assert!((chain.stationary_law()?[1] - 1.0 / 3.0).abs() < 1e-15);
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct MarkovChain {
    kernel: Kernel,
    /// The recurrent states, in order.
    class: Vec<usize>,
    adjustment: f64,
    solution: OnceLock<Solution>,
}

#[derive(Debug, Clone)]
struct Solution {
    law: Vec<f64>,
    mode: usize,
    reversed: Kernel,
}

impl MarkovChain {
    /// The most recurrent states for which the law is solved whatever the matrix.
    ///
    /// [`stationary_law`](Self::stationary_law), [`log_density`](Self::log_density) and
    /// [Fill's algorithm](crate::Sampler::fill) need it. The other algorithms have no limit.
    pub const MAX_SOLVED_STATES: usize = 2000;

    /// The chain that moves from state i to state j with the probability in row i, column j.
    ///
    /// The matrix can be a `&DMatrix`, or sparse.
    pub fn new(matrix: impl Into<CsrMatrix<f64>>) -> Result<Self, TransitionError> {
        let matrix = matrix.into();
        let (rows, columns) = (matrix.nrows(), matrix.ncols());
        if rows != columns {
            return Err(TransitionError::Shape { rows, columns });
        }
        Self::from_entries(
            rows,
            matrix.triplet_iter().map(|(from, to, &p)| (from, to, p)),
        )
    }

    /// The chain of a sparse matrix, as (from, to, probability). Repeated positions add up.
    pub fn from_entries(
        states: usize,
        entries: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Result<Self, TransitionError> {
        let (kernel, adjustment) = validate::stochastic(states, entries.into_iter())?;
        Ok(Self {
            class: validate::closed_class(&kernel)?,
            kernel,
            adjustment,
            solution: OnceLock::new(),
        })
    }

    /// The number of states.
    pub fn states(&self) -> usize {
        self.kernel.states()
    }

    /// The largest distance from 1 of a row's sum as given, or 0 if none is above 10⁻¹².
    pub fn largest_adjustment(&self) -> f64 {
        self.adjustment
    }

    /// Each state's stationary probability. The first call solves for them, in cubic time at most.
    pub fn stationary_law(&self) -> Result<&[f64], Error> {
        let solution = self.solution().map_err(|why| self.unsolved(why))?;
        Ok(&solution.law)
    }

    /// The log of a state's stationary probability, or NaN if the chain is too large to solve.
    pub fn log_density(&self, state: usize) -> f64 {
        let of_state = |solved: &Solution| solved.law.get(state).unwrap_or(&0.0).ln();
        self.solution().map_or(f64::NAN, of_state)
    }

    fn solution(&self) -> Result<&Solution, Unsolved> {
        if let Some(solution) = self.solution.get() {
            return Ok(solution);
        }
        if self.class.len() > Self::MAX_SOLVED_STATES {
            return Err(Unsolved::TooLarge);
        }
        let law = solve::stationary_law(&self.kernel, &self.class, u64::MAX)?;
        let mode = (0..law.len()).max_by(|&a, &b| law[a].total_cmp(&law[b]));
        Ok(self.solution.get_or_init(|| Solution {
            mode: mode.unwrap_or(0),
            reversed: self.kernel.reversed(|state| law[state]),
            law,
        }))
    }

    fn unsolved(&self, why: Unsolved) -> Error {
        let cause = format!(
            "the stationary law, which Fill's algorithm needs, is solved for at most {}",
            Self::MAX_SOLVED_STATES
        );
        self.refusal(why, &cause)
    }

    fn refusal(&self, why: Unsolved, if_too_large: &str) -> Error {
        let cause = match why {
            Unsolved::TooLarge => if_too_large,
            Unsolved::Cancelled => "solving for their law was cancelled",
        };
        Error::parameter("number of recurrent states", self.class.len(), cause)
    }
}
