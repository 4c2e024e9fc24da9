//! Rejection sampling as an independence chain.

use super::offer::words_taken;
use super::{Offer, offering_chain};
use crate::{Error, Fault, Stream, error, variate};

/// A law to propose from. Any `Fn(&mut Stream) -> (State, f64)` is one.
///
/// A state's weight is the target's density over the proposal's. Neither need be normalised.
///
/// ```
/// use perfectsim::direct::{Proposal, Rejection};
/// use perfectsim::{Fault, Sampler, Stream, rand::RngExt, rand_distr::Exp1};
///
/// /// A standard normal beyond this point, proposed from an exponential.
/// struct Tail(f64);
///
/// impl Proposal for Tail {
///     type State = f64;
///     fn propose(&self, rng: &mut Stream) -> Result<(f64, f64), Fault> {
///         let excess = rng.sample::<f64, _>(Exp1) / self.0;
///         Ok((self.0 + excess, -excess * excess / 2.0))
///     }
/// }
///
/// assert!(Sampler::new(&Rejection::new(Tail(5.0), 0.0)?, 1).draw(0)? >= 5.0);
/// # Ok::<(), perfectsim::Error>(())
/// ```
pub trait Proposal {
    /// What a draw is.
    type State: Clone + PartialEq;

    /// Draws a state, from `rng` alone, and gives it with the logarithm of its weight.
    fn propose(&self, rng: &mut Stream) -> Result<(Self::State, f64), Fault>;

    /// As [`propose`](Self::propose), but it may stop once the log weight is sure to fall below
    /// `floor`, and give any state with any log weight below `floor`. That changes only the speed.
    #[inline]
    fn propose_above(&self, _floor: f64, rng: &mut Stream) -> Result<(Self::State, f64), Fault> {
        self.propose(rng)
    }

    /// Turns an accepted state into the draw. Work that the weight does not need belongs here,
    /// such as a change of variables, or drawing other variables given the accepted ones.
    #[inline]
    fn complete(&self, accepted: Self::State, _rng: &mut Stream) -> Result<Self::State, Fault> {
        Ok(accepted)
    }

    /// The [work](crate::BoundingChain::step_cost) of a proposal. Without it, a trial proposal's
    /// random numbers are counted.
    fn cost(&self) -> Option<u64> {
        None
    }
}

impl<S: Clone + PartialEq, F: Fn(&mut Stream) -> (S, f64)> Proposal for F {
    type State = S;

    #[inline]
    fn propose(&self, rng: &mut Stream) -> Result<(S, f64), Fault> {
        Ok(self(rng))
    }
}

/// Rejection sampling: the independence chain whose weights have a known bound.
///
/// A step proposes y, and moves there from any state with probability weight(y) / bound. The flow
/// from x to y is then proportional to target(x) · target(y), so the chain is reversible. These are
/// the moves that an independence Metropolis chain makes from every state, and so the coupling time
/// is that of Corcoran and Tweedie (2002): geometric, with the acceptance rate as its parameter.
///
/// A weight that is NaN or above the bound is a [`Fault`], never a draw. Leave room for rounding:
/// a bound that is too high costs only time.
///
/// ```
/// use perfectsim::{Error, Sampler, Stream, direct::Rejection, rand::RngExt};
///
/// // The density 3x² on (0, 1), from uniform proposals.
/// let propose = |rng: &mut Stream| {
///     let x: f64 = rng.random();
///     (x, (3.0 * x * x).ln())
/// };
/// assert!(Sampler::new(&Rejection::new(propose, 3_f64.ln())?, 1).batch(0..100).is_ok());
///
/// let too_low = Rejection::new(propose, 2_f64.ln())?;
/// assert!(matches!(Sampler::new(&too_low, 1).batch(0..100), Err(Error::Fault { .. })));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Rejection<P> {
    proposal: P,
    log_bound: f64,
}

impl<P: Proposal> Rejection<P> {
    /// The chain on `proposal`, whose log weights never exceed the finite `log_bound`.
    pub fn new(proposal: P, log_bound: f64) -> Result<Self, Error> {
        Ok(Self {
            proposal,
            log_bound: error::finite("bound on the log weight", log_bound)?,
        })
    }

    /// What it proposes from.
    pub fn proposal(&self) -> &P {
        &self.proposal
    }

    /// The bound on the log weights.
    pub fn log_bound(&self) -> f64 {
        self.log_bound
    }

    #[inline]
    fn attempt(&self, rng: &mut Stream) -> Result<Option<P::State>, Fault> {
        let allowance = variate::exponential(rng);
        let floor = self.log_bound - allowance;
        let (state, log_weight) = self.proposal.propose_above(floor, rng)?;
        if log_weight.is_nan() || log_weight > self.log_bound {
            return Err(self.unbounded(log_weight));
        }
        // A large bound rounds `floor`, but not this difference.
        (self.log_bound - log_weight < allowance)
            .then(|| self.proposal.complete(state, rng))
            .transpose()
    }

    #[cold]
    fn unbounded(&self, log_weight: f64) -> Fault {
        Fault::Other(format!(
            "a proposal has log weight {log_weight:?}, which is not within its bound of {:?}",
            self.log_bound
        ))
    }

    fn cost(&self) -> u64 {
        let trial = || words_taken(|rng| self.proposal.propose(rng));
        self.proposal.cost().unwrap_or_else(trial)
    }
}

offering_chain!(
    [P: Proposal] Rejection<P>,
    P::State,
    |chain, rng| Offer::new(rng, |rng| chain.attempt(rng)),
    Some(chain.cost())
);
