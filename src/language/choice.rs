//! The choice of a route, from the model alone.

use std::sync::Arc;

use super::{Enveloped, Joint, Mistake, Obstacle, Route, Sweeps, envelope, gibbs};
use crate::{BoundingChain, Independent, Stream};

/// Gibbs bounds are taken at once if they meet within so many sweeps, in each of so many runs.
const QUICK_SWEEPS: u32 = 24;
const QUICK_RUNS: u32 = 2;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Way {
    Gibbs,
    Envelope,
}

pub(crate) enum Chosen {
    Gibbs(Route<Sweeps>),
    Envelope(Route<Enveloped>),
}

/// The route that is asked for, or else the one that suits the model: Gibbs bounds that meet
/// quickly, then an envelope, and then Gibbs bounds that meet slowly.
pub(crate) fn choose(joint: &Arc<Joint>, way: Option<Way>) -> Result<Chosen, Mistake> {
    let no_gibbs = |obstacle: &Obstacle| format!("Gibbs bounds do not serve: {}", obstacle.reason);
    let no_envelope =
        |obstacle: &Obstacle| format!("an envelope does not serve: {}", obstacle.reason);
    let enveloped = || envelope::route(joint).map(Chosen::Envelope);
    if way == Some(Way::Envelope) {
        return enveloped()
            .map_err(|obstacle| joint.mistake(obstacle.place, no_envelope(&obstacle)));
    }
    let swept = match gibbs::route(joint) {
        Ok(route) if way.is_some() || meets_quickly(&route.chain) => {
            return Ok(Chosen::Gibbs(route));
        }
        Err(obstacle) if way.is_some() => {
            return Err(joint.mistake(obstacle.place, no_gibbs(&obstacle)));
        }
        swept => swept,
    };
    enveloped().or_else(|last| {
        let patient = swept.and_then(|route| route.chain.pilot().map(|_| Chosen::Gibbs(route)));
        patient.map_err(|first| {
            joint.mistake(
                last.place,
                format!("{}; and {}", no_gibbs(&first), no_envelope(&last)),
            )
        })
    })
}

fn meets_quickly(chain: &Sweeps) -> bool {
    let mut rng = Stream::new(0);
    (0..QUICK_RUNS).all(|_| {
        let mut bounds = chain.start();
        for _ in 0..QUICK_SWEEPS {
            let stepped = crate::cancel::checkpoint()
                .and_then(|()| chain.step_bounds(&mut bounds, &chain.noise(&mut rng)));
            if stepped.is_err() || bounds.lower == bounds.upper {
                return stepped.is_ok();
            }
        }
        false
    })
}
