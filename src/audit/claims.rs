//! What the user says of a chain, and asks of its audit.

use std::time::Duration;

use crate::{Dominated, Sampler, Stream};

/// The time that an audit of effort 1 or less may take.
const SECONDS: f64 = 5.0;

type Of<'a, S, T> = Box<dyn Fn(&S) -> T + 'a>;
type DrawNoise<'a, N> = Box<dyn Fn(&mut Stream) -> N + 'a>;

/// The part that is in the chain's own types.
pub(crate) struct Claims<'a, C: Dominated> {
    pub(super) log_density: Option<Of<'a, C::State, f64>>,
    pub(super) support: Option<Of<'a, C::State, bool>>,
    /// One for each of [`Options::probabilities`].
    pub(super) events: Vec<Of<'a, C::State, bool>>,
    pub(super) forward_noise: Option<DrawNoise<'a, C::Noise>>,
    pub(super) reversal: Option<Reversal<C>>,
}

/// What a [`TimeReversal`](crate::TimeReversal) can do, kept where that trait is not known.
pub(super) struct Reversal<C: Dominated> {
    pub(super) reverse_step: fn(&C, &mut C::State, &mut Stream) -> C::Noise,
    pub(super) fill: fn(&C, u64) -> Sampler<'_, C>,
}

impl<C: Dominated> Claims<'_, C> {
    pub(super) fn none() -> Self {
        Self {
            log_density: None,
            support: None,
            events: Vec::new(),
            forward_noise: None,
            reversal: None,
        }
    }

    pub(super) fn given(&self) -> Given {
        Given {
            density: self.log_density.is_some(),
            support: self.support.is_some(),
            forward_noise: self.forward_noise.is_some(),
            time_reversal: self.reversal.is_some(),
        }
    }
}

/// Which [`Claims`] there are.
#[derive(Clone, Copy)]
pub(super) struct Given {
    pub(super) density: bool,
    pub(super) support: bool,
    pub(super) forward_noise: bool,
    pub(super) time_reversal: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Options {
    pub(super) seed: u64,
    pub(super) effort: f64,
    pub(super) max_steps: Option<u64>,
    pub(super) time_limit: Option<Duration>,
    /// The name and the probability of each known event.
    pub(super) probabilities: Vec<(String, f64)>,
}

impl Options {
    pub(super) const DEFAULT: Self = Self {
        seed: 0,
        effort: 1.0,
        max_steps: None,
        time_limit: None,
        probabilities: Vec::new(),
    };

    /// Whoever sets a step budget means to wait for it.
    pub(super) fn seconds(&self) -> f64 {
        match (self.time_limit, self.max_steps) {
            (Some(limit), _) => limit.as_secs_f64(),
            (None, Some(_)) => f64::INFINITY,
            (None, None) => SECONDS * self.effort.max(1.0),
        }
    }
}
