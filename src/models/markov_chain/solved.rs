//! Draws from the solved law, and the choice between them and paths.

use rand::RngExt;
use rand::distr::weighted::WeightedIndex;

use super::MarkovChain;
use super::solve::{self, MOST_WORK, Unsolved};
use crate::direct::{Direct, Source, offering_chain};
use crate::{BoundingChain, Error, Fault, Independent, StateSet, Stream};

/// Solving is worth the work of this many draws by paths.
const DRAWS_WORTH: u64 = 10_000;
/// What a draw spends on each move of a forward run, in the solver's units. It makes several passes.
const MOVE_WORK: u64 = 128;
const PILOT_RUNS: u64 = 8;

/// Direct draws from the stationary law of a [`MarkovChain`], however slowly its paths would meet.
///
/// ```
/// use perfectsim::{Sampler, models::MarkovChain, nalgebra::{self, dmatrix}};
///
/// let sticky = MarkovChain::new(&dmatrix![1.0, 1e-30; 3e-30, 1.0])?.solved()?;
/// assert!((sticky.stationary_law()[1] - 0.25).abs() < 1e-15);
/// assert!(Sampler::new(&sticky, 1).batch(0..100)?.contains(&1));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SolvedMarkovChain(Direct<Law>);

offering_chain!(SolvedMarkovChain, usize, 0);

#[derive(Debug, Clone)]
struct Law {
    probabilities: Vec<f64>,
    states: WeightedIndex<f64>,
}

impl Source for Law {
    type State = usize;

    #[inline]
    fn draw(&self, rng: &mut Stream) -> Result<usize, Fault> {
        Ok(rng.sample(&self.states))
    }
}

impl SolvedMarkovChain {
    /// Each state's stationary probability.
    pub fn stationary_law(&self) -> &[f64] {
        &self.0.source().probabilities
    }

    /// The log of a state's stationary probability.
    pub fn log_density(&self, state: usize) -> f64 {
        self.stationary_law().get(state).unwrap_or(&0.0).ln()
    }
}

impl MarkovChain {
    /// Solves for the stationary law, to draw from it directly.
    ///
    /// That serves any chain of up to [`MAX_SOLVED_STATES`](Self::MAX_SOLVED_STATES) recurrent
    /// states, nearly any of twice as many, and far larger ones that stay sparse as their states
    /// are eliminated, such as queues, cycles and grids.
    pub fn solved(&self) -> Result<SolvedMarkovChain, Error> {
        self.solved_within(MOST_WORK).map_err(|why| {
            let cause = "eliminating them fills the matrix past the limits of the direct method, \
                         which are 4000 states that all lead to each other and 8 million entries; \
                         couple its paths instead";
            self.refusal(why, cause)
        })
    }

    /// The chain [`solved`](Self::solved), unless coupling its paths is the better method.
    ///
    /// A chain of up to [`MAX_SOLVED_STATES`](Self::MAX_SOLVED_STATES) recurrent states is always
    /// solved. A larger one is solved if that is within the limits, and takes less work than 10,000
    /// draws by paths would. A pilot with a fixed seed counts that work, so the matrix alone decides.
    pub fn solved_if_quicker(&self) -> Option<SolvedMarkovChain> {
        let is_small = self.class.len() <= Self::MAX_SOLVED_STATES;
        let work_of_paths = if is_small { None } else { self.work_of_paths() };
        self.solved_within(work_of_paths.unwrap_or(MOST_WORK)).ok()
    }

    fn solved_within(&self, work: u64) -> Result<SolvedMarkovChain, Unsolved> {
        let probabilities = solve::stationary_law(&self.kernel, &self.class, work)?;
        let states = WeightedIndex::new(&probabilities).expect("a law sums to 1");
        Ok(SolvedMarkovChain(Direct::new(Law {
            probabilities,
            states,
        })))
    }

    /// The work of the draws that solving is worth, unless it is more than solving may take.
    fn work_of_paths(&self) -> Option<u64> {
        let (mut rng, mut work) = (Stream::new(0), 0);
        for _ in 0..PILOT_RUNS {
            let mut paths = self.start();
            while paths.single().is_none() {
                work += paths.size() as u64 * (MOVE_WORK * DRAWS_WORTH / PILOT_RUNS);
                if work > MOST_WORK {
                    return None;
                }
                self.step_bounds(&mut paths, &self.noise(&mut rng)).ok()?;
            }
        }
        Some(work)
    }
}
