//! The decay between arrivals, where it takes only a minute share of the content.
//!
//! The logarithm of the content would round that share away. Its logarithm relative to a typical
//! content keeps it, and the multiscale coupler is a multishift of that.

use super::Flows;
use crate::coupler::{Coupler, Multishift, MultishiftNoise};
use crate::{Error, Stream};

/// Up to this arrival rate over release, a plain logarithm rounds by under 10⁻⁶ of the mean decay.
const PLAIN_UP_TO: f64 = 1e7;

#[derive(Debug, Clone, Copy)]
pub(super) struct GentleDecay {
    typical: f64,
    wait: Multishift,
}

impl GentleDecay {
    pub(super) fn if_needed(flows: &Flows, capacity: f64) -> Result<Option<Self>, Error> {
        let decay = Self {
            typical: capacity.min(flows.power / flows.jump_rate),
            wait: Multishift::exponential(flows.power)?,
        };
        Ok((flows.power > PLAIN_UP_TO).then_some(decay))
    }

    pub(super) fn noise(&self, rng: &mut Stream) -> MultishiftNoise {
        self.wait.noise(rng)
    }

    /// What is left of `content`, which rises with it. It is negative if the store has emptied.
    pub(super) fn value(&self, content: f64, flows: &Flows, noise: &MultishiftNoise) -> f64 {
        let depth = self.wait.value(-self.log_ratio(content, flows), noise);
        self.typical + (self.typical + flows.offset) * (-depth).exp_m1()
    }

    /// The log density relative to its value at the typical content.
    pub(super) fn log_density(&self, content: f64, flows: &Flows) -> f64 {
        let height = (flows.power - 1.0) * self.log_ratio(content, flows)
            - flows.jump_rate * (content - self.typical);
        if content == 0.0 && flows.offset > 0.0 {
            height - flows.log_onset()
        } else {
            height
        }
    }

    fn log_ratio(&self, content: f64, flows: &Flows) -> f64 {
        ((content - self.typical) / (self.typical + flows.offset)).ln_1p()
    }
}
