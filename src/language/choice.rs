//! The choice of a route, from the model alone.

use std::sync::Arc;

use super::{Enveloped, Joint, Mistake, Obstacle, Route, Sweeps, envelope, gibbs};
use crate::{BoundingChain, Independent, Stream};

/// Gibbs bounds are quick if they meet within so many sweeps, in each of so many runs.
const QUICK_SWEEPS: u32 = 128;
const QUICK_RUNS: u64 = 4;
/// Past this much work, no further run is started.
const QUICK_WORK: u64 = 1 << 20;
/// No envelope is tried beside Gibbs bounds that take less work than this, as in `step_cost`.
const CHEAP_DRAW: f64 = 64.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Way {
    Gibbs,
    Envelope,
}

#[allow(clippy::large_enum_variant, reason = "there is one for a model")]
pub(crate) enum Chosen {
    Gibbs(Route<Sweeps>),
    Envelope(Route<Enveloped>),
}

/// The route that is asked for, or else the one that suits the model.
///
/// Gibbs bounds that meet quickly come first, unless an easy envelope costs less. Then comes any
/// envelope, and last Gibbs bounds that meet slowly.
pub(crate) fn choose(joint: &Arc<Joint>, way: Option<Way>) -> Result<Chosen, Mistake> {
    let mut chosen = best_route(joint, way)?;
    let (Chosen::Gibbs(Route { notes, .. }) | Chosen::Envelope(Route { notes, .. })) = &mut chosen;
    notes.extend(joint.note_on_invalid(&gibbs::bearing_on_data(joint)));
    Ok(chosen)
}

fn best_route(joint: &Arc<Joint>, way: Option<Way>) -> Result<Chosen, Mistake> {
    let no_gibbs = |obstacle: &Obstacle| format!("Gibbs bounds do not serve: {}", obstacle.reason);
    let no_envelope =
        |obstacle: &Obstacle| format!("an envelope does not serve: {}", obstacle.reason);
    let enveloped = || envelope::route(joint).map(Chosen::Envelope);
    if way == Some(Way::Envelope) {
        return enveloped()
            .map_err(|obstacle| joint.mistake(obstacle.place, no_envelope(&obstacle)));
    }
    let swept = gibbs::route(joint);
    if way == Some(Way::Gibbs) {
        let refuse = |obstacle: Obstacle| joint.mistake(obstacle.place, no_gibbs(&obstacle));
        return swept.map(Chosen::Gibbs).map_err(refuse);
    }
    let cost = swept
        .as_ref()
        .ok()
        .and_then(|route| quick_cost(&route.chain));
    let swept = match (swept, cost) {
        (Ok(route), Some(cost)) => {
            let cheaper = (cost > CHEAP_DRAW)
                .then(|| envelope::easy_route(joint, cost))
                .flatten();
            return Ok(cheaper.map_or(Chosen::Gibbs(route), Chosen::Envelope));
        }
        (swept, _) => swept,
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

/// The mean work that the bounds take to meet, if that is always quick.
fn quick_cost(chain: &Sweeps) -> Option<f64> {
    let (mut rng, mut runs, mut work) = (Stream::new(0), 0, 0);
    while runs < QUICK_RUNS && work < QUICK_WORK {
        let (mut bounds, mut sweeps) = (chain.start(), 0);
        while bounds.lower != bounds.upper {
            if sweeps == QUICK_SWEEPS || crate::cancel::checkpoint().is_err() {
                return None;
            }
            chain
                .step_bounds(&mut bounds, &chain.noise(&mut rng))
                .ok()?;
            sweeps += 1;
        }
        (runs, work) = (runs + 1, work + u64::from(sweeps) * chain.step_cost()?);
    }
    Some(work as f64 / runs as f64)
}
